//! Each form of coupling, alone and with the others.

use devs_runtime::prelude::*;

use super::{Node, finished, got, numbered, row, sending, silent};
use crate::engines::ENGINES;

/// Checks what `sinks` get from `sources` through these couplings.
macro_rules! delivers {
    ($($name:ident: $sources:expr, ($($couplings:tt)*) => $expected:expr;)*) => {$(
        #[test]
        fn $name() {
            #[coupled(couplings($($couplings)*))]
            struct Net {
                sources: Vec<Node>,
                sinks: Vec<Node>,
                #[param]
                #[allow(dead_code)]
                two: usize,
            }
            let expected: [&[u32]; 3] = $expected;
            for net in finished(|| Net { sources: $sources, sinks: row(3), two: 2 }) {
                assert_eq!(got(&net.sinks), expected);
            }
        }
    )*};
}

const LAST: usize = 2;

fn one(messages: &[u32]) -> Vec<Node> {
    vec![sending(messages.to_vec())]
}

delivers! {
    every_element_reaches_every_element: numbered(2),
        (sources[..].out -> sinks[..].input) => [&[0, 1], &[0, 1], &[0, 1]];
    a_literal_picks_one_sender: numbered(3),
        (sources[1].out -> sinks[0].input, sources[2].out -> sinks[1].input) => [&[1], &[2], &[]];
    a_constant_is_an_index_and_binds_nothing: numbered(3),
        (sources[LAST].out -> sinks[LAST - 1].input) => [&[], &[2], &[]];
    a_parameter_picks_a_sender: numbered(3),
        (sources[self.two].out -> sinks[self.sinks.len() - 1].input) => [&[], &[], &[2]];
    a_name_binds_the_senders_index: numbered(3),
        (sources[i].out(_) -> sinks[(i + 1) % self.sinks.len()].input(10 * i as u32))
        => [&[20], &[0], &[10]];
    content_picks_the_receiver: one(&[2, 0, 2]),
        (sources[0].out(&to) -> sinks[to as usize].input) => [&[0], &[], &[2, 2]];
    a_translation_needs_no_pattern: one(&[1, 2]),
        (sources[0].out -> sinks[0].input(7)) => [&[7, 7], &[], &[]];
    a_condition_filters: one(&[1, 2, 3]),
        (sources[0].out(&v) -> sinks[0].input if v as usize >= self.two) => [&[2, 3], &[], &[]];
    a_refutable_pattern_filters: one(&[1, 2, 3, 9]),
        (
            sources[0].out(1 | 9) -> sinks[0].input,
            sources[0].out(&v @ 2..=3) -> sinks[1].input(v * 2),
        ) => [&[1, 9], &[4, 6], &[]];
    a_condition_may_bind: one(&[0, 2]),
        (sources[0].out(v) -> sinks[less as usize].input(less) if let Some(less) = v.checked_sub(1))
        => [&[], &[1], &[]];
    a_repetition_sees_the_message_and_the_sender: numbered(3),
        (sources[i].out(&v) -> sinks[j].input(v + w) for (j, w) in (0..i).zip([10, 20]) if j + 1 == i)
        => [&[11], &[22], &[]];
    a_repetition_may_reach_one_receiver_twice: one(&[1, 2]),
        (sources[0].out -> sinks[0].input for _ in 0..self.two) => [&[1, 1, 2, 2], &[], &[]];
    a_broadcast_may_be_repeated_filtered_and_translated: one(&[1, 5]),
        (sources[..].out(v) -> sinks[..].input(v + k) for k in [1, 2] if *v > 1)
        => [&[6, 7], &[6, 7], &[6, 7]];
    a_condition_guards_the_index_and_the_translation: numbered(2),
        (sources[i].out(v) -> sinks[i - 1].input(6 / v) if i > 0) => [&[6], &[], &[]];
    a_condition_guards_the_source_index: numbered(2),
        (sources[self.two - 3].out -> sinks[0].input if self.two >= 3) => [&[], &[], &[]];
    a_source_index_may_use_the_repetition: numbered(6),
        (sources[2 * k + 1].out -> sinks[k].input for k in 0..3) => [&[1], &[3], &[5]];
    a_source_index_may_use_the_message: vec![sending([0, 1]), sending([0, 1])],
        (sources[*v as usize].out(v) -> sinks[0].input) => [&[0, 1], &[], &[]];
    a_repetition_may_rebind_the_index_that_it_reads: numbered(2),
        (sources[i].out -> sinks[i].input for i in [i + 1]) => [&[], &[0], &[1]];
    two_paths_deliver_two_copies: one(&[4]),
        (sources[0].out -> sinks[0].input, sources[0].out -> sinks[..].input) => [&[4, 4], &[4], &[4]];
    a_translation_sees_what_an_earlier_coupling_moves: one(&[4]),
        (sources[0].out -> sinks[0].input, sources[0].out(v) -> sinks[1].input(v + 1))
        => [&[4], &[5], &[]];
    expressions_may_hold_blocks_closures_macros_and_commas: one(&[3]),
        (
            sources[0].out(&v) -> sinks[if v > 2 { 1 } else { 0 }].input({
                let sum = |a, b| a + b;
                sum(v, format!("{v}{}", self.two).parse::<u32>().unwrap())
            }) for _ in std::collections::BTreeMap::<u8, u8>::from([(0, 0)]) if matches!(v, 3 | 4),
        ) => [&[], &[35], &[]];
    a_translation_takes_its_type_from_the_port: one(&[3]),
        (
            sources[0].out(_) -> sinks[0].input(Default::default()),
            sources[0].out(_) -> sinks[1].input(7_u8.into()),
            sources[0].out(&v) -> sinks[2].input((1..=v).sum()),
        ) => [&[0], &[7], &[6]];
    couplings_that_differ_inside_a_string_are_two: one(&[0]),
        (
            sources[0].out -> sinks[0].input("a b".len() as u32),
            sources[0].out -> sinks[0].input("ab".len() as u32),
        ) => [&[3, 2], &[], &[]];
}

