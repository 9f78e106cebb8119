//! The best selection so far, and how it takes the good parts of another.

use foldhash::{HashMap, HashMapExt};
use kcs_core::{ConstraintId, Instance, ItemId, Selection};

/// New numbers of copies for some distinct items, within their upper bounds.
pub(crate) type Proposal = Vec<(ItemId, u64)>;

/// A feasible selection, with the room that it leaves in each constraint.
#[derive(Clone, Debug)]
pub(crate) struct Incumbent<'a> {
    instance: &'a Instance,
    copies: Vec<u64>,
    room: Vec<u64>,
}

impl<'a> Incumbent<'a> {
    /// Takes as much of `start` as is valuable and fits.
    pub(crate) fn new(instance: &'a Instance, start: &Selection) -> Self {
        let room = instance.constraints().map(|j| instance.capacity_units(j)).collect();
        let mut incumbent = Self { instance, copies: vec![0; instance.item_count()], room };
        for (item, copies) in start.iter().filter(|(item, _)| item.index() < instance.item_count())
        {
            incumbent.fill(item, copies);
        }
        incumbent
    }

    pub(crate) fn instance(&self) -> &'a Instance {
        self.instance
    }

    #[inline]
    pub(crate) fn copies(&self, item: ItemId) -> u64 {
        self.copies[item.index()]
    }

    pub(crate) fn room(&self) -> &[u64] {
        &self.room
    }

    pub(crate) fn selection(&self) -> Selection {
        Selection::from_dense(&self.copies)
    }

    /// Adds up to `wanted` copies of an item, if it is valuable and they fit.
    #[inline]
    pub(crate) fn fill(&mut self, item: ItemId, wanted: u64) {
        let wanted = wanted.min(self.instance.max(item) - self.copies(item));
        let fitting = self.instance.column(item).copies_within(wanted, |j| self.room[j.index()]);
        if fitting > 0 && self.instance.value(item) > 0.0 {
            self.set(item, self.copies(item) + fitting);
        }
    }

    /// The proposal that turns this selection into `other`.
    pub(crate) fn towards(&self, other: &Selection) -> Proposal {
        let copies = self.instance.items().zip(other.to_dense(self.copies.len()));
        copies.filter(|&(item, copies)| copies != self.copies(item)).collect()
    }

    /// What following all of `changes` would gain.
    pub(crate) fn gain(&self, changes: &[(ItemId, u64)]) -> f64 {
        changes
            .iter()
            .map(|&(item, to)| self.instance.value(item) * self.rise(item, to) as f64)
            .sum()
    }

    /// The value of the copies that `changes` would give up.
    pub(crate) fn turnover(&self, changes: &[(ItemId, u64)]) -> f64 {
        let lost = |&(item, to): &(ItemId, u64)| {
            self.copies(item).saturating_sub(to) as f64 * self.instance.value(item)
        };
        changes.iter().map(lost).sum()
    }

    /// Splits a proposal into pieces that do not need each other's room, and follows each piece
    /// that fits and loses nothing. Returns the gain.
    pub(crate) fn absorb(&mut self, proposal: &[(ItemId, u64)]) -> f64 {
        let mut gained = 0.0;
        for piece in self.pieces(proposal) {
            let gain = self.gain(&piece);
            if gain >= 0.0 && self.follow(piece) {
                gained += gain;
            }
        }
        gained
    }

    /// Two changes are in one piece if they share a constraint that the additions would overfill.
    fn pieces(&self, proposal: &[(ItemId, u64)]) -> Vec<Proposal> {
        let changes: Proposal =
            proposal.iter().copied().filter(|&(item, to)| to != self.copies(item)).collect();
        let mut added = vec![0_u64; self.room.len()];
        for &(item, to) in &changes {
            for (j, size) in self.instance.column(item).iter() {
                let more = size.saturating_mul(to.saturating_sub(self.copies(item)));
                added[j.index()] = added[j.index()].saturating_add(more);
            }
        }
        let mut groups = Groups((0..changes.len()).collect());
        let mut first_in = vec![u32::MAX; self.room.len()];
        let is_contested = |j: &&ConstraintId| added[j.index()] > self.room[j.index()];
        for (change, &(item, _)) in changes.iter().enumerate() {
            for j in self.instance.column(item).constraints().iter().filter(is_contested) {
                let first = &mut first_in[j.index()];
                *first = (change as u32).min(*first);
                groups.join(*first as usize, change);
            }
        }
        let (mut pieces, mut numbers) = (Vec::<Proposal>::new(), HashMap::new());
        for (index, change) in changes.into_iter().enumerate() {
            let number = *numbers.entry(groups.leader(index)).or_insert(pieces.len());
            pieces.resize_with(pieces.len().max(number + 1), Vec::new);
            pieces[number].push(change);
        }
        pieces
    }

    /// Makes all of the changes, or none if they do not fit.
    fn follow(&mut self, mut piece: Proposal) -> bool {
        piece.sort_by_key(|&(item, to)| to > self.copies(item));
        let before: Proposal = piece.iter().map(|&(item, _)| (item, self.copies(item))).collect();
        for (done, &(item, to)) in piece.iter().enumerate() {
            let more = to.saturating_sub(self.copies(item));
            if self.instance.column(item).copies_within(more, |j| self.room[j.index()]) < more {
                before[..done].iter().rev().for_each(|&(item, copies)| self.set(item, copies));
                return false;
            }
            self.set(item, to);
        }
        true
    }

    fn rise(&self, item: ItemId, to: u64) -> i128 {
        i128::from(to) - i128::from(self.copies(item))
    }

    fn set(&mut self, item: ItemId, to: u64) {
        let from = std::mem::replace(&mut self.copies[item.index()], to);
        for (j, size) in self.instance.column(item).iter() {
            self.room[j.index()] = self.room[j.index()] + size * from - size * to;
        }
    }
}

