//! The rules of a step within one coupled model: SELECT, confluence and the order of a bag.
//!
//! The interpreter's coordinator and the [`Driver`](super::Driver) both follow them. They differ in
//! how they know who is imminent, and in what a child's transition does.

use std::mem::take;
use std::ops::Range;

use super::{Addressees, CoupledNode, Coupling, End, Layout, Select, Shape};
use crate::kernel::fault::Outcome;
use crate::kernel::path::Segment;
use crate::message::mail::AnyMail;
use crate::model::select::Candidates;

/// The inboxes of a coupled model's children, and then those of its populations.
pub(crate) type Mailboxes = [Box<dyn AnyMail>];

/// Where a child is in its parent.
#[derive(Clone, Copy)]
pub(crate) struct Place {
    pub field: usize,
    /// The position in the field. A single component has 0.
    pub index: usize,
    /// The position in a SELECT list. Without one it is the position among the children.
    pub rank: usize,
}

struct Field {
    children: Range<usize>,
    /// The couplings that start at the field.
    couplings: Range<usize>,
    /// Which inbox a coupling without an index ends at.
    own_inbox: usize,
}

/// A part of a coupled model's internal or confluent transition.
#[derive(Clone, Copy)]
pub(crate) enum Stage {
    /// The model's own input goes to its children's inboxes.
    CarryInput,
    /// The selected children make their transitions, which are confluent if they have mail.
    Selected,
    /// The children that still have mail make external transitions.
    Influenced,
}

/// The components of one coupled model, in field order and then by index, and their part in the
/// present step.
pub(crate) struct Children {
    pub layout: &'static Layout,
    pub places: Vec<Place>,
    /// The driver's id of the first child. The others follow.
    pub first_id: usize,
    /// The fields that hold populations.
    pub populations: Vec<usize>,
    /// The children that fire in this step.
    pub selected: Vec<usize>,
    /// The children that may have mail.
    pub influenced: Vec<usize>,
    fields: Vec<Field>,
    input_couplings: Range<usize>,
    candidates: Candidates,
}

impl Children {
    pub fn new(model: &dyn CoupledNode, first_id: usize) -> Self {
        let layout = model.layout();
        let (mut fields, mut places) = (Vec::new(), Vec::new());
        for field in 0..layout.fields.len() {
            let first = places.len();
            let place = |index| Place { field, index, rank: first + index };
            places.extend((0..model.field(field).positions()).map(place));
            let couplings = couplings_from(layout, Some(field));
            fields.push(Field { children: first..places.len(), couplings, own_inbox: first });
        }
        let is_population = |&field: &usize| model.field(field).shape() == Shape::Population;
        let populations = Vec::from_iter((0..fields.len()).filter(is_population));
        for (inbox, &field) in (places.len()..).zip(&populations) {
            fields[field].own_inbox = inbox;
        }
        if let Select::List(order) = layout.select {
            let by_priority = order.iter().flat_map(|&field| fields[field].children.clone());
            by_priority.enumerate().for_each(|(rank, child)| places[child].rank = rank);
        }
        Self {
            layout,
            places,
            first_id,
            populations,
            selected: Vec::new(),
            influenced: Vec::new(),
            fields,
            input_couplings: couplings_from(layout, None),
            candidates: Candidates::default(),
        }
    }

    pub fn segment(&self, model: &dyn CoupledNode, child: usize) -> Segment {
        let Place { field, index, .. } = self.places[child];
        Segment { name: self.layout.fields[field], index: model.field(field).index(index) }
    }

    /// The children in one field.
    #[cfg(feature = "interpreter")]
    pub fn of_field(&self, field: usize) -> Range<usize> {
        self.fields[field].children.clone()
    }

