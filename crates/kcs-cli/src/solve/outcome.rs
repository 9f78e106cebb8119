//! A finished solve, in the file's own terms.

use std::borrow::Cow;
use std::cell::OnceCell;
use std::cmp::Ordering;

use kcs::ItemId;
use kcs::io::{Model, Quantity, Sense};
use serde::Serialize;

use crate::found::Found;
use crate::goal::Goal;
use crate::shape::Shape;
use crate::terminal::{self, Table, count, in_full, number, percent, rounded};

/// The digits shown of a value: all that are not rounding error.
const DIGITS: usize = 15;

pub(super) struct Outcome<'a> {
    pub(super) model: &'a Model,
    pub(super) answer: &'a Found,
    /// Since the process began.
    pub(super) seconds: f64,
    /// The chosen items with their copies.
    pub(super) chosen: Vec<(ItemId, Quantity)>,
    goal: &'a Goal<'a>,
    worths: OnceCell<Cow<'a, [f64]>>,
}

/// How much of a constraint the answer uses.
#[derive(Clone, Serialize)]
pub(super) struct Usage<'a> {
    name: Cow<'a, str>,
    load: f64,
    #[serde(skip_serializing_if = "Option::is_none")]
    floor: Option<f64>,
    capacity: Option<f64>,
    price: f64,
}

/// The distance from a value to its bound, as a share of the larger, in either sense.
pub(super) fn gap(value: f64, bound: f64) -> f64 {
    kcs::core::gap(value.min(bound), value.max(bound))
}

impl<'a> Outcome<'a> {
    pub(super) fn new(
        model: &'a Model,
        goal: &'a Goal<'a>,
        answer: &'a Found,
        seconds: f64,
    ) -> Self {
        Self {
            model,
            answer,
            seconds,
            chosen: model.exact_selection(answer.selection()),
            goal,
            worths: OnceCell::new(),
        }
    }

    /// What one copy of an item is worth beside the other chosen items.
    pub(super) fn worth(&self, item: ItemId) -> f64 {
        self.worths.get_or_init(|| self.goal.worths(self.answer.selection()))[item.index()]
    }

    pub(super) fn value(&self) -> Quantity {
        self.model.exact_value(self.answer.selection(), self.answer.value())
    }

    /// Where the optimum is proven exactly, it has all of the value's digits.
    pub(super) fn bound(&self) -> Quantity {
        match self.answer.packing().filter(|answer| answer.is_exact()) {
            Some(answer) => self.model.exact_bound(answer.selection(), answer.value()),
            None => self.model.file_bound(self.answer.bound()).into(),
        }
    }

    pub(super) fn gap(&self) -> f64 {
        gap(self.value().to_f64(), self.bound().to_f64())
    }

    /// An item's value in the file's sign.
    pub(super) fn signed(&self, value: f64) -> f64 {
        if self.model.sense() == Sense::Minimize { 0.0 - value } else { value }
    }

    /// The labelled lines at the head of the summary and of the report.
    pub(super) fn headline(&self) -> Vec<(&'static str, String)> {
        let why = crate::progress::ending(self.answer.status());
        let sense = if self.model.sense() == Sense::Minimize { " (minimised)" } else { "" };
        let shown = |total: Quantity| match total.to_i128() {
            Some(_) => in_full(total),
            None => rounded(total.to_f64(), DIGITS),
        };
        let mut lines = vec![
            ("model", Shape::of(self.model).to_string()),
            ("value", format!("{}{sense}", shown(self.value()))),
            ("bound", shown(self.bound())),
            ("gap", percent(self.gap())),
            ("status", format!("{why}, after {:.2} s", self.seconds)),
        ];
        lines.extend(super::structure::line(self.answer.structures()));
        lines
    }

