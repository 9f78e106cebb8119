//! Presolve: what is left of a program when its items are kept within narrower ranges.

use std::hash::{BuildHasher, Hasher};

use foldhash::HashMap;
use foldhash::fast::FixedState;
use kcs_core::{Budget, gcd};

use super::{Domain, Matrix, Program, Span};

/// Later rounds of presolve seldom find more.
const MOST_ROUNDS: usize = 6;

/// The work of making a part, in passes over it.
const PASSES: u64 = 6;

/// A smaller program, and the way back to the *outer* one.
#[derive(Clone, Debug)]
pub(crate) struct Part {
    pub(crate) program: Program,
    /// For each item, the outer item and the copies from which it counts.
    items: Vec<(u32, f64)>,
    /// The outer items that are fixed at some copies. The rest of the spans are fixed at none.
    fixed: Vec<(u32, f64)>,
    /// For each row, the outer row and what its sizes were divided by.
    rows: Vec<(u32, f64)>,
    /// The outer cost when the part chooses nothing, rounded down.
    offset: f64,
}

impl Part {
    /// Presolves a whole program, or proves that it is infeasible.
    pub(crate) fn whole(program: &Program, budget: &mut Budget<'_>) -> Option<Self> {
        let domain = narrowed(program, budget)?;
        Self::within(program, domain.spans(), |_| 0.0, budget)
    }

    /// Presolves the items in `spans`, beside others that put the load `outside` on each row.
    /// Only the rows of those items count.
    pub(crate) fn within(
        program: &Program,
        spans: impl Iterator<Item = Span>,
        outside: impl Fn(usize) -> f64,
        budget: &mut Budget<'_>,
    ) -> Option<Self> {
        let mut part = Self::cut_out(program, spans, outside, budget)?;
        for _ in 0..MOST_ROUNDS {
            let domain = narrowed(&part.program, budget)?;
            if domain.changes == 0 || !budget.spend(0) {
                break;
            }
            let inner = Self::cut_out(&part.program, domain.spans(), |_| 0.0, budget)?;
            part = part.then(inner);
        }
        Some(part)
    }

    /// A part of this part, as a part of the outer program.
    pub(crate) fn then(&self, inner: Self) -> Self {
        let outer = |&(item, copies): &(u32, f64)| {
            let (outer, base) = self.items[item as usize];
            (outer, base + copies)
        };
        let mut is_known = vec![false; self.items.len()];
        inner.items.iter().chain(&inner.fixed).for_each(|it| is_known[it.0 as usize] = true);
        let at_base = self.items.iter().zip(is_known).filter(|(it, known)| !known && it.1 > 0.0);
        let fixed = self.fixed.iter().copied().chain(at_base.map(|(it, _)| *it));
        let row = |&(row, divisor): &(u32, f64)| {
            let (outer, first) = self.rows[row as usize];
            (outer, first * divisor)
        };
        Self {
            items: inner.items.iter().map(outer).collect(),
            fixed: fixed.chain(inner.fixed.iter().map(outer)).collect(),
            rows: inner.rows.iter().map(row).collect(),
            offset: self.outer_bound(inner.offset),
            program: inner.program,
        }
    }

    /// The outer copies that go with the part's. Items of the spans that are not listed have none.
    pub(crate) fn lift(&self, copies: &[f64]) -> impl Iterator<Item = (usize, f64)> {
        let free = self.items.iter().zip(copies).map(|(&(item, base), more)| (item, base + more));
        free.chain(self.fixed.iter().copied()).map(|(item, copies)| (item as usize, copies))
    }

    /// The same for each of the outer program's `item_count` items.
    pub(crate) fn lift_dense(&self, copies: &[f64], item_count: usize) -> Vec<f64> {
        let mut dense = vec![0.0; item_count];
        self.lift(copies).for_each(|(item, copies)| dense[item] = copies);
        dense
    }

