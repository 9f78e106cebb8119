//! A CSV table: its delimiter, its header under any title, and its rows.

use std::io::{Chain, Read};

use csv::{Position, Reader, ReaderBuilder, StringRecord};

use super::figures::{Figure, Notation};
use super::vocabulary::{self, Synonyms, is_among, is_named};
use crate::error::{Error, Result, bail, fault, quote};
use crate::text::Text;
use crate::{DecimalMark, ReadOptions};

const DELIMITERS: [u8; 4] = *b",;\t|";

/// The header must be among this many rows.
const MOST_TITLE_ROWS: usize = 50;

/// Follows the text as a row of its own, unless a quote that is never closed swallows it.
/// Text holds no NUL.
const SENTINEL: &str = "\n\0";

pub(super) struct Table<'t, 'a> {
    reader: Reader<Chain<&'t mut Text<'a>, &'static [u8]>>,
    delimiter: u8,
    /// Each column's header, or `None` if it is to be skipped.
    headers: Vec<Option<String>>,
    row: StringRecord,
    notation: Notation,
    /// The cells in the first row of data, and whether some row has another count.
    first_width: Option<usize>,
    is_ragged: bool,
    /// The first line that is too wide and may hold an unquoted `1,250`.
    split_number: Option<u64>,
}

/// Tells whether a cell is the header of one kind of column.
pub(super) type Role<'r> = &'r dyn Fn(&str) -> bool;

