//! The attribute macros of `devs-runtime`. Use them through that crate.
//!
//! The folders are the stages. `syntax` has what the user wrote, `parse` reads it, `check` finds
//! the mistakes that one item shows, and `expand` writes the code. A part with a mistake is left
//! out, so that the rest still expands and no second error follows from the first.

mod check;
mod expand;
mod parse;
mod syntax;

use proc_macro::TokenStream;

/// Declares an atomic model's ports, or lets its functions be inlined.
///
/// On a struct or enum it takes these arguments, all optional. It adds no field, and the type
/// needs an `impl Atomic`.
///
/// | Argument | Meaning |
/// |---|---|
/// | `inputs(name: Type, ..)` | The fields of `Inputs<Self>`, each a bag of messages. A parent must couple one marked `#[required]`. |
/// | `outputs(name: Type, ..)` | The fields of `Outputs<Self>`, each with `send`. |
/// | `ports = Set` | A shared [port set](macro@ports), in place of those two. |
/// | `crate = path` | Names `devs_runtime` where it is only reachable through another crate. |
///
/// On the `impl` it is optional and takes nothing. It lets optimised builds inline the functions
/// into the composed model, which makes a run faster.
///
/// ```
/// use devs_runtime::prelude::*;
///
/// /// Rings two time units after the last press.
/// #[atomic(inputs(press: ()), outputs(ring: u32))]
/// #[derive(Default)]
/// struct Bell {
///     presses: u32,
///     timer: Timer,
/// }
///
/// #[atomic]
/// impl Atomic for Bell {
///     fn time_advance(&self) -> Time {
///         self.timer.remaining()
///     }
///     fn output(&self, y: &mut Outputs<Self>) {
///         y.ring.send(self.presses);
///     }
///     fn internal(&mut self, _: &mut Context) {
///         self.timer.passivate();
///     }
///     fn external(&mut self, _elapsed: Time, x: Inputs<Self>, _: &mut Context) {
///         self.presses += x.press.len() as u32;
///         self.timer.hold(2.0);
///     }
/// }
///
/// let mut sim = Simulation::builder(Bell::default()).build()?;
/// sim.inject(|x| x.press.send(()))?;
/// assert_eq!(sim.next_event(), 2.0);
/// # Ok::<(), devs_runtime::Error>(())
/// ```
#[proc_macro_attribute]
pub fn atomic(arguments: TokenStream, item: TokenStream) -> TokenStream {
    expand::atomic(arguments.into(), item.into()).into()
}

/// Declares a coupled model, checks its couplings, and composes it into one atomic model.
///
/// The struct's fields are its components, except those marked `#[param]`, which are plain data. A
/// component is a model, a `Box` or `Option` of one, or an array or `Vec` of those. Every argument
/// is optional:
///
/// | Argument | Meaning |
/// |---|---|
/// | `inputs(name: Type, ..)`, `outputs(..)` | The model's own ports. |
/// | `ports = Set` | A shared [port set](macro@ports), in place of those two. |
/// | `couplings(source -> destination, ..)` | See below. |
/// | `select(a, b, ..)` | Classic DEVS: of the imminent components, the first in this list fires. Without `select` the model is Parallel DEVS. |
/// | `select = function` | Classic DEVS, with a `fn(&Self, &[Imminent]) -> usize` that chooses. |
/// | `crate = path` | Names `devs_runtime` where it is only reachable through another crate. |
///
/// ```
/// use devs_runtime::prelude::*;
/// # #[atomic(inputs(job: usize), outputs(done: usize))]
/// # #[derive(Default)]
/// # struct Server { jobs: usize }
/// # impl Atomic for Server {
/// #     fn external(&mut self, _: Time, x: Inputs<Self>, _: &mut Context) {
/// #         self.jobs += x.job.len();
/// #     }
/// # }
///
/// /// Spreads small jobs over its servers, and sends the large ones to a spare.
/// #[coupled(
///     inputs(job: usize),
///     outputs(done: usize),
///     couplings(
///         job(&size) -> servers[size % self.servers.len()].job if size < self.large,
///         job(&size) -> spare.job if size >= self.large,
///         servers[..].done -> done,
///         spare.done -> done,
///     ),
///     select(spare, servers),
/// )]
/// struct Cluster {
///     servers: [Server; 2],
///     spare: Server,
///     #[param]
///     large: usize,
/// }
///
/// let cluster = Cluster { servers: Default::default(), spare: Server::default(), large: 10 };
/// let mut sim = Simulation::builder(cluster).build()?;
/// sim.inject(|x| x.job.extend([3, 5, 40]))?;
/// assert_eq!((sim.model().servers[1].jobs, sim.model().spare.jobs), (2, 1));
/// # Ok::<(), devs_runtime::Error>(())
/// ```
///
/// # Couplings
///
/// A coupling reads `source -> destination [for PATTERN in ITERATOR] [if CONDITION]`. A bare name
/// is the model's own port.
///
/// | Coupling | Meaning |
/// |---|---|
/// | `a.out -> b.job` | The message moves unchanged. |
/// | `a.out(m) -> b.size(m.len())` | Translation. The pattern binds a reference to the message. |
/// | `a.level(&v) -> b.alarm(v) if v > self.limit` | Filter. |
/// | `nodes[..].out -> sink.job` | From every element. `nodes[0].out` is from one. |
/// | `bus.busy -> nodes[..].busy` | To every element, but for the sender. |
/// | `nodes[i].request(_) -> bus.request(i)` | A lower-case name binds the sender's index. |
/// | `router.out(p) -> links[p.to].packet` | Routing by content, in constant time. |
/// | `cells[i].state -> cells[j].seen for j in self.around(i)` | Grids and graphs. |
///
/// Expressions may read `self`'s parameters, but never a component's state. A message needs
/// `Clone` only if it can reach several receivers untranslated.
#[proc_macro_attribute]
pub fn coupled(arguments: TokenStream, item: TokenStream) -> TokenStream {
    expand::coupled(arguments.into(), item.into()).into()
}

