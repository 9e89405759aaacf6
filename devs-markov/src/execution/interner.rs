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

    #[inline]
    pub fn intern(&mut self, key: &[u8]) -> u32 {
        let hash = self.hasher.hash_one(key);
        self.table.find(hash, |&id| self.get(id) == key).copied().unwrap_or_else(|| {
            let id = self.push(key);
            let Self { bytes, ends, table, hasher } = self;
            table.insert_unique(hash, id, |&id| hasher.hash_one(entry(bytes, ends, id)));
            id
        })
    }

    /// Numbers a string that is known to be new, and that will not be looked for.
    pub fn push(&mut self, key: &[u8]) -> u32 {
        self.bytes.extend_from_slice(key);
        self.ends.push(self.bytes.len());
        self.ends.len() as u32 - 1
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
#[inline]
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
