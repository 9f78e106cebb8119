//! The way in for a problem with floors.

mod outcome;
mod watch;

use kcs_core::{Budget, Instance, ItemId, Problem, Selection, Sense, Stage, Status, Total};
use kcs_core::{UNLIMITED, is_optimal};
use kcs_floors::{Finding, Packing, Settings, Solver};

pub use self::outcome::{Outcome, Verdict};
use self::watch::{Translator, Watch};
use crate::overtime::MOST_OVERTIME;
use crate::{Error, Options, Step, solve, stages, threads};

/// The work when no limit is given. It takes about a second, and another for each 300,000 non-zeros,
/// on two cores that each do half of [`Budget::WORK_PER_SECOND`], as those of cloud servers do.
const DEFAULT_WORK: u64 = 160_000_000;
const DEFAULT_WORK_PER_NONZERO: u64 = 400;

/// Up to this many items and non-zeros, a problem is solved on the calling thread.
const SMALL_EXTENT: u64 = 200;

/// Finds the best selection that meets every floor and capacity, or proves that there is none.
///
/// ```
/// use kcs::{Options, Problem, Verdict};
///
/// let mut builder = Problem::builder();
/// builder.minimize();
/// let protein = builder.at_least(10.0).name("protein").id();
/// let salt = builder.at_most(4.0).name("salt").id();
/// builder.item(3.0, [(protein, 3.0), (salt, 2.0)]).name("egg").max(kcs::UNLIMITED);
/// builder.item(5.0, [(protein, 4.0)]).name("beans").max(kcs::UNLIMITED);
/// let problem = builder.build()?;
///
/// let outcome = kcs::solve_problem(&problem, &Options::default())?;
/// assert_eq!(outcome.verdict(), Verdict::Feasible);
/// assert_eq!((outcome.value(), outcome.bound()), (Some(11.0), 11.0));
/// # Ok::<(), kcs::Error>(())
/// ```
///
/// The selection, the bound and a verdict of infeasibility all hold for the numbers as written.
/// A problem without floors takes the path of [`solve`]. With floors the paper's schemes do not
/// apply, so [`Options::rounding`] and [`Options::improve`] have no effect. An observer hears of
/// values in the problem's own terms; until there is a selection, the value is infinitely bad.
///
/// # Errors
///
/// A fault in the options, such as a start that is neither empty nor feasible, or a valuable item
/// of which more copies fit than can be counted. That nothing is feasible is a [`Verdict`], not an
/// error.
pub fn solve_problem(problem: &Problem, options: &Options<'_>) -> Result<Outcome, Error> {
    if let Some(instance) = problem.as_packing() {
        return solve_packing(problem, instance, options);
    }
    let extent = stages::extent(problem.skeleton());
    let default_work = DEFAULT_WORK + DEFAULT_WORK_PER_NONZERO * extent;
    let caller =
        options.budget(if options.proves { u64::MAX } else { default_work + MOST_OVERTIME });
    options.check_with(|start| problem.violations(start).first().map(|it| problem.describe(it)))?;
    if let Some(item) = problem.items().find(|&item| is_uncountable(problem, item)) {
        return Err(kcs_core::Error::Uncountable { item: problem.item_name(item).into() }.into());
    }
    let watch = Watch::new(options, &caller);
    let budget = &mut caller.clone().observer(&watch);
    let solver = Solver::new(problem, &options.start, budget);
    let soft_limit = if options.ends_by_itself() { default_work } else { u64::MAX };
    let settings = Settings::default().seed(options.seed).soft_limit(soft_limit);
    if let Some(packing) = solver.packing() {
        let (finding, stopped) = solve_in_disguise(&packing, options, budget)?;
        return finish(problem, options, finding, stopped, &watch, budget);
    }
    let finding = match threads::count(options.threads) {
        count if count == 1 || extent <= SMALL_EXTENT => solver.solve(&settings, budget),
        count => threads::run(count, || solver.solve(&settings.threads(count), budget))?,
    };
    let stopped = budget.status().filter(|&it| it != Status::WorkLimit || options.is_limited());
    finish(problem, options, finding, stopped, &watch, budget)
}

/// Whether an item improves the value, and more copies of it fit than 64 bits can count.
fn is_uncountable(problem: &Problem, item: ItemId) -> bool {
    let holds_all = |size: f64, capacity: f64| {
        // The floats settle nearly every case, and quickly.
        capacity > size * 1e18 && Total::of(capacity) >= Total::of(size).times(UNLIMITED)
    };
    problem.max(item) == UNLIMITED
        && problem.skeleton().value(item) > 0.0
        && (problem.sizes(item))
            .all(|(j, size)| problem.capacity(j).is_none_or(|capacity| holds_all(size, capacity)))
}

/// The exact value of a selection, signed so that more is better.
fn gain_of(problem: &Problem, selection: &Selection) -> Total {
    let value = problem.exact_value_of(selection);
    if problem.sense() == Sense::Minimize { -value } else { value }
}

