//! A coupling may not read a component's state: the result would depend on the order of transitions.

use proc_macro2::{TokenStream, TokenTree};
use quote::ToTokens;
use syn::Ident;

use crate::syntax::ast::{Component, Coupling, Fields};
use crate::syntax::errors::Errors;
use crate::syntax::tokens::plain;

/// Reports expressions that read a component's state. A field that is read and never wired is
/// most likely data without its `#[param]`, which is one mistake however often it is read.
pub fn refuse(couplings: &[Coupling], fields: &mut Fields, errors: &mut Errors) {
    for read in couplings.iter().flat_map(of) {
        let name = plain(&read);
        let is_named = |component: &Component| plain(&component.name) == name;
        let Some(position) = fields.components.iter().position(is_named) else { continue };
        let mut ends = couplings
            .iter()
            .flat_map(|coupling| [&coupling.source.component, &coupling.destination.component]);
        let fix = if ends.any(|end| end.as_ref().is_some_and(|end| plain(end) == name)) {
            "send the value in the message, or keep it in a `#[param]` field"
        } else {
            fields.components.remove(position);
            fields.refused.push(name.clone());
            "if the field holds plain data, mark it `#[param]`"
        };
        let message = format!(
            "a coupling cannot read the state of the component `{name}`, only its `len()`, \
             `is_empty()`, `is_some()` or `is_none()`; {fix}"
        );
        errors.at(read, message);
    }
}

/// The fields that a coupling reads, parameters included.
pub fn of(coupling: &Coupling) -> Vec<Ident> {
    let mut reads = Vec::new();
    coupling
        .expressions()
        .for_each(|expression| fields_read(expression.to_token_stream(), &mut reads));
    reads
}

/// Finds each `self.field` that asks for more than a shape. It looks at tokens rather than syntax,
/// so that it also sees into macro calls.
fn fields_read(tokens: TokenStream, reads: &mut Vec<Ident>) {
    const SHAPE: [&str; 4] = ["len", "is_empty", "is_some", "is_none"];
    let tokens: Vec<TokenTree> = tokens.into_iter().collect();
    let word = |at: usize| tokens.get(at).map(ToString::to_string).unwrap_or_default();
    for (at, token) in tokens.iter().enumerate() {
        match token {
            TokenTree::Group(group) => fields_read(group.stream(), reads),
            TokenTree::Ident(field) if at >= 2 && word(at - 1) == "." && word(at - 2) == "self" => {
                // A method may have a component's name.
                let is_method = word(at + 1).starts_with(['(', ':']);
                let is_shape = word(at + 1) == "."
                    && SHAPE.contains(&word(at + 2).as_str())
                    && word(at + 3) == "()";
                if !is_method && !is_shape {
                    reads.push(field.clone());
                }
            }
            _ => {}
        }
    }
}
