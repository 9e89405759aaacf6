//! Checks that reading a model loses nothing, by writing it again and comparing.
//!
//! Serde reads untagged, internally tagged and flattened types from a buffer of its own, where it
//! guesses variants and passes over fields without telling the decoder. Only the result shows it.

use std::collections::HashSet;
use std::fmt::Display;

use serde::Serialize;
use serde::de::DeserializeOwned;

use super::cbor::{Decoder, Difference, Encoded, Item, Outline, Value};
use crate::kernel::error::Component;
use crate::kernel::stack;
use crate::reflect::{self, NodeRef};
use crate::{MAX_DEPTH, Model};

const ADVICE: &str = "give an untagged enum a tag, and let `Deserialize` read all that is written";

fn text(error: impl Display) -> String {
    error.to_string()
}

/// A value's place in a sentence.
fn place(value: Value) -> String {
    Component(&value.path()).to_string()
}

/// Reads back a model that has just been written as `saved`. Any difference is an error.
pub(super) fn read_same<M>(model: &M, saved: &Encoded) -> Result<Box<M>, String>
where
    M: Model + Serialize + DeserializeOwned,
{
    let mut decoder = Decoder::new(&saved.bytes);
    let copy: Box<M> = decoder.read().map_err(|error| {
        let mut cause = format!("it would not be read back: {error}");
        if cause.contains("128") && decoder.has_guessed() {
            cause +=
                "; serde cannot read 128 bits in an untagged, internally tagged or flattened type";
        }
        cause
    })?;
    compare_exactly(saved, &Encoded::of(&copy).map_err(text)?)?;
    if decoder.has_guessed() {
        compare_variants(NodeRef::of(model), NodeRef::of(&*copy))?;
    }
    Ok(copy)
}

fn compare_exactly(saved: &Encoded, again: &Encoded) -> Result<(), String> {
    if saved.bytes == again.bytes && saved.types == again.types {
        return Ok(());
    }
    let saved = Outline::new(&saved.bytes, &saved.types).map_err(text)?;
    let again = Outline::new(&again.bytes, &again.types).map_err(text)?;
    saved.compare(&again, |difference| {
        let change = match difference {
            Difference::Missing { value, .. } => format!("{} would be lost", place(value)),
            Difference::Added(value) => format!("{} would appear", place(value)),
            Difference::Shortened(list) => format!("{} would lose elements", place(list)),
            Difference::Changed { first, second, .. } => {
                format!("{} is {first}, but would come back as {second}", place(first))
            }
        };
        Err(format!("{change}; {ADVICE}"))
    })
}

/// Tells apart the variants of an untagged enum that write exactly the same, such as `Metres(f64)`
/// and `Feet(f64)`. Serde never sees their names, but `Debug` shows them.
fn compare_variants(model: NodeRef<'_>, copy: NodeRef<'_>) -> Result<(), String> {
    let mut copies = Vec::new();
    reflect::walk(copy, &mut |_, node| copies.push(node));
    let (mut copies, mut outcome) = (copies.into_iter(), Ok(()));
    reflect::walk(model, &mut |path, node| {
        let texts = (debug_texts(node), copies.next().map_or_else(Vec::new, debug_texts));
        let change = texts.0.iter().zip(&texts.1).find_map(|(a, b)| other_variant(a, b));
        if let (Some((field, first, second)), Ok(())) = (change, &outcome) {
            let path = format!("{path}.{field}");
            let place = Component(path.trim_matches('.'));
            outcome =
                Err(format!("{place} is `{first}`, but would come back as `{second}`; {ADVICE}"));
        }
    });
    outcome
}

/// An atomic model's `Debug` text, or else one for each field that has `Debug`.
fn debug_texts(node: NodeRef<'_>) -> Vec<String> {
    let NodeRef::Atomic(model) = node else { return Vec::new() };
    let mut texts = Vec::from_iter(model.debug().map(|model| format!("{model:?}")));
    if texts.is_empty() {
        model.fields(&mut |name, value| texts.extend(value.map(|v| format!("{name}: {v:?}"))));
    }
    texts
}

/// The path of the field in which two `Debug` texts name different variants, and those. Texts that differ in
/// order (a `HashMap`) or in length (a field that serde skips) give none.
fn other_variant<'a>(first: &'a str, second: &'a str) -> Option<(String, &'a str, &'a str)> {
    let is_gap = |c: char| !c.is_alphanumeric() && !"_:".contains(c);
    let words = |text: &'a str| text.split(is_gap);
    let is_name = |word: &&str| word.starts_with(char::is_uppercase) && *word != "NaN";
    let [names, other_names] = [first, second].map(|text| {
        let mut names = Vec::from_iter(words(text).filter(is_name));
        names.sort_unstable();
        names
    });
    if names == other_names || words(first).count() != words(second).count() {
        return None;
    }
    // The field that is being read at each depth of braces.
    let mut fields = vec![""];
    for (piece, other) in first.split_inclusive(is_gap).zip(words(second)) {
        let word = piece.trim_end_matches(is_gap);
        if word != other && is_name(&word) && is_name(&other) {
            fields.retain(|field| field.starts_with(|c: char| c.is_alphabetic() || c == '_'));
            return Some((fields.join("."), word, other));
        }
        if let (Some(name), Some(field)) = (word.strip_suffix(':'), fields.last_mut()) {
            *field = name;
        } else if piece.ends_with('{') {
            fields.push("");
        } else if piece.ends_with('}') {
            fields.pop();
        }
    }
    None
}

