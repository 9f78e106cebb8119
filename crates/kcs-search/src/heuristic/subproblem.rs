//! The part of an instance that one run of a method may change.

use kcs_core::{Instance, ItemId, Packing};

use crate::lists::Lists;
use crate::method::Proposal;

/// Copies of one item that are chosen or left out together.
#[derive(Clone, Copy, Debug)]
pub(super) struct Lot {
    pub(super) item: ItemId,
    pub(super) copies: u64,
    pub(super) chosen: bool,
}

/// A 0/1 program over the lots of some items, while all other items stay as they are.
///
/// It holds only the constraints that the lots can overfill. Every lot fits alone, and has at
/// least one constraint.
#[derive(Clone, Debug, Default)]
pub(super) struct Subproblem {
    /// The lots of one item follow each other.
    pub(super) lots: Vec<Lot>,
    /// As multiples of `unit`, the mean value of the chosen lots.
    pub(super) values: Vec<f64>,
    pub(super) unit: f64,
    /// The constraints of each lot, in rising order.
    pub(super) columns: Lists<u32>,
    /// The size of each entry of the columns.
    pub(super) sizes: Vec<i64>,
    pub(super) capacities: Vec<i64>,
}

impl Subproblem {
    /// The subproblem on which the distinct `items` may change.
    pub(super) fn new(incumbent: &Packing<'_>, items: impl IntoIterator<Item = ItemId>) -> Self {
        let instance = incumbent.instance();
        let entries = |lot: Lot| {
            instance.column(lot.item).iter().map(move |(j, size)| (j.index(), size * lot.copies))
        };
        let mut lots = lots_of(incumbent, items);
        let mut room = instance.constraints().map(|j| incumbent.room(j)).collect::<Vec<_>>();
        for &lot in lots.iter().filter(|lot| lot.chosen) {
            entries(lot).for_each(|(j, size)| room[j] += size);
        }
        let (mut demand, mut entry_count) = (vec![0_u64; room.len()], 0);
        lots.retain(|&lot| {
            let fits = entries(lot).all(|(j, size)| size <= room[j]);
            if fits {
                entries(lot).for_each(|(j, size)| demand[j] = demand[j].saturating_add(size));
                entry_count += entries(lot).len();
            }
            fits
        });

        let (mut capacities, mut numbers) = (Vec::new(), vec![None; room.len()]);
        for j in (0..room.len()).filter(|&j| demand[j] > room[j]) {
            numbers[j] = Some(capacities.len() as u32);
            capacities.push(room[j] as i64);
        }
        let mut columns = Lists::with_capacity(lots.len(), entry_count);
        let mut sizes = Vec::with_capacity(entry_count);
        for &lot in &lots {
            for (j, size) in entries(lot) {
                if let Some(number) = numbers[j] {
                    columns.push_entry(number);
                    sizes.push(size as i64);
                }
            }
            if columns.is_open_list_empty() {
                columns.push_entry(capacities.len() as u32);
                capacities.push(1);
                sizes.push(1);
            }
            columns.close_list();
        }
        let (values, unit) = relative_values(instance, &lots);
        Self { values, unit, lots, columns, sizes, capacities }
    }

    pub(super) fn len(&self) -> usize {
        self.lots.len()
    }

    pub(super) fn entry_count(&self) -> usize {
        self.sizes.len()
    }

    /// A lot's constraints, with its size in each.
    #[inline]
    pub(super) fn column(&self, lot: usize) -> impl ExactSizeIterator<Item = (usize, i64)> + Clone {
        let span = self.columns.span(lot);
        let constraints = self.columns.entries()[span.clone()].iter();
        constraints.map(|&j| j as usize).zip(self.sizes[span].iter().copied())
    }

    /// A lot's size in one constraint, which is 0 if it does not use it.
    #[inline]
    pub(super) fn size(&self, lot: usize, constraint: usize) -> i64 {
        let span = self.columns.span(lot);
        let found = self.columns.entries()[span.clone()].binary_search(&(constraint as u32));
        found.map_or(0, |at| self.sizes[span.start + at])
    }

    /// The lots that the incumbent chooses.
    pub(super) fn start(&self) -> impl Iterator<Item = usize> {
        (0..self.len()).filter(|&lot| self.lots[lot].chosen)
    }

    pub(super) fn fits(&self, lot: usize, room: &[i64]) -> bool {
        self.column(lot).all(|(j, size)| size <= room[j])
    }

    /// Takes `lot` out of the `room` if it fits there.
    pub(super) fn take(&self, lot: usize, room: &mut [i64]) -> bool {
        let fits = self.fits(lot, room);
        if fits {
            self.column(lot).for_each(|(j, size)| room[j] -= size);
        }
        fits
    }

    /// The copies that each item has when the `chosen` lots are.
    pub(super) fn proposal(&self, chosen: &[bool]) -> Proposal {
        let mut proposal = Proposal::new();
        for (lot, &chosen) in self.lots.iter().zip(chosen) {
            let copies = if chosen { lot.copies } else { 0 };
            match proposal.last_mut() {
                Some((item, total)) if *item == lot.item => *total += copies,
                _ => proposal.push((lot.item, copies)),
            }
        }
        proposal
    }
}

/// Splits each item's chosen copies into lots, and likewise its other copies.
fn lots_of(incumbent: &Packing<'_>, items: impl IntoIterator<Item = ItemId>) -> Vec<Lot> {
    let (instance, items) = (incumbent.instance(), items.into_iter());
    let mut lots = Vec::with_capacity(items.size_hint().0);
    for item in items.filter(|&item| instance.value(item) > 0.0) {
        let held = incumbent.copies(item);
        // A single copy that cannot fit is dropped later; many copies could overflow first.
        let most =
            if instance.max(item) > 1 { instance.max_alone(item) } else { instance.max(item) };
        for (count, chosen) in [(held, true), (most - held, false)] {
            lots.extend(split(count).map(|copies| Lot { item, copies, chosen }));
        }
    }
    lots
}

/// At most nine lots that add up to `count`: two of one copy, then ever larger ones.
fn split(count: u64) -> impl Iterator<Item = u64> {
    let growth = if count <= 64 { 1 } else { (count as f64).powf(1.0 / 7.0) as u64 };
    let mut taken = 0_u64;
    std::iter::from_fn(move || {
        let copies = if taken < 2 { 1 } else { taken.saturating_mul(growth) }.min(count - taken);
        taken += copies;
        (copies > 0).then_some(copies)
    })
}

fn relative_values(instance: &Instance, lots: &[Lot]) -> (Vec<f64>, f64) {
    let value = |lot: &Lot| instance.value(lot.item) * lot.copies as f64;
    let chosen = lots.iter().filter(|lot| lot.chosen);
    let mean = chosen.clone().map(value).sum::<f64>() / chosen.count().max(1) as f64;
    // The floor keeps every relative value within the range of a 32-bit float.
    let highest = lots.iter().map(value).fold(0.0, f64::max);
    let unit = if mean > 0.0 { mean.max(highest * 1e-12) } else { highest };
    (lots.iter().map(|lot| value(lot) / unit).collect(), unit)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn few_lots_make_up_any_count() {
        for count in (0..300).chain([10_u64.pow(9), 10_u64.pow(18), u64::MAX]) {
            assert_eq!(split(count).sum::<u64>(), count);
            assert!(split(count).count() <= 9, "{count}");
        }
    }
}
