//! CSV: one sheet, or tables.

use std::fmt;
use std::io::{self, Write};
use std::path::Path;

use kcs_core::{Instance, ItemId, UNLIMITED};

use crate::error::{Result, bail};
use crate::number::Shortest;
use crate::sheet::vocabulary::needs_guard;
use crate::spelling::{Alphabet, Speller};
use crate::{Destination, Model, Objective, ObjectiveKind};

/// A sheet has a cell for every item and constraint. Past this many, tables are the way.
const MOST_CELLS: usize = 200_000_000;

/// Prints a name as a cell that no spreadsheet runs or splits.
pub(crate) struct Cell<'a>(pub(crate) &'a str);

impl fmt::Display for Cell<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let guard = if needs_guard(self.0) { "'" } else { "" };
        if self.0.contains([',', ';', '|', '"']) {
            write!(f, "\"{guard}{}\"", self.0.replace('"', "\"\""))
        } else {
            write!(f, "{guard}{}", self.0)
        }
    }
}

/// Returns a warning if names had to change.
pub(super) fn write_sheet(out: &mut dyn Write, model: &Model) -> Result<Option<String>> {
    let instance = model.instance();
    let width = instance.constraint_count();
    let cells = width.saturating_mul(instance.item_count());
    if cells > MOST_CELLS {
        bail!(Unsupported, "one sheet would have {cells} cells; write tables with --tables");
    }
    let (speller, commas) = (Speller::new(instance, Alphabet::Cell), ",".repeat(width));
    write!(out, "item,value,max")?;
    instance.constraints().try_for_each(|j| write!(out, ",{}", Cell(&speller.constraint(j))))?;
    for item in instance.items() {
        write_item(out, instance, &speller, item)?;
        let mut written = 0;
        for (constraint, size) in instance.sizes(item) {
            write!(out, "{}{}", &commas[written..=constraint.index()], Shortest(size))?;
            written = constraint.index() + 1;
        }
        write!(out, "{}", &commas[written..])?;
    }
    write!(out, "\ncapacity,,")?;
    instance.constraints().try_for_each(|j| write!(out, ",{}", Shortest(instance.capacity(j))))?;
    writeln!(out)?;
    Ok(speller.warning())
}

/// Begins a line with an item's name, value and upper bound.
fn write_item(
    out: &mut dyn Write,
    instance: &Instance,
    speller: &Speller<'_>,
    item: ItemId,
) -> io::Result<()> {
    write!(out, "\n{},{},", Cell(&speller.item(item)), Shortest(instance.value(item)))?;
    match instance.max(item) {
        UNLIMITED => write!(out, "unlimited"),
        max => write!(out, "{max}"),
    }
}

/// Writes a model as CSV tables, which suit a large or sparse one. Returns warnings.
///
/// For the path `plan.csv` the items go there, beside `plan.uses.csv` and `plan.capacities.csv`.
/// A submodular objective adds `plan.covers.csv` and `plan.elements.csv`. Each is a
/// [`Destination`].
pub fn write_tables(path: impl AsRef<Path>, model: &Model) -> Result<Vec<String>> {
    let (path, instance) = (path.as_ref(), model.instance());
    let speller = Speller::new(instance, Alphabet::Cell);
    let (items, uses, capacities) =
        (Destination::new(path)?, beside(path, "uses")?, beside(path, "capacities")?);
    let mut warnings = Vec::new();
    if let Some(objective) = model.objective() {
        write_objective(path, instance, objective, &speller)?;
        let cap = objective.cap.map(|cap| format!(" --cap {cap}")).unwrap_or_default();
        let advice = format!("read these tables with --objective {}{cap}", objective.kind);
        warnings.extend((objective.kind != ObjectiveKind::Coverage).then_some(advice));
    }
    table(&items, "item,value,max", |out| {
        instance.items().try_for_each(|item| write_item(out, instance, &speller, item))
    })?;
    table(&uses, "item,constraint,size", |out| {
        instance.items().try_for_each(|item| {
            let sizes = instance.sizes(item).map(|(j, size)| (speller.constraint(j), size));
            links(out, &speller.item(item), sizes)
        })
    })?;
    table(&capacities, "constraint,capacity", |out| {
        instance
            .constraints()
            .try_for_each(|j| pair(out, &speller.constraint(j), instance.capacity(j)))
    })?;
    warnings.extend(speller.warning().into_iter().chain(super::folding(model)));
    Ok(warnings)
}

fn write_objective(
    path: &Path,
    instance: &Instance,
    objective: &Objective,
    speller: &Speller<'_>,
) -> Result<()> {
    let (covers, elements) = (beside(path, "covers")?, beside(path, "elements")?);
    let element = |index: usize| {
        let name = objective.names.get(index).unwrap_or_default();
        speller.spell(name.into(), index, |name| objective.names.position(name).is_some())
    };
    table(&covers, "item,element,amount", |out| {
        instance.items().try_for_each(|item| {
            let amounts = objective.covers(item).map(|(index, amount)| (element(index), amount));
            links(out, &speller.item(item), amounts)
        })
    })?;
    table(&elements, "element,value", |out| {
        objective
            .values
            .iter()
            .enumerate()
            .try_for_each(|(index, &value)| pair(out, &element(index), value))
    })
}

/// The path with a table's name put before its extension.
fn beside(path: &Path, table: &str) -> Result<Destination> {
    let name = path.file_name().unwrap_or_default().to_string_lossy();
    let (stem, extension) =
        name.split_at(name.trim_end_matches(".gz").rfind('.').unwrap_or(name.len()));
    Destination::new(path.with_file_name(format!("{stem}.{table}{extension}")))
}

/// Writes a header, and `rows` that each begin with a line ending.
fn table(
    to: &Destination,
    header: &str,
    rows: impl FnOnce(&mut dyn Write) -> io::Result<()>,
) -> Result<()> {
    to.write(|out| {
        write!(out, "{header}")?;
        rows(out)?;
        Ok(writeln!(out)?)
    })
}

fn pair(out: &mut dyn Write, name: &str, number: f64) -> io::Result<()> {
    write!(out, "\n{},{}", Cell(name), Shortest(number))
}

fn links(
    out: &mut dyn Write,
    item: &str,
    mut others: impl Iterator<Item = (impl AsRef<str>, f64)>,
) -> io::Result<()> {
    others.try_for_each(|(other, number)| {
        write!(out, "\n{},{},{}", Cell(item), Cell(other.as_ref()), Shortest(number))
    })
}
