//! The attribute macros of `devs-runtime`. Use them through that crate.
//!
//! Each attribute goes through `parse` (tokens to `ast`), `check` (names and directions, giving a
//! `wiring` plan) and `expand`. Mistakes are collected in `errors` and left out of the plan, so
//! that the rest still expands and no second error follows from the first.

mod ast;
mod check;
mod conditional;
mod errors;
mod expand;
mod parameters;
mod parse;
mod tokens;
mod types;
mod wiring;

use proc_macro::TokenStream;

/// Declares an atomic model's ports, or lets its functions be inlined.
///
/// On a struct or enum, it takes `inputs(name: Type, ..)` and `outputs(name: Type, ..)`, both
/// optional. The type needs an `impl Atomic`.
///
/// On that `impl` it takes nothing, and lets optimised builds inline the functions into the
/// composed model.
///
/// `crate = path` names `devs_runtime` where it is only reachable through another crate.
#[proc_macro_attribute]
pub fn atomic(arguments: TokenStream, item: TokenStream) -> TokenStream {
    expand::atomic(arguments.into(), item.into()).into()
}

/// Declares a coupled model, checks its couplings, and composes it into one atomic model.
///
/// The struct's fields are its components, except those marked `#[param]`. Every argument is
/// optional:
///
/// | Argument | Meaning |
/// |---|---|
/// | `inputs(name: Type, ..)`, `outputs(..)` | The model's own ports. |
/// | `couplings(source -> destination, ..)` | Each may end in `for PATTERN in ITERATOR` and `if CONDITION`. |
/// | `select(a, b, ..)`, `select = function` | Classic DEVS. Without it the model is Parallel DEVS. |
/// | `crate = path` | Names `devs_runtime` where it is only reachable through another crate. |
#[proc_macro_attribute]
pub fn coupled(arguments: TokenStream, item: TokenStream) -> TokenStream {
    expand::coupled(arguments.into(), item.into()).into()
}

/// Makes a struct's fields the parameters of a study, and implements `Default` for it. The trait
/// `devs_lab::Parameters` lists what `#[param(..)]` takes.
#[proc_macro_derive(Parameters, attributes(param))]
pub fn parameters(item: TokenStream) -> TokenStream {
    parameters::derive(item.into()).into()
}
