//! Mixed-integer rounding cuts, from single rows and from the tableau, derived in whole numbers.
//!
//! Every load is a whole number too, so any whole multiples of the rows add up to an equation among
//! whole variables. The simplex only suggests the multiples.

use kcs_core::Budget;

use super::{MOST_STEP_WORK, is_time_up};
use crate::model::{MOST_WHOLE, Matrix, Program};
use crate::relaxation::Simplex;

/// The tableau's multipliers are counted in parts of this, which holds all small denominators.
const DENOMINATOR: i128 = 720_720 * 17 * 19 * 16;

/// With no more rows than this, and multiples no greater, no sum leaves 128 bits.
const MOST_ROWS: usize = 1 << 9;
const MOST_MULTIPLE: f64 = (1_u64 << 50) as f64;

/// A cut is rounded until its sizes are at most this.
const MOST_SIZE: i128 = 100_000;

/// A point nearer to a cut than this is not worth cutting off.
const LEAST_DEPTH: f64 = 1e-3;

/// The divisors that are tried on a single row.
const MOST_DIVISORS: usize = 6;

/// Two cuts are nearly the same if the cosine of their angle is over this.
const MOST_COSINE: f64 = 0.9;

/// The deepest cuts that are compared in one round.
const MOST_CUTS: usize = 1000;

/// The rows of the tableau that are tried in one round.
const MOST_TABLEAU_ROWS: usize = 300;

/// `sizes · x ≤ capacity`, where sizes may be negative.
#[derive(Clone, Debug)]
pub(super) struct Cut {
    sizes: Vec<(usize, f64)>,
    capacity: f64,
    length: f64,
    /// How far beyond it the point lies.
    depth: f64,
}

/// A variable of an equation: an item, or after those the load of a row.
#[derive(Clone, Copy, Debug)]
struct Term {
    variable: usize,
    multiple: i128,
    range: [f64; 2],
    value: f64,
    /// Whether it is counted down from its upper bound.
    is_complemented: bool,
}

impl Term {
    fn origin(&self) -> f64 {
        self.range[usize::from(self.is_complemented)]
    }

    fn sign(&self) -> i128 {
        if self.is_complemented { -1 } else { 1 }
    }
}

/// The rounding of `Σ multiple × variable ≤ 0` by a divisor.
#[derive(Clone, Copy)]
struct Rounding {
    divisor: i128,
    remainder: i128,
    capacity: i128,
}

impl Rounding {
    fn of(terms: &[Term], divisor: i128) -> Option<Self> {
        let room: i128 = terms.iter().map(|term| -term.multiple * term.origin() as i128).sum();
        let remainder = room.rem_euclid(divisor);
        let capacity = (divisor - remainder) * room.div_euclid(divisor);
        let share = remainder as f64 / divisor as f64;
        (0.005..0.995).contains(&share).then_some(Self { divisor, remainder, capacity })
    }

    /// The size in the cut of a term's distance from its origin.
    fn size(&self, term: &Term) -> i128 {
        let multiple = term.sign() * term.multiple;
        let whole = multiple.div_euclid(self.divisor);
        (self.divisor - self.remainder) * whole
            + (multiple - whole * self.divisor - self.remainder).max(0)
    }

    /// About how far the point lies beyond the cut.
    fn depth(&self, terms: &[Term]) -> f64 {
        let (mut load, mut square) = (0.0, 1e-9);
        for term in terms {
            let size = self.size(term) as f64;
            load += size * (term.value - term.origin()).abs();
            square += size * size;
        }
        (load - self.capacity as f64) / square.sqrt()
    }
}

pub(super) struct Separator<'a> {
    program: &'a Program,
    point: &'a [f64],
    loads: Vec<f64>,
    load_ranges: Vec<[f64; 2]>,
    /// A sum of rows by item, and the items that may have an entry in it.
    sum: Vec<i128>,
    touched: Vec<usize>,
    cuts: Vec<Cut>,
    work: usize,
}

impl<'a> Separator<'a> {
    pub(super) fn new(program: &'a Program, point: &'a [f64]) -> Self {
        Self {
            program,
            point,
            loads: program.loads(point),
            load_ranges: (0..program.row_count()).map(|row| program.load_range(row)).collect(),
            sum: vec![0; program.item_count()],
            touched: Vec::new(),
            cuts: Vec::new(),
            work: program.extent() as usize,
        }
    }

