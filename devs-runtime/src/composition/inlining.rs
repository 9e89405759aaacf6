//! Where inlining stops. A component's code is copied into its parent unless it is heavy, which
//! bounds the size of a function, keeps compile time linear, and ends the recursion of recursive
//! models.

use super::{Form, Halt, State, Step};
use crate::Model;
use crate::fault::Outcome;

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
            use super::{Form, Halt, Model, Outcome, State, Step};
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
    fire(&mut M, &mut M::Outputs) -> Result<(), Halt>;
    receive(&mut M, M::Inputs) -> Outcome;
    collect(&M, &mut M::Outputs) -> Outcome;
    commit(&mut M, M::Inputs) -> Outcome;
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
