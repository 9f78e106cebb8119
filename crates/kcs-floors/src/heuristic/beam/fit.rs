//! The Gibbs distribution of the choices, with tolls at which the rows are met on average.
//!
//! A pick's *energy* is its cost and its loads at the tolls, over the temperature. A row's own load
//! is drawn from its range likewise, with the toll as a reward. The tolls that make the two agree
//! maximise a concave function, which Newton's method climbs.

use kcs_core::Budget;

use super::choices::Choices;

const MOST_NEWTON_STEPS: usize = 12;

/// The most temperatures that are tried on the way down to the one that is wanted.
const MOST_TEMPERATURES: usize = 14;

/// Even an equality is given this much variance, and that of this share of its mean size.
const LEAST_VARIANCE: f64 = 0.1;
const LEAST_DEVIATION: f64 = 0.01;

/// Picks with this much more energy than the best of their choice have no chance.
const MOST_ENERGY: f64 = 16.0;

#[derive(Debug)]
pub(super) struct Fit {
    temperature: f64,
    pub(super) temper: Temper,
    /// By row: the toll over the temperature.
    pub(super) tilts: Vec<f64>,
    /// By pick: its energy above the least of its choice, and its chance.
    pub(super) energies: Vec<f64>,
    pub(super) chances: Vec<f64>,
}

/// How boldly a beam aims.
#[derive(Clone, Copy, Debug)]
pub(super) struct Temper {
    /// The entropy of the choices, over what it takes to hit every row.
    pub(super) heat: f64,
    /// The rows' own loads are this many times warmer, and so keep further from their limits.
    pub(super) caution: f64,
    /// Picks with this much more energy than the best of their choice are not tried.
    pub(super) reach: f64,
}

/// The distribution of a row's own load.
#[derive(Clone, Copy, Debug)]
pub(super) struct Target {
    pub(super) mean: f64,
    pub(super) variance: f64,
    log_weight: f64,
}

impl Fit {
    pub(super) fn new(choices: &Choices, temper: Temper, budget: &mut Budget<'_>) -> Option<Self> {
        let picks = vec![0.0; choices.costs.len()];
        let temperature = 0.02 * choices.typical_cost;
        let tilts = choices.tolls.iter().map(|toll| toll / temperature).collect();
        let mut fit = Self { temperature, temper, tilts, energies: picks.clone(), chances: picks };
        let needed: f64 = choices.mean_sizes.iter().map(|size| (1.0 + size).ln().min(6.0)).sum();
        let most: f64 = choices.picks.iter().map(|picks| (picks.len() as f64).ln()).sum();
        let wanted = (temper.heat * (needed + 3.0)).min(0.7 * most);
        for _ in 0..3 {
            fit.weigh(choices, budget);
            fit.warm((wanted / fit.entropy()).clamp(0.25, 4.0));
        }
        // Newton's method needs a near start when it is cold, so it is warmed until it has one.
        let mut last = f64::INFINITY;
        for _ in 0..MOST_TEMPERATURES {
            let has_converged = fit.climb(choices, budget);
            let entropy = fit.entropy();
            let factor = match has_converged || last.is_finite() {
                true => (wanted / entropy).clamp(0.5, 3.0),
                false => 4.0,
            };
            // Ties keep their entropy at any temperature.
            let is_frozen = factor < 1.0 && (0.9 * last..last).contains(&entropy);
            if (0.9..1.1).contains(&factor) || is_frozen || !budget.spend(0) {
                break;
            }
            last = if has_converged { entropy } else { last };
            fit.warm(factor);
        }
        fit.weigh(choices, budget);
        fit.chances.iter().chain(&fit.tilts).all(|it| it.is_finite()).then_some(fit)
    }

    fn entropy(&self) -> f64 {
        self.chances.iter().filter(|&&chance| chance > 0.0).map(|it| -it * it.ln()).sum()
    }

    fn warm(&mut self, factor: f64) {
        self.temperature *= factor;
        self.tilts.iter_mut().for_each(|tilt| *tilt /= factor);
    }

    pub(super) fn target(&self, choices: &Choices, row: usize) -> Target {
        let ([least, most], tilt) = (choices.ranges[row], self.tilts[row] / self.temper.caution);
        let (count, slope) = (most - least + 1.0, tilt.abs().max(1e-4 / (most - least + 1.0)));
        // The distance from the end that the tilt favours has a truncated geometric distribution.
        let distance = slope.exp_m1().recip() - count / (slope * count).exp_m1();
        let spread = |width: f64| (width / (2.0 * (slope * width / 2.0).sinh())).powi(2);
        let (end, mean) =
            if tilt > 0.0 { (most, most - distance) } else { (least, least + distance) };
        let least_variance =
            (LEAST_DEVIATION * choices.mean_sizes[row]).powi(2).max(LEAST_VARIANCE);
        let log_weight = tilt * end + ((-slope * count).exp_m1() / (-slope).exp_m1()).ln();
        Target {
            mean,
            variance: (spread(1.0) - spread(count)).max(0.0) + least_variance,
            log_weight: self.temper.caution * log_weight,
        }
    }

