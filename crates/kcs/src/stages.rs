//! The stages of a solve, in order.

use kcs_core::{Budget, Instance, Stage, Status};
use kcs_lp::{Relaxation, Solution, Solver};
use kcs_round::{Polytope, Rounding, Scheme};
use kcs_search::presolve::presolve;
use kcs_search::{Search, Tally, bound_by_shares, exact, greedy};

use crate::ledger::Ledger;
use crate::overtime::Overtime;
use crate::refinement::{CHEAP_WORK, ROUGH_GAP, Refinement};
use crate::{Answer, Error, Options, ratios, specialist, threads};

/// Exact search is tried first, on the calling thread, up to this many items with one constraint,
/// and with more. It gets about 2 ms.
const SMALL_ITEMS: (usize, usize) = (10_000, 40);
const SMALL_EXTENT: u64 = 1000;
const SMALL_WORK: u64 = 600_000;

/// The relaxation's gap when it is rounded with no search to follow.
const ALONE_GAP: f64 = 1e-7;

/// The most that each stage takes of the budget that remains. The relaxation gets the second share
/// if no search follows.
const ROUGH_SHARE: f64 = 0.12;
const ALONE_SHARE: f64 = 0.7;
const SMALL_SHARE: f64 = 0.3;
const ROUNDING_SHARE: f64 = 0.2;
const BOUND_SHARE: f64 = 0.3;
const PRESOLVE_SHARE: f64 = 0.6;

/// What the relaxation needs before its first step, for each non-zero of the large workloads.
const SET_UP_WORK: u64 = 24;

/// The bound gets no work that would leave the search less than this for each non-zero.
const SEARCH_WORK: u64 = 250;

/// Randomised roundings of which the best is kept.
const TRIALS: u64 = 64;

/// The name under which [`bound_by_shares`] is counted.
const DECOMPOSITION: &str = "decomposition";

/// The methods and separators that [`Options::without`] can switch off.
pub fn method_names() -> Vec<&'static str> {
    [DECOMPOSITION].into_iter().chain(kcs_search::method_names()).collect()
}

/// Solves an instance as its units hold it.
pub(crate) fn solve(
    instance: &Instance,
    options: &Options<'_>,
    budget: &mut Budget<'_>,
) -> Result<Answer, Error> {
    let mut solve = Solve::new(instance, options, budget);
    let mut found = specialist::recognise(&mut solve.ledger, extent(instance), budget);
    if let Some(flow) = &mut found {
        specialist::route(flow, &mut solve.ledger, &[], extent(instance), budget);
        if flow.is_proven() {
            return solve.ledger.finish(budget);
        }
    }
    if solve.is_small() && budget.status().is_none() && solve.outright(budget) {
        return solve.ledger.finish(budget);
    }
    solve.keeps_shape = found.as_ref().is_some_and(|it| !it.is_finished());
    solve.expects_proof = solve.keeps_shape && found.as_ref().is_some_and(|it| !it.has_bins());
    let flow = found.filter(|it| it.is_flow());
    threads::run(options.threads, || {
        if options.rounds_only {
            let relaxed = solve.relax_finely(budget);
            solve.round(&relaxed, budget);
        } else if solve.leaves_time(budget) {
            let relaxed = solve.relax(budget);
            solve.round(&relaxed, budget);
            if let Some(mut flow) = flow {
                let prices = relaxed.prices();
                specialist::route(&mut flow, &mut solve.ledger, prices, extent(instance), budget);
            }
            solve.tighten(&relaxed, budget);
            solve.search(relaxed, budget);
        }
        solve.ledger.finish(budget)
    })?
}

/// The non-zeros and the items.
pub(crate) fn extent(instance: &Instance) -> u64 {
    (instance.nonzero_count() + instance.item_count()) as u64
}

/// Whether exact search is likely to finish an instance, however many constraints it has.
fn is_tiny(instance: &Instance) -> bool {
    instance.item_count() <= SMALL_ITEMS.1 && extent(instance) <= SMALL_EXTENT
}

struct Solve<'a> {
    instance: &'a Instance,
    options: &'a Options<'a>,
    scheme: Scheme,
    ledger: Ledger<'a>,
    /// Whether a specialist takes the whole instance, from which presolve could only hide it.
    keeps_shape: bool,
    /// Whether that all but surely ends in a proof, so that no other bound needs to be close.
    expects_proof: bool,
}

impl<'a> Solve<'a> {
    fn new(instance: &'a Instance, options: &'a Options<'a>, budget: &Budget<'a>) -> Self {
        let scheme = options.rounding.unwrap_or_else(|| Scheme::best(instance));
        let mut ledger = Ledger::new(instance, instance, options, budget, instance.trivial_bound());
        ledger.ratio = scheme.guarantee(instance).ratio().unwrap_or(f64::INFINITY);
        ledger.set_prices(&vec![0.0; instance.constraint_count()]);
        ledger.offer(options.start.clone());
        Self { instance, options, scheme, ledger, keeps_shape: false, expects_proof: false }
    }

