//! Whether a model is linear in its variables, judged from its text. Derivatives cannot tell: the
//! second ones of `abs`, `min` and `max` vanish too.

use std::collections::HashMap;

use crate::syntax::{Expr, ExprKind, Operator, Statements};

/// The degree that stands for everything beyond linear.
const NONLINEAR: u8 = 2;

pub(crate) fn is_linear(all: &Statements) -> bool {
    let known = all.vars.iter().map(|var| (var.symbol.name.text.as_str(), 1)).collect();
    let mut degrees = Degrees { all, known };
    let sides = all.constraints.iter().flat_map(|it| [&it.comparison.left, &it.comparison.right]);
    all.objective.iter().map(|it| &it.value).chain(sides).all(|it| degrees.of(it) < NONLINEAR)
}

struct Degrees<'a> {
    all: &'a Statements,
    known: HashMap<&'a str, u8>,
}

impl<'a> Degrees<'a> {
    fn of(&mut self, expr: &'a Expr) -> u8 {
        match &expr.kind {
            ExprKind::Symbol(symbol) => self.of_name(&symbol.name.text),
            ExprKind::Neg(inner) | ExprKind::Sum(_, inner) => self.of(inner),
            ExprKind::Binary(Operator::Add | Operator::Sub, a, b) => self.of(a).max(self.of(b)),
            ExprKind::Binary(Operator::Mul, a, b) => NONLINEAR.min(self.of(a) + self.of(b)),
            ExprKind::Binary(Operator::Div, a, b) => NONLINEAR.min(self.of(a) + 2 * self.of(b)),
            _ => NONLINEAR * u8::from(expr.children().any(|child| self.of(child) > 0)),
        }
    }

    /// A root that the problem uses depends on data alone.
    fn of_name(&mut self, name: &'a str) -> u8 {
        if let Some(&degree) = self.known.get(name) {
            return degree;
        }
        let definition = self.all.lets.iter().find(|it| it.symbol.name.text == name);
        let degree = definition.map_or(0, |it| self.of(&it.value));
        self.known.insert(name, degree);
        degree
    }
}
