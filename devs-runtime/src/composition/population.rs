//! An array whose members come and go.

use std::fmt::{self, Debug};
use std::mem::needs_drop;
use std::sync::atomic::AtomicU64;
use std::sync::atomic::Ordering::Relaxed;

use crate::kernel::fault::{Fault, Outcome};
use crate::message::mail::{HasPort, Mail, Port, ShowMessage, show_bag};
use crate::reflect::population::Renewal;
use crate::{Bag, ErrorKind};

/// The fewest positions that a population takes once someone joins.
const FEWEST_POSITIONS: usize = 8;

/// An array of components that come and go, by couplings to its ports `join` and `leave`.
///
/// ```
/// use devs_runtime::prelude::*;
///
/// /// Stays for a while, and says goodbye.
/// #[atomic(outputs(bye: ()))]
/// struct Guest(Timer);
///
/// impl Atomic for Guest {
///     fn time_advance(&self) -> Time {
///         self.0.remaining()
///     }
///     fn output(&self, y: &mut Outputs<Self>) {
///         y.bye.send(());
///     }
/// }
///
/// #[coupled(
///     inputs(nights: Time),
///     couplings(nights(&n) -> guests.join(Guest(Timer::new(n))), guests[i].bye -> guests.leave(i)),
/// )]
/// #[derive(Default)]
/// struct Hotel {
///     guests: Population<Guest>,
/// }
///
/// let mut sim = Simulation::builder(Hotel::default()).build()?;
/// sim.inject(|x| x.nights.extend([3.0, 1.0, 5.0]))?;
/// sim.run_until(2.0)?;
/// assert_eq!(Vec::from_iter(sim.model().guests.iter().map(|(number, _)| number)), [0, 2]);
/// # Ok::<(), devs_runtime::Error>(())
/// ```
///
/// 1. Members are numbered 0, 1, 2, .. as they join, and no number is used again. The number is the
///    index in couplings, in ties and in the path, so a member's random stream does not depend on
///    who has left.
/// 2. Leaving and joining take effect at the end of the holder's transition: leaves first, then
///    joins, each in the order of its bag. A new member's `init` runs then.
/// 3. Mail for a member that has left is dropped and counted, and a second `leave` does nothing. A
///    number that has not been given yet is a routing fault.
/// 4. An event takes a time of O(log of the living) on average, and memory follows the living.
pub struct Population<M> {
    /// In order of number. One who leaves makes a gap, and new ones go behind the last. When the
    /// end is reached the gaps are closed, which takes constant time for each join on average.
    pub(super) members: Vec<Option<M>>,
    /// The number of each position that is or was in use.
    numbers: Vec<usize>,
    /// Where the latest member with these low bits in its number is, which saves most searches. A
    /// position that does not fit is only a wrong guess.
    likely_positions: Vec<u32>,
    living: usize,
    joined: usize,
    /// Couplings count it through a shared reference.
    undelivered: AtomicU64,
}

impl<M> Population<M> {
    /// A population with no members.
    #[must_use]
    pub fn new() -> Self {
        Self::of_members(Vec::new(), Vec::new(), 0, 0)
    }

    fn of_members(
        members: Vec<Option<M>>,
        numbers: Vec<usize>,
        joined: usize,
        undelivered: u64,
    ) -> Self {
        let (living, undelivered) = (members.iter().flatten().count(), undelivered.into());
        let mut population =
            Self { members, numbers, likely_positions: Vec::new(), living, joined, undelivered };
        population.index_positions();
        population
    }

    /// The number of living members.
    #[inline]
    #[must_use]
    pub fn len(&self) -> usize {
        self.living
    }

    /// Whether no member is alive.
    #[inline]
    #[must_use]
    pub fn is_empty(&self) -> bool {
        self.living == 0
    }

    /// Whether the member of this number has joined and not left.
    #[inline]
    #[must_use]
    pub fn contains(&self, number: usize) -> bool {
        self.position(number).is_some()
    }

