//! Sparse matrices as the readers gather them.

use std::ops::Range;

use kcs_core::ConstraintId;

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
}
