//! Tables as people save them: with text around them, in workbooks, and of any length.

mod clocks;
mod exports;
mod notation;
mod properties;
mod streams;
mod surroundings;
mod workbooks;

use aircomp_channels::{ChannelFile, ReadError, ReadOptions, read_bytes};

fn read(bytes: impl AsRef<[u8]>) -> Result<ChannelFile, ReadError> {
    read_bytes("g", bytes.as_ref(), &ReadOptions::default())
}

fn amplitudes(file: ChannelFile) -> Vec<Vec<f64>> {
    file.map(|instance| instance.unwrap().channels().amplitudes().to_vec()).collect()
}

/// The message of the first fault, whenever it comes.
fn refusal(bytes: impl AsRef<[u8]>) -> String {
    let all = read(bytes).and_then(|file| file.collect::<Result<Vec<_>, _>>());
    all.map_or_else(|error| error.to_string(), |all| format!("no fault: {:?}", all[0]))
}

/// Each text gives `expected` with no warning, and a description that holds the words beside it.
#[track_caller]
fn assert_all_read(cases: &[(&str, &str)], expected: &[&[f64]]) {
    let fault = |&(text, words): &(&str, &str)| match read(text) {
        Err(error) => Some(format!("{text:?}: {error}")),
        Ok(file) => {
            let said = format!("{text:?}: {file:?}");
            let is_described = file.description().contains(words) && file.warnings().is_empty();
            (!is_described || amplitudes(file) != expected).then_some(said)
        }
    };
    let faults: Vec<_> = cases.iter().filter_map(fault).collect();
    assert!(faults.is_empty(), "{}", faults.join("\n"));
}

/// Each text is refused with the words beside it.
#[track_caller]
fn assert_all_refused(cases: &[(&str, &str)]) {
    let faults = cases.iter().map(|(text, words)| (text, refusal(text), words));
    let faults: Vec<_> = faults.filter(|(_, message, words)| !message.contains(*words)).collect();
    assert!(faults.is_empty(), "{faults:#?}");
}
