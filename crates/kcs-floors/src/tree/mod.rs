//! Branch and cut: dives from the waiting node of least bound, and restarts as items are fixed.

mod branching;
mod cuts;
mod frontier;
mod path;
mod root;

use std::time::Duration;

use kcs_core::{Budget, Status};

use crate::model::{Domain, Part, Program, Record, Span};
use crate::relaxation::Certificate;
use branching::{Branching, Split, WHOLE, bisect, split_anywhere};
use frontier::{Frontier, Node};
use path::Path;
use root::{Relaxation, Solved};

/// Larger programs are left to the heuristics: their root alone would take minutes.
const MOST_ROWS: usize = 30_000;
const MOST_EXTENT: u64 = 3_000_000;

/// The search begins again once this share of the items is fixed at the root.
const RESTART_SHARE: f64 = 0.3;

/// A dive goes on while its bound is within this share of the gap from the least.
const DIVE_SHARE: f64 = 0.5;

/// The items that are probed at a node, while probing has taken under half of the work.
const MOST_PROBES: usize = 20;

/// Strong branching at a node, or a round of cuts, is cut short after about this much work, or once
/// [time is up](is_time_up). The mere end of a turn is no reason to branch or cut badly.
const MOST_STEP_WORK: u64 = 30_000_000;

/// What a node costs beyond its pivots and its propagation, measured on programs of five items.
const NODE_WORK: u64 = 300;

/// Once the depth is this much more than the number of items, ranges are split in the middle. That
/// limits the depth, where the relaxation would take one copy at a time off a wide range.
const SPARE_DEPTH: usize = 1000;

/// Once undoing takes this much memory, further decisions share one level of the domain.
const MOST_TRAIL_BYTES: usize = 32 << 20;

/// A search that can stop after any pivot and go on later.
#[derive(Debug)]
pub(crate) struct Tree {
    /// Absent once the search has ended.
    search: Option<Descent>,
    cut_rounds: usize,
    /// The greatest bound of the searches before the last restart.
    proven: f64,
    /// The least bound of the leaves that rounding error left undecided.
    undecided: f64,
    /// The bound before any cut or branch.
    first_bound: Option<f64>,
}

/// The search between two restarts. Its bounds are those of the part.
#[derive(Debug)]
struct Descent {
    part: Part,
    domain: Domain,
    relaxation: Relaxation,
    branching: Branching,
    frontier: Frontier,
    /// The node in hand.
    node: Option<Node>,
    /// The decisions that the domain holds, each as the path that it ends and with its level.
    taken: Vec<(Path, usize)>,
    /// The proof of the root, once it is solved, and the target by which it last fixed items.
    root: Option<Certificate>,
    root_target: f64,
    /// The root's point and the prices of the part's rows, until they are taken.
    news: Option<(Vec<f64>, Vec<f64>)>,
    work: u64,
    probe_work: u64,
}

/// What is left to do after a step.
enum Next {
    Continue,
    Pause,
    Restart,
    Undecided(f64),
}

/// Whether a budget has ended for some other reason than its work.
fn is_time_up(budget: &Budget<'_>) -> bool {
    budget.time_left() == Some(Duration::ZERO) || budget.status() == Some(Status::Cancelled)
}

impl Tree {
    pub(crate) fn suits(program: &Program) -> bool {
        program.row_count() <= MOST_ROWS && program.extent() <= MOST_EXTENT
    }

    /// A search of a part that speaks for all the items of the record's program.
    pub(crate) fn new(part: Option<Part>, cut_rounds: usize) -> Self {
        let (proven, undecided) = (f64::NEG_INFINITY, f64::INFINITY);
        Self { search: part.map(Descent::new), cut_rounds, proven, undecided, first_bound: None }
    }

    pub(crate) fn is_finished(&self) -> bool {
        self.search.is_none()
    }

    /// A bound on every selection that meets the record's target.
    pub(crate) fn bound(&self) -> f64 {
        let open = self.search.as_ref().map_or(f64::INFINITY, |it| it.part.outer_bound(it.bound()));
        open.max(self.proven).min(self.undecided)
    }

