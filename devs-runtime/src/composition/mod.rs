//! Composition: a whole hierarchy as one atomic model.
//!
//! `#[coupled]` implements [`Form`] for a struct in terms of its fields, each of which is a
//! [`Field`]. Monomorphisation and inlining then collapse the tree into one transition function.

mod array;
mod atomic;
pub(crate) mod composed;
mod definition1;
mod field;
mod held;
mod inlining;
pub(crate) mod model;
mod single;
mod wrappers;

pub use self::atomic::AtomicForm;
pub(crate) use self::definition1::advance;
pub use self::definition1::{Form, Halt, State};
pub use self::field::{Field, Pick, Senders};
pub use self::held::Held;
pub use self::inlining::{HEAVY, apart, laid_out};
pub(crate) use self::wrappers::{Holder, InPlace};
pub use crate::kernel::step::{Meter, Step};
pub use crate::kernel::time::earlier;
