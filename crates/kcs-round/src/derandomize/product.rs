//! The estimator Σ value × probability × Π (1 − risk), for the sorted scheme.
//!
//! An item's *risk* in a constraint is the bound of Claim 2.5, 2.6 or 2.7, as the item is big,
//! medium or tiny there. Each comes from four running sums. The summand of one item is its *term*.
//!
//! A decision changes the term of every item that shares a constraint. In a short constraint those
//! terms are recomputed. A long one keeps the sum of its terms in each class, its *stakes*, and
//! charges the newcomer for the share of them that it would destroy.

use kcs_core::{Budget, Instance, ItemId};

use super::{Candidate, Task};
use crate::polytope::is_big;

/// The most candidates in a constraint whose terms are recomputed for each decision.
pub(super) const LONGEST_EXACT: usize = 32;

/// How many times in a sweep the stakes are summed afresh.
const REFRESHES: usize = 16;

/// The work of reading one non-zero for a term.
const WORK_PER_ENTRY: u64 = 3;

#[derive(Clone, Copy, Debug)]
enum Class {
    Big,
    Medium,
    Tiny,
}

/// A candidate's place in one constraint.
#[derive(Clone, Copy, Debug)]
struct Entry {
    constraint: u32,
    class: Class,
    /// As a share of the capacity.
    size: f64,
}

/// Sums over the probabilities of one constraint's candidates.
#[derive(Clone, Copy, Debug, Default)]
struct Sums {
    big: f64,
    medium: f64,
    medium_pairs: f64,
    load: f64,
}

impl Sums {
    fn with(mut self, entry: Entry, probability: f64) -> Self {
        match entry.class {
            Class::Big => self.big += probability,
            Class::Medium => {
                self.medium_pairs += probability * self.medium;
                self.medium += probability;
            }
            Class::Tiny => {}
        }
        self.load += probability * entry.size;
        self
    }

    fn without(self, entry: Entry, probability: f64) -> Self {
        let mut sums = self.with(entry, -probability);
        if let Class::Medium = entry.class {
            // The item was never paired with itself.
            sums.medium_pairs += probability * probability;
        }
        sums
    }

    /// The least chance that the counted items spare another one.
    fn spares(&self, class: Class, size: f64) -> f64 {
        let risk = match class {
            Class::Big => self.big,
            Class::Medium => self.big + self.medium_pairs,
            Class::Tiny => self.load / (1.0 - size),
        };
        (1.0 - risk).max(0.0)
    }
}

#[derive(Clone, Debug, Default)]
struct Constraint {
    sums: Sums,
    /// Its candidates, or none if it is long.
    members: Vec<u32>,
    stakes: [f64; 3],
}

impl Constraint {
    /// The stakes that taking an item would destroy, once the item is counted out.
    fn charge(&self, entry: Entry) -> f64 {
        let lost = |class: Class| {
            let before = self.sums.spares(class, 0.0);
            let after = self.sums.with(entry, 1.0).spares(class, 0.0);
            let is_exposed = class as u8 >= entry.class as u8;
            let share = if before > 0.0 { 1.0 - after / before } else { f64::from(is_exposed) };
            share * self.stakes[class as usize].max(0.0)
        };
        lost(Class::Big) + lost(Class::Medium) + lost(Class::Tiny)
    }
}

struct Estimator {
    candidates: Vec<Candidate>,
    starts: Vec<usize>,
    entries: Vec<Entry>,
    constraints: Vec<Constraint>,
    /// Each candidate's term, as it stands in the stakes.
    staked: Vec<f64>,
    neighbours: Vec<u32>,
}

