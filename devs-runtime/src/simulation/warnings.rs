//! Gathers the warnings of a model's components.

use super::Simulation;
use crate::reflect::{self, NodeRef};
use crate::{Model, Warning, Warnings};

impl<M: Model> Simulation<M> {
    /// What makes the results so far doubtful, from each component's
    /// [`Atomic::warnings`](crate::Atomic::warnings). A study prints these by itself.
    pub fn warnings(&self) -> Vec<Warning> {
        let mut list = Vec::new();
        reflect::walk(NodeRef::of(self.model()), &mut |path, node| {
            if let NodeRef::Atomic(model) = node {
                model.warnings(&mut Warnings::new(path, &mut list));
            }
        });
        list
    }
}
