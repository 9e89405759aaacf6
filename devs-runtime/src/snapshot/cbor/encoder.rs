//! Writes values. A struct is a map by field name, and a variant its name or a map of one entry.

use serde::ser::{self, Serialize, Serializer};

use super::{
    ARRAY, BIG_NEGATIVE, BIG_UNSIGNED, BREAK, BYTES, Error, F32, F64, FALSE, MAP, NEGATIVE, NULL,
    SOME, TEXT, TRUE, UNDEFINED, UNSIGNED, enter,
};

type Written = Result<(), Error>;

/// A value as bytes, with what its `Serialize` said that the bytes do not hold.
pub struct Encoded {
    pub bytes: Vec<u8>,
    /// Names of types, such as `u8` or a struct's, each with the position at which its value
    /// starts. They tell the variants of an untagged enum apart.
    pub types: Vec<(usize, &'static str)>,
}

impl Encoded {
    pub fn of(value: &impl Serialize) -> Result<Self, Error> {
        let mut encoder = Encoder { types: Some(Vec::new()), ..Encoder::after(Vec::new()) };
        value.serialize(&mut encoder)?;
        Ok(Self { bytes: encoder.bytes, types: encoder.types.unwrap_or_default() })
    }
}

pub struct Encoder {
    bytes: Vec<u8>,
    types: Option<Vec<(usize, &'static str)>>,
    nesting: usize,
}

impl Encoder {
    pub fn after(bytes: Vec<u8>) -> Self {
        Self { bytes, types: None, nesting: 0 }
    }

    pub fn into_bytes(self) -> Vec<u8> {
        self.bytes
    }

    /// Notes the type of the value that is written next.
    fn of_type(&mut self, name: &'static str) -> &mut Self {
        if let Some(types) = &mut self.types {
            types.push((self.bytes.len(), name));
        }
        self
    }

    fn put(&mut self, first: u8, rest: &[u8]) -> Written {
        self.bytes.push(first);
        self.bytes.extend_from_slice(rest);
        Ok(())
    }

    /// A major type with its argument, in the shortest form.
    fn head(&mut self, major: u8, argument: u64) -> Written {
        let bytes = argument.to_be_bytes();
        match argument {
            0..24 => self.put(major | bytes[7], &[]),
            24..0x100 => self.put(major | 24, &bytes[7..]),
            0x100..0x1_0000 => self.put(major | 25, &bytes[6..]),
            0x1_0000..0x1_0000_0000 => self.put(major | 26, &bytes[4..]),
            _ => self.put(major | 27, &bytes),
        }
    }

    fn unsigned(&mut self, value: u64) -> Written {
        self.head(UNSIGNED, value)
    }

    fn signed(&mut self, value: i64) -> Written {
        match value {
            0.. => self.unsigned(value.unsigned_abs()),
            _ => self.head(NEGATIVE, value.unsigned_abs() - 1),
        }
    }

    fn wide(&mut self, tag: u8, magnitude: u128) -> Written {
        self.bytes.push(tag);
        self.string(BYTES, &magnitude.to_be_bytes())
    }

    fn string(&mut self, major: u8, bytes: &[u8]) -> Written {
        self.head(major, bytes.len() as u64)?;
        self.bytes.extend_from_slice(bytes);
        Ok(())
    }

    fn nested(&mut self, value: &(impl Serialize + ?Sized)) -> Written {
        enter(self, |encoder| &mut encoder.nesting, |encoder| value.serialize(encoder))
    }

    fn open(&mut self, variant: Option<&str>, container: u8) -> Result<Open<'_>, Error> {
        if let Some(variant) = variant {
            self.bytes.push(MAP);
            self.serialize_str(variant)?;
        }
        self.bytes.push(container);
        Ok(Open { encoder: self, in_variant: variant.is_some(), written: 0 })
    }
}

macro_rules! widen {
    ($wide:ident: $($method:ident $narrow:ty),*) => {$(
        fn $method(self, value: $narrow) -> Written {
            self.of_type(stringify!($narrow)).$wide(value.into())
        }
    )*};
}

impl<'a> Serializer for &'a mut Encoder {
    type Ok = ();
    type Error = Error;
    type SerializeSeq = Open<'a>;
    type SerializeTuple = Open<'a>;
    type SerializeTupleStruct = Open<'a>;
    type SerializeTupleVariant = Open<'a>;
    type SerializeMap = Open<'a>;
    type SerializeStruct = Open<'a>;
    type SerializeStructVariant = Open<'a>;

    widen!(unsigned: serialize_u8 u8, serialize_u16 u16, serialize_u32 u32, serialize_u64 u64);
    widen!(signed: serialize_i8 i8, serialize_i16 i16, serialize_i32 i32, serialize_i64 i64);

