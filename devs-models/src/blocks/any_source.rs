//! A source of durations whose type is chosen at run time, so that a block with many of them
//! needs no type parameter for each.

use std::any::Any;

use devs_runtime::times::{self, TimeSource};
use devs_runtime::{Context, Time};

use super::unsaved::Unsaved;
use super::{RateTable, Timetable};

/// Any [`TimeSource`] that a block can keep and copy: a constant, a distribution of
/// [`times`](devs_runtime::times), or your own. Only the library's own can be saved.
pub trait Durations: TimeSource + Clone + Send + Sync + 'static {}

impl<S: TimeSource + Clone + Send + Sync + 'static> Durations for S {}

/// [`Durations`] behind `dyn`.
pub(super) trait DynSource: TimeSource + Send + Sync {
    fn duplicate(&self) -> Box<dyn DynSource>;
}

impl<S: Durations> DynSource for S {
    fn duplicate(&self) -> Box<dyn DynSource> {
        Box::new(self.clone())
    }
}

impl Clone for Box<dyn DynSource> {
    fn clone(&self) -> Self {
        (**self).duplicate()
    }
}

/// Defines `AnySource` with a variant for each type that can be saved.
macro_rules! any_source {
    ($($variant:ident($source:ty),)*) => {
        #[derive(Clone, Debug)]
        #[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
        #[repr(u8)]
        pub(super) enum AnySource {
            $($variant($source),)*
            Other(Unsaved<Box<dyn DynSource>>),
        }

        impl AnySource {
            pub fn new(source: impl Durations) -> Self {
                $(if let Some(known) = (&source as &dyn Any).downcast_ref::<$source>() {
                    return Self::$variant(Clone::clone(known));
                })*
                let advice = "durations of a type from outside the library; use a distribution \
                              of `times`, or give a station its own type with `with_service`";
                Self::Other(Unsaved::new(Box::new(source), advice))
            }

            fn source(&self) -> &dyn TimeSource {
                match self {
                    $(Self::$variant(source) => source,)*
                    Self::Other(source) => &*source.code,
                }
            }

            #[cold]
            #[inline(never)]
            fn draw_from_any(&mut self, cx: &mut Context) -> Time {
                match self {
                    $(Self::$variant(source) => source.draw(cx),)*
                    Self::Other(source) => source.code.draw(cx),
                }
            }
        }
    };
}

any_source! {
    Constant(Time),
    Exponential(times::Exponential),
    Uniform(times::Uniform),
    Triangular(times::Triangular),
    LogNormal(times::LogNormal),
    Erlang(times::Erlang),
    Gamma(times::Gamma),
    Weibull(times::Weibull),
    TruncatedNormal(times::TruncatedNormal),
    WholeNumbers(times::WholeNumbers),
    Empirical(times::Empirical),
    Timetable(Timetable),
    RateTable(RateTable),
}

impl AnySource {
    /// Whether what is left of a duration is as good as a new draw.
    #[inline]
    pub fn is_memoryless(&self) -> bool {
        matches!(self, Self::Exponential(_))
    }
}

impl TimeSource for AnySource {
    #[inline(always)]
    fn draw(&mut self, cx: &mut Context) -> Time {
        match self {
            Self::Exponential(source) => source.draw(cx),
            _ => cx.with_copy(|cx| self.draw_from_any(cx)),
        }
    }

    #[inline(always)]
    fn ends_at(&self) -> Option<Time> {
        match self {
            Self::Exponential(_) => None,
            _ => self.source().ends_at(),
        }
    }

    fn check_parameters(&self, cx: &mut Context) {
        self.source().check_parameters(cx);
    }
}

/// A duration as it is, or 0 and a failed run if it is negative or NaN. `what` names it.
#[inline(always)]
pub(super) fn checked(duration: Time, what: &str, cx: &mut Context) -> Time {
    if duration >= 0.0 {
        return duration;
    }
    cx.with_copy(|cx| refuse(duration, what, cx));
    0.0
}

#[cold]
#[inline(never)]
fn refuse(duration: Time, what: &str, cx: &mut Context) {
    cx.fail(format_args!("{what} must be 0 or more, but is {duration}"));
}