    /// The member of this number, if it is alive.
    #[inline]
    #[must_use]
    pub fn get(&self, number: usize) -> Option<&M> {
        self.members[self.position(number)?].as_ref()
    }

    /// Each living member with its number, in order.
    pub fn iter(&self) -> impl DoubleEndedIterator<Item = (usize, &M)> + Clone {
        let members = self.numbers.iter().zip(&self.members);
        members.filter_map(|(&number, member)| Some((number, member.as_ref()?)))
    }

    /// How many have ever joined, which is the number that the next one gets.
    #[inline]
    #[must_use]
    pub fn joined(&self) -> usize {
        self.joined
    }

    /// How many messages were dropped because their addressee had left, over the whole run.
    #[must_use]
    pub fn undelivered(&self) -> u64 {
        self.undelivered.load(Relaxed)
    }

    pub(super) fn lose_message(&self) {
        // Only the thread that runs the holder counts, so the slow atomic addition is not needed.
        self.undelivered.store(self.undelivered() + 1, Relaxed);
    }

    /// For a position that has never been used it gives the next number.
    #[inline(always)]
    pub(super) fn number_at(&self, position: usize) -> usize {
        self.numbers.get(position).copied().unwrap_or(self.joined)
    }

    #[inline(always)]
    pub(super) fn position(&self, number: usize) -> Option<usize> {
        let mut position =
            self.likely_positions[number & (self.likely_positions.len() - 1)] as usize;
        if self.numbers.get(position) != Some(&number) {
            position = self.numbers.binary_search(&number).ok()?;
        }
        self.members[position].as_ref().map(|_| position)
    }

    fn index_positions(&mut self) {
        let len = (4 * self.members.len()).next_power_of_two();
        self.likely_positions.resize(len, 0);
        self.likely_positions.shrink_to_fit();
        for (position, number) in self.numbers.iter().enumerate() {
            self.likely_positions[number & (len - 1)] = position as u32;
        }
    }

    /// Lets members leave and then join, and says how the positions have changed.
    #[inline]
    pub(super) fn admit(&mut self, mail: Membership<M>, changes: &mut Renewal) -> Outcome
    where
        M: 'static,
    {
        changes.left.clear();
        for number in mail.leave {
            if number >= self.joined {
                let cause = format_args!(
                    "`leave` got the number {number}, but only {} members have joined",
                    self.joined
                );
                return Err(Fault::new(ErrorKind::Routing, cause));
            }
            if let Some(position) = self.position(number) {
                self.members[position] = None;
                self.living -= 1;
                changes.left.push((position, number));
            }
        }
        let (needed, positions) = (self.living + mail.join.len(), self.members.len());
        let is_mostly_vacant = positions > (8 * needed).max(8 * FEWEST_POSITIONS);
        changes.repacked = self.numbers.len() + mail.join.len() > positions || is_mostly_vacant;
        if changes.repacked {
            let fits = 3 * needed <= 2 * positions && !is_mostly_vacant;
            let positions = if fits { positions } else { FEWEST_POSITIONS.max(2 * needed) };
            self.repack(positions, &mut changes.kept);
        }
        changes.joined = self.numbers.len()..self.numbers.len() + mail.join.len();
        for (position, member) in changes.joined.clone().zip(mail.join) {
            let mask = self.likely_positions.len() - 1;
            self.likely_positions[self.joined & mask] = position as u32;
            self.members[position] = Some(member);
            self.numbers.push(self.joined);
            (self.joined, self.living) = (self.joined + 1, self.living + 1);
        }
        Ok(())
    }

