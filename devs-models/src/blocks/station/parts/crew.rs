//! How many servers are on duty: shifts, and outages of the whole station.

use devs_runtime::times::TimeSource;
use devs_runtime::{Context, NEVER, Time};

use crate::blocks::any_source::{AnySource, checked};

/// What becomes of the jobs in service when a [`Station`](crate::blocks::Station)'s shift changes.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub enum Handover {
    /// The servers stay. If there are too many, the first to finish their jobs go.
    #[default]
    Finish,
    /// The servers stay. If there are too many, the jobs that come last in the line's order are
    /// interrupted at once.
    Interrupt,
    /// A whole new crew starts, while the old one finishes its jobs in overtime.
    NewCrew,
}

/// A table of crews that begins at time 0 and repeats, unless its last shift is endless.
#[derive(Clone, Debug)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct Shifts {
    /// Each shift's number of servers and length.
    table: Vec<(usize, Time)>,
    /// When each shift ends, from the start of the table.
    ends: Vec<Time>,
    /// How often the whole table has passed.
    rounds: f64,
    /// The position of the present shift in the table.
    current: usize,
    pub next_change: Time,
}

impl Shifts {
    pub fn new(table: Vec<(usize, Time)>) -> Self {
        let running_sum = |sum: &mut Time, &(_, length): &(usize, Time)| {
            *sum += length;
            Some(*sum)
        };
        let ends = table.iter().scan(0.0, running_sum).collect();
        Self { table, ends, rounds: 0.0, current: 0, next_change: NEVER }
    }

    pub fn check(&self) -> Result<(), String> {
        let endless_too_early = self.ends.iter().rev().skip(1).any(|&end| end == NEVER);
        if endless_too_early || !self.table.iter().all(|&(_, length)| length > 0.0) {
            return Err("each shift must last longer than 0, and only the last for ever".into());
        }
        if self.table.iter().all(|&(servers, _)| servers == 0) {
            return Err("`shifts` needs a shift with at least one server".into());
        }
        Ok(())
    }

    #[inline]
    pub fn servers(&self) -> usize {
        self.table[self.current].0
    }

    /// The largest crew from now on.
    pub fn most_servers(&self) -> usize {
        let from = if self.period() < NEVER { 0 } else { self.current };
        self.table[from..].iter().map(|&(servers, _)| servers).max().unwrap_or(0)
    }

    /// Finds the shift of the start of the run. `round` gives the time of an event that is planned
    /// for its argument.
    pub fn start(&mut self, now: Time, round: impl Fn(Time) -> Time) {
        if self.period() < NEVER {
            self.rounds = now.div_euclid(self.period());
        }
        self.next_change = round(self.end());
        for _ in 0..self.table.len() {
            if self.next_change <= now {
                self.change(now, &round);
            }
        }
    }

    pub fn change(&mut self, now: Time, round: impl Fn(Time) -> Time) {
        self.current += 1;
        if self.current == self.table.len() {
            (self.current, self.rounds) = (0, self.rounds + 1.0);
        }
        self.next_change = round(self.end()).max(now);
    }

    fn period(&self) -> Time {
        self.ends.last().copied().unwrap_or(NEVER)
    }

    /// When the present shift ends. A product, unlike a running sum, lets no rounding build up.
    fn end(&self) -> Time {
        let table_start = if self.rounds == 0.0 { 0.0 } else { self.rounds * self.period() };
        table_start + self.ends[self.current]
    }
}

/// Times of work and of standstill in turn, whether the station is busy or not.
#[derive(Clone, Debug)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct Outages {
    up: AnySource,
    down: AnySource,
    pub is_down: bool,
    pub next_change: Time,
}

impl Outages {
    pub fn new(up: AnySource, down: AnySource) -> Self {
        Self { up, down, is_down: false, next_change: NEVER }
    }

    pub fn start(&mut self, cx: &mut Context) {
        self.up.check_parameters(cx);
        self.down.check_parameters(cx);
        self.plan_change(cx);
    }

    pub fn change(&mut self, cx: &mut Context) {
        self.is_down = !self.is_down;
        self.plan_change(cx);
    }

    fn plan_change(&mut self, cx: &mut Context) {
        let source = if self.is_down { &mut self.down } else { &mut self.up };
        let length = checked(source.draw(cx), "the time to or of an outage", cx);
        self.next_change = cx.round_time(source.ends_at().unwrap_or(cx.now() + length));
    }
}

#[test]
fn shifts_follow_the_clock_from_any_start() {
    for (start, servers, change) in [(0.0, 2, 4.0), (4.0, 1, 6.0), (65.0, 1, 66.0), (-3.0, 2, -2.0)]
    {
        let mut shifts = Shifts::new(vec![(2, 4.0), (1, 2.0)]);
        shifts.start(start, |time| time);
        assert_eq!((shifts.servers(), shifts.next_change), (servers, change));
        shifts.change(change, |time| time);
        assert_eq!(shifts.servers(), 3 - servers);
    }
    let mut closing = Shifts::new(vec![(2, 4.0), (0, NEVER)]);
    closing.start(9.0, |time| time);
    assert_eq!((closing.most_servers(), closing.next_change), (0, NEVER));
}
