//! Follows a run step by step, until the page is full.

use std::cell::RefCell;

use devs_runtime::Time;
use devs_runtime::reflect::NodeRef;
use devs_runtime::trace::{Component, Event, Observer};

use super::recording::Recording;

/// The texts that a page may have for each event that it may have. Large states fill it sooner.
const BYTES_PER_EVENT: usize = 300;
/// A step with more events or bytes of text than these is left out. The initial states are a step.
const LARGEST_STEP: Size = Size { events: 2_500_000, bytes: 100_000_000 };

struct Size {
    events: usize,
    bytes: usize,
}

pub(crate) struct Recorder {
    recording: Recording,
    /// The page is full when a step ends with this much.
    full_at: Size,
    is_full: bool,
    /// The recording's bytes when the last step ended.
    bytes_in_steps: usize,
    /// By the trace's index of a component, its number in the recording.
    numbers: Vec<i32>,
    latest_time: Time,
}

impl Recorder {
    pub(crate) fn new(max_events: usize) -> Self {
        let bytes =
            (max_events * BYTES_PER_EVENT).clamp(LARGEST_STEP.bytes / 4, LARGEST_STEP.bytes);
        Self {
            recording: Recording::new(),
            full_at: Size { events: max_events, bytes },
            is_full: false,
            bytes_in_steps: 0,
            numbers: Vec::new(),
            latest_time: 0.0,
        }
    }

    /// The first call ends the initial states. A later step is kept only if it has events.
    pub(crate) fn end_step(&mut self, now: Time, root: NodeRef<'_>) {
        let recording = &mut self.recording;
        let is_first = recording.times().is_empty();
        if recording.is_cut || !is_first && recording.events_in_open_step() == 0 {
            return;
        }
        recording.components.sketch_new_ones(root);
        recording.end_step(now);
        if is_first {
            recording.components_at_start = recording.components.len();
            self.full_at.bytes += recording.bytes;
        }
        self.bytes_in_steps = recording.bytes;
        self.is_full = recording.events_in_steps() >= self.full_at.events
            || recording.bytes >= self.full_at.bytes;
    }

    /// The recording, unless it lacks the initial states. A step that a fault has ended is kept.
    pub(crate) fn finish(mut self) -> Option<Recording> {
        self.recording.times().first()?;
        if self.recording.events_in_open_step() > 0 {
            self.recording.end_step(self.latest_time);
        }
        Some(self.recording)
    }

    /// Whether an event at this time still belongs on the page. If not, the recording ends.
    fn has_room(&mut self, time: Time) -> bool {
        let recording = &mut self.recording;
        recording.is_cut |= self.is_full
            || recording.events_in_open_step() >= LARGEST_STEP.events
            || recording.bytes - self.bytes_in_steps >= LARGEST_STEP.bytes;
        if recording.is_cut {
            recording.drop_open_step();
        }
        self.latest_time = time;
        !recording.is_cut
    }
}

/// A recorder as an observer, which leaves it free to be told the end of each step.
pub(crate) struct SharedRecorder<'a>(pub &'a RefCell<Recorder>);

impl Observer for SharedRecorder<'_> {
    fn begin(&mut self, components: &[Component]) {
        let Recorder { recording, numbers, .. } = &mut *self.0.borrow_mut();
        recording.is_cut = components.len() > LARGEST_STEP.events;
        if !recording.is_cut {
            numbers.extend(components.iter().map(|new| recording.components.add(new.path())));
        }
    }

    fn event(&mut self, event: &Event<'_>) {
        let recorder = &mut *self.0.borrow_mut();
        if recorder.has_room(event.time()) {
            recorder.recording.add_event(recorder.numbers[event.component().index()], event);
        }
    }

    fn joined(&mut self, time: Time, component: &Component) {
        let recorder = &mut *self.0.borrow_mut();
        if recorder.has_room(time) {
            let number = recorder.recording.components.add(component.path());
            recorder.numbers.push(number);
            recorder.recording.add_membership(number, "joined");
        }
    }

    fn left(&mut self, time: Time, component: &Component) {
        let recorder = &mut *self.0.borrow_mut();
        if recorder.has_room(time) {
            recorder.recording.add_membership(recorder.numbers[component.index()], "left");
        }
    }

    fn is_finished(&self) -> bool {
        self.0.borrow().recording.is_cut
    }
}
