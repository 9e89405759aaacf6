//! The tree of health centres.

use std::collections::binary_heap::PeekMut;
use std::collections::{BinaryHeap, VecDeque};
use std::hint::black_box;

use devs_models::statistics::Tally;
use devs_runtime::Stream;
use devs_runtime::prelude::*;
use devs_runtime::rand::RngExt;
use devs_runtime::times::Exponential;

use super::Due;
use crate::race::{Lap, timed};
use crate::samplers::{Sampler, Witness, started};
use crate::workloads::{HEALTH_CARE, summary};

/// The components that draw, at their paths in the model.
#[coupled]
#[derive(Clone, Default)]
struct Streams {
    village: Witness,
    workers: Witness,
    assessment: Witness,
    below: Vec<Self>,
}

struct Centre {
    village: Stream,
    workers: Stream,
    assessment: Stream,
    parent: Option<usize>,
    /// The places in `Tree::visits` of the workers who are free.
    idle: Vec<usize>,
    /// When each waiting patient fell ill.
    waiting: VecDeque<Time>,
    sojourn: Tally,
}

#[derive(Default)]
struct Tree {
    centres: Vec<Centre>,
    /// Each worker's centre, and when the worker's patient fell ill.
    visits: Vec<(usize, Time)>,
}

impl Tree {
    fn add(&mut self, streams: Streams, parent: Option<usize>, workers: usize) {
        let (number, first_worker) = (self.centres.len(), self.visits.len());
        self.visits.resize(first_worker + workers, (number, 0.0));
        self.centres.push(Centre {
            village: streams.village.stream(),
            workers: streams.workers.stream(),
            assessment: streams.assessment.stream(),
            parent,
            idle: (first_worker..first_worker + workers).collect(),
            waiting: VecDeque::new(),
            sojourn: Tally::default(),
        });
        streams.below.into_iter().for_each(|lower| self.add(lower, Some(number), workers / 2));
    }
}

/// The centres on one binary heap, with one event for each illness and each visit.
#[must_use]
pub fn health_care(end: Time) -> Lap {
    let (levels, branching, illness_rate, treated) = black_box(HEALTH_CARE);
    let (illness, visit) = (Exponential::new(illness_rate), black_box(Exponential::new(1.0)));
    let top = (1..levels).fold(Streams::default(), |lower, _| Streams {
        below: vec![lower; branching],
        ..Streams::default()
    });
    let mut tree = Tree::default();
    tree.add(started(top), None, 1 << (levels - 1));
    let Tree { mut centres, mut visits } = tree;
    // Events for the villages are numbered after those for the workers.
    let villages = visits.len();
    let mut heap: BinaryHeap<Due> = (centres.iter_mut().zip(villages..))
        .map(|(centre, index)| Due::new(illness.draw_from(&mut centre.village), index))
        .collect();
    let ((), seconds) = timed(|| {
        loop {
            let Some(mut first) = heap.peek_mut().filter(|first| first.time() <= end) else {
                break;
            };
            let (now, index) = (first.time(), first.index);
            let (destination, fell_ill) = if let Some(number) = index.checked_sub(villages) {
                *first = Due::new(now + illness.draw_from(&mut centres[number].village), index);
                drop(first);
                (number, now)
            } else {
                let (number, fell_ill) = visits[index];
                let centre = &mut centres[number];
                if let Some(next) = centre.waiting.pop_front() {
                    visits[index].1 = next;
                    *first = Due::new(now + visit.draw_from(&mut centre.workers), index);
                    drop(first);
                } else {
                    centre.idle.push(index);
                    PeekMut::pop(first);
                }
                match centre.parent {
                    Some(parent) if centre.assessment.random::<f64>() >= treated => {
                        (parent, fell_ill)
                    }
                    _ => {
                        centre.sojourn.record(now - fell_ill);
                        continue;
                    }
                }
            };
            let centre = &mut centres[destination];
            if let Some(worker) = centre.idle.pop() {
                visits[worker].1 = fell_ill;
                heap.push(Due::new(now + visit.draw_from(&mut centre.workers), worker));
            } else {
                centre.waiting.push_back(fell_ill);
            }
        }
    });
    Lap { seconds, answer: summary(&centres.iter().map(|centre| &centre.sojourn).sum()) }
}
