//! Checking what a zipped workbook unpacks to, before a parser holds it all in memory.

use std::io::{self, Cursor, Read, Write};

use zip::ZipArchive;

use super::read::damaged;
use crate::error::{Result, bail};
use crate::limits::WORKBOOK_BYTES;

pub(super) enum Zipped {
    Xlsx,
    Xlsb,
    Ods,
}

/// Unpacks every part, which also verifies its checksum, and tells the kind by their names.
/// It also says whether a cell may be merged, since finding the merges takes a second parse.
pub(super) fn check(bytes: &[u8]) -> Result<(Zipped, bool)> {
    let mut spotter = MergeSpotter::default();
    let mut archive = ZipArchive::new(Cursor::new(bytes)).map_err(damaged)?;
    let (mut kind, mut room) = (Zipped::Xlsx, WORKBOOK_BYTES as u64);
    for index in 0..archive.len() {
        let part = archive.by_index(index).map_err(damaged)?;
        let (name, mut part) = (part.name_raw().to_vec(), part.take(room + 1));
        let size = if name == b"content.xml" {
            kind = Zipped::Ods;
            let mut xml = String::new();
            part.read_to_string(&mut xml).map_err(damaged)?;
            spotter.found |= xml.contains("-spanned");
            spelled_out(&xml).max(xml.len() as u64)
        } else {
            io::copy(&mut part, &mut spotter).map_err(damaged)?
        };
        if name == b"xl/workbook.bin" {
            kind = Zipped::Xlsb;
        }
        let Some(left) = room.checked_sub(size) else {
            bail!(TooLarge, "the workbook unpacks to more than the limit of {WORKBOOK_BYTES} bytes")
        };
        room = left;
    }
    Ok((kind, spotter.found))
}

/// Looks for Excel's word for merged cells in what is written to it. It cannot see into binary
/// parts or UTF-16, which it knows by their zero bytes, so those may always have some.
#[derive(Default)]
struct MergeSpotter {
    /// The end of the bytes so far, in which the word may have begun.
    window: Vec<u8>,
    found: bool,
}

impl Write for MergeSpotter {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        const WORD: &[u8] = b"mergeCell";
        if !self.found {
            self.window.extend_from_slice(bytes);
            self.found = memchr::memmem::find(&self.window, WORD).is_some() || bytes.contains(&0);
            self.window.drain(..self.window.len().saturating_sub(WORD.len()));
        }
        Ok(bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

/// The bytes that OpenDocument's filled cells would take, were their repeats written out.
fn spelled_out(xml: &str) -> u64 {
    let repeats = |element: &str, attribute: &str| {
        let tag = element.split('>').next()?;
        tag.split_once(attribute)?.1.split(['"', '\'']).nth(1)?.parse::<u64>().ok()
    };
    let is_filled = |tag: &str| tag.contains("office:") || tag.contains("table:formula");
    let rows = xml.split("<table:table-row").skip(1).map(|row| {
        let cells =
            row.split("table-cell ").filter(|cell| cell.split('>').next().is_some_and(is_filled));
        let bytes = |cell: &str| {
            repeats(cell, "number-columns-repeated").unwrap_or(1).saturating_mul(cell.len() as u64)
        };
        let bytes = cells.map(bytes).fold(0, u64::saturating_add);
        bytes.saturating_mul(repeats(row, "number-rows-repeated").unwrap_or(1))
    });
    rows.fold(0, u64::saturating_add)
}
