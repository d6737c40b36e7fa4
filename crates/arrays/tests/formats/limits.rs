//! Files that are cut short, claim too much or nest too deep.

use aircomp_arrays::Rows;

use crate::lay_out::{Endian::Little, *};
use crate::*;

const OVER: &str = "an array that takes the file over the limit of 512 MiB";

#[test]
fn a_mat_variable_over_the_limit_is_set_aside_before_it_is_unpacked() {
    let columns = [Little.element(5, &[]), Little.element(5, &[0; 12]), Little.element(9, &[])];
    for huge in [
        Little.matrix("huge", DOUBLE_CLASS, &[1 << 13, (1 << 13) + 1], &[]),
        Little.matrix("huge", DOUBLE_CLASS | COMPLEX_FLAG, &[1 << 13, (1 << 12) + 1], &[]),
        Little.matrix("huge", DOUBLE_CLASS, &[1 << 30; 8], &[]),
        Little.matrix("huge", CELL_CLASS, &[1 << 11, 1 << 11], &[]),
        Little.matrix("huge", SPARSE_CLASS, &[1 << 30, 2], &columns.concat()),
    ] {
        let file = Little.mat5(&[Little.compressed(&huge), Little.row("h", &[0.5])]);
        let file = read(&file).unwrap();
        assert_eq!(kind(&file, "huge"), OVER);
        assert_eq!(real(&file, "h").1, [0.5]);
    }
}

#[test]
fn an_hdf5_dataset_over_the_limit_is_set_aside() {
    assert_eq!(kind(&read(&fixture("odd.h5")).unwrap(), "huge"), OVER);
}

#[test]
fn an_npz_member_that_unpacks_past_the_limit_is_set_aside() {
    let mut archive = zip(&[("h.npy", &npy(1, &npy_header("|u1", false, &[1 << 30]), &[]))], true);
    // The unpacked size, as the list of members gives it.
    let at = archive.windows(4).position(|bytes| bytes == b"PK\x01\x02").unwrap() + 24;
    archive[at + 3] = 1 << 6;
    assert_eq!(kind(&read(&archive).unwrap(), "h"), OVER);
}

#[test]
fn a_header_that_claims_more_than_the_file_holds_is_refused() {
    for file in [
        npy(1, &npy_header("<f8", false, &[1_u64 << 31, 1 << 31]), &[0; 8]),
        Little.mat4(0, [u32::MAX; 2], true, &[0; 8]),
        Little.mat5(&[Little.words(&[14, u32::MAX])]),
    ] {
        assert_eq!(refusal(&file), "is cut short; copy or save it again");
    }
}

#[test]
fn an_npy_header_that_overflows_or_never_ends_is_refused() {
    for header in
        [npy_header("<f8", false, &[u64::MAX; 2]), "(".repeat(1 << 19), " ".repeat(2 << 20)]
    {
        assert!(refusal(&npy(2, &header, &[])).starts_with("is damaged: its header"));
    }
}

#[test]
fn cells_nested_without_end_are_read_only_so_deep() {
    let nest = |inner: Vec<u8>, _| Little.matrix("c", CELL_CLASS, &[1, 1], &inner);
    let file = read(&Little.mat5(&[(0..2000).fold(Little.row("", &[0.5]), nest)])).unwrap();
    assert_eq!(kind(&file, &format!("c{}", "{1}".repeat(32))), "a value nested over 32 deep");
}

#[test]
fn an_hdf5_group_within_itself_is_not_followed() {
    let file = read(&fixture("odd.h5")).unwrap();
    assert_eq!(kind(&file, "ring.again"), "a value nested over 32 deep");
}

#[test]
fn every_truncation_of_an_hdf5_or_npz_file_is_refused() {
    for name in ["v73.mat", "plain.h5", "arrays.npz"] {
        let bytes = fixture(name);
        let accepted = (0..bytes.len()).find(|&length| read(&bytes[..length]).is_ok());
        assert_eq!(accepted, None, "{name}");
    }
}

#[test]
fn a_mat_file_can_be_cut_unnoticed_only_between_variables() {
    for name in ["v4.mat", "v6.mat", "v7.mat"] {
        let bytes = fixture(name);
        let Value::Fields(all) = read(&bytes).unwrap() else { panic!("{name}") };
        let cuts = (0..bytes.len()).filter_map(|length| read(&bytes[..length]).ok());
        // A file of version 4 with no variables is empty, and so of no format.
        let starts = (usize::from(name == "v4.mat")..all.len()).map(|n| all[..n].to_vec());
        assert!(cuts.eq(starts.map(Value::Fields)), "{name}");
    }
}

#[test]
fn rows_that_are_cut_short_are_refused_though_they_are_not_read() {
    let file = npy(1, &npy_header("|u1", false, &[3, 2]), &[1, 2, 3, 4, 5]);
    assert!(matches!(Rows::open(&file[..], Some(file.len() as u64)), Err(ReadError::Truncated)));
    let mut rows = Rows::open(&file[..], None).unwrap();
    assert_eq!(rows.read(1).unwrap().shape(), [1, 2]);
    assert!(matches!(rows.finish(), Err(ReadError::Truncated)));
}

#[test]
fn a_long_name_is_not_repeated_for_every_cell() {
    let cells = Little.row("", &[0.5]).repeat(100);
    let file = Little.mat5(&[Little.matrix(&"c".repeat(1000), CELL_CLASS, &[1, 100], &cells)]);
    assert_eq!(read(&file).unwrap().leaves("").len(), 1);
}
