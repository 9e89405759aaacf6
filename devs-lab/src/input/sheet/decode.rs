//! From a file's bytes to its text.

use std::fs::File;
use std::io::Read;
use std::path::Path;

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};

use crate::base::limits;

/// The file's text, in which every line ends in `\n`, and whether its encoding is a guess.
pub(super) fn text_of(path: &Path) -> Result<(String, bool), String> {
    let too_long = || format!("the file is past the limit of {} MiB", limits::FILE_BYTES >> 20);
    let unreadable = |cause| format!("cannot read the file: {cause}");
    let file = File::open(path).map_err(unreadable)?;
    if file.metadata().map_err(unreadable)?.len() > limits::FILE_BYTES {
        return Err(too_long());
    }
    // A pipe has no length to ask for.
    let mut bytes = Vec::new();
    if file.take(limits::FILE_BYTES + 1).read_to_end(&mut bytes).map_err(unreadable)? as u64
        > limits::FILE_BYTES
    {
        return Err(too_long());
    }
    if bytes.starts_with(b"PK\x03\x04") || bytes.starts_with(b"\xD0\xCF\x11\xE0") {
        return Err("this is a workbook or an archive: save the sheet as CSV".to_owned());
    }

    let (text, encoding, is_malformed) = likely_encoding(&bytes).decode(&bytes);
    // Old DOS programs end a file with Ctrl-Z.
    let text = text.trim_start_matches('\u{FEFF}').trim_end_matches('\u{1A}');
    let text = without_fence(text.replace("\r\n", "\n").replace('\r', "\n"));
    match text.find(|c| c == '\0' || is_malformed && c == char::REPLACEMENT_CHARACTER) {
        None => Ok((text, encoding == WINDOWS_1252)),
        Some(place) => Err(format!(
            "line {}: this is not {} text: save the file as CSV in UTF-8",
            text[..place].matches('\n').count() + 1,
            encoding.name()
        )),
    }
}

/// A table that was copied from Markdown has a line of backticks at each end. Lines keep their
/// numbers.
fn without_fence(text: String) -> String {
    let inner = text.strip_prefix("```").and_then(|rest| rest.trim_end().strip_suffix("```"));
    inner.and_then(|inner| Some(inner[inner.find('\n')?..].to_owned())).unwrap_or(text)
}

/// Whether text that was read as Windows-1252 looks like another code page, or like UTF-8.
pub(super) fn looks_misread(text: &str) -> bool {
    let (bytes, ..) = WINDOWS_1252.encode(text);
    bytes.windows(3).any(|run| run.iter().all(|byte| !byte.is_ascii()))
        || bytes.windows(2).any(|pair| matches!(pair, [0xC2 | 0xC3, 0x80..=0xBF]))
}

/// A byte-order mark overrules it.
fn likely_encoding(bytes: &[u8]) -> &'static Encoding {
    // In UTF-16, every other byte of a digit or a Latin letter is 0.
    let start = &bytes[..bytes.len().min(512)];
    let is_zero_at = |parity: usize| {
        4 * start.iter().skip(parity).step_by(2).filter(|&&byte| byte == 0).count() > start.len()
    };
    match (is_zero_at(0), is_zero_at(1)) {
        (false, true) => UTF_16LE,
        (true, false) => UTF_16BE,
        _ if str::from_utf8(bytes).is_ok() => UTF_8,
        _ => WINDOWS_1252,
    }
}
