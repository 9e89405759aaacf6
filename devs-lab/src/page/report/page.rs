//! The sections of a report, whether its results are simulated or solved.

use std::fmt::Display;

use serde::Serialize;

use super::figures::Figures;
use super::model::ModelDescription;
use super::repeat::sweep_text;
use super::table::Table;
use crate::base::wording::{counted, shortened};
use crate::design::points::Points;
use crate::output::plot::PlotKind;
use crate::page::command::ShellCommand;
use crate::page::document::{Document, Escaped, web_files};
use crate::study::outline::Metric;

const STYLES: &[&str] = web_files!["report/report.css"];
const MARKUP: &[&str; 2] = web_files!["report/table_controls.html", "report/model.html"];
const SCRIPTS: &[&str] =
    web_files!["report/table.js", "report/figures.js", "report/model.js", "report/main.js"];
/// The failures after these are folded away.
const FIRST_FAILURES: usize = 5;

pub(crate) struct ReportPage<'a> {
    pub model: &'a str,
    pub description: &'a ModelDescription,
    /// Such as `15 replications until 1000, seed 0`.
    pub conditions: String,
    pub points: &'a Points,
    pub metrics: Vec<&'a Metric>,
    /// The command that gives these results again.
    pub command: ShellCommand,
    pub warnings: Vec<String>,
    /// How many runs failed, which may be more than `failures` tells of.
    pub failed: u64,
    /// Where each failure was, with its cause.
    pub failures: Vec<String>,
    pub table: Table,
    /// The sentences that follow the table.
    pub remarks: Vec<String>,
    pub figures: Figures,
}

/// `web/src/report/data.ts` has its types.
#[derive(Serialize)]
struct Data<'a> {
    model: &'a str,
    diagram: &'a serde_json::Value,
    #[serde(flatten)]
    table: &'a Table,
}

impl ReportPage<'_> {
    pub(crate) fn html(&self) -> String {
        let sections = [
            ("warnings", "Warnings", self.warnings()),
            ("results", "Results", Some(self.results())),
            ("plots", "Plots", self.figures.html(PlotKind::Metric)),
            ("differences", "Differences", self.figures.html(PlotKind::Difference)),
            ("curves", "Curves", self.figures.html(PlotKind::Curve)),
            ("histograms", "Histograms", self.figures.html(PlotKind::Histogram)),
            ("model", "Model", Some(self.diagram())),
            ("run", "What was run", Some(self.what_was_run())),
        ];
        let (mut links, mut main) = (String::new(), String::new());
        for (id, title, contents) in sections {
            let Some(contents) = contents else { continue };
            links += &format!(r##"<a href="#{id}">{title}</a> "##);
            main += &format!("<section id=\"{id}\">\n<h2>{title}</h2>\n{contents}</section>\n");
        }
        let (name, about) = (Escaped(self.model), Escaped(&self.description.about));
        let (points, conditions) =
            (counted(self.points.len() as u64, "point"), Escaped(&self.conditions));
        let body = format!(
            r#"<header>
<h1>{name}</h1>
<p>{about}</p>
<p class="faint">{points}, {conditions}</p>
<nav class="toolbar" aria-label="Sections">{links}</nav>
</header>
<main>
{main}</main>"#
        );
        let title = &format!("{}: results", self.model);
        let data =
            Data { model: self.model, diagram: &self.description.diagram, table: &self.table };
        Document { title, body: &body, styles: STYLES, scripts: SCRIPTS }.with_data(&data)
    }

    fn warnings(&self) -> Option<String> {
        let mut html = paragraphs("notice", &self.warnings);
        if self.failed > 0 {
            let (first, rest) = self.failures.split_at(self.failures.len().min(FIRST_FAILURES));
            let summary = format!("{} failed, and the results leave them out.", self.failed);
            html += &(paragraphs("", &[summary]) + &paragraphs("notice failure", first));
            if !rest.is_empty() {
                let (count, rest) = (rest.len(), paragraphs("notice failure", rest));
                html += &format!("<details><summary>{count} more</summary>\n{rest}</details>\n");
            }
        }
        Some(html).filter(|html| !html.is_empty())
    }

    fn results(&self) -> String {
        let metrics = definitions(self.metrics.iter().map(|metric| (&metric.name, &metric.doc)));
        [MARKUP[0], &self.table.html, &paragraphs("", &self.remarks), &metrics].concat()
    }

    fn diagram(&self) -> String {
        if self.description.diagram.is_null() {
            let cause =
                "There is no diagram: the model could not be built, or the shards kept none.";
            return paragraphs("faint", &[cause]);
        }
        match self.points.describe(0).as_str() {
            "" => MARKUP[1].to_owned(),
            point => paragraphs("faint", &[format!("As it is built at {point}.")]) + MARKUP[1],
        }
    }

    fn what_was_run(&self) -> String {
        let points = self.points;
        let varied = points.varied();
        let settings = points.parameters.iter().enumerate().map(|(position, setting)| {
            let text = match points.sweeps.iter().find(|sweep| sweep.name == setting.name) {
                Some(sweep) => {
                    let count = counted(sweep.values.len() as u64, "value");
                    format!("{} ({count})", shortened(&sweep_text(&sweep.values), 200))
                }
                None if varied.contains(&position) => "by scenario".to_owned(),
                None => setting.value.to_string(),
            };
            (&setting.name, text)
        });
        let (settings, command) = (definitions(settings), Escaped(&self.command));
        format!(
            "{settings}<p>This command gives the same results:</p>\n\
             <pre id=\"command\" tabindex=\"0\">{command}</pre>\n"
        )
    }
}

fn paragraphs(class: &str, texts: &[impl Display]) -> String {
    texts.iter().map(|text| format!("<p class=\"{class}\">{}</p>\n", with_code(text))).collect()
}

/// The text as markup, with what stands between backticks as code if they come in pairs.
fn with_code(text: impl Display) -> String {
    let html = Escaped(text).to_string();
    if html.matches('`').count() % 2 == 1 {
        return html;
    }
    let tags = ["", "<code>"].into_iter().chain(["</code>", "<code>"].into_iter().cycle());
    tags.zip(html.split('`')).flat_map(<[&str; 2]>::from).collect()
}

fn definitions(entries: impl Iterator<Item = (impl Display, impl Display)>) -> String {
    let entry = |(term, text)| format!("<dt>{}</dt><dd>{}</dd>\n", Escaped(term), Escaped(text));
    format!("<dl>\n{}</dl>\n", entries.map(entry).collect::<String>())
}
