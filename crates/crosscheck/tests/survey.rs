//! Generated instances are admissible and varied, and find the slips that hide on easy data.

mod common;

use aircomp_crosscheck::{
    Family, Findings, Survey, Verdict, admissible_instances, assert_always_agrees, check,
};
use aircomp_model::{Data, Instance, Model, Value};
use aircomp_optim::{Candidate, ClosureProblem, NoCandidate};
use common::{altered, builtin};

fn survey(text: &str) -> Findings {
    Survey::default().run(&Model::parse("test", text).unwrap()).unwrap()
}

fn instances(declarations: &str, fixed: &Data) -> Vec<Instance> {
    let text = format!("index k = 1..K\n{declarations}\nvar x\nminimize x^2");
    admissible_instances(&Model::parse("test", &text).unwrap(), fixed, 0, 200, 8).unwrap()
}

fn numbers<'a>(data: &'a Data, name: &str) -> &'a [f64] {
    data.get(name).unwrap().numbers()
}

#[test]
fn the_slips_that_unit_noise_and_equal_gains_hide_shrink_to_round_data() {
    for slip in ["P*h[k] / (sqrt(sigma2) + P*h[k]^2)", "P*h[k] / (sigma2 + P*h[k])"] {
        let model = altered("sum-power", "P*h[k] / (sigma2 + P*h[k]^2)", slip);
        let findings = Survey::default().run(&model).unwrap();
        assert_eq!(findings.verdict, Verdict::Disagree);
        let data = findings.failing_data().unwrap();
        assert_eq!(numbers(data, "K"), [1.0], "{findings}");
        assert!(
            data.iter().all(|(_, value)| value.numbers()[0].to_string().len() <= 3),
            "{findings}"
        );
        let again = model.instance(data).unwrap();
        assert_eq!(
            check(&again, &again).unwrap().faults,
            findings.counterexample.unwrap().report.faults
        );
    }
}

#[test]
fn a_slip_that_needs_many_sensors_shrinks_to_the_fewest() {
    let model = altered("sum-power", "w[k] / g", "w[k] / g * min(1, 30/K)");
    let findings = Survey::default().run(&model).unwrap();
    assert_eq!(numbers(findings.failing_data().unwrap(), "K"), [31.0], "{findings}");
}

#[test]
fn a_narrow_branch_is_reached_by_steering() {
    let head =
        "param a > 0\nvar x\nminimize (x - max(700, min(a, 701)))^2 + 1\nconstraint low: x >= 0\n";
    let findings = survey(&format!(
        "{head}solution x = max(700, min(a, 701)) + max(0, min(a - 700, 701 - a))"
    ));
    assert_eq!(findings.verdict, Verdict::Disagree, "{findings}");
}

#[test]
fn what_cannot_be_reached_is_reported() {
    let findings = assert_always_agrees(&builtin("sum-power"));
    assert_eq!(findings.never_reached, ["`power` slack"]);
    assert!(findings.instances >= 100 && findings.sizes[0].1 == 1 && findings.sizes[0].2 >= 200);
    assert_eq!(assert_always_agrees(&builtin("peak-power")).never_reached, [""; 0]);
}

#[test]
fn assumptions_that_starve_rejection_are_met() {
    let assumptions = [
        "P > sum(k, 1/h[k]^2)",
        "5 < h[k] < 5.01",
        "sum(k, h[k]) == 1",
        "h[k] == 2*a[k]",
        "K < P < K + 0.001 and a[k] > h[k]",
    ];
    for assumption in assumptions {
        let all = instances(
            &format!("param h[k] > 0\nparam a[k]\nparam P > 0\nassume {assumption}"),
            &Data::new(),
        );
        assert!(all.len() >= 150, "{assumption}: {}", all.len());
        assert!(all.iter().all(|it| it.failed_assumption().is_none()));
        assert!(all.iter().any(|it| it.size("K") == Some(8)), "{assumption}");
    }
}

#[test]
fn values_cover_their_ranges_and_come_close_to_an_assumption() {
    let all = instances(
        "param a\nparam z >= 0\nparam t > 0, < 1\nparam eps > 0 default 5\nassume eps < K",
        &Data::new(),
    );
    let some =
        |name: &str, test: fn(f64) -> bool| all.iter().any(|it| test(numbers(it.data(), name)[0]));
    assert!(some("a", |a| a < -1e6) && some("a", |a| a > 1e6) && some("z", |z| z == 0.0));
    assert!(
        some("t", |t| t < 1e-6) && some("t", |t| t > 0.999999) && some("eps", |eps| eps < 1e-6)
    );
    assert!(
        all.iter().any(|it| numbers(it.data(), "eps")[0] > 0.999 * it.size("K").unwrap() as f64)
    );
}

