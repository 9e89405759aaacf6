//! Where the interpreter's time goes: Tables 1 and 2, and Figure 7.
//!
//! The messages (x) and (y) count as event translation, and (*) and (done) as scheduling.

use devs_benches::queue_layouts::{Flat, Layout, ThreeComposed, TwoComposed};
use devs_benches::race::{Laps, heading};
use devs_benches::workloads::{CSMA_CD_LOAD, Engine, HEALTH_CARE};
use devs_models::csma_cd::{CsmaCd, Line};
use devs_models::health_care::HealthCare;
use devs_models::single_server_queue::SingleServerQueue;
use devs_runtime::trace::{Event, EventKind};
use devs_runtime::{Composed, MessageCounts, Model, Simulation, Time};

use crate::{CSMA_CD_END, HEALTH_CARE_END, QUEUE_END, TABLE_3, TABLE_4};

/// The messages for translation and for scheduling so far.
fn messages<M: Model>(sim: &Simulation<M>) -> [u64; 2] {
    let MessageCounts { x, y, star, done, .. } = sim.message_counts().unwrap_or_default();
    [x + y, star + done]
}

fn finished<M: Model>(model: M, end: Time) -> Simulation<M> {
    let mut sim = Engine::Interpreted.start(model);
    sim.run_until(end).expect("the model runs");
    sim
}

/// The transitions, and the two kinds of message, of the step in which the first job is done.
fn tasks<M: Model>(mut sim: Simulation<M>, queue: fn(&M) -> &SingleServerQueue) -> [u64; 3] {
    loop {
        let (before, mut transitions) = (messages(&sim), 0);
        let mut count = |event: &Event| {
            transitions +=
                u64::from(matches!(event.kind(), EventKind::Internal | EventKind::External));
        };
        sim.observe(&mut count).step().expect("the queue runs");
        if queue(sim.model()).transducer().sojourn.count() > 0 {
            let after = messages(&sim);
            return [transitions, after[0] - before[0], after[1] - before[1]];
        }
    }
}

pub fn table_1() {
    heading(
        "Table 1: the tasks of the step in which the server finishes a job",
        &["engine", "state updates", "translations", "scheduling", "in the paper"],
    );
    let queue = || SingleServerQueue::new(0.9, 1.0);
    for (engine, [updates, translations, scheduling], paper) in [
        ("interpreter", tasks(Engine::Interpreted.start(queue()), |queue| queue), "3, 3, 10"),
        ("composed", tasks(Engine::Composed.start(queue()), |queue| queue), "3, 0, 5"),
    ] {
        println!("| {engine} | {updates} | {translations} | {scheduling} | {paper} |");
    }
}

/// The composed run's time stands for the state updates, which it bounds from above. The rest is
/// shared out by the number of messages, as Figure 7 allows.
pub fn table_2(stages: &[[Laps; 3]; 3]) {
    heading(
        "Table 2: shares of the interpreter's time, in %",
        &["model", "state updates", "translation", "scheduling", "in the paper"],
    );
    let (levels, branching, illness_rate, treated) = HEALTH_CARE;
    let counts = [
        messages(&finished(SingleServerQueue::new(0.9, 1.0), QUEUE_END)),
        messages(&finished(CsmaCd::new(3, CSMA_CD_LOAD, Line::default()), CSMA_CD_END)),
        messages(&finished(
            HealthCare::new(levels, branching, illness_rate, treated),
            HEALTH_CARE_END,
        )),
    ];
    for (row, paper) in ["6, 32, 63", "7, 29, 64", "7, 27, 66"].into_iter().enumerate() {
        let [interpreter, _, algorithm1] = &stages[row];
        let updates = 100.0 * algorithm1.over(interpreter);
        let all: u64 = counts[row].iter().sum();
        let [translation, scheduling] =
            counts[row].map(|own| (100.0 - updates) * own as f64 / all as f64);
        println!(
            "| {} | {updates:.0} | {translation:.0} | {scheduling:.0} | {paper} |",
            TABLE_4[row].0
        );
    }
}

fn messages_per_job<M: Model, L: Layout>(wrap: fn(L) -> M, layout: fn(&M) -> &L) -> f64 {
    let sim = finished(wrap(L::with_rates(0.9, 1.0)), QUEUE_END);
    messages(&sim).iter().sum::<u64>() as f64
        / layout(sim.model()).transducer().sojourn.count() as f64
}

/// Takes the laps of Table 3.
pub fn figure_7(laps: &[Laps; 5]) {
    heading(
        "Figure 7: time against messages, per job",
        &["composed", "messages", "ns", "in the paper, million messages", "in the paper, s"],
    );
    let messages = [
        messages_per_job(|queue: Flat| queue, |queue| queue),
        messages_per_job(|queue: TwoComposed| queue, |queue| queue),
        messages_per_job(|queue: ThreeComposed| queue, |queue| queue),
        messages_per_job(Composed::<Flat>::new, |queue| &**queue),
        0.0,
    ];
    let times = laps.each_ref().map(Laps::nanoseconds_per_unit);
    for (row, paper) in [9.2, 7.2, 6.0, 2.4, 0.0].into_iter().enumerate() {
        let (composed, _, seconds) = TABLE_3[row];
        println!(
            "| {composed} | {:.1} | {:.0} | {paper:.1} | {seconds:.1} |",
            messages[row], times[row]
        );
    }
    let covariance = |a: [f64; 5], b: [f64; 5]| {
        let mean = |values: [f64; 5]| values.iter().sum::<f64>() / 5.0;
        mean(std::array::from_fn(|row| a[row] * b[row])) - mean(a) * mean(b)
    };
    let slope = covariance(messages, times) / covariance(messages, messages);
    let explained = slope * covariance(messages, times) / covariance(times, times);
    println!("\nThe least-squares line has {slope:.1} ns a message, and r² = {explained:.2}.");
}
