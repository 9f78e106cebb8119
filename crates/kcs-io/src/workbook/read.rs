//! A workbook's cells, as the spreadsheet shows them.

use std::collections::HashMap;
use std::fmt::Display;
use std::io::Cursor;
use std::panic;

use calamine::{Data, Dimensions, Ods, Reader, SheetType, SheetVisible, Sheets, Xls, Xlsb, Xlsx};
use kcs_core::round_to_digits;

use super::size::{self, Zipped};
use super::{merges, time};
use crate::error::{Error, Result, fault, quote};
use crate::number::Shortest;
use crate::tab::{Area, Kind, Tab, address};

/// What spreadsheets show of a number, so that their 0.1 + 0.2 is 0.3.
pub(super) const SHOWN_DIGITS: u32 = 15;

type Book<'a> = Sheets<Cursor<&'a [u8]>>;

/// The tabs that are not empty.
pub(crate) fn read(bytes: &[u8]) -> Result<Vec<Tab>> {
    // The parsers of the binary kinds index by what a file claims.
    let caught = panic::catch_unwind(|| read_tabs(bytes));
    caught.unwrap_or_else(|_| Err(damaged("its parts do not fit together")))
}

fn read_tabs(bytes: &[u8]) -> Result<Vec<Tab>> {
    let file = Cursor::new(bytes);
    let zipped = bytes.starts_with(b"PK").then(|| size::check(bytes)).transpose()?;
    let (kind, may_merge) =
        zipped.map_or((None, true), |(kind, may_merge)| (Some(kind), may_merge));
    let mut book = match kind {
        Some(Zipped::Xlsx) => Sheets::Xlsx(Xlsx::new(file).map_err(damaged)?),
        Some(Zipped::Xlsb) => Sheets::Xlsb(Xlsb::new(file).map_err(damaged)?),
        Some(Zipped::Ods) => Sheets::Ods(Ods::new(file).map_err(damaged)?),
        None => Sheets::Xls(Xls::new(file).map_err(damaged)?),
    };
    let is_ods = matches!(book, Sheets::Ods(_));
    let mut ods_merges = if is_ods && may_merge { merges::in_ods(bytes)? } else { HashMap::new() };
    let (mut tabs, sheets) = (Vec::new(), book.sheets_metadata().to_vec());
    for sheet in sheets.into_iter().filter(|sheet| sheet.typ == SheetType::WorkSheet) {
        let mut filler = Filler::default();
        filler.fill(&mut book, &sheet.name).map_err(|error| error.in_tab(&sheet.name))?;
        let mut tab = filler.finish(sheet.name, sheet.visible != SheetVisible::Visible);
        if may_merge {
            let areas = match &mut book {
                Sheets::Xlsx(book) => areas(book.merge_cells_by_sheet_name(&tab.name)),
                Sheets::Xlsb(book) => areas(book.merge_cells_by_sheet_name(&tab.name)),
                Sheets::Xls(book) => areas(book.merge_cells_by_sheet_name(&tab.name)),
                Sheets::Ods(_) => Ok(ods_merges.remove(&tab.name).unwrap_or_default()),
            };
            tab.merge(areas.map_err(|error| error.in_tab(&tab.name))?);
        }
        tabs.extend((!tab.is_empty()).then_some(tab));
    }
    Ok(tabs)
}

fn areas(merged: std::result::Result<Vec<Dimensions>, impl Display>) -> Result<Vec<Area>> {
    let area = |Dimensions { start, end }| Area { first: start, last: end };
    Ok(merged.map_err(damaged)?.into_iter().map(area).collect())
}

pub(super) fn damaged(error: impl Display) -> Error {
    let error = quote(&error.to_string());
    fault!(
        Invalid,
        "this is no workbook, or one that is damaged or has a password ({error}); if it opens, \
         save the sheet as CSV"
    )
}

#[derive(Default)]
struct Filler {
    tab: Tab,
    /// The first formula, and whether any has a result other than 0.
    first_formula: Option<(u32, u32)>,
    has_results: bool,
    /// The first formula that was taken for blank, though it may never have been calculated.
    first_blank: Option<(u32, u32)>,
}

impl Filler {
    fn fill(&mut self, book: &mut Book<'_>, name: &str) -> Result<()> {
        // Only this kind can be read without a place for each empty cell.
        if let Sheets::Xlsx(book) = book {
            let mut cells = book.worksheet_cells_reader(name).map_err(damaged)?;
            while let Some(cell) = cells.next_cell_with_formula_metadata().map_err(damaged)? {
                self.add(cell.pos, &cell.value.into(), cell.formula.is_some())?;
            }
            return Ok(());
        }
        let values = book.worksheet_range(name).map_err(damaged)?;
        let formulas = book.worksheet_formula(name).unwrap_or_default();
        let place = |start: Option<(u32, u32)>, row: usize, column: usize| {
            let (top, left) = start.unwrap_or_default();
            (top + row as u32, left + column as u32)
        };
        for (row, column, value) in values.used_cells() {
            let at = place(values.start(), row, column);
            self.add(at, value, formulas.get_value(at).is_some_and(|f| !f.is_empty()))?;
        }
        for (row, column, _) in formulas.used_cells() {
            let at = place(formulas.start(), row, column);
            // LibreOffice saves a formula whose result is blank as one without a result.
            let is_blank = matches!(book, Sheets::Ods(_)) && self.has_results;
            let lacks_result = values.get_value(at).is_none_or(|value| *value == Data::Empty);
            if lacks_result && is_blank {
                self.first_blank.get_or_insert(at);
            } else if lacks_result {
                self.add(at, &Data::Empty, true)?;
            }
        }
        Ok(())
    }

    fn add(&mut self, at: (u32, u32), value: &Data, is_formula: bool) -> Result<()> {
        let (kind, text) = match value {
            Data::Empty if is_formula => {
                let advice = "open the workbook in a spreadsheet and save it";
                (Kind::Fault, format!("a formula that was never calculated; {advice}"))
            }
            Data::Empty => return Ok(()),
            Data::Error(error) => (Kind::Fault, format!("the error {}", quote(&error.to_string()))),
            Data::Int(number) => (Kind::Number, number.to_string()),
            Data::Float(number) => {
                (Kind::Number, Shortest(round_to_digits(*number, SHOWN_DIGITS)).to_string())
            }
            Data::Bool(truth) => (Kind::Text, truth.to_string().to_uppercase()),
            Data::DateTime(moment) => time::from_excel(moment),
            Data::DurationIso(text) => time::from_iso(text),
            Data::String(text) | Data::DateTimeIso(text) => (Kind::Text, text.clone()),
        };
        if is_formula && kind != Kind::Fault {
            self.first_formula.get_or_insert(at);
            self.has_results |= !matches!(text.as_str(), "0" | "");
        }
        if text.is_empty() { Ok(()) } else { self.tab.push(at, kind, &text) }
    }

    fn finish(self, name: String, is_hidden: bool) -> Tab {
        let warning = self.first_formula.filter(|_| !self.has_results).map(|(row, column)| {
            format!(
                "every formula in the tab {}, such as {}, has the result 0 or none; if a program \
                 wrote the workbook, open it in a spreadsheet and save it",
                quote(&name),
                address(column as usize, u64::from(row) + 1)
            )
        });
        let blank = self.first_blank.map(|(row, column)| {
            format!(
                "formulas without a result in the tab {}, such as {}, were read as empty cells",
                quote(&name),
                address(column as usize, u64::from(row) + 1)
            )
        });
        self.tab.finish(name, is_hidden, warning.or(blank))
    }
}
