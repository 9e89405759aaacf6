//! The phases that each atomic model has shown so far.

use std::fmt::Write;

use super::interner::{Interner, Numbers, put};

/// A component's phase, with what the analysis sees of its time advance.
pub(crate) struct Entry<'a> {
    pub imminent: bool,
    /// The rates of the timers, from the earliest to the latest.
    pub rates: Vec<f64>,
    /// A line `name=value` for each part.
    pub text: &'a str,
}

impl Entry<'_> {
    /// The parts on one line, or else what the model is waiting for.
    pub fn describe(&self) -> String {
        let mut line = self.text.trim_end().replace('\n', ", ");
        if line.is_empty() {
            let _ = match self.rates[..] {
                _ if self.imminent => write!(line, "imminent"),
                [] => write!(line, "passive"),
                _ => write!(line, "rate {}", self.rates.iter().sum::<f64>()),
            };
        }
        line
    }

    /// As `describe`, cut to fit in a message.
    pub fn brief(&self) -> String {
        let line = self.describe();
        line.char_indices().nth(100).map_or(line.clone(), |(end, _)| format!("{}..", &line[..end]))
    }
}

#[derive(Default)]
pub(crate) struct PhaseTable {
    phases: Vec<Interner>,
    size: usize,
    key: Vec<u8>,
}

impl PhaseTable {
    pub fn new(leaves: usize) -> Self {
        Self { phases: (0..leaves).map(|_| Interner::default()).collect(), ..Self::default() }
    }

    /// Numbers a phase. Each timer comes with its position in the model's list, and its rate.
    #[inline]
    pub fn record(
        &mut self,
        leaf: usize,
        imminent: bool,
        timers: impl ExactSizeIterator<Item = (u32, f64)>,
        text: &str,
    ) -> u32 {
        self.key.clear();
        put(&mut self.key, 2 * timers.len() as u64 + u64::from(imminent));
        for (position, rate) in timers {
            put(&mut self.key, position);
            self.key.extend(rate.to_le_bytes());
        }
        self.key.extend_from_slice(text.as_bytes());
        let phases = &mut self.phases[leaf];
        let before = phases.size();
        let id = phases.intern(&self.key);
        self.size += phases.size() - before;
        id
    }

    pub fn entry(&self, leaf: usize, phase: u32) -> Entry<'_> {
        let mut numbers = Numbers(self.phases[leaf].get(phase));
        let head = numbers.read();
        let rate = |_| {
            numbers.read();
            let (rate, rest) = numbers.0.split_first_chunk().expect("a rate that was written");
            numbers.0 = rest;
            f64::from_le_bytes(*rate)
        };
        let rates = (0..head / 2).map(rate).collect();
        Entry {
            imminent: head % 2 == 1,
            rates,
            text: str::from_utf8(numbers.0).unwrap_or_default(),
        }
    }

    pub fn count(&self, leaf: usize) -> usize {
        self.phases[leaf].len()
    }

    /// Roughly the bytes in use.
    pub fn size(&self) -> usize {
        self.size
    }
}
