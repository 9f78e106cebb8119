//! Local search with weights that grow on the rows that stay violated.
//!
//! It descends on the cost plus the weighted violations, starting from the relaxation's point and
//! prices. Groups are never violated, since a move trades one of their items for another. Once
//! feasible it lowers the weights, and so keeps to the edge of what is feasible.

use kcs_core::Budget;
use rand::RngExt;
use rand::seq::SliceRandom;

use super::set::Set;
use super::{Method, Random, Scene, Turn};
use crate::model::{Groups, Part, Program};

/// The most moves that are weighed to mend one row, and the most items of a group among them.
const MOST_MOVES: usize = 200;
const MOST_ALTERNATIVES: usize = 24;

/// Fewer are weighed if they take more work than this, as those of very long columns do.
const MOST_WEIGHING_WORK: u64 = 200_000;

/// The best few moves that do not pay alone each begin a chain, which mends what they break.
const CHAINS: usize = 3;
const CHAIN_LENGTH: usize = 3;

/// A row that cannot be mended gains up to this share of its weight.
const GROWTH: f64 = 0.3;

/// What is left of the weights after a feasible selection is reached.
const DECAY: f64 = 0.85;

/// Weights are scaled down once one has grown this many times.
const MOST_GROWTH: f64 = 1e9;

/// Until there is a selection, it takes this many turns at once, as the search of a core does.
const FIRST_TURNS: u64 = 4;

/// More rows outgrow the cache. On timetables of 30,000 to 300,000 rows a step took twice as long.
const CACHED_ROWS: usize = 20_000;

/// Searches a core, which is widened whenever a turn finds nothing feasible in it.
pub(super) struct Weighting {
    core_size: usize,
    search: Option<(Part, Groups, State)>,
    /// The work that has found nothing feasible.
    idle_work: u64,
}

impl Weighting {
    pub(super) fn new(scene: Scene<'_>) -> Self {
        Self { core_size: 2 * scene.program.row_count() + 200, search: None, idle_work: 0 }
    }

    fn begin(&mut self, turn: &mut Turn<'_, '_, '_>) -> Option<(Part, Groups, State)> {
        let Scene { program, guide, .. } = turn.scene;
        let spans = guide.core(program, self.core_size, f64::INFINITY, |key| key);
        self.core_size = self.core_size.saturating_mul(3);
        let part = turn.part(spans)?;
        let groups = Groups::of(&part.program);
        let (point, prices) = (part.project(&guide.point), part.project_prices(&guide.prices));
        let state = State::new(&part.program, &groups, &point, &prices);
        Some((part, groups, state))
    }
}

impl Method for Weighting {
    fn run(&mut self, turn: &mut Turn<'_, '_, '_>) {
        let is_narrow = self.core_size / 3 < turn.scene.program.item_count();
        let patience = |part: &Part| 2000 * part.program.extent();
        if self.search.as_ref().is_none_or(|it| is_narrow && self.idle_work > patience(&it.0)) {
            (self.search, self.idle_work) = (self.begin(turn), 0);
        }
        let Some((part, groups, state)) = &mut self.search else { return };
        let mut search =
            WeightedWalk { program: &part.program, groups, state, random: turn.random };
        let work = turn.work * if turn.record.copies().is_none() { FIRST_TURNS } else { 1 };
        let copies = turn.budget.lend_at_most(1.0, work, |budget| search.run(budget));
        let is_feasible = part.program.is_feasible(&copies);
        self.idle_work = if is_feasible { 0 } else { self.idle_work + work };
        turn.record.offer_near(&part.lift_dense(&copies, turn.scene.program.item_count()));
    }
}

/// The best feasible copies that a search from `point` finds, or else those that come nearest.
pub(crate) fn mended(
    program: &Program,
    point: &[f64],
    prices: &[f64],
    random: &mut Random,
    budget: &mut Budget<'_>,
) -> Vec<f64> {
    let groups = Groups::of(program);
    let mut state = State::new(program, &groups, point, prices);
    WeightedWalk { program, groups: &groups, state: &mut state, random }.run(budget)
}

struct State {
    copies: Vec<f64>,
    cost: f64,
    rows: Vec<Row>,
    /// By row, the chosen item of a group.
    chosen: Vec<Option<u32>>,
    violated: Set,
    /// The item at which a descent begins, since the last may have been cut short there.
    next_item: usize,
    work: u64,
}

