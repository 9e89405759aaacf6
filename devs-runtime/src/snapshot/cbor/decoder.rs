//! Reads what the encoder writes.

use std::collections::BTreeSet;

use serde::de::{self, Deserialize, DeserializeSeed, Deserializer, Visitor};

use super::{
    ARRAY, BIG_NEGATIVE, BIG_UNSIGNED, BREAK, BYTES, Error, F32, F64, FALSE, MAP, NEGATIVE, NULL,
    SOME, TEXT, TRUE, UNDEFINED, UNSIGNED, enter,
};

const MAJOR: u8 = 0xE0;

pub struct Decoder<'de> {
    rest: &'de [u8],
    /// The latest key of a map, if it was text.
    key: Option<&'de str>,
    ignored: BTreeSet<&'de str>,
    nesting: usize,
    has_guessed: bool,
}

/// An item, or the start of one.
#[derive(Clone, Copy)]
pub enum Item<'de> {
    Unsigned(u64),
    Negative(i128),
    /// A `u128` or `i128`, of any size.
    WideUnsigned(u128),
    WideNegative(i128),
    F32(f32),
    F64(f64),
    Bool(bool),
    Bytes(&'de [u8]),
    Text(&'de str),
    Unit,
    None,
    Some,
    Array,
    Map,
}

impl<'de> Decoder<'de> {
    pub fn new(bytes: &'de [u8]) -> Self {
        Self { rest: bytes, key: None, ignored: BTreeSet::new(), nesting: 0, has_guessed: false }
    }

    pub fn read<T: Deserialize<'de>>(&mut self) -> Result<T, Error> {
        T::deserialize(self)
    }

    /// The names of the fields that no type has asked for.
    pub fn ignored(&self) -> &BTreeSet<&'de str> {
        &self.ignored
    }

    /// Whether a type has looked at a value to tell what it is, as an untagged enum does.
    pub fn has_guessed(&self) -> bool {
        self.has_guessed
    }

    /// The bytes that have not been read.
    pub fn rest(&self) -> &'de [u8] {
        self.rest
    }

    fn enter<T>(&mut self, level: impl FnOnce(&mut Self) -> Result<T, Error>) -> Result<T, Error> {
        enter(self, |decoder| &mut decoder.nesting, level)
    }

    fn take(&mut self, length: u64) -> Result<&'de [u8], Error> {
        let taken = usize::try_from(length).ok().and_then(|length| self.rest.split_off(..length));
        taken.ok_or_else(|| Error::new("the data ends within a value"))
    }

    fn number(&mut self, length: u64) -> Result<u64, Error> {
        Ok(self.take(length)?.iter().fold(0, |number, &byte| number << 8 | u64::from(byte)))
    }

    fn argument(&mut self, first: u8) -> Result<u64, Error> {
        match first & !MAJOR {
            small @ 0..24 => Ok(small.into()),
            size @ 24..28 => self.number(1 << (size - 24)),
            _ => Err(unknown(first)),
        }
    }

    fn big_number(&mut self) -> Result<u128, Error> {
        if !self.skip(&[BYTES | 16]) {
            return Err(Error::new("a big number is not of 16 bytes"));
        }
        Ok(u128::from(self.number(8)?) << 64 | u128::from(self.number(8)?))
    }

    pub(super) fn skip(&mut self, prefix: &[u8]) -> bool {
        self.rest.strip_prefix(prefix).map(|rest| self.rest = rest).is_some()
    }

    pub(super) fn item(&mut self) -> Result<Item<'de>, Error> {
        if self.skip(&SOME) {
            return Ok(Item::Some);
        }
        let first = self.take(1)?[0];
        Ok(match first {
            ARRAY => Item::Array,
            MAP => Item::Map,
            NULL => Item::None,
            UNDEFINED => Item::Unit,
            FALSE | TRUE => Item::Bool(first == TRUE),
            F32 => Item::F32(f32::from_bits(self.number(4)? as u32)),
            F64 => Item::F64(f64::from_bits(self.number(8)?)),
            BIG_UNSIGNED => Item::WideUnsigned(self.big_number()?),
            BIG_NEGATIVE => {
                Item::WideNegative(!i128::try_from(self.big_number()?).map_err(Error::new)?)
            }
            _ => match (first & MAJOR, self.argument(first)?) {
                (UNSIGNED, value) => Item::Unsigned(value),
                (NEGATIVE, value) => Item::Negative(!i128::from(value)),
                (BYTES, length) => Item::Bytes(self.take(length)?),
                (TEXT, length) => {
                    Item::Text(str::from_utf8(self.take(length)?).map_err(Error::new)?)
                }
                _ => return Err(unknown(first)),
            },
        })
    }

    /// The next item, if it is text. It stays to be read.
    fn peek_text(&self) -> Option<&'de str> {
        self.rest.first().filter(|&first| first & MAJOR == TEXT)?;
        match Decoder::new(self.rest).item() {
            Ok(Item::Text(text)) => Some(text),
            _ => None,
        }
    }

    /// Reads the contents of an array or a map, and its end.
    fn contents<T>(
        &mut self,
        visit: impl FnOnce(Contents<'_, 'de>) -> Result<T, Error>,
    ) -> Result<T, Error> {
        let value = self.enter(|decoder| visit(Contents { decoder, read: 0, key: None }))?;
        if self.skip(&[BREAK]) {
            Ok(value)
        } else {
            Err(Error::new("more values were saved than the model takes"))
        }
    }

    /// Gives the visitor the value that starts with `item`, a number in its narrowest form.
    fn visit<V: Visitor<'de>>(&mut self, item: Item<'de>, visitor: V) -> Result<V::Value, Error> {
        match item {
            Item::Unsigned(value) => visitor.visit_u64(value),
            Item::WideUnsigned(value) => match value.try_into() {
                Ok(small) => visitor.visit_u64(small),
                Err(_) => visitor.visit_u128(value),
            },
            Item::Negative(value) | Item::WideNegative(value) => match value.try_into() {
                Ok(small) => visitor.visit_i64(small),
                Err(_) => visitor.visit_i128(value),
            },
            Item::F32(value) => visitor.visit_f32(value),
            Item::F64(value) => visitor.visit_f64(value),
            Item::Bool(value) => visitor.visit_bool(value),
            Item::Bytes(bytes) => visitor.visit_borrowed_bytes(bytes),
            Item::Text(text) => visitor.visit_borrowed_str(text),
            Item::Unit => visitor.visit_unit(),
            Item::None => visitor.visit_none(),
            Item::Some => self.enter(|decoder| visitor.visit_some(decoder)),
            Item::Array => self.contents(|contents| visitor.visit_seq(contents)),
            Item::Map => self.contents(|contents| visitor.visit_map(contents)),
        }
    }
}

