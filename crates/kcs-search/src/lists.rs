//! Many short lists in one allocation.

use std::ops::{Index, IndexMut, Range};

/// A list of lists, written one after another.
#[derive(Clone, Debug)]
pub(crate) struct Lists<T> {
    starts: Vec<usize>,
    entries: Vec<T>,
}

impl<T> Default for Lists<T> {
    fn default() -> Self {
        Self::with_capacity(0, 0)
    }
}

impl<T> Lists<T> {
    pub(crate) fn with_capacity(lists: usize, entries: usize) -> Self {
        let mut starts = Vec::with_capacity(lists + 1);
        starts.push(0);
        Self { starts, entries: Vec::with_capacity(entries) }
    }

    /// Adds an entry to the list that is being written.
    #[inline]
    pub(crate) fn push_entry(&mut self, entry: T) {
        self.entries.push(entry);
    }

    pub(crate) fn is_open_list_empty(&self) -> bool {
        self.starts.last() == Some(&self.entries.len())
    }

    #[inline]
    pub(crate) fn close_list(&mut self) {
        self.starts.push(self.entries.len());
    }

    pub(crate) fn len(&self) -> usize {
        self.starts.len() - 1
    }

    /// The entries of all the lists.
    #[inline]
    pub(crate) fn entries(&self) -> &[T] {
        &self.entries
    }

    /// Where one list lies among the [`entries`](Self::entries).
    #[inline]
    pub(crate) fn span(&self, list: usize) -> Range<usize> {
        self.starts[list]..self.starts[list + 1]
    }
}

impl<T: Clone> Lists<T> {
    pub(crate) fn push(&mut self, list: &[T]) {
        self.entries.extend_from_slice(list);
        self.close_list();
    }

    /// Sorts entries into `count` lists. Each comes with its list's number, and keeps its order.
    /// `filler` is any value of the type.
    pub(crate) fn grouped(
        count: usize,
        filler: T,
        entries: impl Iterator<Item = (usize, T)> + Clone,
    ) -> Self {
        // Shifted by one, so that filling a list moves its mark from its start to its end.
        let mut starts = vec![0; count + 2];
        entries.clone().for_each(|(list, _)| starts[list + 2] += 1);
        for list in 1..starts.len() {
            starts[list] += starts[list - 1];
        }
        let mut sorted = vec![filler; starts[count + 1]];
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
    pub(crate) fn transposed(&self, count: usize) -> Self {
        let pairs =
            |list: usize| self[list].iter().map(move |&entry| (entry as usize, list as u32));
        Self::grouped(count, 0, (0..self.len()).flat_map(pairs))
    }
}

impl<T> Index<usize> for Lists<T> {
    type Output = [T];

    #[inline]
    fn index(&self, list: usize) -> &[T] {
        &self.entries[self.span(list)]
    }
}

impl<T> IndexMut<usize> for Lists<T> {
    fn index_mut(&mut self, list: usize) -> &mut [T] {
        let span = self.span(list);
        &mut self.entries[span]
    }
}
