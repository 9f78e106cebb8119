use super::*;
use crate::model::{Matrix, Part};
use crate::testing::solved_program;

#[test]
fn the_whole_search_keeps_the_debug_solutions_and_proves_the_least_cost() {
    for seed in 500..650 {
        let (program, least) = solved_program(seed, 12);
        let record = Record::new(&program, None, 0.0);
        let report = |_, _: &Record<'_>, bound| assert!(bound <= least + 1e-13, "seed {seed}");
        if Part::whole(&program, &mut Budget::unlimited()).is_none() {
            continue;
        }
        let settings = Settings::default().seed(seed);
        let standing = search(&program, record, &settings, &report, &mut Budget::unlimited());
        let cost = standing.record.cost();
        assert!(
            standing.is_over() && (cost == least || (cost - least).abs() < 1e-9),
            "seed {seed}"
        );
    }
}

#[test]
fn a_cover_has_an_answer_with_no_work_at_all() {
    let count = 3000;
    let mut rows = Matrix::default();
    (0..count).for_each(|row| rows.push_line([0, 1, 7].map(|by| ((row + by) % count, 2.0))));
    let program = Program {
        costs: vec![1.0; count],
        uppers: vec![1.0; count],
        floors: vec![3.0; count],
        capacities: vec![f64::INFINITY; count],
        columns: rows.transposed(count),
        rows,
        is_whole: true,
        ..Program::default()
    };
    let (record, budget) =
        (Record::new(&program, None, 0.0), &mut Budget::unlimited().work_limit(0));
    let standing = search(&program, record, &Settings::default(), &|_, _, _| (), budget);
    assert!(standing.record.cost() < count as f64);
}
