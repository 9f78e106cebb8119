//! Seeded families of instances, shaped like real ones.

use std::fmt;
use std::ops::RangeInclusive;
use std::str::FromStr;

use kcs_core::Instance;
use rand::{RngExt, SeedableRng};
use rand_pcg::Pcg64Mcg;

use crate::Error;
use crate::draft::Draft;

/// A family of instances for benchmarks. Every value, size and capacity is a whole number.
///
/// ```
/// let workload: kcs_gaps::Workload = "demand".parse()?;
/// let instance = workload.generate(1000, 7)?;
/// assert_eq!((instance.item_count(), instance.sparsity()), (1000, workload.sparsity()));
/// # Ok::<(), kcs_gaps::Error>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Workload {
    /// Big and small items side by side in four random constraints, which is hard for rounding.
    Mixed,
    /// Bids for two to five goods, with a few goods in great demand.
    Auction,
    /// Demand matching: edges that load both of their ends equally.
    Demand,
    /// Offers that need a viewer's slot and the budgets of a campaign and of its advertiser.
    Ads,
    /// Pooled trips of one vehicle and up to three nearby requests.
    Rides,
    /// Indivisible flows over two to eight links of a grid that wraps around.
    Routes,
}

impl Workload {
    /// Every workload.
    pub const ALL: &[Self] =
        &[Self::Mixed, Self::Auction, Self::Demand, Self::Ads, Self::Rides, Self::Routes];

    /// The instance with this many items. The same seed always gives the same one.
    ///
    /// # Errors
    ///
    /// If it is too large.
    pub fn generate(self, items: usize, seed: u64) -> Result<Instance, Error> {
        let count = items as f64;
        let draft = Draft::new(count, count / 4.0, count * self.sparsity() as f64)?;
        let mut maker = Maker { items, draft, rng: Pcg64Mcg::seed_from_u64(seed) };
        let capacities = match self {
            Self::Mixed => maker.mixed(),
            Self::Auction => maker.auction(),
            Self::Demand => maker.demand(),
            Self::Ads => maker.ads(),
            Self::Rides => maker.rides(),
            Self::Routes => maker.routes(),
        };
        Ok(maker.draft.finish(capacities))
    }

    /// The most constraints that one of its items uses.
    pub fn sparsity(self) -> usize {
        match self {
            Self::Demand => 2,
            Self::Ads => 3,
            Self::Mixed | Self::Rides => 4,
            Self::Auction => 5,
            Self::Routes => 8,
        }
    }

    /// The name that is displayed and parsed.
    pub fn name(self) -> &'static str {
        match self {
            Self::Mixed => "mixed",
            Self::Auction => "auction",
            Self::Demand => "demand",
            Self::Ads => "ads",
            Self::Rides => "rides",
            Self::Routes => "routes",
        }
    }

    pub(crate) fn names() -> String {
        Self::ALL.iter().map(|workload| workload.name()).collect::<Vec<_>>().join(", ")
    }
}

impl fmt::Display for Workload {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.name())
    }
}

impl FromStr for Workload {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self, Error> {
        let found = Self::ALL.iter().copied().find(|workload| workload.name() == name);
        found.ok_or_else(|| Error::UnknownWorkload { name: name.to_owned() })
    }
}

/// Each family writes its items into the draft, and returns the capacities.
struct Maker {
    items: usize,
    draft: Draft<u64>,
    rng: Pcg64Mcg,
}

impl Maker {
    fn mixed(&mut self) -> Vec<u64> {
        let constraints = (self.items / 4).max(4);
        for _ in 0..self.items {
            let mut total = 0;
            for constraint in self.distinct::<4>(|rng| below(rng, constraints)) {
                let range = if self.rng.random_bool(0.2) { 501..=1000 } else { 10..=400 };
                let size = self.rng.random_range(range);
                self.draft.uses(constraint, size);
                total += size;
            }
            self.item_worth(total as f64, 0.3);
        }
        vec![1000; constraints]
    }

    fn auction(&mut self) -> Vec<u64> {
        let goods = (self.items / 4).max(5);
        let prices = self.table(goods, 50..=149);
        for _ in 0..self.items {
            let wanted = self.distinct::<5>(|rng| {
                let rank: f64 = rng.random();
                (goods as f64 * rank * rank.sqrt()) as usize
            });
            let bundle = &wanted[..self.rng.random_range(2..=5)];
            bundle.iter().for_each(|&good| self.draft.uses(good, 1));
            let worth: u64 = bundle.iter().map(|&good| prices[good]).sum();
            self.item_worth(worth as f64 * (bundle.len() as f64).powf(0.2), 0.2);
        }
        vec![1; goods]
    }

