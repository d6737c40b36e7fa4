//! Sweeps, and the snapshots that keep their results.

mod common;

use std::fs;

use aircomp_crosscheck::{Axis, Snapshot, SnapshotError, Sweep, Table};
use aircomp_model::{Data, Model, Value};
use aircomp_optim::{Candidate, ClosureProblem, Solver, Status};
use common::{altered, builtin};

const VERSION_1: &str = include_str!("fixtures/version-1.snap");

fn powers() -> Sweep {
    Sweep::over(Axis::logarithmic("P", 0.1, 10.0, 3).unwrap())
}

fn swept(sweep: Sweep, model: &Model) -> Table {
    sweep.run_model(model, &Data::new().with("h", [1.0, 2.0])).unwrap()
}

fn opened(text: impl AsRef<[u8]>) -> Result<Snapshot, SnapshotError> {
    let file = tempfile::NamedTempFile::new().unwrap();
    fs::write(&file, text).unwrap();
    Snapshot::load(&file)
}

fn changes(stored: &str, table: &Table) -> Vec<String> {
    let changes = opened(stored).unwrap().changes(&Snapshot::of(table), Snapshot::TOLERANCE);
    changes.iter().map(ToString::to_string).collect()
}

#[test]
fn a_range_has_round_steps_and_exact_ends() {
    assert_eq!(Axis::linear("x", -0.1, 0.3, 5).unwrap().values(), [-0.1, 0.0, 0.1, 0.2, 0.3]);
    assert_eq!(Axis::logarithmic("x", 1e-12, 1e-10, 3).unwrap().values(), [1e-12, 1e-11, 1e-10]);
}

#[test]
fn a_solver_starts_from_its_own_last_point_and_never_from_the_closed_form() {
    // Two wells, at about ±1. The hint points into the left one only while `tilt` is positive.
    let text = "param tilt\nvar x start -tilt/abs(tilt)\nminimize (x^2 - 1)^2 + tilt*x\n";
    let wells = |text: &str, sweep: fn(Sweep) -> Sweep, tilts: &[f64]| {
        let (model, axis) =
            (Model::parse("wells", text).unwrap(), Axis::list("tilt", tilts).unwrap());
        let table = sweep(Sweep::over(axis).restarts(0)).run_model(&model, &Data::new()).unwrap();
        table.rows().iter().map(|row| (row.solver, row.x[0].round())).collect::<Vec<_>>()
    };
    let kkt = Some(Solver::Kkt);
    assert_eq!(wells(text, |it| it, &[-0.1]), [(kkt, 1.0)]);
    assert_eq!(wells(text, |it| it, &[0.1, -0.1]), [(kkt, -1.0), (kkt, -1.0)]);

    let with_formula =
        format!("{text}assume tilt > 0\nroot r < -1: 4*r*(r^2 - 1) == -tilt\nsolution x = r\n");
    assert_eq!(wells(&with_formula, |it| it, &[0.1, -0.1]), [(None, -1.0), (kkt, 1.0)]);
}

#[test]
fn an_axis_that_makes_no_sense_is_refused() {
    assert!(Axis::linear("x", 0.0, 1.0, usize::MAX).is_err());
    assert!(Axis::linear("x", 0.0, 1.0, 0).is_err());
    assert!(Axis::linear("x", 0.0, 1.0, 1).is_err());
    assert!(Axis::logarithmic("x", 0.0, 1.0, 3).is_err());
    assert!(Axis::list("x", [1.0, f64::NAN]).is_err());
    assert!(Axis::list("x", [1.0, 2.0, 1.0]).is_err());
}

#[test]
fn a_formula_follows_a_swept_size_and_short_rows_have_empty_cells() {
    let data = Data::new().with("h", 1.0).with("P", Value::formula("10*K"));
    let sweep = Sweep::over(Axis::logarithmic("K", 1.0, 3.0, 5).unwrap());
    let table = sweep.run_model(&builtin("sum-power"), &data).unwrap();
    assert_eq!(table.rows().iter().map(|row| row.value).collect::<Vec<_>>(), [1.0, 2.0, 3.0]);
    for row in table.rows() {
        assert!((row.objective - row.value / (1.0 + 10.0 * row.value)).abs() < 1e-12);
    }
    let csv = table.to_csv();
    assert!(csv.starts_with("K,status,objective,g,b[1],b[2],b[3]\n1,optimal,"), "{csv}");
    assert!(csv.lines().nth(1).unwrap().ends_with(",,"), "{csv}");
    assert!(Snapshot::of(&table).to_string().contains("data P = 10*K\n"));
}

#[test]
fn a_solver_takes_over_where_the_closed_form_does_not_apply() {
    let sweep = Sweep::over(Axis::list("eps", [1.0, 3.0]).unwrap());
    let table = swept(sweep.clone(), &builtin("min-power"));
    let solvers: Vec<_> = table.rows().iter().map(|row| row.solver).collect();
    assert_eq!(solvers, [None, Some(Solver::Kkt)]);
    let data = Data::new().with("h", [1.0, 2.0]);
    assert!(sweep.closed_form_only().run_model(&builtin("min-power"), &data).is_err());
}

#[test]
fn closures_are_swept_and_a_wrong_formula_is_not_called_optimal() {
    let table = Sweep::over(Axis::list("cap", [1.0, 4.0]).unwrap())
        .run_with_closed_form(|cap| {
            let problem = ClosureProblem::minimize(|x| (x[0] - 3.0).powi(2)).variable("x", ..);
            Ok((problem.at_most("cap", |x| x[0], cap).build()?, Candidate::new([cap])))
        })
        .unwrap();
    let statuses: Vec<_> = table.rows().iter().map(|row| row.status).collect();
    assert_eq!(statuses, [Status::Optimal, Status::NotConverged]);
}

