//! The exact search as its callers see it.

use kcs_core::{Budget, Instance, Selection};

use super::knapsack::Knapsack;
use super::record::Record;
use super::tree::Tree;
use crate::part::Part;

/// The largest basis kernel, whose inverse takes 100 MB. It has at most as many rows as the
/// instance has items, and as it has constraints.
const MOST_KERNEL: usize = 3500;

/// Beyond these, one pivot takes too long for a tree to get anywhere.
const MOST_CONSTRAINTS: usize = 20_000;
const MOST_NONZEROS: usize = 1_000_000;

/// Searches for the optimum until it is proven or the budget ends, and returns the search.
///
/// See [`Exact`] for what is guaranteed, and the [module](super) for an example.
pub fn solve(instance: &Instance, budget: &mut Budget<'_>) -> Exact {
    let mut search = Exact::new(instance.clone());
    search.run(&Selection::default(), budget);
    search
}

/// A search for a proven optimum, which runs in slices.
///
/// One constraint is solved by dynamic programming, and several by branch and bound. Selections
/// are checked in whole units, and nothing is ruled out without a proof that allows for rounding
/// error. The time can be exponential; the memory stays under about 250 MB beyond the instance.
/// An instance that is too large is [declined](Self::is_declined).
#[derive(Debug)]
pub struct Exact {
    whole: Instance,
    /// Absent if the instance was declined.
    part: Option<Part>,
    method: Method,
    /// In the ids of the part.
    record: Record,
    bound: f64,
}

#[derive(Debug)]
enum Method {
    Knapsack(Box<Knapsack>),
    Tree(Box<Tree>),
    Proven,
    Declined,
}

impl Method {
    fn tree(instance: &Instance) -> Self {
        let kernel = instance.item_count().min(instance.constraint_count());
        if kernel > MOST_KERNEL || is_huge(instance) {
            return Self::Declined;
        }
        Self::Tree(Box::new(Tree::new(instance.clone())))
    }
}

fn is_huge(instance: &Instance) -> bool {
    instance.constraint_count() > MOST_CONSTRAINTS || instance.nonzero_count() > MOST_NONZEROS
}

impl Exact {
    /// Prepares a search, in time about linear in the non-zeros.
    pub fn new(instance: Instance) -> Self {
        let is_tried = instance.constraint_count() <= 1 || !is_huge(&instance);
        let part = is_tried.then(|| Part::essential(&instance));
        let mut record = Record::default();
        let method = match part.as_ref().map(Part::instance) {
            None => Method::Declined,
            Some(part) if part.constraint_count() == 0 => {
                record.offer(part, part.items().map(|item| (item, part.max(item))).collect());
                Method::Proven
            }
            Some(part) if part.constraint_count() == 1 => {
                Method::Knapsack(Box::new(Knapsack::new(part)))
            }
            Some(part) => Method::tree(part),
        };
        Self { bound: instance.trivial_bound(), whole: instance, part, method, record }
    }

    /// Searches on until the optimum is proven or the budget ends, and returns the best selection
    /// known if it is worth more than `incumbent`.
    ///
    /// A good incumbent shortens the search. One that is not feasible counts as empty.
    pub fn run(&mut self, incumbent: &Selection, budget: &mut Budget<'_>) -> Option<Selection> {
        let part = self.part.as_ref()?;
        let (instance, record) = (part.instance(), &mut self.record);
        let is_feasible = self.whole.is_feasible(incumbent);
        if is_feasible {
            record.offer(instance, part.project(incumbent));
        }
        if let Method::Knapsack(knapsack) = &mut self.method {
            knapsack.run(instance, record, budget);
            self.bound = self.bound.min(knapsack.bound());
            if instance.proves(self.bound, record.value())
                || knapsack.is_finished() && instance.value_step().is_some()
            {
                self.method = Method::Proven;
            } else if knapsack.is_finished() || knapsack.is_out_of_memory() {
                self.method = Method::tree(instance);
            }
        }
        if let Method::Tree(tree) = &mut self.method {
            tree.run(record, budget);
            self.bound = self.bound.min(tree.bound());
            if tree.is_finished() || instance.proves(self.bound, record.value()) {
                self.method = Method::Proven;
            }
        }
        let known = if is_feasible { self.whole.value_of(incumbent) } else { 0.0 };
        Some(self.selection()).filter(|best| self.whole.value_of(best) > known)
    }

    /// Looks only for selections worth more than `value`. A proof then says that none is left.
    pub(super) fn demand(&mut self, value: f64) {
        if let Some(part) = &self.part {
            self.record.demand(part.instance(), value);
        }
    }

    /// The best selection that the search has found or been given.
    pub fn selection(&self) -> Selection {
        self.part.as_ref().map(|part| part.lift(self.record.selection())).unwrap_or_default()
    }

    /// A proven bound on the optimum. It never rises, and ends at the optimum's value.
    pub fn bound(&self) -> f64 {
        let value = self.whole.value_of(&self.selection());
        if self.is_proven() { value } else { self.whole.round_bound(self.bound).max(value) }
    }

    /// Whether [`selection`](Self::selection) is optimal, in the sense of [`Instance::proves`].
    pub fn is_proven(&self) -> bool {
        matches!(self.method, Method::Proven)
    }

    /// Whether the instance is too large, so that [`run`](Self::run) returns at once.
    ///
    /// Several constraints are declined past 20,000 of them or a million non-zeros, or when both
    /// the items and the constraints that matter number over 3,500.
    pub fn is_declined(&self) -> bool {
        matches!(self.method, Method::Declined)
    }

    /// A rough estimate, from 0 to 1, of the share of the search that is done.
    pub(crate) fn share_done(&self) -> f64 {
        match &self.method {
            Method::Knapsack(knapsack) => knapsack.share_done(),
            Method::Tree(tree) => tree.share_done(&self.record),
            Method::Proven => 1.0,
            Method::Declined => 0.0,
        }
    }
}