fn unknown(first: u8) -> Error {
    Error::new(format_args!("no value starts with the byte {first:#04x}"))
}

/// Methods for a type that knows what it wants. Its visitor refuses anything else.
macro_rules! read_what_is_there {
    ($($method:ident($($hint:ty),*))*) => {$(
        fn $method<V: Visitor<'de>>(self, $(_: $hint,)* visitor: V) -> Result<V::Value, Error> {
            let item = self.item()?;
            self.visit(item, visitor)
        }
    )*};
}

impl<'de> Deserializer<'de> for &mut Decoder<'de> {
    type Error = Error;

    fn deserialize_any<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, Error> {
        self.has_guessed = true;
        match self.item()? {
            // Serde cannot hold these while it guesses. Failing here names the field.
            Item::WideUnsigned(value) => visitor.visit_u128(value),
            Item::WideNegative(value) => visitor.visit_i128(value),
            item => self.visit(item, visitor),
        }
    }

    fn deserialize_option<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, Error> {
        if self.skip(&[NULL]) {
            return visitor.visit_none();
        }
        self.skip(&SOME);
        self.enter(|decoder| visitor.visit_some(decoder))
    }

    fn deserialize_newtype_struct<V: Visitor<'de>>(
        self,
        _: &str,
        visitor: V,
    ) -> Result<V::Value, Error> {
        self.enter(|decoder| visitor.visit_newtype_struct(decoder))
    }

    fn deserialize_enum<V: Visitor<'de>>(
        self,
        _: &str,
        _: &[&str],
        visitor: V,
    ) -> Result<V::Value, Error> {
        match self.item()? {
            Item::Text(name) => visitor.visit_enum(de::value::BorrowedStrDeserializer::new(name)),
            Item::Map => {
                self.contents(|map| visitor.visit_enum(de::value::MapAccessDeserializer::new(map)))
            }
            _ => Err(Error::new("an enum was expected")),
        }
    }

    fn deserialize_ignored_any<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, Error> {
        // The fields within an ignored one need no mention of their own.
        let mut inner = Decoder { nesting: self.nesting, ..Decoder::new(self.rest) };
        let value = inner.deserialize_any(visitor)?;
        self.rest = inner.rest;
        self.ignored.extend(self.key);
        Ok(value)
    }

    read_what_is_there! {
        deserialize_bool() deserialize_i8() deserialize_i16() deserialize_i32() deserialize_i64()
        deserialize_i128() deserialize_u8() deserialize_u16() deserialize_u32() deserialize_u64()
        deserialize_u128() deserialize_f32() deserialize_f64() deserialize_char() deserialize_str()
        deserialize_string() deserialize_bytes() deserialize_byte_buf() deserialize_unit()
        deserialize_seq() deserialize_map() deserialize_identifier()
        deserialize_unit_struct(&str) deserialize_tuple(usize) deserialize_tuple_struct(&str, usize)
        deserialize_struct(&str, &[&str])
    }
}

/// The inside of an array or a map.
struct Contents<'a, 'de> {
    decoder: &'a mut Decoder<'de>,
    read: usize,
    key: Option<&'de str>,
}

impl<'de> Contents<'_, 'de> {
    fn next<T: DeserializeSeed<'de>>(&mut self, seed: T) -> Result<Option<T::Value>, Error> {
        if self.decoder.rest.starts_with(&[BREAK]) {
            return Ok(None);
        }
        seed.deserialize(&mut *self.decoder).map(Some)
    }
}

impl<'de> de::SeqAccess<'de> for Contents<'_, 'de> {
    type Error = Error;

    fn next_element_seed<T>(&mut self, seed: T) -> Result<Option<T::Value>, Error>
    where
        T: DeserializeSeed<'de>,
    {
        let index = self.read;
        self.read += 1;
        self.next(seed).map_err(|error| error.within(format_args!("[{index}]")))
    }
}

impl<'de> de::MapAccess<'de> for Contents<'_, 'de> {
    type Error = Error;

    fn next_key_seed<K>(&mut self, seed: K) -> Result<Option<K::Value>, Error>
    where
        K: DeserializeSeed<'de>,
    {
        self.key = self.decoder.peek_text();
        self.next(seed)
    }

    fn next_value_seed<V: DeserializeSeed<'de>>(&mut self, seed: V) -> Result<V::Value, Error> {
        self.decoder.key = self.key;
        let key = self.key.unwrap_or("_");
        seed.deserialize(&mut *self.decoder).map_err(|error| error.within(format_args!(".{key}")))
    }
}
