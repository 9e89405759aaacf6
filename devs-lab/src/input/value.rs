//! A parameter's value, and the types that a parameter may have.

use std::fmt;

use serde::{Deserialize, Serialize};

use crate::base::numbers::Full;
use crate::input::column::Column;
use crate::input::rates::Rates;
use crate::input::times::Times;

/// The value of any parameter.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(untagged)]
pub enum Value {
    /// An optional parameter that is not set.
    None,
    /// True or false.
    Flag(bool),
    /// A whole number.
    Whole(i64),
    /// A finite number.
    Number(f64),
    /// Free text, or the name of a choice.
    Text(String),
    /// The times or the rates in a file.
    File(Column),
}

impl Value {
    pub(crate) fn as_number(&self) -> Option<f64> {
        match *self {
            Self::Whole(whole) => Some(whole as f64),
            Self::Number(number) => Some(number),
            _ => None,
        }
    }
}

/// A value displays as a user would type it.
impl fmt::Display for Value {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::None => f.write_str("none"),
            Self::Flag(flag) => flag.fmt(f),
            Self::Whole(whole) => whole.fmt(f),
            Self::Number(number) => Full(*number).fmt(f),
            Self::Text(text) => f.write_str(text),
            Self::File(column) => f.write_str(&column.file),
        }
    }
}

/// How a parameter's text is read.
#[derive(Clone, Debug, PartialEq)]
pub enum Kind {
    Number,
    /// A whole number, with the least and the greatest that its type holds.
    Whole(i64, i64),
    Flag,
    Text,
    Choice(Vec<&'static str>),
    Times,
    Rates,
}

/// The type of a field of [`Parameters`](trait@crate::Parameters).
#[diagnostic::on_unimplemented(
    message = "`{Self}` cannot be a parameter",
    note = "a parameter is a number, a `bool`, a `String`, `devs_lab::Times`, or an `Option` of one",
    note = "for an enum, list its values: `#[param(choices(Kind::A, Kind::B))]`"
)]
pub trait Field {
    /// How its text is read.
    const KIND: Kind;
    /// Whether it may be `none`.
    const OPTIONAL: bool = false;
    /// The field as a value.
    fn to_value(&self) -> Value;
    /// The field from a value that its parameter has accepted.
    fn from_value(value: &Value) -> Self;
}

macro_rules! fields {
    ($($ty:ty: $variant:ident, $kind:expr;)*) => {$(
        impl Field for $ty {
            const KIND: Kind = $kind;

            fn to_value(&self) -> Value {
                Value::$variant(self.clone())
            }

            fn from_value(value: &Value) -> Self {
                let Value::$variant(inner) = value else { unreachable!("{value} was checked") };
                inner.clone()
            }
        }
    )*};
}

fields! {
    f64: Number, Kind::Number;
    bool: Flag, Kind::Flag;
    String: Text, Kind::Text;
}

macro_rules! file_fields {
    ($($ty:ident)*) => {$(
        impl Field for $ty {
            const KIND: Kind = Kind::$ty;

            fn to_value(&self) -> Value {
                Value::File(self.0.clone())
            }

            fn from_value(value: &Value) -> Self {
                let Value::File(column) = value else { unreachable!("{value} was checked") };
                Self(column.clone())
            }
        }
    )*};
}

file_fields!(Times Rates);

macro_rules! whole_fields {
    ($($ty:ty)*) => {$(
        impl Field for $ty {
            const KIND: Kind = Kind::Whole(<$ty>::MIN as i64, saturated(<$ty>::MAX as i128));

            fn to_value(&self) -> Value {
                Value::Whole(saturated(*self as i128))
            }

            fn from_value(value: &Value) -> Self {
                let Value::Whole(whole) = value else { unreachable!("{value} was checked") };
                *whole as Self
            }
        }
    )*};
}

whole_fields!(u8 u16 u32 u64 usize i8 i16 i32 i64 isize);

const fn saturated(whole: i128) -> i64 {
    if whole > i64::MAX as i128 { i64::MAX } else { whole as i64 }
}

impl<T: Field> Field for Option<T> {
    const KIND: Kind = T::KIND;
    const OPTIONAL: bool = true;

    fn to_value(&self) -> Value {
        self.as_ref().map_or(Value::None, T::to_value)
    }

    fn from_value(value: &Value) -> Self {
        (!matches!(value, Value::None)).then(|| T::from_value(value))
    }
}
