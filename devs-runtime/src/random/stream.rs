//! Each atomic component's random stream, and how it follows from the component's path.
//!
//! A 128-bit key starts as (seed, replication), and takes in each name and index of the path.
//! Every step is a bijection of the key, so one path never has the same key in two runs.

use std::convert::Infallible;

use rand::{Rng, SeedableRng, TryRng};
use rand_xoshiro::Xoshiro256PlusPlus;

/// A component's own xoshiro256++ generator, from [`Context::rng`](crate::Context::rng).
/// It works with everything in [`rand`] and [`rand_distr`].
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Stream(Xoshiro256PlusPlus);

impl Stream {
    /// A stream whose first 64 bits are `word`, and whose later ones follow from it. A tool can so
    /// make a stream of its own, and spread the samples of a distribution evenly.
    #[must_use]
    pub fn starting_with(word: u64) -> Self {
        let Key(a, b) = Key::root(word, 0);
        // The generator returns (s0 + s3).rotate_left(23) + s0.
        Self::from_words([a, b, splitmix(b), word.wrapping_sub(a).rotate_right(23).wrapping_sub(a)])
    }

    #[inline]
    pub(crate) fn from_words(words: [u64; 4]) -> Self {
        let mut seed = [0; 32];
        for (bytes, word) in seed.chunks_exact_mut(8).zip(words) {
            bytes.copy_from_slice(&word.to_le_bytes());
        }
        Self(Xoshiro256PlusPlus::from_seed(seed))
    }

    #[cfg(feature = "serde")]
    pub(crate) fn words(&self) -> [u64; 4] {
        let state = self.0.state();
        let (words, _) = state.as_chunks();
        std::array::from_fn(|at| u64::from_le_bytes(words[at]))
    }
}

impl TryRng for Stream {
    type Error = Infallible;

    #[inline(always)]
    fn try_next_u32(&mut self) -> Result<u32, Infallible> {
        Ok(self.0.next_u32())
    }

    #[inline(always)]
    fn try_next_u64(&mut self) -> Result<u64, Infallible> {
        Ok(self.0.next_u64())
    }

    #[inline]
    fn try_fill_bytes(&mut self, bytes: &mut [u8]) -> Result<(), Infallible> {
        self.0.try_fill_bytes(bytes)
    }
}

const GOLDEN: u64 = 0x9E37_79B9_7F4A_7C15;

/// A seed, a replication and a path, mixed.
#[derive(Clone, Copy)]
pub(crate) struct Key(u64, u64);

impl Key {
    pub(crate) fn root(seed: u64, replication: u64) -> Self {
        Self(seed, replication).stirred()
    }

    pub(crate) fn field(self, name: &str) -> Self {
        Self(self.0 ^ fnv1a(name), self.1).stirred()
    }

    #[inline]
    pub(crate) fn element(self, index: usize) -> Self {
        Self(self.0 ^ index as u64, !self.1).stirred()
    }

    #[inline]
    pub(crate) fn stream(self) -> Stream {
        // splitmix(0) is not 0, so the state is never all zeros.
        Stream::from_words([self.0, self.1, splitmix(self.0), splitmix(self.1)])
    }

    /// Three Feistel rounds.
    #[inline]
    fn stirred(self) -> Self {
        let Self(mut left, mut right) = self;
        right ^= splitmix(left);
        left ^= splitmix(right);
        right ^= splitmix(left);
        Self(left, right)
    }
}

/// The first output of SplitMix64 from this state.
#[inline]
fn splitmix(state: u64) -> u64 {
    let mut z = state.wrapping_add(GOLDEN);
    z = (z ^ (z >> 30)).wrapping_mul(0xBF58_476D_1CE4_E5B9);
    z = (z ^ (z >> 27)).wrapping_mul(0x94D0_49BB_1331_11EB);
    z ^ (z >> 31)
}

fn fnv1a(name: &str) -> u64 {
    name.bytes().fold(0xCBF2_9CE4_8422_2325, |hash, byte| {
        (hash ^ u64::from(byte)).wrapping_mul(0x0100_0000_01B3)
    })
}
