//! Copies of a model that hold little more than one of its atomic models.
//!
//! Only the whole model is known to be `Clone`. The decomposition copies one component at each
//! move, so it works on copies from whose vectors the other components have been dropped.

use std::ops::Range;

use devs_runtime::reflect::{CoupledNode, NodeMut};

use super::dyn_model::DynModel;
use super::hierarchy::{Hierarchy, ROOT};

impl Hierarchy {
    /// A copy for each leaf. Halving makes them all for the price of log n whole copies.
    pub fn isolate(&self, model: &dyn DynModel) -> Vec<Box<dyn DynModel>> {
        let mut isolated = Vec::new();
        let mut pending = vec![(0..self.leaves.len(), model.duplicate())];
        while let Some((leaves, model)) = pending.pop() {
            if leaves.len() <= 1 {
                // A new copy has no room left over from the components that were dropped.
                isolated.extend(leaves.map(|_| model.duplicate()));
                continue;
            }
            let middle = leaves.start.midpoint(leaves.end);
            let halves = [(middle..leaves.end, model.duplicate()), (leaves.start..middle, model)];
            for (half, mut copy) in halves {
                self.narrow(ROOT, copy.node_mut(), &leaves, &half);
                pending.push((half, copy));
            }
        }
        isolated
    }

    /// Drops what `wanted` does not need from a model that holds the leaves `held`.
    fn narrow(&self, node: usize, model: NodeMut<'_>, held: &Range<usize>, wanted: &Range<usize>) {
        let NodeMut::Coupled(model) = model.opened() else { return };
        for (field, nodes) in self.nodes[node].fields.iter().enumerate() {
            let elements = &self.nodes[nodes.clone()];
            let needed_for = |leaves: &Range<usize>| {
                let first = elements.partition_point(|one| one.leaves.end <= leaves.start);
                first..elements.partition_point(|one| one.leaves.start < leaves.end).max(first)
            };
            let len = |model: &dyn CoupledNode| model.array_len(field).unwrap_or(1);
            let first_held = if len(model) == elements.len() { 0 } else { needed_for(held).start };
            let needed = needed_for(wanted);
            let start = needed.start.saturating_sub(first_held).min(len(model));
            model.field_mut(field).keep(start..start + needed.len());
            // A single component and an array of fixed length stay whole.
            let kept = if len(model) == elements.len() { 0..elements.len() } else { needed };
            for (position, index) in kept.enumerate() {
                let leaves = &elements[index].leaves;
                if leaves.start < wanted.start || leaves.end > wanted.end {
                    let element = model.component_mut(field, position);
                    self.narrow(nodes.start + index, element, held, wanted);
                }
            }
        }
    }
}