#[test]
fn a_version_1_snapshot_opens_and_matches_the_closed_form_and_the_solver() {
    let windows = format!("\u{feff}{}", VERSION_1.replace('\n', "\r\n"));
    for sweep in [powers(), powers().solver(Solver::Kkt)] {
        let table = swept(sweep, &builtin("sum-power"));
        assert_eq!(changes(VERSION_1, &table), [""; 0]);
        assert_eq!(changes(&windows, &table), [""; 0]);
        assert_eq!(opened(Snapshot::of(&table).to_string()).unwrap(), Snapshot::of(&table));
    }
}

#[test]
fn a_slip_moves_the_rows_in_which_it_shows() {
    let slipped = altered("sum-power", "sum(k, w[k]^2) / P", "sum(k, w[k]^2) / P^2");
    let found = changes(VERSION_1, &swept(powers(), &slipped));
    assert!(found.iter().any(|line| line.starts_with("P = 10: g was")), "{found:?}");
    assert!(!found.iter().any(|line| line.starts_with("P = 1:")), "{found:?}");
    let misstated = altered("sum-power", "objective = sum", "objective = 2*sum");
    assert_eq!(changes(VERSION_1, &swept(powers(), &misstated)).len(), 3);
}

#[test]
fn a_change_in_the_imaginary_part_of_the_data_is_reported() {
    let text = "param h complex\nparam P > 0\nvar x\nminimize (x - P*abs2(h))^2";
    let model = Model::parse("magnitude", text).unwrap();
    let [up, down] = [1.0, -1.0].map(|im| {
        powers().run_model(&model, &Data::new().with("h", Value::complex([], [(2.0, im)]))).unwrap()
    });
    let stored = Snapshot::of(&up).to_string();
    assert_eq!(changes(&stored, &up), [""; 0]);
    assert_eq!(changes(&stored, &down), ["data: im(h) was 1, is -1 (by 2)"]);
}

#[test]
fn changed_data_rows_and_columns_are_reported() {
    let stored = VERSION_1.replace("sigma2 = 1", "sigma2 = 2").replace("P = 10:", "P = 20:");
    let found =
        changes(&stored.replacen("var g", "var a", 1), &swept(powers(), &builtin("sum-power")));
    let expected = [
        "data: sigma2 was 2, is 1",
        "P = 0.1: a was",
        "P = 0.1: g was absent",
        "P = 10: the row was absent",
        "P = 20: the row was optimal, is absent",
    ];
    assert_eq!(found.len(), expected.len(), "{found:?}");
    assert!(found.iter().zip(expected).all(|(line, start)| line.starts_with(start)), "{found:?}");
}

#[test]
fn noise_at_zero_is_no_change_but_a_small_value_that_moves_is() {
    let snapshot = |objective: &str, entry: &str| {
        let rows = "row P = 1: optimal\nobjective = 1\nvar p = 1, 1\nrow P = 2: optimal";
        let last = format!("objective = {objective}\nvar p = 1, {entry}\nend 2");
        opened(format!("aircomp snapshot 1\nover P\n{rows}\n{last}")).unwrap()
    };
    let count = |new: Snapshot| snapshot("1e-20", "0").changes(&new, 1e-6).len();
    assert_eq!(count(snapshot("1e-20", "1e-13")), 0);
    assert_eq!(count(snapshot("1e-20", "1e-7")), 1);
    assert_eq!(count(snapshot("2e-20", "0")), 1);
    assert_eq!(count(snapshot("inf", "NaN")), 2);
}

#[test]
fn a_snapshot_cut_anywhere_is_an_error() {
    for end in 0..VERSION_1.trim_end().len() {
        assert!(opened(&VERSION_1[..end]).is_err(), "cut at {end}");
    }
}

#[test]
fn only_a_readable_snapshot_is_ever_replaced() {
    let folder = tempfile::tempdir().unwrap();
    let (path, snapshot) = (folder.path().join("file"), opened(VERSION_1).unwrap());
    let newer = VERSION_1.replace("snapshot 1", "snapshot 2");
    for (text, cause) in
        [("my thesis", "not a snapshot"), (&newer, "format 2"), (&VERSION_1[..90], "line")]
    {
        fs::write(&path, text).unwrap();
        assert!(snapshot.save(&path).unwrap_err().to_string().contains(cause));
        assert_eq!(fs::read_to_string(&path).unwrap(), text);
    }
    fs::write(&path, VERSION_1.replace("sigma2 = 1", "sigma2 = 2")).unwrap();
    snapshot.save(&path).unwrap();
    assert_eq!(Snapshot::load(&path).unwrap(), snapshot);
    assert_eq!(fs::read_dir(folder.path()).unwrap().count(), 1);
}

#[test]
fn a_sweep_that_is_too_large_is_refused_before_any_row() {
    // With no closed form, the first row would be an error of another kind.
    let text = "index k = 1..K\nparam P default 1\nvar x[k]\nminimize sum(k, (x[k] - P)^2)";
    let model = aircomp_model::Model::parse("large", text).unwrap();
    for (name, from, to, count) in [("P", 1.0, 2.0, 100_000), ("K", 1.0, 7000.0, 7000)] {
        let sweep = Sweep::over(Axis::linear(name, from, to, count).unwrap()).closed_form_only();
        let error = sweep.run_model(&model, &Data::new().with("K", 201)).unwrap_err();
        assert!(error.to_string().contains("more than 20000000 variables"), "{error}");
    }
}
