#![no_main]

#[allow(dead_code)]
#[path = "../checks/snapshot.rs"]
mod snapshot;

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| snapshot::check_frame(bytes));
