//! Makes a move, lists all the moves from a state, and writes one down for a replay.

use crate::machine::interner::{Numbers, put};
use crate::machine::{Halt, Machine, Progress, Script, Snapshot};
use crate::{Error, ErrorKind};

/// The most outcomes that one trigger may have.
const MAX_OUTCOMES: u32 = 1 << 18;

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

/// The rules by which the whole model, or one component, moves.
pub(crate) trait Dynamics {
    fn machine(&mut self) -> &mut Machine;
    /// Adds the inputs that can come in a state where time passes, with their rates.
    fn inputs(&self, state: &Snapshot, triggers: &mut Vec<(Trigger, f64)>);
    /// Makes a move, by the machine's script.
    fn perform(&mut self, state: &mut Snapshot, trigger: Trigger) -> Progress;
}

/// Is shown a move's trigger, its rate, and the state that it led to.
pub(super) type Outcome<'a> =
    dyn FnMut(&mut dyn Dynamics, Trigger, f64, Snapshot) -> Result<(), Error> + 'a;

impl dyn Dynamics + '_ {
    /// What can happen in a state, and at what rate.
    pub(super) fn triggers(&self, node: u32, state: &Snapshot) -> Vec<(Trigger, f64)> {
        if node == super::START {
            return vec![(Trigger::Start, 1.0)];
        }
        if state.is_vanishing() {
            return vec![(Trigger::Resume, 1.0)];
        }
        let timers = state.clocks.rates().map(|(leaf, rate)| (Trigger::Timer(leaf), rate));
        let mut triggers = timers.collect();
        self.inputs(state, &mut triggers);
        triggers
    }

    /// Makes every move from a state, always in the same order.
    pub(super) fn each_outcome(
        &mut self,
        node: u32,
        state: &Snapshot,
        show: &mut Outcome<'_>,
    ) -> Result<(), Error> {
        for (trigger, rate) in self.triggers(node, state) {
            self.machine().draws.script.clear();
            for count in 1.. {
                let next = self.attempt(state, trigger)?;
                let machine = self.machine();
                if count > MAX_OUTCOMES {
                    let cause = format_args!(
                        "the draws of one instant have more than {MAX_OUTCOMES} outcomes"
                    );
                    return Err(machine.refusal(
                        ErrorKind::NotEnumerable,
                        machine.last_leaf,
                        cause,
                    ));
                }
                let (probability, script) = (machine.draws.probability, &mut machine.draws.script);
                script.choices.truncate(machine.draws.branches);
                show(self, trigger, rate * probability, next)?;
                if !self.machine().draws.script.advance() {
                    break;
                }
            }
        }
        Ok(())
    }

    /// Makes a move in place.
    pub(super) fn run(&mut self, state: &mut Snapshot, trigger: Trigger) -> Progress {
        self.machine().rewind();
        self.perform(state, trigger)
    }

    /// Makes a move on a copy, and adds to the script any mean that it turns out to need.
    fn attempt(&mut self, state: &Snapshot, trigger: Trigger) -> Result<Snapshot, Error> {
        loop {
            let mut next = state.clone();
            match self.run(&mut next, trigger) {
                Ok(()) => return Ok(next),
                Err(Halt::NeedsMean { transition, leaf }) => {
                    let mean = self.measure(state, trigger, transition, leaf)?;
                    self.machine().draws.script.means.push((transition, mean));
                }
                Err(halt) => return Err(halt.into_error()),
            }
        }
    }

    /// The mean of a delay that is linear in its draws is its value at their means. Two more
    /// runs, with the draws far to either side, check that it is, and that the phase stays put.
    fn measure(
        &mut self,
        state: &Snapshot,
        trigger: Trigger,
        transition: u32,
        leaf: usize,
    ) -> Result<f64, Error> {
        let results = [0.0, -1.0, 1.0].map(|tilt| {
            self.machine().tilt = Some((transition, tilt));
            match self.run(&mut state.clone(), trigger) {
                Err(Halt::Measured { phase, delay }) => Some((phase, delay?)),
                _ => None,
            }
        });
        self.machine().tilt = None;
        if let [Some((phase, mean)), Some(low), Some(high)] = results
            && [&low.0, &high.0] == [&phase; 2]
            && (low.1.midpoint(high.1) - mean).abs() <= 1e-6 * mean
        {
            return Ok(mean);
        }
        let cause = "a delay can be treated as exponential only if it is a constant or a sum of \
                     scaled draws, which stays positive and decides nothing else";
        Err(self.machine().refusal(ErrorKind::NotExponential, leaf, cause))
    }

    /// Makes a move that [`write_move`] wrote.
    pub(super) fn replay(&mut self, state: &mut Snapshot, written: &[u8]) -> Result<(), Error> {
        let trigger = read_move(written, &mut self.machine().draws.script);
        self.run(state, trigger).map_err(Halt::into_error)
    }
}

pub(super) fn write_move(trigger: Trigger, script: &Script, bytes: &mut Vec<u8>) {
    bytes.clear();
    let code = match trigger {
        Trigger::Start => 0,
        Trigger::Resume => 1,
        Trigger::Timer(leaf) => 2 + 2 * u64::from(leaf),
        Trigger::Input(input) => 3 + 2 * u64::from(input),
    };
    put(bytes, code);
    put(bytes, script.means.len() as u64);
    for &(transition, mean) in &script.means {
        put(bytes, transition);
        put(bytes, mean.to_bits());
    }
    script.choices.iter().for_each(|&(taken, _)| put(bytes, taken));
}

pub(super) fn read_move(bytes: &[u8], script: &mut Script) -> Trigger {
    let mut numbers = Numbers(bytes);
    let (code, means) = (numbers.read(), numbers.read());
    script.clear();
    script
        .means
        .extend((0..means).map(|_| (numbers.read() as u32, f64::from_bits(numbers.read()))));
    script.choices.extend(numbers.map(|taken| (taken as u32, false)));
    match code {
        0 => Trigger::Start,
        1 => Trigger::Resume,
        _ if code % 2 == 0 => Trigger::Timer((code / 2 - 1) as u32),
        _ => Trigger::Input((code / 2 - 1) as u32),
    }
}
