//! What SciPy, NumPy and h5py write, and the quirks of other writers.

use aircomp_arrays::Complex64;

use crate::lay_out::{Endian::Little, *};
use crate::*;

const TABLE: [f64; 6] = [1.0, 2.0, 3.0, 4.0, 5.0, 6.0];
const WORKSPACES: [&str; 3] = ["v6.mat", "v7.mat", "v73.mat"];

fn table(factor: f64) -> (Vec<usize>, Vec<f64>) {
    (vec![2, 3], TABLE.map(|x| x * factor).to_vec())
}

fn cube() -> (Vec<usize>, Vec<f64>) {
    (vec![2, 3, 4], (0..24).map(f64::from).collect())
}

fn open(name: &str) -> Value {
    read(&fixture(name)).unwrap()
}

#[test]
fn every_format_gives_the_same_numbers_of_every_type() {
    for name in ["v4.mat", "v6.mat", "v7.mat", "v73.mat", "arrays.npz"] {
        let file = open(name);
        assert_eq!(real(&file, "table"), table(1.0), "{name}");
        assert_eq!(real(&file, "single"), table(0.25), "{name}");
        assert_eq!(real(&file, "short"), table(-1.0), "{name}");
        let complex: Vec<_> = array(&file, "complex").values().collect();
        assert_eq!(complex, TABLE.map(|x| Complex64::new(x, -x / 2.0)), "{name}");
        assert_eq!(*file.pick("word").unwrap(), Value::Text("10mW".into()), "{name}");
    }
}

#[test]
fn three_dimensions_and_logical_values_keep_their_order() {
    for name in ["v6.mat", "v7.mat", "v73.mat", "arrays.npz"] {
        let file = open(name);
        assert_eq!(real(&file, "cube"), cube(), "{name}");
        assert_eq!(real(&file, "logical").1, [0.0, 0.0, 1.0, 1.0, 1.0, 1.0], "{name}");
    }
}

#[test]
fn a_sparse_matrix_is_filled_in() {
    for name in ["v4.mat", "v6.mat", "v7.mat", "v73.mat"] {
        let expected = (vec![2, 3], vec![0.0, 2.0, 0.0, 4.0, 0.0, 0.0]);
        assert_eq!(real(&open(name), "sparse"), expected, "{name}");
    }
}

#[test]
fn cells_structs_and_objects_are_alike_in_every_version() {
    for name in WORKSPACES {
        let file = open(name);
        assert_eq!(real(&file, "cells{2,1}").1, [4.0], "{name}");
        assert_eq!(real(&file, "users(2).h").1, TABLE[3..], "{name}");
        assert_eq!(real(&file, "s.inner.h"), table(1.0), "{name}");
        assert_eq!(kind(&file, "none"), "empty", "{name}");
        assert_eq!(kind(&file, "survey"), "a MATLAB table", "{name}");
    }
}

#[test]
fn numpy_records_are_fields_and_its_objects_stay_pickled() {
    let file = open("arrays.npz");
    assert_eq!(real(&file, "half"), table(0.25));
    assert_eq!(real(&file, "records.gain"), (vec![2], vec![0.5, 0.25]));
    assert_eq!(kind(&file, "objects"), "an array of Python objects");
}

#[test]
fn plain_hdf5_is_in_row_major_order() {
    let file = open("plain.h5");
    assert_eq!(real(&file, "table"), table(1.0));
    assert_eq!(real(&file, "run.cube"), cube());
    assert_eq!(array(&file, "complex").values().nth(1), Some(Complex64::new(2.0, -1.0)));
    assert_eq!(real(&file, "records.gain"), (vec![2], vec![0.5, 0.25]));
}

#[test]
fn hdf5_data_that_would_be_misread_is_set_aside() {
    let file = open("odd.h5");
    assert_eq!(kind(&file, "bfloat16"), "HDF5 numbers of an unusual type");
    assert_eq!(kind(&file, "twelve_bits"), "HDF5 numbers of an unusual type");
    assert_eq!(kind(&file, "scaled"), "HDF5 data with a scale or an offset");
    assert_eq!(kind(&file, "lzf"), "HDF5 data with a compression other than gzip");
    assert_eq!(kind(&file, "note"), "HDF5 text");
    assert_eq!(kind(&file, "null"), "empty");
    assert_eq!(real(&file, "table"), table(1.0));
}

