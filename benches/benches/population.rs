//! A `Population` against a `Vec` of as many components as are alive.

use devs_benches::memory::peak_mebibytes;
use devs_benches::race::{Answer, Lap, heading, take_turns, wanted};
use devs_benches::workloads::Engine::Composed;
use devs_runtime::prelude::*;

/// Calls the desk after each exponential time. With its last call it says goodbye.
#[atomic(inputs(answer: ()), outputs(call: (), bye: ()))]
#[derive(Clone)]
struct Guest {
    timer: Timer,
    calls_left: u64,
    answers: u64,
}

impl Guest {
    fn new(calls: u64) -> Self {
        Self { timer: Timer::default(), calls_left: calls, answers: 0 }
    }
}

#[atomic]
impl Atomic for Guest {
    fn init(&mut self, cx: &mut Context) {
        self.timer.hold(cx.exponential(1.0));
    }

    fn time_advance(&self) -> Time {
        self.timer.remaining()
    }

    fn output(&self, y: &mut Outputs<Self>) {
        y.call.send(());
        if self.calls_left == 1 {
            y.bye.send(());
        }
    }

    fn internal(&mut self, cx: &mut Context) {
        self.calls_left -= 1;
        self.timer.hold(cx.exponential(1.0));
    }

    fn external(&mut self, elapsed: Time, x: Inputs<Self>, _: &mut Context) {
        self.timer.resume(elapsed);
        self.answers += x.answer.len() as u64;
    }
}

/// Answers each call at once.
#[atomic(inputs(call: usize), outputs(answer: usize))]
#[derive(Default)]
struct Desk {
    caller: Option<usize>,
    calls: u64,
}

#[atomic]
impl Atomic for Desk {
    fn time_advance(&self) -> Time {
        if self.caller.is_some() { 0.0 } else { NEVER }
    }

    fn output(&self, y: &mut Outputs<Self>) {
        y.answer.extend(self.caller);
    }

    fn internal(&mut self, _: &mut Context) {
        (self.caller, self.calls) = (None, self.calls + 1);
    }

    fn external(&mut self, _: Time, x: Inputs<Self>, _: &mut Context) {
        self.caller = x.call.first().copied();
    }
}

/// Each guest who leaves is followed by a new one, who makes `calls` calls.
#[coupled(couplings(
    guests[i].call -> desk.call(i),
    desk.answer(&i) -> guests[i].answer(()),
    guests[i].bye -> guests.leave(i),
    guests[..].bye -> guests.join(Guest::new(self.calls)),
))]
struct Hotel {
    desk: Desk,
    guests: Population<Guest>,
    #[param]
    calls: u64,
}

#[coupled(couplings(guests[i].call -> desk.call(i), desk.answer(&i) -> guests[i].answer(())))]
struct Home {
    desk: Desk,
    guests: Vec<Guest>,
}

fn hotel(living: usize, calls: u64, total_calls: f64) -> Lap {
    let guests = (0..living).map(|_| Guest::new(calls)).collect();
    let hotel = Hotel { desk: Desk::default(), guests, calls };
    Composed.lap(hotel, total_calls / living as f64, |hotel| Answer {
        units: hotel.desk.calls,
        check: 0.0,
    })
}

fn home(living: usize, total_calls: f64) -> Lap {
    let home = Home { desk: Desk::default(), guests: vec![Guest::new(u64::MAX); living] };
    Composed.lap(home, total_calls / living as f64, |home| Answer {
        units: home.desk.calls,
        check: 0.0,
    })
}

fn main() {
    if !wanted() {
        return;
    }
    // Memory comes first, as the peak is that of the whole process.
    heading(
        "A population with 1,000 alive",
        &["members who pass through", "peak of the process, MiB"],
    );
    for members in [1e4, 1e7] {
        let passed = hotel(1000, 1, members).answer.units;
        println!("| {passed} | {:.1} |", peak_mebibytes().unwrap_or(f64::NAN));
    }
    heading(
        "A call and its answer",
        &["alive", "calls in a life", "`Vec`, ns", "`Population`, ns", "ratio"],
    );
    for (living, calls) in [(1000, 1_000_000), (1000, 10), (1000, 1), (100_000, 10)] {
        let [fixed, changing] =
            take_turns(9, [&|| home(living, 1e6), &|| hotel(living, calls, 1e6)]);
        let (array, population) = (fixed.nanoseconds_per_unit(), changing.nanoseconds_per_unit());
        println!(
            "| {living} | {calls} | {array:.0} | {population:.0} | {:.2} |",
            changing.over(&fixed)
        );
    }
}
