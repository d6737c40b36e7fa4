//! Binary variables: exact answers, or clear refusals.

use aircomp::channels::Fading;
use aircomp::model::Instance;
use aircomp::{Data, Model, Solver, Status, Verdict, find_model};
use serde_json::json;

use crate::support::{Folder, assert_near, run};

/// Its relaxation reaches 1.5.
const PAIR: &str = "index k = 1..2\nparam c > 0 default 1.5\nvar on[k] binary\n\
                    maximize sum(k, on[k])\nconstraint room: sum(k, on[k]) <= c\n";
const THREE: &str = "device-selection --set h=1,0.5,0.25 --set P=6";

fn on(text: &str, line: &str) -> crate::support::Run {
    Folder::new().with("m.air", text).run(line)
}

fn gains(seed: u64, sensors: usize) -> Vec<f64> {
    let mut gains = vec![0.0; sensors];
    Fading::rayleigh(1.0).unwrap().power_gains(seed, 0, sensors, &mut gains);
    gains
}

/// An instance of `device-selection` with the mean power gain `unit`, and the power each sensor needs.
fn selection(seed: u64, weights: &[f64], unit: f64, budget: f64) -> (Instance, Vec<f64>) {
    let gains = gains(seed, weights.len());
    let h: Vec<f64> = gains.iter().map(|gain| (unit * gain).sqrt()).collect();
    let data = Data::new().with("h", h).with("w", weights).with("sigma2", 1e-3 * unit);
    let instance = find_model("device-selection").unwrap().instance(&data.with("P", 1e-3 * budget));
    (instance.unwrap(), gains.iter().map(|gain| 1.0 / gain).collect())
}

#[test]
fn device_selection_equals_brute_force_in_any_units() {
    for (sensors, seed) in (1..=12).flat_map(|k| (0..12).map(move |seed| (k, seed))) {
        let scale = [1.0, 1e-15, 1e12][seed as usize % 3];
        let weights = match seed % 2 {
            0 => vec![scale; sensors],
            _ => gains(100 + seed, sensors).iter().map(|it| scale * it).collect(),
        };
        let (unit, budget) = (10f64.powi(-(seed as i32)), 0.9 * sensors as f64);
        let (problem, needed) = selection(seed, &weights, unit, budget);
        let total = |set: u32, of: &[f64]| {
            (0..sensors).filter(|k| set >> k & 1 == 1).map(|k| of[k]).sum::<f64>()
        };
        let fitting = (0..1 << sensors).filter(|&set| total(set, &needed) <= budget);
        let best = fitting.map(|set| total(set, &weights)).fold(0.0, f64::max);
        for solver in [Solver::Milp, Solver::Enumeration] {
            assert_near(&json!(solver.solve(&problem).unwrap().objective), best, 1e-9);
        }
    }
}

#[test]
fn device_selection_takes_the_strongest_of_200_sensors() {
    for seed in 0..6 {
        let budget = 20.0 + 60.0 * seed as f64;
        let (problem, mut needed) = selection(seed, &[1.0; 200], 1e-10, budget);
        needed.sort_by(f64::total_cmp);
        let fitting = (1..=200).filter(|&count| needed[..count].iter().sum::<f64>() <= budget);
        assert_eq!(Solver::Milp.solve(&problem).unwrap().objective, fitting.count() as f64);
        let (weighted, _) = selection(seed, &gains(50 + seed, 200), 1e-10, budget);
        for problem in [problem, weighted] {
            let report = aircomp::Check::default().run(&problem, &problem).unwrap();
            assert_eq!(report.verdict, Verdict::Agree, "{report}");
        }
    }
}

#[test]
fn both_methods_agree_on_rows_of_mixed_signs() {
    let text = "index k = 1..K\nindex j = 1..3\nparam c[k]\nparam a[j, k]\nvar x[k] binary\n\
                minimize sum(k, c[k]*x[k])\nconstraint row[j]: sum(k, a[j, k]*x[k]) <= -0.5\n";
    let model = Model::parse("signs", text).unwrap();
    for seed in 0..30 {
        let signed = |seed, count| gains(seed, count).iter().map(|it| it - 1.0).collect::<Vec<_>>();
        let rows = aircomp::model::Value::array([3, 18], signed(seed, 54));
        let instance = model.instance(&Data::new().with("c", signed(seed, 18)).with("a", rows));
        let [first, second] = [Solver::Milp, Solver::Enumeration]
            .map(|solver| solver.solve(instance.as_ref().unwrap()).unwrap());
        assert_eq!((first.status, second.status), (Status::Optimal, Status::Optimal));
        assert_near(&json!(first.objective), second.objective, 1e-9);
    }
}

