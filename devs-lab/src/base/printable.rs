//! Which characters of a user's text may be shown as they are.

/// Whether a terminal or a viewer would obey the character instead of showing it: by ending the
/// line, changing colours, or reversing the direction of the text. XML refuses the last two.
pub(crate) fn is_unprintable(c: char) -> bool {
    c.is_control()
        || matches!(c, '\u{2028}'..='\u{202E}' | '\u{2066}'..='\u{2069}' | '\u{FFFE}' | '\u{FFFF}')
}

/// The text with Rust's escapes, such as `\n` and `\u{1b}`, for the characters that need one.
pub(crate) fn escaped_where(text: String, needs_escape: impl Fn(char) -> bool) -> String {
    if !text.contains(&needs_escape) {
        return text;
    }
    let escape = |c: char| if needs_escape(c) { c.escape_debug().to_string() } else { c.into() };
    text.chars().map(escape).collect()
}
