//! False statements are refuted with confirmed data, and true ones never are.

use std::time::{Duration, Instant};

use aircomp_kernel::proof::Proof;
use aircomp_kernel::step::Obligation::{self, Defined, Feasible, Global, Kkt, Value};
use aircomp_model::Model;
use aircomp_prover::Counterexample;
use aircomp_prover::refute::{Effort, Refuter};

const VARIANTS: [&str; 5] = [
    include_str!("../../crosscheck/tests/variants/weighted.air"),
    include_str!("../../crosscheck/tests/variants/estimation-error.air"),
    include_str!("../../crosscheck/tests/variants/priced-power.air"),
    include_str!("../../crosscheck/tests/variants/unbiased.air"),
    include_str!("../../crosscheck/tests/variants/water-filling.air"),
];
const ERROR: &str = "sum(k, sigma2 / (sigma2 + P*h[k]^2))";

fn parse(text: &str) -> Model {
    Model::parse("test", &text.replace("; ", "\n")).unwrap_or_else(|error| panic!("{error}"))
}

fn builtin(name: &str) -> String {
    aircomp_policies::builtin(name).unwrap().model().text().to_owned()
}

fn altered(name: &str, from: &str, to: &str) -> Model {
    assert!(builtin(name).contains(from), "`{from}` is not in {name}");
    parse(&builtin(name).replace(from, to))
}

fn correct_models() -> Vec<Model> {
    let builtins = ["sum-power", "min-power", "peak-power"].map(builtin);
    builtins.iter().map(String::as_str).chain(VARIANTS).map(parse).collect()
}

/// Far enough off that only the count of operations ends a search.
fn later() -> Instant {
    Instant::now() + Duration::from_secs(3600)
}

fn refute(model: &Model, obligation: &Obligation, effort: Effort) -> Option<Counterexample> {
    let found = Refuter::new(model).refute(obligation, effort, later())?;
    println!("{found}");
    let failure = model.instance(found.data()).unwrap().failed_assumption();
    assert!(failure.is_none() || found.reason().contains("shown rounded"), "{found}");
    Some(found)
}

fn first_refuted(model: &Model, effort: Effort) -> Option<(Obligation, Counterexample)> {
    let mut refuter = Refuter::new(model);
    let attempt = |it: Obligation| refuter.refute(&it, effort, later()).map(|found| (it, found));
    Proof::obligations(model).into_iter().find_map(attempt)
}

/// A claim about `data` in a model that is otherwise trivial.
fn claim(data: &str, claim: &str) -> Option<Counterexample> {
    let model = parse(&format!("{data}; var z; minimize z^2; solution z = 0; claim it: {claim}"));
    refute(&model, &Obligation::Claim("it".to_owned()), Effort::Thorough)
}

fn remark(name: &str, claim: &str) -> Option<Counterexample> {
    let model = parse(&format!("{}claim it{claim}", builtin(name)));
    refute(&model, &Obligation::Claim("it".to_owned()), Effort::Thorough)
}

fn root(data: &str, root: &str) -> Option<Counterexample> {
    let model = parse(&format!("{data}; root r{root}; var z; minimize z^2; solution z = r"));
    refute(&model, &Defined, Effort::Quick)
}

fn numbers(found: &Counterexample, name: &str) -> Vec<f64> {
    found.data().get(name).unwrap().numbers().to_vec()
}

#[test]
fn no_correct_model_is_refuted() {
    for model in correct_models() {
        assert_eq!(first_refuted(&model, Effort::Quick), None, "{model}");
    }
    assert_eq!(first_refuted(&parse(&builtin("peak-power")), Effort::Thorough), None);
}

