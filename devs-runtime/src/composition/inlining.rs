//! Where inlining stops. A component's code is copied into its parent unless it is heavy, which
//! bounds the size of a function, keeps compile time linear, and ends the recursion of recursive
//! models.

use super::{Form, Halt, State, Step};
use crate::Model;
use crate::kernel::fault::Outcome;
use crate::message::mail::Mail;

/// The weight from which a model is called instead of inlined.
pub const HEAVY: usize = 32;

/// Gives `weight` back, once the compiler has laid out the state `S`. Weights are computed from
/// the leaves up, so each layout finds its parts ready. From the root down, thirty levels of
/// distinct types would pass the compiler's recursion limit.
#[must_use]
pub const fn laid_out<S>(weight: usize) -> usize {
    let _ = size_of::<S>();
    weight
}

/// What a component adds to its parent's weight.
pub(super) const fn weight_in_parent<M: Model>() -> usize {
    if M::Form::WEIGHT < HEAVY { M::Form::WEIGHT } else { 1 }
}

/// The same limit for the two passes of a tie, whose code is several times as large.
const HEAVY_AT_TIE: usize = 2;

macro_rules! operations {
    ($($name:ident($model:ty, $mail:ty) -> $result:ty;)*) => {
        /// The operations of [`Form`] as real calls.
        pub mod apart {
            use super::{Form, Model, Outcome, State, Step};
            $(
                #[doc = concat!("Calls [`Form::", stringify!($name), "`].")]
                #[inline(never)]
                pub fn $name<M: Model>(
                    model: $model,
                    state: &mut State<M>,
                    mail: $mail,
                    step: Step<'_>,
                ) -> $result {
                    M::Form::$name(model, state, mail, step)
                }
            )*
        }
        inlined_below!(HEAVY: $($name($model, $mail) -> $result;)*);
    };
}

macro_rules! inlined_below {
    ($limit:ident: $($name:ident($model:ty, $mail:ty) -> $result:ty;)*) => {$(
        #[cfg_attr(not(debug_assertions), inline(always))]
        pub(in crate::composition) fn $name<M: Model>(
            model: $model,
            state: &mut State<M>,
            mail: $mail,
            step: Step<'_>,
        ) -> $result {
            if const { M::Form::WEIGHT < $limit } {
                M::Form::$name(model, state, mail, step)
            } else {
                apart::$name(model, state, mail, step)
            }
        }
    )*};
}

operations! {
    receive(&mut M, M::Inputs) -> Outcome;
    collect(&M, &mut M::Outputs) -> Outcome;
    commit(&mut M, M::Inputs) -> Outcome;
}

#[cfg_attr(not(debug_assertions), inline(always))]
pub(super) fn fire<M: Model>(
    model: &mut M,
    state: &mut State<M>,
    y: &mut M::Outputs,
    step: Step<'_>,
) -> Result<(), Halt> {
    if const { M::Form::WEIGHT < HEAVY } {
        M::Form::fire(model, state, y, step)
    } else {
        fire_while_silent(model, state, y, step)
    }
}

/// A model that sent nothing and is imminent again would be chosen again, as nothing outside it
/// has changed. It goes on here, which saves the way up to the root and back.
#[inline(never)]
fn fire_while_silent<M: Model>(
    model: &mut M,
    state: &mut State<M>,
    y: &mut M::Outputs,
    step: Step<'_>,
) -> Result<(), Halt> {
    let mut fired = false;
    loop {
        match M::Form::fire(model, state, y, step) {
            Ok(()) => fired = true,
            Err(Halt::Tie) if fired => {
                step.give_back();
                return Ok(());
            }
            Err(halt) => return Err(halt),
        }
        if !(M::Form::next(state) <= step.now && y.is_empty() && step.take_another()) {
            return Ok(());
        }
    }
}

/// The operations of a single component in a step of two passes.
pub(super) mod at_tie {
    use super::{Form, HEAVY_AT_TIE, Model, Outcome, State, Step, apart};

    inlined_below! {
        HEAVY_AT_TIE:
        receive(&mut M, M::Inputs) -> Outcome;
        collect(&M, &mut M::Outputs) -> Outcome;
        commit(&mut M, M::Inputs) -> Outcome;
    }
}
