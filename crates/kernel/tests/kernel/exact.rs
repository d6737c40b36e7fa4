//! The reference: expressions and normal forms evaluated at a point, with none of the kernel's algebra.
//!
//! Rational operations are exact. Roots, logarithms and the like are rounded to 320 binary places,
//! and a sum below 2⁻²⁴⁰ counts as zero.

use std::collections::BTreeMap;
use std::hash::{DefaultHasher, Hash, Hasher};

use aircomp_kernel::algebra::{Atom, Kind, Poly, Ratio, Rational, Sign, rational};
use aircomp_model::syntax::{Expr, ExprKind, Function, Operator};
use num_bigint::BigInt;
use num_traits::{One, Signed, ToPrimitive, Zero};

const PLACES: usize = 320;

#[derive(Debug, PartialEq)]
pub enum NoValue {
    Undefined,
    /// Too large or too small for the precision here.
    OutOfReach,
}

pub type Number = Result<Rational, NoValue>;

/// The indices `k` and `j` run over the first size, and `n` over the second.
#[derive(Clone, Debug)]
pub struct Point {
    pub sizes: [usize; 2],
    pub at: [usize; 2],
    /// By name and indices. An index that the name lacks is 0.
    pub data: BTreeMap<(String, [usize; 2]), Rational>,
    /// Seeds the value of each switch whose argument is zero.
    pub ties: u64,
}

impl Point {
    /// The same data at each value of the indices.
    pub fn entries(&self) -> impl Iterator<Item = Self> {
        let all = (0..self.sizes[0]).flat_map(|k| (0..self.sizes[1]).map(move |n| [k, n]));
        all.map(|at| Self { at, ..self.clone() })
    }

    pub fn place(&self, dims: u16) -> [usize; 2] {
        [0, 1].map(|axis| if dims >> axis & 1 == 1 { self.at[axis] } else { 0 })
    }

    fn datum(&self, name: &str, dims: u16) -> Rational {
        self.data[&(name.to_owned(), self.place(dims))].clone()
    }

    fn sum(&self, axis: usize, term: impl Fn(&Self) -> Number) -> Number {
        let mut point = self.clone();
        (0..self.sizes[axis]).try_fold(Rational::zero(), |total, at| {
            point.at[axis] = at;
            Ok(snapped(total + term(&point)?))
        })
    }

    pub fn text(&self, text: &str) -> Number {
        self.expr(&Expr::parse(text).unwrap())
    }

    pub fn expr(&self, expr: &Expr) -> Number {
        Ok(match &expr.kind {
            ExprKind::Number(number) => number.text.parse().unwrap(),
            ExprKind::Symbol(symbol) => {
                let dims = symbol.indices.iter().map(|index| if index.text == "n" { 2 } else { 1 });
                self.datum(&symbol.name.text, dims.sum())
            }
            ExprKind::Neg(inner) => -self.expr(inner)?,
            ExprKind::Sum(index, term) => {
                self.sum((index.text == "n").into(), |at| at.expr(term))?
            }
            ExprKind::Call(function, argument) => call(*function, self.expr(argument)?)?,
            ExprKind::Binary(operator, left, right) => {
                let (a, b) = (self.expr(left)?, self.expr(right)?);
                match operator {
                    Operator::Add => snapped(a + b),
                    Operator::Sub => snapped(a - b),
                    Operator::Mul => a * b,
                    Operator::Div => a * power(b, rational(-1, 1))?,
                    Operator::Pow => power(a, b)?,
                    Operator::Min => a.min(b),
                    Operator::Max => a.max(b),
                }
            }
        })
    }

    pub fn ratio(&self, ratio: &Ratio) -> Number {
        ratio.factors().try_fold(ratio.scale().clone(), |product, (factor, exponent)| {
            Ok(product * power(self.poly(factor)?, rational(exponent.into(), 1))?)
        })
    }

    pub fn poly(&self, poly: &Poly) -> Number {
        let mut values = BTreeMap::new();
        for atom in poly.atoms() {
            values.insert(atom.clone(), self.atom(&atom)?);
        }
        let terms = poly.terms().map(|(monomial, coefficient)| {
            let powers = monomial.iter().map(|(atom, power)| values[atom].pow(*power as i32));
            powers.product::<Rational>() * coefficient
        });
        Ok(snapped(terms.sum()))
    }

