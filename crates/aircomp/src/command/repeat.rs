//! Commands that a reader can paste, to see a fault again.

use aircomp::{Data, Model};

use super::{json, report};

/// The shell command that checks `model` on exactly `data`.
pub fn repeat(model: &Model, data: &Data, flags: &str) -> String {
    let command = format!("aircomp check {}{flags}", path_word(model.name()));
    // `--set` has no form for a table.
    if data.iter().any(|(_, value)| value.shape().len() > 1) {
        let text = quoted(&json::data(model, data).to_string());
        return format!("echo {text} | {command} --data /dev/stdin");
    }
    let declared = model.declared_data(data);
    let settings = declared.iter().map(|(name, value)| {
        let numbers = report::exact_entries(value);
        format!(" --set {}", quoted(&format!("{name}={}", numbers.join(","))))
    });
    command + &settings.collect::<String>()
}

/// A path as one word of a shell command, which cannot pass for a flag.
pub fn path_word(path: &str) -> String {
    quoted(&format!("{}{path}", if path.starts_with('-') { "./" } else { "" }))
}

fn quoted(word: &str) -> String {
    if word.chars().all(|c| c.is_alphanumeric() || "_-+=.,/".contains(c)) {
        word.to_owned()
    } else {
        format!("'{}'", word.replace('\'', r"'\''"))
    }
}
