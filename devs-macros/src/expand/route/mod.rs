//! The code of each coupling, which passes what one sender sent on the source port into the inboxes
//! of the destination field. It is a function that both engines call, unless it is [`Direct`].

mod direct;
mod ends;
mod required;

use proc_macro2::{Ident, Span, TokenStream};
use quote::{ToTokens, format_ident, quote, quote_spanned};
use syn::Expr;
use syn::spanned::Spanned;

pub use self::direct::Direct;
use self::ends::Ends;
pub use self::required::RequiredPorts;
use super::annotated::Annotated;
use crate::check::wiring::{Route, Transfer, Wiring, literal};
use crate::syntax::ast::{Coupling, IndexKind};
use crate::syntax::tokens::{is_lower_case, may_call, mentions, replace, shown_at, ungrouped};

/// How an engine passes mail through one coupling.
pub enum Passage {
    Direct(Direct),
    /// It calls the method of this name.
    Function(Ident),
}

/// The checks and functions of all couplings, and the way through each.
pub fn declare(annotated: &Annotated, wiring: &Wiring) -> (TokenStream, Vec<Passage>) {
    let (mut checks, mut functions) = (TokenStream::new(), TokenStream::new());
    let mut passages = Vec::new();
    for (number, route) in wiring.routes.iter().enumerate() {
        let ends = Ends::new(annotated, wiring, number);
        let writer = RouteWriter { annotated, wiring, number, route, ends: &ends };
        passages.push(if let Some(direct) = Direct::new(&writer) {
            Passage::Direct(direct)
        } else {
            let name = format_ident!("__devs_route_{number}");
            functions.extend(writer.function(&name));
            Passage::Function(name)
        });
        checks.extend(ends.constant);
    }
    if !functions.is_empty() {
        let (generics, ty, bounds) = annotated.impl_parts();
        checks.extend(quote!(impl #generics #ty #bounds { #functions }));
    }
    (checks, passages)
}

/// The user's expression, with a `self` that the generated function can see.
fn with_visible_self(expression: &Expr) -> TokenStream {
    replace(expression.to_token_stream(), "self", &|span| quote_spanned!(shown_at(span)=> self))
}

/// An index with its type stated on the spot, so that a mismatch blames nothing else.
fn as_index(index: &Expr) -> TokenStream {
    let (span, index) = (shown_at(index.span()), with_visible_self(index));
    quote_spanned!(span=> { let __devs_index: ::core::primitive::usize = #index; __devs_index })
}

/// The value for which the rules of a coupling are stated.
fn tag(annotated: &Annotated, span: Span) -> TokenStream {
    if annotated.generics.params.is_empty() {
        quote_spanned!(span=> __devs::rules::Coupling)
    } else {
        quote_spanned!(span=> __devs::rules::generic_coupling)
    }
}

struct RouteWriter<'a> {
    annotated: &'a Annotated,
    wiring: &'a Wiring,
    number: usize,
    route: &'a Route,
    ends: &'a Ends,
}

impl RouteWriter<'_> {
    fn function(&self, name: &Ident) -> TokenStream {
        let coupling = &self.route.coupling;
        let Ends { sent, taken, statements, .. } = self.ends;
        let inbox_trait =
            if coupling.destination.index.is_some() { quote!(Post) } else { quote!(Inbox) };
        let source = &coupling.source.port;
        let bag = quote_spanned!(shown_at(source.span())=> &mut __devs_from.#source);
        let (attributes, index) = (&coupling.attributes, self.sender_index());
        let (port, index_check) = (self.port_finder(), self.index_check());
        let (sender, sending) = (self.sender(), self.delivery());
        quote! {
            #(#attributes)*
            #[cfg_attr(not(debug_assertions), inline(always))]
            fn #name(
                &self,
                __devs_position: ::core::primitive::usize,
                __devs_from: &mut #sent,
                __devs_to: &mut impl __devs::#inbox_trait<#taken>,
            ) -> __devs::Outcome {
                #index
                #statements
                let __devs_bag = #bag;
                #port
                #index_check
                if __devs::Bag::is_empty(__devs_bag) {
                    return __devs::DONE;
                }
                #sender
                #sending
            }
        }
    }

    /// Binds `__devs_sender` to the index of the component at `__devs_position`, if it is used.
    fn sender_index(&self) -> Option<TokenStream> {
        let Route { coupling, from, .. } = self.route;
        if coupling.source.index.is_none() {
            return coupling.destination.index.as_ref().map(|_| quote!(let __devs_sender = 0;));
        }
        let index = self.call_field(*from, "index_at", &quote!(__devs_position));
        Some(quote!(let __devs_sender = #index;))
    }

    /// Calls a method of `Field` on a component.
    fn call_field(
        &self,
        component: Option<usize>,
        method: &str,
        argument: &TokenStream,
    ) -> Option<TokenStream> {
        let (component, method) = (&self.wiring.components[component?], format_ident!("{method}"));
        let (field, name) = (self.annotated.field(component), &component.name);
        Some(quote!(#field::#method(&self.#name, #argument)))
    }

    fn transfer(&self) -> Transfer {
        self.wiring.transfer(self.number)
    }

    /// Where messages go one by one: how to find the destination port in an inbox, and its type.
    fn port_finder(&self) -> Option<TokenStream> {
        let (taken, port) = (&self.ends.taken, self.port(&quote!(__devs_mail)));
        (!self.takes_whole_bag()).then(|| {
            quote!(let (__devs_port, __devs_port_type) = __devs::port_of::<#taken, _, _>(move |__devs_mail| #port);)
        })
    }

    /// A copy of `__devs_message`.
    fn copy(&self) -> TokenStream {
        let span = shown_at(self.wiring.first_copier(self.number).coupling.source.port.span());
        let tag = tag(self.annotated, span);
        quote_spanned!(span=> __devs::rules::FansOut::copy(__devs_message, #tag))
    }

    /// Calls a function of the rule that both ends have one type of message.
    fn carries(&self, span: Span, function: &str, arguments: &TokenStream) -> TokenStream {
        let (function, tag) = (Ident::new(function, span), tag(self.annotated, span));
        quote_spanned!(span=> __devs::rules::Carries::#function(#arguments, #tag))
    }

    /// Declares what checks the indices at run time.
    fn index_check(&self) -> Option<TokenStream> {
        let (coupling, number) = (&self.route.coupling, self.number);
        coupling.source.index_expression().or(coupling.destination.index_expression())?;
        Some(quote! {
            let __devs_check =
                __devs::IndexCheck { layout: &__DEVS_LAYOUT, coupling: #number, sender: __devs_sender };
        })
    }

    /// The destination port of `inbox`.
    fn port(&self, inbox: &TokenStream) -> TokenStream {
        let (port, inbox) = (&self.route.coupling.destination.port, self.ends.checked_inbox(inbox));
        quote_spanned!(shown_at(port.span())=> &mut #inbox.#port)
    }

    /// Binds the sender's index, or leaves if the coupling is from another element.
    fn sender(&self) -> Option<TokenStream> {
        let coupling = &self.route.coupling;
        match coupling.source.index_kind()? {
            IndexKind::Every => None,
            IndexKind::Binding(name) => {
                Some(quote!(#[allow(unused_variables)] let #name = __devs_sender;))
            }
            IndexKind::Expression(_) if self.late_index().is_some() => None,
            IndexKind::Expression(index) => {
                let (index, width) = (as_index(index), self.source_width());
                let mut check = quote!(__devs_check.inside(__devs_index, #width)?;);
                // A condition may be there to rule out an index that does not exist.
                if coupling.condition.is_some() {
                    let each = self.each_message(Transfer::Translate, check);
                    check =
                        quote!(#[allow(unused_variables)] if __devs_index >= #width { #each?; });
                }
                Some(quote! {
                    let __devs_index = #index;
                    if __devs_index != __devs_sender {
                        #check
                        return __devs::DONE;
                    }
                })
            }
        }
    }

    /// A source index that must wait for the pattern, the `for` and the `if`.
    fn late_index(&self) -> Option<&Expr> {
        let coupling = &self.route.coupling;
        let waits = coupling.patterns().next().is_some() || coupling.condition.is_some();
        coupling.source.index_expression().filter(|index| waits && literal(index).is_none())
    }

    fn source_width(&self) -> Option<TokenStream> {
        self.call_field(self.route.from, "indices", &quote!())
    }

    fn takes_whole_bag(&self) -> bool {
        let coupling = &self.route.coupling;
        !coupling.is_translated()
            && coupling.patterns().next().is_none()
            && coupling.condition.is_none()
            && coupling.destination.index_expression().is_none()
    }

    fn delivery(&self) -> TokenStream {
        let transfer = self.transfer();
        if self.takes_whole_bag() {
            let span = shown_at(self.route.coupling.destination.port.span());
            let port = self.port(&self.inbox());
            let call = if transfer == Transfer::Move {
                self.carries(span, "move_all", &quote!(__devs_bag, #port))
            } else {
                let copy = self.copy();
                let copier = quote!(#[inline(always)] |__devs_message| #copy);
                self.carries(span, "copy_all", &quote!(__devs_bag, #port, #copier))
            };
            let sending = self.addressed(&quote!(#call;));
            return quote!(#sending __devs::DONE);
        }

        let mut body = self.addressed(&self.one_message());
        if let Some(index) = self.late_index().map(as_index) {
            let width = self.source_width();
            body = quote!(if __devs_check.inside(#index, #width)? == __devs_sender { #body });
        }
        let (spreading, each) = (self.spreading(), self.each_message(transfer, body));
        quote!(#spreading #each)
    }

    /// Where a `for` gives every message the same addressees, each of them can get the bag in one
    /// piece. Nobody can tell, as long as no expression calls a function and no addressee repeats.
    fn spreading(&self) -> Option<TokenStream> {
        let coupling = &self.route.coupling;
        let is_alike_for_all = coupling.repetition.is_some()
            && coupling.source.argument.is_none()
            && !coupling.is_translated()
            && self.late_index().is_none()
            && !coupling.expressions().any(may_call);
        coupling.destination.index_expression().filter(|_| is_alike_for_all)?;
        let field = self.annotated.field(&self.wiring.components[self.route.to?]);
        let listing = self.repeated(self.addressed(&quote!(__devs_addressees.send(__devs_index);)));
        let value = self.value();
        Some(quote! {
            if !#field::KIND.is_population && __devs::Bag::len(__devs_bag) > 1 {
                let mut __devs_addressees = __devs::Bag::default();
                #listing
                if __devs::spread(__devs_bag, __devs_addressees, __devs_to, &__devs_port, |__devs_message| #value) {
                    return __devs::DONE;
                }
            }
        })
    }

    /// Runs `body` for each repetition that the condition lets through.
    fn repeated(&self, mut body: TokenStream) -> TokenStream {
        let coupling = &self.route.coupling;
        if let Some(condition) = coupling.condition.as_ref().map(with_visible_self) {
            body = quote!(if #condition { #body });
        }
        if let Some((pattern, iterator)) = &coupling.repetition {
            let iterator = with_visible_self(iterator);
            body = quote!(for #pattern in #iterator { #body });
        }
        body
    }

    /// Runs `body` for each message and repetition that the pattern and the condition let through.
    fn each_message(&self, transfer: Transfer, body: TokenStream) -> TokenStream {
        let (coupling, mut body) = (&self.route.coupling, self.repeated(body));
        let moves = transfer == Transfer::Move;
        let each = if moves { quote!(drain_messages) } else { quote!(each_message) };
        if let Some(pattern) = &coupling.source.argument {
            let span = shown_at(pattern.span());
            let borrow = moves.then(|| quote_spanned!(span=> &));
            let message = quote_spanned!(span=> #borrow __devs_message);
            body = quote!(match #message { #pattern => { #body } #[allow(unreachable_patterns)] _ => {} });
        }
        quote! {
            __devs::#each(__devs_bag, #[inline(always)] |__devs_message| {
                #body
                __devs::DONE
            })
        }
    }

    /// `__devs_message`, its copy or what it translates to.
    fn value(&self) -> TokenStream {
        let coupling = &self.route.coupling;
        let (span, value) = match (&coupling.destination.argument, self.transfer()) {
            (Some(translation), _) => (translation.span(), with_visible_self(translation)),
            (None, Transfer::Move) => (coupling.destination.port.span(), quote!(__devs_message)),
            (None, _) => (coupling.destination.port.span(), self.copy()),
        };
        if may_need_coercion(coupling) {
            quote_spanned! {shown_at(span)=> {
                let __devs_value;
                if false { __devs_value = __devs::message_of(__devs_port_type); } else { __devs_value = #value; }
                __devs_value
            }}
        } else {
            self.carries(shown_at(span), "message", &quote!(#value, __devs_port_type))
        }
    }

    /// Sends that value to `__devs_index`.
    fn one_message(&self) -> TokenStream {
        let (coupling, value) = (&self.route.coupling, self.value());
        if coupling.destination.index_expression().is_none() {
            let inbox = self.inbox();
            return quote!(let __devs_value = #value; __devs_port(#inbox).send(__devs_value););
        }
        let send = if coupling.repeats() { quote!(send_one_of_many) } else { quote!(send) };
        let address = self.call_field(self.route.to, "address", &quote!(__devs_index));
        quote! {
            let __devs_value = #value;
            if let ::core::option::Option::Some(__devs_address) = #address {
                __devs::Post::#send(__devs_to, __devs_address, &__devs_port, __devs_value);
            }
        }
    }

    /// The inbox of the addressee at hand, for a destination with `[..]` or without an index.
    fn inbox(&self) -> TokenStream {
        match self.route.coupling.destination.index {
            Some(_) => quote!(__devs_inbox),
            None => quote!(__devs::Inbox::open(__devs_to)),
        }
    }

    /// Runs `delivery` for each addressee.
    fn addressed(&self, delivery: &TokenStream) -> TokenStream {
        let among_peers = self.route.from == self.route.to;
        match self.route.coupling.destination.index_kind() {
            Some(IndexKind::Expression(index)) => {
                let (index, width) =
                    (as_index(index), self.call_field(self.route.to, "indices", &quote!()));
                let check = if among_peers { quote!(another) } else { quote!(inside) };
                quote!(let __devs_index = __devs_check.#check(#index, #width)?; #delivery)
            }
            Some(_) => quote! {
                __devs::Post::broadcast(
                    __devs_to,
                    #among_peers.then_some(__devs_position),
                    #[inline(always)] |__devs_inbox| { #delivery },
                );
            },
            None => delivery.clone(),
        }
    }
}

/// Whether the translation may have to become a trait object, a slice or a function pointer. Such a
/// one is coerced to the port's type, at the price of the compiler's own words for a mismatch.
fn may_need_coercion(coupling: &Coupling) -> bool {
    let Some(translation) = &coupling.destination.argument else { return false };
    match ungrouped(translation) {
        Expr::Closure(_) | Expr::Reference(_) => true,
        Expr::Path(path) => {
            let is_local =
                |name| coupling.sender_name() == Some(name) || coupling.pattern_binds(name);
            path.path.segments.last().is_some_and(|last| is_lower_case(&last.ident))
                && !path.path.get_ident().is_some_and(is_local)
        }
        other => ["Box", "Rc", "Arc"].iter().any(|name| mentions(&other.to_token_stream(), name)),
    }
}
