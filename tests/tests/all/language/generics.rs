//! Generic models of every kind.

use std::fmt::Debug;
use std::marker::PhantomData;

use devs_runtime::Model;
use devs_runtime::prelude::*;

use super::{Node, finished, got, sending, silent};

#[test]
fn a_message_parameter_needs_no_bound() {
    #[coupled(inputs(input: T), couplings(input -> sink.input, source.out -> sink.input))]
    struct Pair<T> {
        source: Node<T>,
        sink: Node<T>,
    }
    for pair in finished(|| Pair { source: sending(["a"]), sink: silent() }) {
        assert_eq!(pair.sink.got, ["a"]);
    }
}

#[test]
fn bounds_where_clauses_defaults_and_constants_reach_the_couplings() {
    #[coupled(
        outputs(block: [U; N]),
        couplings(
            source.out(m) -> sinks[N - 1].input((self.convert)(m.clone())),
            source.out(m) -> sinks[k].input(U::from(m.clone())) for k in 0..Self::HALF if WIDE,
        ),
    )]
    struct Fan<T: Clone, F, U = u64, const N: usize = 3, const WIDE: bool = true>
    where
        U: From<T>,
        F: Fn(T) -> U,
        Self: Sized,
    {
        source: Node<T>,
        sinks: [Node<U>; N],
        #[param]
        convert: F,
    }
    impl<T: Clone, F: Fn(T) -> U, U: From<T>, const N: usize, const W: bool> Fan<T, F, U, N, W> {
        const HALF: usize = N / 2;
    }
    let model = || -> Fan<u8, _> {
        let sinks = Default::default();
        Fan { source: sending([4]), sinks, convert: |m| u64::from(m) * 100 }
    };
    for fan in finished(model) {
        assert_eq!(got(&fan.sinks), [&[4][..], &[], &[400]]);
    }
}

#[test]
fn a_model_may_borrow() {
    #[atomic(outputs(out: u32))]
    struct Replay<'a, T: ?Sized + AsRef<[u32]>>(Option<&'a T>);
    impl<T: ?Sized + AsRef<[u32]>> Atomic for Replay<'_, T> {
        fn time_advance(&self) -> Time {
            if self.0.is_some() { 1.0 } else { NEVER }
        }
        fn output(&self, y: &mut Outputs<Self>) {
            y.out.extend(self.0.unwrap().as_ref().iter().copied());
        }
        fn internal(&mut self, _: &mut Context) {
            self.0 = None;
        }
    }
    #[coupled(couplings(replay.out(v) -> sink.input(v + self.offset)), select = |_, _| 0)]
    struct Study<'a, 'b: 'a> {
        replay: Replay<'a, [u32]>,
        sink: Node,
        #[param]
        offset: &'b u32,
    }
    let (data, offset) = (vec![1, 2], 10);
    for study in finished(|| Study { replay: Replay(Some(&data)), sink: silent(), offset: &offset })
    {
        assert_eq!(study.sink.got, [11, 12]);
    }
}

#[test]
fn a_port_may_carry_an_associated_type() {
    trait Protocol<Version> {
        type Frame: Debug;
    }
    impl Protocol<u8> for () {
        type Frame = char;
    }
    #[coupled(
        inputs(short: P::Frame),
        outputs(long: <P as Protocol<V>>::Frame, item: I::Item),
        couplings(short -> sink.input, source.out -> sink.input, source.out(_) -> count.input(1)),
    )]
    struct Link<P, V, I: Iterator + Extend<W>, W>
    where
        P: Protocol<V>,
    {
        source: Node<P::Frame>,
        sink: Node<P::Frame>,
        count: Node,
        #[param]
        unused: PhantomData<(I, W)>,
    }
    struct Stream;
    impl Iterator for Stream {
        type Item = u8;
        fn next(&mut self) -> Option<u8> {
            None
        }
    }
    impl Extend<u8> for Stream {
        fn extend<T: IntoIterator<Item = u8>>(&mut self, _: T) {}
    }
    let model = || Link::<(), u8, Stream, u8> {
        source: sending(['f']),
        sink: silent(),
        count: silent(),
        unused: PhantomData,
    };
    for link in finished(model) {
        assert_eq!((link.sink.got, link.count.got), (vec!['f'], vec![1]));
    }
}

