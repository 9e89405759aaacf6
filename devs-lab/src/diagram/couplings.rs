//! What a diagram says of each coupling.

use devs_runtime::reflect::{Coupling, Layout};

/// Which couplings close a loop, in a depth-first search from where messages start.
pub(super) fn feedback(layout: &Layout) -> Vec<bool> {
    let Layout { couplings, fields, .. } = layout;
    let entries = couplings.iter().filter(|c| c.source.field.is_none());
    let is_source = |&field: &usize| couplings.iter().all(|c| c.destination.field != Some(field));
    let starts = (entries.filter_map(|c| c.destination.field))
        .chain((0..fields.len()).filter(is_source))
        .chain(0..fields.len());
    let (mut seen, mut closes) = (vec![false; fields.len()], vec![false; couplings.len()]);
    for start in starts {
        search(couplings, start, &mut Vec::new(), &mut seen, &mut closes);
    }
    closes
}

fn search(
    couplings: &[Coupling],
    field: usize,
    way: &mut Vec<usize>,
    seen: &mut [bool],
    closes: &mut [bool],
) {
    if std::mem::replace(&mut seen[field], true) {
        return;
    }
    way.push(field);
    for (at, coupling) in couplings.iter().enumerate() {
        if let (true, Some(next)) =
            (coupling.source.field == Some(field), coupling.destination.field)
        {
            closes[at] = way.contains(&next);
            search(couplings, next, way, seen, closes);
        }
    }
    way.pop();
}

/// The indices, translation, `for` and `if`, as far as there are any.
pub(super) fn notes(coupling: &Coupling) -> Vec<String> {
    let Coupling { source, destination, .. } = coupling;
    let pair = |from: Option<&str>, to: Option<&str>, [open, close]: [char; 2]| {
        let [from, to] = [from, to].map(|part| part.map(|part| format!("{open}{part}{close}")));
        match (from, to) {
            (Some(from), Some(to)) => Some(format!("{from} → {to}")),
            (Some(from), None) => Some(format!("from {from}")),
            (None, to) => to.map(|to| format!("to {to}")),
        }
    };
    let notes = [
        pair(source.index, destination.index, ['[', ']']),
        pair(source.argument, destination.argument, ['(', ')']),
        coupling.repetition.map(|repetition| format!("for {repetition}")),
        coupling.condition.map(|condition| format!("if {condition}")),
    ];
    notes.iter().flatten().map(|note| tidied(note)).collect()
}

/// Takes out spaces that the compiler puts between tokens, up to the first string literal.
fn tidied(code: &str) -> String {
    let (code, rest) = code.split_at(code.find('"').unwrap_or(code.len()));
    let loose = [(" : ", ": "), (" :: ", "::"), (" .. ", ".."), ("(& ", "(&"), ("(* ", "(*")];
    loose.iter().fold(code.to_owned(), |code, (from, to)| code.replace(from, to)) + rest
}
