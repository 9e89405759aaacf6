//! Generated code depends on nothing in the user's scope, and works from inside other macros.

use devs_runtime::prelude::*;

use super::{Node, finished, got, numbered, row, sending, silent};

#[no_implicit_prelude]
#[allow(dead_code, non_camel_case_types, non_upper_case_globals, unused_macros)]
mod hostile {
    use super::Node;

    pub struct Result;
    pub struct Option;
    struct Ok;
    struct Err;
    struct Some;
    struct None;
    struct Vec;
    struct Box;
    struct Default;
    struct Time;
    struct usize;
    struct bool;
    struct u32;
    const t: () = ();
    const x: () = ();
    const y: () = ();
    const state: () = ();
    mod core {}
    mod std {}
    mod devs_runtime {}
    macro_rules! vec {
        () => {};
    }
    macro_rules! unreachable {
        () => {};
    }

    #[::devs_runtime::atomic(inputs(t: Result), outputs(x: Option))]
    pub struct Model(pub u8);

    impl ::devs_runtime::Atomic for Model {
        fn external(
            &mut self,
            _: f64,
            bags: ::devs_runtime::Inputs<Self>,
            _: &mut ::devs_runtime::Context,
        ) {
            self.0 += bags.t.len() as u8;
        }
    }

    #[::devs_runtime::coupled(
        inputs(state: Result),
        outputs(y: Option),
        couplings(
            state -> t.t,
            t.x -> y,
            x[0].out(_) -> t.t(Result) for _ in 0..2 if true,
            x[i].out -> x[i + 1].input if i == 0,
            x[..].out -> x[..].input,
        ),
        select = |_, _| 0,
    )]
    pub struct Field {
        pub t: Model,
        pub x: [Node; 2],
    }
}

#[test]
fn the_standard_names_may_mean_anything() {
    let model = || hostile::Field { t: hostile::Model(0), x: [sending([1]), silent()] };
    for field in finished(model) {
        assert_eq!((field.t.0, &field.x[1].got[..]), (2, &[1, 1][..]));
    }
}

#[test]
fn every_part_may_be_a_macro_fragment() {
    macro_rules! model {
        (
            $(#[$mark:meta])* $visibility:vis $name:ident, $array:ident: $field:ty,
            $port:ident: $message:ty, $sender:expr, $pattern:pat, $receiver:expr, $value:expr,
            $each:pat, $range:expr, $condition:expr, $select:path, $first:literal, $every:expr,
            #[$parameter:meta]
        ) => {
            #[coupled(
                outputs($port: $message),
                couplings(
                    $array[$sender].out($pattern) -> sinks[$receiver].input($value * self.factor)
                        for $each in $range if $condition,
                    $array[$first].out -> $port,
                    $array[$first].out -> sinks[$every].input,
                ),
                select = $select,
            )]
            $(#[$mark])*
            $visibility struct $name {
                $array: $field,
                sinks: Vec<Node<$message>>,
                #[$parameter]
                factor: $message,
            }
        };
    }
    fn first(_: &Net, _: &[Imminent]) -> usize {
        0
    }
    model!(
        /// Documented.
        pub Net, nodes: Vec<Node>, out: u32, i, &v, i + k, v + 1, k, 0..2, i + k < self.sinks.len(),
        first, 0, .., #[param]
    );
    for net in finished(|| Net { nodes: numbered(2), sinks: row(2), factor: 10 }) {
        assert_eq!(got(&net.sinks), [&[10, 0][..], &[10, 0, 20]]);
    }
}

#[test]
fn a_macro_may_repeat_ports_components_and_couplings() {
    macro_rules! star {
        ($hub:ident; $($leaf:ident = $weight:expr),*) => {
            #[coupled(
                inputs($($leaf: u32),*),
                couplings($($leaf -> $leaf.input, $leaf.out(m) -> $hub.input(m * $weight),)*),
                select($($leaf),*),
            )]
            struct Star {
                $hub: Node,
                $($leaf: Node,)*
            }
        };
    }
    star!(hub; a = 1 + 1, b = 3);
    for star in finished(|| Star { hub: silent(), a: sending([5]), b: sending([7]) }) {
        assert_eq!(star.hub.got, [10, 21]);
    }
}

#[test]
fn a_fragment_keeps_its_precedence_in_a_struct_and_an_impl() {
    macro_rules! timed {
        ($half:expr, $low:literal, $pattern:pat, $borrowed:ty) => {
            #[atomic]
            struct Bell([u8; 2 * $half], Option<$borrowed>);

            #[atomic]
            impl Atomic for Bell {
                fn time_advance(&self) -> Time {
                    match -1 {
                        $pattern => NEVER,
                        $low..=0 if self.1.is_none() => f64::from(10 * $half),
                        _ => NEVER,
                    }
                }
            }
        };
    }
    timed!(1 + 1, -3, 1 | 2, &'static str);
    let simulation = Simulation::builder(Bell([0; 4], None)).build().unwrap();
    assert_eq!((simulation.next_event(), simulation.model().0.len()), (20.0, 4));
}

#[test]
fn a_macros_own_names_stay_apart_from_its_callers() {
    macro_rules! shifted {
        ($name:ident, $callers:ident) => {
            #[coupled(couplings(nodes[i].out -> nodes[$callers].input for $callers in [1 - i]))]
            struct $name {
                nodes: Vec<Node>,
            }
        };
    }
    shifted!(Net, i);
    for net in finished(|| Net { nodes: numbered(2) }) {
        assert_eq!(got(&net.nodes), [[1], [0]]);
    }
}

#[test]
fn the_runtime_may_be_reached_through_another_path() {
    mod facade {
        pub use devs_runtime as engine;
    }
    #[facade::engine::atomic(crate = facade::engine, inputs(#[cfg(test)] input: u32))]
    struct Idle;
    impl Atomic for Idle {}

    #[facade::engine::coupled(crate = facade::engine, couplings(source.out -> idle.input))]
    struct Net {
        source: Node,
        idle: Idle,
    }
    for net in finished(|| Net { source: sending([1]), idle: Idle }) {
        assert!(net.source.unsent.take().is_empty());
    }
}
