//! Instances whose numbers have more digits than their units hold, or than were meant.

use crate::decimal::Decimal;
use crate::units::{Fit, MOST_SIZE};
use crate::{Columns, Error, Instance, ItemId, Total, round_to_digits};

impl Instance {
    /// Whether some sizes were rounded up, to keep their constraint within 18 digits.
    ///
    /// Whatever fits in the units is then feasible, but a feasible selection that fills such a
    /// constraint to its last digits may not fit in them.
    pub fn is_rounded(&self) -> bool {
        self.summary.is_rounded
    }

    /// The twin in which sizes are rounded down instead, and counted in this one's
    /// [units](Self::unit). Every feasible selection fits in it, so its bounds hold for the
    /// numbers as written. Only its items keep their names.
    ///
    /// ```
    /// use kcs_core::{Instance, Selection};
    ///
    /// let mut builder = Instance::builder();
    /// let room = builder.constraint(1000.0).id();
    /// let sizes = [999.0, 0.12345678901234568, 0.8765432109876543];
    /// let all: Selection = sizes.map(|size| builder.item(1.0, [(room, size)]).id()).into_iter().collect();
    /// let instance = builder.build()?;
    ///
    /// assert!(instance.is_feasible(&all) && !instance.fits_in_units(&all));
    /// assert!(instance.loosened()?.fits_in_units(&all));
    /// # Ok::<(), kcs_core::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// A valuable item of which more copies fit than 64 bits can count.
    pub fn loosened(&self) -> Result<Self, Error> {
        let mut sizes = Vec::with_capacity(self.nonzero_count());
        let mut max = Vec::with_capacity(self.item_count());
        for item in self.items() {
            for ((j, size), &units) in self.sizes(item).zip(self.column(item).units()) {
                let is_rounded = self.units.fit(j) == Fit::Rounded
                    && units < MOST_SIZE
                    && Decimal::of(size).trimmed().exponent < self.units.exponent(j);
                sizes.push(units - u64::from(is_rounded));
            }
            max.push(self.exact_max_alone(item));
            if self.value(item) > 0.0 && max.last() == Some(&crate::UNLIMITED) {
                return Err(Error::Uncountable { item: self.item_name(item).into_owned() });
            }
        }
        let (values, capacities) = (self.values.clone(), self.units.capacities.clone());
        Columns::whole(values, self.starts.clone(), self.constraints.clone(), sizes, capacities)
            .max(max)
            .item_names(self.labels.items.clone())
            .build()
    }

    /// The instance with each value, size and capacity [rounded](round_to_digits) to this many
    /// significant digits. Fifteen or fewer remove the noise of float arithmetic.
    ///
    /// ```
    /// let mut builder = kcs_core::Instance::builder();
    /// let room = builder.constraint(0.3).id();
    /// let item = builder.item(1.0, [(room, 0.1 + 0.2)]).id();
    /// let instance = builder.build()?;
    /// assert_eq!(instance.max_alone(item), 0);
    /// assert_eq!(instance.rounded_to_digits(12)?.max_alone(item), 1);
    /// # Ok::<(), kcs_core::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// Those of [`Columns::build`], should rounding carry the values past their limit.
    pub fn rounded_to_digits(&self, digits: u32) -> Result<Self, Error> {
        let round = |number| round_to_digits(number, digits);
        let values = self.values.iter().copied().map(round).collect();
        let sizes = self.items().flat_map(|item| self.sizes(item)).map(|(_, size)| round(size));
        let capacities = self.constraints().map(|j| round(self.capacity(j))).collect();
        let (starts, constraints) = (self.starts.clone(), self.constraints.clone());
        Columns::new(values, starts, constraints, sizes.collect(), capacities)
            .max(self.max.clone())
            .item_names(self.labels.items.clone())
            .constraint_names(self.labels.constraints.clone())
            .build()
    }

    /// The most copies of an item that fit alone, by the numbers as written.
    fn exact_max_alone(&self, item: ItemId) -> u64 {
        let (max, in_units) = (self.max(item), self.max_alone(item));
        if in_units == max || self.units.given.is_none() {
            return in_units;
        }
        let copies = |(j, size)| self.exact_capacity(j).holds(&Total::of(size));
        self.sizes(item).map(copies).fold(max, u64::min)
    }
}
