//! A whole solve: the starts, an attempt from each, and the best outcome.

mod attempt;
mod elastic;
mod magnitudes;
mod ray;
mod starts;

use crate::analysis::{Curvature, Workbench};
use crate::budget::Budget;
use crate::descent::Ending;
use crate::standard::Standard;
use crate::{Options, Problem, ProblemError, Solution, Solver, Status};
use attempt::{Attempt, Outcome};
use starts::Starts;

/// How many starts are tried before a failure, or infeasibility, is reported.
const STARTS_BEFORE_FAILURE: usize = 4;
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
    };
    let (mut best, tried) = match crossed_bounds(&mut attempt.bench) {
        Some(outcome) => (outcome, 0),
        None => best_of_starts(&mut attempt, options),
    };
    // Infeasibility is only reported once every start has had its turn.
    let is_open = match best.status {
        Status::NotConverged => true,
        Status::Infeasible => (1..=STARTS_BEFORE_FAILURE).contains(&tried),
        Status::Optimal | Status::Unbounded => false,
    };
    let interrupted = is_open && attempt.budget.is_at_callers_limit();
    if interrupted {
        let x = attempt.budget.take_best().unwrap_or(best.x);
        let (status, analysis) = (Status::NotConverged, attempt.bench.analyze(&x, None));
        best = Outcome { status, ending: Ending::OutOfBudget, x, analysis, conflict: Vec::new() };
    }
    let reason = reason(&best, &budget);
    let Outcome { status, x, analysis, conflict, .. } = best;
    Ok(Solution {
        status,
        reason,
        interrupted,
        x,
        objective: analysis.objective,
        residual: analysis.residual(),
        multipliers: analysis.multipliers,
        conflict,
        iterations: budget.iterations,
        starts: tried,
        seconds: budget.elapsed().as_secs_f64(),
    })
}

fn best_of_starts(attempt: &mut Attempt, options: &Options) -> (Outcome, usize) {
    let form = attempt.bench.form;
    let (mut starts, sign) = (Starts::new(form, options), form.layout.sense().sign());
    let slopes =
        starts.given().map_or_else(Vec::new, |start| sides_of_saddle(&mut attempt.bench, start));
    attempt.budget.start = 1;
    let (mut best, mut tried) = (attempt.run(&starts.next()), 1);
    for outcome in slopes.iter().map(|side| attempt.run(side)) {
        if beats(&outcome, &best, sign) {
            best = outcome;
        }
    }
    loop {
        let enough = match best.status {
            Status::Optimal => tried > options.restarts,
            Status::Unbounded => true,
            _ => tried >= STARTS_BEFORE_FAILURE.max(options.restarts.saturating_add(1)),
        };
        if enough || attempt.budget.exhausted().is_some() {
            break;
        }
        let start = starts.next();
        tried += 1;
        attempt.budget.start = tried;
        // A free phase makes every optimum flat, and probing one costs more than finding it. So
        // only a start that may win is run in full.
        if form.layout.has_complex_variables()
            && best.status == Status::Optimal
            && attempt.settles_above(&start, sign * best.analysis.objective)
        {
            continue;
        }
        let outcome = attempt.run(&start);
        if beats(&outcome, &best, sign) {
            best = outcome;
        }
    }
    if best.status == Status::Optimal
        && !attempt.budget.is_at_callers_limit()
        && let Some(start) = starts.scout(
            SCOUTS_A_RESTART.saturating_mul(options.restarts),
            sign * best.analysis.objective,
        )
    {
        tried += 1;
        attempt.budget.start = tried;
        let outcome = attempt.run(&start);
        if beats(&outcome, &best, sign) {
            best = outcome;
        }
    }
    if best.status == Status::Optimal && best.analysis.curvature == Curvature::Flat {
        prefer_zeros(&mut attempt.bench, &mut best);
    }
    (best, tried)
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

fn beats(new: &Outcome, old: &Outcome, sign: f64) -> bool {
    // A feasible point, however poor, overrules a local minimum of the violation; but not one so far
    // out that it may be feasible only by rounding.
    let rank = |outcome: &Outcome| match outcome.status {
        Status::Unbounded => 0,
        Status::Optimal => 1,
        Status::NotConverged if outcome.analysis.infeasibility == 0.0 => 2,
        Status::NotConverged
            if outcome.analysis.is_feasible() && outcome.ending != Ending::Diverging =>
        {
            2
        }
        Status::Infeasible => 3,
        Status::NotConverged => 4,
    };
    let (objective, held) = (sign * new.analysis.objective, sign * old.analysis.objective);
    match (rank(new), rank(old)) {
        (1, 1) | (2, 2) => objective < held - 1e-9 * held.abs(),
        // An optimum is not reported as the answer while a feasible point is known to be better.
        (2, 1) => new.analysis.infeasibility <= 1e-14 && objective < held - 1e-7 * held.abs(),
        (1, 2) => old.analysis.infeasibility > 1e-14 || objective <= held + 1e-7 * objective.abs(),
        (4, 4) => new.analysis.infeasibility < old.analysis.infeasibility,
        (new, old) => new < old,
    }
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
    Some(Outcome { status: Status::Infeasible, ending: Ending::Settled, x, analysis, conflict })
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
