//! `aircomp reproduce`, against values that were computed at 50 digits.

use crate::plot::Picture;
use crate::support::Folder;

/// The cells that follow `start` in the one row that begins with it.
fn cells(folder: &Folder, figure: u8, start: &str) -> Vec<String> {
    let csv = folder.read(&format!("paper/figure-{figure}.csv")).unwrap();
    let rows: Vec<_> = csv.lines().filter_map(|row| row.strip_prefix(start)).collect();
    assert_eq!(rows.len(), 1, "{start}");
    rows[0].split(',').map(str::to_owned).collect()
}

#[test]
fn the_figures_and_the_verdicts_are_the_known_ones() {
    let folder = Folder::new();
    let run = folder.run("reproduce --out paper --draws 1e5").exits(0);
    let report = folder.read("paper/report.txt").unwrap();
    assert!(run.out.starts_with(&report));
    let report = report.split_whitespace().collect::<Vec<_>>().join(" ");
    let (proofs, numerical) = report.split_once("NUMERICAL, NOT PROVED").unwrap();
    for line in [
        "proved Theorem 2 gives the global optimum",
        "proved The error falls as the budget rises",
        "proved The receiver's factor falls as the noise rises",
        "refuted The receiver's factor falls as the budget rises. at ",
        "refuted Every sensor's factor rises with the budget. at ",
        "refuted The receiver's factor rises with the error limit. at ",
    ] {
        assert!(proofs.contains(line), "no `{line}` in {proofs}");
    }
    for line in [
        "holds Both theorems give the same curve",
        "holds Both solvers agree with both theorems. in 40 solves",
        "fails For S2, b[k] first rises and then falls",
        "it does so for 2.150 < ε < 6.718",
        "S1: it rises for 0 < ε < 5.000, to a peak of g = 1.5811",
        "holds At equal ε, g is larger for S1",
        "holds The gap between them grows with K, as a ratio",
        "fails It grows with K as a difference",
        "holds Where it can be estimated",
    ] {
        assert!(numerical.contains(line), "no `{line}` in {numerical}");
    }
    assert!(!numerical.contains("proved"));

    for (figure, start, known, tolerance) in [
        (1, "S2,min-power,kkt,3,", 3.389986596, 1e-7),
        (1, "S2,min-power,argmin,7,", 0.4817309372, 1e-7),
        (2, "S2,5,10,1.9,", 0.3470964778680737, 1e-12),
        (3, "S2,5,", 1.47115234102266, 1e-12),
        (4, "sum-power,1,10,", 0.04078511443, 0.01),
        (4, "peak-power,1,50,", 0.0352, 0.01),
        (5, "min-power,1,50,", 0.208, 0.01),
    ] {
        let found: f64 = cells(&folder, figure, start)[0].parse().unwrap();
        assert!((found / known - 1.0).abs() < tolerance, "{start}{found}");
        for format in ["svg", "png", "pdf"] {
            assert!(folder.path(&format!("paper/figure-{figure}.{format}")).is_file());
        }
    }

    // The mean power is infinite below K = 5.
    for size in 1..5 {
        let row = cells(&folder, 5, &format!("min-power,1,{size},"));
        assert_eq!((row[..3].concat().as_str(), row[6].as_str()), ("", "true"));
    }
    Picture::read(&folder, "paper/figure-5.svg").reads("estimate the mean at K = 1, 2, 3, 4");
}

#[test]
fn too_few_draws_leave_the_remarks_on_fading_undecided() {
    let run = Folder::new().run("reproduce --out paper --draws 10").exits(3);
    let (_, fading) = run.out.split_once("Figure 4").unwrap();
    assert!(fading.contains("undecided") && !fading.contains("holds") && !fading.contains("fails"));
}

#[test]
fn a_file_in_place_of_the_folder_is_refused() {
    Folder::new().with("paper", "").run("reproduce --out paper").exits(2).says("--out paper");
}
