//! Reusable blocks and classic models.

pub mod devstone;
pub mod ring;
