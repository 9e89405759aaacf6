//! The finite part of an atomic model's state.

use std::any::{Any, TypeId, type_name};
use std::collections::HashMap;
use std::fmt::{self, Debug, Display, Write};
use std::mem::discriminant;
use std::panic::RefUnwindSafe;
use std::sync::Arc;

use crate::Time;
use crate::message::mail::Format;
use crate::model::formats::debug_of;

/// Rewrites the text of a message, given the name of its type.
pub(crate) type Filter = dyn Fn(&'static str, String) -> String + Send + Sync + RefUnwindSafe;

/// Takes a model's phase in [`Atomic::phase`](crate::Atomic::phase), for Markov analysis.
///
/// The phase is all of the state that decides what the model does next, without its clocks,
/// counters and statistics. Whether the model is passive, due now, or waiting for an exponential
/// draw of some rate is seen without being told, so a plain generator or sink needs no phase.
/// A simulation never asks for it.
///
/// ```
/// use std::collections::VecDeque;
/// use devs_runtime::{Phase, prelude::*};
///
/// #[atomic(inputs(request: usize))]
/// struct Arbiter {
///     owner: Option<usize>,
///     waiting: VecDeque<usize>,
///     granted: u64, // a counter, so no part of the phase
/// }
///
/// impl Atomic for Arbiter {
///     fn phase(&self, phase: &mut Phase) {
///         phase.add("busy", self.owner.is_some());
///         if !phase.is_coarse() {
///             phase.add("owner", self.owner).add("waiting", &self.waiting);
///         }
///     }
/// }
/// ```
#[derive(Clone, Default)]
pub struct Phase {
    /// A line `name=value` for each part.
    pub(crate) parts: String,
    pub(crate) timers: Vec<Time>,
    pub(crate) timers_are_alike: bool,
    pub(crate) refusal: Option<String>,
    /// Whether only the timers are wanted, so that nothing need be formatted.
    pub(crate) skips_parts: bool,
    pub(crate) keeps_messages: bool,
    pub(crate) filter: Option<Arc<Filter>>,
    pub(crate) formats: HashMap<TypeId, Format>,
    /// The types of message that were seen only by their variant, and can hold more than that.
    pub(crate) unreadable: Vec<&'static str>,
    pub(crate) coarse: bool,
    /// The time of the model's last transition.
    pub(crate) now: Time,
}

impl Phase {
    /// Adds a named part. Two values are the same if `Debug` prints them the same, so sort the
    /// contents of a hash table or a heap first.
    pub fn add(&mut self, name: &str, value: impl Debug) -> &mut Self {
        if !self.skips_parts {
            self.parts.push_str(name);
            self.parts.push('=');
            // Only a broken `Debug` fails, and what it wrote until then still stands for the value.
            let _ = write!(ShortPieces(&mut self.parts), "{value:?}");
            self.parts.push('\n');
        }
        self
    }

    /// Lists one of several exponential timers that run at once, by the time that it had left at
    /// the last transition. One at [`NEVER`](crate::NEVER) is not running.
    ///
    /// A model with one timer need not list it. The order in which the timers will run out becomes
    /// part of the state, so prefer [`like_timers`](Self::like_timers) where it fits.
    pub fn timer(&mut self, remaining: Time) -> &mut Self {
        self.timers.push(remaining);
        self
    }

    /// Lists all the timers of a model in which it makes no difference which of them runs out,
    /// such as those of identical servers. Call it even while there are none.
    pub fn like_timers(&mut self, remaining: impl IntoIterator<Item = Time>) -> &mut Self {
        self.timers.extend(remaining);
        self.timers_are_alike = true;
        self
    }

    /// The time that an event at this point in time had left at the last transition, for the timers
    /// of a model that keeps an [`Agenda`](crate::Agenda).
    #[must_use]
    pub fn time_until(&self, time: Time) -> Time {
        time - self.now
    }

    /// Lists the messages that a model only holds and passes on, such as the jobs in a queue.
    ///
    /// They become part of the phase if the analysis finds that what they carry decides something
    /// elsewhere, but for their clocks and serial numbers. Their type needs no `Debug`.
    pub fn messages<'a, T: 'static>(
        &mut self,
        name: &str,
        messages: impl IntoIterator<Item = &'a T>,
    ) -> &mut Self {
        if self.keeps_messages && !self.skips_parts && size_of::<T>() > 0 {
            let texts = Vec::from_iter(messages.into_iter().map(|message| self.key(message)));
            if texts.iter().any(|text| !text.is_empty()) {
                self.add(name, format_args!("[{}]", texts.join(", ")));
            }
        }
        self
    }

    /// What [`messages`](Self::messages) would keep of this one, which is nothing if it keeps none.
    /// A model may sort by it the messages whose order decides nothing.
    pub fn key<T: 'static>(&mut self, message: &T) -> String {
        if !self.keeps_messages {
            return String::new();
        }
        self.formats.entry(TypeId::of::<T>()).or_insert_with(|| {
            self.unreadable.extend((size_of::<T>() > 1).then(type_name::<T>));
            variant_of::<T>
        });
        self.text_of(message, type_name::<T>()).unwrap_or_default()
    }

    /// Whether [`messages`](Self::messages) are part of the phase. If so, the timers of different
    /// messages are not alike.
    #[must_use]
    pub fn keeps_messages(&self) -> bool {
        self.keeps_messages
    }

    /// Lets [`messages`](Self::messages) of this type be told apart by their `Debug`. That is known
    /// anyway for a type that some model names in a port. Any other is told by its variant alone.
    pub fn debug<T: Debug + 'static>(&mut self) -> &mut Self {
        if self.keeps_messages {
            self.formats.insert(TypeId::of::<T>(), debug_of::<T>);
        }
        self
    }

    /// Says that the model is no Markov chain, whatever its delays. The analysis ends with this
    /// cause.
    pub fn refuse(&mut self, cause: impl Display) {
        self.refusal.get_or_insert_with(|| cause.to_string());
    }

    /// Whether the phase is for the decomposition, which can do with less than the exact method:
    /// it keeps the queue of a queued coupling itself, and knows whose request is being served.
    #[must_use]
    pub fn is_coarse(&self) -> bool {
        self.coarse
    }

    /// The message as the filter leaves it, if there is a format for that type.
    pub(crate) fn text_of(&self, message: &dyn Any, type_name: &'static str) -> Option<String> {
        struct Formatted<'a>(Format, &'a dyn Any);
        impl Display for Formatted<'_> {
            fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
                self.0(self.1, f)
            }
        }
        let (format, mut text) = (self.formats.get(&message.type_id())?, String::new());
        let _ = write!(text, "{}", Formatted(*format, message));
        Some(match &self.filter {
            Some(filter) => filter(type_name, text),
            None => text,
        })
    }
}

