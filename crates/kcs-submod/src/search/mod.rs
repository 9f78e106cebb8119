//! Simulated annealing.
//!
//! There is one move: insert an item, and evict the cheapest items that make room (see
//! [`Walk`]). Items are charged for the capacity that they use, so that a move which frees room
//! gets credit for it; the charge fades as the temperature falls. An item whose move fails badly
//! sits out some sweeps, which spends the time on the few items that matter.

mod members;
mod walk;

use kcs_core::{Budget, ItemId, Selection};
use rand::{Rng, RngExt, SeedableRng};
use rand_pcg::Pcg64Mcg;
use rayon::prelude::*;

use self::walk::{Climate, Walk};
use crate::bound::Core;
use crate::state::State;
use crate::{Bound, Error, Problem};

/// The gap of the linear program that sets the charges, and its most share of the budget.
const CHARGE_GAP: f64 = 1e-2;
const CHARGE_SHARE: f64 = 0.1;

/// The sweeps' worth of work in a run whose budget has no limit.
const DEFAULT_SWEEPS: u64 = 1000;

/// The items between two changes of temperature.
const STRETCH: usize = 4096;

impl Problem<'_> {
    /// Improves a selection by simulated annealing, one run on each thread of the current pool.
    ///
    /// The runs cool over the whole budget, or over a thousand [passes](Self::pass_work) if it has
    /// no limit. They move only the items that `bound` leaves undecided. The result is feasible,
    /// and no worse than the part of `start` that fits.
    ///
    /// # Errors
    ///
    /// A fault of the oracle.
    pub fn anneal(
        &self,
        start: &Selection,
        bound: &Bound,
        seed: u64,
        budget: &mut Budget<'_>,
    ) -> Result<Selection, Error> {
        let is_limited = budget.work_left().is_some() || budget.time_left().is_some();
        let work =
            if is_limited { u64::MAX } else { self.pass_work().saturating_mul(DEFAULT_SWEEPS) };
        budget.lend_at_most(1.0, work, |budget| {
            let mut state = State::new(self, start.items());
            let start = state.selection()?;
            let Some(charges) = self.charges(&mut state, budget)? else { return Ok(start) };
            drop(state);
            let mut best = (self.value(&start)?, start);
            let core = self.core(bound, best.0);

            let mut seeds = Pcg64Mcg::seed_from_u64(seed);
            let seeds: Vec<_> =
                (0..rayon::current_num_threads()).map(|_| seeds.next_u64()).collect();
            let run = |seed| {
                let mut own = budget.portion(1.0);
                (self.run(&best.1, &core, &charges, seed, &mut own), own.spent())
            };
            let (results, spent): (Vec<_>, Vec<_>) = seeds.into_par_iter().map(run).unzip();
            budget.spend(spent.into_iter().max().unwrap_or(0));
            for selection in results {
                let found =
                    selection.and_then(|selection| Ok((self.value(&selection)?, selection)))?;
                best = if found.0 > best.0 { found } else { best };
            }
            Ok(best.1)
        })
    }

    /// By item, the price of what it uses, were the items worth their present gains and losses.
    fn charges(
        &self,
        state: &mut State<'_>,
        budget: &mut Budget<'_>,
    ) -> Result<Option<Vec<f64>>, Error> {
        let Some(marginals) = state.marginals(budget)? else { return Ok(None) };
        let mut solver = self.solver(CHARGE_GAP);
        solver.set_values(&marginals)?;
        let solution = budget.lend(CHARGE_SHARE, |budget| solver.solve(budget));
        Ok(Some(
            marginals
                .iter()
                .zip(solution.reduced_costs())
                .map(|(value, rest)| value - rest)
                .collect(),
        ))
    }

    /// The best selection that one run meets.
    fn run(
        &self,
        start: &Selection,
        core: &Core,
        charges: &[f64],
        seed: u64,
        budget: &mut Budget<'_>,
    ) -> Result<Selection, Error> {
        let mut rng = Pcg64Mcg::seed_from_u64(seed);
        let first_heat = 0.3 * 1.5_f64.powf(rng.random_range(-1.0..1.0));
        let last_heat = 0.1;
        let (c0, c1) = (0.8, 0.5);
        let (nap_from, most_nap) = (3.0_f64, 30.0);
        let lump = 2.0;
        let mut walk = Walk::new(self, start, core, charges, rng);
        let scale = scale(&mut walk, &core.free, c0, budget);
        let mut naps = vec![0_u8; core.free.len()];
        while !core.free.is_empty() && budget.status().is_none() {
            for (items, naps) in core.free.chunks(STRETCH).zip(naps.chunks_mut(STRETCH)) {
                let progress = budget.used();
                let temperature = scale * (first_heat + progress * (last_heat - first_heat));
                walk.climate =
                    Climate { temperature, charge: c0 + progress * (c1 - c0), lump: lump * scale };
                for (&item, nap) in items.iter().zip(naps) {
                    if *nap > 0 {
                        *nap -= 1;
                    } else if let Some(shortfall) = walk.try_insert(item) {
                        *nap = (shortfall / (nap_from * temperature)).powi(2).min(most_nap) as u8;
                        if !budget.spend(walk.take_work()) {
                            break;
                        }
                    }
                }
                if !budget.spend(50 + items.len() as u64 / 2) {
                    break;
                }
            }
            walk.check()?;
        }
        walk.best()
    }
}

/// The size of a small step down, measured in one cold sweep: the shortfall that about one move
/// for every two chosen items stays within.
fn scale(walk: &mut Walk<'_>, free: &[ItemId], charge: f64, budget: &mut Budget<'_>) -> f64 {
    walk.climate = Climate { temperature: 0.0, charge, lump: 0.0 };
    let mut shortfalls = Vec::new();
    for &item in free {
        shortfalls.extend(
            walk.try_insert(item)
                .filter(|&shortfall| shortfall > walk.noise() && shortfall.is_finite()),
        );
        if !budget.spend(walk.take_work()) {
            break;
        }
    }
    if shortfalls.is_empty() {
        return 0.0;
    }
    let rank = (walk.movable() / 2).max(8).min(shortfalls.len() / 2);
    *shortfalls.select_nth_unstable_by(rank, f64::total_cmp).1
}
