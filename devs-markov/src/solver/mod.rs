//! Numerical methods for a sparse rate matrix. Nothing here knows of models.

mod aggregates;
mod anderson;
pub(crate) mod at_times;
pub(crate) mod classes;
mod elimination;
pub(crate) mod long_run;
pub(crate) mod matrix;
mod multilevel;
pub(crate) mod passage;
mod squaring;
mod sweeps;
pub(crate) mod two_cores;
mod uniformisation;
