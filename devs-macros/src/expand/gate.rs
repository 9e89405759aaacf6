//! One error for a type that lacks a trait, however often generated code and its users need it.
//!
//! The check stands in a constant, and the type is then named through that constant. If the check
//! fails the name has no meaning, and the compiler keeps quiet about everything that uses it.

use proc_macro2::{Ident, TokenStream};
use quote::{ToTokens, format_ident, quote, quote_spanned};
use syn::spanned::Spanned;
use syn::{GenericParam, Generics, TypeParamBound, WherePredicate};

use crate::tokens::{at, mentions, spelling};
use crate::types::bare_name;

/// The traits that the runtime's `AnyType` has.
const COMMON_TRAITS: [&str; 13] = [
    "Clone",
    "Copy",
    "Debug",
    "Default",
    "Eq",
    "Hash",
    "Ord",
    "PartialEq",
    "PartialOrd",
    "Send",
    "Sized",
    "Sync",
    "Unpin",
];

/// The gates of one model.
#[derive(Default)]
pub struct Gates {
    checked: Vec<Vec<String>>,
    items: TokenStream,
}

impl Gates {
    /// Names `passed` through a gate that checks `ty: bound`. A constant cannot use generic
    /// parameters, so where no stand-ins can be found for them there is no gate.
    pub fn pass(
        &mut self,
        passed: &TokenStream,
        ty: &TokenStream,
        bound: &str,
        generics: &Generics,
    ) -> Option<TokenStream> {
        let stand_ins = stand_ins(ty, generics)?;
        let spelt = spelling(ty);
        let number = self.checked.iter().position(|checked| *checked == spelt);
        let gate = format_ident!("__DevsGate{}", number.unwrap_or(self.checked.len()));
        if number.is_none() {
            let bound = format_ident!("{bound}");
            let check = quote_spanned!(at(ty.span())=> <#ty as __devs::#bound>::check);
            self.items
                .extend(quote!(type #gate = __devs::Gate<{ #stand_ins let _ = #check; true }>;));
            self.checked.push(spelt);
        }
        Some(quote!(<#gate as __devs::Passes<#passed>>::Type))
    }
}

impl ToTokens for Gates {
    fn to_tokens(&self, tokens: &mut TokenStream) {
        self.items.to_tokens(tokens);
    }
}

/// Items with the names of the parameters that `ty` uses. They meet the parameters' bounds, so
/// what fails for them fails in general.
fn stand_ins(ty: &TokenStream, generics: &Generics) -> Option<TokenStream> {
    // A macro call may expand to any parameter.
    if !generics.params.is_empty() && spelling(ty).iter().any(|token| token == "!") {
        return None;
    }
    let mut items = TokenStream::new();
    for parameter in &generics.params {
        match parameter {
            GenericParam::Type(parameter) if mentions(ty, &parameter.ident.to_string()) => {
                let name = &parameter.ident;
                (parameter.bounds.iter().all(is_common) && is_otherwise_free(name, generics))
                    .then(|| items.extend(quote!(type #name = __devs::AnyType;)))?;
            }
            GenericParam::Const(parameter) if mentions(ty, &parameter.ident.to_string()) => {
                let name = &parameter.ident;
                (bare_name(&parameter.ty)? == "usize" && is_otherwise_free(name, generics))
                    .then(|| items.extend(quote!(const #name: ::core::primitive::usize = 1;)))?;
            }
            GenericParam::Lifetime(parameter)
                if mentions(ty, &parameter.lifetime.ident.to_string()) =>
            {
                return None;
            }
            _ => {}
        }
    }
    Some(items)
}

fn is_common(bound: &TypeParamBound) -> bool {
    match bound {
        TypeParamBound::Trait(bound) => bound.path.segments.last().is_some_and(|last| {
            last.arguments.is_none() && COMMON_TRAITS.iter().any(|common| last.ident == common)
        }),
        _ => true,
    }
}

/// Whether the bounds say nothing of `name`, but that it has common traits.
fn is_otherwise_free(name: &Ident, generics: &Generics) -> bool {
    let is_silent = |tokens: &dyn ToTokens| !mentions(&tokens.to_token_stream(), &name.to_string());
    let mut predicates = generics.where_clause.iter().flat_map(|clause| &clause.predicates);
    generics.type_params().all(|other| is_silent(&other.bounds))
        && predicates.all(|predicate| match predicate {
            WherePredicate::Type(predicate) if bare_name(&predicate.bounded_ty) == Some(name) => {
                predicate.bounds.iter().all(is_common)
            }
            // A bound on `Self` or on an alias may stand for any of the field's needs.
            other => is_silent(other) && !mentions(&other.to_token_stream(), "Self"),
        })
}
