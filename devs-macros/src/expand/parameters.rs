//! `#[derive(Parameters)]`, which `devs-lab` re-exports.

use proc_macro2::TokenStream;
use quote::{quote, quote_spanned};
use syn::parse::{Parse, ParseStream};
use syn::spanned::Spanned;
use syn::{Data, DeriveInput, Error, Expr, Field, Fields, Ident, Lit, LitStr, Meta, Token};

/// What a field's `#[param(..)]` says.
#[derive(Default)]
struct Options {
    default: Option<Expr>,
    /// Each is the name of a method of `Parameter`, and its argument.
    bounds: Vec<(Ident, Expr)>,
    choices: Vec<Choice>,
}

/// `Kind::Li`, or `"name" = expression`.
struct Choice {
    name: String,
    value: Expr,
}

impl Parse for Choice {
    fn parse(input: ParseStream<'_>) -> syn::Result<Self> {
        if input.peek(LitStr) && input.peek2(Token![=]) {
            let name = input.parse::<LitStr>()?.value();
            input.parse::<Token![=]>()?;
            return Ok(Self { name, value: input.parse()? });
        }
        let value = input.parse()?;
        let variant = if let Expr::Path(path) = &value { path.path.segments.last() } else { None };
        match variant {
            Some(variant) => Ok(Self { name: variant.ident.to_string().to_lowercase(), value }),
            None => Err(Error::new_spanned(value, "name this choice: `\"name\" = value`")),
        }
    }
}

pub fn derive(tokens: TokenStream) -> TokenStream {
    syn::parse2(tokens).and_then(|item| expand(&item)).unwrap_or_else(Error::into_compile_error)
}

fn expand(item: &DeriveInput) -> syn::Result<TokenStream> {
    let fields = match &item.data {
        Data::Struct(data) if !matches!(data.fields, Fields::Unnamed(_)) => &data.fields,
        _ => return Err(Error::new(item.ident.span(), "parameters are a struct's named fields")),
    };
    let (mut defaults, mut declarations, mut readers) = (Vec::new(), Vec::new(), Vec::new());
    for (position, field) in fields.iter().enumerate() {
        let Options { default, bounds, choices } = options(field)?;
        let (ident, ty) = (&field.ident, &field.ty);
        let name = quote!(#ident).to_string();
        let (name, doc) = (name.trim_start_matches("r#"), doc(field));
        let fallback = quote_spanned!(ty.span()=> ::core::default::Default::default());
        let default = default.map_or(fallback, |default| quote!(#default));
        defaults.push(quote!(#ident: #default));

        let declaration = if choices.is_empty() {
            let value = quote!(&values[#position]);
            readers.push(quote_spanned!(ty.span()=> #ident: __lab::Field::from_value(#value)));
            quote_spanned!(ty.span()=> __lab::Parameter::new::<#ty>(#name, #doc, &defaults.#ident))
        } else {
            let pairs = choices.iter().map(|Choice { name, value }| quote!((#name, #value)));
            let pairs = quote!([#(#pairs),*]);
            readers.push(quote!(#ident: __lab::chosen(#pairs, &values[#position])));
            quote_spanned! {ty.span()=>
                __lab::Parameter::choice::<#ty>(#name, #doc, &#pairs, &defaults.#ident)
            }
        };
        let bounds = bounds.iter().map(|(method, bound)| quote!(.#method((#bound) as f64)));
        declarations.push(quote!(#declaration #(#bounds)*));
    }

    let lab = super::dependency::name_of("devs-lab");
    let ident = &item.ident;
    let (generics, arguments, bounds) = item.generics.split_for_impl();
    Ok(quote! {
        #[allow(unused_variables, trivial_numeric_casts, clippy::all, clippy::pedantic)]
        const _: () = {
            use ::#lab::__private as __lab;

            impl #generics ::core::default::Default for #ident #arguments #bounds {
                fn default() -> Self {
                    Self { #(#defaults),* }
                }
            }

            impl #generics ::#lab::Parameters for #ident #arguments #bounds {
                fn __declare() -> ::std::vec::Vec<__lab::Parameter> {
                    let defaults = <Self as ::core::default::Default>::default();
                    ::std::vec![#(#declarations),*]
                }

                fn __from_values(values: &[__lab::Value]) -> Self {
                    Self { #(#readers),* }
                }
            }
        };
    })
}

fn options(field: &Field) -> syn::Result<Options> {
    let mut options = Options::default();
    for attribute in field.attrs.iter().filter(|attribute| attribute.path().is_ident("param")) {
        attribute.parse_nested_meta(|option| {
            let key = option.path.require_ident()?;
            match key.to_string().as_str() {
                "default" => options.default = Some(option.value()?.parse()?),
                "min" | "max" | "above" | "below" => {
                    options.bounds.push((key.clone(), option.value()?.parse()?));
                }
                "choices" => {
                    let list;
                    syn::parenthesized!(list in option.input);
                    options.choices.extend(list.parse_terminated(Choice::parse, Token![,])?);
                }
                _ => {
                    let known = "expected `default`, `min`, `max`, `above`, `below` or `choices`";
                    return Err(option.error(known));
                }
            }
            Ok(())
        })?;
    }
    Ok(options)
}

/// The first paragraph of the field's doc comment, on one line.
fn doc(field: &Field) -> String {
    let comments = field.attrs.iter().filter_map(|attribute| match &attribute.meta {
        Meta::NameValue(pair) if pair.path.is_ident("doc") => match &pair.value {
            Expr::Lit(syn::ExprLit { lit: Lit::Str(text), .. }) => Some(text.value()),
            _ => None,
        },
        _ => None,
    });
    let text = comments.collect::<Vec<_>>().join("\n");
    let lines = text.trim().lines().map(str::trim).take_while(|line| !line.is_empty());
    lines.collect::<Vec<_>>().join(" ")
}
