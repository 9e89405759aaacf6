//! From a checked item to code. The user's item always comes out again, whatever was wrong.

mod adapter;
mod annotated;
mod checks;
mod dependency;
mod description;
mod inline;
mod one_of;
pub mod parameters;
mod ports;
mod route;
mod stand_ins;

use proc_macro2::{Span, TokenStream, TokenTree};
use quote::{format_ident, quote};
use syn::{Data, DeriveInput, Fields, ItemImpl, parse_quote};

use self::annotated::Annotated;
use self::ports::Owner;
use crate::check;
use crate::parse::{self, Kind, conditional};
use crate::syntax::ast::Arguments;
use crate::syntax::errors::{self, Errors};
use crate::syntax::tokens::with_precedence;

pub fn atomic(arguments: TokenStream, tokens: TokenStream) -> TokenStream {
    if let Ok(item) = syn::parse2::<ItemImpl>(with_precedence(tokens.clone())) {
        let mut errors = Errors::default();
        let item = inline::mark_functions(&arguments, item, &mut errors);
        return quote!(#errors #item);
    }
    attribute(parse::ATOMIC, arguments, tokens, |item, arguments, _| {
        let mut annotated = Annotated::new(item, arguments);
        let (generics, ty, bounds) = annotated.impl_parts();
        let (mut form, mut has_behaviour) = (quote!(__devs::AtomicForm), None);
        if item.generics.params.is_empty() {
            form = annotated.checked(&form, &checks::keeps_rule(&ty, "HasBehaviour")).ty;
        } else {
            // A generic model may have its behaviour for only some arguments.
            has_behaviour = Some(quote!(Self: __devs::Atomic,));
        }
        let ports = ports::declare(&annotated, arguments, Owner::Atomic(item));
        annotated.in_anonymous_const(&quote! {
            #ports
            impl #generics __devs::MarkedAtomic for #ty #bounds {}
            impl #generics __devs::Model for #ty #bounds #has_behaviour {
                type Form = #form;
            }
        })
    })
}

pub fn coupled(arguments: TokenStream, tokens: TokenStream) -> TokenStream {
    attribute(parse::COUPLED, arguments, tokens, |item, arguments, errors| {
        let fields = parse::fields(item, errors);
        let wiring = check::wiring(arguments, fields, errors);
        let annotated = Annotated::with_fields(item, arguments, &wiring.components);
        let ports = ports::declare(&annotated, arguments, Owner::Composite);
        let (routes, passages) = route::declare(&annotated, &wiring);
        // A coupling that was left out for a mistake may be the one to a required port.
        let required = route::RequiredPorts::new(&annotated, &wiring, errors.is_empty());
        let description = description::describe(&annotated, &wiring, &passages);
        let composition = adapter::implement(&annotated, &wiring, &passages, &required.when_built);
        let required = required.when_checked;
        annotated.in_anonymous_const(&quote!(#ports #routes #required #description #composition))
    })
}

pub fn one_of(arguments: TokenStream, tokens: TokenStream) -> TokenStream {
    attribute(parse::ONE_OF, arguments, tokens, |item, arguments, errors| {
        let mut own = Errors::default();
        let (variants, members) = parse::variants(item, &mut own);
        if arguments.port_set.is_none() {
            let message = "a `one_of` needs the port set that its variants share: \
                           `#[one_of(ports = Stage)]`";
            let error = syn::Error::new(Span::call_site(), message);
            arguments.port_set =
                Some(errors::as_unknown_type(&errors.take_first().unwrap_or(error)));
        }
        let annotated = Annotated::with_variants(item, arguments, &variants);
        let model = if variants.is_empty() {
            // The error stands for the form, so that the enum's uses are no further errors.
            let form = own.take_first().as_ref().map(errors::as_unknown_type);
            let (generics, ty, bounds) = annotated.impl_parts();
            quote!(impl #generics __devs::Model for #ty #bounds { type Form = #form; })
        } else {
            one_of::implement(&annotated, &variants, &members)
        };
        let ports = ports::declare(&annotated, arguments, Owner::Composite);
        annotated.in_anonymous_const(&quote!(#own #ports #model))
    })
}

pub fn port_set(arguments: TokenStream, tokens: TokenStream) -> TokenStream {
    attribute(parse::PORTS, arguments, tokens, |item, arguments, errors| {
        match &mut item.data {
            // Rust refuses a struct that does not use its parameters.
            Data::Struct(data) if data.fields.is_empty() && !item.generics.params.is_empty() => {
                let types = item.generics.type_params().map(|parameter| &parameter.ident);
                let lifetimes = item.generics.lifetimes().map(|parameter| &parameter.lifetime);
                let phantom = quote!(::core::marker::PhantomData);
                let uses = quote!((#(&#lifetimes (),)* #(#phantom<#types>,)*));
                data.fields = Fields::Unnamed(parse_quote!((#phantom<fn() -> #uses>)));
            }
            Data::Struct(data) if data.fields.is_empty() => {}
            _ => errors.at(&item.ident, parse::PORTS.place),
        }
        let annotated = Annotated::new(item, arguments);
        annotated.in_anonymous_const(&ports::declare(&annotated, arguments, Owner::PortSet))
    })
}

/// What all attributes do alike. `generate` gives the code that follows the item.
fn attribute(
    kind: &Kind,
    arguments: TokenStream,
    tokens: TokenStream,
    generate: impl FnOnce(&mut DeriveInput, &mut Arguments, &mut Errors) -> TokenStream,
) -> TokenStream {
    let (arguments, tokens) = (with_precedence(arguments), with_precedence(tokens));
    let Ok(mut item) = syn::parse2::<DeriveInput>(tokens.clone()) else {
        return misplaced(&tokens, kind.place);
    };
    let own_path = || {
        let read = parse::arguments(arguments.clone(), kind, &mut Errors::default());
        let (runtime, name) = (annotated::runtime(&read), format_ident!("{}", kind.name));
        quote!(#runtime::#name)
    };
    if let Some(versions) = conditional::split(own_path, &arguments, &tokens) {
        return versions;
    }
    conditional::prune(&mut item.generics);
    let mut errors = Errors::default();
    let mut arguments = parse::arguments(arguments, kind, &mut errors);
    check::ports(&mut arguments, &item.generics, &mut errors);
    ports::document(&mut item, &arguments);
    let generated = generate(&mut item, &mut arguments, &mut errors);
    quote!(#errors #item #generated)
}

fn misplaced(item: &TokenStream, message: &str) -> TokenStream {
    // The compiler reports a struct that cannot be parsed.
    let is_struct = |token| matches!(token, TokenTree::Ident(word) if word == "struct");
    if item.clone().into_iter().any(is_struct) {
        return item.clone();
    }
    let error = syn::Error::new(Span::call_site(), message).into_compile_error();
    quote!(#error #item)
}
