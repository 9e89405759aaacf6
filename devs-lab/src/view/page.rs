//! The page of one run.

use std::fmt::{self, Display};

use devs_runtime::Time;
use serde::Serialize;

use super::recording::Recording;
use crate::base::numbers::rounded;
use crate::base::wording::{counted, one_line};
use crate::output::table::DIGITS;
use crate::page::command::ShellCommand;
use crate::page::document::{Document, Escaped, web_files};
use crate::study::traced_run::TracedRun;

const STYLES: &[&str] = web_files![
    "view/styles/frame.css",
    "view/styles/search.css",
    "view/styles/model.css",
    "view/styles/details.css",
    "view/styles/time.css",
    "view/styles/narrow.css",
];
const MARKUP: &[&str; 2] = web_files!["view/search.html", "view/panels.html"];
const SCRIPTS: &[&str] = web_files![
    "view/columns.js",
    "view/tree.js",
    "view/run.js",
    "view/numbers.js",
    "view/traffic.js",
    "view/collections.js",
    "view/grid.js",
    "view/colours.js",
    "view/focus.js",
    "view/messages.js",
    "view/level.js",
    "view/member_tiles.js",
    "view/cell_tiles.js",
    "view/tiles.js",
    "view/details.js",
    "view/plots.js",
    "view/timeline.js",
    "view/search.js",
    "view/main.js",
];

pub(crate) struct ViewPage<'a> {
    pub model: &'a str,
    /// Each parameter as `name=value`.
    pub settings: Vec<String>,
    pub run: &'a TracedRun,
    /// Whether some components were left out of the trace.
    pub is_filtered: bool,
    pub recording: &'a Recording,
    pub cut: Option<&'a Cut>,
    /// The fault that ended the run.
    pub failure: Option<String>,
}

#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
struct Data<'a> {
    model: &'a str,
    is_filtered: bool,
    end: Time,
    #[serde(flatten)]
    recording: &'a Recording,
}

impl ViewPage<'_> {
    pub(crate) fn html(&self) -> String {
        let Self { model, run, is_filtered, recording, .. } = *self;
        let has_reached_end = run.until.is_finite() && self.cut.is_none() && self.failure.is_none();
        let end = if has_reached_end {
            run.until.max(last_time(recording))
        } else {
            last_time(recording)
        };
        let facts = [
            format!("time {} to {}", rounded(recording.times()[0], DIGITS), rounded(end, DIGITS)),
            counted(recording.events_in_steps() as u64, "event"),
            format!("seed {}, replication {}", run.seed, run.replication),
        ];
        let facts = Escaped([&facts[..], &self.settings].concat().join(" · "));
        let [search, panels] = MARKUP;
        let (name, notices) = (Escaped(model), self.notices());
        let body = format!(
            r#"<header>
<h1>{name}</h1>
<p class="faint" title="{facts}">{facts}</p>
{search}</header>
<noscript><p class="notice">This page needs JavaScript.</p></noscript>
{notices}{panels}"#
        );
        let title = &format!("{model}: one run");
        let document = Document { title, body: &body, styles: STYLES, scripts: SCRIPTS };
        document.with_data(&Data { model, is_filtered, end, recording })
    }

    fn notices(&self) -> String {
        let failure = self.failure.iter().map(|cause| {
            format!("<p class=\"notice failure\">The run failed: {}</p>\n", Escaped(cause))
        });
        let cut = self.cut.iter().map(|Cut { explanation, next_window }| {
            let command = next_window.iter().map(|next| format!(" <code>{}</code>", Escaped(next)));
            format!("<p class=\"notice\">{explanation}{}</p>\n", command.collect::<String>())
        });
        failure.chain(cut).collect()
    }
}

/// Says that a page has only a window of the run, and how to move it.
pub(crate) struct Cut {
    explanation: String,
    next_window: Option<ShellCommand>,
}

impl Cut {
    /// `command` made the recording, but lacks `--from`.
    pub(crate) fn of(recording: &Recording, mut command: ShellCommand) -> Option<Self> {
        if !recording.is_cut {
            return None;
        }
        let (start, end) = (recording.times()[0], last_time(recording));
        let mut explanation = format!(
            "The run is cut to a window of {}, from time {} to {}. --max-events widens the window, \
             --path keeps to some components, and --from moves it.",
            counted(recording.events_in_steps() as u64, "event"),
            rounded(start, DIGITS),
            rounded(end, DIGITS),
        );
        // If no time has passed, the next window would be this one again.
        let next_window = (end > start).then(|| {
            explanation.push_str(" The next one:");
            command.time("from", end);
            command
        });
        Some(Self { explanation, next_window })
    }
}

impl Display for Cut {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.explanation)?;
        self.next_window
            .iter()
            .try_for_each(|next| write!(f, "\n  {}", one_line(&next.to_string())))
    }
}

fn last_time(recording: &Recording) -> Time {
    *recording.times().last().expect("a recording has the step of its initial states")
}
