//! A move in writing: what started it, how its draws fell, and its events.

use crate::execution::Executor;
use crate::execution::draws::Script;
use crate::execution::interner::{Numbers, put};

/// What starts a move.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Trigger {
    /// `init`.
    Start,
    /// The next step from a zero-time state.
    Resume,
    /// The earliest timer of this atomic model.
    Timer(u32),
    /// Mail from outside the part that is explored.
    Input(u32),
}

impl Trigger {
    pub fn code(self) -> u32 {
        match self {
            Self::Start => 0,
            Self::Resume => 1,
            Self::Timer(leaf) => 2 + 2 * leaf,
            Self::Input(input) => 3 + 2 * input,
        }
    }
}

/// Writes the label of the move that the executor has just made.
#[inline]
pub(crate) fn write(trigger: Trigger, executor: &mut Executor, bytes: &mut Vec<u8>) {
    let Script { choices, means } = &executor.draws.script;
    bytes.clear();
    put(bytes, trigger.code());
    put(bytes, executor.draws.branches as u64);
    choices[..executor.draws.branches].iter().for_each(|&(taken, _)| put(bytes, taken));
    put(bytes, means.len() as u64);
    for &(transition, mean) in means {
        put(bytes, transition);
        put(bytes, mean.to_bits());
    }
    executor.events.sort_unstable();
    executor.events.iter().for_each(|&event| put(bytes, event));
}

/// Sets the script for making the move again, and gives its trigger.
pub(crate) fn read(label: &[u8], script: &mut Script) -> Trigger {
    let mut numbers = Numbers(label);
    let code = numbers.read() as u32;
    script.clear();
    script.choices.extend((0..numbers.read()).map(|_| (numbers.read() as u32, false)));
    for _ in 0..numbers.read() {
        script.means.push((numbers.read() as u32, f64::from_bits(numbers.read())));
    }
    match code {
        0 => Trigger::Start,
        1 => Trigger::Resume,
        _ if code.is_multiple_of(2) => Trigger::Timer(code / 2 - 1),
        _ => Trigger::Input(code / 2 - 1),
    }
}

/// The events of a label, in ascending order.
pub(crate) fn events(label: &[u8]) -> impl Iterator<Item = u32> {
    let mut numbers = Numbers(label);
    numbers.read();
    for numbers_in_each in [1, 2] {
        (0..numbers_in_each * numbers.read()).for_each(|_| _ = numbers.read());
    }
    numbers.map(|event| event as u32)
}
