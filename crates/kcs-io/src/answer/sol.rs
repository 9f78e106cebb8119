//! Solvers' solution files, each told by its first lines.

use super::proposal::Statements;
use crate::error::{Result, bail, quote};
use crate::precision::Precision;
use crate::spelling::xpress_mark;
use crate::text::Text;
use crate::{Quantity, number};

const NO_SOLUTION: &str = "the file holds no solution";

pub(super) fn read(text: &mut Text<'_>, head: &str, statements: &mut Statements<'_>) -> Result<()> {
    let lines: Vec<Vec<&str>> =
        head.lines().take(30).map(words).filter(|w| !w.is_empty()).collect();
    let has = |test: &dyn Fn(&[&str]) -> bool| lines.iter().any(|words| test(words));
    let read = match lines.first().map_or(&[][..], Vec::as_slice) {
        ["=obj=", ..] => read_pairs,
        [first, ..] if first.starts_with("<?xml") || first.starts_with("<CPLEX") => read_cplex,
        [.., "-", "objective", "value", _] | [.., "-", "objective", _] => read_cbc,
        ["Columns"] if has(&|words| words.starts_with(&["Index"])) => read_highs_table,
        ["Columns"] => read_highs_old,
        [_, _, ":", "Number", "of", "columns", ..] => read_highs_old,
        ["Problem:", ..] => read_glpk_report,
        ["c", "Problem:", ..] => read_glpk_raw,
        _ => read_pairs,
    };
    read(text, statements)
}

fn words(line: &str) -> Vec<&str> {
    line.split_whitespace().collect()
}

fn copies(word: &str) -> Result<Quantity> {
    Ok(Precision::default().examine(word, number::finite(word)?))
}

/// A name and its copies on each line: MIPLIB, SCIP, Gurobi, Xpress, lp_solve, and HiGHS by default.
fn read_pairs(text: &mut Text<'_>, statements: &mut Statements<'_>) -> Result<()> {
    // HiGHS's own style has prose up to `# Columns`, and the rows' loads after `# Rows`.
    let (mut in_prose, mut is_xpress) = (false, false);
    while let Some(line) = text.next_line()? {
        if let Some(mark) = xpress_mark(line) {
            statements.xpress_mark = Some(mark);
            continue;
        }
        let is_item = |name: &str| statements.is_variable(name);
        match words(line)[..] {
            [] => {}
            ["Model", "status"] => in_prose = true,
            ["#", "Columns", ..] => in_prose = false,
            ["#", "Rows", ..] | ["ENDATA"] | ["Actual", "values", "of", "the", "constraints:"] => {
                break;
            }
            ["=infeas="] | ["no", "solution", "available"] | ["This", "problem", "is", _] => {
                bail!(Invalid, "{NO_SOLUTION}")
            }
            ["Objective", value] if in_prose => statements.claimed_value = number::parse(value),
            _ if in_prose => {}
            ["#", "Objective", "value", "=", value] => {
                (statements.claimed_value, statements.omits_fixed) =
                    (Some(number::any(value)?), true);
            }
            ["=obj=", value]
            | ["objective", "value:", value]
            | ["Value", "of", "objective", "function:", value] => {
                statements.claimed_value = Some(number::any(value)?);
            }
            // CBC puts an index first, and a reduced cost last.
            [index, name, count, _] | ["**", index, name, count, _]
                if number::whole(index).is_ok() && is_item(name) =>
            {
                statements.add(name, copies(count)?)?;
            }
            [name, count, ..] if is_item(name) && number::parse(count).is_some() => {
                statements.add(name, copies(count)?)?;
            }
            ["C", name, count, ..] if is_item(name) => statements.add(name, copies(count)?)?,
            [first, ..] if first.starts_with('#') => {}
            ["solution", "status:", ..] | ["Actual", "values", "of", "the", "variables:"] => {}
            ["NAME"] | ["NAME", _] if !is_item("NAME") => is_xpress = true,
            // Xpress may add slacks, duals and reduced costs.
            ["S" | "D" | "R", _, _] if is_xpress => {}
            ["Parse", "called"] | ["set_XXXX", ..] => {}
            [ref name @ .., count] if !name.is_empty() => {
                statements.add(&name.join(" "), copies(count)?)?;
            }
            _ => bail!(Invalid, "expected an item and its copies, found {}", quote(line)),
        }
    }
    if in_prose {
        bail!(Invalid, "{NO_SOLUTION}");
    }
    Ok(())
}

