//! Units of time, in options and in the titles of columns.

use crate::base::names;
use crate::base::wording::quoted;

#[derive(Clone, Copy, PartialEq)]
pub(crate) struct Unit {
    /// Its name in the plural.
    pub name: &'static str,
    pub nanoseconds: f64,
}

/// Each unit's length in nanoseconds, and its spellings.
const UNITS: [(f64, &[&str]); 8] = [
    (1.0, &["nanoseconds", "nanosecond", "nanos", "ns"]),
    (1e3, &["microseconds", "microsecond", "micros", "us", "µs", "μs"]),
    (1e6, &["milliseconds", "millisecond", "millis", "msec", "ms"]),
    (1e9, &["seconds", "second", "secs", "sec", "s"]),
    (60e9, &["minutes", "minute", "mins", "min"]),
    (3600e9, &["hours", "hour", "hrs", "hr", "h"]),
    (86_400e9, &["days", "day", "d"]),
    (604_800e9, &["weeks", "week"]),
];

impl Unit {
    pub(crate) const SECOND: Self = Self { name: "seconds", nanoseconds: 1e9 };

    /// All units, from the shortest to the longest.
    pub(crate) fn all() -> impl Iterator<Item = Self> {
        UNITS.iter().map(|&(nanoseconds, names)| Self { name: names[0], nanoseconds })
    }

    pub(crate) fn named(word: &str) -> Option<Self> {
        let is_named = |names: &[&str]| names.iter().any(|name| names::same(name, word));
        Self::all().zip(UNITS).find(|(_, (_, names))| is_named(names)).map(|(unit, _)| unit)
    }

    pub(crate) fn parse(word: &str) -> Result<Self, String> {
        let known = "ns, us, ms, s, min, h, day, week";
        Self::named(word)
            .ok_or_else(|| format!("unknown unit {}. The units are: {known}", quoted(word)))
    }

    /// Converts a count of this unit into a count of another.
    pub(crate) fn convert(self, count: f64, into: Self) -> f64 {
        // Only the ratio of the longer to the shorter is a whole number, which adds no rounding.
        if self.nanoseconds < into.nanoseconds {
            count / (into.nanoseconds / self.nanoseconds)
        } else {
            count * (self.nanoseconds / into.nanoseconds)
        }
    }
}

/// A column's title apart from its unit: `time` and seconds for `Time (s)` or `time_s`.
pub(crate) fn split_title(title: &str) -> (&str, Option<Unit>) {
    let title = title.trim_start_matches('#').trim();
    if let Some((name, bracketed)) = title.split_once(['(', '[']) {
        return (name, Unit::named(bracketed.trim_end_matches([')', ']'])));
    }
    match title.rsplit_once([' ', '_', '-', '/', '.']).map(|(name, last)| (name, Unit::named(last)))
    {
        Some((name, Some(unit))) => (name, Some(unit)),
        _ => (title, None),
    }
}

/// Whether a title, without its unit, is one of these. `arrivalTime` is `arrival_time`.
pub(crate) fn is_titled(title: &str, known: &[&str]) -> bool {
    let joined = |name: &str| name.replace([' ', '_', '-', '.'], "");
    let title = joined(split_title(title).0);
    known.iter().any(|known| names::same(&title, &joined(known)))
}

/// A title's words in lower case, without its unit: `hour`, `of` and `day` for `hourOfDay`.
pub(crate) fn words(title: &str) -> Vec<String> {
    let (mut spaced, mut is_lower) = (String::new(), false);
    for letter in title.split(['(', '[']).next().unwrap_or(title).chars() {
        if std::mem::replace(&mut is_lower, letter.is_lowercase()) && letter.is_uppercase() {
            spaced.push(' ');
        }
        spaced.extend(letter.to_lowercase());
    }
    let words = spaced.split(|letter: char| !letter.is_alphanumeric());
    words.filter(|word| !word.is_empty()).map(str::to_owned).collect()
}

/// Whether a column with this title may say which period a row is about.
pub(crate) fn names_a_period(title: &str) -> bool {
    const PERIODS: [&str; 9] =
        ["date", "weekday", "month", "year", "period", "slot", "interval", "from", "start"];
    words(title)
        .first()
        .is_some_and(|word| PERIODS.contains(&&**word) || Unit::named(word).is_some())
}