    /// Closes the gaps, lists the members' old positions, and leaves this many positions.
    #[cold]
    fn repack(&mut self, positions: usize, kept: &mut Vec<usize>) {
        if positions != self.members.len() {
            *kept = Vec::with_capacity(positions);
        }
        kept.clear();
        kept.extend((0..self.numbers.len()).filter(|&position| self.members[position].is_some()));
        for (position, &old) in kept.iter().enumerate() {
            self.members.swap(position, old);
            self.numbers.swap(position, old);
        }
        self.members.resize_with(positions, || None);
        self.members.shrink_to_fit();
        self.numbers.truncate(kept.len());
        self.numbers.shrink_to(positions);
        self.numbers.reserve_exact(positions - kept.len());
        self.index_positions();
    }
}

impl<M> Default for Population<M> {
    fn default() -> Self {
        Self::new()
    }
}

/// The members are there from the start, with the numbers 0, 1, 2, ..
impl<M> FromIterator<M> for Population<M> {
    fn from_iter<I: IntoIterator<Item = M>>(members: I) -> Self {
        let members = Vec::from_iter(members.into_iter().map(Some));
        let joined = members.len();
        Self::of_members(members, (0..joined).collect(), joined, 0)
    }
}

impl<M: Clone> Clone for Population<M> {
    fn clone(&self) -> Self {
        Self::of_members(
            self.members.clone(),
            self.numbers.clone(),
            self.joined,
            self.undelivered(),
        )
    }
}

impl<M: PartialEq> PartialEq for Population<M> {
    fn eq(&self, other: &Self) -> bool {
        (self.joined, self.undelivered()) == (other.joined, other.undelivered())
            && self.iter().eq(other.iter())
    }
}

impl<M: Debug> Debug for Population<M> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_map().entries(self.iter()).finish()
    }
}

/// The bags on a population's own ports.
pub struct Membership<M: 'static> {
    /// New members.
    pub join: Bag<M>,
    /// The numbers of members that leave.
    pub leave: Bag<usize>,
}

impl<M> Default for Membership<M> {
    #[inline(always)]
    fn default() -> Self {
        Self { join: Bag::default(), leave: Bag::default() }
    }
}

// These are the hashes of `join` and `leave`.
impl<M> HasPort<0x41de_f2de_2965_1139> for Membership<M> {}
impl<M> HasPort<0x54ab_030a_4946_fd40> for Membership<M> {}

impl<M> Mail for Membership<M> {
    const NAMES: &'static [&'static str] = &["join", "leave"];
    const NEEDS_DROP: bool = needs_drop::<M>();

    #[inline(always)]
    fn is_empty(&self) -> bool {
        self.join.is_empty() & self.leave.is_empty()
    }

    fn ports() -> Vec<Port> {
        vec![Port::new::<M>("join", None), Port::new::<usize>("leave", None)]
    }

    fn each(&self, visit: &mut ShowMessage<'_>) {
        show_bag(&self.join, 0, visit);
        show_bag(&self.leave, 1, visit);
    }
}

#[cfg(feature = "serde")]
mod saving {
    use serde::de::Error;
    use serde::{Deserialize, Deserializer, Serialize, Serializer};

    use super::Population;

    /// Positions are not saved, as no result depends on them.
    #[derive(Serialize, Deserialize)]
    #[serde(rename = "Population")]
    struct Saved<M> {
        members: Vec<(usize, M)>,
        joined: usize,
        undelivered: u64,
    }

    impl<M: Serialize> Serialize for Population<M> {
        fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
            let (joined, undelivered) = (self.joined, self.undelivered());
            Saved { members: self.iter().collect(), joined, undelivered }.serialize(serializer)
        }
    }

    impl<'de, M: Deserialize<'de>> Deserialize<'de> for Population<M> {
        fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
            let Saved { members, joined, undelivered } = Saved::deserialize(deserializer)?;
            let (numbers, members): (Vec<usize>, _) =
                members.into_iter().map(|(number, member)| (number, Some(member))).unzip();
            if !numbers.iter().chain([&joined]).is_sorted_by(|a, b| a < b) {
                return Err(D::Error::custom(
                    "the numbers of a population's members are out of order",
                ));
            }
            Ok(Self::of_members(members, numbers, joined, undelivered))
        }
    }
}
