//! Puts a page's markup, data, styles and scripts into one file.

use std::fmt::{self, Display, Write};

use serde::Serialize;

use crate::base::printable::is_unprintable;

/// The texts of files in `web/src`.
macro_rules! web_files {
    ($($path:literal),* $(,)?) => {
        &[$(include_str!(concat!(env!("CARGO_MANIFEST_DIR"), "/web/src/", $path))),*]
    };
}
pub(crate) use web_files;

const SHARED_STYLES: &[&str] = web_files!["shared/page.css"];
const SHARED_SCRIPTS: &[&str] =
    web_files!["shared/dom.js", "shared/text.js", "shared/layout.js", "shared/diagram.js"];
/// The browser itself then refuses any request that the page might make.
const POLICY: &str =
    "default-src 'none'; style-src 'unsafe-inline'; script-src 'unsafe-inline'; img-src data:";

pub(crate) struct Document<'a> {
    pub title: &'a str,
    /// Markup, in which every text of the user's is [`Escaped`].
    pub body: &'a str,
    pub styles: &'a [&'a str],
    /// JavaScript modules, each after those that it imports. They are joined into one module, so
    /// no two may declare the same name.
    pub scripts: &'a [&'a str],
}

impl Document<'_> {
    /// The page, whose scripts find `data` in the element with the id `data`.
    pub(crate) fn with_data(&self, data: &impl Serialize) -> String {
        let (title, body) = (Escaped(self.title), self.body);
        let style = [SHARED_STYLES, self.styles].concat().concat();
        let modules = SHARED_SCRIPTS.iter().chain(self.scripts);
        let script: String = modules.map(|module| without_imports(module)).collect();
        // Only `<` can end the element, and JSON has it only in strings, where it may be escaped.
        let data = serde_json::to_string(data).expect("all keys are text").replace('<', "\\u003c");
        format!(
            r#"<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta http-equiv="Content-Security-Policy" content="{POLICY}">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>{title}</title>
<link rel="icon" href="data:,">
<style>
{style}</style>
</head>
<body>
{body}
<script id="data" type="application/json">{data}</script>
<script type="module">
{script}</script>
</body>
</html>
"#
        )
    }
}

fn without_imports(module: &str) -> String {
    let (mut script, mut is_import) = (String::new(), false);
    for line in module.lines() {
        is_import |= line.starts_with("import ");
        if !is_import {
            script.extend([line, "\n"]);
        }
        is_import &= !line.ends_with(';');
    }
    script
}

/// Text that cannot become markup, in an element or in a quoted attribute.
pub(crate) struct Escaped<T>(pub T);

impl<T: Display> Display for Escaped<T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.to_string().chars().try_for_each(|c| match c {
            '&' => f.write_str("&amp;"),
            '<' => f.write_str("&lt;"),
            '>' => f.write_str("&gt;"),
            '"' => f.write_str("&quot;"),
            '\n' | '\t' => f.write_char(c),
            _ if is_unprintable(c) => f.write_char(char::REPLACEMENT_CHARACTER),
            _ => f.write_char(c),
        })
    }
}
