//! The ring of timers.

use std::collections::BinaryHeap;
use std::hint::black_box;

use devs_runtime::times::Exponential;
use devs_runtime::{Stream, Time};

use super::Due;
use crate::race::{Answer, Lap, timed};
use crate::samplers::{Sampler, node_streams};

struct Node {
    stream: Stream,
    fired: u64,
    received: u64,
}

/// The ring on a binary heap.
#[must_use]
pub fn ring(nodes: usize, end: Time) -> Lap {
    let timer = Exponential::new(1.0);
    let node = |stream| Node { stream, fired: 0, received: 0 };
    let mut nodes: Vec<Node> = node_streams(black_box(nodes)).into_iter().map(node).collect();
    let mut heap: BinaryHeap<Due> = (nodes.iter_mut().enumerate())
        .map(|(index, node)| Due::new(timer.draw_from(&mut node.stream), index))
        .collect();
    let ((), seconds) = timed(|| {
        while let Some(mut first) = heap.peek_mut() {
            let (now, index) = (first.time(), first.index);
            if now > end {
                break;
            }
            nodes[index].fired += 1;
            *first = Due::new(now + timer.draw_from(&mut nodes[index].stream), index);
            let next = (index + 1) % nodes.len();
            nodes[next].received += 1;
        }
    });
    let units = nodes.iter().map(|node| node.fired).sum();
    let check = nodes.iter().map(|node| node.received).sum::<u64>() as f64;
    Lap { seconds, answer: Answer { units, check } }
}
