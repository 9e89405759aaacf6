//! A trace as CSV, with a row for each event.

use std::io::{self, Write};

use devs_runtime::trace::Event;

use super::Encoding;
use crate::base::numbers::Full;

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

impl Encoding for Csv {
    fn event(&mut self, event: &Event, out: &mut dyn Write) -> io::Result<()> {
        self.header(out)?;
        let (time, port) = (Full(event.time()), event.port().unwrap_or_default());
        let value = event.value().map(|value| cell(format!("{value:?}"))).unwrap_or_default();
        let state = event.state().map(|state| cell(state.to_string())).unwrap_or_default();
        let next = event.next_event().map(|next| Full(next).to_string()).unwrap_or_default();
        writeln!(out, "{time},{},{},{port},{value},{state},{next}", event.path(), event.kind())
    }

    fn end(&mut self, out: &mut dyn Write) -> io::Result<()> {
        self.header(out)
    }
}

/// Quoted as in RFC 4180. Paths and ports are made of identifiers, and never need it.
fn cell(text: String) -> String {
    if text.contains([',', '"', '\n', '\r']) {
        format!("\"{}\"", text.replace('"', "\"\""))
    } else {
        text
    }
}
