//! A number with its slopes, and the domain of each operation of the language.
//!
//! Where `min`, `max` or `abs` may have a kink, a slope encloses those of both sides. Where a slope
//! may be infinite, the outcome is unsure.

use std::cmp::Ordering;

use aircomp_model::syntax::{Comparator, Function, Operator};

use super::{Gap, Outcome, Real};

/// Where an expression must be defined when its arguments are intervals.
#[derive(Clone, Copy, PartialEq)]
pub enum Domain {
    /// Throughout. It is then continuous there as well.
    Whole,
    /// Anywhere: the result encloses the values that there are.
    Part,
}

#[derive(Clone, Debug)]
pub struct Dual {
    pub value: Real,
    /// By unknown, in rising order. Those left out are zero.
    pub slopes: Vec<(usize, Real)>,
}

impl From<Real> for Dual {
    fn from(value: Real) -> Self {
        Self { value, slopes: Vec::new() }
    }
}

impl Domain {
    fn require(self, holds: Option<bool>, otherwise: &str) -> Outcome<()> {
        match holds {
            Some(false) => Err(Gap::Undefined(otherwise.to_owned())),
            None if self == Self::Whole => Err(Gap::Unsure),
            _ => Ok(()),
        }
    }

    fn require_divisor(self, divisor: &Real, dividend: &Real) -> Outcome<()> {
        if divisor.is_zero() && !dividend.is_zero() {
            return Err(Gap::Pole("divides by zero".to_owned(), dividend.sign()));
        }
        self.require(divisor.sign().map(Ordering::is_ne), "divides zero by zero")
    }
}

impl Dual {
    pub fn unknown(value: Real, number: usize) -> Self {
        Self { value, slopes: vec![(number, Real::integer(1))] }
    }

    pub fn slope(&self, unknown: usize) -> Real {
        let place = self.slopes.binary_search_by_key(&unknown, |slope| slope.0);
        place.map_or(Real::integer(0), |at| self.slopes[at].1.clone())
    }

    /// `value`, with slopes that are these times a rate. The rate is not worked out for a constant.
    fn chained(&self, value: Real, rate: impl FnOnce(&Real) -> Real) -> Self {
        if self.slopes.is_empty() {
            return value.into();
        }
        let rate = rate(&value);
        Self { value, slopes: self.slopes.iter().map(|(at, it)| (*at, it * &rate)).collect() }
    }

    pub fn scaled(&self, factor: &Real) -> Self {
        self.chained(&self.value * factor, |_| factor.clone())
    }

    pub fn negated(&self) -> Self {
        let slopes = self.slopes.iter().map(|(at, it)| (*at, -it)).collect();
        Self { value: -&self.value, slopes }
    }

    fn with_slopes_of(mut self, other: Self) -> Self {
        for (unknown, slope) in other.slopes {
            match self.slopes.binary_search_by_key(&unknown, |slope| slope.0) {
                Ok(at) => self.slopes[at].1 = &self.slopes[at].1 + &slope,
                Err(at) => self.slopes.insert(at, (unknown, slope)),
            }
        }
        self
    }

    pub fn plus(mut self, other: Self) -> Self {
        self.value = &self.value + &other.value;
        self.with_slopes_of(other)
    }

    pub fn minus(self, other: &Self) -> Self {
        self.plus(other.negated())
    }

    fn times(&self, other: &Self) -> Self {
        let product = self.scaled(&other.value);
        product.with_slopes_of(other.chained(Real::integer(0), |_| self.value.clone()))
    }

    fn over(&self, other: &Self, domain: Domain) -> Outcome<Self> {
        domain.require_divisor(&other.value, &self.value)?;
        let quotient = self.value.over(&other.value);
        let below = other.chained(quotient.clone(), |it| -&it.over(&other.value));
        Ok(self.chained(quotient, |_| other.value.powi(-1)).with_slopes_of(below))
    }

    fn max(self, other: Self) -> Self {
        match (&self.value - &other.value).sign() {
            Some(Ordering::Greater) => self,
            Some(Ordering::Less) => other,
            _ => {
                let mut slopes = self.clone().with_slopes_of(other.clone()).slopes;
                for (unknown, slope) in &mut slopes {
                    *slope = self.slope(*unknown).hull(&other.slope(*unknown));
                }
                Self { value: self.value.max(&other.value), slopes }
            }
        }
    }

    fn powi(&self, exponent: i32, domain: Domain) -> Outcome<Self> {
        if exponent < 0 {
            domain.require_divisor(&self.value, &Real::integer(1))?;
        }
        Ok(self.chained(self.value.powi(exponent), |_| match exponent {
            0 => Real::integer(0),
            _ => &Real::integer(exponent.into()) * &self.value.powi(exponent - 1),
        }))
    }

    fn root(&self, degree: u16, domain: Domain) -> Outcome<Self> {
        let base = &self.value;
        domain.require(base.compares(Comparator::AtLeast), "takes a root of a negative number")?;
        if !self.slopes.is_empty() && !base.is_nonzero() {
            return Err(Gap::Unsure);
        }
        let rate = |root: &Real| {
            (&Real::integer(degree.into()) * &root.powi(i32::from(degree) - 1)).powi(-1)
        };
        Ok(self.chained(base.root(degree.into()), rate))
    }

    fn power(&self, exponent: &Self, domain: Domain) -> Outcome<Self> {
        let fixed = exponent.value.exact().filter(|_| exponent.slopes.is_empty());
        let fraction = fixed.and_then(|it| {
            Some((i16::try_from(it.numerator()).ok()?, u16::try_from(it.denominator()).ok()?))
        });
        let is_constant = self.slopes.is_empty() && exponent.slopes.is_empty();
        match (fraction, self.value.sign(), exponent.value.sign()) {
            (Some((power, 1)), ..) => self.powi(power.into(), domain),
            (Some((power, degree)), ..) => self.root(degree, domain)?.powi(power.into(), domain),
            (_, Some(Ordering::Greater), _) => {
                self.call(Function::Log, domain)?.times(exponent).call(Function::Exp, domain)
            }
            (_, Some(Ordering::Equal), Some(Ordering::Greater)) if is_constant => Ok(self.clone()),
            _ => Err(Gap::Unsure),
        }
    }

    pub fn binary(self, operator: Operator, other: Self, domain: Domain) -> Outcome<Self> {
        Ok(match operator {
            Operator::Add => self.plus(other),
            Operator::Sub => self.minus(&other),
            Operator::Mul => self.times(&other),
            Operator::Div => self.over(&other, domain)?,
            Operator::Pow => self.power(&other, domain).map_err(Gap::passed_on)?,
            Operator::Max => self.max(other),
            Operator::Min => self.negated().max(other.negated()).negated(),
        })
    }

    pub fn call(&self, function: Function, domain: Domain) -> Outcome<Self> {
        let x = &self.value;
        Ok(match function {
            Function::Sqrt => self.root(2, domain)?,
            Function::Log => {
                let fault = "takes the logarithm of a number that is not positive";
                domain.require(x.compares(Comparator::Greater), fault)?;
                self.chained(x.log(), |_| x.powi(-1))
            }
            Function::Exp => self.chained(x.exp(), Real::clone),
            Function::Sin => self.chained(x.sin(), |_| x.cos()),
            Function::Cos => self.chained(x.cos(), |_| -&x.sin()),
            Function::Complex(_) => unreachable!("a model's statements are real"),
            Function::Abs => Self { value: x.abs(), ..self.negated().max(self.clone()) },
        })
    }
}
