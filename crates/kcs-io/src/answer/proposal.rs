//! What an answer file says, turned into a selection.

use kcs_core::{ItemId, Selection};

use super::finder::Finder;
use crate::error::{Result, bail, quote, suggestion};
use crate::spelling::{is_constant_variable, xpress_unescaped};
use crate::write::has_constant_variable;
use crate::{Breach, Model, Quantity};

/// How far from whole the common solvers let an integer be.
const ROUNDING: f64 = 1e-5;

/// Someone's answer to a [`Model`]. It need not be feasible.
///
/// It is feasible when it has no [breaches](Self::breaches).
#[derive(Clone, Debug, PartialEq)]
pub struct Proposal {
    selection: Selection,
    claimed_value: Option<f64>,
    misfits: Vec<(ItemId, f64)>,
    /// The values that the selection cannot state, with every digit.
    unstated: Vec<(ItemId, Quantity)>,
    warnings: Vec<String>,
}

impl Proposal {
    /// The copies chosen above each item's lower bound, rounded down for a misfit.
    pub fn selection(&self) -> &Selection {
        &self.selection
    }

    /// The value that the file states, in its own terms.
    pub fn claimed_value(&self) -> Option<f64> {
        self.claimed_value
    }

    /// The items whose copies, as stated, are not whole or are below the lower bound.
    pub fn misfits(&self) -> &[(ItemId, f64)] {
        &self.misfits
    }

    /// Everything that is wrong with the answer as it was stated, misfits included, by the rows
    /// and bounds of the model that it was read for. See [`Model::breaches`].
    pub fn breaches(&self, model: &Model) -> Vec<Breach> {
        let mut point = [self.unstated.clone(), model.exact_selection(&self.selection)].concat();
        point.sort_by_key(|&(item, _)| item);
        point.dedup_by_key(|&mut (item, _)| item);
        model.breaches_at(&point, &self.selection)
    }

    /// What the reader assumed or skipped.
    pub fn warnings(&self) -> &[String] {
        &self.warnings
    }
}

/// Gathers a file's statements.
pub(super) struct Statements<'a> {
    model: &'a Model,
    finder: Finder<'a>,
    copies: Vec<Option<Quantity>>,
    /// Whether the file's writer leaves out the variables that are fixed.
    pub(super) omits_fixed: bool,
    /// What starts an escape in a name, if Xpress's comment declares it.
    pub(super) xpress_mark: Option<char>,
    /// In a file without names, the value that follows those of the items.
    extra: Option<Quantity>,
    pub(super) claimed_value: Option<f64>,
    pub(super) warnings: Vec<String>,
}

impl<'a> Statements<'a> {
    pub(super) fn new(model: &'a Model) -> Self {
        Self {
            model,
            finder: Finder::new(model.instance()),
            copies: vec![None; model.instance().item_count()],
            omits_fixed: false,
            xpress_mark: None,
            extra: None,
            claimed_value: None,
            warnings: Vec::new(),
        }
    }

    /// Whether the model's file has such a variable.
    pub(super) fn is_variable(&self, name: &str) -> bool {
        self.is_slack(name) || self.find(name).is_some() || is_constant_variable(name)
    }

    fn unescaped(&self, name: &str) -> Option<String> {
        xpress_unescaped(name, self.xpress_mark?)
    }

    fn is_slack(&self, name: &str) -> bool {
        self.model.slacks.position(self.unescaped(name).as_deref().unwrap_or(name)).is_some()
    }

    fn find(&self, name: &str) -> Option<ItemId> {
        let plain = self.unescaped(name).and_then(|name| self.finder.find(&name));
        plain.or_else(|| self.finder.find(name))
    }

    pub(super) fn is_row(&self, name: &str) -> bool {
        self.model.instance().find_constraint(name).is_some()
    }

    /// Adds the copies of the file's variable at a position, for a file without names.
    pub(super) fn add_at(&mut self, column: usize, copies: Quantity) -> Result<()> {
        if !self.model.slacks.is_empty() {
            bail!(Unsupported, "the model has slack variables, so its answer must give names");
        }
        if column == self.copies.len() {
            self.extra = Some(copies);
        } else if self.copies.get_mut(column).and_then(|slot| slot.replace(copies)).is_some() {
            bail!(Invalid, "the variable with the index {column} is listed twice");
        }
        Ok(())
    }

    /// Refuses a file without names that has more or fewer variables than the model.
    pub(super) fn check_count(&mut self, columns: usize) -> Result<()> {
        let has_constant = self.extra.is_some_and(is_one) && has_constant_variable(self.model);
        if columns != self.copies.len() + usize::from(has_constant) {
            bail!(
                Invalid,
                "the answer has {columns} variables, and the model {}",
                self.copies.len()
            );
        }
        self.warnings.push("the answer has no names, so it was read in the model's order".into());
        Ok(())
    }

    pub(super) fn item_count(&self) -> usize {
        self.copies.len()
    }

    pub(super) fn add(&mut self, name: &str, copies: Quantity) -> Result<()> {
        if self.is_slack(name) {
            return Ok(());
        }
        let Some(item) = self.find(name) else {
            if is_constant_variable(name) {
                if !is_one(copies) {
                    let name = quote(name);
                    bail!(
                        Invalid,
                        "{name} carries the objective's constant, so it is 1, not {copies}"
                    );
                }
                return Ok(());
            }
            let instance = self.model.instance();
            let hint = suggestion(name, instance.items().map(|item| instance.item_name(item)));
            bail!(Invalid, "the model has no item {}{hint}", quote(name))
        };
        if !copies.to_f64().is_finite() {
            bail!(
                Invalid,
                "item {} has {copies} copies, which is not a finite number",
                quote(name)
            );
        } else if self.copies[item.index()].replace(copies).is_some() {
            bail!(Invalid, "item {} is listed twice", quote(name));
        }
        Ok(())
    }

    pub(super) fn finish(self) -> Proposal {
        let Self { model, copies, omits_fixed, claimed_value, mut warnings, .. } = self;
        let (mut chosen, mut misfits, mut rounded) = (Vec::new(), Vec::new(), 0);
        let mut unstated = Vec::new();
        for (item, stated) in model.instance().items().zip(copies) {
            let least = model.min(item);
            let fixed = || {
                (omits_fixed && least == model.instance().max(item))
                    .then(|| model.exact_copies(item, least))
            };
            let stated = stated.or_else(fixed).unwrap_or_default();
            let above = stated.plus(-model.exact_copies(item, 0));
            let whole = above.rounded(f64::round);
            let fits =
                (above.to_f64() - whole.to_f64()).abs() <= ROUNDING && whole >= Quantity::ZERO;
            rounded += usize::from(fits && above != whole);
            misfits.extend((!fits).then_some((item, stated.to_f64())));
            let copies = if fits { whole } else { above.rounded(f64::floor) }.to_copies();
            unstated.extend((!fits || copies == Some(u64::MAX)).then_some((item, stated)));
            chosen.extend(copies.filter(|&copies| copies > 0).map(|copies| (item, copies)));
        }
        if rounded > 0 {
            warnings.push(format!("numbers within {ROUNDING:e} of whole were rounded: {rounded}"));
        }
        Proposal {
            selection: chosen.into_iter().collect(),
            claimed_value,
            misfits,
            unstated,
            warnings,
        }
    }
}

fn is_one(copies: Quantity) -> bool {
    (copies.to_f64() - 1.0).abs() <= ROUNDING
}
