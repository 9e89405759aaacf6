//! Histograms: their bins, and the weight that a run gives each bin.

use serde::{Deserialize, Serialize};

use crate::base::limits;
use crate::base::numbers::tidy;

#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct Histogram {
    pub name: String,
    pub doc: String,
    pub from: f64,
    pub to: f64,
    /// How many equal bins lie between the two.
    pub bins: usize,
}

impl Histogram {
    pub(crate) fn is_valid(&self) -> bool {
        let width = self.to - self.from;
        width > 0.0 && width.is_finite() && (1..=limits::BINS).contains(&self.bins)
    }

    /// The number of bins, with the one below the range and the one above it.
    pub(crate) fn len(&self) -> usize {
        self.bins + 2
    }

    /// The least value of a bin, which is also the limit of the bin before it.
    pub(crate) fn edge(&self, bin: usize) -> f64 {
        match bin {
            0 => f64::NEG_INFINITY,
            _ if bin >= self.len() => f64::INFINITY,
            _ => {
                let (above, below) = ((bin - 1) as f64, (self.bins + 1 - bin) as f64);
                tidy((self.from * below + self.to * above) / self.bins as f64)
            }
        }
    }

    /// Stores each bin's weight, given the weight of the values under any limit.
    pub(crate) fn fill(&self, weight_under: impl Fn(f64) -> f64, weights: &mut [f64]) {
        let mut below = 0.0;
        for (bin, weight) in weights.iter_mut().enumerate() {
            let under = weight_under(self.edge(bin + 1));
            *weight = under - std::mem::replace(&mut below, under);
        }
    }
}
