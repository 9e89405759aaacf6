//! A study whose answers are known, and ways to look at results.

use std::collections::BTreeMap;
use std::fs;
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};

use devs_lab::{Error, ErrorKind, Experiment, Format, Parameters, Report, Study, Times};
use devs_runtime::prelude::*;

/// Draws a number from 0 to 1 at the start, and ticks at times 1, 2, 3 and so on.
#[atomic]
pub struct Die {
    pub drawn: f64,
    pub ticks: f64,
    fail_below: f64,
    panic_above: f64,
}

impl Atomic for Die {
    fn init(&mut self, cx: &mut Context) {
        self.drawn = cx.uniform(0.0, 1.0);
    }
    fn time_advance(&self) -> Time {
        1.0
    }
    fn internal(&mut self, cx: &mut Context) {
        self.ticks += 1.0;
        assert!(self.drawn <= self.panic_above, "too high");
        if self.drawn < self.fail_below {
            cx.fail("too low");
        }
    }
    fn reset_statistics(&mut self, _: Time) {
        self.ticks = 0.0;
    }
}

#[derive(Parameters)]
pub struct Throw {
    #[param(default = 1.0)]
    pub scale: f64,
    pub offset: f64,
    #[param(min = 0, max = 1)]
    fail_below: f64,
    #[param(default = 1.0)]
    panic_above: f64,
    tag: String,
    pub log: Option<Times>,
}

/// The study, and how many simulations it has built. The model that a folder's page draws is none.
pub fn counted_study() -> (Study<Throw, Die>, impl Fn() -> u64) {
    let built = Arc::new(AtomicU64::new(0));
    let counter = Arc::clone(&built);
    let build = |&Throw { fail_below, panic_above, .. }: &Throw| Die {
        drawn: f64::NAN,
        ticks: 0.0,
        fail_below,
        panic_above,
    };
    let study = Study::new("die", 3.0, build)
        .configure(move |_, builder| {
            counter.fetch_add(1, Ordering::Relaxed);
            builder
        })
        .metric("value", "The number, scaled.", |run| {
            run.parameters().offset + run.parameters().scale * run.model().drawn
        })
        .metric("ticks", "Ticks counted.", |run| run.model().ticks)
        .exact("value", |p| p.offset + p.scale / 2.0);
    (study, move || built.load(Ordering::Relaxed))
}

pub fn study() -> Study<Throw, Die> {
    counted_study().0
}

pub fn experiment() -> Experiment {
    Experiment::new(study())
}

/// What a replication of seed 0 draws, found without the lab.
pub fn drawn(replication: u64) -> f64 {
    let die = Die { drawn: f64::NAN, ticks: 0.0, fail_below: 0.0, panic_above: 1.0 };
    Simulation::builder(die).replication(replication).build().unwrap().model().drawn
}

pub fn mean(values: impl IntoIterator<Item = f64>) -> f64 {
    let values: Vec<f64> = values.into_iter().collect();
    values.iter().sum::<f64>() / values.len() as f64
}

pub fn written(report: &Report, format: Format) -> String {
    let mut bytes = Vec::new();
    report.write(format, &mut bytes).unwrap();
    String::from_utf8(bytes).unwrap()
}

/// Every file in a folder, by its path there.
pub fn files(folder: &Path) -> BTreeMap<PathBuf, Vec<u8>> {
    let mut found = BTreeMap::new();
    for entry in fs::read_dir(folder).unwrap().map(Result::unwrap) {
        let (name, path) = (PathBuf::from(entry.file_name()), entry.path());
        if path.is_dir() {
            found.extend(files(&path).into_iter().map(|(inner, bytes)| (name.join(inner), bytes)));
        } else {
            found.insert(name, fs::read(path).unwrap());
        }
    }
    found
}

#[track_caller]
pub fn assert_refused<T>(outcome: Result<T, Error>, words: &[&str]) {
    let Err(error) = outcome else { panic!("accepted, but expected {words:?}") };
    assert_eq!(error.kind(), ErrorKind::WrongCall, "{error}");
    for word in words {
        assert!(error.to_string().contains(word), "no `{word}` in: {error}");
    }
}
