//! Building an instance from whole arrays, and all validation.

use crate::grid::Grid;
use crate::id::MOST_IDS;
use crate::instance::{Labels, Summary};
use crate::long::{self, LongLimits};
use crate::units::{Fit, MOST_CAPACITY, MOST_SIZE, Units};
use crate::{ConstraintId, Error, Instance, Names, Sum, Total, UNLIMITED};

/// Leaves room to multiply and add values without overflow.
const MOST_VALUE: f64 = 1e300;

/// An instance as compressed sparse columns: the quickest way to build a large one.
///
/// Item `i` uses `constraints[e]` with size `sizes[e]` for each `e` in `starts[i]..starts[i + 1]`,
/// in any order. Sizes of zero are dropped. The arrays are reused, not copied.
///
/// ```
/// use kcs_core::{Columns, ConstraintId};
///
/// let constraints = [0, 1, 1].map(ConstraintId::new).to_vec();
/// let (values, starts) = (vec![5.0, 3.0], vec![0, 2, 3]);
/// let (sizes, capacities) = (vec![2.0, 4.0, 1.5], vec![8.0, 6.0]);
/// let instance = Columns::new(values, starts, constraints, sizes, capacities).build()?;
/// assert_eq!(instance.sparsity(), 2);
/// # Ok::<(), kcs_core::Error>(())
/// ```
#[derive(Clone, Debug)]
#[must_use]
pub struct Columns {
    values: Vec<f64>,
    max: Vec<u64>,
    pattern: Pattern,
    amounts: Amounts,
    long_capacities: LongLimits,
    labels: Labels,
}

#[derive(Clone, Debug)]
enum Amounts {
    Decimal { sizes: Vec<f64>, capacities: Vec<f64> },
    Whole { sizes: Vec<u64>, capacities: Vec<u64> },
}

/// Which item uses which constraint.
#[derive(Clone, Debug)]
struct Pattern {
    starts: Vec<usize>,
    constraints: Vec<ConstraintId>,
}

impl Columns {
    /// Columns whose sizes and capacities mean the decimals that print for them.
    pub fn new(
        values: Vec<f64>,
        starts: Vec<usize>,
        constraints: Vec<ConstraintId>,
        sizes: Vec<f64>,
        capacities: Vec<f64>,
    ) -> Self {
        Self::of(values, Pattern { starts, constraints }, Amounts::Decimal { sizes, capacities })
    }

    /// Columns with whole sizes and capacities, which stay exact up to 10^18.
    pub fn whole(
        values: Vec<f64>,
        starts: Vec<usize>,
        constraints: Vec<ConstraintId>,
        sizes: Vec<u64>,
        capacities: Vec<u64>,
    ) -> Self {
        Self::of(values, Pattern { starts, constraints }, Amounts::Whole { sizes, capacities })
    }

    fn of(values: Vec<f64>, pattern: Pattern, amounts: Amounts) -> Self {
        let (max, long_capacities, labels) = Default::default();
        Self { values, max, pattern, amounts, long_capacities, labels }
    }

    /// Sets each item's upper bound, which is otherwise 1.
    pub fn max(mut self, max: Vec<u64>) -> Self {
        self.max = max;
        self
    }

    /// Replaces some capacities by numbers that may have more digits than a float holds. It is
    /// for columns from [`new`](Self::new). An instance with such a capacity cannot be serialised.
    ///
    /// ```
    /// use kcs_core::{Columns, ConstraintId, ItemId, Total};
    ///
    /// let room = ConstraintId::new(0);
    /// let instance = Columns::new(vec![1.0], vec![0, 1], vec![room], vec![1e12], vec![0.0])
    ///     .long_capacities([(room, Total::of(1e12) - Total::of(1e-6))])
    ///     .build()?;
    /// assert_eq!((instance.capacity(room), instance.max_alone(ItemId::new(0))), (1e12, 0));
    /// # Ok::<(), kcs_core::Error>(())
    /// ```
    pub fn long_capacities(
        mut self,
        capacities: impl IntoIterator<Item = (ConstraintId, Total)>,
    ) -> Self {
        self.long_capacities = capacities.into_iter().collect();
        self
    }

    /// Names the items.
    pub fn item_names(mut self, names: Names) -> Self {
        self.labels.items = names;
        self
    }

