//! Runs one case for `rivals.py`, and times it without the loading.
//!
//! Usage: `submodular FILE greedy`, or `submodular FILE SECONDS [SEED]`, where 0 seconds is no
//! limit.
//!
//! The file is words between blanks: the objective's kind, the capacities, the elements' values,
//! and the items, each with its sizes and then its amounts. A list begins with its length, and a
//! size or an amount with its index.

use std::error::Error;
use std::str::SplitAsciiWhitespace;
use std::time::{Duration, Instant};

use kcs::submod::{Curve, Objective, Problem};
use kcs::{Budget, ConstraintId, Instance, Options, Selection};

type Result<T> = std::result::Result<T, Box<dyn Error>>;

struct Words<'a>(SplitAsciiWhitespace<'a>);

impl Words<'_> {
    fn next<T: std::str::FromStr<Err: Error + 'static>>(&mut self) -> Result<T> {
        Ok(self.0.next().ok_or("the file ends early")?.parse()?)
    }

    fn list<T>(&mut self, read: impl Fn(&mut Self) -> Result<T>) -> Result<Vec<T>> {
        (0..self.next::<usize>()?).map(|_| read(self)).collect()
    }

    fn pairs(&mut self) -> Result<Vec<(usize, f64)>> {
        self.list(|words| Ok((words.next()?, words.next()?)))
    }
}

fn read(text: &str) -> Result<(Instance, Objective)> {
    let mut words = Words(text.split_ascii_whitespace());
    let kind: String = words.next()?;
    let (capacities, values) = (words.list(Words::next)?, words.list(Words::next)?);
    let items = words.list(|words| Ok((words.pairs()?, words.pairs()?)))?;

    let mut builder = Instance::builder();
    for capacity in capacities {
        builder.constraint(capacity);
    }
    for (sizes, _) in &items {
        builder.item(0.0, sizes.iter().map(|&(j, size)| (ConstraintId::new(j), size)));
    }
    let covers = items.into_iter().map(|(_, amounts)| amounts);
    let objective = match kind.as_str() {
        "coverage" => Objective::coverage(values, covers.map(|c| c.into_iter().map(|(e, _)| e))),
        "probabilistic" => Objective::probabilistic_coverage(values, covers),
        "facility" => Objective::facility_location(values, covers),
        "sqrt" => Objective::concave(Curve::Sqrt, values, covers),
        _ => return Err(format!("no objective is named {kind:?}").into()),
    };
    Ok((builder.build()?, objective?))
}

fn main() -> Result<()> {
    let arguments: Vec<_> = std::env::args().skip(1).collect();
    let [path, mode, rest @ ..] = &arguments[..] else {
        return Err("usage: submodular FILE greedy | submodular FILE SECONDS [SEED]".into());
    };
    let (instance, objective) = read(&std::fs::read_to_string(path)?)?;

    let began = Instant::now();
    let (selection, bound) = if mode == "greedy" {
        let problem = Problem::new(&instance, &objective)?;
        let selection = problem.greedy(&Selection::default(), &[], &mut Budget::unlimited())?;
        (selection, problem.trivial_bound())
    } else {
        let options = Options::default().seed(rest.first().map_or(Ok(0), |seed| seed.parse())?);
        let limit = Duration::try_from_secs_f64(mode.parse()?)?;
        let options = if limit.is_zero() { options } else { options.time_limit(limit) };
        let answer = kcs::maximize(&instance, &objective, &options)?;
        (answer.selection().clone(), answer.bound())
    };
    let seconds = began.elapsed().as_secs_f64();
    let items: Vec<_> = selection.items().map(|item| item.index()).collect();
    println!(r#"{{"seconds": {seconds}, "bound": {bound}, "items": {items:?}}}"#);
    Ok(())
}
