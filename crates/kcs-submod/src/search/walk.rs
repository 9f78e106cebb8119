//! The move of the local search, and the best selection that it has met.

use kcs_core::{Column, ConstraintId, ItemId, Selection};
use rand::RngExt;
use rand_pcg::Pcg64Mcg;

use super::members::Members;
use crate::bound::Core;
use crate::state::{State, marked};
use crate::{Error, Problem};

/// Where losses are at hand, a constraint of up to this many items has them all weighed.
const SHORT: usize = 32;

/// How many of the items of any other constraint are weighed.
const WINDOW: usize = 6;

/// The work of a move apart from the oracle, and of weighing one item for eviction.
const MOVE_WORK: u64 = 60;
const WEIGH_WORK: u64 = 5;

/// How moves are judged.
#[derive(Clone, Copy, Default)]
pub(super) struct Climate {
    /// The mean loss that is put up with.
    pub(super) temperature: f64,
    /// The share of its charge that an item pays.
    pub(super) charge: f64,
    /// The most that is held against an eviction for not being enough.
    pub(super) lump: f64,
}

/// An item that might be evicted.
#[derive(Clone, Copy)]
struct Victim {
    item: ItemId,
    /// Its loss, less its charge.
    net: f64,
    /// The lowest goes first.
    rank: f64,
}

/// A feasible selection that moves by insertions and evictions.
pub(super) struct Walk<'p> {
    pub(super) climate: Climate,
    state: State<'p>,
    charges: &'p [f64],
    is_free: Vec<bool>,
    members: Members<'p>,
    rng: Pcg64Mcg,
    work: u64,

    /// Whether the tracker reports overlaps. If not, the newcomer is inserted on trial.
    sees_overlaps: bool,
    overlaps: Vec<(ItemId, f64)>,
    /// By item, the sum of its overlaps with the newcomer.
    reliefs: Vec<f64>,
    overloaded: Vec<(ConstraintId, f64)>,
    evicted: Vec<ItemId>,

    /// How far the value is below the best.
    behind: f64,
    best: Vec<bool>,
    /// The items that have moved since the best, each listed once.
    moved: Vec<ItemId>,
    has_moved: Vec<bool>,
}

impl<'p> Walk<'p> {
    /// Starts from the core's fixed items, and those of `start` that are free and still fit.
    pub(super) fn new(
        problem: &'p Problem<'p>,
        start: &Selection,
        core: &Core,
        charges: &'p [f64],
        rng: Pcg64Mcg,
    ) -> Self {
        let count = problem.instance.item_count();
        let mut is_free = vec![false; count];
        core.free.iter().for_each(|item| is_free[item.index()] = true);
        let kept = start.items().filter(|item| is_free[item.index()]);
        let state = State::new(problem, core.fixed.iter().copied().chain(kept.clone()));
        let mut members = Members::new(state.instance);
        kept.filter(|item| state.chosen[item.index()]).for_each(|item| members.insert(item));
        Self {
            climate: Climate::default(),
            best: state.chosen.clone(),
            state,
            charges,
            is_free,
            members,
            rng,
            work: problem.item_work * start.len() as u64,
            sees_overlaps: false,
            overlaps: Vec::new(),
            reliefs: vec![0.0; count],
            overloaded: Vec::new(),
            evicted: Vec::new(),
            behind: 0.0,
            moved: Vec::new(),
            has_moved: vec![false; count],
        }
    }

    /// Inserts an item and evicts others to make room, if the climate allows. Returns by how much
    /// the move was, or would have been, a loss; nothing if the item is already chosen.
    pub(super) fn try_insert(&mut self, item: ItemId) -> Option<f64> {
        if self.state.chosen[item.index()] {
            return None;
        }
        let gain = self.probe(item);
        let credit = gain - self.charge(item);
        let tolerated =
            self.climate.temperature * -f64::from((1.0 - self.rng.random::<f32>()).ln());
        self.state.occupy(item, true);
        let limit = credit + tolerated;
        let estimate = self.make_room(item, limit);
        let mut shortfall = estimate - credit;
        self.overlaps.drain(..).for_each(|(other, _)| self.reliefs[other.index()] = 0.0);

        let is_promising = estimate <= limit;
        if is_promising {
            let lost = self.swap_in_tracker(item);
            shortfall =
                lost - self.evicted.iter().map(|&other| self.charge(other)).sum::<f64>() - credit;
            if shortfall <= tolerated {
                self.commit(item, gain - lost);
                return Some(shortfall.min(0.0));
            }
            self.evicted.iter().for_each(|&other| self.state.tracker.insert(other));
        }
        if is_promising || !self.sees_overlaps {
            self.state.tracker.remove(item);
        }
        self.state.occupy(item, false);
        self.evicted.drain(..).for_each(|other| self.state.occupy(other, true));
        Some(shortfall)
    }

    /// The newcomer's gain. After this, a loss less its relief is the loss beside the newcomer.
    fn probe(&mut self, item: ItemId) -> f64 {
        self.work += MOVE_WORK + 2 * self.state.problem.item_work;
        let gain = self.state.tracker.gain_and_overlaps(item, &mut self.overlaps);
        self.sees_overlaps = gain.is_some();
        if let Some(gain) = gain {
            self.overlaps
                .iter()
                .for_each(|&(other, overlap)| self.reliefs[other.index()] += overlap);
            return self.state.checked(item, gain);
        }
        self.overlaps.clear();
        self.work += 2 * self.state.problem.item_work;
        let gain = self.state.gain(item);
        self.state.tracker.insert(item);
        gain
    }

