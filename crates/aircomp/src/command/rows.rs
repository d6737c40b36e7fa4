//! The report on many instances: one row each, as far as they fit on a screen.

use aircomp::crosscheck::figures::table;

use super::data::Case;
use super::exit::Exit;
use super::report::{Section, Tally, subject};

/// Up to this many instances are all shown.
const MOST_ROWS: usize = 20;
const HEAD: usize = 5;
const TAIL: usize = 3;
/// The rows shown from the middle, of the failures of each exit code.
const MOST_FAILURES: usize = 12;

pub struct Rows {
    count: usize,
    cells: Vec<Vec<String>>,
    all: Tally,
    hidden: Tally,
    shown_failures: Vec<Exit>,
    subject: String,
    has_phases: bool,
    /// The lines on the first of the gravest failures.
    failure: Option<(Exit, String)>,
}

impl Rows {
    /// A table for `count` instances. `headings` follow the instance's number.
    pub fn new(count: usize, headings: &[&str]) -> Self {
        let headings = ["instance"].iter().chain(headings).map(ToString::to_string).collect();
        Self {
            count,
            cells: vec![headings],
            all: Tally::default(),
            hidden: Tally::default(),
            shown_failures: Vec::new(),
            subject: String::new(),
            has_phases: false,
            failure: None,
        }
    }

    /// Adds the next instance, whose row starts with `word`. `cells` gives the rest of the row, and
    /// `findings` the lines that explain a failure.
    pub fn add(
        &mut self,
        case: &Case,
        (exit, word): (Exit, &str),
        cells: impl FnOnce() -> Vec<String>,
        findings: impl FnOnce() -> Vec<String>,
    ) {
        self.all.add(exit, word);
        self.has_phases |= case.phases.is_some();
        let number = self.all.total();
        if number == 1 {
            self.subject = subject(&case.instance);
        }
        if exit > self.failure.as_ref().map_or(Exit::Yes, |(gravest, _)| *gravest) {
            let place = case.place.as_ref().map(|place| format!(" ({place})")).unwrap_or_default();
            let lines: String = findings().iter().map(|line| format!("  {line}\n")).collect();
            self.failure = Some((exit, format!("\ninstance {number}{place}:\n{lines}")));
        }
        let at_an_end = self.count <= MOST_ROWS || number <= HEAD || number + TAIL > self.count;
        let alike = self.shown_failures.iter().filter(|&&shown| shown == exit).count();
        if !at_an_end && (exit == Exit::Yes || alike == MOST_FAILURES) {
            if self.hidden.total() == 0 {
                self.cells.push(vec!["…".to_owned()]);
            }
            return self.hidden.add(exit, word);
        }
        if !at_an_end {
            self.shown_failures.push(exit);
        }
        self.cells.push([vec![number.to_string(), word.to_owned()], cells()].concat());
    }

    /// The report, with `description` of the data under its first line and `notes` under the table.
    pub fn finish(self, description: &str, notes: &[String]) -> Section {
        let mut body = format!("{description}\n\n{}", table(&self.cells));
        if self.hidden.total() > 0 {
            body += &format!("not shown: {}; --json lists every instance\n", self.hidden.counts());
        }
        if self.has_phases {
            body += "h is the channel's magnitude; --json gives the phases to send with\n";
        }
        body.extend(notes.iter().map(|note| format!("{note}\n")));
        body.extend(self.failure.map(|(_, lines)| lines));
        let subject = format!("{}, {}", self.subject, self.all.summary("instances"));
        Section { exit: self.all.exit(), word: self.all.word().to_owned(), subject, body }
    }
}
