//! The four schemes, by name.

use std::fmt;
use std::str::FromStr;

use kcs_core::Instance;

use crate::{Error, Guarantee, Polytope};

/// A way to sample items and then to delete some, so that the rest fits.
///
/// Below, *k* is the instance's [sparsity](Instance::sparsity), *B* is its
/// [slack](Instance::slack), and an item is *big* in a constraint if it fills over half of it.
///
/// ```
/// use kcs_round::Scheme;
///
/// assert_eq!("large-capacity".parse(), Ok(Scheme::LargeCapacity));
/// assert_eq!(Scheme::Sorted.to_string(), "sorted");
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Scheme {
    /// §2. Empties every overloaded constraint. It proves nothing: a big item among many small
    /// ones almost never survives.
    Strawman,
    /// §2.1. Deletes an item that shares a constraint with another big item, or with small items
    /// that overload it. The ratio is 8*k*.
    Simple,
    /// §2.2. Deletes an item if it overloads a constraint together with the items at least as
    /// large. The ratio approaches e·*k* as *k* grows.
    Sorted,
    /// §4. As `Sorted`, with each size raised to the constraint's largest size over a power of
    /// two. The ratio grows as the ⌊*B*⌋-th root of *k*.
    LargeCapacity,
}

impl Scheme {
    /// Every scheme, in the paper's order.
    pub const ALL: &[Self] = &[Self::Strawman, Self::Simple, Self::Sorted, Self::LargeCapacity];

    /// The scheme that proves the least ratio for an instance. It always proves one.
    pub fn best(instance: &Instance) -> Self {
        Guarantee::best(instance.sparsity(), instance.whole_slack().unwrap_or(1)).scheme()
    }

    /// What the scheme proves for an instance, counting upper bounds above 1.
    pub fn guarantee(self, instance: &Instance) -> Guarantee {
        let has_copies = instance.items().any(|i| instance.max(i) > 1 && instance.max_alone(i) > 0);
        Guarantee::new(self, instance.sparsity(), instance.whole_slack().unwrap_or(1))
            .copies(has_copies)
    }

    /// Where a point must lie for the scheme's proof to hold.
    pub fn polytope(self) -> Polytope {
        if self == Self::Sorted { Polytope::Strengthened } else { Polytope::Natural }
    }

    /// The name that is displayed and parsed.
    pub fn name(self) -> &'static str {
        match self {
            Self::Strawman => "strawman",
            Self::Simple => "simple",
            Self::Sorted => "sorted",
            Self::LargeCapacity => "large-capacity",
        }
    }

    pub(crate) fn names() -> String {
        Self::ALL.iter().map(|scheme| scheme.name()).collect::<Vec<_>>().join(", ")
    }
}

impl fmt::Display for Scheme {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.name())
    }
}

impl FromStr for Scheme {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self, Error> {
        let found = Self::ALL.iter().copied().find(|scheme| scheme.name() == name);
        found.ok_or_else(|| Error::UnknownScheme { name: name.to_owned() })
    }
}
