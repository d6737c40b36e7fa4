//! Exact algebra that holds whatever the data: polynomials over atoms, and their quotients.
#![allow(missing_docs)]

mod atom;
mod poly;
mod ratio;
mod sign;

pub use atom::{Atom, Dims, Kind, Role};
pub(crate) use poly::effort;
pub use poly::{Monomial, Poly};
pub use ratio::Ratio;
pub use sign::Sign;

pub type Rational = num_rational::BigRational;

pub fn rational(numerator: i64, denominator: i64) -> Rational {
    Rational::new(numerator.into(), denominator.into())
}
