//! Models as the text of files.

use serde_json::{Map, Value, json};

use super::model::{Limit, Model, Row};

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Format {
    Lp,
    Mps,
    Json,
}

impl Format {
    pub(super) fn file_name(self) -> &'static str {
        match self {
            Self::Lp => "m.lp",
            Self::Mps => "m.mps",
            Self::Json => "m.json",
        }
    }

    pub(super) fn write(self, model: &Model) -> String {
        match self {
            Self::Lp => lp(model).join("\n"),
            Self::Mps => mps(model).join("\n"),
            Self::Json => json(model).to_string(),
        }
    }
}

fn term(coefficient: f64, name: &str) -> String {
    format!(" {} {} {name}", if coefficient < 0.0 { '-' } else { '+' }, coefficient.abs())
}

fn lp(model: &Model) -> Vec<String> {
    let constant = |number: f64| if number == 0.0 { String::new() } else { term(number, "") };
    let costs: String = model.variables.iter().map(|it| term(it.cost, &it.name)).collect();
    let sense = if model.is_minimized { "Minimize" } else { "Maximize" };
    let mut lines = vec![format!("{sense}\n obj:{costs}{}\nSubject To", constant(model.constant))];
    let mut bounds = vec!["Bounds".to_string()];
    for row @ Row { name, .. } in &model.rows {
        let terms = row.terms.iter().map(|&(at, size)| term(size, &model.variables[at].name));
        let left = terms.collect::<String>() + &constant(row.constant);
        lines.push(match row.limit {
            Limit::AtMost(rhs) => format!(" {name}:{left} <= {rhs}"),
            Limit::AtLeast(rhs) => format!(" {name}:{left} >= {rhs}"),
            Limit::Exactly(rhs) => format!(" {name}:{left} = {rhs}"),
            Limit::Between(least, most) => format!(" {name}: {least} <={left} <= {most}"),
            Limit::Slack { rhs, coefficient, upper } => {
                bounds.push(format!(" 0 <= s{name} <= {upper}"));
                format!(" {name}:{left}{} = {rhs}", term(coefficient, &format!("s{name}")))
            }
            Limit::Range { .. } => unreachable!("LP has no RANGES"),
        });
    }
    bounds.extend(model.variables.iter().map(|it| match it.lower == it.upper {
        true => format!(" {} = {}", it.name, it.lower),
        false => format!(" {} <= {} <= {}", it.lower, it.name, it.upper),
    }));
    let whole = model.variables.iter().filter(|it| it.is_whole()).map(|it| format!(" {}", it.name));
    lines.extend(bounds);
    lines.push(format!("Generals\n{}\nEnd\n", whole.collect::<String>()));
    lines
}

fn mps(model: &Model) -> Vec<String> {
    let sense = if model.is_minimized { "MIN" } else { "MAX" };
    let [mut rows, mut columns, mut sides, mut ranges, mut bounds] =
        ["ROWS\n N obj", "COLUMNS", "RHS", "RANGES", "BOUNDS"].map(|head| vec![head.to_string()]);
    for (at, variable) in model.variables.iter().enumerate() {
        let name = &variable.name;
        let marker = |word| variable.is_whole().then(|| format!(" M 'MARKER' '{word}'"));
        columns.extend(marker("INTORG"));
        columns.push(format!(" {name} obj {}", variable.cost));
        for row in &model.rows {
            let terms = row.terms.iter().filter(|term| term.0 == at);
            columns.extend(terms.map(|(_, size)| format!(" {name} {} {size}", row.name)));
        }
        columns.extend(marker("INTEND"));
        bounds.push(match variable.lower == variable.upper {
            true => format!(" FX B {name} {}", variable.lower),
            false => format!(" LO B {name} {}\n UP B {name} {}", variable.lower, variable.upper),
        });
    }
    sides.push(format!(" S obj {}", 0.0 - model.constant));
    for Row { name, limit, .. } in &model.rows {
        let (kind, rhs) = match *limit {
            Limit::AtMost(rhs) => ('L', rhs),
            Limit::AtLeast(rhs) => ('G', rhs),
            Limit::Exactly(rhs) => ('E', rhs),
            Limit::Range { kind, rhs, range } => {
                ranges.push(format!(" R {name} {range}"));
                (kind, rhs)
            }
            Limit::Slack { rhs, coefficient, upper } => {
                columns.push(format!(" s{name} {name} {coefficient}"));
                bounds.push(format!(" UP B s{name} {upper}"));
                ('E', rhs)
            }
            Limit::Between(..) => unreachable!("MPS has RANGES instead"),
        };
        rows.push(format!(" {kind} {name}"));
        sides.push(format!(" S {name} {rhs}"));
    }
    let [head, end] = [format!("NAME m\nOBJSENSE\n {sense}"), "ENDATA\n".into()].map(|it| vec![it]);
    [head, rows, columns, sides, ranges, bounds, end].concat()
}

fn json(model: &Model) -> Value {
    let constraints = model.rows.iter().map(|Row { name, limit, .. }| match *limit {
        Limit::AtMost(most) => json!({"name": name, "capacity": most}),
        Limit::AtLeast(least) => json!({"name": name, "floor": least}),
        Limit::Exactly(load) => json!({"name": name, "floor": load, "capacity": load}),
        Limit::Between(least, most) => json!({"name": name, "floor": least, "capacity": most}),
        Limit::Range { .. } | Limit::Slack { .. } => unreachable!("JSON has neither"),
    });
    let items = model.variables.iter().enumerate().map(|(at, variable)| {
        let size = |row: &Row| {
            let (_, size) = row.terms.iter().find(|term| term.0 == at)?;
            Some((row.name.clone(), json!(size)))
        };
        let uses: Map<_, _> = model.rows.iter().filter_map(size).collect();
        let [min, max] = [variable.lower, variable.upper].map(|copies| copies as u64);
        json!({"name": variable.name, "value": variable.cost, "min": min, "max": max, "uses": uses})
    });
    json!({
        "sense": if model.is_minimized { "minimize" } else { "maximize" },
        "constant": model.constant,
        "constraints": constraints.collect::<Vec<_>>(),
        "items": items.collect::<Vec<_>>(),
    })
}
