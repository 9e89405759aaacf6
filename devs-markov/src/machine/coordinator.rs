//! The Classic and Parallel rules for one instant, where all that matters is who is imminent.
//!
//! A step has two halves. `collect` selects among the imminent components and carries their
//! output; `commit` makes their transitions, and those of the components that got mail.

use std::mem::take;
use std::ops::Range;

use devs_runtime::__private::{
    Addressees, AtomicNode, Candidates, CoupledNode, NodeMut, NodeRef, Select,
};

use super::{Clocks, Machine, Progress, Snapshot, Transition};
use crate::Error;
use crate::machine::hierarchy::{Hierarchy, Node, ROOT, Side};

/// Lists that are kept for their storage.
pub(super) struct Scratch {
    /// The atomic models that are due now.
    imminent: Vec<usize>,
    /// For each node, the children selected in this step.
    selected: Vec<Vec<usize>>,
    /// For each node, the children that may have mail.
    influenced: Vec<Vec<usize>>,
    candidates: Candidates,
}

impl Scratch {
    pub fn new(nodes: usize) -> Self {
        let lists = vec![Vec::new(); nodes];
        Self {
            imminent: Vec::new(),
            selected: lists.clone(),
            influenced: lists,
            candidates: Candidates::default(),
        }
    }
}

impl Machine {
    /// Makes one step of the whole model, in which something is imminent.
    pub fn step(&mut self, Snapshot { model, clocks, .. }: &mut Snapshot) -> Progress {
        self.coordination.imminent.clear();
        self.coordination.imminent.extend(clocks.imminent());
        self.collect(ROOT, model.node())?;
        self.mail.outboxes[ROOT].clear();
        self.commit(ROOT, model.node_mut(), clocks)
    }

    /// Gives the whole model what is in its inbox.
    pub fn input(&mut self, Snapshot { model, clocks, .. }: &mut Snapshot) -> Progress {
        self.receive(ROOT, model.node_mut(), clocks)
    }

    /// Carries an atomic model's output, or else the root's input, as far as the inboxes of atomic
    /// models, and lists these. Nothing makes a transition.
    pub fn post(&mut self, sender: Option<usize>, root: NodeRef<'_>) -> Result<Vec<usize>, Error> {
        let mut receivers = Vec::new();
        let Some(sender) = sender else {
            self.hand_down(ROOT, root, &mut receivers)?;
            return Ok(receivers);
        };
        let mut node = self.tree.leaves[sender];
        leaf_ref(&self.tree, root, sender).output(&mut *self.mail.outboxes[node]);
        while self.count(node, Side::Output) && node != ROOT {
            let parent = self.tree.nodes[node].parent;
            let NodeRef::Coupled(model) = node_ref(&self.tree, root, parent) else { break };
            self.carry(parent, model, Some(node))?;
            self.hand_to_children(parent, model, &mut receivers)?;
            node = parent;
        }
        self.mail.outboxes[ROOT].clear();
        Ok(receivers)
    }

    fn hand_down(
        &mut self,
        id: usize,
        model: NodeRef<'_>,
        receivers: &mut Vec<usize>,
    ) -> Result<(), Error> {
        if !self.count(id, Side::Input) {
            return Ok(());
        }
        match model.opened() {
            NodeRef::Atomic(_) => receivers.push(self.tree.nodes[id].leaves.start),
            NodeRef::Coupled(model) => {
                self.carry(id, model, None)?;
                self.hand_to_children(id, model, receivers)?;
            }
            _ => self.mail.inboxes[id].clear(),
        }
        Ok(())
    }

    fn hand_to_children(
        &mut self,
        id: usize,
        model: &dyn CoupledNode,
        receivers: &mut Vec<usize>,
    ) -> Result<(), Error> {
        for child in self.take_influenced(id) {
            let (field, index) = self.place(child);
            self.hand_down(child, model.component(field, index), receivers)?;
        }
        Ok(())
    }

