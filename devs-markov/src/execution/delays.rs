//! Reads rates from a model: after a transition, each timer that it shows must be an exponential
//! draw that is new, still running, or was stopped earlier.

use std::mem::take;
use std::ops::Range;

use devs_runtime::{NEVER, Time};

use super::draws::MAX_DRAWS;
use super::state::{Timer, rounding};
use super::{Clocks, Executor, Progress, Stopped};
use crate::error::{Error, ErrorKind};

/// How many stopped timers are remembered.
const STOPPED: usize = 16;

impl Executor {
    /// Brings the clocks up to date with the transition just made. `old` is where they have the
    /// leaf's timers.
    pub(super) fn update_clocks(
        &mut self,
        leaf: usize,
        advance: Time,
        clocks: &mut Clocks,
        old: Range<usize>,
    ) -> Progress {
        if let Some(cause) = self.reader.refusal() {
            return Err(self.refusal(ErrorKind::NotExponential, leaf, cause).into());
        }
        self.check_draws(leaf)?;
        self.list_timers(leaf, advance)?;
        if self.draws.drawn.placement.is_some() {
            return Err(self.measurement(advance));
        }
        let advance = if advance == 0.0 && self.is_tied() { f64::MIN_POSITIVE } else { advance };
        // A model may hide its timers while it is imminent, as no time passes.
        let assumed = advance > 0.0 && self.identify_timers(leaf, clocks)?;
        if let Some(method) = self.draws.drawn.continuous.filter(|_| !assumed) {
            return Err(self.not_enumerable(leaf, method).into());
        }

        let (now, instant, timers) = (self.draws.drawn.now, clocks.instant, &self.draws.timers);
        match timers[..] {
            [timer] if old.is_empty() => clocks.timers.insert(old.start, timer),
            _ if timers.len() == old.len() => clocks.timers[old].copy_from_slice(timers),
            _ => drop(clocks.timers.splice(old, timers.iter().copied())),
        }
        clocks.latest = clocks.latest.max(now);
        let slot = clocks.slot(leaf);
        (slot.last, slot.advance, slot.instant) = (now, advance, instant);
        slot.like_timers = self.reader.timers_are_alike();
        Ok(())
    }

    /// Numbers the phase that has just been read, after `update_clocks`.
    pub(super) fn record_phase(&mut self, leaf: usize, clocks: &mut Clocks) {
        let Some(phases_seen) = &mut self.phases_seen else { return };
        let (now, slot) = (self.draws.drawn.now, clocks.slot(leaf));
        let position = |timer: &Timer| {
            let at = self.shown.partition_point(|&(left, _)| is_before(now + left, timer.due));
            self.shown.get(at).filter(|_| !slot.like_timers).map_or(0, |&(_, position)| position)
        };
        let timers = self.draws.timers.iter().map(|timer| (position(timer), timer.rate));
        slot.phase = phases_seen.record(leaf, slot.advance == 0.0, timers, self.reader.parts());
    }

    fn check_draws(&self, leaf: usize) -> Result<(), Error> {
        let drawn = &self.draws.drawn;
        if let Some(method) = drawn.opaque {
            return Err(self.not_enumerable(leaf, method));
        }
        if drawn.heavy_tailed {
            let cause = "the tail of its `Sampled` delay is too heavy for a mean to be estimated";
            return Err(self.refusal(ErrorKind::NotExponential, leaf, cause));
        }
        let cause = if drawn.count > MAX_DRAWS {
            format!(
                "one transition makes more than {MAX_DRAWS} draws, too many to list their outcomes"
            )
        } else if drawn.no_room {
            "its timers can fall in too many orders to list".to_owned()
        } else {
            return Ok(());
        };
        Err(self.refusal(ErrorKind::NotEnumerable, leaf, cause))
    }

    fn not_enumerable(&self, leaf: usize, method: &str) -> Error {
        let cause = format_args!(
            "it draws with `{method}`, whose outcomes cannot be listed; only `exponential`, \
             `bernoulli` and `choose` can be analysed"
        );
        self.refusal(ErrorKind::NotEnumerable, leaf, cause)
    }

    /// Fills `shown`, from the earliest to the latest.
    fn list_timers(&mut self, leaf: usize, advance: Time) -> Result<(), Error> {
        let listed = self.reader.timers().iter().copied().zip(0..);
        self.shown.clear();
        self.shown.extend(listed.filter(|&(left, _)| left != NEVER));
        self.shown.sort_unstable_by(|a, b| a.0.total_cmp(&b.0));
        let now = self.draws.drawn.now;
        match self.shown.first() {
            None if advance > 0.0 && advance < NEVER => self.shown.push((advance, 0)),
            Some(&(first, _)) if advance > 0.0 && !is_same(now + first, now + advance) => {
                let cause = "its time advance is not the earliest of the timers in its phase";
                return Err(self.refusal(ErrorKind::IncompletePhase, leaf, cause));
            }
            _ => {}
        }
        Ok(())
    }

    /// Whether the model is imminent only because a timer ends with the one that just ran out.
    /// Constant delays do that, but not once they are taken to be exponential.
    fn is_tied(&self) -> bool {
        let now = self.draws.drawn.now;
        let listed = self.shown.first().is_some_and(|&(left, _)| left == 0.0);
        listed && self.draws.timers.first().is_some_and(|timer| is_same(timer.due, now))
    }

