//! Composition: a whole hierarchy as one atomic model.
//!
//! `#[coupled]` implements [`Form`] for a struct in terms of its fields, each of which is a
//! [`Field`]. Monomorphisation and inlining then collapse the tree into one transition function.

mod array;
mod atomic;
pub(crate) mod composed;
mod field;
mod form;
mod inlining;
pub(crate) mod model;
mod on_stack;
mod queue;
mod single;
mod wrappers;

pub use self::atomic::AtomicForm;
pub use self::field::{Field, Pick, Senders};
pub(crate) use self::form::advance;
pub use self::form::{Form, Halt, State};
pub use self::inlining::{HEAVY, apart, laid_out};
pub use self::on_stack::Held;
pub(crate) use self::wrappers::{Holder, InPlace};
pub use crate::kernel::time::earlier;
pub use crate::reflect::step::{Meter, Step};
