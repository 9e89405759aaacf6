//! The library's own message, and what the blocks ask of any other.

use std::any::TypeId;
use std::fmt;
use std::num::NonZeroUsize;

use devs_runtime::{Context, Time};

/// A message that a [`Generator`](super::Generator) can make.
pub trait Generated: 'static {
    /// The generator's message `number`, counted from 0, which is sent at `time`.
    fn generated(number: u64, time: Time) -> Self;
}

/// A message whose age a [`Transducer`](super::Transducer) can measure.
pub trait Stamped: 'static {
    /// When the message entered the system.
    fn created(&self) -> Time;
}

/// A message that a station can serve. `impl Classed for Part {}` puts all parts in class 0.
pub trait Classed: Clone + 'static {
    /// The class, counted from 0. It chooses priorities, durations, routes and statistics.
    #[inline]
    fn class(&self) -> usize {
        0
    }

    /// A copy that counts as created at `now`, for a station with an endless supply of this job.
    #[must_use]
    #[allow(unused_variables)]
    fn renewed(&self, now: Time) -> Self {
        self.clone()
    }
}

/// A unit of work, with its time of creation, a class and any data of your own.
///
/// ```
/// use devs_models::blocks::Job;
///
/// let order = Job::new(8.5).with_class(1).with_data("two coffees");
/// assert_eq!((order.created(), order.class(), order.data), (8.5, 1, "two coffees"));
/// ```
#[derive(Clone, Copy, PartialEq)]
pub struct Job<D = ()> {
    created: Time,
    /// As it is never 0, an `Option<Job>` is no larger than a `Job`.
    class_from_one: NonZeroUsize,
    /// Whatever else the job carries.
    pub data: D,
}

impl Job {
    /// A job of class 0, created at this time.
    #[inline]
    #[must_use]
    pub const fn new(created: Time) -> Self {
        Self { created, class_from_one: NonZeroUsize::MIN, data: () }
    }
}

impl<D> Job<D> {
    /// When the job was created.
    #[inline]
    #[must_use]
    pub const fn created(&self) -> Time {
        self.created
    }

    /// The class, counted from 0.
    #[inline]
    #[must_use]
    pub const fn class(&self) -> usize {
        self.class_from_one.get() - 1
    }

    /// The same job in another class.
    #[inline]
    #[must_use]
    pub fn with_class(self, class: usize) -> Self {
        Self { class_from_one: NonZeroUsize::MIN.saturating_add(class), ..self }
    }

    /// A job of the same age and class that carries this data.
    #[inline]
    #[must_use]
    pub fn with_data<E>(&self, data: E) -> Job<E> {
        Job { created: self.created, class_from_one: self.class_from_one, data }
    }
}

/// Leaves out class 0 and the data `()`, which most jobs have.
impl<D: fmt::Debug + 'static> fmt::Debug for Job<D> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut text = f.debug_struct("Job");
        text.field("created", &self.created);
        if self.class() > 0 {
            text.field("class", &self.class());
        }
        if TypeId::of::<D>() != TypeId::of::<()>() {
            text.field("data", &self.data);
        }
        text.finish()
    }
}

impl Generated for Job {
    #[inline]
    fn generated(_: u64, time: Time) -> Self {
        Self::new(time)
    }
}

impl<D: 'static> Stamped for Job<D> {
    #[inline]
    fn created(&self) -> Time {
        self.created
    }
}

impl<D: Clone + 'static> Classed for Job<D> {
    #[inline]
    fn class(&self) -> usize {
        Job::class(self)
    }

    #[inline]
    fn renewed(&self, now: Time) -> Self {
        Self { created: now, ..self.clone() }
    }
}

macro_rules! of_one_class {
    ($($plain:ty),*) => { $(impl Classed for $plain {})* };
}

of_one_class!((), char, i32, i64, u32, u64, usize, f64, &'static str, String);

/// A bare signal.
impl Generated for () {
    #[inline]
    fn generated(_: u64, _: Time) {}
}

/// The serial number.
impl Generated for u64 {
    #[inline]
    fn generated(number: u64, _: Time) -> Self {
        number
    }
}

/// The time from `since` to now, as a multiple of the run's resolution if it has one.
#[inline(always)]
pub(super) fn age(since: Time, cx: &Context) -> Time {
    cx.round_time(cx.now() - cx.round_time(since))
}

/// The first release saved `created` alone, so the class and the data may be missing.
#[cfg(feature = "serde")]
mod saved {
    use serde::de::value::UnitDeserializer;
    use serde::ser::SerializeStruct;
    use serde::{Deserialize, Deserializer, Serialize, Serializer};

    use super::{Job, Time};

    impl<D: Serialize> Serialize for Job<D> {
        fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
            let mut fields = serializer.serialize_struct("Job", 3)?;
            fields.serialize_field("created", &self.created)?;
            fields.serialize_field("class", &self.class())?;
            fields.serialize_field("data", &self.data)?;
            fields.end()
        }
    }

    #[derive(Deserialize)]
    #[serde(rename = "Job", bound = "D: Deserialize<'de>")]
    struct Fields<D> {
        created: Time,
        #[serde(default)]
        class: usize,
        #[serde(default, deserialize_with = "present")]
        data: Option<D>,
    }

    fn present<'de, D: Deserialize<'de>, R: Deserializer<'de>>(
        reader: R,
    ) -> Result<Option<D>, R::Error> {
        D::deserialize(reader).map(Some)
    }

    impl<'de, D: Deserialize<'de>> Deserialize<'de> for Job<D> {
        fn deserialize<R: Deserializer<'de>>(reader: R) -> Result<Self, R::Error> {
            let Fields { created, class, data } = Fields::deserialize(reader)?;
            let data = data.map_or_else(|| D::deserialize(UnitDeserializer::new()), Ok)?;
            Ok(Job::new(created).with_class(class).with_data(data))
        }
    }
}
