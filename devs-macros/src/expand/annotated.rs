//! The annotated type, as generated code refers to it.

use std::collections::HashMap;

use proc_macro2::TokenStream;
use quote::{ToTokens, quote, quote_spanned};
use syn::spanned::Spanned;
use syn::{DeriveInput, Generics, Ident, parse_quote};

use super::checks::{self, TypeChecks};
use super::dependency;
use super::stand_ins::StandIns;
use crate::syntax::ast::{Arguments, Component};
use crate::syntax::tokens::{mentions, moved_to, plain, replace, shown_at, spelling};
use crate::syntax::types::{self, Uses};

pub struct Annotated {
    pub name: Ident,
    /// The user's, with what ports and components need added.
    pub generics: Generics,
    /// What follows `ports =`.
    pub port_set: Option<CheckedType>,
    runtime: TokenStream,
    /// The lints that the user allows on the item.
    allowances: TokenStream,
    /// The type of each component, by its name.
    components: HashMap<Ident, CheckedType>,
    stand_ins: StandIns,
    checks: TypeChecks,
}

/// One of the user's types, named so that a mistake in it is reported once.
#[derive(Clone)]
pub struct CheckedType {
    pub ty: TokenStream,
    /// Whether a constant can use it, which it can if all its parameters have stand-ins.
    pub fits_in_constant: bool,
}

impl Annotated {
    /// For a model or port set without components.
    pub fn new(item: &DeriveInput, arguments: &Arguments) -> Self {
        Self::with_bounds(item, arguments, &[], &quote!())
    }

    /// For a coupled model.
    pub fn with_fields(item: &DeriveInput, arguments: &Arguments, fields: &[Component]) -> Self {
        let mut annotated = Self::with_bounds(item, arguments, fields, &quote!(__devs::Model));
        for field in fields {
            let ty = annotated.without_self(&field.ty);
            let is_generic = annotated.stand_ins.is_generic(&ty);
            let rule = if is_generic { "GenericComponent" } else { "Component" };
            let checked = annotated.checked(&ty, &checks::keeps_rule(&ty, rule));
            annotated.components.insert(field.name.clone(), checked);
        }
        annotated
    }

