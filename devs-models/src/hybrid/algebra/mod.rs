//! Blocks whose output is a function of their inputs at the same time.

pub mod function;
pub mod linear;
pub mod product;
mod scan;
