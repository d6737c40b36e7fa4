//! A real number, held as a rational while that is short and as an interval from then on.

use std::cmp::Ordering;
use std::ops::{Add, Mul, Neg, Sub};

use crate::figures;
use aircomp_model::syntax::Comparator;
use dashu_int::ops::{BitTest, UnsignedAbs};
use dashu_int::{IBig, UBig};
use dashu_ratio::RBig;

use super::interval::Interval;

/// The highest degree at which a root is tried for being rational.
const HIGHEST_DEGREE: usize = 64;

/// Each operation encloses its results at the arguments for which it is defined, to the larger of
/// their precisions.
#[derive(Clone, Debug)]
pub struct Real {
    form: Form,
    bits: usize,
}

#[derive(Clone, Debug)]
enum Form {
    Exact(RBig),
    Within(Interval),
}

fn length(number: &RBig) -> usize {
    number.numerator().bit_len() + number.denominator().bit_len()
}

impl Real {
    /// A whole number, which takes on the precision of whatever it meets.
    pub fn integer(number: i64) -> Self {
        Self { form: Form::Exact(number.into()), bits: 64 }
    }

    /// The number that `text` spells, as in `-1.5e-3`, to be worked with at a precision of `bits`.
    pub fn decimal(text: &str, bits: usize) -> Option<Self> {
        let (digits, exponent) = text.split_once('e').unwrap_or((text, "0"));
        let (whole, fraction) = digits.split_once('.').unwrap_or((digits, ""));
        let exponent = exponent.parse::<i16>().ok().filter(|_| digits.len() <= 4000)?;
        let exponent = isize::from(exponent) - fraction.len() as isize;
        let digits: IBig = format!("{whole}{fraction}").parse().ok()?;
        let scale = UBig::from(10u8).pow(exponent.unsigned_abs());
        let number =
            if exponent < 0 { RBig::from_parts(digits, scale) } else { (digits * scale).into() };
        Some(Self { form: Form::Exact(number), bits })
    }

    /// The shortest decimal that reads back as `value`, which is what a report prints: 0.1 is 1/10.
    pub fn printed(value: f64, bits: usize) -> Option<Self> {
        Self::decimal(&format!("{value:e}"), bits)
    }

    pub(crate) fn rational(number: RBig, bits: usize) -> Self {
        match length(&number) {
            length if length <= bits => Self { form: Form::Exact(number), bits },
            _ => Self { form: Form::Within(Interval::around(&number, bits)), bits },
        }
    }

    pub(crate) fn power_of_two(exponent: isize, bits: usize) -> Self {
        let size = UBig::ONE << exponent.unsigned_abs();
        let number = if exponent < 0 { RBig::from_parts(IBig::ONE, size) } else { size.into() };
        Self::rational(number, bits)
    }

    fn within(interval: Interval, bits: usize) -> Self {
        match interval.signs() {
            [Ordering::Equal, Ordering::Equal] => Self::rational(RBig::ZERO, bits),
            _ => Self { form: Form::Within(interval), bits },
        }
    }

    /// Any number from `low` to `high`. An end that is missing is infinite.
    pub fn between(low: Option<&Self>, high: Option<&Self>, bits: usize) -> Self {
        let end = |end: Option<&Self>| end.map(|it| it.interval(bits));
        Self::within(Interval::spanning(end(low), end(high)), bits)
    }

    fn interval(&self, bits: usize) -> Interval {
        match &self.form {
            Form::Exact(number) => Interval::around(number, bits),
            Form::Within(interval) => interval.clone(),
        }
    }

    fn map(&self, function: impl FnOnce(&Interval, usize) -> Interval) -> Self {
        Self::within(function(&self.interval(self.bits), self.bits), self.bits)
    }

    fn combine(
        &self,
        other: &Self,
        exact: impl FnOnce(&RBig, &RBig) -> Option<RBig>,
        enclosed: impl FnOnce(Interval, Interval, usize) -> Interval,
    ) -> Self {
        let bits = self.bits.max(other.bits);
        match self.exact().zip(other.exact()).and_then(|(a, b)| exact(a, b)) {
            Some(number) => Self::rational(number, bits),
            None => Self::within(enclosed(self.interval(bits), other.interval(bits), bits), bits),
        }
    }

    pub(crate) fn exact(&self) -> Option<&RBig> {
        match &self.form {
            Form::Exact(number) => Some(number),
            Form::Within(_) => None,
        }
    }

    /// The lower and the upper end, where they are finite.
    pub fn ends(&self) -> [Option<RBig>; 2] {
        match &self.form {
            Form::Exact(number) => [Some(number.clone()), Some(number.clone())],
            Form::Within(interval) => interval.ends(),
        }
    }

    /// The signs of the lower and the upper end.
    pub(crate) fn signs(&self) -> [Ordering; 2] {
        match &self.form {
            Form::Exact(number) => [number.numerator().cmp(&IBig::ZERO); 2],
            Form::Within(interval) => interval.signs(),
        }
    }

    /// How it compares with zero, if that is certain.
    pub fn sign(&self) -> Option<Ordering> {
        let [low, high] = self.signs();
        (low == high).then_some(low)
    }

    pub(crate) fn is_zero(&self) -> bool {
        self.sign() == Some(Ordering::Equal)
    }

    pub(crate) fn is_nonzero(&self) -> bool {
        self.sign().is_some_and(Ordering::is_ne)
    }

