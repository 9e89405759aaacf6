//! The command line. Each command has a file of its own, with its options and an `execute`.

mod console;
mod draw;
mod lab;
mod list;
mod merge;
mod options;
mod results;
mod run;
mod solve;
mod trace;
mod traced_run;
mod view;

use std::ffi::OsString;
use std::process::ExitCode;

use clap::Parser;
use devs_runtime::Model;

use self::console::note;
pub use self::lab::Lab;
use crate::base::error::ErrorKind;
use crate::input::parameter::Parameters;
use crate::study::declaration::Study;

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
    /// Write one run as a web page, to step through in a browser
    View(view::Options),
    /// Draw a model's components and couplings, for Graphviz or Mermaid
    Draw(draw::Options),
}

impl Lab {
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
            Command::View(options) => options.execute(self),
            Command::Draw(options) => options.execute(self),
        };
        let Err(error) = outcome else { return ExitCode::SUCCESS };
        note(format_args!("error: {error}"));
        ExitCode::from(if error.kind() == ErrorKind::WrongCall { 2 } else { 1 })
    }
}

impl<P: Parameters, M: Model + 'static> Study<P, M> {
    /// Runs the command line on this study alone. See [`Lab`].
    #[must_use = "return it from `main`"]
    pub fn main(self) -> ExitCode {
        Lab::new().add(self).main()
    }
}
