//! Free MPS, laid out so that with short names it is fixed MPS too.

use std::io::{self, Write};

use super::unfolded::{Unfolded, Variable};
use crate::error::Result;
use crate::number::Shortest;
use crate::spelling::{Alphabet, Speller};
use crate::{Model, Sense, names};

/// Returns a warning if names had to change.
pub(super) fn write(out: &mut dyn Write, model: &Model) -> Result<Option<String>> {
    let (instance, program) = (model.instance(), Unfolded::of(model)?);
    let speller = Speller::new(instance, Alphabet::Word);
    let rows: Vec<_> = instance.constraints().map(|j| speller.constraint(j)).collect();
    // Some readers take a set's name for a row's or a column's if there is one like it.
    let is_taken =
        |name: &str| instance.find_constraint(name).is_some() || instance.find_item(name).is_some();
    let [objective, rhs, bounds] = ["obj", "rhs", "bnd"].map(|name| names::unused(name, is_taken));

    let sense = if model.sense() == Sense::Maximize { "OBJSENSE\n    MAX\n" } else { "" };
    writeln!(out, "NAME          packing\n{sense}ROWS\n N  {objective}")?;
    rows.iter().try_for_each(|row| writeln!(out, " L  {row}"))?;

    writeln!(out, "COLUMNS")?;
    let mut within_integers = false;
    for item in instance.items() {
        let (name, variable) = (speller.item(item), program.variable(item));
        mark(out, &mut within_integers, variable.is_integer())?;
        line(out, "", &name, &objective, variable.cost)?;
        instance
            .sizes(item)
            .try_for_each(|(j, size)| line(out, "", &name, &rows[j.index()], size))?;
    }
    mark(out, &mut within_integers, false)?;

    writeln!(out, "RHS")?;
    if program.constant != 0.0 {
        line(out, "", &rhs, &objective, -program.constant)?;
    }
    rows.iter()
        .zip(&program.rhs)
        .try_for_each(|(row, &number)| line(out, "", &rhs, row, number))?;

    writeln!(out, "BOUNDS")?;
    for item in instance.items() {
        bound(out, &bounds, &speller.item(item), &program.variable(item))?;
    }
    writeln!(out, "ENDATA")?;
    Ok(speller.warning())
}

fn line(out: &mut dyn Write, kind: &str, first: &str, second: &str, number: f64) -> io::Result<()> {
    let padding = |field: &str, width: usize| &"        "[..width.saturating_sub(field.len())];
    let (a, b, c) = (padding(kind, 2), padding(first, 8), padding(second, 8));
    writeln!(out, " {kind}{a} {first}{b}  {second}{c}  {}", Shortest(number))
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
    } else if variable.lower != 0.0 {
        line(out, "LO", set, name, variable.lower)?;
    }
    match variable.upper {
        Some(upper) => line(out, "UP", set, name, upper),
        None => writeln!(out, " PL {set:8}  {name}"),
    }
}
