//! The indeterminates of the polynomials: symbols, and whatever is not a rational function.

use std::cmp::Ordering;
use std::fmt::{self, Write};
use std::rc::Rc;

use super::Ratio;
use crate::fault::{Checked, Fault};
use crate::work;

/// A set of sizes, a bit for each. A quantity depends on one index of each size in its set, and a
/// fact about it holds for every value of those indices.
pub type Dims = u16;

const LONGEST_KEY: usize = 100_000;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Role {
    Data,
    Root,
    /// A variable at an arbitrary point, not at the closed form.
    Any,
}

#[derive(Clone, Debug)]
pub enum Kind {
    Symbol(String, Role),
    /// The non-negative root of this degree, of a radicand that is not negative.
    Radical(Ratio, u32),
    Log(Ratio),
    Exp(Ratio),
    Sin(Ratio),
    Cos(Ratio),
    /// 1 where the argument is positive, 0 where it is negative, and either where it is zero.
    /// Every fact holds for both choices, so it covers the slopes on both sides of a kink.
    Switch(Ratio),
    /// The sum over the index of one size.
    Sum(Dims, Ratio),
}

#[derive(Debug)]
struct Parts {
    kind: Kind,
    dims: Dims,
    depth: u32,
    /// Spells the atom out, so that two are equal only if they are built alike.
    key: String,
}

/// A key that is being written, and fails before it grows too long.
struct Key(String);

impl Write for Key {
    fn write_str(&mut self, text: &str) -> fmt::Result {
        if self.0.len() + text.len() > LONGEST_KEY
            || work::spend(2 + text.len() as u64 / 4).is_err()
        {
            return Err(fmt::Error);
        }
        self.0.write_str(text)
    }
}

/// Atoms are ordered by their structure, never by when they were made, so that a proof replays
/// exactly as it was found. An atom comes after every atom inside it.
#[derive(Clone, Debug)]
pub struct Atom(Rc<Parts>);

impl Atom {
    pub(crate) fn symbol(name: &str, role: Role, dims: Dims) -> Self {
        Self(Rc::new(Parts {
            kind: Kind::Symbol(name.to_owned(), role),
            dims,
            depth: 0,
            key: name.to_owned(),
        }))
    }

    pub(crate) fn compound(kind: Kind) -> Checked<Self> {
        let (head, inner, bound) = match &kind {
            Kind::Symbol(name, role) => return Ok(Self::symbol(name, *role, 0)),
            Kind::Radical(inner, degree) => (format!("root#{degree}"), inner, 0),
            Kind::Log(inner) => ("log".to_owned(), inner, 0),
            Kind::Exp(inner) => ("exp".to_owned(), inner, 0),
            Kind::Sin(inner) => ("sin".to_owned(), inner, 0),
            Kind::Cos(inner) => ("cos".to_owned(), inner, 0),
            Kind::Switch(inner) => ("switch#".to_owned(), inner, 0),
            Kind::Sum(dim, inner) => (format!("sum#{dim}"), inner, *dim),
        };
        let depth = 1 + inner.atoms().iter().map(|atom| atom.0.depth).max().unwrap_or(0);
        let (mut key, dims) = (Key(String::new()), inner.dims() & !bound);
        if depth > 64 || write!(key, "{head}({inner})").is_err() {
            return Err(Fault::TooLarge);
        }
        Ok(Self(Rc::new(Parts { kind, dims, depth, key: key.0 })))
    }

    pub fn kind(&self) -> &Kind {
        &self.0.kind
    }

    pub fn dims(&self) -> Dims {
        self.0.dims
    }

    /// The argument or the summand.
    pub fn inner(&self) -> Option<&Ratio> {
        match self.kind() {
            Kind::Symbol(..) => None,
            Kind::Radical(inner, _) | Kind::Sum(_, inner) => Some(inner),
            Kind::Log(inner)
            | Kind::Exp(inner)
            | Kind::Sin(inner)
            | Kind::Cos(inner)
            | Kind::Switch(inner) => Some(inner),
        }
    }

    /// Whether this atom, or one at any depth inside it, passes the test.
    pub fn involves(&self, test: &dyn Fn(&Atom) -> bool) -> bool {
        work::count(5);
        test(self) || self.inner().is_some_and(|inner| inner.involves(test))
    }

    pub fn has_role(&self, role: Role) -> bool {
        matches!(self.kind(), Kind::Symbol(_, own) if *own == role)
    }

    pub fn is_switch(&self) -> bool {
        matches!(self.kind(), Kind::Switch(_))
    }
}

impl Ord for Atom {
    fn cmp(&self, other: &Self) -> Ordering {
        work::count(1);
        if Rc::ptr_eq(&self.0, &other.0) {
            return Ordering::Equal;
        }
        work::count(self.0.key.len().min(other.0.key.len()) as u64 / 512);
        (self.0.depth, &self.0.key).cmp(&(other.0.depth, &other.0.key))
    }
}

impl PartialOrd for Atom {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl PartialEq for Atom {
    fn eq(&self, other: &Self) -> bool {
        self.cmp(other).is_eq()
    }
}

impl Eq for Atom {}

impl fmt::Display for Atom {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.0.key)
    }
}
