//! The components and ports that a trace follows.

use std::fmt;
use std::sync::Arc;

use crate::message::mail;
use crate::model::formats::ShortName;

/// A traced model, atomic or coupled.
#[derive(Clone, Debug)]
pub struct Component {
    pub(super) index: usize,
    pub(super) path: Box<str>,
    pub(super) type_name: &'static str,
    pub(super) is_atomic: bool,
    /// Shared between components of one type.
    pub(super) inputs: Arc<[Port]>,
    pub(super) outputs: Arc<[Port]>,
    /// False if only some of its ports are traced.
    pub(super) whole: bool,
    pub(super) may_leave: bool,
}

impl Component {
    /// The position in the list that [`Observer::begin`](super::Observer::begin) gets. Members
    /// that join a population later get the next numbers.
    #[must_use]
    pub fn index(&self) -> usize {
        self.index
    }

    /// The path, such as `stations[2].sender`. The root's is empty.
    #[must_use]
    pub fn path(&self) -> &str {
        &self.path
    }

    /// The name of the model's type, without modules.
    #[must_use]
    pub fn type_name(&self) -> impl fmt::Display + use<> {
        ShortName(self.type_name)
    }

    /// Whether the model is atomic. A coupled one has messages, but no state or transitions.
    #[must_use]
    pub fn is_atomic(&self) -> bool {
        self.is_atomic
    }

    /// Whether its state is traced: it is atomic, and was not chosen for some ports alone.
    #[must_use]
    pub fn has_state(&self) -> bool {
        self.is_atomic && self.whole
    }

    /// Whether it is a member of a [`Population`](crate::Population), or inside one.
    #[must_use]
    pub fn may_leave(&self) -> bool {
        self.may_leave
    }

    /// The traced input ports.
    #[must_use]
    pub fn inputs(&self) -> &[Port] {
        &self.inputs
    }

    /// The traced output ports.
    #[must_use]
    pub fn outputs(&self) -> &[Port] {
        &self.outputs
    }
}

/// A port of a [`Component`].
#[derive(Clone, Debug)]
pub struct Port {
    /// Among all the ports of its direction, traced or not.
    pub(super) position: usize,
    pub(super) declared: mail::Port,
}

impl Port {
    /// The port's name.
    #[must_use]
    pub fn name(&self) -> &str {
        self.declared.name
    }

    /// The name of the message type, without modules.
    #[must_use]
    pub fn type_name(&self) -> impl fmt::Display + use<> {
        ShortName(self.declared.type_name)
    }

    /// Whether the messages are of type `T`.
    #[must_use]
    pub fn carries<T: 'static>(&self) -> bool {
        self.declared.type_id == std::any::TypeId::of::<T>()
    }
}
