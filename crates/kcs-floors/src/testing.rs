//! Seeded programs, and their solutions by enumeration.

use rand::{RngExt, SeedableRng};
use rand_pcg::Pcg64Mcg;

use crate::model::{DebugSolutions, Matrix, Program};

/// A program of up to so many items, whose limits lie around the loads of a random point. Seeds
/// vary the sizes, the ranges and whether costs are whole, and some programs are infeasible.
pub(crate) fn random_program(seed: u64, most_items: usize) -> Program {
    let rng = &mut Pcg64Mcg::seed_from_u64(seed);
    let count = rng.random_range(most_items.div_ceil(2)..=most_items);
    let (most_copies, is_whole) = ([1, 1, 3][rng.random_range(0..3)], rng.random_bool(0.7));
    let least_cost = if rng.random_bool(0.5) { -30 } else { 0 };
    let mut program = Program { is_whole, ..Program::default() };
    let mut point = Vec::new();
    for _ in 0..count {
        let upper = if rng.random_bool(0.3) { most_copies } else { 1 };
        let cost = f64::from(rng.random_range(least_cost..=30));
        program.costs.push(if is_whole { cost } else { cost / 7.0 });
        program.uppers.push(f64::from(upper));
        point.push(f64::from(rng.random_range(0..=upper)));
    }
    let mut rows = Matrix::default();
    for row in 0..rng.random_range(1..=count.div_ceil(2)) {
        let (largest, density) = ([1, 9, 60][rng.random_range(0..3)], rng.random_range(0.2..0.9));
        for item in 0..count {
            if rng.random_bool(density) {
                rows.push(item, f64::from(rng.random_range(1..=largest)));
            }
        }
        rows.push_line([]);
        let load = rows.dot(row, &point) + f64::from(rng.random_bool(0.1));
        let spare = f64::from(rng.random_range(0..=largest));
        let [floor, capacity] = match rng.random_range(0..7) {
            0 => [load, load],
            1 | 2 => [load - spare, load + spare],
            3 | 4 => [load - spare, f64::INFINITY],
            _ => [0.0, load + spare],
        };
        program.floors.push(floor.max(0.0));
        program.capacities.push(capacity);
    }
    Program { columns: rows.transposed(count), rows, ..program }
}

/// Every feasible solution.
pub(crate) fn enumerate(program: &Program) -> Vec<Vec<f64>> {
    let (mut copies, mut found) = (vec![0.0; program.item_count()], Vec::new());
    loop {
        let holds = |row| {
            (program.floors[row]..=program.capacities[row])
                .contains(&program.rows.dot(row, &copies))
        };
        found.extend((0..program.row_count()).all(holds).then(|| copies.clone()));
        let Some(item) = (0..copies.len()).find(|&item| copies[item] < program.uppers[item]) else {
            return found;
        };
        copies[..item].fill(0.0);
        copies[item] += 1.0;
    }
}

/// A random program whose best solutions, and some others, are its debug solutions. Also the least
/// cost, which is infinite if nothing is feasible.
pub(crate) fn solved_program(seed: u64, most_items: usize) -> (Program, f64) {
    let program = random_program(seed, most_items);
    let mut solutions = enumerate(&program);
    let least = solutions.iter().map(|it| program.cost_of(it)).fold(f64::INFINITY, f64::min);
    let (stride, mut seen) = (1 + solutions.len() / 30, 0);
    solutions.retain(|solution| {
        seen += 1;
        seen % stride == 0 || program.cost_of(solution) <= least + 1e-9
    });
    (Program { debug: DebugSolutions::new(solutions), ..program }, least)
}
