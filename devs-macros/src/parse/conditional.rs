//! `#[cfg]` on ports, couplings, priorities, fields, variants and generic parameters.
//!
//! A macro cannot evaluate a condition. So it writes the item twice, once as if the first
//! condition held and once as if it did not, and the compiler calls it again on the one that stays.
//! A condition is *open* until that has been done for it. One that does not hold is left as
//! `#[cfg(false)]`.

use proc_macro2::{Delimiter, Group, TokenStream, TokenTree};
use quote::{ToTokens, quote};
use syn::parse::{ParseStream, Parser};
use syn::{Attribute, GenericParam, Generics, Meta, Token};

use crate::syntax::tokens::{mentions, spelling};

/// The two versions of an item that has an open condition, each under `attribute`.
pub fn split(
    attribute: impl FnOnce() -> TokenStream,
    arguments: &TokenStream,
    item: &TokenStream,
) -> Option<TokenStream> {
    let predicate = first_open(arguments).or_else(|| first_open(item))?;
    let attribute = attribute();
    let [yes, no] = [true, false].map(|holds| {
        let [arguments, item] = [arguments, item].map(|tokens| settle(tokens, &predicate, holds));
        quote!(#[#attribute(#arguments)] #item)
    });
    Some(quote!(#[cfg(#predicate)] #yes #[cfg(not(#predicate))] #no))
}

/// Whether these attributes remove what they stand on, once no condition is open.
pub fn removes(attributes: &[Attribute]) -> bool {
    attributes.iter().any(|attribute| attribute.path().is_ident("cfg"))
}

/// Takes out the generic parameters that a condition removes, as generated code must not name them.
pub fn prune(generics: &mut Generics) {
    let stays = |parameter: &GenericParam| {
        !removes(match parameter {
            GenericParam::Lifetime(parameter) => &parameter.attrs,
            GenericParam::Type(parameter) => &parameter.attrs,
            GenericParam::Const(parameter) => &parameter.attrs,
        })
    };
    generics.params = std::mem::take(&mut generics.params).into_iter().filter(stays).collect();
}

struct Condition {
    predicate: TokenStream,
    /// What a `cfg_attr` adds.
    marks: Option<Vec<Meta>>,
}

impl Condition {
    /// Reads the brackets of an attribute that can change what the model is made of.
    fn parse(brackets: &Group) -> Option<Self> {
        let Ok(Meta::List(list)) = syn::parse2(brackets.stream()) else { return None };
        if list.path.is_ident("cfg") {
            let predicate = Self::parts.parse2(list.tokens).ok()?.0;
            return (spelling(&predicate) != ["false"]).then_some(Self { predicate, marks: None });
        }
        let matters = ["param", "required", "cfg"].iter().any(|mark| mentions(&list.tokens, mark));
        let (predicate, marks) = Self::parts.parse2(list.tokens).ok()?;
        (list.path.is_ident("cfg_attr") && matters)
            .then_some(Self { predicate, marks: Some(marks) })
    }

    fn parts(input: ParseStream) -> syn::Result<(TokenStream, Vec<Meta>)> {
        let mut predicate = TokenStream::new();
        while !input.is_empty() && input.parse::<Option<Token![,]>>()?.is_none() {
            predicate.extend([input.parse::<TokenTree>()?]);
        }
        Ok((
            predicate,
            input.parse_terminated(syn::parse::Parse::parse, Token![,])?.into_iter().collect(),
        ))
    }

    fn settled(&self, holds: bool) -> TokenStream {
        match (&self.marks, holds) {
            (None, false) => quote!(#[cfg(false)]),
            (Some(marks), true) => quote!(#(#[#marks])*),
            (None, true) | (Some(_), false) => quote!(),
        }
    }
}

/// The condition of the attribute that starts at `tokens[0]`.
fn condition_at(tokens: &[TokenTree]) -> Option<Condition> {
    match tokens {
        [TokenTree::Punct(pound), TokenTree::Group(group), ..]
            if pound.as_char() == '#' && group.delimiter() == Delimiter::Bracket =>
        {
            Condition::parse(group)
        }
        _ => None,
    }
}

fn first_open(tokens: &TokenStream) -> Option<TokenStream> {
    let tokens: Vec<TokenTree> = tokens.clone().into_iter().collect();
    (0..tokens.len()).find_map(|at| match &tokens[at] {
        TokenTree::Group(group) => first_open(&group.stream()),
        _ => condition_at(&tokens[at..]).map(|condition| condition.predicate),
    })
}

fn settle(tokens: &TokenStream, predicate: &TokenStream, holds: bool) -> TokenStream {
    let tokens: Vec<TokenTree> = tokens.clone().into_iter().collect();
    let (mut settled, mut rest) = (TokenStream::new(), &tokens[..]);
    while let [token, others @ ..] = rest {
        let condition = condition_at(rest)
            .filter(|condition| spelling(&condition.predicate) == spelling(predicate));
        rest = &others[usize::from(condition.is_some())..];
        settled.extend(match (condition, token) {
            (Some(condition), _) => condition.settled(holds),
            (None, TokenTree::Group(group)) if first_open(&group.stream()).is_some() => {
                let mut inner =
                    Group::new(group.delimiter(), settle(&group.stream(), predicate, holds));
                inner.set_span(group.span());
                inner.into_token_stream()
            }
            (None, token) => token.into_token_stream(),
        });
    }
    settled
}
