//! Options that several commands share.

use std::path::PathBuf;

use clap::Args;
use clap::builder::{PossibleValuesParser, TypedValueParser};
use devs_runtime::{NEVER, Time};

use super::console::warn;
use crate::base::error::Error;
use crate::design::points::{Points, Request, Swept};
use crate::input::parameter::parse_whole;
use crate::output::format::Format;
use crate::study::any_study::AnyStudy;
use crate::study::replication::Engine;
use crate::study::solver::Method;

/// The checked points of a command that makes no report, with a warning for each note on their files.
pub(super) fn read_points(study: &dyn AnyStudy, request: &Request) -> Result<Points, Error> {
    let points = Points::new(study, request)?;
    points.notes().iter().for_each(|note| warn(note));
    Ok(points)
}

/// A model at one point.
#[derive(Args)]
pub(super) struct ModelOptions {
    /// The model, as `list` names it
    #[arg(value_name = "MODEL")]
    pub name: Option<String>,
    /// Set a parameter
    #[arg(long, value_name = "NAME=VALUE", value_parser = assignment)]
    set: Vec<(String, String)>,
}

impl ModelOptions {
    pub(super) fn request(&self) -> Request {
        Request { set: self.set.clone(), ..Request::default() }
    }
}

/// A model at many points.
#[derive(Args)]
pub(super) struct PointOptions {
    #[command(flatten)]
    pub model: ModelOptions,
    /// Vary a parameter over A,B,C or FROM:TO:STEP; several sweeps make a grid
    #[arg(long, value_name = "NAME=VALUES", value_parser = assignment)]
    sweep: Vec<(String, String)>,
    /// Take a point from each row of a CSV file, whose header names parameters
    #[arg(long, value_name = "FILE.csv")]
    scenarios: Option<PathBuf>,
}

impl PointOptions {
    pub(super) fn request(&self) -> Request {
        let sweeps =
            self.sweep.iter().map(|(name, text)| (name.clone(), Swept::Text(text.clone())));
        Request {
            sweeps: sweeps.collect(),
            scenarios: self.scenarios.clone(),
            ..self.model.request()
        }
    }
}

/// The form of the results.
#[derive(Args)]
pub(super) struct FormatOption {
    /// The form of the results
    #[arg(long, value_parser = format(), default_value = "table", ignore_case = true)]
    pub format: Format,
}

fn format() -> impl TypedValueParser<Value = Format> {
    one_of([("table", Format::Table), ("csv", Format::Csv), ("json", Format::Json)])
}

pub(super) fn engine() -> impl TypedValueParser<Value = Engine> {
    one_of([("composed", Engine::Composed), ("interpreted", Engine::Interpreted)])
}

pub(super) fn method() -> impl TypedValueParser<Value = Method> {
    one_of([("exact", Method::Exact), ("decomposition", Method::Decomposition)])
}

/// Deriving clap's own trait would make clap a part of the public API.
fn one_of<T: Copy + Send + Sync + 'static, const N: usize>(
    choices: [(&'static str, T); N],
) -> impl TypedValueParser<Value = T> {
    PossibleValuesParser::new(choices.map(|(name, _)| name)).map(move |given| {
        let choice = choices.iter().find(|(name, _)| name.eq_ignore_ascii_case(&given));
        choice.expect("clap checked the name").1
    })
}

/// `0.05` or `5%`.
pub(super) fn share(text: &str) -> Result<f64, &'static str> {
    let number = text.strip_suffix('%').map_or_else(|| text.parse(), |n| format!("{n}e-2").parse());
    number.map_err(|_| "expected a share, such as 0.05 or 5%")
}

fn assignment(text: &str) -> Result<(String, String), &'static str> {
    let (name, value) = text.split_once('=').ok_or("expected a name, `=` and a value")?;
    Ok((name.to_owned(), value.to_owned()))
}

/// A number, or `never`.
pub(super) fn time(text: &str) -> Result<Time, &'static str> {
    match text.trim().parse::<Time>() {
        Ok(time) if time.is_finite() => Ok(time),
        _ if text.eq_ignore_ascii_case("never") => Ok(NEVER),
        _ => Err("expected a finite time, such as 1000 or 1e6, or `never`"),
    }
}

/// Reads a count, which may also be written as `1e6`.
pub(super) fn count(text: &str) -> Result<u64, &'static str> {
    let whole = text.parse().ok().or_else(|| parse_whole(text)?.try_into().ok());
    whole.ok_or_else(|| match text.parse::<f64>() {
        Ok(number) if number < 0.0 => "it cannot be negative",
        Ok(number) if number >= i64::MAX as f64 => "it is too large",
        _ => "expected a whole number",
    })
}

/// A [`count`] of things in memory.
pub(super) fn size(text: &str) -> Result<usize, &'static str> {
    count(text)?.try_into().map_err(|_| "it is too large")
}
