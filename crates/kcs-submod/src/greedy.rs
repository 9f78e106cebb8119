//! Lazy greedy, and the best single item.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::collections::binary_heap::PeekMut;

use kcs_core::{Budget, ConstraintId, ItemId, Selection};

use crate::problem::Demand;
use crate::state::State;
use crate::{Error, Problem};

/// The share of all rent that follows the crowding of the constraints, whatever the prices.
const CROWDING_RENT: f64 = 0.05;

/// The work of moving an item down the queue.
const QUEUE_WORK: u64 = 30;

/// An item in the queue. Earlier items win ties.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Waiting {
    /// The bits of its gain per cost, which order as the number does.
    density: u64,
    item: Reverse<ItemId>,
    /// How many items had been taken when the gain was found.
    as_of: u32,
}

impl Problem<'_> {
    /// Adds to `start`, while any fits, the item with the most gain per priced size.
    ///
    /// `prices` has a price for each constraint, as in [`Bound::prices`](crate::Bound::prices).
    /// If it is empty, a capacity costs the more, the more items it must turn away. Items of
    /// `start` that do not fit are left out, so the result is feasible.
    ///
    /// Gains only fall, so an item is evaluated again only when it heads the queue.
    ///
    /// # Errors
    ///
    /// A fault of the oracle.
    pub fn greedy(
        &self,
        start: &Selection,
        prices: &[f64],
        budget: &mut Budget<'_>,
    ) -> Result<Selection, Error> {
        self.fill(State::new(self, start.items()), prices, budget)
    }

    pub(crate) fn fill(
        &self,
        mut state: State<'_>,
        prices: &[f64],
        budget: &mut Budget<'_>,
    ) -> Result<Selection, Error> {
        let prices = self.unit_prices(prices);
        let evaluate = |state: &mut State<'_>, item, as_of| {
            let gain = if state.can_take(item) { state.gain(item) } else { 0.0 };
            let density = || (gain / self.cost(item, &prices)).to_bits();
            (gain > 0.0).then(|| Waiting { density: density(), item: Reverse(item), as_of })
        };
        let affordable = self.items.iter().take_while(|_| budget.spend(self.item_work));
        let mut queue: BinaryHeap<_> =
            affordable.filter_map(|&item| evaluate(&mut state, item, 0)).collect();

        let mut taken = 0;
        while let Some(mut head) = queue.peek_mut()
            && budget.spend(self.item_work + QUEUE_WORK)
        {
            if head.as_of == taken {
                state.insert(PeekMut::pop(head).item.0);
                taken += 1;
            } else if let Some(fresh) = evaluate(&mut state, head.item.0, taken) {
                *head = fresh;
            } else {
                PeekMut::pop(head);
            }
        }
        state.selection()
    }

    /// The most valuable selection of at most one item, for one gain of each.
    ///
    /// # Errors
    ///
    /// A fault of the oracle.
    pub fn best_single(&self, budget: &mut Budget<'_>) -> Result<Selection, Error> {
        let gains = State::new(self, []).marginals(budget)?.unwrap_or_default();
        let best = (0..gains.len())
            .filter(|&i| gains[i] > 0.0)
            .max_by(|&a, &b| gains[a].total_cmp(&gains[b]));
        Ok(best.map(ItemId::new).into_iter().collect())
    }

    /// Prices per unit, in the proportions of `prices`, at which all capacity costs about 1. Only a
    /// constraint that cannot bind is free.
    pub(crate) fn unit_prices(&self, prices: &[f64]) -> Vec<f64> {
        let given = self.given;
        let rent = |j: ConstraintId| {
            let price = prices.get(j.index()).filter(|price| price.is_finite());
            price.map_or(0.0, |price| price.max(0.0) * given.capacity(j))
        };
        let total: f64 = given.constraints().map(rent).sum();
        let turned_away = |(j, demand): (_, Demand)| {
            (demand.size - given.capacity_units(j) as f64).max(0.0) / demand.mean_size()
        };
        let crowding: Vec<_> = given.constraints().zip(self.demands()).map(turned_away).collect();
        let crowd = crowding.iter().sum::<f64>().max(f64::MIN_POSITIVE);
        let price = |(j, crowding): (ConstraintId, f64)| {
            let share = CROWDING_RENT * crowding / crowd
                + if total.is_normal() { rent(j) / total } else { 0.0 };
            share / given.capacity_units(j).max(1) as f64
        };
        given.constraints().zip(crowding).map(price).collect()
    }

    /// What all capacity costs at prices per unit.
    pub(crate) fn rent(&self, unit_prices: &[f64]) -> f64 {
        self.instance
            .constraints()
            .map(|j| unit_prices[j.index()] * self.instance.capacity_units(j) as f64)
            .sum()
    }

    /// What an item pays at prices per unit.
    #[inline]
    pub(crate) fn cost(&self, item: ItemId, unit_prices: &[f64]) -> f64 {
        let column = self.instance.column(item);
        column.iter().fold(0.0, |sum, (j, size)| sum + unit_prices[j.index()] * size as i64 as f64)
    }
}
