//! A program with one row needs no engine.

use crate::incumbent::Guess;
use crate::program::Program;

/// Takes the items with the most value for their size until the row is full. The last one sets
/// the price. Splitting at medians, instead of sorting, makes the time linear.
pub(crate) fn solve(program: &Program<'_>, guess: &mut Guess) {
    let mut offers = Vec::new();
    for item in (0..program.item_count()).filter(|&item| program.is_open(item)) {
        guess.point[item] = program.spans[item];
        program.rows.for_each_entry(item, |_, size| {
            let (size, span) = (size as f64, program.spans[item]);
            offers.push(Offer { item, density: program.values[item] / size, bulk: size * span });
        });
    }
    guess.prices[0] = 0.0;
    let (mut undecided, mut room) = (&mut offers[..], program.room[0] as f64);
    while !undecided.is_empty() {
        let densest_first = |a: &Offer, b: &Offer| b.density.total_cmp(&a.density);
        let (better, median, worse) =
            undecided.select_nth_unstable_by(undecided.len() / 2, densest_first);
        let left = room - better.iter().map(|offer| offer.bulk).sum::<f64>();
        if left >= median.bulk {
            (undecided, room) = (worse, left - median.bulk);
            continue;
        }
        worse.iter().for_each(|offer| guess.point[offer.item] = 0.0);
        guess.point[median.item] *= left.max(0.0) / median.bulk;
        guess.prices[0] = median.density;
        undecided = if left < 0.0 { better } else { &mut [] };
    }
}

struct Offer {
    item: usize,
    density: f64,
    bulk: f64,
}
