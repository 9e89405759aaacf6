//! The grid's options and transitions.

use std::fmt::Debug;
use std::sync::Arc;

use devs_runtime::Phase;
use devs_runtime::prelude::*;

use super::cell_set::CellSet;
use super::layout::{Edges, Layout, Neighbourhood};
use super::pending::Pending;
use super::rule::{GridCell, Rule, RuleFn};

/// A larger grid is taken for a mistake, as it would fill the memory.
const MOST_CELLS: usize = 1 << 30;

/// Rows and columns of cells, each with a value that a rule changes.
///
/// The rule is applied to every cell at the start, and later to each cell whose own value or whose
/// neighbour's has changed. All cells of a step see the same values. A new value takes effect after
/// a delay. A grid at rest costs no time.
///
/// ```
/// use devs_models::prelude::*;
///
/// // Fire reaches the four nearest trees in 2 minutes.
/// let forest = Grid::new(5, 5, '^', |cell, _| match cell.value() {
///     '^' if cell.count('*') > 0 => '*',
///     '*' => '.',
///     same => *same,
/// });
/// let forest = forest.neighbourhood(Neighbourhood::von_neumann(1)).delay(2.0).with(2, 2, '*');
/// let mut sim = Simulation::builder(forest).build()?;
/// sim.run_until(4.0)?;
/// assert_eq!((sim.model().count('*'), sim.model().get(2, 1)), (8, Some(&'.')));
/// # Ok::<(), devs_runtime::Error>(())
/// ```
#[atomic(
    inputs(
        /// A row, a column, and the value that this cell takes at once, dropping pending changes.
        set: (usize, usize, V),
    ),
    outputs(
        /// The row, column and new value of a cell that its rule has changed.
        changed: (usize, usize, V),
    ),
)]
#[derive(Clone, Debug)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[must_use]
pub struct Grid<V: Clone + PartialEq + Debug + 'static = bool, R: Rule<V> = RuleFn<V>> {
    rule: R,
    layout: Layout<V>,
    delay: Time,
    inertial: bool,
    clock: Option<Ticks>,
    /// What was wrong with an option. It fails the run at the start.
    mistake: Option<String>,
    values: Vec<V>,
    pending: Pending<V>,
    changes: u64,
    #[cfg_attr(feature = "serde", serde(skip))]
    affected: CellSet,
    #[cfg_attr(feature = "serde", serde(skip))]
    scratch: Vec<isize>,
}

/// The `next` step of a clocked grid comes `steps` delays after `start`.
#[derive(Clone, Copy, Debug, Default)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
struct Ticks {
    start: Time,
    steps: u64,
    next: Time,
}

impl<V: Clone + PartialEq + Debug + 'static> Grid<V> {
    /// Cells that all start with `value`, and follow a closure. They have eight neighbours and a
    /// transport delay of 1, and nothing lies beyond the edges.
    pub fn new(
        rows: usize,
        columns: usize,
        value: V,
        rule: impl Fn(&mut GridCell<V>, &mut Context) -> V + Send + Sync + 'static,
    ) -> Self {
        Self::with_rule(rows, columns, value, RuleFn::new(Arc::new(rule)))
    }
}