    /// Every constraint, in order.
    pub(super) fn usages(&self) -> Vec<Usage<'a>> {
        let (model, instance) = (self.model, self.model.instance());
        let loads = instance.constraints().zip(instance.loads(self.answer.selection()));
        let usages = loads.map(|(constraint, load)| {
            let (floor, capacity) = model.file_limits(constraint);
            Usage {
                name: instance.constraint_name(constraint),
                load: model.file_load(constraint, load),
                floor,
                capacity,
                price: self.answer.prices().get(constraint.index()).copied().unwrap_or(0.0),
            }
        });
        usages.collect()
    }

    /// The chosen items that are worth the most.
    pub(super) fn chosen_table(&self, most: usize) -> Table {
        let instance = self.model.instance();
        let worth = |&(item, copies): &(ItemId, Quantity)| self.worth(item) * copies.to_f64();
        // Where floors force items in, what they cost matters as much as what others bring.
        let weight =
            |it: &_| if self.model.problem().is_some() { worth(it).abs() } else { worth(it) };
        let rows = first(self.chosen.clone(), most, |a, b| {
            weight(b).total_cmp(&weight(a)).then(a.0.cmp(&b.0))
        });
        let row = |chosen: (ItemId, Quantity)| {
            let name = terminal::name(&instance.item_name(chosen.0));
            vec![name, in_full(chosen.1), rounded(self.signed(worth(&chosen)), 12)]
        };
        Table {
            title: format!("Chosen: {}", count(self.chosen.len(), "item")),
            header: if self.model.objective().is_some() {
                &["item", "copies", "adds"]
            } else {
                &["item", "copies", "value"]
            },
            rows: rows.into_iter().map(row).collect(),
            total: self.chosen.len(),
        }
    }

    pub(super) fn fullest_table(&self, most: usize) -> Table {
        let usages = first(self.usages(), most, |a, b| {
            b.share().total_cmp(&a.share()).then(b.price.abs().total_cmp(&a.price.abs()))
        });
        let title = self.model.problem().map_or("Fullest constraints", |_| "Tightest constraints");
        self.usage_table(title, &usages)
    }

    /// The constraints with the highest price for a unit.
    pub(super) fn dearest_table(&self, most: usize) -> Table {
        let priced: Vec<_> = self.usages().into_iter().filter(|usage| usage.price != 0.0).collect();
        let (total, usages) =
            (priced.len(), first(priced, most, |a, b| b.price.abs().total_cmp(&a.price.abs())));
        Table { total, ..self.usage_table("Dearest constraints", &usages) }
    }

    pub(super) fn usage_table(&self, title: &str, usages: &[Usage<'_>]) -> Table {
        let has_floors = self.model.problem().is_some();
        let row = |usage: &Usage<'_>| {
            let [floor, capacity] =
                [usage.floor, usage.capacity].map(|it| it.map(number).unwrap_or_default());
            let middle =
                if has_floors { [floor, capacity] } else { [capacity, percent(usage.share())] };
            let (name, price) = (terminal::name(&usage.name), rounded(usage.price, 5));
            [name, number(usage.load)].into_iter().chain(middle).chain([price]).collect()
        };
        Table {
            title: title.into(),
            header: match has_floors {
                true => &["constraint", "load", "floor", "capacity", "price"],
                false => &["constraint", "load", "capacity", "full", "price"],
            },
            rows: usages.iter().map(row).collect(),
            total: self.model.instance().constraint_count(),
        }
    }
}

impl Usage<'_> {
    /// How near the load is to a limit, from 0 to 1.
    fn share(&self) -> f64 {
        let full =
            self.capacity.map_or(0.0, |most| if most > 0.0 { self.load / most } else { 1.0 });
        self.floor.map_or(full, |floor| full.max(floor / self.load))
    }
}

/// The `most` that come first in an order, sorted, in time linear in the rest.
pub(super) fn first<T>(mut all: Vec<T>, most: usize, order: impl Fn(&T, &T) -> Ordering) -> Vec<T> {
    if all.len() > most {
        all.select_nth_unstable_by(most, &order);
        all.truncate(most);
    }
    all.sort_by(order);
    all
}
