//! Each option against queueing theory, after a warm-up.

use devs_models::prelude::*;

use super::{Open, birth_death, exponential, mean_of, open};
use crate::models::{assert_estimates, replicate};

const END: Time = 3000.0;

fn runs(rates: &[f64], desk: Station) -> Vec<Open> {
    replicate(&open(rates, desk), END)
}

fn rate(count: u64) -> f64 {
    count as f64 / (0.9 * END)
}

#[test]
fn losses_follow_erlang_b_for_any_service_times() {
    let runs = runs(&[2.0], Station::new(Uniform::new(0.5, 1.5)).servers(3).room(0));
    assert_estimates(&runs, 4.0 / 19.0, |run| run.desk.total().loss());
    assert_estimates(&runs, 2.0 * (15.0 / 19.0) / 3.0, |run| run.desk.utilization(END));
}

#[test]
fn waits_and_their_distribution_follow_erlang_c() {
    // 45% must wait, for an exponential time of rate 0.8.
    let runs = runs(&[1.2], exponential(1.0).servers(2).distributions());
    assert_estimates(&runs, 0.45 / 0.8, |run| run.desk.total().wait.mean());
    assert_estimates(&runs, 1.2 * 0.45 / 0.8, |run| run.desk.total().waiting.mean(END));
    assert_estimates(&runs, 0.6, |run| run.desk.utilization(END));
    assert_estimates(&runs, 0.55, |run| run.desk.waits().share_at_most(0.0));
    assert_estimates(&runs, 9.0_f64.ln() / 0.8, |run| run.desk.waits_of(0).quantile(0.95));
    assert_estimates(&runs, 1.0 - 0.45 * 0.6, |run| run.desk.queue_lengths(END).share_below(1.0));
}

#[test]
fn impatience_follows_erlang_a() {
    let p = birth_death(80, |_| 2.5, |n| n.min(2.0) + 0.5 * (n - 2.0).max(0.0));
    let waiting = mean_of(&p, |n| (n - 2.0).max(0.0));
    let runs = runs(&[2.5], exponential(1.0).servers(2).patience(Exponential::new(0.5)));
    assert_estimates(&runs, waiting, |run| run.desk.total().waiting.mean(END));
    assert_estimates(&runs, 0.5 * waiting, |run| rate(run.desk.total().reneged));
}

#[test]
fn discouraged_arrivals_leave_a_poisson_number_inside() {
    let runs = runs(&[1.5], exponential(1.0).balking_by(|_, n| n as f64 / (n as f64 + 1.0)));
    assert_estimates(&runs, 1.5, |run| run.desk.total().present().mean(END));
    assert_estimates(&runs, 0.5 + (-1.5_f64).exp(), |run| rate(run.desk.total().balked));
}

#[test]
fn priorities_give_cobhams_waits() {
    let runs = replicate(&open(&[0.3, 0.3], exponential(1.0).priorities([7, 2])), 3.0 * END);
    assert_estimates(&runs, 0.6 / 0.7, |run| run.desk.of_class(1).wait.mean());
    assert_estimates(&runs, 0.6 / (0.7 * 0.4), |run| run.desk.of_class(0).wait.mean());
}

#[test]
fn preemption_with_resume_hides_the_lower_class_from_the_higher() {
    // The residual work is 0.15 of the higher class, and 0.45 of both.
    let desk = Station::new(1.0).service_of(1, 2.0).priority_by_class().preemptive();
    let runs = runs(&[0.3, 0.15], desk);
    assert_estimates(&runs, 1.0 + 0.15 / 0.7, |run| run.desk.of_class(0).stay.mean());
    assert_estimates(&runs, 2.0 / 0.7 + 0.45 / 0.28, |run| run.desk.of_class(1).stay.mean());
    assert_estimates(&runs, 0.3 * 0.3, |run| rate(run.desk.of_class(1).preempted));
}

#[test]
fn each_order_has_the_mean_of_pollaczek_and_khinchine_and_its_own_spread() {
    let orders =
        [(Discipline::FirstIn, 1.0), (Discipline::Random, 0.75), (Discipline::LastIn, 0.5)];
    for (discipline, divisor) in orders {
        let runs = replicate(&open(&[0.5], Station::new(1.0).discipline(discipline)), 6.0 * END);
        assert_estimates(&runs, 0.5, |run| run.desk.total().wait.mean());
        assert_estimates(&runs, 5.0 / 6.0 / divisor, |run| {
            let wait = run.desk.total().wait;
            wait.variance() + wait.mean().powi(2)
        });
    }
}

#[test]
fn sharing_and_preemptive_last_in_stretch_every_job_alike() {
    let desk = Station::new(0.5).service_of(1, Uniform::new(1.0, 3.0));
    let fair = [
        desk.clone().discipline(Discipline::Sharing),
        desk.discipline(Discipline::LastIn).preemptive(),
    ];
    for desk in fair {
        let runs = runs(&[0.4, 0.15], desk);
        assert_estimates(&runs, 1.0, |run| run.desk.of_class(0).stay.mean());
        assert_estimates(&runs, 4.0, |run| run.desk.of_class(1).stay.mean());
        assert_estimates(&runs, 0.5, |run| run.desk.utilization(END));
    }
    let runs = runs(&[1.2], Station::new(1.0).servers(2).discipline(Discipline::Sharing));
    assert_estimates(&runs, 1.0 + 0.45 / 0.8, |run| run.desk.total().stay.mean());
}

#[test]
fn a_machine_that_breaks_down_makes_parts_by_its_rule_of_interruption() {
    // A part takes 0 to 2, failures come at rate 0.5, and a repair takes 1.
    let e = std::f64::consts::E;
    let cycles = [
        (Interruption::Resume, 1.5),
        (Interruption::Restart, 3.0 * (e - 2.0)),
        (Interruption::Redraw, 3.0 / (e - 1.0)),
    ];
    for (rule, cycle) in cycles {
        let machine = Station::new(Uniform::new(0.0, 2.0)).backlog(Job::new(0.0));
        let runs = runs(&[], machine.breakdowns(Exponential::new(0.5), 1.0).on_interruption(rule));
        assert_estimates(&runs, cycle, |run| run.desk.total().stay.mean());
        assert_estimates(&runs, 1.0 / 3.0, |run| rate(run.desk.failures()));
        assert_estimates(&runs, 2.0 / 3.0, |run| run.desk.utilization(END));
    }
}

#[test]
fn outages_give_the_queue_of_white_and_christie() {
    let (arrival, failure, repair) = (0.4, 0.25, 1.0_f64);
    let speed = repair / (failure + repair);
    let exact = arrival * (1.0 + failure / (failure + repair).powi(2)) / (speed - arrival);
    let desk = exponential(1.0).outages(Exponential::new(failure), Exponential::new(repair));
    for desk in [desk.clone(), desk.discipline(Discipline::Sharing)] {
        assert_estimates(&runs(&[arrival], desk), exact, |run| {
            run.desk.total().present().mean(END)
        });
    }
}
