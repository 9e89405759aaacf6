//! An index of the values in some CBOR, to find where two encodings differ.
//!
//! The order within an array or a map is not compared, since a `HashSet` or a `HashMap` writes
//! another order each time. Nothing here recurses, as values can be nested very deeply.

use std::collections::HashMap;
use std::fmt::{self, Display, Write};
use std::hash::{DefaultHasher, Hash, Hasher};
use std::ops::Range;

use super::{BREAK, Decoder, Error, Item};

pub struct Outline<'a> {
    bytes: &'a [u8],
    types: &'a [(usize, &'static str)],
    /// In the order of the bytes, so each container is followed by all that it holds.
    entries: Vec<Entry>,
}

struct Entry {
    bytes: Range<usize>,
    /// The first entry that is not inside this one.
    after: usize,
    /// Equal for equal values.
    hash: u64,
}

/// One value of an [`Outline`].
#[derive(Clone, Copy)]
pub struct Value<'a> {
    outline: &'a Outline<'a>,
    index: usize,
}

/// One way in which a second encoding differs from a first.
pub enum Difference<'a> {
    /// A value under a key that the second's map lacks.
    Missing { key: Value<'a>, value: Value<'a>, second_map: Value<'a> },
    /// A value under a key that the first's map lacks.
    Added(Value<'a>),
    /// An array of which the second has only some elements.
    Shortened(Value<'a>),
    /// A value and what stands in its place, within the nearest entry of a map.
    Changed { first: Value<'a>, second: Value<'a>, key: Option<Value<'a>> },
}

fn hash_of(value: impl Hash) -> u64 {
    let mut hasher = DefaultHasher::new();
    value.hash(&mut hasher);
    hasher.finish()
}

impl<'a> Outline<'a> {
    /// Indexes one value. With `types`, values of different types are different.
    pub fn new(bytes: &'a [u8], types: &'a [(usize, &'static str)]) -> Result<Self, Error> {
        let mut outline = Self { bytes, types, entries: Vec::new() };
        let (mut decoder, mut open) = (Decoder::new(bytes), Vec::new());
        let position = |decoder: &Decoder| bytes.len() - decoder.rest().len();
        loop {
            let index = match open.last() {
                Some(&container) if decoder.skip(&[BREAK]) => {
                    open.pop();
                    container
                }
                _ => {
                    let (start, index) = (position(&decoder), outline.entries.len());
                    // The tags of `Some` count as a part of the value that they stand before.
                    let mut item = decoder.item()?;
                    while let Item::Some = item {
                        item = decoder.item()?;
                    }
                    let head = start..position(&decoder);
                    outline.entries.push(Entry { bytes: head, after: 0, hash: 0 });
                    if let Item::Array | Item::Map = item {
                        open.push(index);
                        continue;
                    }
                    index
                }
            };
            outline.close(index, position(&decoder));
            if open.is_empty() {
                return Ok(outline);
            }
        }
    }

    /// Completes an entry, which ends at byte `end`.
    fn close(&mut self, index: usize, end: usize) {
        self.entries[index].after = self.entries.len();
        let value = Value { outline: self, index };
        let contents = match value.item() {
            Item::Map => value
                .pairs()
                .map(|(key, value)| hash_of([key.hash(), value.hash()]))
                .fold(0, u64::wrapping_add),
            _ => value.contents().map(Value::hash).fold(0, u64::wrapping_add),
        };
        let hash = hash_of((&self.bytes[value.range()], value.types_hash(), contents));
        let entry = &mut self.entries[index];
        (entry.bytes.end, entry.hash) = (end, hash);
    }

    pub fn root(&'a self) -> Value<'a> {
        Value { outline: self, index: 0 }
    }

    /// Shows `judge` each difference from `second` until it objects to one.
    pub fn compare<E>(
        &'a self,
        second: &'a Self,
        mut judge: impl FnMut(Difference<'a>) -> Result<(), E>,
    ) -> Result<(), E> {
        let mut pending = vec![(self.root(), second.root(), None)];
        while let Some((first, second, key)) = pending.pop() {
            if first.hash() == second.hash() {
                continue;
            }
            let (before, same_types) = (pending.len(), first.types_hash() == second.types_hash());
            match (first.item(), second.item()) {
                (Item::Map, Item::Map) if same_types => {
                    let mut others: HashMap<u64, Value> =
                        second.pairs().map(|(key, value)| (key.hash(), value)).collect();
                    for (key, value) in first.pairs() {
                        match others.remove(&key.hash()) {
                            Some(other) => pending.push((value, other, Some(key))),
                            None => judge(Difference::Missing { key, value, second_map: second })?,
                        }
                    }
                    for (key, value) in second.pairs() {
                        if others.contains_key(&key.hash()) {
                            judge(Difference::Added(value))?;
                        }
                    }
                }
                (Item::Array, Item::Array) if same_types => {
                    let (lost, new) =
                        (first.elements_not_in(second), second.elements_not_in(first));
                    if lost.len() == new.len() {
                        pending.extend(lost.into_iter().zip(new).map(|(a, b)| (a, b, key)));
                    } else if new.is_empty() {
                        judge(Difference::Shortened(first))?;
                    } else {
                        judge(Difference::Changed { first, second, key })?;
                    }
                }
                _ => judge(Difference::Changed { first, second, key })?,
            }
            pending[before..].reverse();
        }
        Ok(())
    }
}

impl<'a> Value<'a> {
    fn entry(self) -> &'a Entry {
        &self.outline.entries[self.index]
    }

    pub fn hash(self) -> u64 {
        self.entry().hash
    }

    /// Where it is in the bytes.
    pub fn range(self) -> Range<usize> {
        self.entry().bytes.clone()
    }

    /// The value itself, or the kind of container that it is.
    pub fn item(self) -> Item<'a> {
        let mut decoder = Decoder::new(&self.outline.bytes[self.range()]);
        let mut items = std::iter::from_fn(|| decoder.item().ok());
        items.find(|item| !matches!(item, Item::Some)).unwrap_or(Item::Unit)
    }

    /// The names of its types, the outermost first.
    fn types(self) -> impl Iterator<Item = &'static str> {
        let (types, start) = (self.outline.types, self.range().start);
        let from_here = &types[types.partition_point(|&(at, _)| at < start)..];
        from_here.iter().take_while(move |&&(at, _)| at == start).map(|&(_, name)| name)
    }

    fn types_hash(self) -> u64 {
        self.types().fold(0, |hash, name| hash_of((hash, name)))
    }

    /// The same for any two maps that have the same keys.
    pub fn keys_hash(self) -> u64 {
        self.pairs().map(|(key, _)| key.hash()).fold(0, u64::wrapping_add)
    }

    fn contents(self) -> impl Iterator<Item = Self> {
        let inside = move |index| (index < self.entry().after).then_some(Self { index, ..self });
        std::iter::successors(inside(self.index + 1), move |value| inside(value.entry().after))
    }

    fn pairs(self) -> impl Iterator<Item = (Self, Self)> {
        let mut contents = self.contents();
        std::iter::from_fn(move || contents.next().zip(contents.next()))
    }

    /// The elements that are left when those of `other` are taken away, one for one.
    fn elements_not_in(self, other: Self) -> Vec<Self> {
        // Elements that are equal in the same place go first, so that the rest stay paired.
        let moved = |these: Self, those: Self| {
            let mut those = those.contents().map(Self::hash);
            these.contents().filter(move |element| those.next() != Some(element.hash()))
        };
        let mut counts = HashMap::<u64, isize>::new();
        moved(other, self).for_each(|element| *counts.entry(element.hash()).or_default() += 1);
        let unmatched = |element: &Self| {
            let count = counts.entry(element.hash()).or_default();
            *count -= 1;
            *count < 0
        };
        moved(self, other).filter(unmatched).collect()
    }

    /// Such as `queue[3].size`. It is empty for the root.
    pub fn path(self) -> String {
        let (mut path, mut at) = (String::new(), self.outline.root());
        let holds_self = |value: Self| (value.index..value.entry().after).contains(&self.index);
        loop {
            let step = match at.item() {
                Item::Map => {
                    at.pairs().find(|&(_, value)| holds_self(value)).map(|(key, value)| {
                        let written = match key.item() {
                            Item::Text(name) => write!(path, ".{name}"),
                            Item::Unsigned(number) => write!(path, "[{number}]"),
                            _ => write!(path, "[_]"),
                        };
                        (written, value)
                    })
                }
                _ => (at.contents().enumerate().find(|&(_, value)| holds_self(value)))
                    .map(|(index, value)| (write!(path, "[{index}]"), value)),
            };
            match step {
                Some((_, inner)) => at = inner,
                None => return path.trim_start_matches('.').to_owned(),
            }
        }
    }
}

/// The value for a sentence, with its types.
impl Display for Value<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.item() {
            Item::Unsigned(value) => write!(f, "{value}"),
            Item::WideUnsigned(value) => write!(f, "{value}"),
            Item::Negative(value) | Item::WideNegative(value) => write!(f, "{value}"),
            Item::F32(value) => write!(f, "{value:?} (f32)"),
            Item::F64(value) => write!(f, "{value:?}"),
            Item::Bool(value) => write!(f, "{value}"),
            Item::Text(text) => write!(f, "{:?}", String::from_iter(text.chars().take(40))),
            Item::Bytes(bytes) => write!(f, "{} bytes", bytes.len()),
            Item::Unit => f.write_str("()"),
            Item::None | Item::Some => f.write_str("None"),
            Item::Array => write!(f, "a list of {}", self.contents().count()),
            Item::Map => f.write_str("a struct or map"),
        }?;
        self.types().try_for_each(|name| write!(f, " ({name})"))
    }
}
