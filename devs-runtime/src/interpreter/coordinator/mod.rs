//! Algorithm 3 of Lee and Kim: the coordinator of a coupled model.
//!
//! On (*) it selects an imminent child and passes (*) on. On that child's (y) it sends (x) to the
//! children influenced, and (y) to its parent. On (x) it sends (x) to the children influenced.
//! When all have answered (done), it answers (done) with the earliest of their times.
//!
//! In Parallel DEVS every imminent child is selected, and (*) has two halves: first all outputs,
//! then all transitions. The rules of selection, confluence and routing are in `reflect::children`.

mod renewal;

use super::event_list::EventList;
use super::exchange::Exchange;
use super::mailboxes::OwnMail;
use super::processor::Processor;
use crate::Time;
use crate::kernel::clock::ClockWalk;
use crate::kernel::fault::{Fault, Outcome};
use crate::kernel::origin::{self, Origin};
use crate::kernel::path::Segment;
use crate::reflect::children::{Children, Place, Stage};
use crate::reflect::population::Renewal;
use crate::reflect::step::Extras;
use crate::reflect::{CoupledNode, NodeMut, Select};

pub(super) struct Coordinator {
    children: Children,
    /// One for each child.
    processors: Vec<Processor>,
    /// The children's next events, by rank.
    events: EventList,
    child_of_rank: Vec<usize>,
    /// Where the members of each population start.
    population_places: Vec<origin::Place>,
    /// Kept for its storage.
    changes: Renewal,
}

impl Coordinator {
    pub fn start(model: &mut dyn CoupledNode, origin: Origin<'_>) -> Outcome<Self> {
        let (origin, children) = (origin.descend()?, Children::new(model, 0));
        let mut processors = Vec::with_capacity(children.places.len());
        let (mut times, mut population_places) =
            (Vec::with_capacity(children.places.len()), Vec::new());
        for (field, name) in children.layout.fields.iter().enumerate() {
            let (field, origin) = (model.field_mut(field), origin.field(name));
            if let Some(population) = field.population() {
                population_places.push(origin.of_population(population.has_atomic_members()));
            }
            for position in 0..field.positions() {
                let index = field.index(position);
                let origin = index.map_or(origin, |index| origin.element(index));
                let (processor, next) = Processor::start(field.component_mut(position), origin)
                    .map_err(|fault| fault.within(name, index))?;
                processors.push(processor);
                times.push(next);
            }
        }
        let (events, child_of_rank) = by_rank(&children, &times);
        let changes = Renewal::default();
        Ok(Self { children, processors, events, child_of_rank, population_places, changes })
    }

    pub fn next(&self) -> Time {
        self.events.earliest()
    }

    pub fn on_star(
        &mut self,
        model: &mut dyn CoupledNode,
        mail: &mut OwnMail<'_>,
        exchange: &mut Exchange,
    ) -> Outcome<Time> {
        self.select(model, exchange.now)?;
        let [child] = self.children.selected[..] else {
            self.collect_selected(model, mail, exchange)?;
            return self.on_commit(model, mail, false, exchange);
        };
        self.children.selected.clear();
        let (next, sent) = self.pass(child, model, mail, exchange, Processor::on_star)?;
        self.events.set(self.children.places[child].rank, next);
        if sent {
            self.on_y(child, model, mail)?;
            self.send_x(model, mail, exchange)?;
        }
        Ok(self.next())
    }

    pub fn on_x(
        &mut self,
        model: &mut dyn CoupledNode,
        mail: &mut OwnMail<'_>,
        exchange: &mut Exchange,
    ) -> Outcome<Time> {
        self.children.carry_input(model, mail.inbox, &mut mail.inside.inboxes)?;
        self.send_x(model, mail, exchange)?;
        Ok(self.next())
    }

    pub fn on_collect(
        &mut self,
        model: &mut dyn CoupledNode,
        mail: &mut OwnMail<'_>,
        exchange: &mut Exchange,
    ) -> Outcome {
        self.select(model, exchange.now)?;
        self.collect_selected(model, mail, exchange)
    }

    pub fn on_commit(
        &mut self,
        model: &mut dyn CoupledNode,
        mail: &mut OwnMail<'_>,
        with_input: bool,
        exchange: &mut Exchange,
    ) -> Outcome<Time> {
        for stage in self.children.stages(with_input) {
            match stage {
                Stage::CarryInput => {
                    self.children.carry_input(model, mail.inbox, &mut mail.inside.inboxes)?
                }
                Stage::Selected => self.commit_selected(model, mail, exchange)?,
                Stage::Influenced => self.send_x(model, mail, exchange)?,
            }
        }
        Ok(self.next())
    }

