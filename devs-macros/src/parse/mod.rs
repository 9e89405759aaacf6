//! From an attribute's tokens to its `ast`. After a mistake, parsing goes on at the next comma.

pub mod conditional;
mod coupling;
mod fields;
mod kinds;
mod variants;

use proc_macro2::{TokenStream, TokenTree};
use syn::ext::IdentExt;
use syn::parse::discouraged::Speculative;
use syn::parse::{ParseStream, Parser};
use syn::{Attribute, Ident, Path, Token, braced, bracketed, parenthesized, token};

pub use self::fields::fields;
pub use self::kinds::{ATOMIC, COUPLED, Kind, ONE_OF, PORTS};
pub use self::variants::variants;
use crate::syntax::ast::{Arguments, Port, Select};
use crate::syntax::errors::{self, Errors, nearest, suggestion};

/// Reads an attribute's arguments.
pub fn arguments(tokens: TokenStream, kind: &Kind, errors: &mut Errors) -> Arguments {
    let mut arguments = Arguments::default();
    let mut seen = Vec::new();
    let parser = |input: ParseStream| {
        let complete = separated(input, errors, |input, errors| {
            let name = argument_name(input, kind, &mut seen, errors)?;
            argument(&name, input, &mut arguments, errors)
        });
        arguments.ports_unreadable |= !complete;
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
    kind: &Kind,
    seen: &mut Vec<String>,
    errors: &mut Errors,
) -> syn::Result<String> {
    let known: Vec<String> = kind.arguments.iter().map(ToString::to_string).collect();
    let ident = Ident::parse_any(input).map_err(|error| {
        syn::Error::new(error.span(), format!("expected an argument: `{}`", known.join("`, `")))
    })?;
    let mut name = ident.to_string();
    if !known.contains(&name) {
        if COUPLED.arguments.contains(&name.as_str()) {
            let message = format!("{} has no `{name}`; {}", kind.noun, kind.instead);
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
            let path = input.parse::<Token![=]>().and_then(|_| Path::parse_mod_style(input));
            let message = "expected the path of the runtime: `crate = path`";
            arguments.runtime = Some(path.map_err(|error| syn::Error::new(error.span(), message))?);
        }
        "ports" => {
            let set = input.parse::<Token![=]>().and_then(|_| input.parse());
            let message =
                "expected a port set: `ports = Stage`, where `Stage` is marked `#[ports(..)]`";
            arguments.port_set = Some(set.unwrap_or_else(|error| {
                skip_to_comma(input);
                errors::as_unknown_type(&syn::Error::new(error.span(), message))
            }));
        }
        "select" if input.peek(Token![=]) && !input.peek2(token::Bracket) => {
            input.parse::<Token![=]>()?;
            arguments.select = Some(Select::Function(input.parse()?));
        }
        "select" => {
            let mut names = Vec::new();
            list(name, input, errors, &mut names, |input, _, _| selected(input))?;
            arguments.select = Some(Select::List(names));
        }
        "couplings" => {
            list(name, input, errors, &mut arguments.couplings, |input, attributes, _| {
                coupling::coupling(input, attributes)
            })?;
        }
        "inputs" => {
            arguments.ports_unreadable |= !list(name, input, errors, &mut arguments.inputs, port)?
        }
        _ => {
            arguments.ports_unreadable |= !list(name, input, errors, &mut arguments.outputs, port)?
        }
    }
    Ok(())
}

/// Reads `(item, ..)`, and says whether every item could be read.
fn list<T>(
    name: &str,
    input: ParseStream,
    errors: &mut Errors,
    items: &mut Vec<T>,
    item: fn(ParseStream, Vec<Attribute>, &mut Errors) -> syn::Result<T>,
) -> syn::Result<bool> {
    let content;
    if input.peek(token::Paren) {
        parenthesized!(content in input);
    } else {
        let error = input.error(format!("expected a list in parentheses: `{name}(..)`"));
        let _ = (input.parse::<Token![=]>(), input.parse::<Token![:]>());
        if input.peek(token::Paren) {
            parenthesized!(content in input);
        } else if input.peek(token::Bracket) {
            bracketed!(content in input);
        } else if input.peek(token::Brace) {
            braced!(content in input);
        } else {
            return Err(error);
        }
        errors.push(error);
    }
    Ok(separated(&content, errors, |input, errors| {
        let attributes = Attribute::parse_outer(input)?;
        let removed = conditional::removes(&attributes);
        let item = item(input, attributes, errors)?;
        items.extend((!removed).then_some(item));
        Ok(())
    }))
}

/// Reads items between commas, and says whether every one could be read.
fn separated(
    input: ParseStream,
    errors: &mut Errors,
    mut item: impl FnMut(ParseStream, &mut Errors) -> syn::Result<()>,
) -> bool {
    let mut complete = true;
    let mut after_comma = true;
    while !input.is_empty() {
        let attempt = input.fork();
        // What follows a missing comma may be no item at all, and has been reported.
        let mut ignored = Errors::default();
        let sink = if after_comma { &mut *errors } else { &mut ignored };
        match item(&attempt, sink) {
            Ok(()) => input.advance_to(&attempt),
            Err(error) => {
                sink.push(error);
                complete = false;
                skip_to_comma(input);
            }
        }
        let reported = !after_comma;
        after_comma = input.is_empty() || input.parse::<Token![,]>().is_ok();
        if !after_comma {
            if !reported || input.peek(Token![;]) {
                errors.push(input.error("expected `,`"));
            }
            let _ = input.parse::<Token![;]>();
        }
    }
    complete
}

fn skip_to_comma(input: ParseStream) {
    while !input.peek(Token![,]) && input.parse::<TokenTree>().is_ok() {}
}

/// Reads a name, which is `expected`.
fn name(input: ParseStream, expected: &str) -> syn::Result<Ident> {
    if input.peek(Ident) {
        return input.parse();
    }
    Err(input.error(match keyword(input) {
        Some(raw) => format!("`{}` is a keyword; write `{raw}`", raw.unraw()),
        None => format!("expected {expected}"),
    }))
}

/// The raw form of the keyword that comes next.
fn keyword(input: ParseStream) -> Option<Ident> {
    let (word, _) = input.cursor().ident()?;
    let text = word.to_string();
    let has_raw_form = !["_", "crate", "self", "Self", "super"].contains(&text.as_str());
    (!input.peek(Ident) && has_raw_form).then(|| Ident::new_raw(&text, word.span()))
}

/// Keeps a port with a mistake, so that its uses are no errors.
fn port(
    input: ParseStream,
    mut attributes: Vec<Attribute>,
    errors: &mut Errors,
) -> syn::Result<Port> {
    if input.peek(Token![pub]) && !input.peek2(Token![:]) {
        errors.at(input.parse::<syn::Visibility>()?, "ports are always public; leave this out");
    }
    let name = name(input, "a port: `name: Type`").or_else(|error| {
        let raw = keyword(input).ok_or_else(|| error.clone())?;
        errors.push(error);
        Ident::parse_any(input).map(|_| raw)
    })?;
    let message = input.parse::<Token![:]>().and_then(|_| input.parse()).unwrap_or_else(|_| {
        skip_to_comma(input);
        let message = format!(
            "the port needs a message type: `{name}: Type`, or `{name}: ()` for a bare signal"
        );
        errors::as_type(&syn::Error::new(name.span(), message))
    });
    let marks: Vec<Attribute> =
        attributes.extract_if(.., |mark| mark.path().is_ident("required")).collect();
    for mark in marks.iter().filter(|mark| mark.meta.require_path_only().is_err()) {
        errors.at(mark, "`#[required]` takes no arguments");
    }
    Ok(Port { attributes, name, message, required: !marks.is_empty() })
}

fn selected(input: ParseStream) -> syn::Result<Ident> {
    let name = name(input, "the name of a component")?;
    if input.peek(token::Bracket) {
        let message = "`select(..)` lists whole fields, and in an array the lowest index goes first; \
                       for another order write `select = function`";
        return Err(input.error(message));
    }
    Ok(name)
}
