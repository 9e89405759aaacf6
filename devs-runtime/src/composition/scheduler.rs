//! Which fields of a coupled model are imminent.
//!
//! A few fields are compared one by one, in code that is inlined with the components' own. Many
//! have a [`FieldQueueOf`](super::FieldQueueOf).

use crate::kernel::time::earlier;
use crate::reflect::Select;
use crate::{NEVER, Time};

/// The most fields that are compared one by one. The macro knows this number too.
pub(super) const FEW: usize = 8;

/// Runs the block for each field of model `M` that is in a set of bits, in order. For a few
/// fields, an optimised build has a copy of the block for each, in which the field is a constant.
macro_rules! for_each_field {
    ($model:ty, $field:ident in $set:expr => $block:block) => {{
        let set: &[u64] = $set;
        #[cfg(not(debug_assertions))]
        let set = if const { <$model>::KINDS.len() <= $crate::composition::scheduler::FEW } {
            for_each_field!(@unrolled $model, set, $field, $block, 0 1 2 3 4 5 6 7);
            &[]
        } else {
            set
        };
        if const { cfg!(debug_assertions) || <$model>::KINDS.len() > $crate::composition::scheduler::FEW } {
            let mut from = 0;
            while let Some($field) = $crate::composition::scheduler::first_from(set, from) {
                from = $field + 1;
                $block
            }
        }
    }};
    (@unrolled $model:ty, $set:ident, $field:ident, $block:block, $($number:literal)*) => {$(
        if const { <$model>::KINDS.len() > $number } && $set[0] & (1 << $number) != 0 {
            let $field: usize = $number;
            $block
        }
    )*};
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

#[cfg_attr(not(debug_assertions), inline(always))]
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

#[cfg_attr(not(debug_assertions), inline(always))]
pub(super) fn earliest(times: &[Time]) -> Time {
    let Some((&first, others)) = times.split_first() else { return NEVER };
    let mut earliest = first;
    for &time in others {
        earliest = earlier(earliest, time);
    }
    earliest
}

/// As [`earliest`], after `source` has fired. The times that have just changed are compared last,
/// so that the other comparisons need not wait for them.
#[cfg_attr(not(debug_assertions), inline(always))]
pub(super) fn earliest_after(times: &[Time], source: usize, influencees: &[usize]) -> Time {
    let mut changed = [1 << source];
    insert_all(&mut changed, influencees);
    let mut earliest = None;
    let mut include = |time| earliest = Some(earliest.map_or(time, |other| earlier(other, time)));
    for (field, &time) in times.iter().enumerate() {
        if changed[0] >> field & 1 == 0 {
            include(time);
        }
    }
    if source < times.len() {
        include(times[source]);
    }
    for &field in influencees {
        include(times[field]);
    }
    earliest.unwrap_or(NEVER)
}

/// Adds the imminent fields to a set, or under a SELECT list the first of them.
#[cfg_attr(not(debug_assertions), inline(always))]
pub(super) fn select(select: Select, times: &[Time], now: Time, selected: &mut [u64]) {
    for rank in 0..times.len() {
        let field = field_of_rank(select, rank);
        selected[0] |= u64::from(times[field] <= now) << field;
        if matches!(select, Select::List(_)) && selected[0] != 0 {
            return;
        }
    }
}
