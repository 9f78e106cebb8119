//! Whether a model is infeasible only by a hair.

use kcs_core::{Problem, Selection, Violation};
use kcs_io::{Model, Tolerance};

use crate::{Options, solve_problem, stages};

/// The feasibility tolerance that is tried. It covers a file written with six digits.
const HAIR: f64 = 1e-5;

/// A constraint that is missed by more than this share of its least size is missed in earnest.
const MOST_MISS: f64 = 0.01;

/// The work of each trial: a tenth of a second, and this much for each non-zero.
const WORK: u64 = 30_000_000;
const WORK_PER_NONZERO: u64 = 100;

/// For a model that is infeasible, a small tolerance under which it is not.
///
/// It tries [forgiving float noise](Tolerance::denoise), and then a
/// [feasibility tolerance](Tolerance::feasibility) of 1e-5. Each gets a brief solve if it changes
/// the model, so `None` proves nothing. Nor is a miss a hair if it is over 1% of a size.
/// Of the options, the time limit, the threads and the seed count.
///
/// ```
/// use kcs::{Options, Problem, io::Model};
///
/// let mut builder = Problem::builder();
/// let payment = builder.exactly(0.1 + 0.2).id();
/// builder.item(1.0, [(payment, 0.3)]);
/// let tolerance = kcs::near_miss(&Model::from(builder.build()?), &Options::default());
/// assert!(tolerance.is_some_and(|it| it.denoises()));
/// # Ok::<(), kcs::Error>(())
/// ```
pub fn near_miss(model: &Model, options: &Options<'_>) -> Option<Tolerance> {
    let (exact, work) =
        (model.problem()?, WORK + WORK_PER_NONZERO * stages::extent(model.instance()));
    let clock = options.budget(u64::MAX);
    let is_feasible = |tolerance: &Tolerance| {
        let wider = model.clone().with_tolerance(*tolerance).ok().filter(|wider| wider != model);
        let (time_limit, start) = (clock.time_left(), Selection::default());
        let own = Options { time_limit, start, observer: None, ..options.clone() };
        let own = own.work_limit(work).gap(1.0);
        wider.as_ref().and_then(Model::problem).is_some_and(|problem| {
            let outcome = solve_problem(problem, &own);
            outcome.is_ok_and(|it| it.selection().is_some_and(|it| misses_by_a_hair(exact, it)))
        })
    };
    let none = Tolerance::default();
    [none.denoise(true), none.feasibility(HAIR)].into_iter().find(is_feasible)
}

fn misses_by_a_hair(problem: &Problem, selection: &Selection) -> bool {
    let mut least_sizes = vec![f64::INFINITY; problem.constraint_count()];
    for (j, size) in problem.items().flat_map(|item| problem.sizes(item)) {
        least_sizes[j.index()] = least_sizes[j.index()].min(size);
    }
    problem.violations(selection).into_iter().all(|violation| match violation {
        Violation::Overloaded { constraint, excess: miss, .. }
        | Violation::Underloaded { constraint, shortfall: miss, .. } => {
            miss <= MOST_MISS * least_sizes[constraint.index()]
        }
        _ => true,
    })
}
