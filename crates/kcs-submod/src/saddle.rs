//! The tight bound for built-in objectives, by a primal-dual method.
//!
//! The bound is a function of the elements' levels (see [`Envelope`]) and of the constraints'
//! prices. Its least value is a saddle point, against a fractional point that maximises. For
//! coverage that is the linear program of the usual integer model. The method is PDHG with
//! diagonal steps, restarted from its averages.

use kcs_core::{Budget, Selection};
use rayon::prelude::*;

use crate::bound::Majorant;
use crate::objective::Envelope;
use crate::state::State;
use crate::{Bound, Error, Problem};

/// The steps before the first restart, and how the epochs grow.
const FIRST_EPOCH: f64 = 10.0;
const EPOCH_GROWTH: f64 = 1.25;

/// The method ends once this many epochs have lowered the bound by less than [`STALL`] of it.
const PATIENCE: usize = 5;
const STALL: f64 = 2e-5;

/// The least work that is worth handing to another thread.
const TASK_WORK: u64 = 100_000;

/// The share of the budget that is kept for the closing linear program.
const CLOSING_SHARE: f64 = 0.1;

impl Problem<'_> {
    /// The tightest bound that this crate has, starting from a good selection.
    ///
    /// For a built-in [`Objective`](crate::Objective) it prices the elements as well as the
    /// constraints, and for coverage and facility location it comes to the linear relaxation of
    /// their integer models. Each step is linear in the entries, and it ends when the bound stops
    /// falling or meets the selection's value. For other oracles it is [`bound_at`](Self::bound_at).
    ///
    /// # Errors
    ///
    /// A fault of the oracle.
    pub fn price_bound(
        &self,
        selection: &Selection,
        budget: &mut Budget<'_>,
    ) -> Result<Bound, Error> {
        let Some(objective) = self.oracle.as_objective() else {
            return self.bound_at(selection, budget);
        };
        if budget.status().is_some() {
            return Ok(self.no_bound());
        }
        let selection = State::new(self, selection.items()).selection()?;
        let value = self.value(&selection)?;
        let mut saddle =
            Saddle::new(self, Envelope::near(objective, &selection), &selection, value);
        let best = budget.lend(1.0 - CLOSING_SHARE, |budget| saddle.descend(value, budget));

        // The linear solver proves the bound, and adds the rows for big items.
        saddle.envelope.set_levels(&best.levels);
        let mut slopes = vec![0.0; self.instance.item_count()];
        self.items.iter().for_each(|&item| slopes[item.index()] = saddle.envelope.slope(item));
        let majorant = Majorant { constant: saddle.envelope.constant(), slopes };
        let per_size = |(j, price): (_, &f64)| price / self.instance.unit(j);
        let mut solver = self.solver(1e-4);
        solver.warm_start(
            &best.point,
            &self.instance.constraints().zip(&best.prices).map(per_size).collect::<Vec<_>>(),
        );
        let (mut bound, _) = self.bound_over(&majorant, &mut solver, budget)?;
        bound.point = best.point;
        Ok(bound)
    }
}

/// Both sides of the saddle. Prices are per unit.
#[derive(Clone)]
struct Iterate {
    point: Vec<f64>,
    levels: Vec<f64>,
    prices: Vec<f64>,
}

impl Iterate {
    fn zero_like(&self) -> Self {
        let zeros = |numbers: &[f64]| vec![0.0; numbers.len()];
        Self { point: zeros(&self.point), levels: zeros(&self.levels), prices: zeros(&self.prices) }
    }

    /// Moves a share of the way to another iterate.
    fn blend(&mut self, other: &Self, share: f64) {
        for (own, other) in [
            (&mut self.point, &other.point),
            (&mut self.levels, &other.levels),
            (&mut self.prices, &other.prices),
        ] {
            own.iter_mut().zip(other).for_each(|(own, other)| *own += share * (other - *own));
        }
    }
}

