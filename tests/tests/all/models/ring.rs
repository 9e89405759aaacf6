use devs_models::ring::Ring;

use super::{after, assert_estimates, replicate};

#[test]
fn every_token_fired_is_received() {
    for nodes in [2, 3, 65, 1024] {
        let ring = after(Ring::new(nodes), 5.0);
        assert!(ring.fired() > 0);
        assert_eq!(ring.fired(), ring.received());
    }
}

#[test]
fn tokens_do_not_disturb_the_rate_of_1() {
    assert_estimates(&replicate(&Ring::new(50), 20.0), 50.0 * 18.0, |ring| ring.fired() as f64);
}
