//! The readers, on files that other programs wrote and on files that the tests lay out by hand.

mod examples;
mod lay_out;
mod layouts;
mod limits;
mod paths;
mod properties;

use aircomp_arrays::{Array, Format, ReadError, Value};

/// A file that `fixtures/make.py` wrote.
fn fixture(name: &str) -> Vec<u8> {
    std::fs::read(format!("{}/tests/fixtures/{name}", env!("CARGO_MANIFEST_DIR"))).unwrap()
}

fn read(bytes: &[u8]) -> Result<Value, ReadError> {
    Format::of(bytes).ok_or(ReadError::Unsupported("is of no known format".into()))?.read(bytes)
}

#[track_caller]
fn refusal(bytes: &[u8]) -> String {
    read(bytes).expect_err("the file is read").to_string()
}

#[track_caller]
fn array(contents: &Value, path: &str) -> Array {
    match contents.pick(path).unwrap().into_owned() {
        Value::Numbers(array) => array,
        other => panic!("`{path}` is {other}"),
    }
}

/// The shape, and the real parts in row-major order.
#[track_caller]
fn real(contents: &Value, path: &str) -> (Vec<usize>, Vec<f64>) {
    let array = array(contents, path);
    (array.shape().to_vec(), array.values().map(|z| z.re).collect())
}

/// What is at `path`, in words.
#[track_caller]
fn kind(contents: &Value, path: &str) -> String {
    contents.pick(path).unwrap().to_string()
}
