//! What a diagram says of each coupling.

use devs_runtime::reflect::{Coupling, Layout};

/// Which couplings close a loop, in a depth-first search from where messages start.
pub(super) fn which_close_loops(layout: &Layout) -> Vec<bool> {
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

/// Marks the couplings that lead from `field`, or from what it reaches, back to one of `ancestors`.
fn search(
    couplings: &[Coupling],
    field: usize,
    ancestors: &mut Vec<usize>,
    seen: &mut [bool],
    closes: &mut [bool],
) {
    if std::mem::replace(&mut seen[field], true) {
        return;
    }
    ancestors.push(field);
    for (at, coupling) in couplings.iter().enumerate() {
        if let (true, Some(next)) =
            (coupling.source.field == Some(field), coupling.destination.field)
        {
            closes[at] = ancestors.contains(&next);
            search(couplings, next, ancestors, seen, closes);
        }
    }
    ancestors.pop();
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
    notes.iter().flatten().map(|note| without_token_spaces(note)).collect()
}

/// Takes out spaces that the compiler puts between tokens, up to the first string literal.
pub(super) fn without_token_spaces(code: &str) -> String {
    let (code, rest) = code.split_at(code.find('"').unwrap_or(code.len()));
    let loose = [(" : ", ": "), (" :: ", "::"), (" .. ", ".."), ("(& ", "(&"), ("(* ", "(*")];
    loose.iter().fold(code.to_owned(), |code, (from, to)| code.replace(from, to)) + rest
}

/// Whether the coupling may pass over a message that its source sends.
pub(super) fn is_conditional(coupling: &Coupling) -> bool {
    let takes_any_sender = |index: &str| index == ".." || index.chars().all(char::is_lowercase);
    coupling.condition.is_some()
        || coupling.repetition.is_some()
        || coupling.source.argument.is_some()
        || !coupling.source.index.is_none_or(takes_any_sender)
}