    /// Sets the energies and chances, and returns the function that the tolls maximise.
    fn weigh(&mut self, choices: &Choices, budget: &mut Budget<'_>) -> f64 {
        let mut height = 0.0;
        for picks in &choices.picks {
            let (energies, chances) =
                (&mut self.energies[picks.clone()], &mut self.chances[picks.clone()]);
            for (energy, pick) in energies.iter_mut().zip(picks.clone()) {
                *energy =
                    choices.costs[pick] / self.temperature + choices.loads.dot(pick, &self.tilts);
            }
            let least = energies.iter().copied().fold(f64::INFINITY, f64::min);
            for (energy, chance) in energies.iter_mut().zip(chances.iter_mut()) {
                *energy -= least;
                *chance = if *energy < MOST_ENERGY { (-*energy).exp() } else { 0.0 };
            }
            let total: f64 = chances.iter().sum();
            chances.iter_mut().for_each(|chance| *chance /= total);
            height += least - total.ln();
        }
        let exponentials = 7 * choices.costs.len() + 30 * choices.row_count();
        budget.spend((exponentials + choices.loads.nonzero_count() / 3) as u64);
        height
            - (0..choices.row_count()).map(|row| self.target(choices, row).log_weight).sum::<f64>()
    }

    /// Takes Newton steps, and says whether they have converged.
    fn climb(&mut self, choices: &Choices, budget: &mut Budget<'_>) -> bool {
        let mut height = self.weigh(choices, budget);
        for _ in 0..MOST_NEWTON_STEPS {
            let (excess, covariance) = self.moments(choices, budget);
            let direction = solve(covariance, excess.clone());
            let promise: f64 = direction.iter().zip(&excess).map(|(a, b)| a * b).sum();
            if promise.is_nan() || promise < 0.05 || !budget.spend(0) {
                return true;
            }
            let from = self.tilts.clone();
            let has_risen = (0..8).any(|halvings| {
                let length = 0.4_f64.powi(halvings);
                self.tilts = from.iter().zip(&direction).map(|(t, d)| t + length * d).collect();
                let reached = self.weigh(choices, budget);
                let before = height;
                height = height.max(reached);
                reached > before
            });
            if !has_risen {
                self.tilts = from;
                self.weigh(choices, budget);
                break;
            }
        }
        false
    }

    /// The mean of the choices' loads less the rows' own, and its covariance.
    fn moments(&self, choices: &Choices, budget: &mut Budget<'_>) -> (Vec<f64>, Vec<Vec<f64>>) {
        let rows = choices.row_count();
        let (mut excess, mut covariance) = (vec![0.0; rows], vec![vec![0.0; rows]; rows]);
        for row in 0..rows {
            let target = self.target(choices, row);
            (excess[row], covariance[row][row]) = (-target.mean, target.variance);
        }
        let (mut mean, mut work) = (vec![0.0; rows], rows * (rows * rows / 8 + 60));
        for picks in &choices.picks {
            let likely = || picks.clone().map(|it| (it, self.chances[it])).filter(|it| it.1 > 0.0);
            likely().for_each(|(pick, chance)| choices.loads.add_to(pick, chance, &mut excess));
            if likely().any(|(_, chance)| chance > 0.9999) {
                continue;
            }
            mean.fill(0.0);
            for (pick, chance) in likely() {
                for (row, load) in choices.loads.line(pick) {
                    mean[row] += chance * load;
                    choices.loads.add_to(pick, chance * load, &mut covariance[row]);
                    work += 1 + choices.loads.line(pick).len() / 4;
                }
            }
            for (line, &load) in covariance.iter_mut().zip(&mean).filter(|it| *it.1 != 0.0) {
                line.iter_mut().zip(&mean).for_each(|(entry, other)| *entry -= load * other);
                work += 2 + rows / 8;
            }
        }
        budget.spend((work + choices.costs.len()) as u64);
        (excess, covariance)
    }
}

/// Solves a positive definite system by elimination.
fn solve(mut matrix: Vec<Vec<f64>>, mut side: Vec<f64>) -> Vec<f64> {
    for at in 0..side.len() {
        let (pivot, known) = (matrix[at].clone(), side[at]);
        for (row, line) in matrix.iter_mut().enumerate().filter(|(row, _)| *row != at) {
            let multiple = line[at] / pivot[at];
            line[at..].iter_mut().zip(&pivot[at..]).for_each(|(own, it)| *own -= multiple * it);
            side[row] -= multiple * known;
        }
    }
    side.iter().enumerate().map(|(row, entry)| entry / matrix[row][row]).collect()
}
