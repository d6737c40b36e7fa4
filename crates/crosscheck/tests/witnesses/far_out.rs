//! A violation does not look small beside huge terms that cancel.

use aircomp_crosscheck::{Check, Verdict, assert_agrees, check};
use aircomp_model::Data;
use aircomp_optim::{Candidate, ClosureProblem, Problem};

use crate::bind;

#[test]
fn a_point_that_is_far_out_and_infeasible_never_agrees() {
    let text = "var x\nvar y\nvar z\nminimize (z - 1)^2 + 1\nconstraint gap: x - y == 1";
    let model = bind(text, Data::new());
    let closures = ClosureProblem::minimize(|x| (x[2] - 1.0).powi(2) + 1.0);
    let closures = closures.variable("x", ..).variable("y", ..).variable("z", ..);
    let closures = closures.equal("gap", |x| x[0] - x[1], 1.0).build().unwrap();
    for problem in [&model as &dyn Problem, &closures] {
        for (far, expected) in [
            (1e9, Verdict::Disagree),
            (1e12, Verdict::Disagree),
            (1e15, Verdict::Undecided),
            (1e20, Verdict::Undecided),
        ] {
            let report = check(problem, &Candidate::new([far, far, 1.0])).unwrap();
            assert_eq!(report.verdict, expected, "{far}: {report}");
        }
        assert_agrees(problem, &Candidate::new([1e5 + 1.0, 1e5, 1.0]));
    }
    let saved = Data::new().with("x", 1e15).with("y", 1e15).with("z", 1.0);
    assert_ne!(Check::default().run_candidate(&model, &saved).unwrap().verdict, Verdict::Agree);
}

#[test]
fn a_point_that_is_far_out_beats_no_right_formula() {
    let bounded = "index i = 1..2\nvar x[i]\nvar u\nminimize u
constraint c[i]: 2*x[i] - sum(i, x[i]) <= u\nsolution x[i] = 1\nsolution u = 0";
    let problem = bind(bounded, Data::new());
    assert_ne!(check(&problem, &problem).unwrap().verdict, Verdict::Disagree);
    let far = Candidate::new([1e15, 1e15, -1.0]);
    assert_ne!(check(&problem, &far).unwrap().verdict, Verdict::Agree);

    let closures =
        ClosureProblem::minimize(|x| x[2]).variable("x", ..).variable("y", ..).variable("u", ..);
    let closures = closures.at_most("a", |x| x[0] - x[2] - x[1], 0.0).at_most(
        "b",
        |x| x[1] - x[2] - x[0],
        0.0,
    );
    let report = check(&closures.build().unwrap(), &Candidate::new([1.0, 1.0, 0.0])).unwrap();
    assert_ne!(report.verdict, Verdict::Disagree, "{report}");
}

/// No point with `w <= 1` is feasible, though far out it seems so. The optimum is 1, at `w = 3`,
/// and `w = 0` would be better by `lure`.
fn fading(lure: f64) -> [Box<dyn Problem>; 2] {
    let text = "param lure\nvar p >= 0\nvar q >= 0\nvar w
minimize (w*(w - 3))^2 + 1 - lure*max(0, 1 - w^2)^2
constraint a: p/(q + 1) >= 1\nconstraint b: q/(p + 1) >= 1 - max(0, w - 1)^2";
    let closures = ClosureProblem::minimize(move |x| {
        (x[2] * (x[2] - 3.0)).powi(2) + 1.0 - lure * (1.0 - x[2] * x[2]).max(0.0).powi(2)
    });
    let closures = (closures.variable("p", 0.0..).variable("q", 0.0..).variable("w", ..))
        .at_most("a", |x| -x[0] / (x[1] + 1.0), -1.0)
        .at_most("b", |x| -x[1] / (x[0] + 1.0) - (x[2] - 1.0).max(0.0).powi(2), -1.0);
    [Box::new(bind(text, Data::new().with("lure", lure))), Box::new(closures.build().unwrap())]
}

#[test]
fn a_point_at_which_a_constant_has_faded_never_agrees() {
    for problem in fading(0.0) {
        for far in [1e10, 1e16, 1e30] {
            let report = check(&*problem, &Candidate::new([far, far, 0.0])).unwrap();
            assert_ne!(report.verdict, Verdict::Agree, "{far}: {report}");
            let saved = Data::new().with("p", far).with("q", far).with("w", 0);
            let report = Check::default().run_candidate(&*problem, &saved).unwrap();
            assert_ne!(report.verdict, Verdict::Agree, "{far}: {report}");
        }
        assert_agrees(&*problem, &Candidate::new([3.0, 1.0, 3.0]));
    }
}

#[test]
fn a_point_at_which_a_constant_has_faded_beats_no_right_formula() {
    for problem in fading(0.5) {
        assert_agrees(&*problem, &Candidate::new([3.0, 1.0, 3.0]));
    }
}