impl<V: Clone + PartialEq + Debug + 'static, R: Rule<V>> Grid<V, R> {
    /// As [`new`](Grid::new), with a rule that can be saved.
    pub fn with_rule(rows: usize, columns: usize, value: V, rule: R) -> Self {
        let is_valid = (1..=MOST_CELLS).contains(&rows.saturating_mul(columns));
        let mistake = (!is_valid).then(|| {
            format!("a grid needs from 1 to {MOST_CELLS} cells, but is to have {rows} by {columns}")
        });
        let (rows, columns) = if is_valid { (rows, columns) } else { (1, 1) };
        Self {
            rule,
            layout: Layout::new(rows as u32, columns as u32),
            delay: 1.0,
            inertial: false,
            clock: None,
            mistake,
            values: vec![value; rows * columns],
            pending: Pending::new(&[]),
            changes: 0,
            affected: CellSet::default(),
            scratch: Vec::new(),
        }
    }

    /// Chooses the cells that the rule can see.
    pub fn neighbourhood(mut self, neighbourhood: Neighbourhood) -> Self {
        self.layout.set_neighbourhood(neighbourhood);
        self
    }

    /// Joins each edge to the opposite one.
    pub fn torus(mut self) -> Self {
        self.layout.edges = Edges::Torus;
        self
    }

    /// Surrounds the grid with cells that keep this value.
    pub fn border(mut self, value: V) -> Self {
        self.layout.edges = Edges::Border(value);
        self
    }

    /// The time until a change takes effect, unless the rule [gives another](GridCell::delay).
    pub fn delay(self, delay: Time) -> Self {
        Self { delay, ..self }
    }

    /// Makes the delays inertial: a pending change is dropped if the rule gives another value first.
    pub fn inertial(self) -> Self {
        Self { inertial: true, ..self }
    }

    /// Applies the rule to all cells once in each delay, whether or not anything has changed. A
    /// rule needs this if it takes a chance at every step, or reads the time.
    pub fn clocked(self) -> Self {
        Self { clock: Some(Ticks::default()), ..self }
    }

    /// Gives one cell its first value.
    pub fn with(mut self, row: usize, column: usize, value: V) -> Self {
        match self.number(row, column) {
            Ok(cell) => self.values[cell] = value,
            Err(cause) => _ = self.mistake.get_or_insert(cause),
        }
        self
    }

    /// Gives every cell its first value, from its row and column.
    pub fn with_each(mut self, mut value: impl FnMut(usize, usize) -> V) -> Self {
        let columns = self.columns();
        for (cell, first) in self.values.iter_mut().enumerate() {
            *first = value(cell / columns, cell % columns);
        }
        self
    }

    /// Gives the cells in the middle their first values, from a picture with a word for each row,
    /// such as `".#. ..# ###"`. `value` turns each character into a value.
    pub fn with_pattern(mut self, picture: &str, mut value: impl FnMut(char) -> V) -> Self {
        let lines = Vec::from_iter(picture.split_whitespace());
        let width = lines.iter().map(|line| line.chars().count()).max().unwrap_or(0);
        let (rows, columns, height) = (self.rows(), self.columns(), lines.len());
        if height > rows || width > columns {
            let cause =
                format!("a pattern of {height} by {width} does not fit in {rows} by {columns}");
            self.mistake.get_or_insert(cause);
            return self;
        }
        for (row, line) in ((rows - height) / 2..).zip(lines) {
            for (column, character) in ((columns - width) / 2..).zip(line.chars()) {
                self.values[row * columns + column] = value(character);
            }
        }
        self
    }

    /// The number of rows.
    #[must_use]
    pub fn rows(&self) -> usize {
        self.layout.rows as usize
    }

    /// The number of columns.
    #[must_use]
    pub fn columns(&self) -> usize {
        self.layout.columns as usize
    }

    /// The value of a cell, if the grid has it.
    #[must_use]
    pub fn get(&self, row: usize, column: usize) -> Option<&V> {
        self.layout.number(row, column).map(|cell| &self.values[cell])
    }

    /// All values, row by row.
    #[must_use]
    pub fn values(&self) -> &[V] {
        &self.values
    }

    /// How many cells have this value.
    #[must_use]
    pub fn count(&self, value: V) -> usize {
        self.values.iter().filter(|&other| *other == value).count()
    }

    /// How often the rule has changed a cell.
    #[must_use]
    pub fn changes(&self) -> u64 {
        self.changes
    }

    fn number(&self, row: usize, column: usize) -> Result<usize, String> {
        self.layout.number(row, column).ok_or_else(|| {
            let (rows, columns) = (self.rows(), self.columns());
            format!("a grid of {rows} by {columns} has no cell in row {row} and column {column}")
        })
    }

    fn next_tick(&self) -> Time {
        self.clock.map_or(NEVER, |ticks| ticks.next)
    }

    /// Makes the changes that are due, and notes the cells that they affect.
    fn take_changes(&mut self, now: Time) {
        if self.pending.next_time() > now {
            return;
        }
        let Self { pending, values, layout, affected, changes, .. } = self;
        affected.fit(values.len());
        pending.take_due(|cell, value| {
            if values[cell] != *value {
                values[cell].clone_from(value);
                *changes += 1;
                layout.for_each_affected(cell, |other| affected.insert(other));
            }
        });
    }

    fn take_inputs(&mut self, x: Inputs<Self>, cx: &mut Context) {
        self.affected.fit(self.values.len());
        for (row, column, value) in x.set {
            let Ok(cell) = self.number(row, column).map_err(|cause| cx.fail(cause)) else { return };
            self.pending.cancel(cell, &value);
            self.affected.insert(cell);
            if self.values[cell] != value {
                self.values[cell] = value;
                self.layout.for_each_affected(cell, |other| self.affected.insert(other));
            }
        }
    }

    fn affect_all(&mut self) {
        self.affected.fit(self.values.len());
        (0..self.values.len()).for_each(|cell| self.affected.insert(cell));
    }

    /// Applies the rule to the affected cells, or to all or none of a clocked grid. `is_due` says
    /// whether the changes of this time have been made.
    fn apply_rule(&mut self, is_due: bool, cx: &mut Context) {
        match &mut self.clock {
            Some(ticks) if is_due && ticks.next <= cx.now() => {
                ticks.steps += 1;
                ticks.next = cx.round_time(ticks.start + ticks.steps as f64 * self.delay);
                self.affect_all();
            }
            Some(_) => self.affected.drain(|_| ()),
            None => {}
        }
        let Self { rule, layout, values, pending, affected, scratch, inertial, .. } = self;
        affected.drain(|number| {
            let mut cell = GridCell::new(values, layout, number, layout.strides(number, scratch));
            let next = rule.next_value(&mut cell, cx);
            if let Some(offset) = cell.outside_offset.get() {
                cx.fail(format_args!(
                    "the rule reads the cell at {offset:?}; add that to the `neighbourhood`"
                ));
            }
            if cell.cancels || *inertial && next != pending.planned()[number] {
                pending.cancel(number, &values[number]);
            }
            if next != pending.planned()[number] && cell.delay != Some(NEVER) {
                // A value such as NaN would count as a change for ever.
                #[allow(clippy::eq_op)]
                if next != next {
                    let position = cell.position();
                    cx.fail(format_args!("the rule gives {next:?} for the cell {position:?}"));
                }
                pending.add(number, next, cell.delay, cx);
            }
        });
        let due = if self.clock.is_some() { self.next_tick() } else { cx.now() + self.delay };
        self.pending.finish(due, cx);
    }
}

