//! A set of cells that gives them back in order, at a cost that follows its size.

/// Empty between transitions, so a snapshot leaves it out.
#[derive(Clone, Debug, Default)]
pub(super) struct CellSet {
    /// One bit for each cell.
    words: Vec<u64>,
    /// The positions of the words that are not 0.
    used: Vec<usize>,
}

impl CellSet {
    /// Makes room for the cells of a grid of this size.
    #[inline]
    pub fn fit(&mut self, cells: usize) {
        self.words.resize(cells.div_ceil(64), 0);
    }

    #[inline]
    pub fn insert(&mut self, cell: usize) {
        let word = &mut self.words[cell / 64];
        if *word == 0 {
            self.used.push(cell / 64);
        }
        *word |= 1 << (cell % 64);
    }

    /// Takes every cell out, the lowest first.
    #[inline]
    pub fn drain(&mut self, mut visit: impl FnMut(usize)) {
        self.used.sort_unstable();
        for position in self.used.drain(..) {
            let mut word = std::mem::take(&mut self.words[position]);
            while word != 0 {
                visit(position * 64 + word.trailing_zeros() as usize);
                word &= word - 1;
            }
        }
    }
}
