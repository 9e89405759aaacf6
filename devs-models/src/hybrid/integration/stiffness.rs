//! Notices that an explicit method is held back by stiffness.
//!
//! When an integrator's output jumps, its derivative answers at the same instant, and the ratio of
//! the two changes is the state's own rate of decay. Steps that follow the solution are far shorter
//! than the time of that decay. Steps of about that length serve only to keep the method stable.

use devs_runtime::{Time, Warnings};

/// The findings on a sample of an integrator's steps.
#[derive(Clone, Copy, Debug, Default)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct Stiffness {
    /// The time of the step that was examined last.
    time: Time,
    /// The mean length of the steps before it, over the jump of the output at it.
    length_over_jump: f64,
    /// The derivative just before it.
    derivative: f64,
    /// Whether it was stiff. It is counted when the next one is examined.
    latest: bool,
    examined: u64,
    stiff: u64,
}

impl Stiffness {
    /// One step in this many is examined.
    pub const INTERVAL: u64 = 64;
    /// The least length of a stiff step, as a share of the time of the state's decay.
    const STIFF_LENGTH: f64 = 0.25;
    /// Fewer stiff steps than this cost too little to speak of.
    const WORTH_A_WARNING: u64 = 2048;

    /// Starts on a step at which the output jumps by `jump`.
    #[inline(always)]
    pub fn examine(&mut self, jump: f64, derivative: f64, now: Time) {
        self.examined += 1;
        self.stiff += u64::from(self.latest);
        self.length_over_jump = (now - self.time) / (Self::INTERVAL as f64 * jump);
        (self.time, self.derivative, self.latest) = (now, derivative, false);
    }

    /// Takes a derivative that came at the instant of that step.
    #[inline(always)]
    pub fn feedback(&mut self, derivative: f64) {
        self.latest = (self.derivative - derivative) * self.length_over_jump > Self::STIFF_LENGTH;
    }

    pub fn warn(&self, warnings: &mut Warnings) {
        if self.stiff * Self::INTERVAL >= Self::WORTH_A_WARNING && 3 * self.stiff >= self.examined {
            warnings.add(
                "the system looks stiff: this state keeps stepping around a value to which it would \
                 quickly settle, which costs time, and accuracy too if the state is not much larger \
                 than its quantum; try `Method::Liqss2`",
            );
        }
    }
}
