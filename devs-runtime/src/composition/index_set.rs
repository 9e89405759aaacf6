//! A set of array indices that gives them back in order: a bit for each index, under a tree of
//! words whose bits say which words below are not empty.

const BITS: usize = 64;

pub(super) struct IndexSet {
    /// The only word, for up to 64 indices.
    top: u64,
    /// Finest first.
    levels: Box<[Box<[u64]>]>,
}

/// Up to 64 neighbouring members.
#[derive(Clone, Copy, Default)]
pub struct Run {
    base: usize,
    bits: u64,
}

impl Iterator for Run {
    type Item = usize;

    #[inline(always)]
    fn next(&mut self) -> Option<usize> {
        if self.bits == 0 {
            return None;
        }
        let index = self.base + self.bits.trailing_zeros() as usize;
        self.bits &= self.bits - 1;
        Some(index)
    }
}

/// A position in a set that does not change meanwhile.
#[derive(Default)]
pub struct Cursor {
    run: Run,
    /// The first word not yet read.
    word: usize,
}

impl IndexSet {
    pub(super) fn new(len: usize) -> Self {
        let mut levels = Vec::new();
        let mut width = len;
        while width > BITS {
            width = width.div_ceil(BITS);
            levels.push(vec![0; width].into_boxed_slice());
        }
        Self { top: 0, levels: levels.into_boxed_slice() }
    }

    #[inline(always)]
    pub(super) fn is_empty(&self) -> bool {
        self.top == 0
    }

    #[inline(always)]
    pub(super) fn insert(&mut self, mut index: usize) {
        for level in &mut self.levels {
            let word = &mut level[index / BITS];
            let before = *word;
            *word |= bit(index);
            if before != 0 {
                return;
            }
            index /= BITS;
        }
        self.top |= bit(index);
    }

    #[inline(always)]
    pub(super) fn remove(&mut self, index: usize) {
        self.remove_from(0, index);
    }

    #[inline(always)]
    fn remove_from(&mut self, level: usize, mut index: usize) {
        for level in &mut self.levels[level..] {
            let word = &mut level[index / BITS];
            *word &= !bit(index);
            if *word != 0 {
                return;
            }
            index /= BITS;
        }
        self.top &= !bit(index);
    }

    /// The lowest member of a set that is not empty, and whether there are others.
    #[inline(always)]
    pub(super) fn first(&self) -> (usize, bool) {
        let mut index = self.top.trailing_zeros() as usize;
        let mut others = self.top & self.top.wrapping_sub(1);
        for level in self.levels.iter().rev() {
            let word = level[index];
            others |= word & word.wrapping_sub(1);
            index = index * BITS + word.trailing_zeros() as usize;
        }
        (index, others != 0)
    }

    /// Removes the lowest members.
    #[inline(always)]
    pub(super) fn pop_run(&mut self) -> Option<Run> {
        if self.top == 0 {
            return None;
        }
        if self.levels.is_empty() {
            return Some(Run { base: 0, bits: std::mem::take(&mut self.top) });
        }
        let word = self.first().0 / BITS;
        let bits = std::mem::take(&mut self.levels[0][word]);
        self.remove_from(1, word);
        Some(Run { base: word * BITS, bits })
    }

    #[inline(always)]
    pub(super) fn advance(&self, cursor: &mut Cursor) -> Option<usize> {
        if cursor.run.bits == 0 {
            cursor.run = match self.levels.first() {
                None if cursor.word == 0 => Run { base: 0, bits: self.top },
                None => return None,
                Some(finest) => {
                    cursor.word = self.first_from(1, cursor.word)?;
                    Run { base: cursor.word * BITS, bits: finest[cursor.word] }
                }
            };
            cursor.word += 1;
        }
        cursor.run.next()
    }

    /// The lowest bit set in a level, from `start` on.
    fn first_from(&self, level: usize, start: usize) -> Option<usize> {
        let words = self.levels.get(level).map_or(std::slice::from_ref(&self.top), |words| words);
        let later = words.get(start / BITS)? & !(bit(start) - 1);
        if later != 0 {
            return Some(start / BITS * BITS + later.trailing_zeros() as usize);
        }
        if level == self.levels.len() {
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
