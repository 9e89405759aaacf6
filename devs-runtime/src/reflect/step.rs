//! What every operation of a step is told, and what it reports.

use std::cell::Cell;

use super::watcher::{Change, Focus, Lead, Watcher};
use super::{AtomicNode, NodeRef};
use crate::Time;
use crate::kernel::clock::ClockWalk;
use crate::kernel::resolution::Resolution;
use crate::message::mail::Mail;
use crate::message::traffic;

/// One transition of the root.
#[derive(Clone, Copy)]
pub struct Step<'a, X = Plain> {
    pub(crate) now: Time,
    pub(crate) work: &'a Work,
    pub(crate) extras: X,
}

/// Counts work for the check that time advances.
#[derive(Default)]
pub struct Work {
    /// Transitions that arrays made in bulk, as one such step can take long.
    pub(crate) transitions: Cell<u64>,
    /// Steps until the next check.
    pub(crate) countdown: Cell<u64>,
    /// Whether nobody looks at the model between steps.
    pub(crate) unwatched: bool,
}

/// What a run may have besides its model. Composed code is compiled once for each kind that a
/// program uses, so a `Plain` run pays nothing for the options of an `Equipped` one.
pub trait Extras: Copy {
    /// Whether this is `Equipped`.
    const EQUIPPED: bool;

    /// The options, if the run has any.
    fn equipped(&self) -> Option<Equipped<'_>>;

    /// The same for a component of the model at hand.
    #[must_use]
    fn enter(self, field: usize, index: usize) -> Self;

    /// The same, but the messages of the model at hand are not shown again.
    #[must_use]
    fn already_shown(self) -> Self;
}

/// A run with no options.
#[derive(Clone, Copy)]
pub struct Plain;

impl Extras for Plain {
    const EQUIPPED: bool = false;

    #[inline(always)]
    fn equipped(&self) -> Option<Equipped<'_>> {
        None
    }

    #[inline(always)]
    fn enter(self, _: usize, _: usize) -> Self {
        self
    }

    #[inline(always)]
    fn already_shown(self) -> Self {
        self
    }
}

/// The options of a run that reach into its steps.
#[derive(Clone, Copy, Default)]
pub(crate) struct Options<'a> {
    pub resolution: Option<Resolution>,
    pub watcher: Option<&'a dyn Watcher>,
    pub leads: &'a [Option<Lead>],
    pub threads: Option<&'a Threads>,
}

/// The threads of a run. Without the feature there are never any.
#[cfg(feature = "threads")]
pub(crate) type Threads = rayon::ThreadPool;
#[cfg(not(feature = "threads"))]
pub(crate) type Threads = std::convert::Infallible;

impl<'a> Options<'a> {
    pub fn new(
        resolution: Option<Resolution>,
        watcher: Option<&'a dyn Watcher>,
        threads: Option<&'a Threads>,
    ) -> Self {
        Self { resolution, watcher, leads: watcher.map_or(&[], Watcher::leads), threads }
    }

    pub fn is_plain(&self) -> bool {
        self.resolution.is_none() && self.watcher.is_none() && self.threads.is_none()
    }
}

/// A run with options, seen from one model of the hierarchy.
#[derive(Clone, Copy)]
pub struct Equipped<'a> {
    pub(crate) options: &'a Options<'a>,
    pub(crate) focus: Focus,
}

impl<'a> Equipped<'a> {
    /// The options, seen from the root.
    pub(crate) fn at_root(options: &'a Options<'a>) -> Self {
        let resolution = options.resolution.map_or(0, |_| Focus::RESOLUTION);
        // An observer must see events in order, so a traced run stays on one thread.
        let threads =
            options.threads.filter(|_| options.watcher.is_none()).map_or(0, |_| Focus::THREADS);
        Self {
            options,
            focus: options.watcher.map_or(Focus::NONE, Watcher::root).with(resolution | threads),
        }
    }
}

impl Extras for Equipped<'_> {
    const EQUIPPED: bool = true;

    #[inline(always)]
    fn equipped(&self) -> Option<Equipped<'_>> {
        Some(*self)
    }

    #[inline(always)]
    fn enter(self, field: usize, index: usize) -> Self {
        let node = self.focus.node();
        let focus = if !(self.focus.may_follow(field) && self.focus.may_follow_index(index)) {
            Focus::NONE
        } else if let Some(Some(lead)) = self.options.leads.get(node)
            && (lead.field, lead.index) == (field, index)
        {
            lead.focus
        } else {
            self.options.watcher.map_or(Focus::NONE, |watcher| watcher.enter(node, field, index))
        };
        Self { focus: self.focus.handed_to(focus), ..self }
    }

    #[inline(always)]
    fn already_shown(self) -> Self {
        Self { focus: self.focus.inside_only(), ..self }
    }
}

impl<'a, X: Extras> Step<'a, X> {
    /// The same step, with its time read from the component that fires. The processor can then
    /// run ahead on that value while the scheduler's comparisons are still under way.
    #[inline(always)]
    pub(crate) fn at(self, now: Time) -> Self {
        Self { now, ..self }
    }

