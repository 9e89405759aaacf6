//! Algorithm 2 of Lee and Kim: the abstract simulator of an atomic model.
//!
//! On (*) it sends the model's output as (y) and applies the internal transition. On (x) it
//! applies the external transition. Either way it answers (done) with the next event's time.
//! In Parallel DEVS, (*) and (x) at once call for the confluent transition.

use crate::kernel::clock::Clock;
use crate::kernel::fault::Outcome;
use crate::kernel::origin::Origin;
use crate::reflect::step::{Equipped, Step};
use crate::reflect::watcher::Change;
use crate::reflect::{AnyMail, AtomicNode};
use crate::{Context, Time};

pub(super) struct Simulator {
    pub clock: Clock,
}

impl Simulator {
    pub fn start(model: &mut dyn AtomicNode, origin: Origin<'_>) -> Outcome<Self> {
        if let Some(clock) = origin.saved_clock() {
            return Ok(Self { clock });
        }
        let (now, resolution) = (origin.now(), origin.resolution());
        let mut clock = Clock { next: now, last: now, stream: origin.stream() };
        let mut cx = Context::new(now, &mut clock.stream, resolution);
        model.init(&mut cx);
        cx.finish()?;
        clock.schedule(now, model.next_event(), resolution)?;
        Ok(Self { clock })
    }

    /// The internal transition, or with input the confluent one.
    #[inline]
    pub fn on_star(
        &mut self,
        model: &mut dyn AtomicNode,
        x: Option<&mut dyn AnyMail>,
        step: Step<'_, Equipped<'_>>,
    ) -> Outcome<Time> {
        let change = if x.is_some() { Change::Confluent } else { Change::Internal };
        let mut cx = Context::new(step.now, &mut self.clock.stream, step.resolution());
        match x {
            Some(x) => model.confluent(x, &mut cx),
            None => model.internal(&mut cx),
        }
        cx.finish()?;
        self.clock.schedule(step.now, model.next_event(), step.resolution())?;
        step.show_change(change, model, self.clock.next);
        Ok(self.clock.next)
    }

    /// The external transition.
    #[inline]
    pub fn on_x(
        &mut self,
        model: &mut dyn AtomicNode,
        x: &mut dyn AnyMail,
        step: Step<'_, Equipped<'_>>,
    ) -> Outcome<Time> {
        let (now, resolution, before) = (step.now, step.resolution(), model.next_event());
        let elapsed = self.clock.elapsed(now, before, resolution);
        let mut cx = Context::new(now, &mut self.clock.stream, resolution);
        model.external(elapsed, x, &mut cx);
        let ignored = cx.input_ignored();
        cx.finish()?;
        self.clock.resume(now, [before, model.next_event()], elapsed, ignored, resolution)?;
        step.show_change(Change::External, model, self.clock.next);
        Ok(self.clock.next)
    }
}
