//! The tied transitions of an array on several threads.

use std::collections::HashSet;
use std::marker::PhantomData;
use std::rc::Rc;
use std::thread::{self, ThreadId};
use std::time::Duration;

use devs_runtime::prelude::*;
use devs_runtime::trace::Event;
use devs_runtime::{Builder, ErrorKind, Model};

const CELLS: usize = 40;
const END: Time = 6.0;

/// Fires after one or two units of time, and mixes all that it hears and draws into its state.
#[atomic(inputs(heard: u64), outputs(said: u64))]
#[derive(Clone)]
struct Cell<T: 'static = ()> {
    state: u64,
    timer: Timer,
    fails_at: Time,
    threads: HashSet<ThreadId>,
    holds: PhantomData<T>,
}

impl<T> Cell<T> {
    fn new(state: usize) -> Self {
        let (threads, holds) = Default::default();
        Self { state: state as u64, timer: Timer::new(1.0), fails_at: NEVER, threads, holds }
    }

    fn mix(&mut self, value: u64, cx: &mut Context) {
        // The engine shares out only transitions that take long.
        thread::sleep(Duration::from_micros(50));
        self.threads.insert(thread::current().id());
        self.state = (self.state.wrapping_mul(31) ^ value) ^ cx.uniform(0.0, 1.0).to_bits();
        if cx.now() >= self.fails_at {
            cx.fail("worn out");
        }
    }
}

impl<T> Atomic for Cell<T> {
    fn time_advance(&self) -> Time {
        self.timer.remaining()
    }
    fn output(&self, y: &mut Outputs<Self>) {
        y.said.send(self.state);
    }
    fn internal(&mut self, cx: &mut Context) {
        self.mix(0, cx);
        self.timer.hold(if cx.bernoulli(0.5) { 1.0 } else { 2.0 });
    }
    fn external(&mut self, elapsed: Time, x: Inputs<Self>, cx: &mut Context) {
        self.timer.resume(elapsed);
        x.heard.into_iter().for_each(|value| self.mix(value, cx));
    }
}

#[coupled(
    inputs(heard: u64),
    outputs(said: u64),
    couplings(heard -> front.heard, front.said -> back.heard, back.said -> said),
)]
struct Pair {
    front: Cell,
    back: Cell,
}

/// A ring in which each element talks to two others.
macro_rules! ring {
    ($name:ident($container:ty)) => {
        #[coupled(couplings(cells[i].said -> cells[j % CELLS].heard for j in [i + 1, i + 7]))]
        struct $name {
            cells: $container,
        }
    };
}

ring!(Cells(Vec<Cell>));
ring!(Pairs(Vec<Pair>));
ring!(Members(Population<Cell>));
ring!(NotSend(Vec<Cell<Rc<()>>>));

fn cells<T: 'static, C: FromIterator<Cell<T>>>() -> C {
    (0..CELLS).map(Cell::new).collect()
}

/// The cells' states, and whether any made a transition on another thread.
fn outcome<'a, T: 'static>(cells: impl IntoIterator<Item = &'a Cell<T>>) -> (Vec<u64>, bool) {
    let cells = Vec::from_iter(cells);
    let is_elsewhere = |&id: &ThreadId| id != thread::current().id();
    let states = cells.iter().map(|cell| cell.state).collect();
    (states, cells.iter().flat_map(|cell| &cell.threads).any(is_elsewhere))
}

/// Checks runs with threads against the interpreter, and says whether they used the threads.
fn agrees<M: Model>(builder: impl Fn() -> Builder<M>, read: fn(&M) -> (Vec<u64>, bool)) -> bool {
    let run = |mut sim: Simulation<M>| {
        sim.run_until(END).unwrap();
        read(sim.model())
    };
    let (expected, _) = run(builder().build_interpreted().unwrap());
    assert_eq!(run(builder().threads(1).build().unwrap()), (expected.clone(), false));
    let [two, five] = [2, 5].map(|count| run(builder().threads(count).build().unwrap()));
    assert_eq!((&two.0, &five.0, two.1), (&expected, &expected, five.1));
    two.1
}

#[test]
fn any_number_of_threads_gives_the_interpreters_results() {
    assert!(agrees(|| Simulation::builder(Cells { cells: cells() }), |ring| outcome(&ring.cells)));
    assert!(agrees(
        || Simulation::builder(Cells { cells: cells() }).resolution(0.3),
        |ring| outcome(&ring.cells)
    ));
    assert!(agrees(
        || Simulation::builder(Members { cells: cells() }),
        |ring| outcome(ring.cells.iter().map(|(_, cell)| cell))
    ));
    let pair = |number| Pair { front: Cell::new(number), back: Cell::new(number) };
    assert!(agrees(
        || Simulation::builder(Pairs { cells: (0..CELLS).map(pair).collect() }),
        |ring| outcome(ring.cells.iter().flat_map(|pair| [&pair.front, &pair.back]))
    ));
}

#[test]
fn a_model_that_is_not_send_stays_on_one_thread() {
    let builder = || Simulation::builder(NotSend { cells: cells() });
    assert!(!agrees(builder, |ring| outcome(&ring.cells)));
}

#[test]
fn a_small_step_stays_on_one_thread() {
    #[coupled]
    struct Few {
        cells: Vec<Cell>,
    }
    let builder = || Simulation::builder(Few { cells: (0..4).map(Cell::new).collect() });
    assert!(!agrees(builder, |few| outcome(&few.cells)));
}

#[test]
fn an_observed_run_stays_on_one_thread() {
    let mut sim = Simulation::builder(Cells { cells: cells() }).threads(2).build().unwrap();
    sim.observe(&mut |_: &Event| {}).run_until(END).unwrap();
    assert!(!outcome(&sim.model().cells).1);
}

#[test]
fn the_fault_is_the_one_that_one_thread_meets() {
    let mut cells: Vec<Cell> = cells();
    (cells[17].fails_at, cells[33].fails_at) = (1.0, 1.0);
    let mut sim = Simulation::builder(Cells { cells }).threads(2).build().unwrap();
    let error = sim.run_until(END).unwrap_err();
    assert_eq!(
        (error.kind(), error.path(), error.time()),
        (ErrorKind::Model, Some("cells[17]"), 1.0)
    );
}
