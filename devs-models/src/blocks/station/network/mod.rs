//! Stations that pass jobs on, and block one another.
//!
//! A network is one atomic model. A job that moves can unblock a chain of others at the same time,
//! and only a model that sees all stations can settle that before the next arrival, tell the
//! shortest queue, or tell a deadlock from a long wait.

mod flow;
mod routes;

use std::collections::BTreeSet;
use std::ops::Index;

use devs_runtime::prelude::*;
use devs_runtime::{Phase, Warnings};

use self::flow::Flow;
pub use self::routes::Route;
use self::routes::Routes;
use super::common::{Exit, run_lengths};
use super::model::Station;
use super::parts::timing::{Service, Timing};
use crate::blocks::{Classed, Job};

/// [`Station`]s with routes between them. Jobs enter at station 0 and leave after it, unless the
/// options say otherwise. `network[i]` is station `i`, with its measures.
///
/// A job whose next station is full keeps its server until there is room. Blocked jobs move in the
/// order in which they were blocked, and a deadlock fails the run with the names of its stations.
/// A job from outside that finds its station full is lost.
///
/// ```
/// use devs_models::prelude::*;
///
/// // The saw never runs out of wood, but must wait while the drill is busy.
/// let saw = Station::new(1.0).backlog(Job::new(0.0));
/// let mut sim = Simulation::builder(Network::series([saw, Station::new(4.0).room(0)])).build()?;
/// sim.run_until(41.0)?;
/// assert_eq!((sim.model()[1].total().served(), sim.model()[0].total().blocked.max()), (10, 3.0));
/// # Ok::<(), devs_runtime::Error>(())
/// ```
///
/// The stations share the network's random stream.
#[atomic(
    inputs(
        /// Jobs from outside.
        job: T,
        /// Puts one server of this station back to work, after `breakdowns_repaired_elsewhere`.
        repaired: usize,
    ),
    outputs(
        /// Jobs that leave the network after service.
        done: T,
        /// Jobs that found a station full.
        lost: T,
        /// Jobs that chose not to join a station.
        balked: T,
        /// Jobs that gave up waiting.
        reneged: T,
        /// A new job for each breakdown, with the number of its station as data.
        broken: Job<usize>,
    ),
)]
#[derive(Clone, Debug)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[must_use]
pub struct Network<T: Classed = Job, S: Service<T> = Timing<T>> {
    flow: Flow<T, S>,
    /// The first wrong option, which fails the run at its start.
    mistake: Option<String>,
    next: Time,
}

impl<T: Classed, S: Service<T>> Network<T, S> {
    /// These stations, numbered from 0, with no routes between them yet.
    pub fn new(stations: impl IntoIterator<Item = Station<T, S>>) -> Self {
        let flow = Flow::new(Vec::from_iter(stations));
        let mistake = flow.stations.is_empty().then(|| "a network needs a station".to_owned());
        Self { flow, mistake, next: NEVER }
    }

    /// These stations one after the other, as a production line.
    pub fn series(stations: impl IntoIterator<Item = Station<T, S>>) -> Self {
        let network = Self::new(stations);
        (1..network.stations().len())
            .fold(network, |network, to| network.route(to - 1, Route::To(to)))
    }

    /// Gives in row i and column j the chance that a job goes from station i to station j. With the
    /// rest of a row it leaves.
    pub fn routing<R: AsRef<[f64]>>(self, matrix: impl IntoIterator<Item = R>) -> Self {
        self.set_matrix(None, matrix)
    }

    /// Gives one class a [`routing`](Self::routing) matrix of its own.
    pub fn routing_of<R: AsRef<[f64]>>(
        self,
        class: usize,
        matrix: impl IntoIterator<Item = R>,
    ) -> Self {
        self.set_matrix(Some(class), matrix)
    }

    /// Says where jobs go after one station.
    pub fn route(self, from: usize, route: Route) -> Self {
        self.set_route(Some(from), None, route)
    }

    /// Gives one class a [`route`](Self::route) of its own.
    pub fn route_of(self, class: usize, from: usize, route: Route) -> Self {
        self.set_route(Some(from), Some(class), route)
    }

    /// Says where jobs from outside go.
    pub fn entry(self, route: Route) -> Self {
        self.set_route(None, None, route)
    }

    /// Gives one class an [`entry`](Self::entry) of its own.
    pub fn entry_of(self, class: usize, route: Route) -> Self {
        self.set_route(None, Some(class), route)
    }

    /// Sends one class through these stations in turn and then out, as in a job shop.
    pub fn path_of(mut self, class: usize, stations: impl IntoIterator<Item = usize>) -> Self {
        let (mut from, mut visited) = (None, BTreeSet::new());
        for to in stations {
            if !visited.insert(to) {
                return self.refuse(format!(
                    "the path of class {class} has station {to} twice; end it before the second \
                     visit, and bring the job back in another class through an `Assign`"
                ));
            }
            self = self.set_route(from.replace(to), Some(class), Route::To(to));
        }
        self.set_route(from, Some(class), Route::Leave)
    }

    /// Loses a job whose next station is full, which would otherwise be blocked.
    pub fn without_blocking(mut self) -> Self {
        self.flow.blocks = false;
        self
    }

    /// Names the stations for errors and traces, which otherwise give their numbers.
    pub fn names(mut self, names: impl IntoIterator<Item = impl Into<String>>) -> Self {
        let (names, count) =
            (Vec::from_iter(names.into_iter().map(Into::into)), self.stations().len());
        if names.len() != count {
            return self.refuse(format!("`names` lists {} for {count} stations", names.len()));
        }
        self.flow.names = names;
        self
    }

