//! CSV: one sheet, or a table of items with other tables beside it.
//!
//! A [`Table`] finds the header and reads cells. The items' table becomes a [`Grid`] of numbers,
//! whose [`Layout`] is decided only once its capacities are known, since those may come last.

mod figures;
mod grid;
mod layout;
mod pairs;
mod table;
pub(crate) mod vocabulary;

use kcs_core::Names;

use self::grid::{Grid, is_value};
use self::layout::Layout;
use self::pairs::Numbered;
use self::table::{Role, Table};
use self::vocabulary::{
    AMOUNT, CONSTRAINT, COPIES, ELEMENT, ITEM, MAX, SIZE, VALUE, VALUE_OR_SIZE,
};
use self::vocabulary::{is_among, is_named};
use crate::error::{Result, bail, fault, quote, suggestion};
use crate::sparse::Triplets;
use crate::text::Text;
use crate::{Model, Objective, ObjectiveKind, ReadOptions, names, number};

/// Whether the first lines of a file of unknown format hold a sheet's header.
pub(crate) fn has_header(head: &str) -> bool {
    let is_value = |cell: &str| is_among(cell, VALUE) || is_among(cell, VALUE_OR_SIZE);
    table::find_header(head, &[&is_value]).is_some()
}

pub(crate) fn read(text: &mut Text<'_>, options: &ReadOptions) -> Result<Model> {
    let mut warnings = Vec::new();
    let mut grid = Grid::read(open(text, options)?, options, &mut warnings)?;
    let mut tables = pairs::Reader { options, warnings: &mut warnings };
    let listed = options.capacities.as_ref().map(|path| tables.capacities(path)).transpose()?;
    let listed = listed.unwrap_or_default();
    // A constraint in the table of uses may share its name with one of the items' own columns.
    let is_own = |header: &str| is_value(header, options) || is_among(header, MAX);
    for column in grid.columns.iter_mut().filter(|c| options.uses.is_none() || !is_own(&c.header)) {
        column.capacity = column.capacity.or(listed.get(&column.header));
    }

    let layout = Layout::of(&grid, options, tables.warnings)?;
    let (values, max) = (column_of(&grid, layout.value, 0.0), upper_bounds(&grid, &layout)?);
    let mut constraints = column_constraints(&mut grid, &layout, options)?;
    constraints.add_listed(&listed)?;
    let Grid { items, cells: mut sizes, .. } = grid;
    if let Some(path) = &options.uses {
        let mut entries = Triplets::from(sizes);
        tables.links(path, [CONSTRAINT, SIZE], &items, &mut constraints.names, &mut entries)?;
        constraints.fill(options.capacity).map_err(|error| error.in_file(path))?;
        sizes = entries.into_sparse(items.len());
        if options.capacity.is_some() {
            tables.warnings.extend(names::lookalikes(&constraints.names, "constraint"));
        }
    }
    let objective = read_objective(&mut tables, &items)?;

    let columns = sizes.into_columns(values, constraints.numbers).max(max);
    let instance = columns.item_names(items).constraint_names(constraints.names).build()?;
    Ok(Model { objective, warnings, ..instance.into() })
}

