//! Which side of each `min`, `max`, constraint and bound an instance is on, and a search for the rest.

use aircomp_model::Instance;
use aircomp_model::syntax::{Comparator, Comparison, Expr, ExprKind, Operator, Statements};
use aircomp_optim::{Options, Problem, ProblemError, Relation, Resolution, Solver, Status};
use rayon::prelude::*;

use crate::determined::{is_determined, largest};
use crate::generate::{Condition, Draw, Line, Space, Style};

/// The paths along which missing regimes are sought.
const LINES: u64 = 24;
/// How many decided instances each regime should have.
const WANTED: usize = 3;

/// One way for an instance to lie, such as "`power` slack".
#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) struct Regime {
    name: String,
    /// A bound such as `g >= 0` is often there only to pick a sign, so it is no gap if never met.
    reported: bool,
}

/// Every regime that an instance could be in, and whether it is.
pub(super) type Reached = Vec<(Regime, bool)>;

struct Switch {
    text: String,
    branches: [String; 2],
    indexed: bool,
    first_wins: Condition,
}

pub(super) struct Coverage<'a> {
    space: &'a Space<'a>,
    switches: Vec<Switch>,
    counts: Vec<(Regime, usize)>,
}

impl<'a> Coverage<'a> {
    pub fn new(space: &'a Space<'a>) -> Self {
        let model = &space.family.model;
        let mut switches: Vec<Switch> = Vec::new();
        let mut pending = closed_form_expressions(model.statements());
        pending.retain(|_| space.family.is_symbolic());
        while let Some(expr) = pending.pop() {
            pending.extend(expr.children());
            let (comparator, left, right) = match &expr.kind {
                ExprKind::Binary(Operator::Min, a, b) => (Comparator::Less, a, b),
                ExprKind::Binary(Operator::Max, a, b) => (Comparator::Greater, a, b),
                _ => continue,
            };
            let comparison = Comparison { left: *left.clone(), comparator, right: *right.clone() };
            let text = expr.to_string();
            if switches.iter().all(|known| known.text != text) {
                switches.push(Switch {
                    text,
                    branches: [left, right].map(|side| format!("taking `{side}`")),
                    indexed: !expr.free_indices().is_empty(),
                    first_wins: Condition::new(model, &comparison, &[]),
                });
            }
        }
        Self { space, switches, counts: Vec::new() }
    }

    /// `x` is a solver's optimum, so that a closed form cannot hide a regime that it overlooks.
    pub fn reached(&self, instance: &Instance, x: &[f64], multipliers: &[f64]) -> Reached {
        let mut reached = Vec::new();
        for switch in &self.switches {
            let margins = switch.first_wins.margins(instance, None).unwrap_or_default();
            let sides =
                margins.iter().filter(|it| it.room().abs() > it.error).map(|it| it.room() > 0.0);
            let names = [switch.branches[0].as_str(), &switch.branches[1], "taking both at once"];
            reached.extend(regimes(&switch.text, names, switch.indexed, true, sides.collect()));
        }
        let limits = |problem: &dyn Problem| limits(problem, x, multipliers);
        reached.extend(self.space.family.with_problem(instance, limits).unwrap_or_default());
        reached
    }

    pub fn record(&mut self, reached: &Reached) {
        for (regime, is_in) in reached {
            match self.counts.iter_mut().find(|known| known.0 == *regime) {
                Some(known) => known.1 += usize::from(*is_in),
                None => self.counts.push((regime.clone(), usize::from(*is_in))),
            }
        }
    }

    pub fn never_reached(&self) -> Vec<String> {
        let missed = self.counts.iter().filter(|(regime, count)| regime.reported && *count == 0);
        missed.map(|(regime, _)| regime.name.clone()).collect()
    }

    /// Draws in the regimes that are still rare.
    pub fn steer(&self) -> Vec<Draw> {
        let mut rare: Vec<(Regime, usize)> =
            self.counts.iter().filter(|(_, count)| *count < WANTED).cloned().collect();
        if rare.is_empty() {
            return Vec::new();
        }
        let probes: Vec<_> =
            (0..LINES).into_par_iter().flat_map_iter(|it| self.explore(it)).collect();
        let is_wanted = |(draw, reached): (Draw, Reached)| {
            let is_in = |regime: &Regime| reached.iter().any(|it| it.1 && it.0 == *regime);
            let hits =
                rare.iter_mut().filter(|(regime, count)| *count < 2 * WANTED && is_in(regime));
            (hits.map(|(_, count)| *count += 1).count() > 0).then_some(draw)
        };
        probes.into_iter().filter_map(is_wanted).collect()
    }

