//! The simplex engine: `minilp`, behind a guard.
//!
//! `minilp` does not scale its input, gives no prices and can be wrong. So it gets a scaled
//! subprogram, the prices come from solving the dual as well, and its answer is only a guess.

use std::panic::catch_unwind;

use minilp::{ComparisonOp, LinearExpr, OptimizationDirection, Problem};

use crate::incumbent::Guess;
use crate::program::Program;
use crate::subprogram::{Entry, Subprogram};

/// Estimates the work of [`solve`]: about a pivot for each item and row, each reading everything.
/// The factor covers the slowest of 13 kinds of random program with 20 to 500 items.
pub(crate) fn work(program: &Program<'_>) -> u64 {
    let pivots = (program.item_count() + program.room.len()) as u64;
    pivots.saturating_mul(program.pass_work()).saturating_mul(16)
}

/// Solves the program and its dual into `guess`, unless `minilp` fails on either.
pub(crate) fn solve(program: &Program<'_>, guess: &mut Guess) {
    let part = Subprogram::new(program, program.shards(), None);
    let items = part.items.concat();
    let (mut columns, rows) = (Vec::new(), part.rows.len());
    part.view.for_each_column(program, &items, |item, entries| {
        let share = |entry: &Entry| {
            (entry.row as usize, entry.size / part.rows[entry.row as usize].capacity)
        };
        columns.push(Column {
            value: part.view.value(program, item),
            sizes: entries.iter().map(share).collect(),
        });
    });
    let both = || Some((primal(&columns, rows)?, dual(&columns, rows)?));
    if let Ok(Some((shares, prices))) = catch_unwind(both) {
        for (item, share) in items.into_iter().map(|item| item as usize).zip(shares) {
            guess.point[item] = share.clamp(0.0, 1.0) * program.spans[item];
        }
        part.view.export_prices(|row| prices[row] / part.rows[row].capacity, guess);
    }
}

/// An item that ranges from 0 to 1, in rows whose capacity is 1.
struct Column {
    value: f64,
    sizes: Vec<(usize, f64)>,
}

fn primal(columns: &[Column], rows: usize) -> Option<Vec<f64>> {
    let mut problem = Problem::new(OptimizationDirection::Maximize);
    let mut loads = vec![LinearExpr::empty(); rows];
    for column in columns {
        let share = problem.add_var(column.value, (0.0, 1.0));
        column.sizes.iter().for_each(|&(row, size)| loads[row].add(share, size));
    }
    for load in loads {
        problem.add_constraint(load, ComparisonOp::Le, 1.0);
    }
    optimum(&problem)
}

/// Returns the rows' prices first, then what each item gains.
fn dual(columns: &[Column], rows: usize) -> Option<Vec<f64>> {
    let mut problem = Problem::new(OptimizationDirection::Minimize);
    let prices: Vec<_> = (0..rows).map(|_| problem.add_var(1.0, (0.0, f64::INFINITY))).collect();
    for column in columns {
        let mut paid: LinearExpr =
            column.sizes.iter().map(|&(row, size)| (prices[row], size)).collect();
        paid.add(problem.add_var(1.0, (0.0, f64::INFINITY)), 1.0);
        problem.add_constraint(paid, ComparisonOp::Ge, column.value);
    }
    optimum(&problem)
}

fn optimum(problem: &Problem) -> Option<Vec<f64>> {
    let numbers: Vec<f64> = problem.solve().ok()?.iter().map(|(_, &number)| number).collect();
    numbers.iter().all(|number| number.is_finite()).then_some(numbers)
}
