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