#[test]
fn a_huge_bound_that_is_not_active_changes_nothing() {
    let text = "var one binary\nvar two binary\nvar four binary\nvar n >= 0, <= 1e9\n\
                var y >= 0, <= 1\nmaximize n\nconstraint whole: n == one + 2*two + 4*four\n\
                constraint total: 4*n + 3*y == 11\n";
    assert_near(&on(text, "solve m.air --json").exits(0).object()["objective"], 2.0, 1e-12);
    on(text, "check m.air").exits(0).leads_with("agree");
}

#[test]
fn a_choice_that_fits_only_within_the_back_ends_tolerance_is_not_taken() {
    let found = on(PAIR, "solve m.air --set c=1.99999999999 --json").exits(0).object();
    assert_eq!((&found["objective"], &found["solver"]), (&json!(1.0), &json!("milp")));
    let switched = "var on binary\nvar p >= 0\nminimize on + 1e9*p\n\
                    constraint switch: p <= 1e3*on\nconstraint demand: p >= 1e-9\n";
    assert_near(&on(switched, "solve m.air --json").exits(0).object()["objective"], 2.0, 1e-7);
}

#[test]
fn a_feasible_relaxation_does_not_hide_that_no_choice_is() {
    let text = PAIR.replace("<= c", "== c");
    on(&text, "solve m.air").leads_with("infeasible");
    on(&text, "check m.air --set c=1.5").leads_with("infeasible");
    on("var on binary\nvar x\nminimize x + on\n", "solve m.air").leads_with("unbounded");
}

#[test]
fn no_continuous_solver_takes_a_binary_variable() {
    for solver in ["kkt", "argmin"] {
        on(PAIR, &format!("solve m.air --solver {solver}")).exits(2).says("`on[1]` is binary");
    }
}

#[test]
fn a_nonlinear_model_is_solved_exactly_or_refused() {
    let text = "index k = 1..K\nvar on[k] binary\nminimize abs(sum(k, on[k]) - 1.75)\n";
    let found = on(text, "solve m.air --set K=5 --json").exits(0).object();
    assert_eq!((&found["objective"], &found["solver"]), (&json!(0.25), &json!("enumeration")));
    on(text, "check m.air --set K=5").leads_with("undecided").prints("no second exact method");
    on(text, "solve m.air --set K=5 --solver milp").exits(2).says("linear");
    on(text, "solve m.air --set K=21").exits(2).says("too many to enumerate");
    let mixed = "var on binary\nvar x\nminimize (x - on)^2\n";
    on(mixed, "solve m.air").exits(2).says("cannot be solved exactly");
}

