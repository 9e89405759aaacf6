//! A metric's exact value, and which runs it describes.

use std::ops::Range;

use devs_runtime::{NEVER, Time};

type Usual<P> = Box<dyn Fn(&P) -> Option<f64> + Send + Sync>;
type Over<P> = Box<dyn Fn(&P, Range<Time>) -> Option<f64> + Send + Sync>;

pub(crate) enum Exact<P> {
    Unknown,
    /// The value of the whole run if the study's runs end when passive, and else of the long run.
    Usual(Usual<P>),
    /// The value over the time between a warm-up and an end.
    Over(Over<P>),
}

/// The part of a run that is measured.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Span {
    pub warmup: Time,
    pub until: Time,
    /// Whether the experiment rounds times to a resolution.
    pub is_rounded: bool,
}

impl<P> Exact<P> {
    /// The value for runs that measure `span`, where the study's own measure `usual`. With no
    /// span, the value for the steady state.
    pub(crate) fn value(&self, parameters: &P, span: Option<Span>, usual: Span) -> Option<f64> {
        let value = match (self, span) {
            (Self::Usual(_), Some(span)) if usual.until == NEVER && span != usual => None,
            (Self::Usual(value), _) => value(parameters),
            (Self::Over(value), Some(span)) => value(parameters, span.warmup..span.until),
            (Self::Over(_), None) | (Self::Unknown, _) => None,
        };
        value.filter(|value| value.is_finite())
    }
}
