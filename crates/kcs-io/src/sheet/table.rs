//! A table: its header under any title, and its rows.

use csv::StringRecord;

use super::column::unitless;
use super::figures::{Figure, Notation};
use super::records::{Records, Role, Source, tidy};
use super::vocabulary::{self, Synonyms, UNITS, is_among, is_label, is_named};
use crate::error::{Error, Result, bail, fault, quote};
use crate::precision::Precision;
use crate::tab::{Kind, address, seconds};
use crate::{DecimalMark, ReadOptions};

pub(super) struct Table<'t, 'a> {
    records: Records<'t, 'a>,
    precision: &'t Precision,
    /// Each column's header, or `None` if it is to be skipped.
    headers: Vec<Option<String>>,
    row: StringRecord,
    notation: Notation,
    /// The cells in the first row of data, and whether some row has another count.
    first_width: Option<usize>,
    is_ragged: bool,
    rows_seen: usize,
    /// The first line that is too wide and may hold an unquoted `1,250`.
    split_number: Option<u64>,
}

impl<'t, 'a> Table<'t, 'a> {
    /// Skips to the row that has a header for the most `roles`. `example` shows a good header.
    pub(super) fn open(
        source: Source<'t, 'a>,
        roles: &[Role<'_>],
        example: &str,
        options: &ReadOptions,
        precision: &'t Precision,
    ) -> Result<Self> {
        let mut row = StringRecord::new();
        let Some(records) = Records::open(source, roles, &mut row)? else {
            bail!(Invalid, "found no header row such as {example}")
        };
        let mut table = Self {
            records,
            precision,
            headers: Vec::new(),
            row,
            notation: Notation::new(options.decimal),
            first_width: None,
            is_ragged: false,
            rows_seen: 0,
            split_number: None,
        };
        (0..table.width()).try_for_each(|column| table.check_cell(column))?;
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
        let header = self.line();
        while self.records.read(&mut self.row)? {
            if self.row.iter().any(|cell| !tidy(cell).is_empty()) {
                if let Records::Tab(rows) = &mut self.records {
                    let is_headed =
                        self.headers.iter().map(|h| h.as_ref().is_some_and(|h| !h.is_empty()));
                    rows.fill_merged(&mut self.row, header, is_headed, is_figure);
                }
                self.rows_seen += 1;
                self.check_width()
                    .and_then(|()| visit(&mut self))
                    .map_err(|e| e.at(self.line()))?;
            }
        }
        match self.split_number.filter(|_| self.is_ragged) {
            Some(line) => Err(too_wide().at(line)),
            None => self.notation.settle(self.records.delimiter()),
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
        self.check_cell(column)?;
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
        match self.records.kind(column) {
            Kind::Text => {}
            Kind::Number => return self.precision.quantity(cell).map(Figure::clear).map(Some),
            Kind::Duration => return Err(unitless(&self.address(column)).at(line)),
            Kind::Fault => self.check_cell(column)?,
        }
        self.notation.read(cell, line, self.precision).map(Some).ok_or_else(|| {
            let (owner, cell) = (quote(self.cell(owner)), quote(cell));
            let mut header = quote(self.headers[column].as_deref().unwrap_or_default());
            if self.records.delimiter().is_none() {
                header = format!("{header} in cell {}", self.address(column));
            }
            fault!(
                Invalid,
                "{owner} has {cell} under {header}, which is not a number \
                 (a column that is no part of the model can be skipped with --ignore-column)"
            )
            .at(line)
        })
    }

    /// The length of a workbook's cell in seconds, if it holds a duration.
    #[inline]
    pub(super) fn seconds(&self, column: usize) -> Option<Figure> {
        let clock = (self.records.kind(column) == Kind::Duration).then(|| self.cell(column))?;
        seconds(clock).map(|seconds| Figure::clear(seconds.into()))
    }

    /// Whether a cell is more likely an amount than a remark, even if it cannot be read as one: a
    /// date, `4 h`, `TRUE`, an error, or a formula without a result.
    pub(super) fn looks_like_amount(&self, column: usize) -> bool {
        let cell = self.cell(column);
        self.records.kind(column) != Kind::Text
            || cell.starts_with(|c: char| c.is_ascii_digit())
            || matches!(cell, "TRUE" | "FALSE")
    }

    /// The address of a cell in the current row.
    pub(super) fn address(&self, column: usize) -> String {
        address(column, self.line())
    }

    /// A warning if the current row only gives the units of the headers above it. `numbers` is a
    /// column where any other row has a number or nothing.
    pub(super) fn as_units(&self, name: usize, numbers: Option<usize>) -> Option<String> {
        let is_word =
            |column| !is_figure(self.cell(column)) && self.records.kind(column) == Kind::Text;
        let label = self.cell(name);
        let has_unit = numbers.is_some_and(|column| !self.cell(column).is_empty());
        let is_units = self.rows_seen == 1
            && (label.is_empty() || (has_unit && is_label(label, UNITS)))
            && (0..self.width()).all(is_word);
        is_units.then(|| "the row under the header was skipped as a row of units".into())
    }

    /// The fault of a cell in the current row that has no header above it.
    pub(super) fn stray(&self, column: usize) -> Error {
        let place = match self.records.delimiter() {
            Some(_) => format!("column {}", column + 1),
            None => address(column, self.line()),
        };
        fault!(Invalid, "{} stands in {place}, which has no header", quote(self.cell(column)))
    }

    /// Refuses a workbook's cell that holds an error.
    fn check_cell(&self, column: usize) -> Result<()> {
        if self.records.kind(column) == Kind::Fault {
            let (address, what) = (address(column, self.line()), self.cell(column));
            return Err(fault!(Invalid, "cell {address} holds {what}").at(self.line()));
        }
        Ok(())
    }

    fn line(&self) -> u64 {
        self.records.line()
    }

    /// Empty cells past the header are harmless, unless a comma within a number pushed them there.
    fn check_width(&mut self) -> Result<()> {
        let width = self.row.len();
        self.is_ragged |= width != *self.first_width.get_or_insert(width);
        if width <= self.headers.len() {
            return Ok(());
        } else if let Some(at) = (self.headers.len()..width).find(|&at| !self.cell(at).is_empty()) {
            return Err(if self.records.delimiter().is_some() {
                too_wide()
            } else {
                self.stray(at)
            });
        }
        let is_digits = |cell: &str| !cell.is_empty() && cell.bytes().all(|b| b.is_ascii_digit());
        let splits =
            |at| is_digits(&self.row[at - 1]) && self.row[at].starts_with(char::is_numeric);
        if self.records.delimiter() == Some(b',') && (1..width).any(splits) {
            self.split_number = self.split_number.or(Some(self.line()));
        }
        Ok(())
    }
}

fn is_figure(text: &str) -> bool {
    Notation::default().read(text, 0, &Precision::default()).is_some()
}

fn too_wide() -> Error {
    fault!(Invalid, "the row has more cells than the header; quote any cell that holds a comma")
}
