//! The earliest of a group of times, and the fields that have it.

use std::hint::select_unpredictable;

use crate::kernel::time::earlier;
use crate::{NEVER, Time};

/// The number of times that are searched together.
pub(super) const GROUP: usize = 8;

/// The earliest time of some fields, and those that have it.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Earliest {
    pub time: Time,
    pub fields: u64,
}

impl Earliest {
    pub const NONE: Self = Self { time: NEVER, fields: 0 };

    #[inline(always)]
    pub fn or(self, other: Self) -> Self {
        let own = select_unpredictable(self.time <= other.time, self.fields, 0);
        let others = select_unpredictable(other.time <= self.time, other.fields, 0);
        Self { time: earlier(self.time, other.time), fields: own | others }
    }

    /// The earliest of a group, in which each time stands for a set of fields.
    ///
    /// The compiler does not find these instructions by itself. They take a tenth off the time of a
    /// line of 50 fields.
    #[cfg(all(target_arch = "x86_64", target_feature = "sse2"))]
    #[allow(unsafe_code)]
    #[inline(always)]
    pub fn of(times: &[Time; GROUP], fields: &[u64; GROUP]) -> Self {
        use std::arch::x86_64::{
            _mm_and_pd, _mm_cmpeq_pd, _mm_cvtsd_f64, _mm_min_pd, _mm_or_pd, _mm_set_pd,
            _mm_shuffle_pd,
        };
        // SAFETY: The target has these instructions, and none of them touches memory.
        unsafe {
            let pair = |at: usize| _mm_set_pd(times[at + 1], times[at]);
            let least = _mm_min_pd(_mm_min_pd(pair(0), pair(2)), _mm_min_pd(pair(4), pair(6)));
            let least = _mm_min_pd(least, _mm_shuffle_pd::<1>(least, least));
            let having = |at: usize| {
                let sets = _mm_set_pd(f64::from_bits(fields[at + 1]), f64::from_bits(fields[at]));
                _mm_and_pd(_mm_cmpeq_pd(pair(at), least), sets)
            };
            let found = _mm_or_pd(_mm_or_pd(having(0), having(2)), _mm_or_pd(having(4), having(6)));
            let found = _mm_or_pd(found, _mm_shuffle_pd::<1>(found, found));
            Self { time: _mm_cvtsd_f64(least), fields: _mm_cvtsd_f64(found).to_bits() }
        }
    }

    /// The earliest of a group, in which each time stands for a set of fields.
    #[cfg(not(all(target_arch = "x86_64", target_feature = "sse2")))]
    #[inline(always)]
    pub fn of(times: &[Time; GROUP], fields: &[u64; GROUP]) -> Self {
        Self::in_pairs(times, fields)
    }

    #[cfg(any(test, not(all(target_arch = "x86_64", target_feature = "sse2"))))]
    #[inline(always)]
    fn in_pairs(times: &[Time; GROUP], fields: &[u64; GROUP]) -> Self {
        let entry = |at: usize| Self { time: times[at], fields: fields[at] };
        let pair = |at: usize| entry(at).or(entry(at + 1));
        pair(0).or(pair(2)).or(pair(4).or(pair(6)))
    }
}

#[cfg(test)]
mod tests {
    use std::array::from_fn;

    use super::*;

    #[test]
    fn every_group_of_three_different_times_gives_its_least() {
        // Read as floats, some of these sets are NaNs.
        let fields = [1, 0x7ff0_0000_0000_0002, 4, 1 << 63, 8, 0, u64::MAX << 52 | 16, 32];
        for digits in 0..3_usize.pow(8) {
            let times = from_fn(|at| [-1.5, 2.0, NEVER][digits / 3_usize.pow(at as u32) % 3]);
            let time = times.into_iter().fold(NEVER, f64::min);
            let having = (0..GROUP).filter(|&at| times[at] == time);
            let expected = Earliest { time, fields: having.fold(0, |all, at| all | fields[at]) };
            assert_eq!(Earliest::of(&times, &fields), expected);
            assert_eq!(Earliest::in_pairs(&times, &fields), expected);
        }
    }
}
