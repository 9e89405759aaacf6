//! The mean of a delay that is only assumed to be exponential.
//!
//! The transition is made again with its draws at chosen values. A delay that is linear in its
//! draws has its mean where they have theirs. One that is cut off in a tail is integrated.

use super::{Dynamics, Trigger};
use crate::error::{Error, ErrorKind};
use crate::execution::quantiles::{PLACED, Placement};
use crate::execution::{ModelState, Stopped};

/// The points of an integral.
const POINTS: u32 = 1 << 14;

/// The points at which a delay must be linear, to need no integral.
const PROBES: [[f64; PLACED]; 8] = [
    [0.0; PLACED],
    [1.0; PLACED],
    [0.0, 1.0, 0.0, 1.0],
    [1.0, 0.0, 1.0, 0.0],
    [0.03, 0.41, 0.97, 0.68],
    [0.29, 0.93, 0.11, 0.85],
    [0.77, 0.07, 0.58, 0.19],
    [0.96, 0.73, 0.34, 0.02],
];

/// One transition of one move.
struct Experiment<'a, 'd> {
    dynamics: &'a mut (dyn Dynamics + 'd),
    state: &'a ModelState,
    trigger: Trigger,
    transition: u32,
    /// The phase that the first run led to.
    phase: Option<String>,
}

/// The draws decide more than the length of one delay.
struct NoMean;

impl dyn Dynamics + '_ {
    /// The mean of the delay that this transition of the move sets.
    pub(super) fn mean_delay(
        &mut self,
        state: &ModelState,
        trigger: Trigger,
        transition: u32,
        leaf: usize,
    ) -> Result<f64, Error> {
        let mean =
            Experiment { dynamics: self, state, trigger, transition, phase: None }.mean(leaf);
        self.executor().measuring = None;
        let cause = "a delay can be treated as exponential only if it is a constant or a sum of \
                     scaled draws, which is cut off in its tails at most, stays positive and \
                     decides nothing else; simulate the model, or give the delay's mean as a constant";
        mean.map_err(|NoMean| self.executor().refusal(ErrorKind::NotExponential, leaf, cause))
    }
}

impl Experiment<'_, '_> {
    fn mean(&mut self, leaf: usize) -> Result<f64, NoMean> {
        let mut bulk = |side| self.delay(Placement::Bulk(side))?.ok_or(NoMean);
        let (centre, low, high) = (bulk(0.0)?, bulk(-1.0)?, bulk(1.0)?);
        if centre <= 0.0 || !is_halfway(centre, low, high) {
            return Err(NoMean);
        }
        let mut end = |quantiles| Ok(self.towards(quantiles, 1.0)?.unwrap_or(-1.0));
        let values = [centre, low, high, end(PROBES[0])?, end(PROBES[1])?];
        let key = (leaf, values.map(|value| (value as f32).to_bits()));
        // What is kept is a ratio, as a key does not tell apart the last digits of two means.
        if let Some(ratio) = self.dynamics.executor().known_means.get(&key) {
            return Ok(centre * ratio);
        }
        let ratio = if self.is_linear(centre)? { 1.0 } else { self.integral()? / centre };
        self.dynamics.executor().known_means.insert(key, ratio);
        Ok(centre * ratio)
    }

    fn is_linear(&mut self, centre: f64) -> Result<bool, NoMean> {
        for point in PROBES {
            if let (Some(far), Some(halfway)) =
                (self.towards(point, 1.0)?, self.towards(point, 0.5)?)
                && !is_halfway(halfway, centre, far)
            {
                return Ok(false);
            }
        }
        Ok(true)
    }

    /// The first draw's points crowd towards its tails, and the others' lie on a lattice.
    fn integral(&mut self) -> Result<f64, NoMean> {
        let (mut sum, mut total) = (0.0, 0.0);
        for point in 0..POINTS {
            let middle = f64::from(point) + 0.5;
            let even = middle / f64::from(POINTS);
            let [second, third, fourth] = [5.0, 2.0, 3.0].map(|n: f64| (middle * n.sqrt()).fract());
            let first = even * even * (3.0 - 2.0 * even);
            self.dynamics.executor().draws.weight = even * (1.0 - even);
            if let Some(delay) = self.towards([first, second, third, fourth], 1.0)? {
                let weight = self.dynamics.executor().draws.weight;
                (sum, total) = (sum + weight * delay, total + weight);
            }
        }
        Some(sum / total).filter(|&mean| mean > 0.0).ok_or(NoMean)
    }

    fn towards(&mut self, quantiles: [f64; PLACED], share: f64) -> Result<Option<f64>, NoMean> {
        self.delay(Placement::Towards { quantiles, share })
    }

    /// There is none where the model fails, as a normal delay does far enough out in its tail.
    fn delay(&mut self, placement: Placement) -> Result<Option<f64>, NoMean> {
        self.dynamics.executor().measuring = Some((self.transition, placement));
        match self.dynamics.run(&mut self.state.clone(), self.trigger) {
            Err(Stopped::Measured { phase, delay: Some(delay) })
                if *self.phase.get_or_insert_with(|| phase.clone()) == phase =>
            {
                Ok(Some(delay))
            }
            Err(Stopped::Refused(_)) => Ok(None),
            _ => Err(NoMean),
        }
    }
}

fn is_halfway(middle: f64, one: f64, other: f64) -> bool {
    (one.midpoint(other) - middle).abs() <= 1e-6 * middle
}