    fn measurement(&self, advance: Time) -> Stopped {
        let now = self.draws.drawn.now;
        let mut old: Vec<&Timer> = self.draws.timers.iter().filter(|timer| !timer.unused).collect();
        let mut is_old = |left: Time| {
            old.iter()
                .position(|timer| is_same(timer.due, now + left))
                .map(|at| old.remove(at))
                .is_some()
        };
        let mut new = self.shown.iter().map(|&(left, _)| left).filter(|&left| !is_old(left));
        let delay = new.next().or((advance == 0.0).then_some(0.0)).filter(|_| new.next().is_none());
        Stopped::Measured { phase: self.reader.parts().to_owned(), delay }
    }

    /// Leaves the timers that the model shows, and says whether any is only assumed exponential.
    fn identify_timers(&mut self, leaf: usize, clocks: &mut Clocks) -> Result<bool, Stopped> {
        let now = self.draws.drawn.now;
        // By far the most common case is one timer, which the model shows as it was drawn.
        if let ([timer], [(left, _)]) = (&mut self.draws.timers[..], &self.shown[..])
            && is_same(now + left, timer.due)
        {
            (timer.due, timer.unused) = (now + left, false);
            return Ok(false);
        }
        let mut timers = take(&mut self.draws.timers);
        let mut unknown = Vec::new();
        let mut shown = self.shown.iter().map(|&(left, _)| left).peekable();
        let mut has_unused_draw = false;
        timers.retain_mut(|timer| {
            unknown.extend(std::iter::from_fn(|| {
                shown.next_if(|left| is_before(now + left, timer.due))
            }));
            let left = shown.next_if(|left| is_same(now + left, timer.due));
            match left {
                // Following the model keeps rounding errors from adding up.
                Some(left) => (timer.due, timer.unused) = (now + left, false),
                None if timer.unused => has_unused_draw = true,
                None => clocks.stopped.push(Timer { due: timer.due - now, ..*timer }),
            }
            left.is_some()
        });
        unknown.extend(shown);

        let mut assumed = false;
        for left in unknown {
            let was_stopped =
                |timer: &Timer| timer.leaf as usize == leaf && is_same(now + timer.due, now + left);
            let drew = has_unused_draw || self.draws.drawn.continuous.is_some();
            let rate = match clocks.stopped.iter().rposition(was_stopped) {
                Some(at) if self.shown.len() == 1 && !drew => clocks.stopped.remove(at).rate,
                _ => {
                    assumed = true;
                    1.0 / self.assumed_mean(leaf, left, drew)?
                }
            };
            let at = timers.partition_point(|timer| timer.due < now + left);
            timers.insert(at, Timer { leaf: leaf as u32, unused: false, due: now + left, rate });
        }
        clocks.stopped.drain(..clocks.stopped.len().saturating_sub(STOPPED));

        if has_unused_draw && !assumed {
            let cause = "it makes an exponential draw that is neither its time advance nor a timer \
                         in its phase; draw a delay when it starts, and list timers that run at \
                         once with `Phase::timer`";
            return Err(self.refusal(ErrorKind::NotEnumerable, leaf, cause).into());
        }
        // Their order was not left to chance, so it must not matter.
        let interchangeable =
            |pair: &[Timer]| self.reader.timers_are_alike() && pair[0].rate == pair[1].rate;
        if assumed && !timers.windows(2).all(interchangeable) {
            let cause = "it runs a delay that is not exponential beside other timers, which can be \
                         treated as exponential only if all are alike";
            return Err(self.refusal(ErrorKind::NotExponential, leaf, cause).into());
        }
        self.draws.timers = timers;
        Ok(assumed)
    }

    /// The mean of a delay that is not an exponential draw, if the user allows one.
    fn assumed_mean(&mut self, leaf: usize, delay: Time, drew: bool) -> Result<Time, Stopped> {
        if !self.settings.assume_exponential {
            let what = match self.draws.drawn.continuous {
                Some(method) => format!("a delay drawn with `{method}`"),
                None if drew => "a delay that is computed from a draw".to_owned(),
                None if self.draws.drawn.now == 0.0 => format!("a delay of {delay}"),
                None => "a delay that is neither a new draw nor the remainder of one".to_owned(),
            };
            let cause = format_args!(
                "{what} is not exponential; the option to assume exponential delays treats it as \
                 one of the same mean"
            );
            return Err(self.refusal(ErrorKind::NotExponential, leaf, cause).into());
        }
        if self.draws.drawn.exponentials > 0 {
            self.settings.altering.borrow_mut().insert(leaf);
        }
        let transition = self.moved.len() as u32;
        let mean = match self.draws.script.means.iter().find(|&&(at, _)| at == transition) {
            Some(&(_, mean)) => mean,
            None if drew && !self.is_surveying => {
                return Err(Stopped::NeedsMean { transition, leaf });
            }
            None => delay,
        };
        // Rounding must not make a new state of each occurrence.
        let slack = rounding(self.draws.drawn.now + mean).min(1e-6 * mean);
        let near = (mean - slack).to_bits()..=(mean + slack).to_bits();
        let bits = self.means.range(near).next().copied().unwrap_or(mean.to_bits());
        self.means.insert(bits);
        Ok(f64::from_bits(bits))
    }
}

fn is_before(a: Time, b: Time) -> bool {
    a < b - rounding(b)
}

fn is_same(a: Time, b: Time) -> bool {
    (a - b).abs() <= rounding(a.min(b))
}
