//! From a file's objective to an oracle.

use kcs_io::{Model, ObjectiveKind};
use kcs_submod::{Curve, Objective};

use crate::Error;

/// The oracle that [`maximize`](crate::maximize) needs for a model: its submodular objective plus
/// its items' own values. It is absent for a linear model, which is for [`solve`](crate::solve).
///
/// ```
/// let text = r#"{"objective": {"kind": "coverage", "values": {"north": 3}},
///                "items": [{"name": "mast", "value": 1, "covers": ["north", "south"]}]}"#;
/// let model = kcs::io::read(text.as_bytes(), &Default::default())?;
///
/// let objective = kcs::objective_of(&model)?.expect("the model has one");
/// let answer = kcs::maximize(model.instance(), &objective, &Default::default())?;
/// assert_eq!(answer.value(), 5.0);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
///
/// # Errors
///
/// An item of negative value, with which the sum would not be monotone.
pub fn objective_of(model: &Model) -> Result<Option<Objective>, Error> {
    let (Some(given), instance) = (model.objective(), model.instance()) else { return Ok(None) };
    let values = given.element_values().to_vec();
    let covers = instance.items().map(|item| given.covers(item));
    let made = match given.kind() {
        ObjectiveKind::Coverage => {
            Objective::coverage(values, covers.map(|cover| cover.map(|(element, _)| element)))
        }
        ObjectiveKind::Probabilistic => Objective::probabilistic_coverage(values, covers),
        ObjectiveKind::FacilityLocation => Objective::facility_location(values, covers),
        ObjectiveKind::Sqrt => Objective::concave(Curve::Sqrt, values, covers),
        ObjectiveKind::Log => Objective::concave(Curve::Log, values, covers),
        ObjectiveKind::Cap => Objective::concave(Curve::Cap(given.cap()), values, covers),
        other => return Err(Error::UnknownObjective(other)),
    };
    Ok(Some(made?.plus(Objective::item_values(instance)?)?))
}
