//! A sheet's rows, read before it is known which column is which.

use kcs_core::{ConstraintId, Names};

use super::column::{Column, LimitCell, Seen, Skip};
use super::figures::Figures;
use super::table::Table;
use super::vocabulary::{
    CAPACITY, COST, EXACTLY, FLOOR, ITEM, LIMIT, MAX, MIN, MINIMIZED, VALUE, VALUE_OR_SIZE,
    is_among, is_label, is_loose_label, is_named, is_total,
};
use crate::error::{Result, bail, quote};
use crate::precision::Precision;
use crate::sparse::Sparse;
use crate::{Quantity, ReadOptions, limits, names};

/// Named rows of numbers.
#[derive(Default)]
pub(super) struct Grid {
    pub(super) items: Names,
    pub(super) columns: Vec<Column>,
    /// Whether it has a row of capacities or of floors.
    pub(super) has_limits: bool,
    /// Each item's cells that are not empty, by their place in `columns`.
    starts: Vec<usize>,
    places: Vec<ConstraintId>,
    figures: Figures,
}

struct Reader {
    name: usize,
    /// The columns that have a header, and what each has held so far.
    headed: Vec<(usize, Seen)>,
    /// The columns without a header, those that are headed as values, and those that may hold
    /// values if there are none such.
    unheaded: Vec<usize>,
    valued: Vec<usize>,
    doubtful: Vec<usize>,
    /// Whether an item needs no number here, as other tables speak of it.
    has_tables: bool,
    grid: Grid,
    /// The rows of capacities, of floors, and of both at once.
    limit_rows: [Option<Vec<LimitCell>>; 3],
    /// The warnings about the first row of units, of totals and without numbers, and about the
    /// first item that is named like a row of floors.
    warnings: [Option<String>; 4],
}

/// Labels that hardly name an item.
const PLAINLY_LIMITS: &[&str] = &["at least", "at most", "exactly"];

const LIMIT_ROWS: [&str; 3] = ["capacities", "floors", "exact loads"];

impl Grid {
    pub(super) fn read(
        table: Table<'_, '_>,
        options: &ReadOptions,
        precision: &Precision,
        warnings: &mut Vec<String>,
    ) -> Result<Self> {
        let mut reader = Reader::new(&table, options)?;
        let headed =
            table.columns().filter(|&(at, header)| at != reader.name && !header.is_empty());
        let headers: Vec<String> = headed.map(|(_, header)| header.into()).collect();
        let mark = table.for_each(|row| reader.add_row(row))?;

        let Reader { mut grid, headed, limit_rows, .. } = reader;
        grid.figures.settle(mark);
        grid.has_limits = limit_rows.iter().any(Option::is_some);
        // Only where capacities are listed does a column's lack of one say anything.
        let is_listed = grid.has_limits || options.uses.is_some();
        let mut limit_rows = limit_rows.map(|row| row.into_iter().flatten());
        for (header, (_, seen)) in headers.into_iter().zip(headed) {
            let cells = limit_rows.each_mut().map(|row| row.next().unwrap_or(LimitCell::EMPTY));
            let skip = if is_listed { skip_of(&header, options) } else { Skip::Never };
            let column = seen.finish(header, cells, skip, mark, precision)?;
            if column.skipped.is_some() {
                let header = quote(&column.header);
                warnings.push(format!("the column {header} has no numbers, so it was skipped"));
            }
            grid.columns.push(column);
        }
        warnings.extend(reader.warnings.into_iter().flatten());
        Ok(grid)
    }

    /// Each item's number in one column, if it has one.
    pub(super) fn column(&self, place: Option<usize>) -> impl Iterator<Item = Option<Quantity>> {
        self.starts.windows(2).map(move |ends| {
            let place = place?;
            let cell = (ends[0]..ends[1]).find(|&cell| self.places[cell].index() == place)?;
            Some(self.figures.get(cell))
        })
    }

    /// The items, and their sizes in the columns that are `moved` to some constraint.
    pub(super) fn into_sizes(
        self,
        moved: &[Option<usize>],
        precision: &Precision,
    ) -> (Names, Sparse) {
        let Self { items, starts, places, figures, .. } = self;
        let size = |(cell, place): (usize, &ConstraintId)| {
            moved[place.index()].map_or(0.0, |_| precision.hold(figures.get(cell)))
        };
        let sizes = places.iter().enumerate().map(size).collect();
        let mut sizes = Sparse { starts, rows: places, sizes };
        sizes.rewrite(|place, size| Some((moved[place]?, size)));
        (items, sizes)
    }
}

/// Whether a column may be skipped as remarks, for all that its header says.
fn skip_of(header: &str, options: &ReadOptions) -> Skip {
    if is_value(header, options) || is_among(header, VALUE_OR_SIZE) || is_among(header, MAX) {
        Skip::Never
    } else if is_among(header, MIN) {
        Skip::UnlessAmounts
    } else {
        Skip::Freely
    }
}

