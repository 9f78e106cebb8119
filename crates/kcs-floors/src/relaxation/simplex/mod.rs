//! A bounded dual simplex with steepest-edge pricing, on a sparse factorisation.
//!
//! The variables are the items, and then for each row a *slack*: its load, negated and scaled. All
//! have two finite bounds, so any basis is dual feasible once each non-basic variable rests at the
//! bound that its reduced cost favours.
//!
//! The simplex of `kcs-exact` holds its inverse in full and takes feasibility for granted. This one
//! gives a ray where nothing is feasible, takes cuts, and can go back to an earlier basis.

mod factor;
mod pivot;
mod ratio;

use kcs_core::Budget;

use crate::model::{Matrix, Program, Span};
use factor::{Elimination, Factor};
use ratio::RatioTest;

/// The most pivots between two factorisations.
const MOST_UPDATES: usize = 100;

/// Costs are moved by about this share of the typical one, since ties make the method stall...
const PERTURBATION: f64 = 1e-7;
/// ...but whole costs by no more than this.
const WHOLE_PERTURBATION: f64 = 1e-4;

/// A solve is given up after this many pivots for each variable.
const MOST_PIVOTS: usize = 20;

/// How a solve ended.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum End {
    /// The point is optimal, or the method can do no better.
    Settled,
    /// The objective rose above the cutoff.
    CutOff,
    /// No point seems feasible, which the [ray](Simplex::ray) should prove.
    Infeasible,
    /// The work ran out. Solving again goes on from here.
    Paused,
}

/// What must be done before the next pivot.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
enum Pending {
    Nothing,
    /// The ranges have changed, so the point and the reduced costs are out of date.
    Refresh,
    /// The basis has changed too, and is being factored.
    Factoring,
}

/// What a pivot changes, apart from the factor.
#[derive(Clone, Debug, Default)]
struct State {
    /// By row: the basic variable, its value, its range, and its steepest-edge weight.
    basics: Vec<usize>,
    values: Vec<f64>,
    ranges: Vec<[f64; 2]>,
    weights: Vec<f64>,
    /// By variable: the reduced cost, and the way from its bound to its other bound, which is 0 if
    /// it is basic.
    reduced: Vec<f64>,
    ways: Vec<f64>,
    objective: f64,
}

impl State {
    fn copy_from(&mut self, other: &Self) {
        self.basics.clone_from(&other.basics);
        self.values.clone_from(&other.values);
        self.ranges.clone_from(&other.ranges);
        self.weights.clone_from(&other.weights);
        self.reduced.clone_from(&other.reduced);
        self.ways.clone_from(&other.ways);
        self.objective = other.objective;
    }
}

#[derive(Clone, Debug)]
pub(crate) struct Simplex {
    columns: Matrix,
    rows: Matrix,
    row_scales: Vec<f64>,
    cost_scale: f64,
    /// The items' scaled costs, as they are and as the pivots see them.
    costs: Vec<f64>,
    perturbed: Vec<f64>,
    tolerance: f64,
    ranges: Vec<[f64; 2]>,
    /// The items whose range is wider than a point, and their number of non-zeros.
    free: Vec<usize>,
    free_size: usize,
    state: State,
    saved: State,
    /// By variable, its weight when it was last seen basic.
    old_weights: Vec<f64>,
    factor: Factor,
    elimination: Elimination,
    pending: Pending,
    /// The length of the factor before any pivot, and the size at which it is made anew.
    fresh_len: usize,
    stale_size: usize,
    pivots: usize,
    ratio_test: RatioTest,
    /// The leaving variable's row of the inverse, and of the tableau.
    inverse_row: Vec<f64>,
    pivot_row: Vec<(usize, f64)>,
    by_item: Vec<f64>,
    by_row: [Vec<f64>; 2],
    work: usize,
}

