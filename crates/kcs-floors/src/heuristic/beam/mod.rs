//! Beam search over the choices of a program that has few rows besides its groups.
//!
//! Good selections fill every priced row almost exactly, and single moves cannot keep that up. So
//! the beam makes one choice after another, and keeps the partial selections that the remaining
//! choices are likeliest to complete well. It judges that from a [`Fit`]: each choice is made at
//! random, by its cost at prices that fill the rows on average, and so the load still to come is
//! about Gaussian.

mod choices;
mod fit;
mod plan;
mod sweep;

use std::collections::VecDeque;

use foldhash::HashSet;
use kcs_core::Budget;
use rand::RngExt;
use rand::seq::IndexedRandom;

use super::weighting::mended;
use super::{Current, Method, Random, Scene, Turn};
use crate::model::{Part, Span};
use choices::{Choices, MOST_PICKS};
use fit::{Fit, Temper};
use plan::Plan;

/// The most rows, besides groups, of a program that is searched whole.
const MOST_ROWS: usize = 64;

/// The most items in the core that is searched.
const MOST_ITEMS: usize = 10_000;

/// The most states of one stage, and of all stages together. The latter take four bytes each.
const MOST_WIDTH: u64 = 1 << 17;
const MOST_STATES: u64 = 16_000_000;

/// The tempers around which the whole core, and regions, are searched at first.
const WHOLE_TEMPER: Temper = Temper { heat: 1.1, caution: 1.5, reach: 7.0 };
const REGION_TEMPER: Temper = Temper { heat: 1.5, caution: 1.5, reach: 9.0 };

/// A rival temper has up to this many times more or less of each.
const STEP: f64 = 1.6;

/// After a trial in which both beams got lost, the heat and the caution grow by these.
const HEAT_GROWTH: f64 = 1.1;
const CAUTION_GROWTH: f64 = 1.6;

/// Where a beam ends with nothing feasible, local search gets this share of its work to mend that.
const MENDING_SHARE: f64 = 0.15;

/// The rows of a region.
const LEAST_REGION: f64 = 6.0;
const MOST_REGION: f64 = 16.0;

/// The work for a region is multiplied by the first after a gain, and by the second otherwise.
const REGION_SHRINKAGE: f64 = 0.9;
const REGION_GROWTH: f64 = 1.03;

/// What a beam found.
#[derive(Default)]
struct Catch {
    /// They are feasible.
    copies: Option<Vec<f64>>,
    /// Whether the beam reached them unaided.
    is_own: bool,
}

/// Searches a part with about this much work.
fn search(
    scene: Scene<'_>,
    part: &Part,
    (temper, work): (Temper, u64),
    random: &mut Random,
    budget: &mut Budget<'_>,
) -> Option<Catch> {
    let (program, prices) = (&part.program, part.project_prices(&scene.guide.prices));
    let choices = Choices::of(program, &prices, MOST_ROWS)?;
    let fit = Fit::new(&choices, temper, budget)?;
    let plan = Plan::new(&choices, &fit, random, budget)?;
    let stages = plan.stages.len().max(1) as u64;
    let width = (work / plan.work()).clamp(1, (MOST_STATES / stages).clamp(1, MOST_WIDTH));
    let finalists = sweep::sweep(&plan, width as usize, budget);
    let copies = |picks: &Vec<usize>| choices.copies(program, picks);
    let is_feasible = |copies: &Vec<f64>| program.is_feasible(copies);
    let own = finalists.iter().map(copies).find(is_feasible);
    let is_own = own.is_some();
    let copies = own.or_else(|| {
        let lost = copies(finalists.first()?);
        let mend = |budget: &mut Budget<'_>| mended(program, &lost, &prices, random, budget);
        Some(budget.lend_at_most(1.0, (MENDING_SHARE * work as f64) as u64, mend))
            .filter(is_feasible)
    });
    Some(Catch { copies, is_own })
}

/// Keeps a span to the few numbers of copies that lie around `middle`.
fn window(span: Span, middle: f64) -> Span {
    let reach = (MOST_PICKS / 4) as f64;
    let middle = middle.round().clamp(span.lower, span.upper);
    Span { lower: span.lower.max(middle - reach), upper: span.upper.min(middle + reach), ..span }
}

/// A temper drawn from around another.
fn varied(Temper { heat, caution, reach }: Temper, random: &mut Random) -> Temper {
    let mut near = |middle: f64| middle * STEP.powf(random.random_range(-1.0..1.0));
    Temper {
        heat: near(heat).clamp(0.7, 4.0),
        caution: near(caution).clamp(1.0, 40.0),
        reach: near(reach).clamp(4.0, 15.0),
    }
}

/// Searches the whole core, with a beam that is wider each time. Each turn is a trial of the temper
/// in hand against a rival.
pub(super) struct Whole {
    temper: Temper,
    work: u64,
}

impl Whole {
    pub(super) fn of(scene: Scene<'_>) -> Option<Self> {
        let whole = Self { temper: WHOLE_TEMPER, work: 1_000_000 };
        (scene.groups.other_rows().count() <= MOST_ROWS).then_some(whole)
    }
}

