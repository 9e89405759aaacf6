//! Theorem 1 of Lee and Kim, that composition does not change a model's behaviour, and its
//! companions, on random hierarchies. docs/semantics.md says how to run a million cases.

mod actor;
mod case;
mod flatten;
mod models;
mod oracle;
mod oracle_models;
mod run;

use devs_runtime::Time;
use devs_runtime::trace::{Component, Event, Observer, Trace};
use proptest::prelude::*;
use proptest::strategy::ValueTree;
use proptest::test_runner::{
    Config, RngSeed, TestCaseResult, TestError, TestRunner, contextualize_config,
};

use self::actor::{Act, Record, Times, mix};
use self::case::{Call, Case, Kind, Tree, cases, newcomer};
use self::flatten::{BYSTANDER, flatten};
use self::run::{on_engine, on_engine_with, on_oracle};
use crate::engines::{ENGINES, Engine};

/// `PROPTEST_CASES` and `PROPTEST_RNG_SEED` override the count and the seed.
fn check(count: u32, property: impl Fn(Case) -> TestCaseResult) {
    let config = contextualize_config(Config {
        cases: count,
        rng_seed: RngSeed::Fixed(2003),
        failure_persistence: None,
        max_shrink_iters: 4_000,
        ..Config::default()
    });
    match TestRunner::new(config).run(&cases(), property) {
        Ok(()) => {}
        // On one line: the pretty form of a case runs to thousands.
        Err(TestError::Fail(why, case)) => panic!("{why}\n{case:?}"),
        Err(abort) => panic!("{abort}"),
    }
}

/// Reports the first difference alone, as trajectories are long.
fn same(expected: &[Record], found: &[Record], engine: Engine) -> TestCaseResult {
    for at in 0..expected.len().max(found.len()) {
        prop_assert_eq!(expected.get(at), found.get(at), "record {} on {:?}", at, engine);
    }
    Ok(())
}

/// Each actor's own history and the results of the calls, without the order among actors.
fn histories(case: &Case, engine: Engine) -> Vec<Record> {
    let mut trajectory = on_engine(case, engine);
    trajectory.retain(|record| !matches!(record, Record::Act { actor: BYSTANDER, .. }));
    trajectory.sort_by_key(|record| match record {
        Record::Act { actor, .. } => Some(*actor),
        Record::Returned { .. } | Record::Failed { .. } => None,
    });
    trajectory
}

fn same_histories(one: &Case, other: &Case) -> TestCaseResult {
    ENGINES
        .into_iter()
        .try_for_each(|engine| same(&histories(one, engine), &histories(other, engine), engine))
}

#[test]
fn both_engines_give_the_trajectory_that_the_rules_prescribe() {
    check(1_500, |case| {
        let expected = on_oracle(&case);
        ENGINES
            .into_iter()
            .try_for_each(|engine| same(&expected, &on_engine(&case, engine), engine))
    });
}

/// Gives most nets a population, some actors event times, and some runs a resolution.
fn with_guests_and_exact_times(mut case: Case) -> Case {
    case.root.each(&mut |tree| {
        if let Tree::Net(net) = tree
            && net.cells.len() < 200
        {
            let count = [0, 1, 2, 7, 20][net.wires.salt as usize % 5];
            net.guests = (0..count).map(|at| newcomer(mix(net.wires.salt, at))).collect();
        }
    });
    case.root
        .each_actor(&mut |actor| actor.event_time = actor.digest.is_multiple_of(3).then_some(0.0));
    case.in_tenths = case.seed.is_multiple_of(2) && case.start < 1e12;
    case
}

#[test]
fn populations_event_times_and_a_resolution_follow_the_rules_too() {
    check(500, |case| {
        let case = with_guests_and_exact_times(case);
        let expected = on_oracle(&case);
        ENGINES
            .into_iter()
            .try_for_each(|engine| same(&expected, &on_engine(&case, engine), engine))
    });
}

