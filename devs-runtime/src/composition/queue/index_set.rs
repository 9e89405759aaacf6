//! A set of array indices that gives them back in order: a bit for each index, under a tree of
//! words whose bits say which words below are not empty.

use std::ops::Range;

const BITS: usize = 64;

pub(crate) struct IndexSet {
    /// The root of the tree. For up to 64 indices it is the only word.
    top: u64,
    /// A bit for each index, if there are more.
    leaves: Box<[u64]>,
    /// The levels between the two, lowest first, for more than 4,096 indices.
    branches: Box<[Box<[u64]>]>,
}

/// Those members of a set that share a word.
#[derive(Clone, Copy)]
pub(crate) struct Word {
    number: usize,
    pub bits: u64,
}

impl Word {
    pub(crate) const EMPTY: Self = Self { number: 0, bits: 0 };

    /// No members, of the word of `index`.
    #[inline(always)]
    pub(crate) fn around(index: usize) -> Self {
        Self { number: index / BITS, bits: 0 }
    }

    /// Whether `index` is of this word.
    #[inline(always)]
    pub(crate) fn covers(self, index: usize) -> bool {
        index / BITS == self.number
    }

    /// Adds an index of this word.
    #[inline(always)]
    pub(crate) fn insert(&mut self, index: usize) {
        self.bits |= bit(index);
    }

    /// Other members of the same word.
    #[inline(always)]
    pub(crate) fn with_bits(self, bits: u64) -> Self {
        Self { bits, ..self }
    }

    #[inline(always)]
    pub(crate) fn count_members(self) -> u64 {
        // Without the processor's own instruction, counting takes twenty.
        if self.bits.is_power_of_two() { 1 } else { self.bits.count_ones().into() }
    }

    /// Removes the lowest member.
    #[inline(always)]
    pub(crate) fn pop(&mut self) -> Option<usize> {
        if self.bits == 0 {
            return None;
        }
        let index = self.number * BITS + self.bits.trailing_zeros() as usize;
        self.bits &= self.bits - 1;
        Some(index)
    }

    /// Removes the lowest member, and gives it with its bit.
    #[inline(always)]
    pub(crate) fn pop_with_bit(&mut self) -> Option<(usize, u64)> {
        let before = self.bits;
        Some((self.pop()?, before ^ self.bits))
    }

    /// The members, if there is no gap between them.
    #[inline(always)]
    pub(crate) fn as_range(self) -> Option<Range<usize>> {
        let (bits, first) = (self.bits, self.first_index());
        let lowest = bits & bits.wrapping_neg();
        (bits != 0 && bits.wrapping_add(lowest) & bits == 0).then(|| {
            first + bits.trailing_zeros() as usize..first + BITS - bits.leading_zeros() as usize
        })
    }

    /// The lowest index that the word can hold.
    #[inline(always)]
    pub(crate) fn first_index(self) -> usize {
        self.number * BITS
    }
}

impl IndexSet {
    pub(crate) fn new(len: usize) -> Self {
        let level = |&width: &usize| (width > BITS).then(|| width.div_ceil(BITS));
        let mut levels =
            std::iter::successors(level(&len), level).map(|width| vec![0; width].into());
        Self { top: 0, leaves: levels.next().unwrap_or_default(), branches: levels.collect() }
    }

    #[inline(always)]
    pub(crate) fn is_empty(&self) -> bool {
        self.top == 0
    }

    #[inline(always)]
    pub(crate) fn insert(&mut self, index: usize) {
        self.add(index / BITS, bit(index));
    }

    #[inline(always)]
    pub(crate) fn insert_word(&mut self, members: Word) {
        if members.bits != 0 {
            self.add(members.number, members.bits);
        }
    }

    /// Adds every index of an array of `len`.
    #[inline(always)]
    pub(crate) fn fill(&mut self, len: usize) {
        for word in 0..len.div_ceil(BITS) {
            self.add(word, u64::MAX >> BITS.saturating_sub(len - word * BITS));
        }
    }

