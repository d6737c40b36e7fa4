//! Channels from files of arrays: the choice of the array, of its part and of its unit.

mod choice;
mod documents;
mod ids;
mod properties;
mod slices;
mod streams;
mod units;

use std::io::Cursor;

use aircomp_arrays::Writer;
use aircomp_channels::{ChannelFile, ReadError, ReadOptions, read_bytes};

/// The options that `flags` give on the command line. `--table` stands for a model with `h[k, n]`.
fn options(flags: &str) -> ReadOptions {
    let (mut options, mut words) = (ReadOptions::default(), flags.split_whitespace());
    while let Some(flag) = words.next() {
        let mut value = || words.next().unwrap();
        match flag {
            "--array" => options.array = Some(value().to_owned()),
            "--as" => options.unit = Some(value().parse().unwrap()),
            "--column" => options.columns = Some(value().parse().unwrap()),
            "--slice" => options.slice = Some(value().parse().unwrap()),
            "--table" => options.table = true,
            "--transpose" => options.transpose = true,
            _ => panic!("no flag {flag}"),
        }
    }
    options
}

/// The file's name says nothing of its format.
fn read(bytes: impl AsRef<[u8]>, flags: &str) -> Result<ChannelFile, ReadError> {
    read_bytes("g", bytes.as_ref(), &options(flags))
}

fn amplitudes(file: ChannelFile) -> Result<Vec<Vec<f64>>, ReadError> {
    file.map(|instance| Ok(instance?.channels().amplitudes().to_vec())).collect()
}

/// The amplitudes of a file that is read with no warning.
#[track_caller]
fn gains(bytes: impl AsRef<[u8]>, flags: &str) -> Vec<Vec<f64>> {
    let file = read(bytes, flags).unwrap();
    assert_eq!(file.warnings(), [""; 0]);
    amplitudes(file).unwrap()
}

#[track_caller]
fn assert_warned(bytes: impl AsRef<[u8]>, flags: &str, words: &str) {
    let file = read(bytes, flags).unwrap();
    assert!(matches!(file.warnings(), [only] if only.contains(words)), "{file:?}");
}

#[track_caller]
fn assert_refused(bytes: impl AsRef<[u8]>, flags: &str, words: &str) {
    let outcome = read(bytes, flags).and_then(amplitudes).map_err(|error| error.to_string());
    assert!(outcome.as_ref().is_err_and(|message| message.contains(words)), "{outcome:?}");
}

/// A MAT file of named arrays, each with its shape and its numbers in row-major order.
fn mat(arrays: &[(&str, &[usize], &[f64])]) -> Vec<u8> {
    let mut file = Writer::mat(Cursor::new(Vec::new())).unwrap();
    for &(name, shape, numbers) in arrays {
        file.real(name, shape, numbers.iter().copied().map(Ok)).unwrap();
    }
    file.finish().unwrap().into_inner()
}

fn npy(shape: &[usize], numbers: &[f64]) -> Vec<u8> {
    let shape: String = shape.iter().map(|size| format!("{size},")).collect();
    let header = format!("{{'descr': '<f8', 'fortran_order': False, 'shape': ({shape})}}\n");
    let data: Vec<_> = numbers.iter().flat_map(|x| x.to_le_bytes()).collect();
    [b"\x93NUMPY\x01\0", &(header.len() as u16).to_le_bytes()[..], header.as_bytes(), &data]
        .concat()
}
