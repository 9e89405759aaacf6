//! The queue with a finite number of sources, each of which is either away or in the queue.
//!
//! A source's load is the mean service time over its own mean time away. The chance that a set of k
//! sources is present is in proportion to the product of their loads, times k! for one server.

/// The distribution of the number present.
#[derive(Clone)]
pub(super) struct FiniteSource {
    pub present: Vec<f64>,
    servers: usize,
}

impl FiniteSource {
    pub fn empty(servers: usize) -> Self {
        Self { present: vec![1.0], servers }
    }

    /// The queue with these sources too.
    pub fn with(&self, loads: &[f64]) -> Self {
        let mut present = self.present.clone();
        for load in loads {
            present.push(0.0);
            for count in (1..present.len()).rev() {
                present[count] +=
                    present[count - 1] * load * count as f64 / count.min(self.servers) as f64;
            }
            let total: f64 = present.iter().sum();
            present.iter_mut().for_each(|chance| *chance /= total);
        }
        Self { present, servers: self.servers }
    }

    /// How long each source waits, in service times. On arrival it sees the queue of all the others
    /// in its steady state.
    pub fn waits(&self, loads: &[f64]) -> Vec<f64> {
        match loads {
            [] => Vec::new(),
            [first, others @ ..] if others.iter().all(|load| load == first) => {
                let ahead = self.with(others).present.into_iter().skip(self.servers).zip(1..);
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
