//! The line chart of the hybrid examples.

use std::error::Error;

use plotters::prelude::*;

/// Colours that readers with any kind of colour vision can tell apart.
const COLOURS: [RGBColor; 4] =
    [RGBColor(0, 114, 178), RGBColor(213, 94, 0), RGBColor(0, 158, 115), RGBColor(204, 121, 167)];

/// A name for the legend, and points in order.
pub type Line = (String, Vec<(f64, f64)>);

/// Draws lines into the SVG file that the program's argument names, or else into `default_file`.
pub fn draw(default_file: &str, axes: [&str; 2], lines: Vec<Line>) -> Result<(), Box<dyn Error>> {
    let file = std::env::args().nth(1).unwrap_or_else(|| default_file.to_owned());
    let points = || lines.iter().flat_map(|(_, points)| points);
    let right = points().fold(0.0, |right, point| point.0.max(right));
    let (low, high) =
        points().fold((0.0, 0.0), |(low, high), point| (point.1.min(low), point.1.max(high)));

    let canvas = SVGBackend::new(&file, (800, 400)).into_drawing_area();
    canvas.fill(&WHITE)?;
    let mut chart = ChartBuilder::on(&canvas)
        .margin(16)
        .margin_right(32)
        .x_label_area_size(44)
        .y_label_area_size(60)
        .build_cartesian_2d(0.0..right, 1.05 * low..1.05 * high)?;
    chart
        .configure_mesh()
        .max_light_lines(0)
        .bold_line_style(BLACK.mix(0.1))
        .label_style(("sans-serif", 17))
        .x_desc(axes[0])
        .y_desc(axes[1])
        .draw()?;
    let needs_legend = lines.len() > 1;
    for ((name, points), colour) in lines.into_iter().zip(COLOURS.into_iter().cycle()) {
        let pen = colour.stroke_width(2);
        chart
            .draw_series(LineSeries::new(points, pen))?
            .label(name)
            .legend(move |(x, y)| PathElement::new([(x, y), (x + 20, y)], pen));
    }
    if needs_legend {
        chart
            .configure_series_labels()
            .position(SeriesLabelPosition::MiddleRight)
            .background_style(WHITE.mix(0.9))
            .label_font(("sans-serif", 17))
            .draw()?;
    }
    canvas.present().map_err(|cause| format!("cannot write {file}: {cause}"))?;
    println!("The plot is in {file}.");
    Ok(())
}
