//! Many components keep their order while the event queue moves them between its tree, its batches
//! of one time and the set of those due. The interpreter, with a plain heap, is the reference.

use std::cell::RefCell;

use devs_runtime::Model;
use devs_runtime::prelude::*;

use crate::engines::ENGINES;

thread_local! {
    /// The component, the time and the input of each transition.
    static LOG: RefCell<Vec<(usize, Time, Vec<usize>)>> = const { RefCell::new(Vec::new()) };
}

/// Its delays go through phases: all alike, a few whole ones, more whole ones than there are
/// batches, all different, and a mixture.
#[atomic(inputs(poke: usize), outputs(poke: usize))]
#[derive(Clone, Default)]
struct Drifter {
    id: usize,
    timer: Timer,
}

impl Drifter {
    fn plan(&mut self, cx: &mut Context) {
        let to_whole = cx.now().floor() - cx.now();
        let delay = match (cx.now() / 12.0) as usize % 5 {
            _ if cx.bernoulli(0.1) => [0.0, NEVER][cx.choose(&[1.0, 1.0])],
            0 => to_whole + 1.0,
            1 => to_whole + cx.uniform(1.0, 4.0).floor(),
            2 => to_whole + cx.uniform(2.0, 24.0).floor() / 2.0,
            3 => cx.uniform(0.0, 3.0),
            _ => [to_whole + 2.0, cx.uniform(0.0, 3.0)][cx.choose(&[1.0, 1.0])],
        };
        self.timer.hold(delay);
    }
}

impl Atomic for Drifter {
    fn init(&mut self, cx: &mut Context) {
        self.plan(cx);
    }
    fn time_advance(&self) -> Time {
        self.timer.remaining()
    }
    fn output(&self, y: &mut Outputs<Self>) {
        y.poke.send(self.id);
    }
    fn internal(&mut self, cx: &mut Context) {
        LOG.with_borrow_mut(|log| log.push((self.id, cx.now(), Vec::new())));
        self.plan(cx);
    }
    fn external(&mut self, elapsed: Time, x: Inputs<Self>, cx: &mut Context) {
        LOG.with_borrow_mut(|log| log.push((self.id, cx.now(), x.poke.into_iter().collect())));
        self.timer.resume(elapsed);
        if self.timer.is_passive() || cx.bernoulli(0.5) {
            self.plan(cx);
        }
    }
}

fn drifters() -> impl Iterator<Item = Drifter> {
    (0..).map(|id| Drifter { id, timer: Timer::default() })
}

fn runs_alike<M: Model + Clone>(model: &M, seeds: u64) {
    for seed in 0..seeds {
        let [composed, interpreted] = ENGINES.map(|engine| {
            engine
                .build(Simulation::builder(model.clone()).seed(seed))
                .unwrap()
                .run_until(130.0)
                .unwrap();
            LOG.take()
        });
        assert!(interpreted.last().is_some_and(|last| last.1 > 100.0), "the model has died out");
        assert!(composed == interpreted, "seed {seed}");
    }
}

fn last_but_one<M>(_: &M, imminent: &[Imminent]) -> usize {
    imminent.len() - 2
}

macro_rules! array {
    ($name:ident $($select:tt)*) => {
        #[coupled(
            couplings(
                cells[i].poke -> cells[(i + 1) % self.cells.len()].poke,
                cells[i].poke -> cells[(i + 7) % self.cells.len()].poke if i % 3 == 0,
            ),
            $($select)*
        )]
        #[derive(Clone)]
        struct $name {
            cells: Vec<Drifter>,
        }
    };
}

#[test]
fn an_array_changes_between_clocked_and_sparse_in_one_run() {
    array!(Parallel);
    array!(Listed select(cells));
    array!(Chosen select = last_but_one);
    for (len, seeds) in [(17, 6), (70, 2), (200, 1)] {
        let cells = Vec::from_iter(drifters().take(len));
        runs_alike(&Parallel { cells: cells.clone() }, seeds);
        runs_alike(&Listed { cells: cells.clone() }, seeds);
        runs_alike(&Chosen { cells }, seeds);
    }
}

macro_rules! named_fields {
    ($name:ident $($select:tt)*) => {
        named_fields!(@ $name [$($select)*] a b, b c, c d, d e, e f, f g, g h, h i, i j, j k, k l, l m, m n, n o, o p, p q, q a)
    };
    (@ $name:ident [$($select:tt)*] $($field:ident $next:ident),*) => {{
        #[coupled(couplings($($field.poke -> $next.poke, $field.poke -> rest[..].poke,)* rest[0].poke -> e.poke), $($select)*)]
        #[derive(Clone)]
        struct $name {
            $($field: Drifter,)*
            rest: Vec<Drifter>,
        }
        let mut drifters = drifters();
        $name { $($field: drifters.next().unwrap(),)* rest: drifters.take(2).collect() }
    }};
}

#[test]
fn so_do_many_named_fields() {
    runs_alike(&named_fields!(Parallel), 4);
    runs_alike(&named_fields!(Listed select(k, rest, c)), 4);
    runs_alike(&named_fields!(Chosen select = last_but_one), 4);
}
