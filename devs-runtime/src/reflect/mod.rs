//! A model behind `dyn`: its components, ports and couplings, for tools that work on any model.
//!
//! The interpreter, traces, diagrams and Markov analysis are built on this. Composed code never
//! uses it. The macros implement the traits here; nothing else should.
//!
//! [`walk`] visits a model's components, and a [`Driver`] takes the model through steps.
//!
//! ```
//! use devs_runtime::prelude::*;
//! use devs_runtime::reflect::{self, NodeRef};
//!
//! #[atomic(inputs(job: u32))]
//! struct Desk;
//! impl Atomic for Desk {}
//!
//! #[coupled]
//! struct Office {
//!     desks: [Desk; 2],
//! }
//!
//! let mut ports = Vec::new();
//! reflect::walk(NodeRef::of(&Office { desks: [Desk, Desk] }), &mut |path, node| {
//!     for port in node.ports().new_inputs().port_list() {
//!         ports.push(format!("{path}:{}", port.name));
//!     }
//! });
//! assert_eq!(ports, ["desks[0]:job", "desks[1]:job"]);
//! ```

pub(crate) mod children;
mod driver;
mod layout;
pub(crate) mod node;
mod phase_reader;
pub(crate) mod population;
pub(crate) mod step;
mod transition;
mod walk;
pub(crate) mod watcher;

pub use self::driver::{Driver, Tool};
pub use self::layout::{Coupling, End, Layout, Select};
pub(crate) use self::node::{Addressees, ComposedNode};
pub use self::node::{AtomicNode, CoupledNode, FieldNode, NodeMut, NodeRef, PortsNode, Shape};
pub use self::phase_reader::PhaseReader;
pub use self::transition::{Transition, TransitionKind};
pub use self::walk::walk;
pub use crate::message::mail::{AnyMail, Port};
pub use crate::model::context::Probe;
pub use crate::model::formats::ShortName;
