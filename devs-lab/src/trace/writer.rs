//! The observer that writes a trace in any of the formats.

use std::fmt;
use std::io::{self, BufWriter, Write};

use devs_runtime::Time;
use devs_runtime::trace::{Component, Event, EventKind, Observer};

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
    /// Whether initial states are traced. They show that a member has joined, and only then is its
    /// leaving shown too, so that a trace of other kinds has nothing else.
    has_initial_states: bool,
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
    /// to nanoseconds. If members may join a population, it is held in memory until its end.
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
        Self {
            out: BufWriter::new(out),
            format: Box::new(format),
            error: None,
            needs_end: false,
            has_initial_states: false,
        }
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
        self.write(|format, out| format.end(out).and_then(|()| out.flush()));
    }

    /// Writes nothing more after the first error, and keeps that.
    fn write(
        &mut self,
        write: impl FnOnce(&mut dyn TraceFormat, &mut dyn Write) -> io::Result<()>,
    ) {
        if self.error.is_none() {
            self.error = write(&mut *self.format, &mut self.out).err();
        }
    }
}

impl<W: Write> Observer for TraceWriter<W> {
    fn begin(&mut self, components: &[Component]) {
        self.needs_end = true;
        self.format.begin(components);
    }

    fn expect_members(&mut self) {
        self.format.expect_members();
    }

    fn joined(&mut self, time: Time, component: &Component) {
        self.write(|format, out| format.joined(time, component, out));
    }

    fn left(&mut self, time: Time, component: &Component) {
        if self.has_initial_states || self.format.needs_every_departure() {
            self.write(|format, out| format.left(time, component, out));
        }
    }

    fn event(&mut self, event: &Event<'_>) {
        self.has_initial_states |= event.kind() == EventKind::Initial;
        self.write(|format, out| format.event(event, out));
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