    /// For an enum of models.
    pub fn with_variants(
        item: &DeriveInput,
        arguments: &Arguments,
        variants: &[Component],
    ) -> Self {
        let set = &arguments.port_set;
        let mut annotated =
            Self::with_bounds(item, arguments, variants, &quote!(__devs::Fits<#set>));
        let Some(set) = annotated.port_set.clone() else { return annotated };
        for variant in variants {
            let ty = annotated.without_self(&variant.ty);
            let mut checked = annotated.checked(&ty, &checks::keeps_rule(&ty, "VariantModel"));
            if checked.fits_in_constant && set.fits_in_constant {
                let (model, set) = (moved_to(checked.ty, ty.span()), &set.ty);
                let check = quote_spanned! {shown_at(ty.span())=>
                    let _ = <#model as __devs::rules::VariantOf<<#set as __devs::rules::HasPortSet>::Set>>::check;
                };
                checked.ty =
                    annotated.checks.add(&check, &model, annotated.stand_ins.is_generic(&ty));
            }
            annotated.components.insert(variant.name.clone(), checked);
        }
        annotated
    }

    /// A parameter that is one of the `components` gets the bound `model`.
    fn with_bounds(
        item: &DeriveInput,
        arguments: &Arguments,
        components: &[Component],
        model: &TokenStream,
    ) -> Self {
        let generics = with_needed_bounds(&item.generics, arguments, components, model);
        let has_checks = !components.is_empty() || arguments.port_set.is_some();
        let mut annotated = Self {
            name: item.ident.clone(),
            stand_ins: if has_checks { StandIns::new(&generics) } else { StandIns::default() },
            generics,
            port_set: None,
            runtime: runtime(arguments),
            allowances: allowances(item),
            components: HashMap::new(),
            checks: TypeChecks::default(),
        };
        annotated.port_set = arguments.port_set.as_ref().map(|set| {
            let set = annotated.without_self(set);
            annotated.checked(&set, &checks::keeps_rule(&set, "PortSet"))
        });
        annotated
    }

    /// Names `ty` after a check, if a constant can make that check.
    pub fn checked(&mut self, ty: &TokenStream, check: &TokenStream) -> CheckedType {
        if !self.stand_ins.cover(ty) {
            return CheckedType { ty: ty.clone(), fits_in_constant: false };
        }
        let ty = self.checks.add(check, ty, self.stand_ins.is_generic(ty));
        CheckedType { ty, fits_in_constant: true }
    }

    /// `impl`'s parameters, the type, and a `where` clause to which more can be added.
    pub fn impl_parts(&self) -> (TokenStream, TokenStream, TokenStream) {
        let (parameters, arguments, clause) = self.generics.split_for_impl();
        let name = &self.name;
        let bounds = clause.iter().flat_map(|clause| &clause.predicates);
        // A model has a size, though its type may also allow a last field without one.
        let may_be_unsized = spelling(&quote!(#parameters #clause)).contains(&"?".to_owned());
        let sized = may_be_unsized.then(|| quote!(Self: ::core::marker::Sized,));
        (
            self.without_self(parameters),
            quote!(#name #arguments),
            self.without_self(quote!(where #(#bounds,)* #sized)),
        )
    }

    /// Spells out `Self`, for use outside the type's own items.
    pub fn without_self(&self, tokens: impl ToTokens) -> TokenStream {
        let arguments = self.generics.split_for_impl().1;
        let arguments = arguments.as_turbofish();
        replace(tokens.into_token_stream(), "Self", &|span| {
            let mut name = self.name.clone();
            name.set_span(name.span().located_at(span));
            quote!(#name #arguments)
        })
    }

    /// The type of a field or variant.
    pub fn type_of(&self, component: &Component) -> &CheckedType {
        &self.components[&component.name]
    }

    /// `<Type as Field>`
    pub fn field(&self, component: &Component) -> TokenStream {
        let ty = self.field_type(component);
        // Where no constant checks the type, one span for all its uses makes their errors alike.
        quote_spanned!(shown_at(component.ty.span())=> <#ty as __devs::Field>)
    }

    /// The `Type` of that.
    pub fn field_type(&self, component: &Component) -> TokenStream {
        self.type_of(component).ty.clone()
    }

    /// Keeps generated items out of the user's namespace and lints.
    pub fn in_anonymous_const(&self, items: &TokenStream) -> TokenStream {
        let Self { runtime, allowances, stand_ins, checks, .. } = self;
        quote! {
            #[allow(clippy::all, clippy::pedantic, clippy::nursery)]
            #allowances
            const _: () = {
                use ::core::default::Default as _;
                use #runtime::__private as __devs;
                #stand_ins
                #checks
                #items
            };
        }
    }
}

/// A parameter that is a component must be a model. One that may reach a port must be `'static`.
fn with_needed_bounds(
    own: &Generics,
    arguments: &Arguments,
    components: &[Component],
    model: &TokenStream,
) -> Generics {
    let mut generics = own.clone();
    for name in own.type_params().map(|parameter| &parameter.ident) {
        let bounds = &mut generics.make_where_clause().predicates;
        let mut uses = Uses::default();
        for port in arguments.inputs.iter().chain(&arguments.outputs) {
            uses.add(name, &port.message);
            uses.whole |= mentions(&port.message.to_token_stream(), "Self");
        }
        uses.add(name, &arguments.port_set);
        for component in components {
            if types::bare_name(types::element(&component.ty).0).map(plain) == Some(plain(name)) {
                bounds.push(parse_quote!(#name: #model));
                // A member joins a population as a message.
                uses.whole |= types::is_population(&component.ty);
            } else {
                uses.add(name, &component.ty);
            }
        }
        if uses.whole {
            bounds.push(parse_quote!(#name: 'static));
        }
        for associated in uses.associated {
            bounds.push(parse_quote!(#name::#associated: 'static));
        }
    }
    generics
}

fn allowances(item: &DeriveInput) -> TokenStream {
    let allowed = item.attrs.iter().filter(|attribute| attribute.path().is_ident("allow"));
    // Generated code is no use of the item or its fields that the user could give up.
    let deprecated =
        mentions(&item.to_token_stream(), "deprecated").then(|| quote!(#[allow(deprecated)]));
    quote!(#(#allowed)* #deprecated)
}

/// The path of the runtime.
pub fn runtime(arguments: &Arguments) -> TokenStream {
    arguments.runtime.as_ref().map_or_else(runtime_path, ToTokens::to_token_stream)
}

/// The runtime under the name that the user's Cargo.toml gives it.
fn runtime_path() -> TokenStream {
    let name = dependency::name_of("devs-runtime");
    quote!(::#name)
}

/// Forces inlining in optimised builds only, where it pays for the compile time.
pub fn always_inline() -> TokenStream {
    quote! {
        #[cfg_attr(debug_assertions, inline)]
        #[cfg_attr(not(debug_assertions), inline(always))]
    }
}
