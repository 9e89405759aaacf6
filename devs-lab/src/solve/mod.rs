//! The command `solve`: Markov analysis at each point of an experiment, for the long run or at times.

pub(crate) mod folder;
mod forms;
mod page;
pub(crate) mod solutions;
