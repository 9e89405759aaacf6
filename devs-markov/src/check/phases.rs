//! Checks that a state's phases decide its moves.
//!
//! The graph was built from one copy of the model for each state, the first to get there. Three
//! checks come to those states with other histories, and must find the same moves.
//!
//! 1. After each move, every move that can follow is made. So are all moves with very short and
//!    very long draws. A large graph has this done at a sample of its states, and wherever a move
//!    of a new label or rate first appears, however unlikely it is.
//! 2. Each move from such a first place is followed for a stretch, for what shows only later.
//! 3. One copy makes a long run that takes each state's edges in turn. Its counters grow, and what
//!    a rare branch leaves behind stays with it.

use devs_runtime::rand::RngExt;
use hashbrown::HashSet;

use crate::error::{Error, ErrorKind};
use crate::execution::draws::Lengths;
use crate::execution::{ModelState, Stopped};
use crate::graph::moves::{HORIZON, Triggers};
use crate::graph::{Dynamics, Edge, Graph, Replay, START, Trigger, labels};

/// The moves that the first check makes at least, if the graph has so many.
const PAIRED_MOVES: usize = 1 << 14;

/// Each of the first and the third check makes one more move for this many edges.
const EDGES_PER_MOVE: usize = 64;

/// The most places from which moves are followed, and the work on each stretch.
const FOLLOWED_PLACES: usize = 256;
const STRETCH: usize = 32;

/// The work at the end of the long run in which draws have mixed lengths.
const MIXED_WORK: usize = 1 << 11;

impl Graph {
    /// The graph gets this share of the effort: one part in `parts`.
    pub fn check(
        &self,
        dynamics: &mut dyn Dynamics,
        origin: &ModelState,
        parts: usize,
    ) -> Result<(), Error> {
        let (extra, turns) = (self.edge_count() / EDGES_PER_MOVE, vec![0; self.len()]);
        let work = (dynamics.executor().settings.checked_events / parts).max(32) + extra;
        let (triggers, bytes) = (Vec::new(), Vec::new());
        let mut check = Check { graph: self, dynamics, origin, turns, triggers, bytes };
        let outcome = check
            .pairs((PAIRED_MOVES / parts).max(32) + extra, (FOLLOWED_PLACES / parts).max(2))
            .and_then(|()| {
                check.run((START, origin.clone()), work, Lengths::Ordinary)?;
                check.run((START, origin.clone()), (MIXED_WORK / parts).max(8), Lengths::Mixed)
            });
        check.dynamics.executor().draws.lengths = Lengths::Ordinary;
        outcome
    }
}

struct Check<'a, 'd> {
    graph: &'a Graph,
    dynamics: &'a mut (dyn Dynamics + 'd),
    origin: &'a ModelState,
    /// For each node, the edge that a run takes next.
    turns: Vec<u32>,
    triggers: Triggers,
    bytes: Vec<u8>,
}

impl Check<'_, '_> {
    /// The first two checks, with about this many moves, and stretches from this many places.
    fn pairs(&mut self, moves: usize, places: usize) -> Result<(), Error> {
        let (graph, followed) = (self.graph, self.first_places(places));
        // A copy of the model may be as large as the way to it is long.
        let cost = |node| {
            let edges = graph.edges(node);
            let pairs: usize = edges.iter().map(|edge| 3 + graph.edges(edge.target).len()).sum();
            pairs * (1 + graph.depth(node) / 256)
        };
        let (mut wanted, mut credit) = (vec![false; graph.len()], moves as f64 / 2.0);
        for node in 0..graph.len() as u32 {
            credit += moves as f64 / 2.0 / graph.len() as f64;
            if credit > 0.0 {
                (wanted[node as usize], credit) = (true, credit - cost(node) as f64);
            }
        }
        followed.iter().for_each(|&node| wanted[node as usize] = true);

        let mut replay = Replay::new(graph, self.origin, |node| wanted[node as usize]);
        while let Some((node, state)) = replay.next(graph, self.dynamics)? {
            let edges = graph.edges(node);
            // A state with very many moves would take the square of that.
            let width = edges.iter().map(|edge| graph.edges(edge.target).len()).max().unwrap_or(0);
            let stride = (edges.len() * width).div_ceil(moves / 4).max(1);
            for edge in edges.iter().step_by(stride) {
                let mut next = state.clone();
                if !self.take(node, edge, &mut next)? {
                    continue;
                }
                self.all_moves(edge.target, &next, Lengths::Ordinary)?;
                if graph.len() > STRETCH && followed.binary_search(&node).is_ok() {
                    self.run((edge.target, next), STRETCH, Lengths::Ordinary)?;
                }
            }
            self.all_moves(node, state, Lengths::Short)?;
            self.all_moves(node, state, Lengths::Long)?;
        }
        Ok(())
    }

