//! Reads what atomic models give in [`Atomic::phase`](crate::Atomic::phase).

use std::any::Any;

use super::{AtomicNode, Port};
use crate::model::formats::Formats;
use crate::{Phase, Time};

/// Reads the [`Phase`] of one atomic model after another.
#[derive(Debug, Default)]
pub struct PhaseReader(Phase);

impl PhaseReader {
    /// Sets what [`Phase::is_coarse`] answers.
    pub fn set_coarse(&mut self, coarse: bool) {
        self.0.coarse = coarse;
    }

    /// Sets what [`Phase::keeps_messages`] answers.
    pub fn set_keeps_messages(&mut self, keeps: bool) {
        self.0.keeps_messages = keeps;
    }

    /// Learns the `Debug` of the primitive types, and of these ports' messages where they have it.
    pub fn learn<'a>(&mut self, ports: impl IntoIterator<Item = &'a Port>) {
        let mut formats = Formats::default();
        formats.add_primitives();
        ports.into_iter().for_each(|port| formats.learn_from(std::slice::from_ref(port)));
        self.0.formats.extend(formats.debug);
    }

    /// Reads the phase of a model whose last transition was at `now`.
    #[inline]
    pub fn read(&mut self, model: &dyn AtomicNode, now: Time) {
        self.0.parts.clear();
        self.0.timers.clear();
        self.0.messages.clear();
        (self.0.timers_are_alike, self.0.now) = (false, now);
        model.phase(&mut self.0);
    }

    /// A line `name=value` for each part that the model added.
    #[inline]
    #[must_use]
    pub fn parts(&self) -> &str {
        &self.0.parts
    }

    /// The time left on each timer that the model listed.
    #[inline]
    #[must_use]
    pub fn timers(&self) -> &[Time] {
        &self.0.timers
    }

    /// Whether the model listed them with [`Phase::like_timers`].
    #[inline]
    #[must_use]
    pub fn timers_are_alike(&self) -> bool {
        self.0.timers_are_alike
    }

    /// Each message that the model listed, if they are kept: the name of its list, and its
    /// [text](Self::text_of).
    pub fn messages(&self) -> impl Iterator<Item = (&str, &str)> {
        self.0.messages.iter().map(|(list, text)| (&**list, &**text))
    }

    /// A message of this port as `<Type>value`, if its type is known.
    #[must_use]
    pub fn text_of(&self, message: &dyn Any, port: &Port) -> Option<String> {
        self.0.text_of(message, port.type_name)
    }

    /// The types of the listed messages whose texts leave out part of what they carry.
    #[must_use]
    pub fn unreadable_types(&self) -> &[&'static str] {
        &self.0.unreadable
    }
}
