//! The tables that go beside a table of items: uses, covers, capacities and element values.

use std::path::Path;

use kcs_core::Names;

use super::figures::{Figure, Figures};
use super::table::{Role, Table};
use super::vocabulary::{CAPACITY, ITEM, LIMIT, Synonyms, VALUE, VALUE_OR_SIZE, is_among};
use super::vocabulary::{CONSTRAINT, ELEMENT};
use crate::error::{Result, bail, fault, quote, suggestion};
use crate::read::with_file;
use crate::sparse::Triplets;
use crate::text::Text;
use crate::{ReadOptions, names};

/// The words that may head a column.
type Heading<'h> = &'h [Synonyms];

/// Names with a number each.
#[derive(Default)]
pub(super) struct Numbered {
    pub(super) names: Names,
    pub(super) numbers: Vec<f64>,
}

impl Numbered {
    pub(super) fn get(&self, name: &str) -> Option<f64> {
        self.names.position(name).map(|at| self.numbers[at])
    }
}

/// Reads the side tables of one model.
pub(super) struct Reader<'r> {
    pub(super) options: &'r ReadOptions,
    pub(super) warnings: &'r mut Vec<String>,
}

impl Reader<'_> {
    pub(super) fn capacities(&mut self, path: &Path) -> Result<Numbered> {
        with_file(path, |mut text| {
            self.numbered(&mut text, [&[CONSTRAINT, ITEM], &[CAPACITY, LIMIT]])
        })
    }

    pub(super) fn element_values(&mut self, path: &Path) -> Result<Numbered> {
        with_file(path, |mut text| {
            self.numbered(&mut text, [&[ELEMENT, ITEM], &[VALUE, VALUE_OR_SIZE]])
        })
    }

    /// A table of names and numbers.
    pub(super) fn numbered(
        &mut self,
        text: &mut Text<'_>,
        headings: [Heading<'_>; 2],
    ) -> Result<Numbered> {
        let (table, [Some(name), Some(number)]) = self.open(text, headings)? else {
            return Err(missing(&headings));
        };
        let [thing, quantity] = headings.map(|heading| heading[0][0]);
        let (mut names, mut figures) = (Names::new(), Figures::default());
        let mark =
            table.for_each(|row| {
                names::declare(&mut names, row.name(name, thing)?, thing)?;
                let figure = row.figure(number, name)?;
                figures.push(figure.ok_or_else(|| {
                    fault!(Invalid, "{} has no {quantity}", quote(row.cell(name)))
                })?);
                Ok(())
            })?;
        Ok(Numbered { names, numbers: figures.settle(mark) })
    }

    /// Adds a table of items, `others` and amounts to `entries`.
    pub(super) fn links(
        &mut self,
        path: &Path,
        [other, amount]: [Synonyms; 2],
        items: &Names,
        others: &mut Names,
        entries: &mut Triplets,
    ) -> Result<()> {
        with_file(path, |mut text| {
            let headings: [Heading<'_>; 3] = [&[ITEM], &[other], &[amount]];
            let (table, [Some(item), Some(name), amount]) = self.open(&mut text, headings)? else {
                return Err(missing(&headings[..2]));
            };
            let (mut links, mut figures) = (Vec::new(), Figures::default());
            let mark = table.for_each(|row| {
                let item_name = row.name(item, "item")?;
                let Some(position) = items.position(item_name) else {
                    let hint = suggestion(item_name, items.iter());
                    bail!(Invalid, "{} is not in the table of items{hint}", quote(item_name))
                };
                links.push((
                    position as u32,
                    names::intern(others, row.name(name, other[0])?)? as u32,
                ));
                let figure = amount.map(|amount| row.figure(amount, item)).transpose()?;
                figures.push(figure.flatten().unwrap_or(Figure::clear(1.0)));
                crate::limits::check(links.len(), crate::limits::NONZEROS, "rows")
            })?;
            for ((item, other), amount) in links.into_iter().zip(figures.settle(mark)) {
                entries.push(item as usize, other as usize, amount)?;
            }
            Ok(())
        })
    }

    /// Finds the column under each heading. Those not found take the other columns, in order.
    fn open<'t, 'a, const N: usize>(
        &mut self,
        text: &'t mut Text<'a>,
        headings: [Heading<'_>; N],
    ) -> Result<(Table<'t, 'a>, [Option<usize>; N])> {
        let tests = headings
            .map(|heading| move |cell: &str| heading.iter().any(|words| is_among(cell, words)));
        let roles = tests.each_ref().map(|test| test as Role<'_>);
        let table = Table::open(text, &roles, &example(&headings), self.options)?;
        let mut found = headings.map(|heading| heading.iter().find_map(|words| table.find(words)));
        let unclaimed =
            |(at, header): &(usize, &str)| !header.is_empty() && !found.contains(&Some(*at));
        let spare: Vec<(usize, String)> =
            table.columns().filter(unclaimed).map(|(at, h)| (at, quote(h))).collect();
        let open: Vec<usize> = (0..N).filter(|&role| found[role].is_none()).collect();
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

fn missing(headings: &[Heading<'_>]) -> crate::Error {
    fault!(Invalid, "the table needs the columns {}", example(headings))
}
