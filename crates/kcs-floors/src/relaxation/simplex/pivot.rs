//! One pivot of the dual simplex.

use super::factor::NOISE;
use super::{End, Simplex};

/// How far a basic variable may be out of its range.
const FEASIBLE: f64 = 1e-7;

/// The relative difference between two computations of a pivot at which it is not trusted.
const MOST_DRIFT: f64 = 1e-6;

/// Rounding error has spoilt the factor. Nothing was changed.
#[derive(Clone, Copy, Debug)]
pub(super) struct Unstable;

impl Simplex {
    /// Makes one pivot, unless the solve has ended.
    pub(super) fn pivot(&mut self, cutoff: f64) -> Result<Option<End>, Unstable> {
        if self.state.objective > cutoff {
            return Ok(Some(End::CutOff));
        }
        let Some((row, excess)) = self.choose_leaving() else { return Ok(Some(End::Settled)) };
        // With this sign, the leaving variable nears its range as those with positive entries rise.
        let sign = excess.signum();
        self.compute_pivot_row(row, sign);
        let state = &self.state;
        let offers = self.pivot_row.iter().map(|&(variable, entry)| {
            let way = state.ways[variable];
            let side = 1.0_f64.copysign(way);
            (side * entry, side * state.reduced[variable], way.abs())
        });
        let Some(place) = self.ratio_test.choose(excess.abs(), self.tolerance, offers) else {
            return Ok(Some(End::Infeasible));
        };
        let (entering, entry) = self.pivot_row[place];
        let mut column = std::mem::take(&mut self.by_row[0]);
        column.fill(0.0);
        self.add_column(entering, 1.0, &mut column);
        self.factor.solve(&mut column);
        let is_stable = (sign * column[row] / entry - 1.0).abs() <= MOST_DRIFT;
        if is_stable {
            self.flip();
            self.exchange(row, sign, place, &column);
        }
        self.by_row[0] = column;
        self.work += self.ratio_test.work();
        self.work +=
            60 + self.pivot_row.len() + (3 * self.factor.size() + 4 * self.rows.line_count()) / 5;
        if is_stable { Ok(None) } else { Err(Unstable) }
    }

    /// The row whose variable is farthest out of range for its weight, and how far above it is.
    fn choose_leaving(&self) -> Option<(usize, f64)> {
        let (mut best, mut best_score) = (None, 0.0);
        let rows = self.state.values.iter().zip(&self.state.ranges).zip(&self.state.weights);
        for (row, ((&value, &[lower, upper]), &weight)) in rows.enumerate() {
            let (over, under) = (value - upper, lower - value);
            let distance = if over > under { over } else { under };
            if (distance > FEASIBLE) & (distance * distance > best_score * weight)
                && distance > 1e-14 * value.abs()
            {
                best_score = distance * distance / weight;
                best = Some((row, if over > under { over } else { -under }));
            }
        }
        best
    }

    /// Lists the entries of the variables that can move, by rows or by columns as is cheaper.
    fn compute_pivot_row(&mut self, row: usize, sign: f64) {
        let Self { inverse_row, pivot_row, by_item, state, rows, .. } = self;
        inverse_row.fill(0.0);
        inverse_row[row] = sign;
        self.factor.solve_transposed(inverse_row);
        pivot_row.clear();
        let used = || inverse_row.iter().copied().enumerate().filter(|it| it.1.abs() > NOISE);
        let mut list = |variable: usize, entry: f64| {
            if (entry.abs() > NOISE) & (state.ways[variable] != 0.0) {
                pivot_row.push((variable, entry));
            }
        };
        let mut size = 0;
        for (row, entry) in used() {
            list(by_item.len() + row, entry);
            size += rows.line(row).len();
        }
        if size > self.free_size {
            self.free.iter().for_each(|&item| list(item, self.columns.dot(item, inverse_row)));
            self.work += self.free_size / 4;
            return;
        }
        used().for_each(|(row, entry)| rows.add_to(row, entry, by_item));
        if 2 * size > by_item.len() {
            self.free.iter().for_each(|&item| list(item, by_item[item]));
            by_item.fill(0.0);
        } else {
            for (item, _) in used().flat_map(|(row, _)| rows.line(row)) {
                list(item, std::mem::take(&mut by_item[item]));
            }
        }
        self.work += size / 4;
    }

    fn add_column(&self, variable: usize, factor: f64, dense: &mut [f64]) {
        match variable.checked_sub(self.costs.len()) {
            Some(row) => dense[row] += factor,
            None => self.columns.add_to(variable, factor, dense),
        }
    }

    /// Moves the variables that the ratio test passed to their other bounds.
    fn flip(&mut self) {
        if self.ratio_test.flips().len() == 0 {
            return;
        }
        let mut change = std::mem::take(&mut self.by_row[1]);
        change.fill(0.0);
        for place in self.ratio_test.flips() {
            let variable = self.pivot_row[place].0;
            let way = self.state.ways[variable];
            self.add_column(variable, way, &mut change);
            self.state.objective += self.state.reduced[variable] * way;
            self.state.ways[variable] = -way;
        }
        self.factor.solve(&mut change);
        self.state.values.iter_mut().zip(&change).for_each(|(value, change)| *value -= change);
        self.by_row[1] = change;
        self.work += self.factor.size() / 6 + 4 * self.ratio_test.flips().len();
    }

    /// Makes the variable at `place` of the pivot row basic in `row`, given its solved `column`.
    fn exchange(&mut self, row: usize, sign: f64, place: usize, column: &[f64]) {
        let (state, (entering, entry)) = (&mut self.state, self.pivot_row[place]);
        let (leaving, pivot, way) = (state.basics[row], column[row], state.ways[entering]);
        let [lower, upper] = state.ranges[row];
        let (bound, back) =
            if sign > 0.0 { (upper, lower - upper) } else { (lower, upper - lower) };
        let step = (state.values[row] - bound) / pivot;
        state.objective += state.reduced[entering] * step;

        // A reduced cost that is on the wrong side by rounding error counts as 0.
        let dual_step = (state.reduced[entering] / entry).max(0.0);
        self.pivot_row.iter().for_each(|&(v, entry)| state.reduced[v] -= dual_step * entry);
        (state.reduced[entering], state.reduced[leaving]) = (0.0, -sign * dual_step);
        (state.ways[entering], state.ways[leaving]) = (0.0, back);

        let weight: f64 = self.inverse_row.iter().map(|entry| entry * entry).sum();
        self.factor.solve(&mut self.inverse_row);
        let moved = column.iter().copied().enumerate();
        let moved = moved.filter(|&(at, rate)| rate.abs() > NOISE && at != row);
        let update = |&(at, rate): &(usize, f64)| {
            let ratio = rate / pivot;
            let change = ratio * (ratio * weight - 2.0 * sign * self.inverse_row[at]);
            state.weights[at] = (state.weights[at] + change).max(1e-4);
            state.values[at] -= step * rate;
        };
        self.factor.push(row, pivot, moved.inspect(update));
        let range = self.ranges[entering];
        (state.basics[row], state.ranges[row]) = (entering, range);
        state.values[row] = range[usize::from(way < 0.0)] + step;
        state.weights[row] = (weight / (pivot * pivot)).max(1e-4);
    }
}