    /// Walks a line across many decades, and looks between neighbours that differ for a narrow regime.
    fn explore(&self, number: u64) -> Vec<(Draw, Reached)> {
        let random = &mut self.space.random(2, number);
        let Some(from) = self.space.sample(1..=4, Style::Decades(1.0), &[], random) else {
            return Vec::new();
        };
        let Some(line) = Line::random(self.space, &from, None, random) else { return Vec::new() };
        let probe = |step: f64| Some((step, self.probe(&line.at(step))?));
        let mut found: Vec<_> =
            [-35.0, -14.0, -5.0, 0.0, 5.0, 14.0, 35.0].into_iter().filter_map(probe).collect();
        for _ in 0..10 {
            let unlike = found.windows(2).filter(|pair| pair[0].1 != pair[1].1);
            let middles: Vec<f64> =
                unlike.take(3).map(|pair| 0.5 * (pair[0].0 + pair[1].0)).collect();
            found.extend(middles.into_iter().filter_map(probe));
            found.sort_by(|a, b| a.0.total_cmp(&b.0));
        }
        found.sort_by(|a, b| a.0.abs().total_cmp(&b.0.abs()));
        // A few from each line, so that a regime is met in more than one place.
        let mut kept: Vec<(Draw, Reached)> = Vec::new();
        for (step, reached) in found.into_iter().rev() {
            kept.retain(|(_, other)| *other != reached || step.abs() < 1e-3);
            kept.push((line.at(step), reached));
        }
        kept
    }

    fn probe(&self, draw: &Draw) -> Option<Reached> {
        let instance = self.space.admissible(draw)?;
        let options = Options::default().max_iterations(150);
        let solve =
            |problem: &dyn Problem| Solver::suited_to(problem).solve_with(problem, &options);
        let solution = self.space.family.with_problem(&instance, solve).ok()?;
        (solution.status == Status::Optimal)
            .then(|| self.reached(&instance, &solution.x, &solution.multipliers))
    }
}

fn regimes(
    subject: &str,
    names: [&str; 3],
    indexed: bool,
    reported: bool,
    sides: Vec<bool>,
) -> Reached {
    let (first, second) = (sides.contains(&true), sides.contains(&false));
    let states =
        names.into_iter().zip([first, second, first && second]).take(2 + usize::from(indexed));
    states
        .map(|(name, is_in)| (Regime { name: format!("`{subject}` {name}"), reported }, is_in))
        .collect()
}

fn limits(problem: &dyn Problem, x: &[f64], multipliers: &[f64]) -> Result<Reached, ProblemError> {
    const NAMES: [&str; 3] = ["active", "slack", "both active and slack at once"];
    let (layout, at) = (problem.layout(), Resolution::at(problem, x, &[], multipliers)?);
    let is_found = layout.variables().iter().all(|block| {
        is_determined(problem, (x, multipliers), &at, block.range(), largest(&x[block.range()]))
    });
    let mut reached = Vec::new();
    for block in layout.constraints() {
        if block.range().all(|j| layout.relations()[j] == Relation::Equal) {
            continue;
        }
        // Where a constraint hardly affects the objective, a solver leaves room that means nothing.
        let side = |j: usize| {
            let room = at.values[1 + j].abs() / at.sizes[1 + j];
            if room > 1e-3 { is_found.then_some(false) } else { (room < 1e-6).then_some(true) }
        };
        let sides = block.range().filter_map(side).collect();
        reached.extend(regimes(block.name(), NAMES, !block.shape().is_empty(), true, sides));
    }
    for block in layout.variables() {
        for (end, bounds) in [("lower", layout.lower()), ("upper", layout.upper())] {
            let bounded = block.range().filter(|&i| bounds[i].is_finite());
            let sides: Vec<bool> =
                bounded.map(|i| (x[i] - bounds[i]).abs() <= 1e-7 * at.scales[i]).collect();
            if !sides.is_empty() {
                let subject = format!("{end} bound of {}", block.name());
                reached.extend(regimes(&subject, NAMES, !block.shape().is_empty(), false, sides));
            }
        }
    }
    Ok(reached)
}

/// The solutions, and the lets and roots that they use.
pub(crate) fn closed_form_expressions(all: &Statements) -> Vec<&Expr> {
    let mut found: Vec<&Expr> = all.solutions.iter().map(|it| &it.value).collect();
    let (mut seen, mut next) = (Vec::new(), 0);
    while let Some(&expr) = found.get(next) {
        for name in expr.symbols().into_iter().map(|symbol| &symbol.name) {
            if !seen.contains(&name) {
                seen.push(name);
                found.extend(
                    all.lets.iter().filter(|it| it.symbol.name == *name).map(|it| &it.value),
                );
                let roots = all.roots.iter().filter(|it| it.name == *name);
                found.extend(roots.flat_map(|it| [&it.left, &it.right]));
            }
        }
        next += 1;
    }
    found
}
