//! Splitting an instance into parts that share no constraint.

use kcs_core::{ConstraintId, Instance, ItemId};

use super::rewrite::Writer;
use crate::lists::Lists;

/// The connected components of an instance. Its optimum is the sum of theirs.
#[derive(Debug)]
pub(crate) struct Components {
    items: Lists<ItemId>,
    /// The number of each constraint within its component.
    renumbered: Vec<ConstraintId>,
    constraints: Lists<ConstraintId>,
}

impl Components {
    /// Finds them in time about linear in the non-zeros.
    pub(crate) fn of(instance: &Instance) -> Self {
        // A forest on the items, in which each points to an earlier one or to itself.
        let mut parents: Vec<_> = (0..instance.item_count()).collect();
        let mut first_user = vec![None; instance.constraint_count()];
        for item in instance.items() {
            for j in instance.column(item).constraints() {
                let first = *first_user[j.index()].get_or_insert(item);
                let [a, b] = [first, item].map(|end| root(&mut parents, end.index()));
                parents[a.max(b)] = a.min(b);
            }
        }
        let (mut labels, mut count) = (parents, 0);
        for index in 0..labels.len() {
            let is_root = labels[index] == index;
            labels[index] = if is_root { count } else { labels[labels[index]] };
            count += usize::from(is_root);
        }

        let items = instance.items().map(|item| (labels[item.index()], item));
        let used = instance
            .constraints()
            .filter_map(|j| Some((labels[first_user[j.index()]?.index()], j)));
        let constraints = Lists::grouped(count, ConstraintId::new(0), used);
        let mut renumbered = vec![ConstraintId::new(0); instance.constraint_count()];
        for (index, j) in (0..count).flat_map(|label| constraints[label].iter().enumerate()) {
            renumbered[j.index()] = ConstraintId::new(index);
        }
        Self { items: Lists::grouped(count, ItemId::new(0), items), renumbered, constraints }
    }

    pub(crate) fn count(&self) -> usize {
        self.items.len()
    }

    /// The number of items in the largest component.
    pub(crate) fn largest(&self) -> usize {
        (0..self.count()).map(|component| self.items(component).len()).max().unwrap_or(0)
    }

    /// The items of one component, in rising order.
    pub(crate) fn items(&self, component: usize) -> &[ItemId] {
        &self.items[component]
    }

    /// One component of `whole` as an instance, in time linear in its own size.
    pub(crate) fn instance(&self, whole: &Instance, component: usize) -> Instance {
        let items = self.items(component);
        let nonzeros = items.iter().map(|&item| whole.column(item).len()).sum();
        let mut writer = Writer::with_capacity(items.len(), nonzeros);
        for &item in items {
            let column =
                whole.column(item).iter().map(|(j, size)| (self.renumbered[j.index()], size));
            writer.item(whole.value(item), whole.max(item), column);
        }
        writer
            .finish(self.constraints[component].iter().map(|&j| whole.capacity_units(j)).collect())
    }
}

fn root(parents: &mut [usize], mut index: usize) -> usize {
    while parents[index] != index {
        parents[index] = parents[parents[index]];
        index = parents[index];
    }
    index
}
