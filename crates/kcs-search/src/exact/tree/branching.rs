//! The choice of the bound on which a node is split.

use kcs_core::Budget;

use super::domain::Decision;
use super::node::{Node, WHOLE};
use crate::exact::simplex::Outcome;

/// An item's history is trusted once both of its branches have been seen this often.
const RELIABLE: f64 = 1.0;

/// The most items whose branches are tried out at one node.
const MOST_TRIALS: usize = 8;

/// The pivots that one trial may take.
const TRIAL_PIVOTS: usize = 20;

/// A split of a node in two.
#[derive(Clone, Copy, Debug)]
pub(super) struct Split {
    /// The bound of the child to visit first. The other child has the opposite.
    pub(super) first: Decision,
    /// The relaxation's objective and the variable's value before the split.
    objective: f64,
    value: f64,
}

/// The mean of some observations.
#[derive(Clone, Copy, Debug, Default)]
struct Mean {
    sum: f64,
    count: f64,
}

/// Reliability branching: picks the item whose two branches have cost the objective the most, and
/// tries out those of which too little is known.
#[derive(Clone, Debug)]
pub(super) struct Branching {
    /// By variable, the loss for each unit that it was pushed down, and up.
    losses: Vec<[Mean; 2]>,
    overall: [Mean; 2],
    /// The fractional items, each with its score.
    candidates: Vec<(f64, Split)>,
}

impl Split {
    /// How far a child's bound pushes the variable.
    fn distance(&self, child: Decision) -> f64 {
        (child.copies as f64 - self.value).abs()
    }
}

impl Branching {
    pub(super) fn new(item_count: usize) -> Self {
        let unknown = [Mean::default(); 2];
        Self { losses: vec![unknown; item_count + 1], overall: unknown, candidates: Vec::new() }
    }

    /// Notes the objective that one child of a split reached.
    pub(super) fn learn(&mut self, split: &Split, child: Decision, objective: f64) {
        let loss = (split.objective - objective).max(0.0) / split.distance(child).max(0.01);
        let side = usize::from(child.is_lower);
        for mean in [&mut self.losses[child.variable as usize][side], &mut self.overall[side]] {
            *mean = Mean { sum: mean.sum + loss, count: mean.count + 1.0 };
        }
    }

    /// Splits a solved node that has a free item.
    pub(super) fn choose(
        &mut self,
        node: &mut Node,
        level: usize,
        cutoff: f64,
        budget: &mut Budget<'_>,
    ) -> Split {
        // Splits at the point may shave one copy at a time; halving keeps the path short.
        if level > 2 * node.program.item_count() + 64 {
            return halve_widest(node);
        }
        if let Some(split) = at_point(node, node.program.count_variable()) {
            return split;
        }
        self.candidates.clear();
        for split in node.domain.free().filter_map(|item| at_point(node, item)) {
            self.candidates.push((self.score(&split), split));
        }
        if self.candidates.len() > 1 && self.candidates.iter().any(|(_, s)| !self.is_reliable(s)) {
            self.try_unreliable(node, level, cutoff, budget);
        }
        let best = self.candidates.iter().max_by(|a, b| a.0.total_cmp(&b.0));
        best.map_or_else(|| halve_widest(node), |&(_, split)| split)
    }

    fn is_reliable(&self, split: &Split) -> bool {
        self.losses[split.first.variable as usize].iter().all(|mean| mean.count >= RELIABLE)
    }

    /// The product of the losses expected in the two children.
    fn score(&self, split: &Split) -> f64 {
        let loss = |child: Decision| {
            let side = usize::from(child.is_lower);
            let own = self.losses[child.variable as usize][side];
            let mean = if own.count > 0.0 { own } else { self.overall[side] };
            (mean.sum / mean.count.max(1.0) + 1e-9) * split.distance(child)
        };
        loss(split.first) * loss(split.first.opposite())
    }

    /// Learns about the most promising of the unreliable candidates from a few pivots.
    fn try_unreliable(
        &mut self,
        node: &mut Node,
        level: usize,
        cutoff: f64,
        budget: &mut Budget<'_>,
    ) {
        self.candidates.sort_unstable_by(|a, b| b.0.total_cmp(&a.0));
        let (mark, mut trials) = (node.domain.mark(), 0);
        for at in 0..self.candidates.len() {
            let split = self.candidates[at].1;
            if self.is_reliable(&split) {
                continue;
            }
            for child in [split.first, split.first.opposite()] {
                let (mut objective, mut outcome) = (cutoff, Outcome::CutOff);
                if node.narrow(child) {
                    node.enter(level + 1, TRIAL_PIVOTS);
                    outcome = node.solve(cutoff, budget);
                    objective = node.simplex.objective().max(cutoff);
                }
                node.domain.undo(&node.instance, mark);
                if outcome == Outcome::Paused {
                    return;
                }
                self.learn(&split, child, objective);
            }
            self.candidates[at].0 = self.score(&split);
            trials += 1;
            if trials == MOST_TRIALS {
                return;
            }
        }
    }
}

/// The split around a variable's value, nearer side first, unless that value is whole.
#[inline]
fn at_point(node: &Node, variable: usize) -> Option<Split> {
    let excess = node.excess(variable);
    let fraction = excess - excess as i64 as f64;
    if !(WHOLE..1.0 - WHOLE).contains(&fraction) {
        return None;
    }
    let [lower, upper] = node.domain.bounds(variable);
    let down = Decision::at_most(variable, (lower + excess as u64).min(upper - 1));
    let first = if fraction < 0.5 { down } else { down.opposite() };
    Some(Split { first, objective: node.simplex.objective(), value: lower as f64 + excess })
}

/// The split for when the point is no guide: halves the item whose range is worth the most.
fn halve_widest(node: &Node) -> Split {
    let worth = |item: usize| {
        let [lower, upper] = node.domain.bounds(item);
        node.program.values[item] * (upper - lower) as f64
    };
    let item = node.domain.free().max_by(|&a, &b| worth(a).total_cmp(&worth(b))).unwrap_or(0);
    let [lower, upper] = node.domain.bounds(item);
    let down = Decision::at_most(item, lower.midpoint(upper));
    let value = down.copies as f64 + 0.5;
    let first = if node.point[item] < value { down } else { down.opposite() };
    Split { first, objective: node.simplex.objective(), value }
}
