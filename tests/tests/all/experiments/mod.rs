//! Experiments through the library. The command line has its tests beside the `devs` binary.

mod comparisons;
mod curves;
mod designs;
mod failures;
mod folders;
mod growth;
mod intervals;
mod logs;
mod plots;
mod points;
mod queue;
mod random_input;
mod shards;
mod spreadsheets;
mod subject;
mod warmups;
mod warnings;
