//! The stages of a solve, in order.

use kcs_core::{Budget, ConstraintId, Instance, Problem, Selection, Stage};
use rand::SeedableRng;

use crate::heuristic::{self, Random};
use crate::model::{Image, Part, Program, Record};
use crate::relaxation::{Certificate, End, Simplex};
use crate::translation::Translation;
use crate::{Settings, conflict, portfolio};

/// Where nothing is feasible, the search for the nearest selection makes this many passes over the
/// program. A small one gets more, up to the second number or this much work.
const NEAREST_PASSES: [u64; 2] = [200, 3000];
const NEAREST_WORK: u64 = 3_000_000;

/// Up to this extent the prices come from the simplex, on the program before presolve.
const MOST_PRICED_EXTENT: u64 = 5000;
const PRICING_WORK: u64 = 3_000_000;

/// The steps that the methods here count are dearer than those of packing, by which a [`Budget`] is
/// gauged: they took 1.5 to 2.8 times as long on 22 planning and MIPLIB programs.
const WORK_PER_STEP: u64 = 2;

/// What a solve has found. Every number is in the problem's own terms.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Finding {
    /// The best selection, which is exactly feasible.
    pub selection: Option<Selection>,
    /// No feasible selection is better. It is infinitely bad exactly if there is none.
    pub bound: f64,
    /// Whether the search came to its own end. The bound then meets the selection's value: exactly
    /// if the values are multiples of one decimal, and all together at most 2^52 of it, and
    /// otherwise to within rounding error.
    pub is_complete: bool,
    /// If there is proven to be none, constraints that cannot hold together within the items'
    /// bounds. As far as the budget allowed, none of them can be left out.
    pub conflict: Vec<ConstraintId>,
    /// If none was found, a selection that is not feasible but comes near.
    pub nearest: Option<Selection>,
    /// For each constraint, about what raising its floor and its capacity by one would add to the
    /// value of the linear relaxation.
    pub prices: Vec<f64>,
}

/// A presolved problem.
#[derive(Debug)]
pub struct Solver<'a> {
    image: Image<'a>,
    /// Absent if presolve has proven that nothing is feasible.
    part: Option<Part>,
    start: Option<Vec<f64>>,
    /// Kept only if it is small.
    whole: Option<Program>,
}

/// A packing program that is the same problem, from [`Solver::packing`].
#[derive(Debug)]
pub struct Packing<'a> {
    solver: &'a Solver<'a>,
    part: &'a Part,
    translation: Translation,
}

impl<'a> Solver<'a> {
    /// Presolves a problem. If `start` is feasible, the search begins from it.
    pub fn new(problem: &'a Problem, start: &Selection, budget: &mut Budget<'_>) -> Self {
        let (image, program) = Image::of(problem);
        let part = in_steps(budget, |budget| {
            budget.spend(8 * program.extent());
            Part::whole(&program, budget)
        });
        let start = part.as_ref().map(|part| part.project(&image.copies(start)));
        let whole = (program.extent() <= MOST_PRICED_EXTENT).then_some(program);
        Self { image, part, start, whole }
    }

