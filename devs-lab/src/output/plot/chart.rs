//! Draws one plot.

use unicode_width::UnicodeWidthStr;

use super::axis::Axis;
use super::layout::SERIES_PER_PLOT;
use super::svg::{Font, Place, Svg};
use crate::base::wording::shortened;
use crate::estimate::interval::Estimate;

pub(super) struct Chart<'a> {
    pub title: String,
    pub notes: [String; 3],
    pub x: &'a Axis,
    pub x_title: &'a str,
    pub y_title: &'a str,
    pub style: Style,
    /// The level of the intervals, such as `95%`.
    pub level: String,
    /// What a mark with no interval is, such as `simulated`.
    pub marks: &'a str,
    pub series: Vec<Series>,
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Style {
    /// Marks over names, with nothing between them.
    Names,
    /// Marks over numbers, joined by a line.
    Numbers,
    /// A line, with its interval as a band.
    Band,
    /// As `Band`, on an axis that reaches 0.
    BandFromZero,
}

/// What is drawn in one colour. Its estimates and exact values go from left to right.
pub(super) struct Series {
    pub legend: Vec<String>,
    pub estimates: Vec<(f64, Estimate)>,
    pub exact: Vec<(f64, Option<f64>)>,
}

/// Okabe and Ito's colours, which colour-blind readers can tell apart, with brown for their yellow.
const COLOURS: [&str; SERIES_PER_PLOT] =
    ["#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9", "#000000", "#8c510a"];
const INK: &str = "#282828";
const FAINT: &str = "#696969";
const GRID: &str = "#e8e8e8";
const LABEL: Font = Font { size: 12, colour: INK, anchor: "start", is_turned: false };

/// The box between the axes, in pixels.
const WIDTH: f64 = 600.0;
const HEIGHT: f64 = 380.0;
const TOP: f64 = 96.0;
const LINE_HEIGHT: f64 = 17.0;
/// On the generous side, as the viewer picks the font.
const LETTER_WIDTH: f64 = 7.5;

enum Key {
    Dot,
    Interval,
    Band,
    Line,
}

type Legend = Vec<(Key, &'static str, Vec<String>)>;

struct Drawing<'a> {
    chart: &'a Chart<'a>,
    svg: Svg,
    left: f64,
    y: Axis,
}

impl Chart<'_> {
    pub(super) fn svg(&self) -> String {
        let heights = self.estimates().flat_map(|estimate| {
            let (low, high) = estimate.interval().unzip();
            [Some(estimate.mean), low, high, estimate.exact]
        });
        let y = Axis::linear(
            heights.flatten().chain((self.style == Style::BandFromZero).then_some(0.0)),
            false,
        );
        let legend = self.legend();
        let legend_lines = || legend.iter().flat_map(|(_, _, lines)| lines).map(String::as_str);

        let x_label = widest(self.x.labels());
        let is_crowded = (x_label + LETTER_WIDTH) * self.x.labels().len() as f64 > WIDTH;
        let (left, below) =
            (44.0 + widest(y.labels()), if is_crowded { x_label + 44.0 } else { 56.0 });
        let width = left + WIDTH + 60.0 + widest(legend_lines());
        let legend_height = legend_lines().count() as f64 * (LINE_HEIGHT + 5.0);
        let height = TOP + (HEIGHT + below).max(legend_height);

        let mut drawing =
            Drawing { chart: self, svg: Svg::new(width, height, &self.title), left, y };
        drawing.titles(below, ((width - left) / LETTER_WIDTH) as usize);
        drawing.axes(is_crowded);
        (0..self.series.len()).for_each(|position| drawing.series(position));
        drawing.legend(&legend);
        drawing.svg.finish()
    }

    fn estimates(&self) -> impl Iterator<Item = &Estimate> {
        self.series.iter().flat_map(|series| &series.estimates).map(|(_, estimate)| estimate)
    }

    fn has_bands(&self) -> bool {
        matches!(self.style, Style::Band | Style::BandFromZero)
    }

    /// Whether marks would run together, so that a line and a band stand for them.
    fn is_dense(&self) -> bool {
        self.style == Style::Numbers && self.series[0].estimates.len() > 100
    }

    fn legend(&self) -> Legend {
        let colour = if self.series.len() == 1 { COLOURS[0] } else { FAINT };
        let mut legend = vec![if self.estimates().any(|estimate| estimate.half_width.is_some()) {
            let key = if self.has_bands() { Key::Band } else { Key::Interval };
            (key, colour, vec![format!("mean, {} interval", self.level)])
        } else {
            (Key::Dot, colour, vec![self.marks.to_owned()])
        }];
        if self.estimates().any(|estimate| estimate.exact.is_some()) {
            legend.push((
                Key::Line,
                if self.is_dense() { INK } else { colour },
                vec!["exact".into()],
            ));
        }
        let named = self.series.iter().zip(COLOURS).filter(|(series, _)| !series.legend.is_empty());
        legend.extend(named.map(|(series, colour)| {
            (Key::Dot, colour, series.legend.iter().map(|line| shortened(line, 32)).collect())
        }));
        legend
    }
}

