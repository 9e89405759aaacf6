//! The model's description, for the interpreter and the other slow tools.

use proc_macro2::TokenStream;
use quote::{ToTokens, quote, quote_spanned};
use syn::spanned::Spanned;

use super::annotated::Annotated;
use super::route::{Direct, Passage};
use crate::check::wiring::{Formalism, Route, Wiring};
use crate::syntax::ast::{End, IndexKind};
use crate::syntax::tokens::{plain, shown_at, text};

pub fn describe(annotated: &Annotated, wiring: &Wiring, passages: &[Passage]) -> TokenStream {
    let (generics, ty, bounds) = annotated.impl_parts();
    let positions: Vec<usize> = (0..wiring.components.len()).collect();
    let names: Vec<_> = wiring.components.iter().map(|component| &component.name).collect();
    let fields: Vec<_> =
        wiring.components.iter().map(|component| annotated.field(component)).collect();
    let routes = passages.iter().enumerate().map(|(number, passage)| match passage {
        Passage::Direct(Direct { interpreted, .. }) => {
            quote!(#number => { #interpreted __devs::DONE })
        }
        Passage::Function(name) => {
            quote!(#number => self.#name(__devs_sender, __devs::typed(__devs_from), __devs_to),)
        }
    });
    let layout = layout(wiring);
    let usize = quote!(::core::primitive::usize);
    let select = match &wiring.formalism {
        Formalism::Function(function) => {
            let ty = quote_spanned!(shown_at(function.span())=> fn(&Self, &[__devs::Imminent]) -> ::core::primitive::usize);
            Some(quote! {
                #[inline]
                fn select(&self, __devs_imminent: &[__devs::Imminent]) -> #usize {
                    let __devs_select: #ty = #function;
                    __devs_select(self, __devs_imminent)
                }
            })
        }
        Formalism::Parallel | Formalism::List(_) => None,
    };
    quote! {
        static __DEVS_LAYOUT: __devs::Layout = #layout;

        impl #generics __devs::CoupledNode for #ty #bounds {
            #[inline]
            fn layout(&self) -> &'static __devs::Layout {
                &__DEVS_LAYOUT
            }
            #[inline]
            fn field(&self, __devs_field: #usize) -> &dyn __devs::FieldNode {
                match __devs_field {
                    #(#positions => #fields::node(&self.#names),)*
                    _ => __devs::not_in_layout(),
                }
            }
            #[inline]
            fn field_mut(&mut self, __devs_field: #usize) -> &mut dyn __devs::FieldNode {
                match __devs_field {
                    #(#positions => #fields::node_mut(&mut self.#names),)*
                    _ => __devs::not_in_layout(),
                }
            }
            #[inline]
            fn carry(
                &self,
                __devs_coupling: #usize,
                __devs_sender: #usize,
                __devs_from: &mut dyn __devs::AnyMail,
                __devs_to: &mut __devs::Addressees<'_>,
            ) -> __devs::Outcome {
                match __devs_coupling {
                    #(#routes)*
                    _ => __devs::not_in_layout(),
                }
            }
            #select
        }
    }
}

fn layout(wiring: &Wiring) -> TokenStream {
    let fields = wiring.components.iter().map(|component| plain(&component.name));
    let couplings = wiring.routes.iter().map(coupling);
    let select = select(wiring);
    quote!(__devs::Layout { fields: &[#(#fields),*], couplings: &[#(#couplings),*], select: #select })
}

pub fn select(wiring: &Wiring) -> TokenStream {
    match &wiring.formalism {
        Formalism::Parallel => quote!(__devs::Select::Parallel),
        Formalism::List(order) => quote!(__devs::Select::List(&[#(#order),*])),
        Formalism::Function(_) => quote!(__devs::Select::Function),
    }
}

/// A call of the runtime's `describe_coupling`, for which a missing part is empty.
fn coupling(Route { coupling, from, to }: &Route) -> TokenStream {
    let whole = text(&coupling.tokens);
    let (source, destination) = (end(&coupling.source, *from), end(&coupling.destination, *to));
    let repetition = match &coupling.repetition {
        Some((pattern, iterator)) => format!("{} in {}", text(pattern), text(iterator)),
        None => String::new(),
    };
    let condition = text(&coupling.condition);
    quote!(__devs::describe_coupling(#whole, #source, #destination, #repetition, #condition))
}

fn end(end: &End<impl ToTokens>, field: Option<usize>) -> TokenStream {
    let index = match end.index_kind() {
        None => String::new(),
        Some(IndexKind::Every) => "..".to_owned(),
        Some(IndexKind::Binding(name)) => text(name),
        Some(IndexKind::Expression(expression)) => text(expression),
    };
    let field = field.map_or_else(|| quote!(__devs::OWN_PORT), ToTokens::into_token_stream);
    let (port, argument) = (plain(&end.port), text(&end.argument));
    quote!((#field, #index, #port, #argument))
}
