//! A coupling may not read a component's state: the result would depend on the order of transitions.

use proc_macro2::{Delimiter, TokenStream, TokenTree};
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
        let message = format!("a coupling cannot read the state of the component `{name}`; {fix}");
        errors.at(read, message);
    }
}

/// One `self.field` in an expression.
pub struct Read {
    pub field: Ident,
    /// If only the field's shape is asked for, the rule by which the compiler checks that it has one.
    pub shape_rule: Option<&'static str>,
}

/// The fields of which a coupling reads more than the shape, parameters included.
pub fn of(coupling: &Coupling) -> impl Iterator<Item = Ident> + use<> {
    all(coupling).into_iter().filter(|read| read.shape_rule.is_none()).map(|read| read.field)
}

/// Every read of a field in a coupling.
pub fn all(coupling: &Coupling) -> Vec<Read> {
    let mut reads = Vec::new();
    coupling.expressions().for_each(|expression| find(expression.to_token_stream(), &mut reads));
    reads
}

/// This looks at tokens rather than syntax, so that it also sees into macro calls.
fn find(tokens: TokenStream, reads: &mut Vec<Read>) {
    let tokens: Vec<TokenTree> = tokens.into_iter().collect();
    for (at, token) in tokens.iter().enumerate() {
        if let TokenTree::Group(group) = token {
            find(group.stream(), reads);
        }
        // In `f(self).x`, `f::<T>(self).x` and `m!(self).x` the field is not that of `self`.
        let is_argument = is_parenthesised(token)
            && match tokens[..at].last() {
                Some(TokenTree::Ident(name)) => {
                    !["if", "in", "match"].iter().any(|word| name == word)
                }
                Some(before) => {
                    is_parenthesised(before) || is_symbol(before, '>') || is_symbol(before, '!')
                }
                None => false,
            };
        let [dot, TokenTree::Ident(field), rest @ ..] = &tokens[at + 1..] else { continue };
        if is_argument || !is_self(token) || !is_symbol(dot, '.') {
            continue;
        }
        let shape_rule = match rest {
            // A method may have a component's name.
            [next, ..] if is_parenthesised(next) || is_symbol(next, ':') => continue,
            [dot, TokenTree::Ident(method), call, ..]
                if is_symbol(dot, '.') && is_parenthesised(call) && rule_for(method).is_some() =>
            {
                rule_for(method)
            }
            _ => None,
        };
        reads.push(Read { field: field.clone(), shape_rule });
    }
}

/// The runtime's rule for the fields that have this method as a question about their shape.
fn rule_for(method: &Ident) -> Option<&'static str> {
    match method.to_string().as_str() {
        "len" | "is_empty" => Some("HasLength"),
        "is_some" | "is_none" => Some("MayBeAbsent"),
        "contains" => Some("HasMembers"),
        _ => None,
    }
}

/// Whether the token is `self`, perhaps in parentheses and behind `*` or `&`.
fn is_self(token: &TokenTree) -> bool {
    match token {
        TokenTree::Ident(name) => name == "self",
        TokenTree::Group(group) if group.delimiter() != Delimiter::Bracket => {
            let inner = group.stream().into_iter();
            let inner = inner.filter(|token| !is_symbol(token, '*') && !is_symbol(token, '&'));
            matches!(&Vec::from_iter(inner)[..], [only] if is_self(only))
        }
        _ => false,
    }
}

fn is_symbol(token: &TokenTree, symbol: char) -> bool {
    matches!(token, TokenTree::Punct(punct) if punct.as_char() == symbol)
}

fn is_parenthesised(token: &TokenTree) -> bool {
    matches!(token, TokenTree::Group(group) if group.delimiter() == Delimiter::Parenthesis)
}
