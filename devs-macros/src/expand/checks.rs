//! Checks that the compiler makes for the macro, each of which gives one error at most.
//!
//! A check stands in a constant, and the checked type is then named through that constant. If the
//! check fails the name has no meaning, and the compiler keeps quiet about everything that uses it.

use proc_macro2::TokenStream;
use quote::{ToTokens, format_ident, quote, quote_spanned};
use syn::spanned::Spanned;

use crate::syntax::tokens::{shown_at, spelling};

/// The type that stands for the checks in `statements`.
pub fn constant(statements: &TokenStream) -> TokenStream {
    quote!(__devs::Check<{ #statements true }>)
}

/// Names `ty` if `check` has passed.
pub fn if_passed(check: impl ToTokens, ty: impl ToTokens) -> TokenStream {
    quote!(<#check as __devs::IfPassed<#ty>>::Type)
}

/// A statement that compiles only if `ty` keeps a rule of the runtime's module `rules`.
pub fn keeps_rule(ty: &TokenStream, rule: &str) -> TokenStream {
    let rule = format_ident!("{rule}");
    quote_spanned!(shown_at(ty.span())=> let _ = <#ty as __devs::rules::#rule>::check;)
}

/// The checks of the types in one item.
#[derive(Default)]
pub struct TypeChecks {
    statements: Vec<Vec<String>>,
    aliases: TokenStream,
}

impl TypeChecks {
    /// Names `ty` if `statement` compiles. Equal statements are checked once, and must come with
    /// equal types.
    pub fn add(
        &mut self,
        statement: &TokenStream,
        ty: &TokenStream,
        is_generic: bool,
    ) -> TokenStream {
        let spelt = spelling(statement);
        let known = self.statements.iter().position(|known| *known == spelt);
        let alias = format_ident!("__DevsType{}", known.unwrap_or(self.statements.len()));
        if known.is_none() {
            // Where it can, the alias includes the type: each use is then one token to compile.
            let check = constant(statement);
            let meaning = if is_generic { check } else { if_passed(check, ty) };
            self.aliases.extend(quote!(type #alias = #meaning;));
            self.statements.push(spelt);
        }
        if is_generic { if_passed(alias, ty) } else { alias.into_token_stream() }
    }
}

impl ToTokens for TypeChecks {
    fn to_tokens(&self, tokens: &mut TokenStream) {
        self.aliases.to_tokens(tokens);
    }
}
