//! A file with a row for each point.

use std::collections::{HashMap, HashSet};
use std::path::Path;

use serde::{Deserialize, Serialize};

use crate::base::wording::quoted;
use crate::base::{limits, names};
use crate::input::file_name::FileName;
use crate::input::parameter::Parameter;
use crate::input::sheet::{Row, Sheet};
use crate::input::value::{Kind, Value};

/// The rows of a file of scenarios.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Scenarios {
    pub names: Vec<String>,
    /// Each row has a value for every parameter in `names`.
    pub rows: Vec<Vec<Value>>,
    /// The name of each row. It is empty if the file names none.
    pub labels: Vec<String>,
}

/// Titles of the column that names each scenario, and of columns that are skipped. pandas writes
/// the first two.
const LABELS: [&str; 3] = ["scenario", "name", "label"];
const NOTES: [&str; 10] = [
    "index",
    "Unnamed: 0",
    "id",
    "note",
    "notes",
    "comment",
    "comments",
    "remark",
    "remarks",
    "description",
];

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
    let mut columns = columns(declared, &sheet.header)?;
    if columns[0].is_none() && is_row_index(&sheet)? {
        columns[0] = Some(Column::Note);
    } else if columns[0].is_none()
        && !columns.contains(&Some(Column::Label))
        && has_row_names(&sheet, declared)?
    {
        columns[0] = Some(Column::Label);
    }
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
            Kind::Times | Kind::Rates => files.value(parameter, row.cell(place)),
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

/// Whether the first column has a different whole number in each row, as pandas and R write one.
fn is_row_index(sheet: &Sheet) -> Result<bool, String> {
    let mut seen = HashSet::new();
    let is_new = |row: Row| row.cell(0).parse::<u64>().is_ok_and(|number| seen.insert(number));
    Ok(sheet.rows(&[])?.flatten().all(is_new))
}

/// Whether the first column has a different name in each row, as an index of names has. A column
/// of numbers or of a parameter's choices has lost its title instead.
fn has_row_names(sheet: &Sheet, declared: &[Parameter]) -> Result<bool, String> {
    let (mut seen, mut could_be) = (HashSet::new(), Vec::from_iter(declared));
    could_be.retain(|parameter| !matches!(parameter.kind, Kind::Text | Kind::Times | Kind::Rates));
    let are_names = sheet.rows(&[])?.flatten().all(|row| {
        let cell = row.cell(0);
        could_be.retain(|parameter| parameter.parse(cell).is_ok());
        cell.contains(char::is_alphabetic) && seen.insert(cell.to_owned())
    });
    Ok(are_names && could_be.is_empty())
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

/// The files that rows name. Each is read once, from beside the scenarios if it is there.
struct Files<'a> {
    folder: &'a Path,
    read: HashMap<(&'static str, String), Value>,
}

impl Files<'_> {
    fn value(&mut self, parameter: &Parameter, cell: &str) -> Result<Value, String> {
        let key = (parameter.name, cell.to_owned());
        if let Some(column @ Value::File(_)) = self.read.get(&key) {
            return Ok(column.clone());
        }
        let beside = self.folder.join(cell);
        let value = parameter.parse(
            beside.to_str().filter(|_| FileName::split(&beside).path.is_file()).unwrap_or(cell),
        )?;
        self.read.insert(key, value.clone());
        Ok(value)
    }
}