/// Declares a set of ports that several models share, so that one can stand for another.
///
/// It goes on a struct without fields, which may be generic, and takes `inputs(..)`, `outputs(..)`
/// and `crate = path` as a model's attribute does. A model takes the set with `ports = Set`, and
/// then meets the bound `Fits<Set>`.
///
/// ```
/// use devs_runtime::prelude::*;
///
/// #[ports(inputs(job: T), outputs(done: T))]
/// struct Stage<T>;
///
/// #[atomic(ports = Stage<u32>)]
/// struct Scrap(usize);
///
/// impl Atomic for Scrap {
///     fn external(&mut self, _: Time, x: Inputs<Self>, _: &mut Context) {
///         self.0 += x.job.len();
///     }
/// }
/// ```
#[proc_macro_attribute]
pub fn ports(arguments: TokenStream, item: TokenStream) -> TokenStream {
    expand::port_set(arguments.into(), item.into()).into()
}

/// Makes an enum of models a model, which behaves as the one in its variant.
///
/// Each variant holds one model that fits the port set given by `ports = Set`. The variant adds
/// nothing to a path, and the model still runs composed, with no call through `dyn`.
///
/// ```
/// use devs_runtime::prelude::*;
/// # #[ports(inputs(job: u32), outputs(done: u32))] struct Stage;
/// # #[atomic(ports = Stage)] struct Lathe;
/// # impl Atomic for Lathe {}
/// # #[coupled(ports = Stage)] struct Bench {}
///
/// #[one_of(ports = Stage)]
/// enum Machine {
///     Lathe(Lathe),
///     Bench(Bench),
/// }
///
/// #[coupled(couplings(machines[0].done -> machines[1].job))]
/// struct Line {
///     machines: [Machine; 2],
/// }
///
/// let line = Line { machines: [Machine::Lathe(Lathe), Machine::Bench(Bench {})] };
/// Simulation::builder(line).build()?;
/// # Ok::<(), devs_runtime::Error>(())
/// ```
#[proc_macro_attribute]
pub fn one_of(arguments: TokenStream, item: TokenStream) -> TokenStream {
    expand::one_of(arguments.into(), item.into()).into()
}

/// Makes a struct's fields the parameters of a study, and implements `Default` for it. The trait
/// `devs_lab::Parameters` lists what `#[param(..)]` takes.
#[proc_macro_derive(Parameters, attributes(param))]
pub fn parameters(item: TokenStream) -> TokenStream {
    expand::parameters::derive(item.into()).into()
}
