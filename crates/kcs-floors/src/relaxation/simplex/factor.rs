//! The inverse of a basis as a product of eta matrices: a sparse LU, and one more for each pivot.

use kcs_core::Budget;

use crate::model::Matrix;

/// Smaller entries are rounding error.
pub(super) const NOISE: f64 = 1e-12;

/// A pivot is at least this share of the largest entry in its column...
const THRESHOLD: f64 = 0.1;
/// ...and a column with no entry this large depends on the others.
const LEAST_PIVOT: f64 = 1e-9;

/// Once elimination has filled in this many entries, at 32 bytes each, the other columns are left out.
const MOST_FILL: usize = 8 << 20;

/// Applying an eta divides one entry by its pivot, and takes multiples of that from others.
#[derive(Clone, Debug, Default)]
pub(super) struct Factor {
    /// Each eta's row, and the inverse of its pivot.
    pivots: Vec<(u32, f64)>,
    etas: Matrix,
}

impl Factor {
    pub(super) fn len(&self) -> usize {
        self.pivots.len()
    }

    /// The work of one solve.
    pub(super) fn size(&self) -> usize {
        self.etas.nonzero_count() + 2 * self.len()
    }

    /// Undoes the pivots since the factor had this length.
    pub(super) fn truncate(&mut self, len: usize) {
        self.pivots.truncate(len);
        self.etas.truncate(len);
    }

    pub(super) fn push(
        &mut self,
        row: usize,
        pivot: f64,
        rest: impl Iterator<Item = (usize, f64)>,
    ) {
        self.pivots.push((row as u32, pivot.recip()));
        self.etas.push_line(rest);
    }

    /// Multiplies a column by the inverse.
    pub(super) fn solve(&self, column: &mut [f64]) {
        for (eta, &(row, inverse)) in self.pivots.iter().enumerate() {
            let entry = column[row as usize];
            if entry.abs() > NOISE {
                column[row as usize] = entry * inverse;
                self.etas.add_to(eta, -entry * inverse, column);
            }
        }
    }

    /// Multiplies a row by the inverse.
    pub(super) fn solve_transposed(&self, row: &mut [f64]) {
        for (eta, &(at, inverse)) in self.pivots.iter().enumerate().rev() {
            row[at as usize] = (row[at as usize] - self.etas.dot(eta, row)) * inverse;
        }
    }
}

/// One column during elimination. Its first `settled` entries are in rows that have their pivot.
#[derive(Clone, Debug, Default)]
struct Column {
    entries: Vec<(usize, f64)>,
    settled: usize,
    is_done: bool,
}

impl Column {
    fn active(&self) -> &[(usize, f64)] {
        &self.entries[self.settled..]
    }
}

/// Gaussian elimination that pivots on single entries first, and then in the shortest column.
/// It can pause after any pivot, and keeps its memory from one use to the next.
#[derive(Clone, Debug, Default)]
pub(super) struct Elimination {
    /// The basic items, their columns, and the columns that have their pivots, in that order.
    items: Vec<usize>,
    columns: Vec<Column>,
    pivoted: Vec<usize>,
    fill: usize,
    /// For each row, the columns that have had an entry in it, and how many still count.
    patterns: Vec<Vec<u32>>,
    counts: Vec<u32>,
    /// The columns by length and the rows of one entry. Both may be out of date.
    by_length: Vec<Vec<u32>>,
    shortest: usize,
    single_rows: Vec<usize>,
    multiples: Vec<f64>,
    /// The work since the elimination began.
    pub(super) work: usize,
}

impl Elimination {
    /// Goes on factoring until it is done or the budget ends. Once done, it returns the row that
    /// each item stands for. Items that depend on others are left out.
    pub(super) fn resume(
        &mut self,
        factor: &mut Factor,
        budget: &mut Budget<'_>,
    ) -> Option<Vec<(usize, usize)>> {
        let mut counted = self.work;
        while let Some((column, at)) = self.next_pivot() {
            self.eliminate(column, at, factor);
            self.pivoted.push(column);
            let work = self.work - std::mem::replace(&mut counted, self.work);
            budget.spend(work as u64).then_some(())?;
        }
        let mut placed = Vec::with_capacity(self.pivoted.len());
        for &index in self.pivoted.iter().rev() {
            let Column { entries, settled, .. } = &self.columns[index];
            let (row, pivot) = entries[*settled];
            factor.push(row, pivot, entries[..*settled].iter().copied());
            placed.push((self.items[index], row));
        }
        self.work += 20 * self.items.len() + self.patterns.len() + 2 * factor.size();
        budget.spend((self.work - counted) as u64);
        Some(placed)
    }

