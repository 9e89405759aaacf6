//! What every operation of a step is told, and what it reports.

use std::cell::Cell;
use std::mem::take;

use super::watcher::{Change, Focus, Watcher};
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
/// program uses, so a [`Plain`] run pays nothing for the options of an [`Equipped`] one.
pub trait Extras: Copy {
    /// Whether this is [`Equipped`].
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
}

impl Options<'_> {
    pub fn is_plain(&self) -> bool {
        self.resolution.is_none() && self.watcher.is_none()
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
        Self { options, focus: options.watcher.map_or(Focus::NONE, Watcher::root) }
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
        let focus = if self.focus.may_follow(field)
            && let Some(watcher) = self.options.watcher
        {
            watcher.enter(self.focus.node, field, index)
        } else {
            Focus::NONE
        };
        Self { focus, ..self }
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

    /// The watcher and its node for the model at hand, if that model is traced.
    #[inline(always)]
    pub(crate) fn watcher(&self) -> Option<(&dyn Watcher, usize)> {
        let Equipped { options, focus } = self.extras.equipped()?;
        if focus.is_traced() { Some((options.watcher?, focus.node)) } else { None }
    }

    /// Shows the watcher the output of the model at hand.
    #[inline(always)]
    pub(crate) fn show_output<Y: Mail>(self, y: &mut Y) {
        if let Some((watcher, node)) = self.watcher() {
            // Only this copy has its address taken, so mail that is not traced stays in registers.
            let mail = take(y);
            watcher.sent(node, self.now, &mail);
            *y = mail;
        }
    }

    /// Shows the watcher the input of the model at hand, and gives it back.
    #[inline(always)]
    pub(crate) fn show_input<I: Mail>(self, x: I) -> I {
        let Some((watcher, node)) = self.watcher() else { return x };
        let mail = x;
        watcher.received(node, self.now, &mail);
        mail
    }

    /// Shows the watcher a transition of the atomic model at hand.
    #[inline(always)]
    pub(crate) fn show_change(self, change: Change, model: &dyn AtomicNode, next: Time) {
        if let Some((watcher, node)) = self.watcher() {
            watcher.changed(node, self.now, change, model, next);
        }
    }

    /// The watcher and its node for the model at hand, if something in a field may be traced.
    #[inline(always)]
    fn watcher_of(&self, field: usize) -> Option<(&dyn Watcher, usize)> {
        let Equipped { options, focus } = self.extras.equipped()?;
        if focus.may_follow(field) { Some((options.watcher?, focus.node)) } else { None }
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
