//! The readers and writers, through their public interface.

mod answers;
mod benchmarks;
mod cells;
mod damage;
mod dialects;
mod files;
mod floors;
mod json;
mod lp;
mod mps;
mod numbers;
mod round_trip;
mod saved;
mod sheets;
mod solvers;
mod tables;
mod tolerance;
mod workbooks;
mod written;

use kcs_core::UNLIMITED;
use kcs_io::{Error, ErrorKind, Format, Model, ReadOptions};
use proptest::test_runner::{Config, RngSeed};

fn options(format: Format) -> ReadOptions {
    ReadOptions::default().format(format)
}

/// Reads text whose format is to be detected.
#[track_caller]
fn read(text: impl AsRef<[u8]>) -> Model {
    read_with(text, &ReadOptions::default())
}

#[track_caller]
fn read_with(text: impl AsRef<[u8]>, options: &ReadOptions) -> Model {
    match kcs_io::read(text.as_ref(), options) {
        Ok(model) => model,
        Err(error) => panic!("{error} in\n{}", String::from_utf8_lossy(text.as_ref())),
    }
}

/// Asserts that text is refused, with a message that holds `words`.
#[track_caller]
fn refused(text: impl AsRef<[u8]>, options: &ReadOptions, kind: ErrorKind, words: &str) -> Error {
    let shown = String::from_utf8_lossy(text.as_ref());
    let Err(error) = kcs_io::read(text.as_ref(), options) else { panic!("accepted:\n{shown}") };
    assert!(error.kind() == kind && error.to_string().contains(words), "{error:?} for\n{shown}");
    error
}

/// An instance on one line: `item=value*max(constraint:size …) … | constraint<=capacity …`.
fn outline(model: &Model) -> String {
    let instance = model.instance();
    let items = instance.items().map(|item| {
        let size = |(j, size)| format!("{}:{size}", instance.constraint_name(j));
        let sizes: Vec<_> = instance.sizes(item).map(size).collect();
        let max = match instance.max(item) {
            1 => String::new(),
            UNLIMITED => "*inf".into(),
            max => format!("*{max}"),
        };
        format!("{}={}{max}({})", instance.item_name(item), instance.value(item), sizes.join(" "))
    });
    let capacity = |j| format!("{}<={}", instance.constraint_name(j), instance.capacity(j));
    let parts: Vec<_> =
        items.chain(["|".into()]).chain(instance.constraints().map(capacity)).collect();
    parts.join(" ")
}

/// An objective on one line: `kind element=value … | covers of each item`.
fn outline_objective(model: &Model) -> String {
    let objective = model.objective().unwrap();
    let names: Vec<_> = objective.element_names().iter().collect();
    let values = names.iter().zip(objective.element_values()).map(|(n, v)| format!("{n}={v}"));
    let covers = model.instance().items().map(|item| {
        let amounts: Vec<_> =
            objective.covers(item).map(|(e, a)| format!("{}:{a}", names[e])).collect();
        format!("({})", amounts.join(" "))
    });
    let parts: Vec<_> = values.chain(["|".into()]).chain(covers).collect();
    format!("{} {}", objective.kind(), parts.join(" "))
}

fn seeded(cases: u32) -> Config {
    Config { cases, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Config::default() }
}
