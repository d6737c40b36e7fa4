//! From validated syntax to the graph.

use std::collections::HashMap;

use super::{Axes, Axis, Binary, Graph, Id, Node, Source, Unary, set_of};
use crate::check::{Meaning, Scope};
use crate::error::Flaw;
use crate::limits;
use crate::syntax::{
    Definition, Expr, ExprKind, Function, Name, Number, Operator, Statements, Symbol,
};

/// What a variable's name, and `objective`, stand for.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Reading {
    /// The values at a given point.
    Point,
    /// The closed form, if the model has one.
    ClosedForm,
}

#[derive(Clone, Copy)]
struct Context<'a> {
    bound: &'a [(&'a str, Axis)],
    reading: Reading,
    /// Whether an infinite quotient would reach a `min` or `max` as an infinity.
    clamped: bool,
}

impl Context<'_> {
    fn axis(&self, index: &str) -> Axis {
        self.bound.iter().rfind(|entry| entry.0 == index).expect("validation binds every index").1
    }
}

pub(crate) struct Lowering<'a> {
    pub graph: Graph,
    pub all: &'a Statements,
    pub scope: &'a Scope,
    expanded: HashMap<(Meaning, Vec<Axis>, Reading, bool), Id>,
}

impl<'a> Lowering<'a> {
    pub fn new(all: &'a Statements, scope: &'a Scope) -> Self {
        Self { graph: Graph::default(), all, scope, expanded: HashMap::new() }
    }

    /// An axis for each of the indices of a statement.
    pub fn axes(&self, indices: &[Name]) -> Result<Vec<Axis>, Flaw> {
        let mut axes = Vec::new();
        for index in indices {
            axes.push(self.unused_axis(index, set_of(&axes))?);
        }
        Ok(axes)
    }

    /// Lowers `expr` over the [`axes`](Self::axes) of `indices`. If `clamped`, 1/0 is infinite.
    pub fn lower(
        &mut self,
        expr: &Expr,
        indices: &[Name],
        reading: Reading,
        clamped: bool,
    ) -> Result<Id, Flaw> {
        let bound: Vec<_> =
            indices.iter().map(|index| index.text.as_str()).zip(self.axes(indices)?).collect();
        self.expr(expr, Context { bound: &bound, reading, clamped })
    }

    fn unused_axis(&self, index: &Name, taken: Axes) -> Result<Axis, Flaw> {
        let first = self.scope.size_of(index)? * limits::RANK;
        (first..first + limits::RANK)
            .find(|axis| taken >> axis & 1 == 0)
            .map(|axis| axis as Axis)
            .ok_or_else(|| {
                Flaw::at(
                    index.span,
                    "too many indices of one size at once",
                    format!("the limit is {}", limits::RANK),
                )
            })
    }

    fn expr(&mut self, expr: &Expr, context: Context<'_>) -> Result<Id, Flaw> {
        self.graph.spend(1)?;
        match &expr.kind {
            ExprKind::Number(number) => {
                let constant =
                    Source::Constant { bits: number.value.to_bits(), exact: is_exact(number) };
                Ok(self.graph.add(Node::Load(constant, Vec::new())))
            }
            ExprKind::Symbol(symbol) => self.symbol(symbol, context),
            ExprKind::Neg(inner) => {
                self.expr(inner, context).map(|inner| self.graph.unary(Unary::Neg, inner))
            }
            ExprKind::Call(function, argument) => {
                let op = match function {
                    Function::Sqrt => Unary::Sqrt,
                    Function::Log => Unary::Log,
                    Function::Exp => Unary::Exp,
                    Function::Sin => Unary::Sin,
                    Function::Cos => Unary::Cos,
                    Function::Abs => Unary::Abs,
                    Function::Complex(_) => {
                        let hint = "name the parts of a complex `z` as `z_re` and `z_im`";
                        return Err(Flaw::at(expr.span, "only real values may stand here", hint));
                    }
                };
                let clamped = context.clamped && matches!(op, Unary::Sqrt | Unary::Abs);
                let argument = self.expr(argument, Context { clamped, ..context })?;
                Ok(match op {
                    Unary::Log => self.graph.logarithm(argument),
                    _ => self.graph.unary(op, argument),
                })
            }
            ExprKind::Binary(operator, left, right) => self.binary(*operator, left, right, context),
            ExprKind::Sum(index, body) => {
                // Avoiding only the axes that the sum uses makes equal sums one node wherever they stand.
                let used =
                    expr.free_indices().iter().fold(0, |set, free| set | 1 << context.axis(free));
                let axis = self.unused_axis(index, used)?;
                let bound = [context.bound, &[(index.text.as_str(), axis)]].concat();
                let body = self.expr(body, Context { bound: &bound, clamped: false, ..context })?;
                Ok(self.graph.add(Node::Sum(axis, body)))
            }
        }
    }

