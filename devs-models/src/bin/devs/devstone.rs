//! The study `devstone`.

use std::ops::Range;

use devs_lab::{Parameters, Study};
use devs_models::devstone::{Counts, DevStone, Hi, Ho, HoMod, Li};
use devs_runtime::MAX_DEPTH;
use devs_runtime::prelude::*;

use crate::effort::check_events;

#[derive(Parameters)]
pub struct StoneParameters {
    /// The pattern of couplings in each level.
    #[param(default = Kind::Hi, choices(Kind::Li, Kind::Hi, Kind::Ho, Kind::HoMod))]
    kind: Kind,
    /// One more than the atomic models in a level's row.
    #[param(default = 200, min = 1)]
    width: usize,
    /// Levels of coupled models.
    #[param(default = 200, min = 1, below = MAX_DEPTH)]
    depth: usize,
}

#[derive(Clone, Copy, PartialEq)]
enum Kind {
    Li,
    Hi,
    Ho,
    HoMod,
}

/// Holds the one kind that was asked for.
#[coupled(
    inputs(in1: u32, in2: u32),
    couplings(
        in1 -> li.in1,
        in1 -> hi.in1,
        in1 -> ho.in1,
        in2 -> ho.in2,
        in1 -> homod.in1,
        in2 -> homod.in2,
    ),
)]
#[derive(Clone, Debug)]
pub struct AnyKind {
    li: Option<Li>,
    hi: Option<Hi>,
    ho: Option<Ho>,
    homod: Option<HoMod>,
}

impl AnyKind {
    fn new(p: &StoneParameters) -> Self {
        Self {
            li: p.build_if(Kind::Li),
            hi: p.build_if(Kind::Hi),
            ho: p.build_if(Kind::Ho),
            homod: p.build_if(Kind::HoMod),
        }
    }

    fn counts(&self) -> Counts {
        (self.li.as_ref().map(Li::counts))
            .or(self.hi.as_ref().map(Hi::counts))
            .or(self.ho.as_ref().map(Ho::counts))
            .or(self.homod.as_ref().map(HoMod::counts))
            .unwrap_or_default()
    }
}

/// The counts in closed form. There are as many internal transitions as external ones.
struct Expected {
    atomics: f64,
    transitions: f64,
    events: f64,
}

impl StoneParameters {
    fn build_if<M: DevStone>(&self, kind: Kind) -> Option<M> {
        (self.kind == kind).then(|| M::new(self.width, self.depth))
    }

    /// The cascade is over at time 0, so any run with no warm-up counts all of it.
    fn counted_in(&self, span: Range<Time>) -> Option<Expected> {
        (span.start == 0.0).then(|| self.expected())
    }

    fn expected(&self) -> Expected {
        // The length of a row, and the levels that have rows.
        let (w, d) = (self.width as f64 - 1.0, self.depth as f64 - 1.0);
        let triangle = w * (w + 1.0) / 2.0;
        let one_row =
            |transitions| Expected { atomics: w * d + 1.0, transitions, events: transitions };
        match self.kind {
            Kind::Li => one_row(w * d + 1.0),
            Kind::HoMod if d > 0.0 => {
                // How often a level gets input on `in2`, summed over the levels.
                let waves = d + w * d * (d - 1.0) / 2.0;
                let within_levels = waves * (w * w + triangle - w);
                Expected {
                    atomics: (w + triangle) * d + 1.0,
                    transitions: 1.0 + d * w * w + waves * (w + triangle),
                    events: 1.0 + 2.0 * w + 2.0 * w * w * (waves - 1.0) + within_levels,
                }
            }
            Kind::Hi | Kind::Ho | Kind::HoMod => one_row(triangle * d + 1.0),
        }
    }
}

pub fn study() -> Study<StoneParameters, AnyKind> {
    Study::new("devstone", NEVER, AnyKind::new)
        .about("The DEVStone benchmark: one input sets off a cascade through a deep hierarchy.")
        .components(|p| p.expected().atomics + p.depth as f64)
        .check(|p| check_events(p.expected().events, "messages", "lower `width` or `depth`"))
        // The cascade takes no time, but always ends.
        .configure(|_, builder| builder.zero_time_limit(u64::MAX))
        .inject(|_, x| {
            x.in1.send(0);
            x.in2.send(0);
        })
        .metric("atomics", "Atomic models.", |run| run.model().counts().atomics as f64)
        .metric("internals", "Internal transitions.", |run| run.model().counts().internals as f64)
        .metric("externals", "External transitions.", |run| run.model().counts().externals as f64)
        .metric("events", "Messages received.", |run| run.model().counts().events as f64)
        .exact_over("atomics", |p, span| p.counted_in(span).map(|all| all.atomics))
        .exact_over("internals", |p, span| p.counted_in(span).map(|all| all.transitions))
        .exact_over("externals", |p, span| p.counted_in(span).map(|all| all.transitions))
        .exact_over("events", |p, span| p.counted_in(span).map(|all| all.events))
}
