//! A trace as JSON Lines, with an object for each event.

use std::io::{self, Write};

use devs_runtime::trace::{Component, Event, State};
use devs_runtime::{NEVER, Time};
use serde_json::{Number, Value};

use super::format::TraceFormat;
use super::values::{debug_text, fields};
use crate::base::numbers::Full;
use crate::base::printable::is_unprintable;

pub(super) struct JsonLines;

impl TraceFormat for JsonLines {
    fn left(&mut self, time: Time, component: &Component, out: &mut dyn Write) -> io::Result<()> {
        let (time, path) = (Full(time), string(component.path()));
        writeln!(out, r#"{{"time":{time},"path":{path},"kind":"left"}}"#)
    }

    fn event(&mut self, event: &Event, out: &mut dyn Write) -> io::Result<()> {
        let (time, path, kind) = (Full(event.time()), string(event.path()), event.kind());
        write!(out, r#"{{"time":{time},"path":{path},"kind":"{kind}""#)?;
        if let (Some(port), Some(message)) = (event.port(), event.value()) {
            write!(out, r#","port":{},"value":{}"#, string(port), value(debug_text(&message)))?;
        }
        if let (Some(state), Some(next)) = (event.state(), event.next_event()) {
            let next = if next == NEVER { "null".to_owned() } else { Full(next).to_string() };
            write!(out, r#","state":{},"next":{next}"#, object(state))?;
        }
        writeln!(out, "}}")
    }
}

/// JSON lets some unprintable characters stand, which terminals obey or readers take for line ends.
fn string(text: &str) -> String {
    let json = Value::from(text).to_string();
    if !json.contains(is_unprintable) {
        return json;
    }
    let escape = |c| if is_unprintable(c) { format!("\\u{:04x}", u32::from(c)) } else { c.into() };
    json.chars().map(escape).collect()
}

/// A number or a boolean as JSON's own, and anything else as a string.
fn value(text: String) -> String {
    let is_native = matches!(text.as_str(), "true" | "false") || text.parse::<Number>().is_ok();
    if is_native { text } else { string(&text) }
}

/// The fields by name, or a string for a state that has none.
fn object(state: State<'_>) -> String {
    let member = |(name, text): (String, String)| format!("{}:{}", string(&name), value(text));
    let members: Vec<String> = fields(state).into_iter().map(member).collect();
    if members.is_empty() {
        return string(&debug_text(&state));
    }
    format!("{{{}}}", members.join(","))
}
