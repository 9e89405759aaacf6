//! The unknown rates of the local chains, and how each follows from the other chains' solutions.
//!
//! - A notice comes as a Poisson stream, at the rate at which it is sent.
//! - A synchronising request comes at the rate at which it is sent, given the number already open.
//!   The reply comes after the mean time for which the responder keeps a request.
//! - A queued request is granted after the waiting time of a finite-source queue. The server gets
//!   requests at the rates that keep it as busy as that queue.

use std::collections::{BTreeMap, BTreeSet, HashMap};

use super::deliveries::{Address, Channel, Role, Source};
use super::exchanges::{Stage, exchange_code};
use super::finite_source::FiniteSource;
use super::network::{Event, Network};
use crate::graph::{Edge, Graph};

/// What takes no time takes this long, so that its rate is finite.
const INSTANT: f64 = 1e-100;

/// The least share of a service time for which a client is away, or a server is idle.
const BRIEF: f64 = 1e-15;

/// What a component's chain says about one of its channels.
#[derive(Clone, Default)]
struct Occupancy {
    /// The chance of each number of requests that await a reply.
    awaiting: Vec<f64>,
    /// The mean numbers of exchanges at these stages.
    serving: f64,
    holding: f64,
    /// The chance that it neither awaits nor holds.
    away: f64,
}

/// The mean times and rates on one channel.
#[derive(Clone)]
struct Timing {
    /// The rate of requests at the responder, by the number that it has open.
    arrivals: Vec<f64>,
    /// The mean time from taking a request to replying.
    response: f64,
    /// The mean time from a grant to its release.
    hold: f64,
    /// For each client of a queue, the mean time from request to grant.
    waits: HashMap<usize, f64>,
}

pub(super) struct Rates<'a> {
    network: &'a Network,
    /// How often each delivery is sent.
    pub flows: Vec<f64>,
    /// The deliveries of each channel.
    deliveries: Vec<Vec<usize>>,
    /// The channels of each component.
    channels: Vec<Vec<usize>>,
    /// What was last observed, by channel and component.
    occupancies: HashMap<(usize, usize), Occupancy>,
    timings: Vec<Timing>,
}

impl<'a> Rates<'a> {
    pub fn new(network: &'a Network) -> Self {
        let known = &network.known;
        let mut flows = vec![0.0; known.deliveries.len()];
        let mut deliveries = vec![Vec::new(); known.channels.len()];
        let mut channels = vec![Vec::new(); network.deliveries_to.len()];
        for (number, delivery) in known.deliveries.iter().enumerate() {
            if let Source::Input(input) = delivery.source {
                flows[number] = network.executor.settings.inputs[input].rate;
            }
            if let Role::Request(channel) | Role::Reply(channel) = delivery.address.role {
                deliveries[channel].push(number);
                for own in [delivery.address.sender, delivery.address.receiver] {
                    if !channels[own].contains(&channel) {
                        channels[own].push(channel);
                    }
                }
            }
        }
        let guess =
            Timing { arrivals: Vec::new(), response: 1.0, hold: 1.0, waits: HashMap::new() };
        let timings = vec![guess; known.channels.len()];
        Self { network, flows, deliveries, channels, occupancies: HashMap::new(), timings }
    }

    fn address(&self, delivery: usize) -> Address {
        self.network.known.deliveries[delivery].address
    }

    /// The rate of each edge of a component's graph.
    pub fn of_edges(&self, graph: &Graph) -> impl Fn(u32, &Edge) -> f64 + use<> {
        let mut factors = HashMap::new();
        for node in 0..graph.len() as u32 {
            let received = graph.edges(node).iter().filter_map(|edge| {
                graph.events(edge.label).find_map(|event| match self.network.event(event) {
                    Event::Received(delivery) => Some((edge, delivery)),
                    _ => None,
                })
            });
            // The deliveries of one role share its rate, by their flows or else equally.
            let mut totals: HashMap<Role, (f64, f64)> = HashMap::new();
            let received: Vec<(&Edge, usize)> = received.collect();
            for &(edge, delivery) in &received {
                let (flow, count) = totals.entry(self.address(delivery).role).or_default();
                (*flow, *count) = (*flow + edge.rate * self.flows[delivery], *count + edge.rate);
            }
            for (edge, delivery) in received {
                let address = self.address(delivery);
                let (flow, count) = totals[&address.role];
                let share = if flow > 0.0 { self.flows[delivery] / flow } else { 1.0 / count };
                let level = |channel, stage| level(graph, node, channel, stage);
                let rate = match address.role {
                    Role::Notice => self.flows[delivery],
                    Role::Request(channel) => {
                        let open = level(channel, Stage::Serving) + level(channel, Stage::Reserved);
                        share * self.timings[channel].arrivals.get(open).unwrap_or(&0.0)
                    }
                    Role::Reply(channel) => {
                        let Timing { response, waits, .. } = &self.timings[channel];
                        share * level(channel, Stage::Awaiting) as f64
                            / waits.get(&address.receiver).unwrap_or(response)
                    }
                    Role::Release(channel) => {
                        share * level(channel, Stage::Reserved) as f64 / self.timings[channel].hold
                    }
                };
                factors.insert((node, edge.label), rate);
            }
        }
        move |node, edge| edge.rate * factors.get(&(node, edge.label)).unwrap_or(&1.0)
    }

