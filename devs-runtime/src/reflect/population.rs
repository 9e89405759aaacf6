//! How an engine lets a population's members leave and join.

use std::ops::Range;

use super::AnyMail;
use crate::kernel::fault::Outcome;

/// A `Population` behind `dyn`.
#[doc(hidden)]
pub trait PopulationNode {
    /// Empty bags for `join` and `leave`.
    fn new_inbox(&self) -> Box<dyn AnyMail>;

    /// Whether every member that may join is an atomic model.
    fn has_atomic_members(&self) -> bool;

    /// Carries out and removes what is in the inbox, and says how the positions have changed.
    fn renew(&mut self, inbox: &mut dyn AnyMail, changes: &mut Renewal) -> Outcome;
}

/// What has become of a population's positions, in the order in which an engine must follow it.
#[derive(Default)]
#[doc(hidden)]
pub struct Renewal {
    /// The position and number of each member that has left.
    pub(crate) left: Vec<(usize, usize)>,
    /// Whether the remaining members have then moved to the front, and the number of positions may
    /// have changed.
    pub(crate) repacked: bool,
    /// If so, the old position of each.
    pub(crate) kept: Vec<usize>,
    /// The positions of the new members, which have not been started.
    pub(crate) joined: Range<usize>,
}
