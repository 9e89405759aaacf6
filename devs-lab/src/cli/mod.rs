//! The command line. Each command has a file of its own, with its options and an `execute`.

mod draw;
mod list;
mod merge;
mod options;
mod present;
mod run;
mod solve;
mod trace;

use std::ffi::OsString;
use std::fmt;
use std::io::{self, Write};
use std::process::ExitCode;
use std::sync::Arc;

use clap::Parser;
use devs_runtime::Model;

use self::present::present;
use crate::base::names;
use crate::study::any_study::AnyStudy;
use crate::{Error, ErrorKind, Parameters, Study};

/// Runs experiments on discrete-event models.
#[derive(Parser)]
#[command(name = "devs", version)]
enum Command {
    /// List the models, with their parameters, defaults and metrics
    List(list::Options),
    /// Simulate a model, and estimate its metrics
    Run(Box<run::Options>),
    /// Join the folders of an experiment's shards
    Merge(merge::Options),
    /// Find a model's steady state by Markov analysis, without simulating it
    Solve(solve::Options),
    /// Show each transition and message of one run
    Trace(trace::Options),
    /// Draw a model's components and couplings, for Graphviz or Mermaid
    Draw(draw::Options),
}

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
    studies: Vec<Arc<dyn AnyStudy>>,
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

    /// Does what the program's arguments say. The exit status is 0, 1 for a failed run, or 2 for a
    /// wrong call.
    #[must_use = "return it from `main`"]
    pub fn main(&self) -> ExitCode {
        self.main_with(std::env::args_os())
    }

    /// As [`main`](Self::main), with these arguments. The first is the program's name.
    #[must_use = "return it from `main`"]
    pub fn main_with(&self, arguments: impl IntoIterator<Item: Into<OsString>>) -> ExitCode {
        let command = match Command::try_parse_from(arguments.into_iter().map(Into::into)) {
            Ok(command) => command,
            Err(usage) => {
                let _ = usage.print();
                return ExitCode::from(if usage.use_stderr() { 2 } else { 0 });
            }
        };
        let outcome = match command {
            Command::List(options) => options.execute(self),
            Command::Run(options) => options.execute(self),
            Command::Merge(options) => options.execute(),
            Command::Solve(options) => options.execute(self),
            Command::Trace(options) => options.execute(self),
            Command::Draw(options) => options.execute(self),
        };
        let Err(error) = outcome else { return ExitCode::SUCCESS };
        note(format_args!("error: {error}"));
        ExitCode::from(if error.kind() == ErrorKind::WrongCall { 2 } else { 1 })
    }

    fn names(&self) -> impl Iterator<Item = &str> {
        self.studies.iter().map(|study| study.outline().name.as_str())
    }

    /// The study that a command names. The only study needs no name.
    fn study(&self, name: Option<&str>) -> Result<&Arc<dyn AnyStudy>, Error> {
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

/// Writes results to standard output. A reader that has seen enough, such as `head`, is no error.
fn print(write: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> Result<(), Error> {
    let mut out = io::BufWriter::new(io::stdout().lock());
    match write(&mut out).and_then(|()| out.flush()) {
        Err(cause) if cause.kind() != io::ErrorKind::BrokenPipe => {
            Err(Error::failed(format!("cannot write to standard output: {cause}")))
        }
        _ => Ok(()),
    }
}

/// Writes a line to standard error. Unlike `eprintln!`, it does not panic on a full disk.
fn note(line: impl fmt::Display) {
    let _ = writeln!(io::stderr(), "{line}");
}
