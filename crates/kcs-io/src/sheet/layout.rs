//! Deciding which of a sheet's columns hold the values and the bounds on copies.
//!
//! A header alone cannot always tell, but a column with a capacity or a floor is a constraint.

use super::column::Column;
use super::grid::{Grid, is_value};
use super::vocabulary::{COST, MAX, MIN, MINIMIZED, VALUE_OR_SIZE, is_among};
use crate::error::{Result, bail, quote};
use crate::{ReadOptions, Sense};

/// Places among the grid's columns. All the others are constraints.
pub(super) struct Layout {
    pub(super) value: Option<usize>,
    pub(super) min: Option<usize>,
    pub(super) max: Option<usize>,
    /// What the values' header says.
    pub(super) sense: Sense,
}

impl Layout {
    pub(super) fn of(
        grid: &Grid,
        options: &ReadOptions,
        has_floors: bool,
        warnings: &mut Vec<String>,
    ) -> Result<Self> {
        let takes_costs = has_floors || options.sense == Some(Sense::Minimize);
        let value = value_column(grid, options, takes_costs, warnings)?;
        let header = value.map_or("", |place| &grid.columns[place].header);
        let is_cost = has_floors && options.sense.is_none() && is_among(header, COST);
        if is_cost {
            warnings.push(format!("the column {} was taken as costs to minimise", quote(header)));
        }
        let minimizes = is_cost || is_among(header, MINIMIZED);

        let is_max = |header: &str| is_among(header, MAX) && !is_value(header, options);
        let max = only(grid, &is_max, "upper bounds; skip the other with --ignore-column")?;
        if let (None, Some(column)) =
            (max, grid.columns.iter().find(|column| is_max(&column.header)))
        {
            let header = quote(&column.header);
            warnings.push(format!("the column {header} has a capacity, so it is a constraint"));
        }
        let min = min_column(grid, options, warnings)?;
        Ok(Self {
            value,
            min,
            max,
            sense: if minimizes { Sense::Minimize } else { Sense::Maximize },
        })
    }
}

/// `min` may as well be minutes, so any capacity makes it a constraint: even 0, or the default.
fn min_column(
    grid: &Grid,
    options: &ReadOptions,
    warnings: &mut Vec<String>,
) -> Result<Option<usize>> {
    let is_min = |header: &str| is_among(header, MIN) && !is_value(header, options);
    if !grid.columns.iter().any(|c| is_min(&c.header) && c.has_numbers && c.limits.is_none()) {
        return Ok(None);
    }
    let min = only(grid, &is_min, "least copies; skip the other with --ignore-column")?;
    if let Some(place) = min.filter(|_| options.capacity.is_some() && options.uses.is_none()) {
        let header = quote(&grid.columns[place].header);
        warnings.push(format!("the column {header} has the --capacity, so it is a constraint"));
        return Ok(None);
    }
    Ok(min)
}

fn value_column(
    grid: &Grid,
    options: &ReadOptions,
    takes_costs: bool,
    warnings: &mut Vec<String>,
) -> Result<Option<usize>> {
    const CHOICE: &str =
        "values; name one with --value-column, and skip the other with --ignore-column";
    if let Some(place) = only(grid, &|header| is_value(header, options), CHOICE)? {
        return Ok(Some(place));
    }
    if let Some(column) = grid.columns.iter().find(|column| is_value(&column.header, options)) {
        bail!(
            Invalid,
            "the column {} holds the values, so it takes no capacity",
            quote(&column.header)
        );
    } else if let Some(name) = &options.value_column {
        bail!(Invalid, "there is no column {}", quote(name));
    }
    let is_doubtful = |header: &str| is_among(header, VALUE_OR_SIZE);
    // Its lack of a capacity means something only where the other constraints have theirs.
    let capacities_are_listed =
        grid.has_limits || options.capacities.is_some() || options.uses.is_some();
    let first_doubtful = grid.columns.iter().find(|column| is_doubtful(&column.header));
    let cost = grid.columns.iter().position(|c| is_among(&c.header, COST) && c.limits.is_none());
    match (only(grid, &is_doubtful, CHOICE)?, first_doubtful) {
        (Some(place), _) if capacities_are_listed => {
            let header = quote(&grid.columns[place].header);
            warnings.push(format!(
                "the column {header} has no capacity, so it was taken as the values"
            ));
            Ok(Some(place))
        }
        _ if options.covers.is_some() => Ok(None),
        _ if takes_costs && cost.is_some() => Ok(cost),
        (_, Some(Column { header, .. })) => bail!(
            Ambiguous,
            "no column is headed `value`, and {} could hold values or sizes; \
             name the values with --value-column",
            quote(header)
        ),
        _ => bail!(Ambiguous, "no column is headed `value`; name one with --value-column"),
    }
}

/// The one column that passes a test and has no capacity; failing that, has a capacity of zero,
/// as a gap that was filled in does.
fn only(grid: &Grid, test: &dyn Fn(&str) -> bool, choice: &str) -> Result<Option<usize>> {
    for capacity in [None, Some(0.0)] {
        let all = grid.columns.iter().enumerate();
        let is_free = |column: &Column| {
            column.limits.capacity == capacity
                && column.limits.floor.is_none_or(|f| Some(f) == capacity)
        };
        let mut fitting = all.filter(|(_, column)| is_free(column) && test(&column.header));
        match (fitting.next(), fitting.next()) {
            (Some((_, a)), Some((_, b))) => {
                bail!(
                    Ambiguous,
                    "both {} and {} could hold the {choice}",
                    quote(&a.header),
                    quote(&b.header)
                )
            }
            (Some((place, _)), None) => return Ok(Some(place)),
            _ => {}
        }
    }
    Ok(None)
}
