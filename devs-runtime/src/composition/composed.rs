//! The mark that makes a model run composed inside the interpreter.

use std::fmt;
use std::mem::take;
use std::ops::{Deref, DerefMut};

use crate::composition::{Form, Holder, InPlace, State, Step, called};
use crate::kernel::clock::ClockWalk;
use crate::kernel::fault::Outcome;
use crate::kernel::origin::Origin;
use crate::message::mail::{AnyMail, typed};
use crate::reflect::step::{Equipped, Plain};
use crate::reflect::{ComposedNode, NodeMut, NodeRef};
use crate::{Model, Ports, Time};

/// A model that runs composed, as one atomic model, even inside the interpreter.
///
/// It has the ports, paths and results of the model it wraps, and dereferences to it.
///
/// ```
/// use devs_runtime::{Composed, prelude::*};
/// # #[coupled] #[derive(Default)] struct Station {}
///
/// #[coupled]
/// struct Plant {
///     interpreted: Station,
///     composed: Composed<Station>,
/// }
///
/// let plant = Plant { interpreted: Station::default(), composed: Composed::new(Station::default()) };
/// ```
pub struct Composed<M: Model> {
    model: M,
    /// Set while the interpreter runs the model.
    state: Option<Box<State<M>>>,
}

impl<M: Model> Composed<M> {
    /// Marks a model.
    pub fn new(model: M) -> Self {
        Self { model, state: None }
    }

    /// The model without its mark.
    pub fn into_inner(self) -> M {
        self.model
    }

    fn transition(
        &mut self,
        transition: impl FnOnce(&mut M, &mut State<M>) -> Outcome,
    ) -> Outcome<Time> {
        let state = self.state.as_mut().expect("the interpreter has started this model");
        transition(&mut self.model, state)?;
        Ok(M::Form::next(state))
    }
}

impl<M: Model> Deref for Composed<M> {
    type Target = M;

    fn deref(&self) -> &M {
        &self.model
    }
}

impl<M: Model> DerefMut for Composed<M> {
    fn deref_mut(&mut self) -> &mut M {
        &mut self.model
    }
}

impl<M: Model + Clone> Clone for Composed<M> {
    fn clone(&self) -> Self {
        Self::new(self.model.clone())
    }
}

impl<M: Model + Default> Default for Composed<M> {
    fn default() -> Self {
        Self::new(M::default())
    }
}

impl<M: Model + PartialEq> PartialEq for Composed<M> {
    fn eq(&self, other: &Self) -> bool {
        self.model == other.model
    }
}

impl<M: Model + fmt::Debug> fmt::Debug for Composed<M> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.model.fmt(f)
    }
}

impl<M: Model> Ports for Composed<M> {
    type Inputs = M::Inputs;
    type Outputs = M::Outputs;
}

#[diagnostic::do_not_recommend]
impl<M: Model> Model for Composed<M> {
    type Form = InPlace;
}

impl<M: Model> Holder for Composed<M> {
    type Held = M;

    fn node(&self) -> NodeRef<'_> {
        NodeRef::Composed(self)
    }

    fn node_mut(&mut self) -> NodeMut<'_> {
        NodeMut::Composed(self)
    }
}

/// Runs the plain code of the model unless the run has options.
macro_rules! either_way {
    ($step:ident => $call:expr) => {
        if $step.extras.options.is_plain() {
            let $step = $step.with(Plain);
            $call
        } else {
            $call
        }
    };
}

impl<M: Model> ComposedNode for Composed<M> {
    fn inner(&self) -> NodeRef<'_> {
        NodeRef::of(&self.model)
    }

    fn inner_mut(&mut self) -> NodeMut<'_> {
        NodeMut::of(&mut self.model)
    }

    fn start(&mut self, origin: Origin<'_>) -> Outcome<Time> {
        let state = self.state.insert(Box::new(M::Form::start(&mut self.model, origin)?));
        Ok(M::Form::next(state))
    }

    fn fire(&mut self, y: &mut dyn AnyMail, step: Step<'_, Equipped<'_>>) -> Outcome<Time> {
        self.transition(|model, state| either_way!(step => crate::composition::advance(model, state, typed(y), step)))
    }

    fn receive(&mut self, x: &mut dyn AnyMail, step: Step<'_, Equipped<'_>>) -> Outcome<Time> {
        self.transition(|model, state| either_way!(step => M::Form::receive(model, state, take(typed(x)), step)))
    }

    fn collect(&mut self, y: &mut dyn AnyMail, step: Step<'_, Equipped<'_>>) -> Outcome {
        self.transition(
            |model, state| either_way!(step => called::collect(model, state, typed(y), step)),
        )
        .map(drop)
    }

    fn commit(&mut self, x: &mut dyn AnyMail, step: Step<'_, Equipped<'_>>) -> Outcome<Time> {
        self.transition(
            |model, state| either_way!(step => called::commit(model, state, take(typed(x)), step)),
        )
    }

    fn walk(&self, walk: &mut ClockWalk<'_>) {
        if let Some(state) = &self.state {
            M::Form::walk(&self.model, state, walk);
        }
    }
}

/// The mark leaves no trace, so a snapshot restores with or without it.
#[cfg(feature = "serde")]
impl<M: Model + serde::Serialize> serde::Serialize for Composed<M> {
    fn serialize<S: serde::Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        self.model.serialize(serializer)
    }
}

#[cfg(feature = "serde")]
impl<'de, M: Model + serde::Deserialize<'de>> serde::Deserialize<'de> for Composed<M> {
    fn deserialize<D: serde::Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        M::deserialize(deserializer).map(Self::new)
    }
}
