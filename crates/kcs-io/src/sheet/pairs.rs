//! The tables that go beside a table of items: uses, covers, capacities and element values.

use std::path::Path;

use encoding_rs::Encoding;
use kcs_core::Names;

use super::book::{self, CAPACITIES_TABLE, ELEMENTS_TABLE, Heading, Side};
use super::constraints::{Constraints, Limits};
use super::figures::{Figure, Figures};
use super::records::{Role, Source};
use super::table::Table;
use super::vocabulary::{
    CAPACITY, CONSTRAINT, ELEMENT, FLOOR, ITEM, LIMIT, Synonyms, VALUE, VALUE_OR_SIZE, is_among,
    is_total,
};
use crate::contents::{Contents, with_file};
use crate::error::{Error, Result, bail, fault, quote, suggestion};
use crate::precision::Precision;
use crate::sparse::Triplets;
use crate::tab::Tab;
use crate::{Quantity, ReadOptions, limits, names};

/// Reads the side tables of one model.
pub(super) struct Tables<'r> {
    pub(super) options: &'r ReadOptions,
    pub(super) precision: &'r Precision,
    /// The model's own workbook, whose tabs a table's path may name.
    tabs: &'r [Tab],
    /// The code page of the items, so that a name is the same in every table.
    pub(super) code_page: Option<&'static Encoding>,
    pub(super) warnings: Vec<String>,
}

impl<'r> Tables<'r> {
    pub(super) fn new(options: &'r ReadOptions, precision: &'r Precision, tabs: &'r [Tab]) -> Self {
        Self { options, precision, tabs, code_page: options.code_page(), warnings: Vec::new() }
    }

