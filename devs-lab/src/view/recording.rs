//! A part of a run, in the form in which the page reads it. `web/src/view/data.ts` has its types.

use devs_runtime::Time;
use devs_runtime::trace::{Event, State};
use serde::Serialize;

use super::column::{Column, NONE};
use super::components::Components;
use crate::base::numbers::Full;
use crate::base::printable::{escaped_where, is_unprintable};
use crate::page::distinct::Distinct;
use crate::trace::values::{debug_text, fields};

/// A longer message or field is cut short, as a state may hold a whole log. The cells of a grid are
/// kept whole, since the page draws them.
const LONGEST_TEXT: usize = 1000;

#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
pub(crate) struct Recording {
    pub(super) components: Components,
    pub(super) components_at_start: usize,
    kinds: Distinct<String>,
    texts: Distinct<String>,
    /// Each has the numbers of two texts for every field: its name and its value.
    states: Distinct<Vec<i32>>,
    steps: Steps,
    events: Events,
    /// About how many bytes the texts and states take in the page.
    #[serde(skip)]
    pub(super) bytes: usize,
    /// Whether the run has more events than these.
    #[serde(skip)]
    pub(super) is_cut: bool,
}

/// The first step has the initial states.
#[derive(Default, Serialize)]
struct Steps {
    time: Vec<Time>,
    /// The number of the first event after the step.
    end: Column,
}

#[derive(Default, Serialize)]
struct Events {
    kind: Column,
    component: Column,
    port: Column,
    /// A message's text, or a transition's state.
    value: Column,
    /// The time of the next event, as a text.
    next: Column,
}

impl Recording {
    pub(super) fn new() -> Self {
        Self {
            components: Components::new(),
            components_at_start: 0,
            kinds: Distinct::default(),
            texts: Distinct::default(),
            states: Distinct::default(),
            steps: Steps::default(),
            events: Events::default(),
            bytes: 0,
            is_cut: false,
        }
    }

    /// The time of each step.
    pub(super) fn times(&self) -> &[Time] {
        &self.steps.time
    }

    /// How many events the steps have, without the initial states.
    pub(super) fn events_in_steps(&self) -> usize {
        let ends = &self.steps.end.0;
        ends.last().map_or(0, |last| (last - ends[0]) as usize)
    }

    /// How many events have been added since the last step ended.
    pub(super) fn events_in_open_step(&self) -> usize {
        self.events.kind.0.len() - self.steps.end.0.last().map_or(0, |&end| end as usize)
    }

    pub(super) fn add_event(&mut self, component: i32, event: &Event<'_>) {
        let port = event.port().map_or(NONE, |port| self.text(port.to_owned()));
        let value = match (event.value(), event.state()) {
            (Some(message), _) => self.text(cut_short(debug_text(&message))),
            (_, Some(state)) => self.state(shown_fields(state)),
            (None, None) => NONE,
        };
        let next = event.next_event().map_or(NONE, |next| self.text(Full(next).to_string()));
        let kind = self.kinds.add(event.kind().name()).0;
        self.events.push([kind, component, port, value, next]);
    }

    /// Adds that a component has `joined` or `left`.
    pub(super) fn add_membership(&mut self, component: i32, kind: &str) {
        self.events.push([self.kinds.add(kind).0, component, NONE, NONE, NONE]);
    }

    pub(super) fn end_step(&mut self, time: Time) {
        self.steps.time.push(time);
        self.steps.end.0.push(self.events.kind.0.len() as i32);
    }

    /// Forgets the events since the last step ended.
    pub(super) fn drop_open_step(&mut self) {
        let kept = self.events.kind.0.len() - self.events_in_open_step();
        self.events.columns().into_iter().for_each(|column| column.0.truncate(kept));
    }

    fn text(&mut self, text: String) -> i32 {
        let text = escaped_where(text, is_unprintable);
        let (number, is_new) = self.texts.add(text.as_str());
        self.bytes += if is_new { text.len() } else { 0 };
        number
    }

    fn state(&mut self, fields: Vec<(String, String)>) -> i32 {
        const BYTES_PER_NUMBER: usize = 5;
        let has = |wanted: &str| fields.iter().any(|(name, _)| name == wanted);
        let is_grid = has("rows") && has("columns");
        let texts = fields.into_iter().flat_map(|(name, value)| {
            let value = if is_grid && name == "cells" { value } else { cut_short(value) };
            [name, value]
        });
        let state: Vec<i32> = texts.map(|text| self.text(text)).collect();
        let (number, is_new) = self.states.add(state.as_slice());
        self.bytes += if is_new { state.len() * BYTES_PER_NUMBER } else { 0 };
        number
    }
}

impl Events {
    fn push(&mut self, row: [i32; 5]) {
        self.columns().into_iter().zip(row).for_each(|(column, number)| column.0.push(number));
    }

    fn columns(&mut self) -> [&mut Column; 5] {
        [&mut self.kind, &mut self.component, &mut self.port, &mut self.value, &mut self.next]
    }
}

fn cut_short(mut text: String) -> String {
    if let Some((end, _)) = text.char_indices().nth(LONGEST_TEXT) {
        text.replace_range(end.., "…");
    }
    text
}

/// A state with no fields to show is one field with no name.
fn shown_fields(state: State<'_>) -> Vec<(String, String)> {
    let mut fields = fields(state);
    if fields.is_empty() {
        state
            .for_each_opaque_field(|name, value| fields.push((name.to_owned(), debug_text(value))));
    }
    if fields.is_empty() {
        fields.push((String::new(), debug_text(&state)));
    }
    fields
}
