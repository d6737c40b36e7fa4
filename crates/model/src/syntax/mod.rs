//! The syntax tree of a model. Equality ignores places in the text; `Display` gives canonical text.
#![allow(missing_docs)]

mod expression;
mod lexer;
mod parser;
mod printer;

pub(crate) use lexer::is_name;
pub(crate) use parser::{parse_expression, parse_statements};

/// A range of bytes in the model's text. All spans compare equal, so trees compare by meaning.
#[derive(Clone, Copy, Debug, Default, Eq)]
pub struct Span {
    pub start: usize,
    pub end: usize,
}

impl PartialEq for Span {
    fn eq(&self, _: &Self) -> bool {
        true
    }
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Name {
    pub text: String,
    pub span: Span,
}

/// A name with its subscripts, such as `h[k, n]`. A scalar has none.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Symbol {
    pub name: Name,
    pub indices: Vec<Name>,
}

/// A literal, never negative. `text` is the exact value, as `DIGITS[.DIGITS][e[-]DIGITS]`.
#[derive(Clone, Debug, PartialEq)]
pub struct Number {
    pub text: String,
    pub value: f64,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Expr {
    pub kind: ExprKind,
    pub span: Span,
}

#[derive(Clone, Debug, PartialEq)]
pub enum ExprKind {
    Number(Number),
    /// A size, parameter, variable, `let` or root, or `objective`.
    Symbol(Symbol),
    Neg(Box<Expr>),
    Binary(Operator, Box<Expr>, Box<Expr>),
    Call(Function, Box<Expr>),
    Sum(Name, Box<Expr>),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Operator {
    Add,
    Sub,
    Mul,
    Div,
    Pow,
    Min,
    Max,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Function {
    Sqrt,
    Log,
    Exp,
    Sin,
    Cos,
    Abs,
    /// Only in a model as it is stated, and never in its real form.
    Complex(Complex),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Complex {
    Abs2,
    Conj,
    Re,
    Im,
    /// The `i` of a literal such as `2i`, applied to its number.
    Imaginary,
}

impl Function {
    /// The functions of complex values that are called by name.
    pub const COMPLEX: [Self; 4] = [
        Self::Complex(Complex::Abs2),
        Self::Complex(Complex::Conj),
        Self::Complex(Complex::Re),
        Self::Complex(Complex::Im),
    ];
    /// The functions of a real model.
    pub const ALL: [Self; 6] = [Self::Sqrt, Self::Log, Self::Exp, Self::Sin, Self::Cos, Self::Abs];

    pub fn name(self) -> &'static str {
        match self {
            Self::Sqrt => "sqrt",
            Self::Log => "log",
            Self::Exp => "exp",
            Self::Sin => "sin",
            Self::Cos => "cos",
            Self::Abs => "abs",
            Self::Complex(Complex::Abs2) => "abs2",
            Self::Complex(Complex::Conj) => "conj",
            Self::Complex(Complex::Re) => "re",
            Self::Complex(Complex::Im) => "im",
            Self::Complex(Complex::Imaginary) => "i",
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Comparator {
    Less,
    AtMost,
    Equal,
    AtLeast,
    Greater,
}

/// One comparison. A chain such as `0 < a < 1` is read as two.
#[derive(Clone, Debug, PartialEq)]
pub struct Comparison {
    pub left: Expr,
    pub comparator: Comparator,
    pub right: Expr,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Limit {
    pub value: Expr,
    pub strict: bool,
}

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Range {
    pub lower: Option<Limit>,
    pub upper: Option<Limit>,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Index {
    pub name: Name,
    pub size: Size,
    /// The value of a named size that the data leaves open.
    pub default: Option<usize>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Size {
    Named(Name),
    Fixed(usize),
}

/// The limits of its range hold numbers only.
#[derive(Clone, Debug, PartialEq)]
pub struct Param {
    pub symbol: Symbol,
    pub range: Range,
    /// It then has no range.
    pub is_complex: bool,
    pub default: Option<Expr>,
}

/// The limits of its range are never strict.
#[derive(Clone, Debug, PartialEq)]
pub struct Var {
    pub symbol: Symbol,
    pub range: Range,
    /// It then has no bounds.
    pub is_complex: bool,
    pub start: Option<Expr>,
    /// It is 0 or 1. It then has no range and no start.
    pub is_binary: bool,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Objective {
    pub sense: aircomp_optim::Sense,
    pub value: Expr,
}

/// Its comparison is never strict.
#[derive(Clone, Debug, PartialEq)]
pub struct Constraint {
    pub symbol: Symbol,
    pub comparison: Comparison,
}

/// A `let` or a `solution`.
#[derive(Clone, Debug, PartialEq)]
pub struct Definition {
    pub symbol: Symbol,
    pub value: Expr,
}

/// The equation may reach the root's own name through `let`s and solutions.
#[derive(Clone, Debug, PartialEq)]
pub struct Root {
    pub name: Name,
    pub range: Range,
    pub left: Expr,
    pub right: Expr,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Claim {
    pub symbol: Symbol,
    pub assertion: Assertion,
    /// The comparisons after `where`. An index that is free here and not the claim's means "for all".
    pub conditions: Vec<Comparison>,
}

#[derive(Clone, Debug, PartialEq)]
pub enum Assertion {
    Comparison(Comparison),
    /// `parameter` may have subscripts, the claim's or others: the claim is then about each entry.
    Monotone {
        value: Expr,
        increasing: bool,
        parameter: Symbol,
    },
}

/// The statements of a model by kind, each kind in the order of the text.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Statements {
    pub indices: Vec<Index>,
    pub params: Vec<Param>,
    /// A free index means "for all".
    pub assumptions: Vec<Comparison>,
    pub vars: Vec<Var>,
    /// Present in every [`Model`](crate::Model).
    pub objective: Option<Objective>,
    pub constraints: Vec<Constraint>,
    pub lets: Vec<Definition>,
    pub roots: Vec<Root>,
    /// None, or one for each variable and perhaps one named `objective`.
    pub solutions: Vec<Definition>,
    pub claims: Vec<Claim>,
}

impl Range {
    pub fn limits(&self) -> impl Iterator<Item = &Expr> {
        self.lower.iter().chain(&self.upper).map(|limit| &limit.value)
    }
}

impl Expr {
    /// Reads one expression. Its names are not looked up.
    pub fn parse(text: &str) -> Result<Self, crate::ModelError> {
        parse_expression(text).map_err(|flaw| flaw.render("expression", text))
    }

    pub fn new(kind: ExprKind) -> Self {
        Self { kind, span: Span::default() }
    }

    pub fn binary(operator: Operator, left: Self, right: Self) -> Self {
        let span = Span { start: left.span.start, end: right.span.end };
        Self { kind: ExprKind::Binary(operator, Box::new(left), Box::new(right)), span }
    }

    pub fn children(&self) -> impl Iterator<Item = &Self> {
        let (first, second) = match &self.kind {
            ExprKind::Number(_) | ExprKind::Symbol(_) => (None, None),
            ExprKind::Neg(inner) | ExprKind::Call(_, inner) | ExprKind::Sum(_, inner) => {
                (Some(&**inner), None)
            }
            ExprKind::Binary(_, left, right) => (Some(&**left), Some(&**right)),
        };
        first.into_iter().chain(second)
    }

    /// Every use of a name, from left to right.
    pub fn symbols(&self) -> Vec<&Symbol> {
        let (mut found, mut pending) = (Vec::new(), vec![self]);
        while let Some(expr) = pending.pop() {
            if let ExprKind::Symbol(symbol) = &expr.kind {
                found.push(symbol);
            }
            pending.extend(expr.children());
        }
        found.reverse();
        found
    }

    /// The indices that no sum binds, in the order of their first use.
    pub fn free_indices(&self) -> Vec<&str> {
        let mut free = Vec::new();
        self.collect_free(&mut Vec::new(), &mut free);
        free
    }

    fn collect_free<'a>(&'a self, bound: &mut Vec<&'a str>, free: &mut Vec<&'a str>) {
        match &self.kind {
            ExprKind::Symbol(symbol) => {
                for index in symbol.indices.iter().map(|index| index.text.as_str()) {
                    if !bound.contains(&index) && !free.contains(&index) {
                        free.push(index);
                    }
                }
            }
            ExprKind::Sum(index, body) => {
                bound.push(&index.text);
                body.collect_free(bound, free);
                bound.pop();
            }
            _ => self.children().for_each(|child| child.collect_free(bound, free)),
        }
    }
}

impl Comparison {
    /// The left side less the right.
    pub fn difference(&self) -> Expr {
        Expr::binary(Operator::Sub, self.left.clone(), self.right.clone())
    }
}

impl Claim {
    pub fn name(&self) -> &str {
        &self.symbol.name.text
    }
}
