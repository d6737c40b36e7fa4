//! From an array of any shape to instances.

use aircomp_channels::Slice;

use crate::*;

const NUMBERS: [f64; 6] = [0.1, 0.2, 0.4, 0.7, 0.5, 0.6];

#[test]
fn a_list_is_one_instance_along_any_dimension() {
    for shape in [&[6][..], &[1, 6], &[6, 1], &[1, 1, 6], &[1, 6, 1, 1]] {
        assert_eq!(gains(npy(shape, &NUMBERS), ""), [NUMBERS], "{shape:?}");
    }
    assert_eq!(gains(npy(&[], &[0.5]), ""), [[0.5]]);
}

#[test]
fn a_table_is_one_instance_a_row_or_a_column_and_each_knows_its_place() {
    for file in
        [npy(&[2, 3], &NUMBERS), npy(&[2, 1, 3], &NUMBERS), mat(&[("H", &[2, 3], &NUMBERS)])]
    {
        assert_eq!(gains(&file, ""), [[0.1, 0.2, 0.4], [0.7, 0.5, 0.6]]);
        assert_eq!(gains(&file, "--transpose"), [[0.1, 0.7], [0.2, 0.5], [0.4, 0.6]]);
        let first = |flags| read(&file, flags).unwrap().next().unwrap().unwrap();
        assert_eq!(first("").place(), "g, row 1");
        assert_eq!(first("--slice :,2:3 --transpose").place(), "g, column 2");
    }
}

#[test]
fn a_whole_table_runs_sensor_by_sensor() {
    let file = mat(&[("H", &[2, 3], &NUMBERS)]);
    let only = |flags| read(&file, flags).unwrap().next().unwrap().unwrap();
    assert_eq!(only("--table").table(), Some([2, 3]));
    assert_eq!(only("--table --transpose").table(), Some([3, 2]));
    assert_eq!(gains(&file, "--table"), [NUMBERS]);
    assert_eq!(gains(&file, "--table --transpose"), [[0.1, 0.7, 0.2, 0.5, 0.4, 0.6]]);
}

#[test]
fn three_dimensions_are_refused_with_a_slice_that_reads_them() {
    let file = npy(&[1, 2, 2, 2], &[0.1, 0.2, 0.4, 0.7, 0.5, 0.6, 0.9, 0.8]);
    assert_refused(
        &file,
        "",
        "1 × 2 × 2 × 2; pick at most two dimensions, as with --slice 1,:,:,1",
    );
    assert_eq!(gains(&file, "--slice 1,:,:,1"), [[0.1, 0.4], [0.5, 0.9]]);
    assert_eq!(gains(&file, "--slice end,:,2"), [[0.6, 0.8]]);
    assert_eq!(
        read(&file, "--slice (1,:,:,2) --column 2").unwrap().description(),
        "g: 1 instance of K = 2, from 1 × 2 × 2 × 2 numbers, slice 1,:,:,2, column 2, \
         as amplitudes (by default)"
    );
}

#[test]
fn a_slice_that_does_not_fit_is_refused() {
    let file = npy(&[2, 3], &NUMBERS);
    assert_refused(&file, "--slice 3,:", "2 × 3, but --slice asks for 3 in dimension 1");
    assert_refused(&file, "--slice :,3:2", "runs backwards in dimension 2");
    assert_refused(&file, "--slice 1", "an index for each dimension, not 1");
    assert_refused(&file, "--slice 1,:,2", "an index for each dimension, not 3");
    assert_refused(&file, "--column 4", "the last is 3");
    assert_eq!(gains(&file, "--slice 2,:,1"), [[0.7, 0.5, 0.6]]);
}

#[test]
fn a_slice_in_the_manner_of_python_is_refused() {
    for text in ["0,:", "-1", ":2", "1:", "1:2:5", "...", ""] {
        assert!(text.parse::<Slice>().is_err(), "{text}");
    }
}

#[test]
fn only_numbers_within_the_slice_must_be_gains() {
    let file = mat(&[("H", &[2, 2], &[0.1, 0.2, f64::NAN, 0.4])]);
    assert_refused(&file, "", "`H(2,1) = NaN` is not a finite number");
    assert_eq!(gains(&file, "--slice :,2"), [[0.2, 0.4]]);
}
