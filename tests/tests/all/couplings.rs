//! What each form of coupling delivers, and in what order.

use devs_runtime::prelude::*;

use crate::engines::{both, finished};
use crate::puppets::Event::External;
use crate::puppets::{Puppet, listeners};

/// Declares a model with these couplings. At time 1 `a` sends 2, 0 and 1, and at time 2 each of
/// the three nodes sends 10 and 20 plus its index. `b` only listens.
macro_rules! wired {
    ($($couplings:tt)*) => {
        #[coupled(couplings($($couplings)*))]
        #[allow(dead_code, reason = "each test uses some of the fields")]
        struct Wired {
            a: Puppet,
            b: Puppet,
            nodes: Vec<Puppet>,
            #[param]
            limit: i32,
        }

        fn wired() -> Wired {
            let nodes = (0..3).map(|i| Puppet::after(2.0, &[10 + i, 20 + i])).collect();
            Wired { a: Puppet::after(1.0, &[2, 0, 1]), b: Puppet::default(), nodes, limit: 0 }
        }
    };
}

/// Asserts the one bag that `b` gets.
macro_rules! b_gets {
    ($bag:expr, $($couplings:tt)*) => {{
        wired!($($couplings)*);
        for model in finished(wired) {
            assert_eq!(model.b.bags(), [$bag]);
        }
    }};
}

/// Asserts the one bag that each node gets, where an empty one stands for none.
macro_rules! nodes_get {
    ($bags:expr, $($couplings:tt)*) => {{
        wired!($($couplings)*);
        let bags: [&[i32]; 3] = $bags;
        for model in finished(wired) {
            for (node, bag) in model.nodes.iter().zip(bags) {
                assert_eq!(node.bags(), Vec::from_iter((!bag.is_empty()).then_some(bag)));
            }
        }
    }};
}

#[test]
fn a_plain_coupling_delivers_one_bag_in_the_order_sent() {
    b_gets!([2, 0, 1], a.out -> b.input);
}

#[test]
fn a_translation_gets_a_reference_to_each_message() {
    b_gets!([4, 0, 1], a.out(m) -> b.input(*m * *m));
}

#[test]
fn a_condition_filters_and_may_read_parameters() {
    b_gets!([2, 1], a.out(&v) -> b.input(v) if v > self.limit);
    b_gets!([0], a.out(&v) -> b.input if v <= self.limit);
}

#[test]
fn a_refutable_pattern_filters() {
    b_gets!([0, 1], a.out(0 | 1) -> b.input);
    b_gets!([-2], a.out(&n @ 2..) -> b.input(-n));
}

#[test]
fn a_source_index_takes_every_element_or_one() {
    b_gets!([10, 20, 11, 21, 12, 22], nodes[..].out -> b.input);
    b_gets!([10, 20], nodes[0].out -> b.input);
    b_gets!([12, 22], nodes[self.nodes.len() - 1].out -> b.input);
    const MIDDLE: usize = 1;
    b_gets!([11, 21], nodes[MIDDLE].out -> b.input);
}

#[test]
fn a_lower_case_source_index_binds_the_sender() {
    b_gets!([0, 0, 1, 1, 2, 2], nodes[i].out(_) -> b.input(i as i32));
}

#[test]
fn a_broadcast_reaches_every_element() {
    nodes_get!([&[2, 0, 1]; 3], a.out -> nodes[..].input);
    nodes_get!([&[-2, 0, -1]; 3], a.out(m) -> nodes[..].input(-m));
}

#[test]
fn a_broadcast_within_an_array_skips_the_sender() {
    nodes_get!(
        [&[11, 21, 12, 22], &[10, 20, 12, 22], &[10, 20, 11, 21]],
        nodes[..].out -> nodes[..].input
    );
    nodes_get!([&[11, 21], &[], &[11, 21]], nodes[1].out -> nodes[..].input);
}

#[test]
fn a_message_can_choose_its_receiver() {
    nodes_get!([&[7], &[7], &[7]], a.out(&i) -> nodes[i as usize].input(7));
    nodes_get!([&[2, 0], &[1], &[]], a.out(&n) -> nodes[n as usize % 2].input);
}

