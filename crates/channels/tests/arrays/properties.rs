//! What holds for any table in any format, and for any text.

use std::ops::Range;

use proptest::{collection::vec, prelude::*, sample::Index, test_runner::RngSeed};

use crate::*;

fn table() -> impl Strategy<Value = Vec<Vec<f64>>> {
    (2..5_usize).prop_flat_map(|k| vec(vec(1e-9..1.0, k), 2..5))
}

/// The table as JSON on one line and on many, as TOML, as NPY and as MAT.
fn files(table: &[Vec<f64>]) -> [Vec<u8>; 5] {
    let (shape, numbers) = ([table.len(), table[0].len()], table.concat());
    [
        format!("{{\"h\": {table:?}}}").into_bytes(),
        serde_json::to_vec_pretty(table).unwrap(),
        format!("h = {table:#?}").into_bytes(),
        npy(&shape, &numbers),
        mat(&[("H", &shape, &numbers)]),
    ]
}

/// An index or a range within `size`, and what it takes.
fn pick(size: usize, [one, other]: [Index; 2]) -> (String, Range<usize>) {
    let (one, other) = (one.index(size), other.index(size));
    match one <= other {
        true => (format!("{}:{}", one + 1, other + 1), one..other + 1),
        false => ((one + 1).to_string(), one..one + 1),
    }
}

fn is_sound(bytes: &[u8], flags: &str) -> bool {
    let is_gain = |h: &f64| h.is_finite() && *h >= 0.0;
    match read(bytes, flags).and_then(amplitudes) {
        Ok(all) => !all.is_empty() && all.concat().iter().all(is_gain),
        Err(error) => error.to_string().starts_with('g'),
    }
}

proptest! {
    #![proptest_config(ProptestConfig {
        cases: 1000,
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        ..ProptestConfig::default()
    })]

    #[test]
    fn a_table_reads_back_to_the_bit_in_any_format(table in table()) {
        for file in files(&table) {
            prop_assert_eq!(&gains(file, ""), &table);
        }
    }

    #[test]
    fn no_start_of_a_file_gives_gains(table in table(), cut: Index) {
        for file in files(&table) {
            let start = &file[..cut.index(file.len())];
            let found = read(start, "").and_then(amplitudes);
            prop_assert!(found.is_err(), "{:?} gives {:?}", String::from_utf8_lossy(start), found);
        }
    }

    #[test]
    fn a_slice_takes_the_entries_that_it_names_in_either_order_of_storage(
        shape in [1..4_usize, 1..4, 1..4],
        ends: [[Index; 2]; 3],
    ) {
        let number = |[i, j, k]: [usize; 3]| 1.0 / (2 + (i * shape[1] + j) * shape[2] + k) as f64;
        let entries = |[i, j, k]: [Range<usize>; 3]| -> Vec<f64> {
            let planes = i.flat_map(|i| j.clone().map(move |j| (i, j)));
            planes.flat_map(|(i, j)| k.clone().map(move |k| number([i, j, k]))).collect()
        };
        let picks = [0, 1, 2].map(|axis| pick(shape[axis], ends[axis]));
        let flags = format!("--slice {}", picks.clone().map(|pick| pick.0).join(","));
        let is_flat = picks.iter().any(|pick| pick.1.len() == 1);
        let expected = is_flat.then(|| entries(picks.map(|pick| pick.1)));
        let all = entries(shape.map(|size| 0..size));
        for file in [npy(&shape, &all), mat(&[("H", &shape, &all)])] {
            let found = read(file, &flags).and_then(amplitudes).ok().map(|all| all.concat());
            prop_assert_eq!(&found, &expected, "{}", flags);
        }
    }

    #[test]
    fn a_damaged_file_gives_gains_or_an_error(table in table(), at: Index, byte: u8) {
        for mut file in files(&table) {
            *at.get_mut(&mut file) = byte;
            prop_assert!(is_sound(&file, ""));
        }
    }

    #[test]
    fn any_json_gives_gains_or_an_error(
        text in json(),
        flags in "(--array (h|0|data|h\\{:\\}|\\{1\\}) )?(--column (h|1|re,im) )?(--transpose)?",
    ) {
        prop_assert!(is_sound(text.as_bytes(), &flags));
    }
}

/// Lists and objects of any shape, with the names that the reader looks for.
fn json() -> impl Strategy<Value = String> {
    let leaf = "[0-2]|0\\.5|-1|null|true|\"(a|1i|)\"|\\[\\]|\\{\\}";
    leaf.prop_recursive(4, 24, 3, |inner| {
        let field = ("h|0|1|re|im|id|columns|index|data|", inner.clone());
        let field = field.prop_map(|(name, value)| format!("\"{name}\":{value}"));
        prop_oneof![
            vec(inner, 1..4).prop_map(|items| format!("[{}]", items.join(","))),
            vec(field, 1..4).prop_map(|fields| format!("{{{}}}", fields.join(","))),
        ]
    })
}
