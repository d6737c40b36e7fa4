//! Standard output, standard error and the exit code. Unlike `println!`, none of this panics.

use std::fmt::Display;
use std::io::{self, BufWriter, ErrorKind, Stdout, Write};
use std::path::Path;

use serde_json::Value;

use super::exit::{Exit, Failure};
use super::host::Host;
use super::results::ResultFile;

/// A file of many instances may hold the same flaw in each.
const MOST_WARNINGS: usize = 5;

pub struct Output {
    stdout: BufWriter<Stdout>,
    exit: Exit,
    warnings: Vec<String>,
    unshown: usize,
    results: Option<ResultFile>,
    /// If there is one, it gets all that would be printed.
    host: Option<Host>,
}

impl Output {
    pub fn new(host: Option<Host>) -> Self {
        let stdout = BufWriter::with_capacity(1 << 16, io::stdout());
        Self { stdout, exit: Exit::Yes, warnings: Vec::new(), unshown: 0, results: None, host }
    }

    pub fn host(&mut self) -> Option<&mut Host> {
        self.host.as_mut()
    }

    /// The contents that the host gives for a file, which then need not exist.
    pub fn given_file(&self, path: &Path) -> Option<Vec<u8>> {
        self.host.as_ref()?.files.get(path.to_str()?).cloned()
    }

    /// Writes `text` as it is.
    pub fn print(&mut self, text: impl Display) -> Result<(), Failure> {
        if let Some(host) = &mut self.host {
            host.outcome.report += &text.to_string();
            return Ok(());
        }
        write!(self.stdout, "{text}").or_else(|error| self.unwritable(error))
    }

    /// Writes `text` and ends the line.
    pub fn line(&mut self, text: impl Display) -> Result<(), Failure> {
        self.print(format_args!("{text}\n"))
    }

    pub fn flush(&mut self) -> Result<(), Failure> {
        if self.host.is_some() {
            return Ok(());
        }
        self.stdout.flush().or_else(|error| self.unwritable(error))
    }

    pub fn keep_results_in(&mut self, file: ResultFile) {
        self.results = Some(file);
    }

    /// Whether anything takes what [`keep`](Self::keep) is given.
    pub fn keeps(&self) -> bool {
        self.results.is_some() || self.host.is_some()
    }

    /// Hands one result to the file of `--out` and to the host.
    pub fn keep(&mut self, object: &Value) -> Result<(), Failure> {
        self.host.as_mut().map_or(Ok(()), |host| host.keep(object))?;
        self.results.as_mut().map_or(Ok(()), |file| file.add(object))
    }

    /// Writes the file of `--out`, which the end of a successful run does unasked.
    pub fn save(&mut self) -> Result<(), Failure> {
        self.results.take().map_or(Ok(()), ResultFile::write)
    }

    /// A reader that leaves ends the run, unless a file still waits for the results.
    fn unwritable(&self, error: io::Error) -> Result<(), Failure> {
        match error.kind() {
            ErrorKind::BrokenPipe if self.results.is_some() => Ok(()),
            ErrorKind::BrokenPipe => Err(Failure::ClosedPipe),
            _ => Err(Failure::Input(format!("cannot write to standard output: {error}"))),
        }
    }

    /// Counts one result towards the exit code.
    pub fn record(&mut self, exit: Exit) {
        self.exit = self.exit.max(exit);
    }

    /// Says on standard error what has no place among the JSON.
    pub fn inform(&mut self, message: impl Display) {
        match &mut self.host {
            Some(host) => host.outcome.messages.push(message.to_string()),
            None => complain(message),
        }
    }

    /// Warns on standard error, unless the same has been said already.
    pub fn warn(&mut self, message: impl Display) {
        let message = message.to_string();
        if self.warnings.contains(&message) {
            return;
        }
        if self.warnings.len() == MOST_WARNINGS {
            self.unshown += 1;
            return;
        }
        self.inform(format_args!("warning: {message}"));
        self.warnings.push(message);
    }

    pub fn finish(&mut self, outcome: Result<(), Failure>) -> u8 {
        let flushed = self.flush();
        let outcome = outcome.and_then(|()| self.save());
        if self.unshown > 0 {
            self.inform(format!("warning: {} more warnings are not shown", self.unshown));
        }
        if let Err(Failure::Input(message)) = outcome.and(flushed) {
            // A model's errors come as whole reports.
            self.inform(format_args!(
                "error: {}",
                message.strip_prefix("error: ").unwrap_or(&message)
            ));
            self.record(Exit::BadInput);
        }
        self.exit.code()
    }
}

pub fn complain(message: impl Display) {
    // If standard error is closed too, the exit code is all that is left to speak with.
    let _ = writeln!(io::stderr(), "{message}");
}
