//! From an attribute's tokens to its `ast`. After a mistake, parsing goes on at the next comma.

mod coupling;

use proc_macro2::{TokenStream, TokenTree};
use syn::ext::IdentExt;
use syn::parse::discouraged::Speculative;
use syn::parse::{ParseStream, Parser};
use syn::{Attribute, Data, DeriveInput, Fields, Ident, Path, Token, parenthesized};

use crate::ast::{Arguments, Component, Port, Select};
use crate::errors::{Errors, nearest, suggestion};

pub const ATOMIC: &[&str] = &["inputs", "outputs", "crate"];
pub const COUPLED: &[&str] = &["inputs", "outputs", "couplings", "select", "crate"];

/// Reads the arguments, of which the attribute takes those in `known`.
pub fn arguments(tokens: TokenStream, known: &[&str], errors: &mut Errors) -> Arguments {
    let mut arguments = Arguments::default();
    let mut seen = Vec::new();
    let parser = |input: ParseStream| {
        let complete = separated(input, errors, |input, errors| {
            let name = argument_name(input, known, &mut seen, errors)?;
            argument(&name, input, &mut arguments, errors)
        });
        arguments.ports_in_doubt |= !complete;
        Ok(())
    };
    if let Err(error) = parser.parse2(tokens) {
        errors.push(error);
    }
    arguments
}

/// Reads a misspelt name as the one that was meant.
fn argument_name(
    input: ParseStream,
    known: &[&str],
    seen: &mut Vec<String>,
    errors: &mut Errors,
) -> syn::Result<String> {
    let known: Vec<String> = known.iter().map(ToString::to_string).collect();
    let ident = Ident::parse_any(input).map_err(|error| {
        syn::Error::new(error.span(), format!("expected an argument: `{}`", known.join("`, `")))
    })?;
    let mut name = ident.to_string();
    if !known.contains(&name) {
        if COUPLED.contains(&name.as_str()) {
            let message = format!(
                "an atomic model has no `{name}`; a model with components is marked `#[coupled]`"
            );
            return Err(syn::Error::new(ident.span(), message));
        }
        let message =
            format!("unknown argument `{name}`; {}", suggestion(&name, &known, "arguments"));
        let error = syn::Error::new(ident.span(), message);
        name = nearest(&name, &known).ok_or_else(|| error.clone())?.clone();
        errors.push(error);
    } else if seen.contains(&name) {
        errors.at(&ident, format!("`{name}` is given twice; keep one"));
    }
    seen.push(name.clone());
    Ok(name)
}

fn argument(
    name: &str,
    input: ParseStream,
    arguments: &mut Arguments,
    errors: &mut Errors,
) -> syn::Result<()> {
    match name {
        "crate" => {
            input.parse::<Token![=]>()?;
            arguments.runtime = Some(Path::parse_mod_style(input)?);
        }
        "select" if input.peek(Token![=]) => {
            input.parse::<Token![=]>()?;
            arguments.select = Some(Select::Function(input.parse()?));
        }
        "select" => {
            let mut names = Vec::new();
            list(name, input, errors, &mut names, selected)?;
            arguments.select = Some(Select::List(names));
        }
        "couplings" => _ = list(name, input, errors, &mut arguments.couplings, coupling::coupling)?,
        "inputs" => {
            arguments.ports_in_doubt |= !list(name, input, errors, &mut arguments.inputs, port)?
        }
        _ => arguments.ports_in_doubt |= !list(name, input, errors, &mut arguments.outputs, port)?,
    }
    Ok(())
}

/// Reads `(item, ..)`, and says whether every item could be read.
fn list<T>(
    name: &str,
    input: ParseStream,
    errors: &mut Errors,
    items: &mut Vec<T>,
    item: fn(ParseStream) -> syn::Result<T>,
) -> syn::Result<bool> {
    if !input.peek(syn::token::Paren) {
        return Err(input.error(format!("expected a list in parentheses: `{name}(..)`")));
    }
    let content;
    parenthesized!(content in input);
    Ok(separated(&content, errors, |input, _| item(input).map(|item| items.push(item))))
}

/// Reads items between commas, and says whether every one could be read.
fn separated(
    input: ParseStream,
    errors: &mut Errors,
    mut item: impl FnMut(ParseStream, &mut Errors) -> syn::Result<()>,
) -> bool {
    let mut complete = true;
    while !input.is_empty() {
        let attempt = input.fork();
        let mut result = item(&attempt, errors);
        if result.is_ok() {
            input.advance_to(&attempt);
            if !input.is_empty() && !input.peek(Token![,]) {
                result = Err(input.error("expected `,`"));
            }
        }
        if let Err(error) = result {
            errors.push(error);
            complete = false;
            while !input.peek(Token![,]) && input.parse::<TokenTree>().is_ok() {}
        }
        let _ = input.parse::<Token![,]>();
    }
    complete
}

fn port(input: ParseStream) -> syn::Result<Port> {
    let attributes = Attribute::parse_outer(input)?;
    let name: Ident = input.parse()?;
    if input.parse::<Token![:]>().is_err() {
        let message = format!(
            "the port needs a message type: `{name}: Type`, or `{name}: ()` for a bare signal"
        );
        return Err(syn::Error::new(name.span(), message));
    }
    Ok(Port { attributes, name, message: input.parse()? })
}

fn selected(input: ParseStream) -> syn::Result<Ident> {
    let name = input.parse()?;
    if input.peek(syn::token::Bracket) {
        let message = "`select(..)` lists whole fields, and in an array the lowest index goes first; \
                       for another order write `select = function`";
        return Err(input.error(message));
    }
    Ok(name)
}

/// Removes the `#[param]` marks, and gives the components and the parameters' names.
pub fn fields(item: &mut DeriveInput, errors: &mut Errors) -> (Vec<Component>, Vec<Ident>) {
    let (mut components, mut parameters) = (Vec::new(), Vec::new());
    let Data::Struct(data) = &mut item.data else {
        errors.at(&item.ident, "a coupled model is a struct whose fields are its components");
        return (components, parameters);
    };
    if let Fields::Unnamed(fields) = &data.fields {
        errors.at(fields, "components need names; use a struct with named fields");
    }
    for field in &mut data.fields {
        let marks: Vec<Attribute> =
            field.attrs.extract_if(.., |mark| mark.path().is_ident("param")).collect();
        for mark in marks.iter().filter(|mark| mark.meta.require_path_only().is_err()) {
            errors.at(mark, "`#[param]` takes no arguments");
        }
        match &field.ident {
            Some(name) if marks.is_empty() => {
                components.push(Component { name: name.clone(), ty: field.ty.clone() })
            }
            name => parameters.extend(name.clone()),
        }
    }
    (components, parameters)
}
