//! Markov analysis, against closed forms and matrices built by hand.

mod agreement;
mod at_size;
mod chains;
mod contents;
mod decomposition;
mod delays;
mod exact;
mod in_time;
mod models;
#[path = "../../../../benches/src/prism/mod.rs"]
mod prism;
mod refusals;
mod swapping;
mod theory;
mod zero_time;

#[track_caller]
fn assert_close(found: f64, expected: f64, relative: f64) {
    assert!((found - expected).abs() <= relative * expected.abs(), "{found:e} is not {expected:e}");
}