    fn collect(&mut self, id: usize, model: NodeRef<'_>) -> Result<(), Error> {
        match model.opened() {
            NodeRef::Atomic(model) => model.output(&mut *self.mail.outboxes[id]),
            NodeRef::Coupled(model) => {
                self.select(id, model)?;
                for at in 0..self.coordination.selected[id].len() {
                    let child = self.coordination.selected[id][at];
                    let (field, index) = self.place(child);
                    self.collect(child, model.component(field, index))?;
                    if self.mail.outboxes[child].has_messages() {
                        self.carry(id, model, Some(child))?;
                    }
                }
            }
            _ => {}
        }
        self.count(id, Side::Output);
        Ok(())
    }

    fn select(&mut self, id: usize, model: &dyn CoupledNode) -> Result<(), Error> {
        let Scratch { imminent, selected, candidates, .. } = &mut self.coordination;
        let (nodes, selected) = (&self.tree.nodes, &mut selected[id]);
        let Node { fields, leaves, .. } = &nodes[id];
        let children = fields[0].start..fields[fields.len() - 1].end;
        selected.clear();
        selected.extend(imminent.iter().filter(|leaf| leaves.contains(leaf)).map(|&leaf| {
            children.start
                + nodes[children.clone()].partition_point(|child| child.leaves.end <= leaf)
        }));
        selected.dedup();
        let chosen = match model.layout().select {
            Select::Parallel => return Ok(()),
            Select::List(order) => {
                let rank =
                    |child: usize| order.iter().position(|&field| field == nodes[child].field);
                selected.iter().copied().min_by_key(|&child| rank(child)).unwrap_or(children.start)
            }
            Select::Function => {
                for Node { field, index, .. } in selected.iter().map(|&child| &nodes[child]) {
                    candidates.push(*field, model.layout().fields[*field], *index);
                }
                match candidates.pick(|imminent| model.select(imminent)) {
                    Ok((field, index)) => fields[field].start + index,
                    Err(fault) => return Err(self.fault(id, fault)),
                }
            }
        };
        selected.clear();
        selected.push(chosen);
        Ok(())
    }

    fn commit(&mut self, id: usize, model: NodeMut<'_>, clocks: &mut Clocks) -> Progress {
        let with_input = self.count(id, Side::Input);
        match model.opened() {
            NodeMut::Atomic(model) => {
                let kind = if with_input { Transition::Confluent } else { Transition::Internal };
                self.transition(self.tree.nodes[id].leaves.start, kind, model, clocks)
            }
            NodeMut::Coupled(model) => {
                let parallel = model.layout().select == Select::Parallel;
                if with_input && parallel {
                    self.carry(id, model, None)?;
                }
                for at in 0..self.coordination.selected[id].len() {
                    let child = self.coordination.selected[id][at];
                    let (field, index) = self.place(child);
                    self.commit(child, model.component_mut(field, index), clocks)?;
                }
                self.deliver(id, model, clocks)?;
                if with_input && !parallel {
                    self.carry(id, model, None)?;
                    self.deliver(id, model, clocks)?;
                }
                Ok(())
            }
            _ => Ok(()),
        }
    }

    fn receive(&mut self, id: usize, model: NodeMut<'_>, clocks: &mut Clocks) -> Progress {
        if !self.count(id, Side::Input) {
            return Ok(());
        }
        match model.opened() {
            NodeMut::Atomic(model) => self.transition(
                self.tree.nodes[id].leaves.start,
                Transition::External,
                model,
                clocks,
            ),
            NodeMut::Coupled(model) => {
                self.carry(id, model, None)?;
                self.deliver(id, model, clocks)
            }
            _ => {
                self.mail.inboxes[id].clear();
                Ok(())
            }
        }
    }

