//! Gathers the warnings of a model's components.

use super::Simulation;
use crate::reflect::{self, NodeRef};
use crate::{Model, Warning, Warnings};

impl<M: Model> Simulation<M> {
    /// What makes the results so far doubtful, from each component's
    /// [`Atomic::warnings`](crate::Atomic::warnings). A study prints these by itself.
    pub fn warnings(&self) -> Vec<Warning> {
        let mut list = Vec::new();
        let root = NodeRef::of(self.model());
        // Each model on the way from the root to the one at hand, after the last part of its path.
        let mut lineage: Vec<(String, NodeRef<'_>)> = Vec::new();
        reflect::walk(root, &mut |path, node| {
            let depth = if path.is_empty() { 0 } else { path.split('.').count() };
            lineage.truncate(depth);
            lineage.push((path.rsplit('.').next().unwrap_or_default().to_owned(), node));
            if let NodeRef::Atomic(model) = node {
                let is_loose = |port: &str| !is_fed(&lineage, port);
                model.warnings(&mut Warnings::new(path, &mut list, &is_loose));
            }
        });
        list
    }
}

/// Whether a message can reach an input of the last model in `lineage`: from a component beside
/// it, or from an input of its parent that can itself be reached. The root's inputs are injected.
fn is_fed(lineage: &[(String, NodeRef<'_>)], port: &str) -> bool {
    let mut ports = vec![port];
    for pair in lineage.windows(2).rev() {
        let [(_, NodeRef::Coupled(parent)), (segment, _)] = pair else { return true };
        let (name, index) = match segment.strip_suffix(']').and_then(|rest| rest.split_once('[')) {
            Some((name, index)) => (name, index.parse::<usize>().ok()),
            None => (segment.as_str(), None),
        };
        let layout = parent.layout();
        let mut from_parent = Vec::new();
        for reflect::Coupling { source, destination, .. } in layout.couplings {
            // Only a literal index is known to miss an element.
            let literal = destination.index.and_then(|text| text.parse::<usize>().ok());
            if destination.field.is_some_and(|field| layout.fields[field] == name)
                && ports.contains(&destination.port)
                && (literal.is_none() || literal == index)
            {
                if source.field.is_some() {
                    return true;
                }
                from_parent.push(source.port);
            }
        }
        ports = from_parent;
    }
    !ports.is_empty()
}
