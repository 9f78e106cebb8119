//! The simplex engine: `minilp`, behind a guard.
//!
//! `minilp` does not scale its input, gives no prices and can be wrong. So it gets a scaled
//! subprogram, the prices come from solving the dual as well, and its answer is only a guess.

use std::panic::{AssertUnwindSafe, catch_unwind};

use minilp::{ComparisonOp, LinearExpr, OptimizationDirection, Problem};

use crate::incumbent::Guess;
use crate::program::Program;
use crate::subprogram::Subprogram;

/// Estimates the work of [`solve`]: about a pivot for each item and row, each reading everything.
pub(crate) fn work(program: &Program<'_>) -> u64 {
    let pivots = (program.item_count() + program.room.len()) as u64;
    pivots.saturating_mul(program.pass_work()).saturating_mul(4)
}

/// Solves the program and its dual, unless `minilp` fails on either.
pub(crate) fn solve(program: &Program<'_>) -> Option<Guess> {
    let part = Subprogram::new(program);
    let both = || Some((primal(program, &part)?, dual(program, &part)?));
    let (point, prices) = catch_unwind(AssertUnwindSafe(both)).ok()??;
    Some(part.to_guess(program, part.items.iter().copied().zip(point), prices.into_iter()))
}

fn primal(program: &Program<'_>, part: &Subprogram) -> Option<Vec<f64>> {
    let mut problem = Problem::new(OptimizationDirection::Maximize);
    let mut loads = vec![LinearExpr::empty(); part.rows.len()];
    for &item in &part.items {
        let share = problem.add_var(part.value(program, item), (0.0, 1.0));
        part.for_each_entry(program, item, |row, size| loads[row].add(share, size));
    }
    for load in loads {
        problem.add_constraint(load, ComparisonOp::Le, 1.0);
    }
    optimum(&problem)
}

/// Returns the rows' prices first, then what each item gains.
fn dual(program: &Program<'_>, part: &Subprogram) -> Option<Vec<f64>> {
    let mut problem = Problem::new(OptimizationDirection::Minimize);
    let prices: Vec<_> =
        part.rows.iter().map(|_| problem.add_var(1.0, (0.0, f64::INFINITY))).collect();
    for &item in &part.items {
        let mut paid = LinearExpr::empty();
        part.for_each_entry(program, item, |row, size| paid.add(prices[row], size));
        paid.add(problem.add_var(1.0, (0.0, f64::INFINITY)), 1.0);
        problem.add_constraint(paid, ComparisonOp::Ge, part.value(program, item));
    }
    optimum(&problem)
}

fn optimum(problem: &Problem) -> Option<Vec<f64>> {
    let numbers: Vec<f64> = problem.solve().ok()?.iter().map(|(_, &number)| number).collect();
    numbers.iter().all(|number| number.is_finite()).then_some(numbers)
}
