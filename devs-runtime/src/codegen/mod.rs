//! What only generated code calls, the compile-time checks included.
//!
//! | File | Holds |
//! |---|---|
//! | `coupling` | What a coupling does at run time |
//! | `description` | A coupling as tools see it |
//! | `inspect` | Whether a type has `Debug`, `Clone` or `Send` |
//! | `rules` | The checks of types, as traits |
//! | `port_names` | The checks of ports and indices, as constant functions |
//! | `checked` | The way to keep a failed check from causing further errors |

pub(crate) mod checked;
mod const_text;
pub(crate) mod coupling;
pub(crate) mod description;
pub(crate) mod inspect;
pub(crate) mod port_names;
pub mod rules;
mod shapes;
