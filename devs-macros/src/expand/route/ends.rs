//! The checks of a coupling's two ends that need other types: ports, indices and shape queries.
//!
//! A constant makes them where it can, as it can word its own message and suggest a name. For a
//! generic field that no constant can use, traits make them inside the coupling's function.

use proc_macro2::{Ident, Span, TokenStream};
use quote::{format_ident, quote, quote_spanned};

use crate::check::state_reads::{self, Read};
use crate::check::wiring::{Route, Wiring};
use crate::expand::annotated::{Annotated, CheckedType};
use crate::expand::checks;
use crate::syntax::ast::End;
use crate::syntax::tokens::{moved_to, plain, port_id, shown_at};

/// The types at a coupling's ends, and their checks.
pub struct Ends {
    /// The type of the source's bags.
    pub sent: TokenStream,
    /// The type of the destination's bags.
    pub taken: TokenStream,
    /// The item with the checks that a constant makes.
    pub constant: Option<TokenStream>,
    /// The name of that item.
    check: Option<Ident>,
    /// The checks that open the coupling's function.
    pub statements: TokenStream,
    /// The trait that checks the destination port, if one does, and where its error belongs.
    inbox_check: Option<(TokenStream, Span)>,
}

/// One end, for either kind of check.
struct Site<'a> {
    is_source: bool,
    field: Option<&'a Ident>,
    index: Option<Span>,
    port: &'a Ident,
    /// The type that has the port, unless the macro has checked the port itself.
    owner: Option<&'a CheckedType>,
}

