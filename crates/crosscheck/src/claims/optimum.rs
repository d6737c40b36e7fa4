//! The optimum at which a claim is read, with bounds on how far off it may be.

use aircomp_model::Instance;
use aircomp_optim::{
    Candidate, Options, Problem, ProblemError, Resolution, Solution, Solver, Status,
};

use crate::determined::{is_determined, largest};
use crate::report::relative_gap;
use crate::{Check, Family, Verdict};

/// The most variables for which each is probed alone, which takes quadratic time.
const PROBED_SINGLY: usize = 1000;

/// How much is asked of an optimum.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Rigour {
    /// The closed form as it stands, or one solve: enough to look for a counterexample.
    Quick,
    /// A full check must agree, since a counterexample is no better than its optimum.
    Confirmed,
}

/// An instance at its optimum.
pub(super) struct Solved {
    pub instance: Instance,
    /// None where the model's own closed form stands for it.
    pub point: Option<Candidate>,
}

impl Solved {
    pub fn new(
        family: &Family,
        check: &Check,
        instance: &Instance,
        rigour: Rigour,
    ) -> Option<Self> {
        if !family.assumes(instance) {
            return None;
        }
        let solutions: Vec<Solution> = match rigour {
            Rigour::Quick if family.is_symbolic() => Vec::new(),
            Rigour::Quick => {
                let solution =
                    family.with_problem(instance, |it| Solver::suited_to(it).solve(it)).ok()?;
                vec![Some(solution).filter(|it| it.status == Status::Optimal)?]
            }
            Rigour::Confirmed => {
                let report = family.check(check, instance).ok()?;
                let best = report.best().filter(|_| report.verdict == Verdict::Agree)?;
                let others = match family.is_symbolic() {
                    true => Vec::new(),
                    false => {
                        family.with_problem(instance, |it| equally_good(it, check, best)).ok()?
                    }
                };
                [best].into_iter().chain(report.optima()).cloned().chain(others).collect()
            }
        };
        let point = match family.is_symbolic() {
            true => None,
            false => Some(family.with_problem(instance, |it| enclose(it, check, &solutions)).ok()?),
        };
        Some(Self { instance: instance.clone(), point })
    }

    /// The point as the model's expressions take it.
    pub fn for_model(&self, family: &Family) -> Option<Candidate> {
        let mut point = self.point.clone()?;
        if !family.names_variables() {
            (point.x, point.x_rounding) = (vec![0.0], Vec::new());
        }
        Some(point)
    }
}

/// Optima of the same value from starts on either side. In a flat valley they end far apart, where
/// the two solvers, which begin alike, may not.
fn equally_good(
    problem: &dyn Problem,
    check: &Check,
    best: &Solution,
) -> Result<Vec<Solution>, ProblemError> {
    let (layout, mut found) = (problem.layout(), Vec::new());
    if !layout.binaries().is_empty() {
        return Ok(found);
    }
    for (block, factor) in layout.variables().iter().flat_map(|it| [(it, 0.1), (it, 10.0)]) {
        let mut start = best.x.clone();
        for i in block.range() {
            start[i] = (factor * start[i]).min(layout.upper()[i]).max(layout.lower()[i]);
        }
        let other = Solver::Argmin.solve_with(problem, &Options::default().start(start))?;
        if other.status == Status::Optimal
            && relative_gap(other.objective, best.objective) <= check.objective
        {
            found.push(other);
        }
    }
    Ok(found)
}

/// The first solution, give or take the tolerances and ten times its distance from the others.
fn enclose(
    problem: &dyn Problem,
    check: &Check,
    all: &[Solution],
) -> Result<Candidate, ProblemError> {
    let best = &all[0];
    if !problem.layout().binaries().is_empty() {
        // Choices often tie, so only the optimal value is known.
        let mut sizes = vec![0.0; 1 + problem.layout().constraint_count()];
        problem.term_sizes(&best.x, &mut sizes);
        let value = check.objective * (best.objective.abs() + 1e-2 * sizes[0]);
        let point = Candidate::new(best.x.clone()).with_objective(best.objective);
        return Ok(point.with_rounding(vec![f64::INFINITY; best.x.len()], value));
    }
    let at = Resolution::at(problem, &best.x, &[], &best.multipliers)?;
    let mut slack = Vec::new();
    for block in problem.layout().variables() {
        let largest = largest(&best.x[block.range()]);
        let is_found =
            |entries| is_determined(problem, (&best.x, &best.multipliers), &at, entries, largest);
        let block_is_found = is_found(block.range());
        slack.extend(block.range().map(|i| {
            if !block_is_found || (best.x.len() <= PROBED_SINGLY && !is_found(i..i + 1)) {
                return f64::INFINITY;
            }
            let scatter = all.iter().map(|it| (it.x[i] - best.x[i]).abs()).fold(0.0, f64::max);
            check.variables() * largest.max(1e-3 * at.scales[i]) + 10.0 * scatter
        }));
    }
    let value = check.objective * (best.objective.abs() + 1e-2 * at.sizes[0]) + at.noise[0];
    Ok(Candidate::new(best.x.clone()).with_objective(best.objective).with_rounding(slack, value))
}
