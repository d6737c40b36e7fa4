//! The prover's verdicts on random claims, against exact evaluation. `AIRCOMP_MODELS` sets their number.
//!
//! A proved claim must hold all over a grid, and a proved trend must have room to move there.
//! A counterexample must be admissible and break the claim.

mod case;
mod term;

use std::collections::BTreeMap;
use std::time::Duration;

use aircomp_prover::{Counterexample, Prover, Verdict};
use num_rational::BigRational as Number;
use num_traits::Signed;

use crate::parse;
use case::{Assertion, Case};
use term::{Parameter, Point, Relation, SCALARS, Term, fraction};

/// Cuts short the thorough searches that find nothing, which would take most of the time.
const TIME_LIMIT: Duration = Duration::from_millis(300);
/// The reach and the parts of a unit, of the grids on which room to move is sought in turn.
const GRIDS: [(i32, i32); 3] = [(2, 2), (7, 1), (3, 4)];

#[test]
fn no_verdict_on_a_random_claim_is_wrong() {
    let models = std::env::var("AIRCOMP_MODELS").map_or(150, |count| count.parse().unwrap());
    let mut counts: BTreeMap<_, u64> = BTreeMap::new();
    let mut wrong = String::new();
    for seed in 0..models {
        let case = Case::new(seed);
        let proof = Prover::default().time_limit(TIME_LIMIT).prove(&parse(&case.to_string()));
        let outcome = proof.obligations().last().unwrap();
        let (group, is_right) = match (outcome.verdict(), outcome.counterexample()) {
            (Verdict::Proved, _) => {
                let has_room = GRIDS.into_iter().any(|grid| is_not_empty(&case, grid));
                ("proved", has_room && holds_on_a_grid(&case))
            }
            (_, Some(found)) => ("refuted", is_broken_by(&case, found)),
            _ if !is_not_empty(&case, GRIDS[0]) => ("unknown, and empty", true),
            _ if outcome.reason().unwrap().contains("rests on") => ("unknown, formula wrong", true),
            _ if outcome.reason().unwrap().contains("time limit") => ("unknown, out of time", true),
            _ => ("unknown", true),
        };
        if !is_right {
            wrong += &format!("seed {seed}:\n{case}\n{outcome:?}\n\n");
        }
        let kind =
            if matches!(case.assertion, Assertion::Holds(_)) { "comparison" } else { "trend" };
        *counts.entry((kind, group)).or_default() += 1;
    }
    counts.iter().for_each(|((kind, group), count)| println!("{kind}, {group}: {count}"));
    assert!(wrong.is_empty(), "{wrong}");
    for kind in ["comparison", "trend"] {
        for group in ["proved", "refuted"] {
            assert!(counts.get(&(kind, group)) >= Some(&(models / 30)), "too few: {kind}, {group}");
        }
    }
}

/// Each point with each index at which the claim applies.
fn instances<'a>(case: &'a Case, points: &'a [Point]) -> impl Iterator<Item = (&'a Point, usize)> {
    let all = points.iter().flat_map(|point| (0..point.entries.len()).map(move |k| (point, k)));
    all.filter(|(point, k)| case.applies(point, *k))
}

/// The point with the parameter `step` higher, if the claim still applies there.
fn stepped(case: &Case, at: (&Point, usize), parameter: Parameter, step: Number) -> Option<Point> {
    let (point, k) = at;
    let moved = point.with(parameter, k, Term::Datum(parameter).value(point, k)? + step);
    case.applies(&moved, k).then_some(moved)
}

fn is_in_order(value: &Term, increasing: bool, low: &Point, high: &Point, k: usize) -> bool {
    let ends = value.value(low, k).zip(value.value(high, k));
    ends.is_some_and(|(low, high)| if increasing { low <= high } else { low >= high })
}

fn holds_on_a_grid(case: &Case) -> bool {
    instances(case, &case.grid(2, 2)).all(|(point, k)| match &case.assertion {
        Assertion::Holds(relation) => relation.holds(point, k),
        Assertion::Trend { value, increasing, parameter } => [0, 1, 32].into_iter().all(|step| {
            stepped(case, (point, k), *parameter, fraction(step, 64))
                .is_none_or(|moved| is_in_order(value, *increasing, point, &moved, k))
        }),
    })
}

/// Every case has an instance, so only a trend can be empty.
fn is_not_empty(case: &Case, (reach, parts): (i32, i32)) -> bool {
    let Assertion::Trend { parameter, .. } = case.assertion else { return true };
    let moves = |at: (&Point, usize)| {
        [1, -1].iter().any(|&it| stepped(case, at, parameter, fraction(it, 64)).is_some())
    };
    instances(case, &case.grid(reach, parts)).any(moves)
}

fn is_broken_by(case: &Case, found: &Counterexample) -> bool {
    let numbers = |name| found.data().get(name).map(|it| it.numbers().iter().copied().map(decimal));
    let point = Point {
        scalars: SCALARS.into_iter().filter_map(numbers).flatten().collect(),
        entries: numbers("h").map_or(vec![fraction(0, 1)], Iterator::collect),
    };
    // Data that solve an equality may have no exact decimals, and rounding may then hide the fault.
    let is_rounded = found.reason().contains("shown rounded");
    let applies = |point: &Point, k: usize| {
        let is_met = |it: &Relation, gap: Number| {
            it.allows(&gap) || (is_rounded && gap.abs() < fraction(1, 1_000_000_000))
        };
        case.meets(point, k, |it, k| it.gap(point, k).is_some_and(|gap| is_met(it, gap)))
    };
    let point = &point;
    let breaks = |k: usize| match &case.assertion {
        Assertion::Holds(relation) => !relation.holds(point, k),
        Assertion::Trend { value, .. } if value.value(point, k).is_none() => true,
        Assertion::Trend { value, increasing, parameter } => {
            let ends =
                found.reason().rsplit_once("rises from ").map(|it| it.1.split(' ').step_by(2));
            let moved = |end: &str| Some(point.with(*parameter, k, decimal(end.parse().ok()?)));
            let ends = ends.and_then(|mut it| moved(it.next()?).zip(moved(it.next()?)));
            ends.is_some_and(|(low, high)| {
                applies(&low, k)
                    && applies(&high, k)
                    && !is_in_order(value, *increasing, &low, &high, k)
            })
        }
    };
    (0..point.entries.len()).any(|k| applies(point, k) && breaks(k))
        || (is_rounded && !holds_on_a_grid(case))
}

/// The decimal that a double prints as.
fn decimal(number: f64) -> Number {
    let text = number.to_string();
    let (whole, part) = text.split_once('.').unwrap_or((&text, ""));
    format!("{whole}{part}/1{}", "0".repeat(part.len())).parse().unwrap()
}