impl Simplex {
    /// A simplex at the basis of all slacks. It must [`enter`](Self::enter) before it solves.
    pub(crate) fn new(program: &Program) -> Self {
        let (items, row_count) = (program.item_count(), program.row_count());
        let largest = |row| program.rows.entries(row).iter().fold(1.0, |a: f64, b| a.max(b.abs()));
        let row_scales: Vec<f64> = (0..row_count).map(|row| largest(row).recip()).collect();
        let (mut rows, mut ranges) = (Matrix::default(), vec![[0.0; 2]; items]);
        for (row, &scale) in row_scales.iter().enumerate() {
            rows.push_line(program.rows.line(row).map(|(item, size)| (item, size * scale)));
            let [least, most] = program.load_range(row);
            ranges.push([-most * scale, -least * scale]);
        }
        let cost_scale = program.typical_cost().recip();
        let costs: Vec<f64> = program.costs.iter().map(|cost| cost * cost_scale).collect();
        let most = if program.is_whole { WHOLE_PERTURBATION * cost_scale } else { f64::MAX };
        let shift = PERTURBATION.min(most).max(1e-13);
        let spread = |item: usize| 1.0 + ((item as f64).powi(2) * 0.618_033_988_749_895).fract();
        let mut simplex = Self {
            columns: rows.transposed(items),
            rows,
            row_scales,
            cost_scale,
            perturbed: costs.iter().enumerate().map(|(i, cost)| cost + shift * spread(i)).collect(),
            costs,
            tolerance: shift / 100.0,
            free: Vec::new(),
            free_size: 0,
            state: State::default(),
            saved: State::default(),
            old_weights: vec![1.0; ranges.len()],
            factor: Factor::default(),
            elimination: Elimination::default(),
            pending: Pending::Nothing,
            fresh_len: 0,
            stale_size: 0,
            pivots: 0,
            ratio_test: RatioTest::default(),
            inverse_row: vec![0.0; row_count],
            pivot_row: Vec::new(),
            by_item: vec![0.0; items],
            by_row: [vec![0.0; row_count], vec![0.0; row_count]],
            work: 2 * program.extent() as usize,
            ranges,
        };
        simplex.state.reduced = vec![0.0; items + row_count];
        simplex.state.ways = vec![0.0; items + row_count];
        simplex.set_basis((items..items + row_count).collect());
        simplex
    }

    /// A simplex for a program whose rows are those `kept` of this one's, and then some new ones.
    pub(crate) fn with_rows(&self, program: &Program, kept: &[usize]) -> Self {
        let (mut next, items) = (Self::new(program), program.item_count());
        let mut places: Vec<_> = (0..self.ranges.len()).map(|v| (v < items).then_some(v)).collect();
        kept.iter().enumerate().for_each(|(new, old)| places[items + old] = Some(items + new));
        let mut basis: Vec<usize> = (items + kept.len()..next.ranges.len()).collect();
        for (&variable, &weight) in self.state.basics.iter().zip(&self.state.weights) {
            if let Some(place) = places[variable] {
                basis.push(place);
                next.old_weights[place] = weight;
            }
        }
        next.state.basics.clear();
        next.set_basis(basis);
        next
    }

    /// The basic variable of each row.
    pub(crate) fn basis(&self) -> &[usize] {
        &self.state.basics
    }

    /// Turns to another basis. It must [`enter`](Self::enter) before it solves.
    pub(crate) fn set_basis(&mut self, basis: Vec<usize>) {
        let (items, state) = (self.costs.len(), &mut self.state);
        state.basics.iter().zip(&state.weights).for_each(|(&v, &old)| self.old_weights[v] = old);
        let mut is_slack = vec![false; self.row_scales.len()];
        basis.iter().filter(|&&v| v >= items).for_each(|&v| is_slack[v - items] = true);
        let basic_items: Vec<usize> = basis.into_iter().filter(|&v| v < items).collect();
        self.elimination.begin(&self.columns, basic_items, &is_slack, &mut self.factor);
        self.pending = Pending::Factoring;
    }

    /// Does what is pending, unless the budget ends first. Says whether it is done.
    fn prepare(&mut self, budget: &mut Budget<'_>) -> bool {
        if self.pending == Pending::Factoring {
            let Some(placed) = self.elimination.resume(&mut self.factor, budget) else {
                return false;
            };
            self.adopt_factor(placed);
        }
        if std::mem::replace(&mut self.pending, Pending::Nothing) != Pending::Nothing {
            self.refresh();
        }
        true
    }

