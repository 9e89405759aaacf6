//! The 64-bit FNV-1a hash. Stored files depend on it, so it cannot change. The `fnv` crate has the
//! same sum, but a dependency is not worth two lines.

pub(crate) fn of_bytes(bytes: impl IntoIterator<Item = u8>) -> u64 {
    bytes.into_iter().fold(0xcbf2_9ce4_8422_2325, |sum, byte| {
        (sum ^ u64::from(byte)).wrapping_mul(0x100_0000_01b3)
    })
}

pub(crate) fn of_words(words: impl IntoIterator<Item = u64>) -> u64 {
    of_bytes(words.into_iter().flat_map(u64::to_le_bytes))
}
