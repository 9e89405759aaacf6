//! Results, traces, faults, warm-ups and clones.

use std::panic::{AssertUnwindSafe, catch_unwind};

use devs_runtime::Model;
use devs_runtime::prelude::*;
use devs_runtime::trace::Event;

use super::{Bench, Customer, Lathe, Machine, Stage, boxes, frame, hall, variants};
use crate::engines::{both, fault};

/// Every event up to time 20, which is the same on both engines.
fn trace<M: Model>(model: impl Fn() -> M) -> Vec<String> {
    let traces = Vec::from_iter(both(model).map(|mut sim| {
        let mut lines = Vec::new();
        sim.observe(&mut |event: &Event| lines.push(event.to_string())).run_until(20.0).unwrap();
        lines
    }));
    assert!(traces[0].len() > 50 && traces[0] == traces[1]);
    traces[0].clone()
}

fn returns<M: Fits<Stage>>(system: impl Fn() -> M) -> Vec<Vec<Time>> {
    let run = |mut sim: Simulation<super::Frame<M>>| {
        sim.run_until(50.0).unwrap();
        sim.into_model().customer.back
    };
    both(|| frame(system())).map(run).collect()
}

#[test]
fn the_holder_adds_nothing_to_a_path_a_stream_or_a_trace() {
    #[coupled(couplings(customer.job -> system.job, system.done -> customer.done))]
    #[derive(Default)]
    struct WrittenOut {
        customer: Customer,
        system: Bench,
    }
    let expected = trace(WrittenOut::default);
    assert!(expected.iter().any(|line| line.contains(" system.fine output done")));
    assert_eq!(trace(|| frame(Bench::default())), expected);
    assert_eq!(trace(|| frame(Machine::Bench(Bench::default()))), expected);
    assert_eq!(trace(|| frame(AnyModel::new(Bench::default()))), expected);

    let expected = returns(Lathe::default);
    assert!(expected[0].len() > 20);
    assert_eq!(returns(|| Machine::Lathe(Lathe::default())), expected);
    assert_eq!(returns(|| AnyModel::new(Lathe::default())), expected);
    assert_eq!(returns(|| AnyModel::new(Some(Machine::Lathe(Lathe::default())))), expected);
}

#[test]
fn an_array_holds_different_designs() {
    let lines = trace(|| hall(variants()));
    for event in [" systems[0] internal { timer", " systems[1].rough internal { timer"] {
        assert!(lines.iter().any(|line| line.contains(event)), "{event}");
    }
    assert_eq!(trace(|| hall(boxes())), lines);
}

#[test]
fn a_warm_up_reaches_the_model_inside() {
    let served = |machine: &Machine| match machine {
        Machine::Lathe(lathe) => lathe.served,
        Machine::Bench(bench) => bench.rough.served,
    };
    for mut sim in both(|| {
        hall(vec![AnyModel::new(variants().remove(0)), AnyModel::new(variants().remove(1))])
    }) {
        let all = |sim: &Simulation<super::Hall<AnyModel<Stage>>>| {
            Vec::from_iter(
                sim.model().systems.iter().map(|any| served(any.downcast_ref().unwrap())),
            )
        };
        sim.run_until(20.0).unwrap();
        assert!(all(&sim).iter().all(|&count| count > 0));
        sim.reset_statistics().unwrap();
        assert_eq!(all(&sim), [0, 0]);
    }
}

#[test]
fn a_fault_names_the_field() {
    #[atomic(ports = Stage)]
    struct Broken;
    impl Atomic for Broken {
        fn external(&mut self, _: Time, _: Inputs<Self>, cx: &mut Context) {
            cx.fail("broken");
        }
    }
    #[one_of(ports = Stage)]
    enum Only {
        Broken(Broken),
    }
    let error = fault(|| Simulation::builder(frame(Only::Broken(Broken))));
    assert_eq!(error.path(), Some("system"));
    let error = fault(|| Simulation::builder(hall(vec![boxes().remove(0), AnyModel::new(Broken)])));
    assert_eq!(error.path(), Some("systems[1]"));
}

#[test]
fn a_clone_goes_on_as_the_original_does() {
    fn check<M: Fits<Stage> + Clone>(systems: fn() -> Vec<M>) {
        for mut sim in both(|| hall(systems())) {
            sim.run_until(10.0).unwrap();
            let mut twin = sim.clone();
            sim.run_until(30.0).unwrap();
            twin.run_until(30.0).unwrap();
            assert!(sim.model().customer.back.last() > Some(&20.0));
            assert_eq!(twin.model().customer.back, sim.model().customer.back);
        }
    }
    check(variants);
    check(boxes);
    check(|| vec![AnyModel::new(Box::new(Some(AnyModel::new(Lathe::default()))))]);
}

#[test]
fn a_box_that_cannot_be_cloned_names_the_way_out() {
    #[coupled(ports = Stage, couplings(job -> inner.job))]
    #[derive(Clone)]
    struct Cover<M: Fits<Stage>> {
        inner: M,
    }
    let cover = || Cover { inner: Lathe { served: 7, ..Lathe::default() } };
    let refusal = catch_unwind(AssertUnwindSafe(|| AnyModel::new(cover()).clone())).unwrap_err();
    let refusal = refusal.downcast_ref::<String>().unwrap();
    assert!(refusal.contains("`Cover<Lathe>`") && refusal.contains("AnyModel::cloneable"));

    let original = AnyModel::cloneable(cover());
    let mut copy = original.clone();
    copy.downcast_mut::<Cover<Lathe>>().unwrap().inner.served += 1;
    let served = |any: &AnyModel<Stage>| any.downcast_ref::<Cover<Lathe>>().unwrap().inner.served;
    assert_eq!((served(&original), served(&copy.clone())), (7, 8));
    assert_eq!(format!("{copy:?}"), "<Cover<Lathe>>");
}