impl Debug for Phase {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self { parts, timers, .. } = self;
        f.debug_struct("Phase")
            .field("parts", parts)
            .field("timers", timers)
            .finish_non_exhaustive()
    }
}

/// `Debug` writes mostly one or two bytes at a time, for which a call to copy memory is slow.
struct ShortPieces<'a>(&'a mut String);

impl Write for ShortPieces<'_> {
    fn write_str(&mut self, piece: &str) -> fmt::Result {
        let text = &mut *self.0;
        let has_room = text.capacity() - text.len() >= 2;
        match piece.len() {
            1 if has_room => text.push_str(piece),
            2 if has_room => text.push_str(piece),
            _ => return push_long(text, piece),
        }
        Ok(())
    }
}

#[inline(never)]
fn push_long(text: &mut String, piece: &str) -> fmt::Result {
    text.write_str(piece)
}

/// Generic code can see which variant of an enum a value is, and nothing else.
fn variant_of<T: 'static>(value: &dyn Any, f: &mut fmt::Formatter<'_>) -> fmt::Result {
    let variant = format!("{:?}", discriminant(value.downcast_ref::<T>().ok_or(fmt::Error)?));
    write!(f, "variant {}", variant.trim_matches(|c: char| !c.is_ascii_digit() && c != '-'))
}
