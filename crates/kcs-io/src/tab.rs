//! A workbook's tabs, as cells of text.
#![cfg_attr(not(feature = "workbooks"), allow(dead_code, reason = "only workbooks have tabs"))]

use std::cell::OnceCell;
use std::collections::BTreeMap;

use csv::StringRecord;

use crate::error::Result;
use crate::limits;

/// One worksheet.
#[derive(Default)]
pub(crate) struct Tab {
    pub(crate) name: String,
    pub(crate) is_hidden: bool,
    /// What a user should hear of, if the tab is read.
    pub(crate) warning: Option<String>,
    /// Set once a merged number has been read for more than one cell.
    pub(crate) merge_warning: OnceCell<String>,
    text: String,
    /// The cells that are not empty, row by row and from left to right.
    cells: Vec<Cell>,
    /// In the order of their first cells.
    merges: Vec<Merge>,
    width: u32,
    rows: usize,
}

#[derive(Clone, Copy)]
struct Cell {
    row: u32,
    column: u32,
    kind: Kind,
    text: (usize, usize),
}

/// A rectangle of cells, by the row and column of two corners.
#[derive(Clone, Copy)]
pub(crate) struct Area {
    pub(crate) first: (u32, u32),
    pub(crate) last: (u32, u32),
}

/// Cells that are shown as one, which has the content of the first.
struct Merge {
    area: Area,
    shown: Option<Cell>,
}

/// Finds the merge that covers a cell, while the rows are visited in order.
struct Sweep<'t> {
    waiting: &'t [Merge],
    /// The latest merges to have begun, by their first column.
    begun: BTreeMap<u32, &'t Merge>,
}

impl<'t> Sweep<'t> {
    fn new(merges: &'t [Merge]) -> Self {
        Self { waiting: merges, begun: BTreeMap::new() }
    }

    /// The merge that a cell is in, unless it is the first cell there.
    fn covering(&mut self, (row, column): (u32, u32)) -> Option<&'t Merge> {
        while let Some((merge, rest)) = self.waiting.split_first()
            && merge.area.first.0 <= row
        {
            // Merges do not overlap, so those that began in the same columns have ended.
            let columns = merge.area.first.1..=merge.area.last.1;
            while let Some((&left, _)) = self.begun.range(columns.clone()).next() {
                self.begun.remove(&left);
            }
            self.begun.insert(merge.area.first.1, merge);
            self.waiting = rest;
        }
        let merge = *self.begun.range(..=column).next_back()?.1;
        let Area { first, last } = merge.area;
        (row <= last.0 && column <= last.1 && (row, column) != first).then_some(merge)
    }
}

/// What a cell's text stands for.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Kind {
    /// What it would in a CSV file.
    Text,
    /// A number, whose decimal mark is a point.
    Number,
    /// A length of time, as [`clock`] writes it.
    Duration,
    /// What is wrong with the cell.
    Fault,
}

impl Tab {
    /// Adds a cell, by its row and column from 0.
    pub(crate) fn push(&mut self, (row, column): (u32, u32), kind: Kind, text: &str) -> Result<()> {
        let start = self.text.len();
        self.text.push_str(text);
        self.rows += usize::from(self.cells.last().is_none_or(|last| last.row != row));
        self.width = self.width.max(column.saturating_add(1));
        self.cells.push(Cell { row, column, kind, text: (start, self.text.len()) });
        limits::check(self.width as usize, limits::TAB_COLUMNS, "columns")?;
        limits::check(self.text.len(), limits::WORKBOOK_BYTES, "bytes of text")?;
        limits::check(self.rows.saturating_mul(self.width as usize), limits::NONZEROS, "cells")
    }

    /// Puts the cells in order, once all are added.
    pub(crate) fn finish(mut self, name: String, is_hidden: bool, warning: Option<String>) -> Self {
        self.cells.sort_by_key(|cell| (cell.row, cell.column));
        self.cells.dedup_by_key(|cell| (cell.row, cell.column));
        Self { name, is_hidden, warning, ..self }
    }

    /// Merges areas of a finished tab. A file may keep content in the cells that a merge hides.
    /// Where that differs from what is shown, either could be meant, so the cell is a fault.
    pub(crate) fn merge(&mut self, mut areas: Vec<Area>) {
        const HIDDEN: &str = "content that is hidden by merged cells; unmerge them";
        areas.retain(|Area { first, last }| first.0 <= last.0 && first.1 <= last.1);
        if areas.is_empty() {
            return;
        }
        areas.sort_by_key(|area| area.first);
        let Self { text, cells, merges, .. } = self;
        merges.extend(areas.into_iter().map(|area| {
            let found = cells.binary_search_by_key(&area.first, |cell| (cell.row, cell.column));
            Merge { area, shown: found.ok().map(|at| cells[at]) }
        }));
        let hidden = (text.len(), text.len() + HIDDEN.len());
        text.push_str(HIDDEN);
        let (mut sweep, content) =
            (Sweep::new(merges), |cell: Cell| &text[cell.text.0..cell.text.1]);
        cells.retain_mut(|cell| {
            let Some(merge) = sweep.covering((cell.row, cell.column)) else { return true };
            let differs = merge.shown.map(content) != Some(content(*cell));
            (cell.kind, cell.text) = (Kind::Fault, hidden);
            differs
        });
    }

    pub(crate) fn is_empty(&self) -> bool {
        self.cells.is_empty()
    }

