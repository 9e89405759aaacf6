//! One error for a type that lacks a trait, however often generated code and its users need it.
//!
//! The check stands in a constant, and the type is then named through that constant. If the check
//! fails the name has no meaning, and the compiler keeps quiet about everything that uses it.

use std::collections::BTreeSet;

use proc_macro2::{Ident, TokenStream};
use quote::{ToTokens, format_ident, quote, quote_spanned};
use syn::spanned::Spanned;
use syn::{GenericParam, Generics, TypeParamBound, WherePredicate};

use crate::syntax::tokens::{at, mentions, spelling};
use crate::syntax::types::bare_name;

/// The traits that a stand-in can have, each with the derives that give it.
const COMMON_TRAITS: [(&str, &[&str]); 13] = [
    ("Clone", &["Clone"]),
    ("Copy", &["Clone", "Copy"]),
    ("Debug", &["Debug"]),
    ("Default", &["Default"]),
    ("Hash", &["Hash"]),
    ("PartialEq", &["PartialEq"]),
    ("Eq", &["PartialEq", "Eq"]),
    ("PartialOrd", &["PartialEq", "PartialOrd"]),
    ("Ord", &["PartialEq", "Eq", "PartialOrd", "Ord"]),
    ("Send", &[]),
    ("Sized", &[]),
    ("Sync", &[]),
    ("Unpin", &[]),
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
        let passing = |gate| quote!(<#gate as __devs::Passes<#passed>>::Type);
        let is_generic = !stand_ins.is_empty();
        if number.is_none() {
            let bound = format_ident!("{}{bound}", if is_generic { "Generic" } else { "" });
            let check = quote_spanned!(at(ty.span())=> <#ty as __devs::#bound>::check);
            let checked = quote!(__devs::Gate<{ #stand_ins let _ = #check; true }>);
            // Where it can, the alias includes the type: each use is then one token to compile.
            let aliased = if is_generic { checked } else { passing(checked) };
            self.items.extend(quote!(type #gate = #aliased;));
            self.checked.push(spelt);
        }
        Some(if is_generic { passing(quote!(#gate)) } else { quote!(#gate) })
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
                let mut derives = BTreeSet::<&str>::new();
                for bound in parameter.bounds.iter().chain(further_bounds(name, generics)?) {
                    derives.extend(derives_for(bound)?);
                }
                let derives = derives.into_iter().map(|derive| format_ident!("{derive}"));
                items.extend(quote! {
                    #[derive(#(::core::prelude::v1::#derives),*)]
                    #[allow(dead_code, non_camel_case_types)]
                    struct #name;
                });
            }
            GenericParam::Const(parameter) if mentions(ty, &parameter.ident.to_string()) => {
                let name = &parameter.ident;
                (bare_name(&parameter.ty)? == "usize" && further_bounds(name, generics).is_some())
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

fn derives_for(bound: &TypeParamBound) -> Option<&'static [&'static str]> {
    let TypeParamBound::Trait(bound) = bound else { return Some(&[]) };
    let (first, last) = (bound.path.segments.first()?, bound.path.segments.last()?);
    let is_standard =
        bound.path.get_ident().is_some() || first.ident == "std" || first.ident == "core";
    (is_standard && last.arguments.is_none()).then_some(())?;
    COMMON_TRAITS.iter().find(|(name, _)| last.ident == name).map(|&(_, derives)| derives)
}

/// What the `where` clause asks of a parameter, unless other bounds speak of it too.
fn further_bounds<'a>(name: &Ident, generics: &'a Generics) -> Option<Vec<&'a TypeParamBound>> {
    let is_silent =
        |tokens: TokenStream| !mentions(&tokens, &name.to_string()) && !mentions(&tokens, "Self");
    let mut bounds = Vec::new();
    for predicate in generics.where_clause.iter().flat_map(|clause| &clause.predicates) {
        match predicate {
            WherePredicate::Type(predicate) if bare_name(&predicate.bounded_ty) == Some(name) => {
                bounds.extend(&predicate.bounds);
            }
            other => is_silent(other.to_token_stream()).then_some(())?,
        }
    }
    generics.type_params().all(|other| is_silent(other.bounds.to_token_stream())).then_some(bounds)
}
