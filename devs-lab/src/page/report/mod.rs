//! `report.html`: a whole experiment on one page.

mod experiment;
mod figures;
mod model;
mod page;
mod repeat;
mod table;

pub(crate) use self::experiment::of_experiment;
pub(crate) use self::figures::Figures;
pub(crate) use self::model::ModelDescription;
pub(crate) use self::page::ReportPage;
pub(crate) use self::repeat::command_for;
pub(crate) use self::table::Table;
