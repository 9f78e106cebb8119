//! The part of a program that an engine has to decide.

use rayon::prelude::*;

use crate::incumbent::Guess;
use crate::program::Program;
use crate::rows::to_float;
use crate::screen::Screen;
use crate::shards::{CHUNK, Shards, pick};

/// Rows with less room than this keep their units, so that equal sizes stay equal.
const MOST_PLAIN_ROOM: u64 = 1 << 20;

/// Bounds on the ratios between scales, which keep every step within the range of `f32`.
const LEAST_PRICE: f64 = 1e-18;
const MOST_PRICE: f64 = 1e12;
const LEAST_DEMAND: f64 = 1e-9;

/// The free items, and the rows that they can overload.
///
/// An item's copies are measured in its span, and values in [`value_unit`](Self::value_unit).
#[derive(Clone, Debug)]
pub(crate) struct Subprogram {
    /// The free items of each shard.
    pub(crate) items: Vec<Vec<u32>>,
    pub(crate) rows: Vec<Row>,
    /// For each of the program's rows.
    places: Vec<Place>,
    pub(crate) value_unit: f64,
}

/// A row that can bind, in the subprogram's scale.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Row {
    /// What the held items leave.
    pub(crate) capacity: f64,
    /// The load if every free item were taken, or the magnitude of the capacity if that is more.
    pub(crate) demand: f64,
    /// The price in the screen's guess.
    pub(crate) price: f64,
    /// The price at which the row would earn an equal share of each of its items' values.
    pub(crate) typical_price: f64,
    /// What a price of 1 is in the program's scale.
    pub(crate) price_unit: f64,
}

/// A free item's size in one row.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Entry {
    pub(crate) row: u32,
    pub(crate) typical_price: f32,
    /// The share of every free item that the row could take at once.
    pub(crate) fitting_share: f32,
    pub(crate) size: f64,
}

#[derive(Clone, Copy, Debug, Default)]
struct Place {
    row: u32,
    /// A power of two that sizes are multiplied by, or 0 if the row cannot bind.
    scale: f32,
    typical_price: f32,
    fitting_share: f32,
}

/// What the items ask of one row, in the program's scale.
#[derive(Clone, Copy, Debug, Default)]
struct Tally {
    held: f64,
    demand: f64,
    worth: f64,
}

impl Subprogram {
    /// Without a screen, every open item is free.
    pub(crate) fn new(program: &Program<'_>, shards: Shards, screen: Option<Screen<'_>>) -> Self {
        let surveys = shards.map(|items| match screen {
            Some(screen) => Survey::of(program, screen.split(program, items)),
            None => {
                Survey::of(program, (pick(items.flatten(), |i| program.is_open(i)), Vec::new()))
            }
        });
        let value_unit =
            surveys.iter().map(|survey| survey.most_value).fold(f64::MIN_POSITIVE, f64::max);
        let (items, tallies): (_, Vec<_>) =
            surveys.into_iter().map(|survey| (survey.free, survey.tallies)).unzip();

        let mut places = vec![Place::default(); program.room.len()];
        let place_rows = |(chunk, places): (usize, &mut [Place])| {
            let mut rows = Vec::with_capacity(places.len());
            for (index, place) in (chunk * CHUNK..).zip(places) {
                let tally =
                    tallies.iter().fold(Tally::default(), |sum, tallies| sum.merge(tallies[index]));
                if let Some(row) = tally.to_row(program.room[index], index, value_unit, screen) {
                    *place = Place {
                        row: rows.len() as u32,
                        scale: scale_of(program.room[index]) as f32,
                        typical_price: row.typical_price as f32,
                        fitting_share: (row.capacity / row.demand) as f32,
                    };
                    rows.push(row);
                }
            }
            rows
        };
        let chunks: Vec<_> = places.par_chunks_mut(CHUNK).enumerate().map(place_rows).collect();
        let mut rows = Vec::with_capacity(chunks.iter().map(Vec::len).sum());
        for (places, more) in places.chunks_mut(CHUNK).zip(chunks) {
            places.iter_mut().for_each(|place| place.row += rows.len() as u32);
            rows.extend(more);
        }
        Self { items, rows, places, value_unit }
    }

    pub(crate) fn value(&self, program: &Program<'_>, item: u32) -> f64 {
        program.values[item as usize] * program.spans[item as usize] / self.value_unit
    }

