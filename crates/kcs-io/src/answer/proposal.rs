//! What an answer file says, turned into a selection.

use std::cell::OnceCell;
use std::collections::HashMap;

use kcs_core::{Instance, ItemId, Selection};

use crate::Model;
use crate::error::{Result, bail, quote, suggestion};
use crate::spelling::{Alphabet, Speller};

/// How far from whole the common solvers let an integer be.
const ROUNDING: f64 = 1e-5;

/// Someone's answer to a [`Model`]. It need not be feasible.
///
/// It is feasible when it has no [misfits](Self::misfits) and the instance finds no violation in
/// its [selection](Self::selection).
#[derive(Clone, Debug, PartialEq)]
pub struct Proposal {
    selection: Selection,
    claimed_value: Option<f64>,
    misfits: Vec<(ItemId, f64)>,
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

    /// What the reader assumed or skipped.
    pub fn warnings(&self) -> &[String] {
        &self.warnings
    }
}

/// Gathers a file's statements.
pub(super) struct Statements<'a> {
    model: &'a Model,
    /// The names that our writers change, as they write them.
    spellings: OnceCell<HashMap<String, ItemId>>,
    copies: Vec<Option<f64>>,
    pub(super) claimed_value: Option<f64>,
    pub(super) warnings: Vec<String>,
}

impl<'a> Statements<'a> {
    pub(super) fn new(model: &'a Model) -> Self {
        let copies = vec![None; model.instance().item_count()];
        Self {
            model,
            spellings: OnceCell::new(),
            copies,
            claimed_value: None,
            warnings: Vec::new(),
        }
    }

    pub(super) fn find(&self, name: &str) -> Option<ItemId> {
        let instance = self.model.instance();
        let respelled = || self.spellings.get_or_init(|| spellings(instance)).get(name).copied();
        instance.find_item(name).or_else(respelled)
    }

    pub(super) fn add(&mut self, name: &str, copies: f64) -> Result<()> {
        let Some(item) = self.find(name) else {
            let instance = self.model.instance();
            let hint = suggestion(name, instance.items().map(|item| instance.item_name(item)));
            bail!(Invalid, "the model has no item {}{hint}", quote(name))
        };
        if self.copies[item.index()].replace(copies).is_some() {
            bail!(Invalid, "item {} is listed twice", quote(name));
        }
        Ok(())
    }

    pub(super) fn finish(self) -> Proposal {
        let Self { model, copies, claimed_value, mut warnings, .. } = self;
        let (mut chosen, mut misfits, mut rounded) = (Vec::new(), Vec::new(), 0);
        for (item, stated) in model.instance().items().zip(copies) {
            let stated = stated.unwrap_or(0.0);
            let above = stated - model.lower_bound(item);
            let whole = above.round();
            let fits = (above - whole).abs() <= ROUNDING && whole >= 0.0;
            rounded += usize::from(fits && above != whole);
            misfits.extend((!fits).then_some((item, stated)));
            chosen
                .extend(Some((item, if fits { whole } else { above } as u64)).filter(|c| c.1 > 0));
        }
        if rounded > 0 {
            warnings.push(format!("numbers within {ROUNDING:e} of whole were rounded: {rounded}"));
        }
        Proposal { selection: chosen.into_iter().collect(), claimed_value, misfits, warnings }
    }
}

fn spellings(instance: &Instance) -> HashMap<String, ItemId> {
    let mut spellings = HashMap::new();
    for alphabet in [Alphabet::Cell, Alphabet::Lp, Alphabet::Word] {
        let speller = Speller::new(instance, alphabet);
        let spelled = instance.items().map(|item| (speller.item(item), item));
        let changed = spelled.filter(|(spelling, item)| *spelling != instance.item_name(*item));
        spellings.extend(changed.map(|(spelling, item)| (spelling.into_owned(), item)));
    }
    spellings
}
