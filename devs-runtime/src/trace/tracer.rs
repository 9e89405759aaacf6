//! Turns what the interpreter reports into events for an observer.

use std::cell::Cell;
use std::collections::HashMap;
use std::rc::Rc;

use super::event::Detail;
use super::selection::Selection;
use super::{Component, Event, EventKind, Observer, State, Trace};
use crate::interpreter::{Transition, Watcher};
use crate::kernel::clock::Clock;
use crate::kernel::error::Brief;
use crate::message::mail::AnyMail;
use crate::model::formats::{Formats, Shown};
use crate::reflect;
use crate::reflect::{AtomicNode, NodeRef};
use crate::{NEVER, Time};

pub(crate) struct Tracer<'a> {
    observer: &'a mut dyn Observer,
    components: Vec<Component>,
    formats: Formats,
    kinds: Vec<EventKind>,
    /// Each processor's position in `components`.
    positions: Vec<Option<usize>>,
    /// What the observer last said, for the run loop, which cannot borrow the observer.
    finished: Rc<Cell<bool>>,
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
        let Selection { components, formats } = Selection::new(trace, root)?;
        let (kinds, positions, finished) = (trace.kinds.clone(), Vec::new(), Rc::default());
        Ok(Self { observer, components, formats, kinds, positions, finished })
    }

    pub fn is_finished(&self) -> bool {
        self.observer.is_finished()
    }

    pub fn finished_flag(&self) -> Rc<Cell<bool>> {
        self.finished.set(self.is_finished());
        Rc::clone(&self.finished)
    }

    /// Takes each processor's path and the atomic components' clocks, and shows the states.
    pub fn begin(&mut self, time: Time, root: NodeRef<'_>, paths: &[String], clocks: &[Clock]) {
        let by_path: HashMap<&str, usize> =
            self.components.iter().map(|component| (component.path(), component.index)).collect();
        self.positions = paths.iter().map(|path| by_path.get(path.as_str()).copied()).collect();
        let (mut atomics, mut clocks) = (Vec::new(), clocks.iter());
        reflect::walk(root, &mut |path, node| {
            if let NodeRef::Atomic(model) = node
                && let (Some(clock), Some(&position)) = (clocks.next(), by_path.get(path))
            {
                atomics.push((position, model, clock.next));
            }
        });
        self.observer.begin(&self.components);
        for (position, model, next) in atomics {
            self.show_state(position, time, EventKind::Initial, model, next);
        }
    }

    fn show_state(
        &mut self,
        position: usize,
        time: Time,
        kind: EventKind,
        model: &dyn AtomicNode,
        next: Time,
    ) {
        let component = &self.components[position];
        if component.whole && self.kinds.contains(&kind) {
            let state = State { model, formats: &self.formats };
            let detail = Detail::Transition { state, next };
            self.observer.event(&Event { time, component, kind, detail });
            self.finished.set(self.observer.is_finished());
        }
    }

    fn show_mail(&mut self, id: usize, time: Time, kind: EventKind, mail: &dyn AnyMail) {
        let Some(position) = self.positions[id].filter(|_| self.kinds.contains(&kind)) else {
            return;
        };
        let component = &self.components[position];
        let ports = if kind == EventKind::Input { &component.inputs } else { &component.outputs };
        mail.each_message(&mut |position, value| {
            let Some(port) = ports.iter().find(|port| port.position == position) else { return };
            let port = &port.declared;
            let value = Shown { value, type_name: port.type_name, formats: &self.formats };
            let detail = Detail::Message { port: port.name, value };
            self.observer.event(&Event { time, component, kind, detail });
        });
        self.finished.set(self.observer.is_finished());
    }
}

impl Watcher for Tracer<'_> {
    fn sent(&mut self, id: usize, now: Time, y: &dyn AnyMail) {
        self.show_mail(id, now, EventKind::Output, y);
    }

    fn received(&mut self, id: usize, now: Time, x: &dyn AnyMail) {
        self.show_mail(id, now, EventKind::Input, x);
    }

    fn changed(
        &mut self,
        id: usize,
        now: Time,
        kind: Transition,
        model: &dyn AtomicNode,
        clock: &Clock,
    ) {
        let kind = match kind {
            Transition::Internal => EventKind::Internal,
            Transition::External => EventKind::External,
            Transition::Confluent => EventKind::Confluent,
        };
        if let Some(position) = self.positions[id] {
            self.show_state(position, now, kind, model, clock.next);
        }
    }
}
