//! The stages of maximising a submodular objective, in order.

mod search;

use kcs_core::{Budget, Instance, Selection, Stage};
use kcs_submod::{Bound, Error as Fault, Fractional, Oracle, Problem, Prover};

use crate::ledger::Ledger;
use crate::{Answer, Error, Options, stand_in, threads};

/// Without a limit a run gets this many passes over the items, but between a fifth of a second
/// and about three seconds of work, and never fewer passes than greedy and a bound need.
const DEFAULT_PASSES: u64 = 8000;
const DEFAULT_WORK: (u64, u64) = (60_000_000, 900_000_000);
const LEAST_PASSES: u64 = 100;

/// Below this total value, the margins for rounding error may underflow.
const LEAST_TOTAL: f64 = 1e-300;

/// Up to this many items, exact search runs to its end unless the caller set a limit.
const TINY: usize = 20;

/// The most that each stage takes of the budget that remains when it begins.
const BOUND_SHARE: f64 = 0.03;
const PRICE_SHARE: f64 = 0.25;
const CONTINUOUS_SHARE: f64 = 0.12;
const ROUNDING_SHARE: f64 = 0.02;

/// A run without limits prices a linear model for so many passes, and leaves the rest to the tree.
const LINEAR_PRICE_PASSES: u64 = 250;

/// The paper's algorithm runs coarsely, to leave the time to the local search.
const STEPS: usize = 16;
const SAMPLES: usize = 8;
const ROUNDING_TRIALS: u64 = 16;

/// A single item that is worth this share of greedy's selection gets a greedy run of its own.
const HEAVY_SHARE: f64 = 0.05;

/// Finds a set of items that fits and that a monotone submodular oracle values highly, and proves a
/// bound on the optimum.
///
/// The answer is the best of the single items, of lazy greedy by gain per priced size, and of the
/// paper's continuous greedy with rounding, improved by local search and by branch and bound. Up
/// to twenty items are always solved exactly. Without a limit, a search that has stalled ends.
/// Limits, threads, the start and the observer work as they do for [`solve`](crate::solve).
///
/// The instance gives only the constraints, and each item is chosen at most once. To count the
/// items' own values, add [`Objective::item_values`](kcs_submod::Objective::item_values).
///
/// ```
/// use kcs::submod::Objective;
/// use kcs::{Instance, ItemId, Options};
///
/// let mut builder = Instance::builder();
/// let money = builder.constraint(5.0).id();
/// for cost in [3.0, 2.0, 2.0] {
///     builder.item(0.0, [(money, cost)]);
/// }
/// let instance = builder.build()?;
///
/// let reach = Objective::coverage(vec![4.0, 3.0, 1.0], [vec![0, 1], vec![1], vec![2]])?;
/// let answer = kcs::maximize(&instance, &reach, &Options::default())?;
/// assert_eq!((answer.value(), answer.bound()), (8.0, 8.0));
///
/// let variety = |items: &[ItemId]| (items.len() as f64).sqrt();
/// assert_eq!(kcs::maximize(&instance, &variety, &Options::default())?.selection().len(), 2);
/// # Ok::<(), kcs::Error>(())
/// ```
///
/// # Errors
///
/// A fault in the options, an oracle for another number of items, or one that returns NaN, an
/// infinity or a negative gain. The value of all items must be 0, or between 1e-300 and 1e290.
pub fn maximize(
    instance: &Instance,
    oracle: &dyn Oracle,
    options: &Options<'_>,
) -> Result<Answer, Error> {
    let (is_tiny, work) = (instance.item_count() <= TINY, default_work(instance, oracle));
    let budget = &mut options.budget(if is_tiny { u64::MAX } else { work });
    options.check(instance)?;
    let in_units = |instance: &Instance, options: &Options<'_>, budget: &mut Budget<'_>| {
        let stages = || stages(instance, oracle, options, work, budget);
        threads::run(if is_tiny { 1 } else { options.threads }, stages)?
    };
    if !instance.is_rounded() {
        return in_units(instance, options, budget);
    }
    let goal = Problem::new(instance, oracle)?;
    stand_in::solve_rounded(instance, &goal, options, budget, &in_units)
}

/// Maximises within an instance as its units hold it.
fn stages(
    instance: &Instance,
    oracle: &dyn Oracle,
    options: &Options<'_>,
    work: u64,
    budget: &mut Budget<'_>,
) -> Result<Answer, Error> {
    let problem = Problem::new(instance, oracle)?;
    let empty = problem.value(&Selection::default())?;
    let bound = problem.trivial_bound().max(empty);
    let scale = bound.abs().max(empty.abs());
    if 0.0 < scale && scale < LEAST_TOTAL {
        return Err(Error::TinyObjective(bound));
    }
    let mut ledger = Ledger::new(instance, &problem, options, budget, bound);
    ledger.ratio = problem.ratio();
    let mut run = Run { problem: &problem, ledger, seed: options.seed, is_searched: false };
    run.offer(options.start.items().collect())?;
    run.greedy(empty, budget)?;
    let bound = run.relax(work, budget)?;
    // A bound that is only within the tolerance could hide small values beside a huge one.
    let is_loose = run.ledger.bound() > run.ledger.value() && !run.ledger.has_met_gap();
    if instance.item_count() <= TINY && is_loose && budget.status().is_none() {
        run.prove(&mut Prover::new(&problem, &bound), budget)?;
    }
    run.search(&bound, budget)?;
    run.ledger.set_prices(bound.prices());
    run.ledger.finish(budget)
}

