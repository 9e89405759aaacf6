//! The methods of integration.

/// How an `Integrator` quantises its state. A higher order takes fewer steps for one quantum.
///
/// The QSS methods are explicit. The LIQSS methods are linearly implicit, and are for stiff systems.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub enum Method {
    /// Order 1: the output is piecewise constant.
    Qss1,
    /// Order 2: the output is piecewise linear.
    Qss2,
    /// Order 3: the output is piecewise quadratic.
    #[default]
    Qss3,
    /// Order 1, for stiff systems.
    Liqss1,
    /// Order 2, for stiff systems. Try this one first.
    Liqss2,
    /// Order 3, for stiff systems.
    Liqss3,
}

impl Method {
    pub(super) fn order(self) -> usize {
        match self {
            Self::Qss1 | Self::Liqss1 => 1,
            Self::Qss2 | Self::Liqss2 => 2,
            Self::Qss3 | Self::Liqss3 => 3,
        }
    }

    pub(super) fn is_implicit(self) -> bool {
        matches!(self, Self::Liqss1 | Self::Liqss2 | Self::Liqss3)
    }
}
