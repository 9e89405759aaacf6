//! A cell's rule, and what it can see and ask for.

use std::fmt::{self, Debug};
use std::sync::Arc;

use devs_runtime::{Context, Time};

use super::layout::{Edges, Layout};
use crate::blocks::unsaved::Unsaved;

/// Says what a cell of a [`Grid`](super::Grid) becomes. A closure will do as well, but a grid can
/// only be saved with a type that implements this.
pub trait Rule<V> {
    /// The cell's next value, which it takes after the delay.
    fn next_value(&self, cell: &mut GridCell<V>, cx: &mut Context) -> V;
}

type Code<V> = Arc<dyn Fn(&mut GridCell<V>, &mut Context) -> V + Send + Sync>;

/// The [`Rule`] of a grid that was given a closure.
#[derive(Clone, Debug)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[cfg_attr(feature = "serde", serde(transparent, bound = ""))]
pub struct RuleFn<V>(Unsaved<Code<V>>);

impl<V> RuleFn<V> {
    pub(super) fn new(code: Code<V>) -> Self {
        Self(Unsaved::new(code, "a closure as the rule; give `Grid::with_rule` a type of your own"))
    }
}

impl<V> Rule<V> for RuleFn<V> {
    #[inline]
    fn next_value(&self, cell: &mut GridCell<V>, cx: &mut Context) -> V {
        (self.0.code)(cell, cx)
    }
}

/// One cell and its neighbours, as a [`Rule`] sees them.
pub struct GridCell<'a, V> {
    values: &'a [V],
    layout: &'a Layout<V>,
    number: usize,
    strides: &'a [isize],
    pub(super) delay: Option<Time>,
    pub(super) cancels: bool,
    /// An offset outside the neighbourhood that the rule has asked for.
    pub(super) outside_offset: std::cell::Cell<Option<(i32, i32)>>,
}

impl<'a, V> GridCell<'a, V> {
    #[inline]
    pub(super) fn new(
        values: &'a [V],
        layout: &'a Layout<V>,
        number: usize,
        strides: &'a [isize],
    ) -> Self {
        Self {
            values,
            layout,
            number,
            strides,
            delay: None,
            cancels: false,
            outside_offset: None.into(),
        }
    }

    /// The cell's present value.
    #[inline]
    #[must_use]
    pub fn value(&self) -> &'a V {
        &self.values[self.number]
    }

    /// The cell's row and column, counted from 0.
    #[inline]
    #[must_use]
    pub fn position(&self) -> (usize, usize) {
        let (row, column) = self.layout.position(self.number);
        (row as usize, column as usize)
    }

    /// The neighbours' values. A cell near an edge has fewer, unless there is a torus or a border.
    #[inline]
    pub fn neighbours(&self) -> impl Iterator<Item = &'a V> + use<'a, V> {
        let (values, number, border) = (self.values, self.number, self.border());
        let value = move |&stride| values.get(number.wrapping_add_signed(stride)).or(border);
        self.strides.iter().filter_map(value)
    }

    /// How many neighbours have this value.
    #[inline]
    #[must_use]
    pub fn count(&self, value: V) -> usize
    where
        V: PartialEq,
    {
        self.neighbours().filter(|&neighbour| *neighbour == value).count()
    }

    /// The neighbour so many rows down and columns to the right, or `None` beyond a bare edge.
    ///
    /// To ask for a cell outside the neighbourhood fails the run, as the rule would not be applied
    /// when that cell changes.
    #[inline]
    #[must_use]
    pub fn at(&self, down: i32, right: i32) -> Option<&'a V> {
        if !self.layout.has_offset((down, right)) {
            self.outside_offset.set(Some((down, right)));
        }
        let position = self.layout.position(self.number);
        let neighbour = self.layout.shifted(position, (down.into(), right.into()));
        neighbour.map(|number| &self.values[number]).or(self.border())
    }

    /// Gives this change its own delay, in place of the grid's. With `NEVER` there is no change.
    #[inline]
    pub fn delay(&mut self, delay: Time) {
        self.delay = Some(delay);
    }

    /// Drops the changes that the cell still has pending, so that the delay of this one starts now.
    #[inline]
    pub fn cancel_pending(&mut self) {
        self.cancels = true;
    }

    #[inline]
    fn border(&self) -> Option<&'a V> {
        match &self.layout.edges {
            Edges::Border(value) => Some(value),
            _ => None,
        }
    }
}

impl<V: Debug> Debug for GridCell<'_, V> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("GridCell")
            .field("position", &self.position())
            .field("value", self.value())
            .finish_non_exhaustive()
    }
}
