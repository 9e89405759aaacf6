//! `trace`.

use std::io;

use clap::builder::{PossibleValuesParser, TypedValueParser};
use clap::{Args, ValueEnum};
use devs_runtime::Time;
use devs_runtime::trace::{EventKind, Trace};

use super::lab::Lab;
use super::options::{ModelOptions, count, time};
use crate::base::error::Error;
use crate::base::panics;
use crate::design::points::Points;
use crate::trace::TraceWriter;

#[derive(Args)]
#[command(allow_negative_numbers = true)]
pub(super) struct Options {
    #[command(flatten)]
    model: ModelOptions,
    /// Start the trace at this time; until then the run has its full speed
    #[arg(long, value_name = "T", value_parser = time)]
    from: Option<Time>,
    /// End the run at this time [default: as for `run`]
    #[arg(long, value_name = "T", value_parser = time)]
    until: Option<Time>,
    /// Trace only this, such as `stations[2]`, `**.sender` or `medium:signal`; may be repeated
    #[arg(long, value_name = "PATTERN")]
    path: Vec<String>,
    /// Trace only these kinds of event
    #[arg(long, value_name = "KIND,..", value_parser = kind(), value_delimiter = ',')]
    kind: Vec<EventKind>,
    /// The seed of all random streams
    #[arg(long, value_name = "S", value_parser = count, default_value = "0")]
    seed: u64,
    /// Which of `run`'s replications to trace, counted from 0
    #[arg(long, value_name = "NUMBER", value_parser = count, default_value = "0")]
    #[arg(alias = "only-replication")]
    replication: u64,
    /// How to write the events
    #[arg(long, value_enum, default_value = "text")]
    format: Format,
    /// The power of ten that VCD rounds times to [default: 1e-9]
    #[arg(long, value_name = "T", value_parser = time)]
    tick: Option<Time>,
}

#[derive(Clone, Copy, ValueEnum)]
enum Format {
    Text,
    Csv,
    #[value(alias = "json")]
    Jsonl,
    Vcd,
}

fn kind() -> impl TypedValueParser<Value = EventKind> {
    let kinds = || EventKind::ALL.iter().copied();
    PossibleValuesParser::new(kinds().map(EventKind::name))
        .try_map(move |name| kinds().find(|kind| kind.name() == name).ok_or("no such kind"))
}

impl Options {
    pub(super) fn execute(self, lab: &Lab) -> Result<(), Error> {
        let study = lab.study(self.model.name.as_deref())?;
        let point = Points::new(study.as_ref(), &self.model.request())?.values(0);
        let until = self.until.unwrap_or_else(|| study.horizon(&point));
        let mut trace = self.path.into_iter().fold(Trace::new().until(until), Trace::path);
        if let Some(from) = self.from {
            trace = trace.from(from);
        }
        if !self.kind.is_empty() {
            trace = trace.kinds(self.kind);
        }

        let out = io::stdout().lock();
        let mut writer = match (self.format, self.tick) {
            (Format::Vcd, Some(tick)) => TraceWriter::vcd_with_tick(out, tick)?,
            (_, Some(_)) => return Err(Error::wrong_call("--tick needs --format vcd")),
            (Format::Text, None) => TraceWriter::text(out),
            (Format::Csv, None) => TraceWriter::csv(out),
            (Format::Jsonl, None) => TraceWriter::json_lines(out),
            (Format::Vcd, None) => TraceWriter::vcd(out),
        };
        // After a fault, dropping the writer gives the events that led up to it.
        let run =
            || Ok(study.trace(&point, (self.seed, self.replication), until, &trace, &mut writer));
        panics::caught(run).map_err(Error::failed)?.map_err(|error| match error.kind() {
            devs_runtime::ErrorKind::WrongCall => Error::wrong_call(error.to_string()),
            _ => Error::failed(error.to_string()),
        })?;
        writer.finish().map_err(|cause| Error::failed(format!("cannot write the trace: {cause}")))
    }
}
