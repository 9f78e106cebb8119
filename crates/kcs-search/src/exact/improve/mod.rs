//! Better selections from small parts of an instance.

mod dense;
mod guide;
mod shares;
mod sizing;
mod sparse;

use kcs_core::{Budget, Instance, Selection};
use rand::SeedableRng;
use rand_pcg::Pcg64Mcg;

use dense::Dense;
use guide::Guide;
use shares::Shares;
use sparse::{Regions, STYLE_COUNT};

/// The work of a run whose budget has no limit.
const DEFAULT_WORK: u64 = 300_000_000;

/// An improver that searches small parts of an instance, chosen with the help of its relaxation.
///
/// It releases connected regions of the selection and solves them exactly. On a knapsack with a
/// few dense constraints it also searches the items whose reduced costs are near 0, exactly and
/// by tabu search. Parts size themselves, and work goes to whichever method is gaining.
///
/// It runs in slices on one thread. Several with different seeds can share one incumbent, and
/// then add up their gains. It proves nothing, and never ends of its own accord.
#[derive(Debug)]
pub(crate) struct Neighbourhoods<'a> {
    instance: &'a Instance,
    rng: Pcg64Mcg,
    regions: Regions<'a>,
    dense: Option<Dense>,
    shares: Shares<Method>,
    /// The best selection known, and its value.
    best: Selection,
    value: f64,
}

#[derive(Clone, Copy, Debug)]
enum Method {
    Walk,
    Core,
    Region { style: usize },
}

impl Method {
    /// The methods that suit an instance, each with its weight while it gains nothing.
    ///
    /// On Chu and Beasley's knapsacks, cores do as well as walks with 5 constraints and worse with
    /// 10, they are of no use with 30, and regions help only to tidy up a poor start.
    fn with_floors(instance: &Instance, is_dense: bool) -> Vec<(Self, f64)> {
        let regions = |floor| (0..STYLE_COUNT).map(move |style| (Self::Region { style }, floor));
        if !is_dense {
            return regions(0.15).collect();
        }
        let core = (6.0 / instance.constraint_count() as f64).powi(2).min(1.0);
        [(Self::Walk, 1.0), (Self::Core, core)].into_iter().chain(regions(0.01)).collect()
    }
}

impl<'a> Neighbourhoods<'a> {
    /// Prepares the search, in time about linear in the non-zeros.
    ///
    /// `point` and `reduced_costs` come from a relaxation, by item. They only guide the search,
    /// so they may be rough; entries that are missing or not finite count as 0.
    pub(crate) fn new(
        instance: &'a Instance,
        point: &[f64],
        reduced_costs: &[f64],
        seed: u64,
    ) -> Self {
        let guide = Guide::new(instance, point, reduced_costs);
        let dense = Dense::new(instance, &guide);
        Self {
            instance,
            rng: Pcg64Mcg::seed_from_u64(seed),
            regions: Regions::new(instance, guide),
            shares: Shares::new(Method::with_floors(instance, dense.is_some())),
            dense,
            best: Selection::default(),
            value: 0.0,
        }
    }

    /// Searches until the budget ends, and returns the best selection known if it is worth more
    /// than `incumbent`. A budget without limits is given about a second of work.
    ///
    /// An incumbent that is not feasible counts as empty. Besides the search, each call costs a
    /// pass over the items.
    pub(crate) fn run(
        &mut self,
        incumbent: &Selection,
        budget: &mut Budget<'_>,
    ) -> Option<Selection> {
        let is_limited = budget.work_left().is_some() || budget.time_left().is_some();
        let known = self.follow(incumbent, budget);
        budget.lend_at_most(1.0, if is_limited { u64::MAX } else { DEFAULT_WORK }, |budget| {
            // A turn that finds the budget ended spends nothing, so `spend` might never notice.
            while self.instance.item_count() > 0 && budget.status().is_none() {
                let before = budget.spent();
                let gain = self.take_turn(budget);
                self.shares.settle(gain, budget.spent() - before);
                if self.dense.take_if(|dense| dense.is_spent()).is_some() {
                    self.shares = Shares::new(Method::with_floors(self.instance, false));
                }
            }
        });
        self.keep(self.regions.selection());
        (self.value > known).then(|| self.best.clone())
    }

    /// Takes up the incumbent if it is as good as the best known, and returns its value.
    fn follow(&mut self, incumbent: &Selection, budget: &mut Budget<'_>) -> f64 {
        budget.spend(self.instance.item_count() as u64);
        if *incumbent == self.best && self.value > 0.0 {
            self.regions.forget_gains();
            return self.value;
        }
        budget.spend(self.instance.nonzero_count() as u64);
        let empty = Selection::default();
        let incumbent = if self.instance.is_feasible(incumbent) { incumbent } else { &empty };
        let value = self.instance.value_of(incumbent).max(0.0);
        if value >= self.value {
            self.regions.follow(incumbent);
            self.keep(self.regions.selection());
        }
        value
    }

    /// Makes a feasible selection the best unless it is worth less.
    fn keep(&mut self, selection: Selection) {
        let value = self.instance.value_of(&selection);
        if value >= self.value {
            self.dense.iter_mut().for_each(|dense| dense.follow(&selection, value));
            (self.best, self.value) = (selection, value);
        }
    }

    /// Gives one method its turn, and returns the value gained.
    fn take_turn(&mut self, budget: &mut Budget<'_>) -> f64 {
        let (method, before) = (self.shares.next(), self.value);
        let found = match (method, &mut self.dense) {
            (Method::Region { style }, dense) => {
                let gain = self.regions.step(style, &mut self.rng, budget);
                if gain > 0.0 && dense.is_some() {
                    self.keep(self.regions.selection());
                }
                return gain;
            }
            (Method::Walk, Some(dense)) => dense.walk(&mut self.rng, budget),
            (Method::Core, Some(dense)) => dense.search_core(&mut self.rng, budget),
            (_, None) => None,
        };
        if let Some(selection) = found {
            self.keep(selection);
            self.regions.follow(&self.best);
        }
        self.value - before
    }
}
