//! A ring of nodes with independent timers: many components, of which one fires at a time.

use devs_runtime::prelude::*;

/// Sends a token at rate 1, and counts the tokens it gets.
#[atomic(inputs(token: ()), outputs(token: ()))]
#[derive(Clone, Debug, Default)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
struct Node {
    timer: Timer,
    fired: u64,
    received: u64,
}

#[atomic]
impl Atomic for Node {
    fn init(&mut self, cx: &mut Context) {
        self.timer.hold(cx.exponential(1.0));
    }

    fn time_advance(&self) -> Time {
        self.timer.remaining()
    }

    fn output(&self, y: &mut Outputs<Self>) {
        y.token.send(());
    }

    fn internal(&mut self, cx: &mut Context) {
        self.fired += 1;
        self.timer.hold(cx.exponential(1.0));
    }

    fn external(&mut self, elapsed: Time, x: Inputs<Self>, _: &mut Context) {
        self.received += x.token.len() as u64;
        self.timer.resume(elapsed);
    }

    fn reset_statistics(&mut self, _: Time) {
        (self.fired, self.received) = (0, 0);
    }

    fn describe(&self, state: &mut StateView) {
        state.field("fired", self.fired).field("received", self.received);
    }
}

/// Nodes that each send to the next.
///
/// ```
/// use devs_models::ring::Ring;
/// use devs_runtime::Simulation;
///
/// let mut sim = Simulation::builder(Ring::new(100)).build()?;
/// sim.run_until(10.0)?;
/// assert_eq!(sim.model().fired(), sim.model().received());
/// # Ok::<(), devs_runtime::Error>(())
/// ```
#[coupled(couplings(nodes[i].token -> nodes[(i + 1) % self.nodes.len()].token))]
#[derive(Clone, Debug)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct Ring {
    nodes: Vec<Node>,
}

impl Ring {
    /// A ring of this many nodes. A single node would send to itself, which fails the run.
    #[must_use]
    pub fn new(nodes: usize) -> Self {
        Self { nodes: vec![Node::default(); nodes] }
    }

    /// The tokens sent.
    #[must_use]
    pub fn fired(&self) -> u64 {
        self.nodes.iter().map(|node| node.fired).sum()
    }

    /// The tokens received.
    #[must_use]
    pub fn received(&self) -> u64 {
        self.nodes.iter().map(|node| node.received).sum()
    }
}
