//! Plots put results where they belong, and a user's text stays text.

use std::fs;

use devs_lab::{Experiment, Format};
use tempfile::tempdir;

use super::subject::{experiment, files, study, written};

fn plot(experiment: Experiment, metric: &str) -> String {
    let folder = tempdir().unwrap();
    experiment.out(folder.path()).run().unwrap();
    fs::read_to_string(folder.path().join(format!("plots/{metric}.svg"))).unwrap()
}

fn attribute<'a>(element: &'a str, name: &str) -> &'a str {
    element.split(&format!(" {name}=\"")).nth(1).unwrap().split('"').next().unwrap()
}

#[test]
fn points_lie_on_an_exact_curve_that_is_drawn_between_them() {
    let study = study().metric("square", "", |run| run.parameters().scale.powi(2));
    let study = study.exact("square", |p| p.scale.powi(2));
    let svg = plot(Experiment::new(study).sweep("scale", [3, 0, 1]), "square");

    let circles = svg.lines().filter(|line| line.starts_with("<circle")).take(3);
    let dots: Vec<_> =
        circles.map(|c| ["cx", "cy"].map(|a| attribute(c, a).parse::<f64>().unwrap())).collect();
    let [[x0, y0], [x1, y1], [x3, y3]] = dots[..] else { panic!("{dots:?}") };
    assert!(x3 > x0 && ((x1 - x0) / (x3 - x0) - 1.0 / 3.0).abs() < 1e-3);
    assert!(y3 < y0 && ((y1 - y0) / (y3 - y0) - 1.0 / 9.0).abs() < 1e-3);

    let curve = attribute(svg.lines().max_by_key(|line| line.len()).unwrap(), "points");
    assert!(curve.split(' ').count() > 100);
    for (x, y) in curve.split(' ').map(|place| place.split_once(',').unwrap()) {
        let (x, y): (f64, f64) = (x.parse().unwrap(), y.parse().unwrap());
        assert!((((x - x0) / (x3 - x0)).powi(2) - (y - y0) / (y3 - y0)).abs() < 1e-3, "{x},{y}");
    }
}

#[test]
fn numbers_of_any_size_have_a_place() {
    for values in
        [[0.0, 0.0], [1e-310, 2e-310], [1.0, 1.0 + 1e-15], [-1e300, 1e300], [1e-200, 1e200]]
    {
        let svg = plot(experiment().set("scale", 0).sweep("offset", values), "value");
        assert!(!svg.contains("NaN") && !svg.contains("inf"), "{values:?}");
        assert_eq!(svg.matches("<circle").count(), 3, "two points and the legend's, {values:?}");
    }
}

#[test]
fn many_series_go_on_in_further_plots() {
    let folder = tempdir().unwrap();
    let grid = experiment().sweep("tag", 'a'..='i').sweep("scale", [1, 2]);
    grid.out(folder.path()).run().unwrap();
    let [first, second] = ["value.svg", "value-2.svg"]
        .map(|name| fs::read_to_string(folder.path().join("plots").join(name)).unwrap());
    assert!(first.contains("tag=h") && !first.contains("tag=i") && second.contains("tag=i"));
}

#[test]
fn text_cannot_become_a_formula_markup_or_a_path() {
    let folder = tempdir().unwrap();
    let study = study().metric("../<b>", "", |_| -1.0);
    let tags = ["=1+1", "@x", "-2+3", "+a", "<script>&\u{1}"];
    let report = Experiment::new(study).set("offset", -5).sweep("tag", tags).out(folder.path());
    let csv = written(&report.run().unwrap(), Format::Csv);
    for cells in [",'=1+1,", ",'@x,", ",'-2+3,", ",'+a,", "1,-5,0,", ",../<b>,-1,"] {
        assert!(csv.contains(cells), "no {cells} in {csv}");
    }
    let plots = files(&folder.path().join("plots"));
    let svg = str::from_utf8(&plots[std::path::Path::new("____b_.svg")]).unwrap();
    assert!(svg.contains("&lt;script&gt;&amp; <") && !svg.contains("<b>"), "{svg}");
}
