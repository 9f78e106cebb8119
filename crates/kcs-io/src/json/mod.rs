//! Our own JSON format. Its keys may come in any order, so names are resolved at the end.

pub(crate) mod visit;

use kcs_core::Names;
use serde::de::{self, MapAccess};

use self::visit::{Amounts, Each, Fields, Max, Name, Number, Record};
use crate::error::{Error, bail, fault, quote, suggestion};
use crate::sparse::Sparse;
use crate::text::Text;
use crate::{Model, Objective, ObjectiveKind, names};

/// The version of models and of answers.
pub(crate) const VERSION: u32 = 1;

pub(crate) fn read(text: &mut Text<'_>) -> Result<Model, Error> {
    visit::parse(text, Record(File::default()))?.into_model()
}

pub(crate) fn check_version(version: f64) -> Result<(), Error> {
    if version != f64::from(VERSION) {
        bail!(Unsupported, "the file has version {version}, and only version {VERSION} is known");
    }
    Ok(())
}

#[derive(Default)]
struct File {
    has_items: bool,
    item_names: Names,
    values: Vec<f64>,
    first_without_value: Option<String>,
    max: Vec<u64>,
    /// The constraints that items name, in order of first mention, and their sizes in them.
    used: Mentions,
    covered: Mentions,
    constraint_names: Names,
    capacities: Vec<f64>,
    objective: Option<Goal>,
}

#[derive(Default)]
struct Mentions {
    names: Names,
    amounts: Sparse,
}

#[derive(Default)]
struct Item {
    name: Option<Name>,
    value: Option<Number>,
    max: Option<Max>,
    uses: Amounts,
    covers: Amounts,
}

#[derive(Default)]
struct Constraint {
    name: Option<Name>,
    capacity: Option<Number>,
}

#[derive(Default)]
struct Goal {
    kind: Option<ObjectiveKind>,
    cap: Option<Number>,
    values: Amounts,
}

impl Fields for File {
    const WHAT: &str = "a model";
    const KEYS: &[&str] = &["version", "objective", "constraints", "items"];

    fn fill<'de, A: MapAccess<'de>>(&mut self, key: &str, map: &mut A) -> Result<(), A::Error> {
        match key {
            "version" => check_version(map.next_value::<Number>()?.0).map_err(de::Error::custom)?,
            "objective" => self.objective = Some(map.next_value_seed(Record(Goal::default()))?),
            "constraints" => map.next_value_seed(Each(&mut |entry| self.add_constraint(entry)))?,
            _ => {
                self.has_items = true;
                map.next_value_seed(Each(&mut |entry| self.add_item(entry)))?;
            }
        }
        Ok(())
    }
}

impl Fields for Item {
    const WHAT: &str = "an item";
    const KEYS: &[&str] = &["name", "value", "max", "uses", "covers"];

    fn fill<'de, A: MapAccess<'de>>(&mut self, key: &str, map: &mut A) -> Result<(), A::Error> {
        match key {
            "name" => self.name = Some(map.next_value()?),
            "value" => self.value = Some(map.next_value()?),
            "max" => self.max = Some(map.next_value()?),
            "uses" => self.uses = map.next_value()?,
            _ => self.covers = map.next_value()?,
        }
        Ok(())
    }
}

impl Fields for Constraint {
    const WHAT: &str = "a constraint";
    const KEYS: &[&str] = &["name", "capacity"];

    fn fill<'de, A: MapAccess<'de>>(&mut self, key: &str, map: &mut A) -> Result<(), A::Error> {
        match key {
            "name" => self.name = Some(map.next_value()?),
            _ => self.capacity = Some(map.next_value()?),
        }
        Ok(())
    }
}

impl Fields for Goal {
    const WHAT: &str = "an objective";
    const KEYS: &[&str] = &["kind", "values", "cap"];

