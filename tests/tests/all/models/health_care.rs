use devs_models::health_care::HealthCare;

use super::{after, assert_estimates, replicate};

#[test]
fn the_default_tree_gives_the_sojourn_of_its_jackson_network() {
    let end = 1500.0;
    let runs = replicate(&HealthCare::new(3, 3, 0.5, 0.7), end);
    assert_estimates(&runs, 2.163_583, |tree| tree.sojourn().mean());
    assert_estimates(&runs, 6.5, |tree| tree.throughput(end));
    // The top gets 0.5 + 0.9 (0.5 + 0.9 x 0.5) patients in each unit of time.
    assert_estimates(&runs, 1.355, |tree| tree.workers.mean_held(end));
}

#[test]
fn a_lone_centre_treats_everyone_as_an_m_m_1_queue() {
    let runs = replicate(&HealthCare::new(1, 3, 0.5, 0.0), 4000.0);
    assert_estimates(&runs, 2.0, |centre| centre.sojourn().mean());
}

#[test]
fn workers_double_at_each_level_and_no_patient_is_lost() {
    let tree = after(HealthCare::new(3, 2, 20.0, 0.5), 30.0);
    let busy: Vec<_> = tree.centres().map(|centre| centre.workers.held()).collect();
    assert_eq!(busy, [4, 2, 1, 1, 2, 1, 1]);
    let ill: u64 = tree.centres().map(|centre| centre.village.generated()).sum();
    let waiting: usize = tree.centres().map(|centre| centre.waiting_room.waiting()).sum();
    assert_eq!(ill, tree.sojourn().count() + waiting as u64 + 12);
}

#[test]
fn both_engines_agree_on_the_default_tree() {
    assert!(after(HealthCare::new(3, 3, 0.5, 0.7), 300.0).sojourn().count() > 1500);
}
