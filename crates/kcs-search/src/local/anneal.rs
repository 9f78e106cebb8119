//! Simulated annealing under any constraints.

use kcs_core::{Budget, ItemId};
use rand_pcg::Pcg64Mcg;

use super::board::Board;
use super::cooling::{DEPARTURE, cooling, exponential};
use super::loads::Loads;

/// Scores are renewed this many times in a run.
const STAGES: f64 = 24.0;

/// The part of the price charged at first. From 0.5 to 0.8 did about as well on the workloads.
const PRICED_PART: f64 = 0.6;

/// Lots tried between two readings of the clock.
const BATCH: usize = 512;

/// Anneals with one move: insert a lot, and evict the cheapest lots that make room for it.
///
/// Lots are scored by their value less a part of the price of what they use, so that room left
/// empty keeps some worth until it is filled again. `priced` gives that price as a share of an
/// item's value. The part and the `temperature`, which is in mean values, both fall to zero.
pub(crate) fn anneal(
    board: &Board,
    priced: impl Fn(ItemId) -> f32,
    temperature: f64,
    rng: &mut Pcg64Mcg,
    budget: &mut Budget<'_>,
) -> Vec<bool> {
    let mut loads = Loads::new(board);
    let mut lots = (0..board.len()).cycle();
    let mut stage = -1.0;
    while budget.spend(loads.take_work() + BATCH as u64) {
        let progress = budget.used();
        if (progress * STAGES).floor() > stage {
            stage = (progress * STAGES).floor();
            let part = (PRICED_PART * (1.0 - (stage / (STAGES - 1.0)).powi(3))) as f32;
            loads.set_scores(|lot| {
                board.values[lot] as f32 * (1.0 - part * priced(board.lots[lot].item))
            });
        }
        if progress < DEPARTURE {
            loads.trail.keep();
        }
        let temperature = (temperature * cooling(progress)) as f32;
        for lot in lots.by_ref().take(BATCH) {
            if !loads.trail.is_chosen(lot) {
                loads.try_insert(lot, temperature * exponential(rng), rng);
            }
        }
    }
    loads.trail.best()
}
