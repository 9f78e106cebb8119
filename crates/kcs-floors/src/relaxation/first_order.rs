//! Restarted Halpern PDHG with reflection, for rows that are limited on both sides.
//!
//! It is the method of `kcs-lp`, whose engine leans on packing throughout: it screens items by a
//! point that has been scaled down to fit, and with floors there is no such point.

use rayon::prelude::*;

use crate::model::Program;

/// The steps between two decisions.
const BATCH: u64 = 16;

/// Restart once a step has shrunk to this share of the first since the last restart...
const SUFFICIENT_DECAY: f64 = 0.2;
/// ...or once this share of all steps has passed without one.
const LONGEST_EPOCH: f64 = 0.3;

/// A thread is worth waking for this many non-zeros.
const LEAST_SHARD: usize = 50_000;

/// One coordinate of the iteration.
#[derive(Clone, Copy, Debug, Default)]
struct Track {
    current: f64,
    /// Where the last plain step ended, which is within bounds.
    stepped: f64,
    anchor: f64,
    /// The step size, before the weight.
    rate: f64,
}

impl Track {
    /// Goes on to twice the step, and back toward the anchor. Returns the step's squared length.
    #[inline]
    fn advance(&mut self, stepped: f64, pull: f64) -> f64 {
        let step = stepped - self.current;
        self.stepped = stepped;
        self.current = (1.0 - pull) * (stepped + step) + pull * self.anchor;
        step * step / self.rate
    }

    /// Returns the squared distance from the old anchor.
    fn restart(&mut self) -> f64 {
        let distance = self.stepped - self.anchor;
        (self.current, self.anchor) = (self.stepped, self.stepped);
        distance * distance / self.rate
    }
}

/// The items of one thread.
#[derive(Debug)]
struct Shard {
    first: usize,
    items: Vec<Track>,
    loads: Vec<f64>,
}

#[derive(Debug)]
pub(super) struct Pdhg<'a> {
    program: &'a Program,
    shards: Vec<Shard>,
    rows: Vec<Track>,
    prices: Vec<f64>,
    /// Prices move this many times faster than their rates say, and items as much slower.
    weight: f64,
    pub(super) steps: u64,
    /// The steps since the last restart, and the squared length of the first of them.
    age: u64,
    first_move: f64,
}

impl<'a> Pdhg<'a> {
    /// Starts from nothing, with the step sizes of Pock and Chambolle on rows of mean size 1.
    pub(super) fn new(program: &'a Program, threads: usize) -> Self {
        let row_count = program.row_count();
        let scales: Vec<f64> = (0..row_count).map(|row| program.mean_size(row).recip()).collect();
        let track = |rate: f64| Track { rate, ..Track::default() };
        let count = threads.min(program.columns.nonzero_count() / LEAST_SHARD).max(1);
        let length = program.item_count().div_ceil(count).max(1);
        let shard = |first: usize| Shard {
            first,
            items: (first..program.item_count().min(first + length))
                .map(|item| track(program.columns.dot(item, &scales).max(1e-9).recip()))
                .collect(),
            loads: vec![0.0; row_count],
        };
        let row = |j: usize| track(scales[j].powi(2) / program.rows.line(j).len().max(1) as f64);
        Self {
            program,
            shards: (0..program.item_count()).step_by(length).map(shard).collect(),
            rows: (0..row_count).map(row).collect(),
            prices: vec![0.0; row_count],
            weight: program.typical_cost(),
            steps: 0,
            age: 0,
            first_move: 0.0,
        }
    }

    pub(super) fn point(&self) -> Vec<f64> {
        self.shards.iter().flat_map(|shard| &shard.items).map(|item| item.stepped).collect()
    }

    pub(super) fn prices(&self) -> Vec<f64> {
        self.rows.iter().map(|row| row.stepped).collect()
    }

    pub(super) fn step_work(&self) -> u64 {
        let (program, shards) = (self.program, self.shards.len().max(1));
        let shared = program.columns.nonzero_count() / 2 + 2 * program.item_count();
        (shared / shards + 2 * program.row_count() + 20) as u64
    }

    pub(super) fn step(&mut self) {
        let (program, weight, pull) = (self.program, self.weight, 1.0 / (self.age + 2) as f64);
        let step = |shard: &mut Shard| shard.step(program, &self.prices, weight.recip(), pull);
        let items: f64 = match &mut self.shards[..] {
            [shard] => step(shard),
            // Adding in a fixed order makes runs repeat.
            shards => shards.par_iter_mut().map(step).collect::<Vec<_>>().into_iter().sum(),
        };
        let mut rows = 0.0;
        for (j, row) in self.rows.iter_mut().enumerate() {
            let load: f64 = self.shards.iter().map(|shard| shard.loads[j]).sum();
            let toward = |limit: f64| row.current + weight * row.rate * (limit - load);
            let stepped =
                toward(program.floors[j]).max(0.0) + toward(program.capacities[j]).min(0.0);
            rows += row.advance(stepped, pull);
            self.prices[j] = row.current;
        }
        let moved = items * weight + rows / weight;
        if self.age == 0 {
            self.first_move = moved;
        }
        (self.age, self.steps) = (self.age + 1, self.steps + 1);
        let is_due = moved <= SUFFICIENT_DECAY.powi(2) * self.first_move
            || self.age as f64 >= LONGEST_EPOCH * self.steps as f64;
        if is_due && self.age.is_multiple_of(BATCH) {
            self.restart();
        }
    }

    /// Moves the anchor, and takes the weight halfway to the ratio of the distances covered.
    fn restart(&mut self) {
        let items = self.shards.iter_mut().flat_map(|shard| &mut shard.items);
        let items: f64 = items.map(Track::restart).sum();
        let ratio = (self.rows.iter_mut().map(Track::restart).sum::<f64>() / items).sqrt();
        if ratio.is_normal() {
            self.weight *= (ratio / self.weight).sqrt().clamp(0.25, 4.0);
        }
        (self.prices, self.age) = (self.prices(), 0);
    }
}

impl Shard {
    /// Moves the items, sums the loads of the reflected point, and returns the squared step.
    fn step(&mut self, program: &Program, prices: &[f64], speed: f64, pull: f64) -> f64 {
        self.loads.fill(0.0);
        let mut moved = 0.0;
        for (item, track) in (self.first..).zip(&mut self.items) {
            let reduced = program.costs[item] - program.columns.dot(item, prices);
            if reduced >= 0.0 && track.current == 0.0 && track.anchor == 0.0 {
                track.stepped = 0.0;
                continue;
            }
            let stepped = (track.current - speed * track.rate * reduced).max(0.0);
            let stepped = stepped.min(program.uppers[item]);
            program.columns.add_to(item, 2.0 * stepped - track.current, &mut self.loads);
            moved += track.advance(stepped, pull);
        }
        moved
    }
}
