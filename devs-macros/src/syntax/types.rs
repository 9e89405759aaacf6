//! What a macro can tell from how a type is written. An alias hides that, so the compiler checks again.

use proc_macro2::TokenTree;
use quote::ToTokens;
use syn::ext::IdentExt;
use syn::{GenericArgument, Ident, PathArguments, Type};

const PRIMITIVES: [&str; 17] = [
    "bool", "char", "str", "f32", "f64", "i8", "i16", "i32", "i64", "i128", "isize", "u8", "u16",
    "u32", "u64", "u128", "usize",
];

/// The type of a field's components, and the number of arrays or populations around it.
pub fn element(ty: &Type) -> (&Type, usize) {
    let (inner, arrays) = match ty {
        Type::Group(group) => (&*group.elem, 0),
        Type::Paren(parentheses) => (&*parentheses.elem, 0),
        Type::Array(array) => (&*array.elem, 1),
        Type::Slice(slice) => (&*slice.elem, 1),
        _ => match container(ty) {
            Some((name, inner)) if name == "Vec" || name == "Population" => (inner, 1),
            Some((name, inner)) if name == "Box" || name == "Option" || name == "Composed" => {
                (inner, 0)
            }
            _ => return (ty, 0),
        },
    };
    let (element, more) = element(inner);
    (element, arrays + more)
}

/// `Name<Inner>`, with or without a path.
fn container(ty: &Type) -> Option<(&Ident, &Type)> {
    let Type::Path(path) = ty else { return None };
    let last = path.path.segments.last()?;
    let PathArguments::AngleBracketed(list) = &last.arguments else { return None };
    match list.args.first()? {
        GenericArgument::Type(inner) if list.args.len() == 1 => Some((&last.ident, inner)),
        _ => None,
    }
}

/// The type's name, if that is all it is.
pub fn bare_name(ty: &Type) -> Option<&Ident> {
    match ty {
        Type::Path(path) if path.qself.is_none() => path.path.get_ident(),
        _ => None,
    }
}

/// Whether no attribute could make this type a model.
pub fn is_plain_data(ty: &Type) -> bool {
    match ty {
        Type::Tuple(_) | Type::Reference(_) | Type::Ptr(_) | Type::FnPtr(_) => true,
        Type::TraitObject(_) => true,
        _ => {
            bare_name(ty).is_some_and(|name| PRIMITIVES.iter().any(|primitive| name == primitive))
                || container(ty).is_some_and(|(name, _)| name == "PhantomData")
        }
    }
}

/// How some tokens use a type parameter `P`.
#[derive(Default)]
pub struct Uses {
    /// `P` itself occurs.
    pub whole: bool,
    /// Each `X` of a `P::X`.
    pub associated: Vec<Ident>,
}

impl Uses {
    /// Whether the tokens use the parameter in any way.
    pub fn any(parameter: &Ident, tokens: impl ToTokens) -> bool {
        let mut uses = Self::default();
        uses.add(parameter, tokens);
        uses.whole || !uses.associated.is_empty()
    }

    pub fn add(&mut self, parameter: &Ident, tokens: impl ToTokens) {
        let tokens: Vec<TokenTree> = tokens.into_token_stream().into_iter().collect();
        let is = |at: usize, symbol| match tokens.get(at) {
            Some(TokenTree::Punct(punct)) => punct.as_char() == symbol,
            _ => false,
        };
        for (at, token) in tokens.iter().enumerate() {
            // In `module::P` and in `'P` the name is not that of the parameter.
            let is_other =
                (at >= 1 && is(at - 1, '\'')) || (at >= 2 && is(at - 1, ':') && is(at - 2, ':'));
            let is_parameter = |name: &Ident| !is_other && name.unraw() == parameter.unraw();
            match (token, tokens.get(at + 3)) {
                (TokenTree::Group(group), _) => self.add(parameter, group.stream()),
                (TokenTree::Ident(name), Some(TokenTree::Ident(associated)))
                    if is_parameter(name)
                        && is(at + 1, ':')
                        && is(at + 2, ':')
                        && !is(at + 4, '<') =>
                {
                    self.associated.push(associated.clone());
                }
                (TokenTree::Ident(name), _) => self.whole |= is_parameter(name),
                _ => {}
            }
        }
    }
}

/// Whether the type is spelt `Population<..>`.
pub fn is_population(ty: &Type) -> bool {
    container(ty).is_some_and(|(name, _)| name == "Population")
}
