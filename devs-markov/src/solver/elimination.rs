//! The direct method of Grassmann, Taksar and Heyman, within the envelope of the matrix.
//!
//! It removes one state after another, and passes its flow on to those that remain. As it never
//! subtracts, even the smallest probability comes out to nearly full precision.

use super::matrix::Matrix;
use super::matrix::normalise;

/// The most entries on one side of the diagonal: 384 MiB in all.
const MAX_ENTRIES: usize = 24 << 20;

/// Probabilities are rescaled by this power of two, so that none overflows or vanishes on the way.
const SCALE: f64 = f64::from_bits((1023 + 200) << 52);

/// The most states that are set apart for having very many neighbours.
const MAX_HUBS: usize = 32;

/// An order of the states that keeps neighbours close, and the room that elimination needs in it.
pub(super) struct Envelope {
    places: Vec<u32>,
    /// The first places, such as that of a state that every failure leads to, may touch any other.
    hubs: usize,
    /// Place k has `starts[k + 1] - starts[k]` entries: for the hubs, then the places just before it.
    starts: Vec<usize>,
}

impl Envelope {
    pub fn new(matrix: &Matrix) -> Self {
        let len = matrix.len();
        let natural = Self::in_order(matrix, (0..len as u32).collect(), 0);
        if natural.fits(1e5 + 16.0 * len as f64) {
            return natural;
        }
        let reversed = Matrix::new(len, |entry| {
            matrix.entries().for_each(|(from, to, _)| entry(to as u32, from as u32, 0.0))
        });
        let neighbours =
            |state| reversed.column(state).chain(matrix.column(state)).map(|(other, _)| other);
        let is_hub = |&state: &usize| neighbours(state).count() > most_neighbours(len);
        let mut order: Vec<usize> = (0..len).filter(is_hub).take(MAX_HUBS).collect();
        let (hubs, mut places) = (order.len(), vec![u32::MAX; len]);
        (0..).zip(&order).for_each(|(place, &hub)| places[hub] = place);
        // The others follow breadth first, along transitions in either direction.
        let mut roots = 0..len;
        for next in hubs..len {
            if next == order.len() {
                order.extend(roots.find(|&root| places[root] == u32::MAX));
                places[order[next]] = next as u32;
            }
            for other in neighbours(order[next]) {
                if places[other] == u32::MAX {
                    places[other] = order.len() as u32;
                    order.push(other);
                }
            }
        }
        let searched = Self::in_order(matrix, places, hubs);
        if searched.work() < natural.work() { searched } else { natural }
    }

    fn in_order(matrix: &Matrix, places: Vec<u32>, hubs: usize) -> Self {
        let mut lows: Vec<usize> = (0..matrix.len()).collect();
        for (from, to, _) in matrix.entries() {
            let (from, to) = (places[from] as usize, places[to] as usize);
            if from.min(to) >= hubs {
                lows[from.max(to)] = lows[from.max(to)].min(from.min(to));
            }
        }
        (1..lows.len()).rev().for_each(|place| lows[place - 1] = lows[place - 1].min(lows[place]));
        let mut starts = vec![0];
        for (place, low) in lows.into_iter().enumerate() {
            starts.push(starts[place] + hubs.min(place) + place - low);
        }
        Self { places, hubs, starts }
    }

    /// The earlier place that one of a place's entries is for.
    #[inline]
    fn partner(&self, place: usize, entry: usize) -> usize {
        if entry < self.hubs {
            entry
        } else {
            place + self.starts[place] + entry - self.starts[place + 1]
        }
    }

    fn work(&self) -> f64 {
        self.starts.windows(2).map(|pair| ((pair[1] - pair[0]) as f64).powi(2)).sum()
    }

    /// Whether elimination fits in memory, and takes at most this many multiplications.
    pub fn fits(&self, work: f64) -> bool {
        self.starts[self.places.len()] <= MAX_ENTRIES && self.work() <= work
    }

