//! The report of `simulate` and `merge`.

use std::collections::BTreeMap;
use std::iter::once;

use aircomp::crosscheck::figures::{duration, list, significant, table};
use aircomp::simulation::{Estimate, Threshold};
use serde_json::Value;

/// Beyond this many rows, the report shows a selection of the values in equal steps.
const MOST_ROWS: usize = 50;
const MOST_WARNINGS: usize = 6;

pub fn report(estimates: &[Estimate]) -> String {
    let Some(first) = estimates.first() else { return String::new() };
    let mut text = if estimates.len() == 1 { single(first) } else { several(estimates) };
    let solvers = match values_by(estimates.iter()) {
        counts if counts.is_empty() => first.solver().replace('-', " "),
        counts => counts,
    };
    let time = duration(estimates.iter().map(Estimate::seconds).sum());
    text += &format!("\nBy {solvers}, in {time}.\n");

    let warnings = |estimate: &Estimate| {
        let place = if estimates.len() > 1 { format!("{}: ", label(estimate)) } else { "".into() };
        estimate.warnings().into_iter().map(move |warning| format!("warning: {place}{warning}\n"))
    };
    let begun = estimates.iter().filter(|it| it.draws() > 0 || estimates.len() == 1);
    let warnings: Vec<_> = begun.flat_map(warnings).collect();
    text.extend(warnings.iter().take(MOST_WARNINGS).cloned());
    if warnings.len() > MOST_WARNINGS {
        text += &format!("--json holds {} more warnings\n", warnings.len() - MOST_WARNINGS);
    }
    text
}

/// Who gave the values, as in `kkt` or `closed form on 70 draws and kkt on 30`.
pub fn values_by<'a>(estimates: impl Iterator<Item = &'a Estimate>) -> String {
    let mut counts = BTreeMap::<String, u128>::new();
    for (name, count) in estimates.flat_map(Estimate::values_by) {
        *counts.entry(in_words(name)).or_default() += u128::from(count);
    }
    let part = |(at, (name, count)): (usize, (&String, _))| match (counts.len(), at) {
        (1, _) => name.clone(),
        (_, 0) => format!("{name} on {count} draws"),
        _ => format!("{name} on {count}"),
    };
    counts.iter().enumerate().map(part).collect::<Vec<_>>().join(" and ")
}

/// The mark of values that would otherwise pass for those of the model's closed form.
pub fn stand_in<'a>(estimates: impl Iterator<Item = &'a Estimate> + Clone) -> Option<String> {
    estimates.clone().find(|estimate| estimate.stand_ins() > 0)?;
    let names = estimates.flat_map(Estimate::values_by).map(|(name, _)| name);
    let (own, solvers): (Vec<_>, Vec<_>) =
        distinct(names).into_iter().partition(|&name| name == "closed-form");
    let part = if own.is_empty() { "" } else { "partly " };
    Some(match &solvers[..] {
        ["unrecorded"] => "perhaps by a solver, not its closed form".to_owned(),
        _ => format!("{part}by {}, not its closed form", solvers.join(" and ")),
    })
}

fn in_words(source: &str) -> String {
    if source == "unrecorded" { "closed form or solver".into() } else { source.replace('-', " ") }
}

fn single(estimate: &Estimate) -> String {
    let lead = if estimate.is_partial() { "partial mean" } else { "mean" };
    let mut rows = vec![
        vec!["standard error".to_owned(), number(estimate.standard_error(), 2)],
        vec![interval_heading(estimate), range(estimate.interval(), digits(estimate))],
        vec!["range".to_owned(), range([0.0, 1.0].map(|end| estimate.quantile(end)), 4)],
    ];
    for (level, value) in estimate.quantiles() {
        rows.push(vec![format!("{} quantile", percent(level)), number(value, 3)]);
    }
    for outage in estimate.outages() {
        let (probability, interval) = (number(outage.probability, 4), range(outage.interval, 4));
        rows.push(vec![outage_heading(outage.threshold), format!("{probability} ({interval})")]);
    }
    let failed = estimate.failed();
    rows.push(vec!["failed draws".to_owned(), failed.to_string()]);
    let left_out = if failed > 0 { &format!(", less {failed} that failed") } else { "" };
    format!(
        "{lead} {}{}  {}{}, {} draws{left_out}\n{}\n\n{}",
        number(estimate.mean(), digits(estimate)),
        if estimate.heavy_tail().is_some() { " (heavy tail)" } else { "" },
        estimate.model(),
        stand_in(once(estimate)).map(|mark| format!(" ({mark})")).unwrap_or_default(),
        estimate.draws(),
        description(std::slice::from_ref(estimate)),
        table(&rows)
    )
}

