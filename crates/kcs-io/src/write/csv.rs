//! CSV: one sheet, or tables.

use std::fmt;
use std::io::{self, Write};
use std::path::Path;

use kcs_core::ItemId;

use super::WriteOptions;
use super::terms::{Terms, Variable};
use crate::error::{Result, bail};
use crate::number::Shortest;
use crate::sheet::vocabulary::needs_guard;
use crate::spelling::{Alphabet, Speller};
use crate::{Destination, Model, Objective, ObjectiveKind, Quantity, Sense, format};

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

/// Prints a limit, or nothing.
struct Limit(Option<f64>);

impl fmt::Display for Limit {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.map_or(Ok(()), |limit| Shortest(limit).fmt(f))
    }
}

/// What a sheet and tables have in common. Each row begins with a line ending.
struct Writer<'a> {
    terms: &'a Terms<'a>,
    speller: Speller<&'a kcs_core::Instance>,
    delimiter: char,
    has_min: bool,
    has_floors: bool,
}

pub(super) fn write_sheet(out: &mut dyn Write, terms: &Terms<'_>, d: char) -> Result<Vec<String>> {
    let (instance, writer) = (terms.instance, Writer::new(terms, d));
    let width = instance.constraint_count();
    let cells = width.saturating_mul(instance.item_count());
    if cells > MOST_CELLS {
        bail!(Unsupported, "one sheet would have {cells} cells; write tables with --tables");
    }
    let gaps = String::from(d).repeat(width + 3);
    write!(out, "{}", writer.item_headers().join(&gaps[..1]))?;
    instance
        .constraints()
        .try_for_each(|j| write!(out, "{d}{}", Cell(&writer.speller.constraint(j))))?;
    for item in instance.items() {
        writer.item(out, item)?;
        let mut written = 0;
        for (constraint, size) in instance.sizes(item) {
            write!(out, "{}{}", &gaps[written..=constraint.index()], Shortest(size))?;
            written = constraint.index() + 1;
        }
        write!(out, "{}", &gaps[written..width])?;
    }
    let own = &gaps[..writer.item_headers().len() - 1];
    if writer.has_floors {
        write!(out, "\nat least{own}")?;
        terms.limits().try_for_each(|(_, floor, _)| write!(out, "{d}{}", Limit(floor)))?;
    }
    write!(out, "\ncapacity{own}")?;
    terms.limits().try_for_each(|(.., capacity)| write!(out, "{d}{}", Limit(capacity)))?;
    writeln!(out)?;
    Ok(writer.warnings().collect())
}

/// Writes a model as CSV tables, which suit a large or sparse one. Returns warnings.
///
/// For the path `plan.csv` the items go there, beside `plan.uses.csv` and `plan.capacities.csv`.
/// A submodular objective adds `plan.covers.csv` and `plan.elements.csv`. Each is a
/// [`Destination`].
pub fn write_tables(path: impl AsRef<Path>, model: &Model) -> Result<Vec<String>> {
    let (path, terms) = (path.as_ref(), Terms::of_items(model));
    let writer = Writer::new(&terms, WriteOptions::from_path(path).delimiter());
    let Writer { speller, delimiter: d, .. } = &writer;
    let (items, uses, capacities) =
        (Destination::new(path)?, beside(path, "uses")?, beside(path, "capacities")?);
    let mut warnings = Vec::from_iter(terms.rounding.clone());
    if let Some(objective) = model.objective() {
        writer.objective(path, objective)?;
        let cap = objective.cap.map(|cap| format!(" --cap {cap}")).unwrap_or_default();
        let advice = format!("read these tables with --objective {}{cap}", objective.kind);
        warnings.extend((objective.kind != ObjectiveKind::Coverage).then_some(advice));
    }
    writer.table(&items, &writer.item_headers(), |out| {
        terms.instance.items().try_for_each(|item| writer.item(out, item))
    })?;
    writer.table(&uses, &["item", "constraint", "size"], |out| {
        terms.instance.items().try_for_each(|item| {
            let sizes = terms.instance.sizes(item).map(|(j, size)| (speller.constraint(j), size));
            writer.links(out, item, sizes)
        })
    })?;
    let headers = &["constraint", "capacity", "floor"][..2 + usize::from(writer.has_floors)];
    writer.table(&capacities, headers, |out| {
        terms.limits().try_for_each(|(j, floor, capacity)| {
            write!(out, "\n{}{d}{}", Cell(&speller.constraint(j)), Limit(capacity))?;
            if writer.has_floors { write!(out, "{d}{}", Limit(floor)) } else { Ok(()) }
        })
    })?;
    warnings.extend(writer.warnings());
    Ok(warnings)
}

