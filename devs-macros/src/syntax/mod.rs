//! What the user wrote, and what every later stage needs to read it and to report mistakes in it.

pub mod ast;
pub mod errors;
pub mod tokens;
pub mod types;
