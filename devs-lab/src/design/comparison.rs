//! Whether two plans are the same experiment, and whether one has grown from the other.
//!
//! Each answer is the first difference, in words such as `its seed is 1, not 2`.

use std::collections::HashMap;

use crate::base::numbers::Full;
use crate::base::wording::quoted;
use crate::design::plan::Plan;

impl Plan {
    /// The first thing in which this plan is not the other.
    pub(crate) fn difference(&self, other: &Self) -> Option<String> {
        self.difference_in_runs(other)
            .or_else(|| first_of(self.effort(), other.effort()))
            .or_else(|| self.points.difference(&other.points))
            .or_else(|| (0..self.points.len()).find_map(|i| self.difference_at(i, other, i, true)))
    }

    /// Why the `grown` plan cannot take over this one's folder. It can if it has all of this plan's
    /// points, and asks for no fewer replications.
    pub(crate) fn obstacle_to(&self, grown: &Self) -> Option<String> {
        if let Some(cause) = self.difference_in_runs(grown) {
            return Some(cause);
        }
        if !self.asks_no_more_than(grown) {
            let cause = first_of(self.effort(), grown.effort())?;
            return Some(format!("{cause}, and a folder only grows"));
        }
        // A warm-up that is found by pilot runs may change as points are added.
        let is_open = grown.pilots.as_ref().is_some_and(|p| p.is_empty() || self.pilots.is_some());
        self.points_in(grown).iter().enumerate().find_map(|(point, same)| match same.first() {
            Some(&same) => self.difference_at(point, grown, same, !is_open),
            None => self.points.difference_in_settings(&grown.points).or_else(|| {
                Some(match self.points.describe(point).as_str() {
                    "" => "its sweeps or scenarios lack the point that it has".to_owned(),
                    point => {
                        format!("its sweeps or scenarios have {point}, and a folder only grows")
                    }
                })
            }),
        })
    }

    /// For each of this plan's points, the other's points with the same values.
    pub(crate) fn points_in(&self, other: &Self) -> Vec<Vec<usize>> {
        let names =
            |plan: &Self| plan.points.parameters.iter().map(|p| p.name.clone()).collect::<Vec<_>>();
        let mut others = HashMap::<_, Vec<usize>>::new();
        if names(self) == names(other) {
            for point in 0..other.points.len() {
                others.entry(other.points.key(point)).or_default().push(point);
            }
        }
        let same = |point| others.get(&self.points.key(point)).cloned().unwrap_or_default();
        (0..self.points.len()).map(same).collect()
    }

    fn asks_no_more_than(&self, other: &Self) -> bool {
        let is_as_tight = |(own, others): (&Option<f64>, &Option<f64>)| {
            own.is_none_or(|own| others.is_some_and(|others| others <= own))
        };
        match (&self.precision, &other.precision) {
            // The default maximum falls as points are added, so it does not count here.
            (Some(own), Some(others)) => {
                self.replications <= other.replications
                    && own.targets.iter().zip(&others.targets).all(is_as_tight)
            }
            _ => self.replications <= other.most_replications(),
        }
    }

    /// A difference in what any replication gives.
    fn difference_in_runs(&self, other: &Self) -> Option<String> {
        let mut files = self.files.iter();
        let changed = files.find(|&(name, sum)| other.files.get(name).is_some_and(|s| s != sum));
        first_of(self.aspects(), other.aspects())
            .or_else(|| Some(format!("the file {} had other content", quoted(changed?.0))))
    }

    fn difference_at(
        &self,
        point: usize,
        other: &Self,
        same: usize,
        with_warmup: bool,
    ) -> Option<String> {
        let [own, others] =
            [self.warmup_at(point), other.warmup_at(same)].map(|t| t.unwrap_or(0.0));
        if with_warmup && own != others {
            return Some(format!("its warm-up is {}, not {}", Full(own), Full(others)));
        }
        let [own, others] = [self.until(point), other.until(same)];
        (own != others)
            .then(|| format!("it runs until {}, not {}", Self::end(own), Self::end(others)))
    }

    fn aspects(&self) -> [(&str, String); 10] {
        let list = |items: Vec<String>| format!("({})", items.join(", "));
        let curves =
            self.curves.iter().map(|c| format!("{} by {} as {:?}", c.name, c.window, c.kind));
        let histograms = self
            .histograms
            .iter()
            .map(|h| format!("{} in {} bins from {} to {}", h.name, h.bins, h.from, h.to));
        [
            ("model", format!("`{}`", self.model)),
            ("model's revision", self.revision.to_string()),
            ("list of metrics", list(self.metrics.iter().map(|m| m.name.clone()).collect())),
            ("list of curves", list(curves.collect())),
            ("list of histograms", list(histograms.collect())),
            ("seed", self.seed.to_string()),
            ("start", Full(self.start.unwrap_or(0.0)).to_string()),
            ("resolution", self.resolution.map_or("none".to_owned(), |r| Full(r).to_string())),
            ("first replication", self.first_replication.to_string()),
            ("confidence", self.confidence.to_string()),
        ]
    }

    /// What decides how many replications there are, and what is made of them.
    fn effort(&self) -> [(&str, String); 4] {
        let precision = self.precision.as_ref().map_or("none".to_owned(), |precision| {
            let targets = self.metrics.iter().zip(&precision.targets);
            let targets = targets.filter_map(|(m, &share)| Some(format!("{}={}", m.name, share?)));
            let targets = targets.collect::<Vec<_>>().join(" ");
            format!("{targets} within {} replications", precision.max_replications)
        });
        [
            ("precision", precision),
            ("number of replications", self.replications.to_string()),
            ("baseline", self.baseline.as_ref().map_or("none".to_owned(), |b| quoted(&b.name))),
            ("warm-up", if self.pilots.is_some() { "auto" } else { "given" }.to_owned()),
        ]
    }
}

fn first_of<const N: usize>(
    own: [(&str, String); N],
    others: [(&str, String); N],
) -> Option<String> {
    let ((aspect, own), (_, others)) =
        own.into_iter().zip(others).find(|(own, others)| own != others)?;
    Some(format!("its {aspect} is {own}, not {others}"))
}
