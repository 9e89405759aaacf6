//! A file's name with the options that say how to read it: `log.csv:column=arrival:unit=min`.

use std::path::Path;

use crate::base::names;

pub(crate) struct FileName<'a> {
    pub path: &'a Path,
    options: Vec<(&'a str, &'a str)>,
}

impl<'a> FileName<'a> {
    /// Each option starts at a colon that a word and `=` follow, so a value may hold colons. A file
    /// that exists under the whole name has no options.
    pub(crate) fn split(whole: &'a Path) -> Self {
        let Some(mut rest) = whole.to_str().filter(|_| !whole.exists()) else {
            return Self { path: whole, options: Vec::new() };
        };
        let mut options = Vec::new();
        let text = rest;
        for (colon, _) in text.rmatch_indices(':') {
            if let Some((key, value)) = rest[colon + 1..].split_once('=')
                && key.bytes().all(|byte| byte.is_ascii_alphabetic())
            {
                options.push((key, value.trim()));
                rest = &rest[..colon];
            }
        }
        Self { path: Path::new(rest), options }
    }

    /// The value of each known option. Any other option is an error.
    pub(crate) fn options<const N: usize>(
        &self,
        known: [&str; N],
    ) -> Result<[Option<&'a str>; N], String> {
        let mut values = [None; N];
        for &(key, value) in &self.options {
            if values[names::find("option", key, known)?].replace(value).is_some() {
                return Err(format!("the option `{key}` is given twice"));
            }
        }
        Ok(values)
    }
}