impl Drawing<'_> {
    fn at_shares(&self, x: f64, y: f64) -> Place {
        (self.left + x * WIDTH, TOP + (1.0 - y) * HEIGHT)
    }

    /// `None` outside the box.
    fn place(&self, x: f64, y: f64) -> Option<Place> {
        let (x, y) = (self.chart.x.share(x), self.y.share(y));
        ((0.0..=1.0).contains(&x) && (0.0..=1.0).contains(&y)).then(|| self.at_shares(x, y))
    }

    fn titles(&mut self, below: f64, letters: usize) {
        let Self { chart, svg, left, .. } = self;
        svg.text(
            &shortened(&chart.title, letters * 2 / 3),
            (*left, 22.0),
            Font { size: 17, ..LABEL },
        );
        for (row, note) in chart.notes.iter().filter(|note| !note.is_empty()).enumerate() {
            let place = (*left, 44.0 + row as f64 * LINE_HEIGHT);
            svg.text(&shortened(note, letters), place, Font { colour: FAINT, ..LABEL });
        }
        let font = Font { size: 13, anchor: "middle", ..LABEL };
        let place = (*left + WIDTH / 2.0, TOP + HEIGHT + below - 16.0);
        svg.text(&shortened(chart.x_title, 70), place, font);
        let place = (18.0, TOP + HEIGHT / 2.0);
        svg.text(&shortened(chart.y_title, 45), place, Font { is_turned: true, ..font });
    }

    fn axes(&mut self, is_crowded: bool) {
        let (gap, anchor) = if is_crowded { (8.0, "end") } else { (14.0, "middle") };
        for (x, label) in self.chart.x.ticks() {
            let [foot, head] = [0.0, 1.0].map(|y| self.at_shares(self.chart.x.share(*x), y));
            self.svg.line(&[foot, head], GRID, 1.0);
            self.svg.text(
                label,
                (foot.0, foot.1 + gap),
                Font { anchor, is_turned: is_crowded, ..LABEL },
            );
        }
        for (y, label) in self.y.ticks() {
            let [start, end] = [0.0, 1.0].map(|x| self.at_shares(x, self.y.share(*y)));
            self.svg.line(&[start, end], GRID, 1.0);
            self.svg.text(label, (start.0 - 8.0, start.1), Font { anchor: "end", ..LABEL });
        }
        let corners = [(0.0, 1.0), (0.0, 0.0), (1.0, 0.0)].map(|(x, y)| self.at_shares(x, y));
        self.svg.line(&corners, FAINT, 1.0);
    }

    fn series(&mut self, position: usize) {
        let (chart, colour) = (self.chart, COLOURS[position]);
        let (series, is_dense) = (&chart.series[position], chart.is_dense());
        // Over a name, the series stand side by side.
        let slot = (position as f64 + 0.5) / chart.series.len() as f64 - 0.5;
        let shift = if chart.style == Style::Names { 0.6 * slot } else { 0.0 };
        let at = |x: f64, y: f64| self.place(x + shift, y);
        let exact: Vec<_> = series.exact.iter().map(|&(x, y)| at(x, y?)).collect();
        let marks = series.estimates.iter().map(|&(x, estimate)| {
            let ends =
                estimate.interval().and_then(|(low, high)| Some([at(x, low)?, at(x, high)?]));
            (at(x, estimate.mean), ends)
        });
        let (means, intervals): (Vec<_>, Vec<_>) = marks.unzip();

        if chart.has_bands() {
            for piece in intervals.split(Option::is_none).filter(|piece| !piece.is_empty()) {
                let side = |end: usize| piece.iter().flatten().map(move |ends| ends[end]);
                self.svg.area(&side(0).chain(side(1).rev()).collect::<Vec<_>>(), colour);
            }
            return self.curve(&means, colour, 1.0);
        }
        if is_dense {
            intervals.iter().flatten().for_each(|ends| self.svg.line(ends, colour, 0.25));
            self.curve(&means, colour, 1.0);
            return self.curve(&exact, INK, 1.0);
        }
        if chart.style == Style::Names {
            exact.into_iter().flatten().for_each(|place| self.level(place, colour));
        } else if exact.iter().any(Option::is_some) {
            self.curve(&exact, colour, 0.75);
        } else {
            self.curve(&means, colour, 0.25);
        }
        for (mean, interval) in means.into_iter().zip(intervals) {
            mean.into_iter().for_each(|mean| self.mark(mean, interval, colour));
        }
    }

    /// A line with a gap at each `None`. A place between two gaps is a short level.
    fn curve(&mut self, places: &[Option<Place>], colour: &str, opacity: f64) {
        for piece in places.split(Option::is_none) {
            match *piece.iter().flatten().copied().collect::<Vec<_>>() {
                [] => {}
                [(x, y)] => self.svg.line(&[(x - 11.0, y), (x + 11.0, y)], colour, opacity),
                ref piece => self.svg.line(piece, colour, opacity),
            }
        }
    }

    fn level(&mut self, place: Place, colour: &str) {
        self.curve(&[Some(place)], colour, 0.75);
    }

    fn mark(&mut self, mean: Place, interval: Option<[Place; 2]>, colour: &str) {
        if let Some(ends) = interval {
            self.svg.line(&ends, colour, 1.0);
            for (x, y) in ends {
                self.svg.line(&[(x - 4.0, y), (x + 4.0, y)], colour, 1.0);
            }
        }
        self.svg.dot(mean, colour);
    }

    fn legend(&mut self, legend: &Legend) {
        let (x, mut y) = (self.left + WIDTH + 30.0, TOP + 8.0);
        for (key, colour, lines) in legend {
            match key {
                Key::Dot => self.mark((x, y), None, colour),
                Key::Interval => self.mark((x, y), Some([(x, y - 7.0), (x, y + 7.0)]), colour),
                Key::Band => {
                    let corners = [(-11.0, -6.0), (11.0, -6.0), (11.0, 6.0), (-11.0, 6.0)];
                    self.svg.area(&corners.map(|(right, down)| (x + right, y + down)), colour);
                    self.level((x, y), colour);
                }
                Key::Line => self.level((x, y), colour),
            }
            for line in lines {
                self.svg.text(line, (x + 18.0, y), LABEL);
                y += LINE_HEIGHT;
            }
            y += 5.0;
        }
    }
}

fn widest<'a>(labels: impl Iterator<Item = &'a str>) -> f64 {
    (labels.map(UnicodeWidthStr::width).max().unwrap_or(0) as f64 * LETTER_WIDTH).ceil()
}
