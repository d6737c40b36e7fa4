//! How data meets a model.

mod common;

use aircomp_model::{Data, DataErrorKind as Kind, Instance, Model, Value};
use aircomp_optim::Problem;
use common::*;

fn gains() -> Data {
    Data::new().with("h", [1.0, 2.0])
}

#[test]
fn resolved_data_holds_defaults_formulas_and_filled_arrays_and_gives_the_instance_again() {
    let given = Data::new().with("P", Value::formula("10*K*sigma2")).with("K", 3).with("h", 0.5);
    let problem = instance(SUM_POWER, given);
    assert_eq!(
        *problem.data(),
        Data::new().with("h", [0.5; 3]).with("sigma2", 1.0).with("P", 30.0)
    );
    assert_eq!(instance(SUM_POWER, problem.data().clone()).data(), problem.data());
    let bare =
        instance("index k = 1..K\nvar x[k]\nminimize sum(k, x[k])", Data::new().with("K", 4));
    assert_eq!((bare.data(), bare.size("K")), (&Data::new().with("K", 4), Some(4)));
}

#[test]
fn each_fault_in_the_data_says_what_and_where() {
    let row = |h: [f64; 2]| Data::new().with("h", Value::from(h).read_from("gains.csv, row 3"));
    for (data, kind, cause) in [
        (Data::new(), Kind::Missing, "no value for `h`"),
        (Data::new().with("h", 1.0), Kind::Missing, "the size K is not known; set K"),
        (gains().with("sigma", 1.0), Kind::Unknown, "did you mean `sigma2`?"),
        (gains().with("g", 1.0), Kind::Unknown, "is a variable"),
        (gains().with("K", 3), Kind::Shape, "`h` has 2 values, but `K` is 3"),
        (Data::new().with("h", [1.0]).with("K", 3), Kind::Shape, "disagrees on K"),
        (gains().with("P", [1.0]), Kind::Shape, "give a single number"),
        (Data::new().with("h", Vec::new()), Kind::Shape, "at least one"),
        (Data::new().with("h", Value::array([3], [1.0])), Kind::Shape, "holds 1 numbers"),
        (Data::new().with("h", 1.0).with("K", 2.5), Kind::Range, "whole number"),
        (Data::new().with("h", 1.0).with("K", 1e12), Kind::TooLarge, "K = 1e12 is too large"),
        (
            row([1.0, f64::NAN]),
            Kind::Range,
            "h[2] = NaN (from gains.csv, row 3) is not a finite number",
        ),
        (row([1.0, 0.0]), Kind::Range, "h[2] = 0 (from gains.csv, row 3) is out of range"),
        (
            gains().with("P", -1.0),
            Kind::Range,
            "P = -1 is out of range: mine.air declares `param P > 0`",
        ),
        (
            gains().with("P", Value::formula("1 - K")),
            Kind::Range,
            "P = -1 (from the formula 1 - K)",
        ),
        (gains().with("P", Value::formula("10*k")), Kind::Formula, "not a number"),
        (gains().with("P", Value::formula("g")), Kind::Formula, "`g` is not data"),
        (gains().with("P", Value::formula("2*P")), Kind::Formula, "circle"),
    ] {
        let error = model(SUM_POWER).instance(&data).unwrap_err();
        assert_says(&error, cause);
        assert_eq!(error.kind(), kind, "{error}");
    }
}

#[test]
fn a_measured_zero_is_a_warning_and_a_negative_gain_still_an_error() {
    let measured = |h: [f64; 3]| Data::new().with("h", Value::from(h).measured());
    assert_says(
        &instance(SUM_POWER, measured([1.0, 0.0, 0.0])).warnings()[0],
        "h[2] is zero, as is 1 more",
    );
    assert_says(model(SUM_POWER).instance(&measured([0.0, -1.0, 1.0])).unwrap_err(), "h[2] = -1");
}