    /// Takes items out of the constraints, but not yet out of the tracker, until the newcomer fits
    /// or their net loss is over `limit`. Returns that loss, which ignores their own overlaps.
    fn make_room(&mut self, item: ItemId, limit: f64) -> f64 {
        let mut total = 0.0;
        while let Some(constraint) = self.tightest(item) {
            let Some(victim) = self.cheapest(constraint) else { return f64::INFINITY };
            self.state.occupy(victim.item, false);
            self.evicted.push(victim.item);
            total += victim.net;
            if total > limit {
                break;
            }
        }
        total
    }

    /// Lists the newcomer's overloaded constraints, and returns the one with the least choice.
    fn tightest(&mut self, item: ItemId) -> Option<ConstraintId> {
        let constraints = self.state.instance.column(item).constraints().iter();
        let rooms = constraints.map(|&j| (j, self.state.room[j.index()]));
        self.overloaded.clear();
        self.overloaded
            .extend(rooms.filter(|&(_, room)| room < 0).map(|(j, room)| (j, -1.0 / room as f64)));
        self.overloaded.iter().map(|&(j, _)| j).min_by_key(|&j| self.members.of(j).len())
    }

    /// The best item to evict from a constraint. A long one offers its first member, a random run
    /// of the others, and those that overlap the newcomer. The best of the run becomes the first.
    fn cheapest(&mut self, constraint: ConstraintId) -> Option<Victim> {
        let count = self.members.of(constraint).len();
        let window = if self.sees_overlaps && count <= SHORT { SHORT } else { WINDOW };
        let first = if count > window { self.rng.random_range(1..=count - window + 1) } else { 1 };
        let lump = self.climate.lump * self.rng.random::<f64>();
        let (mut best, mut best_position) = (None::<Victim>, 0);
        for position in (0..count.min(1)).chain(first..count.min(first + window - 1)) {
            if let Some(victim) =
                self.weigh(self.members.of(constraint)[position], constraint, lump, best)
            {
                (best, best_position) = (Some(victim), position);
            }
        }
        if count > window {
            self.members.swap(constraint, 0, best_position);
            for index in 0..self.overlaps.len() {
                let other = self.overlaps[index].0;
                if self.is_free[other.index()] {
                    best = self.weigh(other, constraint, lump, best).or(best);
                }
            }
        }
        best
    }

    /// Ranks an item by its net loss for each share of the overload that it removes, and returns
    /// it if it beats `best`.
    #[inline]
    fn weigh(
        &mut self,
        item: ItemId,
        constraint: ConstraintId,
        lump: f64,
        best: Option<Victim>,
    ) -> Option<Victim> {
        if !self.state.chosen[item.index()] {
            return None;
        }
        self.work += WEIGH_WORK + if self.sees_overlaps { 0 } else { self.state.problem.item_work };
        let net = self.state.loss(item) - self.reliefs[item.index()] - self.charge(item);
        let beats = |rank| best.is_none_or(|best| rank < best.rank);
        if !beats(net) {
            return None;
        }
        let column = self.state.instance.column(item);
        column.constraints().binary_search(&constraint).ok()?;
        let share = self.share_of_overload(column);
        let rank = if share >= 1.0 - 1e-12 { net } else { net.max(net / share) + lump };
        beats(rank).then_some(Victim { item, net, rank })
    }

    /// The mean, over the overloaded constraints, of the share of the overload that an item fills.
    fn share_of_overload(&self, column: Column<'_>) -> f64 {
        let share = |&(j, per_unit): &(ConstraintId, f64)| {
            column
                .constraints()
                .binary_search(&j)
                .map_or(0.0, |nth| (column.units()[nth] as i64 as f64 * per_unit).min(1.0))
        };
        self.overloaded.iter().map(share).sum::<f64>() / self.overloaded.len() as f64
    }

    /// Makes the move in the tracker, and returns what the evictions really lose.
    fn swap_in_tracker(&mut self, item: ItemId) -> f64 {
        if self.sees_overlaps {
            self.state.tracker.insert(item);
        }
        self.work += 2 * self.state.problem.item_work * (1 + self.evicted.len() as u64);
        let evict = |&other: &ItemId| {
            let loss = self.state.loss(other);
            self.state.tracker.remove(other);
            loss
        };
        self.evicted.iter().map(evict).sum()
    }

    fn commit(&mut self, item: ItemId, change: f64) {
        self.members.insert(item);
        self.evicted.iter().for_each(|&other| self.members.remove(other));
        for moved in self.evicted.drain(..).chain([item]) {
            if !std::mem::replace(&mut self.has_moved[moved.index()], true) {
                self.moved.push(moved);
            }
        }
        self.behind -= change;
        if self.behind < 0.0 {
            self.behind = 0.0;
            for index in self.moved.drain(..).map(ItemId::index) {
                (self.best[index], self.has_moved[index]) = (self.state.chosen[index], false);
            }
        }
    }

    #[inline]
    fn charge(&self, item: ItemId) -> f64 {
        self.climate.charge * self.charges[item.index()]
    }

    /// The number of chosen items that may be evicted.
    pub(super) fn movable(&self) -> usize {
        self.is_free
            .iter()
            .zip(&self.state.chosen)
            .filter(|&(&free, &chosen)| free && chosen)
            .count()
    }

    pub(super) fn noise(&self) -> f64 {
        self.state.problem.noise
    }

    /// The work done since this was last called.
    pub(super) fn take_work(&mut self) -> u64 {
        std::mem::take(&mut self.work)
    }

    pub(super) fn check(&self) -> Result<(), Error> {
        self.state.check()
    }

    pub(super) fn best(&self) -> Result<Selection, Error> {
        self.check().map(|()| marked(&self.best))
    }
}
