//! `kcs info`.

use kcs::Scheme;
use kcs::io::Format;
use serde::Serialize;

use crate::failure::Result;
use crate::goal::Goal;
use crate::input::Input;
use crate::json;
use crate::shape::Shape;
use crate::terminal::{self, count, number, rounded};

/// Show a model's sizes, its k and B, and the ratio that the paper proves for it
#[derive(clap::Args)]
#[command(after_help = "Example:\n  kcs info model.mps")]
pub(crate) struct Args {
    /// Print one JSON object
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    input: Input,
}

#[derive(Serialize)]
struct Info<'a> {
    version: u32,
    format: Option<&'static str>,
    #[serde(flatten)]
    shape: Shape,
    /// The items that do not fit even alone.
    unfit: usize,
    scheme: &'static str,
    ratio: Option<f64>,
    warnings: &'a [String],
}

pub(crate) fn run(args: &Args) -> Result {
    let model = args.input.read()?;
    terminal::warn(model.warnings());
    let instance = model.instance();
    let scheme = Scheme::best(instance);
    let is_unfit = |&item: &_| instance.max(item) > 0 && instance.max_alone(item) == 0;
    let info = Info {
        version: json::VERSION,
        format: model.format().map(Format::name),
        shape: Shape::of(&model),
        unfit: instance.items().filter(is_unfit).count(),
        scheme: scheme.name(),
        ratio: Goal::of(&model)?.ratio(),
        warnings: model.warnings(),
    };
    if args.json {
        return Ok(json::print(&info)?);
    }

    let goal = match (model.objective(), model.file_value(0.0)) {
        (Some(goal), _) => {
            format!("{} of {}", goal.kind(), count(goal.element_values().len(), "element"))
        }
        (None, 0.0) => "a linear sum".into(),
        (None, constant) => format!("a linear sum, from the constant {}", number(constant)),
    };
    let mut lines = vec![
        ("format", info.format.unwrap_or_default().into()),
        ("model", info.shape.to_string()),
        ("objective", format!("{} {goal}", info.shape.sense)),
    ];
    lines.extend(
        (info.unfit > 0).then(|| {
            ("too large", format!("{}, which k and B leave out", count(info.unfit, "item")))
        }),
    );
    lines.extend(
        info.ratio.map(|ratio| {
            ("ratio", format!("{}, proven for the {scheme} scheme", rounded(ratio, 4)))
        }),
    );
    Ok(terminal::print(|out| terminal::labelled(out, &lines))?)
}
