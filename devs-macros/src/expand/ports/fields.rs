//! A view of an atomic model's fields, for one that has no `Debug` of its own.

use proc_macro2::{Span, TokenStream};
use quote::{ToTokens, format_ident, quote};
use syn::ext::IdentExt;
use syn::{Attribute, Data, DeriveInput, Fields, Member};

use crate::syntax::tokens::mentions;

/// `Ports::__devs_fields`, or nothing where it is not needed or the fields must not be read.
pub fn view(item: &DeriveInput) -> Option<TokenStream> {
    let has_debug = has(&item.attrs, "derive", "Debug") && item.generics.params.is_empty();
    if has_debug || has(&item.attrs, "repr", "packed") || has(&item.attrs, "expect", "dead_code") {
        return None;
    }
    let visit = format_ident!("__devs_visit", span = Span::mixed_site());
    let arm = |path: TokenStream, variant: Option<TokenStream>, fields: &Fields| {
        let members = fields.members().zip(fields).filter(|(_, field)| is_certain(&field.attrs));
        let members: Vec<Member> = members.map(|(member, _)| member).collect();
        let names = members.iter().map(|member| match member {
            Member::Named(name) => name.unraw().to_string(),
            Member::Unnamed(position) => position.index.to_string(),
        });
        let values: Vec<_> = (0..members.len()).map(|i| format_ident!("__devs_{i}")).collect();
        quote!(#path { #(#members: #values,)* .. } => {
            #variant
            #(#visit(#names, (&__devs::Inspect::of(&#values)).__devs_view(&#values));)*
        })
    };
    let arms: Vec<TokenStream> = match &item.data {
        Data::Struct(data) if is_readable(&data.fields) && !data.fields.is_empty() => {
            vec![arm(quote!(Self), None, &data.fields)]
        }
        Data::Enum(data) => (data.variants.iter())
            .filter(|variant| is_certain(&variant.attrs) && is_readable(&variant.fields))
            .map(|variant| {
                let (name, text) = (&variant.ident, variant.ident.unraw().to_string());
                let text = quote!(::core::option::Option::Some(&::core::format_args!(#text)));
                arm(quote!(Self::#name), Some(quote!(#visit("variant", #text);)), &variant.fields)
            })
            .collect(),
        _ => return None,
    };
    let otherwise = matches!(item.data, Data::Enum(_)).then(|| quote!(_ => {}));
    Some(quote! {
        #[inline]
        fn __devs_fields(&self, #visit: &mut __devs::FieldVisitor<'_>) {
            use __devs::{WithDebug as _, WithoutDebug as _};
            match self { #(#arms)* #otherwise }
        }
    })
}

fn has(attributes: &[Attribute], name: &str, word: &str) -> bool {
    let mut named = attributes.iter().filter(|attribute| attribute.path().is_ident(name));
    named.any(|attribute| mentions(&attribute.to_token_stream(), word))
}

/// Whether a field or a variant is surely there, and is not expected to go unread.
fn is_certain(attributes: &[Attribute]) -> bool {
    let mut tokens = attributes.iter().map(ToTokens::to_token_stream);
    !tokens.any(|tokens| mentions(&tokens, "cfg") || mentions(&tokens, "expect"))
}

/// A field that may be missing shifts the numbers of those after it.
fn is_readable(fields: &Fields) -> bool {
    matches!(fields, Fields::Named(_)) || fields.iter().all(|field| is_certain(&field.attrs))
}
