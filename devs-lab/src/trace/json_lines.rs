//! A trace as JSON Lines, with an object for each event.

use std::fmt::Debug;
use std::io::{self, Write};

use devs_runtime::NEVER;
use devs_runtime::trace::{Event, State};
use serde_json::{Number, Value};

use super::Encoding;
use crate::base::numbers::Full;

pub(super) struct JsonLines;

impl Encoding for JsonLines {
    fn event(&mut self, event: &Event, out: &mut dyn Write) -> io::Result<()> {
        let (time, path, kind) = (Full(event.time()), string(event.path()), event.kind());
        write!(out, r#"{{"time":{time},"path":{path},"kind":"{kind}""#)?;
        if let (Some(port), Some(message)) = (event.port(), event.value()) {
            write!(out, r#","port":{},"value":{}"#, string(port), value(&message))?;
        }
        if let (Some(state), Some(next)) = (event.state(), event.next_event()) {
            let next = if next == NEVER { "null".to_owned() } else { Full(next).to_string() };
            write!(out, r#","state":{},"next":{next}"#, object(state))?;
        }
        writeln!(out, "}}")
    }
}

fn string(text: &str) -> String {
    Value::from(text).to_string()
}

/// A number or a boolean as JSON's own, and anything else as its `Debug` text.
fn value(value: &dyn Debug) -> String {
    let text = format!("{value:?}");
    let is_native = matches!(text.as_str(), "true" | "false") || text.parse::<Number>().is_ok();
    if is_native { text } else { string(&text) }
}

/// The fields by name, or a text for a state that has none.
fn object(state: State<'_>) -> String {
    let mut fields = Vec::new();
    state.for_each_field(|name, field| fields.push(format!("{}:{}", string(name), value(field))));
    if fields.is_empty() { string(&state.to_string()) } else { format!("{{{}}}", fields.join(",")) }
}
