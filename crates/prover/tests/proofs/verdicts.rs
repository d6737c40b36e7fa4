//! The verdicts of the whole prover, on models that are right, wrong, or beyond it.

use std::path::Path;
use std::time::Duration;

use aircomp_model::Model;
use aircomp_policies::{builtin, remarks};
use aircomp_prover::{Proof, Prover, Verdict, prove};

fn proof_of(text: &str) -> Proof {
    prove(&Model::parse("test", text).unwrap_or_else(|error| panic!("{error}")))
}

#[track_caller]
fn assert_proved(proof: &Proof) {
    assert_eq!(proof.verdict(), Verdict::Proved, "{}{:#?}", proof.model(), proof.obligations());
    let theorem = aircomp_kernel::replay(&proof.certificate().unwrap().to_string()).unwrap();
    assert!(theorem.is_about(proof.model()));
}

/// A built-in model with each of these texts replaced.
fn rewritten(name: &str, changes: &[(&str, &str)]) -> String {
    changes.iter().fold(builtin(name).unwrap().text().to_owned(), |text, (old, new)| {
        assert!(text.contains(old), "{old}");
        text.replace(old, new)
    })
}

/// The outcome of one claim about these parameters.
fn claim(params: &str, claim: &str) -> aircomp_prover::Outcome {
    let params: String = params.split(';').map(|param| format!("param {param}\n")).collect();
    let text = format!("{params}var z\nminimize z^2\nsolution z = 0\nclaim it: {claim}");
    proof_of(&text).obligations().last().unwrap().clone()
}

#[test]
fn every_variant_is_proved() {
    let crates = Path::new(env!("CARGO_MANIFEST_DIR")).join("..");
    let folders = ["prover", "crosscheck"].map(|name| crates.join(name).join("tests/variants"));
    let files: Vec<_> = folders.iter().flat_map(|folder| folder.read_dir().unwrap()).collect();
    assert!(files.len() > 20);
    for file in files {
        assert_proved(&prove(&Model::load(file.unwrap().path()).unwrap()));
    }
}

#[test]
fn the_true_remarks_are_proved_and_the_false_ones_refuted() {
    let mut refuted = Vec::new();
    for remark in remarks() {
        for outcome in prove(&remark.model()).obligations() {
            assert_ne!(outcome.verdict(), Verdict::Unknown, "{outcome:?}");
            refuted.extend(outcome.counterexample().map(|_| outcome.name().to_owned()));
        }
    }
    assert_eq!(refuted, ["g_falls_with_power", "b_rises_with_power", "g_rises_with_limit"]);
}

#[test]
fn the_way_a_model_is_written_changes_no_verdict() {
    let (budget, error) = ("sum(k, b[k]^2) <= P", "sum(k, (g*h[k]*b[k] - 1)^2) + sigma2*g^2");
    let (value, in_decibels) = ("solution objective", format!("10*log({error})/log(10)"));
    let ways: [(&str, &[(&str, &str)]); 14] = [
        (
            "sum-power",
            &[("h[k]", "λ[k]"), ("w[k]", "lambda[k]"), ("sigma2", "S"), ("b[k]", "on[k]")],
        ),
        ("sum-power", &[(budget, "1 - sum(k, b[k]*b[k]/P) >= 0")]),
        ("sum-power", &[(budget, "sum(k, b[k]^2) == P")]),
        ("sum-power", &[(budget, "sqrt(sum(k, b[k]^2)) <= sqrt(P)")]),
        ("sum-power", &[(budget, "P / sum(k, b[k]^2) >= 1")]),
        ("sum-power", &[(error, &in_decibels), (value, "#"), ("claim", "#")]),
        ("sum-power", &[("w[k] / g", "w[k]*sqrt(P) / sqrt(sum(k, w[k]^2))")]),
        (
            "sum-power",
            &[(
                "sum(k, w[k]^2) / P",
                "sum(k, P*h[k]^2 / (sigma2^2 + 2*sigma2*P*h[k]^2 + P^2*h[k]^4))",
            )],
        ),
        ("sum-power", &[("sum(k, w[k]^2)", "sum(j, w[j]^2)"), ("1..K", "1..K\nindex j = 1..K")]),
        (
            "min-power",
            &[(
                "root M > 0: sum(k, 1 / (1 + M*h[k]^2)) == eps",
                "let M = 1/m\nroot m > 0: sum(k, h[k]^2 / (m + h[k]^2)) == K - eps",
            )],
        ),
        (
            "min-power",
            &[("sum(k, 1 / (1 + M*h[k]^2)) == eps", "M*slack == sum(k, (1 - tau[k])^2 / h[k]^2)")],
        ),
        ("peak-power", &[("b[k]^2 <= Pmax", "abs(b[k]) <= sqrt(Pmax)")]),
        ("peak-power", &[("constraint", "#"), ("var b[k]", "var b[k] >= 0, <= sqrt(Pmax)")]),
        ("peak-power", &[("min(sqrt(Pmax), 1 / (g*h[k]))", "sqrt(min(Pmax, 1 / (g*h[k])^2))")]),
    ];
    for (name, changes) in ways {
        assert_proved(&proof_of(&rewritten(name, changes)));
    }
    let text = builtin("min-power").unwrap().text();
    assert_proved(&proof_of(&text.lines().rev().collect::<Vec<_>>().join("\n")));
}

