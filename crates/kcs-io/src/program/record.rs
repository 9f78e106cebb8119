//! Keeping what the reduction is about to change, for the check of answers.

use std::collections::{BTreeMap, BTreeSet};
use std::mem;

use kcs_core::{ConstraintId, ItemId, Names};

use super::rows::Constraint;
use super::{Bounds, Interval, Program};
use crate::Quantity;
use crate::written::{Row, Written};

/// The bounds and the limits from before the reduction. The matrix is not copied, since it stays
/// as it is until the last step. For a plain packing program, nothing is.
#[derive(Debug, Default)]
pub(crate) struct Record {
    pub(super) bounds: Vec<Bounds>,
    rows: Vec<Interval>,
    /// By row, the coefficient and the bounds of the slack variable that was taken out.
    pub(super) slacks: BTreeMap<usize, (f64, Bounds)>,
    /// The rows of one variable that have narrowed its bounds.
    pub(super) bounding: BTreeSet<usize>,
}

impl Program {
    /// To be called before anything is changed.
    pub(super) fn begin_record(&mut self) {
        let counts =
            |bounds: &Bounds| bounds.lower == Quantity::ZERO && bounds.upper.to_copies().is_some();
        let is_capacity = |row: &Interval| {
            row.lower == f64::NEG_INFINITY && (0.0..f64::INFINITY).contains(&row.upper)
        };
        let is_plain = self.spelled.is_empty()
            && self.repeats.is_empty()
            && !self.integer.contains(&false)
            && self.bounds.iter().all(counts)
            && self.rows.iter().all(is_capacity)
            && self.matrix.sizes.iter().all(|&size| size >= 0.0);
        if !is_plain {
            (self.record.bounds, self.record.rows) = (self.bounds.clone(), self.rows.clone());
        }
    }

    /// To be called before the matrix is rewritten, given what becomes of each row.
    pub(super) fn finish_record(&mut self, fates: &[Option<Constraint>]) -> Written {
        let Record { bounds, rows: limits, slacks, bounding } = mem::take(&mut self.record);
        if bounds.is_empty() && limits.is_empty() {
            return Written::default();
        }
        let mut is_changed: Vec<bool> =
            fates.iter().map(|fate| fate.as_ref().is_none_or(|it| it.is_negated)).collect();
        for &row in self.spelled.keys().chain(self.repeats.keys()).chain(slacks.keys()) {
            is_changed[row] = true;
        }
        for (row, &size) in self.matrix.rows.iter().zip(&self.matrix.sizes) {
            if size < 0.0 {
                is_changed[row.index()] = true;
            }
        }

        let mut written = Written { bounds, integer: self.integer.clone(), ..Written::default() };
        // For each row, its place among the copies and its constraint.
        let mut places = Vec::with_capacity(fates.len());
        for (row, (fate, interval)) in fates.iter().zip(limits).enumerate() {
            let constraint = fate.as_ref().map(|_| ConstraintId::new(written.limits.len()));
            let is_copied = is_changed[row] && (interval != Interval::ALL || fate.is_some());
            places.push((is_copied.then_some(written.rows.len() as u32), constraint));
            written
                .limits
                .extend(constraint.map(|_| if is_copied { Interval::ALL } else { interval }));
            if is_copied {
                written.rows.push(Row {
                    name: self.row_names.get(row).unwrap_or_default().into(),
                    constraint,
                    is_negated: fate.as_ref().is_some_and(|it| it.is_negated),
                    ends: self.spelled.remove(&row).unwrap_or_else(|| interval.into()),
                    terms: Vec::new(),
                    slack: slacks.get(&row).copied(),
                });
            }
        }
        if written.rows.is_empty() && bounding.is_empty() {
            return written;
        }
        for column in 0..self.costs.len() {
            let item = ItemId::new(column);
            for (row, size) in self.matrix.column(column) {
                let (copy, constraint) = places[row];
                if let Some(copy) = copy {
                    let terms = self.terms(row, column).unwrap_or(std::slice::from_ref(&size));
                    written.rows[copy as usize].terms.extend(terms.iter().map(|&it| (item, it)));
                }
                let constraint = constraint.filter(|_| size != 0.0 && bounding.contains(&row));
                written.bounding.extend(constraint.map(|constraint| (item, constraint)));
            }
        }
        written
    }

    /// The terms that were added up to an entry, if there were several.
    fn terms(&self, row: usize, column: usize) -> Option<&[f64]> {
        let repeats = self.repeats.get(&row)?;
        let at = repeats.binary_search_by_key(&column, |&(column, _)| column).ok()?;
        Some(&repeats[at].1)
    }

    /// Follows the removal of the columns that are `gone`, before it happens.
    pub(super) fn renumber_repeats(&mut self, gone: &Names) {
        let mut gone: Vec<_> =
            gone.iter().filter_map(|it| self.column_names.position(it)).collect();
        gone.sort_unstable();
        for repeats in self.repeats.values_mut() {
            repeats.retain(|(column, _)| gone.binary_search(column).is_err());
            for (column, _) in repeats {
                *column -= gone.partition_point(|other| other < column);
            }
        }
    }
}
