//! A search among the vertices of the feasible set and the ends of the variables' ranges.
//!
//! A convex function is greatest at a vertex, and many vertices are then local optima. Random starts
//! miss the best of them when the data span many decades, since its basin is a sliver.

mod lines;
mod polytope;

use aircomp_optim::{Options, Problem, ProblemError, Solution, Solver, Status, analyze, interrupt};

use crate::check::known_constants;

/// Beyond this many variables there is no search, as there are no restarts.
const MOST_VARIABLES: usize = 2000;
/// The work for each part of the search, in entries of points and rows that are evaluated.
const WORK: usize = 1_000_000;
/// By how much of the objective's terms a vertex must be better.
const LEAST_GAIN: f64 = 1e-7;

/// A feasible vertex or end of a range that is clearly better than `x`, if one is found.
pub fn better_vertex(problem: &dyn Problem, x: &[f64]) -> Option<Vec<f64>> {
    (x.len() <= MOST_VARIABLES && problem.layout().binaries().is_empty()).then_some(())?;
    let mut search = Search::new(problem, x);
    search.work = WORK;
    lines::search(&mut search, x);
    // Finding the slopes and the first neighbours takes a few evaluations for each variable.
    search.work = WORK.max(6 * x.len() * search.price());
    polytope::search(&mut search, x);
    search.best
}

/// What a solver reaches from `vertex`, or the vertex itself if the solver drifts to a poorer point.
pub fn solve_from_vertex(
    problem: &dyn Problem,
    solver: Solver,
    vertex: &[f64],
    options: &Options,
) -> Result<Solution, ProblemError> {
    let mut found = solver.solve_with(problem, &options.clone().restarts(0).start(vertex))?;
    let analysis = analyze(problem, vertex)?;
    let loss = problem.layout().sense().sign() * (found.objective - analysis.objective);
    if found.status == Status::Optimal && loss <= LEAST_GAIN * analysis.objective.abs() {
        return Ok(found);
    }
    (found.status, found.reason) = match analysis.is_optimum() {
        true => (Status::Optimal, None),
        false => (
            Status::NotConverged,
            Some("its best point, a vertex, is not shown to be an optimum".to_owned()),
        ),
    };
    (found.x, found.objective, found.residual) =
        (vertex.to_vec(), analysis.objective, analysis.residual());
    (found.multipliers, found.conflict, found.interrupted) =
        (analysis.multipliers, Vec::new(), false);
    Ok(found)
}

struct Search<'a> {
    problem: &'a dyn Problem,
    constants: Vec<f64>,
    /// What is left.
    work: usize,
    /// The cost to beat, which is the objective of a minimization.
    least: f64,
    best: Option<Vec<f64>>,
}

impl<'a> Search<'a> {
    fn new(problem: &'a dyn Problem, x: &[f64]) -> Self {
        let mut search =
            Self { problem, constants: known_constants(problem), work: 0, least: 0.0, best: None };
        let cost = search.cost(x);
        search.least = cost - LEAST_GAIN * cost.abs().max(search.terms(x)[0]);
        search
    }

    fn origin(&self) -> Vec<f64> {
        self.problem.layout().nearest_to_origin()
    }

    /// The work of one evaluation.
    fn price(&self) -> usize {
        20 + self.problem.layout().variable_count() + self.constants.len()
    }

    fn spend(&mut self, work: usize) {
        interrupt::checkpoint();
        self.work = self.work.saturating_sub(work);
    }

    fn cost(&mut self, x: &[f64]) -> f64 {
        self.spend(self.price());
        self.problem.layout().sense().sign() * self.problem.objective(x)
    }

    fn rows(&mut self, x: &[f64]) -> Vec<f64> {
        self.spend(self.price());
        let mut values = vec![0.0; self.constants.len()];
        self.problem.constraints(x, &mut values);
        values
    }

    fn terms(&self, x: &[f64]) -> Vec<f64> {
        let mut sizes = vec![0.0; 1 + self.constants.len()];
        self.problem.term_sizes(x, &mut sizes);
        sizes
    }

    /// The cost of a feasible point, which is kept if it is the best so far. `known_terms` gives a
    /// row's size, for a problem that does not.
    fn visit(&mut self, x: &[f64], known_terms: impl Fn(usize) -> f64) -> Option<f64> {
        let (values, terms) = (self.rows(x), self.terms(x));
        let is_met = |j: usize| {
            let (violation, constant) =
                (self.problem.layout().relations()[j].violation(values[j]), self.constants[j]);
            let is_small = || violation <= 1e-12 * terms[1 + j].max(constant).max(known_terms(j));
            values[j].is_finite()
                && (violation == 0.0
                    || is_small() && (constant == 0.0 || violation <= 1e-6 * constant))
        };
        (0..values.len()).all(is_met).then_some(())?;
        let cost = Some(self.cost(x)).filter(|it| it.is_finite())?;
        if cost < self.least {
            (self.least, self.best) = (cost, Some(x.to_vec()));
        }
        Some(cost)
    }
}