struct Saddle<'p> {
    problem: &'p Problem<'p>,
    envelope: Envelope<'p>,
    now: Iterate,
    /// The sum of the shares and weighted sizes that meet in each coordinate.
    sums: Iterate,
    steps: Iterate,
    /// By constraint, what a unit of size counts for beside a share of an element.
    weights: Vec<f64>,
    /// How far prices move for a move of the point, in units of value.
    balance: f64,
}

impl<'p> Saddle<'p> {
    fn new(
        problem: &'p Problem<'p>,
        envelope: Envelope<'p>,
        start: &Selection,
        value: f64,
    ) -> Self {
        let instance = &*problem.instance;
        let point = instance.items().map(|item| f64::from(start.contains(item))).collect();
        let now = Iterate {
            point,
            levels: envelope.levels().to_vec(),
            prices: vec![0.0; instance.constraint_count()],
        };

        let (mut shares, mut sizes) = (0.0, vec![(0.0, 0.0); instance.constraint_count()]);
        for &item in &problem.items {
            envelope.for_each_share(item, |_, share| shares += share);
            for (j, size) in instance.column(item).iter() {
                sizes[j.index()] = (sizes[j.index()].0 + size as f64, sizes[j.index()].1 + 1.0);
            }
        }
        // An item's constraints together weigh about half as much as its elements.
        let weight = (0.5 * shares / instance.nonzero_count().max(1) as f64).max(1.0);
        let weights = sizes
            .into_iter()
            .map(|(total, count)| if count > 0.0 { weight * count / total } else { 0.0 })
            .collect();
        let shares_per_item = (shares / problem.items.len() as f64).max(1.0);
        let balance = (value / start.len().max(1) as f64 / shares_per_item).max(f64::MIN_POSITIVE);
        Self {
            problem,
            envelope,
            sums: now.zero_like(),
            steps: now.zero_like(),
            now,
            weights,
            balance,
        }
    }

    /// The iterate with the least bound, with the latest point.
    fn descend(&mut self, value: f64, budget: &mut Budget<'_>) -> Iterate {
        let (mut best, mut least) = (self.now.clone(), f64::INFINITY);
        let (mut epoch, mut history) = (FIRST_EPOCH, Vec::new());
        while budget.spend(3 * self.problem.pass_work()) {
            self.choose_steps();
            let (start, constants) = (self.now.clone(), self.envelope.constants().to_vec());
            let mut mean = self.now.clone();
            for count in 1..=epoch as usize {
                let work = self.step();
                mean.blend(&self.now, 1.0 / count as f64);
                if !budget.spend(work) {
                    break;
                }
            }
            self.envelope.set_levels(&mean.levels);
            self.now = mean;
            self.rebalance(&start, &constants);

            let bound = self.bound();
            if bound < least {
                (best, least) = (self.now.clone(), bound);
            }
            history.push(least);
            let has_stalled =
                history.iter().rev().nth(PATIENCE).is_some_and(|old| old - least <= STALL * least);
            if has_stalled || !bound.is_finite() || self.problem.proves(least, value) {
                break;
            }
            epoch *= EPOCH_GROWTH;
        }
        best
    }

    /// Steps in inverse proportion to the sums, which keeps the method stable without a norm.
    fn choose_steps(&mut self) {
        let mut sums = self.now.zero_like();
        for &item in &self.problem.items {
            let own = &mut sums.point[item.index()];
            self.envelope.for_each_share(item, |e, share| {
                *own += share;
                sums.levels[e] += share;
            });
            for (j, size) in self.problem.instance.column(item).iter() {
                *own += self.weights[j.index()] * size as f64;
                sums.prices[j.index()] += self.weights[j.index()] * size as f64;
            }
        }
        let dual = |sum: &f64| self.balance / sum.max(1.0);
        self.steps = Iterate {
            point: sums.point.iter().map(|sum| 1.0 / (self.balance * sum.max(1.0))).collect(),
            levels: sums.levels.iter().map(dual).collect(),
            prices: sums
                .prices
                .iter()
                .zip(&self.weights)
                .map(|(sum, weight)| dual(sum) * weight * weight)
                .collect(),
        };
        self.envelope.convert_steps(&mut self.steps.levels);
        self.sums = sums;
    }

