//! The table of a report.

use serde::Serialize;

use crate::output::table::Cells;
use crate::page::distinct::Distinct;
use crate::page::document::Escaped;

/// The rows that are there as markup. The script shows the others, a page at a time.
const FIRST_ROWS: usize = 100;
/// A browser cannot hold many more. The files of results have them all.
const MOST_ROWS: usize = 500_000;

#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
pub(crate) struct Table {
    text_columns: usize,
    texts: Distinct<String>,
    /// Each cell is a position in `texts`.
    rows: Vec<Vec<i32>>,
    #[serde(skip)]
    pub(super) html: String,
}

impl Table {
    pub(crate) fn new(cells: Cells<impl Iterator<Item = Vec<String>> + Clone>) -> Self {
        let Cells { header, text_columns, rows: mut all } = cells;
        let heading =
            |title| format!(r#"<th><button type="button">{}</button></th>"#, Escaped(title));
        let header: String = header.iter().map(heading).collect();
        let row = |row: Vec<String>| {
            let cells: String =
                row.iter().map(|cell| format!("<td>{}</td>", Escaped(cell))).collect();
            format!("<tr>{cells}</tr>\n")
        };
        let first_rows: String = all.clone().take(FIRST_ROWS).map(row).collect();

        let mut texts = Distinct::default();
        let numbered =
            |row: Vec<String>| row.iter().map(|cell| texts.add(cell.as_str()).0).collect();
        let rows: Vec<Vec<i32>> = all.by_ref().take(MOST_ROWS).map(numbered).collect();
        let (shown, count) = (rows.len().min(FIRST_ROWS), rows.len());
        let mut html = format!(
            r#"<div class="rows" tabindex="0"><table id="table">
<thead><tr>{header}</tr></thead>
<tbody>
{first_rows}</tbody>
</table></div>
<p id="rows-shown" class="faint" aria-live="polite">The first {shown} of {count} rows</p>
"#
        );
        if all.next().is_some() {
            html.push_str("<p class=\"notice\">The later rows are in results.csv only.</p>\n");
        }
        Self { text_columns, texts, rows, html }
    }
}
