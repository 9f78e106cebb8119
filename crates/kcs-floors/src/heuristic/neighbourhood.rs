//! Large neighbourhoods: parts of the program that a tree of their own can search.

use std::collections::VecDeque;

use foldhash::HashSet;
use kcs_core::Budget;
use rand::RngExt;
use rand::seq::{IndexedRandom, SliceRandom};

use super::{Current, Method, Random, Scene, Turn};
use crate::model::{Part, Record, Span};
use crate::tree::Tree;

/// A part is searched once, so it gets few rounds of cuts.
const CUT_ROUNDS: usize = 5;

/// A part grows by this factor when its search ends, and shrinks by the second when it does not.
const GROWTH: f64 = 1.15;
const SHRINKAGE: f64 = 0.8;

/// The most items that may compete for the room of each one released, and how many more in all.
const RIVALS: usize = 30;
const MORE_RIVALS: usize = 500;

/// A row is read only this far in search of them.
const LONGEST_SCAN: usize = 20_000;

/// The work that one release may take, however short the turn.
const RELEASE_WORK: u64 = 4_000_000;

/// The size of a part, which follows what can be searched.
struct Size(f64);

impl Size {
    fn count(&self) -> usize {
        self.0 as usize
    }

    /// For a part that took much less than its work.
    fn leap(&mut self) {
        self.0 *= GROWTH.powi(3);
    }

    fn adapt(&mut self, was_searched: bool, most: usize) {
        let factor = if was_searched { GROWTH } else { SHRINKAGE };
        self.0 = (self.0 * factor).min(most as f64).max(2.0);
    }
}

/// The best selection of a part that is cheaper than `cost`, and whether the search ended.
fn search(part: &Part, cost: f64, work: u64, budget: &mut Budget<'_>) -> (Option<Vec<f64>>, bool) {
    if !Tree::suits(&part.program) {
        return (None, false);
    }
    let mut record = Record::to_beat(&part.program, cost);
    let mut tree = Tree::new(Part::whole(&part.program, budget), CUT_ROUNDS);
    budget.lend_at_most(1.0, work, |budget| tree.run(&mut record, budget));
    (record.copies().map(<[f64]>::to_vec), tree.is_finished())
}

/// Searches the items of least reduced cost, drawn with some noise.
pub(super) struct Core(Size);

impl Core {
    pub(super) fn of(scene: Scene<'_>) -> Option<Self> {
        let size = Size(scene.program.row_count().max(20) as f64);
        Tree::suits(scene.program).then_some(Self(size))
    }
}

impl Method for Core {
    fn run(&mut self, turn: &mut Turn<'_, '_, '_>) {
        let Scene { program, guide, .. } = turn.scene;
        let blur = |key: f64| key * turn.random.random_range(1.0..2.0);
        let mut spans = guide.core(program, self.0.count(), turn.record.target(), blur);
        for (span, &copies) in spans.iter_mut().zip(turn.record.copies().unwrap_or_default()) {
            (span.lower, span.upper) = (span.lower.min(copies), span.upper.max(copies));
        }
        let (mut is_searched, before) = (true, turn.budget.spent());
        if let Some(part) = turn.part(spans) {
            let cost = part.inner_target(turn.record.cost());
            let found;
            (found, is_searched) = search(&part, cost, 4 * turn.work, turn.budget);
            found.inspect(|copies| _ = turn.record.offer_part(&part, copies));
        }
        if turn.budget.spent() - before < turn.work {
            self.0.leap();
        }
        // Without a selection, a smaller core is only less likely to hold one.
        self.0.adapt(is_searched || turn.record.copies().is_none(), program.item_count());
    }
}

/// Releases some chosen items, and searches them with their rivals.
pub(super) struct Release {
    size: Size,
    pick: fn(Scene<'_>, &Current, usize, &mut Random, &mut Budget<'_>) -> Vec<usize>,
}

impl Release {
    pub(super) fn connected() -> Self {
        Self { size: Size(12.0), pick: connected }
    }

    pub(super) fn disputed() -> Self {
        Self { size: Size(20.0), pick: disputed }
    }
}

impl Method for Release {
    fn needs_selection(&self) -> bool {
        true
    }

    fn run(&mut self, turn: &mut Turn<'_, '_, '_>) {
        if turn.scene.program.row_count() == 0 {
            return;
        }
        turn.improve(|current, turn| {
            let (scene, count) = (turn.scene, self.size.count());
            let released = (self.pick)(scene, current, count, turn.random, turn.budget);
            let spans = with_rivals(scene, current, &released, turn.budget);
            let mut is_searched = true;
            current.reopen(scene.program, &spans, turn.budget, |part, cost, budget| {
                let found;
                (found, is_searched) = search(part, cost, RELEASE_WORK.max(turn.work / 4), budget);
                found
            });
            self.size.adapt(is_searched, 2 * released.len());
        });
    }
}