#[test]
fn an_observer_changes_nothing_and_sees_the_same_on_both_engines() {
    #[derive(Default)]
    struct Log(Vec<(Time, String, &'static str, Option<Time>)>);

    impl Observer for Log {
        fn event(&mut self, event: &Event<'_>) {
            let place = [event.path(), event.port().unwrap_or_default()].join(":");
            self.0.push((event.time(), place, event.kind().name(), event.next_event()));
        }
        fn joined(&mut self, time: Time, component: &Component) {
            self.0.push((time, component.path().to_owned(), "joined", None));
        }
        fn left(&mut self, time: Time, component: &Component) {
            self.0.push((time, component.path().to_owned(), "left", None));
        }
    }
    check(100, |case| {
        let case = with_guests_and_exact_times(case);
        let expected = on_oracle(&case);
        let trace = match (&case.root, case.replication) {
            (Tree::Net(_), 0) => Trace::new().path("first").path("guests[3]"),
            (Tree::Net(_), 1) => Trace::new().path("**:parcel"),
            _ => Trace::new(),
        };
        let mut logs = [Log::default(), Log::default()];
        for (engine, log) in ENGINES.into_iter().zip(&mut logs) {
            same(&expected, &on_engine_with(&case, engine, Some((&trace, log))), engine)?;
        }
        let [Log(composed), Log(interpreted)] = logs;
        for at in 0..composed.len().max(interpreted.len()) {
            prop_assert_eq!(composed.get(at), interpreted.get(at), "event {}", at);
        }
        Ok(())
    });
}

#[test]
fn reordering_a_parallel_models_fields_changes_nothing_but_bag_order() {
    check(100, |mut case| {
        case.root.each_actor(&mut |actor| (actor.heeds_bag_order, actor.may_fail) = (false, false));
        let [one, other] = [Kind::Parallel, Kind::Reordered].map(|kind| {
            let mut case = case.clone();
            if let Tree::Net(net) = &mut case.root {
                net.kind = kind;
            }
            case
        });
        same_histories(&one, &other)
    });
}

#[test]
fn regrouping_parallel_models_changes_nothing_but_bag_order_and_draws() {
    check(100, |mut case| {
        case.root.each(&mut |tree| match tree {
            Tree::Deaf(actor) | Tree::Pair { left: actor, .. } => *tree = Tree::Leaf(actor.clone()),
            Tree::Net(net) if net.kind != Kind::Reordered => net.kind = Kind::Parallel,
            _ => {}
        });
        // Only words follow the links that `flatten` traces.
        case.root.each_actor(&mut |actor| {
            (actor.heeds_bag_order, actor.may_fail, actor.draws) = (false, false, false);
            actor.ports = [true, false, false];
        });
        for call in &mut case.calls {
            if let Call::Inject([_, parcels, tokens]) = call {
                (*parcels, *tokens) = Default::default();
            }
        }
        same_histories(&case, &Case { root: flatten(&case.root), ..case.clone() })
    });
}

#[test]
fn without_ties_classic_equals_parallel() {
    check(100, |mut case| {
        // Streams follow paths, and here a model's kind is part of its path.
        case.root.each_actor(&mut |actor| {
            (actor.times, actor.may_fail, actor.draws) = (Times::Distinct, false, false);
        });
        // Input at an event's time is a tie too, and a late start would round times into ties.
        case.calls.retain(|call| !matches!(call, Call::RunBeforeNextEvent));
        case.start = 0.0;
        let [parallel, listed, chosen] = [Kind::Parallel, Kind::Listed, Kind::Chosen].map(|kind| {
            let mut case = case.clone();
            case.root.each(&mut |tree| match tree {
                Tree::Net(net) => net.kind = kind,
                Tree::Pair { classic, .. } => *classic = kind != Kind::Parallel,
                _ => {}
            });
            case
        });
        same_histories(&parallel, &listed)?;
        same_histories(&parallel, &chosen)
    });
}

#[test]
fn the_cases_are_rich_in_what_is_hard() {
    let mut runner = TestRunner::deterministic();
    let strategy = cases();
    let (mut confluent, mut zero_elapsed, mut large_bags, mut failures) = (0, 0, 0, 0);
    for _ in 0..200 {
        for record in on_oracle(&strategy.new_tree(&mut runner).unwrap().current()) {
            match record {
                Record::Act { act: Act::Confluent, .. } => confluent += 1,
                Record::Act { act: Act::External { elapsed }, mail, .. } => {
                    zero_elapsed += usize::from(elapsed == 0.0);
                    large_bags += usize::from(mail.iter().any(|bag| bag.len() > 17));
                }
                Record::Failed { .. } => failures += 1,
                Record::Act { .. } | Record::Returned { .. } => {}
            }
        }
    }
    let counts = [confluent, zero_elapsed, large_bags];
    assert!(counts.iter().all(|&count| count >= 50), "{counts:?}");
    assert!((1..60).contains(&failures), "{failures}");
}