#[test]
fn products_of_sizes_are_refused_before_anything_is_allocated() {
    for (lines, size, cause) in [
        ("var y[k, j]\nminimize 1", 1e6, "variables"),
        ("minimize sum(k, sum(j, x[k]*x[j]))", 2e4, "derivatives"),
        ("minimize sum(k, x[k]*sum(j, h[k]*h[j]))", 1e6, "terms"),
    ] {
        let text =
            format!("index k = 1..K\nindex j = 1..K\nparam h[k] default 1\nvar x[k]\n{lines}");
        let error = model(&text).instance(&Data::new().with("K", size)).unwrap_err();
        assert_says(&error, &format!("too large at K = {size}"));
        assert_says(&error, cause);
    }
}

#[test]
fn bounds_and_starts_follow_the_data() {
    let text =
        "index k = 1..K\nparam h[k]\nvar g\nvar b[k] >= 0, <= sqrt(h[k]) start h[k]/4\nminimize g";
    let problem = instance(text, Data::new().with("h", [1.0, 4.0]));
    assert_eq!(problem.layout().lower(), [f64::NEG_INFINITY, 0.0, 0.0]);
    assert_eq!(problem.layout().upper(), [f64::INFINITY, 1.0, 2.0]);
    assert_eq!(problem.layout().start(), [None, Some(0.25), Some(1.0)]);
    assert_says(
        model(text).instance(&Data::new().with("h", [1.0, -4.0])).unwrap_err(),
        "a bound of b[2] is undefined",
    );
}

#[test]
fn parameters_report_their_sizes_and_ranges() {
    let model =
        model("index k = 1..K\nindex n = 1..3\nparam a[k, n] > 0, <= 1/2\nvar x\nminimize x");
    let [a] = model.parameters() else { panic!("one parameter was declared") };
    assert_eq!(
        (a.sizes().join(" "), model.sizes().join(" "), a.has_default()),
        ("K 3".into(), "K".into(), false)
    );
    assert_eq!(
        [a.lower(), a.upper()].map(|end| end.map(|end| (end.value, end.strict))),
        [Some((0.0, true)), Some((0.5, false))]
    );
}

const _: fn() = || {
    fn shared<T: Send + Sync>() {}
    shared::<(Model, Instance)>();
};

#[test]
fn one_compiled_model_is_solved_for_data_of_any_size() {
    let model = model(SUM_POWER);
    for (sensors, budget) in [(3, 1.0), (200, 50.0), (1, 7.0), (3, 2.0)] {
        let h: Vec<f64> = (1..=sensors).map(|k| f64::from(k).sqrt()).collect();
        let optimum: f64 = h.iter().map(|h| 1.0 / (1.0 + budget * h * h)).sum();
        let instance = model.instance(&Data::new().with("h", h).with("P", budget)).unwrap();
        // The parameters are part of what compiling makes, so a second compilation would have its own.
        assert!(std::ptr::eq(instance.model().parameters(), model.parameters()));
        assert_close(aircomp_optim::Solver::Kkt.solve(&instance).unwrap().objective, optimum, 1e-9);
    }
}

#[test]
fn a_squared_sum_takes_few_more_iterations_with_many_more_terms() {
    let text = SUM_POWER.split("let w").next().unwrap();
    let model = model(&text.replace("minimize", "minimize sum(k, g*h[k]*b[k] - 1)^2 +"));
    let iterations = |sensors: i32| {
        let h = (1..=sensors).map(|k| (-(f64::from(k) / f64::from(sensors + 1)).ln()).sqrt());
        let data = Data::new().with("h", h.collect::<Vec<_>>()).with("P", sensors);
        let solution = aircomp_optim::Solver::Kkt.solve(&model.instance(&data).unwrap()).unwrap();
        assert_eq!(solution.status, aircomp_optim::Status::Optimal);
        solution.iterations
    };
    let (few, many) = (iterations(100), iterations(20_000));
    assert!(many <= 2 * few, "{few} and {many} iterations");
}