    fn is_small(&self) -> bool {
        let (items, options) = (self.instance.item_count(), self.options);
        let is_small = match self.instance.constraint_count() {
            0 | 1 => items <= SMALL_ITEMS.0,
            _ => is_tiny(self.instance),
        };
        is_small && !options.rounds_only && options.rounding.is_none() && !options.is_off("prover")
    }

    /// Tries exact search with no thread and no other stage, and says whether that was enough.
    fn outright(&mut self, budget: &mut Budget<'_>) -> bool {
        let mut solver = self.solver(0.0);
        let relaxed = budget.lend_at_most(ROUGH_SHARE, SMALL_WORK, |budget| solver.solve(budget));
        self.ledger.tighten(relaxed.bound());
        self.ledger.set_prices(relaxed.prices());

        self.ledger.begin(Stage::Search);
        let instance = self.instance;
        let search =
            budget.lend_at_most(SMALL_SHARE, SMALL_WORK, |part| exact::solve(instance, part));
        let value = self.ledger.offer(search.selection());
        self.ledger.tighten_to(if search.is_proven() { value } else { search.bound() });
        if self.ledger.value() >= relaxed.value() / self.ledger.ratio {
            self.ledger.fractional_value = relaxed.value();
        }
        ratios::meet_least(&mut self.ledger, Some(relaxed.point()), budget);
        search.is_proven()
    }

    /// Where the clock may end before the relaxation is of use, greedy goes first. Says whether
    /// there is time left for the relaxation's set-up, which cannot be interrupted.
    fn leaves_time(&mut self, budget: &mut Budget<'_>) -> bool {
        let set_up = SET_UP_WORK * extent(self.instance);
        if !budget.has_time_for(4 * set_up) {
            self.ledger.begin(Stage::Greedy);
            self.ledger.offer(greedy::by_density(self.instance, &self.options.start, budget));
        }
        self.ledger.is_out_of_time = !budget.has_time_for(set_up);
        !self.ledger.is_out_of_time
    }