    fn fill<'de, A: MapAccess<'de>>(&mut self, key: &str, map: &mut A) -> Result<(), A::Error> {
        match key {
            "kind" => {
                self.kind = Some(map.next_value::<Name>()?.0.parse().map_err(de::Error::custom)?);
            }
            "values" => self.values = map.next_value()?,
            _ => self.cap = Some(map.next_value()?),
        }
        Ok(())
    }
}

impl File {
    fn add_constraint(&mut self, constraint: Constraint) -> Result<(), Error> {
        let Some(Name(name)) = constraint.name else { bail!(Invalid, "a constraint has no name") };
        let Some(Number(capacity)) = constraint.capacity else {
            bail!(Invalid, "constraint {} has no capacity", quote(&name))
        };
        self.capacities.push(capacity);
        names::declare(&mut self.constraint_names, &name, "constraint").map(drop)
    }

    fn add_item(&mut self, item: Item) -> Result<(), Error> {
        let Some(Name(name)) = item.name else { bail!(Invalid, "an item has no name") };
        names::declare(&mut self.item_names, &name, "item")?;
        if item.value.is_none() {
            self.first_without_value.get_or_insert(name);
        }
        self.values.push(item.value.unwrap_or_default().0);
        self.max.push(item.max.map_or(1, |max| max.0));
        self.used.add_item(item.uses)?;
        self.covered.add_item(item.covers)
    }

    fn into_model(self) -> Result<Model, Error> {
        if !self.has_items {
            bail!(Invalid, "the model has no \"items\"");
        }
        let objective = match (self.objective, self.first_without_value) {
            (Some(goal), _) => Some(goal.into_objective(self.covered)?),
            _ if !self.covered.names.is_empty() => {
                bail!(Invalid, "items have \"covers\", but the model has no \"objective\"")
            }
            (None, Some(name)) => bail!(Invalid, "item {} has no value", quote(&name)),
            (None, None) => None,
        };
        let sizes = self.used.resolve(&self.constraint_names, &self.item_names)?;
        let columns = sizes.into_columns(self.values, self.capacities).max(self.max);
        let columns = columns.item_names(self.item_names).constraint_names(self.constraint_names);
        Ok(Model { objective, ..columns.build()?.into() })
    }
}

impl Mentions {
    fn add_item(&mut self, Amounts(amounts): Amounts) -> Result<(), Error> {
        for (name, amount) in amounts {
            self.amounts.push(names::intern(&mut self.names, &name)?, amount)?;
        }
        self.amounts.close();
        Ok(())
    }

    /// Renumbers the constraints in the order of their declaration.
    fn resolve(mut self, declared: &Names, items: &Names) -> Result<Sparse, Error> {
        let find = |(mention, name): (usize, &str)| {
            declared.position(name).ok_or_else(|| {
                let uses = |&item: &usize| self.amounts.column(item).any(|(m, _)| m == mention);
                let item = (0..items.len()).find(uses).and_then(|item| items.get(item));
                let (item, hint) =
                    (quote(item.unwrap_or_default()), suggestion(name, declared.iter()));
                fault!(Invalid, "item {item} uses {}, which is not a constraint{hint}", quote(name))
            })
        };
        let positions: Vec<usize> =
            self.names.iter().enumerate().map(find).collect::<Result<_, _>>()?;
        self.amounts.rewrite(|mention, size| Some((positions[mention], size)));
        Ok(self.amounts)
    }
}

impl Goal {
    fn into_objective(self, covered: Mentions) -> Result<Objective, Error> {
        let Some(kind) = self.kind else { bail!(Invalid, "the objective has no \"kind\"") };
        let (mut valued, mut values) = (Names::new(), Vec::new());
        for (name, value) in self.values.0 {
            names::declare(&mut valued, &name, "element")?;
            values.push(value);
        }
        let objective = Objective::gather(kind, valued, values, &covered.names, covered.amounts)?;
        Ok(Objective { cap: self.cap.map(|cap| cap.0), ..objective })
    }
}
