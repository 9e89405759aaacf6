//! Paths of components, such as `stations[2].sender`.

use std::fmt::Write;

/// One step from a coupled model to a component.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Segment {
    /// The field.
    pub name: &'static str,
    /// The position, if the field is an array.
    pub index: Option<usize>,
}

/// Joins segments, outermost first. The root's path is empty.
pub fn path_text<'a>(segments: impl IntoIterator<Item = &'a Segment>) -> String {
    let mut text = String::new();
    for segment in segments {
        if !text.is_empty() {
            text.push('.');
        }
        text.push_str(segment.name);
        if let Some(index) = segment.index {
            let _ = write!(text, "[{index}]");
        }
    }
    text
}
