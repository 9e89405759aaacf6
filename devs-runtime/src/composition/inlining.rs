//! Where inlining stops. A component's code is copied into its parent unless it is heavy, which
//! bounds the size of a function, keeps compile time linear, and ends the recursion of recursive
//! models.

use super::{Extras, FieldKind, Form, Halt, State, Step};
use crate::Model;
use crate::message::mail::Mail;

/// The weight from which a model is called instead of inlined.
pub(crate) const HEAVY: usize = 32;

/// The same limit for a single component in the two passes of a tie, whose code is several times as
/// large.
pub(super) const HEAVY_AT_TIE: usize = 2;

/// The weight of a coupled model whose state is `S`. A field's code is inlined once for each source
/// that reaches it.
pub(super) const fn coupled_weight<S>(kinds: &[FieldKind], influencees: &[&[usize]]) -> usize {
    // Weights are computed from the leaves up, so the layout of `S` finds its parts ready here.
    // From the root down, thirty levels of distinct types would pass the compiler's recursion limit.
    let _ = size_of::<S>();
    if kinds.len() > super::scheduler::FEW {
        return HEAVY;
    }
    let (mut weight, mut reached, mut source) = (0, 0_u64, 0);
    while source < influencees.len() {
        let mut at = 0;
        while at < influencees[source].len() {
            let field = influencees[source][at];
            (weight, reached, at) = (weight + kinds[field].weight, reached | 1 << field, at + 1);
        }
        source += 1;
    }
    let mut field = 0;
    while field < kinds.len() {
        weight += if reached >> field & 1 == 0 { kinds[field].weight } else { 0 };
        field += 1;
    }
    weight
}

/// What a component adds to its parent's weight.
pub(super) const fn weight_in_parent<M: Model>() -> usize {
    if M::Form::WEIGHT < HEAVY { M::Form::WEIGHT } else { 1 }
}

/// The operations of [`Form`] as real calls.
pub(crate) mod called {
    use super::{Extras, Form, Model, State, Step};
    use crate::kernel::fault::Outcome;

    /// It settles a tie itself.
    #[inline(never)]
    pub fn fire<M: Model, X: Extras>(
        model: &mut M,
        state: &mut State<M>,
        y: &mut M::Outputs,
        step: Step<'_, X>,
    ) -> Outcome {
        crate::composition::advance(model, state, y, step)
    }

    #[inline(never)]
    pub fn receive<M: Model, X: Extras>(
        model: &mut M,
        state: &mut State<M>,
        x: M::Inputs,
        step: Step<'_, X>,
    ) -> Outcome {
        M::Form::receive(model, state, x, step)
    }

    #[inline(never)]
    pub fn collect<M: Model, X: Extras>(
        model: &mut M,
        state: &mut State<M>,
        y: &mut M::Outputs,
        step: Step<'_, X>,
    ) -> Outcome {
        M::Form::collect(model, state, y, step)
    }

    #[inline(never)]
    pub fn commit<M: Model, X: Extras>(
        model: &mut M,
        state: &mut State<M>,
        x: M::Inputs,
        step: Step<'_, X>,
    ) -> Outcome {
        M::Form::commit(model, state, x, step)
    }
}

/// An operation of model `M`, inlined if `M` weighs less than the limit. A debug build inlines
/// nothing, so it needs no second function.
///
/// In a run with options, a model that they do not touch runs its plain code, and any other is
/// called. Tests of the options between inlined models would keep all mail out of registers.
macro_rules! inlined_below {
    ($limit:ident, $model:ty, $operation:ident($own:expr, $state:expr, $mail:expr, $step:expr)) => {{
        use $crate::composition::inlining::{self, called};
        let step = $step;
        if const { !X::EQUIPPED } {
            if const { <$model as $crate::Model>::Form::WEIGHT < inlining::$limit } {
                <$model as $crate::Model>::Form::$operation($own, $state, $mail, step)
            } else {
                inlined_below!(@heavy $model, $operation($own, $state, $mail, step))
            }
        } else if const { <$model as $crate::Model>::Form::INDIRECT_WEIGHT == 1 } && step.is_plain_for(true, inlined_below!(@is_external $operation)) {
            <$model as $crate::Model>::Form::$operation($own, $state, $mail, step.with($crate::reflect::step::Plain))
        } else if const { <$model as $crate::Model>::Form::INDIRECT_WEIGHT != 1 } && step.is_plain_for(false, inlined_below!(@is_external $operation)) {
            inlined_below!(@called $operation($own, $state, $mail, step.with($crate::reflect::step::Plain)))
        } else {
            inlined_below!(@called $operation($own, $state, $mail, step))
        }
    }};
    (@is_external receive) => { true };
    (@is_external $operation:ident) => { false };
    (@heavy $model:ty, fire($($argument:expr),*)) => {
        inlining::fire_while_silent($($argument),*)
    };
    (@heavy $model:ty, $operation:ident($($argument:expr),*)) => {
        if const { cfg!(debug_assertions) } {
            <$model as $crate::Model>::Form::$operation($($argument),*)
        } else {
            called::$operation($($argument),*)
        }
    };
    // Only a copy of the outputs escapes to the call, so the inlined branch keeps them in registers.
    (@called fire($own:expr, $state:expr, $y:expr, $step:expr)) => {{
        let mut outputs = Default::default();
        let outcome = called::fire($own, $state, &mut outputs, $step);
        std::mem::forget(std::mem::replace($y, outputs));
        outcome.map_err($crate::composition::Halt::Fault)
    }};
    (@called $operation:ident($($argument:expr),*)) => {
        called::$operation($($argument),*)
    };
}
pub(super) use inlined_below;

/// [`Form::fire`] as a real call. A model that sent nothing and is imminent again would be chosen
/// again, as nothing outside it has changed. It goes on here, which saves the way to the root and back.
#[inline(never)]
pub(crate) fn fire_while_silent<M: Model, X: Extras>(
    model: &mut M,
    state: &mut State<M>,
    y: &mut M::Outputs,
    step: Step<'_, X>,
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
