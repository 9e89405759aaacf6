//! With exponential times, stations solve as Markov chains or are refused by name.

use devs_markov::Analysis;
use devs_models::prelude::*;

use super::{Open, OpenNetwork, birth_death, exponential, mean_of, open};
use crate::models::assert_close;

fn solved(rates: &[f64], desk: Station, value: impl Fn(&Station) -> f64) -> f64 {
    Analysis::new(open(rates, desk))
        .exact()
        .unwrap()
        .mean(|model: &Open| value(&model.desk))
        .unwrap()
}

fn present(desk: &Station) -> f64 {
    desk.present() as f64
}

#[test]
fn servers_room_order_patience_and_balking_give_birth_and_death_chains() {
    let queue = exponential(1.0).servers(2).capacity(4);
    let p = birth_death(4, |_| 1.5, |n| n.min(2.0));
    for discipline in [None, Some(Discipline::LastIn), Some(Discipline::Random)] {
        let desk = discipline.map_or(queue.clone(), |order| queue.clone().discipline(order));
        assert_close(solved(&[1.5], desk, present), mean_of(&p, |n| n));
    }
    let p = birth_death(4, |_| 1.5, |n| n.min(2.0) + 0.3 * (n - 2.0).max(0.0));
    let impatient = queue.clone().patience(Exponential::new(0.3));
    assert_close(solved(&[1.5], impatient, present), mean_of(&p, |n| n));
    let p = birth_death(4, |n| if n < 1.0 { 1.5 } else { 0.75 }, |n| n.min(2.0));
    assert_close(solved(&[1.5], queue.balking([0.0, 0.5]), present), mean_of(&p, |n| n));
}

#[test]
fn classes_keep_their_own_service_times() {
    // A loss system has a product form. The offered loads are 1 and 0.25.
    let desk = exponential(1.0).service_of(1, Exponential::new(2.0)).servers(2).room(0);
    let admitted = 2.25 / (2.25 + 1.25 * 1.25 / 2.0);
    let second = solved(&[1.0, 0.5], desk, |desk| desk.of_class(1).serving.value());
    assert_close(second, 0.25 * admitted);
}

#[test]
fn a_preempting_class_sees_a_queue_of_its_own() {
    let desk = exponential(1.0)
        .priority_by_class()
        .preemptive()
        .backlog(Job::new(0.0).with_class(1))
        .capacity(4);
    // The one job of the backlog is always there, which leaves three places.
    let exact = mean_of(&birth_death(3, |_| 0.8, |_| 1.0), |n| n);
    assert_close(solved(&[0.8], desk, |desk| desk.of_class(0).present().value()), exact);
}

#[test]
fn breakdowns_and_outages_give_their_availability() {
    let (life, repair) = (Exponential::new(0.5), Exponential::new(2.0));
    let machines = exponential(1.0).servers(2).capacity(2).backlog(Job::new(0.0));
    for desk in [machines.clone().breakdowns(life, repair), machines.outages(life, repair)] {
        assert_close(solved(&[], desk, |desk| desk.servers_down() as f64), 2.0 * 0.2);
    }
}

#[test]
fn a_line_with_blocking_solves() {
    let net = Network::series([exponential(1.0).backlog(Job::new(0.0)), exponential(1.0).room(2)]);
    let solution =
        Analysis::new(OpenNetwork { door: Arrivals::poisson(0.0), net }).exact().unwrap();
    assert_close(solution.output_rate("net.done").unwrap(), 0.8);
}

#[test]
fn what_has_memory_is_refused_by_name_even_if_delays_may_be_assumed_exponential() {
    let desk = || exponential(1.0).capacity(2);
    let outages = desk().outages(Exponential::new(1.0), Exponential::new(1.0));
    let cases = [
        (desk().discipline(Discipline::Sharing), "processor sharing"),
        (desk().shifts([(1, 1.0), (2, 1.0)]), "within a shift"),
        (desk().breakdowns(3.0, 1.0), "the wear of a server"),
        (outages.on_interruption(Interruption::Restart), "a job that restarts"),
    ];
    for (desk, cause) in cases {
        let error = Analysis::new(open(&[1.0], desk)).assume_exponential().exact().err().unwrap();
        let text = error.to_string();
        assert!(text.contains("`desk`") && text.contains(cause), "{text}");
    }
    let mut model = open(&[], desk());
    model.doors.push(Arrivals::new(RateTable::per_window(1.0, [1, 2])));
    let error = Analysis::new(model).assume_exponential().exact().err().unwrap();
    assert!(error.to_string().contains("`doors[0]`"), "{error}");
}
