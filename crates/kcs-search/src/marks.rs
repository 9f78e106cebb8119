//! Marks that are cleared at no cost.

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
