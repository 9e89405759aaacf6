//! Users' files and typed values.

pub(crate) mod parameter;
pub(crate) mod sheet;
pub(crate) mod times;
pub(crate) mod value;
