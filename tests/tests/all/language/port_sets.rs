//! Port sets of every form, and frames that take any model with one.

use devs_runtime::Composed;
use devs_runtime::prelude::*;

use super::{Node, finished, sending, silent};

/// Takes jobs and gives them back.
#[ports(inputs(job: T), outputs(done: T))]
pub struct Stage<T = u32>;

/// Gives back what it got, after one time unit.
#[atomic(ports = Stage<T>)]
#[derive(Clone, Debug, Default)]
pub struct Echo<T = u32>(Vec<T>);

impl<T: Clone + 'static> Atomic for Echo<T> {
    fn time_advance(&self) -> Time {
        if self.0.is_empty() { NEVER } else { 1.0 }
    }
    fn output(&self, y: &mut Outputs<Self>) {
        y.done.extend(self.0.iter().cloned());
    }
    fn internal(&mut self, _: &mut Context) {
        self.0.clear();
    }
    fn external(&mut self, _: Time, x: Inputs<Self>, _: &mut Context) {
        self.0.extend(x.job);
    }
}

#[coupled(ports = Stage, couplings(job(n) -> inner.job(2 * n), inner.done -> done))]
#[derive(Clone, Debug, Default)]
pub struct Doubling<M: Fits<Stage>> {
    inner: M,
}

#[coupled(couplings(source.out -> system.job, system.done -> exit.input))]
struct Frame<T: 'static, M: Fits<Stage<T>>> {
    source: Node<T>,
    system: M,
    exit: Node<T>,
}

/// What comes out of `system` for `job`, which is the same on both engines.
pub fn through<T, M>(job: T, system: impl Fn() -> M) -> Vec<T>
where
    T: Clone + PartialEq + 'static,
    M: Fits<Stage<T>>,
{
    let frame = || Frame { source: sending([job.clone()]), system: system(), exit: silent() };
    let [composed, interpreted] = finished(frame);
    assert!(composed.exit.got == interpreted.exit.got);
    composed.exit.got
}

#[test]
fn one_frame_takes_atomic_and_coupled_models() {
    assert_eq!(through("a", Echo::default), ["a"]);
    assert_eq!(through(3, Doubling::<Echo>::default), [6]);
    assert_eq!(through(3, Doubling::<Doubling<Echo>>::default), [12]);
}

#[test]
fn a_wrapper_fits_what_its_model_fits() {
    fn wrapped<M: Fits<Stage>>(model: M) -> impl Fits<Stage> {
        Some(Box::new(Composed::new(model)))
    }
    assert_eq!(through(3, || wrapped(Echo::default())), [3]);
    assert!(through(3, || None::<Echo>).is_empty());
}

#[test]
fn a_model_with_ports_of_its_own_serves_as_a_set() {
    #[atomic(ports = Node<char>)]
    struct Count(usize);
    impl Atomic for Count {
        fn external(&mut self, _: Time, x: Inputs<Self>, _: &mut Context) {
            self.0 += x.input.len();
        }
    }
    #[coupled(couplings(source.out -> sinks[..].input))]
    struct Net<A, B>
    where
        A: Fits<Node<char>>,
        B: Fits<Node<char>>,
    {
        source: A,
        sinks: [B; 1],
    }
    for net in finished(|| Net { source: sending(['a', 'b']), sinks: [Count(0)] }) {
        assert_eq!(net.sinks[0].0, 2);
    }
}

#[test]
fn a_set_takes_bounds_constants_and_conditions() {
    #[ports(inputs(block: [T; N], #[cfg(false)] lost: Missing))]
    #[derive(Debug)]
    struct Blocks<T: Copy, const N: usize>
    where
        T: Default;

    #[atomic(ports = Blocks<u8, 2>)]
    struct Last([u8; 2]);
    impl Atomic for Last {
        fn external(&mut self, _: Time, x: Inputs<Self>, _: &mut Context) {
            self.0 = *x.block.last().unwrap();
        }
    }
    let mut sim = Simulation::builder(Last([0; 2])).build().unwrap();
    sim.inject(|x| x.block.send([1, 2])).unwrap();
    assert_eq!(sim.model().0, [1, 2]);
}
