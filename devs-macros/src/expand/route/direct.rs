//! A coupling with no index and no expression, which moves a whole bag. Each engine has it as a
//! statement, as a function of its own would take longer to compile.

use proc_macro2::TokenStream;
use quote::{quote, quote_spanned};

use super::RouteWriter;
use crate::check::wiring::Transfer;
use crate::syntax::tokens::shown_at;

pub struct Direct {
    /// The type `_` after the checks of the coupling's ends.
    checked: TokenStream,
    /// Moves the bag from `__devs_from` to `__devs_to`.
    transfer: TokenStream,
    /// The interpreter's statements, for which those two are behind `dyn`.
    pub interpreted: TokenStream,
}

impl Direct {
    /// `None` if the coupling needs a function.
    pub(super) fn new(writer: &RouteWriter) -> Option<Self> {
        let (coupling, ends) = (&writer.route.coupling, writer.ends);
        let is_direct = writer.takes_whole_bag()
            && writer.transfer() == Transfer::Move
            && coupling.source.index.is_none()
            && coupling.destination.index.is_none()
            && coupling.attributes.is_empty()
            && ends.statements.is_empty();
        if !is_direct {
            return None;
        }
        let (source, sent, taken) = (&coupling.source.port, &ends.sent, &ends.taken);
        let bag = quote_spanned!(shown_at(source.span())=> &mut __devs_from.#source);
        let port = writer.port(&quote!(__devs_to));
        let span = shown_at(coupling.destination.port.span());
        let transfer = writer.carries(span, "move_all", &quote!(#bag, #port));
        let interpreted = quote! {
            let __devs_from: &mut #sent = __devs::typed(__devs_from);
            if !__devs::Bag::is_empty(#bag) {
                let __devs_to: &mut #taken = __devs::Inbox::open(__devs_to);
                #transfer;
            }
        };
        Some(Self { checked: ends.checked(quote!(_)), transfer, interpreted })
    }

    /// The composed model's statements, from `__devs_mail` to `inbox`.
    pub fn composed(&self, inbox: &TokenStream) -> TokenStream {
        let Self { checked, transfer, .. } = self;
        quote! {
            let (__devs_from, __devs_to): #checked = (&mut __devs_mail, #inbox);
            #transfer;
        }
    }
}
