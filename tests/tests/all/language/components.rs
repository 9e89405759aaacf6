//! The types that a field may have.

use devs_runtime::prelude::*;

use super::{Node, finished, got, numbered, row, sending, silent};

#[test]
fn boxes_options_and_arrays_nest() {
    #[coupled(couplings(
        boxed.out -> sink.input,
        twice.out -> sink.input,
        absent.out -> sink.input,
        sink.out -> absent.input if self.absent.is_none(),
        sparse[..].out -> sink.input,
        fixed[..].out -> sink.input,
        slice[..].out -> sink.input,
        large[..].out -> sink.input,
        empty[..].out -> sink.input,
        sink.out -> empty[..].input if self.empty.is_empty(),
    ))]
    struct Net {
        boxed: Box<Node>,
        twice: Box<Option<Option<Box<Node>>>>,
        absent: Option<Node>,
        sparse: Vec<Option<Box<Node>>>,
        fixed: [Box<Node>; 1],
        slice: Box<[Node]>,
        large: Box<[Node; 1]>,
        empty: [Node; 0],
        sink: Node,
    }
    let boxed = |number| Box::new(sending([number]));
    let model = || Net {
        boxed: boxed(1),
        twice: Box::new(Some(Some(boxed(2)))),
        absent: None,
        sparse: vec![None, Some(boxed(3))],
        fixed: [boxed(4)],
        slice: Box::new([sending([5])]),
        large: Box::new([sending([6])]),
        empty: [],
        sink: sending([0]),
    };
    for net in finished(model) {
        assert_eq!(net.sink.got, [1, 2, 3, 4, 5, 6]);
    }
}

#[test]
fn a_field_may_be_an_alias_a_path_a_projection_or_a_macro() {
    type Row<T = u32> = Vec<Node<T>>;
    type Single = Node;
    macro_rules! node {
        () => {
            Node
        };
    }
    trait Family {
        type Member;
    }
    impl Family for Net {
        type Member = Node;
    }
    #[coupled(couplings(
        row[..].out -> single.input,
        path[0].out -> single.input,
        member.out -> single.input,
        called.out -> single.input,
    ))]
    struct Net {
        row: Row,
        pub(crate) single: Single,
        path: ::std::vec::Vec<super::Node<u32>>,
        member: <Self as Family>::Member,
        called: node!(),
    }
    let model = || Net {
        row: numbered(2),
        single: silent(),
        path: vec![sending([2])],
        member: sending([3]),
        called: sending([4]),
    };
    for net in finished(model) {
        assert_eq!(net.single.got, [0, 1, 2, 3, 4]);
    }
}

#[test]
fn an_arrays_length_may_be_the_models_own_constant() {
    #[coupled(couplings(nodes[Self::WIDTH - 1].out -> nodes[0].input))]
    struct Net {
        nodes: [Node; Self::WIDTH],
    }
    impl Net {
        const WIDTH: usize = 2;
    }
    for net in finished(|| Net { nodes: [silent(), sending([1])] }) {
        assert_eq!(net.nodes[0].got, [1]);
    }
}

#[test]
fn two_types_may_hold_each_other() {
    #[coupled(outputs(out: u32), couplings(node.out -> out, odd[..].out(v) -> out(v + 10)))]
    struct Even {
        node: Node,
        odd: Vec<Odd>,
    }
    #[coupled(outputs(out: u32), couplings(even.out(v) -> out(v + 100)), select(even))]
    struct Odd {
        even: Option<Even>,
    }
    #[coupled(couplings(even.out -> sink.input))]
    struct Top {
        even: Even,
        sink: Node,
    }
    let even = |odd| Even { node: sending([1]), odd };
    let model = || Top { even: even(vec![Odd { even: Some(even(vec![])) }]), sink: silent() };
    for top in finished(model) {
        assert_eq!(top.sink.got, [1, 111]);
    }
}

#[test]
fn a_model_may_be_a_unit_a_tuple_or_an_enum() {
    #[atomic(inputs(input: u32))]
    struct Unit;
    impl Atomic for Unit {}

    #[atomic(inputs(input: u32))]
    enum Switch {
        Off,
        On(u32),
    }
    #[atomic]
    impl Atomic for Switch {
        fn external(&mut self, _: Time, x: Inputs<Self>, _: &mut Context) {
            *self = Self::On(x.input.iter().sum());
        }
    }

    #[coupled(inputs(input: u32))]
    struct Nothing;
    #[coupled()]
    struct NoFields();
    #[coupled(inputs(), outputs(), couplings(), select = |_, _| 0)]
    struct OnlyData {
        #[param]
        _size: usize,
    }

    #[coupled(couplings(
        source.out -> unit.input,
        source.out -> switch.input,
        source.out -> nothing.input,
    ))]
    struct Net {
        source: Node,
        unit: Unit,
        switch: Switch,
        nothing: Nothing,
        no_fields: NoFields,
        only_data: OnlyData,
    }
    let model = || Net {
        source: sending([3]),
        unit: Unit,
        switch: Switch::Off,
        nothing: Nothing,
        no_fields: NoFields(),
        only_data: OnlyData { _size: 0 },
    };
    for net in finished(model) {
        assert!(matches!(net.switch, Switch::On(3)));
    }
}

#[test]
fn a_parameter_may_hold_a_model_that_does_not_run() {
    #[coupled(couplings(source.out(_) -> sinks[..].input(self.spare.got[0])))]
    struct Net {
        source: Node,
        sinks: Vec<Node>,
        #[param]
        spare: Node,
    }
    let spare = || Node { got: vec![8], ..sending([1]) };
    for net in finished(|| Net { source: sending([0]), sinks: row(1), spare: spare() }) {
        assert_eq!(got(&net.sinks), [[8]]);
        assert_eq!(net.spare.unsent.take(), [1]);
    }
}
