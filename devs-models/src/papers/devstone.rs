//! DEVStone, the usual benchmark of DEVS engines: deep hierarchies in which one message sets off
//! a cascade in zero time.
//!
//! The innermost level is one atomic model between `in1` and `out1`. Every other level passes
//! `in1` and `out1` to an inner one, and adds atomic models in one of four patterns.
//!
//! ```
//! use devs_models::devstone::{DevStone, Hi};
//! use devs_runtime::Simulation;
//!
//! let mut sim = Simulation::builder(Hi::new(4, 3)).build()?;
//! sim.inject(Hi::stimulate)?;
//! sim.run()?;
//! assert_eq!(sim.model().counts().internals, 13);
//! # Ok::<(), devs_runtime::Error>(())
//! ```

use std::iter::successors;

use devs_runtime::Model;
use devs_runtime::prelude::*;

/// What the atomic models have done, in all.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub struct Counts {
    /// The atomic models.
    pub atomics: u64,
    /// Their internal transitions.
    pub internals: u64,
    /// Their external transitions. A confluent one counts as one of each.
    pub externals: u64,
    /// The messages they received.
    pub events: u64,
}

/// What the four kinds have in common.
pub trait DevStone: Model + sealed::Level {
    /// A model of `depth` levels, each of width `width`. Both count from 1.
    #[must_use]
    fn new(width: usize, depth: usize) -> Self {
        (1..depth).fold(Self::innermost(), |inner, _| inner.enclosed(width.saturating_sub(1)))
    }

    /// Puts one message on each input, for [`Simulation::inject`].
    fn stimulate(x: &mut Inputs<Self>);

    /// The totals over all levels.
    fn counts(&self) -> Counts {
        let atomics = successors(Some(self), |level| level.inner()).flat_map(Self::atomics);
        atomics.fold(Counts::default(), |sum, stone| Counts {
            atomics: sum.atomics + 1,
            internals: sum.internals + stone.internals,
            externals: sum.externals + stone.externals,
            events: sum.events + stone.events,
        })
    }
}

mod sealed {
    use devs_runtime::prelude::*;

    pub trait Level: Sized {
        fn innermost() -> Self;
        /// Puts one more level around this one, with rows of `length`.
        fn enclosed(self, length: usize) -> Self;
        fn inner(&self) -> Option<&Self>;
        fn atomics(&self) -> impl Iterator<Item = &Stone>;
    }

    /// The atomic model of DEVStone. It is passive until it gets input, and then sends one message.
    #[atomic(inputs(input: u32), outputs(output: u32))]
    #[derive(Clone, Debug, Default)]
    #[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
    pub struct Stone {
        timer: Timer,
        pub(super) internals: u64,
        // Side by side, the other two would be raised by one vector that straddles cache lines.
        pub(super) events: u64,
        pub(super) externals: u64,
    }

    #[atomic]
    impl Atomic for Stone {
        fn time_advance(&self) -> Time {
            self.timer.remaining()
        }

        fn output(&self, y: &mut Outputs<Self>) {
            y.output.send(1);
        }

        fn internal(&mut self, _: &mut Context) {
            self.internals += 1;
            self.timer.passivate();
        }

        fn external(&mut self, _: Time, x: Inputs<Self>, _: &mut Context) {
            self.externals += 1;
            self.events += x.input.len() as u64;
            self.timer.hold(0.0);
        }

        fn reset_statistics(&mut self, _: Time) {
            (self.internals, self.externals, self.events) = (0, 0, 0);
        }

        fn describe(&self, state: &mut StateView) {
            state.field("active", !self.timer.is_passive()).field("events", self.events);
        }
    }
}

use self::sealed::{Level, Stone};

/// Low interconnection: each level's atomic models are fed by its input.
#[coupled(
    inputs(in1: u32),
    outputs(out1: u32),
    couplings(
        in1 -> core.input,
        core.output -> out1,
        in1 -> inner.in1,
        inner.out1 -> out1,
        in1 -> row[..].input,
    ),
)]
#[derive(Clone, Debug)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct Li {
    core: Option<Box<Stone>>,
    inner: Option<Box<Self>>,
    row: Vec<Stone>,
}