    /// Moves the point along its reduced costs, then levels and prices along the excess demand of
    /// the point carried twice as far. Returns the work.
    fn step(&mut self) -> u64 {
        let reduced_costs = self.reduced_costs();
        let Self { problem, envelope, now, steps, .. } = self;
        let (mut demands, mut loads) = (vec![0.0; now.levels.len()], vec![0.0; now.prices.len()]);
        let mut visits = problem.items.len();
        for (&item, reduced_cost) in problem.items.iter().zip(reduced_costs) {
            let old = now.point[item.index()];
            let new = (old + steps.point[item.index()] * reduced_cost).clamp(0.0, 1.0);
            now.point[item.index()] = new;
            let ahead = 2.0 * new - old;
            if ahead != 0.0 {
                envelope.for_each_share(item, |e, share| demands[e] += ahead * share);
                problem
                    .instance
                    .column(item)
                    .iter()
                    .for_each(|(j, size)| loads[j.index()] += ahead * size as f64);
                visits += 1;
            }
        }
        for ((level, step), demand) in now.levels.iter_mut().zip(&steps.levels).zip(demands) {
            *level += step * (demand - 1.0);
        }
        envelope.set_levels(&now.levels);
        now.levels.copy_from_slice(envelope.levels());
        for (j, load) in problem.instance.constraints().zip(loads) {
            let excess = load - problem.instance.capacity_units(j) as f64;
            now.prices[j.index()] =
                (now.prices[j.index()] + steps.prices[j.index()] * excess).max(0.0);
        }
        visits as u64 * problem.item_work + 3 * (now.levels.len() + now.prices.len()) as u64
    }

    /// Moves the balance halfway, in ratio, to how far the two sides have moved in this epoch.
    fn rebalance(&mut self, start: &Iterate, start_constants: &[f64]) {
        let moved = |sums: &[f64], from: &[f64], to: &[f64]| -> f64 {
            sums.iter()
                .zip(from.iter().zip(to))
                .map(|(sum, (from, to))| sum * (to - from).powi(2))
                .sum()
        };
        let price_sums: Vec<_> = self
            .sums
            .prices
            .iter()
            .zip(&self.weights)
            .map(|(sum, w)| if *w > 0.0 { sum / (w * w) } else { 0.0 })
            .collect();
        let dual = moved(&self.sums.levels, start_constants, self.envelope.constants())
            + moved(&price_sums, &start.prices, &self.now.prices);
        let ratio =
            (dual / moved(&self.sums.point, &start.point, &self.now.point)).sqrt() / self.balance;
        if ratio > 0.0 {
            self.balance *= ratio.sqrt().clamp(0.5, 2.0);
        }
    }

    fn bound(&self) -> f64 {
        let (problem, prices) = (self.problem, &self.now.prices);
        let rent = problem
            .instance
            .constraints()
            .map(|j| prices[j.index()] * problem.instance.capacity_units(j) as f64);
        let profits = self.reduced_costs().into_iter().map(|reduced_cost| reduced_cost.max(0.0));
        self.envelope.constant() + rent.sum::<f64>() + profits.sum::<f64>()
    }

    /// For each item that fits, its slope less its cost.
    fn reduced_costs(&self) -> Vec<f64> {
        let problem = self.problem;
        let items =
            problem.items.par_iter().with_min_len(TASK_WORK.div_ceil(problem.item_work) as usize);
        items
            .map(|&item| self.envelope.slope(item) - problem.cost(item, &self.now.prices))
            .collect()
    }
}