    /// Takes the basis that a new factor stands for, given the row of each basic item.
    fn adopt_factor(&mut self, placed: Vec<(usize, usize)>) {
        let state = &mut self.state;
        state.basics = (self.costs.len()..self.ranges.len()).collect();
        placed.into_iter().for_each(|(item, row)| state.basics[row] = item);
        state.weights = state.basics.iter().map(|&variable| self.old_weights[variable]).collect();
        // Pivots get dearer as etas pile up. This size about balances that against factoring.
        let (size, rows, work) = (self.factor.size(), state.basics.len(), self.elimination.work);
        let extra = (((work + self.free_size) * rows) as f64).sqrt() as usize;
        (self.fresh_len, self.stale_size) = (self.factor.len(), size + 2 * extra + 200);
    }

    /// Turns to a node with the given range for each item.
    pub(crate) fn enter(&mut self, spans: impl Iterator<Item = Span>) {
        self.free.clear();
        for Span { item, lower, upper } in spans {
            self.ranges[item] = [lower, upper];
            if lower < upper {
                self.free.push(item);
            }
        }
        self.free_size = self.free.iter().map(|&item| 2 + self.columns.line(item).len()).sum();
        self.pivots = 0;
        self.pending = self.pending.max(Pending::Refresh);
    }

    /// Computes the reduced costs and the point anew.
    fn refresh(&mut self) {
        let (items, state) = (self.costs.len(), &mut self.state);
        let prices = &mut self.by_row[0];
        for (price, &variable) in prices.iter_mut().zip(&state.basics) {
            *price = self.perturbed.get(variable).copied().unwrap_or(0.0);
        }
        self.factor.solve_transposed(prices);
        for &item in &self.free {
            state.reduced[item] = self.perturbed[item] - self.columns.dot(item, prices);
        }
        state.reduced[items..].iter_mut().zip(&*prices).for_each(|(own, price)| *own = -price);
        let doubt = 10.0 * self.tolerance;
        for ((way, &reduced), range) in state.ways.iter_mut().zip(&state.reduced).zip(&self.ranges)
        {
            let is_up = reduced < if *way < 0.0 { doubt } else { -doubt };
            *way = if is_up { range[0] - range[1] } else { range[1] - range[0] };
        }
        state.basics.iter().for_each(|&variable| state.ways[variable] = f64::NAN);

        state.values.clear();
        state.values.resize(prices.len(), 0.0);
        state.objective = 0.0;
        for (variable, (way, range)) in state.ways.iter().zip(&self.ranges).enumerate() {
            let value = range[usize::from(*way < 0.0)];
            if value == 0.0 || way.is_nan() {
            } else if variable < items {
                self.columns.add_to(variable, -value, &mut state.values);
                state.objective += self.perturbed[variable] * value;
            } else {
                state.values[variable - items] -= value;
            }
        }
        self.factor.solve(&mut state.values);
        state.ranges.clear();
        for (&variable, value) in state.basics.iter().zip(&state.values) {
            (state.ways[variable], state.reduced[variable]) = (0.0, 0.0);
            state.ranges.push(self.ranges[variable]);
            state.objective += self.perturbed.get(variable).map_or(0.0, |cost| cost * value);
        }
        self.work += (self.free_size + self.factor.size()) / 2 + self.ranges.len() + 50;
    }

    fn refactor(&mut self) {
        self.set_basis(self.state.basics.clone());
    }

