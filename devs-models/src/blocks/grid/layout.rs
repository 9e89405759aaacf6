//! Which cells are neighbours. Cells are numbered row by row.

/// The cells that a cell's rule can see, other than the cell itself.
#[derive(Clone, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize), serde(transparent))]
pub struct Neighbourhood(Vec<(i32, i32)>);

impl Neighbourhood {
    /// The square around the cell: 8 cells for radius 1, and 24 for radius 2.
    #[must_use]
    pub fn moore(radius: u8) -> Self {
        let steps = -i32::from(radius)..=i32::from(radius);
        Self::of(steps.clone().flat_map(|down| steps.clone().map(move |right| (down, right))))
    }

    /// The cells within so many steps along rows and columns: 4 for radius 1, and 12 for radius 2.
    #[must_use]
    pub fn von_neumann(radius: u8) -> Self {
        let Self(square) = Self::moore(radius);
        Self::of(
            square.into_iter().filter(|(down, right)| down.abs() + right.abs() <= radius.into()),
        )
    }

    /// The cells so many rows down and columns to the right, in this order. Negative numbers go up
    /// and left, and `(0, 0)` is passed over.
    #[must_use]
    pub fn of(offsets: impl IntoIterator<Item = (i32, i32)>) -> Self {
        Self(offsets.into_iter().filter(|&offset| offset != (0, 0)).collect())
    }
}

/// What lies beyond the first and last row and column.
#[derive(Clone, Debug)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub(super) enum Edges<V> {
    Nothing,
    Torus,
    Border(V),
}

#[derive(Clone, Debug)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub(super) struct Layout<V> {
    pub rows: u32,
    pub columns: u32,
    pub edges: Edges<V>,
    offsets: Vec<(i32, i32)>,
    /// The greatest number of rows, and of columns, between a cell and a neighbour.
    reach: (u32, u32),
    /// How far each neighbour's number is from that of a cell away from the edges.
    strides: Vec<isize>,
}

impl<V> Layout<V> {
    pub fn new(rows: u32, columns: u32) -> Self {
        let (offsets, strides) = (Vec::new(), Vec::new());
        let mut layout =
            Self { rows, columns, edges: Edges::Nothing, offsets, reach: (0, 0), strides };
        layout.set_neighbourhood(Neighbourhood::moore(1));
        layout
    }

    pub fn set_neighbourhood(&mut self, Neighbourhood(offsets): Neighbourhood) {
        self.reach = offsets.iter().fold((0, 0), |(rows, columns), (down, right)| {
            (down.unsigned_abs().max(rows), right.unsigned_abs().max(columns))
        });
        let stride = |&(down, right): &(i32, i32)| {
            (i64::from(down) * i64::from(self.columns) + i64::from(right)) as isize
        };
        self.strides = offsets.iter().map(stride).collect();
        self.offsets = offsets;
    }

    pub fn has_offset(&self, offset: (i32, i32)) -> bool {
        offset == (0, 0) || self.offsets.contains(&offset)
    }

    /// The number of a cell, if the grid has it.
    #[inline]
    pub fn number(&self, row: usize, column: usize) -> Option<usize> {
        let columns = self.columns as usize;
        (row < self.rows as usize && column < columns).then(|| row * columns + column)
    }

    /// The row and column of a cell.
    #[inline]
    pub fn position(&self, cell: usize) -> (u32, u32) {
        (cell as u32 / self.columns, cell as u32 % self.columns)
    }

    /// The cell at an offset from another, unless that is beyond the edge.
    #[inline]
    pub fn shifted(&self, (row, column): (u32, u32), (down, right): (i64, i64)) -> Option<usize> {
        let along = |start: u32, step: i64, length: u32| {
            let (end, length) = (i64::from(start) + step, i64::from(length));
            match self.edges {
                _ if (0..length).contains(&end) => Some(end as usize),
                Edges::Torus => Some(end.rem_euclid(length) as usize),
                _ => None,
            }
        };
        Some(
            along(row, down, self.rows)? * self.columns as usize
                + along(column, right, self.columns)?,
        )
    }

    /// Whether all neighbours of the cell are where the strides say.
    #[inline]
    fn is_inner(&self, (row, column): (u32, u32)) -> bool {
        let (rows, columns) = self.reach;
        row >= rows
            && self.rows - row > rows
            && column >= columns
            && self.columns - column > columns
    }

    /// How far the number of each neighbour is from the cell's. A border is a step past the last
    /// cell. `scratch` holds the answer for a cell near an edge.
    #[inline]
    pub fn strides<'a>(&'a self, cell: usize, scratch: &'a mut Vec<isize>) -> &'a [isize] {
        let position = self.position(cell);
        if self.is_inner(position) {
            return &self.strides;
        }
        let cells = self.rows as usize * self.columns as usize;
        let border = matches!(self.edges, Edges::Border(_)).then_some(cells);
        scratch.clear();
        scratch.extend(self.offsets.iter().filter_map(|&(down, right)| {
            let neighbour = self.shifted(position, (down.into(), right.into())).or(border)?;
            Some(neighbour.wrapping_sub(cell) as isize)
        }));
        scratch
    }

    /// Shows `visit` the cell and each that has it as a neighbour.
    #[inline]
    pub fn for_each_affected(&self, cell: usize, mut visit: impl FnMut(usize)) {
        let position = self.position(cell);
        visit(cell);
        if self.is_inner(position) {
            self.strides.iter().for_each(|&stride| visit(cell.wrapping_add_signed(-stride)));
        } else {
            let opposite = |&(down, right): &(i32, i32)| (-i64::from(down), -i64::from(right));
            let others = self.offsets.iter().filter_map(|at| self.shifted(position, opposite(at)));
            others.for_each(visit);
        }
    }
}
