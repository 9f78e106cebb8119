//! What a column of the items' table proves to hold: numbers, durations or mere remarks.

use std::mem;

use super::constraints::Limits;
use super::figures::Figure;
use super::table::Table;
use crate::DecimalMark;
use crate::error::{Error, Result, bail, fault, quote};
use crate::precision::Precision;

pub(super) struct Column {
    pub(super) header: String,
    /// What the rows of capacities and of floors hold under it.
    pub(super) limits: Limits,
    pub(super) has_numbers: bool,
    /// The address of its first duration, if its numbers are durations in seconds.
    pub(super) duration: Option<String>,
    /// If it was skipped, the fault that it is should another table give it a limit.
    pub(super) skipped: Option<Error>,
}

/// What a column has held so far in the items' rows.
#[derive(Default)]
pub(super) struct Seen {
    content: Content,
    /// The address of the first duration.
    duration: Option<String>,
    /// Whether a cell that is no plain number [looks like an amount](Table::looks_like_amount).
    has_amounts: bool,
    /// Whether one does not, so that the others are remarks that happen to begin with a digit.
    has_remarks: bool,
}

#[derive(Default)]
enum Content {
    #[default]
    Nothing,
    Numbers,
    /// Only words, which are remarks if the column proves to have no role. The fault is the first.
    Words(Error),
}

/// A column's cell in a row of limits. Words there are a fault unless the column holds remarks.
pub(super) struct LimitCell {
    figure: Result<Option<Figure>>,
    duration: Option<String>,
    is_amount: bool,
}

/// When a column that has no limit and no plain number may be skipped.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Skip {
    Never,
    UnlessAmounts,
    Freely,
}

impl LimitCell {
    pub(super) const EMPTY: Self = Self { figure: Ok(None), duration: None, is_amount: false };

    /// The cell of the current row in the column `at`. `owner` is the column that names the row.
    pub(super) fn read(row: &mut Table<'_, '_>, at: usize, owner: usize) -> Self {
        let seconds = row.seconds(at);
        Self {
            figure: seconds.map_or_else(|| row.figure(at, owner), |seconds| Ok(Some(seconds))),
            duration: seconds.map(|_| row.address(at)),
            is_amount: row.looks_like_amount(at),
        }
    }
}

impl Seen {
    /// Takes in an item's cell, and returns its figure if it has one.
    #[inline]
    pub(super) fn read(
        &mut self,
        row: &mut Table<'_, '_>,
        at: usize,
        owner: usize,
    ) -> Result<Option<Figure>> {
        if let Some(seconds) = row.seconds(at) {
            self.duration.get_or_insert_with(|| row.address(at));
            self.has_amounts = true;
            return Ok(Some(seconds));
        }
        let cell = row.figure(at, owner);
        if cell.is_err() {
            *if row.looks_like_amount(at) {
                &mut self.has_amounts
            } else {
                &mut self.has_remarks
            } = true;
        }
        let figure;
        (self.content, figure) = match (cell, mem::take(&mut self.content)) {
            (Ok(None), held) | (Err(_), held @ Content::Words(_)) => (held, None),
            (Err(fault), Content::Nothing) => (Content::Words(fault), None),
            (Err(fault), Content::Numbers) | (Ok(_), Content::Words(fault)) => return Err(fault),
            (Ok(figure), _) => (Content::Numbers, figure),
        };
        Ok(figure)
    }

    /// The column, given its cells in the rows of capacities, of floors and of exact loads.
    pub(super) fn finish(
        self,
        header: String,
        cells: [LimitCell; 3],
        skip: Skip,
        mark: DecimalMark,
        precision: &Precision,
    ) -> Result<Column> {
        let is_limit = |cell: &LimitCell| matches!(cell.figure, Ok(Some(_)));
        // Amounts under a limit that is an amount too are a constraint, readable or not.
        let is_meant = self.has_amounts
            && !self.has_remarks
            && (skip == Skip::UnlessAmounts || cells.iter().any(|cell| cell.is_amount));
        let may_skip = skip != Skip::Never && !is_meant && !cells.iter().any(is_limit);
        let has_plain = matches!(self.content, Content::Numbers)
            || cells.iter().any(|cell| is_limit(cell) && cell.duration.is_none());
        let has_numbers = matches!(self.content, Content::Numbers) || self.duration.is_some();
        let duration = self.duration.or_else(|| cells.iter().find_map(|c| c.duration.clone()));
        let limits = settle(cells.map(|cell| cell.figure), &header, mark, precision);
        let skipped = match (self.content, limits, duration) {
            (_, _, Some(address)) if has_plain => bail!(
                Ambiguous,
                "the column {} has both durations, such as cell {address}, and plain numbers, \
                 whose unit is unknown; write them all one way",
                quote(&header)
            ),
            (Content::Words(fault), ..) if may_skip => fault,
            (Content::Nothing, _, Some(address)) if may_skip => unitless(&address),
            (Content::Nothing, Err(fault), _) if may_skip => fault,
            (Content::Words(fault), ..) => return Err(fault),
            (_, limits, duration) => {
                return Ok(Column {
                    header,
                    limits: limits?,
                    has_numbers,
                    duration,
                    skipped: None,
                });
            }
        };
        let (limits, skipped) = (Limits::default(), Some(skipped));
        Ok(Column { header, limits, has_numbers: false, duration: None, skipped })
    }
}

/// The fault of a duration that would have to be compared with a plain number.
pub(super) fn unitless(address: &str) -> Error {
    fault!(
        Invalid,
        "cell {address} holds a duration, which can only be a value, or a size whose limit is a \
         duration in the same column of a single sheet; write plain numbers, such as minutes"
    )
}

/// A column's limits, from its cells in the rows that give them.
fn settle(
    cells: [Result<Option<Figure>>; 3],
    header: &str,
    mark: DecimalMark,
    precision: &Precision,
) -> Result<Limits> {
    let [capacity, floor, exact] =
        cells.map(|cell| cell.map(|figure| figure.map(|f| precision.hold(f.settle(mark)))));
    let (limits, exact) = (Limits { floor: floor?, capacity: capacity? }, exact?);
    match exact {
        Some(_) if !limits.is_none() => {
            Err(fault!(Invalid, "the column {} has an exact load and another limit", quote(header)))
        }
        _ => Ok(limits.or(Limits { floor: exact, capacity: exact })),
    }
}
