//! Cell spaces with delays, as in Wainer's Cell-DEVS.
//!
//! A grid is one atomic model. By closure under coupling it behaves as the coupled model of its
//! cells, but a cell reads its neighbours' values in place, and needs no copy of them and no mail.

mod cell_set;
mod layout;
mod model;
mod pending;
mod rule;

pub use self::layout::Neighbourhood;
pub use self::model::Grid;
pub use self::rule::{GridCell, Rule, RuleFn};
