//! Which arm to run next.

use rand::RngExt;
use rand_pcg::Pcg64Mcg;

use super::arm::{Arm, Attempt};
use super::situation::Situation;

/// What is left of a gain's weight after one round.
const MEMORY: f64 = 0.75;

/// The share of draws that follow recent gains, while there are any.
const GREED: f64 = 0.7;

/// The extra weight of an arm that has not been run. The cold ones go first, since they nearly
/// always gain on what greedy or beliefs leave.
const UNTRIED: f64 = 3.0;
const UNTRIED_POLISH: f64 = 40.0;

/// Draws arms by what they have lately gained. While nothing gains, it favours the arms that
/// find different selections of nearly the incumbent's value.
#[derive(Debug, Default)]
pub(super) struct Bandit {
    records: [Record; Arm::ALL.len()],
    /// 1 just after a gain, fading from then on.
    freshness: f64,
}

#[derive(Clone, Copy, Debug, Default)]
struct Record {
    /// Gain for work, over its recent runs.
    rate: f64,
    /// That of its recent attempts.
    shortfall: f64,
    runs: u32,
}

impl Bandit {
    pub(super) fn draw(&self, situation: &Situation<'_, '_>, rng: &mut Pcg64Mcg) -> Arm {
        let arms = || Arm::ALL.into_iter().zip(&self.records);
        let known = arms().filter(|(arm, record)| *arm != Arm::Neighbourhoods && record.runs > 0);
        let tolerance = 0.05 * situation.gap + f64::MIN_POSITIVE;
        let nearest = known.map(|(_, record)| record.shortfall).fold(1.0, f64::min) + tolerance;
        let follows_gains = rng.random_bool(GREED * self.freshness);
        let weight = |arm: Arm, record: &Record| match arm.prior(situation) {
            0.0 => 0.0,
            prior if follows_gains => record.rate * prior.max(1.0),
            prior if record.runs == 0 && arm.polishes() => UNTRIED_POLISH * prior,
            prior if record.runs == 0 => UNTRIED * prior,
            // It proposes only what gains, so it has no shortfall to judge.
            prior if arm == Arm::Neighbourhoods => prior,
            prior => prior * (nearest / (record.shortfall + tolerance)).powi(2).max(0.03),
        };
        // The least of exponential waiting times falls to each arm in proportion to its weight.
        let waits =
            arms().map(|(arm, record)| (arm, -rng.random::<f64>().ln() / weight(arm, record)));
        waits.min_by(|a, b| a.1.total_cmp(&b.1)).map_or(Arm::Belief, |(arm, _)| arm)
    }

    /// Lets a round pass.
    pub(super) fn forget(&mut self) {
        self.freshness *= MEMORY;
        self.records.iter_mut().for_each(|record| record.rate *= MEMORY);
    }

    /// Learns that an attempt gained at this `rate`.
    pub(super) fn record(&mut self, attempt: &Attempt, rate: f64) {
        let Some(index) = Arm::ALL.iter().position(|&arm| arm == attempt.arm) else { return };
        let record = &mut self.records[index];
        let weight = if record.runs == 0 { 1.0 } else { 0.5 };
        record.rate += weight * (rate - record.rate);
        record.shortfall += weight * (attempt.shortfall - record.shortfall);
        record.runs += 1;
        if rate > 0.0 {
            self.freshness = 1.0;
        }
    }
}