#[derive(Clone, Copy)]
struct Row {
    load: f64,
    floor: f64,
    capacity: f64,
    /// What a unit under the floor, and a unit over the capacity, count for: now, and at least.
    weights: [f64; 2],
    least_weights: [f64; 2],
    mean_size: f64,
}

impl Row {
    #[inline]
    fn penalty(&self, load: f64) -> f64 {
        let positive = |amount: f64| if amount > 0.0 { amount } else { 0.0 };
        self.weights[0] * positive(self.floor - load)
            + self.weights[1] * positive(load - self.capacity)
    }

    /// What the load must rise by, or if negative fall by.
    fn need(&self) -> f64 {
        (self.floor - self.load).max(0.0) - (self.load - self.capacity).max(0.0)
    }
}

impl State {
    fn take_work(&mut self) -> u64 {
        std::mem::take(&mut self.work) * if self.rows.len() > CACHED_ROWS { 2 } else { 1 }
    }

    fn new(program: &Program, groups: &Groups, point: &[f64], prices: &[f64]) -> Self {
        let mut copies: Vec<f64> = point.iter().map(|copies| copies.round()).collect();
        let mut chosen = vec![None; program.row_count()];
        for &row in &groups.rows {
            let items = || program.rows.line(row).map(|(item, _)| item);
            let is_used = program.has_floor(row) || program.rows.dot(row, point) > 0.5;
            let best = items().max_by(|&a, &b| point[a].total_cmp(&point[b])).filter(|_| is_used);
            items().for_each(|item| copies[item] = f64::from(Some(item) == best));
            chosen[row] = best.map(|item| item as u32);
        }
        let (typical, mut violated) = (program.typical_cost(), Set::new(program.row_count()));
        let row = |(row, load): (usize, f64)| {
            let mean_size = program.mean_size(row);
            let weight = |price: f64| price.max(0.0) + 0.01 * typical / mean_size;
            let least_weights = [weight(prices[row]), weight(-prices[row])];
            let (floor, capacity) = (program.floors[row], program.capacities[row]);
            let scale = if groups.is_group(row) { 0.0 } else { 1.5 };
            violated.put(row, program.violation(row, load) > 0.0);
            Row {
                load,
                floor,
                capacity,
                weights: least_weights.map(|it| scale * it),
                least_weights,
                mean_size,
            }
        };
        let rows = program.loads(&copies).into_iter().enumerate().map(row).collect();
        Self {
            cost: program.cost_of(&copies),
            copies,
            rows,
            chosen,
            violated,
            next_item: 0,
            work: program.extent(),
        }
    }
}

/// Some copies of one item go out, and as many of another come in.
#[derive(Clone, Copy)]
struct Move {
    out: Option<usize>,
    into: Option<usize>,
    copies: f64,
}

impl Move {
    fn reversed(self) -> Self {
        Self { out: self.into, into: self.out, ..self }
    }

    fn items(self) -> impl Iterator<Item = usize> {
        self.out.into_iter().chain(self.into)
    }
}

struct WeightedWalk<'a> {
    program: &'a Program,
    groups: &'a Groups,
    state: &'a mut State,
    random: &'a mut Random,
}

