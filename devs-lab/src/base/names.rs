//! Finds what a user meant by a name.

/// Whether two names differ only in letter case, outer spaces and how words are joined.
pub(crate) fn same(a: &str, b: &str) -> bool {
    folded(a) == folded(b)
}

fn folded(name: &str) -> String {
    let words = name.split(|c: char| c.is_whitespace() || c == '-' || c == '_');
    words.filter(|word| !word.is_empty()).collect::<Vec<_>>().join("_").to_lowercase()
}

/// The position of `given` among the `known` names of a `noun`, or a message with the nearest.
pub(crate) fn find<'a>(
    noun: &str,
    given: &str,
    known: impl IntoIterator<Item = &'a str>,
) -> Result<usize, String> {
    let known: Vec<&str> = known.into_iter().collect();
    let exact = known.iter().position(|&name| name == given);
    if let Some(position) = exact.or_else(|| known.iter().position(|name| same(name, given))) {
        return Ok(position);
    }
    let unknown = format!("unknown {noun} {}", quoted(given));
    if known.is_empty() {
        return Err(format!("{unknown}: there are none"));
    }
    let hint = nearest(given, &known).map(|name| format!("; did you mean `{name}`?"));
    Err(format!("{unknown}{} The {noun}s are: {}", hint.unwrap_or(".".into()), known.join(", ")))
}

fn nearest<'a>(given: &str, known: &[&'a str]) -> Option<&'a str> {
    let given: String = folded(given).chars().take(100).collect();
    let likeness = |name: &str| {
        let name = folded(name);
        let part = given.len() > 2 && (name.contains(&given) || given.contains(&name));
        let likeness = strsim::normalized_damerau_levenshtein(&given, &name);
        if part { likeness.max(0.5 + likeness / 4.0) } else { likeness }
    };
    let scored = known.iter().rev().map(|&name| (likeness(name), name));
    scored.filter(|&(score, _)| score >= 0.45).max_by(|a, b| a.0.total_cmp(&b.0)).map(|(_, n)| n)
}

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