    /// The nodes where a move of some label and rate first appears, in ascending order. If there
    /// are more than `limit`, those with the least likely moves.
    fn first_places(&self, limit: usize) -> Vec<u32> {
        let (mut seen, mut places) = (HashSet::new(), Vec::new());
        for node in 0..self.graph.len() as u32 {
            let edges = self.graph.edges(node);
            // The first 8 bits of a rate tell it from others, and ignore rounding.
            let is_new =
                |edge: &&Edge| seen.insert((edge.label, (edge.rate as f32).to_bits() >> 16));
            if let Some(rarest) = edges.iter().filter(is_new).map(|edge| edge.rate).reduce(f64::min)
            {
                places.push((rarest / edges.iter().map(|edge| edge.rate).sum::<f64>(), node));
            }
        }
        places.sort_by(|a, b| a.0.total_cmp(&b.0));
        let mut nodes = Vec::from_iter(places.into_iter().take(limit).map(|(_, node)| node));
        nodes.sort_unstable();
        nodes
    }

    /// Makes all the moves from a copy of the model at a node, and compares them with its edges.
    fn all_moves(&mut self, node: u32, state: &ModelState, lengths: Lengths) -> Result<(), Error> {
        let Self { graph, dynamics, triggers, bytes, .. } = self;
        let (mut edges, mut next) = (graph.edges(node).iter(), state.clone());
        dynamics.executor().draws.lengths = lengths;
        dynamics.triggers(node == START, state, triggers);
        let outcome = triggers.iter().try_for_each(|&(trigger, rate)| {
            dynamics.each_outcome(state, trigger, &mut next, |dynamics, probability, found| {
                let made = Made { node, trigger, rate: rate * probability, found };
                made.compare(graph, dynamics, edges.next(), bytes)
            })
        });
        dynamics.executor().draws.lengths = Lengths::Ordinary;
        match outcome {
            Err(_) if dynamics.executor().draws.lacks_room() => Ok(()),
            Ok(()) if edges.len() > 0 => Err(difference(graph, *dynamics, node, None, state)),
            outcome => outcome,
        }
    }

    /// Moves one copy from edge to edge, for this much work. At a dead end it starts again.
    fn run(
        &mut self,
        (mut node, mut state): (u32, ModelState),
        work: usize,
        lengths: Lengths,
    ) -> Result<(), Error> {
        let executor = self.dynamics.executor();
        // Ordinary draws have so few bits that their sums are exact for much longer.
        let is_exact = lengths == Lengths::Ordinary && !executor.has_assumed();
        let (horizon, end) =
            (if is_exact { 100.0 * HORIZON } else { HORIZON }, executor.work + work);
        executor.draws.lengths = lengths;
        while self.dynamics.executor().work < end {
            let (edges, executor) = (self.graph.edges(node), self.dynamics.executor());
            executor.work += usize::from(executor.moved.is_empty()) + state.clocks.slots.len() / 16;
            // Skipping a turn now and then keeps the order from falling into step with the model.
            let turn = &mut self.turns[node as usize];
            *turn += 1 + u32::from(executor.draws.random.random_ratio(1, 4));
            node = match edges.get(*turn as usize % edges.len().max(1)) {
                Some(edge)
                    if state.clocks.latest < horizon && self.take(node, edge, &mut state)? =>
                {
                    edge.target
                }
                _ => {
                    state.clone_from(self.origin);
                    START
                }
            };
        }
        self.dynamics.executor().draws.lengths = Lengths::Ordinary;
        Ok(())
    }