#[test]
fn a_candidate_must_be_binary_feasible_and_the_best() {
    let judged = |on: &str| {
        let folder = Folder::new().with("x.json", format!(r#"{{"on": {on}}}"#));
        folder.run(&format!("check {THREE} --candidate x.json"))
    };
    judged("[1, 1, 0]").exits(0).leads_with("agree");
    judged("[1, 0.9999999999, 0]").exits(0).prints("taken as such");
    judged("[1, 1, 0.05]").exits(1).prints("`on[3] binary`");
    judged("[1, 1, 1]").exits(1).prints("`power`");
    judged("[1, 0, 0]").exits(1).prints("it reaches 1, and 2 is possible");
}

#[test]
fn the_optimum_of_a_relaxation_is_neither_taken_nor_proved_nor_a_refutation() {
    let relaxed = format!("{PAIR}assume c < 2\nsolution on[k] = c/2\n");
    on(&relaxed, "check m.air --set c=1.5").exits(1).prints("`on[1] binary`");
    on(&relaxed, "solve m.air").prints("objective 1\n").says("`on[1] binary`");
    let right = format!("{PAIR}assume c < 1\nsolution on[k] = 0\n");
    on(&right, "check m.air --set c=0.5").exits(0).leads_with("agree");
    for text in [&relaxed, &right] {
        on(text, "prove m.air").leads_with("unknown").prints("binary");
    }

    let continuous = relaxed.replace("on[k] binary", "on[k]");
    let folder = Folder::new().with("m.air", continuous);
    folder.run("prove m.air --certificate m.cert").exits(0);
    let changed = folder.read("m.cert").unwrap().replace("var on[k]", "var on[k] binary");
    let refusal = aircomp::replay(&changed).unwrap_err().to_string();
    assert!(refusal.contains("binary variables"), "{refusal}");
}

#[test]
fn a_sweep_steps_through_whole_counts() {
    let rows = run(&format!("sweep {THREE} --over eps=0.1:10:3:log --json")).exits(0).objects();
    assert_eq!(
        Vec::from_iter(rows.iter().map(|row| row["objective"].as_f64().unwrap())),
        [0.0, 2.0, 3.0]
    );
}

#[test]
fn the_builder_and_the_printer_keep_a_variable_binary() {
    let m = aircomp::model::Builder::new("choice");
    m.maximize(m.var("on").binary());
    let model = m.build().unwrap();
    assert!(model.has_binaries() && model.to_string().contains("var on binary\n"));
}

#[test]
fn switched_supplies_get_a_second_opinion_in_any_units() {
    let text = "index k = 1..K\nparam f[k] > 0\nparam c[k] > 0\nparam u[k] > 0\nvar on[k] binary\n\
                var p[k] >= 0\nminimize sum(k, f[k]*on[k] + c[k]*p[k])\n\
                constraint cap[k]: p[k] <= u[k]*on[k]\n\
                constraint demand: sum(k, p[k]) >= 0.3*sum(k, u[k])\n";
    let found = on(text, "check m.air --set K=3 --instances 40 --json").exits(0).object();
    assert!(found["agreed"].as_u64().unwrap() >= 36, "{found}");
}

const WEAK: &str = "index k = 1..K\nparam h[k] > 0\nparam n[k] > 0 default 1\nparam D > 0\n\
                    var on[k] binary\nminimize sum(k, on[k]/h[k]^2)\n\
                    constraint enough: sum(k, n[k]*on[k]) >= D\n";

#[test]
fn a_weak_sensor_spoils_no_optimum_and_no_check() {
    let data = "m.air --set h=-6dB,-3dB,-1dB,-120dB --set n=8,2,5,1 --set D=7";
    let found = on(WEAK, &format!("solve {data} --json")).exits(0).object();
    assert_near(&found["objective"], 10f64.powf(0.3) + 10f64.powf(0.1), 1e-12);
    on(WEAK, &format!("check {data}")).exits(0).leads_with("agree");
}

#[test]
fn a_huge_time_limit_is_no_limit() {
    for limit in ["inf", "1e19", "1e400"] {
        on(PAIR, &format!("solve m.air --time-limit {limit}")).exits(0).prints("objective 1\n");
    }
    run("bench device-selection --over K=5 --instances 1 --time-limit inf").exits(0);
}

#[test]
fn a_search_that_runs_out_of_time_prints_its_best_point() {
    // Every weight is even and the limit is odd, so no bound tells the choices apart.
    let text = "index k = 1..K\nparam w[k]\nvar on[k] binary\nvar spare >= 0\nminimize spare\n\
                constraint room: sum(k, w[k]*on[k]) + spare == 200001\n";
    let weights = Vec::from_iter((0..80).map(|k| (2000 + 2 * k * k).to_string())).join(",");
    on(text, &format!("solve m.air --set w={weights} --time-limit 0.4"))
        .exits(3)
        .prints("The best point so far")
        .prints("relative violation 0")
        .prints("of 80 chosen");
}

#[test]
fn a_candidate_agrees_with_milp_alone_where_there_is_too_much_to_enumerate() {
    let text = "index k = 1..9\nvar on[k] binary\nvar p >= 0\nminimize sum(k, on[k]) + 2*p\n\
                constraint enough: sum(k, on[k]) + p >= 10\nsolution on[k] = 1\nsolution p = 1\n";
    on(text, "check m.air").exits(0).leads_with("agree");
}
