//! The check that a coupled model couples each `#[required]` port of its components.

use std::collections::BTreeSet;

use proc_macro2::TokenStream;
use quote::{quote, quote_spanned};

use crate::check::wiring::Wiring;
use crate::expand::annotated::{Annotated, CheckedType};
use crate::syntax::tokens::{plain, shown_at};

pub struct RequiredPorts {
    /// An item, for the fields that a constant can use.
    pub when_checked: TokenStream,
    /// Statements for the other fields. The compiler evaluates them once it knows the arguments.
    pub when_built: TokenStream,
}

impl RequiredPorts {
    /// Checks nothing unless the wiring `is_complete`.
    pub fn new(annotated: &Annotated, wiring: &Wiring, is_complete: bool) -> Self {
        let (mut early, mut when_built) = (TokenStream::new(), TokenStream::new());
        for (number, component) in wiring.components.iter().enumerate().filter(|_| is_complete) {
            let (mut inputs, mut outputs) = (BTreeSet::new(), BTreeSet::new());
            for route in &wiring.routes {
                let (source, destination) = (&route.coupling.source, &route.coupling.destination);
                if route.from == Some(number) {
                    outputs.insert(plain(&source.port));
                }
                if route.to == Some(number) {
                    inputs.insert(plain(&destination.port));
                }
            }
            let (CheckedType { ty, fits_in_constant }, name) =
                (annotated.type_of(component), plain(&component.name));
            let call = quote_spanned! {shown_at(component.name.span())=>
                __devs::check_required::<#ty, _, _>(#name, [#(#inputs),*], [#(#outputs),*]);
            };
            if *fits_in_constant {
                early.extend(call);
            } else {
                when_built.extend(quote!(const { #call };));
            }
        }
        Self { when_checked: quote!(const _: () = { #early };), when_built }
    }
}
