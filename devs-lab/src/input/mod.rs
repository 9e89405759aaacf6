//! Users' files and typed values.

pub(crate) mod column;
pub(crate) mod file_name;
pub(crate) mod parameter;
pub(crate) mod rates;
pub(crate) mod sheet;
pub(crate) mod times;
mod unit;
pub(crate) mod value;