#[test]
fn a_destination_index_is_any_expression() {
    nodes_get!(
        [&[12, 22], &[10, 20], &[11, 21]],
        nodes[i].out -> nodes[(i + 1) % self.nodes.len()].input
    );
}

#[test]
fn a_loop_delivers_once_for_each_item_message_by_message() {
    nodes_get!(
        [&[], &[10, 20], &[10, 20, 11, 21]],
        nodes[i].out -> nodes[j].input for j in i + 1..self.nodes.len()
    );
    b_gets!([102, 202, 100, 200, 101, 201], a.out(m) -> b.input(m + k) for k in [100, 200]);
}

#[test]
fn evaluation_goes_from_for_to_if_to_index_to_translation() {
    // The condition reads `j`, and guards an index of -1 and a division by 0.
    nodes_get!(
        [&[12, 10, 11], &[7, 5, 6], &[]],
        a.out(m) -> nodes[j - 1].input(m + 10 / j as i32) for j in 0..3 if j > 0
    );
}

#[test]
fn two_paths_between_the_same_ports_deliver_two_copies() {
    nodes_get!(
        [&[2, 0, 1, 2, 0, 1], &[2, 0, 1], &[2, 0, 1]],
        a.out -> nodes[0].input, a.out -> nodes[..].input
    );

    #[coupled(inputs(left: i32, right: i32), couplings(left -> ear.input, right -> ear.input))]
    struct Head {
        ear: Puppet,
    }
    #[coupled(couplings(a.out -> head.left, a.out -> head.right))]
    struct Stereo {
        a: Puppet,
        head: Head,
    }
    let head = || Head { ear: Puppet::default() };
    for stereo in finished(|| Stereo { a: Puppet::after(1.0, &[1, 2]), head: head() }) {
        assert_eq!(stereo.head.ear.bags(), [[1, 2, 1, 2]]);
    }
}

#[test]
fn from_one_sender_translated_couplings_deliver_first_and_each_kind_as_written() {
    b_gets!(
        [22, 20, 21, 12, 10, 11, 1, 2],
        a.out(1) -> b.input,
        a.out(m) -> b.input(m + 20),
        a.out(2) -> b.input,
        a.out(m) -> b.input(m + 10),
    );
}

#[test]
fn the_sender_counts_before_the_coupling() {
    b_gets!(
        [10, 20, -11, -21, 11, 21, 12, 22],
        nodes[2].out -> b.input,
        nodes[1].out(m) -> b.input(-m),
        nodes[i].out -> b.input if i < 2,
    );
}

#[test]
fn a_message_that_is_routed_by_content_moves() {
    /// It has no `Clone`, and its box keeps its address.
    struct Packet(Box<usize>);

    #[atomic(inputs(packet: Packet))]
    struct Link(Vec<Packet>);

    impl Atomic for Link {
        fn external(&mut self, _: Time, x: Inputs<Self>, _: &mut Context) {
            self.0.extend(x.packet);
        }
    }
    #[coupled(inputs(packet: Packet), couplings(packet(p) -> links[*p.0].packet))]
    struct Router {
        links: [Link; 2],
    }
    for mut sim in both(|| Router { links: [Link(Vec::new()), Link(Vec::new())] }) {
        let packets = [1, 0, 1].map(|to| Packet(Box::new(to)));
        let address = |packet: &Packet| &raw const *packet.0;
        let sent = packets.each_ref().map(address);
        sim.inject(|x| x.packet.extend(packets)).unwrap();
        let arrived = |at: usize| Vec::from_iter(sim.model().links[at].0.iter().map(address));
        assert_eq!([arrived(0), arrived(1)], [vec![sent[1]], vec![sent[0], sent[2]]]);
    }
}

#[test]
fn a_bare_name_is_the_models_own_port_and_takes_no_time() {
    #[coupled(inputs(port: i32), outputs(port: i32), couplings(port -> it.input, it.out -> port))]
    struct Shell {
        it: Puppet,
    }
    #[coupled(couplings(from.port -> to.port))]
    struct Shells {
        from: Shell,
        to: Box<Shell>,
    }
    let shells = || Shells {
        from: Shell { it: Puppet::after(3.0, &[5]) },
        to: Box::new(Shell { it: Puppet::default() }),
    };
    for mut sim in both(shells) {
        sim.step().unwrap();
        assert_eq!(sim.model().to.it.log, [External(3.0, 3.0, vec![5])]);
        assert_eq!(sim.next_event(), NEVER);
    }
}

