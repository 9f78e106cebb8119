//! Reading an answer: ours in any format, or the `.sol` of HiGHS, SCIP, Gurobi or CBC.

use std::io::Read;
use std::marker::PhantomData;
use std::path::Path;

use serde::Deserialize;

use super::proposal::{Proposal, Statements};
use crate::error::{Result, bail, quote};
use crate::json::visit::{self, Amounts};
use crate::read::with_file;
use crate::text::Text;
use crate::{Model, json, number, sheet};

const NO_SOLUTION: &str = "the file holds no solution";

/// Reads an answer to a model from a file, telling its format from its content.
///
/// # Errors
///
/// A file that is malformed, or that names an item twice or one that the model lacks.
pub fn read_answer_file(path: impl AsRef<Path>, model: &Model) -> Result<Proposal> {
    with_file(path.as_ref(), |text| read_text(text, model))
}

/// Reads an answer from a stream, as [`read_answer_file`] does.
pub fn read_answer(bytes: impl Read, model: &Model) -> Result<Proposal> {
    read_text(Text::new(bytes)?, model)
}

fn read_text(mut text: Text<'_>, model: &Model) -> Result<Proposal> {
    let (head, mut statements) = (text.head()?, Statements::new(model));
    if head.trim().is_empty() {
        bail!(Invalid, "the file is empty; an answer that chooses nothing is the line `=obj= 0`");
    } else if head.trim_start().starts_with('{') {
        read_json(&mut text, &mut statements)?;
    } else if sheet::has_copies_header(&head) && !head.starts_with("=obj=") {
        let (names, copies) = sheet::read_copies(&mut text, &mut statements.warnings)?;
        names.iter().zip(copies).try_for_each(|(name, copies)| statements.add(name, copies))?;
    } else {
        read_sol(&mut text, &mut statements).map_err(|error| error.at(text.line()))?;
    }
    Ok(statements.finish())
}

/// Other keys are skipped, so that what `kcs solve --json` prints is an answer too.
#[derive(Deserialize)]
struct JsonAnswer {
    version: Option<f64>,
    value: Option<f64>,
    selection: Amounts,
}

fn read_json(text: &mut Text<'_>, statements: &mut Statements<'_>) -> Result<()> {
    let answer = visit::parse(text, PhantomData::<JsonAnswer>)?;
    answer.version.map_or(Ok(()), json::check_version)?;
    statements.claimed_value = answer.value;
    answer.selection.0.iter().try_for_each(|(name, copies)| statements.add(name, *copies))
}

fn read_sol(text: &mut Text<'_>, statements: &mut Statements<'_>) -> Result<()> {
    // HiGHS's own style has prose up to `# Columns`, and the rows' loads after `# Rows`.
    let mut in_prose = false;
    while let Some(line) = text.next_line()? {
        let words: Vec<&str> = line.split_whitespace().collect();
        let is_item = |name: &str| statements.find(name).is_some();
        match words[..] {
            [] => {}
            ["Model", "status"] => in_prose = true,
            ["#", "Columns", ..] => in_prose = false,
            ["#", "Rows", ..] => break,
            ["=infeas="] | ["no", "solution", "available"] => bail!(Invalid, "{NO_SOLUTION}"),
            ["Objective", value] if in_prose => statements.claimed_value = number::parse(value),
            _ if in_prose => {}
            ["=obj=", value]
            | ["objective", "value:", value]
            | ["#", "Objective", "value", "=", value]
            | [.., "-", "objective", "value", value] => {
                statements.claimed_value = Some(number::any(value)?);
            }
            // CBC puts an index first, and a reduced cost last.
            [index, name, copies, _] | ["**", index, name, copies, _]
                if number::whole(index).is_ok() && is_item(name) =>
            {
                statements.add(name, number::finite(copies)?)?;
            }
            [name, copies, ..] if is_item(name) && number::parse(copies).is_some() => {
                statements.add(name, number::finite(copies)?)?;
            }
            [first, ..] if first.starts_with('#') => {}
            ["solution", "status:", ..] => {}
            [ref name @ .., copies] if !name.is_empty() => {
                statements.add(&name.join(" "), number::finite(copies)?)?;
            }
            _ => bail!(Invalid, "expected an item and its copies, found {}", quote(line)),
        }
    }
    if in_prose {
        bail!(Invalid, "{NO_SOLUTION}");
    }
    Ok(())
}
