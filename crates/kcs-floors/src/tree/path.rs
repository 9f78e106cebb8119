//! The decisions that lead from the root to a node. Nodes share what they have in common.

use std::sync::Arc;

use crate::model::Span;

#[derive(Debug)]
struct Link {
    decision: Span,
    before: Path,
}

/// A list of decisions that is extended, and cloned, in constant time and memory.
#[derive(Clone, Debug, Default)]
pub(super) struct Path {
    last: Option<Arc<Link>>,
    depth: usize,
    /// Held by every path and link of one tree, so that its count of owners is a count of those.
    census: Arc<()>,
}

impl Path {
    pub(super) fn depth(&self) -> usize {
        self.depth
    }

    pub(super) fn then(&self, decision: Span) -> Self {
        let last = Some(Arc::new(Link { decision, before: self.clone() }));
        Self { last, depth: self.depth + 1, census: Arc::clone(&self.census) }
    }

    /// The decisions from the last to the first, each with the path that it ends.
    pub(super) fn steps(&self) -> impl Iterator<Item = (Span, &Self)> {
        let paths = std::iter::successors(Some(self), |path| Some(&path.last.as_ref()?.before));
        paths.filter_map(|path| Some((path.last.as_ref()?.decision, path)))
    }

    /// Whether one is a clone of the other.
    pub(super) fn is_same(&self, other: &Self) -> bool {
        self.last.as_ref().map(Arc::as_ptr) == other.last.as_ref().map(Arc::as_ptr)
    }

    /// About the memory that all paths of this one's tree take together.
    pub(super) fn bytes_of_all(&self) -> usize {
        Arc::strong_count(&self.census) * (size_of::<Link>() + 2 * size_of::<usize>())
    }
}

/// Links are freed in a loop, since freeing a long path by recursion would overflow the stack.
impl Drop for Path {
    fn drop(&mut self) {
        while let Some(mut link) = self.last.take().and_then(Arc::into_inner) {
            self.last = link.before.last.take();
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_deep_path_is_shared_and_freed() {
        let root = Path::default();
        let empty = root.bytes_of_all();
        let deep = (0..300_000).fold(root.clone(), |path, i| path.then(Span::fixed(i, 1.0)));
        let alone = root.bytes_of_all();
        let twin = deep.then(Span::fixed(0, 0.0));
        assert!(root.bytes_of_all() - alone < 200);
        let items: Vec<_> = twin.steps().take(3).map(|(span, _)| span.item).collect();
        assert_eq!((items, twin.depth()), (vec![0, 299_999, 299_998], 300_001));
        drop((deep, twin));
        assert_eq!(root.bytes_of_all(), empty);
    }
}
