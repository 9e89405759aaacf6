//! The structs behind `Inputs<M>` and `Outputs<M>`.

mod docs;
mod generics;

use proc_macro2::TokenStream;
use quote::{format_ident, quote};
use syn::Ident;

pub use self::docs::document;
use super::subject::Subject;
use crate::syntax::ast::{Arguments, Port};
use crate::syntax::tokens::plain;

/// Implements `Ports`. With `shows_state`, traces may use the type's `Debug`.
pub fn declare(subject: &Subject, arguments: &Arguments, shows_state: bool) -> TokenStream {
    let (inputs, outputs) = (&arguments.inputs[..], &arguments.outputs[..]);
    let (set, (input_items, input_type), (output_items, output_type)) = match &arguments.port_set {
        Some(set) => (
            quote!(<#set as __devs::HasPortSet>::Set),
            (quote!(), quote!(<#set as __devs::Ports>::Inputs)),
            (quote!(), quote!(<#set as __devs::Ports>::Outputs)),
        ),
        None => (
            quote!(Self),
            mail(subject, "InputPorts", inputs, outputs, &quote!(IsAnOutputPort)),
            mail(subject, "OutputPorts", outputs, inputs, &quote!(IsAnInputPort)),
        ),
    };
    let (generics, ty, bounds) = subject.split();
    let debug = shows_state.then(|| {
        quote! {
            #[inline]
            fn __devs_debug(&self) -> ::core::option::Option<&dyn ::core::fmt::Debug> {
                use __devs::{WithDebug as _, WithoutDebug as _};
                (&__devs::Inspect::<Self>(::core::marker::PhantomData)).__devs_view(self)
            }
        }
    });
    quote! {
        #input_items
        #output_items
        impl #generics __devs::Ports for #ty #bounds {
            type Inputs = #input_type;
            type Outputs = #output_type;
            #debug
        }
        impl #generics __devs::HasPortSet for #ty #bounds {
            type Set = #set;
        }
    }
}

/// Gives the struct's items and its type.
fn mail(
    subject: &Subject,
    kind: &str,
    ports: &[Port],
    opposite: &[Port],
    wrong_way: &TokenStream,
) -> (TokenStream, TokenStream) {
    let name = format_ident!("{kind}Of{}", plain(&subject.name));
    let names: Vec<&Ident> = ports.iter().map(|port| &port.name).collect();
    let labels = names.iter().map(|name| plain(name));
    let positions = 0..ports.len();
    let attributes = ports.iter().map(|port| &port.attributes);
    let mut messages: Vec<TokenStream> =
        ports.iter().map(|port| subject.without_self(&port.message)).collect();
    let (generics, given) = generics::of_bags(subject, &mut messages);
    let (parameters, arguments, bounds) = generics.split_for_impl();
    let ty = quote!(#name #arguments);

    // Lets a coupling that names a port of the other direction get an error that says so.
    let strays: Vec<&Ident> = opposite
        .iter()
        .map(|port| &port.name)
        .filter(|stray| names.iter().all(|name| plain(name) != plain(stray)))
        .collect();
    let other = format_ident!("Not{name}");
    let other_value = quote!(#other { #(#strays: __devs::#wrong_way,)* });
    let other_direction = (!strays.is_empty()).then(|| {
        quote! {
            #[doc(hidden)]
            #[allow(non_snake_case, non_camel_case_types)]
            pub struct #other { #(#[doc(hidden)] pub #strays: __devs::#wrong_way,)* }
            impl #parameters ::core::ops::Deref for #ty #bounds {
                type Target = #other;
                #[inline]
                fn deref(&self) -> &#other { &#other_value }
            }
            impl #parameters ::core::ops::DerefMut for #ty #bounds {
                #[inline]
                fn deref_mut(&mut self) -> &mut #other { __devs::nowhere(#other_value) }
            }
        }
    });

    let items = quote! {
        #[doc(hidden)]
        #[allow(private_interfaces, private_bounds, non_snake_case, non_camel_case_types)]
        pub struct #name #parameters #bounds {
            #(#(#attributes)* pub #names: __devs::Bag<#messages>,)*
        }
        impl #parameters ::core::default::Default for #ty #bounds {
            #[inline(always)]
            fn default() -> Self {
                Self { #(#names: ::core::default::Default::default(),)* }
            }
        }
        impl #parameters __devs::Mail for #ty #bounds {
            const NEEDS_DROP: ::core::primitive::bool = false #(|| ::core::mem::needs_drop::<#messages>())*;
            #[inline(always)]
            fn is_empty(&self) -> ::core::primitive::bool {
                true #(& self.#names.is_empty())*
            }
            #[inline]
            fn ports() -> ::std::vec::Vec<__devs::Port> {
                use __devs::{WithDebug as _, WithoutDebug as _};
                <[__devs::Port]>::to_vec(&[#(__devs::Port::new::<#messages>(
                    #labels,
                    (&__devs::Inspect::<#messages>(::core::marker::PhantomData)).__devs_format(),
                ),)*])
            }
            #[inline]
            fn each(&self, __devs_visit: &mut __devs::ShowMessage<'_>) {
                #(__devs::show_bag(&self.#names, #positions, __devs_visit);)*
            }
        }
        #other_direction
    };
    (items, quote!(#name<#(#given),*>))
}
