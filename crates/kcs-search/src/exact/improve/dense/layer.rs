//! The relaxations of a dense program in which the number of copies is fixed.

use kcs_core::{Instance, ItemId};
use rand::{Rng, RngExt};

use crate::exact::program::{COUNT_ROW, Program};
use crate::exact::simplex::{self, Outcome, Simplex};

/// Layers are made up to this far from the relaxation's own count.
const REACH: i64 = 4;

/// Chance multiplies a reduced cost by up to this when a core is picked. With 10 to 30
/// constraints, 5 to 15 did better than 1.5 to 3; with 5 it made no difference.
const BLUR: f64 = 6.0;

/// Where the count's price explains the values, sizes are still taken to be worth this share.
const LEAST_WORTH: f64 = 0.01;

/// The relaxation over the selections that have one number of copies.
///
/// Good selections of a dense knapsack have one of very few counts, and each count has reduced
/// costs of its own that tell much better which items are in doubt (Vasquez and Hao, 2001).
#[derive(Clone, Debug)]
pub(super) struct Layer {
    pub(super) count: u64,
    /// An estimate of the relaxation's value.
    pub(super) bound: f64,
    point: Vec<f64>,
    reduced_costs: Vec<f64>,
    /// What a unit of overload should cost in each constraint: half its price, and half the mean
    /// price for its sizes, since constraints of no price must be kept too.
    pub(super) weights: Vec<f64>,
}

/// The layers around the relaxation's optimum, best first. A sparse program has none.
pub(super) fn layers(instance: &Instance) -> Vec<Layer> {
    let program = Program::new(instance);
    if !program.is_dense || instance.constraint_count() == 0 {
        return Vec::new();
    }
    let mut simplex = simplex::for_program(instance, &program);
    let most = instance.items().map(|item| instance.max(item) as f64);
    let mut ranges: Vec<_> = most.chain(program.capacities.clone()).map(|m| [0.0, m]).collect();
    simplex.enter(&program, 0, &ranges);
    let Some(whole) = Layer::solve(&program, &mut *simplex) else { return Vec::new() };

    let mut layers = Vec::new();
    let counts = (1 - REACH..=REACH).filter_map(|step| whole.count.checked_add_signed(step));
    for count in counts.filter(|&count| count as f64 <= program.capacities[COUNT_ROW]) {
        ranges[program.count_variable()] = [count as f64; 2];
        simplex.enter(&program, 1, &ranges);
        layers.extend(Layer::solve(&program, &mut *simplex));
    }
    layers.sort_by(|a, b| b.bound.total_cmp(&a.bound));
    layers
}

impl Layer {
    /// Solves the relaxation that `simplex` has entered. This takes a few milliseconds at most.
    fn solve(program: &Program, simplex: &mut dyn Simplex) -> Option<Self> {
        let outcome = (0..50 * program.row_count()).find_map(|_| simplex.pivot(program, 0.0));
        if outcome == Some(Outcome::CutOff) {
            return None;
        }
        let (items, scale) = (program.item_count(), program.value_scale);
        let mut point = vec![0.0; items + program.row_count()];
        let mut prices = vec![0.0; program.row_count()];
        simplex.point(&mut point);
        simplex.prices(&mut prices);
        let count = (point[program.count_variable()] + 1e-6) as u64;
        point.truncate(items);
        let reduced = |item| (program.values[item] - program.cost(item, &prices)) / scale;
        let mut totals = vec![0.0; program.row_count()];
        (0..items)
            .flat_map(|i| program.columns.line(i))
            .for_each(|(row, size)| totals[row] += size);
        let constraints = COUNT_ROW + 1..program.row_count();
        let worth: f64 = constraints.clone().map(|row| prices[row].max(0.0) * totals[row]).sum();
        let mean =
            worth.max(LEAST_WORTH * program.values.iter().sum::<f64>()) / constraints.len() as f64;
        let weight = |row: usize| {
            prices[row].max(0.0).midpoint(mean / totals[row]) * program.row_scales[row] / scale
        };
        Some(Self {
            count,
            bound: simplex.objective() / scale,
            point,
            reduced_costs: (0..items).map(reduced).collect(),
            weights: constraints.map(weight).collect(),
        })
    }

    /// The point, rounded down.
    pub(super) fn whole_copies(&self) -> Vec<u64> {
        self.point.iter().map(|copies| (copies + 1e-6) as u64).collect()
    }

    /// The `size` items that are most in doubt, give or take some chance. Those on which `other`
    /// and the point disagree come first.
    pub(super) fn core(
        &self,
        size: usize,
        other: Option<&[u64]>,
        rng: &mut impl Rng,
    ) -> Vec<ItemId> {
        let mut certainty = |item: usize| {
            let differs =
                other.is_some_and(|other| (other[item] as f64 - self.point[item]).abs() > 0.5);
            let cost = if differs { 0.0 } else { self.reduced_costs[item].abs() };
            (cost + 1e-9 * self.bound) * rng.random_range(1.0..BLUR)
        };
        let mut items: Vec<_> =
            (0..self.point.len()).map(|i| (certainty(i), ItemId::new(i))).collect();
        items.sort_unstable_by(|a, b| a.0.total_cmp(&b.0));
        items.iter().take(size).map(|&(_, item)| item).collect()
    }

    /// The point rounded at random, within a core, to the layer's count. It need not fit.
    pub(super) fn rounded(
        &self,
        instance: &Instance,
        core: &[ItemId],
        rng: &mut impl Rng,
    ) -> Vec<u64> {
        let mut copies = self.whole_copies();
        let open = core.iter().filter(|&&item| copies[item.index()] < instance.max(item));
        let mut claim = |i: usize| self.point[i] - copies[i] as f64 + rng.random_range(0.0..0.5);
        let mut claims: Vec<_> = open.map(|item| (claim(item.index()), item.index())).collect();
        claims.sort_unstable_by(|a, b| b.0.total_cmp(&a.0));
        let missing = self.count.saturating_sub(copies.iter().sum());
        claims.iter().take(missing as usize).for_each(|&(_, item)| copies[item] += 1);
        copies
    }
}