#[test]
fn a_quotient_of_equals_is_one_only_if_they_are_not_zero() {
    assert_eq!(claim("a", "(a - a)/(a - a) == 1").verdict(), Verdict::Refuted);
    assert_eq!(claim("x", "x/x == 1").verdict(), Verdict::Refuted);
    assert_eq!(claim("x > 0", "x/x == 1").verdict(), Verdict::Proved);
}

#[test]
fn thirty_terms_cancel_in_any_order() {
    assert_eq!(claim("a;b;c;d", "a + b + c + d - a - c == b + d").verdict(), Verdict::Proved);
    let names: Vec<String> = (0..30).map(|at| format!("x{at}")).collect();
    let half = |first| names.iter().skip(first).step_by(2).rev().cloned().collect::<Vec<_>>();
    let identity =
        format!("{} - {} == {}", names.join(" + "), half(0).join(" - "), half(1).join(" + "));
    assert_eq!(claim(&names.join(";"), &identity).verdict(), Verdict::Proved);
}

#[test]
fn a_negative_factor_turns_an_inequality_round() {
    assert_eq!(claim("a;b", "a >= b where -sqrt(3)*(a - b) <= 0").verdict(), Verdict::Proved);
    assert_eq!(claim("a;b", "a <= b where -sqrt(3)*(a - b) <= 0").verdict(), Verdict::Refuted);
}

#[test]
fn the_root_of_a_square_keeps_no_sign() {
    let outcome = claim("x", "sqrt(x^2) == x");
    assert!(outcome.counterexample().unwrap().to_string().starts_with("x = -2"));
    assert_eq!(claim("x >= 0", "sqrt(x^2) == x").verdict(), Verdict::Proved);
}

#[test]
fn the_laws_of_the_functions_are_applied_where_they_hold() {
    for truth in [
        "sqrt(a^2 + 2*a + 1) == abs(a + 1)",
        "sqrt(8*x) == 2*sqrt(2)*sqrt(x)",
        "x^(1/4)*x^(1/4) == sqrt(x)",
        "exp(a)*exp(b) == exp(a + b)",
        "log(x^3*exp(a)) == a + 3*log(x)",
        "log(1 + x) >= x / (1 + x)",
        "sqrt(x + 1) > sqrt(x)",
        "abs(a + b) <= abs(a) + abs(b)",
        "a^2 + b^2 + x^2 >= a*b + b*x + x*a",
    ] {
        assert_eq!(claim("a;b;x > 0", truth).verdict(), Verdict::Proved, "{truth}");
    }
    for falsehood in ["sqrt(a*b) == sqrt(a)*sqrt(b)", "log(a^2) == 2*log(a)", "(a^2)^(3/2) == a^3"]
    {
        assert_eq!(claim("a < 0;b < 0", falsehood).verdict(), Verdict::Refuted, "{falsehood}");
    }
}

