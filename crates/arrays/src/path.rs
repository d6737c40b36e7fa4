//! Picking from a file as MATLAB does: `H{2,3}`, `s(2).h`.

use std::borrow::Cow;

use crate::{Array, Value};

/// Each step of a path is a call, and `s(1)(1)…` could go on without end.
const MAX_STEPS: usize = 256;

/// A path that leads to nothing. The message is meant to follow the file's name.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("has no `{path}`{cause}")]
pub struct PickError {
    path: String,
    cause: String,
}

impl Value {
    /// The value at a path such as `H`, `H{1}`, `H{2,3}`, `s.h` or `s(2).h`, counted from 1.
    ///
    /// `H{:}`, `s(:).h` and, in an array of structs, `s.h` stack arrays of one shape, each without
    /// its dimensions of size 1, along a new first dimension.
    pub fn pick(&self, path: &str) -> Result<Cow<'_, Self>, PickError> {
        let path = path.trim();
        let steps = path.matches(['.', '{', '(']).count();
        let value = if steps > MAX_STEPS { Err(String::new()) } else { self.follow(path) };
        value.map_err(|cause| PickError { path: path.to_owned(), cause })
    }

    fn follow(&self, path: &str) -> Result<Cow<'_, Self>, String> {
        let within = |open, close| {
            let (inside, rest) = path.strip_prefix(open)?.split_once(close)?;
            Some((inside.trim(), rest))
        };
        match (self, within('{', '}'), within('(', ')')) {
            _ if path.is_empty() => Ok(Cow::Borrowed(self)),
            (Self::Cells(_, items), Some((":", rest)), _)
            | (Self::Structs(_, items), _, Some((":", rest))) => stack(items, rest),
            (Self::Cells(shape, items), Some((inside, rest)), _)
            | (Self::Structs(shape, items), _, Some((inside, rest))) => {
                let item = position(inside, shape).and_then(|at| items.get(at));
                item.ok_or_else(|| format!(": `{inside}` is not among {self}, counted from 1"))?
                    .follow(rest)
            }
            (Self::Structs(_, items), None, None) => stack(items, path),
            (Self::Fields(_), _, Some(("1" | "1,1", rest))) => self.follow(rest),
            (Self::Fields(fields), ..) => {
                // NumPy's and JSON's names may themselves hold dots and brackets.
                let path = path.strip_prefix('.').unwrap_or(path);
                let leads = fields.iter().filter_map(|(name, value)| {
                    let rest = path.strip_prefix(name)?;
                    (rest.is_empty() || rest.starts_with(['.', '{', '('])).then_some((value, rest))
                });
                let (value, rest) = leads.min_by_key(|(_, rest)| rest.len()).ok_or("")?;
                value.follow(rest)
            }
            (Self::Unreadable(kind), ..) => {
                Err(format!(": it is within {kind}, which is not read"))
            }
            _ => Err(format!(": `{path}` does not pick from {self}")),
        }
    }
}

/// The column-major position of one linear subscript, or of one for each dimension.
fn position(subscripts: &str, shape: &[usize]) -> Option<usize> {
    let index = |text: &str| text.trim().parse::<usize>().ok()?.checked_sub(1);
    match subscripts.split(',').map(index).collect::<Option<Vec<_>>>()?[..] {
        [linear] => Some(linear),
        ref all if all.len() == shape.len() => {
            all.iter().zip(shape).rev().try_fold(0_usize, |position, (&index, &size)| {
                (index < size).then(|| position.checked_mul(size)?.checked_add(index))?
            })
        }
        _ => None,
    }
}

/// What `path` picks from each item, as one array.
fn stack<'a>(items: &[Value], path: &str) -> Result<Cow<'a, Value>, String> {
    let (mut values, mut inner) = (Vec::new(), None);
    for (number, item) in (1..).zip(items) {
        match &*item.follow(path)? {
            Value::Numbers(array)
                if *inner.get_or_insert_with(|| array.squeezed_shape())
                    == array.squeezed_shape() =>
            {
                values.extend(array.values());
            }
            other => {
                return Err(format!(
                    ": only numbers of one shape are stacked, and entry {number} is {other}"
                ));
            }
        }
    }
    let shape = [vec![items.len()], inner.unwrap_or_default()].concat();
    Ok(Cow::Owned(Value::Numbers(Array::new(shape, values).ok_or("")?)))
}
