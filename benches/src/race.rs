//! Ratios on a noisy machine. The entrants take turns, round after round, and a ratio is the
//! median over the rounds, so that a slow spell hits both of its sides.

use std::time::Instant;

/// What a run computed. It is compared between entrants, so no work can be optimised away.
#[derive(Clone, Copy, Debug)]
pub struct Answer {
    /// The units of work done: jobs, firings or transitions.
    pub units: u64,
    /// Any other result. Entrants may round it differently.
    pub check: f64,
}

impl Answer {
    fn agrees_with(self, other: Self) -> bool {
        self.units == other.units && (self.check - other.check).abs() <= 1e-9 * self.check.abs()
    }
}

/// One timed run.
#[derive(Clone, Copy, Debug)]
pub struct Lap {
    /// Its time.
    pub seconds: f64,
    /// Its result.
    pub answer: Answer,
}

/// The value of `work`, and the seconds it took.
pub fn timed<T>(work: impl FnOnce() -> T) -> (T, f64) {
    let start = Instant::now();
    let value = std::hint::black_box(work());
    (value, start.elapsed().as_secs_f64())
}

/// One entrant's laps.
#[derive(Clone, Debug)]
pub struct Laps(Vec<Lap>);

impl Laps {
    /// The median time of a lap.
    #[must_use]
    pub fn seconds(&self) -> f64 {
        median(self.0.iter().map(|lap| lap.seconds))
    }

    /// The median time of a unit of work.
    #[must_use]
    pub fn nanoseconds_per_unit(&self) -> f64 {
        median(self.0.iter().map(per_unit)) * 1e9
    }

    /// This entrant's time per unit as a multiple of another's.
    #[must_use]
    pub fn over(&self, other: &Self) -> f64 {
        median(self.0.iter().zip(&other.0).map(|(own, other)| per_unit(own) / per_unit(other)))
    }

    /// # Panics
    /// If the two entrants' answers differ.
    pub fn assert_agrees_with(&self, other: &Self) {
        for (Lap { answer, .. }, Lap { answer: expected, .. }) in self.0.iter().zip(&other.0) {
            assert!(answer.agrees_with(*expected), "{answer:?} differs from {expected:?}");
        }
    }
}

/// Races entrants that do the same work.
///
/// # Panics
/// If their answers differ.
pub fn race<const N: usize>(rounds: usize, entrants: [&dyn Fn() -> Lap; N]) -> [Laps; N] {
    let laps = take_turns(rounds, entrants);
    laps.iter().for_each(|own| own.assert_agrees_with(&laps[0]));
    laps
}

/// Races entrants whose work differs, so that only times per unit compare.
pub fn take_turns<const N: usize>(rounds: usize, entrants: [&dyn Fn() -> Lap; N]) -> [Laps; N] {
    let mut laps = [const { Laps(Vec::new()) }; N];
    for _ in 0..rounds {
        for (laps, entrant) in laps.iter_mut().zip(entrants) {
            laps.0.push(entrant());
        }
    }
    laps
}

fn per_unit(lap: &Lap) -> f64 {
    lap.seconds / lap.answer.units as f64
}

fn median(values: impl Iterator<Item = f64>) -> f64 {
    let mut values: Vec<f64> = values.collect();
    values.sort_by(f64::total_cmp);
    values[values.len() / 2]
}

/// Prints a title and the header of a Markdown table. Columns but the first hold numbers.
pub fn heading(title: &str, columns: &[&str]) {
    println!("\n{title}\n\n| {} |", columns.join(" | "));
    println!("|---|{}", "--:|".repeat(columns.len() - 1));
}

/// Whether `cargo bench` started this program. `cargo test --all-targets` starts it too, in a
/// build whose times mean nothing.
#[must_use]
pub fn wanted() -> bool {
    std::env::args().any(|argument| argument == "--bench")
}