#[test]
fn a_header_from_python_2_is_read() {
    let header = "{u'descr': u'<i2', 'fortran_order': False, 'shape': (1L, 2L), }   \n";
    let file = read(&npy(1, header, &[1, 0, 255, 255])).unwrap();
    assert_eq!(real(&file, ""), (vec![1, 2], vec![1.0, -1.0]));
}

#[test]
fn a_second_array_in_an_npy_file_is_not_dropped_in_silence() {
    let one = npy(1, &npy_header("|u1", false, &[1]), &[7]);
    assert!(refusal(&one.repeat(2)).contains("numpy.savez"));
}

#[test]
fn an_appended_variable_replaces_its_namesake() {
    let file = read(&Little.mat5(&[Little.row("h", &[1.0]), Little.row("h", &[2.0])])).unwrap();
    assert_eq!(real(&file, "h").1, [2.0]);
}

#[test]
fn a_cell_after_a_char_matrix_whose_length_octave_overstates_is_read() {
    let mut letters = Little.matrix("", CHAR_CLASS, &[2, 2], &Little.element(16, b"acbd"));
    letters[4] += 4;
    let cells =
        Little.matrix("c", CELL_CLASS, &[1, 2], &[letters, Little.row("", &[0.5])].concat());
    let file = read(&Little.mat5(&[Little.compressed(&cells)])).unwrap();
    assert_eq!(*file.pick("c{1}").unwrap(), Value::Text("ab\ncd".into()));
    assert_eq!(real(&file, "c{2}").1, [0.5]);
}

#[test]
fn imaginary_parts_that_the_flags_deny_are_not_dropped_in_silence() {
    let part = Little.element(9, &0.5_f64.to_le_bytes());
    let file = Little.mat5(&[Little.matrix("h", DOUBLE_CLASS, &[1, 1], &part.repeat(2))]);
    assert_eq!(refusal(&file), "is damaged: a variable goes on after its contents");
}

#[test]
fn formats_that_are_not_read_are_refused_with_the_way_out() {
    let cases: [(&[u8], &str); 5] = [
        (b"\x80\x04cos\nsystem\n", "never loaded"),
        (b"\x1f\x8b\x08\0", "gunzip"),
        (b"# Created by Octave 7\n# name: h\n# type: matrix\n", "save -v7"),
        (b"Octave-1-L\0", "save -v7"),
        (&zip(&[("gains.csv", b"0.5")], true), "unpack it"),
    ];
    for (bytes, words) in cases {
        assert!(refusal(bytes).contains(words), "{}", refusal(bytes));
    }
}

#[test]
fn text_is_of_no_format() {
    let utf16: Vec<_> = "0.5,0.25\n".repeat(20).encode_utf16().flat_map(u16::to_le_bytes).collect();
    for text in [&b"0.5,0.25\n"[..], b"MATLAB gains\n1\n", b"# Created by Octave\n1\n", &utf16] {
        assert_eq!(Format::of(text), None);
    }
}

#[test]
fn octaves_logical_sparse_matrices_and_small_char_matrices_are_read() {
    for name in ["octave-v6.mat", "octave-v7.mat"] {
        let (file, mask) = (open(name), (vec![2, 3], vec![0.0, 1.0, 0.0, 1.0, 0.0, 0.0]));
        assert_eq!(real(&file, "h").1, [0.3, 0.5, 1.2], "{name}");
        assert_eq!([real(&file, "mask"), real(&file, "cells{1}")], [mask.clone(), mask]);
        assert_eq!(real(&file, "none").1, [0.0; 6]);
        assert_eq!(*file.pick("last").unwrap(), Value::Text("a\nb\nc".into()));
    }
}
