//! The parts that reports for people have in common.

use aircomp::crosscheck::figures::{complex, complex_list, exact, list, significant};
use aircomp::model::{Instance, Value};

use super::data::Case;
use super::exit::{Exit, Failure};
use super::output::Output;

/// Beyond this many models, one that passes gets its first line alone.
const MOST_IN_FULL: usize = 3;

/// The report on one model.
pub struct Section {
    pub exit: Exit,
    /// The answer, such as `agree`.
    pub word: String,
    /// What the answer is about, such as `sum-power, K = 10`.
    pub subject: String,
    /// The lines that follow, each with its line end.
    pub body: String,
}

/// Prints the reports, under a line that counts them as `things` if there are several.
pub fn print(sections: &[Section], things: &str, out: &mut Output) -> Result<(), Failure> {
    print_with(sections, things, "", out)
}

/// As [`print()`], with a `remark` at the end of the line that counts them.
pub fn print_with(
    sections: &[Section],
    things: &str,
    remark: &str,
    out: &mut Output,
) -> Result<(), Failure> {
    if let [_, _, ..] = sections {
        let mut tally = Tally::default();
        sections.iter().for_each(|section| tally.add(section.exit, &section.word));
        out.line(format_args!("{}  {}{remark}\n", tally.word(), tally.summary(things)))?;
    }
    let (full, brief): (Vec<_>, Vec<_>) = (sections.iter())
        .partition(|section| section.exit != Exit::Yes || sections.len() <= MOST_IN_FULL);
    for section in &brief {
        out.line(format_args!("{}  {}", section.word, section.subject))?;
    }
    for (at, Section { word, subject, body, .. }) in full.into_iter().enumerate() {
        let gap = if at + brief.len() > 0 { "\n" } else { "" };
        out.print(format_args!("{gap}{word}  {subject}\n{body}"))?;
    }
    Ok(())
}

/// How many results ended in each way, the gravest first.
#[derive(Default)]
pub struct Tally(Vec<(Exit, String, usize)>);

impl Tally {
    pub fn add(&mut self, exit: Exit, word: &str) {
        match self.0.iter_mut().find(|entry| entry.1 == word) {
            Some(entry) => entry.2 += 1,
            None => {
                self.0.push((exit, word.to_owned(), 1));
                self.0.sort_by(|a, b| b.0.cmp(&a.0).then(a.1.cmp(&b.1)));
            }
        }
    }

    pub fn exit(&self) -> Exit {
        self.0.first().map_or(Exit::Yes, |entry| entry.0)
    }

    /// The gravest answer.
    pub fn word(&self) -> &str {
        self.0.first().map_or("", |entry| &entry.1)
    }

    pub fn total(&self) -> usize {
        self.0.iter().map(|entry| entry.2).sum()
    }

    /// Such as `2 disagree, 8 agree`.
    pub fn counts(&self) -> String {
        let counts: Vec<_> = self.0.iter().map(|(_, word, n)| format!("{n} {word}")).collect();
        counts.join(", ")
    }

    /// Such as `all 10 instances`, or `10 instances: 2 disagree, 8 agree`.
    pub fn summary(&self, things: &str) -> String {
        match self.0.len() {
            1 => format!("all {} {things}", self.total()),
            _ => format!("{} {things}: {}", self.total(), self.counts()),
        }
    }
}

/// The model's name and sizes, such as `sum-power, K = 10`.
pub fn subject(instance: &Instance) -> String {
    let model = instance.model();
    let size = |name: &String| Some(format!(", {name} = {}", instance.size(name)?));
    model.name().to_owned() + &model.sizes().iter().filter_map(size).collect::<String>()
}

/// A number, or as much of an array as fits on a line.
pub fn numbers(shape: &[usize], numbers: &[f64], digits: usize) -> String {
    match (shape, numbers) {
        ([], [number]) => significant(*number, digits),
        _ => in_shape(list(numbers, digits), shape),
    }
}

/// As [`numbers`], from the real parts and then the imaginary parts.
pub fn complex_numbers(shape: &[usize], parts: &[f64], digits: usize) -> String {
    match (shape, parts.split_at(parts.len() / 2)) {
        ([], ([re], [im])) => complex(*re, *im, |part| significant(part, digits)),
        (_, (real, imaginary)) => in_shape(complex_list(real, imaginary, digits.min(4)), shape),
    }
}

fn in_shape(list: String, shape: &[usize]) -> String {
    let sizes: Vec<_> = shape.iter().map(usize::to_string).collect();
    if sizes.len() > 1 { format!("{list} in {}", sizes.join(" × ")) } else { list }
}

pub fn value(value: &Value, digits: usize) -> String {
    match value.imaginary_parts() {
        Some(parts) => complex_numbers(value.shape(), &[value.numbers(), parts].concat(), digits),
        None => numbers(value.shape(), value.numbers(), digits),
    }
}

/// Each number with all its digits.
pub fn exact_entries(value: &Value) -> Vec<String> {
    let text = |(at, &number): (usize, &f64)| match value.imaginary_parts() {
        Some(imaginary) => complex(number, imaginary[at], exact),
        None => exact(number),
    };
    value.numbers().iter().enumerate().map(text).collect()
}

/// Like [`value`], but a number or a short list keeps all its digits.
pub fn exact_value(given: &Value) -> String {
    let entries = || exact_entries(given).join(", ");
    match given.shape() {
        [] => entries(),
        [..=6] => format!("({})", entries()),
        _ => value(given, 6),
    }
}

/// The line that gives the phases, where the channels are complex or negative.
pub fn phases(case: &Case) -> String {
    case.phases.as_ref().map_or_else(String::new, |phases| {
        format!(
            "h is the channel's magnitude; the sensors send with the phases {} rad\n",
            value(phases, 6)
        )
    })
}
