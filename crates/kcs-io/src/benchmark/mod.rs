//! The formats of published benchmark sets. Items keep the numbers that their files give them.

pub(crate) mod auction;
pub(crate) mod coverage;
pub(crate) mod graph;
pub(crate) mod hypergraph;
pub(crate) mod knapsack;
pub(crate) mod set_packing;
mod words;

use kcs_core::Instance;

use crate::error::{Result, bail};
use crate::sparse::Sparse;
use crate::text::Text;
use crate::{limits, names, number};

/// Runs a parser, and gives its error the line at which it stopped.
fn located<'a, T>(
    text: &mut Text<'a>,
    parse: impl FnOnce(&mut Text<'a>) -> Result<T>,
) -> Result<T> {
    parse(text).map_err(|error| error.at(text.line()))
}

/// Parses a header's count of items, constraints or the like.
fn claimed(word: &str, things: &str) -> Result<usize> {
    let count = number::whole(word)?;
    limits::check(count, limits::ITEMS, things).map(|()| count)
}

/// Parses the number of one of `count` things that are counted from 1, into its index.
#[inline]
fn index(word: &str, count: usize, thing: &str) -> Result<usize> {
    match number::whole(word)? {
        number if (1..=count).contains(&number) => Ok(number - 1),
        number => bail!(Invalid, "there is no {thing} {number}: they count from 1 to {count}"),
    }
}

/// Refuses a file that has more or fewer `things` than its header says.
fn check_count(found: usize, promised: usize, things: &str) -> Result<()> {
    if found != promised {
        let hint = if found < promised { ", so the file may be cut off" } else { "" };
        bail!(Invalid, "the header promises {promised} {things}, but there are {found}{hint}");
    }
    Ok(())
}

/// Items that may be chosen once.
struct Draft {
    values: Vec<f64>,
    sizes: Sparse,
    capacities: Vec<f64>,
}

impl Draft {
    /// Names the items and the constraints by these stems, counting from 1.
    fn build(self, item: &str, constraint: &str) -> Result<Instance> {
        let items = names::numbered(item, 1, self.values.len());
        let constraints = names::numbered(constraint, 1, self.capacities.len());
        let columns = self.sizes.into_columns(self.values, self.capacities);
        Ok(columns.item_names(items).constraint_names(constraints).build()?)
    }
}
