//! Every slip that changes a closed form is caught, and no rewriting that keeps it is flagged.

mod common;

use aircomp_crosscheck::mutate::mutants;
use aircomp_crosscheck::{Survey, Verdict};
use aircomp_model::{Data, Instance, Model};
use aircomp_optim::ClosedForm;
use common::{altered, builtin};

/// Data from a plain lattice, so that the generator under test has no say in what counts as a slip.
fn lattice(model: &Model) -> Vec<Instance> {
    let instance = |n: usize| {
        let mut data = Data::new().with("K", 1 + n % 5);
        for (at, parameter) in model.parameters().iter().enumerate() {
            let entry = |k: usize| {
                10f64
                    .powf(3.0 * (((n * 37 + at * 11 + k * 5) as f64).powi(2) * 0.618).fract() - 1.5)
            };
            match parameter.sizes() {
                [] => data.set(parameter.name(), entry(0)),
                _ => data.set(parameter.name(), (0..1 + n % 5).map(entry).collect::<Vec<_>>()),
            }
        }
        model.instance(&data).ok()
    };
    (0..200).filter_map(instance).collect()
}

/// Returns how many slips changed the mathematics.
fn catches_every_slip(model: &Model) -> usize {
    let findings = Survey::default().run(model).unwrap();
    assert_eq!(findings.verdict, Verdict::Agree, "{findings}");
    let instances = lattice(model);
    // Doubles cannot tell that a divisor is zero, but it is where they lose the value every time.
    let has_value = |model: &Model| {
        instances.iter().any(|at| model.instance(at.data()).is_ok_and(|it| it.candidate().is_ok()))
    };
    let (slips, harmless): (Vec<_>, Vec<_>) = mutants(model)
        .into_iter()
        .partition(|it| it.differs_on(&instances) || !has_value(&it.model));
    let verdict = |survey: Survey, model: &Model| survey.run(model).unwrap().verdict;
    let missed: Vec<_> = slips
        .iter()
        .filter(|it| verdict(Survey::default().unshrunk(), &it.model) != Verdict::Disagree)
        .map(|it| &it.slip)
        .collect();
    let flagged: Vec<_> = harmless
        .iter()
        .filter(|it| verdict(Survey::default().instances(16), &it.model) == Verdict::Disagree)
        .map(|it| &it.slip)
        .collect();
    println!("{findings}{} slips, {} harmless changes", slips.len(), harmless.len());
    assert!(missed.is_empty() && flagged.is_empty(), "missed {missed:#?}, flagged {flagged:#?}");
    slips.len()
}

#[test]
fn every_slip_in_the_built_in_models_is_caught() {
    let slips =
        ["sum-power", "min-power", "peak-power"].map(|name| catches_every_slip(&builtin(name)));
    assert!(slips.iter().sum::<usize>() >= 100, "{slips:?}");
}

macro_rules! variants {
    ($($test:ident: $file:literal,)*) => {$(
        #[test]
        fn $test() {
            let model = Model::parse($file, include_str!(concat!("variants/", $file))).unwrap();
            assert!(catches_every_slip(&model) >= 25);
        }
    )*};
}

variants! {
    every_slip_with_weights_is_caught: "weighted.air",
    every_slip_with_an_extra_error_term_is_caught: "estimation-error.air",
    every_slip_with_priced_power_is_caught: "priced-power.air",
    every_slip_with_an_equality_is_caught: "unbiased.air",
    every_slip_in_water_filling_is_caught: "water-filling.air",
}

#[test]
fn no_correct_rewriting_is_flagged_however_poorly_it_rounds() {
    let (w, value) = ("P*h[k] / (sigma2 + P*h[k]^2)", "sum(k, sigma2 / (sigma2 + P*h[k]^2))");
    let (slack, peak) = ("eps - sum(k, tau[k]^2)", "min(sqrt(Pmax), 1 / (g*h[k]))");
    let rewritings = [
        ("sum-power", w, "1 / (h[k] + sigma2/(P*h[k]))"),
        ("sum-power", w, "(1 - sigma2/(sigma2 + P*h[k]^2)) / h[k]"),
        ("sum-power", w, "exp(log(P) + log(h[k]) - log(sigma2 + P*h[k]^2))"),
        ("sum-power", w, "P*h[k]*P*h[k]^2 / ((sigma2 + P*h[k]^2)^2 - sigma2*(sigma2 + P*h[k]^2))"),
        ("sum-power", w, "P*h[k] / ((sqrt(sigma2) + sqrt(P)*h[k])^2 - 2*sqrt(sigma2*P)*h[k])"),
        ("sum-power", value, "K - sum(k, h[k]*w[k])"),
        ("sum-power", value, "sum(k, (g*h[k]*b[k])^2 - 2*g*h[k]*b[k] + 1) + sigma2*g^2"),
        ("sum-power", "w[k] / g", "w[k]*sqrt(P / sum(k, w[k]^2))"),
        ("sum-power", "w[k] / g", "(w[k] / g + 1000) - 1000"),
        ("min-power", slack, "sum(k, tau[k]*(1 - tau[k]))"),
        ("min-power", slack, "M*sum(k, h[k]^2*tau[k]^2)"),
        ("min-power", "M*h[k]*tau[k] / g", "(1 - tau[k]) / (g*h[k])"),
        (
            "min-power",
            "sum(k, 1 / (1 + M*h[k]^2)) == eps",
            "sum(k, M*h[k]^2 / (1 + M*h[k]^2)) == K - eps",
        ),
        ("min-power", "= sigma2*M", "= sum(k, b[k]^2)"),
        ("peak-power", peak, "1 / max(1/sqrt(Pmax), g*h[k])"),
        ("peak-power", peak, "sqrt(Pmax) - max(0, sqrt(Pmax) - 1/(g*h[k]))"),
        ("peak-power", peak, "(sqrt(Pmax) + 1/(g*h[k]) - abs(sqrt(Pmax) - 1/(g*h[k]))) / 2"),
        (
            "peak-power",
            "sum(k, max(0, 1 - g*reach[k])^2) + sigma2*g^2",
            "sum(k, 1 - min(1, g*reach[k]))",
        ),
    ];
    for (seed, (name, from, to)) in (0..).zip(rewritings) {
        let findings =
            Survey::default().seed(seed).instances(40).run(&altered(name, from, to)).unwrap();
        assert_eq!(findings.verdict, Verdict::Agree, "{to}: {findings}");
    }
}
