//! A problem as a [`Program`], item for item and row for row, and the way back.

use kcs_core::{ConstraintId, ItemId, Problem, Selection, Sense, Sum, Total, UNLIMITED, gcd};

use super::{MOST_WHOLE, Matrix, Program};

/// More than the relative error in a quotient of two numbers as written.
const ERROR: f64 = 4.0 * f64::EPSILON;

/// Every decimal of up to this many digits is the one that prints for its float.
const DIGITS: i32 = 15;

/// The most load of a loose row. Its sizes are then off by less than [`LOOSE_ERROR`] units.
const LOOSE_LOAD: f64 = MOST_WHOLE / 4.0;
const LOOSE_ERROR: f64 = 3.0;

/// Below this, floats may be far from the decimals that print for them.
const LEAST_LOOSE_LIMIT: f64 = 1e-290;

/// How a program's copies, costs and prices stand to a problem's.
#[derive(Debug)]
pub(crate) struct Image<'a> {
    pub(crate) problem: &'a Problem,
    /// The copies from which the program counts.
    base: Selection,
    /// The cost of the base, with the constant.
    base_cost: Total,
    /// Whole costs count steps of this many units of the last decimal place.
    step: Option<(u64, i16)>,
    /// How many of a row's units make one of the problem's.
    row_scales: Vec<f64>,
    /// A bound that holds if some range was too wide for the program, whose own bounds do not.
    pub(crate) sole_bound: Option<f64>,
}

impl<'a> Image<'a> {
    pub(crate) fn of(problem: &'a Problem) -> (Self, Program) {
        let cost = |item| 0.0 - problem.skeleton().value(item);
        Self::new(problem, problem.items().map(cost).collect(), |_| true)
    }

    /// The question whether some of the constraints can hold together.
    pub(crate) fn of_constraints(problem: &'a Problem, kept: &[bool]) -> (Self, Program) {
        Self::new(problem, vec![0.0; problem.item_count()], |j| kept[j.index()])
    }

    fn new(
        problem: &'a Problem,
        costs: Vec<f64>,
        is_kept: impl Fn(ConstraintId) -> bool,
    ) -> (Self, Program) {
        let mut lengths = vec![0_u8; problem.constraint_count()];
        for (j, _) in problem.items().flat_map(|item| problem.sizes(item)) {
            lengths[j.index()] = lengths[j.index()].saturating_add(1);
        }
        let range = |item: ItemId| {
            let bounds = bounds(problem, item, |j| lengths[j.index()] == 1 && is_kept(j));
            useful_range(problem, item, bounds, costs[item.index()], &is_kept)
        };
        let (bases, widths): (Vec<u64>, Vec<u64>) = problem.items().map(range).unzip();
        // A range that ends at `UNLIMITED` was cut off there.
        let is_endless = |at: usize| bases[at].saturating_add(widths[at]) == UNLIMITED;
        let is_cut = (0..widths.len()).any(|at| widths[at] > MOST_WHOLE as u64 || is_endless(at));
        let gain = |item: ItemId| {
            let at = item.index();
            let copies = if is_endless(at) { most_alone(problem, item) } else { widths[at] as f64 };
            -without_subnormals(costs[at]) * copies
        };
        let gains = problem.items().filter(|item| costs[item.index()] < 0.0).map(gain);
        let sole_bound = is_cut.then(|| -gains.collect::<Sum>().at_most());
        let uppers = widths.into_iter().map(|width| MOST_WHOLE.min(width as f64)).collect();
        let mut program = Program { costs, uppers, ..Program::default() };
        let step = if is_cut { None } else { make_whole(&mut program) };
        if step.is_none() {
            lower_costs(&mut program);
        }
        let row_scales = write_rows(problem, &bases, &is_kept, &mut program);

        let base = Selection::from_dense(&bases);
        let base_cost = as_cost(problem.sense(), problem.exact_value_of(&base));
        (Self { problem, base, base_cost, step, row_scales, sole_bound }, program)
    }

    pub(crate) fn selection(&self, copies: impl Iterator<Item = (usize, f64)>) -> Selection {
        let more = copies.map(|(item, copies)| (ItemId::new(item), copies as u64));
        more.chain(self.base.iter()).collect()
    }

    pub(crate) fn copies(&self, selection: &Selection) -> Vec<f64> {
        let mut copies = selection.to_dense(self.problem.item_count());
        for (item, base) in self.base.iter() {
            copies[item.index()] = copies[item.index()].saturating_sub(base);
        }
        copies.into_iter().map(|copies| copies as f64).collect()
    }

