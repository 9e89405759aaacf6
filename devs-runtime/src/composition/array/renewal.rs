//! A population as an array with vacant positions, whose states follow its members' comings and
//! goings.

use std::mem::take;

use super::{Array, Elements};
use crate::composition::population::{Membership, Population};
use crate::composition::{Extras, Form, Label, Members, Step};
use crate::kernel::clock::ClockWalk;
use crate::kernel::fault::Outcome;
use crate::kernel::origin::{Origin, Place, Start};
use crate::message::mail::{AnyMail, Mail, typed};
use crate::reflect::population::{PopulationNode, Renewal};
use crate::reflect::{NodeRef, Shape};
use crate::{Model, NEVER};

/// What a population needs besides its members' states.
pub struct Registry<M: 'static> {
    inbox: Membership<M>,
    place: Place,
    /// Kept for its storage.
    changes: Renewal,
}

impl<M: Model + 'static> Elements for Population<M> {
    type Element = Option<M>;
    type Own = Registry<M>;
    type OwnInputs = Membership<M>;
    type Marker = Members;
    const SHAPE: Shape = Shape::Population;

    #[inline(always)]
    fn elements(&self) -> &[Option<M>] {
        &self.members
    }

    #[inline(always)]
    fn elements_mut(&mut self) -> &mut [Option<M>] {
        &mut self.members
    }

    fn start_own(&mut self, origin: Origin<'_>) -> Registry<M> {
        let place = origin.of_population(self.has_atomic_members());
        Registry { inbox: Membership::default(), place, changes: Renewal::default() }
    }

    #[inline(always)]
    fn own_inbox(registry: &mut Registry<M>) -> Option<&mut Membership<M>> {
        Some(&mut registry.inbox)
    }

    #[inline(always)]
    fn index_count(&self) -> usize {
        self.joined()
    }

    #[inline(always)]
    fn index_of(&self, position: usize) -> usize {
        self.number_at(position)
    }

    #[inline(always)]
    fn position_of(&self, number: usize) -> Option<usize> {
        self.position(number)
    }

    #[inline(always)]
    fn count_undelivered(&self) {
        self.lose_message();
    }

    #[inline(always)]
    fn renew<X: Extras>(
        &mut self,
        array: &mut Array<Self>,
        label: &Label,
        step: Step<'_, X>,
    ) -> Outcome {
        if array.own.inbox.is_empty() { Ok(()) } else { renew(self, array, label, step) }
    }
}

super::field::array_field!(impl[M: Model + 'static] Population<M>, with {
    fn population(&self) -> Option<&dyn PopulationNode> {
        Some(self)
    }

    fn population_mut(&mut self) -> Option<&mut dyn PopulationNode> {
        Some(self)
    }
});

impl<M: Model + 'static> PopulationNode for Population<M> {
    fn new_inbox(&self) -> Box<dyn AnyMail> {
        Box::new(Membership::<M>::default())
    }

    fn has_atomic_members(&self) -> bool {
        M::Form::INDIRECT_WEIGHT == 1
    }

    fn renew(&mut self, inbox: &mut dyn AnyMail, changes: &mut Renewal) -> Outcome {
        self.admit(take(typed(inbox)), changes)
    }
}

#[inline(never)]
fn renew<M: Model + 'static, X: Extras>(
    population: &mut Population<M>,
    array: &mut Array<Population<M>>,
    label: &Label,
    step: Step<'_, X>,
) -> Outcome {
    let (Registry { inbox, place, changes }, now) = (&mut array.own, step.now);
    population.admit(take(inbox), changes).map_err(|fault| fault.within(label.1, None))?;
    for &(position, number) in &changes.left {
        let before = array.states[position].take().map_or(NEVER, |state| M::Form::next(&state));
        array.queue.moved(position, before, NEVER, now);
        step.show_leaving(label.0, number);
    }
    let (start, joined) = (Start::within(*place, now, step.resolution()), changes.joined.clone());
    if changes.repacked {
        for (position, &old) in changes.kept.iter().enumerate() {
            array.states.swap(position, old);
        }
        array.resize(population.members.len(), || None);
    }
    for position in joined {
        let number = population.number_at(position);
        let Some(member) = &mut population.members[position] else { continue };
        let state = M::Form::start(member, start.origin().element(number));
        let state = array.states[position]
            .insert(state.map_err(|fault| fault.within(label.1, Some(number)))?);
        array.queue.moved(position, NEVER, M::Form::next(state), now);
        if const { X::EQUIPPED } {
            let clocks = |walk: &mut ClockWalk<'_>| M::Form::walk(member, state, walk);
            step.show_joining(label.0, number, NodeRef::of(member), &clocks);
        }
    }
    array.queue.settle(now);
    Ok(())
}
