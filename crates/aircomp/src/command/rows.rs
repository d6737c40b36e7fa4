//! The report on many instances: one row each, as far as they fit on a screen.

use std::collections::VecDeque;

use aircomp::crosscheck::figures::table;

use super::data::Case;
use super::exit::Exit;
use super::report::{Section, Tally, subject};

/// Up to this many instances are all shown.
pub const MOST_ROWS: usize = 20;
const HEAD: usize = 5;
pub const TAIL: usize = 3;
/// The rows shown from the middle, of the failures of each exit code.
const MOST_FAILURES: usize = 12;

struct Row {
    number: usize,
    exit: Exit,
    word: String,
    cells: Vec<String>,
}

pub struct Rows {
    is_short: bool,
    headings: Vec<String>,
    shown: Vec<Row>,
    /// The latest rows that are shown only if they turn out to be the last.
    tail: VecDeque<Row>,
    all: Tally,
    hidden: Tally,
    shown_failures: Vec<Exit>,
    subject: String,
    has_phases: bool,
    /// The lines on the first of the gravest failures.
    failure: Option<(Exit, String)>,
}

impl Rows {
    /// A table for `count` instances, or for more if that is over [`MOST_ROWS`].
    /// `headings` follow the instance's number.
    pub fn new(count: usize, headings: &[&str]) -> Self {
        let headings = ["instance"].iter().chain(headings).map(ToString::to_string).collect();
        Self {
            is_short: count <= MOST_ROWS,
            headings,
            shown: Vec::new(),
            tail: VecDeque::new(),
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
        let row = || Row { number, exit, word: word.to_owned(), cells: cells() };
        let alike = self.shown_failures.iter().filter(|&&shown| shown == exit).count();
        if self.is_short || number <= HEAD {
            self.shown.push(row());
        } else if exit != Exit::Yes && alike < MOST_FAILURES {
            self.shown_failures.push(exit);
            self.shown.push(row());
        } else if case.may_be_last {
            self.tail.push_back(row());
        } else {
            self.hidden.add(exit, word);
        }
        if let Some(row) = self.tail.pop_front_if(|row| row.number + TAIL <= number) {
            self.hidden.add(row.exit, &row.word);
        }
    }

    /// The report, with `description` of the data under its first line and `notes` under the table.
    pub fn finish(mut self, description: &str, notes: &[String]) -> Section {
        self.shown.extend(self.tail);
        self.shown.sort_by_key(|row| row.number);
        let first_gap = (1..).zip(&self.shown).position(|(number, row)| row.number != number);
        let line = |row: Row| [vec![row.number.to_string(), row.word], row.cells].concat();
        let mut lines: Vec<_> = self.shown.into_iter().map(line).collect();
        if let Some(at) = first_gap {
            lines.insert(at, vec!["…".to_owned()]);
        }
        lines.insert(0, self.headings);
        let mut body = format!("{description}\n\n{}", table(&lines));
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
