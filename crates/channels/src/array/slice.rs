//! The user's choice from the dimensions of an array.

use std::{ops::Range, str::FromStr};

use super::view::sizes;
use crate::{ParseError, ReadFault};

/// An index for each dimension, counted from 1 as in MATLAB: `1,:,2`, `2:end,:`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Slice(Vec<Pick>);

/// The first and the last index, where none is `end`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
struct Pick {
    first: Option<usize>,
    last: Option<usize>,
    is_range: bool,
    /// Unlike `:`, `1:end` says that the user has looked at every index.
    is_explicit: bool,
}

const ALL: Pick = Pick { first: Some(1), last: None, is_range: true, is_explicit: false };
const FIRST: Pick = Pick { first: Some(1), last: Some(1), is_range: false, is_explicit: true };

/// The indices taken from one dimension, counted from 0.
#[derive(Clone)]
pub(super) struct Span {
    pub(super) indices: Range<usize>,
    /// Whether the dimension stays, as it does for `3:3` and not for `3`.
    pub(super) stays: bool,
    /// Whether the user gave the indices in so many words.
    pub(super) is_explicit: bool,
}

impl FromStr for Slice {
    type Err = ParseError;

    fn from_str(text: &str) -> Result<Self, ParseError> {
        let index = |word: &str| match word.trim() {
            "end" => Ok(None),
            word => match word.parse() {
                Ok(0) => Err("has a 0, but indices are counted from 1"),
                Ok(index) => Ok(Some(index)),
                Err(_) => Err("is no slice; write 2, 2:5, 2:end or : for each dimension"),
            },
        };
        let pick = |item: &str| match item.split_once(':') {
            _ if item.trim() == ":" => Ok(ALL),
            Some((first, last)) => {
                Ok(Pick { first: index(first)?, last: index(last)?, is_range: true, ..FIRST })
            }
            None => index(item).map(|index| Pick { first: index, last: index, ..FIRST }),
        };
        let items = text.trim().trim_start_matches(['(', '[']).trim_end_matches([')', ']']);
        let picks = items.split(',').map(pick).collect::<Result<_, _>>();
        picks.map(Self).map_err(|cause| ParseError::new(text, cause))
    }
}

impl Slice {
    /// The whole of an array of `rank` dimensions.
    pub(super) fn all(rank: usize) -> Self {
        Self(vec![ALL; rank])
    }

    /// What is taken from each dimension of the array that messages call `label`.
    pub(super) fn resolve(&self, label: &str, shape: &[usize]) -> Result<Vec<Span>, ReadFault> {
        let refuse = |cause: String| {
            ReadFault::Column(format!("{label} has the shape {}, but {cause}", sizes(shape)))
        };
        let picks = self.fitted(shape).ok_or_else(|| {
            refuse(format!("--slice must have an index for each dimension, not {}", self.0.len()))
        })?;
        let span = |(axis, (pick, &size)): (usize, (Pick, &usize))| {
            let (first, last) = (pick.first.unwrap_or(size), pick.last.unwrap_or(size));
            let axis = axis + 1;
            match first.max(last) {
                index if index > size => {
                    Err(refuse(format!("--slice asks for {index} in dimension {axis}")))
                }
                _ if last < first => {
                    Err(refuse(format!("--slice runs backwards in dimension {axis}")))
                }
                _ => Ok(Span {
                    indices: first - 1..last,
                    stays: pick.is_range,
                    is_explicit: pick.is_explicit,
                }),
            }
        };
        picks.into_iter().zip(shape).enumerate().map(span).collect()
    }

    /// A pick for each dimension. Those of size 1 may all be left out, and MATLAB saves none at the end.
    fn fitted(&self, shape: &[usize]) -> Option<Vec<Pick>> {
        if let Some((picks, beyond)) = self.0.split_at_checked(shape.len()) {
            return beyond.iter().all(|pick| [ALL, FIRST].contains(pick)).then(|| picks.to_vec());
        }
        let mut given = self.0.iter().copied();
        let picks = shape.iter().map(|&size| if size == 1 { Some(FIRST) } else { given.next() });
        picks.collect::<Option<_>>().filter(|_| given.next().is_none())
    }
}
