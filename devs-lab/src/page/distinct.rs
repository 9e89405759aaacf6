//! Lets a page's data hold each text once, however often it is used.

use std::borrow::Borrow;
use std::collections::HashMap;
use std::hash::Hash;

use serde::{Serialize, Serializer};

/// Distinct values, numbered as they are first met. It is written as a list in that order.
#[derive(Default)]
pub(crate) struct Distinct<T> {
    numbers: HashMap<T, i32>,
}

impl<T: Hash + Eq> Distinct<T> {
    /// The value's number, and whether it is new.
    pub(crate) fn add<V>(&mut self, value: &V) -> (i32, bool)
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