#[test]
fn no_correct_rewriting_is_refuted() {
    let (w, slack) = ("P*h[k] / (sigma2 + P*h[k]^2)", "eps - sum(k, tau[k]^2)");
    let peak = "min(sqrt(Pmax), 1 / (g*h[k]))";
    let rewritings = [
        ("sum-power", w, "(1 - sigma2/(sigma2 + P*h[k]^2)) / h[k]"),
        ("sum-power", w, "exp(log(P) + log(h[k]) - log(sigma2 + P*h[k]^2))"),
        ("sum-power", w, "P*h[k] / ((sqrt(sigma2) + P^0.5*h[k])^2 - 2*sqrt(sigma2*P)*h[k])"),
        ("sum-power", ERROR, "K - sum(k, h[k]*w[k])"),
        ("sum-power", "w[k] / g", "(w[k] / g + 1e90) - 1e90"),
        ("sum-power", "w[k] / g", "(w[k]^3)^(1/3) / g * (sin(P)^2 + cos(P)^2)"),
        ("min-power", slack, "M*sum(k, h[k]^2*tau[k]^2)"),
        ("min-power", "sum(k, 1 / (1 + M*h[k]^2)) == eps", "sum(k, 1 - tau[k]) == K - eps"),
        ("min-power", "= sigma2*M", "= sum(k, b[k]^2)"),
        ("peak-power", peak, "1 / max(1/sqrt(Pmax), g*h[k])"),
        ("peak-power", peak, "(sqrt(Pmax) + 1/(g*h[k]) - abs(sqrt(Pmax) - 1/(g*h[k]))) / 2"),
    ];
    for (name, from, to) in rewritings {
        assert_eq!(first_refuted(&altered(name, from, to), Effort::Quick), None, "{to}");
    }
}

#[test]
fn a_value_that_is_off_in_a_far_digit_is_refuted() {
    for part in ["1e-20", "1e-40", "1e-300"] {
        let rational = altered("sum-power", ERROR, &format!("{ERROR} * (1 + {part})"));
        let through_a_root =
            altered("min-power", "= sigma2*M", &format!("= sigma2*M*(1 - {part})"));
        for model in [rational, through_a_root] {
            let found = refute(&model, &Value, Effort::Quick).expect(part);
            assert!(found.reason().contains("a difference of"), "{found}");
        }
    }
    let hidden = altered("min-power", "= sigma2*M", "= sigma2*M*(1 + exp(-9)^50)");
    assert!(refute(&hidden, &Value, Effort::Thorough).is_some());
}

#[test]
fn a_point_that_is_off_in_a_far_digit_is_refuted() {
    let scaled = |factor| altered("sum-power", "w[k] / g", &format!("w[k] / g * ({factor})"));
    assert!(refute(&scaled("1 + 1e-40"), &Feasible, Effort::Quick).is_some());
    assert_eq!(refute(&scaled("1 - 1e-40"), &Feasible, Effort::Quick), None);
    assert!(refute(&scaled("1 - 1e-40"), &Kkt, Effort::Quick).is_some());
}

#[test]
fn a_formula_for_small_sizes_only_is_refuted_at_the_first_size_past_them() {
    for limit in [5, 50, 700] {
        let value = altered("sum-power", ERROR, &format!("{ERROR} + max(0, K - {limit})"));
        let found = refute(&value, &Value, Effort::Thorough).unwrap();
        assert_eq!(numbers(&found, "K"), [f64::from(limit + 1)]);
    }
    let unwritten = altered("sum-power", "w[k] / g", "w[k] / g / max(1, K / (7*7 + 1))");
    assert_eq!(numbers(&refute(&unwritten, &Kkt, Effort::Thorough).unwrap(), "K"), [51.0]);
}

#[test]
fn a_saddle_meets_the_kkt_conditions_and_is_beaten() {
    let problem = builtin("sum-power").split("let w").next().unwrap().to_owned();
    let model =
        parse(&format!("{problem}solution g = 0; solution b[k] = 0; solution objective = K"));
    assert_eq!(first_refuted(&model, Effort::Quick).unwrap().0, Global);
    let found = refute(&model, &Global, Effort::Quick).unwrap();
    assert_eq!(numbers(&found, "K"), [1.0]);
    assert!(found.reason().ends_with("and the closed form only 1"), "{found}");
}