#[test]
fn contradictory_assumptions_are_reported_and_not_used() {
    let proof = proof_of(
        "param a\nparam b\nassume a > b\nassume b > a + 1\nvar z\nminimize z^2\nsolution z = 1",
    );
    assert_eq!(proof.verdict(), Verdict::Unknown);
    assert!(proof.obligations().iter().all(|it| it.reason().unwrap().contains("contradict")));
    assert!(claim("x", "x == 7 where x > 1 and x < 0").reason().unwrap().contains("contradict"));
}

#[test]
fn a_claim_about_the_optimum_waits_for_the_optimum_to_be_proved() {
    let proof = proof_of("var x\nminimize x^2\nsolution x = 1\nclaim zero: objective == 0");
    assert_eq!(proof.verdict(), Verdict::Refuted);
    assert_eq!(proof.obligations().last().unwrap().verdict(), Verdict::Unknown);
}

#[test]
fn a_claim_about_a_variable_waits_for_the_optimum_and_one_about_data_is_marked() {
    let claims = "claim direct: x < 0\nclaim by_let: twice < 0\nclaim by_root: r < 0\n\
                  claim by_where: a < 0 where x > 0\nclaim formula: guess < 0";
    let proof = proof_of(&format!(
        "param a > 0\nvar x\nminimize (x - a)^2\nlet guess = -a\nsolution x = guess\n\
         let twice = 2*x\nroot r: r == x\n{claims}"
    ));
    let (formula, waiting) = proof.obligations()[4..].split_last().unwrap();
    assert_eq!(waiting.len(), 4);
    assert!(waiting.iter().all(|it| it.reason().unwrap().contains("rests on `global`")));
    assert_eq!(formula.verdict(), Verdict::Proved);
    assert!(formula.notes()[0].contains("the formulas alone"));
    assert!(proof.latex().contains("rests on") && proof.latex().contains("the formulas alone"));
}

#[test]
fn a_domain_is_noted_unless_the_stated_limits_lie_within_it() {
    let notes = |problem: &str| {
        let proof = proof_of(&format!("{}\nsolution x = 1", problem.replace("; ", "\n")));
        assert_proved(&proof);
        let notes = proof.obligations()[3].notes().join("\n");
        assert_eq!(proof.latex().contains("cuts off"), !notes.is_empty());
        notes
    };
    for (problem, cut) in [
        ("var x >= -8, <= 1; maximize x^(2/3)", "`x^(2 / 3)` has no value where `x < 0`"),
        ("var x <= 1; let y = (x + 3)^0.5; maximize y", "where `x + 3 < 0`"),
        ("var x >= -8, <= 1; maximize x; constraint c: x^(1/3) >= 0", "where `x < 0`"),
        ("var x <= 1; maximize log(x)", "`log(x)`"),
    ] {
        assert!(notes(problem).contains(cut), "{problem}: {}", notes(problem));
    }
    for problem in [
        "var x >= 0, <= 1; maximize x^(2/3)",
        "var x >= 0.5, <= 1; maximize log(x)",
        "var x <= 1; maximize sqrt(x); constraint c: 2*x >= 0",
        "param a > 0; var x; minimize a^(2/3)*(x - 1)^(4/2)",
    ] {
        assert_eq!(notes(problem), "", "{problem}");
    }
}

#[test]
fn what_is_beyond_the_search_is_unknown_with_the_statement_at_which_it_stuck() {
    assert!(
        claim("a", "sin(a) <= a^2 + 1").reason().unwrap().contains("`sin(a) - (a^2 + 1)` <= 0")
    );
    let proof = proof_of("var x\nminimize x^2");
    assert!(proof.obligations()[0].reason().unwrap().contains("no closed form"));
}

#[test]
fn reaching_the_time_limit_gives_unknown() {
    let model = builtin("sum-power").unwrap().model();
    let proof = Prover::default().time_limit(Duration::ZERO).prove(&model);
    assert!(proof.certificate().is_none());
    assert!(proof.obligations().iter().all(|it| it.reason().unwrap().contains("time limit")));
    assert_proved(&Prover::default().time_limit(Duration::MAX).prove(&model));
}
