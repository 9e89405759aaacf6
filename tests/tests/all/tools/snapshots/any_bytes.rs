//! The checks of the fuzzer, on seeded inputs.

#[path = "../../../../../fuzz/checks/snapshot.rs"]
mod checks;

use devs_runtime::rand::rngs::Xoshiro256PlusPlus;
use devs_runtime::rand::{RngExt, SeedableRng};

#[test]
fn a_body_changed_anywhere_is_refused_or_restored() {
    /// First bytes of containers, wide numbers, long texts and the like.
    const TELLING: &[u8] = b"\x00\x1b\x3b\x5b\x61\x7b\x9f\xbf\xc2\xc3\xd9\xf4\xf6\xf7\xfa\xfb\xff";
    let mut random = Xoshiro256PlusPlus::seed_from_u64(1);
    checks::check_body(&[]);
    for _ in 0..3_000 {
        let mut changes = Vec::new();
        for _ in 0..random.random_range(1..=2) {
            let (removed, inserted) = (random.random_range(0..3), random.random_range(0..3));
            changes.extend([random.random(), random.random(), removed, inserted]);
            changes.extend((0..inserted).map(|_| {
                let telling = TELLING[random.random_range(0..TELLING.len())];
                if random.random() { telling } else { random.random() }
            }));
        }
        checks::check_body(&changes);
    }
}

#[test]
fn a_header_of_any_bytes_is_refused_or_right() {
    let mut random = Xoshiro256PlusPlus::seed_from_u64(2);
    for _ in 0..3_000 {
        let mut bytes = checks::SOUND[..random.random_range(28..=checks::SOUND.len())].to_vec();
        bytes[random.random_range(8..24)] = random.random();
        let sum = crc32fast::hash(&bytes[..24]);
        bytes[24..28].copy_from_slice(&sum.to_le_bytes());
        checks::check_frame(&bytes);
    }
}