    /// The cost of the base, in the program's terms.
    pub(crate) fn origin(&self) -> f64 {
        self.base_cost.to_f64() / self.cost_unit()
    }

    /// The problem's value at a cost of the program.
    pub(crate) fn value(&self, cost: f64) -> f64 {
        let gain = if cost.is_finite() { self.gain(cost).to_f64() } else { -cost };
        self.problem.sense().apply(gain)
    }

    /// The problem's bound that follows from a bound of the program.
    pub(crate) fn bound(&self, bound: f64) -> f64 {
        let bound = self.sole_bound.unwrap_or(bound);
        // Off the grid, costs and their sums differ from the decimals by their last bits.
        let is_exact = self.step.is_some() || bound == 0.0 || bound.is_infinite();
        let bound = if is_exact { bound } else { (bound - ERROR * bound.abs()).next_down() };
        let gain = if bound.abs() < f64::MAX { self.gain(bound).at_most() } else { -bound * 2.0 };
        self.problem.sense().apply(gain)
    }

    /// What one more unit of each constraint's limits adds to the problem's value.
    pub(crate) fn prices(&self, prices: &[f64]) -> Vec<f64> {
        let (sense, unit) = (self.problem.sense(), self.cost_unit());
        let scaled = prices.iter().zip(&self.row_scales).map(|(y, scale)| -y * scale * unit);
        scaled.map(|price| if price.is_finite() { sense.apply(price) } else { 0.0 }).collect()
    }

    fn gain(&self, cost: f64) -> Total {
        let cost = match self.step {
            Some((units, place)) => Total::from_units(cost.ceil() as i128, place).times(units),
            None => Total::of(cost),
        };
        -(cost + self.base_cost.clone())
    }

    fn cost_unit(&self) -> f64 {
        self.step.map_or(1.0, |(units, place)| Total::from_units(units.into(), place).to_f64())
    }
}

fn as_cost(sense: Sense, value: Total) -> Total {
    if sense == Sense::Minimize { value } else { -value }
}

/// An item's least and most copies, narrowed by rows such as `x ≥ 1` that hold it alone. What they
/// force is then a constant, and a fixed item's cost cannot spoil the common step of the others.
fn bounds(problem: &Problem, item: ItemId, is_lone: impl Fn(ConstraintId) -> bool) -> (u64, u64) {
    let own = (problem.min(item), problem.max(item));
    let is_bound = |&(j, size): &(ConstraintId, f64)| {
        size == 1.0 && is_lone(j) && problem.floor(j) > 0.0 && problem.floor(j) <= MOST_WHOLE
    };
    let (min, max) = problem.sizes(item).filter(is_bound).fold(own, |(min, max), (j, _)| {
        let most = problem.capacity(j).filter(|&it| it <= MOST_WHOLE).map_or(max, |it| it as u64);
        (min.max(problem.floor(j).ceil() as u64), max.min(most))
    });
    if min <= max { (min, max) } else { own }
}

/// The least copies of an item that some best selection has, and how many more it may have.
fn useful_range(
    problem: &Problem,
    item: ItemId,
    (min, max): (u64, u64),
    cost: f64,
    is_kept: impl Fn(ConstraintId) -> bool,
) -> (u64, u64) {
    let (mut fitting, mut needed, mut is_capped) = (max, 0, false);
    for (j, size) in problem.sizes(item).filter(|&(j, _)| is_kept(j)) {
        let copies = |load: f64| quotient_at_most(load, size);
        if let Some(capacity) = problem.capacity(j) {
            // With a copy to spare, it is the row that binds and gets the price, not the range.
            let most = copies(capacity) as u64;
            (fitting, is_capped) = (fitting.min(most.saturating_add(most.min(1))), true);
        }
        if problem.floor(j) > 0.0 {
            needed = needed.max((copies(problem.floor(j)) as u64).saturating_add(1));
        }
    }
    match cost < 0.0 {
        true if !is_capped => (max, 0),
        true => (min, fitting.saturating_sub(min)),
        false => (min, fitting.min(needed).saturating_sub(min)),
    }
}

/// A number no smaller than the quotient of two numbers as written.
fn quotient_at_most(load: f64, size: f64) -> f64 {
    // A subnormal float may be half its spacing away from its decimal.
    let load = if load.is_subnormal() { load.next_up() } else { load };
    let size = if size.is_subnormal() { size.next_down().max(0_f64.next_up()) } else { size };
    load / size * (1.0 + ERROR)
}

