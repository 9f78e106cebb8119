//! `kcs solve`.

mod args;
mod chart;
mod effort;
mod explain;
mod outcome;
mod print;
mod report;
mod structure;
mod swap;
mod unmet;
mod watch;

use std::io::Write;
use std::path::Path;
use std::time::{Duration, Instant};

use kcs::io::{AnswerFormat, Destination, Model, Sense};
use kcs::{ItemId, Options, Selection, Verdict};

pub(crate) use self::args::Args;
use self::explain::Explanation;
use self::outcome::Outcome;
use self::unmet::Unmet;
use self::watch::Watch;
use crate::failure::{Failure, Result};
use crate::found::Found;
use crate::goal::Goal;
use crate::input::{SetIf, is_same_file, is_standard};
use crate::{check, output, terminal};

/// The time kept back for each item, to write the results and end the process. Measured on the
/// million-item workloads.
const WRITING_TIME: Duration = Duration::from_nanos(60);
const EXPLAINING_TIME: Duration = Duration::from_nanos(600);

/// The least time for each non-zero, where reading has used up the limit. Whoever has waited for
/// that would rather wait a little more than get an empty answer.
const GREEDY_TIME: Duration = Duration::from_nanos(75);

pub(crate) fn run(args: &Args, started: Instant) -> Result {
    let (answer_file, report_file) = args.destinations()?;
    let line = crate::progress::line(args.quiet);
    line.set_message("reading");
    let model = args.read()?;
    let watch = Watch::begin(&model, &line, started);
    let goal = Goal::of(&model)?;
    args.check_method(&model)?;
    let (asked, start) = line.suspend(|| {
        terminal::warn(model.warnings());
        Ok::<_, Failure>((args.asked_items(&model)?, args.start(&model)?))
    })?;

    let options = args.without.iter().fold(args.options(&model, started), Options::without);
    let options = options.start(start).observer(&watch);
    let answer = match model.problem() {
        None => Found::Packing(goal.solve(&options)?),
        Some(problem) => match Found::of(kcs::solve_problem(problem, &options)?) {
            Ok(found) => found,
            Err(outcome) => {
                let is_infeasible = outcome.verdict() == Verdict::Infeasible;
                let near_miss = || kcs::near_miss(&model, &args.options(&model, started));
                let tolerance = is_infeasible.then(near_miss).flatten();
                let hint = tolerance.filter(|&it| !args.input.covers(it)).map(unmet::hint);
                line.finish_and_clear();
                terminal::warn(hint.as_slice());
                let seconds = started.elapsed().as_secs_f64();
                let unmet = Unmet::new(&model, problem, &outcome, hint, seconds);
                return Err(explain_failure(args, &unmet, report_file));
            }
        },
    };
    line.finish_and_clear();
    check::guard(&model, answer.selection())?;

    // A file that fails now must not cost the user the other results.
    let saved = args.output.as_ref().map(|path| save(path, answer_file, &model, &answer));
    let outcome = Outcome::new(&model, &goal, &answer, started.elapsed().as_secs_f64());
    let reported = report_file.map(|file| {
        file.write(|out| Ok(report::write(out, &args.input.path, &outcome, &watch.into_history())?))
    });
    if !args.prints_answer() {
        let explanation = Explanation::new(&outcome, args.explain, asked);
        let print = if args.json { print::object } else { print::summary };
        print(&outcome, explanation.as_ref(), args.verbose)?;
    }
    saved.transpose()?;
    reported.transpose()?;
    Ok(())
}

/// Shows why there is no answer, and returns the failure. No answer file is written.
fn explain_failure(args: &Args, unmet: &Unmet<'_>, report_file: Option<Destination>) -> Failure {
    let reported =
        report_file.map(|file| file.write(|out| Ok(unmet.write_report(out, &args.input.path)?)));
    let printed = match args.json {
        _ if args.prints_answer() => Ok(()),
        true => unmet.print_object(),
        false => unmet.print_summary(args.explain),
    };
    let fault =
        printed.err().map(Failure::from).or(reported.and_then(|it| it.err()).map(Failure::from));
    fault.unwrap_or_else(|| unmet.failure())
}

fn save(path: &Path, file: Option<Destination>, model: &Model, answer: &Found) -> Result {
    let format = AnswerFormat::from_path(path);
    let write = |out: &mut dyn Write| {
        kcs::io::write_answer(out, model, answer.selection(), answer.value(), format)
    };
    terminal::warn(&file.map_or_else(|| output::to_stdout(write), |file| file.write(write))?);
    Ok(())
}

