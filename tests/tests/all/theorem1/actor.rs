//! The behaviour of every atomic model in a case, and the record of what they all did.
//!
//! An actor hashes all that happens to it, and the hash decides what it does next. One wrong
//! message or time therefore changes the rest of the run.

use std::cell::RefCell;

use devs_runtime::{NEVER, Time};

use crate::documented_stream::splitmix;

/// The values on the ports `word`, `parcel` and `token`.
pub type Mail = [Vec<u64>; 3];
pub const WORD: usize = 0;
pub const PARCEL: usize = 1;
pub const TOKEN: usize = 2;

pub fn mix(a: u64, b: u64) -> u64 {
    splitmix(a.rotate_left(17) ^ b)
}

/// What an actor chooses its time advances from.
#[derive(Clone, Copy, Debug)]
pub enum Times {
    /// Many ties and cascades.
    Whole,
    /// Always 1, so that whole arrays are due at once.
    Lockstep,
    /// Sums that tie or miss by a rounding error, and steps that rounding loses.
    Tenths,
    /// No two alike.
    Distinct,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Act {
    Init,
    Output,
    Internal,
    External { elapsed: Time },
    Confluent,
}

#[derive(Clone, Debug, PartialEq)]
pub enum Record {
    Act { actor: u64, act: Act, now: Option<Time>, mail: Mail, digest: u64 },
    Returned { now: Time, next_event: Time },
    Failed { path: String, time: Time },
}

thread_local! {
    static TRAJECTORY: RefCell<Vec<Record>> = const { RefCell::new(Vec::new()) };
}

pub fn record(record: Record) {
    TRAJECTORY.with_borrow_mut(|trajectory| trajectory.push(record));
}

pub fn take_trajectory() -> Vec<Record> {
    TRAJECTORY.take()
}

/// An actor's last transition was one that fails the run.
pub struct Failure;

#[derive(Clone, Debug)]
pub struct Actor {
    pub id: u64,
    pub digest: u64,
    pub times: Times,
    /// How many more events it may schedule, so that every run ends.
    pub fuel: u8,
    /// Which ports it sends on.
    pub ports: [bool; 3],
    pub draws: bool,
    pub heeds_bag_order: bool,
    pub may_fail: bool,
    pub sigma: Time,
    /// The next event, if the actor gives it as a point in time.
    pub event_time: Option<Time>,
}

impl Actor {
    pub fn output(&self) -> Mail {
        const SIZES: [u64; 16] = [0, 0, 0, 0, 0, 0, 1, 1, 1, 1, 1, 1, 1, 2, 3, 0];
        let mail: Mail = std::array::from_fn(|port| {
            let dice = mix(self.digest, port as u64);
            // Now and then a bag outgrows its first buffer.
            let size = if dice % 48 == 15 { 20 } else { SIZES[dice as usize % SIZES.len()] };
            (0..if self.ports[port] { size } else { 0 }).map(|at| mix(dice, at)).collect()
        });
        self.note(Act::Output, None, mail.clone());
        mail
    }

    pub fn act(
        &mut self,
        act: Act,
        now: Time,
        mut mail: Mail,
        draw: impl FnOnce() -> u64,
    ) -> Result<(), Failure> {
        if !self.heeds_bag_order {
            mail.iter_mut().for_each(|bag| bag.sort_unstable());
        }
        let chance = if self.draws { draw() } else { 0 };
        self.digest = mix(mix(self.digest, self.id), chance);
        for &value in mail.iter().flatten() {
            self.digest = mix(self.digest, value);
        }
        self.note(act, Some(now), mail);
        match act {
            Act::External { elapsed } if self.fuel == 0 || self.digest % 5 < 2 => {
                self.sigma -= elapsed;
            }
            _ => {
                self.sigma = self.next_delay();
                self.event_time = self.event_time.map(|_| now + self.sigma);
            }
        }
        if self.may_fail && self.digest.is_multiple_of(7) { Err(Failure) } else { Ok(()) }
    }

    fn next_delay(&mut self) -> Time {
        let Some(fuel) = self.fuel.checked_sub(1) else { return NEVER };
        self.fuel = fuel;
        let dice = splitmix(self.digest);
        match self.times {
            Times::Whole => [0.0, -0.0, 0.0, 1.0, 1.0, 2.0, 3.0, NEVER][dice as usize % 8],
            Times::Lockstep => 1.0,
            Times::Tenths => [0.0, 1e-17, 0.1, 0.1, 0.2, 0.3, 0.7, 1.0][dice as usize % 8],
            Times::Distinct => 0.01 + 2.0 * (dice as f64 / u64::MAX as f64),
        }
    }

    fn note(&self, act: Act, now: Option<Time>, mail: Mail) {
        record(Record::Act { actor: self.id, act, now, mail, digest: self.digest });
    }
}
