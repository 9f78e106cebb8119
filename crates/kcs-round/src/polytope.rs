//! The two relaxations, and whether a point lies in them.

use kcs_core::{Instance, ItemId};

use crate::Error;

/// The relative error that is put down to floating point.
pub(crate) const TOLERANCE: f64 = 1e-8;

/// A set of fractional points. Items that do not fit alone are 0 in all of them.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Polytope {
    /// The points within every upper bound and every capacity.
    Natural,
    /// The natural points that take at most 1, in all, of each constraint's big items.
    Strengthened,
}

impl Polytope {
    /// Checks a point, to a relative error of 10⁻⁸, in time linear in the instance.
    ///
    /// # Errors
    ///
    /// The first item or constraint that puts the point outside.
    pub fn check(self, instance: &Instance, point: &[f64]) -> Result<(), Error> {
        if point.len() != instance.item_count() {
            return Err(Error::Length { found: point.len(), items: instance.item_count() });
        }
        let mut totals = vec![(0.0, 0.0); instance.constraint_count()];
        for (item, &amount) in instance.items().zip(point).filter(|(_, amount)| **amount != 0.0) {
            if !is_used(instance, item, amount)? {
                continue;
            }
            for (constraint, size) in instance.column(item).iter() {
                let (load, big) = &mut totals[constraint.index()];
                *load += amount * size as f64;
                *big += amount * f64::from(is_big(size, instance.capacity_units(constraint)));
            }
        }
        for (j, (load, big)) in instance.constraints().zip(totals) {
            let constraint = || instance.constraint_name(j).into_owned();
            if load > instance.capacity_units(j) as f64 * (1.0 + TOLERANCE) {
                let (load, capacity) = (load * instance.unit(j), instance.capacity(j));
                return Err(Error::Overloaded { constraint: constraint(), load, capacity });
            }
            if self == Self::Strengthened && big > 1.0 + TOLERANCE {
                return Err(Error::TooManyBigItems { constraint: constraint(), total: big });
            }
        }
        Ok(())
    }
}

/// Checks one coordinate, and says whether it is more than rounding noise.
fn is_used(instance: &Instance, id: ItemId, amount: f64) -> Result<bool, Error> {
    let (item, max) = (|| instance.item_name(id).into_owned(), instance.max(id));
    if !(-TOLERANCE..=max as f64 + TOLERANCE * max.max(1) as f64).contains(&amount) {
        return Err(Error::OutOfBounds { item: item(), amount, max });
    }
    let fits = instance.max_alone(id) > 0;
    if !fits && amount > TOLERANCE {
        return Err(Error::DoesNotFit { item: item(), amount });
    }
    Ok(fits && amount > 0.0)
}

/// Whether a size is more than half of a capacity.
pub(crate) fn is_big(size: u64, capacity: u64) -> bool {
    size > capacity / 2
}