    /// The stations, in order.
    pub fn stations(&self) -> &[Station<T, S>] {
        &self.flow.stations
    }

    fn set_matrix<R: AsRef<[f64]>>(
        mut self,
        class: Option<usize>,
        matrix: impl IntoIterator<Item = R>,
    ) -> Self {
        let (rows, count) = (Vec::from_iter(matrix), self.stations().len());
        if rows.len() != count {
            return self
                .refuse(format!("the routing matrix needs {count} rows, but has {}", rows.len()));
        }
        for (from, row) in rows.iter().enumerate() {
            self = self.set_route(Some(from), class, Route::Chances(row.as_ref().to_vec()));
        }
        self
    }

    /// `from` is `None` for jobs from outside.
    fn set_route(mut self, from: Option<usize>, class: Option<usize>, route: Route) -> Self {
        let count = self.stations().len();
        let routes: Option<&mut Routes> =
            from.map_or(Some(&mut self.flow.entry), |from| self.flow.routes.get_mut(from));
        let missing = || format!("there are only {count} stations, from 0");
        match routes.ok_or_else(missing).and_then(|routes| routes.set(class, route, count)) {
            Ok(()) => self,
            Err(cause) => self.refuse(match from {
                Some(from) => format!("the route from station {from}: {cause}"),
                None => format!("the entry: {cause}"),
            }),
        }
    }

    fn refuse(mut self, cause: String) -> Self {
        self.mistake.get_or_insert(cause);
        self
    }

    fn has_output(&self) -> bool {
        !(self.flow.leaving.is_empty() && self.flow.broken.is_empty())
    }

    fn plan(&mut self, now: Time) {
        self.next = if self.has_output() { now } else { self.flow.next_time() };
    }
}

impl<T: Classed, S: Service<T>> Index<usize> for Network<T, S> {
    type Output = Station<T, S>;

    #[track_caller]
    fn index(&self, station: usize) -> &Station<T, S> {
        &self.stations()[station]
    }
}

impl<T: Classed, S: Service<T>> Atomic for Network<T, S> {
    fn init(&mut self, cx: &mut Context) {
        match self.mistake.clone().map_or_else(|| self.flow.start(cx), Err) {
            Ok(()) => self.plan(cx.now()),
            Err(cause) => cx.fail(cause),
        }
    }

    fn event_time(&self) -> Option<Time> {
        Some(self.next)
    }

    fn output(&self, y: &mut Outputs<Self>) {
        for (exit, job) in &self.flow.leaving {
            let port = match exit {
                Exit::Done => &mut y.done,
                Exit::Lost => &mut y.lost,
                Exit::Balked => &mut y.balked,
                Exit::Reneged => &mut y.reneged,
            };
            port.send(job.clone());
        }
        y.broken.extend(self.flow.broken.iter().map(|&at| Job::new(self.next).with_data(at)));
    }

    fn internal(&mut self, cx: &mut Context) {
        if self.has_output() {
            self.flow.leaving.clear();
            self.flow.broken.clear();
        } else {
            self.flow.advance(cx);
        }
        self.plan(cx.now());
    }

    fn external(&mut self, _: Time, x: Inputs<Self>, cx: &mut Context) {
        if self.flow.next_time() <= cx.now() {
            self.flow.advance(cx);
        }
        x.repaired.into_iter().for_each(|station| self.flow.repaired(station, cx));
        x.job.into_iter().for_each(|job| self.flow.enter(job, cx));
        self.flow.settle(cx);
        self.plan(cx.now());
    }

    fn reset_statistics(&mut self, now: Time) {
        self.flow.stations.iter_mut().for_each(|station| station.reset_statistics(now));
    }

    fn describe(&self, state: &mut StateView) {
        state.debug::<Job>();
        for (name, station) in self.flow.names.iter().zip(self.stations()) {
            let total = station.total();
            let levels = [
                ("waiting", total.waiting),
                ("serving", total.serving),
                ("blocked", total.blocking),
            ];
            for (what, level) in levels {
                state.field(&format!("{name}.{what}"), level.value() as usize);
            }
        }
    }

    fn phase(&self, phase: &mut Phase) {
        for (at, station) in self.stations().iter().enumerate() {
            phase.add("station", at);
            station.phase(phase);
            let blocked = || self.flow.blocked_before(at);
            phase.add(
                "blocked (from, class)",
                run_lengths(blocked().map(|(from, job)| (from, job.class()))),
            );
            phase.messages("blocked", blocked().map(|(_, job)| job));
        }
        if self.has_output() {
            let leaving = &self.flow.leaving;
            phase
                .add("leaving", run_lengths(leaving.iter().map(|(exit, job)| (exit, job.class()))));
            phase.add("breakdowns to send", &self.flow.broken);
            phase.messages("leaving", leaving.iter().map(|(_, job)| job));
        }
    }

    fn warnings(&self, warnings: &mut Warnings) {
        // Only the first such station is asked, as all would say the same.
        let depends_on_crew = |station: &&Station<T, S>| {
            let breakdowns =
                station.general.as_ref().and_then(|general| general.breakdowns.as_ref());
            breakdowns.is_some_and(|breakdowns| breakdowns.is_repaired_elsewhere())
        };
        if let Some(station) = self.stations().iter().find(depends_on_crew) {
            station.warnings(warnings);
        }
    }
}