/// No more copies of an item than this fit in its capacities. It may be over 2^64.
fn most_alone(problem: &Problem, item: ItemId) -> f64 {
    let copies = |(j, size)| Some(quotient_at_most(problem.capacity(j)?, size));
    problem.sizes(item).filter_map(copies).fold(f64::INFINITY, f64::min)
}

/// Counts the costs in their greatest common decimal step, unless they then need too many digits.
fn make_whole(program: &mut Program) -> Option<(u64, i16)> {
    let Program { costs, uppers, .. } = program;
    costs.iter_mut().zip(&*uppers).filter(|(_, upper)| **upper == 0.0).for_each(|it| *it.0 = 0.0);
    let (units, place) = in_few_places(costs).or_else(|| in_last_place(costs))?;
    let common = |so_far, it: &f64| if so_far == 1 { 1 } else { gcd(so_far, it.abs() as u64) };
    let step = units.iter().fold(0, common).max(1);
    let total: f64 = units.iter().zip(&*uppers).map(|(units, upper)| units.abs() * upper).sum();
    (total / step as f64 <= MOST_WHOLE).then(|| {
        *costs = units.into_iter().map(|units| units / step as f64).collect();
        program.is_whole = true;
        (step, place)
    })
}

/// The costs in whole units of a power of ten, and its exponent. This is the quick way, in floats,
/// for costs of an everyday size.
fn in_few_places(costs: &[f64]) -> Option<(Vec<f64>, i16)> {
    let scale = |places| (0..places).fold(1.0, |scale, _| scale * 10.0);
    let is_whole_at = |places: i16| {
        let scale = scale(places);
        let most = if places == 0 { MOST_WHOLE } else { 10_f64.powi(DIGITS) };
        let is_held = |cost: f64, units: f64| units.abs() < most && units / scale == cost;
        costs.iter().all(|&cost| is_held(cost, (cost * scale).round()))
    };
    // Floats hold the powers of ten up to 22.
    let places = (0..=22).find(|&places| is_whole_at(places))?;
    let scale = scale(places);
    Some((costs.iter().map(|cost| (cost * scale).round()).collect(), -places))
}

/// The same from the costs' digits, however large or small they are.
fn in_last_place(costs: &[f64]) -> Option<(Vec<f64>, i16)> {
    let largest = Total::of(costs.iter().fold(0.0, |most, cost| cost.abs().max(most)));
    let mut place = i16::MAX;
    for last in costs.iter().filter_map(|&cost| Total::of(cost).last_place()) {
        if last < place.into() {
            place = last.try_into().ok()?;
            largest.units_at_least(place).filter(|&units| units < MOST_WHOLE as i128)?;
        }
    }
    let units = |&cost: &f64| Some(Total::of(cost).units_at_least(place)? as f64);
    Some((costs.iter().map(units).collect::<Option<_>>()?, place))
}

/// Lowers costs that have no common step, so that the program's bounds hold for the decimals.
///
/// A term is off by under two of its last bits: the float is not the decimal, and the product with
/// the copies is rounded. Where all costs have one sign, that is a share of the sum, which
/// [`Image::bound`] takes off. Where terms can cancel it is not, so each cost gives it up here.
fn lower_costs(program: &mut Program) {
    let Program { costs, uppers, .. } = program;
    let can_cancel = costs.iter().any(|&cost| cost < 0.0) && costs.iter().any(|&cost| cost > 0.0);
    for (cost, upper) in costs.iter_mut().zip(&*uppers) {
        let is_exact = cost.fract() == 0.0 && cost.abs() * upper <= MOST_WHOLE;
        let lowered = if can_cancel && !is_exact { cost.next_down().next_down() } else { *cost };
        *cost = without_subnormals(lowered);
    }
}

/// Rounds a subnormal cost down to one whose rounding errors are a share of it.
fn without_subnormals(cost: f64) -> f64 {
    match cost.is_subnormal() {
        true if cost < 0.0 => -f64::MIN_POSITIVE,
        true => 0.0,
        false => cost,
    }
}

/// How the sizes of one constraint become those of a row.
#[derive(Clone, Copy)]
enum Scale {
    /// The row is left empty.
    Free,
    /// They are its whole units, up to this many.
    Exact { most: u64 },
    /// They are shares of `limit`, times `factor` and rounded down.
    Loose { limit: f64, factor: f64 },
}

