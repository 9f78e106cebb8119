//! Making a fractional point feasible.

use crate::program::Program;

/// Divides each item's extra copies by the worst overload among its rows, and returns the value.
pub(crate) fn repair(program: &Program<'_>, point: &mut [f64]) -> f64 {
    let mut loads = vec![0.0; program.room.len()];
    for (item, copies) in point.iter_mut().enumerate() {
        *copies = if *copies > 0.0 && program.is_open(item) {
            copies.min(program.spans[item])
        } else {
            0.0
        };
        if *copies > 0.0 {
            program.rows.for_each_entry(item, |row, size| loads[row] += size as f64 * *copies);
        }
    }
    let share = |(load, &room): (f64, &u64)| (room as f64 / load).min(1.0);
    let shares: Vec<f64> = loads.into_iter().zip(&program.room).map(share).collect();
    let mut value = program.fixed_value();
    for (item, copies) in point.iter_mut().enumerate().filter(|(_, copies)| **copies > 0.0) {
        let mut share = 1.0_f64;
        program.rows.for_each_entry(item, |row, _| share = share.min(shares[row]));
        *copies *= share;
        value.add(*copies * program.values[item]);
    }
    value.total()
}