    /// The share of the first relaxation's gap that has been closed, once branching has begun.
    pub(crate) fn progress(&self, record: &Record<'_>) -> Option<f64> {
        self.search.as_ref()?.root.as_ref()?;
        Some((self.bound() - self.first_bound?) / (record.cost() - self.first_bound?))
    }

    /// The point and the prices of the root, if it has been solved since the last call.
    pub(crate) fn take_news(&mut self, outer: &Program) -> Option<(Vec<f64>, Vec<f64>)> {
        let Descent { part, news, .. } = self.search.as_mut()?;
        let (point, prices) = news.take()?;
        let point = part.lift_dense(&point, outer.item_count());
        Some((point, part.lift_prices(&prices, outer.row_count())))
    }

    /// Searches until nothing can meet the record's target, or the budget ends.
    pub(crate) fn run(&mut self, record: &mut Record<'_>, budget: &mut Budget<'_>) {
        while let Some(search) = &mut self.search {
            let before = budget.spent();
            let next = search.step(record, self.cut_rounds, budget);
            let work =
                search.relaxation.simplex.take_work() + std::mem::take(&mut search.domain.work);
            let goes_on = budget.spend(work + NODE_WORK);
            search.work += budget.spent() - before;
            if self.first_bound.is_none() && search.news.is_some() {
                self.first_bound = Some(search.part.outer_bound(search.bound()));
            }
            if self.undecided == f64::INFINITY && !matches!(next, Next::Undecided(_)) {
                search.check_debug_solutions(record, matches!(next, Next::Restart));
            }
            match next {
                Next::Pause => return,
                Next::Restart => {
                    self.proven = self.proven.max(search.part.outer_bound(search.bound()));
                    let spans = search.domain.spans();
                    let inner = Part::within(&search.part.program, spans, |_| 0.0, budget);
                    self.search = inner.map(|inner| Descent::new(search.part.then(inner)));
                }
                Next::Undecided(bound) => self.undecided = self.undecided.min(bound),
                Next::Continue => {}
            }
            self.search.take_if(|search| search.bound() == f64::INFINITY);
            if !goes_on {
                return;
            }
        }
    }
}

impl Descent {
    fn new(part: Part) -> Self {
        let program = &part.program;
        let (mut domain, mut relaxation) = (Domain::new(program), Relaxation::new(program));
        let (path, bound) = (Path::default(), program.trivial_bound());
        let root = Node { path, bound, basis: Vec::new(), origin: None };
        let node = domain.propagate(program).then_some(root);
        relaxation.simplex.enter(domain.spans());
        Self {
            branching: Branching::new(program.item_count()),
            part,
            domain,
            relaxation,
            frontier: Frontier::default(),
            node,
            taken: Vec::new(),
            root: None,
            root_target: f64::INFINITY,
            news: None,
            work: 0,
            probe_work: 0,
        }
    }

    fn bound(&self) -> f64 {
        self.frontier.bound().min(self.node.as_ref().map_or(f64::INFINITY, |node| node.bound))
    }

    fn target(&self, record: &Record<'_>) -> f64 {
        self.part.inner_target(record.target())
    }

    /// Panics unless each debug solution that is still sought lies in an open node, whose bound
    /// allows it. That checks every fixing and pruning, as well as the bounds.
    fn check_debug_solutions(&self, record: &Record<'_>, restarts: bool) {
        let program = &self.part.program;
        for solution in program.debug.iter() {
            let cost = program.least_cost_of(solution.iter().copied().enumerate());
            let allows = |node: &Node| {
                node.bound <= program.cost_of(solution)
                    && node.path.steps().all(|(decision, _)| decision.holds(solution))
            };
            let is_in_domain = self.domain.spans().all(|span| span.holds(solution));
            let is_open = (self.node.as_ref().is_some_and(allows) && is_in_domain)
                || (self.frontier.nodes().any(allows) && (is_in_domain || !restarts));
            assert!(is_open || cost > self.target(record), "the tree has lost {solution:?}");
        }
    }

