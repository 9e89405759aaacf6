//! Tables whose cells are parted by blanks. They get tabs instead, and are then read as CSV.

use super::row::looks_like_date;

/// The text with a tab between cells. The titles on line `header`, counted from 1, show whether a
/// date and its time are one cell, and whether the rows start with an index that has no title.
pub(super) fn with_tabs(text: &str, header: Option<u64>) -> String {
    let mut lines = text.lines().zip(1..).skip_while(|&(_, number)| Some(number) != header);
    let titles = lines.next().map_or("", |(line, _)| line);
    let first = lines.map(|(line, _)| line).find(|line| !line.trim().is_empty()).unwrap_or("");
    let [width, apart, joined] =
        [cells(titles, false), cells(first, false), cells(first, true)].map(|cells| cells.len());
    let joins_dates = apart > width && joined >= width;
    // pandas leaves a gap above its index, and R puts its own in quotes.
    let has_index = (if joins_dates { joined } else { apart }) == width + 1
        && (titles.starts_with(' ') || first.starts_with("\"1\""));

    let mut tabbed = String::with_capacity(text.len());
    for (line, number) in text.lines().zip(1..) {
        if has_index && Some(number) == header {
            tabbed.push('\t');
        }
        tabbed.push_str(&cells(line, joins_dates).join("\t"));
        tabbed.push('\n');
    }
    tabbed
}

fn cells(line: &str, joins_dates: bool) -> Vec<String> {
    let mut is_quoted = false;
    // NumPy starts its header with `# `.
    let words = line.trim().trim_start_matches("# ").split(|letter| {
        is_quoted ^= letter == '"';
        !is_quoted && matches!(letter, ' ' | '\t')
    });
    let mut cells: Vec<String> = Vec::new();
    for word in words.filter(|word| !word.is_empty()) {
        let ends_date = |date: &&mut String| {
            joins_dates && word.contains(':') && !date.contains(':') && looks_like_date(date)
        };
        match cells.last_mut().filter(ends_date) {
            Some(date) => date.extend([" ", word]),
            None => cells.push(word.to_owned()),
        }
    }
    cells
}
