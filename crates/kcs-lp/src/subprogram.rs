//! The part of a program that an engine has to decide, well scaled.

use crate::incumbent::Guess;
use crate::program::Program;

/// Marks a row that cannot bind.
const SLACK: u32 = u32::MAX;

/// The open items and the rows that they can overload.
///
/// Here each item ranges from 0 to 1, each row has the capacity 1, and the greatest value is 1.
#[derive(Clone, Debug)]
pub(crate) struct Subprogram {
    pub(crate) items: Vec<u32>,
    /// The program's row for each row here.
    pub(crate) rows: Vec<usize>,
    /// The row here for each of the program's, or [`SLACK`].
    places: Vec<u32>,
    pub(crate) value_unit: f64,
}

impl Subprogram {
    pub(crate) fn new(program: &Program<'_>) -> Self {
        let open = (0..program.item_count()).filter(|&item| program.is_open(item));
        let items: Vec<u32> = open.map(|item| item as u32).collect();
        let mut demands = vec![0.0; program.room.len()];
        let mut value_unit = 0.0_f64;
        for item in items.iter().map(|&item| item as usize) {
            let span = program.spans[item];
            value_unit = value_unit.max(program.values[item] * span);
            program.rows.for_each_entry(item, |row, size| demands[row] += size as f64 * span);
        }
        let rows: Vec<_> =
            (0..demands.len()).filter(|&r| demands[r] > program.room[r] as f64).collect();
        let mut places = vec![SLACK; demands.len()];
        rows.iter().zip(0..).for_each(|(&row, place)| places[row] = place);
        Self { items, rows, places, value_unit }
    }

    pub(crate) fn value(&self, program: &Program<'_>, item: u32) -> f64 {
        program.values[item as usize] * program.spans[item as usize] / self.value_unit
    }

    #[inline]
    pub(crate) fn for_each_entry(
        &self,
        program: &Program<'_>,
        item: u32,
        mut visit: impl FnMut(usize, f64),
    ) {
        let span = program.spans[item as usize];
        program.rows.for_each_entry(item as usize, |row, size| {
            if self.places[row] != SLACK {
                visit(self.places[row] as usize, size as f64 * span / program.room[row] as f64);
            }
        });
    }

    /// What a price of 1 here is in the program's scale.
    pub(crate) fn price_unit(&self, program: &Program<'_>, place: usize) -> f64 {
        self.value_unit / program.room[self.rows[place]] as f64
    }

    /// Puts a point, by item, and prices, by row here, back into the program's scale.
    pub(crate) fn to_guess(
        &self,
        program: &Program<'_>,
        point: impl Iterator<Item = (u32, f64)>,
        prices: impl Iterator<Item = f64>,
    ) -> Guess {
        let mut guess = Guess::zero(program);
        for (item, share) in point {
            guess.point[item as usize] = share * program.spans[item as usize];
        }
        for ((place, &row), price) in self.rows.iter().enumerate().zip(prices) {
            guess.prices[row] = price.max(0.0) * self.price_unit(program, place);
        }
        guess
    }
}
