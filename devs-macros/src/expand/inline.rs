//! `#[atomic]` on an `impl`: lets the model's functions be inlined into the composed model.

use proc_macro2::TokenStream;
use quote::ToTokens;
use syn::{Attribute, ImplItem, ItemImpl, parse_quote};

use crate::syntax::errors::Errors;
use crate::syntax::tokens::{mentions, size};

/// A function with more tokens than this is not forced inline, as a call adds little to its work.
const LARGEST_FORCED: usize = 1_000;

/// The functions that run in every step.
const IN_EVERY_STEP: [&str; 5] = ["time_advance", "output", "internal", "external", "confluent"];

pub fn mark_functions(
    arguments: &TokenStream,
    mut item: ItemImpl,
    errors: &mut Errors,
) -> ItemImpl {
    if !arguments.is_empty() {
        errors.at(
            arguments,
            "on an `impl`, `#[atomic]` takes no arguments; ports are declared on the struct",
        );
    }
    let inherent = item.trait_.is_none();
    for member in &mut item.items {
        let ImplItem::Fn(function) = member else { continue };
        let sets_inlining = |mark: &Attribute| {
            let mark = mark.meta.to_token_stream();
            mentions(&mark, "inline") || mentions(&mark, "cold")
        };
        if function.attrs.iter().any(sets_inlining) {
            continue;
        }
        let hot = inherent || IN_EVERY_STEP.iter().any(|name| function.sig.ident == name);
        if hot && size(function.block.to_token_stream()) <= LARGEST_FORCED {
            function.attrs.push(parse_quote!(#[cfg_attr(not(debug_assertions), inline(always))]));
            function.attrs.push(parse_quote!(#[allow(clippy::inline_always)]));
        } else {
            function.attrs.push(parse_quote!(#[inline]));
        }
    }
    item
}
