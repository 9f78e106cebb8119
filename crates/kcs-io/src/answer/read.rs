//! Reading an answer: ours in any format, or another solver's.

use std::io::Read;
use std::marker::PhantomData;
use std::path::Path;

use serde::Deserialize;

use super::proposal::{Proposal, Statements};
use super::sol;
use crate::contents::{Contents, with_file};
use crate::error::{Result, bail};
use crate::json::visit::{self, Amounts};
use crate::precision::Precision;
use crate::sheet::Source;
use crate::sheet::vocabulary::is_total;
use crate::text::Text;
use crate::{Model, json, sheet};

/// Reads an answer to a model from a file, telling its format from its content.
///
/// # Errors
///
/// A file that is malformed, or that names an item twice or one that the model lacks.
pub fn read_answer_file(path: impl AsRef<Path>, model: &Model) -> Result<Proposal> {
    with_file(path.as_ref(), model.code_page, |contents| read_contents(contents, model))
}

/// Reads an answer from a stream, as [`read_answer_file`] does.
pub fn read_answer(bytes: impl Read, model: &Model) -> Result<Proposal> {
    read_contents(Contents::open(bytes, model.code_page)?, model)
}

fn read_contents(contents: Contents<'_>, model: &Model) -> Result<Proposal> {
    let mut statements = Statements::new(model);
    match contents {
        Contents::Text(mut text) => read_text(&mut text, &mut statements)?,
        Contents::Workbook(tabs) => {
            let tab = sheet::copies_tab(&tabs)?;
            read_table(Source::Tab(tab), &mut statements).map_err(|e| e.in_tab(&tab.name))?;
            statements.warnings.extend(tab.warning.iter().chain(tab.merge_warning.get()).cloned());
        }
    }
    Ok(statements.finish())
}

fn read_text(text: &mut Text<'_>, statements: &mut Statements<'_>) -> Result<()> {
    let head = text.head()?;
    if head.trim().is_empty() {
        bail!(Invalid, "the file is empty; an answer that chooses nothing is the line `=obj= 0`");
    } else if head.trim_start().starts_with('{') {
        read_json(text, statements)
    } else if sheet::has_copies_header(&head) && !head.starts_with("=obj=") {
        read_table(Source::Text(text), statements)
    } else {
        sol::read(text, &head, statements).map_err(|error| error.at(text.line()))?;
        text.drain()
    }
}

fn read_table(source: Source<'_, '_>, statements: &mut Statements<'_>) -> Result<()> {
    let (names, copies) = sheet::read_copies(source, &mut statements.warnings)?;
    names.iter().zip(copies).try_for_each(|(name, copies)| {
        let is_total = is_total(name) && !statements.is_variable(name);
        if is_total { Ok(()) } else { statements.add(name, copies) }
    })
}

/// Other keys are skipped, so that what `kcs solve --json` prints is an answer too.
#[derive(Deserialize)]
struct JsonAnswer {
    version: Option<f64>,
    value: Option<f64>,
    selection: Amounts,
}

fn read_json(text: &mut Text<'_>, statements: &mut Statements<'_>) -> Result<()> {
    let answer = visit::parse(text, &Precision::default(), PhantomData::<JsonAnswer>)?;
    answer.version.map_or(Ok(()), json::check_version)?;
    statements.claimed_value = answer.value;
    answer.selection.0.iter().try_for_each(|(name, copies)| statements.add(name, *copies))
}
