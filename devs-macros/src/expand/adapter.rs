//! The runtime's `Coupled` trait for one struct: the way to each field, and the routes between
//! fields. The runtime's `definition1` has all rules of a step.

use proc_macro2::{Ident, Literal, TokenStream};
use quote::{format_ident, quote};

use super::annotated::{Annotated, always_inline};
use super::description;
use super::route::Passage;
use crate::check::wiring::{Formalism, Route, Wiring};
use crate::syntax::tokens::plain;

/// With more fields than this a model has an event queue. The runtime knows this number too.
const FEW: usize = 8;

/// How generated code names one field.
struct Field {
    /// `<Type as Field>`
    ty: TokenStream,
    /// `Type`
    held: TokenStream,
    /// `&mut self.name`
    model: TokenStream,
    name: Ident,
    /// `&mut fields.N`
    state: TokenStream,
    /// The constant with its `Label`.
    label: Ident,
    /// The local that takes the field's mail.
    inbox: Ident,
}

struct Adapter<'a> {
    wiring: &'a Wiring,
    passages: &'a [Passage],
    fields: Vec<Field>,
}

/// `checks` are statements for a function that every run of the model needs.
pub fn implement(
    annotated: &Annotated,
    wiring: &Wiring,
    passages: &[Passage],
    checks: &TokenStream,
) -> TokenStream {
    let adapter = Adapter::new(annotated, wiring, passages);
    let (generics, ty, bounds) = annotated.impl_parts();
    let arguments = annotated.generics.split_for_impl().1;
    let types = adapter.fields.iter().map(|field| &field.ty);
    let (labels, constants, functions) =
        (adapter.labels(), adapter.constants(), adapter.functions(checks));
    // Asking for the weight here lays out the state of each type before that of its parent.
    let lay_out = annotated.generics.params.is_empty().then(|| {
        quote!(const _: ::core::primitive::usize = <__devs::CoupledForm as __devs::Form<#ty>>::WEIGHT;)
    });
    quote! {
        #[doc(hidden)]
        #[allow(private_bounds)]
        pub struct __DevsFields #generics (#(#types::State,)* ::core::marker::PhantomData<fn(&#ty)>) #bounds;

        #lay_out
        #labels

        impl #generics __devs::Model for #ty #bounds {
            type Form = __devs::CoupledForm;
        }

        impl #generics __devs::Coupled for #ty #bounds {
            type Fields = __DevsFields #arguments;
            #constants
            #functions
        }
    }
}

/// `call?`, spelled out: the operator's trait calls are a large share of the compile time.
fn or_return(call: &TokenStream) -> TokenStream {
    quote! {
        match #call {
            __devs::Ok(__devs_value) => __devs_value,
            __devs::Err(__devs_error) => return __devs::Err(__devs_error),
        }
    }
}

/// As `or_return`, for a call that may fail with a fault in a function that may fail with a tie too.
fn or_halt(call: &TokenStream) -> TokenStream {
    quote! {
        if let __devs::Err(__devs_fault) = #call {
            return __devs::Err(__devs::Halt::Fault(__devs_fault));
        }
    }
}