    /// The part's copies that are nearest to the outer ones.
    pub(crate) fn project(&self, outer: &[f64]) -> Vec<f64> {
        let items = self.items.iter().zip(&self.program.uppers);
        items.map(|(&(i, base), &upper)| (outer[i as usize] - base).clamp(0.0, upper)).collect()
    }

    pub(crate) fn project_prices(&self, outer: &[f64]) -> Vec<f64> {
        self.rows.iter().map(|&(row, divisor)| outer[row as usize] * divisor).collect()
    }

    pub(crate) fn lift_prices(&self, prices: &[f64], row_count: usize) -> Vec<f64> {
        let mut outer = vec![0.0; row_count];
        for (&(row, divisor), price) in self.rows.iter().zip(prices) {
            outer[row as usize] = price / divisor;
        }
        outer
    }

    /// The outer bound that follows from a bound on the part.
    pub(crate) fn outer_bound(&self, bound: f64) -> f64 {
        let sum = self.program.round_bound(bound) + self.offset;
        let is_exact = self.program.is_whole || self.offset == 0.0 || sum.is_infinite();
        if is_exact { sum } else { sum.next_down() }
    }

    /// The most that the part may cost if the outer cost is to be at most `target`.
    pub(crate) fn inner_target(&self, target: f64) -> f64 {
        let rest = target - self.offset;
        if self.program.is_whole || self.offset == 0.0 { rest } else { rest.next_up() }
    }

    /// The program of the items that `spans` leave free, or nothing if some row cannot be met.
    fn cut_out(
        outer: &Program,
        spans: impl Iterator<Item = Span>,
        outside: impl Fn(usize) -> f64,
        budget: &mut Budget<'_>,
    ) -> Option<Self> {
        if outer.debug.is_empty() {
            return Self::write(outer, spans, outside, budget);
        }
        let spans: Vec<Span> = spans.collect();
        let debug = outer.debug.restricted(&spans);
        let part = Self::write(outer, spans.into_iter(), outside, budget);
        assert!(part.is_some() || debug.is_empty(), "presolve has refuted a feasible program");
        part.map(|mut part| {
            debug.check_rows(&part.program, "presolve");
            part.program.debug = debug;
            part
        })
    }

    fn write(
        outer: &Program,
        spans: impl Iterator<Item = Span>,
        outside: impl Fn(usize) -> f64,
        budget: &mut Budget<'_>,
    ) -> Option<Self> {
        let (is_whole, is_loose) = (outer.is_whole, outer.is_loose);
        let mut program = Program { is_whole, is_loose, ..Program::default() };
        let (mut items, mut fixed, mut columns) = (Vec::new(), Vec::new(), Matrix::default());
        // The rows in use, each with the load that is settled.
        let (mut used, mut places) = (Vec::new(), vec![u32::MAX; outer.row_count()]);
        let mut work = outer.row_count() as u64 / 32;
        for span in spans {
            let is_free = span.width() > 0.0;
            for (row, size) in outer.columns.line(span.item) {
                if places[row] == u32::MAX {
                    places[row] = used.len() as u32;
                    used.push((row, outside(row)));
                }
                used[places[row] as usize].1 += size * span.lower;
                if is_free {
                    columns.push(places[row] as usize, size);
                }
            }
            work += 1 + outer.columns.line(span.item).len() as u64 / 2;
            if is_free {
                columns.push_line([]);
                program.costs.push(outer.costs[span.item]);
                program.uppers.push(span.width());
                items.push((span.item as u32, span.lower));
            } else if span.lower > 0.0 {
                fixed.push((span.item as u32, span.lower));
            }
        }
        budget.spend(work + PASSES * (columns.nonzero_count() + used.len()) as u64);
        let drafts = std::mem::take(&mut columns).transposed(used.len());
        let mut order: Vec<usize> = (0..used.len()).collect();
        order.sort_unstable_by_key(|&place| used[place].0);
        let mut writer = RowWriter { program, origins: Vec::new(), known: HashMap::default() };
        for place in order {
            let (row, load) = used[place];
            let limits = [outer.floors[row] - load, outer.capacities[row] - load];
            writer.add(row, drafts.line(place), limits)?;
        }
        drop(drafts);
        let RowWriter { mut program, origins: rows, .. } = writer;
        program.columns = program.rows.transposed(items.len());
        let settled = items.iter().chain(&fixed).map(|&(item, copies)| (item as usize, copies));
        Some(Self { offset: outer.least_cost_of(settled), program, items, fixed, rows })
    }
}

