//! Sheets, in CSV or in a workbook: one sheet, or a table of items with other tables beside it.
//!
//! A [`Table`] finds the header and reads cells. The items' table becomes a [`Grid`] of numbers,
//! whose [`Layout`] is decided only once its capacities are known, since those may come last.

mod book;
mod column;
mod constraints;
mod figures;
mod grid;
mod layout;
mod pairs;
mod records;
mod table;
pub(crate) mod vocabulary;

use kcs_core::Names;

use self::book::{COVERS_TABLE, USES_TABLE};
use self::column::unitless;
use self::constraints::{Constraints, Limits};
use self::grid::{Grid, is_value};
use self::layout::Layout;
use self::pairs::Tables;
pub(crate) use self::records::Source;
use self::records::{Role, find_in_text};
use self::table::Table;
use self::vocabulary::{
    AMOUNT, COPIES, COST, ITEM, MAX, MIN, SIZE, VALUE_OR_SIZE, is_among, is_named, is_total,
};
use crate::draft::Draft;
use crate::error::{Result, bail, fault, quote};
use crate::precision::Precision;
use crate::sparse::Triplets;
use crate::tab::Tab;
use crate::text::Text;
use crate::{Model, Objective, ObjectiveKind, Quantity, ReadOptions, names};

/// Whether the first lines of a file of unknown format hold a sheet's header.
pub(crate) fn has_header(head: &str) -> bool {
    find_in_text(head, &[&|cell| heads_values(cell, &ReadOptions::default())]).is_some()
}

pub(crate) fn read_csv(
    text: &mut Text<'_>,
    options: &ReadOptions,
    precision: &Precision,
) -> Result<Model> {
    let mut tables = Tables::new(options, precision, &[]);
    let grid = read_grid(Source::Text(text), &mut tables)?;
    tables.code_page = text.code_page();
    assemble(grid, tables)
}

