//! Serde support. What is deserialised goes through the same validation as what is built.

use std::borrow::Cow;

use serde::de::Error as _;
use serde::ser::Error as _;
use serde::{Deserialize, Deserializer, Serialize, Serializer};

use crate::long::NOT_STORED;
use crate::{Columns, ConstraintId, Instance, ItemId, Names, Selection};

/// An instance as its [`Columns`]. Empty `max` and names stand for the defaults.
#[derive(Serialize, Deserialize)]
#[serde(rename = "Instance", deny_unknown_fields)]
struct Stored<'a> {
    values: Cow<'a, [f64]>,
    max: Cow<'a, [u64]>,
    starts: Cow<'a, [usize]>,
    constraints: Cow<'a, [ConstraintId]>,
    amounts: Amounts<'a>,
    item_names: Cow<'a, Names>,
    constraint_names: Cow<'a, Names>,
}

/// Whole amounts stay integers, since a float would not hold all 18 of their digits.
#[derive(Serialize, Deserialize)]
#[serde(rename_all = "snake_case", deny_unknown_fields)]
enum Amounts<'a> {
    Decimal { sizes: Cow<'a, [f64]>, capacities: Cow<'a, [f64]> },
    Whole { sizes: Cow<'a, [u64]>, capacities: Cow<'a, [u64]> },
}

impl Serialize for Instance {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        if let Some(j) = self.constraints().find(|&j| self.long_capacity(j).is_some()) {
            let name = self.constraint_name(j);
            return Err(S::Error::custom(format_args!("constraint {name:?} {NOT_STORED}")));
        }
        let units = &self.units;
        let amounts = match &units.given {
            Some(given) => Amounts::Decimal {
                sizes: (&given.sizes).into(),
                capacities: (&given.capacities).into(),
            },
            None => Amounts::Whole {
                sizes: (&units.sizes).into(),
                capacities: (&units.capacities).into(),
            },
        };
        let stored = Stored {
            values: (&self.values).into(),
            max: (&self.max).into(),
            starts: (&self.starts).into(),
            constraints: (&self.constraints).into(),
            amounts,
            item_names: Cow::Borrowed(&self.labels.items),
            constraint_names: Cow::Borrowed(&self.labels.constraints),
        };
        stored.serialize(serializer)
    }
}

impl<'de> Deserialize<'de> for Instance {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let stored = Stored::deserialize(deserializer)?;
        let (values, starts) = (stored.values.into(), stored.starts.into());
        let constraints = stored.constraints.into();
        let columns = match stored.amounts {
            Amounts::Decimal { sizes, capacities } => {
                Columns::new(values, starts, constraints, sizes.into(), capacities.into())
            }
            Amounts::Whole { sizes, capacities } => {
                Columns::whole(values, starts, constraints, sizes.into(), capacities.into())
            }
        };
        (columns.max(stored.max.into()))
            .item_names(stored.item_names.into_owned())
            .constraint_names(stored.constraint_names.into_owned())
            .build()
            .map_err(D::Error::custom)
    }
}

/// A sequence of pairs: an item's index and its copies.
impl Serialize for Selection {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_seq(self.iter())
    }
}

impl<'de> Deserialize<'de> for Selection {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        Vec::<(ItemId, u64)>::deserialize(deserializer).map(Self::from_iter)
    }
}

impl Serialize for Names {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_seq(self.iter())
    }
}

impl<'de> Deserialize<'de> for Names {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let mut names = Self::new();
        for name in Vec::<String>::deserialize(deserializer)? {
            if !names.insert(&name).1 {
                return Err(D::Error::custom(format_args!("the name {name:?} is used twice")));
            }
        }
        Ok(names)
    }
}

#[cfg(test)]
mod tests {
    use serde_json::{from_str, from_value, json, to_string, to_value};

    use super::*;

    fn instance() -> Instance {
        let mut builder = Instance::builder();
        let cpu = builder.constraint(0.3).name("cpu").id();
        builder.item(4.0, [(cpu, 0.1)]).name("web").max(crate::UNLIMITED);
        builder.item(5.0, [(cpu, 0.2)]).name("db");
        builder.build().unwrap()
    }

    #[test]
    fn instances_and_selections_come_back_the_same() {
        let (one, large) = (vec![ConstraintId::new(0)], 10_u64.pow(18) - 1);
        let whole = Columns::whole(vec![1.0], vec![0, 1], one, vec![large - 1], vec![large]);
        for instance in [instance(), whole.build().unwrap(), Instance::builder().build().unwrap()] {
            assert_eq!(from_str::<Instance>(&to_string(&instance).unwrap()).unwrap(), instance);
        }
        let selection = Selection::from_dense(&[0, 3, 1]);
        assert_eq!(to_string(&selection).unwrap(), "[[1,3],[2,1]]");
        assert_eq!(from_str::<Selection>("[[2,1],[1,2],[0,0],[1,1]]").unwrap(), selection);
    }

    #[test]
    fn what_could_not_be_built_is_not_deserialised() {
        for (pointer, wrong, message) in [
            ("/amounts/decimal/sizes/1", json!(-2), "item \"db\" has the size -2"),
            ("/constraints/0", json!(7), "index 7"),
            ("/starts", json!([]), "0 starts"),
            ("/item_names/1", json!("web"), "used twice"),
        ] {
            let mut stored = to_value(instance()).unwrap();
            *stored.pointer_mut(pointer).unwrap() = wrong;
            let error = from_value::<Instance>(stored).unwrap_err().to_string();
            assert!(error.contains(message), "{error}");
        }
    }
}