    /// Takes in a component's state probabilities, by node.
    pub fn observe(
        &mut self,
        leaf: usize,
        graph: &Graph,
        states: impl Iterator<Item = (u32, f64)> + Clone,
    ) {
        for &channel in &self.channels[leaf] {
            let mut occupancy = Occupancy::default();
            for (node, probability) in states.clone() {
                let [awaiting, serving, holding] =
                    [Stage::Awaiting, Stage::Serving, Stage::Holding]
                        .map(|stage| level(graph, node, channel, stage));
                occupancy.awaiting.resize(occupancy.awaiting.len().max(awaiting + 1), 0.0);
                occupancy.awaiting[awaiting] += probability;
                occupancy.serving += probability * serving as f64;
                occupancy.holding += probability * holding as f64;
                occupancy.away += if awaiting + holding == 0 { probability } else { 0.0 };
            }
            self.occupancies.insert((channel, leaf), occupancy);
        }
    }

    /// The channels between these components.
    pub fn channels_of(&self, leaves: &[usize]) -> BTreeSet<usize> {
        leaves.iter().flat_map(|&leaf| &self.channels[leaf]).copied().collect()
    }

    /// Sets these channels' timings from what was observed. Times move by `step` of the way.
    pub fn update(&mut self, channels: &BTreeSet<usize>, step: f64) {
        for &number in channels {
            let Channel { responder, requester, .. } = self.network.known.channels[number];
            let (mut requests, mut replies) = (BTreeMap::new(), 0.0);
            for &delivery in &self.deliveries[number] {
                let Address { sender, role, level, .. } = self.address(delivery);
                match role {
                    Role::Request(_) => {
                        *requests.entry((sender, level)).or_insert(0.0) += self.flows[delivery]
                    }
                    _ => replies += self.flows[delivery],
                }
            }
            requests.retain(|_, flow| *flow > 0.0);
            let (timing, occupancy) =
                (&mut self.timings[number], |leaf| &self.occupancies[&(number, leaf)]);
            if replies > 0.0 {
                // By Little's law, the mean time is the mean number inside over the flow.
                let response = (occupancy(responder).serving / replies).max(INSTANT);
                timing.response = (1.0 - step) * timing.response + step * response;
            }
            timing.arrivals.clear();
            if let Some(requester) = requester {
                for ((_, level), flow) in requests {
                    let chance = occupancy(requester).awaiting.get(level).unwrap_or(&0.0);
                    timing.arrivals.resize(level, 0.0);
                    timing
                        .arrivals
                        .push((flow / chance).min(flow.max(1.0 / timing.response) / BRIEF));
                }
            } else if !requests.is_empty() {
                let clients =
                    requests.into_iter().map(|((leaf, _), flow)| (leaf, flow, occupancy(leaf)));
                timing.queue(
                    &clients.collect::<Vec<_>>(),
                    self.network.classes.servers[responder],
                    step,
                );
            }
        }
    }
}

impl Timing {
    /// Solves the queue of these clients, each with its flow of requests.
    fn queue(&mut self, clients: &[(usize, f64, &Occupancy)], servers: usize, step: f64) {
        let services: Vec<f64> =
            clients.iter().map(|(_, flow, own)| self.response + own.holding / flow).collect();

        // Those ahead of a client are the others, each by the share of time that it is present.
        let presence = |own: &Occupancy| own.awaiting.get(1).unwrap_or(&0.0) + own.holding;
        let (mut present, mut work, mut flows, mut holding) = (0.0, 0.0, 0.0, 0.0);
        for (&(_, flow, own), service) in clients.iter().zip(&services) {
            (present, work) = (present + presence(own), work + presence(own) * service);
            (flows, holding) = (flows + flow, holding + own.holding);
        }
        self.hold = (holding / flows).max(INSTANT);
        let service = self.response + self.hold;
        let load =
            |&(_, flow, own): &(_, f64, &Occupancy)| (service * flow / own.away).min(1.0 / BRIEF);
        let loads = Vec::from_iter(clients.iter().map(load));
        let queue = FiniteSource::empty(servers, &loads);
        for ((&(leaf, _, own), service), wait) in
            clients.iter().zip(&services).zip(queue.waits(&loads))
        {
            let others = present - presence(own);
            let ahead = if others > 1e-9 * present {
                (work - presence(own) * service) / others
            } else {
                *service
            };
            let wait = wait * ahead + self.response;
            let old = self.waits.entry(leaf).or_insert(wait);
            *old = (1.0 - step) * *old + step * wait;
        }

        let mut present = queue.with(&loads).present();
        present.resize(present.len().max(clients.len().min(servers) + 1), 0.0);
        for busy in 0..servers.min(clients.len()) {
            let more = if busy + 1 == servers {
                present[servers..].iter().sum()
            } else {
                present[busy + 1]
            };
            // `min` also turns 0 / 0 into a fast rate.
            self.arrivals
                .push((more / present[busy]).min(1.0 / BRIEF) * (busy + 1) as f64 / service);
        }
    }
}

/// How many exchanges are at one stage in a node's state.
fn level(graph: &Graph, node: u32, channel: usize, stage: Stage) -> usize {
    graph.key(node).skip(1).filter(|&own| own == exchange_code(channel, stage)).count()
}
