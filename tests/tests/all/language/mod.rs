//! Everything that the language allows compiles, and means the same on both engines.

mod attributes;
mod components;
mod couplings;
mod generics;
mod hygiene;
mod loose_ports;
mod messages;
mod names;
mod port_sets;
mod sizes;

use std::cell::Cell;

use devs_runtime::Model;
use devs_runtime::prelude::*;

/// Sends its messages in one bag at time 1, and keeps what it gets.
#[atomic(inputs(input: T), outputs(out: T))]
pub struct Node<T = u32> {
    unsent: Cell<Vec<T>>,
    timer: Timer,
    got: Vec<T>,
}

impl<T> Default for Node<T> {
    fn default() -> Self {
        Self { unsent: Cell::default(), timer: Timer::default(), got: Vec::new() }
    }
}

impl<T: 'static> Atomic for Node<T> {
    fn time_advance(&self) -> Time {
        self.timer.remaining()
    }
    fn output(&self, y: &mut Outputs<Self>) {
        y.out.extend(self.unsent.take());
    }
    fn internal(&mut self, _: &mut Context) {
        self.timer.passivate();
    }
    fn external(&mut self, elapsed: Time, x: Inputs<Self>, _: &mut Context) {
        self.timer.resume(elapsed);
        self.got.extend(x.input);
    }
}

fn sending<T>(messages: impl IntoIterator<Item = T>) -> Node<T> {
    let mut node = Node { unsent: Cell::new(Vec::from_iter(messages)), ..Node::default() };
    node.timer.hold(1.0);
    node
}

fn silent<T>() -> Node<T> {
    Node::default()
}

/// Element `i` sends `i`.
fn numbered(count: u32) -> Vec<Node> {
    (0..count).map(|number| sending([number])).collect()
}

fn row<T>(count: usize) -> Vec<Node<T>> {
    (0..count).map(|_| silent()).collect()
}

fn got<T>(nodes: &[Node<T>]) -> Vec<&[T]> {
    nodes.iter().map(|node| &node.got[..]).collect()
}

/// The model once it is passive, from each engine.
fn finished<M: Model>(model: impl Fn() -> M) -> [M; 2] {
    [Simulation::builder(model()).build(), Simulation::builder(model()).build_interpreted()].map(
        |simulation| {
            let mut simulation = simulation.unwrap();
            simulation.run().unwrap();
            simulation.into_model()
        },
    )
}
