//! Counts the messages in large bags, so that a loop in zero time is noticed even if few steps of
//! it take all the time or memory there is. A bag of one message never comes here.

use std::cell::Cell;

use crate::kernel::memory::MemoryLimit;

/// This many messages, or bytes of new storage, call for a look at the time after the step.
const ALARMING_LOAD: u64 = 1 << 12;
const ALARMING_BYTES: u64 = 1 << 14;
/// The memory in use is read once for this many bytes of new storage.
const BYTES_BETWEEN_READINGS: u64 = 1 << 24;
/// A flooded run goes on for a few steps to find its loop, with bags of at most this length.
const LONGEST_IN_A_FLOOD: usize = 64;

/// What one run has sent since it last looked.
#[derive(Clone, Copy, Default)]
pub(crate) struct Traffic {
    /// Messages, of which a large one counts for several.
    pub load: u64,
    /// Bytes of storage that had to be allocated.
    pub fresh: u64,
    /// Present while a heavy cascade is under way.
    pub limit: Option<MemoryLimit>,
    /// The limit has been passed, and large bags drop their messages. The run must fail.
    pub flooded: bool,
}

struct Counters {
    alarm: Cell<u64>,
    load: Cell<u64>,
    /// Its `load` is not used: that changes too often to go through a copy of the whole.
    others: Cell<Traffic>,
}

thread_local! {
    static COUNTERS: Counters = const {
        let others = Cell::new(Traffic { load: 0, fresh: 0, limit: None, flooded: false });
        Counters { alarm: Cell::new(0), load: Cell::new(0), others }
    };
}

/// Gives `run` the alarm: 0, or `u64::MAX` if a look is called for. A run loop can so test it
/// together with its countdown to the next look.
#[inline(always)]
pub(crate) fn with_alarm<R>(run: impl FnOnce(&Cell<u64>) -> R) -> R {
    COUNTERS.with(|counters| run(&counters.alarm))
}

/// Whether a look is called for.
#[inline(always)]
pub(crate) fn is_alarming() -> bool {
    COUNTERS.with(|counters| counters.alarm.get() != 0)
}

/// Sets the thread's counts and gives the old ones.
#[inline]
pub(crate) fn replace(traffic: Traffic) -> Traffic {
    COUNTERS.with(|counters| {
        let alarming = traffic.load >= ALARMING_LOAD || traffic.fresh >= ALARMING_BYTES;
        counters.alarm.set(if alarming { u64::MAX } else { 0 });
        Traffic { load: counters.load.replace(traffic.load), ..counters.others.replace(traffic) }
    })
}

/// Counts the messages of a bag that has been used up.
#[inline(always)]
pub(super) fn count(load: usize) {
    COUNTERS.with(|counters| {
        counters.load.update(|sum| sum.wrapping_add(load as u64));
        if counters.load.get() >= ALARMING_LOAD {
            counters.alarm.set(u64::MAX);
        }
    });
}

/// Whether a bag may grow to this many messages, for which `fresh` bytes must be allocated.
#[inline]
pub(super) fn admits(messages: usize, fresh: usize) -> bool {
    if fresh == 0 && messages <= LONGEST_IN_A_FLOOD {
        return true;
    }
    admits_large(messages, fresh as u64)
}

#[inline(never)]
fn admits_large(messages: usize, fresh: u64) -> bool {
    let mut traffic = replace(Traffic::default());
    let before = traffic.fresh;
    traffic.fresh = before.saturating_add(fresh);
    if traffic.fresh / BYTES_BETWEEN_READINGS > before / BYTES_BETWEEN_READINGS
        && !traffic.flooded
        && let Some(limit) = &mut traffic.limit
    {
        traffic.flooded = passes(limit, fresh);
    }
    replace(traffic);
    !traffic.flooded || messages <= LONGEST_IN_A_FLOOD
}

/// Whether the limit is passed once `more` bytes have been allocated. The blocks that a growing bag
/// has left behind are as large as it is, and do not count.
pub(crate) fn passes(limit: &mut MemoryLimit, more: u64) -> bool {
    limit.is_passed_with(more) && {
        super::pool::free_spares();
        limit.is_passed_with(more)
    }
}
