//! Reads what atomic models give in [`Atomic::phase`](crate::Atomic::phase).

use std::any::{Any, TypeId};
use std::fmt::Debug;
use std::panic::RefUnwindSafe;
use std::sync::Arc;

use super::{AtomicNode, Port};
use crate::model::formats::{Formats, debug_of};
use crate::{Phase, Time};

/// Reads the [`Phase`] of one atomic model after another.
#[derive(Clone, Debug, Default)]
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

    /// Sets whether the parts are left empty, which saves time where only the timers are wanted.
    pub fn set_skips_parts(&mut self, skips: bool) {
        self.0.skips_parts = skips;
    }

    /// Passes the text of each message through `filter`, with the name of its type.
    pub fn set_filter(
        &mut self,
        filter: impl Fn(&'static str, String) -> String + Send + Sync + RefUnwindSafe + 'static,
    ) {
        self.0.filter = Some(Arc::new(filter));
    }

    /// Lets messages of this type be told apart by their `Debug`.
    pub fn learn_debug<T: Debug + 'static>(&mut self) {
        self.0.formats.insert(TypeId::of::<T>(), debug_of::<T>);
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
        self.0.refusal = None;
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

    /// The cause that the model gave to [`Phase::refuse`].
    #[inline]
    #[must_use]
    pub fn refusal(&self) -> Option<&str> {
        self.0.refusal.as_deref()
    }

    /// The text of a message on this port, if its type is known.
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
