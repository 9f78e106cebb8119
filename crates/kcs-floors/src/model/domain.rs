//! The range of each item, narrowed by propagation and widened again by undoing.

use std::collections::VecDeque;

use super::Program;

/// One propagation ends after the work of this many passes over the program, and this much more.
/// Wide ranges can otherwise shrink by one copy at a time, for ever.
const MOST_PASSES: u64 = 10;
const MORE_WORK: u64 = 2000;

/// A longer row waits until no short one does, so that it is not read again after each small step.
const LONGEST_SHORT_ROW: usize = 100;

/// A range of copies for one item.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Span {
    pub(crate) item: usize,
    pub(crate) lower: f64,
    pub(crate) upper: f64,
}

impl Span {
    pub(crate) fn fixed(item: usize, copies: f64) -> Self {
        Self { item, lower: copies, upper: copies }
    }

    pub(crate) fn width(&self) -> f64 {
        self.upper - self.lower
    }

    /// Whether a selection keeps within it.
    pub(crate) fn holds(&self, copies: &[f64]) -> bool {
        (self.lower..=self.upper).contains(&copies[self.item])
    }
}

#[derive(Clone, Debug)]
pub(crate) struct Domain {
    pub(crate) lower: Vec<f64>,
    pub(crate) upper: Vec<f64>,
    /// Each row's load with all items at their lower bounds, and with all at their upper bounds.
    least: Vec<f64>,
    most: Vec<f64>,
    /// The most that one item can add to each row. With that much to spare, nothing follows.
    reach: Vec<f64>,
    /// The ranges that were replaced, each with the level at which its item was saved before.
    /// An item is saved once for each level, and not at all at level 0, which is never undone.
    trail: Vec<(Span, u32)>,
    saved_at: Vec<u32>,
    /// The length of the trail when each level was opened.
    levels: Vec<usize>,
    /// How often a range has been narrowed.
    pub(crate) changes: u64,
    /// The short rows that wait to be propagated, and the long ones.
    queues: [VecDeque<u32>; 2],
    is_queued: Vec<bool>,
    pub(crate) work: u64,
}

impl Domain {
    /// The program's own ranges, with every row waiting to be propagated.
    pub(crate) fn new(program: &Program) -> Self {
        let rows = program.row_count();
        let reach = |row| {
            program.rows.line(row).map(|(i, size)| size * program.uppers[i]).fold(0.0, f64::max)
        };
        let mut domain = Self {
            lower: vec![0.0; program.item_count()],
            upper: program.uppers.clone(),
            least: vec![0.0; rows],
            most: program.loads(&program.uppers),
            reach: (0..rows).map(reach).collect(),
            trail: Vec::new(),
            saved_at: vec![0; program.item_count()],
            levels: Vec::new(),
            changes: 0,
            queues: Default::default(),
            is_queued: vec![false; rows],
            work: program.extent(),
        };
        (0..rows).for_each(|row| domain.enqueue(program, row));
        domain
    }

    #[inline]
    pub(crate) fn span(&self, item: usize) -> Span {
        Span { item, lower: self.lower[item], upper: self.upper[item] }
    }

    pub(crate) fn spans(&self) -> impl Iterator<Item = Span> {
        (0..self.lower.len()).map(|item| self.span(item))
    }

    /// Whether the ranges still allow a load under a row's floor.
    pub(crate) fn may_fall_short(&self, program: &Program, row: usize) -> bool {
        self.least[row] < program.floors[row]
    }

    pub(crate) fn may_overload(&self, program: &Program, row: usize) -> bool {
        self.most[row] > program.capacities[row]
    }

    /// The number of levels that are open.
    pub(crate) fn level(&self) -> usize {
        self.levels.len()
    }

    /// Opens a level: what is narrowed from now on can be undone.
    pub(crate) fn open_level(&mut self) {
        self.levels.push(self.trail.len());
    }

    /// The memory that undoing takes.
    pub(crate) fn trail_bytes(&self) -> usize {
        size_of_val(&self.trail[..])
    }