    /// Names the constraints.
    pub fn constraint_names(mut self, names: Names) -> Self {
        self.labels.constraints = names;
        self
    }

    /// Validates the data, in time about linear in its size.
    ///
    /// # Errors
    ///
    /// The first fault found. An empty instance, a zero capacity, an item that cannot fit and
    /// an item of no value are not faults.
    pub fn build(mut self) -> Result<Instance, Error> {
        self.check_shape()?;
        if let Amounts::Decimal { capacities, .. } = &mut self.amounts {
            long::settle(&mut self.long_capacities, capacities, long::up)?;
        } else if !self.long_capacities.is_empty() {
            return Err(Error::Shape { reason: "whole columns take no long capacities".into() });
        }
        self.check_numbers()?;
        let Self { values, mut max, mut pattern, amounts, long_capacities, labels } = self;
        let units = match amounts {
            Amounts::Decimal { mut sizes, capacities } => {
                pattern.tidy(&mut sizes, capacities.len(), &labels)?;
                Units::of(pattern.entries(&max), sizes, capacities, long_capacities)
            }
            Amounts::Whole { mut sizes, capacities } => {
                pattern.tidy(&mut sizes, capacities.len(), &labels)?;
                sizes.iter_mut().for_each(|size| *size = MOST_SIZE.min(*size));
                Units { sizes, capacities, given: None }
            }
        };
        if max.iter().all(|&copies| copies == 1) {
            max = Vec::new();
        }
        let (Pattern { starts, constraints }, summary) = (pattern, Summary::default());
        let mut instance = Instance { values, max, starts, constraints, units, labels, summary };
        instance.summary = summarize(&instance)?;
        Ok(instance)
    }

    fn check_shape(&self) -> Result<(), Error> {
        let (Pattern { starts, constraints }, items) = (&self.pattern, self.values.len());
        let (sizes, capacities) = match &self.amounts {
            Amounts::Decimal { sizes, capacities } => (sizes.len(), capacities.len()),
            Amounts::Whole { sizes, capacities } => (sizes.len(), capacities.len()),
        };
        let (item_names, constraint_names) = (&self.labels.items, &self.labels.constraints);
        let shape = |reason| Err(Error::Shape { reason });
        for (what, found, wanted, optional) in [
            ("starts", starts.len(), items + 1, false),
            ("sizes", sizes, constraints.len(), false),
            ("upper bounds", self.max.len(), items, true),
            ("item names", item_names.len(), items, true),
            ("constraint names", constraint_names.len(), capacities, true),
        ] {
            if found != wanted && !(optional && found == 0) {
                return shape(format!("there are {found} {what}, not {wanted}"));
            }
        }
        if starts[0] != 0 || starts[items] != sizes || !starts.is_sorted() {
            return shape(format!("the starts must rise from 0 to {sizes}"));
        }
        if items.max(capacities) > MOST_IDS {
            return shape(format!("there are more than {MOST_IDS} items or constraints"));
        }
        Ok(())
    }

    fn check_numbers(&self) -> Result<(), Error> {
        let item = |index| self.labels.item(index).into_owned();
        let constraint = |index| self.labels.constraint(index).into_owned();
        let is_invalid = |amount: &f64| !(0.0..f64::INFINITY).contains(amount);
        check_values(&self.values, &self.labels)?;
        match &self.amounts {
            Amounts::Decimal { sizes, capacities } => {
                if let Some(j) = capacities.iter().position(is_invalid) {
                    let capacity = capacities[j];
                    return Err(Error::InvalidCapacity { constraint: constraint(j), capacity });
                }
                if let Some(entry) = sizes.iter().position(is_invalid) {
                    return Err(Error::InvalidSize {
                        item: item(self.pattern.starts.partition_point(|&s| s <= entry) - 1),
                        constraint: constraint(self.pattern.constraints[entry].index()),
                        size: sizes[entry],
                    });
                }
            }
            Amounts::Whole { capacities, .. } => {
                if let Some(j) = capacities.iter().position(|&units| units > MOST_CAPACITY) {
                    let units = capacities[j];
                    return Err(Error::CapacityTooLarge { constraint: constraint(j), units });
                }
            }
        }
        Ok(())
    }
}

impl Pattern {
    /// The constraint of each entry, and the upper bound of its item.
    fn entries(&self, max: &[u64]) -> impl Iterator<Item = (ConstraintId, u64)> + Clone {
        self.starts.windows(2).enumerate().flat_map(move |(item, range)| {
            let max = max.get(item).copied().unwrap_or(1);
            self.constraints[range[0]..range[1]].iter().map(move |&constraint| (constraint, max))
        })
    }

