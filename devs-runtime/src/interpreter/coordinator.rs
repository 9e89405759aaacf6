//! Algorithm 3 of Lee and Kim: the coordinator of a coupled model.
//!
//! On (*) it selects an imminent child and passes (*) on. On that child's (y) it sends (x) to the
//! children influenced, and (y) to its parent. On (x) it sends (x) to the children influenced.
//! When all have answered (done), it answers (done) with the earliest of their times.
//!
//! In Parallel DEVS every imminent child is selected, and (*) has two halves: first all outputs,
//! then all transitions.

use std::mem::take;
use std::ops::Range;

use super::agenda::Agenda;
use super::exchange::Exchange;
use super::processor::{Census, Processor};
use crate::Time;
use crate::kernel::clock::ClockWalk;
use crate::kernel::fault::{Fault, Outcome};
use crate::kernel::origin::Origin;
use crate::kernel::path::Segment;
use crate::model::select::Candidates;
use crate::reflect::{Addressees, CoupledNode, Coupling, Layout, Select};

pub(super) struct Child {
    pub processor: Processor,
    pub field: usize,
    pub index: usize,
    pub rank: usize,
}

struct Group {
    /// The field's children.
    children: Range<usize>,
    /// The couplings that start at the field.
    couplings: Range<usize>,
    is_array: bool,
}

pub(super) struct Coordinator {
    layout: &'static Layout,
    /// In field order, then by index.
    pub children: Vec<Child>,
    /// The processor id of the first child. The others follow.
    pub first_id: usize,
    groups: Vec<Group>,
    input_couplings: Range<usize>,
    pub agenda: Agenda,
    child_of_rank: Vec<usize>,
    /// The children that this step's (*) goes to.
    selected: Vec<usize>,
    /// The children that may have mail.
    influenced: Vec<usize>,
    candidates: Candidates,
}

impl Coordinator {
    pub fn start(
        model: &mut dyn CoupledNode,
        origin: Origin<'_>,
        census: &mut Census,
    ) -> Outcome<Self> {
        let origin = origin.descend()?;
        let layout = model.layout();
        let mut count = 0;
        let groups: Vec<Group> = (0..layout.fields.len())
            .map(|field| {
                let len = model.array_len(field);
                let children = count..count + len.unwrap_or(1);
                count = children.end;
                Group {
                    children,
                    couplings: couplings_from(layout, Some(field)),
                    is_array: len.is_some(),
                }
            })
            .collect();
        let first_id = census.processors;
        census.processors += count;

        let mut children = Vec::with_capacity(count);
        let mut times = Vec::with_capacity(count);
        for (field, group) in groups.iter().enumerate() {
            let name = layout.fields[field];
            let origin = origin.field(name);
            for index in 0..group.children.len() {
                let origin = if group.is_array { origin.element(index) } else { origin };
                let (processor, next) =
                    Processor::start(model.component_mut(field, index), origin, census)
                        .map_err(|fault| fault.within(name, group.is_array.then_some(index)))?;
                children.push(Child { processor, field, index, rank: 0 });
                times.push(next);
            }
        }

        let child_of_rank: Vec<usize> = match layout.select {
            Select::List(fields) => {
                fields.iter().flat_map(|&field| groups[field].children.clone()).collect()
            }
            Select::Parallel | Select::Function => (0..count).collect(),
        };
        for (rank, &child) in child_of_rank.iter().enumerate() {
            children[child].rank = rank;
        }
        Ok(Self {
            layout,
            children,
            first_id,
            groups,
            input_couplings: couplings_from(layout, None),
            agenda: Agenda::new(child_of_rank.iter().map(|&child| times[child]).collect()),
            child_of_rank,
            selected: Vec::new(),
            influenced: Vec::new(),
            candidates: Candidates::default(),
        })
    }

    pub fn next(&self) -> Time {
        self.agenda.earliest()
    }

    pub fn on_star(
        &mut self,
        id: usize,
        model: &mut dyn CoupledNode,
        exchange: &mut Exchange,
    ) -> Outcome<Time> {
        self.select(model, exchange.now)?;
        let [at] = self.selected[..] else {
            self.collect_selected(id, model, exchange)?;
            return self.on_commit(id, model, false, exchange);
        };
        self.selected.clear();
        let child = &mut self.children[at];
        let node = model.component_mut(child.field, child.index);
        match child.processor.on_star(self.first_id + at, node, exchange) {
            Ok((next, sent)) => {
                self.agenda.set(child.rank, next);
                if sent {
                    self.on_y(id, at, model, exchange)?;
                    self.send_x(model, exchange)?;
                }
                Ok(self.next())
            }
            Err(fault) => Err(self.blame(at, fault)),
        }
    }

    pub fn on_x(
        &mut self,
        id: usize,
        model: &mut dyn CoupledNode,
        exchange: &mut Exchange,
    ) -> Outcome<Time> {
        self.route_input(id, model, exchange)?;
        self.send_x(model, exchange)?;
        Ok(self.next())
    }

    pub fn on_collect(
        &mut self,
        id: usize,
        model: &mut dyn CoupledNode,
        exchange: &mut Exchange,
    ) -> Outcome {
        self.select(model, exchange.now)?;
        self.collect_selected(id, model, exchange)
    }

