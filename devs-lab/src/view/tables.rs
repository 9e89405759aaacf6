//! The two kinds of table that keep a page small.

use std::borrow::Borrow;
use std::collections::HashMap;
use std::hash::Hash;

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

/// Distinct values, numbered as they are first met. It is written as a list in that order.
#[derive(Default)]
pub(super) struct Distinct<T> {
    numbers: HashMap<T, i32>,
}

impl<T: Hash + Eq> Distinct<T> {
    /// The value's number, and whether it is new.
    pub fn add<V>(&mut self, value: &V) -> (i32, bool)
    where
        T: Borrow<V>,
        V: ToOwned<Owned = T> + Hash + Eq + ?Sized,
    {
        if let Some(&number) = self.numbers.get(value) {
            return (number, false);
        }
        let number = self.numbers.len() as i32;
        self.numbers.insert(value.to_owned(), number);
        (number, true)
    }
}

impl<T: Serialize> Serialize for Distinct<T> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let mut values: Vec<(&T, &i32)> = self.numbers.iter().collect();
        values.sort_unstable_by_key(|&(_, number)| number);
        serializer.collect_seq(values.into_iter().map(|(value, _)| value))
    }
}
