//! Simulated annealing under any constraints.

mod loads;

use kcs_core::{Budget, ItemId};
use rand_pcg::Pcg64Mcg;

use self::loads::Loads;
use super::heat::{Heat, Scale};
use super::scope;
use crate::heuristic::cooling::{DEPARTURE, cooling, exponential};
use crate::heuristic::subproblem::Subproblem;
use crate::method::{Claim, Method, Outcome, Situation};

/// In mean values, for each unit of the square root of the gap.
const TEMPERATURES: Scale = Scale { coldest: 0.06, step: 2.5 };

/// Scores are renewed this many times in a run.
const STAGES: f64 = 24.0;

/// The part of the price charged at first. From 0.5 to 0.8 did about as well on the workloads.
const PRICED_PART: f64 = 0.6;

/// Lots tried between two readings of the clock, unless fewer take this much work.
const BATCH: usize = 512;
const BATCH_WORK: u64 = 200_000;

/// Simulated annealing, for whatever is not set packing.
#[derive(Debug)]
pub(crate) struct Annealing(pub(crate) Heat);

impl<'a> Method<'a> for Annealing {
    fn name(&self) -> &'static str {
        "annealing"
    }

    fn claim(&mut self, situation: &Situation<'a, '_>) -> Claim {
        if situation.traits.is_set_packing { Claim::None } else { self.0.claim(situation) }
    }

    fn run(
        &mut self,
        situation: &Situation<'a, '_>,
        rng: &mut Pcg64Mcg,
        budget: &mut Budget<'_>,
    ) -> Outcome {
        let temperature = self.0.draw(&TEMPERATURES, rng) * situation.gap().sqrt();
        let priced = |item| situation.guide.priced(situation.instance(), item);
        scope::search(situation, self.0.reach(situation), rng, budget, |problem, rng, budget| {
            anneal(problem, priced, temperature, rng, budget)
        })
    }
}

/// Anneals with one move: insert a lot, and evict the cheapest lots that make room for it.
///
/// Lots are scored by their value less a part of the price of what they use, so that room left
/// empty keeps some worth until it is filled again. `priced` gives that price as a share of an
/// item's value. The part and the `temperature`, which is in mean values, both fall to zero.
pub(super) fn anneal(
    problem: &Subproblem,
    priced: impl Fn(ItemId) -> f32,
    temperature: f64,
    rng: &mut Pcg64Mcg,
    budget: &mut Budget<'_>,
) -> Vec<bool> {
    let mut loads = Loads::new(problem);
    let mut lots = (0..problem.len()).cycle();
    let mut stage = -1.0;
    while budget.spend(loads.take_work() + BATCH as u64) {
        let progress = budget.used();
        if (progress * STAGES).floor() > stage {
            stage = (progress * STAGES).floor();
            let part = (PRICED_PART * (1.0 - (stage / (STAGES - 1.0)).powi(3))) as f32;
            loads.set_scores(|lot| {
                problem.values[lot] as f32 * (1.0 - part * priced(problem.lots[lot].item))
            });
        }
        if progress < DEPARTURE {
            loads.choice.keep();
        }
        let temperature = (temperature * cooling(progress)) as f32;
        for lot in lots.by_ref().take(BATCH) {
            if !loads.choice.is_chosen(lot) {
                loads.try_insert(lot, temperature * exponential(rng), rng);
                if loads.work() > BATCH_WORK {
                    break;
                }
            }
        }
    }
    loads.choice.best()
}
