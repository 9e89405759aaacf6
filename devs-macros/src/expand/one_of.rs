//! An enum of models as a model. The runtime's module of the same name runs it.

use std::ops::Range;

use proc_macro2::TokenStream;
use quote::quote;
use syn::Member;

use super::annotated::Annotated;
use crate::syntax::ast::Component;

/// Implements `Variant` for each of `variants`, whose models are in `members`, and `Model`.
pub fn implement(annotated: &Annotated, variants: &[Component], members: &[Member]) -> TokenStream {
    let (generics, ty, bounds) = annotated.impl_parts();
    let accessors = variants.iter().zip(members).enumerate().map(|(at, (variant, member))| {
        let (name, model) = (&variant.name, &annotated.type_of(variant).ty);
        let get = quote! {
            match self {
                Self::#name { #member: __devs_model } => ::core::option::Option::Some(__devs_model),
                #[allow(unreachable_patterns)]
                _ => ::core::option::Option::None,
            }
        };
        quote! {
            impl #generics __devs::Variant<#at> for #ty #bounds {
                type Model = #model;
                #[inline(always)]
                fn get(&self) -> ::core::option::Option<&#model> { #get }
                #[inline(always)]
                fn get_mut(&mut self) -> ::core::option::Option<&mut #model> { #get }
            }
        }
    });
    let cases = cases(0..variants.len());
    quote! {
        #(#accessors)*
        impl #generics __devs::Model for #ty #bounds {
            type Form = __devs::OneOf<#cases>;
        }
    }
}

/// The form of these variants, as a balanced tree.
fn cases(Range { start, end }: Range<usize>) -> TokenStream {
    if end - start == 1 {
        return quote!(__devs::Case<#start>);
    }
    let middle = start.midpoint(end);
    let (left, right) = (cases(start..middle), cases(middle..end));
    quote!(__devs::Either<#left, #right>)
}