pub(crate) fn read_workbook(
    tabs: &[Tab],
    options: &ReadOptions,
    precision: &Precision,
) -> Result<Model> {
    let roles: [Role<'_>; 2] = [&|c| heads_names(c, options), &|c| heads_values(c, options)];
    let tab = book::pick(tabs, options.sheet.as_deref(), &roles)?;
    let (options, warning) = book::with_tables(tabs, tab, options)?;
    let mut tables = Tables::new(&options, precision, tabs);
    tables.warnings.extend(warning.into_iter().chain(tab.warning.clone()));
    let grid = read_grid(Source::Tab(tab), &mut tables).map_err(|error| error.in_tab(&tab.name))?;
    tables.warnings.extend(tab.merge_warning.get().cloned());
    assemble(grid, tables)
}

/// Whether the first lines of an answer hold the header of a table.
pub(crate) fn has_copies_header(head: &str) -> bool {
    find_in_text(head, &COPIES_ROLES).is_some_and(|(header, _)| header.roles == COPIES_ROLES.len())
}

const COPIES_ROLES: [Role<'_>; 2] = [&|cell| is_among(cell, ITEM), &|cell| is_among(cell, COPIES)];

/// The tab of a workbook that holds an answer.
pub(crate) fn copies_tab(tabs: &[Tab]) -> Result<&Tab> {
    let unclear = |_| fault!(Invalid, "an answer needs one tab that is headed `item,copies`");
    book::pick(tabs, None, &COPIES_ROLES).map_err(unclear)
}

/// Reads an answer's table of items and copies.
pub(crate) fn read_copies(
    source: Source<'_, '_>,
    warnings: &mut Vec<String>,
) -> Result<(Names, Vec<Quantity>)> {
    let (options, precision) = Default::default();
    let mut tables = Tables::new(&options, &precision, &[]);
    let copies = tables.numbered(source, [&[ITEM], &[COPIES]]);
    warnings.append(&mut tables.warnings);
    copies
}

fn heads_names(cell: &str, options: &ReadOptions) -> bool {
    options.name_column.as_ref().map_or_else(|| is_among(cell, ITEM), |name| is_named(cell, name))
}

fn heads_values(cell: &str, options: &ReadOptions) -> bool {
    is_value(cell, options) || is_among(cell, VALUE_OR_SIZE) || is_among(cell, COST)
}

fn read_grid(source: Source<'_, '_>, tables: &mut Tables<'_>) -> Result<Grid> {
    let Tables { options, precision, .. } = *tables;
    let roles: [Role<'_>; 2] = [&|c| heads_names(c, options), &|c| heads_values(c, options)];
    let example = "`item,value,…`; name your own headers with --name-column and --value-column";
    let table = Table::open(source, &roles, example, options, precision)?;
    Grid::read(table, options, precision, &mut tables.warnings)
}

/// Joins the items to the other tables.
fn assemble(mut grid: Grid, mut tables: Tables<'_>) -> Result<Model> {
    let Tables { options, precision, .. } = tables;
    let listed = options.capacities.as_ref().map(|path| tables.limits(path)).transpose()?;
    let listed = listed.unwrap_or_default();
    // A constraint in the table of uses may share its name with one of the items' own columns.
    let is_own = |h: &str| is_value(h, options) || is_among(h, MAX) || is_among(h, MIN);
    for column in grid.columns.iter_mut().filter(|c| options.uses.is_none() || !is_own(&c.header)) {
        let limits = listed.get(&column.header);
        if !limits.is_none() {
            // The other table makes it a constraint, in plain numbers.
            let fault = column.skipped.take().or(column.duration.as_deref().map(unitless));
            fault.map_or(Ok(()), Err)?;
        }
        column.limits = column.limits.or(limits);
    }

    let mut all = grid.columns.iter().map(|column| &column.limits).chain(&listed.limits);
    let has_floors = all.any(|limits| limits.floor.is_some());
    let layout = Layout::of(&grid, options, has_floors, &mut tables.warnings)?;
    check_units(&mut grid, &layout, options, &mut tables.warnings)?;
    let values = grid.column(layout.value).map(|v| precision.hold(v.unwrap_or_default())).collect();
    let blank = grid.column(layout.value).position(|value| value.is_none());
    if let Some(name) = blank.filter(|_| options.covers.is_none()).and_then(|at| grid.items.get(at))
    {
        tables
            .warnings
            .push(format!("items without a value, such as {}, are worth 0", quote(name)));
    }
    let bounds = |place, key, default| -> Result<Vec<u64>> {
        let copies = |(name, bound): (&str, Option<Quantity>)| {
            bound.map_or(Ok(default), |bound| precision.copies(bound, name, key))
        };
        grid.items.iter().zip(grid.column(place)).map(copies).collect()
    };
    let (min, max) = (bounds(layout.min, "min", 0)?, bounds(layout.max, "max", 1)?);

    let (mut constraints, moved) = column_constraints(&grid, &layout, options)?;
    for (name, &limits) in listed.names.iter().zip(&listed.limits) {
        constraints.add(name, limits)?;
    }
    let (items, mut sizes) = grid.into_sizes(&moved, precision);
    if let Some(path) = &options.uses {
        let mut entries = Triplets::from(sizes);
        tables.links(path, &USES_TABLE, SIZE, &items, &mut constraints.names, &mut entries)?;
        constraints.fill(options.capacity).map_err(|error| tables.place(error, path))?;
        sizes = entries.into_sparse(items.len());
        let total = constraints.names.iter().position(is_total);
        if let Some(total) = total.filter(|&at| sizes.rows.iter().all(|row| row.index() != at)) {
            let name = quote(constraints.names.get(total).unwrap_or_default());
            tables.warnings.push(format!("{name} was read as a constraint, which no item uses"));
        }
        if options.capacity.is_some() {
            tables.warnings.extend(names::lookalikes(&constraints.names, "constraint"));
        }
    }
    let objective = read_objective(&mut tables, &items)?;

    let (floors, capacities) = (constraints.floors(), constraints.capacities());
    let (sense, constraints) = (layout.sense, constraints.names);
    let draft = Draft { sense, items, values, min, max, sizes, ..Draft::default() };
    let mut model = Draft { constraints, floors, capacities, objective, ..draft }.build(options)?;
    model.warnings.splice(..0, tables.warnings);
    Ok(model)
}

/// Refuses values that could not be read, and durations that would meet plain numbers.
fn check_units(
    grid: &mut Grid,
    layout: &Layout,
    options: &ReadOptions,
    warnings: &mut Vec<String>,
) -> Result<()> {
    layout.value.and_then(|place| grid.columns[place].skipped.take()).map_or(Ok(()), Err)?;
    for (place, column) in grid.columns.iter().enumerate() {
        let Some(address) = &column.duration else { continue };
        let has_own_limits = !column.limits.is_none()
            && options.uses.is_none()
            && (column.limits.capacity.is_some() || options.capacity.is_none())
            && ![layout.min, layout.max].contains(&Some(place));
        if !has_own_limits && layout.value != Some(place) {
            return Err(unitless(address));
        }
        warnings
            .push(format!("the durations under {} were read as seconds", quote(&column.header)));
    }
    Ok(())
}

/// The constraints that are columns, and the position that each column has among them.
fn column_constraints(
    grid: &Grid,
    layout: &Layout,
    options: &ReadOptions,
) -> Result<(Constraints, Vec<Option<usize>>)> {
    // Beside a table of uses, a column that is not given a capacity is unlikely to be meant as one.
    let capacity = options.capacity.filter(|_| options.uses.is_none());
    let (mut constraints, mut moved) = (Constraints::default(), vec![None; grid.columns.len()]);
    for (place, column) in grid.columns.iter().enumerate() {
        let is_blank = column.limits.is_none() && !column.has_numbers;
        if is_blank || [layout.value, layout.min, layout.max].contains(&Some(place)) {
            continue;
        }
        let limits = column.limits.or(Limits { floor: None, capacity });
        if limits.is_none() {
            bail!(
                Invalid,
                "the column {} has no capacity; give it one in a row named `capacity` or with \
                 --capacity, or skip it with --ignore-column",
                quote(&column.header)
            );
        }
        moved[place] = Some(names::declare(&mut constraints.names, &column.header, "column")?);
        constraints.limits.push(limits);
    }
    Ok((constraints, moved))
}

fn read_objective(tables: &mut Tables<'_>, items: &Names) -> Result<Option<Objective>> {
    let options = tables.options;
    let Some(path) = &options.covers else { return Ok(None) };
    let (mut covered, mut entries) = (Names::new(), Triplets::default());
    tables.links(path, &COVERS_TABLE, AMOUNT, items, &mut covered, &mut entries)?;
    tables.warnings.extend(names::lookalikes(&covered, "element"));
    let covers = entries.into_sparse(items.len());
    if options.objective.is_none() && covers.sizes.iter().any(|&amount| amount != 1.0) {
        let fault = fault!(
            Ambiguous,
            "the table has amounts; say how they combine with --objective, beside --covers"
        );
        return Err(tables.place(fault, path));
    }
    let valued = options.elements.as_ref().map(|path| tables.element_values(path)).transpose()?;
    let (names, values) = valued.unwrap_or_default();
    let kind = options.objective.unwrap_or(ObjectiveKind::Coverage);
    let objective = Objective::gather(kind, names, values, &covered, covers)?;
    Ok(Some(Objective { cap: options.cap, ..objective }))
}
