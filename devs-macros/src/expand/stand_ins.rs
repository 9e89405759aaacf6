//! Types and constants that take the place of generic parameters in a check.
//!
//! A constant cannot use generic parameters. So generated code declares an item with the name of
//! each, which meets the parameter's bounds and no others: what fails for it fails in general.

use std::collections::BTreeSet;

use proc_macro2::{Ident, TokenStream};
use quote::{ToTokens, format_ident, quote};
use syn::{
    GenericArgument, GenericParam, Generics, PathArguments, Type, TypeParamBound, WherePredicate,
};

use crate::syntax::tokens::{mentions, plain, spelling};
use crate::syntax::types::{self, Uses, bare_name};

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

/// The traits of `AnyModel`, which stands in for a parameter with the bound `Fits`.
const TRAITS_OF_ANY_MODEL: [&str; 5] = ["Fits", "Model", "Clone", "Debug", "Sized"];

/// The stand-ins for one item's parameters.
#[derive(Default)]
pub struct StandIns {
    parameters: Vec<Parameter>,
}

struct Parameter {
    name: Ident,
    is_lifetime: bool,
    stand_in: Option<TokenStream>,
    /// Whether the stand-in meets all bounds. If not, it is a model with the right ports.
    is_complete: bool,
}

impl StandIns {
    pub fn new(generics: &Generics) -> Self {
        let mut stand_ins = Self::default();
        stand_ins.parameters.extend(generics.params.iter().map(|parameter| {
            let (name, stand_in) = match parameter {
                GenericParam::Lifetime(parameter) => (&parameter.lifetime.ident, None),
                GenericParam::Type(parameter) => {
                    (&parameter.ident, for_data(&parameter.ident, generics))
                }
                GenericParam::Const(parameter) => {
                    let name = &parameter.ident;
                    let is_length = bare_name(&parameter.ty).is_some_and(|ty| ty == "usize")
                        && bounds_of(name, generics).is_some();
                    (name, is_length.then(|| quote!(const #name: ::core::primitive::usize = 1;)))
                }
            };
            let is_lifetime = matches!(parameter, GenericParam::Lifetime(_));
            Parameter { name: name.clone(), is_lifetime, stand_in, is_complete: true }
        }));
        // A port set may use the other parameters, so models come second.
        for at in 0..stand_ins.parameters.len() {
            let name = &stand_ins.parameters[at].name;
            let bounds = bounds_of(name, generics).unwrap_or_default();
            let set = bounds.iter().find_map(|bound| port_set(bound));
            if let Some(set) = set.filter(|set| stand_ins.cover(&set.to_token_stream())) {
                let stand_in = Some(quote!(type #name = __devs::AnyModel<#set>;));
                let mut traits = bounds.iter().filter_map(|bound| last_segment(bound));
                let is_complete =
                    traits.all(|last| TRAITS_OF_ANY_MODEL.iter().any(|name| last.ident == name));
                let parameter = &mut stand_ins.parameters[at];
                (parameter.stand_in, parameter.is_complete) = (stand_in, is_complete);
            }
        }
        stand_ins
    }

    /// Whether a type uses any parameter.
    pub fn is_generic(&self, ty: &TokenStream) -> bool {
        self.used_by(ty).next().is_some()
    }

    /// Whether a constant can use this type.
    pub fn cover(&self, ty: &TokenStream) -> bool {
        // A component that is the parameter itself needs none of its other bounds.
        let parsed = syn::parse2::<Type>(ty.clone()).ok();
        let element = parsed.as_ref().and_then(|ty| bare_name(types::element(ty).0));
        self.used_by(ty).all(|parameter| {
            parameter.stand_in.is_some()
                && (parameter.is_complete || element == Some(&parameter.name))
        })
    }

    fn used_by(&self, ty: &TokenStream) -> impl Iterator<Item = &Parameter> {
        // A macro call may expand to any parameter.
        let has_macro = spelling(ty).iter().any(|token| token == "!");
        self.parameters.iter().filter(move |Parameter { name, is_lifetime, .. }| {
            has_macro || if *is_lifetime { mentions(ty, &plain(name)) } else { Uses::any(name, ty) }
        })
    }
}

impl ToTokens for StandIns {
    fn to_tokens(&self, tokens: &mut TokenStream) {
        for stand_in in self.parameters.iter().filter_map(|parameter| parameter.stand_in.as_ref()) {
            tokens.extend(quote!(#[allow(dead_code, nonstandard_style)] #stand_in));
        }
    }
}

/// A struct with the traits that a parameter is bound by, if all of them can be derived.
fn for_data(name: &Ident, generics: &Generics) -> Option<TokenStream> {
    let mut derives = BTreeSet::<&str>::new();
    for bound in bounds_of(name, generics)? {
        derives.extend(derives_for(bound)?);
    }
    let derives = derives.into_iter().map(|derive| format_ident!("{derive}"));
    Some(quote!(#[derive(#(::core::prelude::v1::#derives),*)] struct #name {}))
}

fn derives_for(bound: &TypeParamBound) -> Option<&'static [&'static str]> {
    let TypeParamBound::Trait(bound) = bound else { return Some(&[]) };
    let (first, last) = (bound.path.segments.first()?, bound.path.segments.last()?);
    let is_standard =
        bound.path.get_ident().is_some() || first.ident == "std" || first.ident == "core";
    (is_standard && last.arguments.is_none()).then_some(())?;
    COMMON_TRAITS.iter().find(|(name, _)| last.ident == name).map(|&(_, derives)| derives)
}

fn last_segment(bound: &TypeParamBound) -> Option<&syn::PathSegment> {
    let TypeParamBound::Trait(bound) = bound else { return None };
    bound.path.segments.last()
}

/// The `S` of a bound `Fits<S>`.
fn port_set(bound: &TypeParamBound) -> Option<&Type> {
    let last = last_segment(bound).filter(|last| last.ident == "Fits")?;
    let PathArguments::AngleBracketed(list) = &last.arguments else { return None };
    let GenericArgument::Type(set) = list.args.first()? else { return None };
    (!mentions(&set.to_token_stream(), "Self")).then_some(set)
}

/// A parameter's bounds, unless the `where` clause also bounds a larger type that holds it.
fn bounds_of<'a>(name: &Ident, generics: &'a Generics) -> Option<Vec<&'a TypeParamBound>> {
    let declared = generics.type_params().filter(|parameter| parameter.ident == *name);
    let mut bounds: Vec<_> = declared.flat_map(|parameter| &parameter.bounds).collect();
    let is_parameter =
        |ty: &Ident| generics.type_params().any(|other| plain(&other.ident) == plain(ty));
    for predicate in generics.where_clause.iter().flat_map(|clause| &clause.predicates) {
        if let WherePredicate::Type(predicate) = predicate
            && let Some(bounded) = bare_name(&predicate.bounded_ty).filter(|ty| is_parameter(ty))
        {
            bounds.extend(predicate.bounds.iter().filter(|_| plain(bounded) == plain(name)));
        } else if Uses::any(name, predicate) || mentions(&predicate.to_token_stream(), "Self") {
            return None;
        }
    }
    Some(bounds)
}