fn solve_packing(
    problem: &Problem,
    instance: &Instance,
    options: &Options<'_>,
) -> Result<Outcome, Error> {
    let (sense, constant) = (problem.sense(), problem.sense().apply(problem.constant()));
    let value = |gain: f64| sense.apply((Total::of(gain) + Total::of(constant)).at_most());
    let translator = Translator { caller: options.budget(u64::MAX), value: &value, lift: None };
    let mut own = options.clone().offset(sense.apply(options.offset) + constant);
    own.observer = options.observer.map(|_| &translator as _);
    let answer = solve(instance, &own)?;
    let step = |step: &Step| Step { value: value(step.value), bound: value(step.bound), ..*step };
    let gain = gain_of(problem, answer.selection());
    Ok(Outcome {
        bound: if answer.is_exact() { sense.apply(gain.at_most()) } else { value(answer.bound()) },
        status: answer.status(),
        conflict: Vec::new(),
        nearest: None,
        prices: answer.prices().iter().map(|&price| sense.apply(price)).collect(),
        stages: answer.stages().iter().map(step).collect(),
        elapsed: answer.elapsed(),
        best_ratio: Some(answer.best_ratio()),
        structures: answer.structures().to_vec(),
        best: Some((answer.into_selection(), sense.apply(gain.to_f64()))),
    })
}

/// Returns the finding, and the limit that ended the solve if one did.
fn solve_in_disguise(
    packing: &Packing<'_>,
    options: &Options<'_>,
    budget: &mut Budget<'_>,
) -> Result<(Finding, Option<Status>), Error> {
    let (value, lift) = (|gain| packing.bound(gain), |it: &Selection| packing.lift(it));
    let lift = options.observer.map(|_| &lift as _);
    let translator = Translator { caller: budget.clone(), value: &value, lift };
    let (gap, offset, rounding, rounds_only) = Default::default();
    let own =
        Options { start: packing.start(), gap, offset, rounding, rounds_only, ..options.clone() };
    let mut part = budget.portion(1.0).observer(&translator).reporting();
    if !options.is_limited() {
        // The packing solver plans its stages by this work, and extends it if it is to prove.
        part = part.work_limit(solve::default_work(packing.instance()));
    }
    let answer = solve::solve_in_units(packing.instance(), &own, &mut part)?;
    budget.spend(part.spent());
    let is_complete = answer.status() == Status::Optimal;
    let finding = packing.finding(answer.selection(), answer.bound(), is_complete, answer.prices());
    Ok((finding, Some(answer.status()).filter(|_| !is_complete)))
}

/// Makes the outcome, after a last check that trusts none of the stages.
fn finish(
    problem: &Problem,
    options: &Options<'_>,
    finding: Finding,
    stopped: Option<Status>,
    watch: &Watch<'_>,
    budget: &Budget<'_>,
) -> Result<Outcome, Error> {
    let sense = problem.sense();
    let Finding { selection, bound, is_complete, conflict, nearest, prices, .. } = finding;
    if let Some(fault) = selection.iter().flat_map(|it| problem.violations(it)).next() {
        return Err(Error::Unsound(problem.describe(&fault)));
    }
    // With numbers of very many digits, the search may not have been able to keep what it was given.
    let given =
        nearest.iter().chain([&options.start]).filter(|it| problem.is_feasible(it)).cloned();
    let valued = given.chain(selection).map(|it| (gain_of(problem, &it), it));
    let best = valued.max_by(|a, b| a.0.cmp(&b.0));
    let best = best.map(|(gain, selection)| (sense.apply(gain.to_f64()), gain, selection));
    let mut status = stopped.filter(|_| !is_complete).unwrap_or(Status::Finished);
    if let Some((value, gain, selection)) = &best {
        let distance = match sense.apply(bound) {
            most if most.is_finite() => (Total::of(most) - gain.clone()).at_most(),
            infinite => infinite,
        };
        if distance < 0.0 || distance.is_nan() {
            return Err(Error::Unsound(format!("the bound {bound} excludes the value {value}")));
        }
        let rounding_error = if is_complete { distance } else { 0.0 };
        if is_optimal(distance, rounding_error, value + options.offset) {
            status = Status::Optimal;
        } else if watch.meets_gap(*value, bound) {
            status = Status::GapLimit;
        }
        budget.report(watch.stage().unwrap_or(Stage::Presolve), *value, bound, Some(selection));
    }
    Ok(Outcome {
        nearest: nearest.filter(|_| best.is_none()),
        best: best.map(|(value, _, selection)| (selection, value)),
        bound,
        status,
        conflict,
        prices,
        stages: watch.steps(),
        elapsed: budget.elapsed(),
        best_ratio: None,
        structures: Vec::new(),
    })
}

/// The distance from a value to its bound, as a share of the larger, in either sense.
fn gap(value: f64, bound: f64) -> f64 {
    kcs_core::gap(value.min(bound), value.max(bound))
}
