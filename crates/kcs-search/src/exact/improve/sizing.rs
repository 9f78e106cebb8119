//! The size of sub-programs, fitted to the work that they may take.

/// Four sub-programs in five are solved at these rates. Fewer gained less on the suite's rides,
/// auctions and hypergraphs.
const GROWTH: f64 = 1.04;
const SHRINKAGE: f64 = 0.85;

/// A size that grows while sub-programs are solved within their work, and shrinks while not.
#[derive(Clone, Debug)]
pub(super) struct Sizing {
    size: f64,
    most: f64,
}

impl Sizing {
    pub(super) fn new(size: usize, most: usize) -> Self {
        Self { size: size as f64, most: most.max(2) as f64 }
    }

    pub(super) fn get(&self) -> usize {
        self.size.min(self.most) as usize
    }

    /// Notes whether the last sub-program was solved.
    pub(super) fn adapt(&mut self, was_solved: bool) {
        let factor = if was_solved { GROWTH } else { SHRINKAGE };
        self.size = (self.size * factor).clamp(2.0, self.most);
    }
}
