//! Finding an item by its name in any conversion of the model.

use std::cell::OnceCell;
use std::collections::HashMap;

use kcs_core::{Instance, ItemId};

use crate::spelling::{Alphabet, Speller, stump, unescaped, xpress_unescaped};

pub(super) struct Finder<'a> {
    instance: &'a Instance,
    aliases: OnceCell<Aliases>,
}

/// The other names that the items go by.
#[derive(Default)]
struct Aliases {
    /// The names that our writers change, as they write them.
    spelled: HashMap<String, ItemId>,
    /// The names that a writer did change, as they were before. None where two were alike.
    original: HashMap<String, Option<ItemId>>,
    /// The starts of the names that a writer cut short.
    stumps: Vec<(String, ItemId)>,
}

impl<'a> Finder<'a> {
    pub(super) fn new(instance: &'a Instance) -> Self {
        Self { instance, aliases: OnceCell::new() }
    }

    pub(super) fn find(&self, name: &str) -> Option<ItemId> {
        self.instance.find_item(name).or_else(|| self.find_alias(name))
    }

    fn find_alias(&self, name: &str) -> Option<ItemId> {
        let aliases = self.aliases.get_or_init(|| Aliases::of(self.instance));
        let original = unescaped(name);
        let by_stump = || {
            let (start, index) = stump(name)?;
            let item = self.instance.items().nth(index)?;
            let own = self.instance.item_name(item);
            let own = stump(&own).map_or_else(|| unescaped(&own), |(own, _)| own);
            (!own.is_empty()
                && !start.is_empty()
                && (own.starts_with(&*start) || start.starts_with(&*own)))
            .then_some(item)
        };
        let by_start = || {
            let mut fitting =
                aliases.stumps.iter().filter(|(start, _)| original.starts_with(start));
            fitting.next().filter(|_| fitting.next().is_none()).map(|&(_, item)| item)
        };
        (aliases.spelled.get(name).copied())
            .or_else(|| self.instance.find_item(&original))
            .or_else(|| *aliases.original.get(&*original)?)
            // Other solvers repeat the names of Xpress's files as they are written there.
            .or_else(|| self.instance.find_item(&xpress_unescaped(name, '@')?))
            .or_else(by_stump)
            .or_else(by_start)
    }
}

impl Aliases {
    fn of(instance: &Instance) -> Self {
        let mut aliases = Self::default();
        let spellers =
            [Alphabet::Cell, Alphabet::Lp, Alphabet::Word].map(|a| Speller::new(instance, a));
        for item in instance.items() {
            let name = instance.item_name(item);
            let changed = spellers.iter().map(|s| s.item(item)).filter(|spelled| *spelled != name);
            aliases.spelled.extend(changed.map(|spelled| (spelled.into_owned(), item)));
            let original = unescaped(&name);
            if let Some((start, _)) = stump(&name).filter(|(start, _)| !start.is_empty()) {
                aliases.stumps.push((start.into_owned(), item));
            } else if original != name {
                let entry = aliases.original.entry(original.into_owned());
                entry.and_modify(|other| *other = None).or_insert(Some(item));
            }
        }
        aliases
    }
}
