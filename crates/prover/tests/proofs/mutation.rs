//! Through the whole prover, no slip is proved, and a formula that is only written another way is.

use std::time::Duration;

use aircomp_crosscheck::mutate::{Mutant, mutants};
use aircomp_model::{Data, Instance, Model};
use aircomp_optim::ClosedForm;
use aircomp_prover::{Outcome, Proof, Prover, Verdict, prove};

use crate::{builtin, parse};

const VARIANTS: [&str; 5] = [
    include_str!("../../../crosscheck/tests/variants/weighted.air"),
    include_str!("../../../crosscheck/tests/variants/estimation-error.air"),
    include_str!("../../../crosscheck/tests/variants/priced-power.air"),
    include_str!("../../../crosscheck/tests/variants/unbiased.air"),
    include_str!("../../../crosscheck/tests/variants/water-filling.air"),
];
const ERROR: &str = "sum(k, sigma2 / (sigma2 + P*h[k]^2))";

fn altered(name: &str, from: &str, to: &str) -> Model {
    assert!(builtin(name).text().contains(from), "`{from}` is not in {name}");
    parse(&builtin(name).text().replace(from, to))
}

fn first_unproved(proof: &Proof) -> Option<&Outcome> {
    proof.obligations().iter().find(|it| it.verdict() != Verdict::Proved)
}

fn refuted(proof: &Proof) -> Option<&Outcome> {
    proof.obligations().iter().find(|it| it.verdict() == Verdict::Refuted)
}

/// Data from a plain lattice, so that the search under test has no say in what counts as a slip.
fn lattice(model: &Model) -> Vec<Instance> {
    let instance = |n: usize| {
        let mut data = Data::new().with("K", 1 + n % 5);
        for (at, parameter) in model.parameters().iter().enumerate() {
            let phase = |k: usize| (((n * 37 + at * 11 + k * 5) as f64).powi(2) * 0.618).fract();
            let entry = |k: usize| 10f64.powf(3.0 * phase(k) - 1.5);
            match parameter.sizes() {
                [] => data.set(parameter.name(), entry(0)),
                _ => data.set(parameter.name(), (0..1 + n % 5).map(entry).collect::<Vec<_>>()),
            }
        }
        model.instance(&data).ok()
    };
    (0..200).filter_map(instance).collect()
}

/// Whether the mutant differs from `model` on the counterexample. The lattice has no zeros and no
/// negative numbers, at which more changes matter, and doubles cannot tell that a divisor is zero.
fn differs_at(mutant: &Mutant, model: &Model, outcome: &Outcome) -> bool {
    let data = outcome.counterexample().unwrap().data();
    mutant.differs_on(&[model.instance(data).unwrap()])
        || (outcome.name() == "defined"
            && mutant.model.instance(data).unwrap().candidate().is_err())
}

fn judge_the_mutants_of(models: &[Model], least_slips: usize) {
    // A slip that is neither proved nor refuted takes all the time that it is given.
    let hurried = Prover::default().time_limit(Duration::from_secs(2));
    let (mut slips, mut harmless, mut missed, mut unproved) = (0, 0, Vec::new(), Vec::new());
    for model in models {
        let instances = lattice(model);
        for mutant in mutants(model) {
            let (is_slip, slip) = (mutant.differs_on(&instances), &mutant.slip);
            let proof = if is_slip { hurried.prove(&mutant.model) } else { prove(&mutant.model) };
            if is_slip {
                assert_ne!(proof.verdict(), Verdict::Proved, "{slip}");
                slips += 1;
                missed.extend(refuted(&proof).is_none().then(|| slip.clone()));
            } else if let Some(outcome) = refuted(&proof) {
                assert!(differs_at(&mutant, model, outcome), "{slip}: {outcome:?}");
            } else {
                harmless += 1;
                unproved.extend(first_unproved(&proof).map(|it| format!("{slip}: {it:?}")));
            }
        }
    }
    println!("{} of {slips} slips are not refuted: {missed:#?}", missed.len());
    println!("{} of {harmless} harmless changes are not proved: {unproved:#?}", unproved.len());
    assert!(slips >= least_slips && missed.len() * 20 <= slips && unproved.is_empty());
}

#[test]
fn slips_in_the_built_in_models_are_refuted_and_harmless_changes_proved() {
    judge_the_mutants_of(&["sum-power", "min-power", "peak-power"].map(builtin), 250);
}

#[test]
fn slips_in_other_models_are_refuted_and_harmless_changes_proved() {
    judge_the_mutants_of(&VARIANTS.map(parse), 250);
}