impl WeightedWalk<'_> {
    /// The best feasible copies that are met before the budget ends, or else the nearest.
    fn run(&mut self, budget: &mut Budget<'_>) -> Vec<f64> {
        let (mut best, mut copies) =
            ((self.distance(), self.state.cost), self.state.copies.clone());
        loop {
            let goes_on = self.mend_all(budget);
            let is_feasible = self.state.violated.members().is_empty();
            if is_feasible {
                self.descend(true, budget);
            }
            if (self.distance(), self.state.cost) < best {
                best = (self.distance(), self.state.cost);
                copies.clone_from(&self.state.copies);
                self.state.work += copies.len() as u64 / 16;
            }
            if is_feasible {
                self.scale_weights(DECAY);
                self.descend(false, budget);
            }
            if !goes_on {
                return copies;
            }
        }
    }

    /// The violations in all, each in its row's mean sizes.
    fn distance(&self) -> f64 {
        let rows = self.state.violated.members().iter().map(|&row| &self.state.rows[row]);
        rows.map(|row| row.need().abs() / row.mean_size).sum()
    }

    /// Tries once to mend each violated row, and says whether the budget lasts.
    fn mend_all(&mut self, budget: &mut Budget<'_>) -> bool {
        let mut rows = self.state.violated.members().to_vec();
        rows.shuffle(self.random);
        for row in rows {
            if self.state.violated.contains(row) && !self.mend(row) {
                let row = &mut self.state.rows[row];
                let side = usize::from(row.need() < 0.0);
                row.weights[side] *= 1.0 + GROWTH * self.random.random::<f64>();
                if row.weights[side] > MOST_GROWTH * row.least_weights[side] {
                    self.scale_weights(MOST_GROWTH.sqrt().recip());
                }
            }
            if !budget.spend(20 + self.state.take_work()) {
                return false;
            }
        }
        budget.spend(20 + self.state.take_work())
    }

    fn scale_weights(&mut self, factor: f64) {
        for row in self.groups.other_rows() {
            let Row { weights, least_weights, .. } = &mut self.state.rows[row];
            *weights = [0, 1].map(|side| (weights[side] * factor).max(least_weights[side]));
        }
        self.state.work += self.state.rows.len() as u64;
    }

    /// Makes a move, or a chain of moves, that begins in a violated row and pays.
    fn mend(&mut self, row: usize) -> bool {
        let moves = self.best_moves(row, &[]);
        for (mut change, first) in moves.into_iter().flatten() {
            let mut chain = vec![first];
            self.make(first);
            while !self.pays(change) && chain.len() < CHAIN_LENGTH {
                let Some(broken) = self.worst_row(&chain, row) else { break };
                let [Some((more, next)), ..] = self.best_moves(broken, &chain) else { break };
                self.make(next);
                chain.push(next);
                change += more;
            }
            if self.pays(change) {
                return true;
            }
            chain.into_iter().rev().for_each(|made| self.make(made.reversed()));
        }
        false
    }

    fn pays(&self, change: f64) -> bool {
        change < -1e-12 * self.state.cost.abs()
    }

    /// The row of the last move that is most violated by weight, but for the one being mended.
    fn worst_row(&self, chain: &[Move], mended: usize) -> Option<usize> {
        let rows = chain.last()?.items().flat_map(|item| self.program.columns.line(item));
        let penalty = |row: usize| self.state.rows[row].penalty(self.state.rows[row].load);
        let violated = rows.map(|(row, _)| row).filter(|&row| self.state.violated.contains(row));
        violated.max_by_key(|&row| (row != mended, penalty(row).to_bits()))
    }

    /// The best moves that bring a row nearer to its limits, and leave the items of `chain` alone.
    fn best_moves(&mut self, row: usize, chain: &[Move]) -> [Option<(f64, Move)>; CHAINS] {
        let (program, need) = (self.program, self.state.rows[row].need());
        let (mut best, mut weighed) = ([None; CHAINS], 0);
        let (mut scanned, end) = (0, self.state.work + MOST_WEIGHING_WORK);
        let is_free = |item: usize| chain.iter().flat_map(|it| it.items()).all(|it| it != item);
        for (item, size) in rotated(program, row, self.random) {
            scanned += 1;
            let held = self.state.copies[item];
            let spare = if need < 0.0 { held } else { program.uppers[item] - held };
            if spare == 0.0 {
                continue;
            }
            let enough = (need.abs() / size).ceil().min(spare);
            self.weigh_moves(item, need > 0.0, enough, |change, found| {
                weighed += 1;
                let beats = |known: &Option<(f64, Move)>| known.is_none_or(|it| change < it.0);
                if let Some(at) = best.iter().position(beats).filter(|_| found.items().all(is_free))
                {
                    best[at..].rotate_right(1);
                    best[at] = Some((change, found));
                }
            });
            if weighed >= MOST_MOVES || self.state.work >= end {
                break;
            }
        }
        self.state.work += 10 + scanned / 2;
        best
    }

    /// Tells `visit` of the moves that add or drop `copies` of an item, and what each changes.
    fn weigh_moves(
        &mut self,
        item: usize,
        adds: bool,
        copies: f64,
        mut visit: impl FnMut(f64, Move),
    ) {
        let Some(group) = self.groups.of_item(item) else {
            for copies in [copies, copies - 1.0, 1.0].into_iter().take(copies.min(3.0) as usize) {
                let found = Move { out: None, into: Some(item), copies };
                let (sign, found) = if adds { (1.0, found) } else { (-1.0, found.reversed()) };
                visit(self.change(item, sign * copies), found);
            }
            return;
        };
        let out = self.state.chosen[group].map(|out| out as usize);
        let first = out.map_or(0.0, |out| self.change(out, -1.0));
        out.inspect(|&out| self.shift_loads(out, -1.0));
        if adds {
            visit(first + self.change(item, 1.0), Move { out, into: Some(item), copies });
        } else {
            let others = rotated(self.program, group, self.random).take(MOST_ALTERNATIVES);
            for (into, _) in others.filter(|&(other, _)| other != item) {
                visit(first + self.change(into, 1.0), Move { out, into: Some(into), copies });
            }
            if !self.program.has_floor(group) {
                visit(first, Move { out, into: None, copies });
            }
        }
        out.inspect(|&out| self.shift_loads(out, 1.0));
    }

    /// Makes the single moves that pay, or only those that also stay feasible.
    fn descend(&mut self, stays_feasible: bool, budget: &mut Budget<'_>) {
        let first = std::mem::take(&mut self.state.next_item);
        for item in (first..self.program.item_count()).chain(0..first) {
            if !budget.spend(1 + self.state.take_work()) {
                self.state.next_item = item;
                return;
            }
            let held = self.state.copies[item];
            for adds in [false, true] {
                let is_possible = if adds { held < self.program.uppers[item] } else { held > 0.0 };
                let group = self.groups.of_item(item);
                // Within a group, every move but emptying it is the adding of some item.
                if !is_possible || (!adds && group.is_some_and(|row| self.program.has_floor(row))) {
                    continue;
                }
                let mut best: Option<(f64, Move)> = None;
                self.weigh_moves(item, adds, 1.0, |change, found| {
                    best = best.filter(|best| best.0 <= change).or(Some((change, found)));
                });
                if let Some((_, found)) = best.filter(|best| self.pays(best.0)) {
                    self.make(found);
                    if stays_feasible && !self.state.violated.members().is_empty() {
                        self.make(found.reversed());
                    }
                    break;
                }
            }
        }
    }

    /// What adding some copies of an item would add to the cost and the penalties.
    #[inline]
    fn change(&mut self, item: usize, copies: f64) -> f64 {
        let mut change = self.program.costs[item] * copies;
        for (row, size) in self.program.columns.line(item) {
            let row = &self.state.rows[row];
            change += row.penalty(row.load + size * copies) - row.penalty(row.load);
        }
        self.state.work += 3 + self.program.columns.line(item).len() as u64;
        change
    }

    fn shift_loads(&mut self, item: usize, copies: f64) {
        for (row, size) in self.program.columns.line(item) {
            self.state.rows[row].load += size * copies;
        }
        self.state.work += self.program.columns.line(item).len() as u64 / 2;
    }

    fn make(&mut self, Move { out, into, copies }: Move) {
        for (item, copies) in [(out, -copies), (into, copies)] {
            let Some(item) = item else { continue };
            self.shift_loads(item, copies);
            let state = &mut *self.state;
            state.copies[item] += copies;
            state.cost += self.program.costs[item] * copies;
            if let Some(group) = self.groups.of_item(item) {
                state.chosen[group] = (copies > 0.0).then_some(item as u32);
            }
            for (row, _) in self.program.columns.line(item) {
                state.violated.put(row, state.rows[row].need() != 0.0);
            }
            state.work += 5 + 3 * self.program.columns.line(item).len() as u64;
        }
    }
}

/// A row's entries, from a random one round to the one before it.
fn rotated<'a>(
    program: &'a Program,
    row: usize,
    random: &mut Random,
) -> impl Iterator<Item = (usize, f64)> + use<'a> {
    let (items, sizes) = (program.rows.indices(row), program.rows.entries(row));
    let first = random.random_range(0..items.len().max(1));
    (first..items.len()).chain(0..first).map(|at| (items[at] as usize, sizes[at]))
}
