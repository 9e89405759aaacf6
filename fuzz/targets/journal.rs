#![no_main]

#[allow(dead_code)]
#[path = "../checks/lab.rs"]
mod lab;

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| lab::check_journal(bytes));
