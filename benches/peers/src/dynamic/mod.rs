//! The workloads in xdevs, which builds its hierarchy at run time.

pub mod devstone;
pub mod queue;
pub mod ring;

use devs_benches::race::timed;
use devs_runtime::Time;
use xdevs_std::modeling::{Atomic, Component, Coupled, InPort, OutPort};
use xdevs_std::simulation::Simulator;

/// An atomic model with two inputs at most and one output, all of one type.
trait Rules<T>: 'static {
    const INPUTS: &[&str] = &["in"];
    fn time_advance(&self) -> Time;
    fn output(&self) -> T;
    fn internal(&mut self);
    /// `x` gives the bag of each input.
    fn external<'a>(&mut self, elapsed: Time, x: impl Fn(usize) -> &'a [T])
    where
        T: 'a;
    fn stop(&self) {}
}

trait Message: Clone + ToString + std::str::FromStr + 'static {}
impl Message for f64 {}
impl Message for u32 {}

struct Leaf<R, T: Message> {
    component: Component,
    inputs: [Option<InPort<T>>; 2],
    output: OutPort<T>,
    rules: R,
}

/// Adds an atomic model whose output is called `out`.
fn add<R: Rules<T>, T: Message>(parent: &mut Coupled, name: &str, rules: R) {
    let mut component = Component::new(name);
    let inputs = [0, 1].map(|at| R::INPUTS.get(at).map(|port| component.add_in_port(port)));
    let output = component.add_out_port("out");
    parent.add_component(Box::new(Leaf { component, inputs, output, rules }));
}

impl<R: Rules<T>, T: Message> Atomic for Leaf<R, T> {
    fn get_component(&self) -> &Component {
        &self.component
    }

    fn get_component_mut(&mut self) -> &mut Component {
        &mut self.component
    }

    fn ta(&self) -> Time {
        self.rules.time_advance()
    }

    fn lambda(&self) {
        // SAFETY: xdevs lets a model write its own outputs in `lambda`.
        unsafe { self.output.add_value(self.rules.output()) };
    }

    fn delta_int(&mut self) {
        self.rules.internal();
    }

    fn delta_ext(&mut self, elapsed: Time) {
        // SAFETY: xdevs lets a model read its own inputs in `delta_ext`.
        let bag = |at: usize| {
            self.inputs[at].as_ref().map_or(&[][..], |port| unsafe { port.get_values() })
        };
        self.rules.external(elapsed, bag);
    }

    fn stop(&mut self) {
        self.rules.stop();
    }
}

/// The seconds that a started model takes to reach `end`.
fn run(model: &mut Coupled, end: Time) -> f64 {
    let ((), seconds) = timed(|| {
        let mut now = model.get_t_next();
        while now <= end {
            model.collection(now);
            now = model.transition(now);
        }
    });
    model.stop(end);
    seconds
}
