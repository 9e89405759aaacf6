//! The distinct remarks of each point's replications, in bounded memory.
//!
//! Where there are too many, those that come first in the alphabet are kept. So the set does not
//! depend on the order of the replications, or on how they were shared out.

use std::collections::{BTreeMap, BTreeSet};

use crate::base::limits;
use crate::study::remark::Remark;

#[derive(Clone, Debug, Default)]
pub(crate) struct Remarks {
    /// The remarks by point, and then by their text without its digits. A warning that has another
    /// figure in each run, or that each element of an array gives, then cannot crowd out others.
    points: BTreeMap<usize, BTreeMap<Remark, BTreeSet<Remark>>>,
}

impl Remarks {
    /// Whether the remark is new, and kept.
    pub(crate) fn insert(&mut self, point: usize, remark: &Remark) -> bool {
        let (kinds, kind) = (self.points.entry(point).or_default(), kind_of(remark));
        let alike = kinds.entry(kind.clone()).or_default();
        if alike.contains(remark) {
            return false;
        }
        alike.insert(remark.clone());
        // One more than is shown tells that there are more.
        if alike.len() > limits::WARNINGS_ALIKE + 1 && alike.pop_last().as_ref() == Some(remark) {
            return false;
        }
        let warnings = kinds.keys().filter(|kind| matches!(kind, Remark::Warning(_)));
        let Some(surplus) = warnings.into_iter().nth(limits::WARNINGS).cloned() else {
            return true;
        };
        kinds.remove(&surplus);
        surplus != kind
    }

    pub(crate) fn iter(&self) -> impl Iterator<Item = (usize, &Remark)> {
        let points = self.points.iter();
        points.flat_map(|(&point, kinds)| kinds.values().flatten().map(move |r| (point, r)))
    }
}

impl<'a> Extend<(usize, &'a Remark)> for Remarks {
    fn extend<I: IntoIterator<Item = (usize, &'a Remark)>>(&mut self, remarks: I) {
        for (point, remark) in remarks {
            self.insert(point, remark);
        }
    }
}

/// What remarks that differ only in their figures have in common.
pub(crate) fn kind_of(remark: &Remark) -> Remark {
    match remark {
        Remark::Warning(text) => Remark::Warning(text.replace(|c: char| c.is_ascii_digit(), "")),
        other => other.clone(),
    }
}
