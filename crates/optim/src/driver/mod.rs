//! A whole solve: the starts, an attempt from each, and the best outcome.

mod attempt;
mod elastic;
mod magnitudes;
mod ray;
mod record;
mod starts;
mod tidy;

use crate::analysis::{Curvature, Workbench};
use crate::budget::Budget;
use crate::descent::Ending;
use crate::standard::Standard;
use crate::{Options, Problem, ProblemError, Solution, Solver, Status};
use attempt::{Attempt, Outcome};
use record::Record;
use starts::Starts;

/// How many starts are tried before a failure, or infeasibility, is reported.
const STARTS_BEFORE_FAILURE: usize = 4;
/// And how many more the other solver gets, before a problem that is not linear is called infeasible.
const STARTS_OF_OTHER_SOLVER: usize = 2;
/// With each restart come this many single evaluations at far-flung points.
const SCOUTS_A_RESTART: usize = 16;

pub(crate) fn solve(
    solver: Solver,
    problem: &dyn Problem,
    options: &Options,
) -> Result<Solution, ProblemError> {
    let for_one_start = if solver == Solver::Kkt { 3_000 } else { 60_000 };
    let mut budget =
        Budget::new(options, options.restarts.saturating_add(1).saturating_mul(for_one_start));
    let form = Standard::new(problem)?;
    if let Some(start) = &options.start {
        form.layout.check_length("the start", start)?;
    }
    let mut attempt = Attempt {
        solver,
        bench: Workbench::new(&form),
        budget: &mut budget,
        target: f64::NEG_INFINITY,
        needs_feasible_starts: false,
    };
    let record = match crossed_bounds(&mut attempt.bench) {
        Some(outcome) => Record::new(outcome, &form),
        None => best_of_starts(&mut attempt, options),
    };
    let tried = attempt.budget.start;
    let (mut best, better) = match record.beaten {
        Some(optimum) => (optimum, Some(record.best.x)),
        None => (record.best, None),
    };
    // Infeasibility is only reported if every start has had its turn.
    let is_open = match best.status {
        Status::NotConverged => true,
        Status::Infeasible => tried > 0,
        Status::Optimal | Status::Unbounded => false,
    };
    let interrupted = is_open && attempt.budget.is_at_callers_limit();
    if interrupted {
        let x = attempt.budget.take_best().unwrap_or(best.x);
        best = Outcome { ending: Ending::OutOfBudget, ..attempt.stay_at(x) };
    }
    let reason = reason(&best, &budget);
    let Outcome { status, x, analysis, conflict, .. } = best;
    Ok(Solution {
        status,
        reason,
        interrupted,
        x,
        better,
        objective: analysis.objective,
        residual: analysis.residual(),
        multipliers: analysis.multipliers,
        conflict,
        // Only bounds that cross need no start.
        is_shown_infeasible: status == Status::Infeasible && tried == 0,
        iterations: budget.iterations,
        starts: tried,
        seconds: budget.elapsed().as_secs_f64(),
    })
}

fn best_of_starts(attempt: &mut Attempt, options: &Options) -> Record {
    let form = attempt.bench.form;
    let mut starts = Starts::new(form, options);
    let slopes =
        starts.given().map_or_else(Vec::new, |start| sides_of_saddle(&mut attempt.bench, start));
    attempt.budget.start = 1;
    let mut record = Record::new(attempt.run(&starts.next()), form);
    slopes.iter().for_each(|side| record.add(attempt.run(side)));
    loop {
        let enough = match record.best.status {
            Status::Unbounded => true,
            _ if record.has_optimum() => attempt.budget.start > options.restarts,
            _ => {
                attempt.budget.start
                    >= STARTS_BEFORE_FAILURE.max(options.restarts.saturating_add(1))
            }
        };
        if enough || attempt.budget.exhausted().is_some() {
            break;
        }
        let start = if record.has_optimum() { starts.next() } else { starts.after_failure() };
        attempt.budget.start += 1;
        let start = if record.has_optimum() { attempt.prepared(start) } else { start };
        // A free phase makes every optimum flat, and probing one costs more than finding it. So
        // only a start that may win is run in full.
        if !(form.layout.has_complex_variables()
            && record.best.status == Status::Optimal
            && attempt.settles_above(&start, record.objective()))
        {
            record.add(attempt.run(&start));
        }
    }
    for _ in 0..if form.problem.is_linear() { 0 } else { STARTS_OF_OTHER_SOLVER } {
        if record.best.status != Status::Infeasible || attempt.budget.exhausted().is_some() {
            break;
        }
        attempt.budget.start += 1;
        if let Some(feasible) = attempt.feasible_by_other_solver(&starts.after_failure()) {
            record.add(attempt.run(&feasible));
            // Wherever the descent went from there, the problem is not infeasible.
            record.add(attempt.stay_at(feasible));
        }
    }
    if record.best.status == Status::Optimal
        && !attempt.budget.is_at_callers_limit()
        && let Some(start) =
            starts.scout(SCOUTS_A_RESTART.saturating_mul(options.restarts), record.objective())
    {
        attempt.budget.start += 1;
        record.add(attempt.run(&start));
    }
    if record.best.status == Status::Optimal && record.best.analysis.curvature == Curvature::Flat {
        prefer_zeros(&mut attempt.bench, &mut record.best);
    }
    record
}