impl Ends {
    pub fn new(annotated: &Annotated, wiring: &Wiring, number: usize) -> Self {
        let Route { coupling, from, to } = &wiring.routes[number];
        let source = Site::new(annotated, wiring, &coupling.source, *from, true);
        let destination = Site::new(annotated, wiring, &coupling.destination, *to, false);

        // The destination is checked after the source, so a coupling written backwards is one error.
        let in_constant =
            [&source, &destination].into_iter().take_while(|site| !site.needs_traits());
        let calls: TokenStream = in_constant.filter_map(Site::constant_check).collect();
        // The compiler's message shows this name, so it is a bare number.
        let check = (!calls.is_empty()).then(|| format_ident!("_{number}"));
        let constant = check.as_ref().map(|check| {
            let checked = checks::if_passed(checks::constant(&calls), quote!(__DevsChecked));
            quote!(type #check<__DevsChecked> = #checked;)
        });
        let checked = |ty| after(check.as_ref(), ty);

        let (mut statements, mut inbox_check) = (shape_queries(annotated, wiring, number), None);
        if source.needs_traits() || destination.needs_traits() {
            let next = checked(destination.holder());
            statements.extend(if source.needs_traits() {
                let (shape, rule, holder) = (source.shape_rule(), source.port_rule(), source.holder());
                quote_spanned! {source.span()=>
                    #shape
                    let (__devs_from, __devs_destination) =
                        #rule::check::<_, #next>(__devs_from, ::core::marker::PhantomData::<#holder>);
                }
            } else {
                quote!(let __devs_destination = ::core::marker::PhantomData::<#next>;)
            });
            if destination.owner.is_some() {
                statements.extend(destination.shape_rule());
                inbox_check = Some((destination.port_rule(), destination.span()));
            }
        }
        let (sent, taken) = (checked(source.bags()), checked(destination.bags()));
        Self { sent, taken, constant, check, statements, inbox_check }
    }

    /// Names `ty` if the constant's checks have passed.
    pub fn checked(&self, ty: TokenStream) -> TokenStream {
        after(self.check.as_ref(), ty)
    }

    /// `inbox`, after any check of the destination port that is still to be made.
    pub fn checked_inbox(&self, inbox: &TokenStream) -> TokenStream {
        let Some((rule, span)) = &self.inbox_check else { return inbox.clone() };
        quote_spanned!(*span=> #rule::check::<_, ()>(#inbox, __devs_destination).0)
    }
}

fn after(check: Option<&Ident>, ty: TokenStream) -> TokenStream {
    match check {
        Some(check) => quote!(#check<#ty>),
        None => ty,
    }
}

impl<'a> Site<'a> {
    fn new<A>(
        annotated: &'a Annotated,
        wiring: &Wiring,
        end: &'a End<A>,
        component: Option<usize>,
        is_source: bool,
    ) -> Self {
        let component = component.map(|at| annotated.type_of(&wiring.components[at]));
        Self {
            is_source,
            field: end.component.as_ref(),
            index: end.index.as_ref().map(|index| index.brackets),
            port: &end.port,
            owner: component.or(annotated.port_set.as_ref()),
        }
    }

    fn span(&self) -> Span {
        shown_at(self.port.span())
    }

    fn needs_traits(&self) -> bool {
        self.owner.is_some_and(|owner| !owner.fits_in_constant)
    }

    /// The type of the field, or `Self` for the model's own port.
    fn holder(&self) -> TokenStream {
        self.field.and(self.owner).map_or(quote!(Self), |owner| owner.ty.clone())
    }

    /// The type of the bags that have the port.
    fn bags(&self) -> TokenStream {
        let holder = self.holder();
        match (self.field, self.is_source, self.index) {
            (None, true, _) => quote!(<Self as __devs::Ports>::Inputs),
            (None, false, _) => quote!(<Self as __devs::Ports>::Outputs),
            (Some(_), true, _) => quote!(<#holder as __devs::Field>::Outputs),
            (Some(_), false, Some(_)) => quote!(<#holder as __devs::Field>::Inputs),
            (Some(_), false, None) => quote!(<#holder as __devs::Field>::OwnInputs),
        }
    }

    /// A call of the runtime's `port_names`, which spans the user's `field[index].port`.
    fn constant_check(&self) -> Option<TokenStream> {
        let (ty, port) = (&self.owner?.ty, plain(self.port));
        let start = shown_at(self.field.unwrap_or(self.port).span());
        let side = if self.is_source { "source" } else { "destination" };
        let (function, arguments) = match self.field.map(plain) {
            Some(field) => {
                let indexed = self.index.is_some();
                (format!("check_{side}"), quote!(#field, #port, #indexed))
            }
            None => (format!("check_own_{side}"), quote!(#port)),
        };
        let function = Ident::new(&function, start);
        let arguments = quote_spanned!(self.span()=> (#arguments));
        Some(quote_spanned!(start=> __devs::#function::<#ty, _> #arguments;))
    }

    /// The trait that holds if the port exists.
    fn port_rule(&self) -> TokenStream {
        let rule = match (self.is_source == self.field.is_some(), self.index) {
            (true, _) => "HasOutput",
            (false, None) => "HasInput",
            (false, Some(_)) => "ElementsHaveInput",
        };
        let (rule, id) = (Ident::new(rule, self.span()), port_id(self.port));
        quote_spanned!(self.span()=> __devs::rules::#rule::<#id, _>)
    }

    /// A statement that checks the index, or the lack of one.
    fn shape_rule(&self) -> Option<TokenStream> {
        let (span, rule) = match (self.index, self.is_source) {
            (Some(brackets), _) => (brackets, "TakesIndex"),
            (None, true) => (self.field?.span(), "SendsWithoutIndex"),
            (None, false) => (self.field?.span(), "ReceivesWithoutIndex"),
        };
        Some(checks::keeps_rule(&moved_to(self.holder(), span), rule))
    }
}

/// Statements that check each `self.field.len()` and the like by the type of its field.
fn shape_queries(annotated: &Annotated, wiring: &Wiring, number: usize) -> TokenStream {
    let check = |Read { field, shape_rule }| {
        let component =
            wiring.components.iter().find(|known| plain(&known.name) == plain(&field))?;
        let rule = shape_rule?;
        Some(checks::keeps_rule(&moved_to(annotated.field_type(component), field.span()), rule))
    };
    state_reads::all(&wiring.routes[number].coupling).into_iter().filter_map(check).collect()
}
