//! A command that a page offers to be pasted into a shell.

use std::fmt::{self, Display};
use std::path::PathBuf;

use devs_runtime::{NEVER, Time};

use crate::base::numbers::Full;

/// It displays with the quoting of a POSIX shell.
pub(crate) struct ShellCommand {
    words: Vec<String>,
    /// What follows the command as a here-document.
    input: Option<String>,
}

impl ShellCommand {
    pub(crate) fn new(program: &str, subcommand: &str, model: &str) -> Self {
        Self { words: [program, subcommand, model].map(str::to_owned).into(), input: None }
    }

    pub(crate) fn flag(&mut self, name: &str) {
        self.words.push(format!("--{name}"));
    }

    /// Adds `--name value`.
    pub(crate) fn option(&mut self, name: &str, value: impl Display) {
        match value.to_string() {
            // As a word of its own, the value would be taken for an option.
            value if value.starts_with('-') => self.words.push(format!("--{name}={value}")),
            value => self.words.extend([format!("--{name}"), value]),
        }
    }

    /// Adds an option that names a file, which the command then reads from its standard input.
    pub(crate) fn file(&mut self, name: &str, contents: String) {
        self.option(name, "/dev/stdin");
        self.input = Some(contents);
    }

    pub(crate) fn time(&mut self, name: &str, time: Time) {
        if time == NEVER { self.option(name, "never") } else { self.option(name, Full(time)) }
    }
}

impl Display for ShellCommand {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let is_plain = |c: char| c.is_alphanumeric() || "-_=.,:/+%@".contains(c);
        let words = self.words.iter().map(|word| {
            if !word.is_empty() && word.chars().all(is_plain) {
                word.clone()
            } else {
                format!("'{}'", word.replace('\'', r"'\''"))
            }
        });
        f.write_str(&words.collect::<Vec<_>>().join(" "))?;
        let Some(contents) = &self.input else { return Ok(()) };
        // The shell would run whatever follows a line of the contents that equals the end mark.
        let mut end = "END".to_owned();
        while contents.lines().any(|line| line == end) {
            end.push('_');
        }
        write!(f, " <<'{end}'\n{contents}{end}")
    }
}

/// The name of the running program, without its folder.
pub(crate) fn program_name() -> String {
    let path = PathBuf::from(std::env::args_os().next().unwrap_or_default());
    path.file_name().map_or("devs".to_owned(), |name| name.to_string_lossy().into_owned())
}