/// Whether the first lines of an answer hold the header of a table.
pub(crate) fn has_copies_header(head: &str) -> bool {
    let roles: [Role<'_>; 2] = [&|cell| is_among(cell, ITEM), &|cell| is_among(cell, COPIES)];
    table::find_header(head, &roles).is_some_and(|found| found.roles == roles.len())
}

/// Reads an answer's table of items and copies.
pub(crate) fn read_copies(
    text: &mut Text<'_>,
    warnings: &mut Vec<String>,
) -> Result<(Names, Vec<f64>)> {
    let mut tables = pairs::Reader { options: &ReadOptions::default(), warnings };
    tables.numbered(text, [&[ITEM], &[COPIES]]).map(|table| (table.names, table.numbers))
}

fn open<'t, 'a>(text: &'t mut Text<'a>, options: &ReadOptions) -> Result<Table<'t, 'a>> {
    let heads_names = |cell: &str| {
        options
            .name_column
            .as_ref()
            .map_or_else(|| is_among(cell, ITEM), |name| is_named(cell, name))
    };
    let heads_values = |cell: &str| is_value(cell, options) || is_among(cell, VALUE_OR_SIZE);
    let example = "`item,value,…`; name your own headers with --name-column and --value-column";
    Table::open(text, &[&heads_names, &heads_values], example, options)
}

/// Each item's number in one column, or `default` where it has none.
fn column_of(grid: &Grid, place: Option<usize>, default: f64) -> Vec<f64> {
    let cell = |item| grid.cells.column(item).find(|&(at, _)| Some(at) == place);
    (0..grid.items.len()).map(|item| cell(item).map_or(default, |(_, number)| number)).collect()
}

fn upper_bounds(grid: &Grid, layout: &Layout) -> Result<Vec<u64>> {
    let copies = |(name, max): (&str, f64)| {
        let fault = || {
            fault!(Invalid, "item {} has the max {max}, which is no count of copies", quote(name))
        };
        number::copies(max).ok_or_else(fault)
    };
    grid.items.iter().zip(column_of(grid, layout.max, 1.0)).map(copies).collect()
}

/// The constraints that are columns, with their capacities. Only their cells stay in the grid.
fn column_constraints(grid: &mut Grid, layout: &Layout, options: &ReadOptions) -> Result<Numbered> {
    // Beside a table of uses, a column that is not given a capacity is unlikely to be meant as one.
    let default = options.capacity.filter(|_| options.uses.is_none());
    let mut is_filled = vec![false; grid.columns.len()];
    grid.cells.rows.iter().for_each(|place| is_filled[place.index()] = true);
    let (mut constraints, mut moved) = (Numbered::default(), vec![None; grid.columns.len()]);
    for (place, column) in grid.columns.iter().enumerate() {
        let is_blank = column.capacity.is_none() && !is_filled[place];
        if is_blank || [layout.value, layout.max].contains(&Some(place)) {
            continue;
        }
        let Some(capacity) = column.capacity.or(default) else {
            bail!(
                Invalid,
                "the column {} has no capacity; give it one in a row named `capacity` or with \
                 --capacity, or skip it with --ignore-column",
                quote(&column.header)
            )
        };
        moved[place] = Some(names::declare(&mut constraints.names, &column.header, "column")?);
        constraints.numbers.push(capacity);
    }
    grid.cells.rewrite(|place, size| Some((moved[place]?, size)));
    Ok(constraints)
}

/// Constraints and their capacities.
impl Numbered {
    fn add_listed(&mut self, listed: &Self) -> Result<()> {
        for (name, &capacity) in listed.names.iter().zip(&listed.numbers) {
            match self.numbers.get(names::intern(&mut self.names, name)?) {
                None => self.numbers.push(capacity),
                Some(&other) if other == capacity => {}
                Some(other) => {
                    bail!(Invalid, "{} has two capacities, {other} and {capacity}", quote(name))
                }
            }
        }
        Ok(())
    }

    /// Gives the default capacity to the constraints that have none yet.
    fn fill(&mut self, default: Option<f64>) -> Result<()> {
        let known = self.numbers.len();
        match (self.names.get(known), default) {
            (None, _) => {}
            (Some(_), Some(default)) => self.numbers.resize(self.names.len(), default),
            (Some(name), None) => bail!(
                Invalid,
                "constraint {} has no capacity from --capacities or --capacity{}",
                quote(name),
                suggestion(name, self.names.iter().take(known))
            ),
        }
        Ok(())
    }
}

fn read_objective(tables: &mut pairs::Reader<'_>, items: &Names) -> Result<Option<Objective>> {
    let options = tables.options;
    let Some(path) = &options.covers else { return Ok(None) };
    let (mut covered, mut entries) = (Names::new(), Triplets::default());
    tables.links(path, [ELEMENT, AMOUNT], items, &mut covered, &mut entries)?;
    tables.warnings.extend(names::lookalikes(&covered, "element"));
    let covers = entries.into_sparse(items.len());
    if options.objective.is_none() && covers.sizes.iter().any(|&amount| amount != 1.0) {
        let fault =
            fault!(Ambiguous, "the table has amounts; say how they combine with --objective");
        return Err(fault.in_file(path));
    }
    let valued = options.elements.as_ref().map(|path| tables.element_values(path)).transpose()?;
    let (kind, valued) =
        (options.objective.unwrap_or(ObjectiveKind::Coverage), valued.unwrap_or_default());
    let objective = Objective::gather(kind, valued.names, valued.numbers, &covered, covers)?;
    Ok(Some(Objective { cap: options.cap, ..objective }))
}
