//! A submodular objective, as plain data.

use std::fmt;
use std::str::FromStr;

use kcs_core::{Instance, ItemId, Names};

use crate::error::{Error, Result, bail, fault, quote};
use crate::sparse::Sparse;

/// How the amounts that the chosen items give to an element combine. The result is multiplied by
/// the element's value.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum ObjectiveKind {
    /// 1 if any chosen item covers the element.
    Coverage,
    /// The chance that one succeeds, each amount being an independent probability.
    Probabilistic,
    /// The largest amount, each being a similarity.
    FacilityLocation,
    /// The square root of the sum.
    Sqrt,
    /// The natural logarithm of one plus the sum.
    Log,
    /// The sum, up to the objective's [cap](Objective::cap).
    Cap,
}

impl ObjectiveKind {
    /// Every kind.
    pub const ALL: &[Self] = &[
        Self::Coverage,
        Self::Probabilistic,
        Self::FacilityLocation,
        Self::Sqrt,
        Self::Log,
        Self::Cap,
    ];

    /// The name in files and on the command line.
    pub fn name(self) -> &'static str {
        match self {
            Self::Coverage => "coverage",
            Self::Probabilistic => "probabilistic_coverage",
            Self::FacilityLocation => "facility_location",
            Self::Sqrt => "sqrt",
            Self::Log => "log",
            Self::Cap => "cap",
        }
    }
}

impl fmt::Display for ObjectiveKind {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.name())
    }
}

/// Takes a [name](Self::name) or its first word, with `-` or a blank for `_`.
impl FromStr for ObjectiveKind {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let name = text.to_lowercase().replace(['-', ' '], "_");
        let is_it =
            |kind: &Self| kind.name() == name || kind.name().split('_').next() == Some(&name);
        Self::ALL.iter().copied().find(is_it).ok_or_else(|| {
            let names: Vec<_> = Self::ALL.iter().map(|kind| kind.name()).collect();
            fault!(Invalid, "{} is not a kind of objective: {}", quote(text), names.join(", "))
        })
    }
}

/// Elements with values, and the amount that each item gives to some of them.
///
/// Every number is finite and not negative, and no item lists an element twice.
#[derive(Clone, Debug, PartialEq)]
pub struct Objective {
    pub(crate) kind: ObjectiveKind,
    pub(crate) cap: Option<f64>,
    pub(crate) names: Names,
    pub(crate) values: Vec<f64>,
    pub(crate) covers: Sparse,
}

impl Objective {
    /// How amounts combine.
    pub fn kind(&self) -> ObjectiveKind {
        self.kind
    }

    /// The most that counts of an element's sum, for [`ObjectiveKind::Cap`]. It is 1 by default.
    pub fn cap(&self) -> f64 {
        self.cap.unwrap_or(1.0)
    }

    /// The name of each element.
    pub fn element_names(&self) -> &Names {
        &self.names
    }

    /// The value of each element, by index.
    pub fn element_values(&self) -> &[f64] {
        &self.values
    }

    /// The index of each element that an item covers, with the amount.
    ///
    /// # Panics
    ///
    /// If the item is from a larger instance.
    pub fn covers(&self, item: ItemId) -> impl ExactSizeIterator<Item = (usize, f64)> {
        self.covers.column(item.index())
    }

    /// Lists the elements that were given `values`, then the others of those `covered`, worth 1.
    pub(crate) fn gather(
        kind: ObjectiveKind,
        mut names: Names,
        mut values: Vec<f64>,
        covered: &Names,
        mut covers: Sparse,
    ) -> Result<Self> {
        let positions = covered.iter().map(|name| crate::names::intern(&mut names, name));
        let positions = positions.collect::<Result<Vec<_>>>()?;
        covers.rewrite(|element, amount| Some((positions[element], amount)));
        values.resize(names.len(), 1.0);
        Ok(Self { kind, cap: None, names, values, covers })
    }

    /// Validates what a reader gathered. Returns a warning if a valued element is never covered.
    pub(crate) fn check(&self, instance: &Instance) -> Result<Option<String>> {
        let element = |index| quote(self.names.get(index).unwrap_or_default());
        let is_amount = |number: f64| (0.0..f64::INFINITY).contains(&number);
        if let Some(cap) =
            self.cap.filter(|&cap| self.kind != ObjectiveKind::Cap || !is_amount(cap))
        {
            bail!(Invalid, "a {} objective cannot have the cap {cap}", self.kind);
        }
        if let Some(index) = self.values.iter().position(|&value| !is_amount(value)) {
            let (name, value) = (element(index), self.values[index]);
            bail!(
                Invalid,
                "element {name} has the value {value}; it must be finite and not negative"
            );
        }
        let mut last_item = vec![None; self.values.len()];
        for item in instance.items() {
            for (index, amount) in self.covers(item) {
                let rule = match self.kind {
                    _ if last_item[index].replace(item) == Some(item) => "it is listed twice",
                    _ if !is_amount(amount) => "amounts must be finite and not negative",
                    ObjectiveKind::Coverage if amount != 1.0 => "plain coverage has no amounts",
                    ObjectiveKind::Probabilistic if amount > 1.0 => "a probability is at most 1",
                    _ => continue,
                };
                let (item, element) = (quote(&instance.item_name(item)), element(index));
                bail!(Invalid, "item {item} covers {element} by {amount}, but {rule}");
            }
        }
        let uncovered = last_item.iter().position(Option::is_none);
        Ok(uncovered.map(|index| format!("no item covers element {}", element(index))))
    }
}
