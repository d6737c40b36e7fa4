//! Figures 2 and 3: the scaling factors of Theorem 2 as the error limit ε varies.

use aircomp::crosscheck::figures::{exact, significant};

use super::Exhibit;
use super::finding::Finding;
use super::paper::{SENSORS, Set, figure, sets};
use crate::command::exit::Failure;
use crate::command::figure::{Axis, Point, Scale, Series, Style};

const SHOWN_LIMITS: [f64; 5] = [1.0, 2.0, 3.0, 5.0, 7.0];
/// The paper sees a hump in b for every ε from this one up.
const LOOSE: f64 = 3.0;
const STEPS_PER_UNIT: usize = 100;
/// Enough to take a step down to rounding.
const BISECTIONS: usize = 50;

/// The values of ε between 0 and K on which the remarks are tried.
fn limits() -> Vec<f64> {
    (1..SENSORS * STEPS_PER_UNIT).map(|step| step as f64 / STEPS_PER_UNIT as f64).collect()
}

fn grid() -> String {
    format!("ε in steps of {} between 0 and {SENSORS}", 1.0 / STEPS_PER_UNIT as f64)
}

/// The ranges of ε on which `holds` is true: found on the grid, with their ends bisected.
fn ranges(holds: impl Fn(f64) -> Result<bool, Failure>) -> Result<Vec<[f64; 2]>, Failure> {
    let limits = limits();
    let mut ends = Vec::from_iter(holds(limits[0])?.then_some(0.0));
    for step in limits.windows(2) {
        let (mut low, mut high, before) = (step[0], step[1], holds(step[0])?);
        if holds(high)? != before {
            for _ in 0..BISECTIONS {
                let middle = low.midpoint(high);
                *(if holds(middle)? == before { &mut low } else { &mut high }) = middle;
            }
            ends.push(high);
        }
    }
    ends.push(SENSORS as f64);
    Ok(ends.as_chunks().0.to_vec())
}

/// Whether one of the `ranges` runs from `from` to K.
fn covers(ranges: &[[f64; 2]], from: f64) -> bool {
    ranges.iter().any(|&[low, high]| low <= from && high == SENSORS as f64)
}

fn in_words(ranges: &[[f64; 2]]) -> String {
    let end = |end: f64| if end.fract() == 0.0 { end.to_string() } else { format!("{end:.3}") };
    let range = |&[low, high]: &[f64; 2]| format!("{} < ε < {}", end(low), end(high));
    match ranges {
        [] => "no ε".to_owned(),
        _ => ranges.iter().map(range).collect::<Vec<_>>().join(" and "),
    }
}

/// Two values of ε just around `limit`, between which a slope shows above rounding.
fn around(limit: f64) -> [f64; 2] {
    [limit - 1e-6, limit + 1e-6]
}

pub fn senders() -> Result<Exhibit, Failure> {
    let [equal, unequal] = sets()?;
    let (mut series, mut csv) = (Vec::new(), "set,eps,k,power_gain,b\n".to_owned());
    for (kind, set) in [(1, &equal), (0, &unequal)] {
        for (group, limit) in SHOWN_LIMITS.into_iter().enumerate() {
            let solution = set.least_power(limit)?;
            let mut points = Vec::new();
            for ((k, &b), h) in (1..).zip(solution.b()).zip(set.channels.amplitudes()) {
                csv +=
                    &format!("{},{limit},{k},{},{}\n", set.name, significant(h * h, 9), exact(b));
                points.push(Point::new(k.into(), b));
            }
            let label = format!("{}, ε = {limit}", set.name);
            series.push(Series::new(label, Style::paired(group, kind), points));
        }
    }
    let x = Axis::new("Sensor k, from the weakest channel up", Scale::Linear);
    let figure = figure(x, Axis::new("Transmit scaling factor bₖ", Scale::Log), series);
    let findings = vec![tighter_is_louder([&equal, &unequal])?, hump(&unequal)?];
    Ok(Exhibit { title: "the sensors' factors in Theorem 2".to_owned(), figure, csv, findings })
}

fn tighter_is_louder(sets: [&Set; 2]) -> Result<Finding, Failure> {
    let falls = ranges(|limit| {
        sets.iter().try_fold(true, |so_far, set| {
            let [tight, loose] = around(limit).map(|limit| set.least_power(limit));
            Ok(so_far && tight?.b().iter().zip(loose?.b()).all(|(tight, loose)| tight > loose))
        })
    })?;
    let statement = "For S1 and S2, a smaller ε gives every sensor a larger factor.";
    Ok(Finding::remark(statement, Some(covers(&falls, 0.0))).with([format!(
        "true for {}; tried for {}",
        in_words(&falls),
        grid()
    )]))
}

fn hump(set: &Set) -> Result<Finding, Failure> {
    let humped = ranges(|limit| {
        let solution = set.least_power(limit)?;
        let mut rises: Vec<bool> = solution.b().windows(2).map(|two| two[1] > two[0]).collect();
        rises.dedup();
        Ok(rises == [true, false])
    })?;
    let statement = format!("For S2, b[k] first rises and then falls in k whenever ε ≥ {LOOSE}.");
    Ok(Finding::remark(statement, Some(covers(&humped, LOOSE)))
        .with([format!("it does so for {}", in_words(&humped))]))
}

pub fn receiver() -> Result<Exhibit, Failure> {
    let sets = sets()?;
    let (mut series, mut csv) = (Vec::new(), "set,eps,g\n".to_owned());
    for (rank, set) in sets.iter().enumerate() {
        let mut points = Vec::new();
        for limit in limits() {
            let g = set.least_power(limit)?.g();
            csv += &format!("{},{limit},{}\n", set.name, exact(g));
            points.push(Point::new(limit, g));
        }
        series.push(Series::new(set.name, Style::nth(rank), points));
    }
    let x = Axis::new("Error limit ε", Scale::Linear);
    let figure = figure(x, Axis::new("Receive scaling factor g", Scale::Linear), series);
    let findings = vec![peaks(&sets)?, equal_gains_lead(&sets)?];
    Ok(Exhibit { title: "the receiver's factor in Theorem 2".to_owned(), figure, csv, findings })
}

fn peaks(sets: &[Set; 2]) -> Result<Finding, Failure> {
    let (mut always, mut evidence) = (true, Vec::new());
    for set in sets {
        let rising = ranges(|limit| {
            let [tight, loose] = around(limit).map(|limit| set.least_power(limit));
            Ok(tight?.g() < loose?.g())
        })?;
        always &= covers(&rising, 0.0);
        let mut line = format!("{}: it rises for {}", set.name, in_words(&rising));
        for &[_, peak] in rising.iter().filter(|range| range[1] < SENSORS as f64) {
            line += &format!(", to a peak of g = {:.4}", set.least_power(peak)?.g());
        }
        evidence.push(line);
    }
    Ok(Finding::remark("For S1 and S2, g rises with ε.", Some(always)).with(evidence))
}

fn equal_gains_lead([equal, unequal]: &[Set; 2]) -> Result<Finding, Failure> {
    let leads =
        ranges(|limit| Ok(equal.least_power(limit)?.g() > unequal.least_power(limit)?.g()))?;
    Ok(Finding::remark("At equal ε, g is larger for S1 than for S2.", Some(covers(&leads, 0.0)))
        .with([format!("true for {}; tried for {}", in_words(&leads), grid())]))
}