/// The sample for §2.2. It is sure to meet the promise if no constraint is over `longest_exact`.
pub(super) fn sorted(
    instance: &Instance,
    task: &Task,
    longest_exact: usize,
    budget: &mut Budget<'_>,
) -> Vec<ItemId> {
    let mut sample = Vec::new();
    let Some(mut estimator) = Estimator::new(instance, task, longest_exact, budget) else {
        return sample;
    };
    let period = task.candidates.len().div_ceil(REFRESHES);
    for (index, candidate) in task.candidates.iter().enumerate() {
        if index % period == 0 && !estimator.refresh_stakes(budget) {
            break;
        }
        if estimator.decide(index) {
            sample.push(candidate.item);
        }
        let terms = 2 * (estimator.neighbours.len() + 2);
        if !budget.spend(WORK_PER_ENTRY * (terms * (1 + estimator.column(index).len())) as u64) {
            break;
        }
    }
    sample
}

impl Estimator {
    /// Gives up if the budget ends.
    fn new(
        instance: &Instance,
        task: &Task,
        longest_exact: usize,
        budget: &mut Budget<'_>,
    ) -> Option<Self> {
        // The paper's 1/ℓ.
        let least_medium = (task.scale / 4.0).cbrt();
        let mut constraints = vec![Constraint::default(); instance.constraint_count()];
        let (mut starts, mut entries) = (vec![0], Vec::new());
        for (candidate, index) in task.candidates.iter().zip(0..) {
            for (j, units) in instance.column(candidate.item).iter() {
                let size = units as f64 / instance.capacity_units(j) as f64;
                let class = match is_big(units, instance.capacity_units(j)) {
                    true => Class::Big,
                    false if size >= least_medium => Class::Medium,
                    false => Class::Tiny,
                };
                let entry = Entry { constraint: j.index() as u32, class, size };
                let constraint = &mut constraints[j.index()];
                constraint.sums = constraint.sums.with(entry, candidate.probability);
                constraint.members.push(index);
                entries.push(entry);
            }
            starts.push(entries.len());
            let work = 10 * WORK_PER_ENTRY * (1 + instance.column(candidate.item).len() as u64);
            budget.spend(work).then_some(())?;
        }
        for constraint in constraints.iter_mut().filter(|c| c.members.len() > longest_exact) {
            constraint.members = Vec::new();
        }
        let (candidates, staked) = (task.candidates.clone(), vec![0.0; task.candidates.len()]);
        Some(Self { candidates, starts, entries, constraints, staked, neighbours: Vec::new() })
    }

    fn column(&self, index: usize) -> &[Entry] {
        &self.entries[self.starts[index]..self.starts[index + 1]]
    }

    fn term(&self, index: usize) -> f64 {
        let Candidate { value, probability, .. } = self.candidates[index];
        self.column(index).iter().fold(value * probability, |term, &entry| {
            let others =
                self.constraints[entry.constraint as usize].sums.without(entry, probability);
            term * others.spares(entry.class, entry.size)
        })
    }

    /// Fixes a candidate's probability at the better of 0 and 1, and says whether that is 1.
    fn decide(&mut self, index: usize) -> bool {
        self.find_neighbours(index);
        let around =
            |this: &Self| this.neighbours.iter().map(|&h| this.term(h as usize)).sum::<f64>();

        self.set_probability(index, 0.0);
        self.restake(index);
        let charges = self.long_entries(index).map(|(entry, constraint)| constraint.charge(entry));
        let if_left = around(self) + charges.sum::<f64>();
        self.set_probability(index, 1.0);
        let take = self.term(index) + around(self) > if_left;
        if take {
            self.restake(index);
        } else {
            self.set_probability(index, 0.0);
        }
        take
    }

    /// Lists, once each, the other live candidates in a candidate's short constraints.
    fn find_neighbours(&mut self, index: usize) {
        let mut neighbours = std::mem::take(&mut self.neighbours);
        neighbours.clear();
        let is_live =
            |h: &&u32| **h as usize != index && self.candidates[**h as usize].probability > 0.0;
        for entry in self.column(index) {
            neighbours
                .extend(self.constraints[entry.constraint as usize].members.iter().filter(is_live));
        }
        neighbours.sort_unstable();
        neighbours.dedup();
        self.neighbours = neighbours;
    }

