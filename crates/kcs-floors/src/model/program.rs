//! The program that every method reads.

use kcs_core::{Columns, ConstraintId, Instance, Sum};

use super::{DebugSolutions, Matrix};

/// No sum of sizes or of whole costs is greater, so floats add them exactly.
pub(crate) const MOST_WHOLE: f64 = (1_u64 << 52) as f64;

/// Minimise `costs · x` over whole `x` from 0 to `uppers`, with the load of each row between its
/// floor and its capacity.
///
/// Sizes, limits and copies are whole numbers held in floats. Sizes are positive, but for those of
/// the cuts that a tree adds to its own copy. A missing capacity is infinite.
#[derive(Clone, Debug, Default)]
pub(crate) struct Program {
    pub(crate) costs: Vec<f64>,
    pub(crate) uppers: Vec<f64>,
    pub(crate) floors: Vec<f64>,
    pub(crate) capacities: Vec<f64>,
    pub(crate) columns: Matrix,
    pub(crate) rows: Matrix,
    /// Whether the costs are whole. Otherwise each is the float nearest to the true one.
    pub(crate) is_whole: bool,
    /// Whether the rows let through a little more than the problem's do. Bounds then still hold,
    /// but one selection may not be given up for another that is no dearer.
    pub(crate) is_loose: bool,
    pub(crate) debug: DebugSolutions,
}

impl Program {
    #[inline]
    pub(crate) fn item_count(&self) -> usize {
        self.costs.len()
    }

    #[inline]
    pub(crate) fn row_count(&self) -> usize {
        self.floors.len()
    }

    /// The work of one pass over everything.
    pub(crate) fn extent(&self) -> u64 {
        (self.item_count() + self.row_count() + self.columns.nonzero_count()) as u64
    }

    pub(crate) fn has_floor(&self, row: usize) -> bool {
        self.floors[row] > 0.0
    }

    pub(crate) fn has_capacity(&self, row: usize) -> bool {
        self.capacities[row].is_finite()
    }

    /// Whether every size in a row is 1.
    pub(crate) fn is_unit(&self, row: usize) -> bool {
        self.rows.entries(row).iter().all(|&size| size == 1.0)
    }

    /// The mean size in a row, or 1 if it is empty.
    pub(crate) fn mean_size(&self, row: usize) -> f64 {
        let sizes = self.rows.entries(row);
        if sizes.is_empty() { 1.0 } else { sizes.iter().sum::<f64>() / sizes.len() as f64 }
    }

    /// About the median size of the costs that are not zero, or 1 if all are.
    pub(crate) fn typical_cost(&self) -> f64 {
        let sizes = self.costs.iter().map(|cost| cost.abs()).filter(|cost| cost.is_normal());
        let mut sample: Vec<f64> = sizes.step_by(1 + self.item_count() / 1000).collect();
        sample.sort_unstable_by(f64::total_cmp);
        sample.get(sample.len() / 2).copied().unwrap_or(1.0)
    }

    /// The least and the most load that a row's limits and its items' bounds allow.
    pub(crate) fn load_range(&self, row: usize) -> [f64; 2] {
        let mut range = [0.0; 2];
        for (item, size) in self.rows.line(row) {
            range[usize::from(size > 0.0)] += size * self.uppers[item];
        }
        [self.floors[row].max(range[0]), self.capacities[row].min(range[1])]
    }

    /// How far a load lies outside a row's limits.
    #[inline]
    pub(crate) fn violation(&self, row: usize, load: f64) -> f64 {
        (self.floors[row] - load).max(load - self.capacities[row]).max(0.0)
    }

    pub(crate) fn loads(&self, copies: &[f64]) -> Vec<f64> {
        let mut loads = vec![0.0; self.row_count()];
        for (item, &copies) in copies.iter().enumerate().filter(|(_, copies)| **copies != 0.0) {
            self.columns.add_to(item, copies, &mut loads);
        }
        loads
    }

    pub(crate) fn cost_of(&self, copies: &[f64]) -> f64 {
        let chosen = self.costs.iter().zip(copies).filter(|(_, copies)| **copies != 0.0);
        chosen.map(|(cost, copies)| cost * copies).collect::<Sum>().total()
    }

    /// A number no greater than the true cost of some copies of some items.
    pub(crate) fn least_cost_of(&self, copies: impl Iterator<Item = (usize, f64)>) -> f64 {
        let gain: Sum = copies.map(|(item, copies)| -self.costs[item] * copies).collect();
        0.0 - if self.is_whole { gain.total() } else { gain.at_most() }
    }

    /// The bound that needs no work: the cost of all the items that gain.
    pub(crate) fn trivial_bound(&self) -> f64 {
        let all = self.uppers.iter().copied().enumerate();
        self.least_cost_of(all.filter(|&(item, _)| self.costs[item] < 0.0))
    }

    /// Raises a bound to the next cost that a selection can have.
    pub(crate) fn round_bound(&self, bound: f64) -> f64 {
        if self.is_whole { bound.ceil() } else { bound }
    }

    /// The packing program that has the same sizes and upper bounds.
    pub(crate) fn to_instance(
        &self,
        values: Vec<f64>,
        capacities: impl Iterator<Item = f64>,
    ) -> Option<Instance> {
        let (mut starts, mut rows, mut sizes) = (vec![0], Vec::new(), Vec::new());
        for item in 0..self.item_count() {
            rows.extend(self.columns.line(item).map(|(row, _)| ConstraintId::new(row)));
            sizes.extend(self.columns.line(item).map(|(_, size)| size as u64));
            starts.push(sizes.len());
        }
        let columns =
            Columns::whole(values, starts, rows, sizes, capacities.map(|it| it as u64).collect());
        columns.max(self.uppers.iter().map(|&upper| upper as u64).collect()).build().ok()
    }

    pub(crate) fn is_feasible(&self, copies: &[f64]) -> bool {
        let is_allowed = |(&copies, &upper): (&f64, &f64)| (0.0..=upper).contains(&copies);
        let is_met = |(row, load)| self.violation(row, load) == 0.0;
        copies.iter().zip(&self.uppers).all(is_allowed)
            && self.loads(copies).into_iter().enumerate().all(is_met)
    }
}
