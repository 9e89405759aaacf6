//! The fields, couplings and formalism of a coupled type.

/// What the `#[coupled]` attribute says.
#[derive(Debug)]
pub struct Layout {
    /// The names of the component fields, in field order.
    pub fields: &'static [&'static str],
    /// Those of one source are together, in the order in which they carry its mail.
    pub couplings: &'static [Coupling],
    /// How ties are settled.
    pub select: Select,
}

/// The formalism of a coupled model.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Select {
    /// Parallel DEVS.
    Parallel,
    /// Classic DEVS, with every field in order of priority.
    List(&'static [usize]),
    /// Classic DEVS, with a SELECT function.
    Function,
}

/// One coupling, with its expressions as source text.
#[derive(Debug)]
pub struct Coupling {
    /// The whole coupling.
    pub text: &'static str,
    /// Where it starts.
    pub source: End,
    /// Where it ends.
    pub destination: End,
    /// `PATTERN in ITERATOR`.
    pub repetition: Option<&'static str>,
    /// What follows `if`.
    pub condition: Option<&'static str>,
}

/// One end of a coupling.
#[derive(Debug)]
pub struct End {
    /// The component's field, or `None` for the coupled model's own port.
    pub field: Option<usize>,
    /// What stands in brackets.
    pub index: Option<&'static str>,
    /// The port's name.
    pub port: &'static str,
    /// What stands in parentheses: a source's pattern, or a destination's translation.
    pub argument: Option<&'static str>,
}