    /// Undoes all that was narrowed above a level.
    pub(crate) fn backtrack(&mut self, program: &Program, level: usize) {
        let kept = self.levels.get(level).copied().unwrap_or(self.trail.len());
        while self.trail.len() > kept
            && let Some((span, saved_at)) = self.trail.pop()
        {
            self.saved_at[span.item] = saved_at;
            self.set(program, span);
        }
        self.levels.truncate(level);
        self.clear_queues();
    }

    /// Keeps an item within a span as well. Says whether any copies remain possible.
    pub(crate) fn narrow(&mut self, program: &Program, span: Span) -> bool {
        let old = self.span(span.item);
        let new =
            Span { lower: old.lower.max(span.lower), upper: old.upper.min(span.upper), ..old };
        if new.lower > new.upper {
            return false;
        }
        if new != old {
            let level = self.levels.len() as u32;
            if self.saved_at[span.item] != level {
                self.trail.push((old, std::mem::replace(&mut self.saved_at[span.item], level)));
            }
            self.changes += 1;
            self.set(program, new);
            for &row in program.columns.indices(span.item) {
                let (room, spare) = self.margins(program, row as usize);
                let reach = self.reach[row as usize];
                let matters = (new.lower > old.lower && room < reach)
                    || (new.upper < old.upper && spare < reach);
                if matters {
                    self.enqueue(program, row as usize);
                }
            }
        }
        true
    }

    /// Narrows the ranges by what each row implies. Says whether a selection may still exist.
    pub(crate) fn propagate(&mut self, program: &Program) -> bool {
        let end = self.work + MOST_PASSES * program.extent() + MORE_WORK;
        let mut is_possible = true;
        while is_possible
            && self.work < end
            && let Some(row) = self.queues.iter_mut().find_map(VecDeque::pop_front)
        {
            is_possible = self.visit(program, row as usize, end);
            self.is_queued[row as usize] = false;
        }
        self.clear_queues();
        is_possible
    }

    #[inline]
    fn enqueue(&mut self, program: &Program, row: usize) {
        if !std::mem::replace(&mut self.is_queued[row], true) {
            let is_long = program.rows.line(row).len() > LONGEST_SHORT_ROW;
            self.queues[usize::from(is_long)].push_back(row as u32);
        }
    }

    /// Propagates one row, again while that fixes items and the work is under `end`.
    fn visit(&mut self, program: &Program, row: usize, end: u64) -> bool {
        loop {
            let (room, spare) = self.margins(program, row);
            if room < 0.0 || spare < 0.0 || room + spare < self.most[row] - self.least[row] {
                return false;
            }
            let margin = room.min(spare);
            if margin >= self.reach[row] || self.least[row] == self.most[row] {
                return true;
            }
            self.work += program.rows.line(row).len() as u64 / 2;
            let mut has_fixed = false;
            for (item, size) in program.rows.line(row) {
                let Span { lower, upper, .. } = self.span(item);
                if size * (upper - lower) > margin {
                    let (least, most) = ((spare / size).floor(), (room / size).floor());
                    let span = Span { item, lower: upper - least, upper: lower + most };
                    if !self.narrow(program, span) {
                        return false;
                    }
                    has_fixed |= self.lower[item] == self.upper[item];
                }
            }
            if !has_fixed || self.work >= end {
                return true;
            }
        }
    }

    /// What can be added to a row's least load, and what can be taken from its most.
    #[inline]
    fn margins(&self, program: &Program, row: usize) -> (f64, f64) {
        (program.capacities[row] - self.least[row], self.most[row] - program.floors[row])
    }

    fn set(&mut self, program: &Program, Span { item, lower, upper }: Span) {
        if lower != self.lower[item] {
            program.columns.add_to(item, lower - self.lower[item], &mut self.least);
        }
        if upper != self.upper[item] {
            program.columns.add_to(item, upper - self.upper[item], &mut self.most);
        }
        (self.lower[item], self.upper[item]) = (lower, upper);
        self.work += 3 + program.columns.line(item).len() as u64;
    }

    fn clear_queues(&mut self) {
        let waiting = self.queues.iter_mut().flat_map(|queue| queue.drain(..));
        waiting.for_each(|row| self.is_queued[row as usize] = false);
    }
}

#[cfg(test)]
mod tests;
