//! The user's other attributes keep their meaning.

use devs_runtime::prelude::*;
use serde::{Deserialize, Serialize};

use super::{Node, finished, sending, silent};

#[test]
fn derives_work_before_and_after_the_attribute() {
    #[derive(Clone, Debug, Default)]
    #[atomic(
        inputs(
            /// A documented port.
            #[allow(dead_code)]
            input: u32,
        ),
    )]
    #[derive(PartialEq, Serialize, Deserialize)]
    struct Part {
        #[serde(rename = "n")]
        number: u32,
    }
    impl Atomic for Part {}

    /// A documented model.
    #[derive(Clone, Debug, Default, Serialize)]
    #[coupled(
        couplings(
            /// A documented coupling.
            input -> part.input,
        ),
        inputs(/** Declared after its use. */ input: u32),
    )]
    #[derive(PartialEq, Deserialize)]
    #[repr(C)]
    #[non_exhaustive]
    struct Whole {
        /// A documented component.
        part: Part,
        #[serde(default)]
        #[param]
        /// A documented parameter.
        limit: u8,
    }
    let whole = Whole { part: Part { number: 1 }, limit: 2 };
    assert_eq!(serde_json::to_string(&whole).unwrap(), r#"{"part":{"n":1},"limit":2}"#);
    assert_eq!(finished(|| whole.clone()), [whole.clone(), whole.clone()]);
    assert_eq!(size_of::<Whole>(), 8);
}

#[test]
fn cfg_removes_ports_components_couplings_and_priorities() {
    #[atomic(inputs(#[cfg(test)] input: u32, #[cfg(not(test))] input: Missing))]
    struct Total(u32);
    #[atomic]
    impl Atomic for Total {
        #[cfg(test)]
        fn external(&mut self, _: Time, x: Inputs<Self>, _: &mut Context) {
            self.0 += x.input.iter().sum::<u32>();
        }
        #[cfg(not(test))]
        fn external(missing: Missing) {}
    }

    #[coupled(
        outputs(#[cfg(false)] lost: Missing),
        couplings(
            first.out -> log.input,
            #[cfg(test)]
            second.out -> log.input,
            #[cfg(not(test))]
            second.out -> log.input,
            #[cfg(test)]
            #[cfg(false)]
            missing.out -> lost,
            second.out(v) -> total.input(v * self.factor),
        ),
        select(#[cfg(false)] missing, #[cfg(test)] second),
    )]
    #[derive(Default)]
    struct Net {
        first: Node,
        #[cfg(false)]
        missing: Missing,
        #[cfg(test)]
        second: Node,
        #[cfg(not(test))]
        second: Missing,
        #[cfg_attr(not(test), param)]
        log: Node,
        total: Option<Total>,
        #[cfg_attr(test, param, allow(dead_code))]
        factor: u32,
    }
    let model = || Net {
        first: sending([1]),
        second: sending([2]),
        log: silent(),
        total: Some(Total(0)),
        factor: 3,
    };
    for net in finished(model) {
        assert_eq!((net.log.got, net.total.unwrap().0), (vec![2, 1], 6));
    }
}

#[test]
fn an_impl_keeps_its_own_attributes_and_items() {
    #[devs_runtime::atomic]
    struct Countdown(u32);

    #[devs_runtime::atomic]
    impl Countdown {
        const STEP: u32 = 1;
        const fn is_done(&self) -> bool {
            self.0 == 0
        }
    }

    #[devs_runtime::atomic()]
    impl devs_runtime::Atomic for Countdown {
        #[cfg_attr(test, inline(never))]
        fn time_advance(&self) -> Time {
            if self.is_done() { NEVER } else { 1.0 }
        }
        #[inline(never)]
        fn internal(&mut self, _: &mut Context) {
            #![allow(clippy::assign_op_pattern)]
            self.0 = self.0 - Self::STEP;
        }
    }
    assert!(finished(|| Countdown(3)).iter().all(Countdown::is_done));
}

#[test]
#[allow(deprecated)]
fn a_deprecated_model_warns_only_its_users() {
    for old in finished(|| old::Whole { part: old::Part(1) }) {
        assert_eq!(old.part.0, 1);
    }
}

#[deny(deprecated)]
mod old {
    use devs_runtime::prelude::*;

    #[atomic]
    #[deprecated]
    pub struct Part(pub u32);

    #[allow(deprecated)]
    impl Atomic for Part {}

    #[coupled]
    #[allow(deprecated)]
    pub struct Whole {
        pub part: Part,
    }
}
