//! `trace`.

use std::io;

use clap::builder::{PossibleValuesParser, TypedValueParser};
use clap::{Args, ValueEnum};
use devs_runtime::Time;
use devs_runtime::trace::EventKind;

use super::lab::Lab;
use super::options::{read_points, time};
use super::traced_run::{TracedRunOptions, traced};
use crate::base::error::Error;
use crate::trace::TraceWriter;

#[derive(Args)]
#[command(allow_negative_numbers = true)]
pub(super) struct Options {
    #[command(flatten)]
    run: TracedRunOptions,
    /// Trace only these kinds of event
    #[arg(long, value_name = "KIND,..", value_parser = kind(), value_delimiter = ',')]
    kind: Vec<EventKind>,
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
        let study = lab.study(self.run.model.name.as_deref())?;
        let point = read_points(study.as_ref(), &self.run.model.request())?.values(0);
        let mut run = self.run.traced_run(study.horizon(&point));
        if !self.kind.is_empty() {
            run.trace = run.trace.kinds(self.kind);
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
        traced(|| study.trace(&point, &run, &mut writer, None))?;
        writer.finish().map_err(|cause| Error::failed(format!("cannot write the trace: {cause}")))
    }
}
