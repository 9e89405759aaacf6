//! `Debug` by `TypeId`, for generic code, which cannot ask whether a type has it.

use std::any::{Any, TypeId, type_name};
use std::collections::HashMap;
use std::fmt::{self, Debug};

use crate::mail::Format;

/// The types known to have `Debug`.
#[derive(Clone, Default)]
pub(crate) struct Formats(HashMap<TypeId, Format>);

#[cfg(feature = "interpreter")]
impl Formats {
    pub fn add<T: Debug + 'static>(&mut self) {
        self.0.insert(TypeId::of::<T>(), |value, f| {
            value.downcast_ref::<T>().ok_or(fmt::Error)?.fmt(f)
        });
    }

    pub fn learn_from(&mut self, ports: &[crate::mail::Port]) {
        self.0.extend(ports.iter().filter_map(|port| Some((port.type_id, port.format?))));
    }

    pub fn add_primitives(&mut self) {
        macro_rules! add {
            ($($ty:ty),*) => { $(self.add::<$ty>();)* };
        }
        add!((), bool, char, f32, f64, String, &'static str);
        add!(u8, u16, u32, u64, u128, usize, i8, i16, i32, i64, i128, isize);
    }
}

impl Formats {
    pub fn get(&self, id: TypeId) -> Option<Format> {
        self.0.get(&id).copied()
    }

    pub fn show<'a, T: 'static>(&self, value: &'a T) -> Shown<'a> {
        Shown { value, type_name: type_name::<T>(), format: self.get(TypeId::of::<T>()) }
    }
}

/// A value of any type. Without a format it is opaque, as in `<Job>`.
#[derive(Clone, Copy)]
pub(crate) struct Shown<'a> {
    pub value: &'a dyn Any,
    pub type_name: &'static str,
    pub format: Option<Format>,
}

impl Debug for Shown<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.format {
            Some(format) => format(self.value, f),
            None => write!(f, "<{}>", ShortName(self.type_name)),
        }
    }
}

/// A type's name without its modules: `Vec<Job>` for `alloc::vec::Vec<shop::Job>`.
pub struct ShortName<'a>(pub &'a str);

impl fmt::Display for ShortName<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let in_name = |c: char| c.is_alphanumeric() || "_{}#".contains(c);
        let mut rest = self.0;
        while let Some((before, after)) = rest.split_once("::") {
            f.write_str(before.trim_end_matches(in_name))?;
            rest = after;
        }
        f.write_str(rest)
    }
}
