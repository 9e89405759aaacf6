//! The structs behind `Inputs<M>` and `Outputs<M>`.

mod docs;
mod fields;
mod generics;

use proc_macro2::TokenStream;
use quote::{format_ident, quote};
use syn::{DeriveInput, Ident};

pub use self::docs::document;
use super::annotated::{Annotated, CheckedType};
use crate::syntax::ast::{Arguments, Port};
use crate::syntax::tokens::{plain, port_id};

/// What the type with the ports is.
#[derive(Clone, Copy)]
pub enum Owner<'a> {
    /// An atomic model, whose `Debug` traces may use.
    Atomic(&'a DeriveInput),
    PortSet,
    /// A coupled model or an enum of models, which has no `output` function of its own.
    Composite,
}

/// Implements `Ports` and `HasPortSet`.
pub fn declare(annotated: &Annotated, arguments: &Arguments, owner: Owner<'_>) -> TokenStream {
    let (generics, ty, bounds) = annotated.impl_parts();
    let inspect = quote!((&__devs::Inspect::<Self>(::core::marker::PhantomData)));
    let mut debug = None;
    if let Owner::Atomic(item) = owner {
        let fields = fields::view(item);
        debug = Some(quote! {
            #[inline]
            fn __devs_debug(&self) -> ::core::option::Option<&dyn ::core::fmt::Debug> {
                use __devs::{WithDebug as _, WithoutDebug as _};
                #inspect.__devs_view(self)
            }
            #fields
        });
    }
    let (items, inputs, outputs, set) = match &annotated.port_set {
        Some(CheckedType { ty: set, .. }) => (
            quote!(),
            quote!(<#set as __devs::Ports>::Inputs),
            quote!(<#set as __devs::Ports>::Outputs),
            quote!(<#set as __devs::rules::HasPortSet>::Set),
        ),
        None => {
            let Arguments { inputs, outputs, .. } = arguments;
            let misdirected = if matches!(owner, Owner::Composite) { &[] } else { &inputs[..] };
            let (input_items, inputs) = bags(annotated, "InputPorts", inputs, &[]);
            let (output_items, outputs) = bags(annotated, "OutputPorts", outputs, misdirected);
            (quote!(#input_items #output_items), inputs, outputs, quote!(Self))
        }
    };
    let clone = (!matches!(owner, Owner::PortSet)).then(|| {
        quote! {
            #[inline]
            fn __devs_clone(&self) -> ::core::option::Option<Self> {
                use __devs::{WithClone as _, WithoutClone as _};
                #inspect.__devs_copy(self)
            }
        }
    });
    quote! {
        #items
        impl #generics __devs::Ports for #ty #bounds {
            type Inputs = #inputs;
            type Outputs = #outputs;
            #debug
        }
        impl #generics __devs::rules::HasPortSet for #ty #bounds {
            type Set = #set;
            #clone
        }
    }
}

/// Declares a struct with a bag for each port, and gives its items and its type. Sending on one of
/// the `misdirected` ports gets an error that says what is wrong.
fn bags(
    annotated: &Annotated,
    kind: &str,
    ports: &[Port],
    misdirected: &[Port],
) -> (TokenStream, TokenStream) {
    let name = format_ident!("{kind}Of{}", plain(&annotated.name));
    let names: Vec<&Ident> = ports.iter().map(|port| &port.name).collect();
    let labels: Vec<String> = names.iter().map(|name| plain(name)).collect();
    let (ids, positions) = (names.iter().map(|name| port_id(name)), 0..ports.len());
    let attributes = ports.iter().map(|port| &port.attributes);
    let mut messages: Vec<TokenStream> =
        ports.iter().map(|port| annotated.without_self(&port.message)).collect();
    let (generics, given) = generics::of_bags(annotated, &mut messages);
    let (parameters, arguments, bounds) = generics.split_for_impl();
    let ty = quote!(#name #arguments);

    let list = quote!(&'static [&'static ::core::primitive::str]);
    let required = ports.iter().any(|port| port.required).then(|| {
        let required = ports.iter().filter(|port| port.required).map(|port| plain(&port.name));
        quote!(const REQUIRED: #list = &[#(#required),*];)
    });
    let misdirected: Vec<&Ident> = misdirected
        .iter()
        .map(|port| &port.name)
        .filter(|name| !labels.contains(&plain(name)))
        .collect();
    let fallback = (!misdirected.is_empty()).then(|| {
        quote! {
            #[doc(hidden)]
            #[allow(non_snake_case)]
            pub struct __DevsInputs { #(#[doc(hidden)] pub #misdirected: &'static __devs::rules::InputPort,)* }
            impl #parameters ::core::ops::Deref for #ty #bounds {
                type Target = __DevsInputs;
                #[inline]
                fn deref(&self) -> &__DevsInputs {
                    &__DevsInputs { #(#misdirected: &__devs::rules::InputPort(()),)* }
                }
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
                Self { #(#names: __devs::Bag::default(),)* }
            }
        }
        impl #parameters __devs::Mail for #ty #bounds {
            const NAMES: #list = &[#(#labels),*];
            #required
            const NEEDS_DROP: ::core::primitive::bool = ::core::mem::needs_drop::<(#(#messages,)*)>();
            #[inline(always)]
            fn is_empty(&self) -> ::core::primitive::bool {
                true #(& self.#names.is_empty())*
            }
            #[cfg(not(debug_assertions))]
            #[inline(always)]
            fn discard(self) {
                let __devs_bags = &mut *::core::mem::ManuallyDrop::new(self);
                #(::core::mem::drop(::core::mem::take(&mut __devs_bags.#names));)*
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
        #(impl #parameters __devs::HasPort<#ids> for #ty #bounds {})*
        #fallback
    };
    (items, quote!(#name<#(#given),*>))
}