/// CBC and python-mip: a status, then `index name copies cost`. If the rows are listed too, they
/// come first, and the indices begin again after them.
fn read_cbc(text: &mut Text<'_>, statements: &mut Statements<'_>) -> Result<()> {
    let (mut entries, mut last) = (Vec::new(), None);
    loop {
        let number = text.line() + 1;
        let Some(line) = text.next_line()? else { break };
        match words(line.trim_start_matches(['*', ' ']))[..] {
            [] => {}
            [.., "-", "objective", "value", value] | [.., "-", "objective", value] => {
                let status = line.to_lowercase();
                if ["infeasible", "unbounded", "no integer"].iter().any(|bad| status.contains(bad))
                {
                    bail!(Invalid, "{NO_SOLUTION}");
                }
                statements.claimed_value = Some(number::any(value)?);
            }
            [index, name, count] | [index, name, count, _] => {
                let index = Some(number::whole(index)?);
                if index <= std::mem::replace(&mut last, index) {
                    entries.clear();
                }
                entries.push((name.to_owned(), copies(count)?, number));
            }
            _ => bail!(Invalid, "expected an index, an item and its copies, found {}", quote(line)),
        }
    }
    let is_row = |name: &str| statements.is_row(name) && !statements.is_variable(name);
    let rows = entries.iter().rposition(|(name, ..)| is_row(name)).map_or(0, |last| last + 1);
    entries[rows..].iter().try_for_each(|(name, count, line)| {
        statements.add(name, *count).map_err(|error| error.at(*line))
    })
}

/// HiGHS's pretty style: `index [status] lower upper primal [dual] [type] name`.
fn read_highs_table(text: &mut Text<'_>, statements: &mut Statements<'_>) -> Result<()> {
    let mut in_columns = false;
    while let Some(line) = text.next_line()? {
        match words(line)[..] {
            ["Columns"] | ["Rows"] => in_columns = line.contains("Columns"),
            ["Objective", "value:", value] => statements.claimed_value = Some(number::any(value)?),
            ["Model", "status:", "Infeasible" | "Unbounded"] => bail!(Invalid, "{NO_SOLUTION}"),
            ["Index", ..] | [] => {}
            [_, ref fields @ .., name] if in_columns => {
                let Some(count) = fields.iter().filter(|f| number::parse(f).is_some()).nth(2)
                else {
                    bail!(Invalid, "{NO_SOLUTION}")
                };
                statements.add(name, copies(count)?)?;
            }
            _ => {}
        }
    }
    Ok(())
}

/// HiGHS's old style: under `Columns`, a line without a name for each.
fn read_highs_old(text: &mut Text<'_>, statements: &mut Statements<'_>) -> Result<()> {
    let mut column = None;
    while let Some(line) = text.next_line()? {
        match (&words(line)[..], &mut column) {
            (["Columns"], _) => column = Some(0),
            (["Rows"], _) => break,
            ([count, ..], Some(column)) => {
                statements.add_at(*column, copies(count)?)?;
                *column += 1;
            }
            _ => {}
        }
    }
    statements.check_count(column.unwrap_or(0))
}

/// What `glpsol -w` writes, as HiGHS can too: `j index [status] copies`, from 1.
fn read_glpk_raw(text: &mut Text<'_>, statements: &mut Statements<'_>) -> Result<()> {
    let mut columns = 0;
    while let Some(line) = text.next_line()? {
        match words(line)[..] {
            ["s", "mip", _, _, "u" | "n", _] | ["s", "bas", _, _, "u" | "n" | "i", ..] => {
                bail!(Invalid, "{NO_SOLUTION}")
            }
            ["s", .., value] => statements.claimed_value = Some(number::any(value)?),
            ["j", _, count] | ["j", _, count, _] | ["j", _, _, count, _] => {
                statements.add_at(columns, copies(count)?)?;
                columns += 1;
            }
            _ => {}
        }
    }
    statements.check_count(columns)
}

