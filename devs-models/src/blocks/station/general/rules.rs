//! The options that decide who joins, who goes first and what an interruption costs.

use std::sync::Arc;

use devs_runtime::Context;

use crate::blocks::Classed;
use crate::blocks::unsaved::Unsaved;

/// How a job goes on after it has lost its server in a [`Station`](crate::blocks::Station).
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub enum Interruption {
    /// It needs only the time that it had left.
    #[default]
    Resume,
    /// It needs its whole time again.
    Restart,
    /// It needs a new service time.
    Redraw,
}

pub type PriorityFormula<T> = Arc<dyn Fn(&T) -> f64 + Send + Sync>;
pub type BalkingFormula<T> = Arc<dyn Fn(&T, usize) -> f64 + Send + Sync>;

/// Gives each job a number. The least goes first.
#[derive(Clone, Debug)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize), serde(bound = ""))]
pub enum Priority<T> {
    Class,
    OfClass(Vec<u32>),
    Formula(Unsaved<PriorityFormula<T>>),
}

impl<T: Classed> Priority<T> {
    #[inline]
    pub fn of(&self, job: &T, cx: &mut Context) -> f64 {
        let class = job.class();
        let priority = match self {
            Self::Class => Ok(class as f64),
            Self::OfClass(table) => {
                table.get(class).map(|&priority| priority.into()).ok_or_else(|| {
                    format!("a job of class {class} came, but `priorities` lists {}", table.len())
                })
            }
            Self::Formula(formula) => Some((formula.code)(job))
                .filter(|priority| !priority.is_nan())
                .ok_or_else(|| "a job's priority is NaN".to_owned()),
        };
        priority.map_err(|cause| cx.fail(cause)).unwrap_or(0.0)
    }
}

/// Gives the chance that a job does not join, from the number of jobs that it finds.
#[derive(Clone, Debug)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize), serde(bound = ""))]
pub enum Balking<T> {
    /// The last chance holds for all larger numbers.
    Table(Vec<f64>),
    Formula(Unsaved<BalkingFormula<T>>),
}

impl<T> Balking<T> {
    pub fn check(&self) -> Result<(), String> {
        match self {
            Self::Table(table)
                if table.is_empty() || !table.iter().all(|chance| (0.0..=1.0).contains(chance)) =>
            {
                Err(format!("`balking` needs chances from 0 to 1, but got {table:?}"))
            }
            _ => Ok(()),
        }
    }

    pub fn balks(&self, job: &T, present: usize, cx: &mut Context) -> bool {
        let chance = match self {
            Self::Table(table) => table.get(present).or(table.last()).copied().unwrap_or(0.0),
            Self::Formula(formula) => (formula.code)(job, present),
        };
        if !(0.0..=1.0).contains(&chance) {
            cx.fail(format_args!("a chance of balking must be from 0 to 1, but is {chance}"));
        }
        chance == 1.0 || chance != 0.0 && cx.bernoulli(chance)
    }
}
