//! Figure 1: power against error, by both theorems and by both solvers.

use aircomp::crosscheck::Axis as Values;
use aircomp::crosscheck::figures::{exact, magnitude};
use aircomp::{Answer, Solver, Status, Verdict, check, find_model};

use super::Exhibit;
use super::finding::{Finding, all};
use super::paper::{Set, figure, sets};
use crate::command::exit::Failure;
use crate::command::figure::{Axis, Point, Scale, Series, Style};

/// Where the solvers are run. The two lists fall in turn along the curves.
const BUDGETS: [f64; 5] = [0.25, 0.7, 1.6, 4.5, 25.0];
const LIMITS: [f64; 5] = [1.0, 3.0, 5.0, 7.0, 9.0];
/// The relative difference within which the two curves count as one.
const COINCIDENT: f64 = 1e-9;
const CLOSED_FORM: &str = "closed-form";

#[derive(Clone, Copy, PartialEq)]
enum Problem {
    LeastError,
    LeastPower,
}

impl Problem {
    /// The model, and the parameter that limits it.
    fn names(self) -> (&'static str, &'static str) {
        match self {
            Self::LeastError => ("sum-power", "P"),
            Self::LeastPower => ("min-power", "eps"),
        }
    }

    fn row(self, solver: &'static str, limit: f64, objective: f64) -> Row {
        let point = match self {
            Self::LeastError => Point::new(objective, limit),
            Self::LeastPower => Point::new(limit, objective),
        };
        Row { problem: self, solver, point }
    }
}

struct Row {
    problem: Problem,
    solver: &'static str,
    point: Point,
}

/// All that is found for one set.
#[derive(Default)]
struct Results {
    rows: Vec<Row>,
    /// The relative differences between a budget, and the least power for the error that it buys.
    mismatches: Vec<f64>,
    agreements: Vec<Option<bool>>,
    /// The relative differences between a solver's objective and the closed form's.
    gaps: Vec<f64>,
}

impl Results {
    fn of(set: &Set) -> Result<Self, Failure> {
        let mut results = Self::default();
        for &budget in Values::logarithmic("P", 0.1, 30.0, 81)?.values() {
            let error = set.least_error(budget)?.objective();
            let power = set.least_power(error)?.objective();
            results.rows.push(Problem::LeastError.row(CLOSED_FORM, budget, error));
            results.rows.push(Problem::LeastPower.row(CLOSED_FORM, error, power));
            results.mismatches.push((power / budget - 1.0).abs());
        }
        for (problem, limits) in [(Problem::LeastError, BUDGETS), (Problem::LeastPower, LIMITS)] {
            limits.into_iter().try_for_each(|limit| results.solve(set, problem, limit))?;
        }
        Ok(results)
    }

    fn solve(&mut self, set: &Set, problem: Problem, limit: f64) -> Result<(), Failure> {
        let (model, parameter) = problem.names();
        let instance = find_model(model)?.instance(&set.data().with(parameter, limit))?;
        let report = check(&instance, &instance)?;
        self.agreements.push(match report.verdict {
            Verdict::Agree => Some(true),
            Verdict::Disagree => Some(false),
            _ => None,
        });
        let answers = Answer::all_in(&report);
        let formula = answers.iter().find(|answer| answer.solver.is_none());
        for answer in answers.iter().filter(|answer| answer.solver.is_some()) {
            if answer.status != Status::Optimal {
                self.agreements.push(None);
                continue;
            }
            self.rows.push(problem.row(answer.solver_name(), limit, answer.objective));
            self.gaps.extend(formula.map(|it| (answer.objective / it.objective - 1.0).abs()));
        }
        Ok(())
    }

    fn series(&self, set: &Set, group: usize) -> [Series; 4] {
        let series = |label: &str, style, solver: &str, only: Option<Problem>| {
            let rows = self.rows.iter().filter(|row| row.solver == solver);
            let rows = rows.filter(|row| only.is_none_or(|problem| row.problem == problem));
            Series::new(format!("{}, {label}", set.name), style, rows.map(|row| row.point))
        };
        let (first, second) = (Some(Problem::LeastError), Some(Problem::LeastPower));
        [
            series("Theorem 1", Style::underlay(group), CLOSED_FORM, first),
            series("Theorem 2", Style::line(group, group + 1), CLOSED_FORM, second),
            series("kkt solver", Style::ring(group), Solver::Kkt.name(), None),
            series("argmin solver", Style::dot(group), Solver::Argmin.name(), None),
        ]
    }
}

pub fn exhibit() -> Result<Exhibit, Failure> {
    let (mut series, mut csv) = (Vec::new(), "set,model,solver,MSE,PW\n".to_owned());
    let mut both = Results::default();
    for (group, set) in sets()?.iter().enumerate() {
        let mut results = Results::of(set)?;
        results.rows.sort_by_key(|row| (row.problem.names(), row.solver));
        series.extend(results.series(set, group));
        for Row { problem, solver, point } in &results.rows {
            let (model, error, power) = (problem.names().0, exact(point.x), exact(point.y));
            csv += &format!("{},{model},{solver},{error},{power}\n", set.name);
        }
        both.mismatches.extend(results.mismatches);
        both.agreements.extend(results.agreements);
        both.gaps.extend(results.gaps);
    }
    let largest = |of: &[f64]| magnitude(of.iter().copied().fold(0.0, f64::max));
    let coincide = all(both.mismatches.iter().map(|&it| Some(it < COINCIDENT)));
    let (points, solves) = (both.mismatches.len(), both.gaps.len());
    let findings = vec![
        Finding::essential("Both theorems give the same curve.", coincide).with([format!(
            "at {points} points, the largest relative difference is {}",
            largest(&both.mismatches)
        )]),
        Finding::essential("Both solvers agree with both theorems.", all(both.agreements)).with([
            format!(
                "in {solves} solves, the largest relative difference is {}",
                largest(&both.gaps)
            ),
        ]),
    ];
    let x = Axis::new("Computation error, MSE", Scale::Linear);
    let figure = figure(x, Axis::new("Sum power, PW", Scale::Log), series);
    Ok(Exhibit { title: "power against error".to_owned(), figure, csv, findings })
}
