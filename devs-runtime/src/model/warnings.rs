//! What makes the results of a run doubtful, though it has not failed.

use std::fmt::{self, Display};

use crate::kernel::error::Component;

/// Takes a model's warnings in [`Atomic::warnings`](crate::Atomic::warnings).
///
/// ```
/// use devs_runtime::{Warnings, prelude::*};
///
/// #[atomic]
/// struct Gauge {
///     clipped: u32,
/// }
///
/// impl Atomic for Gauge {
///     fn warnings(&self, warnings: &mut Warnings) {
///         if self.clipped > 0 {
///             warnings.add("some readings were out of range; widen it");
///         }
///     }
/// }
///
/// #[coupled]
/// struct Tank {
///     gauge: Gauge,
/// }
///
/// let sim = Simulation::builder(Tank { gauge: Gauge { clipped: 3 } }).build()?;
/// assert_eq!(sim.warnings()[0].to_string(), "`gauge`: some readings were out of range; widen it");
/// # Ok::<(), devs_runtime::Error>(())
/// ```
pub struct Warnings<'a> {
    path: &'a str,
    list: &'a mut Vec<Warning>,
    is_loose: &'a dyn Fn(&str) -> bool,
}

impl<'a> Warnings<'a> {
    pub(crate) fn new(
        path: &'a str,
        list: &'a mut Vec<Warning>,
        is_loose: &'a dyn Fn(&str) -> bool,
    ) -> Self {
        Self { path, list, is_loose }
    }

    /// Adds a warning. Name the cause and the way out, and leave out figures that differ from run
    /// to run, so that a study can show it once for all replications.
    pub fn add(&mut self, cause: impl Display) {
        self.list.push(Warning { path: self.path.to_owned(), cause: cause.to_string() });
    }

    /// Adds a warning if no coupling can bring a message to the model's input `port`, not even
    /// through the ports of the models around it. The root's inputs count as coupled.
    ///
    /// This is for a port that only some uses of the model need. Mark one that all of them need
    /// `#[required]`, and the compiler checks it.
    pub fn if_loose(&mut self, port: &str, consequence: impl Display) {
        if (self.is_loose)(port) {
            self.add(format_args!("nothing is coupled to its input `{port}`, so {consequence}"));
        }
    }
}

impl fmt::Debug for Warnings<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Warnings").field("path", &self.path).finish_non_exhaustive()
    }
}

/// One doubt about a run, from [`Simulation::warnings`](crate::Simulation::warnings).
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Warning {
    path: String,
    cause: String,
}

impl Warning {
    /// The component that it is about. The root's path is empty.
    #[must_use]
    pub fn path(&self) -> &str {
        &self.path
    }

    /// The text, without the path.
    #[must_use]
    pub fn cause(&self) -> &str {
        &self.cause
    }
}

impl Display for Warning {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}: {}", Component(&self.path), self.cause)
    }
}