impl<'a> Adapter<'a> {
    fn new(annotated: &Annotated, wiring: &'a Wiring, passages: &'a [Passage]) -> Self {
        let fields = wiring.components.iter().enumerate().map(|(number, component)| {
            let (name, member) = (component.name.clone(), Literal::usize_unsuffixed(number));
            Field {
                ty: annotated.field(component),
                held: annotated.field_type(component),
                model: quote!(&mut self.#name),
                name,
                state: quote!(&mut __devs_fields.#member),
                label: format_ident!("__DEVS_LABEL_{number}"),
                inbox: format_ident!("__devs_inbox_{number}"),
            }
        });
        Self { wiring, passages, fields: fields.collect() }
    }

    /// A field's place in the order of priority.
    fn rank(&self, field: usize) -> usize {
        match &self.wiring.formalism {
            Formalism::List(order) => order.iter().take_while(|&&other| other != field).count(),
            Formalism::Parallel | Formalism::Function(_) => field,
        }
    }

    /// Keeps an arm out of the copies of a function that are for other fields.
    fn guard(&self, arm: usize) -> Option<TokenStream> {
        (self.fields.len() <= FEW).then(|| quote!(if __devs::Arm::<#arm, __DEVS_KNOWN>::IS_LIVE))
    }

    fn labels(&self) -> TokenStream {
        let declare = |(number, Field { name, label, .. }): (usize, &Field)| {
            let rank = self.rank(number);
            let name = plain(name);
            quote!(const #label: &__devs::Label = &__devs::Label(#number, #name, #rank);)
        };
        self.fields.iter().enumerate().map(declare).collect()
    }

    fn constants(&self) -> TokenStream {
        let (count, words) = (self.fields.len(), self.fields.len().div_ceil(64).max(1));
        let queue = if count > FEW { quote!(__devs::FieldQueueOf<#words>) } else { quote!(()) };
        let select = description::select(self.wiring);
        let types = self.fields.iter().map(|field| &field.ty);
        let influencees = (0..count).map(Some).chain([None]).map(|source| {
            let receivers = self.wiring.receivers_of(source);
            quote!(&[#(#receivers),*])
        });
        quote! {
            type Times = [__devs::Time; #count];
            type FieldSet = [::core::primitive::u64; #words];
            type Queue = #queue;
            const NO_FIELDS: Self::FieldSet = [0; #words];
            const SELECT: __devs::Select = #select;
            const KINDS: &'static [__devs::FieldKind] = &[#(#types::KIND),*];
            const INFLUENCEES: &'static [&'static [::core::primitive::usize]] = &[#(#influencees),*];
        }
    }

    fn functions(&self, checks: &TokenStream) -> TokenStream {
        let inline = always_inline();
        let numbers: Vec<Literal> = (0..self.fields.len()).map(Literal::usize_unsuffixed).collect();
        let types = self.fields.iter().map(|field| &field.ty);
        let starts = (0..self.fields.len()).map(|field| self.start(field));
        let walks = self.fields.iter().zip(&numbers).map(|(Field { ty, name, label, .. }, number)| {
            quote!(#ty::walk(&self.#name, &__devs_fields.#number, #label, __devs_walk);)
        });
        let tasks =
            self.fields.iter().map(|field| self.call(field, "perform", &quote!(__devs_task)));
        let sends = (0..self.fields.len()).map(|field| self.send(field));
        let input = self.pass_on(None, |call| {
            let call = or_return(call);
            quote!(#call;)
        });
        let shared =
            quote!(&mut self, __devs_fields: &mut Self::Fields, __devs_queue: &mut Self::Queue);
        let step = quote!(__devs_step: __devs::Step<'_, __DevsExtras>);
        let extras = quote!(<__DevsExtras: __devs::Extras>);
        let known =
            quote!(<__DevsExtras: __devs::Extras, const __DEVS_KNOWN: ::core::primitive::usize>);
        let guards = (0..self.fields.len()).map(|field| self.guard(field));
        quote! {
            #[inline]
            fn start(&mut self, __devs_origin: __devs::Origin<'_>) -> __devs::Outcome<Self::Fields> {
                #checks
                __devs::Ok(__DevsFields(#(#starts,)* ::core::marker::PhantomData))
            }

            #inline
            fn times(__devs_fields: &Self::Fields) -> Self::Times {
                [#(#types::next(&__devs_fields.#numbers)),*]
            }

            #inline
            fn send #known(#shared, __devs_rank: ::core::primitive::usize, __devs_pick: __devs::Pick, __devs_parks: ::core::primitive::bool, __devs_y: &mut <Self as __devs::Ports>::Outputs, #step) -> ::core::result::Result<(), __devs::Halt> {
                __devs::Halt::on_fault(match __devs_rank { #(#sends)* _ => __devs::DONE })
            }

            #inline
            fn take_input #extras(#shared, __devs_x: <Self as __devs::Ports>::Inputs, __devs_parks: ::core::primitive::bool, #step) -> __devs::Outcome {
                let (__devs_sender, mut __devs_mail) = (0, __devs::hold(__devs_x));
                #input
            }

            #inline
            fn perform #known(#shared, __devs_field: ::core::primitive::usize, __devs_task: __devs::Task<'_>, #step) -> __devs::Outcome {
                match __devs_field { #(#numbers #guards => #tasks,)* _ => __devs::DONE }
            }

            #[inline]
            fn walk(&self, __devs_fields: &Self::Fields, __devs_walk: &mut __devs::ClockWalk<'_>) {
                #(#walks)*
            }
        }
    }

    /// Starts a field. One that may be an array learns here whether its elements are `Send`, which
    /// generic code cannot ask.
    fn start(&self, field: usize) -> TokenStream {
        let Field { ty, held, model, label, .. } = &self.fields[field];
        let state = or_return(&quote!(#ty::start(#model, #label, __devs_origin)));
        let is_single = |Route { coupling, from, .. }: &Route| {
            *from == Some(field) && coupling.source.index.is_none()
        };
        if self.wiring.routes.iter().any(is_single) {
            return state;
        }
        quote!({
            use __devs::{WithThreads as _, WithoutThreads as _};
            (&__devs::Inspect::<#held>(::core::marker::PhantomData)).__devs_allow_threads(#state)
        })
    }

    /// An operation of a field, through the event queue if the model has one.
    fn call(&self, field: &Field, operation: &str, arguments: &TokenStream) -> TokenStream {
        let (Field { ty, held, model, state, label, .. }, operation) =
            (field, format_ident!("{operation}"));
        let arguments = quote!((#model, #state, #label, #arguments, __devs_step));
        if self.fields.len() > FEW {
            quote!(__devs_queue.#operation::<#held, _> #arguments)
        } else {
            quote!(#ty::#operation #arguments)
        }
    }

    /// The arm of `send` for one field.
    fn send(&self, source: usize) -> TokenStream {
        let (field, rank) = (&self.fields[source], self.rank(source));
        let guard = self.guard(rank);
        let is_array = self
            .wiring
            .routes_from(Some(source))
            .any(|(_, route)| route.coupling.source.index.is_some());
        let (ty, passing) = (&field.ty, self.pass_on(Some(source), or_halt));
        let arguments = quote!(__devs_pick, __devs_parks, &mut __devs_mail);
        let sender = or_return(&self.call(field, "emit", &arguments));
        let one_sender = quote!({
            let mut __devs_mail: __devs::OnStack<#ty::Outputs> = ::core::default::Default::default();
            let __devs_sender = #sender;
            #passing
        });
        if !is_array {
            return quote!(#rank #guard => #one_sender);
        }
        let parking = self.park_from_array(source);
        quote!(#rank #guard => if __devs_parks { #parking __devs::DONE } else #one_sender,)
    }

    /// Routes one sender's mail and delivers it. The block's value is the last delivery's outcome.
    fn pass_on(
        &self,
        source: Option<usize>,
        check: impl Fn(&TokenStream) -> TokenStream,
    ) -> TokenStream {
        let receivers = self.wiring.receivers_of(source);
        let inboxes = receivers.iter().map(|&to| &self.fields[to].inbox);
        let routes = self.routes(source, &check, |Field { ty, state, inbox, .. }, is_indexed| {
            let arguments = quote!((#state, &mut #inbox, __devs_parks));
            if is_indexed {
                quote!(&mut #ty::post #arguments)
            } else {
                quote!(#ty::inbox #arguments)
            }
        });
        let mut deliveries = receivers.iter().map(|&to| {
            let field @ Field { inbox, .. } = &self.fields[to];
            self.call(field, "deliver", &quote!(#inbox, __devs_parks))
        });
        let last = deliveries.next_back().unwrap_or_else(|| quote!(__devs::DONE));
        let others = deliveries.map(|delivery| check(&delivery));
        quote! {
            #(let mut #inboxes = ::core::default::Default::default();)*
            #routes
            __devs::discard(__devs_mail);
            #(#others)*
            #last
        }
    }

    /// Takes the output of each selected element of an array, and parks it with the receivers. The
    /// loop stands here so that the receivers' mailboxes stay in registers.
    fn park_from_array(&self, source: usize) -> TokenStream {
        let Field { ty, held, model, name, state, label, inbox } = &self.fields[source];
        let receivers = self.wiring.receivers_of(Some(source));
        let others = receivers.iter().filter(|&&to| to != source).map(|&to| {
            let Field { ty, name, state, inbox, .. } = &self.fields[to];
            quote!(let mut #inbox = #ty::parked(#state, #ty::positions(&self.#name));)
        });
        let own = if receivers.contains(&source) { quote!(mut #inbox) } else { quote!(_) };
        let inboxes = receivers.iter().map(|&to| &self.fields[to].inbox);
        let output = or_halt(&quote! {
            __devs::Senders::collect(&mut __devs_senders, #model, #label, __devs_sender, &mut __devs_mail, __devs_step)
        });
        let routes = self.routes(Some(source), or_halt, |Field { inbox, .. }, is_indexed| {
            if is_indexed {
                quote!(&mut #inbox.0)
            } else {
                quote!(__devs::own_inbox(&mut #inbox.1))
            }
        });
        quote! {
            #ty::select(&self.#name, #state, __devs_pick, __devs_step);
            let (mut __devs_senders, #own) = #ty::senders(#state, #ty::positions(&self.#name));
            #(#others)*
            while let ::core::option::Option::Some(__devs_adjacent) = __devs::Senders::<#held>::next(&mut __devs_senders) {
                for __devs_sender in __devs_adjacent {
                    let mut __devs_mail: __devs::OnStack<#ty::Outputs> = ::core::default::Default::default();
                    #output
                    #routes
                    __devs::release(__devs_mail);
                }
            }
            #(__devs::Post::close(#inboxes.0);)*
        }
    }

    /// Each route from one source. `inbox` gives a field's, for an end with an index or without.
    fn routes(
        &self,
        source: Option<usize>,
        check: impl Fn(&TokenStream) -> TokenStream,
        inbox: impl Fn(&Field, bool) -> TokenStream,
    ) -> TokenStream {
        let call = |(number, route): (usize, &Route)| {
            let is_indexed = route.coupling.destination.index.is_some();
            let inbox = match route.to {
                Some(to) => inbox(&self.fields[to], is_indexed),
                None => quote!(&mut *__devs_y),
            };
            match &self.passages[number] {
                Passage::Direct(direct) => direct.composed(&inbox),
                Passage::Function(name) => {
                    check(&quote!(Self::#name(self, __devs_sender, &mut __devs_mail, #inbox)))
                }
            }
        };
        self.wiring.routes_from(source).map(call).collect()
    }
}
