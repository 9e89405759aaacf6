//! An atomic model's state as a trace shows it.

use std::fmt::{self, Debug};

use crate::model::formats::Formats;

/// Takes a model's state, field by field, in [`Atomic::describe`](crate::Atomic::describe).
///
/// A model with `#[derive(Debug)]` needs none of this. Write `describe` to show less than `Debug`
/// does, or to show values of a type parameter without asking for `T: Debug`.
///
/// ```
/// use std::collections::VecDeque;
///
/// use devs_runtime::prelude::*;
///
/// #[atomic(inputs(job: T))]
/// struct Line<T> {
///     waiting: VecDeque<T>,
///     timer: Timer,
/// }
///
/// impl<T: 'static> Atomic for Line<T> {
///     fn describe(&self, state: &mut StateView) {
///         state.field("length", self.waiting.len()).generic_list("waiting", &self.waiting);
///     }
/// }
/// ```
pub struct StateView<'a> {
    formats: &'a Formats,
    take: &'a mut dyn FnMut(&str, &dyn Debug),
    /// Present while a trace asks a model which types it knows.
    learner: Option<&'a mut Formats>,
}

impl<'a> StateView<'a> {
    pub(crate) fn new(formats: &'a Formats, take: &'a mut dyn FnMut(&str, &dyn Debug)) -> Self {
        Self { formats, take, learner: None }
    }

    #[cfg(feature = "interpreter")]
    pub(crate) fn learn(learner: &mut Formats, describe: impl FnOnce(&mut StateView)) {
        let (formats, learner) = (&Formats::default(), Some(learner));
        describe(&mut StateView { formats, take: &mut |_, _| {}, learner });
    }
}

impl StateView<'_> {
    /// Shows a value through its `Debug`.
    pub fn field(&mut self, name: &str, value: impl Debug) -> &mut Self {
        (self.take)(name, &value);
        self
    }

    /// Shows a value whose type may lack `Debug`. The trace uses `Debug` if it has met the type on
    /// a port that is not generic, or was told of it. Otherwise it shows the type's name.
    pub fn generic<T: 'static>(&mut self, name: &str, value: &T) -> &mut Self {
        self.field(name, self.formats.show(value))
    }

    /// As [`generic`](Self::generic), for a value that may be missing.
    pub fn generic_option<T: 'static>(&mut self, name: &str, value: Option<&T>) -> &mut Self {
        self.field(name, value.map(|value| self.formats.show(value)))
    }

    /// As [`generic`](Self::generic), for a list. Past 16 values it only counts the rest, so that
    /// a long queue does not swamp the trace.
    pub fn generic_list<'v, T: 'static>(
        &mut self,
        name: &str,
        values: impl IntoIterator<Item = &'v T>,
    ) -> &mut Self {
        const SHOWN: usize = 16;
        let mut values = values.into_iter();
        let first: Vec<_> = values.by_ref().take(SHOWN).map(|v| self.formats.show(v)).collect();
        match values.count() {
            0 => self.field(name, first),
            more => {
                let list = format!("{first:?}");
                self.field(name, format_args!("{}, .. {more} more]", &list[..list.len() - 1]))
            }
        }
    }

    /// Tells the whole trace that `T` has `Debug`, for models that are generic over it.
    ///
    /// A trace asks one model of each type, when it is attached. So call this and
    /// [`message`](Self::message) in every state.
    pub fn debug<T: Debug + 'static>(&mut self) -> &mut Self {
        if let Some(learner) = &mut self.learner {
            learner.add::<T>();
        }
        self
    }

    /// Tells the whole trace the fields of a message type that is itself generic, as in
    /// `state.message::<Parcel<T>>(|parcel, view| _ = view.generic("content", &parcel.content))`.
    pub fn message<T: 'static>(&mut self, describe: fn(&T, &mut StateView)) -> &mut Self {
        if let Some(learner) = &mut self.learner {
            learner.add_fields(describe);
        }
        self
    }
}

impl Debug for StateView<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("StateView").finish_non_exhaustive()
    }
}
