//! A sheet's rows, read before it is known which column is which.

use std::mem;

use kcs_core::{ConstraintId, Names};

use super::figures::{Figure, Figures};
use super::table::Table;
use super::vocabulary::{
    CAPACITY, ITEM, LIMIT, MAX, TOTAL, VALUE, VALUE_OR_SIZE, is_among, is_label, is_named,
};
use crate::error::{Error, Result, bail, quote};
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

struct Reader {
    name: usize,
    /// The columns that have a header, and what each has held so far.
    headed: Vec<(usize, Content)>,
    /// The columns without a header, and those that may hold values.
    unheaded: Vec<usize>,
    valued: Vec<usize>,
    /// Whether an item needs no number here, as other tables speak of it.
    has_tables: bool,
    items: Names,
    starts: Vec<usize>,
    places: Vec<ConstraintId>,
    figures: Figures,
    capacities: Option<Vec<Option<Figure>>>,
    /// The labels of the first row of totals, and of the first without numbers.
    total: Option<String>,
    note: Option<String>,
}

enum Content {
    Nothing,
    Numbers,
    /// Only words, which are remarks if the column proves to have no role. The fault is the first.
    Words(Error),
}

impl Grid {
    pub(super) fn read(
        table: Table<'_, '_>,
        options: &ReadOptions,
        warnings: &mut Vec<String>,
    ) -> Result<Self> {
        let mut reader = Reader::new(&table, options)?;
        let headed =
            table.columns().filter(|&(at, header)| at != reader.name && !header.is_empty());
        let headers: Vec<String> = headed.map(|(_, header)| header.into()).collect();
        let mark = table.for_each(|row| reader.add_row(row))?;

        let Reader { headed, items, starts, places, figures, capacities, total, note, .. } = reader;
        let mut columns = Vec::new();
        for (place, (header, (_, content))) in headers.into_iter().zip(headed).enumerate() {
            let capacity = capacities.as_ref().and_then(|all| all[place]).map(|c| c.settle(mark));
            if let Content::Words(fault) = content {
                // Only where capacities are listed does a column's lack of one say anything.
                let is_listed = capacities.is_some() || options.uses.is_some();
                if capacity.is_some() || !is_listed || may_have_role(&header, options) {
                    return Err(fault);
                }
                warnings.push(format!(
                    "the column {} has no numbers, so it was skipped",
                    quote(&header)
                ));
            }
            columns.push(Column { header, capacity });
        }
        warnings.extend(total.map(|label| {
            format!("the row {label} was skipped; if it is an item, put ' before its name")
        }));
        warnings.extend(
            note.map(|label| format!("rows without numbers were skipped, such as {label}")),
        );
        let cells = Sparse { starts, rows: places, sizes: figures.settle(mark) };
        Ok(Self { items, columns, cells, has_capacity_row: capacities.is_some() })
    }
}

fn may_have_role(header: &str, options: &ReadOptions) -> bool {
    is_value(header, options) || is_among(header, VALUE_OR_SIZE) || is_among(header, MAX)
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
            headed: headed.into_iter().map(|at| (at, Content::Nothing)).collect(),
            // Left of the names, a column without a header is a margin or an index.
            unheaded: those(&|at, header| header.is_empty() && at > name),
            valued: those(&|_, header| is_value(header, options)),
            has_tables: options.uses.is_some() || options.covers.is_some(),
            items: Names::new(),
            starts: vec![0],
            places: Vec::new(),
            figures: Figures::default(),
            capacities: None,
            total: None,
            note: None,
        })
    }

    fn add_row(&mut self, row: &mut Table<'_, '_>) -> Result<()> {
        let is_empty = |at: &usize| row.cell(*at).is_empty();
        if let Some(&at) = self.unheaded.iter().find(|at| !is_empty(at)) {
            bail!(
                Invalid,
                "{} stands in column {}, which has no header",
                quote(row.cell(at)),
                at + 1
            );
        }
        let label = row.cell(self.name);
        let has_no_value = || !self.valued.is_empty() && self.valued.iter().all(is_empty);
        if is_label(label, CAPACITY) || (is_label(label, LIMIT) && has_no_value()) {
            return self.add_capacities(row);
        } else if is_label(label, TOTAL) {
            self.total.get_or_insert_with(|| quote(label));
        } else if !self.has_tables && self.headed.iter().all(|(at, _)| is_empty(at)) {
            self.note.get_or_insert_with(|| quote(label));
        } else {
            return self.add_item(row);
        }
        Ok(())
    }

    fn add_capacities(&mut self, row: &mut Table<'_, '_>) -> Result<()> {
        let figures = self.headed.iter().map(|&(at, _)| row.figure(at, self.name));
        if self.capacities.replace(figures.collect::<Result<_>>()?).is_some() {
            bail!(Invalid, "{} is a second row of capacities", quote(row.cell(self.name)));
        }
        Ok(())
    }

    fn add_item(&mut self, row: &mut Table<'_, '_>) -> Result<()> {
        names::declare(&mut self.items, row.name(self.name, "item")?, "item")?;
        for (place, (at, content)) in self.headed.iter_mut().enumerate() {
            if *at >= row.width() {
                break;
            }
            *content = match (row.figure(*at, self.name), mem::replace(content, Content::Nothing)) {
                (Ok(None), held) | (Err(_), held @ Content::Words(_)) => held,
                (Err(fault), Content::Nothing) => Content::Words(fault),
                (Err(fault), Content::Numbers) | (Ok(_), Content::Words(fault)) => {
                    return Err(fault);
                }
                (Ok(Some(figure)), _) => {
                    self.places.push(ConstraintId::new(place));
                    self.figures.push(figure);
                    Content::Numbers
                }
            };
        }
        self.starts.push(self.places.len());
        limits::check(self.places.len(), limits::NONZEROS, "cells")
    }
}
