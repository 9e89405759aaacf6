//! `view`.

use std::cell::RefCell;
use std::fs::{self, File};
use std::path::{Path, PathBuf};

use clap::Args;
use devs_runtime::Time;
use devs_runtime::reflect::NodeRef;

use super::console::note;
use super::lab::Lab;
use super::options::{read_points, size};
use super::traced_run::{TracedRunOptions, traced};
use crate::base::error::{Error, ErrorKind};
use crate::page::command::{ShellCommand, program_name};
use crate::view::page::{Cut, ViewPage};
use crate::view::recorder::{Recorder, SharedRecorder};

const DEFAULT_MAX_EVENTS: usize = 100_000;
/// A browser cannot read a page with many more.
const MOST_EVENTS: usize = 5_000_000;

#[derive(Args)]
#[command(allow_negative_numbers = true)]
pub(super) struct Options {
    #[command(flatten)]
    run: TracedRunOptions,
    /// End the page with the step that reaches this many events
    #[arg(long, value_name = "N", value_parser = size, default_value_t = DEFAULT_MAX_EVENTS)]
    max_events: usize,
    /// The page to write
    #[arg(long, value_name = "FILE.html")]
    out: PathBuf,
}

impl Options {
    pub(super) fn execute(self, lab: &Lab) -> Result<(), Error> {
        let study = lab.study(self.run.model.name.as_deref())?;
        let points = read_points(study.as_ref(), &self.run.model.request())?;
        if !(1..=MOST_EVENTS).contains(&self.max_events) {
            return Err(Error::wrong_call(format!("--max-events must be from 1 to {MOST_EVENTS}")));
        }
        check_writable(&self.out)?;

        let point = points.values(0);
        let run = self.run.traced_run(study.horizon(&point));
        let recorder = RefCell::new(Recorder::new(self.max_events));
        let after_step = |now: Time, root: NodeRef<'_>| recorder.borrow_mut().end_step(now, root);
        let mut observer = SharedRecorder(&recorder);
        let outcome = traced(|| study.trace(&point, &run, &mut observer, Some(&after_step)));
        let failure = outcome.as_ref().err();
        // After a fault the page shows the events that led up to it, if the trace had begun.
        let recording = match (recorder.into_inner().finish(), failure) {
            (Some(recording), _) if failure.is_none_or(|e| e.kind() == ErrorKind::Failed) => {
                recording
            }
            (_, Some(_)) => return outcome,
            (_, None) => {
                let cause = "the model is too large for a page; choose a part of it with --path";
                return Err(Error::wrong_call(cause));
            }
        };

        let model = &study.outline().name;
        let mut command = ShellCommand::new(&program_name(), "view", model);
        self.run.repeat_in(&mut command);
        if self.max_events != DEFAULT_MAX_EVENTS {
            command.option("max-events", self.max_events);
        }
        command.option("out", self.out.display());
        let cut = Cut::of(&recording, command);
        let page = ViewPage {
            model,
            settings: points.fixed(),
            run: &run,
            is_filtered: !self.run.path.is_empty(),
            recording: &recording,
            cut: cut.as_ref(),
            failure: failure.map(Error::to_string),
        };
        fs::write(&self.out, page.html()).map_err(|cause| {
            Error::failed(format!("cannot write {}: {cause}", self.out.display()))
        })?;
        cut.iter().for_each(|cut| note(format_args!("note: {cut}")));
        outcome
    }
}

/// Refuses a file that cannot be written, or that holds something other than a page.
fn check_writable(path: &Path) -> Result<(), Error> {
    let refusal = |cause: &dyn std::fmt::Display| {
        Error::wrong_call(format!("cannot write {}: {cause}", path.display()))
    };
    let extension = path.extension().unwrap_or_default().to_ascii_lowercase();
    let held = fs::symlink_metadata(path).ok();
    let has_contents = held.as_ref().is_some_and(|file| file.is_file() && file.len() > 0);
    if has_contents && extension != "html" && extension != "htm" {
        return Err(refusal(&"it exists, and its name does not end in .html"));
    }
    File::options().append(true).create(true).open(path).map_err(|cause| refusal(&cause))?;
    if held.is_none() {
        fs::remove_file(path).map_err(|cause| refusal(&cause))?;
    }
    Ok(())
}
