//! The real and the imaginary part of an expression.

use super::domain::natural;
use super::{Forms, part_symbols};
use crate::error::Flaw;
use crate::limits;
use crate::syntax::{Complex, Expr, ExprKind, Function, Number, Operator, Span};

/// The largest whole power of a complex value.
pub(super) const HIGHEST_POWER: u32 = 16;

/// `None` is a part that is zero by its form. A value is real exactly if `im` is `None`.
#[derive(Clone, PartialEq)]
pub(super) struct Parts {
    re: Option<Expr>,
    im: Option<Expr>,
}

pub(super) struct Splitter<'a> {
    pub forms: &'a Forms,
    /// Whether a division by zero may count as infinite in what is being split.
    is_clamped: bool,
    /// The size of all that has been written out, which a product doubles.
    steps: &'a mut usize,
}

impl<'a> Splitter<'a> {
    pub fn new(forms: &'a Forms, steps: &'a mut usize) -> Self {
        Self { forms, is_clamped: false, steps }
    }

    /// A splitter for a place in which a division by zero does or does not count as infinite.
    pub fn clamping(&mut self, is_clamped: bool) -> Splitter<'_> {
        Splitter { forms: self.forms, is_clamped, steps: self.steps }
    }

    /// The real part and the imaginary part.
    pub fn both(&mut self, expr: &Expr) -> Result<[Expr; 2], Flaw> {
        let Parts { re, im } = self.split(expr)?;
        Ok([re, im].map(|part| At(expr.span).or_zero(part)))
    }

    /// `expr` in real numbers, where it stands in a `place` that takes no others.
    pub fn real(&mut self, expr: &Expr, place: &str) -> Result<Expr, Flaw> {
        match self.split(expr)? {
            Parts { re, im: None } => Ok(At(expr.span).or_zero(re)),
            _ => Err(Flaw::at(
                expr.span,
                format!("{place} must be real, but this is complex"),
                "take `abs2`, `abs`, `re` or `im` of it",
            )),
        }
    }

    /// Whether `expr` holds no complex name or function, and so stands as it is.
    fn is_plain(&self, expr: &Expr) -> bool {
        let mut pending = vec![expr];
        while let Some(expr) = pending.pop() {
            match &expr.kind {
                ExprKind::Call(Function::Complex(_), _) => return false,
                ExprKind::Symbol(it) if self.forms.complex.contains(&it.name.text) => return false,
                _ => pending.extend(expr.children()),
            }
        }
        true
    }

    pub fn split(&mut self, expr: &Expr) -> Result<Parts, Flaw> {
        if self.is_plain(expr) {
            return Ok(Parts::real(expr.clone()));
        }
        let at = At(expr.span);
        let parts = match &expr.kind {
            ExprKind::Symbol(symbol) if self.forms.complex.contains(&symbol.name.text) => {
                let [re, im] = part_symbols(symbol).map(|it| Some(at.node(ExprKind::Symbol(it))));
                Parts { re, im }
            }
            ExprKind::Number(_) | ExprKind::Symbol(_) => Parts::real(expr.clone()),
            ExprKind::Neg(inner) => self.split(inner)?.map(|part| at.negated(part)),
            ExprKind::Sum(index, body) => {
                self.split(body)?.map(|part| at.node(ExprKind::Sum(index.clone(), Box::new(part))))
            }
            ExprKind::Call(function, argument) => self.call(at, *function, argument)?,
            ExprKind::Binary(operator, left, right) => self.binary(at, *operator, left, right)?,
        };
        self.counted(at, parts)
    }

    pub fn counted(&mut self, at: At, parts: Parts) -> Result<Parts, Flaw> {
        let mut pending: Vec<&Expr> =
            parts.im.iter().flat_map(|im| parts.re.iter().chain([im])).collect();
        let mut size = 0;
        while let Some(expr) = pending.pop() {
            size += 1;
            pending.extend(expr.children());
        }
        self.spend(at, size).map(|()| parts)
    }

    pub fn spend(&mut self, at: At, steps: usize) -> Result<(), Flaw> {
        *self.steps += steps;
        if *self.steps > limits::COMPLEX_STEPS {
            let message = "this is too large once it is written in real and imaginary parts";
            return Err(Flaw::at(at.0, message, "name some of its factors with `let`"));
        }
        Ok(())
    }

    fn call(&mut self, at: At, function: Function, argument: &Expr) -> Result<Parts, Flaw> {
        if !matches!(function, Function::Complex(_) | Function::Abs | Function::Exp) {
            let place = format!("the argument of `{}`", function.name());
            return Ok(Parts::real(at.call(function, self.real(argument, &place)?)));
        }
        let Forms { domains, poles, .. } = self.forms;
        if matches!(function, Function::Abs | Function::Complex(Complex::Abs2))
            && self.is_clamped
            && self.forms.is_complex(argument)
            && poles.is_quotient(argument)
        {
            let abs2 = self.abs2_of_quotient(at, argument)?;
            let is_abs = function == Function::Abs;
            return Ok(Parts::real(if is_abs { at.call(Function::Sqrt, abs2) } else { abs2 }));
        }
        let Parts { re, im } = self.split(argument)?;
        Ok(match (function, im) {
            (Function::Complex(Complex::Re), im) => Parts::real(domains.restricted(at, re, im)),
            (Function::Complex(Complex::Im), im) => Parts::real(domains.restricted(at, im, re)),
            (Function::Complex(Complex::Conj), im) => at.conjugate(Parts { re, im }),
            (Function::Complex(Complex::Abs2), im) => Parts::real(at.abs2(Parts { re, im })),
            (Function::Complex(Complex::Imaginary), im) => {
                Parts { re: im.map(|it| at.negated(it)), im: Some(at.or_zero(re)) }
            }
            (_, None) => Parts::real(at.call(function, at.or_zero(re))),
            (Function::Exp, Some(angle)) => {
                let size = re.map(|re| at.call(Function::Exp, re));
                let [re, im] = [Function::Cos, Function::Sin].map(|wave| {
                    let wave = Some(at.call(wave, angle.clone()));
                    at.times(&size, &wave).or(wave)
                });
                Parts { re, im }
            }
            (_, im) => Parts::real(at.call(Function::Sqrt, at.abs2(Parts { re, im }))),
        })
    }

    fn binary(
        &mut self,
        at: At,
        operator: Operator,
        left: &Expr,
        right: &Expr,
    ) -> Result<Parts, Flaw> {
        match operator {
            Operator::Pow => self.power(at, left, right),
            Operator::Min | Operator::Max => {
                let place = "an argument of `min` or `max`";
                let mut inside = self.clamping(true);
                let (left, right) = (inside.real(left, place)?, inside.real(right, place)?);
                Ok(Parts::real(at.binary(operator, left, right)))
            }
            Operator::Add | Operator::Sub => {
                Ok(at.join_parts(operator, self.split(left)?, self.split(right)?))
            }
            Operator::Mul => Ok(at.product(&self.split(left)?, &self.split(right)?)),
            Operator::Div => Ok(at.quotient(self.split(left)?, self.split(right)?)),
        }
    }

    fn power(&mut self, at: At, base: &Expr, exponent: &Expr) -> Result<Parts, Flaw> {
        let (parts, power) = (self.split(base)?, self.real(exponent, "an exponent")?);
        let whole = natural(&power);
        if parts.im.is_none() {
            let real = at.or_zero(parts.re);
            return Ok(Parts::real(match (&base.kind, real.kind) {
                // Unlike the square of a square root, this has derivatives at zero.
                (ExprKind::Call(Function::Abs, _), ExprKind::Call(Function::Sqrt, abs2))
                    if whole == Some(2) =>
                {
                    *abs2
                }
                (_, kind) => at.binary(Operator::Pow, Expr { kind, span: real.span }, power),
            }));
        }
        let Some(whole @ 1..=HIGHEST_POWER) = whole else {
            let message = format!(
                "the exponent of a complex value must be a whole number from 1 to {HIGHEST_POWER}"
            );
            return Err(Flaw::at(exponent.span, message, "its squared magnitude is `abs2(…)`"));
        };
        self.raised(at, parts, whole)
    }

    pub fn raised(&mut self, at: At, parts: Parts, whole: u32) -> Result<Parts, Flaw> {
        if parts.im.is_none() {
            return Ok(parts.map(|it| at.binary(Operator::Pow, it, at.integer(whole))));
        }
        let mut result = parts.clone();
        for bit in (0..whole.ilog2()).rev() {
            result = self.counted(at, at.product(&result, &result))?;
            if whole >> bit & 1 == 1 {
                result = self.counted(at, at.product(&result, &parts))?;
            }
        }
        Ok(result)
    }
}

