//! The chains of the benchmarks, and models of many components.

use std::sync::atomic::{AtomicUsize, Ordering};

use devs_markov::Analysis;
use devs_models::multiprocessor::{Multiprocessor, Processor};
use devs_runtime::Model;
use devs_runtime::prelude::*;

use super::assert_close;
use super::models::Scripted;
use super::prism::cells::Cells;
use super::prism::{kanban, polling, tandem};

#[track_caller]
fn assert_solves<M: Model + Clone + 'static>(
    model: M,
    states: usize,
    of: fn(&M) -> f64,
    mean: f64,
) {
    let solution = Analysis::new(model).checked_events(64).exact().unwrap();
    assert_eq!(solution.states(), states);
    let found = solution.mean(of).unwrap();
    assert!((found - mean).abs() < 1e-9, "{found} is not {mean}");
}

#[test]
fn the_chains_of_the_prism_suite_have_their_values() {
    assert_solves(tandem(31), 2016, |model| f64::from(model.state.0 + model.state.2), 31.815003885);
    let waits = |(at, serving, full): (u32, bool, u32)| full & 1 == 1 && (at, serving) != (0, true);
    let solution = Analysis::new(polling(5)).exact().unwrap();
    assert_close(solution.probability(|model| waits(model.state)).unwrap(), 0.144927094, 1e-8);
    assert_solves(
        kanban(2),
        4600,
        |model| f64::from(model.state[0].iter().sum::<u8>() < 2),
        0.173871706,
    );
    assert_solves(Cells::new(2), 4600, |model| f64::from(model.cells[0].has_room()), 0.173871706);
}

#[test]
fn moves_from_the_cache_give_the_same_chain() {
    #[coupled]
    #[derive(Clone)]
    struct Wheels {
        wheels: [Scripted; 3],
    }
    let rate = |state: usize| 1.0 + state as f64;
    let wheel = Scripted::chain(move |state| vec![((state + 1) % 30, rate(state))]);
    let chain = Analysis::new(Wheels { wheels: [(); 3].map(|()| wheel.clone()) }).chain().unwrap();
    let read = |state: devs_markov::State<'_>| {
        [0, 1, 2].map(|at| state.phase(&format!("wheels[{at}]")).unwrap()[6..].parse().unwrap())
    };
    let states: Vec<[usize; 3]> = chain.states().map(read).collect();
    assert_eq!((states.len(), chain.transitions().count()), (27_000, 81_000));
    for (from, to, found) in chain.transitions() {
        let turned = (0..3).find(|&at| states[from][at] != states[to][at]).unwrap();
        let mut expected = states[from];
        expected[turned] = (expected[turned] + 1) % 30;
        assert_eq!((states[to], found), (expected, rate(states[from][turned])));
    }
}

#[test]
fn a_move_that_late_depends_on_a_bystander_is_not_taken_from_the_cache() {
    #[coupled(couplings(long.tick -> follower.poke))]
    #[derive(Clone)]
    struct Wheels {
        long: Scripted,
        follower: Scripted,
        other: Scripted,
    }
    // The follower counts the long wheel's turns outside its phase, which that wheel's makes up for.
    let stride = |long: usize| if long >= 190 { 2 } else { 1 };
    let wheel = |len| Scripted::chain(move |state| vec![((state + 1) % len, 1.0)]);
    let follower = Scripted::new(move |model, cx| {
        model.state = (model.state + stride(model.hidden as usize)) % 10;
        model.sigma = cx.exponential(1.0);
    });
    let follower = follower.on_input(|model, _| {
        (model.hidden, model.sigma) = ((model.hidden + 1.0) % 200.0, model.sigma - model.elapsed);
    });
    let model = Wheels { long: wheel(200), follower, other: wheel(10) };
    let chain = Analysis::new(model).chain().unwrap();
    let read = |state, path| chain.state(state).phase(path).unwrap()[6..].parse::<usize>().unwrap();
    assert_eq!((chain.len(), chain.transitions().count()), (20_000, 60_000));
    for (from, to, _) in chain.transitions() {
        let turned = (10 + read(to, "follower") - read(from, "follower")) % 10;
        assert!(turned == 0 || turned == stride(read(from, "long")));
    }
}

