//! Sparse matrices as the readers gather them.

use std::ops::Range;

use kcs_core::{Columns, ConstraintId, ItemId};

use crate::error::Result;
use crate::limits;

/// Each item's constraints and sizes, gathered one item after another.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Sparse {
    /// Where each closed item's entries begin, and then where the open one's do.
    pub(crate) starts: Vec<usize>,
    pub(crate) rows: Vec<ConstraintId>,
    pub(crate) sizes: Vec<f64>,
}

impl Default for Sparse {
    fn default() -> Self {
        Self { starts: vec![0], rows: Vec::new(), sizes: Vec::new() }
    }
}

impl Sparse {
    /// Adds an entry to the open item.
    #[inline]
    pub(crate) fn push(&mut self, row: usize, size: f64) -> Result<()> {
        self.rows.push(ConstraintId::new(row));
        self.sizes.push(size);
        limits::check(self.rows.len(), limits::NONZEROS, "non-zeros")
    }

    /// Ends the open item, and opens the next.
    #[inline]
    pub(crate) fn close(&mut self) {
        self.starts.push(self.rows.len());
    }

    #[inline]
    fn range(&self, item: usize) -> Range<usize> {
        self.starts[item]..self.starts[item + 1]
    }

    /// A closed item's rows and sizes.
    #[inline]
    pub(crate) fn column(&self, item: usize) -> impl ExactSizeIterator<Item = (usize, f64)> {
        let rows = self.rows[self.range(item)].iter().map(|row| row.index());
        rows.zip(self.sizes[self.range(item)].iter().copied())
    }

    /// Replaces each entry by what `change` makes of its row and size, or drops it.
    pub(crate) fn rewrite(&mut self, mut change: impl FnMut(usize, f64) -> Option<(usize, f64)>) {
        let (mut from, mut kept) = (0, 0);
        for end in &mut self.starts[1..] {
            for entry in from..*end {
                if let Some((row, size)) = change(self.rows[entry].index(), self.sizes[entry]) {
                    (self.rows[kept], self.sizes[kept]) = (ConstraintId::new(row), size);
                    kept += 1;
                }
            }
            from = std::mem::replace(end, kept);
        }
        self.rows.truncate(kept);
        self.sizes.truncate(kept);
    }

    /// Drops the items that do not stay.
    pub(crate) fn retain_items(&mut self, stays: &[bool]) {
        let all = std::mem::take(self);
        for item in (0..stays.len()).filter(|&item| stays[item]) {
            self.rows.extend_from_slice(&all.rows[all.range(item)]);
            self.sizes.extend_from_slice(&all.sizes[all.range(item)]);
            self.close();
        }
    }

    pub(crate) fn into_columns(self, values: Vec<f64>, capacities: Vec<f64>) -> Columns {
        Columns::new(values, self.starts, self.rows, self.sizes, capacities)
    }
}

/// Entries gathered in any order.
#[derive(Default)]
pub(crate) struct Triplets {
    entries: Vec<(ItemId, ConstraintId, f64)>,
}

impl From<Sparse> for Triplets {
    fn from(sparse: Sparse) -> Self {
        let of_item = |item| {
            let entry = move |(row, size)| (ItemId::new(item), ConstraintId::new(row), size);
            sparse.column(item).map(entry)
        };
        Self { entries: (0..sparse.starts.len() - 1).flat_map(of_item).collect() }
    }
}

impl Triplets {
    #[inline]
    pub(crate) fn push(&mut self, item: usize, row: usize, size: f64) -> Result<()> {
        self.entries.push((ItemId::new(item), ConstraintId::new(row), size));
        limits::check(self.entries.len(), limits::NONZEROS, "non-zeros")
    }

    /// Groups the entries of so many items, each item's in the order in which they came.
    pub(crate) fn into_sparse(self, items: usize) -> Sparse {
        // Shifted by one, so that filling an item moves its entry from its start to its end.
        let mut starts = vec![0; items + 2];
        for (item, ..) in &self.entries {
            starts[item.index() + 2] += 1;
        }
        for item in 1..starts.len() {
            starts[item] += starts[item - 1];
        }
        let mut rows = vec![ConstraintId::new(0); self.entries.len()];
        let mut sizes = vec![0.0; self.entries.len()];
        for (item, row, size) in self.entries {
            let next = &mut starts[item.index() + 1];
            (rows[*next], sizes[*next]) = (row, size);
            *next += 1;
        }
        starts.pop();
        Sparse { starts, rows, sizes }
    }
}
