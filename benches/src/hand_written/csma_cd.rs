//! Ethernet.

use std::collections::VecDeque;
use std::hint::black_box;

use devs_models::csma_cd::Line;
use devs_models::statistics::Tally;
use devs_runtime::Stream;
use devs_runtime::prelude::*;
use devs_runtime::rand::RngExt;
use devs_runtime::times::Exponential;

use crate::race::{Lap, timed};
use crate::samplers::{Sampler, Witness, started};
use crate::workloads::{CSMA_CD_LOAD, summary};

/// That of the default [`Line`].
const PROPAGATION: Time = 10e-6;

#[derive(Clone, Copy, PartialEq)]
enum Activity {
    /// Has no frame, or waits for the carrier to end.
    Waiting,
    Starting,
    Sending,
    Jamming,
    BackingOff,
}

struct Station {
    traffic: Stream,
    back_off: Stream,
    arrival: Time,
    activity: Activity,
    activity_end: Time,
    frames: VecDeque<Time>,
    attempts: u32,
    carrier: bool,
    gap_end: Time,
    delay: Tally,
}

impl Station {
    fn enter(&mut self, activity: Activity, end: Time) {
        (self.activity, self.activity_end) = (activity, end);
    }

    fn contend(&mut self, now: Time) {
        if self.frames.is_empty() || self.carrier && now >= self.gap_end {
            self.enter(Activity::Waiting, NEVER);
        } else {
            self.enter(Activity::Starting, self.gap_end.max(now));
        }
    }

    fn note_silence(&mut self, now: Time) {
        if !self.carrier && now >= self.gap_end {
            self.gap_end = now + Line::GAP;
        }
    }

    fn collide(&mut self, now: Time) {
        self.attempts += 1;
        self.enter(Activity::Jamming, now + Line::JAM);
    }

    fn hear(&mut self, carrier: bool, now: Time) {
        self.carrier = carrier;
        match self.activity {
            Activity::Sending if carrier => self.collide(now),
            Activity::Sending | Activity::Jamming => {}
            Activity::Starting | Activity::BackingOff => self.note_silence(now),
            Activity::Waiting => {
                self.note_silence(now);
                self.contend(now);
            }
        }
    }

    /// Ends the present activity, and says whether the station's signal goes on or off.
    fn proceed(&mut self, now: Time, frame_time: Time) -> Option<bool> {
        match self.activity {
            Activity::Starting if self.carrier => self.collide(now),
            Activity::Starting => self.enter(Activity::Sending, now + frame_time),
            Activity::Jamming if self.attempts < 16 => {
                self.note_silence(now);
                let slots = self.back_off.random::<u32>() % (1 << self.attempts.min(10));
                self.enter(Activity::BackingOff, now + f64::from(slots) * Line::SLOT);
                return Some(false);
            }
            Activity::Sending | Activity::Jamming => {
                if let (Some(created), Activity::Sending) = (self.frames.pop_front(), self.activity)
                {
                    self.delay.record(now - created);
                }
                self.attempts = 0;
                self.note_silence(now);
                self.contend(now);
                return Some(false);
            }
            Activity::Waiting | Activity::BackingOff => {
                self.contend(now);
                return None;
            }
        }
        Some(true)
    }
}

fn idle_stations(count: usize, intervals: Exponential) -> Vec<Station> {
    #[coupled]
    #[derive(Clone, Default)]
    struct Streams {
        generator: Witness,
        sender: Witness,
    }
    #[coupled]
    struct Network {
        stations: Vec<Streams>,
    }
    let station = |Streams { generator, sender }| {
        let mut traffic = generator.stream();
        Station {
            arrival: intervals.draw_from(&mut traffic),
            traffic,
            back_off: sender.stream(),
            activity: Activity::Waiting,
            activity_end: NEVER,
            frames: VecDeque::new(),
            attempts: 0,
            carrier: false,
            gap_end: Time::MIN,
            delay: Tally::default(),
        }
    };
    let network = started(Network { stations: vec![Streams::default(); count] });
    network.stations.into_iter().map(station).collect()
}

/// A few stations, which are searched one by one for the next event.
#[must_use]
pub fn csma_cd(count: usize, end: Time) -> Lap {
    let frame_time = black_box(Line::default().frame_time());
    let intervals = Exponential::new(CSMA_CD_LOAD / (frame_time * count as f64));
    let mut stations = idle_stations(black_box(count), intervals);
    // The changes of signals on their way: when each arrives, whose it is, and whether it goes on.
    let mut travelling = VecDeque::<(Time, usize, bool)>::new();
    // The signals on the cable, and the exclusive or of their stations' numbers.
    let (mut signals, mut sources) = (0, 0);
    let ((), seconds) = timed(|| {
        loop {
            let (mut now, mut first) = (NEVER, 0);
            for (number, station) in stations.iter().enumerate() {
                let next = if station.arrival < station.activity_end {
                    station.arrival
                } else {
                    station.activity_end
                };
                if next < now {
                    (now, first) = (next, number);
                }
            }
            if let Some(&(arrival, source, on)) =
                travelling.front().filter(|edge| edge.0 < now && edge.0 <= end)
            {
                travelling.pop_front();
                match (signals, on) {
                    (0, true) | (1, false) => (stations.iter_mut().enumerate())
                        .filter(|&(number, _)| number != source)
                        .for_each(|(_, station)| station.hear(on, arrival)),
                    (1, true) => stations[sources].hear(true, arrival),
                    (2, false) => stations[sources ^ source].hear(false, arrival),
                    _ => {}
                }
                (signals, sources) = (if on { signals + 1 } else { signals - 1 }, sources ^ source);
                continue;
            }
            if now > end {
                break;
            }
            let station = &mut stations[first];
            if station.activity_end > now {
                station.frames.push_back(now);
                station.arrival = now + intervals.draw_from(&mut station.traffic);
                if station.activity == Activity::Waiting {
                    station.contend(now);
                }
            } else if let Some(on) = station.proceed(now, frame_time) {
                travelling.push_back((now + PROPAGATION, first, on));
            }
        }
    });
    Lap { seconds, answer: summary(&stations.iter().map(|station| &station.delay).sum()) }
}