impl<V: Clone + PartialEq + Debug + 'static, R: Rule<V>> Atomic for Grid<V, R> {
    fn init(&mut self, cx: &mut Context) {
        let delay = self.delay;
        if let Some(mistake) = &self.mistake {
            return cx.fail(mistake);
        } else if !(0.0..NEVER).contains(&delay) {
            return cx.fail(format_args!("the delay must be finite and 0 or more, but is {delay}"));
        } else if delay == 0.0 && self.clock.is_some() {
            return cx.fail("a `clocked` grid needs a delay above 0");
        }
        self.clock = self.clock.map(|_| Ticks { start: cx.now(), steps: 0, next: cx.now() });
        self.pending = Pending::new(&self.values);
        self.affect_all();
        self.apply_rule(true, cx);
    }

    fn event_time(&self) -> Option<Time> {
        Some(self.pending.next_time().min(self.next_tick()))
    }

    fn output(&self, y: &mut Outputs<Self>) {
        if self.pending.next_time() > self.next_tick() {
            return;
        }
        let changes = self.pending.due().filter(|due| self.values[due.cell as usize] != due.value);
        y.changed.extend(changes.map(|change| {
            let (row, column) = self.layout.position(change.cell as usize);
            (row as usize, column as usize, change.value.clone())
        }));
    }

    fn internal(&mut self, cx: &mut Context) {
        self.take_changes(cx.now());
        self.apply_rule(true, cx);
    }

    fn external(&mut self, _: Time, x: Inputs<Self>, cx: &mut Context) {
        self.take_inputs(x, cx);
        self.apply_rule(false, cx);
    }

    fn confluent(&mut self, x: Inputs<Self>, cx: &mut Context) {
        self.take_changes(cx.now());
        self.take_inputs(x, cx);
        self.apply_rule(true, cx);
    }

    fn reset_statistics(&mut self, _: Time) {
        self.changes = 0;
    }

    fn describe(&self, state: &mut StateView) {
        // Runs of equal values keep a large, quiet grid short in a trace.
        let runs = self.values.chunk_by(V::eq).map(|run| (&run[0], run.len()));
        state.debug::<(usize, usize, V)>();
        state.field("rows", self.rows()).field("columns", self.columns());
        state.field("cells", Vec::from_iter(runs)).field("changes", self.changes);
    }

    fn phase(&self, phase: &mut Phase) {
        if self.clock.is_some() || self.delay > 0.0 && self.pending.has_default_delay() {
            phase.refuse(
                "the grid's delay is fixed; draw one with `cell.delay(cx.exponential(..))`",
            );
        }
        phase.add("cells", &self.values).add("planned", self.pending.planned());
        for (time, change) in self.pending.all() {
            let remaining = phase.time_until(time);
            phase.add("change", (change.cell, &change.value)).timer(remaining);
        }
    }
}