    /// The same step, as a component of the model at hand sees it.
    #[inline(always)]
    pub(crate) fn enter(self, field: usize, index: usize) -> Self {
        Self { extras: self.extras.enter(field, index), ..self }
    }

    /// The same step, in which the messages of the model at hand are not shown again.
    #[inline(always)]
    pub(crate) fn already_shown(self) -> Self {
        Self { extras: self.extras.already_shown(), ..self }
    }

    /// The same step with other extras, for a call through `dyn`, which cannot be generic.
    #[inline(always)]
    pub(crate) fn with<Y>(self, extras: Y) -> Step<'a, Y> {
        Step { now: self.now, work: self.work, extras }
    }

    #[inline(always)]
    pub(crate) fn resolution(&self) -> Option<&Resolution> {
        self.extras.equipped()?.options.resolution.as_ref()
    }

    #[cfg(feature = "threads")]
    pub(crate) fn threads(&self) -> Option<&Threads> {
        let Equipped { options, focus } = self.extras.equipped()?;
        options.threads.filter(|_| focus.wants(Focus::THREADS))
    }

    /// Whether the options change nothing for the model at hand. Threads never do for an atomic
    /// one, and a trace of outputs does not for an external transition.
    #[inline(always)]
    pub(crate) fn is_plain_for(&self, is_atomic: bool, is_external: bool) -> bool {
        let relevant =
            if is_external { Focus::REACTIONS | Focus::RESOLUTION | Focus::THREADS } else { !0 };
        let ignored = if is_atomic { Focus::THREADS } else { 0 };
        self.extras.equipped().is_none_or(|equipped| !equipped.focus.wants(relevant & !ignored))
    }

    /// The watcher and its node for the model at hand, if this part of the model is traced.
    #[inline(always)]
    pub(crate) fn watcher(&self, part: u64) -> Option<(&dyn Watcher, usize)> {
        let Equipped { options, focus } = self.extras.equipped()?;
        if focus.wants(part) { Some((options.watcher?, focus.node())) } else { None }
    }

    /// Shows the watcher the output of the model at hand.
    #[inline(always)]
    pub(crate) fn show_output<Y: Mail>(self, y: &Y) {
        if let Some((watcher, node)) = self.watcher(Focus::OUTPUTS) {
            watcher.sent(node, self.now, y);
        }
    }

    /// Shows the watcher the input of the model at hand.
    #[inline(always)]
    pub(crate) fn show_input<I: Mail>(self, x: &I) {
        if let Some((watcher, node)) = self.watcher(Focus::INPUTS) {
            watcher.received(node, self.now, x);
        }
    }

    /// Shows the watcher a transition of the atomic model at hand.
    #[inline(always)]
    pub(crate) fn show_change(self, change: Change, model: &dyn AtomicNode, next: Time) {
        if let Some((watcher, node)) = self.watcher(Focus::STATE) {
            watcher.changed(node, self.now, change, model, next);
        }
    }

    /// The watcher and its node for the model at hand, if something in a field may be traced.
    #[inline(always)]
    fn watcher_of(&self, field: usize) -> Option<(&dyn Watcher, usize)> {
        let Equipped { options, focus } = self.extras.equipped()?;
        if focus.may_follow(field) { Some((options.watcher?, focus.node())) } else { None }
    }

    /// Tells the watcher that a member has left a population of the model at hand.
    #[inline(always)]
    pub(crate) fn show_leaving(self, field: usize, number: usize) {
        if let Some((watcher, node)) = self.watcher_of(field) {
            watcher.left(node, self.now, field, number);
        }
    }

    /// Shows the watcher a new member, whose clocks `walk` shows.
    #[inline(always)]
    pub(crate) fn show_joining(
        self,
        field: usize,
        number: usize,
        member: NodeRef<'_>,
        walk: &dyn Fn(&mut ClockWalk<'_>),
    ) {
        if let Some((watcher, node)) = self.watcher_of(field) {
            let mut clocks = Vec::new();
            walk(&mut ClockWalk::new(&mut |_, clock| clocks.push(clock.clone())));
            watcher.joined(node, self.now, (field, number), member, &clocks);
        }
    }

    #[inline(always)]
    pub(crate) fn count(self, transitions: u64) {
        self.work.transitions.update(|count| count.wrapping_add(transitions));
    }

    /// Counts a further step that a component makes on its own, if that is allowed.
    #[inline(always)]
    pub(crate) fn take_another(self) -> bool {
        let allowed =
            self.work.unwatched && self.work.countdown.get() > 1 && !traffic::is_alarming();
        if allowed {
            self.work.countdown.update(|steps| steps - 1);
        }
        allowed
    }

    /// Takes back the count of a further step that was not made.
    #[inline(always)]
    pub(crate) fn give_back(self) {
        self.work.countdown.update(|steps| steps + 1);
    }
}