/// The ranges after propagation, and after fixing the items that only one way can harm.
fn narrowed(program: &Program, budget: &mut Budget<'_>) -> Option<Domain> {
    let mut domain = Domain::new(program);
    let mut is_possible = domain.propagate(program);
    for item in (0..program.item_count()).filter(|_| !program.is_loose) {
        let (span, cost) = (domain.span(item), program.costs[item]);
        let rows = || program.columns.indices(item).iter().map(|&row| row as usize);
        if cost >= 0.0 && !rows().any(|row| domain.may_fall_short(program, row)) {
            domain.narrow(program, Span::fixed(item, span.lower));
        } else if cost <= 0.0 && !rows().any(|row| domain.may_overload(program, row)) {
            domain.narrow(program, Span::fixed(item, span.upper));
        }
    }
    is_possible = is_possible && domain.propagate(program);
    budget.spend(domain.work);
    let keeps = |solution: &[f64]| is_possible && domain.spans().all(|span| span.holds(solution));
    program.debug.check_best(program, "fixing", keeps);
    is_possible.then_some(domain)
}

/// Adds rows to a program in their simplest form.
struct RowWriter {
    program: Program,
    origins: Vec<(u32, f64)>,
    /// The rows so far, by a hash of their sizes.
    known: HashMap<u64, usize>,
}

impl RowWriter {
    /// Drops a row that cannot bind, divides it by its common factor, and merges it with an
    /// earlier one of the same sizes. Gives nothing if it cannot be met.
    fn add(
        &mut self,
        origin: usize,
        sizes: impl Iterator<Item = (usize, f64)> + Clone,
        [floor, capacity]: [f64; 2],
    ) -> Option<()> {
        let program = &mut self.program;
        let most: f64 = sizes.clone().map(|(item, size)| size * program.uppers[item]).sum();
        let floor = floor.max(0.0);
        if floor > most.min(capacity) {
            return None;
        }
        let capacity = if capacity < most { capacity } else { f64::INFINITY };
        if floor == 0.0 && capacity.is_infinite() {
            return Some(());
        }
        // With no capacity, whatever one copy brings beyond the floor is of no account.
        let enough = if capacity.is_finite() { f64::INFINITY } else { floor };
        let sizes = sizes.map(|(item, size)| (item, size.min(enough)));
        let common = |so_far, (_, size)| if so_far == 1 { 1 } else { gcd(so_far, size as u64) };
        let divisor = sizes.clone().fold(0, common) as f64;
        let sizes = sizes.map(|(item, size)| (item, size / divisor));
        let (floor, capacity) = ((floor / divisor).ceil(), (capacity / divisor).floor());

        let mut hasher = FixedState::default().build_hasher();
        sizes.clone().for_each(|(item, size)| hasher.write_u64(item as u64 ^ size.to_bits()));
        let next = program.row_count();
        let mut row = *self.known.entry(hasher.finish()).or_insert(next);
        if row == next || !program.rows.line(row).eq(sizes.clone()) {
            row = next;
            program.rows.push_line(sizes);
            program.floors.push(floor);
            program.capacities.push(capacity);
            self.origins.push((origin as u32, divisor));
        }
        program.floors[row] = program.floors[row].max(floor);
        program.capacities[row] = program.capacities[row].min(capacity);
        (program.floors[row] <= program.capacities[row]).then_some(())
    }
}