impl Method for Whole {
    fn run(&mut self, turn: &mut Turn<'_, '_, '_>) {
        let Scene { program, guide, .. } = turn.scene;
        let core = guide.core(program, MOST_ITEMS, turn.record.target(), |key| key);
        let spans = core.into_iter().map(|span| window(span, guide.point[span.item])).collect();
        let Some(part) = turn.part(spans) else { return };
        let work = self.work.min(12 * turn.work).min(turn.budget.affordable() / 4);
        self.work = self.work.max(work * 3 / 2);
        let rival = varied(self.temper, turn.random);
        let [own, other] = [self.temper, rival].map(|temper| {
            let catch = search(turn.scene, &part, (temper, work), turn.random, turn.budget);
            let Catch { copies, is_own } = catch.unwrap_or_default();
            copies.iter().for_each(|copies| _ = turn.record.offer_part(&part, copies));
            (!is_own, copies.map_or(f64::MAX, |copies| part.program.cost_of(&copies)))
        });
        if own.0 && other.0 {
            let Temper { heat, caution, reach } = self.temper;
            let (heat, caution) = (heat * HEAT_GROWTH, caution * CAUTION_GROWTH);
            self.temper =
                if caution < 100.0 { Temper { heat, caution, reach } } else { WHOLE_TEMPER };
        } else if other.1 <= own.1 {
            self.temper = rival;
        }
    }
}

/// Searches the items of a few neighbouring rows at a time.
pub(super) struct Regions {
    rows: Vec<usize>,
    /// Grows while searches find nothing, and shrinks while they do.
    work: f64,
}

impl Regions {
    /// For programs of many rows that hold several items each, where an item uses few of them.
    pub(super) fn of(Scene { program, groups, .. }: Scene<'_>) -> Option<Self> {
        let rows: Vec<usize> = groups.other_rows().collect();
        let entries: usize = rows.iter().map(|&row| program.rows.line(row).len()).sum();
        (rows.len() > 8 && entries <= 3 * program.item_count()).then_some(Self { rows, work: 5e4 })
    }

    /// Some rows that are joined by groups and items of low reduced cost.
    fn draw_rows(&self, current: &Current, turn: &mut Turn<'_, '_, '_>) -> Vec<usize> {
        let (Scene { program, groups, guide }, random) = (turn.scene, &mut *turn.random);
        let count =
            (random.random_range(LEAST_REGION..MOST_REGION) as usize).min(self.rows.len() * 2 / 3);
        let mut rows: Vec<usize> = self.rows.choose(random).into_iter().copied().collect();
        let mut queue = VecDeque::from(rows.clone());
        for _ in 0..10 * count {
            let Some(row) = queue.pop_front().filter(|_| rows.len() < count) else { break };
            let items = program.rows.indices(row);
            let draws = (0..2 + items.len().isqrt()).filter_map(|_| items.choose(random));
            let idle = draws.map(|&item| item as usize).filter(|&i| current.copies[i] == 0.0);
            let best = idle.min_by(|&a, &b| guide.reduced[a].total_cmp(&guide.reduced[b]));
            let group = best.and_then(|item| groups.of_item(item));
            let members = group.into_iter().flat_map(|group| program.rows.line(group));
            let chosen = members.map(|(item, _)| item).filter(|&item| current.copies[item] > 0.0);
            let scanned = group.map_or(0, |group| program.rows.line(group).len());
            turn.budget.spend((20 + 2 * items.len().isqrt() + scanned / 2) as u64);
            let columns = chosen.chain(best).map(|item| program.columns.line(item));
            for (next, _) in columns.flat_map(|column| column.take(MOST_ROWS)) {
                if !groups.is_group(next) && !rows.contains(&next) {
                    rows.push(next);
                    queue.push_back(next);
                }
            }
            queue.push_back(row);
        }
        rows
    }
}

/// The items that keep to `rows`, but for those whose group has chosen an item that does not.
fn spans_within(scene: Scene<'_>, current: &Current, rows: &[usize]) -> Vec<Span> {
    let Scene { program, groups, guide } = scene;
    let is_inside = |&item: &usize| {
        program.columns.line(item).all(|(row, _)| groups.is_group(row) || rows.contains(&row))
    };
    let span = |item: usize| {
        let (allowed, held) = (guide.span(program, item, current.cost), current.copies[item]);
        window(Span { item, lower: allowed.lower.min(held), upper: allowed.upper.max(held) }, held)
    };
    let items = rows.iter().flat_map(|&row| program.rows.line(row)).map(|(item, _)| item);
    let mut spans: Vec<Span> = items.filter(is_inside).map(span).collect();
    spans.retain(|span| span.width() > 0.0);
    spans.sort_unstable_by_key(|span| span.item);
    spans.dedup();
    let chosen = spans.iter().filter(|span| current.copies[span.item] > 0.0);
    let open: HashSet<usize> = chosen.filter_map(|span| groups.of_item(span.item)).collect();
    let is_open = |group: usize| open.contains(&group) || current.loads[group] == 0.0;
    spans.retain(|span| groups.of_item(span.item).is_none_or(is_open));
    spans
}

impl Method for Regions {
    fn needs_selection(&self) -> bool {
        true
    }

    fn run(&mut self, turn: &mut Turn<'_, '_, '_>) {
        turn.improve(|current, turn| {
            let (scene, before) = (turn.scene, current.cost);
            let rows = self.draw_rows(current, turn);
            let spans = spans_within(scene, current, &rows);
            let length = |&row: &usize| 5 * scene.program.rows.line(row).len() as u64;
            turn.budget.spend(rows.iter().map(length).sum());
            current.reopen(scene.program, &spans, turn.budget, |part, cost, budget| {
                let temper = varied(REGION_TEMPER, turn.random);
                let found = search(scene, part, (temper, self.work as u64), turn.random, budget)?;
                found.copies.filter(|copies| part.program.cost_of(copies) <= cost)
            });
            let factor = if current.cost < before { REGION_SHRINKAGE } else { REGION_GROWTH };
            self.work = (self.work * factor).min(turn.work as f64).max(2e4);
        });
    }
}