#[test]
fn a_better_point_is_confirmed_on_equality_constraints() {
    let circle = "var x; var y; maximize x + y; constraint on: x^2 + y^2 == 3";
    let at = |x: &str| parse(&format!("{circle}; solution x = {x}; solution y = x"));
    let found = refute(&at("-sqrt(1.5)"), &Global, Effort::Quick).unwrap();
    assert!(found.reason().contains('…'), "{found}");
    assert_eq!(first_refuted(&at("sqrt(1.5)"), Effort::Thorough), None);

    let shares = "index k = 1..K; index n = 1..N; param c[k, n] > 0; var x[k, n] >= 0
minimize sum(k, sum(n, c[k, n]*x[k, n]^2)); constraint whole[k]: sum(n, x[k, n]) == 1/7";
    let even = parse(&format!("{shares}; solution x[k, n] = 1 / (7*N)"));
    for obligation in [Kkt, Global] {
        let found = refute(&even, &obligation, Effort::Quick).unwrap();
        assert_eq!(found.data().get("c").unwrap().shape(), [1, 2]);
    }
    let right = parse(&format!("{shares}; solution x[k, n] = 1 / (7*c[k, n]*sum(n, 1/c[k, n]))"));
    assert_eq!(first_refuted(&right, Effort::Thorough), None);
}

#[test]
fn a_point_that_is_feasible_only_in_doubles_beats_nothing() {
    for limit in ["x + 1e20 <= 1e20", "x^2 == 0", "1e-200*x*1e-200 <= 0"] {
        let model =
            parse(&format!("var x <= 1; maximize x; constraint c: {limit}; solution x = 0"));
        assert_eq!(first_refuted(&model, Effort::Thorough), None, "{limit}");
    }
}

#[test]
fn an_optimum_at_a_kink_is_not_refuted_but_a_negative_multiplier_is() {
    let kink = "param a; var x; minimize abs(x - a) + x/2; solution x = a";
    assert_eq!(first_refuted(&parse(kink), Effort::Quick), None);
    assert!(refute(&parse(&kink.replace("x/2", "2*x")), &Kkt, Effort::Quick).is_some());
    let bound = parse("param a; var x >= 0; minimize (x - a)^2; solution x = 0");
    assert_eq!(
        refute(&bound, &Kkt, Effort::Quick).unwrap().to_string(),
        "a = 1: the multiplier of `x >= 0` would have to be -2, which is negative"
    );
}

#[test]
fn a_root_of_a_square_loses_its_sign() {
    assert_eq!(
        claim("param x", "sqrt(x^2) == x").unwrap().to_string(),
        "x = -2: `sqrt(x^2) == x` fails: the left side is 2 and the right -2"
    );
    assert_eq!(claim("param x >= 0", "sqrt(x^2) == x"), None);
    assert_eq!(claim("param x", "sqrt(x^2) == x where x >= 0"), None);
}

#[test]
fn zero_over_zero_is_undefined() {
    let found = claim("param a", "(a - a)/(a - a) == 1").unwrap();
    assert!(found.reason().ends_with("divides zero by zero"), "{found}");
    assert_eq!(numbers(&claim("param x", "x/x == 1").unwrap(), "x"), [0.0]);
    assert_eq!(claim("param x; assume x^2 > 0", "x/x == 1"), None);
}

#[test]
fn a_quotient_by_zero_is_infinite_under_min_and_max() {
    assert_eq!(claim("param h >= 0", "min(3, 1/h) <= 3"), None);
    assert_eq!(claim("param h >= 0", "max(0, 2 - 1/h) + 1/max(1, 1/h) <= 3"), None);
    assert!(claim("param h >= 0, <= 0", "min(3, 1/h) < 3").is_some());
    assert!(claim("param h >= 0", "min(3, h/h) <= 3").is_some());
}

#[test]
fn a_single_bad_point_is_found_at_zero_at_an_end_or_at_a_written_number() {
    let cases = [
        ("param a >= 0", "log(a) < a", 0.0),
        ("param a > 0, <= 0.37", "a^2 < 0.1369", 0.37),
        ("param a >= -7.3", "sqrt(a + 8 - 0.7) > 0", -7.3),
        ("param a", "(a + 17)^2 > 0", -17.0),
    ];
    for (data, statement, only) in cases {
        assert_eq!(numbers(&claim(data, statement).expect(statement), "a"), [only]);
    }
    assert_eq!(claim("param a > 0, < 0.37", "a^2 < 0.1369"), None);
    assert_eq!(claim("param a", "0.1*a + 0.2*a == 0.3*a"), None);
    assert!(claim("param a; param b", "-sqrt(3)*(a - b) <= 0 where a <= b").is_some());
    assert_eq!(claim("param a; param b", "-sqrt(3)*(a - b) <= 0 where a >= b"), None);
}

