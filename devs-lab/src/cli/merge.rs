//! `merge`.

use std::path::PathBuf;

use clap::Args;

use super::options::FormatOption;
use super::results::print_results;
use crate::base::error::Error;
use crate::run::merge::Merge;

#[derive(Args)]
pub(super) struct Options {
    /// The shards' folders, or a folder that has them in it
    #[arg(value_name = "DIR", required = true)]
    folders: Vec<PathBuf>,
    #[command(flatten)]
    output: FormatOption,
    /// Write the whole experiment's folder, with its plots
    #[arg(long, value_name = "DIR")]
    out: Option<PathBuf>,
    /// Report on the replications that there are, although some are missing
    #[arg(long, conflicts_with = "out")]
    partial: bool,
    /// Compare each point with this one [default: as the shards were run]
    #[arg(long, value_name = "NAME=VALUE|SCENARIO")]
    baseline: Option<String>,
}

impl Options {
    pub(super) fn execute(self) -> Result<(), Error> {
        let mut merge = Merge::new(self.folders).partial(self.partial);
        if let Some(folder) = self.out {
            merge = merge.out(folder);
        }
        if let Some(baseline) = &self.baseline {
            merge = merge.baseline(baseline);
        }
        print_results(merge.run(), self.output.format, |_| {})
    }
}