#[test]
fn a_source_index_outside_the_array_fails_unless_the_condition_rules_it_out() {
    #[coupled(couplings(
        pair[5].out(&v) -> sink.input if v == 1,
        pair[0].out(&v) -> sink.input if v == 0,
        pair[self.far].out(&v) -> sink.input if v == 2,
    ))]
    struct Net {
        pair: [Node; 2],
        sink: Node,
        #[param]
        far: usize,
    }
    let net = |message| Net { pair: [sending([message]), silent()], sink: silent(), far: 7 };
    for net in finished(|| net(0)) {
        assert_eq!(net.sink.got, [0]);
    }
    for (engine, (message, index)) in ENGINES.into_iter().flat_map(|e| [(e, (1, 5)), (e, (2, 7))]) {
        let error = engine.build(Simulation::builder(net(message))).unwrap().run().unwrap_err();
        assert!(error.to_string().contains(&format!("index {index} is outside")), "{error}");
    }
}

#[test]
fn a_broadcast_within_an_array_skips_the_sender() {
    #[coupled(couplings(
        nodes[..].out -> nodes[..].input,
        nodes[0].out(_) -> nodes[..].input(9),
    ))]
    struct Net {
        nodes: Vec<Node>,
    }
    for net in finished(|| Net { nodes: numbered(3) }) {
        assert_eq!(got(&net.nodes), [&[1, 2][..], &[9, 0, 2], &[9, 0, 1]]);
    }
}

#[test]
fn a_method_may_give_the_neighbours() {
    #[coupled(couplings(cells[i].out -> cells[j].input for j in self.around(i)))]
    struct Line {
        cells: Vec<Node>,
    }
    impl Line {
        fn around(&self, i: usize) -> impl Iterator<Item = usize> {
            (0..self.cells.len()).filter(move |j| j.abs_diff(i) == 1)
        }
    }
    for line in finished(|| Line { cells: numbered(3) }) {
        assert_eq!(got(&line.cells), [&[1][..], &[0, 2], &[1]]);
    }
}

#[test]
fn the_models_own_ports_take_every_form() {
    #[coupled(
        inputs(pair: (usize, u32)),
        outputs(tagged: (usize, u32)),
        couplings(
            pair(&(to, v)) -> nodes[to + k].input(v) for k in 0..2 if v > 0,
            nodes[i].out(&v) -> tagged((i, v + k)) for k in [10, 20] if i != 1,
        ),
    )]
    struct Inner {
        nodes: Vec<Node>,
    }
    #[coupled(couplings(outside.out -> inner.pair, inner.tagged -> outside.input))]
    struct Outer {
        outside: Node<(usize, u32)>,
        inner: Inner,
    }
    let model =
        || Outer { outside: sending([(0, 0), (1, 5)]), inner: Inner { nodes: numbered(3) } };
    for outer in finished(model) {
        assert_eq!(got(&outer.inner.nodes), [&[][..], &[5], &[5]]);
        assert_eq!(outer.outside.got, [(0, 10), (0, 20), (2, 12), (2, 22)]);
    }
}

#[test]
fn select_takes_a_list_a_function_a_method_or_a_closure() {
    macro_rules! order {
        ($($select:tt)*) => {{
            #[coupled(couplings(a.out -> log.input, b[..].out -> log.input), $($select)*)]
            struct Net {
                a: Node,
                b: Vec<Node>,
                log: Node,
            }
            #[allow(dead_code)]
            impl Net {
                fn last(&self, imminent: &[Imminent]) -> usize {
                    imminent.len() - 1
                }
            }
            let [composed, interpreted] =
                finished(|| Net { a: sending([9]), b: numbered(2), log: silent() });
            assert_eq!(composed.log.got, interpreted.log.got);
            composed.log.got
        }};
    }
    fn second<M>(_: &M, _: &[Imminent]) -> usize {
        1
    }
    assert_eq!(order!(select()), [9, 0, 1]);
    assert_eq!(order!(select(b,),), [0, 1, 9]);
    assert_eq!(order!(select = Self::last), [1, 0, 9]);
    assert_eq!(order!(select = Net::last,), [1, 0, 9]);
    assert_eq!(order!(select = second), [0, 1, 9]);
    assert_eq!(order!(select = |net, imminent| imminent.len() - net.b.len()), [0, 9, 1]);
}
