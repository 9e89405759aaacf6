//! Options that several commands share.

use std::path::PathBuf;

use clap::Args;
use devs_runtime::{NEVER, Time};

use crate::parameter::parse_whole;
use crate::points::{Request, Swept};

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

fn assignment(text: &str) -> Result<(String, String), &'static str> {
    let (name, value) = text.split_once('=').ok_or("expected a name, `=` and a value")?;
    Ok((name.to_owned(), value.to_owned()))
}

/// A number, or `never`.
pub(super) fn time(text: &str) -> Result<Time, &'static str> {
    match text.trim().parse::<Time>() {
        Ok(time) if !time.is_nan() => Ok(time),
        _ if text.eq_ignore_ascii_case("never") => Ok(NEVER),
        _ => Err("expected a time, such as 1000 or 1e6"),
    }
}

/// Also takes `1e6`.
pub(super) fn count(text: &str) -> Result<u64, &'static str> {
    let whole = text.parse().ok().or_else(|| parse_whole(text)?.try_into().ok());
    whole.ok_or("expected a whole number from 0 to 18446744073709551615")
}
