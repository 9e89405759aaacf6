//! The queue with a finite number of sources, each of which is either away or in the queue.
//!
//! A source's load is the mean service time over its own mean time away. The chance that a set of k
//! sources is present is in proportion to the product of their loads, times k! for one server.

/// A queue with some of its sources.
#[derive(Clone)]
pub(super) struct FiniteSource {
    /// Entry k is the sum of the products of k + 1 loads, over that of k loads. The sums themselves
    /// would leave the range of floats.
    ratios: Vec<f64>,
    /// No more sources than this are present, but with a negligible chance.
    most: usize,
    servers: usize,
}

impl FiniteSource {
    /// The queue without sources, which will get no others than these.
    pub fn empty(servers: usize, loads: &[f64]) -> Self {
        // Beyond the servers, the chances fall at least by this factor from one number to the next.
        let factor = loads.iter().sum::<f64>() / servers as f64;
        let tail = if factor < 1.0 { (-60.0 / factor.ln()) as usize } else { usize::MAX };
        Self { ratios: Vec::new(), most: tail.saturating_add(servers).saturating_add(2), servers }
    }

    /// The queue with these sources too.
    pub fn with(&self, loads: &[f64]) -> Self {
        let mut ratios = self.ratios.clone();
        match loads {
            [load, others @ ..]
                if ratios.is_empty() && others.iter().all(|other| other == load) =>
            {
                let ratio = |count| load * (loads.len() - count) as f64 / (count + 1) as f64;
                ratios.extend((0..loads.len().min(self.most)).map(ratio));
            }
            _ => {
                for &load in loads.iter().filter(|&&load| load > 0.0) {
                    ratios.resize((ratios.len() + 1).min(self.most), 0.0);
                    for count in (1..ratios.len()).rev() {
                        ratios[count] = (ratios[count] + load) / (1.0 + load / ratios[count - 1]);
                    }
                    ratios[0] += load;
                }
            }
        }
        Self { ratios, ..*self }
    }

    /// The chance of each number present.
    pub fn present(&self) -> Vec<f64> {
        let growth =
            |count: usize| self.ratios[count - 1] * count as f64 / count.min(self.servers) as f64;
        // The chances rise to one peak, and are worked out from there so that none overflows.
        let len = self.ratios.len();
        let peak = (1..=len).take_while(|&count| growth(count) > 1.0).count();
        let mut chances = vec![1.0; len + 1];
        (1..=peak).rev().for_each(|count| chances[count - 1] = chances[count] / growth(count));
        (peak + 1..=len).for_each(|count| chances[count] = chances[count - 1] * growth(count));
        let total: f64 = chances.iter().sum();
        chances.into_iter().map(|chance| chance / total).collect()
    }

    /// How long each source waits, in service times. On arrival it sees the queue of all the others
    /// in its steady state.
    pub fn waits(&self, loads: &[f64]) -> Vec<f64> {
        match loads {
            [] => Vec::new(),
            [first, others @ ..] if others.iter().all(|load| load == first) => {
                let ahead = self.with(others).present().into_iter().skip(self.servers).zip(1..);
                let departures: f64 =
                    ahead.map(|(chance, departures)| chance * f64::from(departures)).sum();
                vec![departures / self.servers as f64; loads.len()]
            }
            _ => {
                let (left, right) = loads.split_at(loads.len() / 2);
                [self.with(right).waits(left), self.with(left).waits(right)].concat()
            }
        }
    }
}
