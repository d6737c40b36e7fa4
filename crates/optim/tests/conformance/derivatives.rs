//! The checker of supplied derivatives.

use aircomp_model::{Data, Instance, Model};
use aircomp_optim::{
    ClosureProblem, Derivatives, Layout, Problem, ProblemError, Sparsity, check_derivatives,
};
use rand::SeedableRng;
use rand_xoshiro::Xoshiro256PlusPlus;

use crate::hock_schittkowski::cases;
use crate::{model, sum_power};

/// A model's exact derivatives, with one entry of the Jacobian or of the Hessian off by 1%.
struct Slipped<'a> {
    instance: &'a Instance,
    jacobian: Option<usize>,
    hessian: Option<usize>,
}

impl Problem for Slipped<'_> {
    fn layout(&self) -> &Layout {
        self.instance.layout()
    }

    fn objective(&self, x: &[f64]) -> f64 {
        self.instance.objective(x)
    }

    fn constraints(&self, x: &[f64], values: &mut [f64]) {
        self.instance.constraints(x, values);
    }

    fn derivatives(&self) -> Option<&dyn Derivatives> {
        Some(self)
    }
}

impl Derivatives for Slipped<'_> {
    fn sparsity(&self) -> &Sparsity {
        self.instance.derivatives().unwrap().sparsity()
    }

    fn jacobian(&self, x: &[f64], values: &mut [f64]) {
        self.instance.derivatives().unwrap().jacobian(x, values);
        self.jacobian.into_iter().for_each(|entry| values[entry] *= 1.01);
    }

    fn hessian(&self, x: &[f64], weights: &[f64], values: &mut [f64]) {
        self.instance.derivatives().unwrap().hessian(x, weights, values);
        self.hessian.into_iter().for_each(|entry| values[entry] *= 1.01);
    }
}

#[test]
fn exact_derivatives_pass() {
    let mut rng = Xoshiro256PlusPlus::seed_from_u64(3);
    for case in cases() {
        let optimum = aircomp_optim::Solver::Kkt.solve(&case.instance).unwrap().x;
        for x in [case.start_near(0.5, &mut rng), optimum] {
            let check = check_derivatives(&case.instance, &x).unwrap();
            assert!(check.passes(), "{} at {x:?}: {check}", case.name);
        }
    }
}

#[test]
fn a_slip_in_any_entry_is_found_through_intermediates_too() {
    let text = "index k = 1..K\nparam h[k]\nvar g\nvar b[k]\n\
        maximize log(sum(k, h[k]*b[k]^2)) - g^3\nconstraint c[k]: g*b[k] >= sum(k, b[k])^2";
    let data = Data::new().with("h", [1.0, 2.0, 3.0]);
    let instance = &Model::parse("sums", text).unwrap().instance(&data).unwrap();
    let (x, sparsity) = ([0.7, 0.3, -1.1, 1.9], instance.derivatives().unwrap().sparsity());
    assert!(sparsity.intermediates > 0);
    let order_of_worst = |jacobian, hessian| {
        let check = check_derivatives(&Slipped { instance, jacobian, hessian }, &x).unwrap();
        check.mismatches.first().map(|worst| worst.variables.len())
    };
    assert_eq!(order_of_worst(None, None), None);
    (0..sparsity.jacobian.len()).for_each(|it| assert_eq!(order_of_worst(Some(it), None), Some(1)));
    (0..sparsity.hessian.len()).for_each(|it| assert_eq!(order_of_worst(None, Some(it)), Some(2)));
}

#[test]
fn the_worst_entry_is_named_with_the_sign_that_it_was_stated_in() {
    let problem = ClosureProblem::maximize(|x| x[0] * x[1])
        .gradient(|x, g| g.copy_from_slice(&[1.001 * x[1], x[0]]))
        .variables("p", 2, 0.0..)
        .at_least("floor", |x| x[0] + x[1] * x[1], 1.0)
        .gradient(|x, g| g.copy_from_slice(&[1.0, x[1]]));
    assert_eq!(
        check_derivatives(&problem.build().unwrap(), &[2.0, 3.0]).unwrap().to_string(),
        "wrong in 2 of 4 entries; the derivative of `floor` by `p[2]` is given as 3.000000e0, \
         but differences give 6.000000e0"
    );
}

#[test]
fn a_slip_is_found_in_any_units() {
    for (unit, size) in [(1e-12, 1e9), (1e9, 1e-15), (1e-9, 1e-20)] {
        for (slope, stray, is_right) in
            [(3.0, 0.0, true), (3.003, 0.0, false), (3.0, 1.0, false), (f64::NAN, 0.0, false)]
        {
            let problem = ClosureProblem::minimize(move |x| size * (x[0] / unit).powi(3))
                .gradient(move |x, g| {
                    g[0] = slope * size / unit * (x[0] / unit).powi(2);
                    g[1] = stray * size / unit;
                })
                .variables("x", 2, ..);
            let check = check_derivatives(&problem.build().unwrap(), &[0.7 * unit, unit]).unwrap();
            assert_eq!(check.passes(), is_right, "{unit}, {size}: {check}");
        }
    }
}

#[test]
fn a_check_of_nothing_does_not_pass() {
    let problem = sum_power([1.0, 2.0], 1.0, 10.0).build().unwrap();
    let check = check_derivatives(&problem, &[1.0; 3]).unwrap();
    assert!(!check.passes());
    assert_eq!(check.to_string(), "the problem supplies no derivatives");
}

#[test]
fn a_point_that_cannot_be_used_is_an_error() {
    let problem = model("var x >= -1; minimize x; constraint c: log(x) <= 1");
    let error = |x: &[f64]| check_derivatives(&problem, x).unwrap_err();
    assert_eq!(error(&[-2.0]), ProblemError::BadPoint("x".to_owned()));
    assert_eq!(error(&[-0.5]), ProblemError::BadPoint("c".to_owned()));
    assert!(matches!(error(&[]), ProblemError::WrongLength { .. }));
}
