//! Jobs that are split into parts, and joined.

use devs_markov::Analysis;
use devs_models::prelude::*;
use serde::{Deserialize, Serialize};

use super::super::{assert_estimates, replicate};
use super::{benches, refusal, survives_snapshots_and_traces};

/// Two forks share two queues and one join.
#[coupled(couplings(
    doors[i].job -> forks[i].job,
    forks[..].part(part) -> lines[part.index()].job,
    lines[i].job -> servers[i].job,
    servers[i].done -> lines[i].ready(()),
    servers[..].done -> join.part,
    join.job -> exit.job,
))]
#[derive(Clone, Serialize, Deserialize)]
struct ForkJoin {
    doors: [Arrivals; 2],
    forks: [Fork; 2],
    lines: [Buffer<Part>; 2],
    servers: [Server<Part>; 2],
    join: Join,
    exit: Transducer,
}

fn fork_join() -> ForkJoin {
    ForkJoin {
        doors: [(); 2].map(|()| Arrivals::poisson(0.25)),
        forks: [(); 2].map(|()| Fork::new(2)),
        lines: [(); 2].map(|()| Buffer::new()),
        servers: [(); 2].map(|()| Server::new(Exponential::new(1.0))),
        join: Join::new(),
        exit: Transducer::new(),
    }
}

#[test]
fn two_parallel_queues_have_the_stay_of_nelson_and_tantawi() {
    // The later part takes (12 - load) / 8 times the stay of M/M/1, which is 2, and the two
    // parts' stays sum to 4.
    let (runs, stay) = (replicate(&fork_join(), 2_000.0), 11.5 / 8.0 * 2.0);
    assert_estimates(&runs, stay, |model| model.exit.sojourn.mean());
    assert_estimates(&runs, stay - (4.0 - stay), |model| model.join.wait().mean());
    survives_snapshots_and_traces(&fork_join(), 100.0);
    assert_eq!(Analysis::new(fork_join()).exact().unwrap_err().path(), Some("forks[0]"));
}

#[test]
fn parts_may_overtake_those_of_other_jobs_but_not_come_twice() {
    for (mut fork, mut join) in benches(Fork::new(2)).zip(benches(Join::new())) {
        let jobs = |x: &mut Inputs<Fork<char>>| {
            x.job.send('a');
            x.counted.send((3, 'b'));
        };
        let parts = fork.input(0.0, jobs).unwrap().run().unwrap().sent(|y| &y.part);
        for (time, part) in (1..).zip([4, 1, 2, 3, 0]) {
            join.input(time.into(), |x| x.part.send(parts[part].1)).unwrap();
        }
        assert_eq!(join.run().unwrap().sent(|y| &y.job), [(4.0, 'b'), (5.0, 'a')]);
        assert_eq!(join.model().incomplete(), 0);

        let error = join.input(6.0, |x| x.part.extend([parts[0].1; 2])).unwrap().run().unwrap_err();
        assert!(error.cause().starts_with("part 0 of a job came twice"));
    }
    assert!(refusal(Fork::<Job>::new(0)).ends_with("is to have 0"));
}