    /// The problem as a packing program, where it is one in disguise and is best solved as one.
    ///
    /// That is so if presolve leaves only capacities, equalities with an item that uses nothing
    /// else, and floors that become conflicts or one knapsack when what is left out is counted.
    pub fn packing(&self) -> Option<Packing<'_>> {
        let part = self.part.as_ref().filter(|_| self.image.sole_bound.is_none())?;
        Some(Packing { solver: self, part, translation: Translation::of(&part.program)? })
    }

    /// Searches until the best selection is proven, or none is, or the budget ends.
    ///
    /// The budget's observer hears of values and bounds in the problem's own terms. Until there is
    /// a selection, the value is infinitely bad.
    pub fn solve(&self, settings: &Settings, budget: &mut Budget<'_>) -> Finding {
        let reporter = budget.clone();
        let settings = &settings.soft_limit(settings.soft_limit / WORK_PER_STEP);
        in_steps(budget, |budget| self.search(settings, &reporter, budget))
    }

    fn search(
        &self,
        settings: &Settings,
        reporter: &Budget<'_>,
        budget: &mut Budget<'_>,
    ) -> Finding {
        let (image, problem) = (&self.image, self.image.problem);
        let Some(part) = &self.part else { return self.refuted(&[], budget) };
        let selection = |copies: &[f64]| image.selection(part.lift(copies));
        let judge = |copies: &[f64]| problem.is_feasible(&selection(copies));
        let origin = image.origin() + part.outer_bound(0.0);
        let mut record =
            Record::new(&part.program, part.program.is_loose.then_some(&judge), origin);
        self.start.iter().for_each(|start| _ = record.offer(start));

        let report = |stage: Stage, record: &Record<'_>, bound: f64| {
            let (value, bound) =
                (image.value(record.cost() + part.outer_bound(0.0)), self.bound(bound));
            reporter.report(stage, value, bound, record.copies().map(selection).as_ref());
        };
        let standing = portfolio::search(&part.program, record, settings, &report, budget);
        let (record, prices) = (&standing.record, &standing.prices);
        if standing.bound() == f64::INFINITY {
            return self.refuted(prices, budget);
        }
        Finding {
            selection: record.copies().map(selection),
            bound: self.bound(standing.bound()),
            is_complete: standing.is_over() && image.sole_bound.is_none(),
            conflict: Vec::new(),
            nearest: record.nearest().map(selection),
            prices: self.prices(prices),
        }
    }

    fn bound(&self, bound: f64) -> f64 {
        self.image.bound(self.part.as_ref().map_or(bound, |part| part.outer_bound(bound)))
    }

    /// The problem's prices, given those of the presolved program if there are any.
    fn prices(&self, known: &[f64]) -> Vec<f64> {
        let count = self.image.problem.constraint_count();
        let exact = self.whole.as_ref().and_then(|program| {
            let mut simplex = Simplex::new(program);
            simplex.enter(Certificate::all(program));
            let end =
                simplex.solve(f64::INFINITY, &mut Budget::unlimited().work_limit(PRICING_WORK));
            (end == End::Settled).then(|| usable(program, simplex.prices()))
        });
        let lifted = || Some(self.part.as_ref()?.lift_prices(known, count));
        self.image.prices(&exact.or_else(lifted).unwrap_or_else(|| vec![0.0; count]))
    }

    /// The finding once the program is proven infeasible. So is the problem, unless it is wider.
    fn refuted(&self, ray: &[f64], budget: &mut Budget<'_>) -> Finding {
        let (image, problem) = (&self.image, self.image.problem);
        let count = problem.constraint_count();
        let ray = self.part.as_ref().map(|part| part.lift_prices(ray, count));
        let conflict =
            image.sole_bound.is_none().then(|| conflict::find(problem, ray.as_deref(), budget));
        let (_, program) = Image::of(problem);
        let [least, most] = NEAREST_PASSES.map(|passes| passes * program.extent());
        let nearest = budget.lend_at_most(1.0, NEAREST_WORK.clamp(least, most), |budget| {
            heuristic::mended(
                &program,
                &vec![0.0; program.item_count()],
                &vec![0.0; count],
                &mut Random::seed_from_u64(0),
                budget,
            )
        });
        Finding {
            selection: None,
            bound: self.bound(f64::INFINITY),
            is_complete: conflict.is_some(),
            conflict: conflict.unwrap_or_default(),
            nearest: Some(image.selection(nearest.into_iter().enumerate())),
            prices: vec![0.0; count],
        }
    }
}

/// Runs a task that counts its work in steps of [`WORK_PER_STEP`].
fn in_steps<'a, T>(budget: &mut Budget<'a>, task: impl FnOnce(&mut Budget<'a>) -> T) -> T {
    let steps = budget.work_left().map_or(u64::MAX, |left| left.div_ceil(WORK_PER_STEP));
    let mut own = budget.portion(1.0).work_limit(steps);
    let result = task(&mut own);
    budget.spend(own.spent().saturating_mul(WORK_PER_STEP));
    result
}

/// Clears the prices of limits that a row does not have.
fn usable(program: &Program, mut prices: Vec<f64>) -> Vec<f64> {
    for (row, price) in prices.iter_mut().enumerate() {
        let has_limit =
            if *price > 0.0 { program.has_floor(row) } else { program.has_capacity(row) };
        *price = if has_limit { *price } else { 0.0 };
    }
    prices
}

impl Packing<'_> {
    /// The packing program, whose items and constraints are its own.
    pub fn instance(&self) -> &Instance {
        &self.translation.instance
    }

    /// The solver's start as a selection of the packing program, or an empty one.
    pub fn start(&self) -> Selection {
        let program = &self.part.program;
        let start = self.solver.start.as_ref().filter(|start| program.is_feasible(start));
        start.map(|start| self.translation.project(program, start)).unwrap_or_default()
    }

    /// The problem's selection that goes with a feasible one of the packing program.
    pub fn lift(&self, selection: &Selection) -> Selection {
        let copies = self.translation.lift(&self.part.program, selection);
        self.solver.image.selection(self.part.lift(&copies))
    }

    /// The problem's bound that follows from one of the packing program.
    pub fn bound(&self, bound: f64) -> f64 {
        self.solver.bound(self.translation.bound(bound))
    }

    /// What an answer to the packing program says of the problem.
    pub fn finding(
        &self,
        selection: &Selection,
        bound: f64,
        is_complete: bool,
        prices: &[f64],
    ) -> Finding {
        let prices = self.translation.prices(&self.part.program, prices);
        Finding {
            selection: Some(self.lift(selection)),
            bound: self.bound(bound),
            is_complete,
            conflict: Vec::new(),
            nearest: None,
            prices: self.solver.prices(&prices),
        }
    }
}
