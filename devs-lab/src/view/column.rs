//! Long lists of whole numbers, written briefly.

use serde::{Serialize, Serializer};

/// Stands in a [`Column`] where there is no value.
pub(super) const NONE: i32 = -1;

/// Whole numbers. Each is written as its difference from the one before, and a run of equal
/// differences as a pair with its length, so that the cells of a grid take next to no room.
#[derive(Default)]
pub(super) struct Column(pub Vec<i32>);

impl Serialize for Column {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        #[derive(Serialize)]
        #[serde(untagged)]
        enum Entry {
            Single(i32),
            Run(i32, usize),
        }
        let before = std::iter::once(&0).chain(&self.0);
        let differences: Vec<i32> = self.0.iter().zip(before).map(|(a, b)| a - b).collect();
        serializer.collect_seq(differences.chunk_by(|a, b| a == b).map(|run| match run {
            &[difference] => Entry::Single(difference),
            _ => Entry::Run(run[0], run.len()),
        }))
    }
}
