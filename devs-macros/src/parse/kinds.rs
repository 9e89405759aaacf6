//! The attributes, and what each takes.

/// One of the attributes.
pub struct Kind {
    pub name: &'static str,
    /// The error for an item that the attribute cannot take.
    pub place: &'static str,
    pub arguments: &'static [&'static str],
    /// What the attribute declares.
    pub noun: &'static str,
    /// The fix for an argument that belongs to another attribute.
    pub instead: &'static str,
}

pub const ATOMIC: &Kind = &Kind {
    name: "atomic",
    place: "`#[atomic]` goes on a struct or enum, or on its `impl Atomic`",
    arguments: &["inputs", "outputs", "ports", "crate"],
    noun: "an atomic model",
    instead: "a model with components is marked `#[coupled]`",
};
pub const COUPLED: &Kind = &Kind {
    name: "coupled",
    place: "`#[coupled]` goes on a struct whose fields are its components",
    arguments: &["inputs", "outputs", "ports", "couplings", "select", "crate"],
    noun: "a coupled model",
    instead: "remove it",
};
pub const ONE_OF: &Kind = &Kind {
    name: "one_of",
    place: "`#[one_of]` goes on an enum with one model in each variant",
    arguments: &["ports", "crate"],
    noun: "a `one_of`",
    instead: "it takes only the port set that its variants share: `ports = Stage`",
};
pub const PORTS: &Kind = &Kind {
    name: "ports",
    place: "`#[ports]` goes on a struct without fields, which names the set: `struct Stage;`",
    arguments: &["inputs", "outputs", "crate"],
    noun: "a port set",
    instead: "it only lists `inputs(..)` and `outputs(..)`",
};
