//! Times each solver on the instances of one setting, and judges its answers.

use aircomp::crosscheck::figures::magnitude;
use aircomp::model::Instance;
use aircomp::optim::{Options, Resolution};
use aircomp::{Answer, Method, Problem, Status};

use crate::command::exit::{Exit, Failure};

/// A short solve is repeated, up to so many times and for so long, and its best time counts.
const MOST_RUNS: usize = 5;
const REPEAT_SECONDS: f64 = 0.02;

pub struct Rules {
    pub methods: Vec<Method>,
    pub options: Options,
    pub time_limit: f64,
    pub tolerance: f64,
}

/// One solver at one setting.
#[derive(Default)]
pub struct Row {
    pub value: Option<f64>,
    pub solver: &'static str,
    pub seconds: Sample,
    pub iterations: Sample,
    /// Of the optima that had another to be measured against.
    pub errors: Sample,
    pub successes: usize,
    /// Why the first instance that failed did so.
    pub failure: Option<String>,
    pub exit: Exit,
}

/// Numbers in ascending order.
#[derive(Default)]
pub struct Sample(Vec<f64>);

impl Sample {
    fn add(&mut self, number: f64) {
        self.0.insert(self.0.partition_point(|other| *other <= number), number);
    }

    pub fn count(&self) -> usize {
        self.0.len()
    }

    /// Interpolates between neighbours. NaN if there are no numbers.
    pub fn quantile(&self, level: f64) -> f64 {
        let Some(last) = self.0.len().checked_sub(1) else { return f64::NAN };
        let place = level * last as f64;
        let (below, above) = (self.0[place.floor() as usize], self.0[place.ceil() as usize]);
        below + place.fract() * (above - below)
    }
}

impl Rules {
    /// The solvers take turns on each instance, so that a busy spell on the machine falls on all.
    pub fn measure(
        &self,
        value: Option<f64>,
        instances: impl Iterator<Item = Result<Instance, Failure>>,
    ) -> Result<Vec<Row>, Failure> {
        let mut rows: Vec<_> =
            self.methods.iter().map(|_| Row { value, ..Row::default() }).collect();
        for (index, instance) in instances.enumerate() {
            let (instance, mut answers, mut takers) = (instance?, Vec::new(), Vec::new());
            for (&method, row) in self.methods.iter().zip(&mut rows) {
                if row.seconds.0.iter().sum::<f64>() < self.time_limit {
                    answers.push(self.fastest(method, &instance)?);
                    takers.push(row);
                }
            }
            if takers.is_empty() {
                break;
            }
            if instance.model().has_closed_form() && answers[0].solver.is_some() {
                answers.push(Method::ClosedForm.solve(&instance, &instance, &self.options)?);
            }
            let errors = errors(&instance, &answers, self.tolerance)?;
            for ((row, answer), error) in takers.into_iter().zip(&answers).zip(errors) {
                row.add(index, answer, error, self.tolerance);
            }
        }
        Ok(rows)
    }

    fn fastest(&self, method: Method, instance: &Instance) -> Result<Answer, Failure> {
        // An instance keeps the roots and the sparsity that it has found, so each run gets a new one.
        let run = || {
            let fresh = instance.clone();
            method.solve(&fresh, &fresh, &self.options)
        };
        let mut answer = run()?;
        let runs = (REPEAT_SECONDS / answer.seconds) as usize;
        for _ in 1..runs.min(MOST_RUNS) {
            answer.seconds = answer.seconds.min(run()?.seconds);
        }
        Ok(answer)
    }
}

/// How far each optimum is from the reference: the closed form's, unless a solver beats it, and
/// otherwise the best. The reference itself has no error to show.
fn errors(
    instance: &Instance,
    answers: &[Answer],
    tolerance: f64,
) -> Result<Vec<Option<f64>>, Failure> {
    let sign = instance.layout().sense().sign();
    let mut optima = answers.iter().filter(|answer| answer.status == Status::Optimal);
    let least = optima.clone().min_by(|a, b| (sign * a.objective).total_cmp(&(sign * b.objective)));
    let Some(best) = least else { return Ok(vec![None; answers.len()]) };
    // An optimum of zero has no size to be relative to.
    let noise = match best.solver {
        Some(solver) if solver.is_exact() => 0.0,
        _ => Resolution::at(instance, &best.x, &[], &best.multipliers)?.noise[0],
    };
    let size = if best.objective.abs() > 10.0 * noise { best.objective.abs() } else { 1.0 };
    let gap = |a: &Answer, b: &Answer| (a.objective - b.objective).abs() / size;
    let formula = optima.find(|answer| answer.solver.is_none() && gap(answer, best) <= tolerance);
    let reference = formula.unwrap_or(best);
    let error = |answer: &Answer| {
        let is_measured = answer.status == Status::Optimal && answer.solver != reference.solver;
        is_measured.then(|| gap(answer, reference))
    };
    Ok(answers.iter().map(error).collect())
}

impl Row {
    fn add(&mut self, index: usize, answer: &Answer, error: Option<f64>, tolerance: f64) {
        self.solver = answer.solver_name();
        self.seconds.add(answer.seconds);
        answer.solver.iter().for_each(|_| self.iterations.add(answer.iterations as f64));
        error.into_iter().for_each(|error| self.errors.add(error));
        let (exit, cause) = match (answer.status, error, &answer.warning) {
            (Status::Optimal, Some(error), _) if error > tolerance => {
                (Exit::Undecided, format!("is {} off the best optimum", magnitude(error)))
            }
            (Status::Optimal, _, Some(warning)) => (Exit::Undecided, format!("fails: {warning}")),
            (Status::Optimal, ..) => return self.successes += 1,
            (status, ..) => {
                let reason = answer.reason.as_deref().unwrap_or_default();
                (status.into(), format!("is {status}: {reason}"))
            }
        };
        self.exit = self.exit.max(exit);
        self.failure.get_or_insert_with(|| format!("instance {} {cause}", index + 1));
    }
}

#[cfg(test)]
mod tests {
    use super::Sample;

    #[test]
    fn quartiles_interpolate_whatever_the_order_of_arrival() {
        let mut sample = Sample::default();
        assert!(sample.quantile(0.5).is_nan());
        [8.0, 1.0, 4.0, 2.0].into_iter().for_each(|number| sample.add(number));
        let found = [0.0, 0.25, 0.5, 0.75, 1.0].map(|level| sample.quantile(level));
        assert_eq!(found, [1.0, 1.75, 3.0, 5.0, 8.0]);
    }
}
