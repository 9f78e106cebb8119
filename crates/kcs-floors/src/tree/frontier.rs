//! The nodes that wait to be solved.

use std::cmp::Ordering;
use std::collections::BinaryHeap;

use super::branching::Origin;
use super::path::Path;

/// Beyond this many bytes nodes lose their bases, and at twice as many the search is depth first.
/// It then holds one more node for each level of the tree, whose depth is limited too.
const MOST_BYTES: usize = 48 << 20;

#[derive(Clone, Debug)]
pub(super) struct Node {
    /// The decisions that lead to it from the root.
    pub(super) path: Path,
    pub(super) bound: f64,
    /// The basis of its parent, or nothing if the simplex is to go on from where it is.
    pub(super) basis: Vec<u32>,
    pub(super) origin: Option<Origin>,
}

impl Node {
    fn bytes(&self) -> usize {
        size_of::<Self>() + size_of_val(&self.basis[..])
    }
}

/// The greatest is the one of least bound, and then the deepest.
impl Ord for Node {
    fn cmp(&self, other: &Self) -> Ordering {
        other.bound.total_cmp(&self.bound).then(self.path.depth().cmp(&other.path.depth()))
    }
}

impl PartialOrd for Node {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl PartialEq for Node {
    fn eq(&self, other: &Self) -> bool {
        self.cmp(other).is_eq()
    }
}

impl Eq for Node {}

#[derive(Debug, Default)]
pub(super) struct Frontier {
    by_bound: BinaryHeap<Node>,
    /// The nodes that came while memory was short, each with the least bound up to it. The last
    /// goes first.
    stack: Vec<(Node, f64)>,
    /// The memory of the nodes, but for their paths.
    bytes: usize,
}

impl Frontier {
    pub(super) fn push(&mut self, mut node: Node) {
        let in_use = self.bytes + node.path.bytes_of_all();
        if in_use > MOST_BYTES {
            node.basis = Vec::new();
        }
        self.bytes += node.bytes();
        if in_use > 2 * MOST_BYTES {
            let least = self.stack.last().map_or(node.bound, |(_, least)| least.min(node.bound));
            self.stack.push((node, least));
        } else {
            self.by_bound.push(node);
        }
    }

    /// The next node that may hold a selection of at most the `target` cost.
    pub(super) fn pop(&mut self, target: f64) -> Option<Node> {
        loop {
            let node = self.stack.pop().map(|(node, _)| node).or_else(|| self.by_bound.pop())?;
            self.bytes -= node.bytes();
            if node.bound <= target {
                return Some(node);
            }
        }
    }

    /// The least bound of the nodes.
    pub(super) fn bound(&self) -> f64 {
        let stacked = self.stack.last().map_or(f64::INFINITY, |&(_, least)| least);
        self.by_bound.peek().map_or(stacked, |node| stacked.min(node.bound))
    }

    pub(super) fn nodes(&self) -> impl Iterator<Item = &Node> {
        self.by_bound.iter().chain(self.stack.iter().map(|(node, _)| node))
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::model::Span;

    /// A search of a full binary tree, by least bound, in which no node is closed before depth 60.
    #[test]
    fn memory_stays_bounded_and_the_bound_is_the_least() {
        let (root, mut frontier) = (Path::default(), Frontier::default());
        let node = |path: Path| Node {
            bound: path.depth() as f64,
            path,
            basis: vec![0; 200],
            origin: None,
        };
        frontier.push(node(root.clone()));
        for _ in 0..700_000 {
            let parent = frontier.pop(f64::INFINITY).unwrap().path;
            for copies in [0.0, 1.0].into_iter().filter(|_| parent.depth() < 60) {
                frontier.push(node(parent.then(Span::fixed(parent.depth(), copies))));
            }
            assert!(frontier.bytes + root.bytes_of_all() < 2 * MOST_BYTES + (1 << 20));
        }
        assert!(!frontier.stack.is_empty(), "the cap was never reached");
        let least = frontier.nodes().map(|node| node.bound).fold(f64::INFINITY, f64::min);
        assert_eq!(frontier.bound(), least);
    }
}
