//! Lee and Kim's Definition 1 over a coupled model's direct components. The runtime's module of
//! the same name says what each operation does.

use proc_macro2::{Ident, TokenStream};
use quote::{ToTokens, format_ident, quote};

use super::route;
use super::subject::{Subject, always_inline};
use crate::check::wiring::{Formalism, Wiring};
use crate::syntax::tokens::plain;

/// Up to this many fields, each looks for a tie among the later ones, and has its own copy of the
/// scheduler. That is the fastest way, but its code grows with the square of their number.
const COMPARED_IN_PAIRS: usize = 8;

/// How generated code names one component field.
struct Part {
    /// `<Type as Field>`
    field: TokenStream,
    name: Ident,
    label: String,
    /// Its member of the state struct.
    slot: Ident,
    /// The local that takes its mail.
    hand: Ident,
}

struct Composer<'a> {
    wiring: &'a Wiring,
    parts: Vec<Part>,
}

pub fn compose(subject: &Subject, wiring: &Wiring) -> TokenStream {
    let part = |(position, component)| Part {
        field: subject.field(component),
        name: component.name.clone(),
        label: plain(&component.name),
        slot: format_ident!("field_{position}"),
        hand: format_ident!("__devs_hand_{position}"),
    };
    let composer =
        Composer { wiring, parts: wiring.components.iter().enumerate().map(part).collect() };
    let (generics, ty, bounds) = subject.split();
    let arguments = subject.generics.split_for_impl().1;
    let inline = always_inline();

    let members = composer.each(|Part { field, slot, .. }| quote!(#slot: #field::State,));
    let starts = composer.each(|Part { field, name, label, slot, .. }| {
        let state =
            value_of(&quote!(#field::start(&mut __devs_model.#name, #label, __devs_origin)));
        quote!(#slot: #state,)
    });
    let walks = composer.each(|Part { field, label, slot, .. }| quote!(#field::walk(&__devs_state.#slot, #label, __devs_walk);));
    let (candidates, no_candidates) = match wiring.formalism {
        Formalism::Function(_) => (
            quote!(candidates: __devs::Candidates,),
            quote!(candidates: ::core::default::Default::default(),),
        ),
        Formalism::Parallel | Formalism::List(_) => Default::default(),
    };
    let (weight, schedule) = (composer.weight(), composer.schedule());
    let (fire, receive) = (composer.fire(), composer.single_pass(None));
    let (collect, commit) = (composer.collect(), composer.commit());

    let lay_out =
        subject.generics.params.is_empty().then(
            || quote!(const _: ::core::primitive::usize = <#ty as __devs::Form<#ty>>::WEIGHT;),
        );

    let state = quote!(__devs_state: &mut Self::State);
    let x = quote!(__devs_x: <Self as __devs::Ports>::Inputs);
    let y = quote!(__devs_y: &mut <Self as __devs::Ports>::Outputs);
    let step = quote!(__devs_step: __devs::Step<'_>);
    quote! {
        #[doc(hidden)]
        #[allow(private_bounds)]
        pub struct __DevsState #generics #bounds {
            next: __devs::Time,
            #members
            #candidates
            model: ::core::marker::PhantomData<fn(&#ty)>,
        }

        #lay_out

        impl #generics __devs::Model for #ty #bounds {
            type Form = Self;
        }

        impl #generics __devs::Form<Self> for #ty #bounds {
            type State = __DevsState #arguments;
            const WEIGHT: ::core::primitive::usize = __devs::laid_out::<Self::State>(#weight);
            const INDIRECT_WEIGHT: ::core::primitive::usize = __devs::HEAVY;

            #[inline]
            fn start(__devs_model: &mut Self, __devs_origin: __devs::Origin<'_>) -> __devs::Outcome<Self::State> {
                let __devs_origin = __devs_origin.descend()?;
                let mut __devs_state =
                    __DevsState { next: __devs::NEVER, #starts #no_candidates model: ::core::marker::PhantomData };
                #schedule
                ::core::result::Result::Ok(__devs_state)
            }

            #[inline(always)]
            fn next(__devs_state: &Self::State) -> __devs::Time {
                __devs_state.next
            }

            #inline
            fn fire(__devs_model: &mut Self, #state, #y, #step) -> ::core::result::Result<(), __devs::Halt> {
                #fire
                ::core::result::Result::Ok(())
            }

            #inline
            fn receive(__devs_model: &mut Self, #state, #x, #step) -> __devs::Outcome {
                let (__devs_sender, mut __devs_mail) = (0, __devs::Held::new(__devs_x));
                #receive
                #schedule
                __devs::DONE
            }

            #inline
            fn collect(__devs_model: &Self, #state, #y, #step) -> __devs::Outcome {
                #collect
                __devs::DONE
            }

            #inline
            fn commit(__devs_model: &mut Self, #state, #x, #step) -> __devs::Outcome {
                #commit
                #schedule
                __devs::DONE
            }

            #[inline]
            fn walk(__devs_state: &Self::State, __devs_walk: &mut __devs::ClockWalk<'_>) {
                #walks
            }

            #[inline]
            fn node(__devs_model: &Self) -> __devs::NodeRef<'_> {
                __devs::NodeRef::Coupled(__devs_model)
            }

            #[inline]
            fn node_mut(__devs_model: &mut Self) -> __devs::NodeMut<'_> {
                __devs::NodeMut::Coupled(__devs_model)
            }
        }
    }
}

impl Part {
    fn next(&self) -> TokenStream {
        let Self { field, slot, .. } = self;
        quote!(#field::next(&__devs_state.#slot))
    }

    fn is_imminent(&self) -> TokenStream {
        let next = self.next();
        // No event is in the past, and `<=` on floats is one branch where `==` is two.
        quote!(#next <= __devs_step.now)
    }

    fn mark(&self, pick: &TokenStream) -> TokenStream {
        let Self { field, slot, .. } = self;
        quote!(#field::mark(&mut __devs_state.#slot, __devs::Pick::#pick, __devs_step.now))
    }
}

/// How a generated function reports a fault.
#[derive(Clone, Copy)]
enum Exit {
    Fault,
    Halt,
}

impl Exit {
    /// `call?`, spelled out: the operator's trait calls are a large share of the compile time.
    fn on_fault(self, call: &TokenStream) -> TokenStream {
        let error = match self {
            Self::Fault => quote!(__devs_fault),
            Self::Halt => quote!(__devs::Halt::Fault(__devs_fault)),
        };
        quote! {
            if let ::core::result::Result::Err(__devs_fault) = #call {
                return ::core::result::Result::Err(#error);
            }
        }
    }
}

/// `call?` for a value, spelled out for the same reason.
fn value_of(call: &TokenStream) -> TokenStream {
    quote! {
        match #call {
            ::core::result::Result::Ok(__devs_value) => __devs_value,
            ::core::result::Result::Err(__devs_error) => return ::core::result::Result::Err(__devs_error),
        }
    }
}

/// The earliest of these components' times, as a balanced tree of comparisons.
fn earliest(parts: &[Part]) -> TokenStream {
    match parts {
        [] => quote!(__devs::NEVER),
        [part] => part.next(),
        _ => {
            let (left, right) = parts.split_at(parts.len() / 2);
            let (left, right) = (earliest(left), earliest(right));
            quote!(__devs::earlier(#left, #right))
        }
    }
}

impl Composer<'_> {
    fn each(&self, code: impl Fn(&Part) -> TokenStream) -> TokenStream {
        self.parts.iter().map(code).collect()
    }

    /// A component's code is inlined once for each source that reaches it.
    fn weight(&self) -> TokenStream {
        let mut copies = vec![0_usize; self.parts.len()];
        for source in (0..self.parts.len()).map(Some).chain([None]) {
            for receiver in self.wiring.receivers_of(source) {
                copies[receiver] += 1;
            }
        }
        let terms = self.parts.iter().zip(copies).map(|(Part { field, .. }, copies)| {
            let copies = copies.max(1);
            quote!(+ #copies * #field::WEIGHT)
        });
        quote!(0 #(#terms)*)
    }

    /// The inlined scheduler.
    fn schedule(&self) -> TokenStream {
        let earliest = earliest(&self.parts);
        quote!(__devs_state.next = #earliest;)
    }

    /// The scheduler after one component has fired. The new times are compared last, and are still
    /// in registers then.
    fn schedule_after(&self, fired: usize) -> TokenStream {
        let receivers = self.wiring.receivers_of(Some(fired));
        let mut order: Vec<usize> = (0..self.parts.len()).collect();
        order.sort_by_key(|at| (receivers.contains(at), *at == fired));
        let times = order.into_iter().map(|at| self.parts[at].next());
        let earliest = times.reduce(|so_far, next| quote!(__devs::earlier(#so_far, #next)));
        quote!(__devs_state.next = #earliest;)
    }

    /// Runs `code` for the first imminent component, by priority.
    fn first_imminent(&self, code: impl Fn(usize) -> TokenStream) -> TokenStream {
        let order = match &self.wiring.formalism {
            Formalism::List(order) => order.clone(),
            Formalism::Parallel | Formalism::Function(_) => (0..self.parts.len()).collect(),
        };
        let Some((&last, others)) = order.split_last() else { return quote!() };
        let tests = others.iter().map(|&position| self.parts[position].is_imminent());
        let (arms, last) = (others.iter().map(|&position| code(position)), code(last));
        quote!(#(if #tests { #arms } else)* { #last })
    }

    fn fire(&self) -> TokenStream {
        let alone = !matches!(self.wiring.formalism, Formalism::List(_));
        let tie_if = |condition: TokenStream| quote!(if #condition { return ::core::result::Result::Err(__devs::Halt::Tie); });
        let counted = self.parts.len() > COMPARED_IN_PAIRS;
        let count = (alone && counted).then(|| {
            let imminent = self.parts.iter().map(Part::is_imminent);
            tie_if(quote!(0 #(+ (#imminent) as ::core::primitive::u32)* > 1))
        });
        let firing = self.first_imminent(|position| {
            let part @ Part { field, name, label, slot, .. } = &self.parts[position];
            let rivals = &self.parts[position + 1..];
            let tie = (alone && !counted && !rivals.is_empty()).then(|| {
                let earliest = earliest(rivals);
                tie_if(quote!(#earliest <= __devs_step.now))
            });
            let own_schedule = (!counted).then(|| self.schedule_after(position));
            let (next, passing) = (part.next(), self.single_pass(Some(position)));
            let sender = value_of(&quote! {
                #field::fire(&mut __devs_model.#name, &mut __devs_state.#slot, #label, #alone, __devs_mail.get(), __devs_step)
            });
            quote! {
                #tie
                let __devs_step = __devs_step.at(#next);
                let mut __devs_mail = __devs::Held::default();
                let __devs_sender = #sender;
                #passing
                #own_schedule
            }
        });
        let shared_schedule = counted.then(|| self.schedule());
        quote!(#count #firing #shared_schedule)
    }

    /// Routes `__devs_mail` from one source, with `post` for each receiving field.
    fn routes(
        &self,
        source: Option<usize>,
        exit: Exit,
        post: impl Fn(&Part) -> TokenStream,
    ) -> TokenStream {
        let call = |(number, route): (usize, &crate::check::wiring::Route)| {
            let function = route::name(number);
            let post =
                route.to.map_or(quote!(__devs::Direct(__devs_y)), |to| post(&self.parts[to]));
            exit.on_fault(&quote!(Self::#function(__devs_model, __devs_sender, __devs_mail.get(), &mut #post)))
        };
        self.wiring.routes_from(source).map(call).collect()
    }

    /// Routes one source's mail on the stack, and makes the receivers' transitions.
    fn single_pass(&self, source: Option<usize>) -> TokenStream {
        let receivers: Vec<&Part> =
            self.wiring.receivers_of(source).into_iter().map(|at| &self.parts[at]).collect();
        let hands = receivers.iter().map(|part| &part.hand);
        let exit = if source.is_some() { Exit::Halt } else { Exit::Fault };
        let routes = self.routes(source, exit, |Part { field, slot, hand, .. }| quote!(#field::by_hand(&mut __devs_state.#slot, &mut #hand)));
        let deliveries = receivers.iter().map(|Part { field, name, label, slot, hand }| {
            exit.on_fault(&quote!(#field::deliver(&mut __devs_model.#name, &mut __devs_state.#slot, #label, #hand, __devs_step)))
        });
        quote! {
            #(let mut #hands = ::core::default::Default::default();)*
            #routes
            __devs_mail.release();
            #(#deliveries)*
        }
    }

    /// Runs `routing`, in which each receiver's `hand` is where its mail is parked. A source that
    /// sends to its own field brings that one along.
    fn parking(&self, source: Option<usize>, routing: &TokenStream) -> TokenStream {
        let others = self.wiring.receivers_of(source).into_iter().filter(|&to| Some(to) != source);
        let openings = others.map(|to| {
            let Part { field, name, slot, hand, .. } = &self.parts[to];
            quote!(let mut #hand = #field::parked(&__devs_model.#name, &mut __devs_state.#slot);)
        });
        let is_array = |&to: &usize| {
            (self.wiring.routes_from(source)).any(|(_, route)| {
                route.to == Some(to) && route.coupling.destination.index.is_some()
            })
        };
        let arrays = self.wiring.receivers_of(source).into_iter().filter(is_array);
        let arrays = arrays.map(|to| &self.parts[to].hand);
        quote!(#(#openings)* #routing #(__devs::Post::close(#arrays);)*)
    }

    fn park(&self, source: Option<usize>) -> TokenStream {
        self.routes(source, Exit::Fault, |part| part.hand.to_token_stream())
    }

    fn collect(&self) -> TokenStream {
        let marking = match &self.wiring.formalism {
            Formalism::Parallel => self.each(|part| {
                let mark = part.mark(&quote!(All));
                quote!(#mark;)
            }),
            Formalism::List(_) => {
                self.first_imminent(|position| self.parts[position].mark(&quote!(First)))
            }
            Formalism::Function(_) => self.ask_select_function(),
        };
        let outputs = self.parts.iter().enumerate().map(|(position, part)| {
            let Part { field, name, label, slot, hand } = part;
            let routes = self.park(Some(position));
            let output = Exit::Fault.on_fault(&quote! {
                __devs::Senders::collect(&mut __devs_senders, #label, __devs_sender, __devs_mail.get(), __devs_step)
            });
            let parking = self.parking(Some(position), &quote! {
                while let ::core::option::Option::Some(mut __devs_marked) = __devs::Senders::next(&mut __devs_senders) {
                    while __devs_marked.start < __devs_marked.end {
                        let (__devs_sender, mut __devs_mail) = (__devs_marked.start, __devs::Held::default());
                        __devs_marked.start += 1;
                        #output
                        #routes
                        __devs_mail.release();
                    }
                }
            });
            let to_peers = self.wiring.receivers_of(Some(position)).contains(&position);
            let post = if to_peers { quote!(mut #hand) } else { quote!(_) };
            quote!({
                let (mut __devs_senders, #post) = #field::senders(&__devs_model.#name, &mut __devs_state.#slot);
                #parking
            })
        });
        quote!(#marking #(#outputs)*)
    }

    fn ask_select_function(&self) -> TokenStream {
        let nominations = self.parts.iter().enumerate().map(|(position, Part { field, label, slot, .. })| {
            quote!(#field::nominate(&mut __devs_state.#slot, #position, #label, __devs_step.now, &mut __devs_state.candidates);)
        });
        let positions = 0..self.parts.len();
        let marks = self.parts.iter().map(|part| part.mark(&quote!(Only(__devs_index))));
        quote! {
            #(#nominations)*
            let (__devs_field, __devs_index) = __devs_state
                .candidates
                .pick(|__devs_imminent| __devs::CoupledNode::select(__devs_model, __devs_imminent))?;
            match __devs_field {
                #(#positions => #marks,)*
                _ => {}
            }
        }
    }

    fn commit(&self) -> TokenStream {
        let imminent = self.each(|Part { field, name, label, slot, .. }| {
            Exit::Fault.on_fault(&quote!(#field::commit(&mut __devs_model.#name, &mut __devs_state.#slot, #label, __devs_step)))
        });
        let has_mail = |&(position, _): &(usize, &Part)| {
            self.wiring.routes.iter().any(|route| route.to == Some(position))
        };
        let others: TokenStream = (self.parts.iter().enumerate().filter(has_mail))
            .map(|(_, Part { field, name, label, slot, .. })| {
                Exit::Fault.on_fault(&quote!(#field::deliver_parked(&mut __devs_model.#name, &mut __devs_state.#slot, #label, __devs_step)))
            })
            .collect();
        let input = self.park(None);
        if matches!(self.wiring.formalism, Formalism::Parallel) {
            let parking = self.parking(None, &input);
            return quote! {
                let (__devs_sender, mut __devs_mail) = (0, __devs::Held::new(__devs_x));
                { #parking }
                __devs_mail.release();
                #imminent
                #others
            };
        }
        let separate_input = (!input.is_empty()).then(|| {
            quote! {
                if !__devs::Mail::is_empty(&__devs_x) {
                    return __devs::apart::receive(__devs_model, __devs_state, __devs_x, __devs_step);
                }
            }
        });
        quote!(#imminent #others #separate_input)
    }
}