    fn long_entries(&self, index: usize) -> impl Iterator<Item = (Entry, &Constraint)> {
        let placed =
            self.column(index).iter().map(|&e| (e, &self.constraints[e.constraint as usize]));
        placed.filter(|(_, constraint)| constraint.members.is_empty())
    }

    fn set_probability(&mut self, index: usize, probability: f64) {
        let old = std::mem::replace(&mut self.candidates[index].probability, probability);
        for &entry in &self.entries[self.starts[index]..self.starts[index + 1]] {
            let sums = &mut self.constraints[entry.constraint as usize].sums;
            *sums = sums.without(entry, old).with(entry, probability);
        }
    }

    /// Brings a candidate's part in the stakes up to date.
    fn restake(&mut self, index: usize) {
        if self.long_entries(index).next().is_none() {
            return;
        }
        let term = self.term(index);
        let change = term - std::mem::replace(&mut self.staked[index], term);
        for entry in &self.entries[self.starts[index]..self.starts[index + 1]] {
            self.constraints[entry.constraint as usize].stakes[entry.class as usize] += change;
        }
    }

    /// Says whether the budget lasted.
    fn refresh_stakes(&mut self, budget: &mut Budget<'_>) -> bool {
        (0..self.candidates.len()).all(|index| {
            if self.candidates[index].probability > 0.0 {
                self.restake(index);
            }
            budget.spend(WORK_PER_ENTRY * (1 + self.column(index).len() as u64))
        })
    }
}

#[cfg(test)]
mod tests {
    use rand::{RngExt, SeedableRng};
    use rand_pcg::Pcg64Mcg;

    use super::*;
    use crate::{Rounding, Scheme};

    /// Items in 3 of a few constraints, and a uniform point of the strengthened polytope.
    fn crowded(items: usize, seed: u64) -> (Instance, Vec<f64>) {
        let mut rng = Pcg64Mcg::seed_from_u64(seed);
        let mut builder = Instance::builder();
        let constraints: Vec<_> = (0..6).map(|_| builder.constraint(1000.0).id()).collect();
        let largest = [1000.0, 500.0, 100.0, 5.0][seed as usize % 4];
        for _ in 0..items {
            let pairs = constraints.chunks(2);
            let uses =
                pairs.map(|pair| (pair[rng.random_range(0..2)], rng.random_range(1.0..largest)));
            let uses: Vec<_> = uses.collect();
            builder.item(rng.random_range(1.0..10.0), uses);
        }
        (builder.build().unwrap(), vec![(1000.0 / largest / items as f64).min(1.0); items])
    }

    #[test]
    fn the_exact_estimator_rises_from_the_promise_to_at_most_the_value_kept() {
        for seed in 0..40 {
            let (instance, point) = crowded(40, seed);
            let rounding = Rounding::new(&instance, &point, Scheme::Sorted).unwrap();
            let (task, budget) = (rounding.task(), &mut Budget::unlimited());
            let mut estimator = Estimator::new(&instance, &task, usize::MAX, budget).unwrap();
            let total = |estimator: &Estimator| (0..40).map(|i| estimator.term(i)).sum::<f64>();
            let (mut last, mut sample) = (task.promise, Vec::new());
            for index in 0..40 {
                assert!(total(&estimator) >= last - 1e-9);
                last = total(&estimator);
                sample.extend(estimator.decide(index).then_some(ItemId::new(index)));
            }
            let kept = instance.value_of(&rounding.alteration.keep(sample));
            assert!(last - 1e-9 <= total(&estimator) && total(&estimator) <= kept + 1e-9);
        }
    }

    #[test]
    fn stakes_alone_meet_the_promise_in_long_constraints() {
        for seed in 0..12 {
            let (instance, point) = crowded(3000, seed);
            let rounding = Rounding::new(&instance, &point, Scheme::Sorted).unwrap();
            let task = rounding.task();
            let sample = sorted(&instance, &task, LONGEST_EXACT, &mut Budget::unlimited());
            assert!(instance.value_of(&rounding.alteration.keep(sample)) >= task.promise);
        }
    }
}