    #[inline(always)]
    pub(crate) fn remove(&mut self, index: usize) {
        self.remove_word(Word { number: index / BITS, bits: bit(index) });
    }

    #[inline(always)]
    pub(crate) fn remove_word(&mut self, members: Word) {
        let Some(word) = self.leaves.get_mut(members.number) else {
            self.top &= !members.bits;
            return;
        };
        let before = *word;
        *word = before & !members.bits;
        if *word == 0 && before != 0 {
            self.note_empty(members.number);
        }
    }

    /// Removes an index, and says whether it was a member.
    #[inline]
    pub(crate) fn take(&mut self, index: usize) -> bool {
        let was_member = self.leaves.get(index / BITS).unwrap_or(&self.top) & bit(index) != 0;
        if was_member {
            self.remove(index);
        }
        was_member
    }

    #[inline(always)]
    fn add(&mut self, at: usize, bits: u64) {
        let Some(word) = self.leaves.get_mut(at) else {
            self.top |= bits;
            return;
        };
        let before = *word;
        *word = before | bits;
        if before == 0 {
            self.note_occupied(at);
        }
    }

    #[inline(never)]
    fn note_occupied(&mut self, mut word: usize) {
        for level in &mut self.branches {
            level[word / BITS] |= bit(word);
            word /= BITS;
        }
        self.top |= bit(word);
    }

    #[inline(never)]
    fn note_empty(&mut self, mut word: usize) {
        for level in &mut self.branches {
            level[word / BITS] &= !bit(word);
            if level[word / BITS] != 0 {
                return;
            }
            word /= BITS;
        }
        self.top &= !bit(word);
    }

    /// The lowest member of a set that is not empty, and whether there are others.
    #[inline(always)]
    pub(crate) fn first(&self) -> (usize, bool) {
        let several = |word: u64| word & word.wrapping_sub(1) != 0;
        let (mut index, mut others) = (self.top.trailing_zeros() as usize, several(self.top));
        if !self.leaves.is_empty() {
            for level in self.branches.iter().rev().chain([&self.leaves]) {
                others |= several(level[index]);
                index = index * BITS + level[index].trailing_zeros() as usize;
            }
        }
        (index, others)
    }

    /// Removes the lowest members.
    #[inline(always)]
    pub(crate) fn pop_word(&mut self) -> Option<Word> {
        let members = self.next_word(&mut 0)?;
        self.remove_word(members);
        Some(members)
    }

    /// The lowest members from word `cursor` on, which then moves past them.
    #[inline(always)]
    pub(crate) fn next_word(&self, cursor: &mut usize) -> Option<Word> {
        let members = if self.top == 0 {
            return None;
        } else if self.leaves.is_empty() {
            (*cursor == 0).then_some(Word { number: 0, bits: self.top })?
        } else {
            let word = if self.branches.is_empty() {
                let later = self.top.checked_shr(*cursor as u32).filter(|&later| later != 0)?;
                *cursor + later.trailing_zeros() as usize
            } else {
                self.first_from(0, *cursor)?
            };
            Word { number: word, bits: self.leaves[word] }
        };
        *cursor = members.number + 1;
        Some(members)
    }

    /// The lowest bit set in a level above the leaves, from `start` on.
    fn first_from(&self, level: usize, start: usize) -> Option<usize> {
        let words = self.branches.get(level).map_or(std::slice::from_ref(&self.top), |words| words);
        let later = words.get(start / BITS)? & !(bit(start) - 1);
        if later != 0 {
            return Some(start / BITS * BITS + later.trailing_zeros() as usize);
        }
        if level == self.branches.len() {
            return None;
        }
        let word = self.first_from(level + 1, start / BITS + 1)?;
        Some(word * BITS + words[word].trailing_zeros() as usize)
    }
}

#[inline(always)]
fn bit(index: usize) -> u64 {
    1 << (index % BITS)
}
