//! Small operations on token streams.

use proc_macro2::{Group, Ident, Span, TokenStream, TokenTree};
use quote::ToTokens;
use syn::ext::IdentExt;

/// A span at the user's token that resolves names as the rest of the generated code does, even
/// if that token came through a `macro_rules!`.
pub fn at(span: Span) -> Span {
    Span::call_site().located_at(span)
}

/// A name without `r#`.
pub fn plain(name: &Ident) -> String {
    name.unraw().to_string()
}

/// Source text on one line.
pub fn text(tokens: impl ToTokens) -> String {
    let printed = tokens.to_token_stream().to_string();
    let (mut line, mut last) = (String::new(), "");
    for word in printed.split_whitespace() {
        // The compiler prints `nodes[i]` as `nodes [i]`.
        let indexes = word.starts_with('[')
            && last.ends_with(|end: char| end.is_alphanumeric() || matches!(end, '_' | ']' | ')'))
            && !matches!(last, "in" | "if" | "for" | "&mut" | "mut" | "&'static");
        if !line.is_empty() && !indexes {
            line.push(' ');
        }
        line.push_str(word);
        last = word;
    }
    line
}

/// Puts `replacement`'s tokens for each `name`.
pub fn replace(
    tokens: TokenStream,
    name: &str,
    replacement: &impl Fn(Span) -> TokenStream,
) -> TokenStream {
    let replaced = |token| match token {
        TokenTree::Ident(ident) if ident == name => replacement(ident.span()),
        TokenTree::Group(group) if mentions(&group.stream(), name) => {
            let mut inner =
                Group::new(group.delimiter(), replace(group.stream(), name, replacement));
            inner.set_span(group.span());
            inner.into_token_stream()
        }
        other => other.into_token_stream(),
    };
    tokens.into_iter().map(replaced).collect()
}

pub fn mentions(tokens: &TokenStream, name: &str) -> bool {
    tokens.clone().into_iter().any(|token| match token {
        TokenTree::Ident(ident) => ident == name,
        TokenTree::Group(group) => mentions(&group.stream(), name),
        TokenTree::Punct(_) | TokenTree::Literal(_) => false,
    })
}

/// The number of tokens at all depths.
pub fn size(tokens: TokenStream) -> usize {
    let size_of = |token| match token {
        TokenTree::Group(group) => 1 + size(group.stream()),
        _ => 1,
    };
    tokens.into_iter().map(size_of).sum()
}
