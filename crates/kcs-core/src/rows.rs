//! An instance's sizes, listed by constraint.

use crate::{ConstraintId, Instance, ItemId};

/// The items of every constraint, from [`Instance::to_rows`].
#[derive(Clone, Debug)]
pub struct Rows {
    starts: Vec<usize>,
    items: Vec<ItemId>,
    units: Vec<u64>,
}

/// The items that use one constraint, in rising order, with their sizes in its units.
#[derive(Clone, Copy, Debug)]
pub struct Row<'a> {
    items: &'a [ItemId],
    units: &'a [u64],
}

impl Rows {
    pub(crate) fn of(instance: &Instance) -> Self {
        // Shifted by one, so that filling a row moves its entry from its start to its end.
        let mut starts = vec![0; instance.constraint_count() + 2];
        for constraint in &instance.constraints {
            starts[constraint.index() + 2] += 1;
        }
        for j in 1..starts.len() {
            starts[j] += starts[j - 1];
        }
        let mut items = vec![ItemId::new(0); instance.nonzero_count()];
        let mut units = vec![0; instance.nonzero_count()];
        for item in instance.items() {
            for (constraint, size) in instance.column(item).iter() {
                let next = &mut starts[constraint.index() + 1];
                (items[*next], units[*next]) = (item, size);
                *next += 1;
            }
        }
        starts.pop();
        Self { starts, items, units }
    }

    /// One constraint's items.
    #[inline]
    pub fn row(&self, constraint: ConstraintId) -> Row<'_> {
        let range = self.starts[constraint.index()]..self.starts[constraint.index() + 1];
        Row { items: &self.items[range.clone()], units: &self.units[range] }
    }
}

impl<'a> Row<'a> {
    /// The items.
    #[inline]
    pub fn items(self) -> &'a [ItemId] {
        self.items
    }

    /// The sizes.
    #[inline]
    pub fn units(self) -> &'a [u64] {
        self.units
    }

    /// Each item with its size.
    #[inline]
    pub fn iter(self) -> impl ExactSizeIterator<Item = (ItemId, u64)> + Clone + 'a {
        self.items.iter().copied().zip(self.units.iter().copied())
    }

    /// The number of items.
    #[inline]
    pub fn len(self) -> usize {
        self.items.len()
    }

    /// Whether no item uses the constraint.
    #[inline]
    pub fn is_empty(self) -> bool {
        self.items.is_empty()
    }
}