#[test]
fn an_absent_component_is_passive_and_drops_its_mail() {
    #[coupled(couplings(a.out -> maybe.input, a.out -> row[..].input, maybe.out -> a.input))]
    struct Gaps {
        a: Puppet,
        maybe: Option<Puppet>,
        row: Vec<Option<Puppet>>,
    }
    let row = || vec![None, Some(Puppet::default()), None];
    for gaps in finished(|| Gaps { a: Puppet::after(1.0, &[4]), maybe: None, row: row() }) {
        assert_eq!(gaps.row[1].as_ref().unwrap().bags(), [[4]]);
        assert!(gaps.a.bags().is_empty());
    }
}

#[test]
fn empty_arrays_are_passive_and_take_broadcasts() {
    macro_rules! check {
        ($($select:tt)*) => {{
            #[coupled(
                couplings(
                    a.out -> fixed[..].input,
                    a.out -> grown[..].input,
                    a.out -> b.input,
                    grown[i].out -> grown[(i + 1) % self.grown.len()].input,
                    fixed[..].out -> b.input,
                ),
                $($select)*
            )]
            struct Hollow {
                fixed: [Puppet; 0],
                a: Puppet,
                b: Puppet,
                grown: Vec<Puppet>,
            }
            let (a, b) = (Puppet::after(1.0, &[1]).then(1.0, &[2]), Puppet::after(2.0, &[]));
            let hollow = || Hollow { fixed: [], a: a.clone(), b: b.clone(), grown: listeners(0) };
            for hollow in finished(hollow) {
                assert_eq!(hollow.b.bags(), [[1], [2]]);
            }
        }};
    }
    check!();
    check!(select(grown, fixed));
    check!(select = |_, _| 0);

    #[coupled]
    struct Nothing {}
    for mut sim in both(|| Nothing {}) {
        assert_eq!(sim.step(), Ok(None));
    }
}

#[test]
fn a_bag_has_no_capacity_limit() {
    wired!(a.out -> b.input, a.out -> nodes[..].input);
    let flood: Vec<i32> = (0..100_000).collect();
    for model in finished(|| Wired { a: Puppet::after(1.0, &flood), ..wired() }) {
        assert!(model.b.bags() == [&flood] && model.nodes[2].bags() == [&flood]);
    }
}

#[test]
fn a_for_gives_each_addressee_the_whole_bag_behind_earlier_mail() {
    nodes_get!([&[2, 0, 1], &[], &[2, 0, 1]], a.out -> nodes[j].input for j in 0..3 if j != 1);
    nodes_get!([&[2, 0, 1], &[], &[2, 0, 1]], a.out -> nodes[j].input for j in [2, 0]);
    nodes_get!(
        [&[], &[7, 2, 0, 1], &[2, 0, 1]],
        a.out(0) -> nodes[1].input(7),
        a.out -> nodes[j].input for j in 1..self.nodes.len(),
    );
}

#[test]
fn an_addressee_that_a_for_repeats_gets_each_message_again_before_the_next() {
    nodes_get!([&[2, 0, 1], &[2, 2, 0, 0, 1, 1], &[]], a.out -> nodes[j].input for j in [0, 1, 1]);
    nodes_get!([&[2, 0, 1], &[2, 2, 0, 0, 1, 1], &[]], a.out -> nodes[j].input for j in [1, 0, 1]);
}

#[test]
fn a_function_in_a_for_is_called_once_for_each_message() {
    thread_local!(static CALLS: std::cell::Cell<usize> = const { std::cell::Cell::new(0) });
    fn in_turn() -> [usize; 1] {
        [CALLS.replace(CALLS.get() + 1) % 3]
    }
    nodes_get!([&[2], &[0], &[1]], a.out -> nodes[j].input for j in in_turn());
}
