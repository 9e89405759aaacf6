//! Small operations on token streams.

use proc_macro2::{Delimiter, Group, Ident, Span, TokenStream, TokenTree};
use quote::ToTokens;
use syn::Expr;
use syn::ext::IdentExt;

/// A span at the user's token that resolves names as the rest of the generated code does, even
/// if that token came through a `macro_rules!`.
pub fn shown_at(span: Span) -> Span {
    Span::call_site().located_at(span)
}

/// A name without `r#`.
pub fn plain(name: &Ident) -> String {
    name.unraw().to_string()
}

/// The number by which the runtime's `HasPort` knows a port: the FNV-1a hash of its name.
pub fn port_id(name: &Ident) -> u64 {
    let mix = |hash: u64, byte| (hash ^ u64::from(byte)).wrapping_mul(0x100_0000_01b3);
    plain(name).bytes().fold(0xcbf2_9ce4_8422_2325, mix)
}

/// Whether the name is that of a variable or function, rather than of a constant or type.
pub fn is_lower_case(name: &Ident) -> bool {
    !plain(name).trim_start_matches('_').starts_with(char::is_uppercase)
}

/// Whether an expression may call a function or a macro, other than `len()` and `iter()`.
pub fn may_call(expression: &Expr) -> bool {
    let any = |parts: &[&Expr]| parts.iter().any(|part| may_call(part));
    match expression {
        Expr::Lit(_) | Expr::Path(_) => false,
        Expr::Array(array) => array.elems.iter().any(may_call),
        Expr::Binary(binary) => any(&[&binary.left, &binary.right]),
        Expr::Cast(cast) => may_call(&cast.expr),
        Expr::Field(field) => may_call(&field.base),
        Expr::Group(group) => may_call(&group.expr),
        Expr::Index(index) => any(&[&index.expr, &index.index]),
        Expr::MethodCall(call) if call.method == "len" || call.method == "iter" => {
            !call.args.is_empty() || may_call(&call.receiver)
        }
        Expr::Paren(inner) => may_call(&inner.expr),
        Expr::Range(range) => range.start.iter().chain(&range.end).any(|end| may_call(end)),
        Expr::Reference(reference) => may_call(&reference.expr),
        Expr::Unary(unary) => may_call(&unary.expr),
        _ => true,
    }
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

/// The tokens as words, equal for two streams that are written alike.
pub fn spelling(tokens: &TokenStream) -> Vec<String> {
    let words = |token| match token {
        TokenTree::Group(group) => {
            let inner = spelling(&group.stream());
            if group.delimiter() == Delimiter::None && inner.len() == 1 {
                return inner;
            }
            [vec![format!("{:?}(", group.delimiter())], inner, vec![")".to_owned()]].concat()
        }
        TokenTree::Ident(name) => vec![plain(&name)],
        other => vec![other.to_string()],
    };
    tokens.clone().into_iter().flat_map(words).collect()
}

/// An expression without the invisible groups that `macro_rules!` puts around an `$x:expr`.
pub fn ungrouped(expression: &Expr) -> &Expr {
    match expression {
        Expr::Group(group) => ungrouped(&group.expr),
        other => other,
    }
}

/// Turns the invisible groups around operators into parentheses. The compiler ignores such a
/// group once it has been through a macro like this one, and would read `m * $e` as `m * 1 + 1`.
pub fn with_precedence(tokens: TokenStream) -> TokenStream {
    fn rewritten(tokens: &TokenStream) -> Option<TokenStream> {
        let mut tokens: Vec<TokenTree> = tokens.clone().into_iter().collect();
        let mut changed = false;
        for token in &mut tokens {
            let TokenTree::Group(group) = token else { continue };
            let inner = rewritten(&group.stream());
            let loose = group.delimiter() == Delimiter::None
                && syn::parse2(group.stream()).is_ok_and(|expression| is_operation(&expression));
            if loose || inner.is_some() {
                let (delimiter, span) = if loose {
                    (Delimiter::Parenthesis, shown_at(group.span()))
                } else {
                    (group.delimiter(), group.span())
                };
                *group = Group::new(delimiter, inner.unwrap_or_else(|| group.stream()));
                group.set_span(span);
                changed = true;
            }
        }
        changed.then(|| tokens.into_iter().collect())
    }
    rewritten(&tokens).unwrap_or(tokens)
}

fn is_operation(expression: &Expr) -> bool {
    match expression {
        Expr::Binary(_) | Expr::Cast(_) | Expr::Closure(_) | Expr::Reference(_) => true,
        Expr::Range(range) => range.start.is_some() || range.end.is_some(),
        // A negative literal may be the end of a range pattern, which takes no parentheses.
        Expr::Unary(unary) => !matches!(ungrouped(&unary.expr), Expr::Lit(_)),
        _ => false,
    }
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

/// Whether the name occurs at any depth, with or without `r#`.
pub fn mentions(tokens: &TokenStream, name: &str) -> bool {
    tokens.clone().into_iter().any(|token| match token {
        TokenTree::Ident(ident) => ident.unraw() == name.trim_start_matches("r#"),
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

/// The same tokens, with errors in them shown at `span`.
pub fn moved_to(tokens: TokenStream, span: Span) -> TokenStream {
    let moved = |mut token: TokenTree| {
        token.set_span(token.span().located_at(span));
        token
    };
    tokens.into_iter().map(moved).collect()
}