    fn serialize_u128(self, value: u128) -> Written {
        self.wide(BIG_UNSIGNED, value)
    }
    fn serialize_i128(self, value: i128) -> Written {
        match value {
            0.. => self.serialize_u128(value.unsigned_abs()),
            _ => self.wide(BIG_NEGATIVE, value.unsigned_abs() - 1),
        }
    }
    fn serialize_bool(self, value: bool) -> Written {
        self.put(if value { TRUE } else { FALSE }, &[])
    }
    fn serialize_f32(self, value: f32) -> Written {
        self.put(F32, &value.to_be_bytes())
    }
    fn serialize_f64(self, value: f64) -> Written {
        self.put(F64, &value.to_be_bytes())
    }
    fn serialize_char(self, value: char) -> Written {
        self.of_type("char").serialize_str(value.encode_utf8(&mut [0; 4]))
    }
    fn serialize_str(self, value: &str) -> Written {
        self.string(TEXT, value.as_bytes())
    }
    fn serialize_bytes(self, value: &[u8]) -> Written {
        self.string(BYTES, value)
    }
    fn serialize_none(self) -> Written {
        self.put(NULL, &[])
    }
    fn serialize_some<T: Serialize + ?Sized>(self, value: &T) -> Written {
        let start = self.bytes.len();
        self.of_type("Some").nested(value)?;
        if matches!(self.bytes[start..], [NULL | UNDEFINED])
            || self.bytes[start..].starts_with(&SOME)
        {
            self.bytes.splice(start..start, SOME);
        }
        Ok(())
    }
    fn serialize_unit(self) -> Written {
        self.put(UNDEFINED, &[])
    }
    fn serialize_unit_struct(self, name: &'static str) -> Written {
        self.of_type(name).serialize_unit()
    }
    fn serialize_unit_variant(self, name: &'static str, _: u32, variant: &str) -> Written {
        self.of_type(name).serialize_str(variant)
    }
    fn serialize_newtype_struct<T: Serialize + ?Sized>(
        self,
        name: &'static str,
        value: &T,
    ) -> Written {
        self.of_type(name).nested(value)
    }
    fn serialize_newtype_variant<T: Serialize + ?Sized>(
        self,
        name: &'static str,
        _: u32,
        variant: &str,
        value: &T,
    ) -> Written {
        let mut map = self.of_type(name).open(None, MAP)?;
        map.field(variant, value)?;
        map.close()
    }
    fn serialize_seq(self, _: Option<usize>) -> Result<Open<'a>, Error> {
        self.open(None, ARRAY)
    }
    fn serialize_tuple(self, _: usize) -> Result<Open<'a>, Error> {
        self.of_type("tuple").open(None, ARRAY)
    }
    fn serialize_tuple_struct(self, name: &'static str, _: usize) -> Result<Open<'a>, Error> {
        self.of_type(name).open(None, ARRAY)
    }
    fn serialize_tuple_variant(
        self,
        name: &'static str,
        _: u32,
        variant: &str,
        _: usize,
    ) -> Result<Open<'a>, Error> {
        self.of_type(name).open(Some(variant), ARRAY)
    }
    fn serialize_map(self, _: Option<usize>) -> Result<Open<'a>, Error> {
        self.open(None, MAP)
    }
    fn serialize_struct(self, name: &'static str, _: usize) -> Result<Open<'a>, Error> {
        self.of_type(name).open(None, MAP)
    }
    fn serialize_struct_variant(
        self,
        name: &'static str,
        _: u32,
        variant: &str,
        _: usize,
    ) -> Result<Open<'a>, Error> {
        self.of_type(name).open(Some(variant), MAP)
    }
}

/// An array or a map that is being written.
pub struct Open<'a> {
    encoder: &'a mut Encoder,
    in_variant: bool,
    written: usize,
}

impl Open<'_> {
    fn element(&mut self, value: &(impl Serialize + ?Sized)) -> Written {
        let index = self.written;
        self.written += 1;
        self.encoder.nested(value).map_err(|error| error.within(format_args!("[{index}]")))
    }

    fn field(&mut self, name: &str, value: &(impl Serialize + ?Sized)) -> Written {
        self.encoder.serialize_str(name)?;
        self.encoder.nested(value).map_err(|error| error.within(format_args!(".{name}")))
    }

    fn close(self) -> Written {
        self.encoder.put(BREAK, if self.in_variant { &[BREAK] } else { &[] })
    }
}

macro_rules! containers {
    ($($kind:ident: $method:ident($($name:ident)?) => $write:ident,)*) => {$(
        impl ser::$kind for Open<'_> {
            type Ok = ();
            type Error = Error;

            fn $method<T>(&mut self, $($name: &'static str,)? value: &T) -> Written
            where
                T: Serialize + ?Sized,
            {
                self.$write($($name,)? value)
            }
            fn end(self) -> Written {
                self.close()
            }
        }
    )*};
}

containers! {
    SerializeSeq: serialize_element() => element,
    SerializeTuple: serialize_element() => element,
    SerializeTupleStruct: serialize_field() => element,
    SerializeTupleVariant: serialize_field() => element,
    SerializeStruct: serialize_field(name) => field,
    SerializeStructVariant: serialize_field(name) => field,
}

impl ser::SerializeMap for Open<'_> {
    type Ok = ();
    type Error = Error;

    fn serialize_key<T: Serialize + ?Sized>(&mut self, key: &T) -> Written {
        self.encoder.nested(key)
    }
    fn serialize_value<T: Serialize + ?Sized>(&mut self, value: &T) -> Written {
        self.encoder.nested(value)
    }
    fn end(self) -> Written {
        self.close()
    }
}
