//! Row-weighting local search for set covering, after Gao, Yao, Weise and Li.
//!
//! The selection always costs less than the best cover. Each step covers one short row, drops the
//! items that are missed least, and makes the rows that are still short weigh more.

use kcs_core::Budget;
use rand::RngExt;
use rand::seq::IndexedRandom;

use super::set::Set;
use super::{Method, Random, Scene, Turn};
use crate::model::{Part, Program, Span};

/// The search keeps to the items that are among this many of least reduced cost in some row, for
/// each that the row needs.
const CORE_PER_ROW: usize = 6;

/// The item to drop is the best of at most this many.
const MOST_DRAWS: usize = 128;

pub(super) struct Covering(Option<(Cover, Part)>);

impl Covering {
    /// For programs of single copies and unit sizes, with no capacity.
    pub(super) fn of(Scene { program, .. }: Scene<'_>) -> Option<Self> {
        let is_cover = |row| !program.has_capacity(row) && program.is_unit(row);
        let is_plain = |item: usize| program.uppers[item] == 1.0 && program.costs[item] > 0.0;
        ((0..program.row_count()).all(is_cover) && (0..program.item_count()).all(is_plain))
            .then_some(Self(None))
    }
}

impl Method for Covering {
    fn run(&mut self, turn: &mut Turn<'_, '_, '_>) {
        if self.0.is_none() {
            let part = turn.part(core(turn.scene));
            self.0 = part.map(|part| (Cover::new(&part.program), part));
        }
        let Some((cover, part)) = &mut self.0 else { return };
        let target = part.inner_target(turn.record.target());
        let search =
            |budget: &mut Budget<'_>| cover.search(&part.program, target, turn.random, budget);
        if let Some(copies) = turn.budget.lend_at_most(1.0, 2 * turn.work, search) {
            turn.record.offer_part(part, &copies);
        }
    }
}

fn core(Scene { program, guide, .. }: Scene<'_>) -> Vec<Span> {
    let mut spans: Vec<_> = (0..program.item_count()).map(|item| Span::fixed(item, 0.0)).collect();
    for row in 0..program.row_count() {
        let mut items = program.rows.indices(row).to_vec();
        let count = CORE_PER_ROW * program.floors[row] as usize;
        if count < items.len() {
            let reduced = |item: &u32| guide.reduced[*item as usize];
            items.select_nth_unstable_by(count, |a, b| reduced(a).total_cmp(&reduced(b)));
        }
        items.into_iter().take(count).for_each(|item| spans[item as usize].upper = 1.0);
    }
    spans
}

struct Cover {
    chosen: Set,
    cost: f64,
    /// How many more items each row needs. It is negative where some are to spare.
    needs: Vec<i32>,
    short: Set,
    weights: Vec<f64>,
    /// By item: the weight of its rows that are short, and of those that have nothing to spare.
    gains: Vec<f64>,
    losses: Vec<f64>,
    /// The step at which each item last changed.
    stamps: Vec<u64>,
    step: u64,
    work: usize,
}

impl Cover {
    fn new(program: &Program) -> Self {
        let (items, rows) = (program.item_count(), program.row_count());
        let mut short = Set::new(rows);
        (0..rows).for_each(|row| short.put(row, true));
        let gains: Vec<f64> = (0..items).map(|i| program.columns.line(i).len() as f64).collect();
        Self {
            chosen: Set::new(items),
            cost: 0.0,
            needs: program.floors.iter().map(|&floor| floor as i32).collect(),
            short,
            weights: vec![1.0; rows],
            losses: gains.clone(),
            gains,
            stamps: vec![0; items],
            step: 10,
            work: 0,
        }
    }

    /// The best cover found that costs at most `target`.
    fn search(
        &mut self,
        program: &Program,
        mut target: f64,
        random: &mut Random,
        budget: &mut Budget<'_>,
    ) -> Option<Vec<f64>> {
        let mut best: Option<Vec<usize>> = None;
        while budget.spend(20 + std::mem::take(&mut self.work) as u64) {
            self.step += 1;
            let added = self.short.members().choose(random).copied();
            let added = added.and_then(|row| self.best_addition(program, row, random));
            match added {
                Some(item) => self.flip(program, item),
                None if self.cost <= target && self.short.members().is_empty() => {
                    best = Some(self.chosen.members().to_vec());
                    target = self.cost - 1e-9 * self.cost.max(f64::MIN_POSITIVE);
                    self.work += self.chosen.members().len() / 4;
                }
                None => {}
            }
            let is_over = self.cost > target;
            while self.cost > target
                && budget.spend(std::mem::take(&mut self.work) as u64)
                && let Some(item) = self.best_removal(program, added, random)
            {
                self.flip(program, item);
            }
            // While there is room the step is a greedy one, and says nothing about the rows.
            for at in 0..if is_over { self.short.members().len() } else { 0 } {
                let row = self.short.members()[at];
                self.weights[row] += 1.0;
                program.rows.add_to(row, 1.0, &mut self.gains);
                program.rows.add_to(row, 1.0, &mut self.losses);
                self.work += program.rows.line(row).len() / 2;
            }
        }
        let mut copies = vec![0.0; program.item_count()];
        best?.into_iter().for_each(|item| copies[item] = 1.0);
        Some(copies)
    }

    fn best_addition(
        &mut self,
        program: &Program,
        row: usize,
        random: &mut Random,
    ) -> Option<usize> {
        let recent = self.step - random.random_range(2..5);
        let key = |item: usize| {
            let stamp = self.stamps[item];
            (stamp < recent, (self.gains[item] / program.costs[item]).to_bits(), !stamp)
        };
        self.work += program.rows.line(row).len();
        let items = program.rows.line(row).map(|(item, _)| item);
        items.filter(|&item| !self.chosen.contains(item)).max_by_key(|&item| key(item))
    }

    fn best_removal(
        &mut self,
        program: &Program,
        added: Option<usize>,
        random: &mut Random,
    ) -> Option<usize> {
        let chosen = self.chosen.members();
        let key = |&item: &usize| {
            let loss = self.losses[item] / program.costs[item];
            (Some(item) == added, loss.to_bits(), self.stamps[item])
        };
        self.work += chosen.len().min(4 * MOST_DRAWS) * 2 / 3;
        if chosen.len() <= 4 * MOST_DRAWS {
            return chosen.iter().copied().min_by_key(key);
        }
        (0..MOST_DRAWS).filter_map(|_| chosen.choose(random)).copied().min_by_key(key)
    }

    fn flip(&mut self, program: &Program, item: usize) {
        let is_added = !self.chosen.contains(item);
        let change = if is_added { -1 } else { 1 };
        self.chosen.put(item, is_added);
        self.cost -= f64::from(change) * program.costs[item];
        self.stamps[item] = self.step;
        for (row, _) in program.columns.line(item) {
            let before = self.needs[row];
            self.needs[row] += change;
            self.work += 1;
            let scores = match before.max(before + change) {
                0 => &mut self.losses,
                1 => &mut self.gains,
                _ => continue,
            };
            program.rows.add_to(row, f64::from(change) * self.weights[row], scores);
            self.short.put(row, self.needs[row] > 0);
            self.work += 3 + program.rows.line(row).len() / 3;
        }
    }
}
