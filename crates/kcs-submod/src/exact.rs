//! Branch and bound, for problems with few undecided items.

use kcs_core::{Budget, ItemId, Selection};

use crate::state::State;
use crate::{Bound, Error, Problem};

/// With more undecided items than this the search is not tried.
const MOST_FREE: usize = 200;

/// The work of sorting and bounding, for one candidate.
const CANDIDATE_WORK: u64 = 15;

/// What [exact search](Problem::exact) found.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Searched {
    /// The best selection, which may be the one that was given.
    pub selection: Selection,
    /// Whether nothing is better.
    pub is_optimal: bool,
}

impl Problem<'_> {
    /// Searches every selection that could beat `start`, given a bound on this problem.
    ///
    /// The time is exponential in the number of items that the bound leaves undecided: twenty are
    /// always within reach, and with over 200 it returns at once. A branch is cut when the gains
    /// that fit in its priced room cannot lift it above the best.
    ///
    /// # Errors
    ///
    /// A fault of the oracle.
    pub fn exact(
        &self,
        start: &Selection,
        bound: &Bound,
        budget: &mut Budget<'_>,
    ) -> Result<Searched, Error> {
        let start = State::new(self, start.items()).selection()?;
        let value = self.value(&start)?;
        let core = self.core(bound, value);
        if core.free.len() > MOST_FREE {
            return Ok(Searched { selection: start, is_optimal: false });
        }
        let state = State::new(self, core.fixed.iter().copied());
        let root = state.selection()?;
        if root.len() < core.fixed.len() {
            return Ok(Searched { selection: start, is_optimal: true });
        }
        let prices = self.unit_prices(bound.prices());
        let unused = vec![0; prices.len()];
        let mut tree = Tree {
            state,
            prices,
            wanted: unused,
            bound: bound.value(),
            best: start,
            best_value: value,
        };
        let is_optimal = tree.explore(self.value(&root)?, &core.free, budget)?;
        Ok(Searched { selection: tree.best, is_optimal })
    }
}

#[derive(Clone, Copy)]
struct Candidate {
    item: ItemId,
    gain: f64,
    cost: f64,
}

struct Tree<'p> {
    state: State<'p>,
    prices: Vec<f64>,
    /// Scratch space, by constraint: 0 between uses.
    wanted: Vec<i64>,
    bound: f64,
    best: Selection,
    best_value: f64,
}

impl Tree<'_> {
    /// Tries the ways to add some of `items` to the state, and says whether the budget lasted.
    fn explore(
        &mut self,
        value: f64,
        items: &[ItemId],
        budget: &mut Budget<'_>,
    ) -> Result<bool, Error> {
        let problem = self.state.problem;
        if value > self.best_value {
            (self.best, self.best_value) = (self.state.selection()?, value);
        }
        if !budget.spend((2 + items.len() as u64) * (problem.item_work + CANDIDATE_WORK)) {
            return Ok(false);
        }
        let candidates = self.candidates(items)?;
        let items: Vec<_> = candidates.iter().map(|candidate| candidate.item).collect();
        let room = self.priced_room(&items);
        for (position, candidate) in candidates.iter().enumerate() {
            let most = value + fractional_knapsack(&candidates[position..], room);
            if problem.proves(most.min(self.bound), self.best_value) {
                break;
            }
            self.state.insert(candidate.item);
            if !self.explore(value + candidate.gain, &items[position + 1..], budget)? {
                return Ok(false);
            }
            self.state.remove(candidate.item);
        }
        Ok(true)
    }

    /// The items that fit and gain something, the most gain per cost first.
    fn candidates(&mut self, items: &[ItemId]) -> Result<Vec<Candidate>, Error> {
        let mut candidates = Vec::with_capacity(items.len());
        for &item in items {
            let gain = if self.state.can_take(item) { self.state.gain(item) } else { 0.0 };
            if gain > 0.0 {
                candidates.push(Candidate {
                    item,
                    gain,
                    cost: self.state.problem.cost(item, &self.prices),
                });
            }
        }
        candidates.sort_by(|a, b| (a.cost / a.gain).total_cmp(&(b.cost / b.gain)));
        self.state.check().map(|()| candidates)
    }

    /// The price of all the room that these items could use.
    fn priced_room(&mut self, items: &[ItemId]) -> f64 {
        let instance = self.state.instance;
        let entries = || {
            items
                .iter()
                .flat_map(|&item| instance.column(item).iter())
                .map(|(j, size)| (j.index(), size as i64))
        };
        entries()
            .for_each(|(j, size)| self.wanted[j] = self.state.room[j].min(self.wanted[j] + size));
        entries().map(|(j, _)| self.prices[j] * std::mem::take(&mut self.wanted[j]) as f64).sum()
    }
}

/// The most gain within a total cost, if the last candidate taken may be split.
fn fractional_knapsack(candidates: &[Candidate], mut room: f64) -> f64 {
    let mut total = 0.0;
    for candidate in candidates {
        if candidate.cost > room {
            return total + candidate.gain * (room / candidate.cost);
        }
        (total, room) = (total + candidate.gain, room - candidate.cost);
    }
    total
}
