//! The declarations of a dump: nested scopes with their variables, under names that cannot collide.

use std::collections::{HashMap, HashSet};
use std::io::{self, Write};

use super::scope::Scope;
use crate::trace::values::unused_name;

/// A scope whose `$upscope` is not yet written.
#[derive(Default)]
struct OpenScope {
    /// The last part of its path, such as `stations[2]`.
    segment: String,
    /// The names of the variables and scopes in it.
    taken: HashSet<String>,
}

impl OpenScope {
    fn claim(&mut self, name: &str) -> String {
        let name = unused_name(&identifier(name), |name| self.taken.contains(name));
        self.taken.insert(name.clone());
        name
    }
}

/// Declares the scopes, each inside the one that holds it, and else in their order.
pub(super) fn declare(scopes: &mut [Scope], out: &mut dyn Write) -> io::Result<()> {
    writeln!(out, "$scope module top $end")?;
    let mut open = vec![OpenScope::default()];
    for position in depth_first(scopes) {
        let scope = &mut scopes[position];
        let segments: Vec<&str> = scope.path.split_terminator('.').collect();
        let pairs = open[1..].iter().zip(&segments);
        let shared = pairs.take_while(|(open, segment)| open.segment == **segment).count();
        write!(out, "{}", "$upscope $end\n".repeat(open.len() - 1 - shared))?;
        open.truncate(shared + 1);
        for (depth, &segment) in segments.iter().enumerate().skip(shared) {
            writeln!(out, "$scope module {} $end", open[depth].claim(segment))?;
            open.push(OpenScope { segment: segment.to_owned(), taken: HashSet::new() });
        }
        let depth = segments.len();
        for variable in scope.variables() {
            variable.declare(&open[depth].claim(&variable.name), out)?;
        }
    }
    write!(out, "{}", "$upscope $end\n".repeat(open.len()))?;
    writeln!(out, "$enddefinitions $end")
}

/// The positions of the scopes, with members that joined later moved into the scopes around them.
fn depth_first(scopes: &[Scope]) -> Vec<usize> {
    let mut first_met = HashMap::new();
    let mut keys: Vec<(Vec<usize>, usize)> = Vec::new();
    for (position, Scope { path, .. }) in scopes.iter().enumerate() {
        let ends = path.match_indices('.').map(|(end, _)| end).chain([path.len()]);
        let key = ends.map(|end| *first_met.entry(&path[..end]).or_insert(position));
        keys.push((key.collect(), position));
    }
    keys.sort_unstable();
    keys.into_iter().map(|(_, position)| position).collect()
}

/// A name that every reader takes: `stations_2` for `stations[2]`.
fn identifier(name: &str) -> String {
    let plain = |c: char| match c {
        ']' => String::new(),
        'a'..='z' | 'A'..='Z' | '0'..='9' => c.into(),
        _ if c.is_ascii() => "_".to_owned(),
        _ => format!("u{:04x}", u32::from(c)),
    };
    let name: String = name.chars().map(plain).collect();
    if name.starts_with(|c: char| !c.is_ascii_digit()) { name } else { format!("_{name}") }
}
