//! `Debug` by `TypeId`, for generic code, which cannot ask whether a type has it.

use std::any::{Any, TypeId, type_name};
use std::collections::HashMap;
use std::fmt::{self, Debug};
use std::sync::Arc;

use crate::StateView;
use crate::message::mail::Format;

/// Gives the fields of a value of the one type that it was made for.
type Fields = Arc<dyn Fn(&dyn Any, &mut StateView) + Send + Sync>;

/// The types whose `Debug` is known, or whose fields a model has described.
#[derive(Clone, Default)]
pub(crate) struct Formats {
    pub debug: HashMap<TypeId, Format>,
    fields: HashMap<TypeId, Fields>,
}

impl Formats {
    pub fn add<T: Debug + 'static>(&mut self) {
        self.debug.insert(TypeId::of::<T>(), debug_of::<T>);
    }

    pub fn add_fields<T: 'static>(&mut self, describe: fn(&T, &mut StateView)) {
        let fields = move |value: &dyn Any, view: &mut StateView| {
            value.downcast_ref().into_iter().for_each(|value| describe(value, view));
        };
        self.fields.insert(TypeId::of::<T>(), Arc::new(fields));
    }

    pub fn show<'a, T: 'static>(&'a self, value: &'a T) -> Shown<'a> {
        Shown { value, type_name: type_name::<T>(), formats: self }
    }

    pub fn learn_from(&mut self, ports: &[crate::message::mail::Port]) {
        self.debug.extend(ports.iter().filter_map(|port| Some((port.type_id, port.format?))));
    }

    pub fn add_primitives(&mut self) {
        macro_rules! add {
            ($($ty:ty),*) => { $(self.add::<$ty>();)* };
        }
        add!((), bool, char, f32, f64, String, &'static str);
        add!(u8, u16, u32, u64, u128, usize, i8, i16, i32, i64, i128, isize);
    }
}

/// The [`Format`] of a type that has `Debug`.
pub(crate) fn debug_of<T: Debug + 'static>(
    value: &dyn Any,
    f: &mut fmt::Formatter<'_>,
) -> fmt::Result {
    value.downcast_ref::<T>().ok_or(fmt::Error)?.fmt(f)
}

/// A value of any type. Without a format it is opaque, as in `<Job>`.
#[derive(Clone, Copy)]
pub(crate) struct Shown<'a> {
    pub value: &'a dyn Any,
    pub type_name: &'static str,
    pub formats: &'a Formats,
}

impl Debug for Shown<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (id, name) = (Any::type_id(self.value), ShortName(self.type_name));
        if let Some(format) = self.formats.debug.get(&id) {
            return format(self.value, f);
        }
        let Some(fields) = self.formats.fields.get(&id) else { return write!(f, "<{name}>") };
        let mut text = f.debug_struct(&name.bare());
        let mut take = |name: &str, value: &dyn Debug| _ = text.field(name, value);
        fields(self.value, &mut StateView::new(self.formats, &mut take));
        text.finish()
    }
}

/// A type's name without its modules: `Vec<Job>` for `alloc::vec::Vec<shop::Job>`.
pub struct ShortName<'a>(pub &'a str);

impl ShortName<'_> {
    /// Without type arguments too.
    pub(crate) fn bare(&self) -> String {
        ShortName(self.0.split('<').next().unwrap_or_default()).to_string()
    }
}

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
