//! Verdicts on the paper's statements, and the report of them.

use crate::command::exit::Exit;

/// In characters.
const LINE: usize = 100;
const INDENT: usize = 13;

pub struct Finding {
    pub statement: String,
    /// None if it is not settled.
    pub is_true: Option<bool>,
    pub evidence: Vec<String>,
    /// Whether the figures rest on it, as they do on a theorem and not on a remark.
    pub is_essential: bool,
}

pub struct Group {
    pub title: String,
    pub findings: Vec<Finding>,
}

impl Finding {
    pub fn remark(statement: impl Into<String>, is_true: Option<bool>) -> Self {
        Self { statement: statement.into(), is_true, evidence: Vec::new(), is_essential: false }
    }

    pub fn essential(statement: impl Into<String>, is_true: Option<bool>) -> Self {
        Self { is_essential: true, ..Self::remark(statement, is_true) }
    }

    pub fn with(mut self, evidence: impl IntoIterator<Item = String>) -> Self {
        self.evidence.extend(evidence);
        self
    }

    pub fn exit(&self) -> Exit {
        match self.is_true {
            None => Exit::Undecided,
            Some(false) if self.is_essential => Exit::No,
            Some(_) => Exit::Yes,
        }
    }
}

/// False if any is, else unsettled if any is or there are none.
pub fn all(truths: impl IntoIterator<Item = Option<bool>>) -> Option<bool> {
    let truths: Vec<_> = truths.into_iter().collect();
    if truths.contains(&Some(false)) {
        return Some(false);
    }
    (!truths.is_empty() && !truths.contains(&None)).then_some(true)
}

/// The words for true, false and unsettled. Those of a proof are never used of numbers.
type Words = [&'static str; 3];
const EXACT: Words = ["proved", "refuted", "unknown"];
const NUMERICAL: Words = ["holds", "fails", "undecided"];

pub fn report(proofs: &[Group], figures: &[Group], draws: u64, seed: u64) -> String {
    format!(
        "Zang, Liu, Li and Vucetic: {}; numerically, {}\n\n\
         BY PROOF, for every K and all data\n{}\n\
         NUMERICAL, NOT PROVED: at the paper's settings, with {draws} draws from seed {seed}\n{}",
        tally(proofs, EXACT),
        tally(figures, ["hold", "fail", "undecided"]),
        listing(proofs, EXACT),
        listing(figures, NUMERICAL),
    )
}

fn word(finding: &Finding, [yes, no, open]: Words) -> &'static str {
    finding.is_true.map_or(open, |is_true| if is_true { yes } else { no })
}

fn tally(groups: &[Group], words: Words) -> String {
    let findings = groups.iter().flat_map(|group| &group.findings);
    let counts =
        words.map(|it| (findings.clone().filter(|one| word(one, words) == it).count(), it));
    let found = counts.into_iter().filter(|&(count, _)| count > 0);
    found.map(|(count, word)| format!("{count} {word}")).collect::<Vec<_>>().join(", ")
}

fn listing(groups: &[Group], words: Words) -> String {
    let mut text = String::new();
    for Group { title, findings } in groups {
        text += &format!("\n{title}\n");
        for finding in findings {
            text += &wrapped(&format!("  {}", word(finding, words)), &finding.statement, INDENT);
            text.extend(finding.evidence.iter().map(|line| wrapped("", line, INDENT + 2)));
        }
    }
    text
}

fn wrapped(lead: &str, words: &str, indent: usize) -> String {
    let (mut text, mut line) = (String::new(), format!("{lead:<0$}", indent - 1));
    for (at, word) in words.split(' ').enumerate() {
        if at > 0 && line.chars().count() + word.chars().count() >= LINE {
            text += &(line + "\n");
            line = " ".repeat(indent - 1);
        }
        line = line + " " + word;
    }
    text + &line + "\n"
}
