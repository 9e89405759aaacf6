//! An atomic model's state in an event.

use std::fmt::{self, Debug, Display, Write};

use super::debug_text;
use crate::StateView;
use crate::model::formats::{Formats, ShortName};
use crate::reflect::AtomicNode;

/// An atomic model's state: what its [`describe`](crate::Atomic::describe) shows, or else its
/// `Debug`, or else its type's name.
///
/// It displays as `{ busy: true, served: 3 }`, as `Idle` for an enum, or as `<Server>`.
#[derive(Clone, Copy)]
pub struct State<'a> {
    pub(super) model: &'a dyn AtomicNode,
    pub(super) formats: &'a Formats,
}

impl State<'_> {
    /// Shows each field's name and value. An enum, a tuple struct and an opaque state have none.
    pub fn for_each_field(&self, mut visit: impl FnMut(&str, &dyn Debug)) {
        self.fields_or_whole(&mut visit);
    }

    /// Shows the fields of an opaque state. Those without `Debug` are `_`.
    #[doc(hidden)]
    pub fn for_each_opaque_field(&self, mut visit: impl FnMut(&str, &dyn Debug)) {
        if self.model.debug().is_none() {
            self.model.fields(&mut |name, value| visit(name, value.unwrap_or(&format_args!("_"))));
        }
    }

    /// Shows the fields, or else gives the state as one text.
    fn fields_or_whole(&self, visit: &mut dyn FnMut(&str, &dyn Debug)) -> Option<String> {
        let mut described = false;
        self.model.describe(&mut StateView::new(self.formats, &mut |name, value| {
            described = true;
            visit(name, value);
        }));
        if described {
            return None;
        }
        let type_name = ShortName(self.model.type_name());
        let mut text = String::new();
        if self.model.debug().is_none_or(|model| write!(text, "{model:?}").is_err()) {
            return Some(format!("<{type_name}>"));
        }
        let Some(fields) = debug_text::fields(&text, &type_name.bare()) else { return Some(text) };
        for (name, value) in fields {
            visit(name, &format_args!("{value}"));
        }
        None
    }
}

impl Display for State<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (mut result, mut separator) = (Ok(()), "{ ");
        let whole = self.fields_or_whole(&mut |name, value| {
            result = result.and_then(|()| write!(f, "{separator}{name}: {value:?}"));
            separator = ", ";
        });
        result?;
        f.write_str(whole.as_deref().unwrap_or(" }"))
    }
}

impl Debug for State<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        Display::fmt(self, f)
    }
}