    /// The stationary distribution of an irreducible chain.
    pub fn solve(&self, matrix: &Matrix) -> Vec<f64> {
        let (len, starts) = (matrix.len(), &self.starts);
        // The rates from each place to those before it, and into it from them.
        let (mut down, mut up) = (vec![0.0; starts[len]], vec![0.0; starts[len]]);
        for (from, to, rate) in matrix.entries() {
            let (from, to) = (self.places[from] as usize, self.places[to] as usize);
            let side = if from > to { &mut down } else { &mut up };
            let (low, high) = (from.min(to), from.max(to));
            side[if low < self.hubs {
                starts[high] + low
            } else {
                starts[high + 1] - (high - low)
            }] = rate;
        }

        let mut exits = vec![0.0; len];
        for place in (1..len).rev() {
            let width = starts[place + 1] - starts[place];
            let (earlier_down, onward) = down[..starts[place + 1]].split_at_mut(starts[place]);
            let (earlier_up, inward) = up[..starts[place + 1]].split_at_mut(starts[place]);
            exits[place] = onward.iter().sum::<f64>().max(f64::MIN_POSITIVE);
            onward.iter_mut().for_each(|rate| *rate /= exits[place]);
            for at in 1..width {
                let (partner, hubs) = (self.partner(place, at), self.hubs.min(at));
                let (start, end) = (starts[partner], starts[partner + 1]);
                for (first, entries) in [(start, 0..hubs), (end - (at - hubs), hubs..at)] {
                    add(&mut earlier_down[first..], inward[at], &onward[entries.clone()]);
                    add(&mut earlier_up[first..], onward[at], &inward[entries]);
                }
            }
        }

        // The weight of a place is `weights[place] * SCALE^scales[place]`.
        let (mut weights, mut scales) = (vec![1.0; len], vec![0_i32; len]);
        for place in 1..len {
            let inward = &up[starts[place]..starts[place + 1]];
            let sources = || {
                (0..).map(|at| self.partner(place, at)).zip(inward).filter(|&(_, &rate)| rate > 0.0)
            };
            let mut scale =
                sources().map(|(from, _)| scales[from]).max().unwrap_or(scales[place - 1]);
            let mut inflow: f64 = sources()
                .map(|(from, rate)| shifted(weights[from], scales[from] - scale) * rate)
                .sum();
            let exit = exits[place];
            while inflow.is_finite() && inflow / SCALE > exit {
                (inflow, scale) = (inflow / SCALE, scale + 1);
            }
            while inflow > 0.0 && inflow * SCALE < exit {
                (inflow, scale) = (inflow * SCALE, scale - 1);
            }
            (weights[place], scales[place]) = (inflow / exit, scale);
        }
        let top = scales.iter().copied().max().unwrap_or(0);
        let weight = |&place: &u32| shifted(weights[place as usize], scales[place as usize] - top);
        let mut probabilities: Vec<f64> = self.places.iter().map(weight).collect();
        normalise(&mut probabilities);
        probabilities
    }
}

/// The most neighbours of a state that is no hub.
fn most_neighbours(len: usize) -> usize {
    32.max(len.isqrt())
}

/// Whether no order of the states has an envelope that fits in memory, as far as a short search shows.
///
/// Take n states, each within r transitions of one state. In any order, a path of at most 2r
/// transitions joins the first of them to the last. One that spans l places needs l² / 2 entries, so
/// together they need at least n² / 4r.
pub(super) fn is_too_wide(matrix: &Matrix) -> bool {
    let len = matrix.len();
    if (len as f64).powi(2) <= 4.0 * MAX_ENTRIES as f64 {
        return false;
    }
    let mut neighbours = Vec::from_iter(matrix.starts.windows(2).map(|span| span[1] - span[0]));
    matrix.sources.iter().for_each(|&from| neighbours[from as usize] += 1);
    let is_hub = neighbours.into_iter().map(|count| count > most_neighbours(len));
    let mut found = 0;
    matrix.sources_by_distance(is_hub.collect()).zip(0_u32..).any(|(states, distance)| {
        found += states;
        (found as f64).powi(2) > 4.0 * f64::from(distance.max(1)) * MAX_ENTRIES as f64
    })
}

#[inline]
fn add(sums: &mut [f64], factor: f64, terms: &[f64]) {
    if factor > 0.0 {
        sums.iter_mut().zip(terms).for_each(|(sum, term)| *sum += factor * term);
    }
}

/// `weight * SCALE^steps`, for `steps` of 0 or less.
#[inline]
fn shifted(weight: f64, steps: i32) -> f64 {
    (steps.max(-8)..0).fold(weight, |weight, _| weight / SCALE)
}
