//! `source -> destination [for PATTERN in ITERATOR] [if CONDITION]`

use proc_macro2::TokenStream;
use syn::parse::ParseStream;
use syn::{Attribute, Expr, Ident, Pat, Token, bracketed, parenthesized, token};

use super::name;
use crate::syntax::ast::{Coupling, End, Index, IndexKind};
use crate::syntax::tokens::{is_lower_case, ungrouped};

pub fn coupling(input: ParseStream, mut attributes: Vec<Attribute>) -> syn::Result<Coupling> {
    attributes.retain(|attribute| !attribute.path().is_ident("doc"));
    let mut cursor = input.cursor();
    let mut source = end(input, Pat::parse_multi_with_leading_vert)?;
    if let Some(index) = &mut source.index
        && let Some(name) = binding(&index.kind)
    {
        index.kind = IndexKind::Binding(name);
    }
    if input.parse::<Token![->]>().is_err() {
        return Err(input.error("expected `->`; a coupling reads `source -> destination`"));
    }
    let one_destination = "a coupling has one destination; write a coupling for each";
    if input.peek(token::Paren) || input.peek(token::Bracket) {
        return Err(input.error(one_destination));
    }
    let destination = end(input, |input| input.parse())?;
    if input.peek(Token![->]) {
        return Err(input.error(one_destination));
    }
    let mut repetition = None;
    if input.parse::<Option<Token![for]>>()?.is_some() {
        let pattern = Pat::parse_multi_with_leading_vert(input)?;
        if input.parse::<Token![in]>().is_err() {
            return Err(input.error("expected `in`; a repetition reads `for PATTERN in ITERATOR`"));
        }
        repetition = Some((pattern, Expr::parse_without_eager_brace(input)?));
    }
    let mut condition = None;
    if input.parse::<Option<Token![if]>>()?.is_some() {
        condition = Some(Expr::parse_without_eager_brace(input)?);
    }
    if input.peek(Token![for]) {
        return Err(input.error("a coupling takes one `for`, before any `if`"));
    }

    let mut tokens = TokenStream::new();
    while cursor < input.cursor()
        && let Some((token, rest)) = cursor.token_tree()
    {
        tokens.extend([token]);
        cursor = rest;
    }
    Ok(Coupling { attributes, tokens, source, destination, repetition, condition })
}

fn end<A>(input: ParseStream, argument: fn(ParseStream) -> syn::Result<A>) -> syn::Result<End<A>> {
    if input.peek(Token![self]) {
        return Err(
            input.error("leave out `self.`: write `component.port`, or `port` for the model's own")
        );
    }
    let first = name(input, "a coupling's end: `component.port`, or `port` for the model's own")?;
    let index = input.peek(token::Bracket).then(|| index(input)).transpose()?;
    let (component, port) = if input.parse::<Option<Token![.]>>()?.is_some() {
        (Some(first), name(input, "the name of a port")?)
    } else if let Some(index) = index {
        let message = format!(
            "expected a port after the index: `{first}[..].port`; a port itself takes no index"
        );
        return Err(syn::Error::new(index.brackets, message));
    } else {
        (None, first)
    };
    if input.peek(token::Bracket) {
        let message = "a port takes no index; an index follows an array: `array[..].port`";
        return Err(input.error(message));
    }
    if input.peek(Token![.]) {
        let message = "a coupling joins the ports of direct components; \
                       give the component a port of its own, and couple that inside it";
        return Err(input.error(message));
    }
    let mut end = End { component, index, port, argument: None };
    if input.peek(token::Paren) {
        let content;
        let parentheses = parenthesized!(content in input);
        if content.is_empty() {
            let message = "empty parentheses; write `(_)` to ignore a message, or `(())` to send a bare signal";
            return Err(syn::Error::new(parentheses.span.join(), message));
        }
        end.argument = Some(argument(&content)?);
        content.parse::<Option<Token![,]>>()?;
        if !content.is_empty() {
            return Err(
                content.error("a port carries one value; put several in a tuple: `((a, b))`")
            );
        }
    }
    Ok(end)
}

fn index(input: ParseStream) -> syn::Result<Index> {
    let content;
    let brackets = bracketed!(content in input).span.join();
    if content.is_empty() {
        let message = "expected an index: `[..]` for every element, or `[0]` for one";
        return Err(syn::Error::new(brackets, message));
    }
    let expression: Expr = content.parse()?;
    let kind = match ungrouped(&expression) {
        Expr::Range(range) if range.start.is_none() && range.end.is_none() => IndexKind::Every,
        Expr::Range(range) => {
            let message = "an index is `..` or one number; for a part of an array, \
                           use `if` on a source's index and `for` on a destination's";
            return Err(syn::Error::new_spanned(range, message));
        }
        Expr::Infer(_) => IndexKind::Every,
        _ => IndexKind::Expression(Box::new(expression)),
    };
    if !content.is_empty() || input.peek(token::Bracket) {
        let message = "an array takes one index; for a grid, write `row * width + column`";
        return Err(if content.is_empty() { input.error(message) } else { content.error(message) });
    }
    Ok(Index { brackets, kind })
}

fn binding(index: &IndexKind) -> Option<Ident> {
    let IndexKind::Expression(expression) = index else { return None };
    let Expr::Path(path) = ungrouped(expression) else { return None };
    let name = path.path.get_ident()?;
    is_lower_case(name).then(|| name.clone())
}
