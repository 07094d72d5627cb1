//! From a file's bytes to the text that the reader sees: Latin-1, with a line feed ending each line.

use super::latin1;
use super::read::{ReadError, ReadErrorKind};

/// The largest file that is read, in bytes.
pub const MAX_FILE_SIZE: usize = 256 << 20;

/// Source text, a byte a character.
#[derive(Clone, Default)]
pub struct Source {
    bytes: Vec<u8>,
}

fn unreadable(message: String) -> ReadError {
    ReadError { line: 1, column: 1, message, kind: ReadErrorKind::Illegal }
}

fn from_utf16(bytes: &[u8], unit: fn([u8; 2]) -> u16) -> Result<Source, ReadError> {
    let (units, odd) = bytes.as_chunks();
    match char::decode_utf16(units.iter().copied().map(unit)).collect::<Result<String, _>>() {
        Ok(text) if odd.is_empty() => Ok(Source::from_text(&text)),
        _ => Err(unreadable("the file starts with a UTF-16 byte-order mark, but is not valid UTF-16".into())),
    }
}

impl Source {
    /// Decodes a file. A byte-order mark is dropped, and UTF-16 with a mark reads as its UTF-8 form would.
    pub fn decode(bytes: &[u8]) -> Result<Source, ReadError> {
        match bytes {
            _ if bytes.len() > MAX_FILE_SIZE => {
                Err(unreadable(format!("the file is larger than the limit of {} MiB", MAX_FILE_SIZE >> 20)))
            }
            [0xef, 0xbb, 0xbf, rest @ ..] => Ok(Source::from_bytes(rest)),
            [0xff, 0xfe, rest @ ..] => from_utf16(rest, u16::from_le_bytes),
            [0xfe, 0xff, rest @ ..] => from_utf16(rest, u16::from_be_bytes),
            [0, _, 0, _, ..] | [_, 0, _, 0, ..] => Err(unreadable(
                "the file is binary, or UTF-16 without a byte-order mark; save it as UTF-8 or Latin-1".into(),
            )),
            _ => Ok(Source::from_bytes(bytes)),
        }
    }

    /// Text typed or passed as an argument, read as a UTF-8 file of it would be.
    pub fn from_text(text: &str) -> Source {
        Source::from_bytes(text.as_bytes())
    }

    fn from_bytes(bytes: &[u8]) -> Source {
        if !bytes.contains(&b'\r') {
            return Source { bytes: bytes.into() };
        }
        // A file with no line feed at all ends its lines with bare carriage returns.
        let bare = !bytes.contains(&b'\n');
        let kept = bytes.iter().enumerate().filter(|&(at, _)| !bytes[at..].starts_with(b"\r\n"));
        Source { bytes: kept.map(|(_, &byte)| if bare && byte == b'\r' { b'\n' } else { byte }).collect() }
    }

    /// The text.
    pub fn bytes(&self) -> &[u8] {
        &self.bytes
    }

    /// A line as its author sees it, counting from 1; empty if there is none.
    pub fn line_text(&self, line: usize) -> String {
        let bytes = self.bytes.split(|&byte| byte == b'\n').nth(line.saturating_sub(1)).unwrap_or_default();
        str::from_utf8(bytes).map_or_else(|_| latin1(bytes), str::to_owned)
    }
}
