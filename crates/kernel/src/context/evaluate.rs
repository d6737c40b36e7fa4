//! From an expression to its normal form and its sign. An expression has a value here only if each
//! of its parts is known to be defined.

use aircomp_model::syntax::{Expr, ExprKind, Function, Number, Operator, Symbol};
use num_bigint::BigInt;
use num_traits::ToPrimitive;

use super::Context;
use crate::algebra::{Dims, Kind, Ratio, Rational, Sign, effort};
use crate::fault::{Checked, Fault, unsupported};
use crate::names::Meaning;
use crate::work;

const DEEPEST: usize = 300;
const HIGHEST_ROOT: u32 = 64;

#[derive(Clone, Debug)]
pub struct Value {
    pub ratio: Ratio,
    pub sign: Sign,
}

impl Context {
    pub fn value(&self, expr: &Expr) -> Checked<Value> {
        self.names.free_dims(expr)?;
        self.evaluate(expr, 0)
    }

    fn evaluate(&self, expr: &Expr, depth: usize) -> Checked<Value> {
        if depth > DEEPEST {
            return Err(Fault::TooLarge);
        }
        work::spend(30)?;
        let part = |expr: &Expr| self.evaluate(expr, depth + 1);
        let (ratio, sign) = match &expr.kind {
            ExprKind::Number(number) => (Ratio::number(exact(number)?), Sign::ANY),
            ExprKind::Symbol(symbol) => return self.symbol(symbol, depth),
            ExprKind::Neg(inner) => {
                part(inner).map(|inner| (inner.ratio.negated(), inner.sign.negated()))?
            }
            ExprKind::Binary(operator @ (Operator::Min | Operator::Max), left, right) => self
                .extreme(
                    *operator,
                    part(left).map_err(optional)?,
                    part(right).map_err(optional)?,
                )?,
            ExprKind::Binary(operator, left, right) => {
                self.arithmetic(*operator, (left, part(left)?), (right, part(right)?))?
            }
            ExprKind::Call(function, argument) => {
                self.call(*function, argument, part(argument)?)?
            }
            ExprKind::Sum(index, summand) => {
                let term = self.universal().evaluate(summand, depth + 1)?;
                (
                    self.sum(self.names.dim(&index.text)?, &term.ratio)?,
                    term.sign.or(term.sign.plus(term.sign)),
                )
            }
        };
        Ok(Value {
            sign: if sign.is_strict() { sign } else { sign.and(self.sign(&ratio)?) },
            ratio,
        })
    }

    fn symbol(&self, symbol: &Symbol, depth: usize) -> Checked<Value> {
        let meaning = self.names.meaning(symbol)?;
        if let Some(known) = self.memo.values.borrow().get(&symbol.name.text) {
            return Ok(known.clone());
        }
        let value = match meaning {
            Meaning::Atom(atom) => self.signed(self.refresh_atom(atom)?)?,
            Meaning::Formula(formula) => self.evaluate(formula, depth + 1)?,
            Meaning::Switch(argument) => {
                let ratio = self.apply(Kind::Switch(self.evaluate(argument, depth + 1)?.ratio))?;
                Value { sign: self.sign(&ratio)?.and(Sign::NONNEGATIVE), ratio }
            }
        };
        self.memo.values.borrow_mut().insert(symbol.name.text.clone(), value.clone());
        Ok(value)
    }

    fn arithmetic(
        &self,
        operator: Operator,
        (left, a): (&Expr, Value),
        (right, b): (&Expr, Value),
    ) -> Checked<(Ratio, Sign)> {
        Ok(match operator {
            Operator::Add => (a.ratio.plus(&b.ratio)?, a.sign.plus(b.sign)),
            Operator::Sub => (a.ratio.minus(&b.ratio)?, a.sign.plus(b.sign.negated())),
            Operator::Mul => (a.ratio.times(&b.ratio)?, a.sign.times(b.sign)),
            Operator::Div => {
                self.require(&b, Sign::NONZERO, || format!("the divisor `{right}`"))?;
                (a.ratio.over(&b.ratio)?, a.sign.times(b.sign.power(-1)))
            }
            _ => self.raise(left, a, &b.ratio)?,
        })
    }

    fn raise(&self, written: &Expr, base: Value, exponent: &Ratio) -> Checked<(Ratio, Sign)> {
        let what = || format!("the base `{written}`");
        let small = |number: &Rational| {
            Some((
                number.numer().to_i32()?,
                number.denom().to_u32().filter(|degree| *degree <= HIGHEST_ROOT)?,
            ))
        };
        let Some((power, degree)) = exponent.as_number().and_then(small) else {
            // A power of zero or of a negative number may have a value too, so this is not necessary.
            self.require(&base, Sign::POSITIVE, what).map_err(optional)?;
            let logarithm = self.apply(Kind::Log(base.ratio))?;
            return Ok((self.apply(Kind::Exp(logarithm.times(exponent)?))?, Sign::POSITIVE));
        };
        let domain = if degree > 1 { Sign::NONNEGATIVE } else { Sign::ANY }.and(if power < 0 {
            Sign::NONZERO
        } else {
            Sign::ANY
        });
        self.require(&base, domain, what)?;
        let root =
            if degree > 1 { self.apply(Kind::Radical(base.ratio, degree))? } else { base.ratio };
        Ok((root.power(power)?, base.sign.power(power)))
    }

