//! The structs behind `Inputs<M>` and `Outputs<M>`.

use proc_macro2::TokenStream;
use quote::{ToTokens, format_ident, quote};
use syn::{DeriveInput, GenericParam, Generics, Ident, Meta, Type, parse_quote};

use super::subject::Subject;
use crate::syntax::ast::{Arguments, Port};
use crate::syntax::tokens::{mentions, plain, text};
use crate::syntax::types::Uses;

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
    let abstracted = abstract_associated(subject, &mut messages);
    let mut generics = mentioned_generics(subject, &messages);
    let own_arguments: Vec<Ident> = generics.params.iter().map(name_of).cloned().collect();
    let (stand_ins, associated): (Vec<Ident>, Vec<TokenStream>) = abstracted.into_iter().unzip();
    generics
        .params
        .extend(stand_ins.iter().map(|name| -> GenericParam { parse_quote!(#name: 'static) }));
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
    (items, quote!(#name<#(#own_arguments,)* #(#associated,)*>))
}

/// Replaces each message type that uses a `P::X` by a new parameter, and gives the pairs. What
/// `P::X` means may rest on any of the model's parameters, and those need not be `'static`.
fn abstract_associated(
    subject: &Subject,
    messages: &mut [TokenStream],
) -> Vec<(Ident, TokenStream)> {
    let mut abstracted = Vec::new();
    for (position, message) in messages.iter_mut().enumerate() {
        let mut uses = Uses::default();
        subject.generics.type_params().for_each(|parameter| uses.add(&parameter.ident, &*message));
        if !uses.associated.is_empty() {
            let name = format_ident!("__DevsMessage{position}");
            let message = std::mem::replace(message, name.to_token_stream());
            abstracted.push((name, message));
        }
    }
    abstracted
}

fn name_of(parameter: &GenericParam) -> &Ident {
    match parameter {
        GenericParam::Type(parameter) => &parameter.ident,
        GenericParam::Const(parameter) => &parameter.ident,
        GenericParam::Lifetime(parameter) => &parameter.lifetime.ident,
    }
}

/// The model's parameters that these types use, with the bounds that speak of no others.
fn mentioned_generics(subject: &Subject, types: &[TokenStream]) -> Generics {
    let types: TokenStream = types.iter().cloned().collect();
    let (used, unused): (Vec<_>, Vec<_>) = subject.generics.params.iter().partition(|parameter| {
        !matches!(parameter, GenericParam::Lifetime(_))
            && mentions(&types, &name_of(parameter).to_string())
    });
    let names_any = |tokens: &TokenStream, parameters: &[&GenericParam]| {
        parameters.iter().any(|parameter| mentions(tokens, &name_of(parameter).to_string()))
    };

    let mut generics = Generics::default();
    let mut bounds: Vec<TokenStream> = Vec::new();
    for parameter in &used {
        match parameter {
            GenericParam::Type(parameter) => {
                let name = &parameter.ident;
                generics.params.push(parse_quote!(#name));
                bounds.push(quote!(#name: 'static));
                bounds.extend(parameter.bounds.iter().map(|bound| quote!(#name: #bound)));
            }
            GenericParam::Const(parameter) => {
                let (name, ty) = (&parameter.ident, &parameter.ty);
                generics.params.push(parse_quote!(const #name: #ty));
            }
            GenericParam::Lifetime(_) => {}
        }
    }
    for predicate in subject.generics.where_clause.iter().flat_map(|clause| &clause.predicates) {
        match predicate {
            syn::WherePredicate::Type(predicate) => {
                let (binder, ty) = (&predicate.lifetimes, &predicate.bounded_ty);
                bounds.extend(predicate.bounds.iter().map(|bound| quote!(#binder #ty: #bound)));
            }
            other => bounds.push(other.to_token_stream()),
        }
    }
    let bounds = bounds
        .into_iter()
        .map(|bound| subject.without_self(bound))
        .filter(|bound| names_any(bound, &used) && !names_any(bound, &unused));
    generics.where_clause = Some(parse_quote!(where #(#bounds,)*));
    generics
}

/// Adds the ports to a documented type's docs, since their structs are hidden.
pub fn document(item: &mut DeriveInput, arguments: &Arguments) {
    let is_doc = |attribute: &&syn::Attribute| {
        attribute.path().is_ident("doc") && matches!(attribute.meta, Meta::NameValue(_))
    };
    if !item.attrs.iter().any(|attribute| is_doc(&attribute)) {
        return;
    }
    if let Some(Type::Path(set)) = &arguments.port_set {
        let path: Vec<String> = set.path.segments.iter().map(|part| plain(&part.ident)).collect();
        let line = format!(" Its ports are those of [`{}`]({}).", type_text(set), path.join("::"));
        item.attrs.extend([parse_quote!(#[doc = ""]), parse_quote!(#[doc = #line])]);
    }
    for (title, ports) in [(" # Inputs", &arguments.inputs), (" # Outputs", &arguments.outputs)] {
        if !ports.is_empty() {
            item.attrs.extend([parse_quote!(#[doc = ""]), parse_quote!(#[doc = #title])]);
        }
        for port in ports {
            let mark = if port.required { " (must be coupled)" } else { "" };
            let line = format!(" `{}: {}`{mark}", plain(&port.name), type_text(&port.message));
            item.attrs.extend([parse_quote!(#[doc = ""]), parse_quote!(#[doc = #line])]);
            item.attrs.extend(port.attributes.iter().filter(is_doc).cloned());
        }
    }
}

/// A type as it is usually written.
fn type_text(ty: impl ToTokens) -> String {
    let tidy = [(" <", "<"), ("< ", "<"), (" >", ">"), (" ::", "::"), (":: ", "::"), ("& ", "&")];
    tidy.iter().fold(text(ty), |text, (from, to)| text.replace(from, to))
}
