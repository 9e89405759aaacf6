//! Ports and components may have any name.

use devs_runtime::prelude::*;

use super::{Node, finished, sending, silent};

#[test]
fn raw_names_are_names() {
    #[coupled(
        inputs(r#in: u32),
        outputs(r#type: u32, r#plain: u32),
        couplings(
            r#in -> r#loop[0].input,
            r#loop[r#if].out(r#fn) -> r#type(r#fn + r#if as u32),
            r#gen.r#out -> plain if !self.r#loop.is_empty(),
        ),
        select(r#gen, r#loop),
    )]
    #[allow(non_camel_case_types)]
    struct r#struct {
        r#loop: Vec<Node>,
        r#gen: Node,
    }
    #[coupled(couplings(
        r#mod.r#type -> r#sink.input,
        r#mod.plain -> sink.input,
        sink.out -> r#mod.r#in,
    ))]
    struct Top {
        r#mod: r#struct,
        sink: Node,
    }
    let inner = || r#struct { r#loop: vec![silent(), sending([1])], r#gen: sending([5]) };
    for top in finished(|| Top { r#mod: inner(), sink: sending([9]) }) {
        assert_eq!(top.sink.got, [5, 2]);
        assert_eq!(top.r#mod.r#loop[0].got, [9]);
    }
}

#[test]
fn an_input_an_output_a_component_and_a_method_may_share_a_name() {
    #[coupled(
        inputs(job: u32),
        outputs(job: String),
        couplings(job -> job.input, job.out(job) -> job(self.job(*job))),
    )]
    struct Inner {
        job: Node,
    }
    impl Inner {
        fn job(&self, number: u32) -> String {
            format!("job {number}")
        }
    }
    #[coupled(couplings(source.out -> inner.job, inner.job -> sink.input))]
    struct Outer {
        source: Node,
        inner: Inner,
        sink: Node<String>,
    }
    let inner = || Inner { job: sending([2]) };
    for outer in finished(|| Outer { source: sending([1]), inner: inner(), sink: silent() }) {
        assert_eq!(outer.inner.job.got, [1]);
        assert_eq!(outer.sink.got, ["job 2"]);
    }
}

#[test]
fn the_words_of_the_engine_are_free() {
    #[coupled(
        inputs(inputs: u32, is_empty: u32, default: u32, größe: u32, Upper: u32),
        outputs(select: u32, ports: u32, each: u32, _private: u32),
        couplings(
            next.out(t) -> state[0].input(*t),
            state[x].out(state) -> model.input(state + y + x as u32) for y in [self.step],
            is_empty -> next.input,
            größe -> next.input,
            Upper -> next.input,
            model.out -> select,
            couplings.out -> _private,
        ),
        select(couplings),
    )]
    struct State {
        next: Node,
        state: [Node; 1],
        model: Node,
        couplings: Node,
        #[param]
        step: u32,
    }
    impl State {
        fn start() -> Self {
            let (next, state) = (sending([1]), [sending([2])]);
            Self { next, state, model: silent(), couplings: silent(), step: 10 }
        }
        fn next(&self) -> &[u32] {
            &self.state[0].got
        }
    }
    for state in finished(State::start) {
        assert_eq!((state.next(), &state.model.got[..]), (&[1][..], &[12][..]));
    }
}

#[test]
fn a_users_trait_may_share_method_names_with_the_engine() {
    trait Widget {
        fn layout(&self) -> u8 {
            1
        }
        fn select(&self) -> u8 {
            2
        }
        fn start(&self) -> u8 {
            3
        }
    }
    impl<T> Widget for T {}
    #[coupled(couplings(a.out(_) -> b.input(self.layout() + self.select() + self.start())))]
    struct Net {
        a: Node,
        b: Node<u8>,
    }
    for net in finished(|| Net { a: sending([0]), b: silent() }) {
        assert_eq!(net.b.got, [6]);
    }
}
