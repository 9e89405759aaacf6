//! Steady states without simulation, against closed forms and matrices built by hand.

mod agreement;
mod chains;
mod decomposition;
mod delays;
mod exact;
mod models;
mod refusals;
mod theory;
mod zero_time;

#[track_caller]
fn assert_close(found: f64, expected: f64, relative: f64) {
    assert!((found - expected).abs() <= relative * expected.abs(), "{found:e} is not {expected:e}");
}
