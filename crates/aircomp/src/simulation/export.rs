//! Estimates as JSON and as CSV.

use aircomp_crosscheck::figures::{csv_text, exact};
use serde_json::{Value, json};

use super::estimate::MISSES;
use super::shard::{FORMAT, Stored};
use super::sources::UNRECORDED;
use super::{Estimate, Outage, Threshold};

impl Estimate {
    /// The object that `aircomp simulate --json` prints. That of a shard is what
    /// [`merge`](super::merge) reads.
    pub fn to_json(&self) -> Value {
        let quantile = |(level, value)| json!({"level": level, "value": value});
        let outage = |Outage { threshold, count, probability, interval, .. }| {
            let (side, threshold) = side(threshold);
            json!({
                "side": side, "threshold": threshold, "count": count,
                "probability": probability, "interval": interval,
            })
        };
        let stored = |origin| Stored {
            format: FORMAT,
            origin,
            setup: self.setup.clone(),
            seconds: self.seconds,
            tally: self.tally.clone(),
            sources: Some(self.sources.clone()),
        };
        let interval = Some(self.interval()).filter(|ends| !ends[0].is_nan());
        let solver = match self.values_by()[..] {
            [(only, _)] if only != UNRECORDED => only,
            _ => self.solver(),
        };
        json!({
            "model": self.model(),
            "mean": self.mean(),
            "standard_error": self.standard_error(),
            "interval": interval,
            "confidence": self.confidence(),
            "draws": self.draws(),
            "failed": self.failed(),
            "failures": Value::from_iter(MISSES.map(|(miss, word)| (word, self.missed(miss)))),
            "partial": self.is_partial(),
            "heavy_tail": self.heavy_tail().is_some(),
            "warnings": self.warnings(),
            "least": self.quantile(0.0),
            "most": self.quantile(1.0),
            "quantiles": Value::from_iter(self.quantiles().into_iter().map(quantile)),
            "outages": Value::from_iter(self.outages().into_iter().map(outage)),
            "parameters": self.parameters(),
            "over": self.over().map(|(name, value)| json!({"name": name, "value": value})),
            "fading": self.fading(),
            "seed": self.seed(),
            "solver": solver,
            "values_from": self.values_from(),
            "values_by": Value::from_iter(self.values_by()),
            "solved_singly": self.solved_singly(),
            "seconds": self.seconds,
            "shard": self.origin.clone().map(stored),
        })
    }
}

fn side(threshold: Threshold) -> (&'static str, f64) {
    match threshold {
        Threshold::Above(limit) => ("above", limit),
        Threshold::Below(limit) => ("below", limit),
    }
}

/// A header, and one row for each estimate. A value that does not exist is an empty cell.
pub fn to_csv(estimates: &[Estimate]) -> String {
    let rows: Vec<_> =
        estimates.iter().map(|it| [settings(it), statistics(it), source(it)]).collect();
    // Models differ in their parameters, and a parameter may be called `mean`.
    let mut columns = Vec::new();
    for part in 0..3 {
        for (name, _) in rows.iter().flat_map(|row| &row[part]) {
            if !columns.contains(&(part, name)) {
                columns.push((part, name));
            }
        }
    }
    let mut text = line(columns.iter().map(|(_, name)| csv_text(name)));
    for row in &rows {
        let cell = |&(part, name): &(usize, &String)| {
            row[part].iter().find(|cell| cell.0 == *name).map_or("", |cell| &cell.1)
        };
        text += &line(columns.iter().map(cell));
    }
    text
}

fn settings(estimate: &Estimate) -> Vec<(String, String)> {
    let scalars = estimate.parameters().iter();
    let scalars = scalars.filter_map(|(name, value)| Some((name.as_str(), value.as_f64()?)));
    let numbers = estimate.over().into_iter().chain(scalars);
    let numbers = numbers.map(|(name, value)| (name.to_owned(), exact(value)));
    [("model".to_owned(), csv_text(estimate.model()))].into_iter().chain(numbers).collect()
}

fn source(estimate: &Estimate) -> Vec<(String, String)> {
    vec![("values_from".to_owned(), csv_text(&estimate.values_from()))]
}

fn statistics(estimate: &Estimate) -> Vec<(String, String)> {
    let number = |value: f64| if value.is_nan() { String::new() } else { exact(value) };
    let [low, high] = estimate.interval();
    let mut cells = Vec::from(
        [
            ("mean", number(estimate.mean())),
            ("standard_error", number(estimate.standard_error())),
            ("interval_low", number(low)),
            ("interval_high", number(high)),
            ("draws", estimate.draws().to_string()),
            ("failed", estimate.failed().to_string()),
            ("heavy_tail", estimate.heavy_tail().is_some().to_string()),
            ("partial", estimate.is_partial().to_string()),
        ]
        .map(|(name, cell)| (name.to_owned(), cell)),
    );
    for (level, value) in estimate.quantiles() {
        cells.push((format!("quantile_{}", exact(level)), number(value)));
    }
    for Outage { threshold, probability, interval: [low, high], .. } in estimate.outages() {
        let (side, limit) = side(threshold);
        for (end, value) in [("", probability), ("_low", low), ("_high", high)] {
            cells.push((format!("outage_{side}_{}{end}", exact(limit)), number(value)));
        }
    }
    cells
}

fn line(cells: impl Iterator<Item = impl AsRef<str>>) -> String {
    cells.map(|cell| cell.as_ref().to_owned()).collect::<Vec<_>>().join(",") + "\n"
}
