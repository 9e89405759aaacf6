//! Loops in zero time that multiply their messages, or carry many, and bursts that are no loops.
//!
//! The limit on memory follows what the process may use, so each test runs again in a process of
//! its own, with 1 GB of address space.
#![cfg(target_os = "linux")]

use std::process::Command;

use devs_runtime::prelude::*;
use devs_runtime::{Error, ErrorKind, Model};

use crate::engines::ENGINES;

fn with_little_memory(name: &str, test: impl FnOnce()) {
    const INSIDE: &str = "DEVS_TEST_WITH_LITTLE_MEMORY";
    if std::env::var_os(INSIDE).is_some() {
        return test();
    }
    let output = Command::new("sh")
        .args(["-c", r#"ulimit -v 1000000 && exec "$@""#, "sh"])
        .arg(std::env::current_exe().unwrap())
        .args(["--exact", &format!("floods::{name}")])
        .env(INSIDE, "1")
        .output()
        .unwrap();
    let printed = String::from_utf8_lossy(&output.stdout) + String::from_utf8_lossy(&output.stderr);
    assert!(output.status.success() && printed.contains("1 passed"), "{printed}");
}

/// Passes on `copies` of each message in zero time, and may keep them too.
#[atomic(inputs(packet: T), outputs(packet: T))]
#[derive(Clone)]
struct Switch<T> {
    held: Vec<T>,
    copies: usize,
    archive: Option<Vec<T>>,
    passed: usize,
}

impl<T> Switch<T> {
    fn new(held: Vec<T>, copies: usize) -> Self {
        Self { held, copies, archive: None, passed: 0 }
    }
}

impl<T: Clone + 'static> Atomic for Switch<T> {
    fn time_advance(&self) -> Time {
        if self.held.is_empty() { NEVER } else { 0.0 }
    }
    fn output(&self, y: &mut Outputs<Self>) {
        (0..self.copies).for_each(|_| y.packet.extend(self.held.iter().cloned()));
    }
    fn internal(&mut self, _: &mut Context) {
        self.passed += self.held.len();
        let held = std::mem::take(&mut self.held);
        self.archive.iter_mut().for_each(|archive| archive.extend_from_slice(&held));
    }
    fn external(&mut self, _: Time, x: Inputs<Self>, _: &mut Context) {
        self.held.extend(x.packet);
    }
}

#[coupled(couplings(a.packet -> b.packet, b.packet -> a.packet))]
#[derive(Clone)]
struct Loop<T: Clone + 'static> {
    a: Switch<T>,
    b: Switch<T>,
}

impl<T: Clone + 'static> Loop<T> {
    fn new(packets: Vec<T>, copies: usize) -> Self {
        Self { a: Switch::new(packets, copies), b: Switch::new(Vec::new(), copies) }
    }
}

/// Checks that the run fails in time, and names the loop.
fn ends<M: Model>(model: impl Fn() -> M, limit: &str) -> Error {
    let [error, _] = ENGINES.map(|engine| {
        let error = engine.build(Simulation::builder(model())).unwrap().run().unwrap_err();
        assert_eq!(error.kind(), ErrorKind::Illegitimate);
        assert!(error.cause().contains(limit), "{error}");
        error
    });
    error
}

const MEMORY: &str = "took much of the free memory";
type Page = [u8; 4096];
const PAGE: Page = [0; 4096];

#[test]
fn a_loop_that_doubles_its_messages_ends() {
    with_little_memory("a_loop_that_doubles_its_messages_ends", || {
        let error = ends(|| Loop::new(vec![PAGE], 2), MEMORY);
        assert!(error.cause().contains("`a`, `b` keep firing"), "{error}");
    });
}

#[test]
fn a_loop_that_multiplies_its_messages_by_a_hundred_ends() {
    with_little_memory("a_loop_that_multiplies_its_messages_by_a_hundred_ends", || {
        ends(|| Loop::new(vec![PAGE], 100), MEMORY);
    });
}

#[test]
#[cfg_attr(debug_assertions, ignore = "it sends 10⁸ messages; CI runs it in a release build")]
fn a_loop_that_multiplies_messages_of_no_size_ends() {
    with_little_memory("a_loop_that_multiplies_messages_of_no_size_ends", || {
        ends(|| Loop::new(vec![()], 2), MEMORY);
    });
}

#[test]
fn a_loop_whose_messages_own_their_memory_ends() {
    with_little_memory("a_loop_whose_messages_own_their_memory_ends", || {
        ends(|| Loop::new(vec![vec![0_u8; 4096]], 2), MEMORY);
    });
}

#[test]
fn a_loop_that_fills_a_models_own_list_ends() {
    with_little_memory("a_loop_that_fills_a_models_own_list_ends", || {
        let mut model = Loop::new(vec![PAGE; 10], 1);
        model.a.archive = Some(Vec::new());
        ends(|| model.clone(), MEMORY);
    });
}

/// A billion small messages take too long in a debug build, and a page counts for 129.
#[test]
#[cfg_attr(debug_assertions, ignore = "it moves 32 GB; CI runs it in a release build")]
fn a_loop_that_only_carries_many_messages_ends() {
    let mut sim = Simulation::builder(Loop::new(vec![PAGE; 20], 1)).build().unwrap();
    let error = sim.run().unwrap_err();
    assert!(
        error.cause().contains("more than 1000000000 messages; `a`, `b` keep firing"),
        "{error}"
    );
}

#[test]
fn a_large_burst_passes() {
    #[coupled(couplings(line[i].packet -> line[i + 1].packet if i + 1 < self.line.len()))]
    struct Line {
        line: Vec<Switch<Page>>,
    }
    with_little_memory("a_large_burst_passes", || {
        for engine in ENGINES {
            // 16,384 pages are 64 MB, reached by doubling and then passed on five times.
            let mut line =
                Vec::from_iter((0..20).map(|at| Switch::new(Vec::new(), 1 + usize::from(at < 14))));
            line[0].held.push(PAGE);
            let mut sim = engine.build(Simulation::builder(Line { line })).unwrap();
            sim.run().unwrap();
            assert_eq!(sim.model().line[19].passed, 1 << 14);
        }
    });
}
