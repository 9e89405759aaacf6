//! A trace as a value change dump (IEEE 1364), with the `string` variables that viewers add.
//!
//! The format declares every variable ahead of the first change. The fields of a state are known
//! only from its initial event, so the header waits for the first event of another kind.
//!
//! The crate `vcd` would save only the `writeln!` calls: it neither escapes strings nor keeps names
//! apart, and has no `$timezero`.

mod header;
mod scope;
mod tick;
mod variable;

use std::collections::HashMap;
use std::io::{self, Write};

use devs_runtime::trace::{Component, Event, EventKind};

use self::scope::Scope;
pub(super) use self::tick::Tick;
use super::format::TraceFormat;

pub(super) struct Vcd {
    tick: Tick,
    /// Each comes before those inside it.
    scopes: Vec<Scope>,
    /// For each component that is now traced, its position in `scopes`.
    scope_of: Vec<Option<usize>>,
    /// The first event's time, in ticks.
    start: Option<i64>,
    /// The latest time in the file, in ticks. It is `None` until the header is written.
    written: Option<i64>,
}

impl Vcd {
    pub fn new(tick: Tick) -> Self {
        Self { tick, scopes: Vec::new(), scope_of: Vec::new(), start: None, written: None }
    }

    /// The format has no negative times, so an earlier start is moved to 0.
    fn timestamp(&self, ticks: i64) -> u64 {
        ticks.abs_diff(self.start.unwrap_or(0).min(0))
    }

    /// Writes the header unless it is written. Gives the latest time in the file.
    fn ensure_header(&mut self, out: &mut dyn Write) -> io::Result<i64> {
        if let Some(written) = self.written {
            return Ok(written);
        }
        let start = *self.written.insert(self.start.unwrap_or(0));
        writeln!(out, "$timescale {} $end", self.tick)?;
        if start < 0 {
            writeln!(out, "$timezero {start} $end")?;
        }
        header::declare(self.scopes.iter_mut(), out)?;
        writeln!(out, "#{}\n$dumpvars", self.timestamp(start))?;
        self.scopes.iter_mut().try_for_each(|scope| scope.dump(out))?;
        writeln!(out, "$end")?;
        Ok(start)
    }
}

impl TraceFormat for Vcd {
    fn begin(&mut self, components: &[Component]) {
        if self.scopes.is_empty() && self.written.is_none() {
            self.scopes = components.iter().map(Scope::new).collect();
        }
        let by_path: HashMap<&str, usize> =
            self.scopes.iter().enumerate().map(|(at, scope)| (scope.path.as_str(), at)).collect();
        self.scope_of = components.iter().map(|c| by_path.get(c.path()).copied()).collect();
    }

    fn event(&mut self, event: &Event, out: &mut dyn Write) -> io::Result<()> {
        let Some(at) = self.scope_of.get(event.component().index()).copied().flatten() else {
            let cause = format!("`{}` was not traced when the VCD file began", event.path());
            return Err(io::Error::other(cause));
        };
        let ticks = self.tick.count(event.time()).map_err(io::Error::other)?;
        let start = *self.start.get_or_insert(ticks);
        if self.written.is_none() && event.kind() == EventKind::Initial && ticks == start {
            self.scopes[at].add_fields(event);
            return self.scopes[at].update(event, &mut io::sink());
        }
        let written = self.ensure_header(out)?;
        if ticks < written {
            return Err(io::Error::other("a VCD file cannot go back in time"));
        }
        if ticks > written {
            self.written = Some(ticks);
            writeln!(out, "#{}", self.timestamp(ticks))?;
        }
        self.scopes[at].update(event, out)
    }

    fn end(&mut self, out: &mut dyn Write) -> io::Result<()> {
        self.ensure_header(out).map(drop)
    }
}