#[test]
fn the_papers_false_remarks_are_refuted() {
    let found = remark("sum-power", ": g decreasing in P").unwrap();
    assert!(found.reason().starts_with("`g` rises from"), "{found}");
    assert_eq!(numbers(&remark("sum-power", "[k]: b[k] increasing in P").unwrap(), "K"), [2.0]);
    assert!(remark("min-power", ": g increasing in eps").is_some());
    assert!(remark("sum-power", "[k]: b[k] increasing in h[k]").is_some());
}

#[test]
fn the_papers_true_remarks_are_not() {
    let remarks = [
        ("sum-power", ": objective decreasing in h[k]"),
        ("sum-power", ": objective increasing in sigma2"),
        ("sum-power", ": g decreasing in P where P*h[k]^2 >= sigma2"),
        ("sum-power", "[k]: w[k] increasing in h[k] where P*h[k]^2 <= sigma2"),
        ("min-power", "[k]: b[k] increasing in sigma2"),
        ("min-power", ": g decreasing in sigma2"),
        ("min-power", ": g increasing in eps where M*h[k]^2 >= 1"),
    ];
    for (name, statement) in remarks {
        assert_eq!(remark(name, statement), None, "{statement}");
    }
}

#[test]
fn a_trend_is_not_judged_across_a_gap_in_its_hypotheses() {
    assert_eq!(claim("param a", "1/(a - 1.05) decreasing in a where (a - 1.05)^2 > 0"), None);
    assert_eq!(claim("param a; assume (a - 1.5)^2 > 0.1", "1/(a - 1.5) decreasing in a"), None);
    assert!(claim("param a; assume (a - 1.5)^2 > 0.1", "1/(a - 1.5) increasing in a").is_some());
    assert!(claim("param a", "1 - 1e-40*a increasing in a").is_some());
}

#[test]
fn a_missing_root_is_refuted() {
    let unassumed = altered("min-power", "assume eps < K", "");
    let found = refute(&unassumed, &Defined, Effort::Quick).unwrap();
    assert_eq!(found.reason(), "the equation for `M` has no root with M > 0");
    assert!(numbers(&found, "eps")[0] >= numbers(&found, "K")[0]);
    for equation in
        [": r^2 - r + a == 0", " > 0: 1/r == -a", ": exp(r) == -a", " >= 0: sin(r) == 2*a"]
    {
        let found = root("param a >= 1", equation).expect(equation);
        assert!(found.reason().contains("no root"), "{found}");
    }
    assert_eq!(numbers(&root("param a >= 0", " > 0: r == a").unwrap(), "a"), [0.0]);
}

#[test]
fn several_roots_are_refuted_however_close() {
    for equation in
        [": r^2 == 2*a", " > 0: (r - 3*a)^2 == 2e-12", ": max(0, r) == 0", " > 0: sin(r) == a/2"]
    {
        let found = root("param a >= 1, <= 2", equation).expect(equation);
        assert!(found.reason().contains("as roots"), "{found}");
    }
}

#[test]
fn a_single_root_is_not_refuted_at_an_end_by_a_pole_or_where_it_only_touches() {
    let equations = [
        " >= 0: r == a - 1",
        " >= sqrt(2): r^2 == 2*a",
        ": 1/(r - sqrt(2)) == a",
        ": 1/(r - 1) == a",
        ": (r - sqrt(a + 1))^2 == 0",
        ": (r - a)^3 == 0",
        ": log(r) == -1000*a",
        " > 0: r == 1e200*a",
        ": r + exp(r) == a",
    ];
    for equation in equations {
        assert_eq!(root("param a >= 1", equation), None, "{equation}");
    }
    assert_eq!(claim("param a >= 1; root r: 1/(r - sqrt(2)) == a", "r >= sqrt(2) + 0.5/a"), None);
    assert!(claim("param a >= 1; root r: 1/(r - sqrt(2)) == a", "r <= sqrt(2) + 0.5/a").is_some());
}

#[test]
fn a_root_may_rest_on_another() {
    let data = "param a > 0; root r > 0: r^2 == a; root s > r: s^2 == r^2 + 1";
    assert_eq!(claim(data, "s == sqrt(a + 1)"), None);
    assert!(claim(data, "s == sqrt(a + 1) + 1e-30").is_some());
}