impl<'t, 'a> Table<'t, 'a> {
    /// Skips to the row that has a header for the most `roles`. `example` shows a good header.
    pub(super) fn open(
        text: &'t mut Text<'a>,
        roles: &[Role<'_>],
        example: &str,
        options: &ReadOptions,
    ) -> Result<Self> {
        let Some(found) = find_header(&text.head()?, roles) else {
            bail!(Invalid, "found no header row such as {example}")
        };
        let mut table = Self {
            reader: reader(found.delimiter, text.chain(SENTINEL.as_bytes())),
            delimiter: found.delimiter,
            headers: Vec::new(),
            row: StringRecord::new(),
            notation: Notation::new(options.decimal),
            first_width: None,
            is_ragged: false,
            split_number: None,
        };
        (0..=found.row).try_for_each(|_| table.read_row().map(drop))?;
        let is_ignored = |header: &str| options.ignored_columns.iter().any(|n| is_named(header, n));
        let headers =
            table.row.iter().map(|cell| vocabulary::unguarded(tidy(cell)).replace('\n', " "));
        table.headers = headers.map(|header| (!is_ignored(&header)).then_some(header)).collect();
        Ok(table)
    }

    /// The columns that are not skipped, with their headers, which may be empty.
    pub(super) fn columns(&self) -> impl Iterator<Item = (usize, &str)> + Clone {
        self.headers.iter().enumerate().filter_map(|(at, header)| Some((at, header.as_deref()?)))
    }

    /// The column whose header is the earliest of some words.
    pub(super) fn find(&self, words: Synonyms) -> Option<usize> {
        let headed =
            |word| self.columns().find(|(_, header)| is_among(header, std::slice::from_ref(word)));
        words.iter().find_map(headed).map(|(at, _)| at)
    }

    /// Calls `visit` on each row that is not blank, and gives its errors the line.
    /// Returns the decimal mark that settles the figures read.
    pub(super) fn for_each(
        mut self,
        mut visit: impl FnMut(&mut Self) -> Result<()>,
    ) -> Result<DecimalMark> {
        while self.read_row()? {
            if self.row.iter().any(|cell| !tidy(cell).is_empty()) {
                self.check_width()
                    .and_then(|()| visit(&mut self))
                    .map_err(|e| e.at(self.line()))?;
            }
        }
        match self.split_number.filter(|_| self.is_ragged) {
            Some(line) => Err(too_wide().at(line)),
            None => self.notation.settle(self.delimiter),
        }
    }

    /// The number of cells in the current row.
    pub(super) fn width(&self) -> usize {
        self.row.len()
    }

    /// A cell of the current row, without stray blanks.
    #[inline]
    pub(super) fn cell(&self, column: usize) -> &str {
        tidy(self.row.get(column).unwrap_or_default())
    }

    /// The name of a `thing` in the current row.
    pub(super) fn name(&self, column: usize, thing: &str) -> Result<&str> {
        match vocabulary::unguarded(self.cell(column)) {
            "" => bail!(Invalid, "the row has no {thing} name"),
            name => Ok(name),
        }
    }

    /// The figure in a cell, unless that is empty. `owner` is the column that names the row.
    #[inline]
    pub(super) fn figure(&mut self, column: usize, owner: usize) -> Result<Option<Figure>> {
        let (cell, line) = (tidy(self.row.get(column).unwrap_or_default()), self.line());
        if cell.is_empty() {
            return Ok(None);
        }
        self.notation.read(cell, line).map(Some).ok_or_else(|| {
            let (owner, cell) = (quote(self.cell(owner)), quote(cell));
            let header = quote(self.headers[column].as_deref().unwrap_or_default());
            fault!(
                Invalid,
                "{owner} has {cell} under {header}, which is not a number \
                 (a column that is no part of the model can be skipped with --ignore-column)"
            )
            .at(line)
        })
    }

    fn line(&self) -> u64 {
        // The reader's place is past the row's last line, where the row's own is before blank ones.
        Position::line(self.reader.position()) - 1
    }

    fn read_row(&mut self) -> Result<bool> {
        self.reader.read_record(&mut self.row).map_err(|error| match error.into_kind() {
            csv::ErrorKind::Io(error) => error.into(),
            other => fault!(Invalid, "{other:?}"),
        })?;
        match self.row.as_slice() {
            "\0" => Ok(false),
            cells if cells.ends_with(SENTINEL) => {
                let line = self.row.position().map_or(0, Position::line);
                Err(fault!(Invalid, "a quote is opened and never closed").at(line))
            }
            _ => Ok(!self.row.is_empty()),
        }
    }

    /// Empty cells past the header are harmless, unless a comma within a number pushed them there.
    fn check_width(&mut self) -> Result<()> {
        let width = self.row.len();
        self.is_ragged |= width != *self.first_width.get_or_insert(width);
        if width <= self.headers.len() {
            return Ok(());
        } else if (self.headers.len()..width).any(|column| !self.cell(column).is_empty()) {
            return Err(too_wide());
        }
        let is_digits = |cell: &str| !cell.is_empty() && cell.bytes().all(|b| b.is_ascii_digit());
        let splits =
            |at| is_digits(&self.row[at - 1]) && self.row[at].starts_with(char::is_numeric);
        if self.delimiter == b',' && (1..width).any(splits) {
            self.split_number = self.split_number.or(Some(self.line()));
        }
        Ok(())
    }
}

fn too_wide() -> Error {
    fault!(Invalid, "the row has more cells than the header; quote any cell that holds a comma")
}

fn reader<R: Read>(delimiter: u8, text: R) -> Reader<R> {
    ReaderBuilder::new().delimiter(delimiter).has_headers(false).flexible(true).from_reader(text)
}

/// Trims a cell. Quotes that follow a blank are still there, and go too.
#[inline]
fn tidy(cell: &str) -> &str {
    let trimmed = cell.trim();
    let unquoted = || trimmed.strip_prefix('"')?.strip_suffix('"');
    if cell.starts_with(' ') { unquoted().map_or(trimmed, str::trim) } else { trimmed }
}

/// Where the header is, and how it is divided.
pub(super) struct Found {
    delimiter: u8,
    row: usize,
    /// How many of the roles it heads.
    pub(super) roles: usize,
}

/// The earliest row that heads the most roles, under the delimiter that suits it best.
pub(super) fn find_header(head: &str, roles: &[Role<'_>]) -> Option<Found> {
    let first = head.lines().next()?.trim_matches('"').to_ascii_lowercase();
    let declared = first.strip_prefix("sep=").and_then(|rest| rest.bytes().next());
    let declared = declared.filter(u8::is_ascii).map(|delimiter| [delimiter]);
    let mut best = None;
    for &delimiter in declared.as_ref().map_or(&DELIMITERS[..], |declared| declared) {
        let rows = reader(delimiter, head.as_bytes()).into_records().map_while(|row| row.ok());
        for (row, cells) in rows.take(MOST_TITLE_ROWS).enumerate() {
            let heads = |role: &&Role<'_>| cells.iter().any(|cell| role(tidy(cell)));
            let (roles, is_wide) = (roles.iter().filter(heads).count(), cells.len() > 1);
            let rank = (roles, is_wide, std::cmp::Reverse(row), cells.len());
            if roles > 0 && best.as_ref().is_none_or(|(best, _)| rank > *best) {
                best = Some((rank, Found { delimiter, row, roles }));
            }
        }
    }
    best.map(|(_, found)| found)
}
