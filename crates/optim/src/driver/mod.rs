//! A whole solve: the starts, an attempt from each, and the best outcome.

mod attempt;
mod elastic;
mod magnitudes;
mod ray;
mod starts;
mod tidy;

use crate::analysis::{Curvature, Workbench};
use crate::budget::Budget;
use crate::descent::Ending;
use crate::standard::Standard;
use crate::{Options, Problem, ProblemError, Solution, Solver, Status};
use attempt::{Attempt, Outcome};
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
    };
    let record = match crossed_bounds(&mut attempt.bench) {
        Some(outcome) => Record::new(outcome, 0, &form),
        None => best_of_starts(&mut attempt, options),
    };
    let (mut best, better, tried) = match record.beaten {
        Some(optimum) => (optimum, Some(record.best.x), record.starts),
        None => (record.best, None, record.starts),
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
        better,
        objective: analysis.objective,
        residual: analysis.residual(),
        multipliers: analysis.multipliers,
        conflict,
        iterations: budget.iterations,
        starts: tried,
        seconds: budget.elapsed().as_secs_f64(),
    })
}

/// The best outcome so far, and the best optimum where that is another.
struct Record {
    best: Outcome,
    /// An optimum that `best` has beaten, though `best` is not confirmed as one.
    beaten: Option<Outcome>,
    starts: usize,
    sign: f64,
}

impl Record {
    fn new(first: Outcome, starts: usize, form: &Standard) -> Self {
        Self { best: first, beaten: None, starts, sign: form.layout.sense().sign() }
    }

    fn add(&mut self, outcome: Outcome) {
        if beats(&outcome, &self.best, self.sign) {
            let former = std::mem::replace(&mut self.best, outcome);
            if self.best.status != Status::NotConverged {
                self.beaten = None;
            } else if former.status == Status::Optimal {
                self.beaten = Some(former);
            }
        } else if outcome.status == Status::Optimal
            && let Some(beaten) = self.beaten.as_mut().filter(|it| beats(&outcome, it, self.sign))
        {
            *beaten = outcome;
        }
    }

    fn has_optimum(&self) -> bool {
        self.best.status == Status::Optimal || self.beaten.is_some()
    }

    /// The objective to beat, signed to be least.
    fn objective(&self) -> f64 {
        self.sign * self.best.analysis.objective
    }

    fn next_start(&mut self, attempt: &mut Attempt) {
        self.starts += 1;
        attempt.budget.start = self.starts;
    }
}

fn best_of_starts(attempt: &mut Attempt, options: &Options) -> Record {
    let form = attempt.bench.form;
    let mut starts = Starts::new(form, options);
    let slopes =
        starts.given().map_or_else(Vec::new, |start| sides_of_saddle(&mut attempt.bench, start));
    attempt.budget.start = 1;
    let mut record = Record::new(attempt.run(&starts.next()), 1, form);
    slopes.iter().for_each(|side| record.add(attempt.run(side)));
    loop {
        let enough = match record.best.status {
            Status::Unbounded => true,
            _ if record.has_optimum() => record.starts > options.restarts,
            _ => record.starts >= STARTS_BEFORE_FAILURE.max(options.restarts.saturating_add(1)),
        };
        if enough || attempt.budget.exhausted().is_some() {
            break;
        }
        let start = if record.has_optimum() { starts.next() } else { starts.after_failure() };
        record.next_start(attempt);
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
        record.next_start(attempt);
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
        record.next_start(attempt);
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

fn beats(new: &Outcome, old: &Outcome, sign: f64) -> bool {
    // A feasible point, however poor, overrules a local minimum of the violation.
    let rank = |outcome: &Outcome| match outcome.status {
        Status::Unbounded => 0,
        Status::Optimal => 1,
        Status::NotConverged if outcome.analysis.is_feasible() => 2,
        Status::Infeasible => 3,
        Status::NotConverged => 4,
    };
    let (objective, held) = (sign * new.analysis.objective, sign * old.analysis.objective);
    match (rank(new), rank(old)) {
        (1, 1) | (2, 2) => objective < held - 1e-9 * held.abs(),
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
