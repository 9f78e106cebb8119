use rand::seq::SliceRandom;
use rand::{RngExt, SeedableRng};
use rand_pcg::Pcg64Mcg;

use super::*;

fn random_columns(rng: &mut Pcg64Mcg, count: usize, rows: usize) -> Matrix {
    let (mut matrix, density) = (Matrix::default(), rng.random_range(0.1..0.8));
    for _ in 0..count {
        for row in 0..rows {
            if rng.random_bool(density) {
                matrix.push(row, [-3.0, -1.0, 0.25, 1.0, 2.0][rng.random_range(0..5)]);
            }
        }
        matrix.push_line([]);
    }
    matrix
}

/// Factors in turns of so much work. Returns the item of each row, or nothing for its slack.
fn factored(matrix: &Matrix, slack: &[bool], work: u64) -> (Factor, Vec<Option<usize>>) {
    let (mut elimination, mut factor) = (Elimination::default(), Factor::default());
    let items = (0..slack.iter().filter(|&&it| !it).count()).collect();
    elimination.begin(matrix, items, slack, &mut factor);
    let mut turns = (0..).map(|_| Budget::unlimited().work_limit(work));
    let placed = turns.find_map(|mut turn| elimination.resume(&mut factor, &mut turn)).unwrap();
    let mut basis = vec![None; slack.len()];
    placed.into_iter().for_each(|(item, row)| assert_eq!(basis[row].replace(item), None));
    (factor, basis)
}

#[test]
fn both_solves_invert_the_basis_however_often_elimination_pauses() {
    for seed in 0..300 {
        let rng = &mut Pcg64Mcg::seed_from_u64(seed);
        let rows = rng.random_range(1..25);
        let matrix = random_columns(rng, rows, rows);
        let mut slack: Vec<bool> = (0..rows).map(|row| row < seed as usize % 4).collect();
        slack.shuffle(rng);
        let (factor, basis) = factored(&matrix, &slack, [1, 40, u64::MAX][seed as usize % 3]);
        assert!(slack.iter().zip(&basis).all(|(&slack, item)| !slack || item.is_none()));

        let side: Vec<f64> = (0..rows).map(|_| rng.random_range(-1.0..1.0)).collect();
        let (mut column, mut row) = (side.clone(), side.clone());
        factor.solve(&mut column);
        factor.solve_transposed(&mut row);
        let size = column.iter().chain(&row).fold(1.0, |most: f64, it| most.max(it.abs()));
        let mut product = vec![0.0; rows];
        for (at, &item) in basis.iter().enumerate() {
            match item {
                Some(item) => matrix.add_to(item, column[at], &mut product),
                None => product[at] += column[at],
            }
            let transposed = item.map_or(row[at], |item| matrix.dot(item, &row));
            assert!((transposed - side[at]).abs() < 1e-9 * size, "seed {seed}");
        }
        assert!(product.iter().zip(&side).all(|(a, b)| (a - b).abs() < 1e-9 * size), "seed {seed}");
    }
}

#[test]
fn exactly_the_dependent_columns_are_left_out() {
    let mut matrix = Matrix::default();
    matrix.push_line([(0, 1.0), (1, 2.0)]);
    matrix.push_line([(1, 1.0), (2, 1.0), (3, 1.0)]);
    matrix.push_line([(0, 1.0), (1, 3.0), (2, 1.0), (3, 1.0)]);
    matrix.push_line([(0, 1.0), (3, 5.0)]);
    let (_, basis) = factored(&matrix, &[false; 4], u64::MAX);
    assert_eq!(basis.iter().flatten().count(), 3);
    assert!(basis.contains(&Some(3)));
}

#[test]
fn a_dense_elimination_stops_with_its_budget() {
    let matrix = random_columns(&mut Pcg64Mcg::seed_from_u64(1), 200, 200);
    let (mut elimination, mut factor) = (Elimination::default(), Factor::default());
    elimination.begin(&matrix, (0..200).collect(), &[false; 200], &mut factor);
    let mut budget = Budget::unlimited().work_limit(50_000);
    assert_eq!(elimination.resume(&mut factor, &mut budget), None);
    assert!(budget.spent() < 100_000);
}
