//! Which fields of a coupled model are imminent.
//!
//! A few fields are compared one by one, in code that is inlined with the components' own. Many
//! have a [`FieldQueueOf`](super::FieldQueueOf).

use crate::kernel::time::earlier;
use crate::reflect::Select;
use crate::{NEVER, Time};

/// The most fields that are compared one by one. The macro knows this number too.
pub(super) const FEW: usize = 8;

/// A copy of the block for each of a few fields, in which the constant `KNOWN` is the field.
macro_rules! unrolled {
    ($count:expr, $field:ident => $block:block) => {
        $crate::composition::scheduler::unrolled!($count, $field, $block, 0 1 2 3 4 5 6 7)
    };
    ($count:expr, $field:ident, $block:block, $($number:literal)*) => {$(
        if const { $count > $number } {
            const KNOWN: usize = $number;
            let $field = KNOWN;
            $block
        }
    )*};
}
pub(super) use unrolled;

/// Runs the block for each field of model `M` that is in a set of bits, in order. For a few
/// fields, an optimised build has it `unrolled`.
macro_rules! for_each_field {
    ($model:ty, $field:ident in $set:expr => $block:block) => {{
        let set: &[u64] = $set;
        #[cfg(not(debug_assertions))]
        let set = if const { <$model>::KINDS.len() <= $crate::composition::scheduler::FEW } {
            $crate::composition::scheduler::unrolled!(<$model>::KINDS.len(), $field => {
                if set[0] & (1 << $field) != 0 $block
            });
            &[]
        } else {
            set
        };
        if const { cfg!(debug_assertions) || <$model>::KINDS.len() > $crate::composition::scheduler::FEW } {
            let mut from = 0;
            while let Some($field) = $crate::composition::scheduler::first_from(set, from) {
                const KNOWN: usize = $crate::composition::adapter::UNKNOWN;
                from = $field + 1;
                $block
            }
        }
    }};
}
pub(super) use for_each_field;

/// The lowest field of a set, from `start` on.
#[inline]
pub(super) fn first_from(set: &[u64], start: usize) -> Option<usize> {
    let mut word = start / 64;
    let mut bits = set.get(word)? & (u64::MAX << (start % 64));
    while bits == 0 {
        word += 1;
        bits = *set.get(word)?;
    }
    Some(64 * word + bits.trailing_zeros() as usize)
}

#[inline]
pub(super) fn insert_all(set: &mut [u64], fields: &[usize]) {
    for &field in fields {
        set[field / 64] |= 1 << (field % 64);
    }
}

/// The field that comes at this place in the order of priority.
#[cfg_attr(not(debug_assertions), inline(always))]
pub(super) fn field_of_rank(select: Select, rank: usize) -> usize {
    match select {
        Select::List(order) => order[rank],
        Select::Parallel | Select::Function => rank,
    }
}

pub(super) fn earliest(times: &[Time]) -> Time {
    times.iter().copied().fold(NEVER, earlier)
}

/// Each source's influencees as bits, for a model of a few fields.
pub(super) const fn as_bits(influencees: &[&[usize]]) -> [u64; FEW + 1] {
    let (mut sets, mut source) = ([0; FEW + 1], 0);
    while influencees.len() <= sets.len() && source < influencees.len() {
        let mut at = 0;
        while at < influencees[source].len() {
            sets[source] |= 1 << influencees[source][at];
            at += 1;
        }
        source += 1;
    }
    sets
}

/// The next event of each field. The comparisons are for a few fields, given as bits.
///
/// They have no loops and are reached through a type, so each is compiled once and is cut down to
/// a model's constant bits as it is inlined. That is what keeps a release build short.
pub trait Times: AsRef<[Time]> {
    /// The next event of one field.
    fn of(&self, field: usize) -> Time;

    /// The earliest of some fields' next events, and of what was found before.
    fn earliest(&self, fields: u64, found: Option<Time>) -> Option<Time>;

    /// The fields that are imminent.
    fn imminent(&self, now: Time) -> u64;
}

impl<const N: usize> Times for [Time; N] {
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn of(&self, field: usize) -> Time {
        self[field]
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn earliest(&self, fields: u64, mut found: Option<Time>) -> Option<Time> {
        unrolled!(N, field => {
            if fields >> field & 1 == 1 {
                found = Some(match found {
                    Some(time) => earlier(time, self[field]),
                    None => self[field],
                });
            }
        });
        found
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn imminent(&self, now: Time) -> u64 {
        let mut fields = 0;
        unrolled!(N, field => { fields |= u64::from(self[field] <= now) << field; });
        fields
    }
}

/// The next event after `source` has fired. The times that have just changed are compared last, so
/// that the other comparisons need not wait for them.
#[cfg_attr(not(debug_assertions), inline(always))]
pub(super) fn earliest_after(times: &impl Times, source: usize, influencees: u64) -> Time {
    let unchanged = times.earliest(!(1 << source | influencees), None);
    let with_source = times.earliest(1 << source & !influencees, unchanged);
    times.earliest(influencees, with_source).unwrap_or(NEVER)
}

/// The ranks of the imminent fields, or under a SELECT list of the first of them.
#[cfg_attr(not(debug_assertions), inline(always))]
pub(super) fn select(select: Select, times: &impl Times, now: Time) -> u64 {
    let imminent = times.imminent(now);
    match select {
        Select::List(order) => first_of(order, imminent),
        Select::Parallel | Select::Function => imminent,
    }
}

#[inline]
fn first_of(order: &[usize], fields: u64) -> u64 {
    order.iter().position(|field| fields >> field & 1 == 1).map_or(0, |rank| 1 << rank)
}