    pub fn on_commit(
        &mut self,
        id: usize,
        model: &mut dyn CoupledNode,
        with_input: bool,
        exchange: &mut Exchange,
    ) -> Outcome<Time> {
        let parallel = self.layout.select == Select::Parallel;
        if with_input && parallel {
            self.route_input(id, model, exchange)?;
        }
        for position in 0..self.selected.len() {
            let at = self.selected[position];
            let child = &mut self.children[at];
            let node = model.component_mut(child.field, child.index);
            match child.processor.on_commit(self.first_id + at, node, exchange) {
                Ok(next) => self.agenda.set(child.rank, next),
                Err(fault) => return Err(self.blame(at, fault)),
            }
        }
        exchange.step().count(self.selected.len() as u64 - 1);
        self.selected.clear();
        self.send_x(model, exchange)?;
        if with_input && !parallel {
            return self.on_x(id, model, exchange);
        }
        Ok(self.next())
    }

    #[inline]
    fn select(&mut self, model: &dyn CoupledNode, now: Time) -> Outcome {
        match self.layout.select {
            Select::List(_) => self.selected.push(self.child_of_rank[self.agenda.first(now)]),
            // Here ranks are children.
            Select::Parallel => self.agenda.imminent(now, &mut self.selected),
            Select::Function => {
                self.agenda.imminent(now, &mut self.selected);
                for &at in &self.selected {
                    let Segment { name, index } = self.segment(at);
                    self.candidates.push(self.children[at].field, name, index);
                }
                self.selected.clear();
                let (field, index) = self.candidates.pick(|imminent| model.select(imminent))?;
                self.selected.push(self.groups[field].children.start + index);
            }
        }
        Ok(())
    }

    fn collect_selected(
        &mut self,
        id: usize,
        model: &mut dyn CoupledNode,
        exchange: &mut Exchange,
    ) -> Outcome {
        for position in 0..self.selected.len() {
            let at = self.selected[position];
            let child = &mut self.children[at];
            let node = model.component_mut(child.field, child.index);
            match child.processor.on_collect(self.first_id + at, node, exchange) {
                Ok(true) => self.on_y(id, at, model, exchange)?,
                Ok(false) => {}
                Err(fault) => return Err(self.blame(at, fault)),
            }
        }
        Ok(())
    }

    /// Carries a child's output to its siblings' inboxes and to this model's outbox.
    #[inline]
    fn on_y(
        &mut self,
        id: usize,
        at: usize,
        model: &dyn CoupledNode,
        exchange: &mut Exchange,
    ) -> Outcome {
        let Child { field, index, .. } = self.children[at];
        let (above, below) = exchange.outboxes.split_at_mut(self.first_id);
        let y = &mut *below[at];
        for coupling in self.groups[field].couplings.clone() {
            if let Some(field) = self.layout.couplings[coupling].destination.field {
                let children = self.groups[field].children.clone();
                let first = children.start;
                let mailboxes = &mut exchange.inboxes[self.first_id..][children];
                let opened = &mut self.influenced;
                model.carry(coupling, index, y, &mut Addressees { mailboxes, opened, first })?;
            } else {
                let (mailboxes, before) = (&mut above[id..=id], self.influenced.len());
                let opened = &mut self.influenced;
                model.carry(coupling, index, y, &mut Addressees { mailboxes, opened, first: 0 })?;
                self.influenced.truncate(before);
            }
        }
        y.clear();
        Ok(())
    }

    /// Carries this model's input to its children's inboxes.
    #[inline]
    fn route_input(
        &mut self,
        id: usize,
        model: &dyn CoupledNode,
        exchange: &mut Exchange,
    ) -> Outcome {
        let (above, below) = exchange.inboxes.split_at_mut(self.first_id);
        let x = &mut *above[id];
        for coupling in self.input_couplings.clone() {
            let Some(field) = self.layout.couplings[coupling].destination.field else { continue };
            let children = self.groups[field].children.clone();
            let first = children.start;
            let (mailboxes, opened) = (&mut below[children], &mut self.influenced);
            model.carry(coupling, 0, x, &mut Addressees { mailboxes, opened, first })?;
        }
        x.clear();
        Ok(())
    }

    /// Sends (x) to each child that has mail, in field order.
    fn send_x(&mut self, model: &mut dyn CoupledNode, exchange: &mut Exchange) -> Outcome {
        if self.influenced.is_empty() {
            return Ok(());
        }
        let mut influenced = take(&mut self.influenced);
        if influenced.len() > 1 {
            influenced.sort_unstable();
            influenced.dedup();
            exchange.step().count(influenced.len() as u64);
        }
        for &at in &influenced {
            if !exchange.inboxes[self.first_id + at].has_messages() {
                continue;
            }
            let child = &mut self.children[at];
            let node = model.component_mut(child.field, child.index);
            match child.processor.on_x(self.first_id + at, node, exchange) {
                Ok(next) => self.agenda.set(child.rank, next),
                Err(fault) => return Err(self.blame(at, fault)),
            }
        }
        influenced.clear();
        self.influenced = influenced;
        Ok(())
    }

    pub fn walk(&self, model: &dyn CoupledNode, walk: &mut ClockWalk<'_>) {
        for (at, child) in self.children.iter().enumerate() {
            let Segment { name, index } = self.segment(at);
            walk.enter(name, index);
            child.processor.walk(model.component(child.field, child.index), walk);
            walk.leave();
        }
    }

    pub fn segment(&self, at: usize) -> Segment {
        let Child { field, index, .. } = self.children[at];
        Segment {
            name: self.layout.fields[field],
            index: self.groups[field].is_array.then_some(index),
        }
    }

    #[cold]
    fn blame(&self, at: usize, fault: Fault) -> Fault {
        let Segment { name, index } = self.segment(at);
        fault.within(name, index)
    }
}

fn couplings_from(layout: &Layout, field: Option<usize>) -> Range<usize> {
    let from_there = |coupling: &&Coupling| coupling.source.field == field;
    let start = layout.couplings.iter().take_while(|coupling| !from_there(coupling)).count();
    start..start + layout.couplings[start..].iter().take_while(from_there).count()
}