    /// Sorts each column, refuses unknown and repeated constraints, and drops sizes of zero.
    fn tidy<T>(&mut self, sizes: &mut Vec<T>, count: usize, labels: &Labels) -> Result<(), Error>
    where
        T: Copy + Default + PartialEq,
    {
        let mut column = Vec::new();
        let (mut from, mut kept) = (0, 0);
        for i in 0..self.starts.len() - 1 {
            let item = || labels.item(i).into_owned();
            let range = from..self.starts[i + 1];
            from = range.end;
            column.clear();
            column.extend(range.map(|entry| (self.constraints[entry], sizes[entry])));
            column.sort_unstable_by_key(|&(constraint, _)| constraint);
            if let Some(&(last, _)) = column.last().filter(|(last, _)| last.index() >= count) {
                return Err(Error::UnknownConstraint { item: item(), index: last.index() });
            }
            if let Some(pair) = column.windows(2).find(|pair| pair[0].0 == pair[1].0) {
                let constraint = labels.constraint(pair[0].0.index()).into_owned();
                return Err(Error::RepeatedEntry { item: item(), constraint });
            }
            for &(constraint, size) in column.iter().filter(|(_, size)| *size != T::default()) {
                (self.constraints[kept], sizes[kept]) = (constraint, size);
                kept += 1;
            }
            self.starts[i + 1] = kept;
        }
        self.constraints.truncate(kept);
        self.constraints.shrink_to_fit();
        sizes.truncate(kept);
        sizes.shrink_to_fit();
        Ok(())
    }
}

impl Instance {
    /// The same items and constraints with other values, by index.
    ///
    /// # Errors
    ///
    /// The wrong number of values, or a fault in them that [`Columns::build`] would find.
    pub fn with_values(&self, values: Vec<f64>) -> Result<Self, Error> {
        if values.len() != self.item_count() {
            let reason = format!("there are {} values, not {}", values.len(), self.item_count());
            return Err(Error::Shape { reason });
        }
        check_values(&values, &self.labels)?;
        let mut instance = Self { values, summary: Summary::default(), ..self.clone() };
        instance.summary = summarize(&instance)?;
        Ok(instance)
    }
}

fn check_values(values: &[f64], labels: &Labels) -> Result<(), Error> {
    match values.iter().position(|value| !value.is_finite()) {
        Some(i) => Err(Error::InvalidValue { item: labels.item(i).into_owned(), value: values[i] }),
        None => Ok(()),
    }
}

fn summarize(instance: &Instance) -> Result<Summary, Error> {
    let is_rounded = instance.units.fits().contains(&Fit::Rounded);
    let mut summary = Summary { all_fit: true, is_rounded, ..Summary::default() };
    let mut total = Sum::default();
    let mut counted = Vec::with_capacity(instance.item_count());
    for item in instance.items() {
        let name = || instance.item_name(item).into_owned();
        let (copies, column) = (instance.max_alone(item), instance.column(item));
        summary.all_fit &= copies == instance.max(item);
        counted.push(copies > 0 && instance.value(item) > 0.0);
        if copies == 0 {
            continue;
        }
        summary.sparsity = summary.sparsity.max(column.len());
        for (constraint, size) in column.iter() {
            let capacity = instance.capacity_units(constraint);
            let product = |a: u64, b: u64| u128::from(a) * u128::from(b);
            if summary.tightest.is_none_or(|(c, s)| product(capacity, s) < product(c, size)) {
                summary.tightest = Some((capacity, size));
            }
        }
        if instance.value(item) > 0.0 {
            if copies == UNLIMITED {
                return Err(Error::Unlimited { item: name() });
            }
            total.add(instance.value(item) * copies as f64);
            if total.total() > MOST_VALUE {
                return Err(Error::ValueOverflow { item: name() });
            }
        }
    }
    summary.total_value = total.total();
    let values = instance.values().iter().zip(&counted).filter(|(_, counted)| **counted);
    let values = values.map(|(&value, _)| value);
    summary.is_whole = values.clone().all(|value| value.fract() == 0.0);
    summary.grid = Grid::of(values, summary.total_value);
    Ok(summary)
}
