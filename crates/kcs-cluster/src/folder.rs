//! The shards in a folder.

use std::ops::Range;
use std::path::{Path, PathBuf};
use std::{fs, io};

use kcs::io::{Format, Model, ReadOptions};
use kcs::{ConstraintId, Instance};

use crate::error::{Error, Result};

/// Tells the reader of one more table.
type AddTable = fn(ReadOptions, PathBuf) -> ReadOptions;

/// The tables that may stand beside a table of items `NAME.csv`, as `NAME.uses.csv` does.
const TABLES: [(&str, AddTable); 3] = [
    (".uses.csv", ReadOptions::uses),
    (".capacities.csv", ReadOptions::capacities),
    (".covers.csv", ReadOptions::covers),
];

/// Every file in a folder whose name does not begin with a dot, in order of name.
pub(crate) struct Folder {
    path: PathBuf,
    pub(crate) shards: Vec<String>,
}

/// The name of a shard that [`split`](crate::split) writes, but for its extension.
pub(crate) fn stem(index: usize, count: usize) -> String {
    format!("shard-{:0width$}-of-{count}", index + 1, width = count.to_string().len())
}

impl Folder {
    pub(crate) fn open(path: &Path) -> Result<Self> {
        let entries = fs::read_dir(path).and_then(Iterator::collect::<io::Result<Vec<_>>>);
        let mut names = Vec::new();
        for entry in entries.map_err(|error| {
            Error::at(path, format!("cannot be read as a folder of shards: {error}"))
        })? {
            let name = entry
                .file_name()
                .into_string()
                .map_err(|_| Error::at(&entry.path(), "the name is not Unicode"))?;
            names.extend(Some(name).filter(|name| !name.starts_with('.')));
        }
        names.sort_unstable();
        let is_table = |name: &str| {
            let mut stems = TABLES.iter().filter_map(|(suffix, _)| name.strip_suffix(suffix));
            stems.any(|stem| names.binary_search(&format!("{stem}.csv")).is_ok())
        };
        let folder = Self {
            path: path.into(),
            shards: names.iter().filter(|name| !is_table(name)).cloned().collect(),
        };
        match folder.missing() {
            _ if folder.shards.is_empty() => Err(Error::at(path, "the folder holds no shard")),
            Some(stem) => Err(Error::at(path, format!("{stem} is missing"))),
            None => Ok(folder),
        }
    }

    /// A shard that the names of the others promise.
    fn missing(&self) -> Option<String> {
        let stems: Vec<_> = self.shards.iter().filter_map(|name| name.split('.').next()).collect();
        let count = stems
            .iter()
            .find_map(|stem| stem.strip_prefix("shard-")?.split_once("-of-")?.1.parse().ok())?;
        let ours: Vec<_> =
            (0..count).take(stems.len() + 1).map(|index| stem(index, count)).collect();
        let is_there = |stem: &String| stems.contains(&stem.as_str());
        // Shards that another program has numbered from 0, or padded otherwise, are only counted.
        ours.into_iter().find(|stem| !is_there(stem)).filter(|_| stems.len() < count)
    }

    /// The shards of one process.
    pub(crate) fn share(&self, process: usize, processes: usize) -> Result<Range<usize>> {
        let count = self.shards.len();
        if count < processes {
            return Err(Error::at(
                &self.path,
                format!("{processes} processes need as many shards, and there are {count}"),
            ));
        }
        Ok(process * count / processes..(process + 1) * count / processes)
    }

    pub(crate) fn path_of(&self, shard: usize) -> PathBuf {
        self.path.join(&self.shards[shard])
    }

    pub(crate) fn read(&self, shard: usize, options: &ReadOptions) -> Result<Model> {
        let (path, mut options) = (self.path_of(shard), options.clone());
        if let Some(stem) = self.shards[shard].strip_suffix(".csv") {
            for (suffix, attach) in TABLES {
                let table = self.path.join(format!("{stem}{suffix}"));
                if table.exists() {
                    options = attach(options.format(Format::Csv), table);
                }
            }
        }
        let model = kcs::io::read_file(&path, &options)?;
        let instance = model.instance();
        let long = instance.constraints().find(|&j| instance.long_capacity(j).is_some());
        obstacle(&model).or_else(|| Some(too_long(instance, long?))).map_or(Ok(model), |obstacle| {
            Err(Error::Model(format!("{}: {obstacle}", path.display())))
        })
    }
}

pub(crate) fn too_long(instance: &Instance, constraint: ConstraintId) -> String {
    let name = instance.constraint_name(constraint);
    format!("the capacity of {name:?} has more digits than a shard can state")
}

/// Why a model cannot be solved in shards, if it cannot.
pub(crate) fn obstacle(model: &Model) -> Option<String> {
    let instance = model.instance();
    let cause = if model.objective().is_some() {
        "the objective is submodular".into()
    } else if model.problem().is_some() {
        "the model has floors".into()
    } else {
        let item = instance.items().find(|&item| model.lower_bound(item) != 0.0)?;
        format!("item {:?} has a lower bound", instance.item_name(item))
    };
    Some(format!("{cause}, but a cluster takes only packing programs with linear values"))
}
