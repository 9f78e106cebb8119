//! Columns laid out so that eight items move at once.

use super::real::{LANES, Lanes, Real};
use crate::incumbent::Guess;
use crate::program::Program;
use crate::subprogram::{Entry, View};

/// Columns that begin within the same 2^this rows are kept together, for the cache's sake.
const BAND_BITS: u32 = 14;

/// Keeps a step finite in `f32`.
const MOST_STEP_SIZE: f64 = 1e25;

/// What each step reads and writes of eight items.
#[derive(Clone, Copy, Debug)]
pub(super) struct Block<R> {
    pub(super) value: Lanes<R>,
    pub(super) most: Lanes<R>,
    pub(super) step_size: Lanes<R>,
    /// The iterate, which may leave the range from 0 to `most`.
    pub(super) current: Lanes<R>,
    /// Where the last restart was.
    pub(super) anchor: Lanes<R>,
}

/// Columns of one length, in blocks. Entry `e` of block `b` is at `b * length + e`.
///
/// Short columns and empty lanes are padded with entries in a spare row.
#[derive(Clone, Debug)]
pub(super) struct Group<R> {
    pub(super) length: usize,
    pub(super) rows: Vec<Lanes<u32>>,
    /// Empty if every size is 1.
    pub(super) sizes: Vec<Lanes<R>>,
    pub(super) blocks: Vec<Block<R>>,
    /// The point after the last step that was recorded.
    pub(super) point: Vec<Lanes<R>>,
    pub(super) items: Vec<u32>,
}

/// Lays out some of the free items, standing at `start` or else at an even share of their rows.
pub(super) fn pack<R: Real>(
    program: &Program<'_>,
    view: &View,
    items: &[u32],
    start: Option<&Guess>,
    rows: usize,
) -> Vec<Group<R>> {
    let mut packer =
        Packer { bands: vec![Vec::new(); (rows >> BAND_BITS) + 1], spare_row: rows as u32 };
    view.for_each_column(program, items, |item, column| {
        let share = match start {
            Some(guess) if !column.is_empty() => {
                guess.point[item as usize] / program.spans[item as usize]
            }
            _ => column.iter().fold(1.0, |share, entry| entry.fitting_share.at_most(share)).into(),
        };
        packer.push(item, view.value(program, item), share, column);
    });
    packer.bands.into_iter().flatten().filter(|group| !group.items.is_empty()).collect()
}

/// Sorts columns into groups as they come.
struct Packer<R> {
    /// By band of rows, then by class of length and whether the sizes are stored.
    bands: Vec<Vec<Group<R>>>,
    spare_row: u32,
}

impl<R: Real> Packer<R> {
    /// Adds an item that ranges from 0 to 1, and now stands at `share`.
    #[inline]
    fn push(&mut self, item: u32, value: f64, share: f64, column: &[Entry]) {
        // Measured in its one size, an item whose sizes are equal has none to store.
        let common = column.first().map_or(1.0, |entry| entry.size);
        let is_plain =
            column.iter().fold(common >= 1.0, |plain, entry| plain & (entry.size == common));
        let most = if is_plain { common } else { 1.0 };
        let typical_cost =
            column.iter().fold(0.0, |cost, e| cost + e.size * f64::from(e.typical_price));

        let spare_row = self.spare_row;
        let group = self.group_for(column, is_plain);
        let (block, lane) = (group.items.len() / LANES, group.items.len() % LANES);
        if lane == 0 {
            group.open_block(spare_row, is_plain);
        }
        group.items.push(item);
        let first = block * group.length;
        for (rows, entry) in group.rows[first..].iter_mut().zip(column) {
            rows[lane] = entry.row;
        }
        if !is_plain {
            for (sizes, entry) in group.sizes[first..].iter_mut().zip(column) {
                sizes[lane] = R::of(entry.size);
            }
        }
        let start = R::of(most * share);
        group.point[block][lane] = start;
        let block = &mut group.blocks[block];
        block.value[lane] = R::of(value / most);
        block.most[lane] = R::of(most);
        block.step_size[lane] = R::of((most * most / typical_cost).at_most(MOST_STEP_SIZE));
        (block.current[lane], block.anchor[lane]) = (start, start);
    }

    #[inline]
    fn group_for(&mut self, column: &[Entry], is_plain: bool) -> &mut Group<R> {
        let band = column.first().map_or(0, |entry| entry.row >> BAND_BITS);
        let band = &mut self.bands[band as usize];
        let (class, length) = length_class(column.len());
        let index = 2 * class + usize::from(is_plain);
        if band.len() <= index {
            band.resize_with(index + 1, Group::empty);
        }
        band[index].length = length;
        &mut band[index]
    }
}

/// Rounds a length up to three significant bits, and numbers the lengths that result.
fn length_class(length: usize) -> (usize, usize) {
    let shift = length.max(4).ilog2() - 2;
    let leading = length.max(1).div_ceil(1 << shift);
    (4 * shift as usize + leading, leading << shift)
}

impl<R: Real> Group<R> {
    fn empty() -> Self {
        let (rows, sizes, blocks, point, items) = Default::default();
        Self { length: 0, rows, sizes, blocks, point, items }
    }

    fn open_block(&mut self, spare_row: u32, is_plain: bool) {
        let zero = [R::ZERO; LANES];
        self.rows.resize(self.rows.len() + self.length, [spare_row; LANES]);
        if !is_plain {
            self.sizes.resize(self.rows.len(), zero);
        }
        let step_size = [R::ONE; LANES];
        self.blocks.push(Block { value: zero, most: zero, step_size, current: zero, anchor: zero });
        self.point.push(zero);
    }
}
