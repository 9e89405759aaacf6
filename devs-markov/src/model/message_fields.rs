//! The numbers in a message, as its `Debug` prints them.

use std::collections::BTreeSet;
use std::ops::Range;

/// Where a number stands in the messages of one type.
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct MessageField {
    pub type_name: &'static str,
    /// The last name of a field before it. It is empty if there is none, as in a tuple.
    pub name: String,
    /// How many numbers stand between that name and this one.
    pub position: usize,
}

/// Each word of the text that has a digit and names no field, with its place.
pub(crate) fn numbers(type_name: &'static str, text: &str) -> Vec<(MessageField, Range<usize>)> {
    let is_separator = |c: char| !c.is_alphanumeric() && !".-_".contains(c);
    let (mut found, mut name, mut position, mut start) = (Vec::new(), "", 0, 0);
    for piece in text.split_inclusive(is_separator) {
        let word = piece.trim_end_matches(is_separator);
        if piece.ends_with(':') {
            (name, position) = (word, 0);
        } else if word.contains(|c: char| c.is_ascii_digit()) {
            let field = MessageField { type_name, name: name.to_owned(), position };
            found.push((field, start..start + word.len()));
            position += 1;
        }
        start += piece.len();
    }
    found
}

/// The text with `_` in place of these fields' values.
pub(crate) fn without(
    fields: &BTreeSet<MessageField>,
    type_name: &'static str,
    mut text: String,
) -> String {
    for (field, place) in numbers(type_name, &text).into_iter().rev() {
        if fields.contains(&field) {
            text.replace_range(place, "_");
        }
    }
    text
}