fn default_work(instance: &Instance, oracle: &dyn Oracle) -> u64 {
    let gains = oracle.gain_work().saturating_mul(instance.item_count() as u64);
    let passes =
        |count: u64| gains.saturating_add(instance.nonzero_count() as u64).saturating_mul(count);
    passes(DEFAULT_PASSES).clamp(DEFAULT_WORK.0, DEFAULT_WORK.1).max(passes(LEAST_PASSES))
}

struct Run<'a> {
    problem: &'a Problem<'a>,
    ledger: Ledger<'a>,
    seed: u64,
    /// Whether exact search has come to its end.
    is_searched: bool,
}

impl Run<'_> {
    fn greedy(&mut self, empty: f64, budget: &mut Budget<'_>) -> Result<(), Fault> {
        self.ledger.begin(Stage::Greedy);
        let (problem, start) = (self.problem, self.ledger.selection().clone());
        self.offer(problem.greedy(&Selection::default(), &[], budget)?)?;
        if !start.is_empty() {
            self.offer(problem.greedy(&start, &[], budget)?)?;
        }
        let single = problem.best_single(budget)?;
        if problem.value(&single)? - empty > HEAVY_SHARE * (self.ledger.value() - empty) {
            self.offer(problem.greedy(&single, &[], budget)?)?;
        }
        Ok(())
    }

    /// Proves bounds, follows their prices, and runs the paper's algorithm. However generous the
    /// limits, none of these takes more than `work`.
    fn relax(&mut self, work: u64, budget: &mut Budget<'_>) -> Result<Bound, Fault> {
        let problem = self.problem;
        self.ledger.begin(Stage::Relaxation);
        let selection = self.ledger.selection().clone();
        let mut bound = budget
            .lend_at_most(BOUND_SHARE, work / 10, |part| problem.bound_at(&selection, part))?;
        self.tighten(&bound);
        if self.is_over(budget) {
            return Ok(bound);
        }
        let linear = problem.pass_work().saturating_mul(LINEAR_PRICE_PASSES).max(DEFAULT_WORK.0);
        let is_brief = problem.has_linear_model() && !self.ledger.options().is_limited();
        let most = if is_brief { work.min(linear) } else { work };
        bound = bound.min(
            budget.lend_at_most(PRICE_SHARE, most, |part| problem.price_bound(&selection, part))?,
        );
        self.tighten(&bound);
        self.offer(problem.follow(&bound, budget)?)?;
        if self.is_over(budget) {
            return Ok(bound);
        }
        self.offer(problem.greedy(&Selection::default(), bound.prices(), budget)?)?;

        let options = kcs_submod::Options::default().steps(STEPS).samples(SAMPLES).seed(self.seed);
        let fractional = budget.lend_at_most(CONTINUOUS_SHARE, work / 4, |part| {
            problem.continuous_greedy(&options, part)
        })?;
        bound = bound.min(fractional.bound().clone());
        self.tighten(&bound);
        self.round(&fractional, bound.prices(), budget)?;
        Ok(bound)
    }

    /// Rounds until the paper's promise is kept, which the answer in hand nearly always does.
    fn round(
        &mut self,
        fractional: &Fractional,
        prices: &[f64],
        budget: &mut Budget<'_>,
    ) -> Result<(), Fault> {
        let problem = self.problem;
        self.ledger.begin(Stage::Rounding);
        for batch in 0..ROUNDING_TRIALS {
            let seed = self.seed.wrapping_add(batch);
            let rounded = budget.lend(ROUNDING_SHARE, |part| {
                problem.round(fractional, ROUNDING_TRIALS, seed, part)
            })?;
            self.offer(problem.greedy(&rounded, prices, budget)?)?;
            if self.ledger.value() >= fractional.value() / problem.ratio() {
                self.ledger.fractional_value = fractional.value();
                break;
            }
        }
        Ok(())
    }

    fn offer(&mut self, selection: Selection) -> Result<(), Fault> {
        if !self.ledger.offer(selection.clone()).is_finite() {
            self.problem.value(&selection)?;
        }
        Ok(())
    }

    fn tighten(&mut self, bound: &Bound) {
        self.ledger.tighten(bound.value());
    }

    fn is_over(&self, budget: &Budget<'_>) -> bool {
        self.is_searched || !self.ledger.is_open(budget)
    }
}
