//! The annotated type, as generated code refers to it.

use proc_macro_crate::{FoundCrate, crate_name};
use proc_macro2::{Span, TokenStream};
use quote::{ToTokens, quote, quote_spanned};
use syn::spanned::Spanned;
use syn::{DeriveInput, Generics, Ident, parse_quote};

use crate::ast::{Arguments, Component};
use crate::tokens::{at, mentions, replace, text};

pub struct Subject {
    pub name: Ident,
    /// The user's, with what ports and components need added.
    pub generics: Generics,
    runtime: TokenStream,
}

impl Subject {
    pub fn new(item: &DeriveInput, arguments: &Arguments, components: &[Component]) -> Self {
        let mut generics = item.generics.clone();
        let messages = arguments.inputs.iter().chain(&arguments.outputs).map(|port| &port.message);
        let needed: TokenStream = messages
            .chain(components.iter().map(|component| &component.ty))
            .map(ToTokens::to_token_stream)
            .collect();
        for name in item.generics.type_params().map(|parameter| &parameter.ident) {
            let bounds = &mut generics.make_where_clause().predicates;
            if components.iter().any(|component| holds_directly(component, name)) {
                bounds.push(parse_quote!(#name: __devs::Model));
            } else if mentions(&needed, &name.to_string()) {
                bounds.push(parse_quote!(#name: 'static));
            }
        }
        let runtime =
            arguments.runtime.as_ref().map_or_else(runtime_path, ToTokens::to_token_stream);
        Self { name: item.ident.clone(), generics, runtime }
    }

    /// `impl`'s parameters, the type, and a `where` clause to which more can be added.
    pub fn split(&self) -> (TokenStream, TokenStream, TokenStream) {
        let (parameters, arguments, clause) = self.generics.split_for_impl();
        let name = &self.name;
        let bounds = clause.iter().flat_map(|clause| &clause.predicates);
        (
            self.without_self(parameters),
            quote!(#name #arguments),
            self.without_self(quote!(where #(#bounds,)*)),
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

    /// `<Type as Field>`, always at the field's type, so that one that is no model is reported once.
    pub fn field(&self, component: &Component) -> TokenStream {
        let ty = self.without_self(&component.ty);
        quote_spanned!(at(component.ty.span())=> <#ty as __devs::Field>)
    }

    /// Keeps generated items out of the user's namespace and lints.
    pub fn hidden(&self, items: &TokenStream) -> TokenStream {
        let runtime = &self.runtime;
        quote! {
            #[allow(clippy::all, clippy::pedantic, clippy::nursery)]
            const _: () = {
                use #runtime::__private as __devs;
                #items
            };
        }
    }
}

/// Whether the field is the type parameter itself, or a standard container of it.
fn holds_directly(component: &Component, parameter: &Ident) -> bool {
    let text = text(&component.ty);
    let element = text.split(';').next().unwrap_or_default();
    let mut names = element
        .split(|c: char| !c.is_alphanumeric() && c != '_')
        .filter(|name| !["", "Vec", "Box", "Option", "Composed"].contains(name));
    names.next().is_some_and(|name| parameter == name) && names.next().is_none()
}

/// The runtime under the name that the user's Cargo.toml gives it.
fn runtime_path() -> TokenStream {
    let name = match crate_name("devs-runtime") {
        Ok(FoundCrate::Name(name)) => name,
        Ok(FoundCrate::Itself) | Err(_) => "devs_runtime".to_owned(),
    };
    let name = Ident::new(&name, Span::call_site());
    quote!(::#name)
}

/// Forces inlining in optimised builds only, where it pays for the compile time.
pub fn always_inline() -> TokenStream {
    quote! {
        #[cfg_attr(debug_assertions, inline)]
        #[cfg_attr(not(debug_assertions), inline(always))]
    }
}
