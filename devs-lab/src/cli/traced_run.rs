//! What `trace` and `view` share: the options that choose one run and a part of it.

use clap::Args;
use devs_runtime::trace::Trace;
use devs_runtime::{ErrorKind, Time};

use super::options::{ModelOptions, count, time};
use crate::base::error::Error;
use crate::base::panics;
use crate::page::command::ShellCommand;
use crate::study::traced_run::TracedRun;

#[derive(Args)]
pub(super) struct TracedRunOptions {
    #[command(flatten)]
    pub model: ModelOptions,
    /// Start the trace at this time; until then the run has its full speed
    #[arg(long, value_name = "T", value_parser = time)]
    from: Option<Time>,
    /// End the run at this time [default: as for `run`]
    #[arg(long, value_name = "T", value_parser = time)]
    until: Option<Time>,
    /// Round every time to a multiple of this, so that three steps of 0.1 tie with one of 0.3
    #[arg(long, value_name = "R", value_parser = time)]
    resolution: Option<Time>,
    /// Trace only this, such as `stations[2]`, `**.sender` or `medium:signal`; may be repeated
    #[arg(long, value_name = "PATTERN")]
    pub path: Vec<String>,
    /// The seed of all random streams
    #[arg(long, value_name = "S", value_parser = count, default_value = "0")]
    seed: u64,
    /// Which of `run`'s replications to trace, counted from 0
    #[arg(long, value_name = "NUMBER", value_parser = count, default_value = "0")]
    #[arg(alias = "only-replication")]
    replication: u64,
}

impl TracedRunOptions {
    pub(super) fn traced_run(&self, default_end: Time) -> TracedRun {
        let Self { seed, replication, from, resolution, .. } = *self;
        let until = self.until.unwrap_or(default_end);
        let trace = self.path.iter().fold(Trace::new().until(until), Trace::path);
        let trace = from.into_iter().fold(trace, Trace::from);
        TracedRun { seed, replication, from, until, resolution, trace }
    }

    /// Adds the options that were given, but for `--from`.
    pub(super) fn repeat_in(&self, command: &mut ShellCommand) {
        for (name, value) in self.model.request().set {
            command.option("set", format_args!("{name}={value}"));
        }
        if let Some(until) = self.until {
            command.time("until", until);
        }
        if let Some(resolution) = self.resolution {
            command.time("resolution", resolution);
        }
        for pattern in &self.path {
            command.option("path", pattern);
        }
        for (name, number) in [("seed", self.seed), ("replication", self.replication)] {
            if number != 0 {
                command.option(name, number);
            }
        }
    }
}

/// Makes a traced run, and turns its fault or panic into the lab's error.
pub(super) fn traced(run: impl FnOnce() -> Result<(), devs_runtime::Error>) -> Result<(), Error> {
    panics::caught(|| Ok(run())).map_err(Error::failed)?.map_err(|error| match error.kind() {
        ErrorKind::WrongCall => Error::wrong_call(error.to_string()),
        _ => Error::failed(error.to_string()),
    })
}