    /// Begins to factor the basis of the `items` and of the slacks of the rows that are `slack`.
    pub(super) fn begin(
        &mut self,
        matrix: &Matrix,
        items: Vec<usize>,
        slack: &[bool],
        factor: &mut Factor,
    ) {
        factor.truncate(0);
        self.pivoted.clear();
        self.by_length.iter_mut().for_each(Vec::clear);
        (self.fill, self.work) = (0, 0);
        self.columns.resize_with(items.len().max(self.columns.len()), Column::default);
        self.patterns.resize_with(slack.len(), Vec::new);
        self.patterns.iter_mut().for_each(Vec::clear);
        self.multiples.resize(slack.len(), 0.0);
        self.shortest = 0;
        for (index, &item) in items.iter().enumerate() {
            let column = &mut self.columns[index];
            column.entries.clear();
            column.entries.extend(matrix.line(item).filter(|&(row, _)| slack[row]));
            (column.settled, column.is_done) = (column.entries.len(), false);
            column.entries.extend(matrix.line(item).filter(|&(row, _)| !slack[row]));
            column.active().iter().for_each(|&(row, _)| self.patterns[row].push(index as u32));
            self.file(index);
        }
        self.counts.clear();
        self.counts.extend(self.patterns.iter().map(|pattern| pattern.len() as u32));
        self.single_rows.clear();
        self.single_rows.extend((0..slack.len()).filter(|&row| self.counts[row] == 1));
        self.items = items;
    }

    fn file(&mut self, column: usize) {
        let length = self.columns[column].active().len();
        if length >= self.by_length.len() {
            self.by_length.resize_with(length + 1, Vec::new);
        }
        self.by_length[length].push(column as u32);
        self.shortest = self.shortest.min(length);
    }

    /// A column, and the place of its pivot among its active entries.
    fn next_pivot(&mut self) -> Option<(usize, usize)> {
        while self.fill <= MOST_FILL {
            let single = if self.shortest > 1 { self.single_rows.pop() } else { None };
            let index = match single {
                Some(row) => {
                    let mut open = self.patterns[row].iter().map(|&column| column as usize);
                    let found = open.find(|&column| !self.columns[column].is_done);
                    let Some(column) = found.filter(|_| self.counts[row] == 1) else { continue };
                    column
                }
                None => match self.by_length.get_mut(self.shortest)?.pop() {
                    Some(column) => column as usize,
                    None => {
                        self.shortest += 1;
                        continue;
                    }
                },
            };
            let (column, active) = (&self.columns[index], self.columns[index].active());
            if column.is_done || (single.is_none() && active.len() != self.shortest) {
                continue;
            }
            self.work += active.len() / 2;
            let largest = active.iter().map(|entry| entry.1.abs()).fold(0.0, f64::max);
            let least = (THRESHOLD * largest).max(LEAST_PIVOT);
            let large = (0..active.len()).filter(|&at| active[at].1.abs() >= least);
            match large.min_by_key(|&at| self.counts[active[at].0]) {
                Some(at) if single.is_none() || self.counts[active[at].0] == 1 => {
                    return Some((index, at));
                }
                Some(_) => {}
                None => self.retire(index),
            }
        }
        None
    }

    fn retire(&mut self, column: usize) {
        self.columns[column].is_done = true;
        for &(row, _) in self.columns[column].active() {
            self.counts[row] -= 1;
            if self.counts[row] == 1 {
                self.single_rows.push(row);
            }
        }
    }

    fn eliminate(&mut self, index: usize, at: usize, factor: &mut Factor) {
        self.retire(index);
        let mut column = std::mem::take(&mut self.columns[index]);
        column.entries.swap(column.settled, column.settled + at);
        let (row, pivot) = column.entries[column.settled];
        let below = &mut column.entries[column.settled + 1..];
        below.iter_mut().for_each(|entry| entry.1 /= pivot);
        if !below.is_empty() {
            factor.push(row, 1.0, below.iter().copied());
        }
        let pattern = std::mem::take(&mut self.patterns[row]);
        for other in pattern.iter().map(|&other| other as usize) {
            if other != index && !self.columns[other].is_done {
                self.update(other, row, below);
            }
        }
        (self.patterns[row], self.counts[row], self.columns[index]) = (pattern, 0, column);
    }

    /// Takes from a column the multiples of its entry in the pivot's row.
    fn update(&mut self, index: usize, row: usize, below: &[(usize, f64)]) {
        let column = &mut self.columns[index];
        let Some(at) = column.active().iter().position(|entry| entry.0 == row) else { return };
        column.entries.swap(column.settled, column.settled + at);
        let entry = column.entries[column.settled].1;
        column.settled += 1;
        if !below.is_empty() && entry.abs() > NOISE {
            below.iter().for_each(|&(row, multiple)| self.multiples[row] = multiple);
            for (row, own) in &mut column.entries[column.settled..] {
                *own -= entry * std::mem::take(&mut self.multiples[*row]);
            }
            for &(row, _) in below {
                let multiple = std::mem::take(&mut self.multiples[row]);
                if multiple.abs() > NOISE {
                    column.entries.push((row, -entry * multiple));
                    self.patterns[row].push(index as u32);
                    self.counts[row] += 1;
                    self.fill += 1;
                }
            }
        }
        self.work += 4 + (column.active().len() + below.len()) / 2;
        self.file(index);
    }
}

#[cfg(test)]
mod tests;