    /// Whether it stands to zero as `comparator` says, if that is certain.
    pub(crate) fn compares(&self, comparator: Comparator) -> Option<bool> {
        let test = match comparator {
            Comparator::Less => Ordering::is_lt,
            Comparator::AtMost => Ordering::is_le,
            Comparator::Equal => return self.sign().map(Ordering::is_eq),
            Comparator::AtLeast => Ordering::is_ge,
            Comparator::Greater => Ordering::is_gt,
        };
        let [low, high] = self.signs().map(test);
        (low == high).then_some(low)
    }

    /// The base-2 logarithm of the largest size that it may have, to within one.
    pub(crate) fn magnitude(&self) -> isize {
        self.interval(64).magnitude()
    }

    /// One number that it may be.
    pub(crate) fn sample(&self) -> Self {
        if self.exact().is_some() { self.clone() } else { self.map(|it, _| it.sample()) }
    }

    pub(crate) fn is_inside(&self, other: &Self) -> bool {
        self.interval(other.bits).is_inside(&other.interval(other.bits))
    }

    /// A double close to it, for searching and for showing.
    pub fn approximate(&self) -> f64 {
        let [low, _] = self.sample().ends();
        low.map_or(f64::NAN, |it| it.to_f64().value())
    }

    /// Either of the two, or anything between them.
    pub fn hull(&self, other: &Self) -> Self {
        self.combine(other, |a, b| (a == b).then(|| a.clone()), |a, b, _| a.hull(b))
    }

    /// The larger.
    pub fn max(&self, other: &Self) -> Self {
        match (self - other).signs() {
            [low, _] if low.is_ge() => self.clone(),
            [_, high] if high.is_le() => other.clone(),
            _ => self.combine(other, |_, _| None, |a, b, _| a.max(b)),
        }
    }

    /// The absolute value.
    pub fn abs(&self) -> Self {
        if self.exact().is_some() { self.max(&-self) } else { self.map(|it, _| it.abs()) }
    }

    /// The quotient.
    pub fn over(&self, other: &Self) -> Self {
        self.combine(
            other,
            |a, b| (!b.is_zero()).then(|| a / b),
            |a, b, bits| a.times(&b.reciprocal(bits), bits),
        )
    }

    /// A whole power.
    pub fn powi(&self, exponent: i32) -> Self {
        let count = exponent.unsigned_abs();
        let power = match self.exact() {
            _ if count == 0 => Self::rational(RBig::ONE, self.bits),
            Some(number) if length(number).saturating_mul(count as usize) <= 2 * self.bits => {
                let (top, bottom) = (number.numerator(), number.denominator());
                let number = RBig::from_parts(top.pow(count as usize), bottom.pow(count as usize));
                Self::rational(number, self.bits)
            }
            _ => self.map(|it, bits| it.power(count, bits)),
        };
        if exponent < 0 { Self::integer(1).over(&power) } else { power }
    }

    /// The root of this degree, of a number that is not negative.
    pub fn root(&self, degree: usize) -> Self {
        let whole = |number: &UBig| {
            Some(number.nth_root(degree)).filter(|root| root.pow(degree) == *number)
        };
        let exact = self.exact().filter(|_| degree <= HIGHEST_DEGREE).and_then(|number| {
            let top = whole(&number.numerator().unsigned_abs())?;
            Some(RBig::from_parts(top.into(), whole(number.denominator())?))
        });
        match exact {
            Some(root) => Self::rational(root, self.bits),
            None if degree == 2 => self.map(Interval::sqrt),
            None => self.log().over(&Self::rational(degree.into(), self.bits)).exp(),
        }
    }

    /// The natural logarithm.
    pub fn log(&self) -> Self {
        self.map(Interval::log)
    }

    /// The exponential.
    pub fn exp(&self) -> Self {
        if self.is_zero() { self.powi(0) } else { self.map(Interval::exp) }
    }

    /// The sine.
    pub fn sin(&self) -> Self {
        self.map(|it, bits| it.wave(false, bits))
    }

    /// The cosine.
    pub fn cos(&self) -> Self {
        if self.is_zero() { self.powi(0) } else { self.map(|it, bits| it.wave(true, bits)) }
    }
}

impl Neg for &Real {
    type Output = Real;

    fn neg(self) -> Real {
        let form = match &self.form {
            Form::Exact(number) => Form::Exact(-number),
            Form::Within(interval) => Form::Within(interval.negated()),
        };
        Real { form, bits: self.bits }
    }
}

impl Add for &Real {
    type Output = Real;

    fn add(self, other: Self) -> Real {
        self.combine(other, |a, b| Some(a + b), |a, b, bits| a.plus(&b, bits))
    }
}

impl Sub for &Real {
    type Output = Real;

    fn sub(self, other: Self) -> Real {
        self.combine(other, |a, b| Some(a - b), |a, b, bits| a.plus(&b.negated(), bits))
    }
}

impl Mul for &Real {
    type Output = Real;

    fn mul(self, other: Self) -> Real {
        self.combine(other, |a, b| Some(a * b), |a, b, bits| a.times(&b, bits))
    }
}

/// Seven significant digits.
impl std::fmt::Display for Real {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        match (self.approximate(), self.magnitude()) {
            (_, size) if size.abs() > 1000 && self.is_nonzero() => {
                let sign = if self.signs()[0].is_lt() { "-" } else { "" };
                write!(f, "about {sign}2^{size}")
            }
            // Rounding error around zero is not worth showing.
            (_, size) if size < -100 && self.sign().is_none() => f.write_str("0"),
            (value, _) => f.write_str(&figures::significant(value, 7)),
        }
    }
}
