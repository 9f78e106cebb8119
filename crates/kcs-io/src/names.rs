//! Lists of names, as the readers fill them.

use std::fmt::Write;

use kcs_core::Names;

use crate::error::{Result, bail, quote};
use crate::limits;

/// The position of a name, which is appended if it is new.
#[inline]
pub(crate) fn intern(names: &mut Names, name: &str) -> Result<usize> {
    let position = names.insert(name).0;
    limits::check(names.len(), limits::ITEMS, "names").map(|()| position)
}

/// Appends the name of an item, a constraint or the like, which must be new.
#[inline]
pub(crate) fn declare(names: &mut Names, name: &str, kind: &str) -> Result<usize> {
    let next = names.len();
    if intern(names, name)? != next {
        bail!(Invalid, "two {kind}s are named {}", quote(name));
    }
    Ok(next)
}

/// So many names of one stem, numbered from `first`.
pub(crate) fn numbered(stem: &str, first: usize, count: usize) -> Names {
    let (mut names, mut name) = (Names::new(), String::from(stem));
    for number in first..first + count {
        name.truncate(stem.len());
        let _ = write!(name, "{number}");
        names.insert(&name);
    }
    names
}

/// Lengthens a name until it is not taken.
pub(crate) fn unused(name: impl Into<String>, is_taken: impl Fn(&str) -> bool) -> String {
    let mut name = name.into();
    while is_taken(&name) {
        name.push('~');
    }
    name
}

/// A warning if two names differ only in case, in blanks or in a final stop, as slips of the hand
/// do.
pub(crate) fn lookalikes(names: &Names, kind: &str) -> Option<String> {
    let mut plain = Names::new();
    names.iter().find_map(|name| {
        let words: Vec<&str> = name.trim_end_matches('.').split_whitespace().collect();
        let (position, is_new) = plain.insert(&words.join(" ").to_lowercase());
        let first = names.get(position).filter(|_| !is_new)?;
        Some(format!("{} and {} were read as different {kind}s", quote(first), quote(name)))
    })
}
