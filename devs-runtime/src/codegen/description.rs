//! A model's [`Layout`](crate::reflect::Layout) from bare literals, which compile much sooner than
//! structs of options.

use crate::reflect::{Coupling, End};

/// Stands for the field at an end that is a port of the coupled model itself.
pub const OWN_PORT: usize = usize::MAX;

/// The members of an [`End`], in order.
type BareEnd = (usize, &'static str, &'static str, &'static str);

/// The coupling with these members. An empty text stands for a missing one.
pub const fn describe_coupling(
    text: &'static str,
    source: BareEnd,
    destination: BareEnd,
    repetition: &'static str,
    condition: &'static str,
) -> Coupling {
    Coupling {
        text,
        source: end(source),
        destination: end(destination),
        repetition: optional(repetition),
        condition: optional(condition),
    }
}

const fn end((field, index, port, argument): BareEnd) -> End {
    let field = if field == OWN_PORT { None } else { Some(field) };
    End { field, index: optional(index), port, argument: optional(argument) }
}

const fn optional(text: &'static str) -> Option<&'static str> {
    if text.is_empty() { None } else { Some(text) }
}
