use rand::{RngExt, SeedableRng};
use rand_pcg::Pcg64Mcg;

use super::*;
use crate::model::Matrix;
use crate::testing::{enumerate, random_program};

/// The ranges at which no row rules out an end of any, found from scratch one copy at a time.
fn fixed_point(program: &Program, mut spans: Vec<Span>) -> Option<Vec<Span>> {
    let load = |spans: &[Span], row, end: fn(&Span) -> f64| {
        program.rows.line(row).map(|(item, size)| size * end(&spans[item])).sum::<f64>()
    };
    let may_hold = |spans: &[Span]| {
        (0..program.row_count()).all(|row| {
            load(spans, row, |it| it.lower) <= program.capacities[row]
                && load(spans, row, |it| it.upper) >= program.floors[row]
        })
    };
    loop {
        let before = spans.clone();
        for item in 0..spans.len() {
            let is_possible = |copies: &f64| {
                let mut trial = spans.clone();
                trial[item] = Span::fixed(item, *copies);
                may_hold(&trial)
            };
            let all = (spans[item].lower as u32..=spans[item].upper as u32).map(f64::from);
            let possible: Vec<f64> = all.filter(is_possible).collect();
            spans[item] = Span { item, lower: *possible.first()?, upper: *possible.last()? };
        }
        if spans == before {
            return Some(spans);
        }
    }
}

#[test]
fn propagation_and_backtracking_agree_with_recomputation() {
    let (mut narrowed, mut refuted) = (0, 0);
    for seed in 0..300 {
        let (program, rng) = (random_program(seed, 9), &mut Pcg64Mcg::seed_from_u64(seed));
        let (solutions, mut domain) = (enumerate(&program), Domain::new(&program));
        if !domain.propagate(&program) {
            assert!(solutions.is_empty(), "seed {seed}");
            continue;
        }
        let mut history: Vec<Vec<Span>> = Vec::new();
        for _ in 0..20 {
            let mut asked: Vec<Span> = domain.spans().collect();
            history.push(asked.clone());
            domain.open_level();
            let Span { item, lower, upper } = asked[rng.random_range(0..asked.len())];
            asked[item] =
                Span::fixed(item, f64::from(rng.random_range(lower as u32..=upper as u32)));
            let is_possible = domain.narrow(&program, asked[item]) && domain.propagate(&program);
            let spans: Vec<Span> = domain.spans().collect();
            for solution in solutions.iter().filter(|it| asked.iter().all(|span| span.holds(it))) {
                assert!(is_possible && spans.iter().all(|it| it.holds(solution)), "seed {seed}");
            }
            if is_possible {
                assert_eq!(domain.least, program.loads(&domain.lower), "seed {seed}");
                assert_eq!(domain.most, program.loads(&domain.upper), "seed {seed}");
            }
            // Propagation may stop short of the fixed point, but never goes beyond it.
            if let Some(least) = fixed_point(&program, asked.clone()) {
                let covers = |(a, b): (&Span, &Span)| a.lower <= b.lower && b.upper <= a.upper;
                assert!(is_possible && spans.iter().zip(&least).all(covers), "seed {seed}");
                let is_binary = program.uppers.iter().all(|&upper| upper == 1.0);
                assert!(!is_binary || spans == least, "seed {seed}");
            }
            narrowed += usize::from(is_possible && spans != asked);
            refuted += usize::from(!is_possible);
            if !is_possible || rng.random_bool(0.3) {
                let level = rng.random_range(0..history.len());
                domain.backtrack(&program, level);
                assert!(domain.spans().eq(history[level].iter().copied()), "seed {seed}");
                history.truncate(level);
            }
        }
    }
    assert!(narrowed > 200 && refuted > 20, "{narrowed} narrowed, {refuted} refuted");
}

/// Each link of a chain of equalities fixes the next, and one long row hears of every step.
#[test]
fn a_chain_under_a_long_row_takes_linear_work() {
    let count = 5000;
    let mut rows = Matrix::default();
    (1..count).for_each(|item| rows.push_line([(item - 1, 1.0), (item, 1.0)]));
    rows.push_line((0..count).map(|item| (item, 1.0)).chain([(count, 2.0 * count as f64)]));
    let program = Program {
        costs: vec![0.0; count + 1],
        uppers: vec![1.0; count + 1],
        floors: [vec![1.0; count - 1], vec![0.0]].concat(),
        capacities: [vec![1.0; count - 1], vec![2.9 * count as f64]].concat(),
        columns: rows.transposed(count + 1),
        rows,
        ..Program::default()
    };
    let mut domain = Domain::new(&program);
    assert!(domain.narrow(&program, Span::fixed(count - 1, 1.0)) && domain.propagate(&program));
    assert!(domain.spans().take(count).all(|span| span.width() == 0.0));
    assert!(domain.work < 5 * program.extent(), "{}", domain.work);
}