    /// Pivots until the solve ends. Only then do the point, the prices and the basis mean anything.
    pub(crate) fn solve(&mut self, cutoff: f64, budget: &mut Budget<'_>) -> End {
        while budget.spend(self.take_work()) && self.prepare(budget) {
            let updates = self.factor.len() - self.fresh_len;
            if updates >= MOST_UPDATES || self.factor.size() > self.stale_size {
                self.refactor();
                continue;
            }
            self.pivots += 1;
            if self.pivots > MOST_PIVOTS * (self.ranges.len() + 10) {
                return End::Settled;
            }
            match self.pivot(cutoff * self.cost_scale) {
                Ok(None) => {}
                Ok(Some(end)) => return end,
                Err(pivot::Unstable) if updates > 0 => self.refactor(),
                Err(pivot::Unstable) => return End::Settled,
            }
        }
        End::Paused
    }

    /// Estimates by a few pivots what narrowing a basic item would add to the objective, up to the
    /// cutoff, and then undoes them.
    pub(crate) fn probe(
        &mut self,
        span: Span,
        cutoff: f64,
        most_pivots: usize,
        most_work: u64,
    ) -> f64 {
        let Some(row) = self.state.basics.iter().position(|&v| v == span.item) else { return 0.0 };
        self.saved.copy_from(&self.state);
        let (range, len) = (self.ranges[span.item], self.factor.len());
        self.ranges[span.item] = [span.lower, span.upper];
        self.state.ranges[row] = [span.lower, span.upper];
        let cutoff = cutoff * self.cost_scale;
        let (mut end, last_work) = (None, self.work() + most_work);
        for _ in 0..most_pivots {
            end = self.pivot(cutoff).transpose();
            if end.is_some() || self.work() >= last_work {
                break;
            }
        }
        let is_closed = matches!(end, Some(Ok(End::Infeasible | End::CutOff)));
        let rise = self.state.objective - self.saved.objective;
        std::mem::swap(&mut self.state, &mut self.saved);
        self.ranges[span.item] = range;
        self.factor.truncate(len);
        self.work += self.ranges.len() / 4;
        if is_closed { f64::INFINITY } else { (rise / self.cost_scale).max(0.0) }
    }

    /// The cost of the current point, which estimates the relaxation from below.
    pub(crate) fn objective(&self) -> f64 {
        self.state.objective / self.cost_scale
    }

    /// The copies of each item at the current point.
    pub(crate) fn point(&mut self) -> Vec<f64> {
        let rest = |(range, way): (&[f64; 2], &f64)| range[usize::from(*way < 0.0)];
        let items = self.ranges[..self.costs.len()].iter().zip(&self.state.ways);
        let mut point: Vec<f64> = items.map(rest).collect();
        for (&variable, &value) in self.state.basics.iter().zip(&self.state.values) {
            if let Some(copies) = point.get_mut(variable).filter(|_| value.is_finite()) {
                *copies = value;
            }
        }
        self.work += self.ranges.len() / 2;
        point
    }

    /// The prices of the basis at the true costs.
    pub(crate) fn prices(&mut self) -> Vec<f64> {
        let cost =
            |&variable: &usize| self.costs.get(variable).map_or(0.0, |c| c / self.cost_scale);
        self.unscaled_solve(self.state.basics.iter().map(cost).collect())
    }

    /// The multiples of the rows whose sum is one row of the tableau.
    pub(crate) fn multipliers(&mut self, row: usize) -> Vec<f64> {
        self.unscaled_solve((0..self.row_scales.len()).map(|at| f64::from(at == row)).collect())
    }

    /// The prices that a solve which ended as infeasible would have raised for ever.
    pub(crate) fn ray(&self) -> Vec<f64> {
        self.inverse_row.iter().zip(&self.row_scales).map(|(entry, scale)| entry * scale).collect()
    }

    fn unscaled_solve(&mut self, mut row: Vec<f64>) -> Vec<f64> {
        self.factor.solve_transposed(&mut row);
        row.iter_mut().zip(&self.row_scales).for_each(|(entry, scale)| *entry *= scale);
        self.work += self.factor.size() / 3 + row.len();
        row
    }

    /// The work done since it was last taken.
    pub(crate) fn work(&self) -> u64 {
        self.work as u64
    }

    /// The work done since the last call.
    pub(crate) fn take_work(&mut self) -> u64 {
        std::mem::take(&mut self.work) as u64
    }
}

#[cfg(test)]
mod tests;
