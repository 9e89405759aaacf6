//! The access protocol of one station: 1-persistent, with binary exponential back-off.

use std::collections::VecDeque;

use devs_runtime::Phase;
use devs_runtime::prelude::*;
use devs_runtime::rand::RngExt;

use super::Line;
use crate::blocks::Job;
use crate::statistics::Tally;

const ATTEMPT_LIMIT: u32 = 16;
const BACKOFF_LIMIT: u32 = 10;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
enum Activity {
    /// There is no frame.
    Idle,
    /// Waits for the carrier to end.
    Deferring,
    /// Waits for the gap to end. As in the standard, it then sends even if it hears a carrier.
    Starting,
    Sending,
    Jamming,
    BackingOff,
}

#[atomic(inputs(frame: Job, carrier: bool), outputs(signal: bool, delivered: Job))]
#[derive(Clone, Debug)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub(super) struct Sender {
    frame_time: Time,
    activity: Activity,
    timer: Timer,
    frames: VecDeque<Job>,
    /// The failed attempts at the first frame.
    attempts: u32,
    /// Whether another station can be heard.
    carrier: bool,
    /// When the gap after the latest signal ends.
    gap_end: Time,
    pub delay: Tally,
    pub collisions: u64,
    pub dropped: u64,
}

#[atomic]
impl Sender {
    pub fn new(frame_time: Time) -> Self {
        Self {
            frame_time,
            activity: Activity::Idle,
            timer: Timer::default(),
            frames: VecDeque::new(),
            attempts: 0,
            carrier: false,
            gap_end: Time::MIN,
            delay: Tally::default(),
            collisions: 0,
            dropped: 0,
        }
    }

    pub fn waiting(&self) -> usize {
        self.frames.len()
    }

    fn enter(&mut self, activity: Activity, duration: Time) {
        self.activity = activity;
        self.timer.hold(duration);
    }

    /// Sends the first frame as soon as the line allows.
    fn contend(&mut self, now: Time) {
        if self.frames.is_empty() {
            self.enter(Activity::Idle, NEVER);
        } else if now < self.gap_end {
            self.enter(Activity::Starting, self.gap_end - now);
        } else if self.carrier {
            self.enter(Activity::Deferring, NEVER);
        } else {
            self.enter(Activity::Starting, 0.0);
        }
    }

    /// Begins the gap if the line has fallen silent and none is running.
    fn note_silence(&mut self, now: Time) {
        if !self.carrier && now >= self.gap_end {
            self.gap_end = now + Line::GAP;
        }
    }

    fn collide(&mut self) {
        self.collisions += 1;
        self.attempts += 1;
        self.enter(Activity::Jamming, Line::JAM);
    }

    fn next_frame(&mut self, now: Time) {
        self.frames.pop_front();
        self.attempts = 0;
        self.contend(now);
    }

    /// Reacts to another station's signal going on or off.
    fn hear(&mut self, carrier: bool, now: Time) {
        self.carrier = carrier;
        match self.activity {
            Activity::Sending if carrier => self.collide(),
            Activity::Sending | Activity::Jamming => {}
            _ => self.note_silence(now),
        }
    }
}

#[atomic]
impl Atomic for Sender {
    fn time_advance(&self) -> Time {
        self.timer.remaining()
    }

    fn output(&self, y: &mut Outputs<Self>) {
        match self.activity {
            Activity::Starting => y.signal.send(true),
            Activity::Jamming => y.signal.send(false),
            Activity::Sending => {
                y.signal.send(false);
                y.delivered.send(self.frames[0]);
            }
            Activity::Idle | Activity::Deferring | Activity::BackingOff => {}
        }
    }

    fn internal(&mut self, cx: &mut Context) {
        let now = cx.now();
        match self.activity {
            Activity::Starting if self.carrier => self.collide(),
            Activity::Starting => self.enter(Activity::Sending, self.frame_time),
            Activity::Sending => {
                self.delay.record(now - self.frames[0].created());
                self.note_silence(now);
                self.next_frame(now);
            }
            Activity::Jamming if self.attempts == ATTEMPT_LIMIT => {
                self.dropped += 1;
                self.note_silence(now);
                self.next_frame(now);
            }
            Activity::Jamming => {
                self.note_silence(now);
                let slots = cx.rng().random::<u32>() % (1 << self.attempts.min(BACKOFF_LIMIT));
                self.enter(Activity::BackingOff, f64::from(slots) * Line::SLOT);
            }
            Activity::Idle | Activity::Deferring | Activity::BackingOff => self.contend(now),
        }
    }

    fn external(&mut self, elapsed: Time, x: Inputs<Self>, cx: &mut Context) {
        self.timer.resume(elapsed);
        for frame in x.frame {
            self.frames.push_back(frame);
        }
        for carrier in x.carrier {
            self.hear(carrier, cx.now());
        }
        if matches!(self.activity, Activity::Idle | Activity::Deferring) {
            self.contend(cx.now());
        }
    }

    fn reset_statistics(&mut self, _: Time) {
        (self.delay, self.collisions, self.dropped) = (Tally::default(), 0, 0);
    }

    fn describe(&self, state: &mut StateView) {
        state
            .field("activity", self.activity)
            .field("frames", self.frames.len())
            .field("attempts", self.attempts)
            .field("carrier", self.carrier);
    }

    fn phase(&self, phase: &mut Phase) {
        phase
            .add("activity", self.activity)
            .add("frames", self.frames.len())
            .add("attempts", self.attempts)
            .add("carrier", self.carrier);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn back_off_doubles_up_to_1024_slots_and_the_sixteenth_collision_drops_the_frame() {
        const FRAMES: usize = 300;
        let mut sim = Simulation::builder(Sender::new(1e-3)).build().unwrap();
        sim.inject(|x| x.frame.extend([Job::new(0.0); FRAMES])).unwrap();
        let mut longest = [0.0_f64; 16];
        for attempt in (0..16).cycle().take(16 * FRAMES) {
            sim.run_while(|sender| sender.activity != Activity::Sending).unwrap();
            sim.inject(|x| x.carrier.extend([true, false])).unwrap();
            assert_eq!(sim.next_event(), sim.now() + 3.2e-6);
            sim.step().unwrap();
            if sim.model().activity == Activity::BackingOff {
                let slots = (sim.model().timer.remaining() / 51.2e-6).round();
                longest[attempt] = longest[attempt].max(slots);
            }
        }
        assert_eq!((sim.model().dropped, sim.model().activity), (FRAMES as u64, Activity::Idle));
        let windows = [2, 4, 8, 16, 32, 64, 128, 256, 512, 1024, 1024, 1024, 1024, 1024, 1024, 1];
        for (slots, window) in longest.into_iter().zip(windows) {
            let last = f64::from(window - 1);
            assert!((0.9 * last..=last).contains(&slots), "{longest:?}");
        }
    }
}
