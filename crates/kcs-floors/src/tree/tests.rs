use kcs_core::Budget;

use super::*;
use crate::model::Matrix;
use crate::testing::solved_program;

/// Searches in turns of so much work. The debug solutions are checked after every step.
fn searched<'a>(program: &'a Program, cut_rounds: usize, work: u64) -> (Tree, Record<'a>) {
    let mut record = Record::new(program, None, 0.0);
    let mut tree = Tree::new(Part::whole(program, &mut Budget::unlimited()), cut_rounds);
    while !tree.is_finished() {
        tree.run(&mut record, &mut Budget::unlimited().work_limit(work));
    }
    (tree, record)
}

#[test]
fn no_presolve_step_cut_fixing_or_pruning_loses_a_debug_solution() {
    let mut infeasible = 0;
    for seed in 0..500 {
        let (program, least) = solved_program(seed, 13);
        let (cut_rounds, work) = ([0, 3, 30][seed as usize % 3], [700, 1 << 40][seed as usize % 2]);
        let (tree, record) = searched(&program, cut_rounds, work);
        assert!(record.cost() == least || (record.cost() - least).abs() < 1e-9, "seed {seed}");
        let bound = record.bound(tree.bound());
        assert!((least - 1e-9..=least + 1e-13).contains(&bound), "seed {seed}");
        infeasible += usize::from(least.is_infinite());
    }
    assert!((10..200).contains(&infeasible), "{infeasible} infeasible");
}

#[test]
#[should_panic(expected = "the tree has lost")]
fn a_wrong_fixing_is_noticed() {
    for seed in 0..20 {
        let program = solved_program(seed, 13).0;
        let mut tree = Tree::new(Part::whole(&program, &mut Budget::unlimited()), 0);
        if let Some(search) = tree.search.as_mut().filter(|it| it.part.program.item_count() > 0) {
            search.narrow([Span::fixed(0, 0.0)].into_iter());
        }
        tree.run(&mut Record::new(&program, None, 0.0), &mut Budget::unlimited());
    }
}

/// Two coins that cannot make the amount. The relaxation takes off one coin at each level.
#[test]
fn a_dive_through_wide_ranges_stays_shallow_and_ends() {
    let (a, b) = (6001.0, 6003.0);
    let mut rows = Matrix::default();
    rows.push_line([(0, a), (1, b)]);
    let program = Program {
        costs: vec![1.0; 2],
        uppers: vec![b; 2],
        floors: vec![a * b - a - b],
        capacities: vec![a * b - a - b],
        columns: rows.transposed(2),
        rows,
        is_whole: true,
        ..Program::default()
    };
    let mut record = Record::new(&program, None, 0.0);
    let (mut tree, mut deepest) =
        (Tree::new(Part::whole(&program, &mut Budget::unlimited()), 0), 0);
    while let Some(search) = &tree.search {
        deepest = search.taken.len().max(deepest);
        tree.run(&mut record, &mut Budget::unlimited().work_limit(2000));
    }
    assert!((SPARE_DEPTH..SPARE_DEPTH + 40).contains(&deepest), "{deepest}");
    assert_eq!((tree.bound(), record.copies()), (f64::INFINITY, None));
}