    /// Rounds each side of a row, after Marchand and Wolsey.
    pub(super) fn round_row(&mut self, row: usize, budget: &mut Budget<'_>) {
        let is_inside = |term: &Term| (term.value - term.origin()).abs() > 1e-6;
        let limits = [(-1, self.program.has_floor(row)), (1, self.program.has_capacity(row))];
        for (sign, _) in limits.into_iter().filter(|&(_, is_limited)| is_limited) {
            let mut terms = self.equation(&[(row, sign)]);
            let Some((load, items)) = terms.split_last_mut() else { continue };
            load.is_complemented = sign > 0;
            let inside: Vec<usize> = (0..items.len()).filter(|&k| is_inside(&items[k])).collect();
            let mut divisors: Vec<i128> = inside.iter().map(|&k| items[k].multiple.abs()).collect();
            divisors.extend(items.iter().map(|term| term.multiple.abs()).max());
            divisors.sort_unstable_by(|a, b| b.cmp(a));
            divisors.dedup();
            divisors.truncate(if inside.is_empty() { 0 } else { MOST_DIVISORS });
            let mut best = (LEAST_DEPTH, None);
            for flipped in [None].into_iter().chain(inside.iter().take(MOST_DIVISORS).map(Some)) {
                if self.work as u64 > MOST_STEP_WORK || is_time_up(budget) {
                    break;
                }
                flipped.into_iter().for_each(|&k| terms[k].is_complemented ^= true);
                let before = best.0;
                for rounding in divisors.iter().filter_map(|&by| Rounding::of(&terms, by)) {
                    let depth = rounding.depth(&terms);
                    best = if depth > best.0 { (depth, Some(rounding)) } else { best };
                    self.work += 6 * terms.len();
                }
                if best.0 == before {
                    flipped.into_iter().for_each(|&k| terms[k].is_complemented ^= true);
                }
            }
            if let Some(rounding) = best.1 {
                self.add(&terms, rounding, usize::MAX);
            }
        }
        budget.spend(std::mem::take(&mut self.work) as u64);
    }

    /// Makes Gomory's cuts for the most fractional basic items, of at most `longest` entries.
    pub(super) fn round_tableau(
        &mut self,
        simplex: &mut Simplex,
        longest: usize,
        budget: &mut Budget<'_>,
    ) {
        let doubt = |item: usize| self.point.get(item).map_or(0.0, |it| (it - it.round()).abs());
        let rows = simplex.basis().iter().map(|&item| doubt(item)).zip(0..);
        let mut rows: Vec<(f64, usize)> = rows.filter(|row| row.0 > 0.01).collect();
        rows.sort_by(|a, b| b.0.total_cmp(&a.0));
        for (_, row) in rows.into_iter().take(MOST_TABLEAU_ROWS) {
            let scaled = simplex.multipliers(row).into_iter().map(|it| it * DENOMINATOR as f64);
            let used: Vec<_> = scaled.enumerate().filter(|it| it.1.abs() >= 0.5).collect();
            if used.len() <= MOST_ROWS && used.iter().all(|it| it.1.abs() <= MOST_MULTIPLE) {
                let whole: Vec<_> = used.iter().map(|it| (it.0, it.1.round() as i128)).collect();
                let terms = self.equation(&whole);
                if let Some(rounding) = Rounding::of(&terms, DENOMINATOR) {
                    self.add(&terms, rounding, longest);
                }
            }
            if !budget.spend(simplex.take_work() + std::mem::take(&mut self.work) as u64) {
                return;
            }
        }
    }

    /// The deepest cuts that differ enough, with at most `room` entries in all.
    pub(super) fn into_cuts(mut self, mut room: usize, budget: &mut Budget<'_>) -> Vec<Cut> {
        self.cuts.sort_by(|a, b| b.depth.total_cmp(&a.depth));
        let (mut chosen, mut dense) = (Vec::<Cut>::new(), vec![0.0; self.point.len()]);
        let mut work = 0;
        for cut in self.cuts.into_iter().take(MOST_CUTS) {
            if cut.sizes.len() > room || work > MOST_STEP_WORK || is_time_up(budget) {
                continue;
            }
            cut.sizes.iter().for_each(|&(item, size)| dense[item] = size / cut.length);
            let is_new = chosen.iter().all(|other| {
                let product: f64 = other.sizes.iter().map(|&(i, size)| size * dense[i]).sum();
                work += 1 + other.sizes.len() as u64 / 3;
                product <= MOST_COSINE * other.length
            });
            cut.sizes.iter().for_each(|&(item, _)| dense[item] = 0.0);
            if is_new {
                room -= cut.sizes.len();
                chosen.push(cut);
            }
        }
        budget.spend(work);
        chosen
    }