/// What `glpsol -o` writes, as HiGHS can too: `index name [mark] copies …`, where a long name has
/// its line to itself.
fn read_glpk_report(text: &mut Text<'_>, statements: &mut Statements<'_>) -> Result<()> {
    let (mut in_columns, mut entry) = (false, String::new());
    while let Some(line) = text.next_line()? {
        entry.extend([line, " "]);
        match words(&entry)[..] {
            ["Status:", ref status @ ..]
                if !status.iter().any(|w| w.ends_with("OPTIMAL") || *w == "FEASIBLE") =>
            {
                bail!(Invalid, "{NO_SOLUTION}")
            }
            ["Objective:", .., value, _] => statements.claimed_value = number::parse(value),
            ["No.", "Column", ..] => in_columns = true,
            [] if in_columns => return Ok(()),
            [rule, ..] if !in_columns || rule.starts_with("--") => {}
            [_, _] => continue,
            [_, name, mark, count, ..] if number::parse(mark).is_none() => {
                statements.add(name, copies(count)?)?;
            }
            [_, name, count, ..] => statements.add(name, copies(count)?)?,
            _ => {}
        }
        entry.clear();
    }
    if !in_columns {
        bail!(Invalid, "{NO_SOLUTION}");
    }
    Ok(())
}

/// CPLEX's XML, which has an element on each line. Of several solutions, the first is taken.
fn read_cplex(text: &mut Text<'_>, statements: &mut Statements<'_>) -> Result<()> {
    const ENTITIES: [(&str, &str); 5] =
        [("&lt;", "<"), ("&gt;", ">"), ("&quot;", "\""), ("&apos;", "'"), ("&amp;", "&")];
    let (mut unnamed, mut lists_all) = (Vec::new(), true);
    while let Some(line) = text.next_line()? {
        let attribute = |key: &str| Some(line.split_once(key)?.1.split_once('"')?.0);
        // The higher levels leave out the variables that are continuous or 0.
        lists_all &= attribute("writeLevel=\"").is_none_or(|level| matches!(level, "0" | "1"));
        if let Some(value) = attribute("objectiveValue=\"") {
            statements.claimed_value = Some(number::any(value)?);
        } else if line.contains("<variable ") {
            if line.matches("<variable ").count() > 1 {
                bail!(Invalid, "expected one variable on each line, as CPLEX writes them");
            }
            match [" name=\"", " index=\"", " value=\""].map(attribute) {
                [Some(name), _, Some(count)] => {
                    let name = ENTITIES.iter().fold(name.to_owned(), |n, (a, b)| n.replace(a, b));
                    statements.add(&name, copies(count)?)?;
                }
                [None, Some(index), Some(count)] => {
                    let Ok(index) = index.parse::<u32>() else {
                        bail!(Invalid, "expected a variable's index, found {}", quote(index))
                    };
                    unnamed.push((index as usize, copies(count)?));
                }
                _ => bail!(Invalid, "expected a variable's name and value, found {}", quote(line)),
            }
        } else if line.contains("</variables>") {
            return add_unnamed(&unnamed, lists_all, statements);
        }
    }
    bail!(Invalid, "{NO_SOLUTION}, or is cut off")
}

/// Adds the variables of which CPLEX gives only the index. In the model's file it calls them `x1`,
/// `x2` and so on, and an LP file may have them in another order, so those names come first.
fn add_unnamed(
    unnamed: &[(usize, Quantity)],
    lists_all: bool,
    statements: &mut Statements<'_>,
) -> Result<()> {
    let Some(last) = unnamed.iter().map(|&(index, _)| index).max() else { return Ok(()) };
    let name = |index: usize| format!("x{}", index + 1);
    let has_names = unnamed.iter().all(|&(index, _)| statements.is_variable(&name(index)));
    if has_names && !statements.is_variable("x0") {
        statements
            .warnings
            .push("the answer has no names, so CPLEX's x1, x2, … were assumed".into());
        return unnamed.iter().try_for_each(|&(index, count)| statements.add(&name(index), count));
    }
    unnamed.iter().try_for_each(|&(index, count)| statements.add_at(index, count))?;
    statements.check_count((last + 1).max(if lists_all { 0 } else { statements.item_count() }))
}
