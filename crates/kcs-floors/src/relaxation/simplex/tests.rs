use minilp::{ComparisonOp, OptimizationDirection};
use rand::{RngExt, SeedableRng};
use rand_pcg::Pcg64Mcg;

use super::*;
use crate::relaxation::Certificate;
use crate::testing::random_program;

/// The optimum of the relaxation within `spans`, if it is feasible.
fn by_minilp(program: &Program, spans: &[Span]) -> Option<f64> {
    let mut peer = minilp::Problem::new(OptimizationDirection::Minimize);
    let variable = |span: &Span| peer.add_var(program.costs[span.item], (span.lower, span.upper));
    let variables: Vec<_> = spans.iter().map(variable).collect();
    for row in 0..program.row_count() {
        let terms = || program.rows.line(row).map(|(item, size)| (variables[item], size));
        peer.add_constraint(terms(), ComparisonOp::Ge, program.floors[row]);
        if program.has_capacity(row) {
            peer.add_constraint(terms(), ComparisonOp::Le, program.capacities[row]);
        }
    }
    peer.solve().ok().map(|solution| solution.objective())
}

/// Solves in turns of so much work.
fn solved(simplex: &mut Simplex, work: u64) -> End {
    let turn = |_| simplex.solve(f64::INFINITY, &mut Budget::unlimited().work_limit(work));
    (0..).map(turn).find(|&end| end != End::Paused).unwrap()
}

#[test]
fn cold_and_warm_solves_agree_with_minilp() {
    let (mut optimal, mut infeasible) = (0, 0);
    for seed in 0..200 {
        let (mut program, rng) = (random_program(seed, 30), &mut Pcg64Mcg::seed_from_u64(seed));
        // The simplex limits a load by what its items can reach, where a certificate takes the
        // capacity. They agree on presolved programs, whose capacities can all be reached.
        for row in 0..program.row_count() {
            program.capacities[row] = program.load_range(row)[1];
        }
        if (0..program.row_count()).map(|row| program.load_range(row)).any(|it| it[0] > it[1]) {
            continue;
        }
        let mut spans: Vec<Span> = Certificate::all(&program).collect();
        let (mut simplex, mut first_basis) = (Simplex::new(&program), None);
        for node in 0..8 {
            simplex.enter(spans.iter().copied());
            let end = solved(&mut simplex, [200, u64::MAX][seed as usize % 2]);
            let Some(optimum) = by_minilp(&program, &spans) else {
                assert_eq!(end, End::Infeasible, "seed {seed}");
                assert!(Certificate::refutes(&program, &simplex.ray(), spans.into_iter()));
                infeasible += 1;
                break;
            };
            assert_eq!(end, End::Settled, "seed {seed}");
            let (point, prices) = (simplex.point(), simplex.prices());
            let bound = Certificate::new(&program, &prices, spans.iter().copied()).bound;
            assert!(
                (optimum - 1e-3..=optimum + 1e-7).contains(&bound),
                "seed {seed}: {bound}, not {optimum}"
            );
            assert!((program.cost_of(&point) - optimum).abs() < 1e-3, "seed {seed}");
            let mut loads = program.loads(&point).into_iter().enumerate();
            assert!(loads.all(|(row, load)| program.violation(row, load) < 1e-4), "seed {seed}");
            optimal += 1;

            let basis = first_basis.get_or_insert_with(|| simplex.basis().to_vec());
            if node % 3 == 2 {
                simplex.set_basis(basis.clone());
            }
            for item in [0; 2].map(|_| rng.random_range(0..spans.len())) {
                spans[item] = Span::fixed(item, f64::from(rng.random_bool(0.5)));
            }
        }
    }
    assert!(optimal > 500 && infeasible > 30, "{optimal} optimal, {infeasible} infeasible");
}
