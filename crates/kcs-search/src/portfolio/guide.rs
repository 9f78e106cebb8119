//! What the relaxation says about each item.

use kcs_core::{Instance, ItemId};

/// A fractional point and reduced costs, held compactly. Without them every item is in doubt.
#[derive(Debug, Default)]
pub(super) struct Guide {
    point: Vec<f32>,
    /// Each reduced cost as a share of the item's value, which is in range at any scale.
    margins: Vec<f32>,
}

impl Guide {
    pub(super) fn new(instance: &Instance, items: impl Iterator<Item = (f64, f64)>) -> Self {
        let compact = |(value, (copies, reduced_cost)): (&f64, (f64, f64))| {
            let margin = reduced_cost / value;
            (copies as f32, if margin.is_nan() { 0.0 } else { margin.clamp(-1e6, 1.0) as f32 })
        };
        let (point, margins) = instance.values().iter().zip(items).map(compact).unzip();
        Self { point, margins }
    }

    /// The price of what an item uses, as a share of its value.
    pub(super) fn priced(&self, item: ItemId) -> f32 {
        1.0 - self.margins.get(item.index()).unwrap_or(&0.0)
    }

    pub(super) fn reduced_cost(&self, instance: &Instance, item: ItemId) -> f64 {
        instance.value(item) * f64::from(*self.margins.get(item.index()).unwrap_or(&0.0))
    }

    pub(super) fn point(&self) -> Vec<f64> {
        self.point.iter().copied().map(f64::from).collect()
    }
}
