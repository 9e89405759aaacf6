//! A driver's way down the hierarchy and up again.
//!
//! A step has two halves. `collect` selects among the imminent components and carries their output.
//! `commit` makes their transitions, and those of the components that got mail.

use super::{Driver, Tool};
use crate::Error;
use crate::reflect::children::{Place, Stage};
use crate::reflect::{CoupledNode, NodeMut, NodeRef, Transition, TransitionKind};

type Done<T> = Result<(), <T as Tool>::Error>;

impl Driver {
    pub(super) fn init<T: Tool>(&mut self, id: usize, model: NodeMut<'_>, tool: &mut T) -> Done<T> {
        match model.opened() {
            NodeMut::Atomic(model) => {
                tool.transition(id, Transition::new(TransitionKind::Init, model, self.inbox(id)))
            }
            NodeMut::Coupled(model) => (0..self.children(id).len()).try_for_each(|child| {
                let (child_id, Place { field, index, .. }) = self.child(id, child);
                self.init(child_id, model.component_mut(field, index), tool)
            }),
            _ => Ok(()),
        }
    }

    /// Fills the outbox of an imminent model, and says whether anything is in it.
    pub(super) fn collect<T: Tool>(
        &mut self,
        id: usize,
        model: NodeRef<'_>,
        tool: &mut T,
    ) -> Result<bool, T::Error> {
        match model.opened() {
            NodeRef::Atomic(model) => model.output(self.outbox(id)),
            NodeRef::Coupled(model) => {
                let children = self.children_of(id);
                if children.selected.len() > 1 {
                    children.selected.sort_unstable();
                    children.selected.dedup();
                    children.select(model).map_err(|fault| self.error(id, fault))?;
                }
                for position in 0..self.children_of(id).selected.len() {
                    let child = self.children_of(id).selected[position];
                    let (child_id, Place { field, index, .. }) = self.child(id, child);
                    if self.collect(child_id, model.component(field, index), tool)? {
                        self.carry(id, Some(child), model)?;
                    }
                }
            }
            _ => {}
        }
        Ok(self.show_output(id, tool))
    }

    /// The internal or confluent transition of a model whose output has been collected.
    pub(super) fn commit<T: Tool>(
        &mut self,
        id: usize,
        model: NodeMut<'_>,
        tool: &mut T,
    ) -> Done<T> {
        let with_input = self.show_input(id, tool);
        match model.opened() {
            NodeMut::Atomic(model) => {
                let kind =
                    if with_input { TransitionKind::Confluent } else { TransitionKind::Internal };
                tool.transition(id, Transition::new(kind, model, self.inbox(id)))
            }
            NodeMut::Coupled(model) => {
                self.children_of(id).stages(with_input).iter().try_for_each(|stage| match stage {
                    Stage::CarryInput => Ok(self.carry(id, None, model)?),
                    Stage::Selected => self.commit_selected(id, model, tool),
                    Stage::Influenced => self.deliver(id, model, tool),
                })
            }
            _ => Ok(()),
        }
    }

    fn commit_selected<T: Tool>(
        &mut self,
        id: usize,
        model: &mut dyn CoupledNode,
        tool: &mut T,
    ) -> Done<T> {
        (0..self.children_of(id).selected.len()).try_for_each(|position| {
            let child = self.children_of(id).selected[position];
            let (child_id, Place { field, index, .. }) = self.child(id, child);
            self.commit(child_id, model.component_mut(field, index), tool)
        })
    }

    /// The external transition of a model, if it has mail.
    pub(super) fn receive<T: Tool>(
        &mut self,
        id: usize,
        model: NodeMut<'_>,
        tool: &mut T,
    ) -> Done<T> {
        if !self.show_input(id, tool) {
            return Ok(());
        }
        match model.opened() {
            NodeMut::Atomic(model) => tool
                .transition(id, Transition::new(TransitionKind::External, model, self.inbox(id))),
            NodeMut::Coupled(model) => {
                self.carry(id, None, model)?;
                self.deliver(id, model, tool)
            }
            _ => {
                self.inbox(id).clear();
                Ok(())
            }
        }
    }