    /// Solves the node in hand and splits it, or takes up the next.
    fn step(
        &mut self,
        record: &mut Record<'_>,
        cut_rounds: usize,
        budget: &mut Budget<'_>,
    ) -> Next {
        let target = self.target(record);
        let Some(mut node) = self.node.take() else { return self.take_next(target) };
        let solved = self.relaxation.solve(&self.domain, target, budget);
        if matches!(solved, Solved::Paused) {
            self.node = Some(node);
            return Next::Pause;
        }
        let objective = self.relaxation.simplex.objective();
        if let Some(origin) = node.origin.take() {
            let is_closed = matches!(solved, Solved::Closed);
            self.branching.learn(origin, if is_closed { target } else { objective });
        }
        let Solved::Open(proof) = solved else { return Next::Continue };
        node.bound = node.bound.max(proof.bound);

        let point = self.relaxation.simplex.point();
        if self.root.is_none() {
            self.news = Some((point.clone(), self.relaxation.own_prices.clone()));
        }
        let is_whole = |copies: &f64| (copies - copies.round()).abs() <= WHOLE;
        if point.iter().all(is_whole) || node.path.depth() == 0 {
            let rounded: Vec<f64> = point.iter().map(|copies| copies.round()).collect();
            self.offer(&rounded, record, budget);
        }
        let target = self.target(record);
        let changes = self.domain.changes;
        if node.bound > target || !self.narrow(proof.deductions(target)) {
            return Next::Continue;
        }
        let is_outside =
            |span: Span| !(span.lower - 1e-3..=span.upper + 1e-3).contains(&point[span.item]);
        let mut has_changed = self.domain.changes > changes && self.domain.spans().any(is_outside);
        if self.root.is_none() {
            if self.is_worth_restart() {
                self.node = Some(node);
                return Next::Restart;
            }
            has_changed = has_changed || self.relaxation.cut(&point, target, cut_rounds, budget);
        }
        if has_changed {
            self.relaxation.simplex.enter(self.domain.spans());
            self.node = Some(node);
            return Next::Continue;
        }
        if self.root.is_none() {
            (self.root, self.root_target) = (Some(proof), target);
        }
        let is_deep = node.path.depth() > SPARE_DEPTH + point.len();
        match self.split(&point, target, budget) {
            Some([(side, _), _]) if is_deep => {
                self.branch(node, bisect(self.domain.span(side.item), &point), target);
            }
            Some(split) => self.branch(node, split, target),
            None => return self.close_leaf(record, budget),
        }
        Next::Continue
    }

    fn offer(&self, copies: &[f64], record: &mut Record<'_>, budget: &mut Budget<'_>) {
        budget.spend(self.part.program.extent() / 4);
        if self.part.program.is_feasible(copies) {
            record.offer_part(&self.part, copies);
        }
    }

    /// Settles a node in which every item is fixed.
    fn close_leaf(&self, record: &mut Record<'_>, budget: &mut Budget<'_>) -> Next {
        let (program, copies) = (&self.part.program, &self.domain.lower);
        self.offer(copies, record, budget);
        let bound =
            self.part.outer_bound(program.least_cost_of(copies.iter().copied().enumerate()));
        let is_open = bound <= record.target() && record.admits(&self.part, copies);
        if is_open { Next::Undecided(bound) } else { Next::Continue }
    }

    fn narrow(&mut self, mut spans: impl Iterator<Item = Span>) -> bool {
        let program = &self.part.program;
        spans.all(|span| self.domain.narrow(program, span)) && self.domain.propagate(program)
    }

    fn is_worth_restart(&self) -> bool {
        let fixed = self.domain.spans().filter(|span| span.width() == 0.0).count();
        fixed as f64 > RESTART_SHARE * self.part.program.item_count() as f64
    }

