//! Algorithm 3 of Lee and Kim: the coordinator of a coupled model.
//!
//! On (*) it selects an imminent child and passes (*) on. On that child's (y) it sends (x) to the
//! children influenced, and (y) to its parent. On (x) it sends (x) to the children influenced.
//! When all have answered (done), it answers (done) with the earliest of their times.
//!
//! In Parallel DEVS every imminent child is selected, and (*) has two halves: first all outputs,
//! then all transitions. The rules of selection, confluence and routing are in `reflect::children`.

use super::agenda::Agenda;
use super::exchange::Exchange;
use super::processor::{Census, Processor};
use crate::Time;
use crate::kernel::clock::ClockWalk;
use crate::kernel::fault::{Fault, Outcome};
use crate::kernel::origin::Origin;
use crate::kernel::path::Segment;
use crate::reflect::children::{Children, Place, Stage};
use crate::reflect::{CoupledNode, Select};

pub(super) struct Coordinator {
    pub children: Children,
    /// One for each child.
    pub processors: Vec<Processor>,
    /// The children's next events, by rank.
    pub agenda: Agenda,
    child_of_rank: Vec<usize>,
}

impl Coordinator {
    pub fn start(
        model: &mut dyn CoupledNode,
        origin: Origin<'_>,
        census: &mut Census,
    ) -> Outcome<Self> {
        let origin = origin.descend()?;
        let children = Children::new(model, census.processors);
        let count = children.places.len();
        census.processors += count;

        let mut processors = Vec::with_capacity(count);
        let (mut times, mut child_of_rank) = (vec![0.0; count], vec![0; count]);
        let mut of_field = origin;
        for (child, &Place { field, index, rank }) in children.places.iter().enumerate() {
            let Segment { name, index: element } = children.segment(child);
            if index == 0 {
                of_field = origin.field(name);
            }
            let origin = element.map_or(of_field, |index| of_field.element(index));
            let (processor, next) =
                Processor::start(model.component_mut(field, index), origin, census)
                    .map_err(|fault| fault.within(name, element))?;
            processors.push(processor);
            (times[rank], child_of_rank[rank]) = (next, child);
        }
        Ok(Self { children, processors, agenda: Agenda::new(times), child_of_rank })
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
        let [at] = self.children.selected[..] else {
            self.collect_selected(id, model, exchange)?;
            return self.on_commit(id, model, false, exchange);
        };
        self.children.selected.clear();
        let Place { field, index, rank } = self.children.places[at];
        let node = model.component_mut(field, index);
        match self.processors[at].on_star(self.children.first_id + at, node, exchange) {
            Ok((next, sent)) => {
                self.agenda.set(rank, next);
                if sent {
                    self.children.carry_output(
                        id,
                        at,
                        model,
                        exchange.inboxes,
                        exchange.outboxes,
                    )?;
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
        self.children.carry_input(id, model, exchange.inboxes)?;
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
        for stage in self.children.stages(with_input) {
            match stage {
                Stage::CarryInput => self.children.carry_input(id, model, exchange.inboxes)?,
                Stage::Selected => self.commit_selected(model, exchange)?,
                Stage::Influenced => self.send_x(model, exchange)?,
            }
        }
        Ok(self.next())
    }

    #[inline]
    fn select(&mut self, model: &dyn CoupledNode, now: Time) -> Outcome {
        if let Select::List(_) = self.children.layout.select {
            // The agenda is in order of rank, so its first imminent child is the selected one.
            self.children.selected.push(self.child_of_rank[self.agenda.first(now)]);
            return Ok(());
        }
        // Here ranks are children.
        self.agenda.imminent(now, &mut self.children.selected);
        self.children.select(model)
    }

    fn collect_selected(
        &mut self,
        id: usize,
        model: &mut dyn CoupledNode,
        exchange: &mut Exchange,
    ) -> Outcome {
        for position in 0..self.children.selected.len() {
            let at = self.children.selected[position];
            let Place { field, index, .. } = self.children.places[at];
            let node = model.component_mut(field, index);
            match self.processors[at].on_collect(self.children.first_id + at, node, exchange) {
                Ok(true) => {
                    self.children.carry_output(
                        id,
                        at,
                        model,
                        exchange.inboxes,
                        exchange.outboxes,
                    )?;
                }
                Ok(false) => {}
                Err(fault) => return Err(self.blame(at, fault)),
            }
        }
        Ok(())
    }

    #[inline]
    fn commit_selected(&mut self, model: &mut dyn CoupledNode, exchange: &mut Exchange) -> Outcome {
        for &at in &self.children.selected {
            let Place { field, index, rank } = self.children.places[at];
            let node = model.component_mut(field, index);
            match self.processors[at].on_commit(self.children.first_id + at, node, exchange) {
                Ok(next) => self.agenda.set(rank, next),
                Err(fault) => return Err(self.blame(at, fault)),
            }
        }
        exchange.step().count(self.children.selected.len() as u64 - 1);
        self.children.selected.clear();
        Ok(())
    }

    /// Sends (x) to each child that has mail, in field order.
    fn send_x(&mut self, model: &mut dyn CoupledNode, exchange: &mut Exchange) -> Outcome {
        let opened = self.children.influenced.len();
        if opened == 0 {
            return Ok(());
        }
        let mut influenced = self.children.take_influenced();
        if opened > 1 {
            exchange.step().count(influenced.len() as u64);
        }
        for &at in &influenced {
            let id = self.children.first_id + at;
            if !exchange.inboxes[id].has_messages() {
                continue;
            }
            let Place { field, index, rank } = self.children.places[at];
            match self.processors[at].on_x(id, model.component_mut(field, index), exchange) {
                Ok(next) => self.agenda.set(rank, next),
                Err(fault) => return Err(self.blame(at, fault)),
            }
        }
        influenced.clear();
        self.children.influenced = influenced;
        Ok(())
    }

    pub fn walk(&self, model: &dyn CoupledNode, walk: &mut ClockWalk<'_>) {
        for (at, processor) in self.processors.iter().enumerate() {
            let Segment { name, index } = self.children.segment(at);
            walk.enter(name, index);
            let place = self.children.places[at];
            processor.walk(model.component(place.field, place.index), walk);
            walk.leave();
        }
    }

    #[cold]
    fn blame(&self, at: usize, fault: Fault) -> Fault {
        let Segment { name, index } = self.children.segment(at);
        fault.within(name, index)
    }
}
