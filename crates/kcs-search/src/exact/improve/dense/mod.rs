//! Search among the doubtful items of a knapsack with a few dense constraints.

mod layer;
mod swaps;
mod walk;
mod window;

use kcs_core::{Budget, Instance, ItemId, Selection};
use rand::{Rng, RngExt};

use super::guide::Guide;
use super::sizing::Sizing;
use crate::exact::Exact;
use crate::exact::record::Record;
use layer::Layer;
use walk::{Start, Walk};
use window::Window;

/// The most constraints, and the most items that are in play.
const MOST_CONSTRAINTS: usize = 128;
const MOST_ITEMS: usize = 500;

// These were tuned on Chu and Beasley's knapsacks of 5 to 30 constraints, and on one of 50 by
// Glover and Kochenberger. Halving or doubling one made little difference.

/// The items that a walk may move, besides one for every two constraints.
const WALK_CORE: usize = 48;
const WALK_STEPS: usize = 2000;

/// The share of the walks that begin at the record instead of at a layer's point.
const SHARE_FROM_RECORD: f64 = 0.35;

/// Walks settle at about 2 with 5 constraints, and at about 6 with 30.
const FIRST_STRICTNESS: f64 = 3.0;

/// The bonus for a layer of few walks, as a share of the gap.
const CURIOSITY: f64 = 0.1;

/// The work that the first core may take. Later ones get a share of the work so far besides.
const LEAST_CORE_WORK: u64 = 4_000_000;

/// The search of a dense knapsack, by tabu walks and by exact search of cores.
#[derive(Debug)]
pub(super) struct Dense {
    /// The items in play. All else here speaks of the window's instance.
    window: Window,
    record: Record,
    layers: Vec<(Layer, Experience)>,
    /// The walk in progress, with the layer that it tests unless it began at the record.
    walk: Option<(Option<usize>, Walk)>,
    core: Option<Core>,
    core_sizing: Sizing,
    core_work: u64,
}

/// What the walks in one layer have shown.
#[derive(Clone, Copy, Debug)]
struct Experience {
    walks: f64,
    best_value: f64,
    strictness: f64,
}

/// The exact search of a core, in progress.
#[derive(Debug)]
struct Core {
    window: Window,
    search: Exact,
    work_left: u64,
}

impl Dense {
    /// The search of an instance, if it has a few dense constraints.
    pub(super) fn new(instance: &Instance, guide: &Guide) -> Option<Self> {
        if instance.constraint_count() > MOST_CONSTRAINTS {
            return None;
        }
        let mut open: Vec<_> =
            instance.items().filter(|&item| instance.value(item) > 0.0).collect();
        if open.len() > MOST_ITEMS {
            let certainty = |&item: &ItemId| guide.reduced_cost(item).abs().to_bits();
            open.select_nth_unstable_by_key(MOST_ITEMS, certainty);
            open.truncate(MOST_ITEMS);
        }
        let centre = instance.items().map(|item| (guide.copies(item) + 0.01) as u64).collect();
        let window = Window::new(instance, centre, open);
        let inner = window.instance();
        let layers = layer::layers(inner);
        if layers.is_empty() {
            return None;
        }
        let fresh = Experience { walks: 0.0, best_value: 0.0, strictness: FIRST_STRICTNESS };
        Some(Self {
            record: Record::default(),
            layers: layers.into_iter().map(|layer| (layer, fresh)).collect(),
            walk: None,
            core: None,
            core_sizing: Sizing::new(30, inner.item_count()),
            core_work: 0,
            window,
        })
    }

    /// Learns of a feasible selection of the whole instance, and its value.
    pub(super) fn follow(&mut self, incumbent: &Selection, value: f64) {
        self.record.offer(self.window.instance(), self.window.project(incumbent));
        self.record.demand(self.window.instance(), value - self.window.base_value());
    }

    /// Whether the items in play can no longer beat the record.
    pub(super) fn is_spent(&self) -> bool {
        self.layers[0].0.bound <= self.record.cutoff()
    }

    /// The record in the whole instance, if it has risen above `before`.
    fn gain_over(&self, before: f64) -> Option<Selection> {
        (self.record.value() > before).then(|| self.window.lift(self.record.selection()))
    }

