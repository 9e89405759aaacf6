//! `source -> destination [for PATTERN in ITERATOR] [if CONDITION]`

use proc_macro2::TokenStream;
use syn::parse::ParseStream;
use syn::{Expr, Ident, Pat, Token, bracketed, parenthesized, token};

use crate::ast::{Coupling, End, Index, IndexKind};
use crate::tokens::plain;

pub fn coupling(input: ParseStream) -> syn::Result<Coupling> {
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
    let destination = end(input, |input| input.parse())?;
    let mut repetition = None;
    if input.parse::<Option<Token![for]>>()?.is_some() {
        let pattern = Pat::parse_multi_with_leading_vert(input)?;
        input.parse::<Token![in]>()?;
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
    Ok(Coupling { tokens, source, destination, repetition, condition })
}

fn end<A>(input: ParseStream, argument: fn(ParseStream) -> syn::Result<A>) -> syn::Result<End<A>> {
    if input.peek(Token![self]) {
        return Err(
            input.error("leave out `self.`: write `component.port`, or `port` for the model's own")
        );
    }
    let first: Ident = input.parse()?;
    let index = input.peek(token::Bracket).then(|| index(input)).transpose()?;
    let (component, port) = if input.parse::<Option<Token![.]>>()?.is_some() {
        (Some(first), input.parse()?)
    } else if let Some(index) = index {
        let message = format!(
            "expected a port after the index: `{first}[..].port`; a port itself takes no index"
        );
        return Err(syn::Error::new(index.brackets, message));
    } else {
        (None, first)
    };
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
    let kind = match content.parse()? {
        Expr::Range(range) if range.start.is_none() && range.end.is_none() => IndexKind::Every,
        Expr::Range(range) => {
            let message = "an index is `..` or one number; for a part of an array, \
                           use `if` on a source's index and `for` on a destination's";
            return Err(syn::Error::new_spanned(range, message));
        }
        Expr::Infer(_) => IndexKind::Every,
        expression => IndexKind::Expression(Box::new(expression)),
    };
    if !content.is_empty() {
        return Err(content.error("an array takes one index"));
    }
    Ok(Index { brackets, kind })
}

fn binding(index: &IndexKind) -> Option<Ident> {
    let IndexKind::Expression(expression) = index else { return None };
    let mut expression = &**expression;
    // `macro_rules!` wraps an `$index:expr` in an invisible group.
    while let Expr::Group(group) = expression {
        expression = &group.expr;
    }
    let Expr::Path(path) = expression else { return None };
    let name = path.path.get_ident()?;
    (!plain(name).trim_start_matches('_').starts_with(char::is_uppercase)).then(|| name.clone())
}
