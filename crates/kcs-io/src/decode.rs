//! From a file's bytes to text: gzip, byte-order marks, encodings and line endings.

use std::io::{self, Cursor, Read};

use encoding_rs::{Encoding, UTF_16BE, UTF_16LE, WINDOWS_1252};
use encoding_rs_io::DecodeReaderBytesBuilder;
use flate2::read::MultiGzDecoder;

use crate::error::{Result, bail};

pub(crate) type Bytes<'a> = Box<dyn Read + 'a>;

/// The first bytes of files that people mistake for text, and what to do about each.
const FOREIGN: [(&[u8], &str); 8] = [
    (b"PK\x03\x04", "a zip archive or a workbook; unpack it, or save the sheet as CSV"),
    (b"\xd0\xcf\x11\xe0", "an Excel workbook; save the sheet as CSV"),
    (b"BZh9", "packed with bzip2; unpack it, or use gzip"),
    (b"\xfd7zXZ", "packed with xz; unpack it, or use gzip"),
    (b"\x28\xb5\x2f\xfd", "packed with zstd; unpack it, or use gzip"),
    (b"\x1f\x8b", "gzipped twice; unpack it once"),
    (b"\xff\xfe\0\0", "UTF-32 text; save it as UTF-8"),
    (b"\0\0\xfe\xff", "UTF-32 text; save it as UTF-8"),
];

/// Unpacks gzip, turns UTF-16 into UTF-8, and drops a byte-order mark.
pub(crate) fn open(mut bytes: Bytes<'_>) -> Result<Bytes<'_>> {
    let mut start = read_start(&mut bytes)?;
    if start.starts_with(b"\x1f\x8b") {
        bytes = Box::new(Gzip(MultiGzDecoder::new(Cursor::new(start).chain(bytes))));
        start = read_start(&mut bytes)?;
    }
    if let Some((_, what)) = FOREIGN.iter().find(|(magic, _)| start.starts_with(magic)) {
        bail!(Invalid, "this is {what}");
    }
    let (encoding, mark) = Encoding::for_bom(&start).unzip();
    let encoding = encoding.filter(|&e| e != encoding_rs::UTF_8).or(match start[..] {
        [1..=127, 0, 1..=255, 0, ..] => Some(UTF_16LE),
        [0, 1..=127, 0, 1..=255, ..] => Some(UTF_16BE),
        _ => None,
    });
    let bytes = Cursor::new(start.split_off(mark.unwrap_or(0))).chain(bytes);
    Ok(match encoding {
        Some(_) => Box::new(DecodeReaderBytesBuilder::new().encoding(encoding).build(bytes)),
        None => Box::new(bytes),
    })
}

fn read_start(bytes: &mut Bytes<'_>) -> io::Result<Vec<u8>> {
    let mut start = Vec::new();
    bytes.take(8).read_to_end(&mut start)?;
    Ok(start)
}

/// A decoder whose errors say that the fault is in the packing.
struct Gzip<R>(MultiGzDecoder<R>);

impl<R: Read> Read for Gzip<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.0.read(buffer).map_err(|error| {
            io::Error::new(error.kind(), format!("the gzip data are damaged or cut off: {error}"))
        })
    }
}

/// Makes text whose lines end in `\n`. Also says whether some had to be read as Windows-1252.
pub(crate) fn to_text(mut bytes: Vec<u8>) -> (String, bool) {
    if memchr::memchr(b'\r', &bytes).is_some() {
        let mut after_return = false;
        bytes.retain_mut(|byte| {
            let second_half = after_return && *byte == b'\n';
            after_return = *byte == b'\r';
            if after_return {
                *byte = b'\n';
            }
            !second_half
        });
    }
    match String::from_utf8(bytes) {
        Ok(text) => (text, false),
        Err(error) => {
            let legacy = |bytes| WINDOWS_1252.decode_without_bom_handling(bytes).0;
            let chunks = error.as_bytes().utf8_chunks();
            (
                chunks.flat_map(|chunk| [chunk.valid().into(), legacy(chunk.invalid())]).collect(),
                true,
            )
        }
    }
}
