//! What a run finds besides its numbers.

use serde::{Deserialize, Serialize};

/// All but the first name what was looked at, such as ``the metric `wait` ``.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub(crate) enum Remark {
    /// The text of a component's warning.
    Warning(String),
    /// The reset at the end of the warm-up changed it, or it needs none.
    Reset(String),
    /// The reset left it unchanged, although it changes during the run.
    NotReset(String),
    /// The reset made it infinite, so it divides a total that was kept by the time since the reset.
    TotalNotReset(String),
    /// The reset cleared it, but it divides by the time since the start.
    TimeNotReset(String),
}
