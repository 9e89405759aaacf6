//! A component whose type is chosen at run time, from any that fit a port set.

use std::any::Any;
use std::fmt;

use super::dyn_model::{DynModel, DynState};
use super::port_set::HasPortSet;
use crate::composition::{Extras, Form, Halt, Step};
use crate::kernel::clock::ClockWalk;
use crate::kernel::fault::Outcome;
use crate::kernel::origin::Origin;
use crate::reflect::{NodeMut, NodeRef, ShortName};
use crate::{Fits, Model, Ports, Time};

/// Any model with the port set `S`, at the price of calls through `dyn`.
///
/// It adds nothing to a path, so its model has the random streams that it would have in a field of
/// its own type. Inside, the model runs composed. Where all the types are known beforehand,
/// [`#[one_of]`](macro@crate::one_of) is faster and can derive what it needs.
///
/// ```
/// use devs_runtime::prelude::*;
///
/// #[ports(inputs(job: u32), outputs(done: u32))]
/// struct Stage;
///
/// #[atomic(ports = Stage)]
/// struct Lathe {
///     speed: f64,
/// }
/// impl Atomic for Lathe {}
///
/// #[coupled(ports = Stage, couplings(job -> stages[0].job, stages[..].done -> done))]
/// struct Line {
///     stages: Vec<AnyModel<Stage>>,
/// }
///
/// let inner = Line { stages: vec![AnyModel::new(Lathe { speed: 1.0 })] };
/// let line = Line { stages: vec![AnyModel::new(Lathe { speed: 2.0 }), AnyModel::new(inner)] };
/// let sim = Simulation::builder(line).build()?;
/// assert_eq!(sim.model().stages[0].downcast_ref::<Lathe>().unwrap().speed, 2.0);
/// assert!(sim.model().stages[1].downcast_ref::<Lathe>().is_none());
/// # Ok::<(), devs_runtime::Error>(())
/// ```
pub struct AnyModel<S: Ports> {
    pub(super) model: Box<dyn DynModel<S::Inputs, S::Outputs>>,
    copy: fn(&Self) -> Option<Self>,
}

impl<S: Ports> AnyModel<S> {
    /// Holds a model.
    ///
    /// The result can be cloned if the model's attribute could see that it has `Clone`. For a
    /// generic model that often depends on the arguments; use [`cloneable`](Self::cloneable) then.
    pub fn new<M: Fits<S> + 'static>(model: M) -> Self {
        let copy = |this: &Self| this.downcast_ref::<M>()?.__devs_clone().map(Self::new);
        Self { model: Box::new(model), copy }
    }

    /// Holds a model, such that the result can always be cloned.
    pub fn cloneable<M: Fits<S> + Clone + 'static>(model: M) -> Self {
        let copy = |this: &Self| this.downcast_ref::<M>().cloned().map(Self::cloneable);
        Self { model: Box::new(model), copy }
    }

    /// The model, if it is an `M`.
    #[must_use]
    pub fn downcast_ref<M: 'static>(&self) -> Option<&M> {
        (&*self.model as &dyn Any).downcast_ref()
    }

    /// The model, if it is an `M`.
    #[must_use]
    pub fn downcast_mut<M: 'static>(&mut self) -> Option<&mut M> {
        (&mut *self.model as &mut dyn Any).downcast_mut()
    }
}

impl<S: Ports> Clone for AnyModel<S> {
    /// # Panics
    /// If [`new`](Self::new) could not see that the model has `Clone`.
    fn clone(&self) -> Self {
        (self.copy)(self).unwrap_or_else(|| {
            panic!(
                "an `AnyModel` that holds `{}` cannot be cloned; give that type `Clone`, and make \
                 the `AnyModel` with `AnyModel::cloneable`",
                ShortName(self.model.type_name())
            )
        })
    }
}

/// Shows an atomic model through its `Debug` if it has one, and any other by its type's name.
impl<S: Ports> fmt::Debug for AnyModel<S> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if let NodeRef::Atomic(model) = self.model.node()
            && let Some(state) = model.debug()
        {
            return state.fmt(f);
        }
        write!(f, "<{}>", ShortName(self.model.type_name()))
    }
}

#[diagnostic::do_not_recommend]
impl<S: Ports> Ports for AnyModel<S> {
    type Inputs = S::Inputs;
    type Outputs = S::Outputs;
}

#[diagnostic::do_not_recommend]
impl<S: Ports> HasPortSet for AnyModel<S> {
    type Set = S;

    fn __devs_clone(&self) -> Option<Self> {
        (self.copy)(self)
    }
}

#[diagnostic::do_not_recommend]
impl<S: Ports> Model for AnyModel<S> {
    type Form = DynForm;
}

/// The [`Form`] of an `AnyModel`.
pub struct DynForm;

impl<S: Ports> Form<AnyModel<S>> for DynForm {
    type State = DynState;
    const WEIGHT: usize = 1;
    const INDIRECT_WEIGHT: usize = 1;

    fn start(any: &mut AnyModel<S>, origin: Origin<'_>) -> Outcome<DynState> {
        any.model.start(origin)
    }

    #[inline(always)]
    fn next(state: &DynState) -> Time {
        state.next
    }

    #[inline]
    fn fire<X: Extras>(
        any: &mut AnyModel<S>,
        state: &mut DynState,
        y: &mut S::Outputs,
        step: Step<'_, X>,
    ) -> Result<(), Halt> {
        any.model.fire(state, y, step.with(step.extras.equipped()))
    }

    #[inline]
    fn receive<X: Extras>(
        any: &mut AnyModel<S>,
        state: &mut DynState,
        x: S::Inputs,
        step: Step<'_, X>,
    ) -> Outcome {
        any.model.receive(state, x, step.with(step.extras.equipped()))
    }

    #[inline]
    fn collect<X: Extras>(
        any: &mut AnyModel<S>,
        state: &mut DynState,
        y: &mut S::Outputs,
        step: Step<'_, X>,
    ) -> Outcome {
        any.model.collect(state, y, step.with(step.extras.equipped()))
    }

    #[inline]
    fn commit<X: Extras>(
        any: &mut AnyModel<S>,
        state: &mut DynState,
        x: S::Inputs,
        step: Step<'_, X>,
    ) -> Outcome {
        any.model.commit(state, x, step.with(step.extras.equipped()))
    }

    fn walk(any: &AnyModel<S>, state: &DynState, walk: &mut ClockWalk<'_>) {
        any.model.walk(state, walk);
    }

    fn node(any: &AnyModel<S>) -> NodeRef<'_> {
        any.model.node()
    }

    fn node_mut(any: &mut AnyModel<S>) -> NodeMut<'_> {
        any.model.node_mut()
    }
}
