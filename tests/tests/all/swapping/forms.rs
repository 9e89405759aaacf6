//! Every form of enum that `#[one_of]` takes.

use devs_runtime::prelude::*;

use super::{Lathe, Stage, frame};
use crate::engines::both;

/// Whether any job comes back, on both engines.
fn serves<M: Fits<Stage>>(system: impl Fn() -> M) -> bool {
    both(|| frame(system())).all(|mut sim| {
        sim.run_until(30.0).unwrap();
        !sim.model().customer.back.is_empty()
    })
}

#[test]
fn variants_may_be_generic_named_wrapped_or_conditional() {
    #[one_of(ports = Stage)]
    enum Design<M, #[cfg(false)] Log, const N: usize = 1> {
        Given(M),
        Named {
            lathe: Lathe,
        },
        #[cfg(test)]
        Spare(Option<Box<Lathe>>),
        #[cfg(not(test))]
        Missing(Missing),
    }
    assert!(serves(|| Design::<_>::Given(Lathe::default())));
    assert!(serves(|| Design::<Lathe>::Named { lathe: Lathe::default() }));
    assert!(!serves(|| Design::<Lathe>::Spare(None)));
}

#[test]
fn a_design_may_be_recursive() {
    #[one_of(ports = Stage)]
    enum Line {
        One(Lathe),
        Two(Box<Halves>),
    }
    #[coupled(ports = Stage, couplings(job -> left.job, left.done -> right.job, right.done -> done))]
    struct Halves {
        left: Line,
        right: Line,
    }
    fn line(depth: u32) -> Line {
        match depth {
            0 => Line::One(Lathe::default()),
            _ => Line::Two(Box::new(Halves { left: line(depth - 1), right: line(0) })),
        }
    }
    assert!(serves(|| line(3)));
}

#[test]
fn members_of_a_population_may_be_of_any_design() {
    /// Hires a machine when it has none, and lets it go after one job.
    #[coupled(
        ports = Stage,
        couplings(
            job -> hired.join((self.hire)()) if self.hired.is_empty(),
            job -> hired[..].job,
            hired[i].done -> hired.leave(i),
            hired[i].done -> done if self.hired.contains(i),
        ),
    )]
    struct Agency<M: Fits<Stage>, F: Fn() -> M> {
        hired: Population<M>,
        #[param]
        hire: F,
    }
    fn agency<M: Fits<Stage> + 'static>(hire: fn() -> M) -> impl Fits<Stage> {
        Agency { hired: Population::default(), hire }
    }
    assert!(serves(|| agency(Lathe::default)));
    assert!(serves(|| agency(|| super::variants().remove(1))));
    assert!(serves(|| agency(|| super::boxes().remove(1))));
}

#[test]
fn a_population_may_hold_a_type_that_no_constant_can_name() {
    trait Design: 'static {
        type Machine: Fits<Stage> + Default;
    }
    impl Design for () {
        type Machine = Lathe;
    }
    #[coupled(
        ports = Stage,
        couplings(
            job -> hired.join(D::Machine::default()),
            job -> hired[..].job,
            hired[i].done -> hired.leave(i),
            hired[..].done -> done,
        ),
    )]
    struct Agency<D: Design> {
        hired: Population<D::Machine>,
    }
    assert!(serves(|| Agency::<()> { hired: Population::default() }));
}

#[test]
fn boxes_may_be_nested_deeply() {
    #[coupled(ports = Stage, couplings(job -> inner.job, inner.done -> done))]
    struct Shell {
        inner: AnyModel<Stage>,
    }
    let core = || AnyModel::new(Lathe::default());
    assert!(serves(|| (0..500).fold(core(), |inner, _| AnyModel::new(Shell { inner }))));
}

#[test]
fn either_holder_may_be_the_root() {
    fn check<M: Fits<Stage>>(model: impl Fn() -> M) {
        for mut sim in both(model) {
            sim.inject(|x| x.job.send(())).unwrap();
            let due = sim.next_event();
            sim.run().unwrap();
            assert!(0.0 < due && sim.now() == due);
        }
    }
    check(|| super::variants().remove(0));
    check(|| super::boxes().remove(0));
}
