//! Rows with two sides, which files spell as a row with a slack variable, or as two rows.

use std::mem;

use kcs_core::Names;

use super::{Bounds, Interval, Program};
use crate::error::quote;
use crate::exact::Sum;

/// Where we write a floor as a row of its own, it follows the capacity's, with this after its name.
pub(crate) const FLOOR_SUFFIX: &str = "~floor";

impl Program {
    /// Makes one row of the two that we write for a floor and a capacity.
    pub(super) fn join_halves(&mut self) {
        let is_second = |row: usize| {
            let stem = self.row_names.get(row).and_then(|name| name.strip_suffix(FLOOR_SUFFIX));
            self.rows[row].upper == f64::INFINITY
                && self.rows[row - 1].lower == f64::NEG_INFINITY
                && !self.long_rows.contains_key(&row)
                && !self.long_rows.contains_key(&(row - 1))
                && stem.is_some_and(|stem| self.row_names.get(row - 1) == Some(stem))
        };
        let mut joins: Vec<bool> = (0..self.rows.len()).map(|r| r > 0 && is_second(r)).collect();
        if !joins.contains(&true) {
            return;
        }
        for column in 0..self.costs.len() {
            let mut entries = self.matrix.column(column).peekable();
            while let Some((row, size)) = entries.next() {
                joins[row] = false;
                if let Some(join) = joins.get_mut(row + 1).filter(|join| **join) {
                    *join = entries.next_if_eq(&(row + 1, size)).is_some();
                }
            }
        }
        for row in (1..joins.len()).filter(|&row| joins[row]) {
            self.rows[row - 1].lower = mem::replace(&mut self.rows[row], Interval::ALL).lower;
        }
    }

    /// Removes each continuous variable that costs nothing and only takes up the slack of one
    /// equality, which gets a range instead. Returns their names.
    pub(super) fn absorb_slacks(&mut self) -> Names {
        let mut slacks = Names::new();
        for column in 0..self.costs.len() {
            if self.integer[column] || self.matrix.column(column).len() != 1 {
                continue;
            }
            let (bounds, entry) = (self.bounds[column], self.matrix.column(column).next());
            if let Some((row, size)) = entry
                && let limits = self.limits(row)
                && limits.is_point()
                && self.rows[row].lower.is_finite()
                && self.costs[column] == 0.0
                && size != 0.0
                && !bounds.is_point()
            {
                self.set_limits(row, range(&limits.lower, size, bounds));
                self.record.slacks.insert(row, (size, self.record.bounds[column]));
                slacks.insert(self.column_names.get(column).unwrap_or_default());
            }
        }
        if let Some(first) = slacks.get(0).map(quote) {
            self.warnings.push(format!("slack variables, such as {first}, were read as ranges"));
            self.remove_columns(&slacks);
        }
        slacks
    }

    pub(crate) fn remove_columns(&mut self, gone: &Names) {
        fn retain<T>(list: &mut Vec<T>, stays: &[bool]) {
            let mut stays = stays.iter();
            list.retain(|_| stays.next() == Some(&true));
        }
        self.renumber_repeats(gone);
        let names = mem::take(&mut self.column_names);
        let stays: Vec<bool> = names.iter().map(|name| gone.position(name).is_none()).collect();
        for (name, _) in names.iter().zip(&stays).filter(|(_, stays)| **stays) {
            self.column_names.insert(name);
        }
        retain(&mut self.costs, &stays);
        retain(&mut self.bounds, &stays);
        retain(&mut self.record.bounds, &stays);
        retain(&mut self.integer, &stays);
        self.matrix.retain_items(&stays);
    }
}

/// What the rest of a row may be, if with `size` times a variable within `bounds` it is `rhs`.
fn range(rhs: &Sum, size: f64, Bounds { lower, upper }: Bounds) -> Interval<Sum> {
    let [least, most] = if size > 0.0 { [upper, lower] } else { [lower, upper] };
    let rest = |bound| rhs.clone().plus(-size, bound);
    Interval { lower: rest(least), upper: rest(most) }
}
