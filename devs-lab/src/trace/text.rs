//! A trace for people: time, path, kind, and then the message or the state.

use std::fmt::Debug;
use std::io::{self, Write};

use devs_runtime::trace::{Component, Event};
use devs_runtime::{NEVER, Time};

use super::format::TraceFormat;
use super::values::debug_text;
use crate::base::numbers::Full;
use crate::base::printable::{escaped_where, is_unprintable};

const ROOT: &str = "(root)";
/// The column of paths is no wider than this, so that one long path does not widen every line.
const WIDEST_PATH: usize = 48;

#[derive(Default)]
pub(super) struct Text {
    /// The width of the longest time so far.
    time_width: usize,
    path_width: usize,
}

impl Text {
    /// Writes the columns of the time and the path.
    fn start_line(
        &mut self,
        time: Time,
        component: &Component,
        out: &mut dyn Write,
    ) -> io::Result<()> {
        let (time, path) = (Full(time).to_string(), name(component));
        self.time_width = self.time_width.max(time.len());
        let Self { time_width, path_width } = *self;
        write!(out, "{time:time_width$}  {path:path_width$}  ")
    }

    fn make_room_for(&mut self, component: &Component) {
        self.path_width = self.path_width.max(name(component).chars().count().min(WIDEST_PATH));
    }
}

impl TraceFormat for Text {
    fn begin(&mut self, components: &[Component]) {
        self.path_width = 0;
        components.iter().for_each(|component| self.make_room_for(component));
    }

    fn joined(&mut self, _: Time, component: &Component, _: &mut dyn Write) -> io::Result<()> {
        self.make_room_for(component);
        Ok(())
    }

    fn left(&mut self, time: Time, component: &Component, out: &mut dyn Write) -> io::Result<()> {
        self.start_line(time, component, out)?;
        writeln!(out, "left")
    }

    fn event(&mut self, event: &Event, out: &mut dyn Write) -> io::Result<()> {
        self.start_line(event.time(), event.component(), out)?;
        write!(out, "{:9}  ", event.kind())?;
        if let (Some(port), Some(value)) = (event.port(), event.value()) {
            write!(out, "{port} = {}", on_one_line(&value))?;
        }
        if let (Some(state), Some(next)) = (event.state(), event.next_event()) {
            write!(out, "{}", on_one_line(&state))?;
            match next {
                NEVER => write!(out, "  passive")?,
                next => write!(out, "  next {}", Full(next))?,
            }
        }
        writeln!(out)
    }
}

fn name(component: &Component) -> &str {
    if component.path().is_empty() { ROOT } else { component.path() }
}

fn on_one_line(value: &dyn Debug) -> String {
    escaped_where(debug_text(value), is_unprintable)
}
