//! A trace as a value change dump (IEEE 1364), with the `string` variables that viewers add.
//!
//! The format declares every variable ahead of the first change. The fields of a state are known
//! only from its initial event, so the header waits for the first event of another kind. If
//! members may join a population, it waits for the end, and the changes are held in memory.
//!
//! The crate `vcd` would save only the `writeln!` calls: it neither escapes strings nor keeps names
//! apart, and has no `$timezero`.

mod header;
mod scope;
mod tick;
mod variable;

use std::collections::HashMap;
use std::io::{self, Write};

use devs_runtime::Time;
use devs_runtime::trace::{Component, Event, EventKind};

use self::scope::Scope;
pub(super) use self::tick::Tick;
use super::format::TraceFormat;

/// The most memory that a dump may take while its header waits for the end.
const MOST_HELD_BYTES: usize = 500_000_000;
/// About how much memory a scope takes.
const SCOPE_BYTES: usize = 2_000;

pub(super) struct Vcd {
    tick: Tick,
    scopes: Vec<Scope>,
    /// For each component that is now traced, its position in `scopes`.
    scope_of: Vec<Option<usize>>,
    /// How many variables have been given a code.
    codes: usize,
    /// The first event's time, in ticks.
    start: Option<i64>,
    /// The time of the latest change, in ticks. It is `None` until the first values are written.
    latest: Option<i64>,
    /// Whether the header waits for the end of the trace, and the changes for it in `held`.
    is_holding: bool,
    held: Vec<u8>,
}

impl Vcd {
    pub fn new(tick: Tick) -> Self {
        Self {
            tick,
            scopes: Vec::new(),
            scope_of: Vec::new(),
            codes: 0,
            start: None,
            latest: None,
            is_holding: false,
            held: Vec::new(),
        }
    }

    /// The format has no negative times, so an earlier start is moved to 0.
    fn timestamp(&self, ticks: i64) -> u64 {
        ticks.abs_diff(self.start.unwrap_or(0).min(0))
    }

    fn write_header(&mut self, out: &mut dyn Write) -> io::Result<()> {
        writeln!(out, "$timescale {} $end", self.tick)?;
        if let Some(start @ ..0) = self.start {
            writeln!(out, "$timezero {start} $end")?;
        }
        header::declare(&mut self.scopes, out)
    }

    /// Writes the first values unless they are written. Gives the time of the latest change.
    fn ensure_started(&mut self, out: &mut dyn Write) -> io::Result<i64> {
        if let Some(latest) = self.latest {
            return Ok(latest);
        }
        let start = *self.latest.insert(self.start.unwrap_or(0));
        let mut values = Vec::new();
        for scope in &mut self.scopes {
            scope.introduce(&mut self.codes, &mut values)?;
        }
        if !self.is_holding {
            self.write_header(out)?;
        }
        writeln!(out, "#{}\n$dumpvars", self.timestamp(start))?;
        out.write_all(&values)?;
        writeln!(out, "$end")?;
        Ok(start)
    }

    /// Writes the time if it is new, and then what `change` does to the component's scope.
    fn change(
        &mut self,
        (time, component): (Time, &Component),
        out: &mut dyn Write,
        change: impl FnOnce(&mut Scope, &mut dyn Write) -> io::Result<()>,
    ) -> io::Result<()> {
        let at = self.scope_of(component)?;
        let ticks = self.ticks(time)?;
        let mut held = std::mem::take(&mut self.held);
        let out: &mut dyn Write = if self.is_holding { &mut held } else { out };
        let latest = self.ensure_started(out)?;
        if ticks < latest {
            return Err(io::Error::other("a VCD file cannot go back in time"));
        }
        if ticks > latest {
            self.latest = Some(ticks);
            writeln!(out, "#{}", self.timestamp(ticks))?;
        }
        change(&mut self.scopes[at], out)?;
        if self.is_holding {
            self.scopes[at].introduce(&mut self.codes, out)?;
            if held.len() + self.scopes.len() * SCOPE_BYTES > MOST_HELD_BYTES {
                return Err(io::Error::other(
                    "VCD declares every member of a population ahead of the first change, and this \
                     trace is too long to hold until then; trace less time or fewer paths, or \
                     choose another format",
                ));
            }
        }
        self.held = held;
        Ok(())
    }

    fn ticks(&mut self, time: Time) -> io::Result<i64> {
        let ticks = self.tick.count(time).map_err(io::Error::other)?;
        self.start.get_or_insert(ticks);
        Ok(ticks)
    }

    fn scope_of(&self, component: &Component) -> io::Result<usize> {
        self.scope_of.get(component.index()).copied().flatten().ok_or_else(|| {
            let path = component.path();
            io::Error::other(format!("`{path}` was not traced when the VCD file began"))
        })
    }

    /// Gives a new component a scope, if the header can still declare one.
    fn add_scope(&mut self, component: &Component) {
        let is_possible = self.latest.is_none() || self.is_holding;
        self.scope_of.resize(self.scope_of.len().max(component.index() + 1), None);
        self.scope_of[component.index()] = is_possible.then_some(self.scopes.len());
        self.scopes.extend(is_possible.then(|| Scope::new(component)));
    }
}

impl TraceFormat for Vcd {
    fn expect_members(&mut self) {
        self.is_holding |= self.latest.is_none();
    }

    fn begin(&mut self, components: &[Component]) {
        let by_path: HashMap<&str, usize> =
            self.scopes.iter().enumerate().map(|(at, scope)| (scope.path.as_str(), at)).collect();
        self.scope_of = components.iter().map(|c| by_path.get(c.path()).copied()).collect();
        for component in components {
            if self.scope_of[component.index()].is_none() {
                self.add_scope(component);
            }
        }
    }

    fn joined(&mut self, time: Time, component: &Component, out: &mut dyn Write) -> io::Result<()> {
        // The first values are of those that were there at the start, so they go out before.
        self.ticks(time)?;
        if self.is_holding {
            let mut held = std::mem::take(&mut self.held);
            self.ensure_started(&mut held)?;
            self.held = held;
        }
        self.add_scope(component);
        self.change((time, component), out, |_, _| Ok(()))
    }

    fn left(&mut self, time: Time, component: &Component, out: &mut dyn Write) -> io::Result<()> {
        self.change((time, component), out, |scope, out| scope.leave(out))
    }

    fn needs_every_departure(&self) -> bool {
        true
    }

    fn event(&mut self, event: &Event, out: &mut dyn Write) -> io::Result<()> {
        let (at, ticks) = (self.scope_of(event.component())?, self.ticks(event.time())?);
        if event.kind() == EventKind::Initial && (self.latest.is_none() || self.is_holding) {
            self.scopes[at].add_fields(event);
            if self.latest.is_none() && self.start == Some(ticks) {
                // Its variables have no codes yet, so they only keep the values.
                return self.scopes[at].update(event, out);
            }
        }
        self.change((event.time(), event.component()), out, |scope, out| scope.update(event, out))
    }

    fn end(&mut self, out: &mut dyn Write) -> io::Result<()> {
        if !std::mem::take(&mut self.is_holding) || self.latest.is_none() {
            return self.ensure_started(out).map(drop);
        }
        // A component that was met only on attaching again may have had no event.
        for scope in &mut self.scopes {
            scope.introduce(&mut self.codes, &mut self.held)?;
        }
        self.write_header(out)?;
        out.write_all(&std::mem::take(&mut self.held))
    }
}