/// A point on each side of `start` if it is a saddle, from which the way down would be mere chance.
fn sides_of_saddle(bench: &mut Workbench, start: &[f64]) -> Vec<Vec<f64>> {
    let mut start = start.to_vec();
    bench.form.clamp(&mut start);
    let Curvature::Negative { better } = bench.analyze(&start, None).curvature else {
        return Vec::new();
    };
    vec![start.iter().zip(&better).map(|(start, better)| 2.0 * start - better).collect(), better]
}

/// Among equally good optima, the one with a whole block at zero is the one that people expect.
fn prefer_zeros(bench: &mut Workbench, best: &mut Outcome) {
    let (form, sign) = (bench.form, bench.form.layout.sense().sign());
    for block in form.layout.declared_variables() {
        let mut x = best.x.clone();
        x[block.range()].fill(0.0);
        if x != best.x
            && form.within_bounds(&x)
            && sign * form.problem.objective(&x) <= sign * best.analysis.objective
        {
            let analysis = bench.analyze(&x, Some(&best.analysis.multipliers));
            if analysis.is_optimum() {
                (best.x, best.analysis) = (x, analysis);
            }
        }
    }
}

fn crossed_bounds(bench: &mut Workbench) -> Option<Outcome> {
    let (layout, mut x) = (bench.form.layout, vec![0.0; bench.form.n]);
    let i = (0..x.len()).find(|&i| layout.lower()[i] > layout.upper()[i])?;
    let name = layout.variable_name(i);
    let conflict = vec![
        format!("{name} >= {}", layout.lower()[i]),
        format!("{name} <= {}", layout.upper()[i]),
    ];
    bench.form.clamp(&mut x);
    let mut analysis = bench.analyze(&x, None);
    analysis.infeasibility = f64::INFINITY;
    let (status, ending) = (Status::Infeasible, Ending::Settled);
    Some(Outcome { status, ending, x, analysis, conflict, attained: f64::INFINITY })
}

fn reason(outcome: &Outcome, budget: &Budget) -> Option<String> {
    let analysis = &outcome.analysis;
    let conflict: Vec<String> = outcome.conflict.iter().map(|name| format!("`{name}`")).collect();
    Some(match outcome.status {
        Status::Optimal => return None,
        Status::Unbounded => "the objective improves without end along feasible points".to_owned(),
        Status::Infeasible => match &conflict[..] {
            [only] => format!("{only} cannot be met"),
            many if many.len() > 8 => format!("{} and {} more cannot all be met", many[..6].join(", "), many.len() - 6),
            few => format!("{} cannot all be met", few.join(", ")),
        },
        Status::NotConverged => budget.exhausted().unwrap_or_else(|| match outcome.ending {
            _ if analysis.residual().is_infinite() => "a function or its derivative is undefined at the point reached; give a start or bounds that avoid it".to_owned(),
            _ if !analysis.is_feasible() => format!("no feasible point was found; the relative violation is {:.0e}", analysis.infeasibility),
            Ending::Diverging => "the variables grow without end, so the optimum may not be attained".to_owned(),
            _ if analysis.is_kkt_point() => "the point reached nearly meets the KKT conditions, but is not confirmed as an optimum; rounding may hide a better one, or the optimum may not be attained".to_owned(),
            _ => format!("progress stopped at a KKT residual of {:.0e}; the optimum may lie on a kink, or not be attained", analysis.residual()),
        }),
    })
}
