//! The header that lets a snapshot be checked before it is read.
//!
//! It holds the magic, the version, the body's length, the body's CRC-32, and its own CRC-32, by
//! which an altered length or version is told from a short file or a later format. Numbers are
//! little-endian. Every version of the format must keep this layout.

use std::cmp::Ordering;

use crc32fast::hash;

use super::{Error, ErrorKind};

pub(super) const MAGIC: &[u8] = b"DEVSSNAP";
/// Version 2 adds the seed, the resolution and event times to version 1, which is read as it is.
const VERSION: u32 = 2;
const HEADER: usize = 28;

pub(super) fn blank_header() -> Vec<u8> {
    vec![0; HEADER]
}

pub(super) fn body(bytes: &[u8]) -> &[u8] {
    &bytes[HEADER..]
}

/// Fills in the blank header ahead of a body.
pub(super) fn seal(mut bytes: Vec<u8>) -> Vec<u8> {
    let body = body(&bytes);
    let (length, sum) = ((body.len() as u64).to_le_bytes(), hash(body).to_le_bytes());
    let mut header = [MAGIC, &VERSION.to_le_bytes(), &length, &sum].concat();
    header.extend(hash(&header).to_le_bytes());
    bytes[..HEADER].copy_from_slice(&header);
    bytes
}

pub(super) fn check(bytes: &[u8]) -> Result<(), Error> {
    let cut_short = |cause: String| {
        Err(Error::new(ErrorKind::Truncated, format!("the snapshot is cut short: {cause}")))
    };
    if !bytes.starts_with(MAGIC) && !MAGIC.starts_with(bytes) {
        let cause = "this is not a snapshot: it does not start with `DEVSSNAP`".to_owned();
        return Err(Error::new(ErrorKind::NotASnapshot, cause));
    }
    let Some((header, body)) = bytes.split_at_checked(HEADER) else {
        return cut_short(format!("it has {} bytes, less than a header", bytes.len()));
    };
    let [version, length, body_sum, header_sum] = [8..12, 12..20, 20..24, 24..28]
        .map(|field| header[field].iter().rfold(0, |number, &byte| number << 8 | u64::from(byte)));
    if header_sum != hash(&header[..24]).into() {
        return Err(Error::malformed("the checksum of its header is wrong"));
    }
    if !(1..=VERSION.into()).contains(&version) {
        let cause = format!(
            "the snapshot has version {version} of the format, and this release of devs-runtime \
             reads versions up to {VERSION}"
        );
        return Err(Error::new(ErrorKind::Version, cause));
    }
    let (found, written) = (bytes.len() as u64, length.saturating_add(HEADER as u64));
    match found.cmp(&written) {
        Ordering::Less => cut_short(format!("it has {found} of {written} bytes")),
        Ordering::Greater => {
            Err(Error::malformed(format!("it has {found} bytes, but was written with {written}")))
        }
        Ordering::Equal if body_sum == hash(body).into() => Ok(()),
        Ordering::Equal => Err(Error::malformed("its checksum is wrong")),
    }
}
