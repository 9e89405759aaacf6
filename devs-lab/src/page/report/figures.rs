//! The plots of a report, as one figure for each thing that is plotted.

use std::fmt::Write;

use crate::output::plot::{Plot, PlotKind};
use crate::page::document::Escaped;

/// Past this many bytes of SVG, a figure takes only its first plot. The rest are in the folder.
const BYTES_PER_FIGURE: usize = 4_000_000;
const BYTES_IN_ALL: usize = 24_000_000;
/// A larger plot is put in as an image, as its many elements would slow the whole page down.
const LARGEST_AS_MARKUP: usize = 200_000;

#[derive(Default)]
pub(crate) struct Figures {
    figures: Vec<Figure>,
    bytes: usize,
}

struct Figure {
    kind: PlotKind,
    name: String,
    plots: Vec<String>,
    /// The files of the plots that the page has no room for.
    left_out: Vec<String>,
}

impl Figures {
    /// The plots of one thing must be added in a row.
    pub(crate) fn add(&mut self, Plot { kind, name, file, svg }: Plot<'_>) {
        match self.figures.last_mut().filter(|last| last.kind == kind && last.name == name) {
            None => {
                self.bytes += svg.len();
                let (name, plots) = (name.to_owned(), vec![svg]);
                self.figures.push(Figure { kind, name, plots, left_out: Vec::new() });
            }
            Some(figure) => {
                let bytes: usize = figure.plots.iter().map(String::len).sum();
                if bytes < BYTES_PER_FIGURE && self.bytes < BYTES_IN_ALL {
                    self.bytes += svg.len();
                    figure.plots.push(svg);
                } else {
                    figure.left_out.push(file);
                }
            }
        }
    }

    /// The markup of the figures of one kind, if there are any.
    pub(super) fn html(&self, kind: PlotKind) -> Option<String> {
        let figures = self.figures.iter().filter(|figure| figure.kind == kind);
        let html: String = figures.map(Figure::html).collect();
        (!html.is_empty()).then(|| format!("<div class=\"figures\">\n{html}</div>"))
    }
}

impl Figure {
    fn html(&self) -> String {
        let (name, count) = (Escaped(&self.name), self.plots.len() + self.left_out.len());
        let mut plots = self.plots.iter().map(|svg| self.element(svg));
        let mut html =
            format!(r#"<figure><div class="plot">{}</div>"#, plots.next().unwrap_or_default());
        html.extend(plots.map(|plot| format!("<template>{plot}</template>\n")));
        if count > 1 {
            let _ = write!(html, r#"<figcaption><select aria-label="Plots of {name}">"#);
            html.extend(
                (1..=self.plots.len()).map(|n| format!("<option>Plot {n} of {count}</option>")),
            );
            html.push_str("</select>");
            if let Some(file) = self.left_out.first() {
                let _ = write!(html, " The others are files, from plots/{}.", Escaped(file));
            }
            html.push_str("</figcaption>");
        }
        html + "</figure>\n"
    }

    fn element(&self, svg: &str) -> String {
        if svg.len() <= LARGEST_AS_MARKUP {
            return svg.to_owned();
        }
        // In a URL a percent sign starts an escape, and a number sign ends the data.
        let url =
            svg.replace('%', "%25").replace('#', "%23").replace('&', "%26").replace('\'', "%27");
        format!(r#"<img alt="Plot of {}" src='data:image/svg+xml,{url}'>"#, Escaped(&self.name))
    }
}
