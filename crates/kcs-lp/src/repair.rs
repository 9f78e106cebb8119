//! Making a fractional point feasible.

use rayon::prelude::*;

use crate::program::Program;
use crate::rows::to_float;
use crate::shards::{CHUNK, merge, pick};
use crate::sum::Sum;

/// Divides each item's extra copies by the worst overload among its rows.
///
/// Returns the point and its value. The copies must be within their spans.
pub(crate) fn repair(program: &Program<'_>, point: &[f64]) -> (Vec<f64>, f64) {
    let shares = shares_that_fit(program, point);
    let mut repaired = vec![0.0; point.len()];
    let repair_chunk = |(chunk, repaired): (usize, &mut [f64])| {
        let mut value = Sum::default();
        let first = chunk * CHUNK;
        for item in taken(first..first + repaired.len(), point) {
            let copies = &mut repaired[item - first];
            let mut share = 1.0;
            program.rows.for_each_entry(item, |row, _| {
                share = if shares[row] < share { shares[row] } else { share };
            });
            *copies = share * point[item];
            value.add(*copies * program.values[item]);
        }
        value
    };
    let values: Vec<Sum> = repaired.par_chunks_mut(CHUNK).enumerate().map(repair_chunk).collect();
    (repaired, values.into_iter().fold(program.fixed_value(), Sum::merge).total())
}

/// Each row's room over its load.
fn shares_that_fit(program: &Program<'_>, point: &[f64]) -> Vec<f64> {
    let loads = program.shards().map(|stretches| {
        let mut loads = vec![0.0; program.room.len()];
        for item in taken(stretches.flatten(), point) {
            program
                .rows
                .for_each_entry(item, |row, size| loads[row] += to_float(size) * point[item]);
        }
        loads
    });
    let mut shares = merge(loads, |a, b| a + b);
    let rows = shares.par_iter_mut().zip(&program.room).with_min_len(CHUNK);
    rows.for_each(|(share, &room)| *share = to_float(room) / *share);
    shares
}

fn taken(items: impl Iterator<Item = usize>, point: &[f64]) -> impl Iterator<Item = usize> {
    pick(items, |item| point[item] > 0.0).into_iter().map(|item| item as usize)
}
