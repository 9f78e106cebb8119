//! Set packing: `m n`, the values, then for each constraint a count and its items.

use super::words::Words;
use super::{Draft, index, located};
use crate::Model;
use crate::error::Result;
use crate::sparse::Triplets;
use crate::text::Text;

pub(crate) fn read(text: &mut Text<'_>) -> Result<Model> {
    Ok(located(text, parse)?.build("x", "c")?.into())
}

fn parse(text: &mut Text<'_>) -> Result<Draft> {
    let mut words = Words::new(text);
    let (constraints, items) = (words.claimed("constraints")?, words.claimed("items")?);
    let values = words.numbers(items, "values")?;
    let mut sizes = Triplets::default();
    for constraint in 0..constraints {
        for _ in 0..crate::number::whole(words.next("constraints")?)? {
            sizes.push(index(words.next("constraints")?, items, "item")?, constraint, 1.0)?;
        }
    }
    words.expect_end()?;
    Ok(Draft { values, sizes: sizes.into_sparse(items), capacities: vec![1.0; constraints] })
}
