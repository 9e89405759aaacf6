//! `list`.

use std::io::{self, Write};

use clap::Args;

use super::console::print;
use super::lab::Lab;
use crate::base::error::Error;
use crate::base::numbers::Full;
use crate::base::wording::counted;
use crate::design::plan::Plan;
use crate::input::value::Value;
use crate::study::any_study::AnyStudy;

#[derive(Args)]
pub(super) struct Options {
    /// Describe only this model
    model: Option<String>,
}

impl Options {
    pub(super) fn execute(self, lab: &Lab) -> Result<(), Error> {
        let studies = match self.model.as_deref() {
            None => lab.studies.as_slice(),
            name => std::slice::from_ref(lab.study(name)?),
        };
        print(|out| {
            for (position, study) in studies.iter().enumerate() {
                if position > 0 {
                    writeln!(out)?;
                }
                describe(study.as_ref(), out)?;
            }
            Ok(())
        })
    }
}

fn describe(study: &dyn AnyStudy, out: &mut dyn Write) -> io::Result<()> {
    let outline = study.outline();
    let defaults: Vec<Value> = outline.parameters.iter().map(|p| p.default.clone()).collect();
    let mut until = Plan::end(study.horizon(&defaults));
    if outline.warmup != 0.0 {
        until += &format!(", warm-up {}", Full(outline.warmup));
    }
    writeln!(out, "{}", outline.name)?;
    if !outline.about.is_empty() {
        writeln!(out, "  {}", outline.about)?;
    }
    writeln!(
        out,
        "  By default: {}, until {until}.",
        counted(outline.replications, "replication")
    )?;
    if !outline.solved.is_empty() {
        writeln!(out, "  It can be solved, by default with {}.", outline.method)?;
    }

    let parameters = outline
        .parameters
        .iter()
        .map(|p| (format!("{} = {}", p.name, p.default), format!("{} [{}]", p.doc, p.allowed())));
    let metrics = outline.metrics.iter().map(|metric| (metric.name.clone(), metric.doc.clone()));
    let curves = outline.curves.iter().map(|curve| (curve.name.clone(), curve.doc.clone()));
    let histograms = outline.histograms.iter().map(|own| (own.name.clone(), own.doc.clone()));
    let sections: [(_, Vec<_>); 4] = [
        ("Parameters", parameters.collect()),
        ("Metrics", metrics.collect()),
        ("Curves", curves.collect()),
        ("Histograms", histograms.collect()),
    ];
    let entries = sections.iter().flat_map(|(_, entries)| entries);
    let width = entries.map(|(term, _)| term.chars().count()).max().unwrap_or(0);
    for (title, entries) in sections.iter().filter(|(_, entries)| !entries.is_empty()) {
        writeln!(out, "  {title}:")?;
        for (term, meaning) in entries {
            writeln!(out, "    {}", format!("{term:width$}  {}", meaning.trim()).trim_end())?;
        }
    }
    Ok(())
}
