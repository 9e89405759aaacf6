//! The names of plots' files.

use std::collections::HashSet;

/// A name that is safe on any file system, and not yet `taken` in any letter case.
pub(super) fn file_name(metric: &str, taken: &mut HashSet<String>) -> String {
    let safe = |c: char| if c.is_alphanumeric() || c == '-' { c } else { '_' };
    let stem: String = metric.chars().take(60).map(safe).collect();
    let numbered = (2..).map(|number| format!("{stem}-{number}.svg"));
    let mut names = std::iter::once(format!("{stem}.svg")).chain(numbered);
    names.find(|name| taken.insert(name.to_lowercase())).expect("the numbers do not end")
}
