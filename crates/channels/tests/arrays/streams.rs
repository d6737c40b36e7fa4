//! NPY files that are read a block at a time.

use std::io::{Read, repeat};

use aircomp_channels::read_from;

use crate::*;

/// Several blocks, of which the last is not full.
const SHAPE: [usize; 2] = [300, 1000];

fn numbers() -> Vec<f64> {
    (0..SHAPE[0] * SHAPE[1]).map(|n| 1.0 / (n + 2) as f64).collect()
}

fn piped(bytes: &[u8], flags: &str) -> Result<Vec<Vec<f64>>, String> {
    let file = read_from("g", Cursor::new(bytes.to_vec()), &options(flags));
    file.and_then(amplitudes).map_err(|error| error.to_string())
}

#[test]
fn every_row_comes_once_and_in_order() {
    let (numbers, file) = (numbers(), npy(&SHAPE, &numbers()));
    assert!(piped(&file, "").unwrap().concat() == numbers);
    assert!(piped(&file, "--slice 8:290,:").unwrap().concat() == numbers[7000..290_000]);
}

#[test]
fn a_bad_number_in_a_late_block_is_refused_with_its_place() {
    let mut numbers = numbers();
    numbers[299_001] = f64::NAN;
    assert_refused(npy(&SHAPE, &numbers), "", "g: `entry (300,2) = NaN` is not a finite number");
}

#[test]
fn a_truncated_file_is_refused_whatever_is_read_of_it() {
    let mut file = npy(&SHAPE, &numbers());
    file.pop();
    let message = "g: the NPY file is cut short; copy or save it again";
    assert_eq!(read(&file, "").unwrap_err().to_string(), message);
    for flags in ["", "--slice 1,:", "--slice 1:200,:", "--transpose"] {
        assert_eq!(piped(&file, flags).err().as_deref(), Some(message), "{flags}");
    }
}

#[test]
fn an_array_past_the_limit_is_streamed_by_rows_and_refused_whole() {
    let endless = |shape: &[usize], flags| {
        read_from("g", Cursor::new(npy(shape, &[])).chain(repeat(0x3f)), &options(flags))
    };
    let mut rows = endless(&[1 << 40, 4], "").unwrap();
    assert_eq!(rows.total(), Some(1 << 40));
    assert_eq!(rows.next().unwrap().unwrap().channels().sensors(), 4);
    for (shape, flags) in [([1 << 40, 4], "--transpose"), ([4, 1 << 40], "")] {
        let message = endless(&shape, flags).unwrap_err().to_string();
        assert!(message.contains("over the limit of 512 MiB"), "{message}");
    }
}
