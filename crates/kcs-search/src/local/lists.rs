//! Many short lists in one allocation.

use std::ops::{Index, Range};

/// A list of lists, written one after another.
#[derive(Clone, Debug)]
pub(super) struct Lists<T> {
    starts: Vec<usize>,
    entries: Vec<T>,
}

impl<T> Default for Lists<T> {
    fn default() -> Self {
        Self::with_capacity(0, 0)
    }
}

impl<T> Lists<T> {
    pub(super) fn with_capacity(lists: usize, entries: usize) -> Self {
        let mut starts = Vec::with_capacity(lists + 1);
        starts.push(0);
        Self { starts, entries: Vec::with_capacity(entries) }
    }

    /// Adds an entry to the list that is being written.
    #[inline]
    pub(super) fn push_entry(&mut self, entry: T) {
        self.entries.push(entry);
    }

    pub(super) fn is_open_list_empty(&self) -> bool {
        self.starts.last() == Some(&self.entries.len())
    }

    #[inline]
    pub(super) fn close_list(&mut self) {
        self.starts.push(self.entries.len());
    }

    pub(super) fn len(&self) -> usize {
        self.starts.len() - 1
    }

    /// The entries of all the lists.
    #[inline]
    pub(super) fn entries(&self) -> &[T] {
        &self.entries
    }

    /// Where one list lies among the [`entries`](Self::entries).
    #[inline]
    pub(super) fn span(&self, list: usize) -> Range<usize> {
        self.starts[list]..self.starts[list + 1]
    }
}

impl<T: Clone + Default> Lists<T> {
    /// Sorts entries into `count` lists. Each comes with its list's number, and keeps its order.
    pub(super) fn grouped(count: usize, entries: impl Iterator<Item = (usize, T)> + Clone) -> Self {
        // Shifted by one, so that filling a list moves its mark from its start to its end.
        let mut starts = vec![0; count + 2];
        entries.clone().for_each(|(list, _)| starts[list + 2] += 1);
        for list in 1..starts.len() {
            starts[list] += starts[list - 1];
        }
        let mut sorted = vec![T::default(); starts[count + 1]];
        entries.for_each(|(list, entry)| {
            sorted[starts[list + 1]] = entry;
            starts[list + 1] += 1;
        });
        starts.pop();
        Self { starts, entries: sorted }
    }
}

impl Lists<u32> {
    /// For each number below `count`, the lists that hold it, in rising order.
    pub(super) fn transposed(&self, count: usize) -> Self {
        let pairs =
            |list: usize| self[list].iter().map(move |&entry| (entry as usize, list as u32));
        Self::grouped(count, (0..self.len()).flat_map(pairs))
    }
}

impl<T> Index<usize> for Lists<T> {
    type Output = [T];

    #[inline]
    fn index(&self, list: usize) -> &[T] {
        &self.entries[self.span(list)]
    }
}
