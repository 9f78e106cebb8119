//! Writing a model as a folder of shards.

use std::fs;
use std::path::Path;

use kcs::core::{Names, Total, Unit};
use kcs::io::{Destination, Format, Model};
use kcs::{Columns, ConstraintId, Instance, ItemId};
use rayon::prelude::*;

use crate::error::{Error, Result};
use crate::folder::{obstacle, stem, too_long};
use crate::partition::partition;

/// Writes a model as a new `folder` of so many `shards`, on the current rayon pool. Returns how
/// many constraints are used in more than one.
///
/// Items that share small constraints are kept together. Without a `format`, a shard is MPS, or
/// JSON if MPS cannot hold its names. The folder appears whole or not at all.
///
/// # Errors
///
/// A model with floors, lower bounds or a submodular objective; more shards than items; a folder
/// that holds something already; a format that would change the model.
pub fn split(
    model: &Model,
    shards: usize,
    format: Option<Format>,
    folder: &Path,
) -> std::result::Result<usize, Error> {
    let instance = model.instance();
    if let Some(obstacle) = obstacle(model) {
        return Err(Error::Model(obstacle));
    } else if !(1..=instance.item_count()).contains(&shards) {
        return Err(Error::Model(format!(
            "{} items cannot fill {shards} shards",
            instance.item_count()
        )));
    } else if fs::read_dir(folder).map_or(folder.exists(), |mut entries| entries.next().is_some()) {
        return Err(Error::at(folder, "it exists, and is not an empty folder"));
    }
    let capacities = capacities(instance)?;
    let unwritable = |error| Error::at(folder, format!("cannot be written: {error}"));
    let target =
        fs::canonicalize(folder).or_else(|_| std::path::absolute(folder)).map_err(unwritable)?;
    let staging = tempfile::Builder::new()
        .prefix(".kcs-")
        .tempdir_in(target.parent().unwrap_or(&target))
        .map_err(unwritable)?;
    // A temporary folder is private, so the shards go in an ordinary one inside it.
    let staged = staging.path().join("shards");
    fs::create_dir(&staged).map_err(unwritable)?;

    let parts = partition(instance, shards);
    let users = count_users(instance, &parts);
    parts.into_par_iter().enumerate().try_for_each(|(index, items)| {
        // The first shard keeps what belongs to no item.
        let unused = instance.constraints().filter(|j| index == 0 && users[j.index()] == 0);
        let constant = if index == 0 { model.file_value(0.0) } else { 0.0 };
        let shard = Model::with_terms(
            select(instance, &capacities, &items, unused)?,
            model.sense(),
            constant,
        );
        write(&shard, format, &staged.join(stem(index, shards)))
    })?;
    fs::rename(staged, target).map_err(unwritable)?;
    Ok(users.into_iter().filter(|&users| users > 1).count())
}

/// The capacities as shards state them. One that no float holds is rounded down to the last decimal
/// place of its sizes, which changes nothing that fits.
fn capacities(instance: &Instance) -> std::result::Result<Vec<f64>, Error> {
    let mut places = vec![0; instance.constraint_count()];
    for (j, size) in instance.items().flat_map(|item| instance.sizes(item)) {
        if instance.long_capacity(j).is_some() {
            places[j.index()] = places[j.index()].min(Unit::of(size).exponent() as i16);
        }
    }
    let stated = |j: ConstraintId| {
        let Some(long) = instance.long_capacity(j) else { return Some(instance.capacity(j)) };
        let place = places[j.index()];
        let short = -Total::from_units((-long.clone()).units_at_least(place)?, place);
        Some(short.to_f64()).filter(|&float| Total::of(float) == short)
    };
    let refusal = |j| Error::Model(too_long(instance, j));
    instance.constraints().map(|j| stated(j).ok_or_else(|| refusal(j))).collect()
}

/// In how many shards each constraint is used.
fn count_users(instance: &Instance, parts: &[Vec<ItemId>]) -> Vec<u32> {
    let mut users = vec![(0, u32::MAX); instance.constraint_count()];
    for (items, shard) in parts.iter().zip(0..) {
        for j in items.iter().flat_map(|&item| instance.column(item).constraints()) {
            let (count, last) = users[j.index()];
            users[j.index()] = (count + u32::from(last != shard), shard);
        }
    }
    users.into_iter().map(|(count, _)| count).collect()
}

/// Some items with the constraints that they use, and `others`, all under their names.
fn select(
    whole: &Instance,
    all_capacities: &[f64],
    items: &[ItemId],
    others: impl Iterator<Item = ConstraintId>,
) -> Result<Instance> {
    let mut numbers = vec![None; whole.constraint_count()];
    let (mut capacities, mut constraint_names) = (Vec::new(), Names::new());
    let mut number = |j: ConstraintId| {
        *numbers[j.index()].get_or_insert_with(|| {
            capacities.push(all_capacities[j.index()]);
            ConstraintId::new(constraint_names.insert(&whole.constraint_name(j)).0)
        })
    };
    let (mut starts, mut constraints, mut sizes, mut names) =
        (vec![0], Vec::new(), Vec::new(), Names::new());
    for &item in items {
        for (j, size) in whole.sizes(item) {
            constraints.push(number(j));
            sizes.push(size);
        }
        starts.push(sizes.len());
        names.insert(&whole.item_name(item));
    }
    others.for_each(|j| _ = number(j));
    let (values, max) = items.iter().map(|&item| (whole.value(item), whole.max(item))).unzip();
    let columns = Columns::new(values, starts, constraints, sizes, capacities).max(max);
    columns
        .item_names(names)
        .constraint_names(constraint_names)
        .build()
        .map_err(|error| Error::Model(error.to_string()))
}

/// A writer warns when it changes something, and a changed name would no longer match.
fn write(shard: &Model, format: Option<Format>, stem: &Path) -> Result {
    let mut changes = Vec::new();
    for format in format.map_or_else(|| vec![Format::Mps, Format::Json], |format| vec![format]) {
        let path = stem.with_extension(format.name());
        let warnings = Destination::new(&path)?.write(|out| kcs::io::write(out, shard, format))?;
        let Some(change) = warnings.first() else { return Ok(()) };
        fs::remove_file(&path).map_err(|error| Error::at(&path, error))?;
        changes.push(format!("in {format}, {change}"));
    }
    Err(Error::Model(format!("the shards would not be the same model: {}", changes.join("; "))))
}
