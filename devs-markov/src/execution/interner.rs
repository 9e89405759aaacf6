//! Numbers for byte strings, which is how millions of states fit in memory.

use std::hash::BuildHasher;

use hashbrown::{DefaultHashBuilder, HashTable};

/// Distinct byte strings, numbered in order of arrival.
#[derive(Default)]
pub(crate) struct Interner {
    bytes: Vec<u8>,
    ends: Vec<usize>,
    table: HashTable<u32>,
    hasher: DefaultHashBuilder,
}

impl Interner {
    pub fn len(&self) -> usize {
        self.ends.len()
    }

    pub fn get(&self, id: u32) -> &[u8] {
        entry(&self.bytes, &self.ends, id)
    }

    pub fn find(&self, key: &[u8]) -> Option<u32> {
        self.table.find(self.hasher.hash_one(key), |&id| self.get(id) == key).copied()
    }

    pub fn intern(&mut self, key: &[u8]) -> u32 {
        self.find(key).unwrap_or_else(|| {
            let Self { bytes, ends, table, hasher } = self;
            let id = ends.len() as u32;
            bytes.extend_from_slice(key);
            ends.push(bytes.len());
            let rehash = |&id: &u32| hasher.hash_one(entry(bytes, ends, id));
            table.insert_unique(hasher.hash_one(key), id, rehash);
            id
        })
    }

    /// Roughly the bytes in use.
    pub fn size(&self) -> usize {
        self.bytes.len() + 16 * self.len()
    }
}

fn entry<'a>(bytes: &'a [u8], ends: &[usize], id: u32) -> &'a [u8] {
    let start = id.checked_sub(1).map_or(0, |before| ends[before as usize]);
    &bytes[start..ends[id as usize]]
}

/// Appends a number, seven bits to a byte.
pub(crate) fn put(bytes: &mut Vec<u8>, number: impl Into<u64>) {
    let mut number = number.into();
    while number >= 0x80 {
        bytes.push(number as u8 | 0x80);
        number >>= 7;
    }
    bytes.push(number as u8);
}

/// Reads what [`put`] wrote. The field is the bytes not yet read.
pub(crate) struct Numbers<'a>(pub &'a [u8]);

impl Numbers<'_> {
    /// The next number, which must be there.
    pub fn read(&mut self) -> u64 {
        self.next().expect("a number that was written")
    }
}

impl Iterator for Numbers<'_> {
    type Item = u64;

    fn next(&mut self) -> Option<u64> {
        let (own, rest) = self.0.split_at(self.0.iter().position(|&byte| byte < 0x80)? + 1);
        self.0 = rest;
        Some(own.iter().rev().fold(0, |number, &byte| number << 7 | u64::from(byte & 0x7f)))
    }
}