    /// Goes on with a tabu walk, until it or the budget ends, and returns any new record.
    pub(super) fn walk(
        &mut self,
        rng: &mut impl Rng,
        budget: &mut Budget<'_>,
    ) -> Option<Selection> {
        let record = self.record.value();
        let (layer, mut walk) = self.walk.take().unwrap_or_else(|| self.start_walk(rng, budget));
        if walk.run(self.window.instance(), &mut self.record, budget) {
            if let Some(layer) = layer {
                let known = &mut self.layers[layer].1;
                *known = Experience {
                    walks: known.walks + 1.0,
                    best_value: known.best_value.max(walk.best_value()),
                    strictness: walk.strictness(),
                };
            }
        } else {
            self.walk = Some((layer, walk));
        }
        self.gain_over(record)
    }

    fn start_walk(&mut self, rng: &mut impl Rng, budget: &mut Budget<'_>) -> (Option<usize>, Walk) {
        let instance = self.window.instance();
        budget.spend(self.setup_work());
        let best = self.record.selection().to_dense(instance.item_count());
        let count = best.iter().sum();
        let best_layer = self.layers.iter().position(|(layer, _)| layer.count == count);
        let best_layer = best_layer.filter(|_| rng.random_bool(SHARE_FROM_RECORD));
        let index = best_layer.unwrap_or_else(|| self.promising_layer());
        let (layer, known) = &self.layers[index];
        self.record.offer(instance, Selection::from_dense(&layer.whole_copies()));
        let size =
            (WALK_CORE + instance.constraint_count() / 2) as f64 * rng.random_range(0.8..1.25);
        let core = layer.core(size as usize, best_layer.map(|_| &best[..]), rng);
        let start = Start {
            copies: if best_layer.is_some() { best } else { layer.rounded(instance, &core, rng) },
            core: &core,
            weights: &layer.weights,
            strictness: known.strictness,
            steps: WALK_STEPS,
        };
        (best_layer.is_none().then_some(index), Walk::new(instance, start, rng))
    }

    /// The layer whose walks have come nearest to the record, with a bonus for few walks. One
    /// that has had none is judged by its bound.
    fn promising_layer(&self) -> usize {
        let (top, record) = (self.layers[0].0.bound, self.record.value());
        let walks: f64 = self.layers.iter().map(|(_, known)| known.walks).sum();
        let promise = |(layer, known): &(Layer, Experience)| {
            let behind =
                if known.walks > 0.0 { record - known.best_value } else { top - layer.bound };
            CURIOSITY * walks.sqrt() / known.walks.max(1.0) - (behind / (top - record)).min(0.5)
        };
        let open = (0..self.layers.len()).filter(|&at| self.layers[at].0.bound > record);
        let by_promise =
            |&a: &usize, &b: &usize| promise(&self.layers[b]).total_cmp(&promise(&self.layers[a]));
        open.min_by(by_promise).unwrap_or(0)
    }

    /// Goes on with the exact search of a core, until it or the budget ends, and returns any
    /// new record.
    pub(super) fn search_core(
        &mut self,
        rng: &mut impl Rng,
        budget: &mut Budget<'_>,
    ) -> Option<Selection> {
        let record = self.record.value();
        let mut core = self.core.take().unwrap_or_else(|| self.start_core(rng, budget));
        core.search.demand(self.record.value() - core.window.base_value());
        let before = budget.spent();
        let search = |budget: &mut Budget<'_>| core.search.run(&Selection::default(), budget);
        if let Some(found) = budget.lend_at_most(1.0, core.work_left, search) {
            self.record.offer(self.window.instance(), core.window.lift(&found));
        }
        self.core_work += budget.spent() - before;
        core.work_left = core.work_left.saturating_sub(budget.spent() - before);
        if core.search.is_proven() || core.work_left == 0 {
            self.core_sizing.adapt(core.search.is_proven());
        } else {
            self.core = Some(core);
        }
        self.gain_over(record)
    }

    fn start_core(&self, rng: &mut impl Rng, budget: &mut Budget<'_>) -> Core {
        budget.spend(self.setup_work());
        // A layer at random, mostly from those that leave the widest gap above the record.
        let gap = |layer: &Layer| layer.bound - self.record.value();
        let least = gap(&self.layers[0].0) * rng.random::<f64>().sqrt().sqrt();
        let wide = self.layers.iter().take_while(|(layer, _)| gap(layer) >= least).count();
        let (layer, _) = &self.layers[rng.random_range(0..wide.max(1))];
        let core = layer.core(self.core_sizing.get(), None, rng);
        let window = Window::new(self.window.instance(), layer.whole_copies(), core);
        let work_left = LEAST_CORE_WORK + self.core_work / 32;
        Core { search: Exact::new(window.instance().clone()), window, work_left }
    }

    fn setup_work(&self) -> u64 {
        let instance = self.window.instance();
        (2000 + 40 * instance.item_count() + 2 * instance.nonzero_count()) as u64
    }
}