#[test]
fn a_long_cascade_that_first_comes_late_is_followed_through() {
    let wheel = Scripted::new(|model, cx| {
        model.state = (model.state + 1) % 20_000;
        let takes_no_time = (19_000..19_100).contains(&model.state);
        model.sigma = if takes_no_time { 0.0 } else { cx.exponential(1.0) };
    });
    let solution = Analysis::new(wheel).exact().unwrap();
    assert_eq!(solution.states(), 19_900);
    assert_close(solution.output_rate("tick").unwrap(), 20_000.0 / 19_900.0, 1e-9);
}

#[test]
fn a_chain_that_two_cores_share_has_its_product_form() {
    #[coupled]
    #[derive(Clone)]
    struct Wheels {
        wheels: [Scripted; 4],
    }
    // A wheel is in each state for a share of the time in proportion to 1 / rate.
    let wheel = Scripted::chain(|state| vec![((state + 1) % 17, 1.0 + state as f64)]);
    let model = Wheels { wheels: [(); 4].map(|()| wheel.clone()) };
    let solution = Analysis::new(model).checked_events(64).exact().unwrap();
    assert_eq!(solution.states(), 17_usize.pow(4));
    let at_rest = solution.probability(|model| model.wheels.iter().all(|wheel| wheel.state == 0));
    let turn: f64 = (1..=17).map(|rate| 1.0 / f64::from(rate)).sum();
    assert_close(at_rest.unwrap(), turn.powi(-4), 1e-8);
}

#[test]
fn the_decomposition_copies_components_in_proportion_to_their_number() {
    static COPIES: AtomicUsize = AtomicUsize::new(0);
    #[atomic]
    struct Lamp(Time);
    impl Clone for Lamp {
        fn clone(&self) -> Self {
            COPIES.fetch_add(1, Ordering::Relaxed);
            Self(self.0)
        }
    }
    impl Atomic for Lamp {
        fn init(&mut self, cx: &mut Context) {
            self.0 = cx.exponential(2.0);
        }
        fn time_advance(&self) -> Time {
            self.0
        }
        fn internal(&mut self, cx: &mut Context) {
            self.init(cx);
        }
    }
    #[coupled]
    #[derive(Clone)]
    struct Row {
        lamps: Vec<Lamp>,
    }
    #[coupled]
    #[derive(Clone)]
    struct Wall {
        rows: Vec<Row>,
        spare: Row,
    }
    let [few, many] = [10, 30].map(|side| {
        let row = Row { lamps: vec![Lamp(NEVER); side] };
        let wall = Wall { rows: vec![row.clone(); side - 1], spare: row };
        let before = COPIES.load(Ordering::Relaxed);
        let solution = Analysis::new(wall).checked_events(0).decompose().unwrap();
        assert_eq!(solution.states(), side * side);
        (COPIES.load(Ordering::Relaxed) - before) / (side * side)
    });
    assert!(many < 2 * few, "{few} and {many} copies of each");
}

#[test]
fn a_bus_that_is_far_overloaded_is_never_idle() {
    // The chances of the numbers waiting span more than floats do.
    let processors = (0..1000).map(|at| Processor::new(if at == 0 { 0.0021 } else { 0.002 }, 1.0));
    let analysis = Analysis::new(Multiprocessor::with_processors(processors.collect()));
    let analysis = analysis.queued("processors[..].req", "bus.ack").checked_events(0);
    let solution = analysis.synchronising("bus.ack", "processors[..].done").decompose().unwrap();
    assert_close(solution.output_rate("processors[..].req").unwrap(), 1.0, 1e-9);
}
