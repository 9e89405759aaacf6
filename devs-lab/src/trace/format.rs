//! What each format of traces has to do.

use std::io::{self, Write};

use devs_runtime::trace::{Component, Event};

pub(super) trait TraceFormat {
    /// Is told the traced components, each time that the writer is attached to a run.
    fn begin(&mut self, _components: &[Component]) {}

    fn event(&mut self, event: &Event, out: &mut dyn Write) -> io::Result<()>;

    /// Writes what is still due, such as the header of a trace without events.
    fn end(&mut self, _out: &mut dyn Write) -> io::Result<()> {
        Ok(())
    }
}
