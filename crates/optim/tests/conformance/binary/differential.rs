//! Both exact methods against exact enumeration, on as many models as `AIRCOMP_MODELS` says.

use std::collections::BTreeMap;

use aircomp_optim::{Solution, Status};
use dashu_ratio::RBig;

use super::EXACT;
use super::oracle::{Cost, Oracle, exact};
use super::random::{RandomModel, value};
use crate::model;

/// A verdict may count a row as met if it is broken by this share of its constants.
const ROUNDING: f64 = 1e-14;

#[test]
fn no_verdict_on_a_random_integer_model_is_wrong() {
    let models = std::env::var("AIRCOMP_MODELS").map_or(500, |count| count.parse().unwrap());
    let (mut counts, mut faults, mut undecided) = (BTreeMap::new(), Vec::new(), 0);
    for seed in 0..models {
        let random = RandomModel::new(seed);
        let (problem, judge) = (model(&random.text()), Judge::new(&random));
        let kind = if random.binaries == random.bounds.len() { "binary" } else { "mixed" };
        for solver in EXACT {
            let found = solver.solve(&problem).unwrap();
            *counts.entry((solver.name(), kind, found.status.to_string())).or_insert(0) += 1;
            undecided += u64::from(found.status == Status::NotConverged);
            if let Err(fault) = judge.test(&found) {
                faults
                    .push(format!("seed {seed}, {solver:?}: {fault}\n{}{found:?}", random.text()));
            }
        }
    }
    for ((solver, kind, status), count) in counts {
        println!("{solver:<12} {kind:<7} {status:<14} {count}");
    }
    assert!(
        faults.is_empty(),
        "{} wrong:\n{}",
        faults.len(),
        faults[..faults.len().min(6)].join("\n\n")
    );
    assert!(undecided <= models / 50, "{undecided} verdicts are missing");
}

struct Judge<'a> {
    model: &'a RandomModel,
    strict: Oracle,
    loose: Oracle,
    optimum: Cost,
}

impl<'a> Judge<'a> {
    fn new(model: &'a RandomModel) -> Self {
        let strict = Oracle::new(model, 0.0);
        Self { model, optimum: strict.optimum(), strict, loose: Oracle::new(model, ROUNDING) }
    }

    fn test(&self, found: &Solution) -> Result<(), &'static str> {
        match found.status {
            Status::Optimal => self.test_optimum(found),
            Status::Infeasible => require(self.optimum == Cost::Infeasible, "it is feasible"),
            Status::Unbounded => require(self.loose.optimum() == Cost::Unbounded, "it is bounded"),
            _ => require(found.reason.is_some(), "no reason is given"),
        }
    }

    fn test_optimum(&self, found: &Solution) -> Result<(), &'static str> {
        let (model, x) = (self.model, &found.x);
        let is_within = |(&(lower, upper), x): (&(f64, f64), &f64)| (lower..=upper).contains(x);
        require(model.bounds.iter().zip(x).all(is_within), "a bound is broken")?;
        require(x[..model.binaries].iter().all(|it| it.fract() == 0.0), "a choice is a fraction")?;
        for (terms, is_equality) in &model.rows {
            let size: f64 = terms.iter().map(|(number, it)| (number * it.at(x)).abs()).sum();
            let excess = if *is_equality { value(terms, x).abs() } else { value(terms, x) };
            require(excess <= ROUNDING * size, "a row is broken")?;
        }
        let choice = (0..model.binaries).map(|j| (x[j] as u32) << j).sum();
        let Cost::Finite(least) = self.loose.cost(choice) else {
            return Err("the choice has no optimum");
        };
        let sign = if model.is_maximized { -1.0 } else { 1.0 };
        let (stated, noise) = (exact(sign * found.objective), exact(2e-12 * found.objective.abs()));
        let size: f64 = model.objective.iter().map(|(number, it)| (number * it.at(x)).abs()).sum();
        let noise = noise + exact(f64::EPSILON * size);
        require(&stated + &noise >= least, "the value is too good")?;
        let (reached, noise) = match self.strict.cost(choice) {
            Cost::Finite(cost) if &stated - &noise > cost => return Err("the value is too poor"),
            Cost::Finite(cost) => (cost, RBig::ZERO),
            _ => (stated, noise),
        };
        let Cost::Finite(optimum) = &self.optimum else {
            return require(self.optimum == Cost::Infeasible, "it is unbounded");
        };
        // A constant in the objective must not widen the tolerance.
        let constant = exact(sign * model.objective.last().unwrap().0);
        let [whole, varying] =
            [optimum.clone(), optimum - constant].map(|it| it.to_f64().value().abs());
        require(
            reached - optimum <= exact(1e-9 * whole.min(varying)) + noise,
            "a better point exists",
        )
    }
}

fn require(holds: bool, fault: &'static str) -> Result<(), &'static str> {
    if holds { Ok(()) } else { Err(fault) }
}
