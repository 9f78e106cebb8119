//! What is left of an instance within narrowed ranges, as independent pieces.

use std::borrow::Cow;

use kcs_core::{Budget, Instance, ItemId, Selection};

use super::Outlook;
use super::task::Task;
use crate::part::Part;
use crate::presolve::components::Components;
use crate::presolve::fixing::Ranges;
use crate::presolve::{Reduced, presolve};

/// A split should leave no piece with more than this share of the items.
const LARGEST_SHARE: f64 = 0.8;

/// The most pieces that are worked on at once, which bounds the memory of their searches.
const MOST_ACTIVE: usize = 4;

/// The work of a piece's trial, for each non-zero.
const TRIAL_WORK: u64 = 2000;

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
    open: Vec<Piece>,
    /// A bound for each component.
    bounds: Vec<f64>,
    turn: usize,
}

/// A component that is being worked on.
#[derive(Debug)]
struct Piece {
    component: usize,
    task: Task<'static>,
    /// Kept, because asking afresh would walk every split below.
    outlook: Outlook,
}

impl Split {
    pub(super) fn new(instance: &Instance, ranges: Ranges, budget: &mut Budget<'_>) -> Self {
        let (low, part) = ranges.into_part(instance);
        let reduced = presolve(part.instance(), budget).into_owned();
        let left = reduced.instance();
        budget.spend((4 * instance.nonzero_count() + 12 * part.instance().nonzero_count()) as u64);
        let components = Components::of(left);
        let mut waiting: Vec<_> = (0..components.count()).collect();
        // Doubled, to be safe from rounding error. The first step on a piece replaces it.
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

    /// Whether every piece is clearly smaller than the instance that was split.
    pub(super) fn shrinks(&self, instance: &Instance) -> bool {
        self.components.largest() as f64 <= LARGEST_SHARE * instance.item_count() as f64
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
        for position in (0..self.open.len()).rev() {
            let piece = &mut self.open[position];
            piece.task.offer(&within(self.components.items(piece.component), &offered));
            self.collect(position);
        }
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
        let outlooks = || self.open.iter().map(|piece| piece.outlook);
        // A proof needs every piece.
        if outlooks().all(|outlook| outlook == Outlook::Closing) {
            Outlook::Closing
        } else if self.waiting.is_empty() {
            let working = outlooks().filter(|&outlook| outlook != Outlook::Idle).take(MOST_ACTIVE);
            working.max().unwrap_or(Outlook::Idle).min(Outlook::Tightening)
        } else {
            Outlook::Tightening
        }
    }

    /// Frees the memory of all exact searches. They will start again.
    pub(super) fn drop_searches(&mut self) {
        self.open.iter_mut().for_each(|piece| piece.task.drop_searches());
    }

    /// Gives each piece a trial, and then the first few that remain their turns. This goes on
    /// for well over the time that it takes to map a selection back.
    pub(super) fn step(&mut self, budget: &mut Budget<'_>) {
        let enough = budget.spent() + 200 * self.part.instance().nonzero_count() as u64;
        while let Some(position) = self.try_next(budget).or_else(|| self.take_turn(budget)) {
            self.collect(position);
            if !budget.spend(1) || budget.spent() >= enough {
                break;
            }
        }
    }

    /// Opens the smallest waiting component, if any, and returns its position.
    fn try_next(&mut self, budget: &mut Budget<'_>) -> Option<usize> {
        let component = self.waiting.pop()?;
        let instance = self.components.instance(self.reduced.instance(), component);
        let nonzeros = instance.nonzero_count() as u64;
        budget.spend(10_000 + 30 * nonzeros);
        let mut task = Task::new(Cow::Owned(instance));
        task.offer(&within(self.components.items(component), &self.chosen));
        budget.lend_at_most(1.0, TRIAL_WORK * (nonzeros + 1000), |budget| task.run(budget));
        if self.open.len() >= MOST_ACTIVE {
            task.drop_searches();
        }
        self.open.push(Piece { component, outlook: task.outlook(), task });
        Some(self.open.len() - 1)
    }

    /// Steps the next active piece, if any, and returns its position.
    fn take_turn(&mut self, budget: &mut Budget<'_>) -> Option<usize> {
        let working = (0..self.open.len()).filter(|&at| self.open[at].outlook != Outlook::Idle);
        self.turn = (self.turn + 1) % MOST_ACTIVE;
        let position = working.take(MOST_ACTIVE).cycle().nth(self.turn)?;
        self.open[position].task.step(budget);
        Some(position)
    }

    /// Copies what an open piece has found, and lets it go if it is proven.
    fn collect(&mut self, position: usize) {
        let Piece { component, task, outlook } = &mut self.open[position];
        let items = self.components.items(*component);
        for (item, copies) in items.iter().zip(task.best().to_dense(items.len())) {
            self.chosen[item.index()] = copies;
        }
        (self.bounds[*component], *outlook) = (task.bound(), task.outlook());
        if task.is_proven() {
            self.open.remove(position);
        }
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
