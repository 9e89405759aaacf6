//! An entry of an event list.

use std::cmp::Ordering;

use devs_runtime::Time;

/// An event for a `BinaryHeap`, which gives the earliest first. Times of 0 and above are ordered as
/// their bits, which compare faster than floats.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Due {
    bits: u64,
    /// Whom the event is for.
    pub index: usize,
}

impl Due {
    #[inline(always)]
    pub fn new(time: Time, index: usize) -> Self {
        Self { bits: time.to_bits(), index }
    }

    #[inline(always)]
    pub fn time(&self) -> Time {
        Time::from_bits(self.bits)
    }
}

impl Ord for Due {
    #[inline(always)]
    fn cmp(&self, other: &Self) -> Ordering {
        other.bits.cmp(&self.bits)
    }
}

impl PartialOrd for Due {
    #[inline(always)]
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl PartialEq for Due {
    fn eq(&self, other: &Self) -> bool {
        self.bits == other.bits
    }
}

impl Eq for Due {}