/// High interconnection: as [`Li`], and each atomic model feeds the next.
#[coupled(
    inputs(in1: u32),
    outputs(out1: u32),
    couplings(
        in1 -> core.input,
        core.output -> out1,
        in1 -> inner.in1,
        inner.out1 -> out1,
        in1 -> row[..].input,
        row[i].output -> row[i + 1].input if i + 1 < self.row.len(),
    ),
)]
#[derive(Clone, Debug)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct Hi {
    core: Option<Box<Stone>>,
    inner: Option<Box<Self>>,
    row: Vec<Stone>,
}

/// As [`Hi`], with a second input for the chain and a second output from all of it.
#[coupled(
    inputs(in1: u32, in2: u32),
    outputs(out1: u32, out2: u32),
    couplings(
        in1 -> core.input,
        core.output -> out1,
        in1 -> inner.in1,
        in1 -> inner.in2,
        inner.out1 -> out1,
        in2 -> row[..].input,
        row[i].output -> row[i + 1].input if i + 1 < self.row.len(),
        row[..].output -> out2,
    ),
)]
#[derive(Clone, Debug)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct Ho {
    core: Option<Box<Stone>>,
    inner: Option<Box<Self>>,
    row: Vec<Stone>,
}

/// Implements the traits for the kinds with one row, which differ only in their couplings.
macro_rules! one_row {
    ($($kind:ident fed by $($port:ident),+;)*) => {$(
        impl DevStone for $kind {
            fn stimulate(x: &mut Inputs<Self>) {
                $(x.$port.send(0);)+
            }
        }

        impl Level for $kind {
            fn innermost() -> Self {
                Self { core: Some(Box::default()), inner: None, row: Vec::new() }
            }

            fn enclosed(self, length: usize) -> Self {
                let row = vec![Stone::default(); length];
                Self { core: None, inner: Some(Box::new(self)), row }
            }

            fn inner(&self) -> Option<&Self> {
                self.inner.as_deref()
            }

            fn atomics(&self) -> impl Iterator<Item = &Stone> {
                self.row.iter().chain(self.core.as_deref())
            }
        }
    )*};
}

one_row! {
    Li fed by in1;
    Hi fed by in1;
    Ho fed by in1, in2;
}

/// A row that feeds the inner level, over a triangle of rows that each feed the one above.
#[coupled(
    inputs(in1: u32, in2: u32),
    outputs(out1: u32),
    couplings(
        in1 -> core.input,
        core.output -> out1,
        in1 -> inner.in1,
        inner.out1 -> out1,
        in2 -> row[..].input,
        in2 -> triangle[head].input for &head in &self.heads,
        row[..].output -> inner.in2,
        triangle[i].output -> row[..].input if i < self.row.len(),
        triangle[i].output -> triangle[self.feeds[i - self.row.len()]].input if i >= self.row.len(),
    ),
)]
#[derive(Clone, Debug)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct HoMod {
    core: Option<Box<Stone>>,
    inner: Option<Box<Self>>,
    row: Vec<Stone>,
    /// The rows of the triangle, end to end. The first is as long as `row`, and each next is one shorter.
    triangle: Vec<Stone>,
    /// Where each of those rows starts.
    #[param]
    heads: Vec<usize>,
    /// For each atomic model of the triangle past its first row, the position of the one that it
    /// feeds: in the row above, and one place further along.
    #[param]
    feeds: Vec<usize>,
}

fn triangle_rows(longest: usize) -> impl Iterator<Item = std::ops::Range<usize>> {
    successors(Some(0..longest), |row| Some(row.end..(row.end + row.len()).saturating_sub(1)))
        .take(longest)
}

impl DevStone for HoMod {
    fn stimulate(x: &mut Inputs<Self>) {
        x.in1.send(0);
        x.in2.send(0);
    }
}

impl Level for HoMod {
    fn innermost() -> Self {
        Self {
            core: Some(Box::default()),
            inner: None,
            row: Vec::new(),
            triangle: Vec::new(),
            heads: Vec::new(),
            feeds: Vec::new(),
        }
    }

    fn enclosed(self, length: usize) -> Self {
        Self {
            core: None,
            inner: Some(Box::new(self)),
            row: vec![Stone::default(); length],
            triangle: vec![Stone::default(); length * (length + 1) / 2],
            heads: triangle_rows(length).map(|row| row.start).collect(),
            feeds: triangle_rows(length).flat_map(|row| row.skip(1)).collect(),
        }
    }

    fn inner(&self) -> Option<&Self> {
        self.inner.as_deref()
    }

    fn atomics(&self) -> impl Iterator<Item = &Stone> {
        self.row.iter().chain(&self.triangle).chain(self.core.as_deref())
    }
}