    /// Passes one message to a child's processor.
    #[inline(always)]
    fn pass<T>(
        &mut self,
        child: usize,
        model: &mut dyn CoupledNode,
        mail: &mut OwnMail<'_>,
        exchange: &mut Exchange,
        message: impl FnOnce(&mut Processor, NodeMut<'_>, &mut OwnMail<'_>, &mut Exchange) -> Outcome<T>,
    ) -> Outcome<T> {
        let Place { field, index: position, .. } = self.children.places[child];
        let components = model.field_mut(field);
        let index = if mail.focus.may_follow(field) { components.index(position) } else { None };
        let focus = exchange.step(mail.focus).extras.enter(field, index.unwrap_or(0)).focus;
        let (node, mut childs_mail) =
            (components.component_mut(position), mail.inside.mail(child, focus));
        message(&mut self.processors[child], node, &mut childs_mail, exchange)
            .map_err(|fault| self.blame(model, child, fault))
    }

    #[inline]
    fn select(&mut self, model: &dyn CoupledNode, now: Time) -> Outcome {
        if let Select::List(_) = self.children.layout.select {
            // The events are in order of rank, so the first imminent child is the selected one.
            self.children.selected.push(self.child_of_rank[self.events.first(now)]);
            return Ok(());
        }
        // Without a SELECT list a child's rank is its number.
        self.events.imminent(now, &mut self.children.selected);
        self.children.select(model)
    }

    #[inline]
    fn on_y(&mut self, child: usize, model: &dyn CoupledNode, mail: &mut OwnMail<'_>) -> Outcome {
        let (y, inboxes) = (&mut *mail.inside.outboxes[child], &mut mail.inside.inboxes);
        self.children.carry_output(child, model, y, inboxes, mail.outbox)
    }

    fn collect_selected(
        &mut self,
        model: &mut dyn CoupledNode,
        mail: &mut OwnMail<'_>,
        exchange: &mut Exchange,
    ) -> Outcome {
        for at in 0..self.children.selected.len() {
            let child = self.children.selected[at];
            if self.pass(child, model, mail, exchange, Processor::on_collect)? {
                self.on_y(child, model, mail)?;
            }
        }
        Ok(())
    }

    #[inline]
    fn commit_selected(
        &mut self,
        model: &mut dyn CoupledNode,
        mail: &mut OwnMail<'_>,
        exchange: &mut Exchange,
    ) -> Outcome {
        for at in 0..self.children.selected.len() {
            let child = self.children.selected[at];
            let next = self.pass(child, model, mail, exchange, Processor::on_commit)?;
            self.events.set(self.children.places[child].rank, next);
        }
        exchange.step(mail.focus).count(self.children.selected.len() as u64 - 1);
        self.children.selected.clear();
        Ok(())
    }

    /// Sends (x) to each child that has mail, in field order. Then members leave and join.
    fn send_x(
        &mut self,
        model: &mut dyn CoupledNode,
        mail: &mut OwnMail<'_>,
        exchange: &mut Exchange,
    ) -> Outcome {
        let opened = self.children.influenced.len();
        if opened == 0 {
            return Ok(());
        }
        let mut influenced = self.children.take_influenced();
        if opened > 1 {
            exchange.step(mail.focus).count(influenced.len() as u64);
        }
        for &child in &influenced {
            if child >= self.processors.len() {
                self.renew_populations(model, mail, exchange)?;
                break;
            }
            if mail.inside.inboxes[child].has_messages() {
                let next = self.pass(child, model, mail, exchange, Processor::on_x)?;
                self.events.set(self.children.places[child].rank, next);
            }
        }
        influenced.clear();
        self.children.influenced = influenced;
        Ok(())
    }

    pub fn walk(&self, model: &dyn CoupledNode, walk: &mut ClockWalk<'_>) {
        for (child, processor) in self.processors.iter().enumerate() {
            let Segment { name, index } = self.children.segment(model, child);
            walk.enter(name, index);
            let place = self.children.places[child];
            processor.walk(model.component(place.field, place.index), walk);
            walk.leave();
        }
    }

    #[cold]
    fn blame(&self, model: &dyn CoupledNode, child: usize, fault: Fault) -> Fault {
        let Segment { name, index } = self.children.segment(model, child);
        fault.within(name, index)
    }
}

/// The event list for children with these next events, and the child of each rank.
fn by_rank(children: &Children, times: &[Time]) -> (EventList, Vec<usize>) {
    let mut child_of_rank = vec![0; times.len()];
    for (child, place) in children.places.iter().enumerate() {
        child_of_rank[place.rank] = child;
    }
    (EventList::new(child_of_rank.iter().map(|&child| times[child]).collect()), child_of_rank)
}
