//! Serde's data model as CBOR (RFC 8949), with nothing lost.
//!
//! The usual mapping reads `Some(None)` and `Some(())` back as `None`, shortens floats, and limits
//! nesting. Here `None` is null and `()` is undefined, `Some` carries a tag where its content
//! could be taken for either, floats keep their bits, and the stack grows with the nesting.

mod decoder;
mod encoder;
mod outline;

use std::fmt::{self, Display};

pub(super) use self::decoder::{Decoder, Item};
pub(super) use self::encoder::{Encoded, Encoder};
pub(super) use self::outline::{Difference, Outline, Value};
use crate::kernel::stack;

// Major types, in the top three bits of an item's first byte.
const UNSIGNED: u8 = 0x00;
const NEGATIVE: u8 = 0x20;
const BYTES: u8 = 0x40;
const TEXT: u8 = 0x60;

// Whole first bytes. Arrays and maps are of indefinite length, and end with `BREAK`.
const ARRAY: u8 = 0x9F;
const MAP: u8 = 0xBF;
const BIG_UNSIGNED: u8 = 0xC2;
const BIG_NEGATIVE: u8 = 0xC3;
const FALSE: u8 = 0xF4;
const TRUE: u8 = 0xF5;
const NULL: u8 = 0xF6;
const UNDEFINED: u8 = 0xF7;
const F32: u8 = 0xFA;
const F64: u8 = 0xFB;
const BREAK: u8 = 0xFF;

/// Tag 56405.
const SOME: [u8; 3] = [0xD9, 0xDC, 0x55];

/// How many values may lie inside one another. It bounds the stack that a file can ask for.
const MAX_NESTING: usize = if stack::CAN_GROW { 100_000 } else { 500 };

/// Goes one level into a value, with enough stack.
fn enter<S, T>(
    state: &mut S,
    nesting: fn(&mut S) -> &mut usize,
    level: impl FnOnce(&mut S) -> Result<T, Error>,
) -> Result<T, Error> {
    if *nesting(state) == MAX_NESTING {
        return Err(Error::new(format_args!("values are nested more than {MAX_NESTING} deep")));
    }
    *nesting(state) += 1;
    let outcome = stack::grow_as_needed(|| level(state));
    *nesting(state) -= 1;
    outcome
}

/// A value that could not be written or read.
#[derive(Debug)]
pub struct Error {
    cause: String,
    /// Such as `.queue` and `[3]`, innermost first.
    place: Vec<String>,
}

impl Error {
    fn new(cause: impl Display) -> Self {
        Self { cause: cause.to_string(), place: Vec::new() }
    }

    fn within(mut self, step: impl Display) -> Self {
        self.place.push(step.to_string());
        self
    }
}

impl Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        const SHOWN: usize = 64;
        let mut place: String = self.place.iter().rev().take(SHOWN).map(String::as_str).collect();
        if self.place.len() > SHOWN {
            place.push_str("...");
        }
        match place.trim_start_matches('.') {
            "" => f.write_str(&self.cause),
            place => write!(f, "in `{place}`: {}", self.cause),
        }
    }
}

impl std::error::Error for Error {}

impl serde::ser::Error for Error {
    fn custom<T: Display>(cause: T) -> Self {
        Self::new(cause)
    }
}

impl serde::de::Error for Error {
    fn custom<T: Display>(cause: T) -> Self {
        Self::new(cause)
    }
}
