//! Finds what a user meant by a name.

use crate::base::wording::quoted;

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