    /// Makes the move of an edge in place, and compares the two. It says whether the copy can go
    /// on, which it cannot once its timers lie too close for a new one to fall between them.
    fn take(&mut self, node: u32, edge: &Edge, state: &mut ModelState) -> Result<bool, Error> {
        let Self { graph, dynamics, triggers, bytes, .. } = self;
        let trigger = labels::read(graph.label(edge.label), &mut dynamics.executor().draws.script);
        dynamics.triggers(node == START, state, triggers);
        let Some(&(_, rate)) = triggers.iter().find(|&&(own, _)| own == trigger) else {
            return Err(difference(graph, *dynamics, node, None, state));
        };
        match dynamics.run(state, trigger) {
            Ok(()) => {
                let rate = rate * dynamics.executor().draws.probability;
                Made { node, trigger, rate, found: state }.compare(
                    graph,
                    *dynamics,
                    Some(edge),
                    bytes,
                )?;
                Ok(true)
            }
            Err(_) if dynamics.executor().draws.lacks_room() => Ok(false),
            Err(Stopped::Refused(error)) => Err(error),
            Err(_) => Err(difference(graph, *dynamics, node, None, state)),
        }
    }
}

/// The move that the executor has just made.
struct Made<'a> {
    node: u32,
    trigger: Trigger,
    rate: f64,
    found: &'a ModelState,
}

impl Made<'_> {
    fn compare(
        &self,
        graph: &Graph,
        dynamics: &mut dyn Dynamics,
        expected: Option<&Edge>,
        bytes: &mut Vec<u8>,
    ) -> Result<(), Error> {
        let is_same = expected.is_some_and(|edge| {
            labels::write(self.trigger, dynamics.executor(), bytes);
            let has_same_events = labels::events(bytes).eq(graph.events(edge.label));
            self.found.key(bytes);
            has_same_events
                && bytes == graph.key_bytes(edge.target)
                && (edge.rate - self.rate).abs() <= 1e-9 * self.rate
        });
        if is_same {
            Ok(())
        } else {
            Err(difference(graph, dynamics, self.node, expected, self.found))
        }
    }
}

/// The error for a move from a node that led to `found`. It names the likeliest component: one
/// whose output differs, or else one whose phase does.
fn difference(
    graph: &Graph,
    dynamics: &mut dyn Dynamics,
    node: u32,
    expected: Option<&Edge>,
    found: &ModelState,
) -> Error {
    if expected.is_some_and(|edge| graph.is_target(edge.target) != found.is_target) {
        let cause = "the condition of the passage does not always hold after the same move; it \
                     reads something that no `Atomic::phase` gives, such as a counter or a clock";
        return Error::new(ErrorKind::IncompletePhase, cause);
    }
    let (executor, leaves) = (dynamics.executor(), &found.clocks.leaves);
    let strayed = expected.and_then(|edge| {
        graph
            .key(edge.target)
            .zip(&found.clocks.slots)
            .position(|(phase, slot)| phase != slot.phase)
    });
    let sender = || {
        let events: Vec<u32> = graph.events(expected?.label).collect();
        let times =
            |events: &[u32], port| events.iter().filter(|&&event| event as usize == port).count();
        leaves.clone().find(|&leaf| {
            let mut outputs = executor.tree.leaf(leaf).ports[1].clone();
            outputs.any(|port| times(&events, port) != times(&executor.events, port))
        })
    };
    let last = executor.last_leaf().max(leaves.start);
    let leaf = sender().or(strayed.map(|at| leaves.start + at)).unwrap_or(last);
    executor.incomplete_phase(leaf, graph.key(node).nth(leaf - leaves.start))
}
