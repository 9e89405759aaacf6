//! Models that must compile, and pass clippy, without a warning from generated code.

#![forbid(unsafe_code, missing_docs)]
#![deny(
    warnings,
    future_incompatible,
    let_underscore,
    nonstandard_style,
    rust_2018_idioms,
    unused,
    missing_debug_implementations,
    non_local_definitions,
    single_use_lifetimes,
    trivial_casts,
    trivial_numeric_casts,
    unnameable_types,
    unreachable_pub,
    unused_qualifications,
    unused_results,
    clippy::all,
    clippy::pedantic,
    clippy::nursery,
    clippy::arithmetic_side_effects,
    clippy::indexing_slicing,
    clippy::missing_docs_in_private_items,
    clippy::panic,
    clippy::shadow_unrelated,
    clippy::unwrap_used
)]

use engine::prelude::*;

/// A public message.
#[derive(Clone, Copy, Debug)]
pub struct Job {
    /// The cell that it is for.
    pub to: usize,
}

/// A private message.
struct Receipt;

/// A public model with a private message.
#[atomic(
    inputs(
        /// A documented port.
        job: Job,
        r#in: Receipt,
    ),
    outputs(done: Job, receipt: Receipt, #[cfg(test)] probe: ()),
)]
#[derive(Debug, Default)]
pub struct Echo {
    /// What to send next.
    job: Option<Job>,
    /// The number of receipts.
    pub receipts: usize,
}

#[atomic]
impl Atomic for Echo {
    fn time_advance(&self) -> Time {
        self.job.map_or(NEVER, |_| 1.0)
    }
    fn output(&self, y: &mut Outputs<Self>) {
        y.done.extend(self.job);
        y.receipt.send(Receipt);
    }
    fn internal(&mut self, _: &mut Context<'_>) {
        self.job = None;
    }
    fn external(&mut self, _: Time, x: Inputs<Self>, _: &mut Context<'_>) {
        self.job = x.job.first().copied();
        self.receipts = self.receipts.saturating_add(x.r#in.len());
    }
}

/// A private model without ports.
#[atomic]
#[derive(Debug, Default)]
struct Idle;

impl Atomic for Idle {}

/// A private model without components.
#[coupled]
#[derive(Debug, Default)]
struct Empty;

/// A generic model.
#[atomic(inputs(input: T))]
#[derive(Debug)]
pub struct Latest<T>(pub Option<T>);

impl<T: 'static> Atomic for Latest<T> {
    fn external(&mut self, _: Time, x: Inputs<Self>, _: &mut Context<'_>) {
        self.0 = x.input.into_iter().last();
    }
}

/// A private model with every form of coupling.
#[coupled(
    inputs(job: Job),
    outputs(done: Job, index: usize),
    couplings(
        job(job) -> cells[job.to].job,
        cells[i].done(_) -> index(i),
        cells[0].done -> done,
        cells[9].done(&Job { to }) -> index(to) if self.cells.len() > 9,
        cells[self.watched].done(job) -> spare.job if job.to > 0,
        cells[i].receipt(_) -> cells[j].r#in(Receipt) for j in 0..i,
        cells[..].receipt -> spare.r#in,
        spare.done -> cells[..].job,
        #[cfg(test)]
        spare.probe -> index(0),
    ),
    select(spare),
)]
#[derive(Debug, Default)]
struct Row {
    /// An array.
    cells: [Echo; 2],
    /// An option.
    spare: Option<Box<Echo>>,
    /// Never wired.
    idle: Idle,
    /// Never wired.
    empty: Empty,
    /// A parameter.
    #[param]
    watched: usize,
}

/// A public, generic and recursive model with private components.
#[coupled(
    inputs(job: Job),
    outputs(value: T),
    couplings(job -> row.job, row.index(&index) -> latest.input(T::from(index)), below[..].value -> value),
    select = |_, _| 0,
)]
#[derive(Debug)]
pub struct Plant<T: From<usize>> {
    /// A private component.
    row: Row,
    /// A public component.
    pub latest: Latest<T>,
    /// More of the same.
    below: Vec<Self>,
}

/// A public port set.
#[ports(inputs(#[required] job: T), outputs(done: T))]
#[derive(Debug)]
pub struct Stage<T>;

/// A public model with a shared set.
#[atomic(ports = Stage<Job>)]
#[derive(Clone, Copy, Debug)]
pub struct Scrap;

impl Atomic for Scrap {}

/// A frame for any design.
#[coupled(ports = Stage<T>, couplings(job -> inner.job, inner.done -> done))]
#[derive(Debug)]
pub struct Cover<T: 'static, M: Fits<Stage<T>>> {
    /// The design.
    pub inner: M,
    /// Uses the type of the messages.
    #[param]
    pub sample: Option<T>,
}

/// A public choice of designs.
#[one_of(ports = Stage<Job>)]
#[derive(Debug)]
pub enum Machine {
    /// An atomic one.
    Scrap(Scrap),
    /// Any other.
    Covered(Cover<Job, AnyModel<Stage<Job>>>),
}

#[test]
fn the_models_run() -> Result<(), engine::Error> {
    let plant = Plant::<usize> { row: Row::default(), latest: Latest(None), below: Vec::new() };
    let mut simulation = Simulation::builder(plant).build()?;
    simulation.inject(|x| x.job.send(Job { to: 1 }))?;
    simulation.run()?;
    assert_eq!(simulation.model().latest.0, Some(1));
    assert_eq!(simulation.model().row.cells.each_ref().map(|cell| cell.receipts), [1, 0]);
    Ok(())
}
