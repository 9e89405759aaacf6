//! Algorithm 2 of Lee and Kim: the abstract simulator of an atomic model.
//!
//! On (*) it sends the model's output as (y) and applies the internal transition. On (x) it
//! applies the external transition. Either way it answers (done) with the next event's time.
//! In Parallel DEVS, (*) and (x) at once call for the confluent transition.

use super::Transition;
use super::exchange::Exchange;
use crate::kernel::clock::Clock;
use crate::kernel::fault::Outcome;
use crate::kernel::origin::Origin;
use crate::reflect::AtomicNode;
use crate::{Context, Time};

pub(super) struct Simulator {
    pub clock: Clock,
}

impl Simulator {
    pub fn start(model: &mut dyn AtomicNode, origin: Origin<'_>) -> Outcome<Self> {
        if let Some(clock) = origin.saved_clock() {
            return Ok(Self { clock });
        }
        let now = origin.now();
        let mut stream = origin.stream();
        let mut cx = Context::new(now, &mut stream, None);
        model.init(&mut cx);
        cx.finish()?;
        let mut clock = Clock { next: now, last: now, stream };
        clock.schedule(now, model.next_event(), None)?;
        Ok(Self { clock })
    }

    /// The internal or confluent transition.
    #[inline]
    pub fn on_star(
        &mut self,
        id: usize,
        model: &mut dyn AtomicNode,
        with_input: bool,
        exchange: &mut Exchange,
    ) -> Outcome<Time> {
        let now = exchange.now;
        let kind = if with_input { Transition::Confluent } else { Transition::Internal };
        let probe = exchange.watcher.as_mut().and_then(|watcher| watcher.probe(id, kind));
        let mut cx = Context::new(now, &mut self.clock.stream, None)
            .with_probe(probe.map(|probe| probe as _));
        if with_input {
            model.confluent(&mut *exchange.inboxes[id], &mut cx);
        } else {
            model.internal(&mut cx);
        }
        cx.finish()?;
        self.clock.schedule(now, model.next_event(), None)?;
        Ok(self.done(id, kind, model, exchange))
    }

    /// The external transition.
    #[inline]
    pub fn on_x(
        &mut self,
        id: usize,
        model: &mut dyn AtomicNode,
        exchange: &mut Exchange,
    ) -> Outcome<Time> {
        let (now, kind) = (exchange.now, Transition::External);
        let before = model.next_event();
        let elapsed = self.clock.elapsed(now, before, None);
        let probe = exchange.watcher.as_mut().and_then(|watcher| watcher.probe(id, kind));
        let mut cx = Context::new(now, &mut self.clock.stream, None)
            .with_probe(probe.map(|probe| probe as _));
        model.external(elapsed, &mut *exchange.inboxes[id], &mut cx);
        let ignored = cx.input_ignored();
        cx.finish()?;
        self.clock.resume(now, [before, model.next_event()], elapsed, ignored, None)?;
        Ok(self.done(id, kind, model, exchange))
    }

    #[inline]
    fn done(
        &self,
        id: usize,
        kind: Transition,
        model: &dyn AtomicNode,
        exchange: &mut Exchange,
    ) -> Time {
        if let Some(watcher) = &mut exchange.watcher {
            watcher.changed(id, exchange.now, kind, model, &self.clock);
        }
        self.clock.next
    }
}