#[test]
fn a_message_may_point_to_an_unsized_parameter() {
    #[coupled(outputs(out: Box<T>), couplings(source.out -> out))]
    struct Inner<T: ?Sized> {
        source: Node<Box<T>>,
    }
    #[coupled(couplings(inner.out -> sink.input))]
    struct Outer {
        inner: Inner<str>,
        sink: Node<Box<str>>,
    }
    let inner = || Inner { source: sending([Box::from("a")]) };
    for outer in finished(|| Outer { inner: inner(), sink: silent() }) {
        assert_eq!(&*outer.sink.got[0], "a");
    }
}

#[test]
fn an_atomic_model_may_behave_for_some_arguments_only() {
    #[atomic(inputs(input: T))]
    struct Total<T>(T);
    impl Atomic for Total<u32> {
        fn external(&mut self, _: Time, x: Inputs<Self>, _: &mut Context) {
            self.0 += x.input.iter().sum::<u32>();
        }
    }
    #[coupled(couplings(source.out -> total.input))]
    struct Net {
        source: Node,
        total: Total<u32>,
    }
    for net in finished(|| Net { source: sending([1, 2]), total: Total(0) }) {
        assert_eq!(net.total.0, 3);
    }
}

#[test]
fn a_component_may_be_a_type_parameter() {
    #[coupled]
    struct Group<A, B, C: Atomic, const N: usize> {
        one: A,
        many: std::vec::Vec<Option<Box<B>>>,
        fixed: [C; N],
    }
    let model = || Group {
        one: sending([1]),
        many: vec![Some(Box::new(sending(['a'])))],
        fixed: [sending([()])],
    };
    for group in finished(model) {
        assert!(group.one.unsent.take().is_empty());
        assert!(group.many[0].as_ref().unwrap().unsent.take().is_empty());
        assert!(group.fixed[0].unsent.take().is_empty());
    }
}

#[test]
fn a_generic_model_may_be_recursive() {
    #[coupled(
        inputs(input: T),
        outputs(out: T),
        couplings(
            input -> node.input,
            node.out -> out,
            left[..].out -> node.input,
            right.out -> node.input,
        ),
    )]
    struct Tree<T> {
        node: Node<T>,
        left: Vec<Self>,
        right: Option<Box<Tree<T>>>,
    }
    let leaf = |name| Tree { node: sending([name]), left: Vec::new(), right: None };
    let model = || Tree { node: silent(), left: vec![leaf('l')], right: Some(Box::new(leaf('r'))) };
    for tree in finished(model) {
        assert_eq!(tree.node.got, ['l', 'r']);
    }
}

#[test]
fn a_component_parameter_is_wired_through_the_ports_of_a_known_model() {
    #[coupled(couplings(source.out -> stages[0].input, stages[..].out -> source.input))]
    struct Rig<M: Model<Inputs = Inputs<Node>, Outputs = Outputs<Node>>> {
        source: Node,
        stages: Vec<M>,
    }
    for rig in finished(|| Rig { source: sending([1]), stages: vec![Box::new(sending([2]))] }) {
        assert_eq!((&rig.source.got[..], &rig.stages[0].got[..]), (&[2][..], &[1][..]));
    }
}

#[test]
fn a_model_may_send_the_items_of_an_iterator_that_borrows() {
    #[atomic(outputs(out: I::Item))]
    struct Feed<I: Iterator + Clone>(Option<I>);
    impl<I: Iterator<Item: 'static> + Clone> Atomic for Feed<I> {
        fn time_advance(&self) -> Time {
            if self.0.is_some() { 1.0 } else { NEVER }
        }
        fn output(&self, y: &mut Outputs<Self>) {
            y.out.extend(self.0.clone().unwrap());
        }
        fn internal(&mut self, _: &mut Context) {
            self.0 = None;
        }
    }
    #[coupled(couplings(feed.out -> sink.input))]
    struct Net<'a> {
        feed: Feed<std::iter::Copied<std::slice::Iter<'a, u32>>>,
        sink: Node,
    }
    let data = vec![1, 2];
    for net in finished(|| Net { feed: Feed(Some(data.iter().copied())), sink: silent() }) {
        assert_eq!(net.sink.got, data);
    }
}

