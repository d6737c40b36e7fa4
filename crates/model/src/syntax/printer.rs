//! Canonical text, which parses back to the same tree.

use std::fmt::{Display, Formatter, Result};

use aircomp_optim::Sense;

use super::{
    Assertion, Claim, Comparator, Comparison, Complex, Expr, ExprKind, Function, Name, Operator,
    Param, Range, Size, Statements, Symbol,
};

const SUM: u8 = 1;
const PRODUCT: u8 = 2;
const NEGATION: u8 = 3;
const POWER: u8 = 4;
const ATOM: u8 = 5;

/// An expression in parentheses if it binds less tightly than the given level.
struct Operand<'a>(&'a Expr, u8);

impl Display for Operand<'_> {
    fn fmt(&self, f: &mut Formatter<'_>) -> Result {
        let level = match self.0.kind {
            ExprKind::Binary(Operator::Add | Operator::Sub, ..) => SUM,
            ExprKind::Binary(Operator::Mul | Operator::Div, ..) => PRODUCT,
            ExprKind::Neg(_) => NEGATION,
            ExprKind::Binary(Operator::Pow, ..) => POWER,
            _ => ATOM,
        };
        if level < self.1 { write!(f, "({})", self.0) } else { self.0.fmt(f) }
    }
}

impl Display for Expr {
    fn fmt(&self, f: &mut Formatter<'_>) -> Result {
        match &self.kind {
            ExprKind::Number(number) => f.write_str(&number.text),
            ExprKind::Symbol(symbol) => symbol.fmt(f),
            ExprKind::Neg(inner) => write!(f, "-{}", Operand(inner, POWER)),
            ExprKind::Call(Function::Complex(Complex::Imaginary), number) => write!(f, "{number}i"),
            ExprKind::Call(function, argument) => write!(f, "{}({argument})", function.name()),
            ExprKind::Sum(index, body) => write!(f, "sum({index}, {body})"),
            ExprKind::Binary(operator, left, right) => {
                let (left_level, sign, right_level) = match operator {
                    Operator::Add => (SUM, " + ", PRODUCT),
                    Operator::Sub => (SUM, " - ", PRODUCT),
                    Operator::Mul => (PRODUCT, "*", POWER),
                    Operator::Div => (PRODUCT, " / ", POWER),
                    Operator::Pow => (ATOM, "^", POWER),
                    Operator::Min => return write!(f, "min({left}, {right})"),
                    Operator::Max => return write!(f, "max({left}, {right})"),
                };
                write!(f, "{}{sign}{}", Operand(left, left_level), Operand(right, right_level))
            }
        }
    }
}

fn joined(f: &mut Formatter<'_>, before: &str, items: &[impl Display], between: &str) -> Result {
    items
        .iter()
        .enumerate()
        .try_for_each(|(at, item)| write!(f, "{}{item}", if at == 0 { before } else { between }))
}

impl Display for Name {
    fn fmt(&self, f: &mut Formatter<'_>) -> Result {
        f.write_str(&self.text)
    }
}

impl Display for Symbol {
    fn fmt(&self, f: &mut Formatter<'_>) -> Result {
        self.name.fmt(f)?;
        joined(f, "[", &self.indices, ", ")?;
        f.write_str(if self.indices.is_empty() { "" } else { "]" })
    }
}

impl Display for Size {
    fn fmt(&self, f: &mut Formatter<'_>) -> Result {
        match self {
            Self::Named(name) => name.fmt(f),
            Self::Fixed(size) => size.fmt(f),
        }
    }
}

impl Display for Comparator {
    fn fmt(&self, f: &mut Formatter<'_>) -> Result {
        f.write_str(match self {
            Self::Less => "<",
            Self::AtMost => "<=",
            Self::Equal => "==",
            Self::AtLeast => ">=",
            Self::Greater => ">",
        })
    }
}

impl Display for Comparison {
    fn fmt(&self, f: &mut Formatter<'_>) -> Result {
        write!(f, "{} {} {}", self.left, self.comparator, self.right)
    }
}

/// Starts with a space unless it is empty, so that it can follow a name.
impl Display for Range {
    fn fmt(&self, f: &mut Formatter<'_>) -> Result {
        let mut separator = "";
        for (sign, limit) in [('>', &self.lower), ('<', &self.upper)] {
            if let Some(limit) = limit {
                write!(
                    f,
                    "{separator} {sign}{} {}",
                    if limit.strict { "" } else { "=" },
                    limit.value
                )?;
                separator = ",";
            }
        }
        Ok(())
    }
}

impl Display for Param {
    fn fmt(&self, f: &mut Formatter<'_>) -> Result {
        write!(f, "param {}{}", self.symbol, self.range)?;
        f.write_str(if self.is_complex { " complex" } else { "" })?;
        joined(f, " default ", self.default.as_slice(), "")
    }
}

impl Display for Assertion {
    fn fmt(&self, f: &mut Formatter<'_>) -> Result {
        match self {
            Self::Comparison(comparison) => comparison.fmt(f),
            Self::Monotone { value, increasing, parameter } => {
                write!(
                    f,
                    "{value} {} in {parameter}",
                    if *increasing { "increasing" } else { "decreasing" }
                )
            }
        }
    }
}

impl Display for Claim {
    fn fmt(&self, f: &mut Formatter<'_>) -> Result {
        write!(f, "claim {}: {}", self.symbol, self.assertion)?;
        joined(f, " where ", &self.conditions, " and ")
    }
}

impl Display for Statements {
    fn fmt(&self, f: &mut Formatter<'_>) -> Result {
        for index in &self.indices {
            write!(f, "index {} = 1..{}", index.name, index.size)?;
            joined(f, " default ", index.default.as_slice(), "")?;
            writeln!(f)?;
        }
        self.params.iter().try_for_each(|param| writeln!(f, "{param}"))?;
        self.assumptions.iter().try_for_each(|assumption| writeln!(f, "assume {assumption}"))?;
        for var in &self.vars {
            write!(f, "var {}{}", var.symbol, var.range)?;
            f.write_str(if var.is_binary { " binary" } else { "" })?;
            f.write_str(if var.is_complex { " complex" } else { "" })?;
            joined(f, " start ", var.start.as_slice(), "")?;
            writeln!(f)?;
        }
        if let Some(objective) = &self.objective {
            let keyword = if objective.sense == Sense::Minimize { "minimize" } else { "maximize" };
            writeln!(f, "{keyword} {}", objective.value)?;
        }
        self.constraints
            .iter()
            .try_for_each(|it| writeln!(f, "constraint {}: {}", it.symbol, it.comparison))?;
        self.roots.iter().try_for_each(|it| {
            writeln!(f, "root {}{}: {} == {}", it.name, it.range, it.left, it.right)
        })?;
        self.lets.iter().try_for_each(|it| writeln!(f, "let {} = {}", it.symbol, it.value))?;
        self.solutions
            .iter()
            .try_for_each(|it| writeln!(f, "solution {} = {}", it.symbol, it.value))?;
        self.claims.iter().try_for_each(|claim| writeln!(f, "{claim}"))
    }
}