impl Scale {
    fn size(self, written: f64, units: u64) -> f64 {
        match self {
            Self::Free => 0.0,
            Self::Exact { most } => units.min(most) as f64,
            Self::Loose { limit, factor } => {
                (share(written, limit) * factor - 1.0).floor().max(0.0)
            }
        }
    }
}

/// Whatever is over twice a constraint's limits acts the same.
fn share(size: f64, limit: f64) -> f64 {
    (size / limit).min(2.0)
}

/// What the items can put on a constraint.
#[derive(Clone, Copy, Default)]
struct Reach {
    /// In its units: the load of the base, and the most that can be added to it.
    base_units: u64,
    more_units: f64,
    /// The most load as a share of its greater limit, and the most copies.
    share: f64,
    copies: f64,
}

/// Writes the sizes, floors and capacities, and returns the scale of each row.
fn write_rows(
    problem: &Problem,
    bases: &[u64],
    is_kept: impl Fn(ConstraintId) -> bool,
    program: &mut Program,
) -> Vec<f64> {
    let skeleton = problem.skeleton();
    let entries = |item| problem.sizes(item).zip(skeleton.column(item).units());
    let limit = |j| problem.floor(j).max(problem.capacity(j).unwrap_or(0.0));
    // Without a capacity, the skeleton holds the floor, and a size beyond that is of no account.
    let most_units = |j| skeleton.capacity_units(j) + u64::from(problem.capacity(j).is_some());
    let mut reaches = vec![Reach::default(); problem.constraint_count()];
    for (item, (&base, &upper)) in problem.items().zip(bases.iter().zip(&program.uppers)) {
        for ((j, size), &units) in entries(item) {
            let (reach, copies) = (&mut reaches[j.index()], base as f64 + upper);
            reach.base_units = reach.base_units.saturating_add(units.saturating_mul(base));
            reach.more_units += units.min(most_units(j)) as f64 * upper;
            reach.share += share(size, limit(j)) * copies;
            reach.copies += copies;
        }
    }

    let (mut scales, mut row_scales) = (Vec::new(), Vec::new());
    for (j, reach) in problem.constraints().zip(reaches) {
        let is_free = !is_kept(j) || (problem.floor(j) == 0.0 && problem.capacity(j).is_none());
        let exact = problem.floor_units(j).filter(|_| reach.more_units <= MOST_WHOLE);
        let left = |units: u64| (i128::from(units) - i128::from(reach.base_units)) as f64;
        let (scale, row_scale, floor, capacity) = match exact {
            Some(floor) if !is_free => {
                let capacity = problem.capacity(j).map(|_| left(skeleton.capacity_units(j)));
                (
                    Scale::Exact { most: most_units(j) },
                    skeleton.unit(j).recip(),
                    left(floor),
                    capacity,
                )
            }
            _ if is_free || limit(j) < LEAST_LOOSE_LIMIT => (Scale::Free, 0.0, 0.0, None),
            _ => {
                let (limit, factor) = (limit(j), LOOSE_LOAD / reach.share.max(1.0));
                let slop = 1.0 + LOOSE_ERROR * reach.copies;
                let floor = (problem.floor(j) / limit * factor - slop).floor();
                let capacity = problem.capacity(j).map(|it| (it / limit * factor).ceil() + 1.0);
                (Scale::Loose { limit, factor }, factor / limit, floor, capacity)
            }
        };
        program.is_loose |= !is_free && exact.is_none();
        program.floors.push(floor);
        program.capacities.push(capacity.unwrap_or(f64::INFINITY));
        scales.push(scale);
        row_scales.push(row_scale);
    }

    let mut columns = Matrix::default();
    for (item, (&base, &upper)) in problem.items().zip(bases.iter().zip(&program.uppers)) {
        for ((j, written), &units) in entries(item) {
            let (row, size) = (j.index(), scales[j.index()].size(written, units));
            if matches!(scales[row], Scale::Loose { .. }) {
                program.floors[row] -= size * base as f64;
                program.capacities[row] -= size * base as f64;
            }
            if size > 0.0 && upper > 0.0 {
                columns.push(row, size);
            }
        }
        columns.push_line([]);
    }
    program.floors.iter_mut().for_each(|floor| *floor = floor.max(0.0));
    (program.rows, program.columns) = (columns.transposed(scales.len()), columns);
    row_scales
}
