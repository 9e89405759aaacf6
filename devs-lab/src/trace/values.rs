//! Messages and states as text. A user's `Debug` or `describe` may print anything, or fail.

use std::fmt::{Debug, Write};

use devs_runtime::trace::State;

/// What `Debug` prints. If it fails, that is what it has printed so far.
pub(crate) fn debug_text(value: &dyn Debug) -> String {
    let mut text = String::new();
    let _ = write!(text, "{value:?}");
    text
}

/// The name and the text of each field. No two have the same name.
pub(crate) fn fields(state: State<'_>) -> Vec<(String, String)> {
    let mut fields: Vec<(String, String)> = Vec::new();
    state.for_each_field(|name, value| {
        let name = unused_name(name, |name| fields.iter().any(|(other, _)| other == name));
        fields.push((name, debug_text(value)));
    });
    fields
}

/// The name if it is free, or else the first free one of `name_`, `name_2`, `name_3` and so on.
pub(super) fn unused_name(name: &str, is_taken: impl Fn(&str) -> bool) -> String {
    let mut candidates = (0..).map(|number| match number {
        0 => name.to_owned(),
        1 => format!("{name}_"),
        _ => format!("{name}_{number}"),
    });
    candidates.find(|name| !is_taken(name)).expect("the numbers do not end")
}
