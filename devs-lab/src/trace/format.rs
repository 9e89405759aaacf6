//! What each format of traces has to do.

use std::io::{self, Write};

use devs_runtime::Time;
use devs_runtime::trace::{Component, Event};

pub(super) trait TraceFormat {
    /// Is told the traced components, each time that the writer is attached to a run.
    fn begin(&mut self, _components: &[Component]) {}

    /// Is told, ahead of `begin`, that members may join a population during the trace.
    fn expect_members(&mut self) {}

    /// Is told of a new member or a component inside it. Its initial state follows as an event.
    fn joined(&mut self, _: Time, _: &Component, _: &mut dyn Write) -> io::Result<()> {
        Ok(())
    }

    fn left(&mut self, time: Time, component: &Component, out: &mut dyn Write) -> io::Result<()>;

    /// Whether `left` is wanted even where no initial states are traced.
    fn needs_every_departure(&self) -> bool {
        false
    }

    fn event(&mut self, event: &Event, out: &mut dyn Write) -> io::Result<()>;

    /// Writes what is still due, such as the header of a trace without events.
    fn end(&mut self, _out: &mut dyn Write) -> io::Result<()> {
        Ok(())
    }
}
