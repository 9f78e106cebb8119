//! Serde support. What is deserialised goes through the same validation as what is built.

use std::borrow::Cow;

use serde::de::Error as _;
use serde::ser::Error as _;
use serde::{Deserialize, Deserializer, Serialize, Serializer};

use super::columns::{check_floors, check_length};
use crate::long::{LongLimits, NOT_STORED};
use crate::{Error, Instance, Problem, Sense};

const VERSION: u32 = 1;

/// A problem as its fields, which have the meaning that they have in [`Problem`].
#[derive(Serialize, Deserialize)]
#[serde(rename = "Problem", deny_unknown_fields)]
struct Stored<'a> {
    version: u32,
    sense: Sense,
    constant: f64,
    body: Cow<'a, Instance>,
    floors: Cow<'a, [f64]>,
    open: Cow<'a, [bool]>,
    min: Cow<'a, [u64]>,
}

impl Serialize for Problem {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        if let Some(&j) = self.long_floors.keys().next() {
            let name = self.constraint_name(j);
            return Err(S::Error::custom(format_args!("constraint {name:?} {NOT_STORED}")));
        }
        let stored = Stored {
            version: VERSION,
            sense: self.sense,
            constant: self.constant,
            body: Cow::Borrowed(&self.body),
            floors: (&self.floors).into(),
            open: (&self.open).into(),
            min: (&self.min).into(),
        };
        stored.serialize(serializer)
    }
}

impl<'de> Deserialize<'de> for Problem {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let stored = Stored::deserialize(deserializer)?;
        if stored.version != VERSION {
            let found = stored.version;
            let message = format!("the problem has version {found}; only {VERSION} is known");
            return Err(D::Error::custom(message));
        }
        stored.into_problem().map_err(D::Error::custom)
    }
}

impl Stored<'_> {
    fn into_problem(self) -> Result<Problem, Error> {
        let Self { sense, constant, .. } = self;
        let body = self.body.into_owned();
        check_floors(&self.floors, body.constraint_count(), &body.labels)?;
        check_length("open constraints", self.open.len(), body.constraint_count())?;
        let (floors, open, min) = (self.floors.into(), self.open.into(), self.min.into());
        let long_floors = LongLimits::new();
        let problem = Problem { body, floors, long_floors, open, min, sense, constant };
        let is_astray =
            |j| !problem.has_capacity(j) && problem.body.capacity(j) != problem.floor(j);
        if problem.constraints().any(is_astray) {
            let reason = "an open constraint must have its floor in place of a capacity".into();
            return Err(Error::Shape { reason });
        }
        problem.validated()
    }
}
