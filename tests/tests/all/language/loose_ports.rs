//! Ports that must be coupled, and the warning for those that are not.

use devs_runtime::prelude::*;
use devs_runtime::{Model, Warnings};

use super::{Node, finished, sending, silent};

#[atomic(inputs(ready: u32))]
struct Gate;

impl Atomic for Gate {
    fn warnings(&self, warnings: &mut Warnings) {
        warnings.if_loose("ready", "it stays shut");
    }
}

#[coupled(inputs(ready: u32), couplings(ready -> gate.ready))]
struct Lock {
    gate: Gate,
}

fn warned(model: impl Model) -> Vec<String> {
    let warnings = Simulation::builder(model).build().unwrap().warnings();
    for warning in &warnings {
        assert_eq!(warning.cause(), "nothing is coupled to its input `ready`, so it stays shut");
    }
    warnings.iter().map(|warning| warning.path().to_owned()).collect()
}

#[test]
fn a_port_is_loose_if_no_chain_of_couplings_reaches_it() {
    #[coupled(
        inputs(outside: u32),
        couplings(
            source.out -> fed.ready,
            source.out -> row[1].ready,
            source.out(&n) -> routed[n as usize].ready,
            outside -> injected.ready,
        ),
    )]
    struct Canal {
        source: Node,
        alone: Gate,
        fed: Lock,
        unfed: Lock,
        row: [Gate; 3],
        routed: [Gate; 2],
        injected: Lock,
    }
    let canal = Canal {
        source: silent(),
        alone: Gate,
        fed: Lock { gate: Gate },
        unfed: Lock { gate: Gate },
        row: [Gate, Gate, Gate],
        routed: [Gate, Gate],
        injected: Lock { gate: Gate },
    };
    assert_eq!(warned(canal), ["alone", "unfed.gate", "row[0]", "row[2]"]);
    assert!(warned(Gate).is_empty());
}

#[test]
fn a_required_port_is_satisfied_by_any_coupling() {
    #[atomic(inputs(#[required] r#in: T, spare: ()), outputs(#[cfg_attr(test, required)] out: T))]
    struct Strict<T>(Vec<T>);
    impl<T: 'static> Atomic for Strict<T> {
        fn external(&mut self, _: Time, x: Inputs<Self>, _: &mut Context) {
            self.0.extend(x.r#in);
        }
    }
    #[coupled(
        inputs(#[required] input: T),
        outputs(out: T),
        couplings(input -> row[0].r#in, row[..].out -> out),
    )]
    struct Inner<T> {
        row: Vec<Strict<T>>,
    }
    #[coupled(couplings(source.out -> inner.input))]
    struct Outer {
        source: Node,
        inner: Inner<u32>,
    }
    let inner = || Inner { row: vec![Strict(Vec::new())] };
    for outer in finished(|| Outer { source: sending([4]), inner: inner() }) {
        assert_eq!(outer.inner.row[0].0, [4]);
    }
    // The root has no parent to couple it.
    assert!(warned(inner()).is_empty());
}
