//! A random model with one claim, whose ranges and assumptions some point of a grid meets.

use std::fmt;

use rand::seq::IndexedRandom;
use rand::{Rng, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;

use super::term::{Form, Parameter, Point, Relation, SCALARS, Term, fraction};

const COMPARATORS: [&str; 5] = ["<", "<=", "==", ">=", ">"];

pub enum Assertion {
    Holds(Relation),
    Trend { value: Term, increasing: bool, parameter: Parameter },
}

pub struct Case {
    /// The data are `a`, `b` and `c`, or else `a` and `h[k]`.
    pub is_indexed: bool,
    /// Each has a parameter on its left and a number on its right.
    pub ranges: Vec<Relation>,
    pub assumptions: Vec<Relation>,
    pub conditions: Vec<Relation>,
    pub assertion: Assertion,
    /// The optimum is `a`.
    solution: &'static str,
}

struct Random {
    source: Xoshiro256PlusPlus,
    parameters: Vec<Parameter>,
}

impl Case {
    pub fn new(seed: u64) -> Self {
        let mut source = Xoshiro256PlusPlus::seed_from_u64(seed);
        let is_indexed = source.random_bool(0.25);
        // Most random comparisons are false at once, which would leave the kernel untested.
        let is_plausible = source.random_bool(0.6);
        let mut random = Random { source, parameters: parameters(is_indexed) };
        let grid = random.case(is_indexed).grid(2, 1);
        let (mut case, points) = loop {
            let case = random.case(is_indexed);
            let points: Vec<_> = grid.iter().filter(|point| case.applies(point, 0)).collect();
            if !points.is_empty() {
                break (case, points);
            }
        };
        let breaks = |it: &Relation, point| it.gap(point, 0).is_some_and(|gap| !it.allows(&gap));
        while let Assertion::Holds(relation) = &mut case.assertion
            && is_plausible
            && points.iter().any(|point| breaks(relation, point))
        {
            *relation = random.comparison();
        }
        case
    }

    /// The data within ±`reach`, in steps of 1/`parts`. There are one or two whole entries, or on a
    /// grid of quarters up to three, in halves.
    pub fn grid(&self, reach: i32, parts: i32) -> Vec<Point> {
        let line = |parts| (-reach * parts..=reach * parts).map(move |it| fraction(it, parts));
        let longer = |rows: &Vec<Vec<_>>, parts| -> Vec<Vec<_>> {
            rows.iter().flat_map(|row| line(parts).map(|it| [&row[..], &[it]].concat())).collect()
        };
        let mut scalars = longer(&vec![Vec::new()], parts);
        let mut entries = vec![vec![fraction(0, 1)]];
        if self.is_indexed {
            let (most, parts) = if parts < 4 { (2, 1) } else { (3, 2) };
            let rows = std::iter::successors(Some(vec![Vec::new()]), |it| Some(longer(it, parts)));
            entries = rows.skip(1).take(most).flatten().collect();
        } else {
            scalars = longer(&longer(&scalars, parts), parts);
        }
        let pairs =
            scalars.iter().flat_map(|a| entries.iter().map(move |h| (a.clone(), h.clone())));
        pairs.map(|(scalars, entries)| Point { scalars, entries }).collect()
    }

    /// Whether the data are admissible, and meet the claim's conditions at the index `k`.
    pub fn applies(&self, point: &Point, k: usize) -> bool {
        self.meets(point, k, |it, k| it.holds(point, k))
    }

    /// The same, by another test of each relation at each index.
    pub fn meets(&self, point: &Point, k: usize, test: impl Fn(&Relation, usize) -> bool) -> bool {
        let everywhere = |it: &Relation| (0..point.entries.len()).all(|k| test(it, k));
        self.ranges.iter().chain(&self.assumptions).all(everywhere)
            && self.conditions.iter().all(|it| test(it, k))
    }
}

fn parameters(is_indexed: bool) -> Vec<Parameter> {
    match is_indexed {
        true => vec![Parameter::Scalar(0), Parameter::Entry],
        false => (0..SCALARS.len()).map(Parameter::Scalar).collect(),
    }
}

impl Random {
    fn pick<T: Clone>(&mut self, choices: &[T]) -> T {
        choices.choose(&mut self.source).unwrap().clone()
    }

    fn parameter(&mut self) -> Parameter {
        self.pick(&self.parameters.clone())
    }

    fn case(&mut self, is_indexed: bool) -> Case {
        let mut ranges = Vec::new();
        for parameter in self.parameters.clone() {
            let limits: [&[_]; 8] = [
                &[],
                &[],
                &[(">", 0)],
                &[(">", 0)],
                &[(">", 0)],
                &[(">=", 0)],
                &[(">=", 1)],
                &[(">=", self.pick(&[-1, 0, 0, 1])), ("<=", 1)],
            ];
            let limit = |&(side, end)| Relation(Term::Datum(parameter), side, Term::Whole(end));
            ranges.extend(self.pick(&limits).iter().map(limit));
        }
        let [assumptions, conditions] = [[0, 1, 1, 1, 2], [0, 0, 0, 1, 1]]
            .map(|counts| (0..self.pick(&counts)).flat_map(|_| self.hypotheses()).collect());
        let assertion = match self.source.random_bool(0.5) {
            true => Assertion::Holds(self.comparison()),
            false => Assertion::Trend {
                value: self.term(2),
                increasing: self.source.random(),
                parameter: self.parameter(),
            },
        };
        let solution = if self.source.random_bool(0.05) { "-a" } else { "a" };
        Case { is_indexed, ranges, assumptions, conditions, assertion, solution }
    }

    fn comparison(&mut self) -> Relation {
        Relation(self.term(2), self.pick(&COMPARATORS), self.term(1))
    }

    /// An equality, the same as two inequalities, or one inequality.
    fn hypotheses(&mut self) -> Vec<Relation> {
        let (own, other) = (self.parameter(), self.parameter());
        let left = match own {
            Parameter::Entry if self.source.random() => Term::Sum(Box::new(Term::Datum(own))),
            _ => Term::Datum(own),
        };
        let (form, number) = self.pick(&[(Form::Plus, 1), (Form::Times, 2), (Form::Square, 0)]);
        let right = match self.source.random_range(0..3) {
            _ if own == other => Term::Whole(self.pick(&[0, 1, 2])),
            0 => Term::Datum(other),
            _ => Term::of(form, Term::Datum(other), Term::Whole(number)),
        };
        let comparators: [&[_]; 8] =
            [&["=="], &["=="], &["=="], &["<=", ">="], &["<"], &["<="], &[">="], &[">"]];
        let relation = |&side| Relation(left.clone(), side, right.clone());
        self.pick(&comparators).iter().map(relation).collect()
    }

    fn term(&mut self, depth: usize) -> Term {
        use Form::{Distance, Max, Min, Minus, Over, Plus, Square, Times};
        let is_indexed = self.parameters.contains(&Parameter::Entry);
        if depth == 0 || self.source.random_bool(0.2) {
            return match self.source.random_range(0..10) {
                0 | 1 => Term::Whole(self.pick(&[-1, 0, 1, 2])),
                2 => Term::Optimum,
                3 if is_indexed => Term::Size,
                _ => Term::Datum(self.parameter()),
            };
        }
        if is_indexed && self.source.random_bool(0.2) {
            return Term::Sum(Box::new(self.term(depth - 1)));
        }
        let (left, right) = (self.term(depth - 1), self.term(depth - 1));
        let form = match self.source.random_range(0..8) {
            0 => {
                self.pick(&[Form::RealPart, Form::ImaginaryPart, Form::TimesZero, Form::PowerZero])
            }
            1 if !left.is_partial() && !right.is_partial() => self.pick(&[Min, Max, Distance]),
            _ => self.pick(&[Plus, Plus, Minus, Minus, Times, Times, Over, Square]),
        };
        Term::of(form, left, right)
    }
}

impl fmt::Display for Case {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (index, subscript) = if self.is_indexed { ("index k = 1..K", "[k]") } else { ("", "") };
        writeln!(f, "{index}")?;
        for parameter in parameters(self.is_indexed) {
            let own =
                self.ranges.iter().filter(|it| matches!(it.0, Term::Datum(p) if p == parameter));
            let limits: Vec<_> = own.map(|it| format!("{} {}", it.1, it.2)).collect();
            writeln!(f, "param {parameter} {}", limits.join(", "))?;
        }
        self.assumptions.iter().try_for_each(|it| writeln!(f, "assume {it}"))?;
        write!(
            f,
            "var x\nminimize (x - a)^2\nsolution x = {}\nclaim it{subscript}: ",
            self.solution
        )?;
        match &self.assertion {
            Assertion::Holds(relation) => write!(f, "{relation}")?,
            Assertion::Trend { value, increasing, parameter } => write!(
                f,
                "{value} {}creasing in {parameter}",
                if *increasing { "in" } else { "de" }
            )?,
        }
        let words = std::iter::once("where").chain(std::iter::repeat("and"));
        words.zip(&self.conditions).try_for_each(|(word, it)| write!(f, " {word} {it}"))
    }
}
