//! Handles on declarations. Each method completes the statement and returns the same handle.

use std::ops::Deref;

use super::{Condition, Line, Operand, Term};

/// An index, such as `k`.
#[derive(Clone, Copy, Debug)]
pub struct Index<'m> {
    pub(super) name: Term<'m>,
    pub(super) size: Term<'m>,
}

impl<'m> Index<'m> {
    /// Its size, such as `K`, as a number.
    pub fn size(self) -> Term<'m> {
        self.size
    }
}

/// One index, `k`, or several, `[k, n]`.
pub trait Indices {
    #[doc(hidden)]
    fn names(self) -> Vec<String>;
}

impl Indices for Index<'_> {
    fn names(self) -> Vec<String> {
        [self].names()
    }
}

impl<const N: usize> Indices for [Index<'_>; N] {
    fn names(self) -> Vec<String> {
        self.iter().map(|index| index.name.text()).collect()
    }
}

/// A parameter, variable, definition or root. A scalar one is used as a [`Term`] directly.
#[derive(Clone, Copy, Debug)]
pub struct Declared<'m> {
    pub(super) name: Term<'m>,
    pub(super) line: usize,
}

impl<'m> Declared<'m> {
    /// Makes it an array over these indices.
    pub fn over(self, indices: impl Indices) -> Self {
        let names = indices.names();
        self.edit(|line| line.indices.extend(names))
    }

    /// Its entry at these indices.
    pub fn at(self, indices: impl Indices) -> Term<'m> {
        self.builder.term(format!("{}[{}]", self.text(), indices.names().join(", ")))
    }

    /// `> limit`, for a parameter or a root.
    pub fn above(self, limit: impl Operand) -> Self {
        self.limit(">", limit)
    }

    /// `>= limit`
    pub fn at_least(self, limit: impl Operand) -> Self {
        self.limit(">=", limit)
    }

    /// `< limit`, for a parameter or a root.
    pub fn below(self, limit: impl Operand) -> Self {
        self.limit("<", limit)
    }

    /// `<= limit`
    pub fn at_most(self, limit: impl Operand) -> Self {
        self.limit("<=", limit)
    }

    /// Makes a variable a choice between 0 and 1.
    pub fn binary(self) -> Self {
        self.append(" binary".to_owned())
    }

    /// Makes a parameter or a variable complex.
    pub fn complex(self) -> Self {
        self.edit(|line| line.tail.insert_str(0, " complex"))
    }

    /// The default of a parameter.
    pub fn default(self, value: impl Operand) -> Self {
        self.append(format!(" default {}", value.text_for(self.builder)))
    }

    /// Where the solvers should start a variable.
    pub fn start(self, value: impl Operand) -> Self {
        self.append(format!(" start {}", value.text_for(self.builder)))
    }

    /// The equation that defines a root.
    pub fn solves(self, equation: Condition<'_>) -> Self {
        self.append(format!(": {}", equation.text_for(self.builder)))
    }

    fn limit(self, sign: &str, limit: impl Operand) -> Self {
        let text = format!(" {sign} {}", limit.text_for(self.builder));
        self.edit(|line| line.range.push(text))
    }

    fn append(self, text: String) -> Self {
        self.edit(|line| line.tail += &text)
    }

    fn edit(self, change: impl FnOnce(&mut Line)) -> Self {
        change(&mut self.builder.draft.borrow_mut().lines[self.line]);
        self
    }
}

impl<'m> Deref for Declared<'m> {
    type Target = Term<'m>;

    fn deref(&self) -> &Term<'m> {
        &self.name
    }
}

/// A constraint or a claim.
#[derive(Clone, Copy, Debug)]
pub struct Statement<'m>(pub(super) Declared<'m>);

impl Statement<'_> {
    /// Makes it hold for each place of these indices.
    pub fn over(self, indices: impl Indices) -> Self {
        Self(self.0.over(indices))
    }

    /// Narrows a claim, as `where` does.
    pub fn provided(self, condition: Condition<'_>) -> Self {
        let text = condition.text_for(self.0.builder);
        Self(self.0.edit(|line| line.conditions.push(text)))
    }
}