#[test]
fn a_component_may_need_any_standard_trait_of_a_parameter() {
    use std::hash::Hash;

    #[atomic(inputs(input: T))]
    struct Largest<T>(T);
    impl<T: 'static + Copy + Debug + Default + Hash + Ord + Send> Atomic for Largest<T> {
        fn external(&mut self, _: Time, x: Inputs<Self>, _: &mut Context) {
            self.0 = x.input.into_iter().fold(self.0, T::max);
        }
    }
    #[coupled(couplings(source.out -> largest.input))]
    struct Net<T: Copy + std::fmt::Debug + Default>
    where
        T: Hash + Ord + Send,
    {
        source: Node<T>,
        largest: Largest<T>,
    }
    for net in finished(|| Net { source: sending([2, 7, 3]), largest: Largest(0) }) {
        assert_eq!(net.largest.0, 7);
    }
}

#[test]
fn a_condition_may_remove_a_parameter() {
    #[atomic(inputs(input: T))]
    struct Last<#[cfg(false)] 'a, #[cfg(test)] T, #[cfg(not(test))] Log, #[cfg(false)] const N: u8>(
        T,
    );
    impl Atomic for Last<u32> {
        fn external(&mut self, _: Time, x: Inputs<Self>, _: &mut Context) {
            self.0 = *x.input.last().unwrap();
        }
    }
    #[coupled(couplings(source.out -> last.input))]
    struct Net<#[cfg_attr(test, cfg(false))] M> {
        source: Node,
        last: Last<u32>,
        #[cfg(false)]
        extra: M,
    }
    for net in finished(|| Net { source: sending([1, 2]), last: Last(0) }) {
        assert_eq!(net.last.0, 2);
    }
}

#[test]
fn a_parameter_is_known_by_its_meaning_and_not_by_its_spelling() {
    mod units {
        pub struct T;
    }
    #[coupled(inputs(tick: units::T, word: W), couplings(tick -> ticks.input))]
    struct Net<T, r#W, r#M> {
        ticks: Node<units::T>,
        model: M,
        #[param]
        data: (T, W),
    }
    let borrowed = 1;
    let net = Net { ticks: silent(), model: silent::<u8>(), data: (&borrowed, 'w') };
    let mut sim = Simulation::builder(net).build().unwrap();
    sim.inject(|x| x.tick.send(units::T)).unwrap();
    assert_eq!((sim.model().ticks.got.len(), *sim.model().data.0), (1, 1));
}

#[test]
fn a_message_may_rest_on_a_bound_that_names_another_parameter() {
    trait Encodes<Format>: Copy {}
    impl Encodes<&u8> for char {}
    struct Frame<T: Copy>(T);

    #[coupled(inputs(frame: Frame<T>), couplings(frame(frame) -> sink.input(frame.0)))]
    struct Link<T: Encodes<F>, F> {
        sink: Node<T>,
        #[param]
        format: F,
    }
    let format = 7;
    let mut sim = Simulation::builder(Link { sink: silent(), format: &format }).build().unwrap();
    sim.inject(|x| x.frame.send(Frame('f'))).unwrap();
    assert_eq!((&sim.model().sink.got[..], *sim.model().format), (&['f'][..], 7));
}

#[test]
fn a_generic_model_may_be_sent_its_own_kind() {
    #[atomic(inputs(heir: Box<Self>))]
    struct Holder<T>(T);
    impl<T: 'static> Atomic for Holder<T> {
        fn external(&mut self, _: Time, x: Inputs<Self>, _: &mut Context) {
            *self = *x.heir.into_iter().last().unwrap();
        }
    }
    let mut sim = Simulation::builder(Holder('a')).build().unwrap();
    sim.inject(|x| x.heir.send(Box::new(Holder('b')))).unwrap();
    assert_eq!(sim.model().0, 'b');
}

#[test]
fn a_models_type_may_allow_a_last_field_without_a_size() {
    #[atomic(inputs(input: u32))]
    struct Log<T: ?Sized>(T);
    impl Atomic for Log<[u32; 1]> {
        fn external(&mut self, _: Time, x: Inputs<Self>, _: &mut Context) {
            self.0 = [*x.input.last().unwrap()];
        }
    }
    #[coupled(couplings(source.out -> log.input))]
    struct Net<T: ?Sized> {
        source: Node,
        log: Log<[u32; 1]>,
        #[param]
        tail: T,
    }
    for net in finished(|| Net { source: sending([3]), log: Log([0]), tail: [4] }) {
        let net: &Net<[u8]> = &net;
        assert_eq!((net.log.0, &net.tail), ([3], &[4][..]));
    }
}
