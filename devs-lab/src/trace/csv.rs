//! A trace as CSV, with a row for each event.

use std::io::{self, Write};

use devs_runtime::Time;
use devs_runtime::trace::{Component, Event};

use super::format::TraceFormat;
use super::values::debug_text;
use crate::base::numbers::Full;
use crate::base::printable::{escaped_where, is_unprintable};
use crate::output::csv;

#[derive(Default)]
pub(super) struct Csv {
    has_header: bool,
}

impl Csv {
    fn header(&mut self, out: &mut dyn Write) -> io::Result<()> {
        if std::mem::replace(&mut self.has_header, true) {
            return Ok(());
        }
        writeln!(out, "time,path,kind,port,value,state,next")
    }
}

impl TraceFormat for Csv {
    fn event(&mut self, event: &Event, out: &mut dyn Write) -> io::Result<()> {
        self.header(out)?;
        let (time, port) = (Full(event.time()), event.port().unwrap_or_default());
        let value = event.value().map(|value| cell(debug_text(&value))).unwrap_or_default();
        let state = event.state().map(|state| cell(debug_text(&state))).unwrap_or_default();
        let next = event.next_event().map(|next| Full(next).to_string()).unwrap_or_default();
        writeln!(out, "{time},{},{},{port},{value},{state},{next}", event.path(), event.kind())
    }

    fn left(&mut self, time: Time, component: &Component, out: &mut dyn Write) -> io::Result<()> {
        self.header(out)?;
        writeln!(out, "{},{},left,,,,", Full(time), component.path())
    }

    fn end(&mut self, out: &mut dyn Write) -> io::Result<()> {
        self.header(out)
    }
}

/// A user's text, which neither a spreadsheet nor a terminal will obey, quoted as in RFC 4180.
/// Paths and ports are made of identifiers, and need none of this.
fn cell(text: String) -> String {
    let text = escaped_where(text, |c| is_unprintable(c) && !matches!(c, '\n' | '\t'));
    let is_number = text == "-inf" || text.parse::<f64>().is_ok_and(f64::is_finite);
    let text = if is_number && !text.starts_with('+') { text } else { csv::text(&text) };
    if text.contains([',', '"', '\n']) {
        format!("\"{}\"", text.replace('"', "\"\""))
    } else {
        text
    }
}
