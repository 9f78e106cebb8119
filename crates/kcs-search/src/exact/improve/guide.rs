//! What the relaxation says about each item.

use kcs_core::{Instance, ItemId};

/// A fractional point and its reduced costs, which may be rough.
#[derive(Clone, Debug)]
pub(super) struct Guide {
    point: Vec<f64>,
    reduced_costs: Vec<f32>,
}

impl Guide {
    /// Entries that are missing or not finite count as 0. Reduced costs are kept relative to the
    /// greatest value, so that single precision holds them.
    pub(super) fn new(instance: &Instance, point: &[f64], reduced_costs: &[f64]) -> Self {
        let entry = |entries: &[f64], item: ItemId| {
            entries.get(item.index()).copied().filter(|entry| entry.is_finite()).unwrap_or(0.0)
        };
        let greatest = instance.values().iter().copied().fold(f64::MIN_POSITIVE, f64::max);
        let relative = |item| (entry(reduced_costs, item) / greatest).clamp(-1e30, 1e30) as f32;
        Self {
            point: instance.items().map(|item| entry(point, item).max(0.0)).collect(),
            reduced_costs: instance.items().map(relative).collect(),
        }
    }

    /// The point's copies of an item.
    #[inline]
    pub(super) fn copies(&self, item: ItemId) -> f64 {
        self.point[item.index()]
    }

    #[inline]
    pub(super) fn reduced_cost(&self, item: ItemId) -> f32 {
        self.reduced_costs[item.index()]
    }
}