/// Reads a model whose type may have changed since it was saved. It may add fields, rename them
/// and convert them, but it may not drop what was saved.
pub(super) fn read_whole<M: Serialize + DeserializeOwned>(saved: &[u8]) -> Result<Box<M>, String> {
    let mut decoder = Decoder::new(saved);
    let model: Box<M> = decoder.read().map_err(text)?;
    if !decoder.rest().is_empty() {
        return Err("more values were saved than the model takes".to_owned());
    }
    let again = Encoded::of(&model).map_err(text)?.bytes;
    if again == saved {
        return Ok(model);
    }
    find_dropped_value(saved, &again, &|bytes| {
        read_and_drop::<M, _>(&mut Decoder::new(bytes), |model| Encoded::of(model).ok()).flatten()
    })?;
    // The comparison does not look inside a value that was renamed or converted, but the decoder
    // did. Some types write fields that they never read, which a second reading tells apart.
    let mut second = Decoder::new(&again);
    if !decoder.ignored().is_empty() {
        read_and_drop::<M, _>(&mut second, |_| ());
    }
    match decoder.ignored().difference(second.ignored()).next() {
        Some(field) => Err(format!("the model has no field `{field}`")),
        None => Ok(model),
    }
}

fn read_and_drop<M: DeserializeOwned, T>(
    decoder: &mut Decoder,
    look: impl FnOnce(&M) -> T,
) -> Option<T> {
    stack::with_room_for(MAX_DEPTH, || decoder.read::<Box<M>>().ok().map(|model| look(&model)))
}

/// Looks among the saved values that were not written `again` for one that the model ignores:
/// one that can be replaced by nonsense with no effect on what `read_and_write` gives.
fn find_dropped_value(
    bytes: &[u8],
    again: &[u8],
    read_and_write: &dyn Fn(&[u8]) -> Option<Encoded>,
) -> Result<(), String> {
    /// A text of two bytes that names no variant.
    const NONSENSE: &[u8] = b"\x62\0?";
    /// Each trial reads the whole model, and a map of converted data could ask for millions.
    const MOST_TRIALS: usize = 256;

    let saved = Outline::new(bytes, &[]).map_err(text)?;
    let again = Outline::new(again, &[]).map_err(text)?;
    // One trial stands for all the values of a field.
    let mut tried = HashSet::new();
    let mut is_ignored = |value: Value, field: [u64; 2]| {
        if tried.len() == MOST_TRIALS || !tried.insert(field) {
            return false;
        }
        let altered = [&bytes[..value.range().start], NONSENSE, &bytes[value.range().end..]];
        read_and_write(&altered.concat()).is_some_and(|written| {
            let outline = Outline::new(&written.bytes, &[]);
            outline.is_ok_and(|outline| outline.root().hash() == again.root().hash())
        })
    };
    let mut keys_of_map = (0..0, 0);
    saved.compare(&again, |difference| match difference {
        Difference::Added(_) => Ok(()),
        Difference::Shortened(list) => Err(format!("{} would lose elements", place(list))),
        Difference::Missing { key, value, second_map } => {
            if keys_of_map.0 != second_map.range() {
                keys_of_map = (second_map.range(), second_map.keys_hash());
            }
            if is_ignored(value, [key.hash(), keys_of_map.1]) {
                return Err(format!("the model has no field `{}`", value.path()));
            }
            Ok(())
        }
        Difference::Changed { first, second, key } => {
            // A text may be the name of a variant, and each of those needs its own trial.
            let variant = if let Item::Text(_) = first.item() { first.hash() } else { 0 };
            let field = [key.map_or(0, Value::hash), variant];
            if is_rounded(first.item(), second.item()) || is_ignored(first, field) {
                return Err(format!("{} was {first}, but would become {second}", place(first)));
            }
            Ok(())
        }
    })
}

/// Whether a number has lost digits by being read as a float that is too narrow for it.
fn is_rounded(saved: Item, read: Item) -> bool {
    let whole = match saved {
        Item::Unsigned(value) => Some(i128::from(value)),
        Item::Negative(value) => Some(value),
        _ => None,
    };
    match (saved, whole, read) {
        (Item::F64(saved), _, Item::F32(read)) => saved as f32 == read && f64::from(read) != saved,
        (_, Some(saved), Item::F32(read)) => saved as f32 == read && read as i128 != saved,
        (_, Some(saved), Item::F64(read)) => saved as f64 == read && read as i128 != saved,
        _ => false,
    }
}
