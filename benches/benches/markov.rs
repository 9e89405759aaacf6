//! Builds and solves chains of up to a million states, and decomposes models of thousands of
//! components.
//!
//! Each case runs in a process of its own, so that its peak memory can be read.

use std::process::Command;

use devs_benches::memory::peak_mebibytes;
use devs_benches::prism::{self, cells::Cells};
use devs_benches::race::{heading, timed, wanted};
use devs_markov::{Analysis, Error};
use devs_models::blocks::{Buffer, Generator, Server};
use devs_models::multiprocessor::Multiprocessor;
use devs_models::single_server_queue::SingleServerQueue;
use devs_runtime::Model;
use devs_runtime::prelude::*;
use devs_runtime::times::Exponential;

#[coupled(couplings(
    source.job -> buffers[0].job,
    buffers[i].job -> servers[i].job,
    servers[i].done(_) -> buffers[i].ready(()),
    servers[0].done -> buffers[1].job,
))]
#[derive(Clone)]
struct Tandem {
    source: Generator,
    buffers: [Buffer; 2],
    servers: [Server; 2],
}

#[coupled(couplings(
    source.job -> buffers[0].job,
    buffers[i].job -> servers[i].job,
    servers[i].done(_) -> buffers[i].ready(()),
    servers[i].done -> buffers[i + 1].job if i + 1 < self.buffers.len(),
))]
#[derive(Clone)]
struct Line {
    source: Generator,
    buffers: Vec<Buffer>,
    servers: Vec<Server>,
}

/// The number of states, the residual, and a measure beside its closed form.
type Outcome = Result<(usize, f64, [f64; 2]), Error>;

type Work = fn(usize) -> Outcome;

/// The name, the sizes that give the two chains, and the work.
const CASES: [(&str, [usize; 2], Work); 9] = [
    ("multiprocessor", [8, 9], multiprocessor),
    ("tandem of two queues", [315, 999], tandem),
    ("M/M/1/K", [99_999, 999_999], queue),
    ("PRISM's tandem", [255, 511], prism_tandem),
    ("PRISM's polling", [12, 15], polling),
    ("PRISM's kanban, coupled", [3, 4], coupled_kanban),
    ("PRISM's kanban, one atomic model", [3, 4], atomic_kanban),
    ("decomposed multiprocessor", [1000, 8000], decomposed_bus),
    ("decomposed line of queues", [500, 4000], decomposed_line),
];

fn multiprocessor(processors: usize) -> Outcome {
    let solution = Analysis::new(Multiprocessor::new(processors, 0.2)).exact()?;
    // The bus is idle as often as an Erlang system with a server for each processor is full.
    let idle = (1..=processors).fold(1.0, |idle, count| idle / (idle + 0.2 * count as f64));
    Ok((solution.states(), solution.residual(), [solution.output_rate("bus.ack")?, 1.0 - idle]))
}

fn tandem(capacity: usize) -> Outcome {
    let model = Tandem {
        source: Generator::new(Exponential::new(0.99)),
        buffers: [(); 2].map(|()| Buffer::new().capacity(capacity)),
        servers: [(); 2].map(|()| Server::new(Exponential::new(1.0))),
    };
    let solution = Analysis::new(model).exact()?;
    let throughput = [solution.output_rate("servers[0].done")?, throughput(0.99, capacity)];
    Ok((solution.states(), solution.residual(), throughput))
}

fn queue(capacity: usize) -> Outcome {
    let solution =
        Analysis::new(SingleServerQueue::new(0.99999, 1.0).capacity(capacity)).exact()?;
    let throughput = [solution.output_rate("station.done")?, throughput(0.99999, capacity)];
    Ok((solution.states(), solution.residual(), throughput))
}

/// Solves a model in which `net_flow` is the rate at which jobs enter less that at which they leave.
fn balanced<M: Model + Clone + 'static>(model: M, net_flow: impl Fn(&M) -> f64) -> Outcome {
    let solution = Analysis::new(model).exact()?;
    Ok((solution.states(), solution.residual(), [1.0 + solution.mean(net_flow)?, 1.0]))
}

