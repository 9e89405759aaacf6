//! Takes apart what `#[derive(Debug)]` prints, so that a model gets named fields for free.

/// The names and values in `Name { a: 1, b: [2, 3] }`, or `None` for text of any other form.
pub(super) fn fields<'a>(text: &'a str, name: &str) -> Option<Vec<(&'a str, &'a str)>> {
    let mut rest = text.strip_prefix(name)?.strip_prefix(" { ")?.strip_suffix(" }")?;
    let mut fields = Vec::new();
    loop {
        let (name, after) = split_name(rest)?;
        let (value, after) = after.split_at(value_length(after)?);
        fields.push((name, value));
        match after {
            "" | ", .." => return Some(fields),
            _ => rest = &after[", ".len()..],
        }
    }
}

fn split_name(text: &str) -> Option<(&str, &str)> {
    let end = text.find(|c: char| !c.is_alphanumeric() && c != '_').filter(|&end| end > 0)?;
    Some((&text[..end], text[end..].strip_prefix(": ")?))
}

/// How far it is to the next field, outside brackets and quotes.
fn value_length(text: &str) -> Option<usize> {
    let bytes = text.as_bytes();
    let (mut at, mut depth, mut quoted) = (0, 0_usize, false);
    while at < bytes.len() {
        match (bytes[at], quoted) {
            (b'\\', _) => at += 1,
            (b'"', _) => quoted = !quoted,
            (_, true) => {}
            // A character in quotes, which may itself be a bracket or a quote.
            (b'\'', _) if bytes.get(at + 2) == Some(&b'\'') && bytes[at + 1] != b'\\' => at += 2,
            (b'(' | b'[' | b'{', _) => depth += 1,
            (b')' | b']' | b'}', _) => depth = depth.checked_sub(1)?,
            (b',', _) if depth == 0 && starts_field(&text[at..]) => return Some(at),
            _ => {}
        }
        at += 1;
    }
    (depth == 0 && !quoted).then_some(bytes.len())
}

fn starts_field(text: &str) -> bool {
    text.strip_prefix(", ").is_some_and(|rest| rest == ".." || split_name(rest).is_some())
}