    pub(crate) fn rows(&self) -> Rows<'_> {
        Rows {
            tab: self,
            sweep: Sweep::new(&self.merges),
            rest: &self.cells,
            kinds: Vec::new(),
            number: 0,
            has_words: Vec::new(),
        }
    }
}

/// The rows that are not empty, in order.
pub(crate) struct Rows<'t> {
    tab: &'t Tab,
    sweep: Sweep<'t>,
    rest: &'t [Cell],
    /// The kinds of the current row's cells, and its number from 1.
    kinds: Vec<Kind>,
    pub(crate) number: u64,
    /// By column, whether it has words below the header. It is empty until a merge needs it.
    has_words: Vec<bool>,
}

impl Rows<'_> {
    /// Fills `record` with the next row, if there is one.
    pub(crate) fn read(&mut self, record: &mut StringRecord) -> bool {
        record.clear();
        self.kinds.clear();
        let Some(row) = self.rest.chunk_by(|a, b| a.row == b.row).next() else { return false };
        for cell in row {
            (record.len()..cell.column as usize).for_each(|_| record.push_field(""));
            self.kinds.resize(record.len(), Kind::Text);
            record.push_field(&self.tab.text[cell.text.0..cell.text.1]);
            self.kinds.push(cell.kind);
        }
        (self.rest, self.number) = (&self.rest[row.len()..], u64::from(row[0].row) + 1);
        true
    }

    /// Gives the current row's covered cells the content that is shown over them.
    ///
    /// This holds for the merges that begin below the `header` row. They reach sideways only with
    /// what `is_figure`, only into a column that `is_headed`, and only between columns that hold no
    /// words: a heading that is merged across a row, a size that is merged into the remarks, or a
    /// column that is made of two, says nothing about the other columns.
    pub(crate) fn fill_merged(
        &mut self,
        record: &mut StringRecord,
        header: u64,
        is_headed: impl ExactSizeIterator<Item = bool>,
        is_figure: impl Fn(&str) -> bool,
    ) {
        if self.tab.merges.is_empty() {
            return;
        }
        if self.has_words.is_empty() {
            self.has_words = vec![false; self.tab.width as usize];
            for cell in self.tab.cells.iter().filter(|cell| u64::from(cell.row) >= header) {
                let text = &self.tab.text[cell.text.0..cell.text.1];
                self.has_words[cell.column as usize] |= cell.kind == Kind::Text && !is_figure(text);
            }
        }
        let has_words = |column: usize| self.has_words.get(column) == Some(&true);
        let (own, width) = (std::mem::take(record), is_headed.len());
        self.kinds.resize(width.max(own.len()), Kind::Text);
        for (column, is_headed) in is_headed.enumerate() {
            let mut content = own.get(column).unwrap_or_default();
            let merge = self.sweep.covering(((self.number - 1) as u32, column as u32));
            if let Some(&Merge { area: Area { first, last }, shown: Some(shown) }) = merge
                && content.is_empty()
                && u64::from(first.0) >= header
            {
                let text = &self.tab.text[shown.text.0..shown.text.1];
                let is_figure = shown.kind != Kind::Text || is_figure(text);
                let spreads = is_headed && is_figure && !has_words(column);
                if column == first.1 as usize || (spreads && !has_words(first.1 as usize)) {
                    (content, self.kinds[column]) = (text, shown.kind);
                    if is_headed && is_figure {
                        self.tab.merge_warning.get_or_init(|| merge_warning(first, last));
                    }
                }
            }
            record.push_field(content);
        }
        record.extend(own.iter().skip(width));
    }

    pub(crate) fn kind(&self, column: usize) -> Kind {
        self.kinds.get(column).copied().unwrap_or(Kind::Text)
    }
}

/// A cell's address, such as `AB7`, from its column counted from 0 and its row counted from 1.
pub(crate) fn address(column: usize, row: u64) -> String {
    let places = std::iter::successors(Some(column), |rest| (rest / 26).checked_sub(1));
    let letters: Vec<char> = places.map(|place| char::from(b'A' + (place % 26) as u8)).collect();
    format!("{}{row}", String::from_iter(letters.iter().rev()))
}

fn merge_warning(first: (u32, u32), last: (u32, u32)) -> String {
    let [first, last] =
        [first, last].map(|(row, column)| address(column as usize, u64::from(row) + 1));
    format!("a number in merged cells, such as {first}:{last}, counts in full for each of them")
}

/// A duration as `h:mm:ss`, with thousandths of a second if it has any.
pub(crate) fn clock(milliseconds: i64) -> String {
    let (sign, length) = (if milliseconds < 0 { "-" } else { "" }, milliseconds.unsigned_abs());
    let (seconds, rest) = (length / 1000, length % 1000);
    let fraction = if rest == 0 { String::new() } else { format!(".{rest:03}") };
    format!("{sign}{}:{:02}:{:02}{fraction}", seconds / 3600, seconds / 60 % 60, seconds % 60)
}

/// The seconds in a duration that [`clock`] wrote.
pub(crate) fn seconds(clock: &str) -> Option<f64> {
    let (whole, fraction) = clock.split_once('.').unwrap_or((clock, "0"));
    let mut parts = whole.trim_start_matches('-').split(':');
    let whole = parts.try_fold(0, |sum, part| Some(sum * 60 + part.parse::<u64>().ok()?))?;
    let sign = if clock.starts_with('-') { "-" } else { "" };
    format!("{sign}{whole}.{fraction}").parse().ok()
}
