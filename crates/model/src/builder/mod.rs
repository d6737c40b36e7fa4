//! Models stated in Rust, with closures on symbolic values.
//!
//! The builder writes a model's text and parses it, so it has the checks and the messages of a
//! model file, and [`Model::text`] gives that file.
//!
//! ```
//! use aircomp_model::{Builder, sum};
//!
//! let m = Builder::new("sum-power");
//! let k = m.index("k", "K");
//! let h = m.param("h").over(k).above(0.0);
//! let sigma2 = m.param("sigma2").above(0.0).default(1.0);
//! let budget = m.param("P").above(0.0);
//! let g = m.var("g").at_least(0.0);
//! let b = m.var("b").over(k);
//! m.minimize(sum(k, |k| (g * h.at(k) * b.at(k) - 1.0).powi(2)) + sigma2 * g.powi(2));
//! m.constraint("power", sum(k, |k| b.at(k).powi(2)).le(budget));
//!
//! assert!(m.build()?.text().contains("constraint power: sum(k, b[k]^2) <= P"));
//! # Ok::<(), aircomp_model::ModelError>(())
//! ```

mod handles;
mod term;

pub use handles::{Declared, Index, Indices, Statement};
pub use term::{Condition, Operand, Term, sum};

use std::cell::RefCell;
use std::fmt;

use crate::syntax::{is_name, parse_statements};
use crate::{Model, ModelError, limits};

/// Collects the statements of a model. Mistakes are reported by [`build`](Self::build).
#[derive(Debug)]
pub struct Builder {
    name: String,
    draft: RefCell<Draft>,
}

#[derive(Debug, Default)]
struct Draft {
    /// The text of each term, which needs no parentheses to be an operand.
    terms: Vec<String>,
    bytes: usize,
    lines: Vec<Line>,
    mistake: Option<String>,
}

#[derive(Debug, Default)]
struct Line {
    head: String,
    indices: Vec<String>,
    range: Vec<String>,
    tail: String,
    conditions: Vec<String>,
}

impl Builder {
    /// An empty model. `name` stands for it in errors and reports.
    pub fn new(name: &str) -> Self {
        Self { name: name.to_owned(), draft: RefCell::default() }
    }

    /// `index name = 1..size`, where the data decides the size.
    pub fn index(&self, name: &str, size: &str) -> Index<'_> {
        self.index_to(name, self.word(size).text())
    }

    /// `index name = 1..size`, with a fixed size.
    pub fn fixed_index(&self, name: &str, size: usize) -> Index<'_> {
        self.index_to(name, size.to_string())
    }

    /// `param name`
    pub fn param(&self, name: &str) -> Declared<'_> {
        self.declare("param", name, String::new())
    }

    /// `assume condition`
    pub fn assume(&self, condition: Condition<'_>) {
        self.line(format!("assume {}", condition.text_for(self)), String::new());
    }

    /// `var name`
    pub fn var(&self, name: &str) -> Declared<'_> {
        self.declare("var", name, String::new())
    }

    /// `minimize objective`
    pub fn minimize(&self, objective: impl Operand) {
        self.line(format!("minimize {}", objective.text_for(self)), String::new());
    }

    /// `maximize objective`
    pub fn maximize(&self, objective: impl Operand) {
        self.line(format!("maximize {}", objective.text_for(self)), String::new());
    }

    /// `constraint name: condition`
    pub fn constraint(&self, name: &str, condition: Condition<'_>) -> Statement<'_> {
        Statement(self.declare("constraint", name, format!(": {}", condition.text_for(self))))
    }

    /// `let name = value`
    pub fn define(&self, name: &str, value: impl Operand) -> Declared<'_> {
        self.declare("let", name, format!(" = {}", value.text_for(self)))
    }

    /// `root name`, whose equation is then given with [`Declared::solves`].
    pub fn root(&self, name: &str) -> Declared<'_> {
        self.declare("root", name, String::new())
    }

    /// `solution of = value`, where `of` is `g`, `b.at(k)` or [`objective`](Self::objective).
    pub fn solution(&self, of: impl Operand, value: impl Operand) {
        self.line(
            format!("solution {} = {}", of.text_for(self), value.text_for(self)),
            String::new(),
        );
    }

    /// `claim name: condition`
    pub fn claim(&self, name: &str, condition: Condition<'_>) -> Statement<'_> {
        Statement(self.declare("claim", name, format!(": {}", condition.text_for(self))))
    }

    /// The optimal value, for solutions and claims.
    pub fn objective(&self) -> Term<'_> {
        self.word("objective")
    }

    /// A number as a term, for where one must come first, as in `m.number(2.0).pow(x)`.
    pub fn number(&self, value: f64) -> Term<'_> {
        self.term(value.text_for(self))
    }

    /// The imaginary unit, `1i`.
    pub fn imaginary_unit(&self) -> Term<'_> {
        self.term("1i".to_owned())
    }

    /// Checks and compiles the model.
    pub fn build(&self) -> Result<Model, ModelError> {
        let draft = self.draft.borrow();
        if let Some(mistake) = &draft.mistake {
            return Err(ModelError::unplaced(format!("cannot build {}: {mistake}", self.name)));
        }
        let text: String = draft.lines.iter().map(Line::to_string).collect();
        let statements = parse_statements(&text).map_err(|flaw| flaw.render(&self.name, &text))?;
        Model::parse(&self.name, &statements.to_string())
    }

    fn index_to(&self, name: &str, size: String) -> Index<'_> {
        let name = self.word(name);
        self.line(format!("index {} = 1..{size}", name.text()), String::new());
        Index { name, size: self.term(size) }
    }

    fn declare(&self, keyword: &str, name: &str, tail: String) -> Declared<'_> {
        let name = self.word(name);
        Declared { name, line: self.line(format!("{keyword} {}", name.text()), tail) }
    }

    fn line(&self, head: String, tail: String) -> usize {
        let lines = &mut self.draft.borrow_mut().lines;
        lines.push(Line { head, tail, ..Line::default() });
        lines.len() - 1
    }

    fn word(&self, name: &str) -> Term<'_> {
        if !is_name(name) {
            self.note(format!(
                "`{name}` is not a name; use letters, digits and `_`, with a letter first"
            ));
        }
        self.term(name.to_owned())
    }

    fn term(&self, mut text: String) -> Term<'_> {
        const MOST_BYTES: usize = 64 * limits::FILE_BYTES;
        if text.len() > limits::FILE_BYTES || self.draft.borrow().bytes > MOST_BYTES {
            self.note(
                "an expression is too long; name its repeated parts with `define`".to_owned(),
            );
            text = String::new();
        }
        let mut draft = self.draft.borrow_mut();
        draft.bytes += text.len();
        draft.terms.push(text);
        Term { builder: self, at: draft.terms.len() - 1 }
    }

    fn note(&self, mistake: String) {
        self.draft.borrow_mut().mistake.get_or_insert(mistake);
    }
}

impl fmt::Display for Line {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.head)?;
        if !self.indices.is_empty() {
            write!(f, "[{}]", self.indices.join(", "))?;
        }
        write!(f, "{}{}", self.range.join(","), self.tail)?;
        if !self.conditions.is_empty() {
            write!(f, " where {}", self.conditions.join(" and "))?;
        }
        writeln!(f)
    }
}
