//! A variant in plain closures: sensor k's power costs c_k, and the budget is Σ c_k b_k² ≤ P.

use aircomp::prelude::*;

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let (h, c) = ([0.3, 0.8, 1.5], [1.0, 4.0, 0.5]);
    let (sigma2, budget) = (0.2, 6.0);
    let total = |term: &dyn Fn(usize) -> f64| (0..3).map(term).sum::<f64>();

    // x holds the variables in the order of their declaration: g, then each b_k.
    let problem = ClosureProblem::minimize(|x| {
        total(&|k| (x[0] * h[k] * x[1 + k] - 1.0).powi(2)) + sigma2 * x[0].powi(2)
    })
    .variable("g", 0.0..)
    .variables("b", 3, ..)
    .at_most("cost", |x| total(&|k| c[k] * x[1 + k].powi(2)), budget)
    .build()?;

    let closed_form = || {
        let w = |k: usize| budget * h[k] / (sigma2 * c[k] + budget * h[k] * h[k]);
        let g = (total(&|k| c[k] * w(k).powi(2)) / budget).sqrt();
        let error = total(&|k| 1.0 - h[k] * w(k));
        Candidate::new([g, w(0) / g, w(1) / g, w(2) / g]).with_objective(error)
    };

    print!("{}", assert_agrees(&problem, &closed_form));
    Ok(())
}

#[test]
fn the_closed_form_for_costly_power_agrees_with_the_solvers() {
    main().unwrap();
}
