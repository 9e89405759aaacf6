//! `draw`.

use clap::{Args, ValueEnum};

use super::console::print;
use super::lab::Lab;
use super::options::{ModelOptions, size};
use crate::base::error::Error;
use crate::base::panics;
use crate::design::points::Points;
use crate::diagram::Diagram;

#[derive(Args)]
#[command(allow_negative_numbers = true)]
pub(super) struct Options {
    #[command(flatten)]
    model: ModelOptions,
    /// Open this many levels of coupled models [default: all, but a recursive model once]
    #[arg(long, value_name = "N", value_parser = size)]
    depth: Option<usize>,
    /// The language of the diagram
    #[arg(long, value_enum, default_value = "dot")]
    format: Format,
}

#[derive(Clone, Copy, ValueEnum)]
enum Format {
    Dot,
    Mermaid,
}

impl Options {
    pub(super) fn execute(self, lab: &Lab) -> Result<(), Error> {
        let study = lab.study(self.model.name.as_deref())?;
        let point = Points::new(study.as_ref(), &self.model.request())?.values(0);
        let render = |diagram: Diagram<'_>| {
            let diagram = diagram.title(&study.outline().name);
            let diagram = self.depth.into_iter().fold(diagram, |diagram, n| diagram.depth(n));
            match self.format {
                Format::Dot => diagram.dot(),
                Format::Mermaid => diagram.mermaid(),
            }
        };
        let text = panics::caught(|| Ok(study.draw(&point, &render))).map_err(Error::failed)?;
        print(|out| out.write_all(text.as_bytes()))
    }
}