    fn demand(&mut self) -> Vec<u64> {
        let vertices = (self.items / 5).max(2);
        for _ in 0..self.items {
            let amount = self.rng.random_range(10..=100);
            for end in self.distinct::<2>(|rng| below(rng, vertices)) {
                self.draft.uses(end, amount);
            }
            self.item_worth(10.0 * amount as f64, 0.3);
        }
        self.table(vertices, 100..=200)
    }

    fn ads(&mut self) -> Vec<u64> {
        let (viewers, campaigns) = ((self.items / 8).max(1), (self.items / 500).max(10));
        let advertisers = campaigns / 5;
        let mut offered = vec![0; campaigns];
        for _ in 0..self.items {
            let campaign = (campaigns as f64 * self.rng.random::<f64>().powi(2)) as usize;
            let cost = self.log_normal(4.0, 0.7).clamp(1.0, 1000.0) as u64;
            offered[campaign] += cost;
            self.draft.uses(below(&mut self.rng, viewers), 1);
            self.draft.uses(viewers + campaign, cost);
            self.draft.uses(viewers + campaigns + campaign % advertisers, cost);
            let revenue = cost as f64 * self.log_normal(1.0, 0.4);
            self.draft.item(revenue.floor() + 1.0);
        }
        let mut capacities = self.table(viewers, 1..=3);
        let mut accounts = vec![0; advertisers];
        for (campaign, cost) in offered.into_iter().enumerate() {
            let budget = 1000 + (cost as f64 * self.rng.random_range(0.05..0.4)) as u64;
            accounts[campaign % advertisers] += budget;
            capacities.push(budget);
        }
        capacities.extend(accounts.into_iter().map(|budgets| budgets * 4 / 5));
        capacities
    }

    fn rides(&mut self) -> Vec<u64> {
        const REACH: usize = 20;
        // The ring is long enough that a vehicle cannot reach a request from both sides.
        let vehicles = (self.items / 30).max(REACH);
        let requests = 3 * vehicles;
        let fares = self.table(requests, 500..=2999);
        for _ in 0..self.items {
            let vehicle = below(&mut self.rng, vehicles);
            self.draft.uses(vehicle, 1);
            let stops = self.distinct::<3>(|rng| below(rng, 2 * REACH + 1));
            let mut profit = -f64::from(self.rng.random_range(0..200));
            for &stop in &stops[..self.rng.random_range(1..=3)] {
                let request = (3 * vehicle + requests + stop - REACH) % requests;
                self.draft.uses(vehicles + request, 1);
                profit += fares[request] as f64 - 15.0 * stop.abs_diff(REACH) as f64;
            }
            self.draft.item(profit.max(1.0));
        }
        vec![1; vehicles + requests]
    }

    fn routes(&mut self) -> Vec<u64> {
        let side = (self.items / 10).isqrt().max(10);
        for _ in 0..self.items {
            let mut at = [below(&mut self.rng, side), below(&mut self.rng, side)];
            let (hops, amount) = (self.rng.random_range(2..=8), self.rng.random_range(5..=60));
            for _ in 0..hops {
                let axis = usize::from(self.rng.random::<bool>());
                self.draft.uses(2 * (at[1] * side + at[0]) + axis, amount);
                at[axis] = if at[axis] + 1 == side { 0 } else { at[axis] + 1 };
            }
            self.item_worth(10.0 * amount as f64 * f64::from(hops).powf(0.8), 0.3);
        }
        self.table(2 * side * side, 150..=300)
    }

    /// Ends an item, with a whole value within a share `spread` of `typical`.
    fn item_worth(&mut self, typical: f64, spread: f64) {
        self.draft.item((typical * self.rng.random_range(1.0 - spread..1.0 + spread)).floor());
    }

    fn distinct<const N: usize>(&mut self, draw: impl Fn(&mut Pcg64Mcg) -> usize) -> [usize; N] {
        let (mut drawn, mut count) = ([0; N], 0);
        while count < N {
            drawn[count] = draw(&mut self.rng);
            count += usize::from(!drawn[..count].contains(&drawn[count]));
        }
        drawn
    }

    fn table(&mut self, length: usize, range: RangeInclusive<u64>) -> Vec<u64> {
        (0..length).map(|_| self.rng.random_range(range.clone())).collect()
    }

    /// By the Box–Muller transform.
    fn log_normal(&mut self, mean: f64, deviation: f64) -> f64 {
        let radius = (-2.0 * (1.0 - self.rng.random::<f64>()).ln()).sqrt();
        let angle = std::f64::consts::TAU * self.rng.random::<f64>();
        (mean + deviation * radius * angle.cos()).exp()
    }
}

fn below(rng: &mut Pcg64Mcg, end: usize) -> usize {
    rng.random_range(0..end)
}
