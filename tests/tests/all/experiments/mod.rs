//! Experiments through the library. The command line has its tests beside the `devs` binary.

mod failures;
mod folders;
mod intervals;
mod plots;
mod points;
mod shards;
mod spreadsheets;
mod subject;