impl Parts {
    fn real(value: Expr) -> Self {
        Self { re: Some(value), im: None }
    }

    pub fn map(self, change: impl Fn(Expr) -> Expr) -> Self {
        Self { re: self.re.map(&change), im: self.im.map(&change) }
    }
}

/// Makes expressions that keep the place of the one that they come from.
#[derive(Clone, Copy)]
pub(super) struct At(pub Span);

impl At {
    pub fn node(self, kind: ExprKind) -> Expr {
        Expr { kind, span: self.0 }
    }

    pub fn integer(self, value: u32) -> Expr {
        self.node(ExprKind::Number(Number { text: value.to_string(), value: value.into() }))
    }

    pub fn or_zero(self, part: Option<Expr>) -> Expr {
        part.unwrap_or_else(|| self.integer(0))
    }

    pub fn negated(self, value: Expr) -> Expr {
        self.node(ExprKind::Neg(Box::new(value)))
    }

    fn call(self, function: Function, argument: Expr) -> Expr {
        self.node(ExprKind::Call(function, Box::new(argument)))
    }

    pub fn binary(self, operator: Operator, left: Expr, right: Expr) -> Expr {
        self.node(ExprKind::Binary(operator, Box::new(left), Box::new(right)))
    }

    /// A sum or a difference.
    pub fn join(self, operator: Operator, left: Option<Expr>, right: Option<Expr>) -> Option<Expr> {
        match (left, right) {
            (Some(left), Some(right)) => Some(self.binary(operator, left, right)),
            (None, Some(right)) if operator == Operator::Sub => Some(self.negated(right)),
            (left, right) => left.or(right),
        }
    }

