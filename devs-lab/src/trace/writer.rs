//! The observer that writes a trace in any of the formats.

use std::fmt;
use std::io::{self, BufWriter, Write};

use devs_runtime::Time;
use devs_runtime::trace::{Component, Event, Observer};

use super::format::TraceFormat;
use super::{csv, json_lines, text, vcd};
use crate::base::error::Error;

/// An [`Observer`] that writes each event at once, so a trace of any length needs no more memory
/// than a short one. It has a buffer of its own, and stops the run if it cannot write.
///
/// ```
/// use devs_lab::TraceWriter;
/// use devs_runtime::prelude::*;
///
/// #[atomic]
/// #[derive(Debug)]
/// struct Lamp {
///     on: bool,
/// }
///
/// impl Atomic for Lamp {
///     fn time_advance(&self) -> Time {
///         if self.on { 1.5 } else { NEVER }
///     }
///     fn internal(&mut self, _: &mut Context) {
///         self.on = false;
///     }
/// }
///
/// let mut sim = Simulation::builder(Lamp { on: true }).build()?;
/// let mut file = Vec::new();
/// let mut writer = TraceWriter::csv(&mut file);
/// sim.observe(&mut writer).run()?;
/// writer.finish()?;
/// assert!(file.ends_with(b"\n1.5,,internal,,,{ on: false },inf\n"));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[must_use]
pub struct TraceWriter<W: Write> {
    out: BufWriter<W>,
    format: Box<dyn TraceFormat + Send>,
    error: Option<io::Error>,
    /// Whether a trace has begun whose end is not yet written.
    needs_end: bool,
}

impl<W: Write> TraceWriter<W> {
    /// A line for each event, in columns, for people to read.
    pub fn text(out: W) -> Self {
        Self::new(out, text::Text::default())
    }

    /// CSV with the columns `time,path,kind,port,value,state,next`.
    pub fn csv(out: W) -> Self {
        Self::new(out, csv::Csv::default())
    }

    /// A JSON object on each line, with the keys of [`csv`](Self::csv) that apply to the event.
    pub fn json_lines(out: W) -> Self {
        Self::new(out, json_lines::JsonLines)
    }

    /// A value change dump for waveform viewers. It shows a unit of time as a second, and rounds
    /// to nanoseconds.
    pub fn vcd(out: W) -> Self {
        Self::new(out, vcd::Vcd::new(vcd::Tick::NANOSECOND))
    }

    /// As [`vcd`](Self::vcd), with times rounded to multiples of `tick`.
    ///
    /// # Errors
    /// A wrong call, unless `tick` is a power of ten from 1e-15 to 100, as the format demands.
    pub fn vcd_with_tick(out: W, tick: Time) -> Result<Self, Error> {
        Ok(Self::new(out, vcd::Vcd::new(vcd::Tick::new(tick).map_err(Error::wrong_call)?)))
    }

    fn new(out: W, format: impl TraceFormat + Send + 'static) -> Self {
        Self { out: BufWriter::new(out), format: Box::new(format), error: None, needs_end: false }
    }

    /// Ends the trace. Dropping the writer does so too, but cannot report an error.
    ///
    /// # Errors
    /// The first error in writing. A closed pipe is none: its reader has seen enough.
    pub fn finish(mut self) -> io::Result<()> {
        self.end();
        self.error
            .take()
            .filter(|error| error.kind() != io::ErrorKind::BrokenPipe)
            .map_or(Ok(()), Err)
    }

    fn end(&mut self) {
        self.needs_end = false;
        if self.error.is_none() {
            self.error = self.format.end(&mut self.out).and_then(|()| self.out.flush()).err();
        }
    }
}

impl<W: Write> Observer for TraceWriter<W> {
    fn begin(&mut self, components: &[Component]) {
        self.needs_end = true;
        self.format.begin(components);
    }

    fn event(&mut self, event: &Event<'_>) {
        if self.error.is_none() {
            self.error = self.format.event(event, &mut self.out).err();
        }
    }

    fn is_finished(&self) -> bool {
        self.error.is_some()
    }
}

impl<W: Write> Drop for TraceWriter<W> {
    fn drop(&mut self) {
        if self.needs_end {
            self.end();
        }
    }
}

impl<W: Write> fmt::Debug for TraceWriter<W> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("TraceWriter").field("error", &self.error).finish_non_exhaustive()
    }
}
