//! The few shapes of SVG that a plot needs.
//!
//! `plotters` would draw them too, but its text layout needs the system's fonts or guesses widths
//! of Latin letters alone, and a change of its version would change the bytes of stored plots.

use std::fmt::{self, Display, Write};

use crate::base::wording::one_line;

/// A place, in pixels from the top left corner.
pub(super) type Place = (f64, f64);

#[derive(Clone, Copy)]
pub(super) struct Font {
    pub size: u32,
    pub colour: &'static str,
    /// `start`, `middle` or `end`.
    pub anchor: &'static str,
    /// Whether it reads from the bottom up.
    pub is_turned: bool,
}

pub(super) struct Svg(String);

impl Svg {
    pub(super) fn new(width: f64, height: f64, title: &str) -> Self {
        let mut svg = Self(String::new());
        svg.add(format_args!(
            r#"<svg xmlns="http://www.w3.org/2000/svg" width="{width}" height="{height}" viewBox="0 0 {width} {height}" font-family="sans-serif">"#
        ));
        svg.add(format_args!("<title>{}</title>", Escaped(title)));
        svg.add(r#"<rect width="100%" height="100%" fill="white"/>"#);
        svg
    }

    fn add(&mut self, element: impl Display) {
        writeln!(self.0, "{element}").expect("a string takes any text");
    }

    /// The place is halfway up the letters.
    pub(super) fn text(&mut self, text: &str, (x, y): Place, font: Font) {
        let Font { size, colour, anchor, is_turned } = font;
        let turn = if is_turned { " rotate(-90)" } else { "" };
        self.add(format_args!(
            r#"<text transform="translate({x:.1} {y:.1}){turn}" dy="0.35em" font-size="{size}" fill="{colour}" text-anchor="{anchor}">{}</text>"#,
            Escaped(text)
        ));
    }

    pub(super) fn line(&mut self, places: &[Place], colour: &str, opacity: f64) {
        self.add(format_args!(
            r#"<polyline points="{}" fill="none" stroke="{colour}" stroke-width="1.25" opacity="{opacity}"/>"#,
            listed(places)
        ));
    }

    /// A pale area within these corners.
    pub(super) fn area(&mut self, corners: &[Place], colour: &str) {
        self.add(format_args!(
            r#"<polygon points="{}" fill="{colour}" opacity="0.2"/>"#,
            listed(corners)
        ));
    }

    pub(super) fn dot(&mut self, (x, y): Place, colour: &str) {
        self.add(format_args!(r#"<circle cx="{x:.1}" cy="{y:.1}" r="3" fill="{colour}"/>"#));
    }

    pub(super) fn finish(mut self) -> String {
        self.add("</svg>");
        self.0
    }
}

fn listed(places: &[Place]) -> String {
    places.iter().map(|(x, y)| format!("{x:.1},{y:.1}")).collect::<Vec<_>>().join(" ")
}

/// Text that cannot become markup.
struct Escaped<'a>(&'a str);

impl Display for Escaped<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        one_line(self.0).chars().try_for_each(|letter| match letter {
            '&' => f.write_str("&amp;"),
            '<' => f.write_str("&lt;"),
            '>' => f.write_str("&gt;"),
            _ => f.write_char(letter),
        })
    }
}
