//! The curves of a simulation.

use aircomp::crosscheck::figures::significant;
use aircomp::simulation::Estimate;

use super::{Curves, gap_note};
use crate::command::estimate_report::{stand_in, values_by};
use crate::command::exit::Failure;
use crate::command::figure::{Point, Series, Style};

/// Why the mean of the sample is not one to plot.
fn flaw(estimate: &Estimate) -> Option<&'static str> {
    if estimate.draws() == 0 {
        Some("stopped before any draw")
    } else if estimate.failed() > 0 {
        // The mean of the others would flatter a model that fails on the hard draws.
        Some("draws without an optimum")
    } else {
        estimate.heavy_tail().map(|_| "the tail is too heavy to estimate the mean")
    }
}

/// Refuses what cannot be drawn.
pub fn admit(is_swept: bool, models: usize) -> Result<(), Failure> {
    let cause = if !is_swept {
        "needs a simulation with --over, for the horizontal axis".to_owned()
    } else if models > Style::DISTINCT {
        format!("tells {} models apart, and there are {models}", Style::DISTINCT)
    } else {
        return Ok(());
    };
    Err(Failure::Input(format!("--plot {cause}")))
}

pub fn no_divisor(name: &str, model: &str) -> Failure {
    Failure::Input(format!("--per {name}: {model} has no positive number of that name"))
}

/// A curve for each model. The means are divided by the number that `per` names.
pub fn curves(estimates: &[Estimate], per: Option<&str>) -> Result<Curves, Failure> {
    let swept = estimates.first().and_then(Estimate::over).map(|(name, _)| name);
    let mut models: Vec<&str> = Vec::new();
    for estimate in estimates {
        models.extend(Some(estimate.model()).filter(|model| !models.contains(model)));
    }
    admit(swept.is_some(), models.len())?;
    let swept = swept.unwrap_or_default();

    let (mut series, mut gaps, mut notes) = (Vec::new(), Vec::new(), notes(estimates, swept));
    for (rank, &model) in models.iter().enumerate() {
        let own = estimates.iter().filter(|estimate| estimate.model() == model);
        let points = own.clone().map(|estimate| point(estimate, per));
        let mark = stand_in(own.clone());
        let label = mark.as_ref().map_or(model.to_owned(), |mark| format!("{model} ({mark})"));
        if mark.is_none_or(|mark| mark.starts_with("partly"))
            && own.clone().any(|estimate| estimate.values_from() != "closed-form")
        {
            let sources = Some(values_by(own.clone())).filter(|it| !it.is_empty());
            notes.extend(sources.map(|sources| format!("{model}: by {sources}")));
        }
        series.push(Series::new(label, Style::nth(rank), points.collect::<Result<Vec<_>, _>>()?));
        let mut flaws: Vec<_> = own.clone().filter_map(flaw).collect();
        flaws.sort_unstable();
        flaws.dedup();
        for cause in flaws {
            let flawed = own.clone().filter(|estimate| flaw(estimate) == Some(cause));
            gaps.extend(gap_note(&format!("{model}: {cause}"), swept, flawed.map(place)));
        }
    }
    let quantity = per.map_or("mean objective".to_owned(), |it| format!("mean objective / {it}"));
    Ok(Curves { swept: swept.to_owned(), quantity, series, notes, gaps })
}

fn place(estimate: &Estimate) -> f64 {
    estimate.over().map_or(f64::NAN, |(_, value)| value)
}

fn point(estimate: &Estimate, per: Option<&str>) -> Result<Point, Failure> {
    let divisor = |name| {
        let value = estimate.parameters().get(name).and_then(|it| it.as_f64());
        value.filter(|&value| value > 0.0).ok_or_else(|| no_divisor(name, estimate.model()))
    };
    let divisor = per.map_or(Ok(1.0), divisor)?;
    let interval = Some(estimate.interval().map(|end| end / divisor));
    Ok(match flaw(estimate) {
        None => Point { x: place(estimate), y: estimate.mean() / divisor, interval },
        Some(_) => Point::gap(place(estimate)),
    })
}

fn notes(estimates: &[Estimate], swept: &str) -> Vec<String> {
    let bands = estimates.first().map(|first| {
        let (draws, confidence) = (first.planned(), significant(100.0 * first.confidence(), 6));
        format!("{draws} draws for each point; {confidence}% bands, where wider than the line")
    });
    let drawn = estimates.iter().filter(|estimate| flaw(estimate).is_none());
    let partial = drawn.filter(|estimate| estimate.is_partial()).map(place);
    bands.into_iter().chain(gap_note("partial: fewer draws", swept, partial)).collect()
}