    fn binary(
        &mut self,
        operator: Operator,
        left: &Expr,
        right: &Expr,
        context: Context<'_>,
    ) -> Result<Id, Flaw> {
        let clamped = context.clamped;
        let division = if clamped { Binary::Ratio } else { Binary::Div };
        let (op, left_clamped, right_clamped) = match operator {
            Operator::Add => (Binary::Add, clamped, clamped),
            Operator::Sub => (Binary::Sub, clamped, clamped),
            Operator::Mul => (Binary::Mul, clamped, clamped),
            Operator::Div => (division, clamped, false),
            Operator::Pow => (Binary::Pow, false, false),
            Operator::Min => (Binary::Min, true, true),
            Operator::Max => (Binary::Max, true, true),
        };
        let left = self.expr(left, Context { clamped: left_clamped, ..context })?;
        let right = self.expr(right, Context { clamped: right_clamped, ..context })?;
        Ok(match self.graph.exact_value(right) {
            Some(n) if op == Binary::Pow && n.fract() == 0.0 && (1.0..=64.0).contains(&n.abs()) => {
                let (power, one) = (self.power(left, n.abs() as u32), self.graph.constant(1.0));
                if n < 0.0 { self.graph.binary(division, one, power) } else { power }
            }
            _ => self.graph.binary(op, left, right),
        })
    }

    fn power(&mut self, base: Id, exponent: u32) -> Id {
        if exponent == 1 {
            return base;
        }
        let half = self.power(base, exponent / 2);
        let even = self.graph.unary(Unary::Square, half);
        if exponent.is_multiple_of(2) { even } else { self.graph.binary(Binary::Mul, even, base) }
    }

    fn symbol(&mut self, symbol: &Symbol, context: Context<'_>) -> Result<Id, Flaw> {
        let all = self.all;
        let meaning = self.scope.meaning(&symbol.name.text).expect("validation knows every name");
        let axes: Vec<_> = symbol.indices.iter().map(|index| context.axis(&index.text)).collect();
        let closed = context.reading == Reading::ClosedForm && !all.solutions.is_empty();
        let parts = |it: &'a Definition| (it.symbol.indices.as_slice(), &it.value);
        let solution = self
            .scope
            .solution(&symbol.name.text)
            .filter(|_| closed)
            .map(|at| parts(&all.solutions[at]));
        let mut load = |source| Ok(self.graph.add(Node::Load(source, axes.clone())));
        let (indices, body) = match (meaning, solution, &all.objective) {
            (_, Some(solution), _) => solution,
            (Meaning::Let(at), ..) => parts(&all.lets[at]),
            (Meaning::Objective, _, Some(objective)) if closed => (&[][..], &objective.value),
            (Meaning::Objective, ..) => return load(Source::Root(all.roots.len())),
            (Meaning::Size(at) | Meaning::Index(at), ..) => return load(Source::Size(at)),
            (Meaning::Param(at), ..) => return load(Source::Param(at)),
            (Meaning::Var(at), ..) => return load(Source::Var(at)),
            (Meaning::Root(at), ..) => return load(Source::Root(at)),
        };
        let key = (meaning, axes, context.reading, context.clamped);
        if let Some(&id) = self.expanded.get(&key) {
            return Ok(id);
        }
        let bound: Vec<_> =
            indices.iter().map(|index| index.text.as_str()).zip(key.1.iter().copied()).collect();
        let id = self.expr(body, Context { bound: &bound, ..context })?;
        self.expanded.insert(key, id);
        Ok(id)
    }
}

/// Whether the double surely equals the decimal. Long decimals count as rounded.
fn is_exact(number: &Number) -> bool {
    let digits =
        number.text.bytes().take_while(|&byte| byte != b'e').filter(u8::is_ascii_digit).count();
    // Such a double has at most 15 digits itself, and no two 15-digit decimals share a double.
    let short = (number.value.fract() == 0.0 && number.value < 1e15)
        || ((number.value * 256.0).fract() == 0.0 && number.value < 1e7);
    digits <= 15 && short
}
