//! The annotated type, as generated code refers to it.

use std::collections::HashMap;

use proc_macro2::TokenStream;
use quote::{ToTokens, quote, quote_spanned};
use syn::spanned::Spanned;
use syn::{DeriveInput, Generics, Ident, parse_quote};

use super::dependency;
use super::gate::Gates;
use crate::syntax::ast::{Arguments, Component};
use crate::syntax::tokens::{at, mentions, plain, replace, spelling};
use crate::syntax::types::{self, Uses};

pub struct Subject {
    pub name: Ident,
    /// The user's, with what ports and components need added.
    pub generics: Generics,
    runtime: TokenStream,
    /// The lints that the user allows on the item.
    allowances: TokenStream,
    /// Each component's name, with what `field_type` and `field` give.
    fields: HashMap<Ident, (TokenStream, TokenStream)>,
    gates: Gates,
}

impl Subject {
    pub fn new(item: &DeriveInput, arguments: &Arguments, components: &[Component]) -> Self {
        let mut subject = Self {
            name: item.ident.clone(),
            generics: with_needed_bounds(&item.generics, arguments, components),
            runtime: runtime(arguments),
            allowances: allowances(item),
            fields: HashMap::new(),
            gates: Gates::default(),
        };
        for component in components {
            let ty = subject.without_self(&component.ty);
            let ty = subject.gates.pass(&ty, &ty, "Component", &subject.generics).unwrap_or(ty);
            // Without a gate, one span for all uses at least makes their errors alike.
            let field = quote_spanned!(at(component.ty.span())=> <#ty as __devs::Field>);
            subject.fields.insert(component.name.clone(), (ty, field));
        }
        subject
    }

    /// `impl`'s parameters, the type, and a `where` clause to which more can be added.
    pub fn split(&self) -> (TokenStream, TokenStream, TokenStream) {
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

    /// `<Type as Field>`
    pub fn field(&self, component: &Component) -> TokenStream {
        self.fields[&component.name].1.clone()
    }

    /// The `Type` of that.
    pub fn field_type(&self, component: &Component) -> TokenStream {
        self.fields[&component.name].0.clone()
    }

    /// Keeps generated items out of the user's namespace and lints.
    pub fn hidden(&self, items: &TokenStream) -> TokenStream {
        let Self { runtime, allowances, gates, .. } = self;
        quote! {
            #[allow(clippy::all, clippy::pedantic, clippy::nursery)]
            #allowances
            const _: () = {
                use ::core::default::Default as _;
                use #runtime::__private as __devs;
                #gates
                #items
            };
        }
    }
}

/// A parameter that is a component must be a model. One that may reach a port must be `'static`.
fn with_needed_bounds(own: &Generics, arguments: &Arguments, components: &[Component]) -> Generics {
    let mut generics = own.clone();
    for name in own.type_params().map(|parameter| &parameter.ident) {
        let bounds = &mut generics.make_where_clause().predicates;
        let mut uses = Uses::default();
        for port in arguments.inputs.iter().chain(&arguments.outputs) {
            uses.add(name, &port.message);
        }
        uses.add(name, &arguments.port_set);
        for component in components {
            if types::bare_name(types::element(&component.ty).0).map(plain) == Some(plain(name)) {
                bounds.push(parse_quote!(#name: __devs::Model));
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