    pub fn join_parts(self, operator: Operator, a: Parts, b: Parts) -> Parts {
        Parts { re: self.join(operator, a.re, b.re), im: self.join(operator, a.im, b.im) }
    }

    pub fn conjugate(self, value: Parts) -> Parts {
        Parts { re: value.re, im: value.im.map(|it| self.negated(it)) }
    }

    fn times(self, left: &Option<Expr>, right: &Option<Expr>) -> Option<Expr> {
        Some(self.binary(Operator::Mul, left.clone()?, right.clone()?))
    }

    pub fn abs2(self, value: Parts) -> Expr {
        let Parts { re, im } = value.map(|part| self.binary(Operator::Pow, part, self.integer(2)));
        self.or_zero(self.join(Operator::Add, re, im))
    }

    pub fn product(self, a: &Parts, b: &Parts) -> Parts {
        let re = self.join(Operator::Sub, self.times(&a.re, &b.re), self.times(&a.im, &b.im));
        let im = self.join(Operator::Add, self.times(&a.re, &b.im), self.times(&a.im, &b.re));
        Parts { re, im }
    }

    fn quotient(self, above: Parts, below: Parts) -> Parts {
        let (above, divisor) = match below.im {
            None => (above, self.or_zero(below.re)),
            Some(_) => (self.product(&above, &self.conjugate(below.clone())), self.abs2(below)),
        };
        above.map(|part| self.binary(Operator::Div, part, divisor.clone()))
    }
}
