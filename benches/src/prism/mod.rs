//! Three chains of the PRISM benchmark suite, each as one atomic model, and one of them as a coupled
//! model too.

pub mod cells;

use std::fmt::Debug;

use devs_runtime::Phase;
use devs_runtime::prelude::*;

/// A state, and the rates at which it changes.
pub trait Rules: Clone + 'static {
    /// All that changes.
    type State: Clone + Debug;

    /// Shows each state that can follow, with its rate.
    fn transitions(&self, state: &Self::State, show: impl FnMut(f64, Self::State));
}

/// Waits for the sum of the rates, and then chooses a transition by its rate.
#[atomic]
#[derive(Clone)]
pub struct Race<R: Rules> {
    rules: R,
    /// The present state.
    pub state: R::State,
    timer: Timer,
}

impl<R: Rules> Race<R> {
    fn new(rules: R, state: R::State) -> Self {
        Self { rules, state, timer: Timer::default() }
    }
}

impl<R: Rules> Atomic for Race<R> {
    fn init(&mut self, cx: &mut Context) {
        let mut total = 0.0;
        self.rules.transitions(&self.state, |rate, _| total += rate);
        self.timer.hold(cx.exponential(total));
    }
    fn time_advance(&self) -> Time {
        self.timer.remaining()
    }
    fn internal(&mut self, cx: &mut Context) {
        let (mut rates, mut states) = (Vec::with_capacity(16), Vec::with_capacity(16));
        self.rules.transitions(&self.state, |rate, state| {
            rates.push(rate);
            states.push(state);
        });
        self.state = states.swap_remove(cx.choose(&rates));
        self.init(cx);
    }
    fn phase(&self, phase: &mut Phase) {
        phase.add("state", &self.state);
    }
}

/// Two queues of one capacity in a row. The first server has two stages, and waits for room.
#[derive(Clone)]
pub struct Tandem(u32);

/// The tandem, empty.
#[must_use]
pub fn tandem(capacity: u32) -> Race<Tandem> {
    Race::new(Tandem(capacity), (0, false, 0))
}

impl Rules for Tandem {
    /// The jobs in the first queue, whether its server is in the second stage, and the jobs in the
    /// second queue.
    type State = (u32, bool, u32);

    fn transitions(&self, state: &Self::State, mut show: impl FnMut(f64, Self::State)) {
        let (&Self(capacity), &(first, late, second)) = (self, state);
        if first < capacity {
            show(4.0 * f64::from(capacity), (first + 1, late, second));
        }
        if first > 0 && !late {
            show(0.2, (first, true, second));
        }
        if first > 0 && second < capacity {
            show(if late { 2.0 } else { 1.8 }, (first - 1, false, second + 1));
        }
        if second > 0 {
            show(4.0, (first, late, second - 1));
        }
    }
}

/// A server that visits stations of one place in turn.
#[derive(Clone)]
pub struct Polling(u32);

/// The polling system, empty.
#[must_use]
pub fn polling(stations: u32) -> Race<Polling> {
    Race::new(Polling(stations), (0, false, 0))
}

impl Rules for Polling {
    /// Where the server is, whether it is serving, and a bit for each station that is full.
    type State = (u32, bool, u32);

    fn transitions(&self, state: &Self::State, mut show: impl FnMut(f64, Self::State)) {
        let (&Self(stations), &(at, serving, full)) = (self, state);
        let next = (at + 1) % stations;
        match (serving, full >> at & 1) {
            (true, _) => show(1.0, (next, false, full & !(1 << at))),
            (false, 0) => show(200.0, (next, false, full)),
            (false, _) => show(200.0, (at, true, full)),
        }
        for station in (0..stations).filter(|station| full >> station & 1 == 0) {
            show(1.0 / f64::from(stations), (at, serving, full | 1 << station));
        }
    }
}

/// Four cells that each hold a limited number of parts. The second and third work side by side.
#[derive(Clone)]
pub struct Kanban(u8);

/// The kanban system, empty.
#[must_use]
pub fn kanban(cards: u8) -> Race<Kanban> {
    Race::new(Kanban(cards), [[0; 3]; 4])
}

impl Rules for Kanban {
    /// For each cell, the parts in machining, in rework and finished.
    type State = [[u8; 3]; 4];

    fn transitions(&self, state: &Self::State, mut show: impl FnMut(f64, Self::State)) {
        const SPOIL: [f64; 4] = [0.36, 0.42, 0.39, 0.33];
        const FINISH: [f64; 4] = [0.84, 0.98, 0.91, 0.77];
        for cell in 0..4 {
            for (from, to, rate) in [(0, 1, SPOIL[cell]), (0, 2, FINISH[cell]), (1, 0, 0.3)] {
                if state[cell][from] > 0 {
                    let mut next = *state;
                    next[cell][from] -= 1;
                    next[cell][to] += 1;
                    show(rate, next);
                }
            }
        }
        let mut pass = |rate, from: &[usize], to: &[usize]| {
            let has_room = |&cell: &usize| state[cell].iter().sum::<u8>() < self.0;
            if from.iter().all(|&cell| state[cell][2] > 0) && to.iter().all(has_room) {
                let mut next = *state;
                from.iter().for_each(|&cell| next[cell][2] -= 1);
                to.iter().for_each(|&cell| next[cell][0] += 1);
                show(rate, next);
            }
        };
        pass(1.0, &[], &[0]);
        pass(0.4, &[0], &[1, 2]);
        pass(0.5, &[1, 2], &[3]);
        pass(0.9, &[3], &[]);
    }
}
