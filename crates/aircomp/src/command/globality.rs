//! The flags for restarts, and what reports say of whether an optimum is global.

use aircomp::crosscheck::figures::{magnitude, significant};
use aircomp::crosscheck::{Global, global};
use aircomp::model::Instance;
use aircomp::{Answer, Problem, Report, Status};
use serde_json::{Value, json};

/// Far more than any search needs, and few enough to end.
const MOST_RESTARTS: u64 = 100_000;

#[derive(clap::Args)]
pub struct RestartFlags {
    /// Random starts beyond the solver's own [default: 8, 40 with complex variables, and fewer for large problems]
    #[arg(long, value_name = "COUNT")]
    #[arg(value_parser = clap::builder::RangedU64ValueParser::<usize>::new().range(..=MOST_RESTARTS))]
    pub restarts: Option<usize>,
    /// Seeds all that is random
    #[arg(long, default_value_t = 0)]
    pub seed: u64,
}

/// The sentence on an optimum that `solve` found.
pub fn sentence(answer: &Answer) -> String {
    let evidence = format!("KKT residual {}, no saddle found", magnitude(answer.residual));
    match (&answer.global, answer.starts) {
        (Some(global), _) => format!("A {global}."),
        (None, 0 | 1) => format!("A local optimum ({evidence}); it is not shown to be global."),
        (None, starts) => {
            format!(
                "A local optimum, best of {starts} starts ({evidence}); it is not shown to be global."
            )
        }
    }
}

/// The remark on a feasible point that beats a local optimum, if one is known.
pub fn better_point(instance: &Instance, answer: &Answer) -> Option<String> {
    let value = significant(instance.objective(answer.better.as_ref()?), 9);
    Some(format!("a start stalled at a better feasible point, with objective {value}"))
}

/// The reason why the best optimum of a check's solvers is global.
pub fn of_check(instance: &Instance, report: &Report) -> Option<Global> {
    let best = report.best()?.objective;
    if instance.model().has_binaries() {
        return report.doubt.is_none().then(|| Global::by_search(best));
    }
    // The lowest value may be the one that breaks a constraint most, so its equals are tried too.
    let mut equals = report.solutions.iter().map(|(_, found)| found).filter(|found| {
        found.status == Status::Optimal && (found.objective - best).abs() <= 1e-8 * best.abs()
    });
    equals.find_map(|found| global(instance, &found.x))
}

/// The line on the best optimum of a check's solvers, if they found one.
pub fn line(instance: &Instance, report: &Report) -> String {
    let starts: usize = report.solutions.iter().map(|(_, found)| found.starts).sum();
    match (report.best(), of_check(instance, report)) {
        (None, _) => String::new(),
        (_, Some(global)) => format!("\nThe solvers reach a {global}.\n"),
        _ if instance.model().has_binaries() => String::new(),
        (_, None) => format!("\nThe solvers reach a local optimum, best of {starts} starts.\n"),
    }
}

pub fn object(global: Option<&Global>) -> Value {
    global.map(|global| json!({"reason": global.reason, "bound": global.bound})).into()
}
