//! The progress bar. It is drawn on standard error, and only if that is a terminal.

use std::time::Duration;

use indicatif::{ProgressBar, ProgressFinish, ProgressStyle};

use crate::base::wording::counted;
use crate::study::replication::SLICES;

/// Counts slices of runs, so that one long run moves it too.
pub(crate) struct Progress {
    bar: ProgressBar,
    few: bool,
}

impl Progress {
    pub(crate) fn on_terminal() -> Option<Self> {
        let template = "{bar:20} {percent:>3}% of {msg}, {elapsed} gone, about {eta} left";
        let bar = ProgressBar::new(0)
            .with_style(ProgressStyle::with_template(template).expect("the template is valid"))
            .with_finish(ProgressFinish::AndClear);
        (!bar.is_hidden()).then_some(Self { bar, few: true })
    }

    pub(crate) fn start_round(&mut self, tasks: u64) {
        let noun = if self.bar.position() == 0 { "replication" } else { "more replication" };
        self.few = tasks < 1000;
        self.bar.set_message(counted(tasks, noun));
        self.bar.set_length(tasks * u64::from(SLICES));
        self.bar.reset();
        self.bar.enable_steady_tick(Duration::from_millis(200));
    }

    /// Whether runs are so few that their parts are worth showing.
    pub(crate) fn follows_slices(&self) -> bool {
        self.few
    }

    pub(crate) fn advance(&self, slices: u32) {
        self.bar.inc(slices.into());
    }

    /// Saved replications take no time, and would spoil the estimate of the time left.
    pub(crate) fn skip(&self, tasks: u64) {
        self.bar.dec_length(tasks * u64::from(SLICES));
    }
}
