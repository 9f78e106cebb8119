//! A choice of items.

use crate::ItemId;

/// How many copies of each item are chosen. It need not be feasible; the default is empty.
///
/// Collect one from ids, or from pairs of an id and its copies. Repeats add up.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct Selection {
    /// In rising order of item, without zeros.
    chosen: Vec<(ItemId, u64)>,
}

impl Selection {
    /// The selection with `copies[i]` copies of the item at index `i`.
    pub fn from_dense(copies: &[u64]) -> Self {
        copies.iter().enumerate().map(|(index, &copies)| (ItemId::new(index), copies)).collect()
    }

    /// The copies of each of the first `item_count` items, by index.
    pub fn to_dense(&self, item_count: usize) -> Vec<u64> {
        let mut dense = vec![0; item_count];
        for (item, copies) in self.iter().take_while(|(item, _)| item.index() < item_count) {
            dense[item.index()] = copies;
        }
        dense
    }

    /// The copies of one item, in logarithmic time.
    pub fn copies(&self, item: ItemId) -> u64 {
        let found = self.chosen.binary_search_by_key(&item, |&(item, _)| item);
        found.map_or(0, |position| self.chosen[position].1)
    }

    /// Whether at least one copy of an item is chosen.
    pub fn contains(&self, item: ItemId) -> bool {
        self.copies(item) > 0
    }

    /// The chosen items in rising order, with their copies.
    #[inline]
    pub fn iter(&self) -> impl ExactSizeIterator<Item = (ItemId, u64)> + Clone {
        self.chosen.iter().copied()
    }

    /// The chosen items, in rising order.
    #[inline]
    pub fn items(&self) -> impl ExactSizeIterator<Item = ItemId> + Clone {
        self.iter().map(|(item, _)| item)
    }

    /// The number of distinct items chosen.
    pub fn len(&self) -> usize {
        self.chosen.len()
    }

    /// Whether nothing is chosen.
    pub fn is_empty(&self) -> bool {
        self.chosen.is_empty()
    }
}

impl FromIterator<(ItemId, u64)> for Selection {
    fn from_iter<I: IntoIterator<Item = (ItemId, u64)>>(pairs: I) -> Self {
        let mut chosen: Vec<_> = pairs.into_iter().filter(|&(_, copies)| copies > 0).collect();
        chosen.sort_by_key(|&(item, _)| item);
        chosen.dedup_by(|later, earlier| {
            let repeated = later.0 == earlier.0;
            if repeated {
                earlier.1 = earlier.1.saturating_add(later.1);
            }
            repeated
        });
        Self { chosen }
    }
}

impl FromIterator<ItemId> for Selection {
    fn from_iter<I: IntoIterator<Item = ItemId>>(items: I) -> Self {
        items.into_iter().map(|item| (item, 1)).collect()
    }
}