#[test]
fn fixed_values_and_formulas_stay_fixed() {
    let fixed = Data::new().with("P", Value::formula("10*K")).with("h", 2.0);
    let all = instances("param h[k] > 0\nparam P > 0\nparam s > 0\nassume s > P", &fixed);
    assert_eq!(all.len(), 200);
    for instance in all {
        let size = instance.size("K").unwrap();
        assert_eq!(numbers(instance.data(), "P"), [10.0 * size as f64]);
        assert_eq!(numbers(instance.data(), "h"), vec![2.0; size]);
    }
    let slip = altered("sum-power", "P*h[k] / (sigma2", "P*h[k] / (sqrt(sigma2)");
    let findings =
        Survey::default().fix(Data::new().with("sigma2", 1).with("K", 3)).run(&slip).unwrap();
    assert_eq!(
        (findings.verdict, &findings.sizes[..]),
        (Verdict::Agree, &[("K".to_owned(), 3, 3)][..])
    );
}

#[test]
fn bad_fixed_data_is_an_error() {
    for (name, value) in [("P", -1.0), ("Q", 1.0), ("K", 1e12), ("K", 0.5)] {
        let outcome =
            Survey::default().fix(Data::new().with(name, value)).run(&builtin("sum-power"));
        assert!(outcome.unwrap_err().to_string().contains(name));
    }
}

#[test]
fn the_findings_are_the_same_on_any_number_of_threads() {
    let model = altered("min-power", "= sigma2*M", "= sigma2*M*min(1, 9/K)");
    let run = |threads: usize| {
        let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap();
        let findings = pool.install(|| Survey::default().seed(7).run(&model).unwrap());
        (findings.instances, findings.failing_data().unwrap().clone())
    };
    assert_eq!(run(1), run(5));
}

#[test]
fn with_nothing_decided_the_verdict_is_undecided() {
    let base = "param a > 0\nvar x\nminimize (x - a)^2\nsolution x = a\n";
    for extra in ["assume a < 0", "constraint low: x <= -1\nconstraint high: x >= 1"] {
        let findings = survey(&format!("{base}{extra}"));
        assert_eq!((findings.verdict, findings.agreed), (Verdict::Undecided, 0), "{findings}");
    }
    let model = Model::parse("test", base).unwrap();
    let absent = Family::from(&model).try_closed_form(|_| Err(NoCandidate::Absent));
    assert_eq!(Survey::default().run(absent).unwrap().verdict, Verdict::Undecided);
}

#[test]
fn a_model_takes_a_closed_form_from_outside() {
    let model = Model::parse("test", "param a\nvar x\nminimize (x - a)^2 + x^2").unwrap();
    assert_always_agrees(&model);
    let family = |share: f64| {
        Family::from(&model).closed_form(move |it| Candidate::new([share * it.number("a")]))
    };
    assert_always_agrees(family(0.5));
    assert_eq!(Survey::default().run(family(0.51)).unwrap().verdict, Verdict::Disagree);
}

#[test]
fn closures_get_assumptions_claims_and_shrinking() {
    let declarations =
        "index k = 1..K\nparam a[k] > 0\nparam cap > 0\nclaim relief: objective decreasing in cap";
    let mean = |a: &[f64]| a.iter().sum::<f64>() / a.len() as f64;
    let capped = Family::new("capped mean", declarations, |data| {
        let a = data["a"].to_vec();
        ClosureProblem::minimize(move |x| a.iter().map(|a| (x[0] - a).powi(2)).sum())
            .variable("x", ..)
            .at_most("cap", |x| x[0], data.number("cap"))
            .build()
    })
    .unwrap()
    .closed_form(move |data| Candidate::new([mean(&data["a"])]));
    let findings = Survey::default().run(capped.clone()).unwrap();
    assert!(findings.to_string().contains("infeasible: it breaks `cap`"), "{findings}");

    let loose = capped.assume(move |data| mean(&data["a"]) < data.number("cap"));
    assert_always_agrees(
        loose.clone().claim_at_most("capped", |data, at| [at.x[0], data.number("cap")]),
    );
    let findings = Survey::default()
        .run(loose.claim_at_most("first", |data, at| [at.x[0], data["a"][0]]))
        .unwrap();
    assert_eq!(numbers(findings.failing_data().unwrap(), "K"), [2.0], "{findings}");
}

#[test]
fn a_report_says_which_assumptions_narrowed_it() {
    let findings = Survey::default().instances(3).run(&builtin("min-power")).unwrap();
    assert!(findings.to_string().contains("tested only where eps < K"), "{findings}");
}