    fn deliver<T: Tool>(
        &mut self,
        id: usize,
        model: &mut dyn CoupledNode,
        tool: &mut T,
    ) -> Done<T> {
        let mut influenced = self.children_of(id).take_influenced();
        for child in influenced.drain(..) {
            let (child_id, Place { field, index, .. }) = self.child(id, child);
            self.receive(child_id, model.component_mut(field, index), tool)?;
        }
        self.children_of(id).influenced = influenced;
        Ok(())
    }

    /// Carries output up through coupled models. `way` has each of them with the child that the
    /// output comes from, the outermost last, and `model` is that outermost one.
    pub(super) fn route_up<T: Tool>(
        &mut self,
        way: &[(usize, usize)],
        model: NodeRef<'_>,
        tool: &mut T,
        receivers: &mut Vec<usize>,
    ) -> Done<T> {
        let ([inner @ .., (id, child)], NodeRef::Coupled(model)) = (way, model.opened()) else {
            return Ok(());
        };
        let (child_id, Place { field, index, .. }) = self.child(*id, *child);
        self.route_up(inner, model.component(field, index), tool, receivers)?;
        if self.show_output(child_id, tool) {
            self.carry(*id, Some(*child), model)?;
        }
        self.route_to_children(*id, model, tool, receivers)
    }

    /// Carries a model's input down to the atomic models inside it.
    pub(super) fn route_down<T: Tool>(
        &mut self,
        id: usize,
        model: NodeRef<'_>,
        tool: &mut T,
        receivers: &mut Vec<usize>,
    ) -> Done<T> {
        if !self.show_input(id, tool) {
            return Ok(());
        }
        match model.opened() {
            NodeRef::Atomic(_) => receivers.push(id),
            NodeRef::Coupled(model) => {
                self.carry(id, None, model)?;
                self.route_to_children(id, model, tool, receivers)?;
            }
            _ => self.inbox(id).clear(),
        }
        Ok(())
    }

    fn route_to_children<T: Tool>(
        &mut self,
        id: usize,
        model: &dyn CoupledNode,
        tool: &mut T,
        receivers: &mut Vec<usize>,
    ) -> Done<T> {
        self.children_of(id).take_influenced().into_iter().try_for_each(|child| {
            let (child_id, Place { field, index, .. }) = self.child(id, child);
            self.route_down(child_id, model.component(field, index), tool, receivers)
        })
    }

    /// Empties a child's outbox, or else the model's own inbox, through the model's couplings.
    #[inline]
    fn carry(
        &mut self,
        id: usize,
        child: Option<usize>,
        model: &dyn CoupledNode,
    ) -> Result<(), Error> {
        let Self { components, inboxes, outboxes, .. } = self;
        let Some(children) = &mut components[id].children else { return Ok(()) };
        let outcome = match child {
            Some(child) => {
                let (above, below) = outboxes.split_at_mut(children.first_id);
                let siblings = &mut inboxes[children.first_id..];
                children.carry_output(child, model, &mut *below[child], siblings, &mut above[id])
            }
            None => {
                let (above, below) = inboxes.split_at_mut(children.first_id);
                children.carry_input(model, &mut *above[id], below)
            }
        };
        outcome.map_err(|fault| self.error(id, fault))
    }

    /// The id and the place of a coupled model's child.
    #[inline]
    fn child(&mut self, id: usize, child: usize) -> (usize, Place) {
        let children = self.children_of(id);
        (children.first_id + child, children.places[child])
    }

    /// Shows the tool what is in an outbox, and says whether there is anything.
    pub(super) fn show_output(&self, id: usize, tool: &mut impl Tool) -> bool {
        let y = &*self.outboxes[id];
        y.has_messages().then(|| tool.sent(id, y)).is_some()
    }

    /// The same for an inbox.
    fn show_input(&self, id: usize, tool: &mut impl Tool) -> bool {
        let x = &*self.inboxes[id];
        x.has_messages().then(|| tool.received(id, x)).is_some()
    }
}
