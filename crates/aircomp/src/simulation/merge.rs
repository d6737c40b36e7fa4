//! Joining the shards of one simulation.

use std::collections::BTreeMap;

use serde::Deserialize;
use serde_json::Value;

use super::shard::{FORMAT, Origin, Stored};
use super::sources::{CLOSED_FORM, Sources, UNRECORDED};
use super::{Estimate, Shard};

/// The most missing shards that a message names.
const MOST_NAMED: usize = 10;

/// Why some texts are not all the shards of one simulation. A place is a source and a line.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum MergeError {
    /// A text is empty, damaged, of a later format, or no shard at all.
    #[error("{0}")]
    Unreadable(String),
    /// A shard belongs to another simulation.
    #[error("{0}")]
    Foreign(String),
    /// A shard comes twice.
    #[error("{0}")]
    Repeated(String),
    /// A shard was interrupted.
    #[error("{0}")]
    Partial(String),
    /// A shard, or one of its results, is absent.
    #[error("{0}")]
    Missing(String),
}

/// One line of one shard.
struct Part {
    place: String,
    origin: Origin,
    estimate: Estimate,
}

/// The estimates of a whole simulation, from the [JSON](Estimate::to_json) of all of its shards.
///
/// Each source is a name for messages and a text of one object a line. Their order does not matter,
/// and one text may hold several shards.
pub fn merge(
    sources: impl IntoIterator<Item = (impl AsRef<str>, impl AsRef<str>)>,
) -> Result<Vec<Estimate>, MergeError> {
    let mut parts = BTreeMap::<(usize, u32), Part>::new();
    for (name, text) in sources {
        let (name, text) = (name.as_ref(), text.as_ref().trim_start_matches('\u{feff}'));
        if text.trim().is_empty() {
            return Err(MergeError::Unreadable(format!("{name} is empty; did its job finish?")));
        }
        for (at, line) in text.lines().enumerate().filter(|(_, line)| !line.trim().is_empty()) {
            let part = Part::read(format!("{name}, line {}", at + 1), line)?;
            parts.values().next().map_or(Ok(()), |other| part.belongs_with(other))?;
            part.is_whole()?;
            let (shard, place) = (part.origin.shard(), part.place.clone());
            if let Some(earlier) = parts.insert((part.origin.result, part.origin.index), part) {
                let message =
                    format!("shard {shard} comes twice: in {} and in {place}", earlier.place);
                return Err(MergeError::Repeated(message));
            }
        }
    }
    check_complete(&parts)?;

    let mut merged: Vec<Estimate> = Vec::new();
    for Part { origin, estimate, .. } in parts.into_values() {
        match merged.get_mut(origin.result - 1) {
            Some(whole) => {
                whole.tally.merge(&estimate.tally);
                whole.sources.merge(&estimate.sources);
                whole.seconds += estimate.seconds;
            }
            None => merged.push(Estimate { origin: None, ..estimate }),
        }
    }
    Ok(merged)
}

impl Part {
    fn read(place: String, line: &str) -> Result<Self, MergeError> {
        let refuse = |cause: &str| MergeError::Unreadable(format!("{place}: {cause}"));
        let object: Value = serde_json::from_str(line).map_err(|cause| {
            refuse(if cause.is_eof() { "the line is cut short" } else { "the line is not JSON" })
        })?;
        match object["shard"]["format"].as_u64() {
            Some(FORMAT) => {}
            Some(other) => {
                return Err(refuse(&format!(
                    "the shard has format {other}, and this version of aircomp reads format {FORMAT}"
                )));
            }
            None => return Err(refuse("this is not the output of `aircomp simulate --shard`")),
        }
        let Stored { origin, setup, seconds, tally, sources, .. } =
            Stored::deserialize(&object["shard"])
                .map_err(|cause| refuse(&format!("the shard is damaged: {cause}")))?;
        let unsound = || refuse("the shard is damaged: its counts do not add up");
        if !tally.is_consistent() {
            return Err(unsound());
        }
        let values = tally.draws() - tally.failed();
        let sources = sources.unwrap_or_else(|| {
            // Any value that was found singly may be a solver's.
            let name = if setup.solver == CLOSED_FORM { UNRECORDED } else { &setup.solver };
            let count = tally.careful().saturating_sub(tally.failed());
            Sources { solvers: [(name.to_owned(), count)].into(), corrected: 0 }
        });
        let estimate = Estimate { setup, tally, sources, seconds, origin: Some(origin.clone()) };
        let is_sound = Shard::new(origin.index, origin.count).is_ok()
            && (1..=origin.results).contains(&origin.result)
            && estimate.sources.total() <= values
            && estimate.sources.corrected <= values
            && estimate.draws() <= estimate.planned();
        if !is_sound {
            return Err(unsound());
        }
        Ok(Self { place, origin, estimate })
    }

    fn belongs_with(&self, other: &Self) -> Result<(), MergeError> {
        let (mine, theirs) = (&self.estimate.setup, &other.estimate.setup);
        let is_counterpart = self.origin.result == other.origin.result;
        let differences = [
            (mine.seed != theirs.seed, "seed"),
            (mine.draws != theirs.draws, "number of draws"),
            (mine.fading != theirs.fading, "fading"),
            (self.origin.count != other.origin.count, "number of shards"),
            (self.origin.results != other.origin.results, "number of models or swept values"),
            (
                self.origin.fingerprint != other.origin.fingerprint,
                if is_counterpart && mine.parameters != theirs.parameters {
                    "data"
                } else {
                    "model text, data, channel file, solver or statistics"
                },
            ),
        ];
        match differences.into_iter().find(|(differs, _)| *differs) {
            Some((_, what)) => Err(MergeError::Foreign(format!(
                "{} is from another run than {}: they differ in the {what}",
                self.place, other.place
            ))),
            None => Ok(()),
        }
    }

    fn is_whole(&self) -> Result<(), MergeError> {
        let Self { place, origin, estimate } = self;
        if !estimate.is_partial() {
            return Ok(());
        }
        Err(MergeError::Partial(format!(
            "{place}: shard {} is partial, with {} of its {} draws; run it again",
            origin.shard(),
            estimate.draws(),
            estimate.planned()
        )))
    }
}

fn check_complete(parts: &BTreeMap<(usize, u32), Part>) -> Result<(), MergeError> {
    let Some(&Origin { count, results, .. }) = parts.values().next().map(|part| &part.origin)
    else {
        return Err(MergeError::Missing("there are no shards to merge".to_owned()));
    };
    let mut found = BTreeMap::<u32, usize>::new();
    parts.keys().for_each(|&(_, index)| *found.entry(index).or_default() += 1);
    let absent = (1..=count).filter(|index| !found.contains_key(index));
    let named: Vec<_> = absent.take(MOST_NAMED).map(|index| format!("{index}/{count}")).collect();
    let (missing, named) = (count as usize - found.len(), named.join(", "));
    let message = match (missing, found.into_iter().find(|&(_, held)| held < results)) {
        (0, None) => return Ok(()),
        (0, Some((index, held))) => {
            format!(
                "shard {index}/{count} holds only {held} of its {results} results; run it again"
            )
        }
        (1, _) => format!("shard {named} is missing"),
        (..=MOST_NAMED, _) => format!("shards {named} are missing"),
        _ => format!("shards {named} and {} more are missing", missing - MOST_NAMED),
    };
    Err(MergeError::Missing(message))
}