    fn call(&self, function: Function, written: &Expr, argument: Value) -> Checked<(Ratio, Sign)> {
        let what = || format!("the argument `{written}` of {}", function.name());
        let kind = match function {
            Function::Abs => {
                let opposite =
                    Value { ratio: argument.ratio.negated(), sign: argument.sign.negated() };
                let sign = argument.sign.power(2);
                return Ok((self.extreme(Operator::Max, argument, opposite)?.0, sign));
            }
            Function::Sqrt => {
                self.require(&argument, Sign::NONNEGATIVE, what)?;
                return Ok((self.apply(Kind::Radical(argument.ratio, 2))?, argument.sign));
            }
            Function::Log => {
                self.require(&argument, Sign::POSITIVE, what).map(|()| Kind::Log(argument.ratio))?
            }
            Function::Exp => Kind::Exp(argument.ratio),
            Function::Sin => Kind::Sin(argument.ratio),
            Function::Cos => Kind::Cos(argument.ratio),
            Function::Complex(_) => return unsupported("a complex value"),
        };
        Ok((self.apply(kind)?, Sign::ANY))
    }

    fn extreme(&self, operator: Operator, a: Value, b: Value) -> Checked<(Ratio, Sign)> {
        let gap = a.ratio.minus(&b.ratio)?;
        let excess = match self.sign(&gap)?.and(a.sign.plus(b.sign.negated())) {
            sign if sign.implies(Sign::NONNEGATIVE) => gap,
            sign if sign.implies(Sign::NONPOSITIVE) => Ratio::integer(0),
            _ => self.apply(Kind::Switch(gap.clone()))?.times(&gap)?,
        };
        Ok(match operator {
            Operator::Max => (b.ratio.plus(&excess)?, a.sign.larger(b.sign)),
            _ => (a.ratio.minus(&excess)?, a.sign.negated().larger(b.sign.negated()).negated()),
        })
    }

    /// Something whose mean over the index of size `dim` is `expr`, in which that index is not free.
    /// It opens the sums that are added, subtracted, multiplied from the left, or divided.
    pub(crate) fn summand(&self, expr: &Expr, dim: Dims) -> Checked<Ratio> {
        let whole = |expr: &Expr| Ok::<_, Fault>(self.value(expr)?.ratio);
        match &expr.kind {
            ExprKind::Sum(index, term) if self.names.dim(&index.text)? == dim => {
                whole(term)?.times(&self.refresh(&self.names.size(dim))?)
            }
            ExprKind::Neg(inner) => Ok(self.summand(inner, dim)?.negated()),
            ExprKind::Binary(Operator::Add, a, b) => {
                self.summand(a, dim)?.plus(&self.summand(b, dim)?)
            }
            ExprKind::Binary(Operator::Sub, a, b) => {
                self.summand(a, dim)?.minus(&self.summand(b, dim)?)
            }
            ExprKind::Binary(Operator::Mul, a, b) => whole(a)?.times(&self.summand(b, dim)?),
            ExprKind::Binary(Operator::Div, a, b) => self.summand(a, dim)?.over(&whole(b)?),
            _ => whole(expr),
        }
    }
}

/// Marks a side condition without which the expression might still have a value. Under `min` and
/// `max` the language lets a quotient be infinite.
fn optional(mut fault: Fault) -> Fault {
    if let Fault::Needs { necessary, .. } = &mut fault {
        *necessary = false;
    }
    fault
}

fn exact(number: &Number) -> Checked<Rational> {
    let (digits, exponent) = number.text.split_once('e').unwrap_or((&number.text, "0"));
    let (whole, fraction) = digits.split_once('.').unwrap_or((digits, ""));
    let exponent = exponent
        .parse::<i16>()
        .ok()
        .filter(|exponent| exponent.unsigned_abs() <= 4000 && digits.len() <= 4000);
    match (format!("{whole}{fraction}").parse::<BigInt>(), exponent) {
        (Ok(digits), Some(exponent)) => {
            let shift = i32::from(exponent) - fraction.len() as i32;
            let (digits, unit) = (digits.into(), Rational::from(BigInt::from(10)).pow(shift));
            work::spend(effort(&digits, &unit)).map(|()| digits * unit)
        }
        _ => unsupported(format!("the number {}", number.text)),
    }
}
