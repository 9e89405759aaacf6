//! `manifest.json`: which experiment a folder holds.

use std::io::ErrorKind;
use std::path::Path;

use serde::{Deserialize, Serialize};

use crate::base::checksum;
use crate::base::error::Error;
use crate::design::plan::Plan;
use crate::design::shard::Shard;
use crate::store::files::{MANIFEST, unreadable};

pub(crate) const NAME: &str = MANIFEST;
const FORMAT: &str = "devs-lab results";
/// The version of the whole folder. Version 1 has no key, and none of the plan's optional parts.
const FORMAT_VERSION: u32 = 2;

#[derive(Serialize, Deserialize)]
pub(crate) struct Manifest {
    format: String,
    format_version: u32,
    /// The version of the `devs-lab` that wrote the manifest.
    product_version: String,
    /// A checksum of the shard and the experiment, in hexadecimal. It ties the journal to them.
    #[serde(default)]
    key: String,
    pub shard: Shard,
    pub experiment: Plan,
}

/// What every version has.
#[derive(Deserialize)]
struct Heading {
    format: String,
    format_version: u32,
}

impl Manifest {
    pub(crate) fn new(plan: &Plan, shard: Shard) -> Self {
        let text = serde_json::to_vec(&(shard, plan)).expect("a plan is JSON");
        Self {
            key: format!("{:016x}", checksum::of_bytes(text)),
            format: FORMAT.to_owned(),
            format_version: FORMAT_VERSION,
            product_version: env!("CARGO_PKG_VERSION").to_owned(),
            shard,
            experiment: plan.clone(),
        }
    }

    /// It is 0 in version 1.
    pub(crate) fn key(&self) -> u64 {
        u64::from_str_radix(&self.key, 16).unwrap_or(0)
    }

    pub(crate) fn is_in(folder: &Path) -> bool {
        folder.join(NAME).is_file()
    }

    pub(crate) fn read(folder: &Path) -> Result<Option<Self>, Error> {
        let path = folder.join(NAME);
        let text = match std::fs::read(&path) {
            Err(cause) if cause.kind() == ErrorKind::NotFound => return Ok(None),
            Err(cause) if cause.kind() == ErrorKind::NotADirectory => {
                return Err(Error::wrong_call(format!("{} is not a folder", folder.display())));
            }
            text => text.map_err(|cause| cause.to_string()),
        };
        let manifest = text.and_then(|text| Self::parse(&text));
        manifest.map(Some).map_err(|cause| unreadable(&path, cause))
    }

    fn parse(text: &[u8]) -> Result<Self, String> {
        let damaged = |cause| format!("it is damaged, or not a manifest of results ({cause})");
        let Heading { format, format_version } = serde_json::from_slice(text).map_err(damaged)?;
        if format != FORMAT {
            return Err("it is not a manifest of results".to_owned());
        }
        if !(1..=FORMAT_VERSION).contains(&format_version) {
            return Err(format!(
                "it has format version {format_version}, and this program reads up to version {FORMAT_VERSION}"
            ));
        }
        let manifest: Self = serde_json::from_slice(text).map_err(damaged)?;
        if !(manifest.experiment.is_consistent() && manifest.shard.check().is_ok()) {
            return Err("it is damaged: its parts do not fit each other".to_owned());
        }
        Ok(manifest)
    }
}