/// Whether a path's extension is that of a known format other than HTML.
fn promises_no_page(path: &Path) -> bool {
    let name = path.file_name().unwrap_or_default().to_string_lossy().to_lowercase();
    !name.contains(".htm") && AnswerFormat::for_output(path).ok() != Some(AnswerFormat::Sol)
}

impl Args {
    fn prints_answer(&self) -> bool {
        self.output.as_deref().is_some_and(is_standard)
    }

    /// The answer's file and the report's, found writable before any work is done.
    fn destinations(&self) -> Result<(Option<Destination>, Option<Destination>)> {
        let (answer, report) =
            (self.output.as_ref().filter(|_| !self.prints_answer()), self.report.as_ref());
        if self.prints_answer() && (self.json || self.explain || !self.why.is_empty()) {
            return Err(Failure::Usage(
                "--output - leaves no room for --json, --explain or --why".into(),
            ));
        } else if self.prints_answer() && self.verbose {
            return Err(Failure::Usage("--output - leaves no room for --verbose".into()));
        } else if report.is_some_and(|path| is_standard(path)) {
            return Err(Failure::Usage("--report needs the name of a file".into()));
        } else if report.is_some_and(|path| promises_no_page(path)) {
            return Err(Failure::Usage("--report writes HTML; end its name in .html".into()));
        } else if answer.zip(report).is_some_and(|(a, b)| is_same_file(a, b)) {
            return Err(Failure::Usage("--output and --report name the same file".into()));
        }
        answer.map(AnswerFormat::for_output).transpose()?;
        let checked = |path: &std::path::PathBuf| {
            self.input.protect(path)?;
            Ok::<_, Failure>(Destination::new(path)?)
        };
        Ok((answer.map(checked).transpose()?, report.map(checked).transpose()?))
    }

    /// Refuses the flags that steer methods which this model does not go through.
    fn check_method(&self, model: &Model) -> Result {
        let wanted = match (model.objective(), model.problem()) {
            (Some(_), _) => "a linear objective",
            (None, Some(_)) => "a model without floors",
            (None, None) => return Ok(()),
        };
        if self.rounding.is_some() || self.no_improve {
            return Err(Failure::Usage(format!("--rounding and --no-improve need {wanted}")));
        } else if !self.without.is_empty() {
            return Err(Failure::Usage(format!("--without needs {wanted}")));
        }
        Ok(())
    }

    fn threads(&self) -> usize {
        self.threads.map_or(0, usize::from)
    }

    fn read(&self) -> Result<Model> {
        if self.input.is_small() {
            return self.input.read_with_floors();
        }
        let pool = rayon::ThreadPoolBuilder::new().num_threads(self.threads()).build();
        pool.map_err(|error| kcs::Error::Threads(error.to_string()))?
            .install(|| self.input.read_with_floors())
    }

    fn asked_items(&self, model: &Model) -> Result<Vec<ItemId>> {
        let unknown = |name| Failure::Input(format!("--why: the model has no item {name:?}"));
        self.why
            .iter()
            .map(|name| model.instance().find_item(name).ok_or_else(|| unknown(name)))
            .collect()
    }

    fn start(&self, model: &Model) -> Result<Selection> {
        let Some(path) = &self.start else { return Ok(Selection::default()) };
        let proposal = self.input.read_answer(path, model)?;
        terminal::warn(proposal.warnings());
        match check::faults(model, &proposal).first() {
            Some(fault) => Err(Failure::Input(format!(
                "{}: the start is not feasible: {fault}",
                path.display()
            ))),
            None => Ok(proposal.selection().clone()),
        }
    }

    fn options<'a>(&self, model: &Model, started: Instant) -> Options<'a> {
        let for_each_item = if self.explain { EXPLAINING_TIME } else { WRITING_TIME };
        let spent = started.elapsed() + for_each_item * model.instance().item_count() as u32;
        let size = model.instance().nonzero_count() + model.instance().item_count();
        let least = GREEDY_TIME.mul_f64(size as f64);
        let left = |limit: Duration| limit.saturating_sub(spent).max(least.min(limit));
        let constant = model.file_value(0.0);
        Options::default()
            .set_if(self.time_limit.map(left), Options::time_limit)
            .set_if(self.work_limit.map(|limit| limit as u64), Options::work_limit)
            .prove(self.prove)
            .set_if(self.gap, Options::gap)
            .set_if(self.rounding, Options::rounding)
            .offset(if model.sense() == Sense::Minimize { -constant } else { constant })
            .improve(!self.no_improve)
            .threads(self.threads())
            .seed(self.seed)
    }
}