/// Disjoint sets, each member pointing towards its leader.
struct Groups(Vec<usize>);

impl Groups {
    fn leader(&mut self, mut member: usize) -> usize {
        while self.0[member] != member {
            self.0[member] = self.0[self.0[member]];
            member = self.0[member];
        }
        member
    }

    fn join(&mut self, a: usize, b: usize) {
        let (a, b) = (self.leader(a), self.leader(b));
        self.0[a.max(b)] = a.min(b);
    }
}

#[cfg(test)]
mod tests {
    use rand::{RngExt, SeedableRng};
    use rand_pcg::Pcg64Mcg;

    use super::*;
    use crate::testing::random_instance;

    #[test]
    fn any_proposals_leave_the_room_as_recomputed() {
        for seed in 0..200 {
            let (instance, rng) = (random_instance(seed, 30), &mut Pcg64Mcg::seed_from_u64(seed));
            let mut incumbent = Incumbent::new(&instance, &Selection::default());
            for _ in 0..20 {
                let before = instance.value_of(&incumbent.selection());
                let wish = |item| (item, rng.random_range(0..=instance.max(item)));
                let mut proposal: Proposal = instance.items().map(wish).collect();
                proposal.retain(|_| rng.random_bool(0.3));
                let gain = incumbent.absorb(&proposal);

                let selection = incumbent.selection();
                let after = instance.value_of(&selection);
                assert!(
                    gain >= 0.0 && (before + gain - after).abs() <= 1e-9 * after,
                    "seed {seed}"
                );
                for (j, load) in instance.constraints().zip(instance.load_units(&selection)) {
                    assert_eq!(load + incumbent.room[j.index()], instance.capacity_units(j));
                }
            }
        }
    }

    #[test]
    fn a_worse_proposal_still_gives_its_better_pieces() {
        let mut builder = Instance::builder();
        let [left, right] = [(); 2].map(|()| builder.constraint(1.0).id());
        let [a, b, c, d] = [(1.0, left), (2.0, left), (9.0, right), (3.0, right)]
            .map(|(value, side)| builder.item(value, [(side, 1.0)]).id());
        let instance = builder.build().unwrap();
        let mut incumbent = Incumbent::new(&instance, &Selection::from_iter([a, c]));
        assert_eq!(incumbent.absorb(&[(a, 0), (b, 1), (c, 0), (d, 1)]), 1.0);
        assert_eq!(incumbent.selection(), Selection::from_iter([b, c]));
    }
}
