//! How a modeller declares curves over time and histograms.

use std::ops::Range;

use devs_runtime::{Model, Time};

use crate::base::limits;
use crate::input::parameter::Parameters;
use crate::study::curve::{Curve, CurveKind};
use crate::study::declaration::Study;
use crate::study::finished_run::Run;
use crate::study::histogram::Histogram;

/// Curves over time, and histograms. A result folder has them as CSV and as plots.
///
/// A curve has an estimate for each `window` of time between the warm-up and the end of the run.
impl<P: Parameters, M: Model + 'static> Study<P, M> {
    /// Adds a curve of a state, which is read at the end of each window, after the events there.
    ///
    /// # Panics
    /// If the study has a curve of this name already, or `window` is not a time above 0.
    #[track_caller]
    pub fn curve(
        self,
        name: &str,
        doc: &str,
        window: Time,
        measure: impl Fn(&Run<'_, P, M>) -> f64 + Send + Sync + 'static,
    ) -> Self {
        self.add_curve(name, doc, CurveKind::Sample, window, measure)
    }

    /// Adds a curve of a level's exact time-weighted mean in each window. `measure` gives the
    /// model's time average so far, as it would for a [metric](Self::metric).
    ///
    /// # Panics
    /// If the study has a curve of this name already, or `window` is not a time above 0.
    #[track_caller]
    pub fn mean_curve(
        self,
        name: &str,
        doc: &str,
        window: Time,
        measure: impl Fn(&Run<'_, P, M>) -> f64 + Send + Sync + 'static,
    ) -> Self {
        self.add_curve(name, doc, CurveKind::Mean, window, measure)
    }

    /// Adds a curve of how fast a running total grows in each window, per unit of time. For a count
    /// that is a rate, and for an integral over time it is a time-weighted mean.
    ///
    /// # Panics
    /// If the study has a curve of this name already, or `window` is not a time above 0.
    #[track_caller]
    pub fn rate_curve(
        self,
        name: &str,
        doc: &str,
        window: Time,
        measure: impl Fn(&Run<'_, P, M>) -> f64 + Send + Sync + 'static,
    ) -> Self {
        self.add_curve(name, doc, CurveKind::Rate, window, measure)
    }

    #[track_caller]
    fn add_curve(
        mut self,
        name: &str,
        doc: &str,
        kind: CurveKind,
        window: Time,
        measure: impl Fn(&Run<'_, P, M>) -> f64 + Send + Sync + 'static,
    ) -> Self {
        let curves = &mut self.outline.curves;
        assert!(curves.iter().all(|curve| curve.name != name), "two curves are named `{name}`");
        assert!(window > 0.0 && window.is_finite(), "the window of `{name}` is not a time above 0");
        curves.push(Curve { name: name.to_owned(), doc: doc.to_owned(), kind, window });
        self.curve_measures.push(Box::new(measure));
        self
    }

    /// Adds a histogram with equal `bins` across `range`, and one more on each side of it.
    ///
    /// `weight_under` gives how many of a run's values lie strictly under a limit, or for how long a
    /// level did; the last limit is infinite. A bin's estimate is its share of the weight of all
    /// replications together.
    ///
    /// # Panics
    /// If the study has a histogram of this name already, the range is empty or infinite, or the
    /// bins are not 1 to 1,000.
    #[track_caller]
    pub fn histogram(
        mut self,
        name: &str,
        doc: &str,
        range: Range<f64>,
        bins: usize,
        weight_under: impl Fn(&Run<'_, P, M>, f64) -> f64 + Send + Sync + 'static,
    ) -> Self {
        let histograms = &mut self.outline.histograms;
        assert!(histograms.iter().all(|own| own.name != name), "two histograms are named `{name}`");
        let (from, to) = (range.start, range.end);
        let histogram = Histogram { name: name.to_owned(), doc: doc.to_owned(), from, to, bins };
        assert!(
            histogram.is_valid(),
            "`{name}` needs a finite range and 1 to {} bins",
            limits::BINS
        );
        histograms.push(histogram);
        self.histogram_measures.push(Box::new(weight_under));
        self
    }
}
