//! A ring of registers. At every whole time each passes its value to the next.

use std::hint::black_box;

use devs_runtime::prelude::*;

use crate::race::{Answer, Lap, timed};
use crate::workloads::Engine;

#[atomic(inputs(value: u64), outputs(value: u64))]
struct Register {
    value: u64,
    ticks: u64,
}

#[atomic]
impl Register {
    fn take_in(&mut self, value: u64) {
        self.value = self.value.wrapping_mul(31) ^ value;
    }
}

#[atomic]
impl Atomic for Register {
    fn time_advance(&self) -> Time {
        1.0
    }

    fn output(&self, y: &mut Outputs<Self>) {
        y.value.send(self.value);
    }

    fn confluent(&mut self, x: Inputs<Self>, _: &mut Context) {
        self.ticks += 1;
        for value in x.value {
            self.take_in(value);
        }
    }
}

#[coupled(couplings(registers[i].value -> registers[after(i, self.registers.len())].value))]
struct Clocked {
    registers: Vec<Register>,
}

#[inline]
fn after(index: usize, count: usize) -> usize {
    if index + 1 == count { 0 } else { index + 1 }
}

fn registers(count: usize) -> Vec<Register> {
    (0..black_box(count) as u64).map(|value| Register { value, ticks: 0 }).collect()
}

fn answer(registers: &[Register]) -> Answer {
    let check = registers.iter().map(|register| (register.value % 1000) as f64).sum();
    Answer { units: registers.iter().map(|register| register.ticks).sum(), check }
}

/// The model, counted in transitions.
#[must_use]
pub fn run(engine: Engine, count: usize, ticks: u32) -> Lap {
    engine.lap(Clocked { registers: registers(count) }, ticks.into(), |model| {
        answer(&model.registers)
    })
}

/// Two passes over flat arrays for each tick.
#[must_use]
pub fn by_hand(count: usize, ticks: u32) -> Lap {
    let (mut registers, mut mail) = (registers(count), vec![0; count]);
    let ((), seconds) = timed(|| {
        for _ in 0..ticks {
            for (index, register) in registers.iter().enumerate() {
                mail[after(index, count)] = register.value;
            }
            for (register, &value) in registers.iter_mut().zip(&mail) {
                register.ticks += 1;
                register.take_in(value);
            }
            black_box(&mut registers);
        }
    });
    Lap { seconds, answer: answer(&registers) }
}
