//! Composition: a whole hierarchy as one atomic model.
//!
//! | File | Holds |
//! |---|---|
//! | `form` | What a composed model can do: the functions of an atomic model that keeps its own times |
//! | `atomic` | Those functions for an atomic model |
//! | `definition1` | Those functions for a coupled model, in terms of its components |
//! | `adapter` | What `#[coupled]` generates for that: fields and routes |
//! | `field`, `single`, `array`, `population` | The components in one field |
//! | `scheduler`, `field_queue`, `queue` | Who is imminent, among a few fields, many fields and an array's elements |
//! | `inlining` | Where the compiler stops collapsing all this into one function |

mod adapter;
mod array;
mod atomic;
pub(crate) mod composed;
mod definition1;
mod earliest;
mod field;
mod field_queue;
mod form;
mod inlining;
pub(crate) mod model;
mod on_stack;
pub(crate) mod population;
mod queue;
mod scheduler;
mod single;
mod wrappers;

pub use self::adapter::{Arm, Coupled};
#[cfg(feature = "threads")]
pub(crate) use self::array::AllowsThreads;
pub use self::atomic::AtomicForm;
pub use self::definition1::CoupledForm;
pub use self::field::{
    Field, FieldKind, Label, Many, Members, One, Pick, Senders, Task, own_inbox,
};
pub use self::field_queue::FieldQueueOf;
pub(crate) use self::form::advance;
pub use self::form::{Form, Halt, State};
pub(crate) use self::inlining::called;
pub use self::on_stack::{OnStack, discard, hold, release};
pub(crate) use self::wrappers::{Holder, InPlace};
pub use crate::reflect::step::{Extras, Step};
