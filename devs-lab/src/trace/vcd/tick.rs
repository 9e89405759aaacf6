//! The step of a dump's whole-numbered times.

use std::fmt;

use devs_runtime::Time;

use crate::base::numbers::Full;

/// A length of time that is a power of ten. It holds the exponent.
#[derive(Clone, Copy)]
pub struct Tick(i32);

impl Tick {
    pub const NANOSECOND: Self = Self(-9);
    const FINEST: i32 = -15;

    pub fn new(tick: Time) -> Result<Self, String> {
        let exponent =
            (Self::FINEST..=2).find(|exponent| format!("1e{exponent}").parse() == Ok(tick));
        exponent.map(Self).ok_or_else(|| {
            format!("a VCD tick must be a power of ten from 1e-15 to 100, but is {}", Full(tick))
        })
    }

    /// The time in ticks, if it fits the signed 64 bits in which viewers hold it.
    pub fn count(self, time: Time) -> Result<i64, String> {
        let scale = 10_u64.pow(self.0.unsigned_abs()) as f64;
        let ticks = if self.0 < 0 { time * scale } else { time / scale }.round();
        if ticks.abs() < i64::MAX as f64 {
            return Ok(ticks as i64);
        }
        Err(format!(
            "time {} is too far for VCD in ticks of {self}; choose a longer tick",
            Full(time)
        ))
    }
}

impl fmt::Display for Tick {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let steps = self.0.abs_diff(Self::FINEST);
        let unit = ["fs", "ps", "ns", "us", "ms", "s"][steps as usize / 3];
        write!(f, "{} {unit}", 10_u32.pow(steps % 3))
    }
}
