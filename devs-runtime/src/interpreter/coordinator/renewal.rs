//! How a coordinator's processors and mailboxes follow the members of its populations.

use std::mem::take;

use super::{Children, Coordinator, CoupledNode, Exchange, OwnMail, Processor, by_rank};
use crate::NEVER;
use crate::interpreter::mailboxes::Mailboxes;
use crate::kernel::fault::Outcome;
use crate::kernel::origin::Start;

impl Coordinator {
    #[inline(never)]
    pub(super) fn renew_populations(
        &mut self,
        model: &mut dyn CoupledNode,
        mail: &mut OwnMail<'_>,
        exchange: &mut Exchange,
    ) -> Outcome {
        *exchange.structure += 1;
        let step = exchange.step(mail.focus);
        for at in 0..self.population_places.len() {
            let field = self.children.populations[at];
            let (name, first) =
                (self.children.layout.fields[field], self.children.of_field(field).start);
            let inbox = &mut *mail.inside.inboxes[self.processors.len() + at];
            let Some(population) =
                model.field_mut(field).population_mut().filter(|_| inbox.has_messages())
            else {
                continue;
            };
            population.renew(inbox, &mut self.changes).map_err(|fault| fault.within(name, None))?;
            for &(position, number) in &self.changes.left {
                self.processors[first + position] = Processor::Unneeded;
                mail.inside.inside[first + position] = Mailboxes::default();
                self.events.set(self.children.places[first + position].rank, NEVER);
                step.show_leaving(field, number);
            }
            if self.changes.repacked {
                self.repack(field, model, mail.inside);
            }
            let (start, members) = (
                Start::within(self.population_places[at], step.now, step.resolution()),
                model.field_mut(field),
            );
            for position in self.changes.joined.clone() {
                let (child, number) =
                    (first + position, members.index(position).unwrap_or(position));
                let origin = start.origin().element(number);
                let (processor, next) = Processor::start(members.component_mut(position), origin)
                    .map_err(|fault| fault.within(name, Some(number)))?;
                let member = members.component(position);
                step.show_joining(field, number, member, &|walk| processor.walk(member, walk));
                mail.inside.inside[child] = Mailboxes::inside(member);
                self.processors[child] = processor;
                self.events.set(self.children.places[child].rank, next);
            }
        }
        Ok(())
    }

    /// Moves the processors of a population's members to their new positions.
    fn repack(&mut self, field: usize, model: &dyn CoupledNode, mailboxes: &mut Mailboxes) {
        let (old, members) = (self.children.of_field(field), model.field(field));
        let time = |child: usize| self.events.time_of(self.children.places[child].rank);
        let mut times = Vec::from_iter((0..self.processors.len()).map(time));
        let kept = |position: usize| self.changes.kept.get(position).map(|kept| old.start + kept);
        let positions = 0..members.positions();

        let moved = Vec::from_iter(
            positions.clone().map(|at| kept(at).map_or(NEVER, |child| times[child])),
        );
        times.splice(old.clone(), moved);
        let processor =
            |at| kept(at).map(|child| take(&mut self.processors[child])).unwrap_or_default();
        let moved = Vec::from_iter(positions.clone().map(processor));
        self.processors.splice(old.clone(), moved);
        let new = Mailboxes::of(positions.map(|position| members.component(position)));
        mailboxes.inboxes.splice(old.clone(), new.inboxes);
        mailboxes.outboxes.splice(old.clone(), new.outboxes);
        mailboxes.inside.splice(old, new.inside);
        self.processors.shrink_to_fit();
        mailboxes.inboxes.shrink_to_fit();
        mailboxes.outboxes.shrink_to_fit();
        mailboxes.inside.shrink_to_fit();

        self.children = Children::new(model, 0);
        (self.events, self.child_of_rank) = by_rank(&self.children, &times);
    }
}