/// Whether a header is the one named for the values or, if none is, a plain word for them.
pub(super) fn is_value(header: &str, options: &ReadOptions) -> bool {
    options.value_column.as_ref().map_or_else(
        || is_among(header, VALUE) || is_among(header, MINIMIZED),
        |name| is_named(header, name),
    )
}

/// The column that was named, or has a known header, or else comes first.
fn name_column(table: &Table<'_, '_>, options: &ReadOptions) -> Result<usize> {
    if let Some(name) = &options.name_column {
        let Some((at, _)) = table.columns().find(|(_, header)| is_named(header, name)) else {
            bail!(Invalid, "there is no column {}", quote(name))
        };
        return Ok(at);
    }
    match (table.find(ITEM), table.columns().find(|(_, header)| !header.is_empty())) {
        (Some(at), _) => Ok(at),
        (None, Some((at, header))) if !is_value(header, options) && at == 0 => Ok(at),
        // The corner above the names is often left empty.
        (None, Some((at, header))) if at > 0 => Ok(at - usize::from(is_value(header, options))),
        _ => bail!(Ambiguous, "no column is headed `item`; name one with --name-column"),
    }
}

impl Reader {
    fn new(table: &Table<'_, '_>, options: &ReadOptions) -> Result<Self> {
        let name = name_column(table, options)?;
        let those = |test: &dyn Fn(usize, &str) -> bool| -> Vec<usize> {
            let passing = table.columns().filter(|&(at, header)| at != name && test(at, header));
            passing.map(|(at, _)| at).collect()
        };
        let headed = those(&|_, header| !header.is_empty());
        Ok(Self {
            name,
            headed: headed.into_iter().map(|at| (at, Seen::default())).collect(),
            // Left of the names, a column without a header is a margin or an index.
            unheaded: those(&|at, header| header.is_empty() && at > name),
            valued: those(&|_, header| is_value(header, options)),
            doubtful: those(&|_, header| is_among(header, VALUE_OR_SIZE) || is_among(header, COST)),
            has_tables: options.uses.is_some() || options.covers.is_some(),
            grid: Grid { starts: vec![0], ..Grid::default() },
            limit_rows: Default::default(),
            warnings: Default::default(),
        })
    }

    fn add_row(&mut self, row: &mut Table<'_, '_>) -> Result<()> {
        let is_empty = |at: &usize| row.cell(*at).is_empty();
        if let Some(&at) = self.unheaded.iter().find(|at| !is_empty(at)) {
            return Err(row.stray(at));
        }
        let label = row.cell(self.name);
        let is_bare = || self.headed.iter().all(|(at, _)| is_empty(at));
        let lacks_value = match (self.valued.first(), &self.doubtful[..]) {
            (Some(value), _) => is_empty(value),
            (None, doubtful) => is_label(label, PLAINLY_LIMITS) || doubtful.iter().any(is_empty),
        };
        let is_limit = |words| lacks_value && is_loose_label(label, words) && !is_bare();
        let [units, total, note, lookalike] = &mut self.warnings;
        if let Some(warning) = row.as_units(self.name, self.valued.first().copied()) {
            *units = Some(warning);
        } else if is_label(label, CAPACITY) || is_limit(LIMIT) {
            return self.add_limits(0, row);
        } else if let Some(kind) = [FLOOR, EXACTLY].into_iter().position(is_limit) {
            return self.add_limits(kind + 1, row);
        } else if is_total(label) {
            total.get_or_insert_with(|| {
                let label = quote(label);
                format!("the row {label} was skipped; if it is an item, put ' before its name")
            });
        } else if !self.has_tables && is_bare() {
            note.get_or_insert_with(|| {
                format!("rows without numbers were skipped, such as {}", quote(label))
            });
        } else {
            if is_label(label, PLAINLY_LIMITS) {
                *lookalike =
                    Some(format!("the row {} has a value, so it is an item", quote(label)));
            }
            return self.add_item(row);
        }
        Ok(())
    }

    fn add_limits(&mut self, kind: usize, row: &mut Table<'_, '_>) -> Result<()> {
        let figures = self.headed.iter().map(|&(at, _)| LimitCell::read(row, at, self.name));
        if self.limit_rows[kind].replace(figures.collect()).is_some() {
            let label = quote(row.cell(self.name));
            bail!(Invalid, "{label} is a second row of {}", LIMIT_ROWS[kind]);
        }
        Ok(())
    }

    fn add_item(&mut self, row: &mut Table<'_, '_>) -> Result<()> {
        let Grid { items, starts, places, figures, .. } = &mut self.grid;
        names::declare(items, row.name(self.name, "item")?, "item")?;
        for (place, (at, seen)) in self.headed.iter_mut().enumerate() {
            if *at >= row.width() {
                break;
            }
            if let Some(figure) = seen.read(row, *at, self.name)? {
                places.push(ConstraintId::new(place));
                figures.push(figure);
            }
        }
        starts.push(places.len());
        limits::check(places.len(), limits::NONZEROS, "cells")
    }
}
