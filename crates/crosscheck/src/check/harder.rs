//! The further search that an agreement gets unless its optimum is shown to be global.

use aircomp_model::Instance;
use aircomp_optim::{Options, Problem, ProblemError, Solution, Solver, Status};

use super::{Check, judge};
use crate::report::relative_gap;
use crate::{Doubt, Report, Verdict, better_vertex, global, solve_from_vertex};

/// The further random starts are twice as many as the first, up to this many.
const MOST_STARTS: usize = 16;

impl Check {
    pub(super) fn search_harder(
        &self,
        problem: &dyn Problem,
        instance: Option<&Instance>,
        report: &mut Report,
    ) -> Result<(), ProblemError> {
        let is_global = |report: &Report| instance.is_some_and(|it| is_global(it, report));
        let agrees = report.verdict == Verdict::Agree;
        if !(agrees || report.doubt == Some(Doubt::LocalOptima)) || is_global(report) {
            return Ok(());
        }
        let mut has_gained = agrees && self.restart(problem, report)?;
        has_gained |= self.start_from_vertex(problem, report)?;
        report.is_local = !(has_gained && is_global(report));
        Ok(())
    }

    fn restart(&self, problem: &dyn Problem, report: &mut Report) -> Result<bool, ProblemError> {
        let starts = self.restarts_for(problem).saturating_mul(2).min(MOST_STARTS);
        let Some(best) = report.best().map(|it| it.objective).filter(|_| starts > 0) else {
            return Ok(false);
        };
        let found = Solver::Kkt
            .solve_with(problem, &Options::default().restarts(starts).seed(!self.seed))?;
        let gain = problem.layout().sense().sign() * (best - found.objective);
        if found.status != Status::Optimal || gain <= 1e-8 * best.abs() {
            count_in(&mut report.solutions[0].1, &found);
            return Ok(false);
        }
        // The second solver must confirm it, where there is no closed form to compare with.
        let second = solve_from_vertex(problem, Solver::Argmin, &found.x, &Options::default())?;
        self.adopt(problem, [found, second], report)
    }

    fn start_from_vertex(
        &self,
        problem: &dyn Problem,
        report: &mut Report,
    ) -> Result<bool, ProblemError> {
        let Some(vertex) = report.best().and_then(|best| better_vertex(problem, &best.x)) else {
            return Ok(false);
        };
        let solve = |solver| solve_from_vertex(problem, solver, &vertex, &Options::default());
        self.adopt(problem, [solve(Solver::Kkt)?, solve(Solver::Argmin)?], report)
    }

    /// Judges again by better solutions. One that is no optimum is kept only if it shows a fault.
    fn adopt(
        &self,
        problem: &dyn Problem,
        found: [Solution; 2],
        report: &mut Report,
    ) -> Result<bool, ProblemError> {
        let mut next = report.clone();
        for ((_, known), mut found) in next.solutions.iter_mut().zip(found) {
            count_in(&mut found, known);
            *known = found;
        }
        judge::judge(self, problem, &mut next)?;
        // Near an optimal value of zero, a gain may be no more than rounding.
        let is_kept = match next.verdict {
            Verdict::Undecided => next.doubt == Some(Doubt::LocalOptima),
            _ => true,
        };
        if is_kept {
            *report = next;
        }
        Ok(is_kept)
    }
}

/// Adds the effort of `other` to that of `solution`.
fn count_in(solution: &mut Solution, other: &Solution) {
    solution.starts += other.starts;
    solution.iterations += other.iterations;
    solution.seconds += other.seconds;
}

/// The best value may be the one that breaks a constraint most, so its equals are tried too.
fn is_global(instance: &Instance, report: &Report) -> bool {
    let Some(best) = report.best() else { return false };
    let equals = report.optima().filter(|it| relative_gap(it.objective, best.objective) <= 1e-8);
    let own = report.closed_form.as_ref().ok().filter(|_| report.verdict == Verdict::Agree);
    equals
        .map(|it| &it.x)
        .chain(own.map(|it| &it.candidate.x))
        .any(|x| global(instance, x).is_some())
}