#[test]
fn data_meet_equality_assumptions_and_conditions_exactly() {
    let weights = "index k = 1..K; param w[k] > 0; assume sum(k, w[k]) == 1";
    assert_eq!(claim(weights, "sum(k, w[k]^2) >= 1/K"), None);
    assert_eq!(numbers(&claim(weights, "sum(k, w[k]^2) == 1/K").unwrap(), "K"), [2.0]);
    let circle = "param a > 0; param b > 0; assume a^2 + b^2 == 3";
    assert_eq!(claim(circle, "(a + b)^2 == 3 + 2*a*b"), None);
    assert!(claim(circle, "a + b < 2").unwrap().reason().contains("shown rounded"));
    assert!(claim("param a; param b", "a > b where 7*a + 13*b == 1234").is_some());
    assert!(claim("index k = 1..K; param h[k]", "sum(k, h[k]) == 0 where K >= 30").is_some());
}

#[test]
fn admissible_data_are_found_unless_the_assumptions_conflict() {
    let admissible = |data: &str| {
        Refuter::new(&parse(&format!("{data}; var z; minimize z^2"))).admissible(later())
    };
    let possible = [
        "param a",
        "param a > 1e-12, < 2e-12",
        "param a; assume a^2 == 2",
        "param a; param b; assume a + b == 1/3; assume a*b == -5",
        "index k = 1..K; param h[k] > 0; assume K >= 40; assume 100 < h[k] < 100.1",
        "index k = 1..K; index n = 1..3; param p[k, n] > 0; assume sum(n, p[k, n]) == 1 and K > 2",
        "param a > 0; root r > 0: r^3 + r == a; assume r > 20",
    ];
    for data in possible {
        assert!(admissible(data).is_some(), "{data}");
    }
    let impossible = [
        "param a > 0; assume a < 0",
        "param a; assume a == 1; assume a == 1 + 1e-30",
        "param a; assume a^2 == -1e-40",
        "index k = 1..K; assume 2*K == 3",
        "param a > 0; root r: r^2 == a; assume r^2 > 0",
    ];
    for data in impossible {
        assert_eq!(admissible(data), None, "{data}");
    }
}

#[test]
fn the_deadline_ends_a_search() {
    let wrong = altered("sum-power", ERROR, "0");
    let mut refuter = Refuter::new(&wrong);
    assert_eq!(refuter.refute(&Value, Effort::Thorough, Instant::now()), None);
    assert_eq!(refuter.admissible(Instant::now()), None);
    assert!(refuter.refute(&Value, Effort::Quick, later()).is_some());

    // Its counterexample lies hundreds of thousands of operations away.
    let mut refuter =
        Refuter::new(&altered("min-power", "= sigma2*M", "= sigma2*M + max(0, K - 10^2)"));
    let soon = Instant::now() + Duration::from_millis(1);
    assert_eq!(refuter.refute(&Value, Effort::Thorough, soon), None);
    assert!(refuter.refute(&Value, Effort::Thorough, later()).is_some());
}

#[test]
fn work_is_bounded_whatever_the_model_asks_for() {
    let sums = "index i = 1..900; index j = 1..900; index k = 1..900; param a";
    assert_eq!(claim(sums, "sum(i, sum(j, sum(k, a))) == 900^3*a"), None);
    assert_eq!(claim("param a", "exp(exp(exp(a))) + ((a^30000)^30000)^30000 > sin(exp(a))"), None);
}

#[test]
fn one_long_operation_of_the_algebra_is_stopped_within_its_work() {
    use aircomp_kernel::algebra::{Poly, Rational};
    let long = Poly::constant(Rational::new(3.into(), 2.into()));
    let power = |stops_at: usize| {
        let asked = std::rc::Rc::new(std::cell::Cell::new(0));
        let count = asked.clone();
        let must_stop = move || count.replace(count.get() + 1) >= stops_at;
        (aircomp_kernel::stoppable(must_stop, || long.power(1000)).is_ok(), asked.get())
    };
    let (is_done, asked) = power(usize::MAX);
    assert!(is_done && asked > 10, "{asked}");
    assert_eq!(power(2), (false, 3));
    assert!(long.power(1000).is_ok());
}
