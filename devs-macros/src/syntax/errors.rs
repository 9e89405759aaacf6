//! Collects independent mistakes, to report them together.

use std::fmt::Display;

use proc_macro2::TokenStream;
use quote::{ToTokens, quote};

#[derive(Default)]
pub struct Errors(Vec<syn::Error>);

impl Errors {
    pub fn at(&mut self, tokens: impl ToTokens, message: impl Display) {
        self.push(syn::Error::new_spanned(tokens, message));
    }

    pub fn push(&mut self, error: syn::Error) {
        self.0.push(error);
    }

    /// Takes out the first error, to report it in another way.
    pub fn take_first(&mut self) -> Option<syn::Error> {
        (!self.is_empty()).then(|| self.0.remove(0))
    }

    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }
}

impl ToTokens for Errors {
    fn to_tokens(&self, tokens: &mut TokenStream) {
        tokens.extend(self.0.iter().map(syn::Error::to_compile_error));
    }
}

/// Reports an error from the place of a type, of which the compiler then says nothing more.
pub fn as_unknown_type(error: &syn::Error) -> syn::Type {
    let error = error.to_compile_error();
    syn::Type::Verbatim(quote!(<__devs::Check<{ #error }> as __devs::IfPassed<()>>::Type))
}

/// Reports an error from the place of a message type, which the compiler then takes for `()`.
pub fn as_type(error: &syn::Error) -> syn::Type {
    syn::Type::Verbatim(error.to_compile_error())
}

/// The known name nearest to a wrong one, if any is near.
pub fn nearest<'a>(wrong: &str, known: &'a [String]) -> Option<&'a String> {
    let distance =
        |name: &String| strsim::osa_distance(&wrong.to_lowercase(), &name.to_lowercase());
    known
        .iter()
        .min_by_key(|name| distance(name))
        .filter(|name| distance(name) <= wrong.len().div_ceil(3).min(wrong.len() - 1))
}

/// The fix for a wrong name: the nearest known one, or else all of them, which are `plural`.
pub fn suggestion(wrong: &str, known: &[String], plural: &str) -> String {
    match nearest(wrong, known) {
        Some(name) => format!("did you mean `{name}`?"),
        None if known.is_empty() => format!("this model has no {plural}"),
        None => format!("the {plural} are `{}`", known.join("`, `")),
    }
}
