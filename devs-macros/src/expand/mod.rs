//! From a checked item to code. The user's item always comes out again, whatever was wrong.

mod definition1;
mod description;
mod inline;
mod ports;
mod route;
mod subject;

use proc_macro2::TokenStream;
use quote::{quote, quote_spanned};
use syn::{DeriveInput, ItemImpl};

use self::subject::Subject;
use crate::errors::Errors;
use crate::tokens::at;
use crate::{check, parse};

pub fn atomic(arguments: TokenStream, tokens: TokenStream) -> TokenStream {
    let mut errors = Errors::default();
    if let Ok(item) = syn::parse2::<ItemImpl>(tokens.clone()) {
        let item = inline::behaviour(&arguments, item, &mut errors);
        return quote!(#errors #item);
    }
    let Ok(mut item) = syn::parse2::<DeriveInput>(tokens.clone()) else {
        return misplaced(&tokens, "`#[atomic]` goes on a struct or enum, or on its `impl Atomic`");
    };
    let mut arguments = parse::arguments(arguments, parse::ATOMIC, &mut errors);
    check::ports(&mut arguments, &mut errors);
    ports::document(&mut item, &arguments);
    let subject = Subject::new(&item, &arguments, &[]);
    let ports = ports::declare(&subject, &arguments, true);

    let (generics, ty, bounds) = subject.split();
    // A generic model may have its behaviour for only some arguments.
    let behaves = (!item.generics.params.is_empty()).then(|| quote!(Self: __devs::Atomic,));
    let form = quote_spanned!(at(item.ident.span())=> __devs::AtomicForm);
    let generated = subject.hidden(&quote! {
        #ports
        impl #generics __devs::Model for #ty #bounds #behaves {
            type Form = #form;
        }
    });
    quote!(#errors #item #generated)
}

pub fn coupled(arguments: TokenStream, tokens: TokenStream) -> TokenStream {
    let mut errors = Errors::default();
    let Ok(mut item) = syn::parse2::<DeriveInput>(tokens.clone()) else {
        return misplaced(&tokens, "`#[coupled]` goes on a struct whose fields are its components");
    };
    let mut arguments = parse::arguments(arguments, parse::COUPLED, &mut errors);
    let (components, parameters) = parse::fields(&mut item, &mut errors);
    check::ports(&mut arguments, &mut errors);
    let wiring = check::wiring(&mut arguments, components, &parameters, &mut errors);
    ports::document(&mut item, &arguments);
    let subject = Subject::new(&item, &arguments, &wiring.components);

    let ports = ports::declare(&subject, &arguments, false);
    let routes = route::functions(&subject, &wiring);
    let description = description::describe(&subject, &wiring);
    let composition = definition1::compose(&subject, &wiring);
    let generated = subject.hidden(&quote!(#ports #routes #description #composition));
    quote!(#errors #item #generated)
}

fn misplaced(item: &TokenStream, message: &str) -> TokenStream {
    let error = syn::Error::new(proc_macro2::Span::call_site(), message).into_compile_error();
    quote!(#error #item)
}
