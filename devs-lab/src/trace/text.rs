//! A trace for people: time, path, kind, and then the message or the state.

use std::io::{self, Write};

use devs_runtime::NEVER;
use devs_runtime::trace::{Component, Event};

use super::Encoding;
use crate::base::numbers::Full;

const ROOT: &str = "(root)";
/// A longer path pushes its own line out, and not all the others.
const WIDEST_PATH: usize = 48;

#[derive(Default)]
pub(super) struct Text {
    /// Grows with the longest time so far.
    time_width: usize,
    path_width: usize,
}

impl Encoding for Text {
    fn begin(&mut self, components: &[Component]) {
        let widths = components.iter().map(|component| name(component).chars().count());
        self.path_width = widths.max().unwrap_or(0).min(WIDEST_PATH);
    }

    fn event(&mut self, event: &Event, out: &mut dyn Write) -> io::Result<()> {
        let time = Full(event.time()).to_string();
        self.time_width = self.time_width.max(time.len());
        let Self { time_width, path_width } = *self;
        let (path, kind) = (name(event.component()), event.kind());
        write!(out, "{time:time_width$}  {path:path_width$}  {kind:9}  ")?;
        if let (Some(port), Some(value)) = (event.port(), event.value()) {
            write!(out, "{port} = {}", on_one_line(format!("{value:?}")))?;
        }
        if let (Some(state), Some(next)) = (event.state(), event.next_event()) {
            write!(out, "{}", on_one_line(state.to_string()))?;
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

/// A hand-written `Debug` may print anything.
fn on_one_line(text: String) -> String {
    if !text.contains(char::is_control) {
        return text;
    }
    let escape = |c: char| if c.is_control() { c.escape_debug().to_string() } else { c.into() };
    text.chars().map(escape).collect()
}
