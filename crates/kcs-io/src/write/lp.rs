//! CPLEX LP.

use std::borrow::Cow;
use std::io::{self, Write};

use kcs_core::Instance;

use super::terms::{Terms, Variable};
use crate::error::Result;
use crate::number::Shortest;
use crate::program::FLOOR_SUFFIX;
use crate::sparse::{Sparse, Triplets};
use crate::spelling::{Alphabet, CONSTANT_VARIABLE, Speller};
use crate::{Sense, names};

/// A line is broken once its names are this long, far below what any reader refuses.
const LINE_BYTES: usize = 60;

pub(super) fn write(out: &mut dyn Write, program: &Terms<'_>) -> Result<Vec<String>> {
    let instance = program.instance;
    let speller = Speller::new(instance, Alphabet::Lp);
    let is_taken = |name: &str| instance.find_constraint(name).is_some();
    let names: Vec<_> = instance.items().map(|item| speller.item(item)).collect();
    let variables = || names.iter().zip(instance.items().map(|item| program.variable(item)));

    // Gurobi takes a bare constant for a variable's name, so it is the cost of a variable fixed at 1.
    let is_item = |name: &str| names.iter().any(|item| item == name);
    let one =
        (program.constant != 0.0).then(|| Cow::from(names::unused(CONSTANT_VARIABLE, is_item)));

    let sense = if program.sense == Sense::Maximize { "Maximize" } else { "Minimize" };
    write!(out, "{sense}\n {}:", names::unused("obj", is_taken))?;
    // Costs of zero are written too, so that the variables keep their order.
    let costs = variables().map(|(name, variable)| (name, variable.cost));
    terms(out, costs.chain(one.iter().map(|name| (name, program.constant))))?;

    writeln!(out, "\nSubject To")?;
    let rows = transposed(instance)?;
    for (constraint, floor, capacity) in program.limits() {
        let mut side = |name: &str, relation: &str, rhs: f64| {
            write!(out, " {name}:")?;
            let row = rows.column(constraint.index());
            let filler = names.first().filter(|_| row.len() == 0).map(|name| (name, 0.0));
            terms(out, row.map(|(item, size)| (&names[item], size)).chain(filler))?;
            writeln!(out, " {relation} {}", Shortest(rhs))
        };
        let name = speller.constraint(constraint);
        match (floor, capacity) {
            (floor, None) => side(&name, ">=", floor.unwrap_or(0.0))?,
            (None, Some(capacity)) => side(&name, "<=", capacity)?,
            (Some(floor), Some(capacity)) if floor == capacity => side(&name, "=", capacity)?,
            // Few solvers read a row with two sides.
            (Some(floor), Some(capacity)) => {
                side(&name, "<=", capacity)?;
                side(&names::unused(format!("{name}{FLOOR_SUFFIX}"), is_taken), ">=", floor)?;
            }
        }
    }

    let general = || variables().filter(|(_, variable)| !variable.is_binary());
    let ranges = general().map(|(name, variable)| bounds(name, &variable));
    section(out, "Bounds", ranges.chain(one.iter().map(|name| format!("{name} = 1"))))?;
    section(out, "Binaries", variables().filter(|(_, v)| v.is_binary()).map(|(name, _)| name))?;
    section(out, "Generals", general().filter(|(_, v)| v.is_integer()).map(|(name, _)| name))?;
    writeln!(out, "End")?;
    Ok(speller.warning().into_iter().collect())
}

/// Each constraint's items and sizes.
fn transposed(instance: &Instance) -> Result<Sparse> {
    let mut entries = Triplets::default();
    for item in instance.items() {
        instance
            .sizes(item)
            .try_for_each(|(j, size)| entries.push(j.index(), item.index(), size))?;
    }
    Ok(entries.into_sparse(instance.constraint_count()))
}

fn terms<'a>(
    out: &mut dyn Write,
    terms: impl Iterator<Item = (&'a Cow<'a, str>, f64)>,
) -> io::Result<()> {
    let mut used = 0;
    for (name, factor) in terms {
        if used >= LINE_BYTES {
            write!(out, "\n  ")?;
            used = 0;
        }
        signed(out, factor)?;
        write!(out, " {name}")?;
        used += name.len() + " + 1 ".len();
    }
    Ok(())
}

fn signed(out: &mut dyn Write, number: f64) -> io::Result<()> {
    write!(out, " {} {}", if number < 0.0 { '-' } else { '+' }, Shortest(number.abs()))
}

fn bounds(name: &str, variable: &Variable) -> String {
    let lower = variable.lower;
    match variable.upper {
        Some(upper) => format!("{lower} <= {name} <= {upper}"),
        None => format!("{name} >= {lower}"),
    }
}

/// A section of one entry a line, unless it is empty.
fn section(
    out: &mut dyn Write,
    title: &str,
    entries: impl Iterator<Item: std::fmt::Display>,
) -> io::Result<()> {
    for (index, entry) in entries.enumerate() {
        if index == 0 {
            writeln!(out, "{title}")?;
        }
        writeln!(out, " {entry}")?;
    }
    Ok(())
}
