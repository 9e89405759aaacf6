//! From a checked item to code. The user's item always comes out again, whatever was wrong.

mod adapter;
mod dependency;
mod description;
mod gate;
mod inline;
pub mod parameters;
mod ports;
mod route;
mod subject;

use proc_macro2::{TokenStream, TokenTree};
use quote::{format_ident, quote};
use syn::{Data, DeriveInput, Fields, ItemImpl, parse_quote};

use self::gate::Gates;
use self::subject::Subject;
use crate::check;
use crate::parse::{self, Kind, conditional};
use crate::syntax::errors::Errors;
use crate::syntax::tokens::with_precedence;

pub fn atomic(arguments: TokenStream, tokens: TokenStream) -> TokenStream {
    let (arguments, tokens) = (with_precedence(arguments), with_precedence(tokens));
    let mut errors = Errors::default();
    if let Ok(item) = syn::parse2::<ItemImpl>(tokens.clone()) {
        let item = inline::behaviour(&arguments, item, &mut errors);
        return quote!(#errors #item);
    }
    let Ok(mut item) = syn::parse2::<DeriveInput>(tokens.clone()) else {
        return misplaced(&tokens, "`#[atomic]` goes on a struct or enum, or on its `impl Atomic`");
    };
    if let Some(versions) = by_condition(parse::ATOMIC, &arguments, &tokens) {
        return versions;
    }
    conditional::prune(&mut item.generics);
    let mut arguments = parse::arguments(arguments, parse::ATOMIC, &mut errors);
    check::ports(&mut arguments, &item.generics, &mut errors);
    ports::document(&mut item, &arguments);
    let subject = Subject::new(&item, &arguments, &[]);
    let ports = ports::declare(&subject, &arguments, true);

    let (generics, ty, bounds) = subject.split();
    let (mut gates, mut form, mut behaves) = (Gates::default(), quote!(__devs::AtomicForm), None);
    if item.generics.params.is_empty() {
        form = gates.pass(&form, &ty, "Behaves", &item.generics).unwrap_or(form);
    } else {
        // A generic model may have its behaviour for only some arguments.
        behaves = Some(quote!(Self: __devs::Atomic,));
    }
    let generated = subject.hidden(&quote! {
        #ports
        #gates
        impl #generics __devs::Leaf for #ty #bounds {}
        impl #generics __devs::Model for #ty #bounds #behaves {
            type Form = #form;
        }
    });
    quote!(#errors #item #generated)
}

pub fn coupled(arguments: TokenStream, tokens: TokenStream) -> TokenStream {
    let (arguments, tokens) = (with_precedence(arguments), with_precedence(tokens));
    let mut errors = Errors::default();
    let Ok(mut item) = syn::parse2::<DeriveInput>(tokens.clone()) else {
        return misplaced(&tokens, "`#[coupled]` goes on a struct whose fields are its components");
    };
    if let Some(versions) = by_condition(parse::COUPLED, &arguments, &tokens) {
        return versions;
    }
    conditional::prune(&mut item.generics);
    let mut arguments = parse::arguments(arguments, parse::COUPLED, &mut errors);
    let fields = parse::fields(&mut item, &mut errors);
    check::ports(&mut arguments, &item.generics, &mut errors);
    let wiring = check::wiring(&mut arguments, fields, &mut errors);
    ports::document(&mut item, &arguments);
    let subject = Subject::new(&item, &arguments, &wiring.components);

    let ports = ports::declare(&subject, &arguments, false);
    let routes = route::functions(&subject, &wiring);
    let description = description::describe(&subject, &wiring);
    let composition = adapter::implement(&subject, &wiring);
    let generated = subject.hidden(&quote!(#ports #routes #description #composition));
    quote!(#errors #item #generated)
}

pub fn port_set(arguments: TokenStream, tokens: TokenStream) -> TokenStream {
    let (arguments, tokens) = (with_precedence(arguments), with_precedence(tokens));
    let mut errors = Errors::default();
    let place = "`#[ports]` goes on a struct without fields, which names the set: `struct Stage;`";
    let Ok(mut item) = syn::parse2::<DeriveInput>(tokens.clone()) else {
        return misplaced(&tokens, place);
    };
    if let Some(versions) = by_condition(parse::PORTS, &arguments, &tokens) {
        return versions;
    }
    conditional::prune(&mut item.generics);
    let mut arguments = parse::arguments(arguments, parse::PORTS, &mut errors);
    check::ports(&mut arguments, &item.generics, &mut errors);
    match &mut item.data {
        Data::Struct(data) if data.fields.is_empty() => {
            // Rust refuses a struct that does not use its parameters.
            let types = item.generics.type_params().map(|parameter| &parameter.ident);
            let lifetimes = item.generics.lifetimes().map(|parameter| &parameter.lifetime);
            let phantom = quote!(::core::marker::PhantomData);
            if !item.generics.params.is_empty() {
                let uses = quote!((#(&#lifetimes (),)* #(#phantom<#types>,)*));
                data.fields = Fields::Unnamed(parse_quote!((#phantom<fn() -> #uses>)));
            }
        }
        _ => errors.at(&item.ident, place),
    }
    ports::document(&mut item, &arguments);
    let subject = Subject::new(&item, &arguments, &[]);
    let generated = subject.hidden(&ports::declare(&subject, &arguments, false));
    quote!(#errors #item #generated)
}

fn by_condition(kind: &Kind, arguments: &TokenStream, item: &TokenStream) -> Option<TokenStream> {
    let attribute = || {
        let read = parse::arguments(arguments.clone(), parse::COUPLED, &mut Errors::default());
        let (runtime, name) = (subject::runtime(&read), format_ident!("{}", kind.name));
        quote!(#runtime::#name)
    };
    conditional::split(attribute, arguments, item)
}

fn misplaced(item: &TokenStream, message: &str) -> TokenStream {
    // The compiler reports a struct that cannot be parsed.
    let is_struct = |token| matches!(token, TokenTree::Ident(word) if word == "struct");
    if item.clone().into_iter().any(is_struct) {
        return item.clone();
    }
    let error = syn::Error::new(proc_macro2::Span::call_site(), message).into_compile_error();
    quote!(#error #item)
}
