//! `#[atomic]` on an `impl`: lets the model's functions be inlined into the composed model.

use proc_macro2::TokenStream;
use quote::ToTokens;
use syn::{Attribute, ImplItem, ItemImpl, parse_quote};

use crate::syntax::errors::Errors;
use crate::syntax::tokens::{mentions, size};

/// Beside the work of a function of more tokens, a call costs nothing.
const LARGEST_FORCED: usize = 1_000;

const SIMULATED: [&str; 5] = ["time_advance", "output", "internal", "external", "confluent"];

pub fn behaviour(arguments: &TokenStream, mut item: ItemImpl, errors: &mut Errors) -> ItemImpl {
    if !arguments.is_empty() {
        errors.at(
            arguments,
            "on an `impl`, `#[atomic]` takes no arguments; ports are declared on the struct",
        );
    }
    let inherent = item.trait_.is_none();
    for member in &mut item.items {
        let ImplItem::Fn(function) = member else { continue };
        let decides = |mark: &Attribute| {
            let mark = mark.meta.to_token_stream();
            mentions(&mark, "inline") || mentions(&mark, "cold")
        };
        if function.attrs.iter().any(decides) {
            continue;
        }
        let hot = inherent || SIMULATED.iter().any(|name| function.sig.ident == name);
        if hot && size(function.block.to_token_stream()) <= LARGEST_FORCED {
            function.attrs.push(parse_quote!(#[cfg_attr(not(debug_assertions), inline(always))]));
            function.attrs.push(parse_quote!(#[allow(clippy::inline_always)]));
        } else {
            function.attrs.push(parse_quote!(#[inline]));
        }
    }
    item
}