/// The chosen items that the relaxation wants least, as in Danna, Rothberg and Le Pape's RINS.
fn disputed(
    Scene { program, guide, .. }: Scene<'_>,
    current: &Current,
    count: usize,
    random: &mut Random,
    budget: &mut Budget<'_>,
) -> Vec<usize> {
    let chosen = (0..program.item_count()).filter(|&item| current.copies[item] > 0.0);
    let noise = random.random_range(0.3..2.0);
    let dispute = |item: usize| (current.copies[item] - guide.point[item]).abs().min(1.0);
    let mut keyed: Vec<_> =
        chosen.map(|item| (dispute(item) + noise * random.random::<f64>(), item)).collect();
    budget.spend((program.item_count() / 2 + 5 * keyed.len()) as u64);
    if count < keyed.len() {
        keyed.select_nth_unstable_by(count, |a, b| b.0.total_cmp(&a.0));
        keyed.truncate(count);
    }
    keyed.into_iter().map(|(_, item)| item).collect()
}

/// The chosen items of rows that are joined by items of low reduced cost.
fn connected(
    Scene { program, guide, .. }: Scene<'_>,
    current: &Current,
    count: usize,
    random: &mut Random,
    budget: &mut Budget<'_>,
) -> Vec<usize> {
    let (mut released, mut seen_items, mut seen_rows) =
        (Vec::new(), HashSet::default(), HashSet::default());
    let (mut queue, most_rows) = (VecDeque::new(), 10 * count);
    for _ in 0..most_rows {
        let row = queue.pop_front().unwrap_or_else(|| random.random_range(0..program.row_count()));
        if released.len() >= count || !seen_rows.insert(row) {
            continue;
        }
        let items = program.rows.line(row).map(|(item, _)| item);
        let mut chosen: Vec<usize> = items.filter(|&item| current.copies[item] > 0.0).collect();
        budget.spend(20 + program.rows.line(row).len() as u64);
        chosen.shuffle(random);
        chosen.retain(|item| !seen_items.contains(item));
        chosen.truncate((count - released.len()).min(count / 3 + 1));
        for item in chosen {
            seen_items.insert(item);
            released.push(item);
            let Some(&through) = program.columns.indices(item).choose(random) else { continue };
            let others = program.rows.indices(through as usize);
            let draws = (0..2 + others.len().isqrt()).filter_map(|_| others.choose(random));
            let rivals = draws.map(|&rival| rival as usize).filter(|&rival| rival != item);
            let best = rivals.min_by(|&a, &b| guide.reduced[a].total_cmp(&guide.reduced[b]));
            let rows = program.columns.line(best.unwrap_or(item)).map(|(row, _)| row);
            queue.extend(rows.take(most_rows.saturating_sub(queue.len())));
            budget.spend(20 + 4 * others.len().isqrt() as u64);
        }
    }
    released
}

/// The spans of the released items, and of the best of the others that could take their place.
fn with_rivals(
    Scene { program, guide, .. }: Scene<'_>,
    current: &mut Current,
    released: &[usize],
    budget: &mut Budget<'_>,
) -> Vec<Span> {
    let held: Vec<f64> = released.iter().map(|&item| current.copies[item]).collect();
    let gap = current.cost - guide.bound;
    let mut rows: Vec<u32> =
        released.iter().flat_map(|&item| program.columns.indices(item)).copied().collect();
    rows.sort_unstable();
    rows.dedup();
    released.iter().zip(&held).for_each(|(&item, held)| current.add(program, item, -held));
    let near = rows.iter().flat_map(|&row| program.rows.line(row as usize).take(LONGEST_SCAN));
    let fits = |(row, size): (usize, f64)| current.loads[row] + size <= program.capacities[row];
    let (mut work, mut is_seen) =
        (program.item_count() as u64 / 64, vec![false; program.item_count()]);
    let is_rival = |&item: &usize| {
        work += 2;
        guide.reduced[item] <= gap
            && !std::mem::replace(&mut is_seen[item], true)
            && current.copies[item] < program.uppers[item]
            && program.columns.line(item).inspect(|_| work += 1).all(fits)
    };
    let mut rivals: Vec<usize> = near.map(|(item, _)| item).filter(is_rival).collect();
    released.iter().zip(&held).for_each(|(&item, &held)| current.add(program, item, held));
    budget.spend(work + 10 * rivals.len() as u64);
    let by_promise =
        |&a: &usize, &b: &usize| guide.reduced[a].total_cmp(&guide.reduced[b]).then(a.cmp(&b));
    let count = RIVALS * released.len() + MORE_RIVALS;
    if count < rivals.len() {
        rivals.select_nth_unstable_by(count, by_promise);
        rivals.truncate(count);
    }
    rivals.extend(released);
    rivals.sort_unstable();
    rivals.dedup();
    rivals.into_iter().map(|item| Span { item, lower: 0.0, upper: program.uppers[item] }).collect()
}
