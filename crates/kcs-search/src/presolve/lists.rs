//! Many short lists in one allocation, and marks that are cleared at no cost.

use std::ops::Range;

/// One list for each key below a count.
#[derive(Clone, Debug)]
pub(crate) struct Lists<T> {
    starts: Vec<usize>,
    entries: Vec<T>,
}

impl<T: Copy> Lists<T> {
    /// Groups `pairs` by key, keeping their order. `filler` is any value of the type.
    pub(crate) fn new(
        keys: usize,
        filler: T,
        pairs: impl Iterator<Item = (usize, T)> + Clone,
    ) -> Self {
        // Shifted by one, so that filling a list moves its entry from its start to its end.
        let mut starts = vec![0; keys + 2];
        pairs.clone().for_each(|(key, _)| starts[key + 2] += 1);
        for key in 1..starts.len() {
            starts[key] += starts[key - 1];
        }
        let mut entries = vec![filler; starts[keys + 1]];
        pairs.for_each(|(key, entry)| {
            entries[starts[key + 1]] = entry;
            starts[key + 1] += 1;
        });
        starts.pop();
        Self { starts, entries }
    }

    /// No lists yet: each is added by [`push`](Self::push).
    pub(crate) fn empty() -> Self {
        Self { starts: vec![0], entries: Vec::new() }
    }

    pub(crate) fn push(&mut self, list: &[T]) {
        self.entries.extend_from_slice(list);
        self.starts.push(self.entries.len());
    }

    /// The number of lists.
    pub(crate) fn keys(&self) -> usize {
        self.starts.len() - 1
    }

    /// The number of entries in all lists.
    pub(crate) fn total(&self) -> usize {
        self.entries.len()
    }

    /// Where a list lies among all the entries.
    #[inline]
    pub(crate) fn range(&self, key: usize) -> Range<usize> {
        self.starts[key]..self.starts[key + 1]
    }

    #[inline]
    pub(crate) fn get(&self, key: usize) -> &[T] {
        &self.entries[self.range(key)]
    }

    pub(crate) fn get_mut(&mut self, key: usize) -> &mut [T] {
        let range = self.range(key);
        &mut self.entries[range]
    }
}

/// A set of indices that is emptied in constant time.
#[derive(Clone, Debug)]
pub(crate) struct Marks {
    stamps: Vec<u32>,
    now: u32,
}

impl Marks {
    pub(crate) fn new(count: usize) -> Self {
        Self { stamps: vec![0; count], now: 1 }
    }

    pub(crate) fn clear(&mut self) {
        if self.now == u32::MAX {
            *self = Self::new(self.stamps.len());
        }
        self.now += 1;
    }

    /// Adds an index, and says whether it is new.
    #[inline]
    pub(crate) fn insert(&mut self, index: usize) -> bool {
        std::mem::replace(&mut self.stamps[index], self.now) != self.now
    }

    #[inline]
    pub(crate) fn contains(&self, index: usize) -> bool {
        self.stamps[index] == self.now
    }
}
