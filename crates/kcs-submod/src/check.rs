//! A randomised test of an oracle's promises.

use kcs_core::ItemId;
use rand::seq::SliceRandom;
use rand::{RngExt, SeedableRng};
use rand_pcg::Pcg64Mcg;

use crate::oracle::{check_item_count, checked_value};
use crate::problem::TOLERANCE;
use crate::{Error, Oracle, Tracker};

/// Looks for evidence that an oracle is not monotone and submodular, or that its tracker is wrong.
///
/// Each trial draws a set and two more items, for four values of the oracle. Sets of every size
/// are drawn, small ones most often. Passing is no proof.
///
/// ```
/// use kcs_core::ItemId;
/// use kcs_submod::check;
///
/// assert!(check(&|items: &[ItemId]| (items.len() as f64).sqrt(), 10, 100, 1).is_ok());
/// assert!(check(&|items: &[ItemId]| (items.len() as f64).powi(2), 10, 100, 1).is_err());
/// ```
///
/// # Errors
///
/// The first counterexample found.
pub fn check(
    oracle: &dyn Oracle,
    item_count: usize,
    trials: usize,
    seed: u64,
) -> Result<(), Error> {
    check_item_count(oracle, item_count)?;
    checked_value(oracle, &[])?;
    let mut rng = Pcg64Mcg::seed_from_u64(seed);
    let mut items: Vec<_> = (0..item_count).map(ItemId::new).collect();
    for _ in 0..if item_count > 0 { trials } else { 0 } {
        let size = (((item_count + 1) as f64).powf(rng.random()) as usize).min(item_count);
        let (drawn, _) = items.partial_shuffle(&mut rng, size);
        let (&item, larger) = drawn.split_first().expect("the size is at least 1");
        let (after, after_noise) = gain(oracle, item, larger)?;
        let Some((&other, set)) = larger.split_first() else { continue };
        let (before, before_noise) = gain(oracle, item, set)?;
        if after > before + after_noise + before_noise {
            return Err(Error::NotSubmodular { item, other, set: set.to_vec(), before, after });
        }

        let mut tracker = oracle.tracker();
        larger.iter().for_each(|&member| tracker.insert(member));
        compare(&mut *tracker, item, larger, after, after_noise)?;
        tracker.remove(other);
        compare(&mut *tracker, item, set, before, after_noise)?;
    }
    Ok(())
}

/// An item's gain beside a set, and the rounding error that it may have.
fn gain(oracle: &dyn Oracle, item: ItemId, set: &[ItemId]) -> Result<(f64, f64), Error> {
    let with = checked_value(oracle, &[set, &[item]].concat())?;
    let (gain, noise) = (with - checked_value(oracle, set)?, TOLERANCE * with.abs());
    if gain < -noise {
        return Err(Error::InvalidGain { item: item.index().to_string(), gain });
    }
    Ok((gain, noise))
}

/// Compares an item's gain, and its loss once inserted, with what they should be.
fn compare(
    tracker: &mut dyn Tracker,
    item: ItemId,
    set: &[ItemId],
    expected: f64,
    noise: f64,
) -> Result<(), Error> {
    let (gain, quick_gain) = (tracker.gain(item), tracker.gain_and_overlaps(item, &mut Vec::new()));
    tracker.insert(item);
    let loss = tracker.loss(item);
    tracker.remove(item);
    let is_right = |found: f64| (found - expected).abs() <= noise;
    match [gain, loss].into_iter().chain(quick_gain).find(|&found| !is_right(found)) {
        Some(found) => Err(Error::TrackerDisagrees { item, set: set.to_vec(), found, expected }),
        None => Ok(()),
    }
}