    /// Calls `visit` with each of the items and its entries.
    #[inline]
    pub(crate) fn for_each_column(
        &self,
        program: &Program<'_>,
        items: &[u32],
        mut visit: impl FnMut(u32, &[Entry]),
    ) {
        // Looking up many columns in one tight loop lets their cache misses overlap.
        const BATCH: usize = 64;
        let (mut entries, mut ends) = (Vec::new(), [0; BATCH]);
        for items in items.chunks(BATCH) {
            let mut count = 0;
            for (item, end) in items.iter().map(|&item| item as usize).zip(&mut ends) {
                let (span, most) =
                    (program.spans[item], count + 2 * program.rows.constraints_of(item));
                if entries.len() < most {
                    entries.resize(most, Entry::default());
                }
                program.rows.for_each_entry(item, |row, size| {
                    let Place { row, scale, typical_price, fitting_share } = self.places[row];
                    let size = to_float(size) * span * f64::from(scale);
                    entries[count] = Entry { row, typical_price, fitting_share, size };
                    count += usize::from(scale > 0.0);
                });
                *end = count;
            }
            let mut start = 0;
            for (&item, &end) in items.iter().zip(&ends) {
                visit(item, &entries[start..end]);
                start = end;
            }
        }
    }

    /// Writes prices, by row of the subprogram, into a guess. All other rows cost nothing.
    pub(crate) fn export_prices(&self, price: impl Fn(usize) -> f64 + Sync, guess: &mut Guess) {
        let rows = guess.prices.par_iter_mut().zip(&self.places).with_min_len(CHUNK);
        rows.for_each(|(exported, place)| {
            let row = place.row as usize;
            *exported = if place.scale > 0.0 {
                price(row).max(0.0) * self.rows[row].price_unit
            } else {
                0.0
            };
        });
    }
}

fn scale_of(room: u64) -> f64 {
    if room < MOST_PLAIN_ROOM { 1.0 } else { 1.0 / to_float(room.next_power_of_two()) }
}

impl Tally {
    fn merge(self, other: Self) -> Self {
        Self {
            held: self.held + other.held,
            demand: self.demand + other.demand,
            worth: self.worth + other.worth,
        }
    }

    /// The row, unless it cannot bind and the screen lets its price fall to 0.
    #[inline]
    fn to_row(
        self,
        room: u64,
        index: usize,
        value_unit: f64,
        screen: Option<Screen<'_>>,
    ) -> Option<Row> {
        let price = screen.map_or(0.0, |screen| screen.guess.prices[index]);
        let (scale, room, asked) = (scale_of(room), to_float(room), self.held + self.demand);
        let may_be_free = screen.is_none_or(|screen| screen.price_range(price, 0.0).0 == 0.0);
        if asked <= room && (may_be_free || room == 0.0) {
            return None;
        }
        let (price_unit, least_demand) = (value_unit * scale, LEAST_DEMAND * room);
        let worth = if asked > 0.0 { self.worth / asked.max(least_demand) } else { price };
        Some(Row {
            capacity: scale * (room - self.held),
            demand: scale * self.demand.max((room - self.held).abs()).max(least_demand),
            price: price / price_unit,
            typical_price: (worth / price_unit).clamp(LEAST_PRICE, MOST_PRICE),
            price_unit,
        })
    }
}

/// What one shard's items add up to.
struct Survey {
    free: Vec<u32>,
    tallies: Vec<Tally>,
    most_value: f64,
}

impl Survey {
    fn of(program: &Program<'_>, (free, held): (Vec<u32>, Vec<u32>)) -> Self {
        let (mut tallies, mut most_value) = (vec![Tally::default(); program.room.len()], 0.0_f64);
        for (items, is_held) in [(&free, 0.0), (&held, 1.0)] {
            for item in items.iter().map(|&item| item as usize) {
                let span = program.spans[item];
                let value = program.values[item] * span;
                most_value = most_value.max(value);
                let worth = value / program.rows.constraints_of(item) as f64;
                let (held, demand) = (span * is_held, span * (1.0 - is_held));
                program.rows.for_each_entry(item, |row, size| {
                    let size = to_float(size);
                    tallies[row] = tallies[row].merge(Tally {
                        held: size * held,
                        demand: size * demand,
                        worth,
                    });
                });
            }
        }
        Self { free, tallies, most_value }
    }
}
