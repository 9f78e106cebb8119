//! A sheet's rows, read before it is known which column is which.

use kcs_core::{ConstraintId, Names};

use super::figures::{Figure, Figures};
use super::table::Table;
use super::vocabulary::{CAPACITY, ITEM, LIMIT, TOTAL, VALUE, is_among, is_label, is_named};
use crate::error::{Result, bail, quote};
use crate::sparse::Sparse;
use crate::{ReadOptions, limits, names};

/// Named rows of numbers.
pub(super) struct Grid {
    pub(super) items: Names,
    pub(super) columns: Vec<Column>,
    /// Each item's cells that are not empty, by their place in `columns`.
    pub(super) cells: Sparse,
    pub(super) has_capacity_row: bool,
}

pub(super) struct Column {
    pub(super) header: String,
    /// What the capacity row holds under it.
    pub(super) capacity: Option<f64>,
}

struct Reader<'w> {
    name: usize,
    /// The columns that hold numbers, those without a header, and those that may hold values.
    numeric: Vec<usize>,
    unheaded: Vec<usize>,
    valued: Vec<usize>,
    items: Names,
    starts: Vec<usize>,
    places: Vec<ConstraintId>,
    figures: Figures,
    capacities: Option<Vec<Option<Figure>>>,
    warnings: &'w mut Vec<String>,
}

impl Grid {
    pub(super) fn read(
        table: Table<'_, '_>,
        options: &ReadOptions,
        warnings: &mut Vec<String>,
    ) -> Result<Self> {
        let name = name_column(&table, options)?;
        let others = table.columns().filter(|&(at, _)| at != name);
        let those = |test: &dyn Fn(usize, &str) -> bool| {
            others.clone().filter(|&(at, header)| test(at, header)).map(|(at, _)| at).collect()
        };
        let mut reader = Reader {
            name,
            numeric: those(&|_, header| !header.is_empty()),
            // Left of the names, a column without a header is a margin or an index.
            unheaded: those(&|at, header| header.is_empty() && at > name),
            valued: those(&|_, header| is_value(header, options)),
            items: Names::new(),
            starts: vec![0],
            places: Vec::new(),
            figures: Figures::default(),
            capacities: None,
            warnings,
        };
        let headers: Vec<String> =
            others.filter(|(_, h)| !h.is_empty()).map(|(_, h)| h.into()).collect();
        let mark = table.for_each(|row| reader.add_row(row))?;

        let Reader { items, starts, places, figures, capacities, .. } = reader;
        let capacity = |at: usize| Some(capacities.as_ref()?[at]?.settle(mark));
        let column = |(at, header)| Column { header, capacity: capacity(at) };
        Ok(Self {
            items,
            columns: headers.into_iter().enumerate().map(column).collect(),
            cells: Sparse { starts, rows: places, sizes: figures.settle(mark) },
            has_capacity_row: capacities.is_some(),
        })
    }
}

/// Whether a header is the one named for the values or, if none is, a plain word for them.
pub(super) fn is_value(header: &str, options: &ReadOptions) -> bool {
    options
        .value_column
        .as_ref()
        .map_or_else(|| is_among(header, VALUE), |name| is_named(header, name))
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

impl Reader<'_> {
    fn add_row(&mut self, row: &mut Table<'_, '_>) -> Result<()> {
        if let Some(&at) = self.unheaded.iter().find(|&&at| !row.cell(at).is_empty()) {
            bail!(
                Invalid,
                "{} stands in column {}, which has no header",
                quote(row.cell(at)),
                at + 1
            );
        }
        let label = row.cell(self.name);
        let has_no_value = || self.valued.iter().all(|&at| row.cell(at).is_empty());
        if is_label(label, CAPACITY)
            || (is_label(label, LIMIT) && !self.valued.is_empty() && has_no_value())
        {
            self.add_capacities(row)
        } else if is_label(label, TOTAL) {
            let label = quote(label);
            self.warnings.push(format!(
                "the row {label} was skipped; if it is an item, put ' before its name"
            ));
            Ok(())
        } else {
            self.add_item(row)
        }
    }

    fn add_capacities(&mut self, row: &mut Table<'_, '_>) -> Result<()> {
        let figures = self.numeric.iter().map(|&at| row.figure(at, self.name));
        if self.capacities.replace(figures.collect::<Result<_>>()?).is_some() {
            bail!(Invalid, "{} is a second row of capacities", quote(row.cell(self.name)));
        }
        Ok(())
    }

    fn add_item(&mut self, row: &mut Table<'_, '_>) -> Result<()> {
        names::declare(&mut self.items, row.name(self.name, "item")?, "item")?;
        let width = row.width();
        for (place, &at) in self.numeric.iter().enumerate().take_while(|&(_, &at)| at < width) {
            if let Some(figure) = row.figure(at, self.name)? {
                self.places.push(ConstraintId::new(place));
                self.figures.push(figure);
            }
        }
        self.starts.push(self.places.len());
        limits::check(self.places.len(), limits::NONZEROS, "cells")
    }
}
