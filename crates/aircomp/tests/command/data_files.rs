//! The formats of `--data` and `--candidate`.

use std::io::Cursor;

use aircomp_arrays::Writer;

use crate::support::*;

type Arrays<'a> = &'a [(&'a str, &'a [usize], &'a [f64])];

fn saved(mut file: Writer<Cursor<Vec<u8>>>, arrays: Arrays) -> Vec<u8> {
    for (name, shape, numbers) in arrays {
        file.real(name, shape, numbers.iter().copied().map(Ok)).unwrap();
    }
    file.finish().unwrap().into_inner()
}

fn mat(arrays: Arrays) -> Vec<u8> {
    saved(Writer::mat(Cursor::new(Vec::new())).unwrap(), arrays)
}

fn npz(arrays: Arrays) -> Vec<u8> {
    saved(Writer::npz(Cursor::new(Vec::new())), arrays)
}

fn solve(contents: impl AsRef<[u8]>) -> Run {
    Folder::new().with("d", contents).run("solve sum-power --data d --json")
}

#[test]
fn every_format_gives_the_same_data_whatever_its_name() {
    let texts = [
        r#"{"h": [0.5, 2], "P": 4}"#,
        "\u{feff}{\"run\": {\"h\": [0.5, 2], \"P\": \"4W\"}}\r\n",
        "# Lab\nh = [0.5, 2]\nP = 4\n",
        "[data]\nh = [0.5, 2]\nP = '2*K'\n",
        "h,P\n0.5,4\n2,\n",
        ",h,P\n0,0.5,4\n1,2,4\n",
        "h,P,Remarks\n0.5,4,checked\n2,,\n",
        "Lab survey\n\nh;0,5;2\nP;4\n",
        "name\tvalue\nh[1]\t0.5\nh[2]\t2\nP\t4\n",
    ];
    let files = [
        mat(&[("h", &[1, 2], &[0.5, 2.0]), ("P", &[1, 1], &[4.0]), ("x", &[1, 1], &[7.0])]),
        mat(&[("h", &[2, 1], &[0.5, 2.0]), ("P", &[1, 1], &[4.0])]),
        npz(&[("h", &[2], &[0.5, 2.0]), ("P", &[], &[4.0]), ("x", &[], &[7.0])]),
    ];
    for contents in texts.map(Vec::from).into_iter().chain(files) {
        let run = solve(contents).exits(0);
        assert_near(&run.object()["objective"], 1.0 / 2.0 + 1.0 / 17.0, 1e-12);
        assert_eq!(run.err, "");
    }
}

#[test]
fn a_name_that_the_model_lacks_is_an_error_in_text_and_a_near_miss_warns_in_a_workspace() {
    for text in ["h = [1, 2]\nsigma = 3\n", "h,sigma\n1,3\n2,\n"] {
        solve(text).exits(2).says("did you mean `sigma2`");
    }
    let workspace = mat(&[("h", &[1, 2], &[1.0, 2.0]), ("P_dB", &[1, 1], &[20.0])]);
    solve(workspace).exits(0).says("has no `P`, and its `P_dB` is not used");
}

#[test]
fn a_heading_in_another_letter_case_is_read_with_a_warning() {
    let run = solve("H,p\n1,3\n").exits(0).says("the heading `p` is read as `P`");
    assert_near(&run.object()["objective"], 0.25, 1e-12);
    solve("h,P,p\n1,3,4\n").exits(2).says("`p`");
}

#[test]
fn a_fault_is_refused_with_its_place() {
    let whole = mat(&[("h", &[1, 2], &[1.0, 2.0])]);
    solve("h = [1, 2]\nP = \n").exits(2).says("d, line 2, column 5");
    solve("h,P\n1,3\n,3\n2,3\n").exits(2).says("in `h`, entry 2 is empty");
    solve(npz(&[("h", &[2], &[1.0, f64::NAN])])).exits(2).says("`h(2)` is not a finite number");
    solve(mat(&[("x", &[1, 1], &[1.0])])).exits(2).says("holds none of the parameters");
    solve(&whole[..whole.len() - 3]).exits(2).says("cut short");
}

#[test]
fn gains_that_look_like_decibels_get_a_warning() {
    solve("h = [-60, -72]").exits(0).says("look like gains in dB").says("--as db");
    solve("h = [60, 72]").exits(0).says("--as loss-db");
    run("solve sum-power --set h=-60,-72").exits(0).says("as in -60dB");
    assert_eq!(run("solve sum-power --set h=30,-4").exits(0).err, "");
}

#[test]
fn matlabs_missing_last_dimension_is_restored() {
    let folder = Folder::new().with("d.mat", mat(&[("h", &[2, 1], &[1.0, 2.0])]));
    folder.run("solve ofdm --data d.mat").leads_with("optimal  ofdm, K = 2, N = 1");
}

#[test]
fn what_out_writes_is_a_candidate() {
    let folder = Folder::new().with("h.csv", "1+2i,0.5\n0.3,-1i\n2,1\n");
    for data in ["sum-power --set h=0.3,0.5,1.2", "beamforming --channels h.csv"] {
        for file in ["o.mat", "o.npz", "o.csv", "o.json", "o.jsonl"] {
            folder.run(&format!("solve {data} --out {file}")).exits(0);
            let check = format!("check {data} --candidate {file}");
            folder.run(&check).exits(0).leads_with("agree");
            folder.run(&format!("{check} --set P=20")).exits(1).leads_with("disagree");
        }
    }
}

#[test]
fn one_workspace_serves_as_data_and_as_candidate() {
    let workspace = mat(&[
        ("h", &[2, 1], &[1.0, 3.0]),
        ("Pmax", &[1, 1], &[1.0]),
        ("g", &[1, 1], &[0.5]),
        ("b", &[2, 1], &[1.0, 2.0 / 3.0]),
    ]);
    let folder = Folder::new().with("w.mat", workspace);
    for flags in ["--data w.mat --candidate ./w.mat", "--data - --candidate - < w.mat"] {
        assert_eq!(folder.run(&format!("check peak-power {flags}")).exits(0).err, "");
    }
    // With the default `Pmax`, the right solution is wrong.
    let run = folder.run("check peak-power --channels w.mat --array h --candidate w.mat").exits(1);
    run.says("--candidate does not take `Pmax` from w.mat");
}

#[test]
fn a_parameter_beside_the_channels_is_not_passed_over_in_silence() {
    let workspace = mat(&[("h", &[2, 1], &[1.0, 3.0]), ("P", &[1, 1], &[3.0])]);
    let folder = Folder::new().with("w.mat", workspace);
    folder.run("solve sum-power --channels w.mat").exits(0).says("and not its `P`");
    for flags in ["--set P=2", "--data w.mat"] {
        assert_eq!(folder.run(&format!("solve sum-power --channels w.mat {flags}")).err, "");
    }
}
