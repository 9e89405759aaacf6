//! Runs the command and reads what it prints.

use std::path::Path;
use std::process::Command;

/// What a call printed, and its exit status.
#[derive(Debug)]
pub struct Call {
    pub status: Option<i32>,
    pub stdout: String,
    pub stderr: String,
}

/// The command with these arguments, which are split at spaces, in this working folder.
pub fn command(folder: &Path, arguments: &str) -> Command {
    let mut command = Command::new(env!("CARGO_BIN_EXE_devs"));
    command.current_dir(folder).args(arguments.split_whitespace());
    command
}

pub fn call(command: &mut Command) -> Call {
    let output = command.output().unwrap();
    Call {
        status: output.status.code(),
        stdout: String::from_utf8(output.stdout).unwrap(),
        stderr: String::from_utf8(output.stderr).unwrap(),
    }
}

pub fn devs_in(folder: &Path, arguments: &str) -> Call {
    call(&mut command(folder, arguments))
}

pub fn devs(arguments: &str) -> Call {
    devs_in(Path::new("."), arguments)
}

impl Call {
    /// The standard output of a call that must succeed.
    #[track_caller]
    pub fn output(self) -> String {
        assert_eq!(self.status, Some(0), "{}", self.stderr);
        self.stdout
    }
}