fn several(estimates: &[Estimate]) -> String {
    let first = &estimates[0];
    let values: Vec<_> = estimates.chunk_by(|a, b| a.over() == b.over()).collect();
    let models: Vec<_> = values[0].iter().map(Estimate::model).collect();
    let has_models = models.len() > 1;
    let mut headings = Vec::from_iter(first.over().map(|(name, _)| name.to_owned()));
    headings.extend(has_models.then(|| "model".to_owned()));
    headings.extend(["mean".to_owned(), interval_heading(first), "median".to_owned()]);
    let mixes_sides = !values[0].iter().all(|it| outage_headings(it) == outage_headings(first));
    let side = |heading: String| heading.replace("above", "at").replace("below", "at");
    headings.extend(
        outage_headings(first).into_iter().map(|it| if mixes_sides { side(it) } else { it }),
    );
    // A table has no more columns than headings, and the marks need one.
    headings.push(String::new());

    let row = |estimate: &Estimate| {
        let mut cells = Vec::from_iter(estimate.over().map(|(_, value)| significant(value, 6)));
        cells.extend(has_models.then(|| estimate.model().to_owned()));
        let digits = digits(estimate);
        cells.extend([number(estimate.mean(), digits), range(estimate.interval(), digits)]);
        cells.push(number(estimate.quantile(0.5), 3));
        cells.extend(estimate.outages().iter().map(|outage| number(outage.probability, 4)));
        cells.extend(Some(marks(estimate)).filter(|marks| !marks.is_empty()));
        cells
    };
    let step = estimates.len().div_ceil(MOST_ROWS).min(values.len());
    let shown =
        values.iter().enumerate().filter(|(at, _)| at % step == 0 || at + 1 == values.len());
    let rows = shown.flat_map(|(_, estimates)| estimates.iter().map(row));
    let lead = if estimates.iter().any(Estimate::is_partial) { "partial means" } else { "means" };
    let mut text = format!(
        "{lead}  {}, {} draws each\n{}\n\n{}",
        models.join(", "),
        first.planned(),
        description(estimates),
        table(&[headings].into_iter().chain(rows).collect::<Vec<_>>())
    );
    if step > 1 {
        text += &format!("one value in {step} is shown; --csv and --json hold them all\n");
    }
    text
}

fn marks(estimate: &Estimate) -> String {
    let marks = [
        stand_in(once(estimate)),
        estimate.is_partial().then(|| format!("partial: {} draws", estimate.draws())),
        (estimate.failed() > 0).then(|| format!("{} failed", estimate.failed())),
        estimate.heavy_tail().map(|_| "heavy tail".to_owned()),
    ];
    marks.into_iter().flatten().collect::<Vec<_>>().join(", ")
}

/// The line on the fading and the data, with the first and last value of what changes.
fn description(estimates: &[Estimate]) -> String {
    let names = distinct(estimates.iter().flat_map(|it| it.parameters().keys()));
    let described = |name: &&String| {
        let values = estimates.iter().filter_map(|it| it.parameters().get(*name));
        match &distinct(values.map(value))[..] {
            [first, .., last] if estimates[0].over().is_some() => {
                format!("{name} from {first} to {last}")
            }
            values => format!("{name} = {}", values.join(" or ")),
        }
    };
    let (first, data) = (&estimates[0], names.iter().map(described).collect::<Vec<_>>().join(", "));
    let line = format!("data: {}, seed {}; {data}", first.fading(), first.seed());
    line.trim_end_matches("; ").to_owned()
}

fn value(value: &Value) -> String {
    fn numbers(value: &Value) -> Vec<f64> {
        let entries = value.as_array().into_iter().flatten();
        value.as_f64().into_iter().chain(entries.flat_map(numbers)).collect()
    }
    match value {
        Value::String(formula) => formula.clone(),
        Value::Array(_) => list(&numbers(value), 6),
        _ => number(value.as_f64().unwrap_or(f64::NAN), 6),
    }
}

fn distinct<T: PartialEq>(items: impl Iterator<Item = T>) -> Vec<T> {
    let mut found = Vec::new();
    for item in items {
        if !found.contains(&item) {
            found.push(item);
        }
    }
    found
}

fn label(estimate: &Estimate) -> String {
    let at = estimate.over().map(|(name, value)| format!(" at {name} = {}", significant(value, 6)));
    estimate.model().to_owned() + &at.unwrap_or_default()
}

/// The digits of the mean down to the second of its standard error.
fn digits(estimate: &Estimate) -> usize {
    let place = |value: f64| value.abs().log10().floor();
    let digits = place(estimate.mean()) - place(estimate.standard_error()) + 2.0;
    if digits.is_nan() { 6 } else { digits.clamp(3.0, 12.0) as usize }
}

fn number(value: f64, digits: usize) -> String {
    if value.is_nan() { "-".to_owned() } else { significant(value, digits) }
}

fn range([low, high]: [f64; 2], digits: usize) -> String {
    if low.is_nan() {
        "-".into()
    } else {
        format!("{} to {}", number(low, digits), number(high, digits))
    }
}

fn percent(level: f64) -> String {
    format!("{}%", significant(100.0 * level, 9))
}

fn interval_heading(estimate: &Estimate) -> String {
    format!("{} interval", percent(estimate.confidence()))
}

fn outage_headings(estimate: &Estimate) -> Vec<String> {
    estimate.outages().iter().map(|outage| outage_heading(outage.threshold)).collect()
}

fn outage_heading(threshold: Threshold) -> String {
    match threshold {
        Threshold::Above(limit) => format!("outage above {}", significant(limit, 6)),
        Threshold::Below(limit) => format!("outage below {}", significant(limit, 6)),
    }
}
