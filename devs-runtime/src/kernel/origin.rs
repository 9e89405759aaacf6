//! Where a component's clock comes from when an engine starts.

use std::cell::Cell;

use crate::kernel::clock::Clock;
use crate::kernel::fault::{Fault, Outcome};
use crate::kernel::resolution::Resolution;
use crate::kernel::stack;
use crate::random::stream::Key;
use crate::{ErrorKind, Stream, Time};

/// How many coupled models may lie inside one another. A deeper model is refused at the start.
pub const MAX_DEPTH: usize = 2_000;

/// What decides a run besides its model and its input.
#[derive(Clone, Copy, Default)]
pub(crate) struct Setup {
    pub seed: u64,
    pub replication: u64,
    pub resolution: Option<Resolution>,
}

/// One start of an engine, or of a member that joins a population.
pub struct Start<'a> {
    now: Time,
    place: Place,
    resolution: Option<Resolution>,
    /// The clocks not yet handed out, when a run is resumed.
    saved: Option<Cell<&'a [Clock]>>,
    depth: Cell<usize>,
    /// The size of the largest set of bags met so far.
    mail: Cell<usize>,
    has_population: Cell<bool>,
}

/// The path of a field as far as it matters to a member that starts there later.
#[derive(Clone, Copy)]
pub struct Place {
    key: Key,
    depth: usize,
}

impl<'a> Start<'a> {
    /// A new run, in which each atomic model's `init` is called.
    pub fn fresh(now: Time, seed: u64, replication: u64) -> Self {
        Self::of_run(now, Setup { seed, replication, resolution: None }, None)
    }

    /// A run that is new, or that goes on from its atomic components' clocks, listed depth first.
    pub(crate) fn of_run(now: Time, setup: Setup, clocks: Option<&'a [Clock]>) -> Self {
        let root = Place { key: Key::root(setup.seed, setup.replication), depth: 0 };
        Self { saved: clocks.map(Cell::new), ..Self::within(root, now, setup.resolution.as_ref()) }
    }

    /// The start of new members in the population at `place`.
    #[inline]
    pub(crate) fn within(place: Place, now: Time, resolution: Option<&Resolution>) -> Self {
        let (depth, mail, has_population) = Default::default();
        Self {
            now,
            place,
            resolution: resolution.copied(),
            saved: None,
            depth,
            mail,
            has_population,
        }
    }

    /// Where the start begins: at the root, or at a population's field.
    #[inline]
    pub fn origin(&'a self) -> Origin<'a> {
        Origin { start: self, key: self.place.key, depth: self.place.depth }
    }

    /// The deepest nesting of coupled models that the run must have room for, as the stack feels
    /// it: with large messages, each level counts for several.
    pub fn depth(&self) -> usize {
        self.depth.get() * stack::levels_for_mail(self.mail.get())
    }

    #[cfg(feature = "serde")]
    pub(crate) fn has_population(&self) -> bool {
        self.has_population.get()
    }
}

/// A place in the hierarchy, during a `Start`.
#[derive(Clone, Copy)]
pub struct Origin<'a> {
    start: &'a Start<'a>,
    key: Key,
    depth: usize,
}

impl<'a> Origin<'a> {
    /// Enters a coupled model.
    pub fn descend(self) -> Outcome<Self> {
        let depth = self.depth + 1;
        if depth > MAX_DEPTH {
            let cause = format_args!("the model is nested deeper than {MAX_DEPTH} levels");
            return Err(Fault::new(ErrorKind::TooDeep, cause));
        }
        if !stack::fits(depth, self.start.mail.get()) {
            let cause = format_args!(
                "{depth} levels of this model are too many for the stack, which cannot grow on \
                 this target; nest it less deeply, or box its large messages"
            );
            return Err(Fault::new(ErrorKind::TooDeep, cause));
        }
        self.start.depth.set(self.start.depth.get().max(depth));
        Ok(Self { depth, ..self })
    }

    /// Enters a field.
    #[must_use]
    pub fn field(self, name: &str) -> Self {
        Self { key: self.key.field(name), ..self }
    }

    /// Enters a field of a composed model, and notes the size of its components' mail.
    pub(crate) fn field_with_mail(self, name: &str, [inputs, outputs]: [usize; 2]) -> Self {
        self.start.mail.update(|largest| largest.max(inputs).max(outputs));
        self.field(name)
    }

    /// The place of a population. A member that is not atomic may be of any depth.
    pub(crate) fn of_population(self, has_atomic_members: bool) -> Place {
        self.start.has_population.set(true);
        if !has_atomic_members && stack::CAN_GROW {
            self.start.depth.set(MAX_DEPTH);
        }
        Place { key: self.key, depth: self.depth }
    }

    /// Enters an element of an array.
    #[inline]
    #[must_use]
    pub fn element(self, index: usize) -> Self {
        Self { key: self.key.element(index), ..self }
    }

    #[inline]
    pub(crate) fn now(self) -> Time {
        self.start.now
    }

    #[inline]
    pub(crate) fn resolution(self) -> Option<&'a Resolution> {
        self.start.resolution.as_ref()
    }

    /// The random stream of an atomic component here.
    #[inline]
    #[must_use]
    pub fn stream(self) -> Stream {
        self.key.stream()
    }

    /// The next saved clock, unless the run is new.
    #[inline]
    pub(crate) fn saved_clock(self) -> Option<Clock> {
        let saved = self.start.saved.as_ref()?;
        let (clock, others) = saved.get().split_first().expect("a clock for each atomic component");
        saved.set(others);
        Some(clock.clone())
    }
}
