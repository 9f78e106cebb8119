//! Conflict graphs.

use crate::lists::Lists;

/// Up to this many vertices, edges are also kept in a bit matrix, of at most 8 MB.
const MOST_DENSE: usize = 8192;

/// An undirected graph, for growing cliques.
#[derive(Debug)]
pub(crate) struct Graph {
    neighbours: Lists<u32>,
    matrix: Option<Bits>,
}

impl Graph {
    /// From each vertex's neighbours, in rising order and without repeats.
    pub(crate) fn new(neighbours: Lists<u32>) -> Self {
        let count = neighbours.len();
        let matrix = (count <= MOST_DENSE).then(|| {
            let mut matrix = Bits::new(count * count);
            for a in 0..count {
                neighbours[a].iter().for_each(|&b| matrix.set(a * count + b as usize));
            }
            matrix
        });
        Self { neighbours, matrix }
    }

    pub(crate) fn vertex_count(&self) -> usize {
        self.neighbours.len()
    }

    pub(crate) fn neighbours(&self, vertex: u32) -> &[u32] {
        &self.neighbours[vertex as usize]
    }

    /// A number below [`slot_count`](Self::slot_count) for the edge from `a` to `b`, if there is
    /// one.
    #[inline]
    pub(crate) fn slot(&self, a: u32, b: u32) -> Option<usize> {
        match &self.matrix {
            Some(matrix) => {
                let slot = a as usize * self.vertex_count() + b as usize;
                matrix.get(slot).then_some(slot)
            }
            None => {
                let position = self.neighbours(a).binary_search(&b).ok()?;
                Some(self.neighbours.span(a as usize).start + position)
            }
        }
    }

    pub(crate) fn slot_count(&self) -> usize {
        if self.matrix.is_some() {
            self.vertex_count().pow(2)
        } else {
            self.neighbours.entries().len()
        }
    }

    #[inline]
    pub(crate) fn are_adjacent(&self, a: u32, b: u32) -> bool {
        self.slot(a, b).is_some()
    }

    /// The work of one look at an edge.
    pub(crate) fn lookup_work(&self) -> u64 {
        if self.matrix.is_some() { 1 } else { 4 }
    }
}

/// A set of small numbers.
#[derive(Debug)]
pub(crate) struct Bits(Vec<u64>);

impl Bits {
    pub(crate) fn new(count: usize) -> Self {
        Self(vec![0; count.div_ceil(64)])
    }

    #[inline]
    pub(crate) fn set(&mut self, index: usize) {
        self.0[index / 64] |= 1 << (index % 64);
    }

    #[inline]
    pub(crate) fn get(&self, index: usize) -> bool {
        self.0[index / 64] >> (index % 64) & 1 == 1
    }
}
