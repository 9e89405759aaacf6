//! How memory and set-up time grow with the number of components.

#[path = "../../tests/src/allocations.rs"]
mod allocations;

use std::env;
use std::process::Command;

use devs_benches::race::{Answer, Lap, heading, take_turns, timed, wanted};
use devs_benches::workloads::Engine::Composed;
use devs_models::devstone::{DevStone, Hi};
use devs_models::ring::Ring;
use devs_runtime::{Inputs, Model};

/// Asks this program for one set-up. In a process of its own, each size finds the same allocator:
/// otherwise small ones would reuse pages that large ones must get from the kernel.
const SET_UP: &str = "--set-up";

const SIZES: [usize; 3] = [10_000, 100_000, 1_000_000];

fn main() {
    if let [_, flag, model, size] = &Vec::from_iter(env::args())[..]
        && flag == SET_UP
    {
        let size = size.parse().expect("a size is a number");
        let (seconds, bytes) = match model.as_str() {
            "ring" => set_up(|| Ring::new(size), size),
            _ => set_up(|| Hi::new(1001, size / 1000 + 1), size),
        };
        println!("{seconds} {bytes}");
    } else if wanted() {
        heading("Growth", &["model", "components", "bytes each", "growth", "set-up, ms", "growth"]);
        table("ring");
        table("devstone hi");
    }
}

/// The seconds to make and start a model, and the bytes that the engine adds to it beyond mail.
fn set_up<M: Model>(make: impl Fn() -> M, components: usize) -> (f64, i64) {
    let ((_sim, usage), seconds) = timed(|| {
        let model = make();
        allocations::measure(|| Composed.start(model))
    });
    // Each of these components has one input port, as the root of DEVStone HI has.
    let mail = components * size_of::<Inputs<Hi>>();
    (seconds, usage.bytes - mail as i64)
}

fn set_up_apart(model: &str, size: usize) -> (f64, f64) {
    let program = env::current_exe().expect("this program has a path");
    let output = Command::new(program).args([SET_UP, model, &size.to_string()]).output();
    let text = String::from_utf8(output.expect("this program starts").stdout).unwrap_or_default();
    let mut numbers = text.split_whitespace().map(|number| number.parse().expect("a number"));
    numbers.next().zip(numbers.next()).expect("a set-up prints two numbers")
}

fn table(model: &str) {
    let entrants = SIZES.map(|size| {
        move || Lap {
            seconds: set_up_apart(model, size).0,
            answer: Answer { units: 1, check: 0.0 },
        }
    });
    let laps = take_turns(15, entrants.each_ref().map(|entrant| entrant as &dyn Fn() -> Lap));
    let bytes = SIZES.map(|size| set_up_apart(model, size).1);
    for (row, size) in SIZES.into_iter().enumerate() {
        let growth = |ratio: &dyn Fn(usize) -> f64| {
            row.checked_sub(1).map_or(String::new(), |smaller| format!("{:.1}", ratio(smaller)))
        };
        println!(
            "| {model} | {size} | {:.0} | {} | {:.2} | {} |",
            bytes[row] / size as f64,
            growth(&|smaller| bytes[row] / bytes[smaller]),
            laps[row].seconds() * 1e3,
            growth(&|smaller| laps[row].over(&laps[smaller])),
        );
    }
}
