//! Writes a trace as it happens, as text, CSV, JSON Lines or VCD.

mod csv;
mod format;
mod json_lines;
mod text;
pub(crate) mod values;
mod vcd;
mod writer;

pub use self::writer::TraceWriter;
