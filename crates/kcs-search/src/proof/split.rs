//! What is left of an instance within narrowed ranges, as independent pieces.

use std::borrow::Cow;

use kcs_core::{Budget, Instance, ItemId, Selection};

use super::Outlook;
use super::task::Task;
use crate::Part;
use crate::presolve::components::Components;
use crate::presolve::fixing::Ranges;
use crate::presolve::{Reduced, presolve};

/// The most pieces that are worked on at once, which bounds the memory of their searches.
const MOST_ACTIVE: usize = 4;

/// An instance narrowed, presolved and split, with a task for each piece.
#[derive(Debug)]
pub(super) struct Split {
    low: Selection,
    part: Part,
    reduced: Reduced<'static>,
    components: Components,
    /// The value of `low`, with what presolve fixed.
    fixed_value: f64,
    /// The best copies so far of each item of the reduced instance.
    chosen: Vec<u64>,
    /// The components that have no task yet, smallest last.
    waiting: Vec<usize>,
    /// The components that have a task and are not yet proven.
    open: Vec<(usize, Task<'static>)>,
    /// A bound for each component.
    bounds: Vec<f64>,
    turn: usize,
}

impl Split {
    pub(super) fn new(instance: &Instance, ranges: Ranges, budget: &mut Budget<'_>) -> Self {
        let (low, part) = ranges.into_part(instance);
        let reduced = presolve(part.instance(), budget).into_owned();
        let left = reduced.instance();
        budget.spend((4 * instance.nonzero_count() + 12 * part.instance().nonzero_count()) as u64);
        let components = Components::of(left);
        let mut waiting: Vec<_> = (0..components.count()).collect();
        let everything = |&index: &usize| {
            let all = components.items(index).iter().map(|&i| left.value(i) * left.max(i) as f64);
            2.0 * all.sum::<f64>()
        };
        let bounds = waiting.iter().map(everything).collect();
        waiting.sort_by_key(|&index| std::cmp::Reverse(components.items(index).len()));
        Self {
            fixed_value: instance.value_of(&low) + reduced.fixed_value(),
            chosen: vec![0; left.item_count()],
            low,
            part,
            reduced,
            components,
            waiting,
            open: Vec::new(),
            bounds,
            turn: 0,
        }
    }

    /// The number of items in the largest piece.
    pub(super) fn largest(&self) -> usize {
        let sizes = (0..self.components.count()).map(|index| self.components.items(index).len());
        sizes.max().unwrap_or(0)
    }

    /// Takes, piece by piece, whatever is better in a selection of the instance that was split.
    pub(super) fn offer(&mut self, selection: &Selection) {
        let above =
            selection.iter().map(|(i, copies)| (i, copies.saturating_sub(self.low.copies(i))));
        let projected = self.reduced.project(&self.part.project(&above.collect()));
        let (left, offered) = (self.reduced.instance(), projected.to_dense(self.chosen.len()));
        for items in (0..self.components.count()).map(|index| self.components.items(index)) {
            let value = |copies: &[u64]| {
                items.iter().map(|&i| left.value(i) * copies[i.index()] as f64).sum::<f64>()
            };
            if value(&offered) > value(&self.chosen) {
                items.iter().for_each(|item| self.chosen[item.index()] = offered[item.index()]);
            }
        }
        for (index, task) in &mut self.open {
            task.offer(&within(self.components.items(*index), &offered));
        }
        self.collect();
    }

    /// The best selection of the instance that was split.
    pub(super) fn best(&self) -> Selection {
        let lifted = self.part.lift(&self.reduced.lift(&Selection::from_dense(&self.chosen)));
        lifted.iter().chain(self.low.iter()).collect()
    }

    /// Whether [`best`](Self::best) is the best within the ranges.
    pub(super) fn is_proven(&self) -> bool {
        self.waiting.is_empty() && self.open.is_empty()
    }

    /// A bound on the selections within the ranges.
    pub(super) fn bound(&self) -> f64 {
        let roundings = (self.bounds.len() + 4) as f64;
        (self.fixed_value + self.bounds.iter().sum::<f64>()) * (1.0 + roundings * f64::EPSILON)
    }

    pub(super) fn outlook(&self) -> Outlook {
        let outlooks = self.open.iter().map(|(_, task)| task.outlook());
        let best = outlooks.clone().max().unwrap_or(Outlook::Closing);
        let best = if self.can_start() { best.max(Outlook::Tightening) } else { best };
        // A proof needs every piece.
        let is_stuck = outlooks.min().is_some_and(|worst| worst < Outlook::Tightening);
        if is_stuck { best.min(Outlook::Tightening) } else { best }
    }

    fn can_start(&self) -> bool {
        let active = self.open.iter().filter(|(_, task)| task.outlook() != Outlook::Idle);
        !self.waiting.is_empty() && active.count() < MOST_ACTIVE
    }

    /// Gives the pieces steps in turn, for about as long as it takes to map a selection back.
    pub(super) fn step(&mut self, budget: &mut Budget<'_>) {
        let enough = budget.spent() + 100 * self.part.instance().nonzero_count() as u64;
        loop {
            if self.can_start() {
                self.start_next(budget);
            } else {
                let count = self.open.len();
                let mut order = (1..=count).map(|offset| (self.turn + offset) % count);
                let has_work = |&turn: &usize| self.open[turn].1.outlook() != Outlook::Idle;
                let Some(turn) = order.find(has_work) else { break };
                self.turn = turn;
            }
            self.open[self.turn].1.step(budget);
            self.collect();
            if !budget.spend(1) || budget.spent() >= enough {
                break;
            }
        }
    }

    fn start_next(&mut self, budget: &mut Budget<'_>) {
        let Some(index) = self.waiting.pop() else { return };
        let instance = self.components.instance(self.reduced.instance(), index);
        budget.spend(2000 + 10 * instance.nonzero_count() as u64);
        let mut task = Task::new(Cow::Owned(instance));
        task.offer(&within(self.components.items(index), &self.chosen));
        self.turn = self.open.len();
        self.open.push((index, task));
    }

    /// Copies what the tasks have found, and lets the proven ones go.
    fn collect(&mut self) {
        self.open.retain(|(index, task)| {
            let items = self.components.items(*index);
            for (item, copies) in items.iter().zip(task.best().to_dense(items.len())) {
                self.chosen[item.index()] = copies;
            }
            self.bounds[*index] = task.bound();
            !task.is_proven()
        });
    }
}

/// The `copies` of some `items`, numbered by their positions.
fn within(items: &[ItemId], copies: &[u64]) -> Selection {
    items
        .iter()
        .enumerate()
        .map(|(index, item)| (ItemId::new(index), copies[item.index()]))
        .collect()
}