    fn split(&mut self, point: &[f64], target: f64, budget: &mut Budget<'_>) -> Option<Split> {
        let (domain, simplex) = (&self.domain, &mut self.relaxation.simplex);
        let is_fractional = |&(item, copies): &(usize, f64)| {
            (copies - copies.round()).abs() > WHOLE
                && (domain.lower[item]..domain.upper[item]).contains(&copies)
        };
        let basics = simplex.basis().iter().filter_map(|&item| Some((item, *point.get(item)?)));
        let fractional: Vec<_> = basics.filter(is_fractional).collect();
        let probes = if 2 * self.probe_work < self.work { MOST_PROBES } else { 0 };
        budget.spend(simplex.take_work() + 10 * fractional.len() as u64);
        let split = self.branching.split(&fractional, domain, simplex, target, probes, budget);
        let work = simplex.take_work();
        self.probe_work += work;
        budget.spend(work);
        split.or_else(|| split_anywhere(domain, point))
    }

    /// Leaves one side of a split to wait, and dives into the other unless a waiting node is better.
    fn branch(&mut self, parent: Node, split: Split, target: f64) {
        let basis = || self.relaxation.simplex.basis().iter().map(|&it| it as u32).collect();
        let child = |(span, origin), basis| Node {
            path: parent.path.then(span),
            bound: parent.bound,
            basis,
            origin,
        };
        let least = self.frontier.bound().min(parent.bound);
        self.frontier.push(child(split[1], basis()));
        if parent.bound - least <= DIVE_SHARE * (target - least) {
            self.enter(child(split[0], Vec::new()));
        } else {
            self.frontier.push(child(split[0], basis()));
        }
    }

    fn take_next(&mut self, target: f64) -> Next {
        if target < self.root_target
            && let Some(root) = self.root.take()
        {
            self.retreat(0);
            let is_open = self.narrow(root.deductions(target));
            (self.root, self.root_target) = (Some(root), target);
            if !is_open {
                self.frontier = Frontier::default();
            } else if self.is_worth_restart() && self.frontier.bound() <= target {
                return Next::Restart;
            }
        }
        if let Some(node) = self.frontier.pop(target) {
            self.enter(node);
        }
        Next::Continue
    }

    /// Undoes all but the first decisions, and any of those that share a level with a later one.
    fn retreat(&mut self, kept: usize) {
        if let Some(&(_, level)) = self.taken.get(kept) {
            self.domain.backtrack(&self.part.program, level - 1);
            self.taken.truncate(self.taken.partition_point(|taken| taken.1 < level));
        }
    }

    /// Takes a node in hand, unless propagation shows that it is empty.
    fn enter(&mut self, mut node: Node) {
        let is_taken = |path: &&Path| {
            self.taken.get(path.depth() - 1).is_some_and(|(taken, _)| taken.is_same(path))
        };
        let shared = node.path.steps().map(|(_, path)| path).find(is_taken);
        self.retreat(shared.map_or(0, Path::depth));
        let steps: Vec<_> = node.path.steps().take(node.path.depth() - self.taken.len()).collect();
        // Where many decisions are taken again, they are propagated together once that gets dear.
        let end = self.domain.work + MOST_STEP_WORK;
        for &(decision, path) in steps.iter().rev() {
            let has_room = self.domain.trail_bytes() < MOST_TRAIL_BYTES && self.domain.work < end;
            if has_room || self.domain.level() == 0 {
                self.domain.open_level();
            }
            self.taken.push((path.clone(), self.domain.level()));
            let (program, is_last) = (&self.part.program, path.depth() == node.path.depth());
            let waits = !is_last && self.domain.work >= end;
            if !self.domain.narrow(program, decision) || !(waits || self.domain.propagate(program))
            {
                return self.retreat(self.taken.len() - 1);
            }
        }
        self.domain.work += 10 * steps.len() as u64;
        let (simplex, basis) = (&mut self.relaxation.simplex, std::mem::take(&mut node.basis));
        if !basis.is_empty() {
            simplex.set_basis(basis.into_iter().map(|variable| variable as usize).collect());
        }
        simplex.enter(self.domain.spans());
        self.node = Some(node);
    }
}

#[cfg(test)]
mod tests;
