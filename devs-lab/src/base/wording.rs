//! Pieces of messages: a user's text, lists and counts.

/// A user's text in a message: in backticks, short, and with nothing that a terminal would obey.
pub(crate) fn quoted(text: &str) -> String {
    format!("`{}`", shortened(text, 60))
}

pub(crate) fn shortened(text: &str, letters: usize) -> String {
    let start: String = text.chars().take(letters).collect();
    one_line(&start) + if start.len() < text.len() { ".." } else { "" }
}

/// The first items of a list, and how many more it has.
pub(crate) fn some_of(mut items: impl Iterator<Item: ToString>) -> String {
    let first: Vec<String> = items.by_ref().take(20).map(|item| item.to_string()).collect();
    match items.count() {
        0 => first.join(", "),
        more => format!("{} and {more} more", first.join(", ")),
    }
}

/// The text with a space for each line break or other control character.
pub(crate) fn one_line(text: &str) -> String {
    text.replace(|c: char| c.is_control() || matches!(c, '\u{FFFE}' | '\u{FFFF}'), " ")
}

/// `1 point`, `2 points`.
pub(crate) fn counted(count: u64, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}
