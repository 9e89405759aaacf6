//! The studies that a program offers.

use std::fmt;
use std::sync::Arc;

use devs_runtime::Model;

use crate::base::error::Error;
use crate::base::names;
use crate::input::parameter::Parameters;
use crate::study::any_study::AnyStudy;
use crate::study::declaration::Study;

/// The command line, for any number of studies. For one, [`Study::main`] is shorter.
///
/// ```no_run
/// use devs_lab::{Lab, Parameters, Study};
/// # #[devs_runtime::coupled] struct Bank {}
/// # #[derive(Parameters)] struct Tellers {}
///
/// fn main() -> std::process::ExitCode {
///     let mut lab = Lab::new();
///     lab.add(Study::new("day", 8.0, |_: &Tellers| Bank {}));
///     lab.add(Study::new("week", 40.0, |_: &Tellers| Bank {}));
///     lab.main()
/// }
/// ```
#[derive(Default)]
pub struct Lab {
    pub(super) studies: Vec<Arc<dyn AnyStudy>>,
}

impl Lab {
    /// A lab with no studies.
    #[must_use]
    pub fn new() -> Self {
        Self::default()
    }

    /// Adds a study.
    ///
    /// # Panics
    /// If the lab has a study of this name already.
    #[track_caller]
    pub fn add<P: Parameters, M: Model + 'static>(&mut self, study: Study<P, M>) -> &mut Self {
        let name = &study.outline.name;
        assert!(self.names().all(|other| other != name), "two studies are named `{name}`");
        self.studies.push(Arc::new(study));
        self
    }

    fn names(&self) -> impl Iterator<Item = &str> {
        self.studies.iter().map(|study| study.outline().name.as_str())
    }

    /// The study that a command names. The only study needs no name.
    pub(super) fn study(&self, name: Option<&str>) -> Result<&Arc<dyn AnyStudy>, Error> {
        let position = match name {
            Some(name) => names::find("model", name, self.names()),
            None if self.studies.len() == 1 => Ok(0),
            None => Err(format!("name a model: {}", self.names().collect::<Vec<_>>().join(", "))),
        };
        Ok(&self.studies[position.map_err(Error::wrong_call)?])
    }
}

impl fmt::Debug for Lab {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_list().entries(self.names()).finish()
    }
}