fn prism_tandem(capacity: usize) -> Outcome {
    let capacity = capacity as u32;
    balanced(prism::tandem(capacity), |model| {
        let (first, _, second) = model.state;
        f64::from(capacity * u32::from(first < capacity)) - f64::from(second > 0)
    })
}

fn polling(stations: usize) -> Outcome {
    balanced(prism::polling(stations as u32), |model| {
        let (_, is_serving, full) = model.state;
        1.0 - f64::from(full.count_ones()) / stations as f64 - f64::from(is_serving)
    })
}

fn coupled_kanban(cards: usize) -> Outcome {
    balanced(Cells::new(cards as u8), |Cells { cells, .. }| {
        f64::from(cells[0].has_room()) - 0.9 * f64::from(cells[3].has_finished())
    })
}

fn atomic_kanban(cards: usize) -> Outcome {
    balanced(prism::kanban(cards as u8), |model| {
        let has_room = model.state[0].iter().sum::<u8>() < cards as u8;
        f64::from(has_room) - 0.9 * f64::from(model.state[3][2] > 0)
    })
}

fn decomposed_bus(processors: usize) -> Outcome {
    let load = 0.5 / processors as f64;
    let analysis = Analysis::new(Multiprocessor::new(processors, load))
        .queued("processors[..].req", "bus.ack");
    let solution = analysis.synchronising("bus.ack", "processors[..].done").decompose()?;
    let idle = (1..=processors).fold(1.0, |idle, count| idle / (idle + load * count as f64));
    Ok((solution.states(), solution.residual(), [solution.output_rate("bus.ack")?, 1.0 - idle]))
}

fn decomposed_line(stages: usize) -> Outcome {
    let model = Line {
        source: Generator::new(Exponential::new(0.99)),
        buffers: vec![Buffer::new().capacity(3); stages],
        servers: vec![Server::new(Exponential::new(1.0)); stages],
    };
    let solution =
        Analysis::new(model).synchronising("buffers[..].job", "servers[..].done").decompose()?;
    // The decomposition gives each stage a Poisson stream.
    let expected = (0..stages).fold(0.99, |rate, _| throughput(rate, 3));
    let found = solution.output_rate(&format!("servers[{}].done", stages - 1))?;
    Ok((solution.states(), solution.residual(), [found, expected]))
}

/// That of the M/M/1/K queue with service rate 1.
fn throughput(load: f64, capacity: usize) -> f64 {
    1.0 - (1.0 - load) / (1.0 - load.powi(capacity as i32 + 1))
}

/// Prints the seconds, and then the other cells of a row.
fn measure(work: Work, size: usize) {
    let (outcome, seconds) = timed(|| work(size));
    let (states, residual, [found, exact]) = outcome.expect("the model can be solved");
    let error = (found / exact - 1.0).abs();
    assert!(error < 1e-9, "{found} is not {exact}");
    let peak = peak_mebibytes().map_or("-".to_owned(), |peak| peak.floor().to_string());
    print!("{seconds} {states} | {peak} | {residual:.0e} | {error:.0e}");
}

fn main() {
    let arguments: Vec<String> = std::env::args().collect();
    if let [_, flag, case, size] = &arguments[..]
        && flag == "--case"
    {
        return measure(CASES[case.parse::<usize>().unwrap()].2, size.parse().unwrap());
    }
    if !wanted() {
        return;
    }
    let columns =
        ["Model", "States", "Peak MiB", "Residual", "Error", "Seconds", "Times the smaller"];
    heading("Markov analysis: building and solving", &columns);
    for (case, (name, sizes, _)) in CASES.into_iter().enumerate() {
        let mut smaller = None;
        for size in sizes {
            let mut command = Command::new(std::env::current_exe().unwrap());
            let output =
                command.args(["--case", &case.to_string(), &size.to_string()]).output().unwrap();
            assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
            let text = String::from_utf8(output.stdout).unwrap();
            let (seconds, cells) = text.split_once(' ').unwrap();
            let seconds: f64 = seconds.parse().unwrap();
            println!(
                "| {name} | {cells} | {seconds:.2} | {:.1} |",
                seconds / *smaller.get_or_insert(seconds)
            );
        }
    }
}
