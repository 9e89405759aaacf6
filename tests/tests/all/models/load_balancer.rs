use devs_models::load_balancer::LoadBalancer;

use super::{after, assert_estimates, replicate};

const END: f64 = 150.0;

#[test]
fn loss_and_throughput_lie_on_the_papers_curves() {
    let table = [
        (0.0, 0.666_667, 3.333_333),
        (0.1, 0.595_238, 4.047_619),
        (0.2, 0.549_451, 4.505_495),
        (0.3, 0.520_833, 4.791_667),
        (0.4, 0.505_051, 4.949_495),
        (0.5, 0.5, 5.0),
    ];
    for (lower, loss, throughput) in table {
        for balance in [lower, 1.0 - lower] {
            let runs = replicate(&LoadBalancer::new(10.0, balance, [0.2, 0.2]), END);
            assert_estimates(&runs, loss, LoadBalancer::loss);
            assert_estimates(&runs, throughput, |model| model.throughput(END));
        }
    }
}

#[test]
fn each_server_loses_by_erlangs_formula() {
    // The servers are offered 2 x 0.5 and 8 x 0.375.
    let runs = replicate(&LoadBalancer::new(10.0, 0.2, [0.5, 0.375]), END);
    assert_estimates(&runs, 0.5, |model| model.cluster.servers[0].loss());
    assert_estimates(&runs, 0.75, |model| model.cluster.servers[1].loss());
}

#[test]
fn a_server_with_no_share_gets_and_loses_nothing() {
    let model = after(LoadBalancer::new(10.0, 0.0, [0.2, 0.2]), END);
    let [first, second] = &model.cluster.servers;
    assert_eq!((first.served(), first.loss()), (0, 0.0));
    assert_eq!(second.loss(), model.loss());
}
