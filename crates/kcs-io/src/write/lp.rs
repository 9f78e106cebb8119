//! CPLEX LP.

use std::borrow::Cow;
use std::io::{self, Write};

use kcs_core::Instance;

use super::unfolded::{Unfolded, Variable};
use crate::error::Result;
use crate::number::Shortest;
use crate::sparse::{Sparse, Triplets};
use crate::spelling::{Alphabet, Speller};
use crate::{Model, Sense, names};

/// A line is broken once its names are this long, far below what any reader refuses.
const LINE_BYTES: usize = 60;

/// Returns a warning if names had to change.
pub(super) fn write(out: &mut dyn Write, model: &Model) -> Result<Option<String>> {
    let (instance, program) = (model.instance(), Unfolded::of(model)?);
    let speller = Speller::new(instance, Alphabet::Lp);
    let names: Vec<_> = instance.items().map(|item| speller.item(item)).collect();
    let variables = || names.iter().zip(instance.items().map(|item| program.variable(item)));

    let sense = if model.sense() == Sense::Maximize { "Maximize" } else { "Minimize" };
    write!(out, "{sense}\n {}:", names::unused("obj", |n| instance.find_constraint(n).is_some()))?;
    // Costs of zero are written too, so that the variables keep their order.
    terms(out, variables().map(|(name, variable)| (name, variable.cost)))?;
    if program.constant != 0.0 {
        signed(out, program.constant)?;
    }

    writeln!(out, "\nSubject To")?;
    let rows = transposed(instance)?;
    for (constraint, &rhs) in instance.constraints().zip(&program.rhs) {
        write!(out, " {}:", speller.constraint(constraint))?;
        let row = rows.column(constraint.index());
        let filler = names.first().filter(|_| row.len() == 0).map(|name| (name, 0.0));
        terms(out, row.map(|(item, size)| (&names[item], size)).chain(filler))?;
        writeln!(out, " <= {}", Shortest(rhs))?;
    }

    let general = || variables().filter(|(_, variable)| !variable.is_binary());
    section(out, "Bounds", general().map(|(name, variable)| bounds(name, &variable)))?;
    section(out, "Binaries", variables().filter(|(_, v)| v.is_binary()).map(|(name, _)| name))?;
    section(out, "Generals", general().filter(|(_, v)| v.is_integer()).map(|(name, _)| name))?;
    writeln!(out, "End")?;
    Ok(speller.warning())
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
    let lower = Shortest(variable.lower);
    match variable.upper {
        Some(upper) => format!("{lower} <= {name} <= {}", Shortest(upper)),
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
