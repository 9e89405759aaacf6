//! The generic parameters of a struct of bags. It has only those that its messages use, as it
//! must be `'static` even where the model borrows.

use proc_macro2::TokenStream;
use quote::{ToTokens, format_ident, quote};
use syn::{GenericParam, Generics, Ident, WherePredicate, parse_quote};

use crate::expand::annotated::Annotated;
use crate::syntax::tokens::{mentions, plain, spelling};
use crate::syntax::types::Uses;

/// The struct's parameters, and the arguments that the model gives them. Rewrites `messages` in
/// terms of those parameters.
pub fn of_bags(
    annotated: &Annotated,
    messages: &mut [TokenStream],
) -> (Generics, Vec<TokenStream>) {
    let bounds = single_bounds(annotated);
    let mut replaced = Vec::new();
    for position in 0..messages.len() {
        if needs_other_parameters(annotated, &bounds, &messages[position], messages) {
            let name = format_ident!("__DevsMessage{position}");
            let message = std::mem::replace(&mut messages[position], name.to_token_stream());
            replaced.push((name, message));
        }
    }

    let (used, unused) = partition(annotated, messages);
    let mut generics = Generics::default();
    let mut arguments = Vec::new();
    for parameter in &used {
        let name = name_of(parameter);
        generics.params.push(match parameter {
            GenericParam::Const(syn::ConstParam { ty, .. }) => parse_quote!(const #name: #ty),
            _ => parse_quote!(#name: 'static),
        });
        arguments.push(name.to_token_stream());
    }
    for (name, message) in replaced {
        generics.params.push(parse_quote!(#name: 'static));
        arguments.push(message);
    }
    let kept = bounds.iter().filter(|bound| names_any(bound, &used) && !names_any(bound, &unused));
    generics.where_clause = Some(parse_quote!(where #(#kept,)*));
    (generics, arguments)
}

/// Whether a message type may only make sense with parameters that no message uses. Such a type is
/// then passed to the struct whole, as one parameter.
fn needs_other_parameters(
    annotated: &Annotated,
    bounds: &[TokenStream],
    message: &TokenStream,
    messages: &[TokenStream],
) -> bool {
    let unused = partition(annotated, messages).1;
    annotated.generics.type_params().any(|parameter| {
        let mut uses = Uses::default();
        uses.add(&parameter.ident, message);
        let name = plain(&parameter.ident);
        let own: Vec<_> = bounds.iter().filter(|bound| spelling(bound)[0] == name).collect();
        // A bound such as `T: Protocol<V>` may be what gives `T` the traits that the message needs.
        // The parameter stays if it has `Debug`, since traces show messages through that bound.
        let loses_a_bound = own.iter().any(|bound| names_any(bound, &unused))
            && !own.iter().any(|bound| mentions(bound, "Debug"));
        !uses.associated.is_empty() || (uses.whole && loses_a_bound && spelling(message) != [name])
    })
}

/// The model's parameters that the messages use, and the others.
fn partition<'a>(
    annotated: &'a Annotated,
    messages: &[TokenStream],
) -> (Vec<&'a GenericParam>, Vec<&'a GenericParam>) {
    annotated.generics.params.iter().partition(|parameter| {
        !matches!(parameter, GenericParam::Lifetime(_))
            && messages.iter().any(|message| Uses::any(name_of(parameter), message))
    })
}

/// Each of the model's bounds as a predicate of its own.
fn single_bounds(annotated: &Annotated) -> Vec<TokenStream> {
    let mut bounds = Vec::new();
    for syn::TypeParam { ident, bounds: own, .. } in annotated.generics.type_params() {
        bounds.extend(own.iter().map(|bound| quote!(#ident: #bound)));
    }
    for predicate in annotated.generics.where_clause.iter().flat_map(|clause| &clause.predicates) {
        match predicate {
            WherePredicate::Type(predicate) => {
                let (binder, ty) = (&predicate.lifetimes, &predicate.bounded_ty);
                bounds.extend(predicate.bounds.iter().map(|bound| quote!(#binder #ty: #bound)));
            }
            other => bounds.push(other.to_token_stream()),
        }
    }
    bounds.into_iter().map(|bound| annotated.without_self(bound)).collect()
}

fn names_any(tokens: &TokenStream, parameters: &[&GenericParam]) -> bool {
    parameters.iter().any(|parameter| match parameter {
        GenericParam::Lifetime(_) => mentions(tokens, &name_of(parameter).to_string()),
        _ => Uses::any(name_of(parameter), tokens),
    })
}

fn name_of(parameter: &GenericParam) -> &Ident {
    match parameter {
        GenericParam::Type(parameter) => &parameter.ident,
        GenericParam::Const(parameter) => &parameter.ident,
        GenericParam::Lifetime(parameter) => &parameter.lifetime.ident,
    }
}
