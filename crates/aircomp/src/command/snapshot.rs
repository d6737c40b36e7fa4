//! The flags that keep a sweep in a snapshot, and hold it to that.

use std::env;
use std::path::{Path, PathBuf};

use aircomp::crosscheck::figures::exact;
use aircomp::crosscheck::{Change, Snapshot, SnapshotError, Table};

use super::exit::Failure;

const MOST_CHANGES: usize = 30;

#[derive(clap::Args)]
pub struct SnapshotFlags {
    /// Compare the results with this file, which the first run writes
    #[arg(long, value_name = "FILE")]
    snapshot: Option<PathBuf>,
    /// Accept the new results, and rewrite the snapshot
    #[arg(long, requires = "snapshot")]
    update: bool,
    /// How far a number may move from the snapshot, relatively [default: 1e-6]
    #[arg(long, value_parser = tolerance, allow_hyphen_values = true)]
    tolerance: Option<f64>,
}

/// What became of the snapshot.
pub struct Outcome {
    /// The results differ from it, and it was not rewritten.
    pub is_changed: bool,
    /// The lines that say so, each with its line end.
    pub text: String,
}

fn tolerance(text: &str) -> Result<f64, String> {
    let within = text.parse().ok().filter(|value: &f64| (0.0..1.0).contains(value));
    within.ok_or_else(|| "a tolerance is a number from 0 to below 1, such as 1e-6".to_owned())
}

fn is_ci() -> bool {
    env::var_os("CI").is_some_and(|value| !matches!(value.to_str(), Some("" | "0" | "false")))
}

impl SnapshotFlags {
    pub fn path(&self) -> Option<&Path> {
        self.snapshot.as_deref()
    }

    /// The stored snapshot, if there is one. A file that cannot serve is refused before the work.
    pub fn load(&self) -> Result<Option<Snapshot>, Failure> {
        match self.path().map(Snapshot::load).transpose() {
            Err(missing @ SnapshotError::Missing(_)) if is_ci() && !self.update => {
                Err(Failure::Input(format!(
                    "{missing}, and CI is set, so nothing would be checked; write it with --update and commit it"
                )))
            }
            Err(SnapshotError::Missing(_)) => Ok(None),
            loaded => Ok(loaded?),
        }
    }

    /// Compares `table` with what was stored, and writes the file where that is called for.
    pub fn settle(
        &self,
        stored: Option<Snapshot>,
        table: &Table,
    ) -> Result<Option<Outcome>, Failure> {
        let Some(path) = self.path() else { return Ok(None) };
        let (name, fresh) = (path.display(), Snapshot::of(table));
        let tolerance = self.tolerance.unwrap_or(Snapshot::TOLERANCE);
        let changes = stored.map(|stored| stored.changes(&fresh, tolerance));
        let (is_changed, text) = match changes.as_deref() {
            None => {
                fresh.save(path)?;
                (
                    false,
                    format!(
                        "written  {name} is a new snapshot, so nothing was compared; commit it\n"
                    ),
                )
            }
            Some([]) => {
                let (rows, tolerance) = (table.rows().len(), exact(tolerance));
                (false, format!("unchanged  all {rows} rows match {name} within {tolerance}\n"))
            }
            Some(changes) if self.update => {
                fresh.save(path)?;
                (false, format!("updated  {name}\n{}", listed(changes)))
            }
            Some(changes) => {
                let advice = "If that is intended, run again with --update.";
                (
                    true,
                    format!(
                        "changed  the results differ from {name}\n{}{advice}\n",
                        listed(changes)
                    ),
                )
            }
        };
        Ok(Some(Outcome { is_changed, text }))
    }
}

fn listed(changes: &[Change]) -> String {
    let lines: String = changes.iter().take(MOST_CHANGES).map(|it| format!("  {it}\n")).collect();
    match changes.len().saturating_sub(MOST_CHANGES) {
        0 => lines,
        rest => format!("{lines}  … and {rest} more\n"),
    }
}
