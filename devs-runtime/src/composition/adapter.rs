//! What `#[coupled]` generates: the way to each field, and the routes between fields.
//!
//! Rust cannot loop over the fields of a struct, so each function here is a `match` on a field's
//! number. Where [`definition1`](super::definition1) knows the number at compile time, it passes it
//! as `KNOWN` too. Only that arm then reaches the optimiser, which saves a fifth of a release build.

use super::field_queue::MaybeQueue;
use super::scheduler::Times;
use super::{Extras, FieldKind, Halt, Pick, Step, Task};
use crate::Ports;
use crate::kernel::clock::ClockWalk;
use crate::kernel::fault::Outcome;
use crate::kernel::origin::Origin;
use crate::reflect::{CoupledNode, Select};

/// A coupled model's fields and routes. Fields are numbered from 0, as they are written.
pub trait Coupled: CoupledNode + Ports + Sized {
    /// A struct with the state of each field.
    type Fields;
    /// An array with a time for each field.
    type Times: Times;
    /// An array of words with a bit for each field.
    type FieldSet: AsRef<[u64]> + AsMut<[u64]> + Copy;
    /// A [`FieldQueueOf`](super::FieldQueueOf) for many fields, and `()` for a few.
    type Queue: MaybeQueue;

    /// The empty set of fields.
    const NO_FIELDS: Self::FieldSet;
    /// How ties are settled.
    const SELECT: Select;
    /// What each field holds.
    const KINDS: &'static [FieldKind];
    /// The fields that each field's output reaches, and last those that the model's input reaches.
    const INFLUENCEES: &'static [&'static [usize]];

    /// Starts every field.
    fn start(&mut self, origin: Origin<'_>) -> Outcome<Self::Fields>;

    /// Each field's next event.
    fn times(fields: &Self::Fields) -> Self::Times;

    /// Takes the output of a field's imminent components and passes it through their couplings.
    /// The field is given by its place in the order of priority.
    ///
    /// In a single pass the sender and the receivers make their transitions as well. In the first
    /// of two passes the mail is parked with the receivers.
    #[allow(clippy::too_many_arguments, reason = "constants in a struct would not prune inlining")]
    fn send<X: Extras, const KNOWN: usize>(
        &mut self,
        fields: &mut Self::Fields,
        queue: &mut Self::Queue,
        rank: usize,
        pick: Pick,
        parks: bool,
        y: &mut Self::Outputs,
        step: Step<'_, X>,
    ) -> Result<(), Halt>;

    /// Passes the model's input through its couplings. The receivers make their transitions,
    /// unless the mail is to be parked.
    fn take_input<X: Extras>(
        &mut self,
        fields: &mut Self::Fields,
        queue: &mut Self::Queue,
        x: Self::Inputs,
        parks: bool,
        step: Step<'_, X>,
    ) -> Outcome;

    /// Has one field do a task in which no coupling takes part.
    fn perform<X: Extras, const KNOWN: usize>(
        &mut self,
        fields: &mut Self::Fields,
        queue: &mut Self::Queue,
        field: usize,
        task: Task<'_>,
        step: Step<'_, X>,
    ) -> Outcome;

    /// Shows the clocks of every field.
    fn walk(&self, fields: &Self::Fields, walk: &mut ClockWalk<'_>);
}

/// Stands for a number that is not known at compile time.
pub(super) const UNKNOWN: usize = usize::MAX;

/// An arm of a `match` on a field's number.
pub struct Arm<const NUMBER: usize, const KNOWN: usize>;

impl<const NUMBER: usize, const KNOWN: usize> Arm<NUMBER, KNOWN> {
    /// Whether the arm can be taken.
    pub const IS_LIVE: bool = KNOWN == NUMBER || KNOWN == UNKNOWN;
}
