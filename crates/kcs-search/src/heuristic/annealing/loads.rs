//! The state of a search under any constraints.

use rand::RngExt;
use rand_pcg::Pcg64Mcg;

use crate::heuristic::choice::Choice;
use crate::heuristic::subproblem::Subproblem;

/// Of the chosen lots of a long constraint, only this many are considered for eviction at once.
const WINDOW: usize = 8;

#[derive(Clone, Copy)]
struct Row {
    room: i64,
    /// Where the constraint's members begin.
    first: usize,
    count: usize,
}

/// A chosen lot in a constraint.
#[derive(Clone, Copy, Default)]
struct Member {
    size: i64,
    lot: u32,
    score: f32,
}

/// A feasible choice of lots, with the room and the chosen lots of each constraint.
pub(super) struct Loads<'a> {
    problem: &'a Subproblem,
    rows: Vec<Row>,
    members: Vec<Member>,
    /// What the search takes each lot to be worth.
    scores: Vec<f32>,
    victims: Vec<u32>,
    pub(super) choice: Choice,
    work: u64,
}

impl<'a> Loads<'a> {
    /// The incumbent's choice, with every score zero.
    pub(super) fn new(problem: &'a Subproblem) -> Self {
        let mut shapes = vec![(0_i64, i64::MAX); problem.capacities.len()];
        for (j, size) in (0..problem.len()).flat_map(|lot| problem.column(lot)) {
            shapes[j] = (shapes[j].0 + 1, shapes[j].1.min(size));
        }
        let mut slots = 0;
        let rows = problem.capacities.iter().zip(shapes).map(|(&room, (length, smallest))| {
            let first = slots;
            slots += length.min(room / smallest) as usize;
            Row { room, first, count: 0 }
        });
        let mut loads = Self {
            problem,
            rows: rows.collect(),
            members: vec![Member::default(); slots],
            scores: vec![0.0; problem.len()],
            victims: Vec::new(),
            choice: Choice::new(problem.len()),
            work: 0,
        };
        problem.start().for_each(|lot| loads.add(lot));
        loads.choice.keep();
        loads
    }

    pub(super) fn set_scores(&mut self, score: impl Fn(usize) -> f32) {
        self.scores.iter_mut().enumerate().for_each(|(lot, slot)| *slot = score(lot));
        for member in &mut self.members {
            member.score = self.scores[member.lot as usize];
        }
        self.work += (self.scores.len() + self.members.len()) as u64;
    }

    /// Inserts a lot that is not chosen, evicting cheap lots to make room, unless that would lose
    /// more score than `allowed_loss`.
    #[inline]
    pub(super) fn try_insert(&mut self, lot: usize, allowed_loss: f32, rng: &mut Pcg64Mcg) {
        if self.find_victims(lot, self.scores[lot] + allowed_loss, rng) {
            while let Some(victim) = self.victims.pop() {
                self.remove(victim as usize);
            }
            self.add(lot);
            self.choice.keep_if_best();
        }
    }

    /// The work since it was last taken.
    pub(super) fn work(&self) -> u64 {
        self.work
    }

    /// The work since this was last called.
    pub(super) fn take_work(&mut self) -> u64 {
        std::mem::take(&mut self.work)
    }

    /// Whether evictions worth at most `allowance` make room for `lot`. They go to `victims`.
    #[inline]
    fn find_victims(&mut self, lot: usize, mut allowance: f32, rng: &mut Pcg64Mcg) -> bool {
        self.victims.clear();
        for (j, size) in self.problem.column(lot) {
            let row = self.rows[j];
            self.work += 2;
            if size <= row.room {
                continue;
            }
            self.work += self.victims.len() as u64;
            let mut members = &self.members[row.first..][..row.count];
            let mut need = size - row.room - self.freed(j, members);
            if members.len() > WINDOW {
                members = &members[rng.random_range(0..=members.len() - WINDOW)..][..WINDOW];
            }
            while need > 0 {
                self.work += 6 + (members.len() + self.victims.len() / 8) as u64;
                let Some(victim) = cheapest(members, need, &self.victims) else { return false };
                allowance -= victim.score;
                if allowance < 0.0 {
                    return false;
                }
                need -= victim.size;
                self.victims.push(victim.lot);
            }
        }
        true
    }

    /// The room that the victims so far leave in constraint `j`.
    #[inline]
    fn freed(&self, j: usize, members: &[Member]) -> i64 {
        let size_of = |&victim: &u32| {
            if members.len() <= WINDOW {
                members
                    .iter()
                    .map(|member| if member.lot == victim { member.size } else { 0 })
                    .sum()
            } else {
                self.problem.size(victim as usize, j)
            }
        };
        self.victims.iter().map(size_of).sum()
    }

    fn add(&mut self, lot: usize) {
        for (j, size) in self.problem.column(lot) {
            let row = &mut self.rows[j];
            self.members[row.first + row.count] =
                Member { size, lot: lot as u32, score: self.scores[lot] };
            row.count += 1;
            row.room -= size;
            self.work += 3;
        }
        self.choice.flip(lot, self.problem.values[lot]);
    }

    fn remove(&mut self, lot: usize) {
        for (j, size) in self.problem.column(lot) {
            let row = &mut self.rows[j];
            let members = &mut self.members[row.first..][..row.count];
            let at = members.iter().position(|member| member.lot == lot as u32);
            members.swap(at.expect("a chosen lot is a member of its constraints"), row.count - 1);
            row.count -= 1;
            row.room += size;
            self.work += 6 + row.count as u64 / 8;
        }
        self.choice.flip(lot, self.problem.values[lot]);
    }
}

/// The member that frees `need` for the least score, counting a small one as often as it takes.
#[inline]
fn cheapest(members: &[Member], need: i64, spared: &[u32]) -> Option<Member> {
    let (mut least, mut pick) = (f32::INFINITY, usize::MAX);
    for (at, member) in members.iter().enumerate() {
        let cost = member.score * (need as f32 / member.size as f32).max(1.0);
        if cost < least && !spared.contains(&member.lot) {
            (least, pick) = (cost, at);
        }
    }
    members.get(pick).copied()
}

#[cfg(test)]
mod tests {
    use kcs_core::Selection;
    use rand::SeedableRng;

    use super::*;
    use crate::method::Incumbent;
    use kcs_testing::random_instance;

    #[test]
    fn moves_leave_rooms_and_members_as_recomputed() {
        for seed in 0..100 {
            let (instance, rng) = (random_instance(seed, 60), &mut Pcg64Mcg::seed_from_u64(seed));
            let problem = Subproblem::new(
                &Incumbent::new(&instance, &Selection::default()),
                instance.items(),
            );
            let mut loads = Loads::new(&problem);
            loads.set_scores(|lot| problem.values[lot] as f32);
            for _ in 0..5 * problem.len() {
                let lot = rng.random_range(0..problem.len());
                if !loads.choice.is_chosen(lot) {
                    loads.try_insert(lot, rng.random(), rng);
                }
            }
            let mut room = problem.capacities.clone();
            for lot in (0..problem.len()).filter(|&lot| loads.choice.is_chosen(lot)) {
                assert!(problem.take(lot, &mut room), "seed {seed}");
            }
            for (j, row) in loads.rows.iter().enumerate() {
                let members = &loads.members[row.first..][..row.count];
                let load: i64 = members.iter().map(|member| member.size).sum();
                assert_eq!(
                    (row.room, load),
                    (room[j], problem.capacities[j] - room[j]),
                    "seed {seed}"
                );
            }
        }
    }
}