    pub(super) fn limits(&mut self, path: &Path) -> Result<Constraints> {
        self.with_source(path, &CAPACITIES_TABLE, |tables, source| {
            let headings: [Heading<'_>; 3] = [&[CONSTRAINT, ITEM], &[CAPACITY, LIMIT], &[FLOOR]];
            let (table, found) = tables.open(source, headings, 2)?;
            let ([Some(name), ..], [_, Some(_), _] | [_, _, Some(_)]) = (found, found) else {
                return Err(missing(&headings[..2]));
            };
            let (mut names, mut cells) = (Names::new(), Vec::new());
            let mark = table.for_each(|row| {
                if let Some(warning) = row.as_units(name, found[1]) {
                    tables.warnings.push(warning);
                    return Ok(());
                }
                names::declare(&mut names, row.name(name, "constraint")?, "constraint")?;
                let mut figure = |at: Option<usize>| at.map_or(Ok(None), |at| row.figure(at, name));
                match [figure(found[1])?, figure(found[2])?] {
                    [None, None] => bail!(Invalid, "{} has no capacity", quote(row.cell(name))),
                    figures => cells.push(figures),
                }
                Ok(())
            })?;
            let held =
                |cell: Option<Figure>| cell.map(|cell| tables.precision.hold(cell.settle(mark)));
            let limits =
                |[most, least]: [_; 2]| Limits { floor: held(least), capacity: held(most) };
            Ok(Constraints { names, limits: cells.into_iter().map(limits).collect() })
        })
    }

    pub(super) fn element_values(&mut self, path: &Path) -> Result<(Names, Vec<f64>)> {
        let (names, values) = self.with_source(path, &ELEMENTS_TABLE, |tables, source| {
            tables.numbered(source, [&[ELEMENT, ITEM], &[VALUE, VALUE_OR_SIZE]])
        })?;
        Ok((names, values.into_iter().map(|value| self.precision.hold(value)).collect()))
    }

    /// A table of names and numbers.
    pub(super) fn numbered(
        &mut self,
        source: Source<'_, '_>,
        headings: [Heading<'_>; 2],
    ) -> Result<(Names, Vec<Quantity>)> {
        let (table, [Some(name), Some(number)]) = self.open(source, headings, 2)? else {
            return Err(missing(&headings));
        };
        let [thing, quantity] = headings.map(|heading| heading[0][0]);
        let (mut names, mut figures) = (Names::new(), Vec::new());
        let mark = table.for_each(|row| {
            if let Some(warning) = row.as_units(name, None) {
                self.warnings.push(warning);
                return Ok(());
            }
            names::declare(&mut names, row.name(name, thing)?, thing)?;
            let Some(figure) = row.figure(number, name)? else {
                bail!(Invalid, "{} has no {quantity}", quote(row.cell(name)))
            };
            figures.push(figure);
            Ok(())
        })?;
        Ok((names, figures.into_iter().map(|figure| figure.settle(mark)).collect()))
    }

    /// Adds a table of items, `others` and amounts to `entries`.
    pub(super) fn links(
        &mut self,
        path: &Path,
        side: &Side,
        amount: Synonyms,
        items: &Names,
        others: &mut Names,
        entries: &mut Triplets,
    ) -> Result<()> {
        self.with_source(path, side, |tables, source| {
            let headings: [Heading<'_>; 3] = [side.headings[0], side.headings[1], &[amount]];
            let (table, [Some(item), Some(name), amount]) = tables.open(source, headings, 3)?
            else {
                return Err(missing(&side.headings));
            };
            let (mut links, mut figures) = (Vec::new(), Figures::default());
            let (mut total, mut blank) = (None, None);
            let mark = table.for_each(|row| {
                if let Some(warning) =
                    row.as_units(item, amount).filter(|_| row.cell(name).is_empty())
                {
                    tables.warnings.push(warning);
                    return Ok(());
                }
                let item_name = row.name(item, "item")?;
                let Some(position) = items.position(item_name) else {
                    if is_total(item_name) {
                        total = Some(format!("the row {} was skipped", quote(item_name)));
                        return Ok(());
                    }
                    let hint = suggestion(item_name, items.iter());
                    bail!(Invalid, "{} is not in the table of items{hint}", quote(item_name))
                };
                let other = names::intern(others, row.name(name, headings[1][0][0])?)?;
                links.push((position as u32, other as u32));
                let figure = amount.map(|amount| row.figure(amount, item)).transpose()?;
                if let Some(None) = figure {
                    blank.get_or_insert_with(|| {
                        let (what, name) = (headings[2][0][0], quote(row.cell(item)));
                        format!("an empty {what}, as for {name}, was read as 1")
                    });
                }
                figures.push(figure.flatten().unwrap_or(Figure::clear(Quantity::ONE)));
                limits::check(links.len(), limits::NONZEROS, "rows")
            })?;
            tables.warnings.extend(total.into_iter().chain(blank));
            figures.settle(mark);
            links.into_iter().enumerate().try_for_each(|(at, (item, other))| {
                entries.push(item as usize, other as usize, tables.precision.hold(figures.get(at)))
            })
        })
    }

    /// Names the tab or the file of a table in an error.
    pub(super) fn place(&self, error: Error, path: &Path) -> Error {
        match self.own_tab(path) {
            Some(tab) => error.in_tab(&tab.name),
            None => error.in_file(path),
        }
    }

    fn own_tab(&self, path: &Path) -> Option<&'r Tab> {
        book::named(self.tabs, path.to_str()?)
    }

    fn with_source<T>(
        &mut self,
        path: &Path,
        side: &Side,
        read: impl FnOnce(&mut Self, Source<'_, '_>) -> Result<T>,
    ) -> Result<T> {
        if let Some(tab) = self.own_tab(path) {
            return self.with_tab(tab, read);
        }
        with_file(path, self.code_page, |contents| match contents {
            Contents::Text(mut text) => {
                let table = read(self, Source::Text(&mut text))?;
                if self.code_page.is_none() {
                    self.code_page = text.code_page();
                    self.warnings
                        .extend(text.warning().map(|w| format!("{}: {w}", path.display())));
                }
                Ok(table)
            }
            Contents::Workbook(tabs) => self.with_tab(side.tab_in(&tabs)?, read),
        })
    }

    fn with_tab<T>(
        &mut self,
        tab: &Tab,
        read: impl FnOnce(&mut Self, Source<'_, '_>) -> Result<T>,
    ) -> Result<T> {
        self.warnings.extend(tab.warning.clone());
        let table = read(self, Source::Tab(tab)).map_err(|error| error.in_tab(&tab.name))?;
        self.warnings.extend(tab.merge_warning.get().cloned());
        Ok(table)
    }

    /// Finds the column under each heading. Those of the first `guessed` that are not found take
    /// the other columns, in order.
    fn open<'t, 'a, const N: usize>(
        &mut self,
        source: Source<'t, 'a>,
        headings: [Heading<'_>; N],
        guessed: usize,
    ) -> Result<(Table<'t, 'a>, [Option<usize>; N])>
    where
        'r: 't,
    {
        let tests = headings
            .map(|heading| move |cell: &str| heading.iter().any(|words| is_among(cell, words)));
        let roles = tests.each_ref().map(|test| test as Role<'_>);
        let example = example(&headings[..guessed]);
        let table = Table::open(source, &roles, &example, self.options, self.precision)?;
        let mut found = headings.map(|heading| heading.iter().find_map(|words| table.find(words)));
        let unclaimed =
            |(at, header): &(usize, &str)| !header.is_empty() && !found.contains(&Some(*at));
        let spare: Vec<(usize, String)> =
            table.columns().filter(unclaimed).map(|(at, h)| (at, quote(h))).collect();
        let open: Vec<usize> = (0..guessed).filter(|&role| found[role].is_none()).collect();
        if !open.is_empty() && spare.len() > open.len() {
            let (wanted, headers) =
                (headings[open[0]][0][0], spare.iter().map(|(_, h)| h.as_str()));
            let headers = headers.collect::<Vec<_>>().join(", ");
            bail!(
                Ambiguous,
                "any of {headers} could be the {wanted}; skip the others with --ignore-column"
            );
        }
        for (at, (column, header)) in spare.into_iter().enumerate() {
            self.warnings.push(match open.get(at) {
                Some(&role) => {
                    found[role] = Some(column);
                    format!("the column {header} was taken as the {}", headings[role][0][0])
                }
                None => format!("the column {header} was skipped"),
            });
        }
        Ok((table, found))
    }
}

fn example(headings: &[Heading<'_>]) -> String {
    format!("`{}`", headings.iter().map(|heading| heading[0][0]).collect::<Vec<_>>().join(","))
}

fn missing(headings: &[Heading<'_>]) -> Error {
    fault!(Invalid, "the table needs the columns {}", example(headings))
}