    fn deliver(&mut self, id: usize, model: &mut dyn CoupledNode, clocks: &mut Clocks) -> Progress {
        let mut influenced = self.take_influenced(id);
        for child in influenced.drain(..) {
            let (field, index) = self.place(child);
            self.receive(child, model.component_mut(field, index), clocks)?;
        }
        self.coordination.influenced[id] = influenced;
        Ok(())
    }

    fn take_influenced(&mut self, id: usize) -> Vec<usize> {
        let mut influenced = take(&mut self.coordination.influenced[id]);
        influenced.sort_unstable();
        influenced.dedup();
        influenced
    }

    /// Empties a child's outbox, or else the model's own inbox, through the model's couplings.
    fn carry(
        &mut self,
        id: usize,
        model: &dyn CoupledNode,
        child: Option<usize>,
    ) -> Result<(), Error> {
        let (field, sender) = child.map(|child| self.place(child)).unzip();
        let (fields, opened) = (&self.tree.nodes[id].fields, &mut self.coordination.influenced[id]);
        let (own_inbox, inboxes) = self.mail.inboxes.split_at_mut(id + 1);
        let (own_outbox, outboxes) = self.mail.outboxes.split_at_mut(id + 1);
        let from = match child {
            Some(child) => &mut *outboxes[child - id - 1],
            None => &mut *own_inbox[id],
        };
        let couplings = model.layout().couplings.iter().enumerate();
        let outcome = couplings
            .filter(|(_, coupling)| coupling.source.field == field)
            .try_for_each(|(number, coupling)| {
                let before = opened.len();
                let (mailboxes, first) = match coupling.destination.field {
                    Some(field) => {
                        let Range { start, end } = fields[field];
                        (&mut inboxes[start - id - 1..end - id - 1], start)
                    }
                    None => (&mut own_outbox[id..], id),
                };
                model.carry(
                    number,
                    sender.unwrap_or(0),
                    from,
                    &mut Addressees { mailboxes, opened, first },
                )?;
                if first == id {
                    opened.truncate(before);
                }
                Ok(())
            });
        from.clear();
        outcome.map_err(|fault| self.fault(id, fault))
    }

    fn place(&self, node: usize) -> (usize, usize) {
        place(&self.tree, node)
    }
}

fn place(tree: &Hierarchy, node: usize) -> (usize, usize) {
    (tree.nodes[node].field, tree.nodes[node].index.unwrap_or(0))
}

fn node_ref<'a>(tree: &Hierarchy, root: NodeRef<'a>, node: usize) -> NodeRef<'a> {
    if node == ROOT {
        return root.opened();
    }
    let (field, index) = place(tree, node);
    match node_ref(tree, root, tree.nodes[node].parent) {
        NodeRef::Coupled(parent) => parent.component(field, index).opened(),
        _ => unreachable!("a parent is a coupled model"),
    }
}

fn node_mut<'a>(tree: &Hierarchy, root: NodeMut<'a>, node: usize) -> NodeMut<'a> {
    if node == ROOT {
        return root.opened();
    }
    let (field, index) = place(tree, node);
    match node_mut(tree, root, tree.nodes[node].parent) {
        NodeMut::Coupled(parent) => parent.component_mut(field, index).opened(),
        _ => unreachable!("a parent is a coupled model"),
    }
}

fn leaf_ref<'a>(tree: &Hierarchy, root: NodeRef<'a>, leaf: usize) -> &'a dyn AtomicNode {
    match node_ref(tree, root, tree.leaves[leaf]) {
        NodeRef::Atomic(model) => model,
        _ => unreachable!("a leaf is an atomic model"),
    }
}

pub(crate) fn leaf_mut<'a>(
    tree: &Hierarchy,
    root: NodeMut<'a>,
    leaf: usize,
) -> &'a mut dyn AtomicNode {
    match node_mut(tree, root, tree.leaves[leaf]) {
        NodeMut::Atomic(model) => model,
        _ => unreachable!("a leaf is an atomic model"),
    }
}
