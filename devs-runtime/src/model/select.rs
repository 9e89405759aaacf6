//! The general SELECT function of Classic DEVS.

use crate::ErrorKind;
use crate::kernel::fault::{Fault, Outcome};

/// A component that is due now, as a `select = f` function sees it.
///
/// ```
/// use devs_runtime::prelude::*;
/// # #[atomic] struct Worker;
/// # impl Atomic for Worker {}
///
/// #[coupled(select = Self::highest_index)]
/// struct Team {
///     workers: Vec<Worker>,
/// }
///
/// impl Team {
///     fn highest_index(&self, imminent: &[Imminent]) -> usize {
///         (0..imminent.len()).max_by_key(|&at| imminent[at].index()).unwrap_or(0)
///     }
/// }
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Imminent {
    name: &'static str,
    index: Option<usize>,
    field: usize,
}

impl Imminent {
    /// The name of the component's field.
    #[inline]
    #[must_use]
    pub fn name(&self) -> &'static str {
        self.name
    }

    /// The component's position, if its field is an array.
    #[inline]
    #[must_use]
    pub fn index(&self) -> Option<usize> {
        self.index
    }
}

/// The list that a SELECT function is asked about. It is kept for its storage.
#[derive(Default)]
pub struct Candidates(Vec<Imminent>);

impl Candidates {
    /// Adds an imminent component, in field order.
    #[inline]
    pub fn push(&mut self, field: usize, name: &'static str, index: Option<usize>) {
        self.0.push(Imminent { name, index, field });
    }

    /// Empties the list, and gives the field and index of the one selected.
    #[inline]
    pub fn pick(&mut self, select: impl FnOnce(&[Imminent]) -> usize) -> Outcome<(usize, usize)> {
        let count = self.0.len();
        let position = if count > 1 { select(&self.0) } else { 0 };
        let chosen = self.0.get(position).map(|one| (one.field, one.index.unwrap_or(0)));
        self.0.clear();
        chosen.ok_or_else(|| {
            let cause = format_args!(
                "the select function returned position {position}, \
                 but {count} components are imminent"
            );
            Fault::new(ErrorKind::Select, cause)
        })
    }
}
