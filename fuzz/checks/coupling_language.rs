//! What must hold for any text in an attribute's parentheses.

use proc_macro2::TokenStream;
use quote::quote;

use crate::expand;

/// Expands each attribute with these arguments, and gives the output of `#[coupled]`, or `None` for
/// text that the compiler would not hand to a macro.
///
/// # Panics
/// If a macro panics, loses the user's item, or emits something that is not Rust.
pub fn expands_to_rust(arguments: &str) -> Option<String> {
    let arguments: TokenStream = arguments.parse().ok()?;
    let net = quote! {
        struct Net<T, M: Fits<Stage>> { a: Node<T>, b: M, row: Vec<Node>, #[param] limit: usize }
    };
    let outputs = [
        expand::atomic(arguments.clone(), net.clone()),
        expand::port_set(arguments.clone(), quote! { struct Net<T>; }),
        expand::one_of(arguments.clone(), quote! { enum Net<M> { A(Node), B(M) } }),
        expand::coupled(arguments, net),
    ];
    for output in &outputs {
        let file: syn::File = syn::parse2(output.clone())
            .unwrap_or_else(|error| panic!("the output is not Rust: {error}\n{output}"));
        let is_kept = |item: &syn::Item| match item {
            syn::Item::Struct(item) => item.ident == "Net",
            syn::Item::Enum(item) => item.ident == "Net",
            _ => false,
        };
        assert!(file.items.iter().any(is_kept), "the item is lost:\n{output}");
    }
    outputs.last().map(ToString::to_string)
}