    fn add_row(&mut self, row: usize, multiple: i128) {
        for (item, size) in self.program.rows.line(row) {
            self.add_item(item, multiple * i128::from(size as i64));
        }
        self.work += self.program.rows.line(row).len();
    }

    #[inline]
    fn add_item(&mut self, item: usize, multiple: i128) {
        if self.sum[item] == 0 {
            self.touched.push(item);
        }
        self.sum[item] += multiple;
    }

    fn take_sum(&mut self) -> Vec<(usize, i128)> {
        let all = self.touched.drain(..).map(|item| (item, std::mem::take(&mut self.sum[item])));
        all.filter(|&(_, multiple)| multiple != 0).collect()
    }

    /// The sum of some rows less their loads, with each variable counted from its nearer bound.
    fn equation(&mut self, rows: &[(usize, i128)]) -> Vec<Term> {
        rows.iter().for_each(|&(row, multiple)| self.add_row(row, multiple));
        let (items, count) = (self.take_sum(), self.point.len());
        let loads = rows.iter().map(|&(row, multiple)| (count + row, -multiple));
        let term = |(variable, multiple): (usize, i128)| {
            let (range, value) = match variable.checked_sub(count) {
                Some(row) => (self.load_ranges[row], self.loads[row]),
                None => ([0.0, self.program.uppers[variable]], self.point[variable]),
            };
            let is_complemented = range[1] - value < value - range[0];
            Term { variable, multiple, range, value, is_complemented }
        };
        items.into_iter().chain(loads).map(term).collect()
    }

    /// Writes a cut in terms of the items alone, and keeps it if it is deep and short enough.
    fn add(&mut self, terms: &[Term], rounding: Rounding, longest: usize) {
        let mut capacity = rounding.capacity;
        for term in terms {
            let size = term.sign() * rounding.size(term);
            capacity += size * term.origin() as i128;
            match term.variable.checked_sub(self.point.len()) {
                Some(row) if size != 0 => self.add_row(row, size),
                Some(_) => {}
                None => self.add_item(term.variable, size),
            }
        }
        self.work += 12 * terms.len();
        let sizes = self.take_sum();
        let largest = sizes.iter().map(|it| it.1.abs()).max().unwrap_or(1);
        let common = sizes.iter().fold(0, |so_far, it| wide_gcd(it.1.abs(), so_far)).max(1);
        let unit = if largest / common <= MOST_SIZE { common } else { largest / MOST_SIZE };
        let mut cut = Cut { sizes: Vec::new(), capacity: 0.0, length: 0.0, depth: 0.0 };
        let mut reach = 0.0;
        for (item, size) in sizes {
            let (units, upper) = ((size + unit / 2).div_euclid(unit), self.program.uppers[item]);
            // Where a size is rounded up, the capacity makes room for that.
            capacity += (units * unit - size).max(0) * upper as i128;
            cut.sizes.extend((units != 0).then_some((item, units as f64)));
            reach += units.abs() as f64 * upper;
        }
        cut.capacity = capacity.div_euclid(unit) as f64;
        cut.length = cut.sizes.iter().map(|it| it.1 * it.1).sum::<f64>().sqrt();
        let load: f64 = cut.sizes.iter().map(|&(item, size)| size * self.point[item]).sum();
        cut.depth = (load - cut.capacity) / cut.length;
        let is_exact = reach.max(cut.capacity.abs()) <= MOST_WHOLE;
        if is_exact && cut.depth > LEAST_DEPTH && (1..=longest).contains(&cut.sizes.len()) {
            self.cuts.push(cut);
        }
    }
}

fn wide_gcd(a: i128, b: i128) -> i128 {
    if b <= 1 { if b == 0 { a } else { 1 } } else { wide_gcd(b, a % b) }
}

/// The program with the rows that are `kept`, and then the cuts.
pub(super) fn with_cuts(program: &Program, kept: &[usize], cuts: &[Cut]) -> Program {
    let mut rows = Matrix::default();
    kept.iter().for_each(|&row| rows.push_line(program.rows.line(row)));
    cuts.iter().for_each(|cut| rows.push_line(cut.sizes.iter().copied()));
    let floors = kept.iter().map(|&row| program.floors[row]);
    let capacities = kept.iter().map(|&row| program.capacities[row]);
    Program {
        costs: program.costs.clone(),
        uppers: program.uppers.clone(),
        floors: floors.chain(cuts.iter().map(|_| f64::NEG_INFINITY)).collect(),
        capacities: capacities.chain(cuts.iter().map(|cut| cut.capacity)).collect(),
        columns: rows.transposed(program.item_count()),
        rows,
        debug: program.debug.clone(),
        ..*program
    }
}
