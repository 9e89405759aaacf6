//! Turns what an engine reports into events for an observer.

use std::cell::{Cell, RefCell};

use super::event::Detail;
use super::followed::{Followed, Found};
use super::selection::Selection;
use super::{Component, Event, EventKind, Observer, State, Trace};
use crate::kernel::clock::Clock;
use crate::kernel::error::Brief;
use crate::message::mail::AnyMail;
use crate::model::formats::Shown;
use crate::reflect::watcher::{Change, Focus, Lead, Watcher};
use crate::reflect::{AtomicNode, NodeRef};
use crate::{NEVER, Time};

/// An engine shares its watcher between all levels of a step, so this changes through `&self`.
pub(crate) struct Tracer<'a> {
    inner: RefCell<Inner<'a>>,
    root: Focus,
    leads: Vec<Option<Lead>>,
    /// What the observer last said.
    finished: Cell<bool>,
}

struct Inner<'a> {
    observer: &'a mut dyn Observer,
    selection: Selection,
    followed: Followed,
    /// A bit for each kind of event that is traced.
    kinds: u8,
}

impl<'a> Tracer<'a> {
    pub fn new(
        trace: &Trace,
        root: NodeRef<'_>,
        observer: &'a mut dyn Observer,
    ) -> Result<Self, String> {
        let (from, until) = trace.times();
        if !(from <= until && from < NEVER) {
            return Err(format!("cannot trace from time {} until {}", Brief(from), Brief(until)));
        }
        let mut selection = Selection::new(trace)?;
        if !trace.paths.is_empty() {
            let (path, found) = (&mut String::new(), &mut Found::default());
            Followed::default().add(root, path, false, &mut selection.selecting(), found);
            selection.check_all_used(root)?;
            selection.restart();
        }
        let kinds = trace.kinds.iter().fold(0, |kinds, &kind| kinds | 1 << kind as u8);
        let inner = Inner { observer, selection, followed: Followed::default(), kinds };
        Ok(Self {
            inner: RefCell::new(inner),
            root: Focus::NONE,
            leads: Vec::new(),
            finished: Cell::new(false),
        })
    }

    /// Asks the observer, which may have changed its mind since the last event.
    pub fn is_finished(&self) -> bool {
        self.with(|_| ());
        self.finished.get()
    }

    /// Shows the components as they are now, and the states of the atomic ones, whose clocks these are.
    pub fn begin(&mut self, time: Time, root: NodeRef<'_>, clocks: &[Clock]) {
        let (inner, mut found) = (self.inner.get_mut(), Found::default());
        let selecting = &mut inner.selection.selecting();
        self.root = inner.followed.add(root, &mut String::new(), false, selecting, &mut found);
        self.leads = std::mem::take(&mut inner.followed.leads);
        if inner.followed.expects_members {
            inner.observer.expect_members();
        }
        inner.observer.begin(&inner.in_order(&found));
        inner.show_initial_states(time, &found, clocks);
    }

    #[inline]
    fn with(&self, show: impl FnOnce(&mut Inner<'a>)) {
        let inner = &mut *self.inner.borrow_mut();
        show(inner);
        self.finished.set(inner.observer.is_finished());
    }
}

impl Inner<'_> {
    fn in_order(&self, found: &Found<'_>) -> Vec<Component> {
        let components = found.traced.iter().filter_map(|&node| self.followed.component(node));
        let mut components = Vec::from_iter(components.cloned());
        components.sort_unstable_by_key(Component::index);
        components
    }

    fn show_initial_states(&mut self, time: Time, found: &Found<'_>, clocks: &[Clock]) {
        for &(node, model, place) in &found.atomics {
            self.show_state(node, time, EventKind::Initial, model, clocks[place].next);
        }
    }

    #[inline]
    fn show_state(
        &mut self,
        node: usize,
        time: Time,
        kind: EventKind,
        model: &dyn AtomicNode,
        next: Time,
    ) {
        if self.kinds >> kind as u8 & 1 == 1
            && let Some(component) = self.followed.component(node)
            && component.whole
        {
            let state = State { model, formats: self.selection.formats() };
            self.observer.event(&Event {
                time,
                component,
                kind,
                detail: Detail::Transition { state, next },
            });
        }
    }

    #[inline]
    fn show_mail(&mut self, node: usize, time: Time, kind: EventKind, mail: &dyn AnyMail) {
        let Some(component) = self.followed.component(node) else { return };
        let ports = if kind == EventKind::Input { &component.inputs } else { &component.outputs };
        if self.kinds >> kind as u8 & 1 == 0 || ports.is_empty() {
            return;
        }
        mail.each_message(&mut |position, value| {
            let Some(port) = ports.iter().find(|port| port.position == position) else { return };
            let port = &port.declared;
            let value =
                Shown { value, type_name: port.type_name, formats: self.selection.formats() };
            let detail = Detail::Message { port: port.name, value };
            self.observer.event(&Event { time, component, kind, detail });
        });
    }
}

impl Watcher for Tracer<'_> {
    fn root(&self) -> Focus {
        self.root
    }

    fn leads(&self) -> &[Option<Lead>] {
        &self.leads
    }

    fn enter(&self, node: usize, field: usize, index: usize) -> Focus {
        self.inner.borrow().followed.enter(node, field, index)
    }

    fn sent(&self, node: usize, now: Time, y: &dyn AnyMail) {
        self.with(|inner| inner.show_mail(node, now, EventKind::Output, y));
    }

    fn received(&self, node: usize, now: Time, x: &dyn AnyMail) {
        self.with(|inner| inner.show_mail(node, now, EventKind::Input, x));
    }

    fn changed(&self, node: usize, now: Time, change: Change, model: &dyn AtomicNode, next: Time) {
        let kind = match change {
            Change::Internal => EventKind::Internal,
            Change::External => EventKind::External,
            Change::Confluent => EventKind::Confluent,
        };
        self.with(|inner| inner.show_state(node, now, kind, model, next));
    }

    fn left(&self, node: usize, now: Time, field: usize, number: usize) {
        self.with(|inner| {
            for component in inner.followed.remove_member(node, field, number) {
                inner.observer.left(now, &component);
            }
        });
    }

    fn joined(
        &self,
        node: usize,
        now: Time,
        place: (usize, usize),
        member: NodeRef<'_>,
        clocks: &[Clock],
    ) {
        self.with(|inner| {
            let mut found = Found::default();
            inner.followed.add_member(
                node,
                place,
                member,
                &mut inner.selection.selecting(),
                &mut found,
            );
            for component in inner.in_order(&found) {
                inner.observer.joined(now, &component);
            }
            inner.show_initial_states(now, &found, clocks);
        });
    }

    fn finished(&self) -> &Cell<bool> {
        &self.finished
    }
}