/// The path with a table's name put before its extension.
fn beside(path: &Path, table: &str) -> Result<Destination> {
    let name = path.file_name().unwrap_or_default().to_string_lossy();
    let (stem, extension) =
        name.split_at(format::without_packing(&name).rfind('.').unwrap_or(name.len()));
    Destination::new(path.with_file_name(format!("{stem}.{table}{extension}")))
}

impl<'a> Writer<'a> {
    fn new(terms: &'a Terms<'a>, delimiter: char) -> Self {
        Self {
            terms,
            speller: Speller::new(terms.instance, Alphabet::Cell),
            delimiter,
            has_min: terms
                .instance
                .items()
                .any(|item| terms.variable(item).lower != Quantity::ZERO),
            has_floors: terms.limits().any(|(_, floor, _)| floor.is_some()),
        }
    }

    fn item_headers(&self) -> Vec<&'static str> {
        let value = if self.terms.sense == Sense::Minimize { "cost to minimize" } else { "value" };
        ["item", value].into_iter().chain(self.has_min.then_some("min")).chain(["max"]).collect()
    }

    /// Begins a row with an item's name, value and bounds.
    fn item(&self, out: &mut dyn Write, item: ItemId) -> io::Result<()> {
        let (d, Variable { cost, lower, upper }) = (self.delimiter, self.terms.variable(item));
        write!(out, "\n{}{d}{}{d}", Cell(&self.speller.item(item)), Shortest(cost))?;
        if self.has_min {
            write!(out, "{lower}{d}")?;
        }
        match upper {
            Some(max) => write!(out, "{max}"),
            None => write!(out, "unlimited"),
        }
    }

    fn objective(&self, path: &Path, objective: &Objective) -> Result<()> {
        let (covers, elements) = (beside(path, "covers")?, beside(path, "elements")?);
        let element = |index: usize| {
            let name = objective.names.get(index).unwrap_or_default();
            self.speller.spell(name.into(), index, |name| objective.names.position(name).is_some())
        };
        self.table(&covers, &["item", "element", "amount"], |out| {
            self.terms.instance.items().try_for_each(|item| {
                let amounts =
                    objective.covers(item).map(|(index, amount)| (element(index), amount));
                self.links(out, item, amounts)
            })
        })?;
        self.table(&elements, &["element", "value"], |out| {
            objective.values.iter().enumerate().try_for_each(|(index, &value)| {
                write!(out, "\n{}{}{}", Cell(&element(index)), self.delimiter, Shortest(value))
            })
        })
    }

    fn table(
        &self,
        to: &Destination,
        headers: &[&str],
        rows: impl FnOnce(&mut dyn Write) -> io::Result<()>,
    ) -> Result<()> {
        to.write(|out| {
            write!(out, "{}", headers.join(&String::from(self.delimiter)))?;
            rows(out)?;
            Ok(writeln!(out)?)
        })
    }

    fn links(
        &self,
        out: &mut dyn Write,
        item: ItemId,
        mut others: impl Iterator<Item = (impl AsRef<str>, f64)>,
    ) -> io::Result<()> {
        let (item, d) = (self.speller.item(item), self.delimiter);
        others.try_for_each(|(other, number)| {
            write!(out, "\n{}{d}{}{d}{}", Cell(&item), Cell(other.as_ref()), Shortest(number))
        })
    }

    fn warnings(self) -> impl Iterator<Item = String> {
        let constant =
            Some(self.terms.constant).filter(|&constant| constant != 0.0).map(|constant| {
                format!("the format has no constant, so values leave out {}", Shortest(constant))
            });
        self.speller.warning().into_iter().chain(self.terms.folding()).chain(constant)
    }
}
