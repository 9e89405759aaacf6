//! What a report needs to know that only the study can tell.

use serde::{Deserialize, Serialize};

use crate::base::panics;
use crate::design::points::Points;
use crate::page::command::program_name;
use crate::study::any_study::AnyStudy;

const FORMAT_VERSION: u32 = 1;

/// A folder stores this, as `merge` has no study to ask. So a change here or in the diagram's JSON
/// is a change of format.
#[derive(Serialize, Deserialize)]
pub(crate) struct ModelDescription {
    format_version: u32,
    /// The name of the program that has the study.
    pub(super) program: String,
    pub(super) about: String,
    /// The sketch of the model at the first point, or null.
    pub(super) diagram: serde_json::Value,
}

impl ModelDescription {
    /// A model that panics when it is built has no diagram. Its runs will report the panic.
    pub(crate) fn new(study: &dyn AnyStudy, points: &Points) -> Self {
        let json = panics::caught(|| {
            Ok(study.draw(&points.values(0), &|diagram| {
                serde_json::to_string(&diagram.sketch()).expect("all keys are text")
            }))
        });
        let diagram = json.ok().and_then(|json| json.parse().ok()).unwrap_or_default();
        Self { about: study.outline().about.clone(), diagram, ..Self::default() }
    }

    /// Whether the pages of this release can read it.
    pub(crate) fn is_readable(&self) -> bool {
        self.format_version == FORMAT_VERSION
    }
}

/// That of a model of which nothing is known.
impl Default for ModelDescription {
    fn default() -> Self {
        Self {
            format_version: FORMAT_VERSION,
            program: program_name(),
            about: String::new(),
            diagram: serde_json::Value::Null,
        }
    }
}