    fn solver(&mut self, gap: f64) -> Solver<'a> {
        self.ledger.begin(Stage::Relaxation);
        let relaxation = match self.options.rounding.map(Scheme::polytope) {
            Some(Polytope::Natural) => Relaxation::Natural,
            _ => Relaxation::Strengthened,
        };
        Solver::new(self.instance, &kcs_lp::Options::default().relaxation(relaxation).gap(gap))
    }

    fn relax_finely(&mut self, budget: &mut Budget<'_>) -> Solution {
        let mut solver = self.solver(ALONE_GAP);
        budget.lend(ALONE_SHARE, |budget| solver.solve(budget))
    }

    /// Solves the relaxation as closely as matters beside the gap that following it leaves, and
    /// more closely if that costs next to nothing.
    fn relax(&mut self, budget: &mut Budget<'_>) -> Solution {
        let mut solver = self.solver(ROUGH_GAP);
        let rough = budget.lend(ROUGH_SHARE, |budget| solver.solve(budget));
        let rough_work = budget.spent();
        if budget.status() == Some(Status::Cancelled) {
            // One quick pass is worth waiting for, when the other choice is an empty answer.
            self.follow(&rough, &mut Budget::unlimited());
        }
        self.follow(&rough, budget);

        let (mut relaxed, mut work, mut is_first) = (rough, rough_work, true);
        while self.ledger.is_open(budget) {
            let gap = kcs_core::gap(self.ledger.value(), self.ledger.bound());
            let is_rushed = !budget.has_time_for(SEARCH_WORK * extent(self.instance));
            let Some(step) = Refinement::of(&relaxed, gap, work, is_first, is_rushed) else {
                break;
            };
            self.ledger.begin(Stage::Relaxation);
            solver.set_gap(step.gap);
            let most = if self.expects_proof { CHEAP_WORK.max(rough_work) } else { u64::MAX };
            relaxed =
                budget.lend_at_most(step.share, step.work.min(most), |budget| solver.solve(budget));
            self.follow(&relaxed, budget);
            if relaxed.gap() > step.gap {
                break;
            }
            (work, is_first) = (budget.spent(), false);
        }
        relaxed
    }

    /// Takes the relaxation's bound, and the items in its order of preference.
    fn follow(&mut self, relaxed: &Solution, budget: &mut Budget<'_>) {
        self.ledger.tighten(relaxed.bound());
        self.ledger.begin(Stage::Greedy);
        self.ledger.offer(greedy::round(self.instance, relaxed, budget));
    }

    /// Runs the paper's rounding if it was asked for, or is needed to meet its ratio.
    fn round(&mut self, relaxed: &Solution, budget: &mut Budget<'_>) {
        self.ledger.tighten(relaxed.bound());
        self.ledger.set_prices(relaxed.prices());
        self.ledger.begin(Stage::Rounding);
        let promised = relaxed.value() / self.ledger.ratio;
        let asked = self.options.rounds_only || self.options.rounding.is_some();
        if (asked || self.ledger.value() < promised)
            && budget.status().is_none()
            && let Ok(rounding) = Rounding::new(self.instance, relaxed.point(), self.scheme)
        {
            let mut rounded = budget
                .lend(ROUNDING_SHARE, |budget| rounding.best_of(TRIALS, self.options.seed, budget));
            if self.instance.value_of(&rounded) < promised {
                rounded = rounding.derandomize(budget).unwrap_or(rounded);
            }
            self.ledger.offer(if self.options.rounds_only {
                rounded
            } else {
                let rank = greedy::preference(self.instance, relaxed);
                greedy::fill(self.instance, &rounded, rank, budget)
            });
        }
        if self.ledger.value() >= promised {
            self.ledger.fractional_value = relaxed.value();
        }
        ratios::meet_least(&mut self.ledger, Some(relaxed.point()), budget);
    }

    fn tighten(&mut self, relaxed: &Solution, budget: &mut Budget<'_>) {
        if self.ledger.is_open(budget) && !self.expects_proof && !self.options.is_off(DECOMPOSITION)
        {
            self.ledger.begin(Stage::Proof);
            let (bound, began, spent) = (self.ledger.bound(), budget.elapsed(), budget.spent());
            let tighten = |budget: &mut _| bound_by_shares(self.instance, relaxed, budget);
            let reserved = (SEARCH_WORK * extent(self.instance)) as f64;
            let spare = 1.0 - reserved / budget.affordable() as f64;
            self.ledger.tighten(budget.lend(BOUND_SHARE.min(spare), tighten));

            let mut tally = Tally::default();
            (tally.name, tally.calls) = (DECOMPOSITION, 1);
            (tally.work, tally.duration) = (budget.spent() - spent, budget.elapsed() - began);
            tally.bound_gain = bound - self.ledger.bound();
            tally.successes = u64::from(tally.bound_gain > 0.0);
            self.ledger.count(tally);
        }
    }

    fn search(&mut self, relaxed: Solution, budget: &mut Budget<'_>) {
        let mut overtime = Overtime::default();
        overtime.grant(self.options, false, budget);
        if !self.ledger.is_open(budget) {
            return;
        }
        self.ledger.begin(Stage::Presolve);
        let work = if self.keeps_shape { 0 } else { u64::MAX };
        let reduced =
            budget.lend_at_most(PRESOLVE_SHARE, work, |budget| presolve(self.instance, budget));
        self.ledger.note(reduced.structures());
        let (smaller, fixed) = (reduced.instance(), reduced.fixed_value());
        // Values are added and subtracted here, so bounds get a margin for rounding.
        let margin = 4.0 * f64::EPSILON * relaxed.bound();
        let guide = smaller.items().map(|item| {
            let index = reduced.original(item).index();
            (relaxed.point()[index], relaxed.reduced_costs()[index])
        });
        let mut search = Search::new(smaller, &reduced.project(self.ledger.selection()))
            .seed(self.options.seed)
            .guide(guide, relaxed.bound() - fixed + margin)
            .known_bound(self.ledger.bound() - fixed + margin);
        drop(relaxed);
        search = self.options.off.iter().fold(search, |search, name| search.without(name));

        self.ledger.begin(Stage::Search);
        let is_few = is_tiny(smaller) && !self.options.is_off("prover");
        let (mut goes_on, mut offered) = (true, f64::MIN);
        while goes_on && self.ledger.reached().is_none() {
            goes_on = search.round(budget);
            if search.value() > offered {
                offered = search.value();
                self.ledger.offer(reduced.lift(search.selection()));
            }
            self.ledger.tighten(reduced.lift_bound(search.bound()));
            let is_in_sight = is_few || search.is_proof_in_sight();
            let gap = kcs_core::gap(self.ledger.value(), self.ledger.bound());
            goes_on &= !overtime.is_idle(self.options, gap, budget) || is_in_sight;
            goes_on |= !search.is_proven() && overtime.grant(self.options, is_in_sight, budget);
        }
        search.tallies().into_iter().for_each(|tally| self.ledger.count(tally));
        self.ledger.note(&search.structures());
        let is_stopped = !search.is_proven() && budget.status().is_none();
        self.ledger.is_out_of_time =
            is_stopped && !budget.has_time_for(SEARCH_WORK * extent(smaller));
    }
}
