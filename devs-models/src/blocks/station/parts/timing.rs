//! Durations that depend on the job.

use std::sync::Arc;

use devs_runtime::times::TimeSource;
use devs_runtime::{Context, Time};

use crate::blocks::any_source::AnySource;
use crate::blocks::unsaved::Unsaved;
use crate::blocks::{Classed, Durations};

/// Gives a [`Station`](crate::blocks::Station) its service times. Any [`TimeSource`] does.
///
/// Implement it where times depend on the job and the run must be saved, which a closure cannot be.
#[allow(unused_variables)]
pub trait Service<T> {
    /// The time that this job needs, drawn when its service starts.
    fn time(&mut self, job: &T, cx: &mut Context) -> Time;

    /// Fails the run if the parameters are wrong. It is called before the run, and draws nothing.
    fn check(&self, cx: &mut Context) {}

    /// Whether the job's time is a plain exponential draw. An interrupted job then draws again in
    /// place of resuming, which has the same distribution and suits Markov analysis.
    fn is_memoryless(&self, job: &T) -> bool {
        false
    }
}

impl<T, S: TimeSource> Service<T> for S {
    #[inline(always)]
    fn time(&mut self, _: &T, cx: &mut Context) -> Time {
        self.draw(cx)
    }

    fn check(&self, cx: &mut Context) {
        self.check_parameters(cx);
    }
}

type Formula<T> = Arc<dyn Fn(&T, &mut Context) -> Time + Send + Sync>;

/// The usual [`Service`], which the options of a [`Station`](crate::blocks::Station) fill in: one
/// source of durations or a closure, and sources for single classes.
#[derive(Clone, Debug)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize), serde(bound = ""))]
pub struct Timing<T> {
    usual: AnySource,
    /// It takes the place of `usual`.
    formula: Option<Unsaved<Formula<T>>>,
    by_class: Vec<(usize, AnySource)>,
}

impl<T> Timing<T> {
    pub(in crate::blocks) fn new(usual: impl Durations) -> Self {
        Self { usual: AnySource::new(usual), formula: None, by_class: Vec::new() }
    }

    pub(in crate::blocks) fn set_usual(&mut self, usual: impl Durations) {
        (self.usual, self.formula) = (AnySource::new(usual), None);
    }

    /// `advice` is for [`Unsaved`].
    pub(in crate::blocks) fn set_formula(&mut self, formula: Formula<T>, advice: &'static str) {
        self.formula = Some(Unsaved::new(formula, advice));
    }

    pub(in crate::blocks) fn set_class(&mut self, class: usize, source: impl Durations) {
        match self.position(class) {
            Ok(at) => self.by_class[at].1 = AnySource::new(source),
            Err(at) => self.by_class.insert(at, (class, AnySource::new(source))),
        }
    }

    #[inline]
    fn position(&self, class: usize) -> Result<usize, usize> {
        self.by_class.binary_search_by_key(&class, |&(class, _)| class)
    }
}

impl<T: Classed> Timing<T> {
    #[cold]
    #[inline(never)]
    fn time_by_job(&mut self, job: &T, cx: &mut Context) -> Time {
        match (self.position(job.class()), &self.formula) {
            (Ok(at), _) => self.by_class[at].1.draw(cx),
            (_, Some(formula)) => (formula.code)(job, cx),
            _ => self.usual.draw(cx),
        }
    }
}

impl<T: Classed> Service<T> for Timing<T> {
    #[inline(always)]
    fn time(&mut self, job: &T, cx: &mut Context) -> Time {
        if self.by_class.is_empty() && self.formula.is_none() {
            return self.usual.draw(cx);
        }
        cx.with_copy(|cx| self.time_by_job(job, cx))
    }

    fn check(&self, cx: &mut Context) {
        self.usual.check_parameters(cx);
        self.by_class.iter().for_each(|(_, source)| source.check_parameters(cx));
    }

    fn is_memoryless(&self, job: &T) -> bool {
        match self.position(job.class()) {
            Ok(at) => self.by_class[at].1.is_memoryless(),
            Err(_) => self.formula.is_none() && self.usual.is_memoryless(),
        }
    }
}
