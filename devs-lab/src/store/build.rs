//! `build.txt`: which build of the program made a folder's replications.
//!
//! Another build may give the same results, so it is not refused, but checked more closely.

use std::fs::{self, File};
use std::io::Read;
use std::path::Path;

use crate::base::checksum;
use crate::base::error::Error;
use crate::store::files::{BUILD, replace};

/// A checksum of the running program, in hexadecimal. Linkers put an identifier of the build in a
/// program's header, so the header and the length stand for the whole file.
pub(crate) fn running() -> String {
    const HEADER_BYTES: u64 = 16 << 10;
    let read = || {
        let file = File::open(std::env::current_exe()?)?;
        let mut bytes = file.metadata()?.len().to_le_bytes().to_vec();
        file.take(HEADER_BYTES).read_to_end(&mut bytes).map(|_| bytes)
    };
    format!("{:016x}", checksum::of_bytes(read().unwrap_or_default()))
}

/// A folder of format 1 does not say.
pub(crate) fn of_folder(folder: &Path) -> Option<String> {
    Some(fs::read_to_string(folder.join(BUILD)).ok()?.trim().to_owned())
}

pub(super) fn write(folder: &Path, build: &str) -> Result<(), Error> {
    replace(&folder.join(BUILD), |out| writeln!(out, "{build}"))
}
