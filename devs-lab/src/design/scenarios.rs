//! A file with a row for each point.

use std::collections::HashMap;
use std::path::Path;

use serde::{Deserialize, Serialize};

use crate::base::wording::quoted;
use crate::base::{limits, names};
use crate::input::parameter::Parameter;
use crate::input::sheet::{Row, Sheet};
use crate::input::value::{Kind, Value};

/// The rows of a file of scenarios.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Scenarios {
    pub names: Vec<String>,
    /// Each has a value for every name.
    pub rows: Vec<Vec<Value>>,
    /// One for each row, or none.
    pub labels: Vec<String>,
}

/// Titles of the column that names each scenario, and of columns that are for people alone.
const LABELS: [&str; 3] = ["scenario", "name", "label"];
const NOTES: [&str; 7] =
    ["note", "notes", "comment", "comments", "remark", "remarks", "description"];

#[derive(Clone, Copy, PartialEq)]
enum Column {
    Parameter(usize),
    Label,
    Note,
}

fn column(declared: &[Parameter], title: &str) -> Result<Column, String> {
    let is_among = |titles: &[&str]| titles.iter().any(|known| names::same(known, title));
    match names::find("parameter", title, declared.iter().map(|parameter| parameter.name)) {
        Ok(position) => Ok(Column::Parameter(position)),
        Err(_) if is_among(&LABELS) => Ok(Column::Label),
        Err(_) if is_among(&NOTES) => Ok(Column::Note),
        Err(cause) => Err(cause),
    }
}

pub(crate) fn read(declared: &[Parameter], path: &Path) -> Result<Scenarios, String> {
    let sheet = Sheet::read(path, |title| column(declared, title).is_ok())?;
    let columns = columns(declared, &sheet.header)?;
    let place_of = |wanted: Column| columns.iter().position(|&column| column == Some(wanted));
    // In the study's order, so that the order of the columns is no part of the experiment.
    let parameters = declared.iter().enumerate();
    let parameters: Vec<(usize, &Parameter)> = parameters
        .filter_map(|(i, parameter)| Some((place_of(Column::Parameter(i))?, parameter)))
        .collect();
    if parameters.is_empty() {
        return Err(sheet.header.fault("the header names no parameter"));
    }
    let numeric: Vec<usize> =
        parameters.iter().filter(|(_, p)| p.is_numeric()).map(|&(i, _)| i).collect();

    let names = parameters.iter().map(|(_, parameter)| parameter.name.to_owned()).collect();
    let mut scenarios = Scenarios { names, rows: Vec::new(), labels: Vec::new() };
    let mut files = Files { folder: path.parent().unwrap_or(path), read: HashMap::new() };
    for row in sheet.rows(&numeric)? {
        let row = row?;
        if scenarios.rows.len() as u64 == limits::POINTS {
            return Err(
                row.fault(format_args!("the rows are past the limit of {}", limits::POINTS))
            );
        }
        if let Some((_, cell)) =
            columns.iter().zip(&row.cells).find(|(c, cell)| c.is_none() && !cell.is_empty())
        {
            return Err(row.fault(format_args!("{} has no header above it", quoted(cell))));
        }
        let texts = parameters.iter().filter(|(_, p)| !p.is_numeric()).map(|&(place, _)| place);
        texts.chain(place_of(Column::Label)).try_for_each(|place| sheet.check_text(&row, place))?;
        let values = parameters.iter().map(|&(place, parameter)| match parameter.kind {
            Kind::Times => files.value(parameter, row.cell(place)),
            _ => parameter.parse(row.cell(place)),
        });
        scenarios.rows.push(values.collect::<Result<_, _>>().map_err(|cause| row.fault(cause))?);
        scenarios.labels.extend(place_of(Column::Label).map(|place| row.cell(place).to_owned()));
    }
    if scenarios.rows.is_empty() {
        return Err(sheet.header.fault("there are no rows below the header"));
    }
    Ok(scenarios)
}

/// `None` for a column with no title.
fn columns(declared: &[Parameter], header: &Row) -> Result<Vec<Option<Column>>, String> {
    if header.cells.is_empty() {
        let names: Vec<&str> = declared.iter().map(|parameter| parameter.name).collect();
        return Err(format!("line 1: a header must name the columns, from: {}", names.join(", ")));
    }
    let mut columns = Vec::new();
    for title in &header.cells {
        let column = (!title.is_empty()).then(|| column(declared, title));
        let column = column.transpose().map_err(|cause| header.fault(cause))?;
        if column.is_some_and(|column| column != Column::Note) && columns.contains(&column) {
            return Err(header.fault(format_args!("{} repeats an earlier column", quoted(title))));
        }
        columns.push(column);
    }
    Ok(columns)
}

/// The files of times that rows name. Each is read once, from beside the scenarios if it is there.
struct Files<'a> {
    folder: &'a Path,
    read: HashMap<String, Value>,
}

impl Files<'_> {
    fn value(&mut self, parameter: &Parameter, cell: &str) -> Result<Value, String> {
        if let Some(times @ Value::Times(_)) = self.read.get(cell) {
            return Ok(times.clone());
        }
        let beside = self.folder.join(cell);
        let value =
            parameter.parse(beside.to_str().filter(|_| beside.is_file()).unwrap_or(cell))?;
        self.read.insert(cell.to_owned(), value.clone());
        Ok(value)
    }
}
