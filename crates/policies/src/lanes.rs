//! A SIMD register with arithmetic operators, so that kernels read like their formulas.
//!
//! Everything here must be inlined: only then is it compiled for the instruction set dispatched to.

use std::ops::{Add, Div, Mul, Sub};

use pulp::Simd;

#[derive(Clone, Copy)]
pub(crate) struct Lanes<S: Simd> {
    pub(crate) simd: S,
    pub(crate) values: S::f64s,
}

impl<S: Simd> Lanes<S> {
    #[inline(always)]
    pub(crate) fn zero(simd: S) -> Self {
        Self { simd, values: simd.splat_f64s(0.0) }
    }

    #[inline(always)]
    pub(crate) fn sum(self) -> f64 {
        self.simd.reduce_sum_f64s(self.values)
    }

    #[inline(always)]
    pub(crate) fn with(self, values: S::f64s) -> Self {
        Self { values, ..self }
    }

    /// `value` in every lane.
    #[inline(always)]
    pub(crate) fn splat(self, value: f64) -> Self {
        self.with(self.simd.splat_f64s(value))
    }

    #[inline(always)]
    pub(crate) fn abs(self) -> Self {
        self.with(self.simd.abs_f64s(self.values))
    }

    #[inline(always)]
    pub(crate) fn sqrt(self) -> Self {
        self.with(self.simd.sqrt_f64s(self.values))
    }

    #[inline(always)]
    pub(crate) fn recip(self) -> Self {
        self.splat(1.0) / self
    }

    /// `below` in the lanes that are less than `bound`, and `otherwise` in the rest.
    #[inline(always)]
    pub(crate) fn if_below(self, bound: f64, below: Self, otherwise: Self) -> Self {
        self.if_less(self.splat(bound), below, otherwise)
    }

    /// As [`if_below`](Self::if_below), with a bound for each lane.
    #[inline(always)]
    pub(crate) fn if_less(self, bounds: Self, below: Self, otherwise: Self) -> Self {
        let mask = self.simd.less_than_f64s(self.values, bounds.values);
        self.with(self.simd.select_f64s(mask, below.values, otherwise.values))
    }
}

macro_rules! operator {
    ($name:ident, $method:ident, $instruction:ident) => {
        impl<S: Simd> $name for Lanes<S> {
            type Output = Self;

            #[inline(always)]
            fn $method(self, other: Self) -> Self {
                self.with(self.simd.$instruction(self.values, other.values))
            }
        }

        impl<S: Simd> $name<f64> for Lanes<S> {
            type Output = Self;

            #[inline(always)]
            fn $method(self, other: f64) -> Self {
                self.$method(self.splat(other))
            }
        }
    };
}

operator!(Add, add, add_f64s);
operator!(Sub, sub, sub_f64s);
operator!(Mul, mul, mul_f64s);
operator!(Div, div, div_f64s);
