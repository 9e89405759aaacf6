//! `remarks.jsonl`: the distinct remarks of the runs, with a line `[POINT, REMARK]` for each.
//!
//! A new remark is appended before its replication is saved, so none is lost with a kill. At the
//! end the file is written again in order, so that its bytes do not depend on the threads.

use std::fs::{self, File};
use std::io::{self, Write};
use std::path::Path;

use crate::base::error::Error;
use crate::estimate::remarks::Remarks;
use crate::store::files::{remove, replace, unreadable, unwritable};
use crate::study::remark::Remark;

/// A line that was cut short belongs to a replication that was not saved, and is skipped.
pub(crate) fn read(path: &Path, points: usize) -> Result<Remarks, Error> {
    let text = match fs::read(path) {
        Err(cause) if cause.kind() == io::ErrorKind::NotFound => Vec::new(),
        text => text.map_err(|cause| unreadable(path, cause))?,
    };
    let mut remarks = Remarks::default();
    for line in text.split(|&byte| byte == b'\n') {
        if let Ok((point, remark)) = serde_json::from_slice::<(usize, Remark)>(line)
            && point < points
        {
            remarks.insert(point, &remark);
        }
    }
    Ok(remarks)
}

/// With no remarks there is no file.
pub(super) fn write(path: &Path, remarks: &Remarks) -> Result<(), Error> {
    if remarks.iter().next().is_none() {
        return remove(path);
    }
    replace(path, |out| write_lines(remarks, out))
}

pub(super) fn write_lines(remarks: &Remarks, out: &mut dyn Write) -> io::Result<()> {
    remarks.iter().try_for_each(|entry| writeln!(out, "{}", serde_json::to_string(&entry)?))
}

pub(super) fn append(path: &Path, point: usize, remark: &Remark) -> Result<(), Error> {
    let append = || {
        let line = serde_json::to_string(&(point, remark))? + "\n";
        File::options().append(true).create(true).open(path)?.write_all(line.as_bytes())
    };
    append().map_err(|cause| unwritable(path, &cause))
}