    /// Narrows `selected`, which lists the imminent children in order, to those that fire: all in
    /// Parallel DEVS, and in Classic DEVS the one that SELECT picks.
    #[inline]
    pub fn select(&mut self, model: &dyn CoupledNode) -> Outcome {
        let imminent = self.selected.iter().copied();
        let chosen = match self.layout.select {
            Select::Parallel => return Ok(()),
            Select::List(_) => imminent.min_by_key(|&child| self.places[child].rank),
            Select::Function => {
                for child in imminent {
                    let Segment { name, index } = self.segment(model, child);
                    self.candidates.push(self.places[child].field, name, index);
                }
                let (field, index) = self.candidates.pick(|imminent| model.select(imminent))?;
                self.selected.iter().copied().find(|&child| {
                    self.places[child].field == field
                        && self.segment(model, child).index.unwrap_or(0) == index
                })
            }
        };
        self.selected.clear();
        self.selected.extend(chosen);
        Ok(())
    }

    /// What follows the selected children's output. In Parallel DEVS, input of the same step joins
    /// that output in the children's bags. In Classic DEVS it waits for the internal transition.
    #[inline]
    pub fn stages(&self, with_input: bool) -> &'static [Stage] {
        use Stage::{CarryInput, Influenced, Selected};
        match self.layout.select {
            _ if !with_input => &[Selected, Influenced],
            Select::Parallel => &[CarryInput, Selected, Influenced],
            _ => &[Selected, Influenced, CarryInput, Influenced],
        }
    }

    /// Empties a child's outbox `y` into its siblings' inboxes and the model's own outbox. Bags are
    /// filled coupling by coupling, in the order of the layout.
    #[inline]
    pub fn carry_output(
        &mut self,
        child: usize,
        model: &dyn CoupledNode,
        y: &mut dyn AnyMail,
        inboxes: &mut Mailboxes,
        own_outbox: &mut Box<dyn AnyMail>,
    ) -> Outcome {
        let Place { field, index, .. } = self.places[child];
        for coupling in self.fields[field].couplings.clone() {
            let destination = &self.layout.couplings[coupling].destination;
            if let Some(field) = destination.field {
                model.carry(
                    coupling,
                    index,
                    y,
                    &mut self.addressees(field, destination, inboxes),
                )?;
            } else {
                let (mailboxes, before) = (std::slice::from_mut(own_outbox), self.influenced.len());
                let opened = &mut self.influenced;
                model.carry(coupling, index, y, &mut Addressees { mailboxes, opened, first: 0 })?;
                self.influenced.truncate(before);
            }
        }
        y.clear();
        Ok(())
    }

    /// Empties the model's inbox `x` into its children's.
    #[inline]
    pub fn carry_input(
        &mut self,
        model: &dyn CoupledNode,
        x: &mut dyn AnyMail,
        inboxes: &mut Mailboxes,
    ) -> Outcome {
        for coupling in self.input_couplings.clone() {
            let destination = &self.layout.couplings[coupling].destination;
            let Some(field) = destination.field else { continue };
            model.carry(coupling, 0, x, &mut self.addressees(field, destination, inboxes))?;
        }
        x.clear();
        Ok(())
    }

    #[inline]
    fn addressees<'a>(
        &'a mut self,
        field: usize,
        end: &End,
        inboxes: &'a mut Mailboxes,
    ) -> Addressees<'a> {
        let Field { ref children, own_inbox, .. } = self.fields[field];
        let range = if end.index.is_some() { children.clone() } else { own_inbox..own_inbox + 1 };
        Addressees {
            first: range.start,
            mailboxes: &mut inboxes[range],
            opened: &mut self.influenced,
        }
    }

    /// The children that may have mail, in the order of their external transitions. Put the list
    /// back empty, to keep its storage.
    #[inline]
    pub fn take_influenced(&mut self) -> Vec<usize> {
        let mut influenced = take(&mut self.influenced);
        if influenced.len() > 1 {
            influenced.sort_unstable();
            influenced.dedup();
        }
        influenced
    }
}

fn couplings_from(layout: &Layout, field: Option<usize>) -> Range<usize> {
    let from_there = |coupling: &&Coupling| coupling.source.field == field;
    let start = layout.couplings.iter().take_while(|coupling| !from_there(coupling)).count();
    start..start + layout.couplings[start..].iter().take_while(from_there).count()
}