    fn atom(&self, atom: &Atom) -> Number {
        match atom.kind() {
            Kind::Symbol(name, _) => Ok(self.datum(name, atom.dims())),
            Kind::Radical(inner, degree) => {
                power(self.ratio(inner)?, rational(1, (*degree).into()))
            }
            Kind::Log(inner) => call(Function::Log, self.ratio(inner)?),
            Kind::Exp(inner) => call(Function::Exp, self.ratio(inner)?),
            Kind::Sin(inner) => call(Function::Sin, self.ratio(inner)?),
            Kind::Cos(inner) => call(Function::Cos, self.ratio(inner)?),
            Kind::Sum(dim, term) => self.sum(usize::from(*dim) - 1, |at| at.ratio(term)),
            Kind::Switch(inner) => {
                let (argument, mut tie) = (self.ratio(inner)?, DefaultHasher::new());
                (self.ties, atom.to_string(), self.place(atom.dims())).hash(&mut tie);
                let on =
                    if argument.is_zero() { tie.finish() & 1 == 1 } else { argument.is_positive() };
                Ok(rational(on.into(), 1))
            }
        }
    }
}

pub fn two_to(exponent: i32) -> Rational {
    rational(2, 1).pow(exponent)
}

pub fn agree(a: &Rational, b: &Rational, places: i32) -> bool {
    (a - b).abs() <= two_to(-places) * (a.abs() + Rational::one())
}

pub fn has(value: &Rational, sign: Sign) -> bool {
    Sign::of(value).implies(sign)
}

fn snapped(value: Rational) -> Rational {
    if value.numer().bits() + 240 < value.denom().bits() { Rational::zero() } else { value }
}

fn fixed(value: &Rational) -> BigInt {
    (value.numer() << PLACES) / value.denom()
}

fn unfixed(value: BigInt) -> Rational {
    snapped(Rational::new(value, BigInt::one() << PLACES))
}

fn power(base: Rational, exponent: Rational) -> Number {
    if base.is_zero() && exponent.is_negative() || base.is_negative() && !exponent.is_integer() {
        return Err(NoValue::Undefined);
    }
    match (exponent.numer().to_i8(), exponent.denom().to_u8()) {
        (Some(whole), Some(1)) => Ok(base.pow(whole.into())),
        _ if base.is_zero() => Ok(base),
        _ if base.is_negative() => Err(NoValue::OutOfReach),
        (Some(whole), Some(degree @ ..=8)) => {
            let scaled = (base.numer() << (PLACES * usize::from(degree))) / base.denom();
            power(unfixed(scaled.nth_root(degree.into())), rational(whole.into(), 1))
        }
        _ => call(Function::Exp, call(Function::Log, base)? * exponent),
    }
}

fn call(function: Function, x: Rational) -> Number {
    // The weights of xⁿ/n!, which repeat with period four.
    let weights = match function {
        Function::Abs => return Ok(x.abs()),
        Function::Sqrt => return power(x, rational(1, 2)),
        Function::Log if x.is_positive() => return Ok(log(&x)),
        Function::Complex(_) => unreachable!("the kernel sees real models only"),
        Function::Log => return Err(NoValue::Undefined),
        _ if x.abs() > rational(12, 1) => return Err(NoValue::OutOfReach),
        Function::Exp => [1, 1, 1, 1],
        Function::Sin => [0, 1, 0, -1],
        Function::Cos => [1, 0, -1, 0],
    };
    let (x, mut term, mut total) = (fixed(&x), BigInt::one() << PLACES, BigInt::zero());
    for n in 0..160 {
        total += &term * weights[n % 4];
        term = ((term * &x) >> PLACES) / (n + 1);
    }
    Ok(unfixed(total))
}

fn log(x: &Rational) -> Rational {
    // 2 atanh((x − 1)/(x + 1)), for x between 1/2 and 2.
    let series = |x: Rational| {
        let y = fixed(&((&x - Rational::one()) / (&x + Rational::one())));
        let (mut term, mut total) = (y.clone(), BigInt::zero());
        for n in 0..110 {
            total += &term / (2 * n + 1);
            term = (term * &y * &y) >> (2 * PLACES);
        }
        total * 2
    };
    let halvings = x.numer().bits() as i32 - x.denom().bits() as i32;
    unfixed(series(x / two_to(halvings)) + series(rational(2, 1)) * halvings)
}

#[test]
fn the_reference_agrees_with_floating_point() {
    let point = Point { sizes: [1, 1], at: [0, 0], data: BTreeMap::new(), ties: 0 };
    let value = point.text("log(37/3) + exp(-2)*sin(5) - cos(1/3)*7^(2/3) + 3^sqrt(2)").unwrap();
    let expected = (37f64 / 3.0).ln() + (-2f64).exp() * 5f64.sin()
        - (1f64 / 3.0).cos() * 7f64.powf(2.0 / 3.0)
        + 3f64.powf(2f64.sqrt());
    assert!((value.to_f64().unwrap() - expected).abs() < 1e-14);
}
