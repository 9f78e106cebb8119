//! Free MPS, laid out so that with short names it is fixed MPS too.

use std::borrow::Cow;
use std::fmt::Display;
use std::io::{self, Write};

use super::terms::{Terms, Variable};
use crate::error::Result;
use crate::exact::Sum;
use crate::number::Shortest;
use crate::program::FLOOR_SUFFIX;
use crate::spelling::{Alphabet, Speller};
use crate::{Quantity, Sense, names};

/// A constraint as MPS states it.
struct Row<'a> {
    name: Cow<'a, str>,
    kind: char,
    rhs: f64,
    floor: Option<Floor>,
}

/// The floor of a row that has a capacity too.
enum Floor {
    Range(f64),
    /// Where no range reaches it exactly, it is a row of its own, with this name.
    Row(Box<str>, f64),
}

impl<'a> Row<'a> {
    fn new(
        name: Cow<'a, str>,
        limits: (Option<f64>, Option<f64>),
        is_taken: impl Fn(&str) -> bool,
    ) -> Self {
        let (kind, rhs, floor) = match limits {
            (floor, None) => ('G', floor.unwrap_or(0.0), None),
            (None, Some(capacity)) => ('L', capacity, None),
            (Some(floor), Some(capacity)) if floor == capacity => ('E', capacity, None),
            (Some(floor), Some(capacity)) => {
                let range = Sum::from_iter([capacity, -floor]).held();
                let floor = if let Some(range) = range.filter(|&range| range > 0.0) {
                    Floor::Range(range)
                } else {
                    Floor::Row(
                        names::unused(format!("{name}{FLOOR_SUFFIX}"), is_taken).into(),
                        floor,
                    )
                };
                ('L', capacity, Some(floor))
            }
        };
        Self { name, kind, rhs, floor }
    }

    /// The name, kind and right-hand side of the one or two rows that it takes.
    fn parts(&self) -> impl Iterator<Item = (&str, char, f64)> {
        let second = match &self.floor {
            Some(Floor::Row(name, floor)) => Some((&**name, 'G', *floor)),
            _ => None,
        };
        std::iter::once((&*self.name, self.kind, self.rhs)).chain(second)
    }
}

pub(super) fn write(out: &mut dyn Write, terms: &Terms<'_>) -> Result<Vec<String>> {
    let instance = terms.instance;
    let speller = Speller::new(instance, Alphabet::Word);
    // Some readers take a set's name for a row's or a column's if there is one like it.
    let is_taken =
        |name: &str| instance.find_constraint(name).is_some() || instance.find_item(name).is_some();
    let [objective, rhs, ranges, bounds] =
        ["obj", "rhs", "rng", "bnd"].map(|name| names::unused(name, is_taken));
    let row = |(j, floor, capacity)| Row::new(speller.constraint(j), (floor, capacity), is_taken);
    let rows: Vec<_> = terms.limits().map(row).collect();
    let parts = || rows.iter().flat_map(Row::parts);

    let sense = if terms.sense == Sense::Maximize { "OBJSENSE\n    MAX\n" } else { "" };
    writeln!(out, "NAME          packing\n{sense}ROWS\n N  {objective}")?;
    parts().try_for_each(|(row, kind, _)| writeln!(out, " {kind}  {row}"))?;

    writeln!(out, "COLUMNS")?;
    let mut within_integers = false;
    for item in instance.items() {
        let (name, variable) = (speller.item(item), terms.variable(item));
        mark(out, &mut within_integers, variable.is_integer())?;
        line(out, "", &name, &objective, Shortest(variable.cost))?;
        for (constraint, size) in instance.sizes(item) {
            let mut parts = rows[constraint.index()].parts();
            parts.try_for_each(|(row, ..)| line(out, "", &name, row, Shortest(size)))?;
        }
    }
    mark(out, &mut within_integers, false)?;

    writeln!(out, "RHS")?;
    if terms.constant != 0.0 {
        line(out, "", &rhs, &objective, Shortest(-terms.constant))?;
    }
    parts().try_for_each(|(row, _, number)| line(out, "", &rhs, row, Shortest(number)))?;
    let mut header = "RANGES\n";
    for row in &rows {
        if let Some(Floor::Range(range)) = row.floor {
            write!(out, "{}", std::mem::take(&mut header))?;
            line(out, "", &ranges, &row.name, Shortest(range))?;
        }
    }

    writeln!(out, "BOUNDS")?;
    for item in instance.items() {
        bound(out, &bounds, &speller.item(item), &terms.variable(item))?;
    }
    writeln!(out, "ENDATA")?;
    Ok(speller.warning().into_iter().collect())
}

fn line(
    out: &mut dyn Write,
    kind: &str,
    first: &str,
    second: &str,
    number: impl Display,
) -> io::Result<()> {
    let padding = |field: &str, width: usize| &"        "[..width.saturating_sub(field.len())];
    let (a, b, c) = (padding(kind, 2), padding(first, 8), padding(second, 8));
    writeln!(out, " {kind}{a} {first}{b}  {second}{c}  {number}")
}

/// Begins or ends a run of integer columns, if need be.
fn mark(out: &mut dyn Write, within: &mut bool, wanted: bool) -> io::Result<()> {
    if std::mem::replace(within, wanted) == wanted {
        return Ok(());
    }
    let marker = if wanted { "INTORG" } else { "INTEND" };
    writeln!(out, "    MARKER    'MARKER'                 '{marker}'")
}

/// Every upper bound is stated, since readers differ on an integer's default.
fn bound(out: &mut dyn Write, set: &str, name: &str, variable: &Variable) -> io::Result<()> {
    if variable.upper == Some(variable.lower) {
        return line(out, "FX", set, name, variable.lower);
    } else if variable.lower != Quantity::ZERO {
        line(out, "LO", set, name, variable.lower)?;
    }
    match variable.upper {
        Some(upper) => line(out, "UP", set, name, upper),
        None => writeln!(out, " PL {set:8}  {name}"),
    }
}