#[test]
fn each_correct_rewriting_is_proved() {
    let (w, slack) = ("P*h[k] / (sigma2 + P*h[k]^2)", "eps - sum(k, tau[k]^2)");
    let (equation, peak) = ("sum(k, 1 / (1 + M*h[k]^2)) == eps", "min(sqrt(Pmax), 1 / (g*h[k]))");
    let peak_error = "sum(k, max(0, 1 - g*reach[k])^2) + sigma2*g^2";
    let rewritings = [
        ("sum-power", w, "1 / (h[k] + sigma2/(P*h[k]))"),
        ("sum-power", w, "(1 - sigma2/(sigma2 + P*h[k]^2)) / h[k]"),
        ("sum-power", w, "exp(log(P) + log(h[k]) - log(sigma2 + P*h[k]^2))"),
        ("sum-power", w, "P*h[k] / ((sqrt(sigma2) + sqrt(P)*h[k])^2 - 2*sqrt(sigma2*P)*h[k])"),
        ("sum-power", ERROR, "K - sum(k, h[k]*w[k])"),
        ("sum-power", ERROR, "sum(k, (g*h[k]*b[k])^2 - 2*g*h[k]*b[k] + 1) + sigma2*g^2"),
        ("sum-power", "w[k] / g", "w[k]*sqrt(P / sum(k, w[k]^2))"),
        ("sum-power", "w[k] / g", "(w[k] / g + 1e90) - 1e90"),
        ("sum-power", "w[k] / g", "(w[k]^3)^(1/3) / g"),
        ("min-power", slack, "sum(k, tau[k]*(1 - tau[k]))"),
        ("min-power", slack, "M*sum(k, h[k]^2*tau[k]^2)"),
        ("min-power", "M*h[k]*tau[k] / g", "(1 - tau[k]) / (g*h[k])"),
        ("min-power", equation, "sum(k, 1 - tau[k]) == K - eps"),
        ("min-power", equation, "sum(k, M*h[k]^2 / (1 + M*h[k]^2)) == K - eps"),
        ("min-power", "= sigma2*M", "= sum(k, b[k]^2)"),
        ("peak-power", peak, "1 / max(1/sqrt(Pmax), g*h[k])"),
        ("peak-power", peak, "sqrt(Pmax) - max(0, sqrt(Pmax) - 1/(g*h[k]))"),
        ("peak-power", peak, "(sqrt(Pmax) + 1/(g*h[k]) - abs(sqrt(Pmax) - 1/(g*h[k]))) / 2"),
        ("peak-power", peak_error, "sum(k, 1 - min(1, g*reach[k]))"),
    ];
    let failure = |(name, from, to): (&str, &str, &str)| {
        first_unproved(&prove(&altered(name, from, to))).map(|it| format!("{to}: {it:?}"))
    };
    let unproved: Vec<_> = rewritings.into_iter().filter_map(failure).collect();
    assert!(unproved.is_empty(), "{unproved:#?}");
}

/// The first obligation that is not proved is `name`, and is refuted. Returns K there.
#[track_caller]
fn size_that_refutes(model: &Model, name: &str) -> f64 {
    let proof = prove(model);
    assert!(proof.verdict() == Verdict::Refuted && proof.certificate().is_none());
    let outcome = first_unproved(&proof).unwrap();
    assert_eq!((outcome.name(), outcome.verdict()), (name, Verdict::Refuted), "{outcome:?}");
    outcome.counterexample().unwrap().data().get("K").unwrap().numbers()[0]
}

#[test]
fn a_value_that_is_off_by_one_part_in_1e20_is_refuted() {
    size_that_refutes(&altered("sum-power", ERROR, &format!("{ERROR}*(1 + 1e-20)")), "value");
    size_that_refutes(&altered("min-power", "= sigma2*M", "= sigma2*M*(1 - 1e-20)"), "value");
}

#[test]
fn a_formula_that_is_right_for_up_to_five_sensors_is_refuted_at_six() {
    for error in ["max(0, K - 5)", "(K - 1)*(K - 2)*(K - 3)*(K - 4)*(K - 5)"] {
        let model = altered("sum-power", ERROR, &format!("{ERROR} + {error}"));
        assert_eq!(size_that_refutes(&model, "value"), 6.0, "{error}");
    }
}

#[test]
fn a_saddle_is_proved_to_meet_the_kkt_conditions_and_refuted_as_an_optimum() {
    let problem = builtin("sum-power").text().split("let w").next().unwrap().to_owned();
    let silence = "solution g = 0\nsolution b[k] = 0\nsolution objective = K";
    size_that_refutes(&parse(&(problem + silence)), "global");
}
