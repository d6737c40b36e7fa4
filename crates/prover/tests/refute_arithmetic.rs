//! Each enclosure holds the true value, as another library's rationals work it out, and is tight.

use aircomp_prover::refute::Real;
use num_rational::BigRational as Rational;
use num_traits::{One, Signed, Zero};
use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed};

fn config() -> Config {
    let rng_seed = RngSeed::Fixed(4);
    Config { cases: 400, rng_seed, failure_persistence: None, ..Config::default() }
}

fn whole(number: i64) -> Rational {
    Rational::from_integer(number.into())
}

fn ends(real: &Real) -> [Option<Rational>; 2] {
    real.ends().map(|end| end.map(|it| it.to_string().parse().unwrap()))
}

fn holds(real: &Real, value: &Rational) -> bool {
    let [low, high] = ends(real);
    low.is_none_or(|it| it <= *value) && high.is_none_or(|it| *value <= it)
}

/// Whether it meets the interval of this radius, and is narrower than 2^-50 of its size or of one.
fn is_close(real: &Real, value: &Rational, radius: &Rational) -> bool {
    let [low, high] = ends(real).map(Option::unwrap);
    low <= value + radius
        && value - radius <= high
        && (high - low) * whole(1 << 50) <= value.abs().max(Rational::one())
}

/// A decimal of any size, or one of the numbers at which signs change.
fn decimal() -> impl Strategy<Value = (i64, i32)> {
    prop_oneof![(-2..=2i64, Just(0)), (any::<i64>(), -25..-12), (any::<i64>(), -120..120)]
}

fn read((digits, exponent): (i64, i32), bits: usize) -> (Real, Rational) {
    let real = Real::decimal(&format!("{digits}e{exponent}"), bits).unwrap();
    (real, whole(digits) * whole(10).pow(exponent))
}

/// A number, within an interval that may be exact, tight, wide or without end.
fn enclosed() -> impl Strategy<Value = (Real, Rational)> {
    (decimal(), decimal(), decimal(), 0..7, 64..200usize).prop_map(|(a, b, c, kind, bits)| {
        let ((real, value), b, c) = (read(a, bits), read(b, bits).0, read(c, bits).0);
        let real = match kind {
            0 => real,
            1 | 2 => Real::between(Some(&real), Some(&real), bits),
            3 => real.hull(&b),
            4 => real.hull(&b).hull(&c),
            5 => Real::between(Some(&real), None, bits),
            _ => Real::between(None, Some(&real), bits),
        };
        (real, value)
    })
}

/// The sum of the terms x^n/n! with these weights in turn, within 1e-40 for |x| <= 4.
fn series(x: &Rational, weights: [i64; 4]) -> Rational {
    let term = |sum: Rational, n: i64| whole(weights[n as usize % 4]) + sum * x / whole(n + 1);
    (0..64).rev().fold(Rational::zero(), term)
}

proptest! {
    #![proptest_config(config())]

    #[test]
    fn rational_operations_enclose_their_results((a, x) in enclosed(), (b, y) in enclosed(), n in -5..8) {
        prop_assert!(holds(&(&a + &b), &(&x + &y)));
        prop_assert!(holds(&(&a - &b), &(&x - &y)));
        prop_assert!(holds(&(&a * &b), &(&x * &y)));
        prop_assert!(y.is_zero() || holds(&a.over(&b), &(&x / &y)));
        prop_assert!(holds(&a.abs(), &x.abs()));
        prop_assert!(holds(&a.max(&b), (&x).max(&y)));
        prop_assert!((x.is_zero() && n < 0) || holds(&a.powi(n), &x.pow(n)));
        prop_assert!(a.sign().is_none_or(|sign| sign == x.cmp(&Rational::zero())));
    }

    #[test]
    fn products_and_quotients_of_points_are_tight(a in decimal(), b in decimal()) {
        let ((a, x), (b, y), exactly) = (read(a, 64), read(b, 64), Rational::zero());
        prop_assert!(is_close(&(&a * &b), &(&x * &y), &exactly));
        prop_assert!(y.is_zero() || is_close(&a.over(&b), &(&x / &y), &exactly));
    }

    #[test]
    fn roots_enclose_their_results((a, x) in enclosed(), degree in 2..6) {
        let [low, high] = ends(&a.abs().root(degree as usize));
        prop_assert!(low.unwrap().pow(degree) <= x.abs());
        prop_assert!(high.is_none_or(|it| x.abs() <= it.pow(degree)));
    }

    #[test]
    fn exp_log_sin_and_cos_agree_with_their_series(digits in -400..=400i64, exponent in -6..=-2) {
        let ((a, x), error) = (read((digits, exponent), 64), whole(10).pow(-40));
        prop_assert!(is_close(&a.exp(), &series(&x, [1; 4]), &error));
        prop_assert!(is_close(&a.sin(), &series(&x, [0, 1, 0, -1]), &error));
        prop_assert!(is_close(&a.cos(), &series(&x, [1, 0, -1, 0]), &error));
        prop_assert!(is_close(&a.exp().log(), &x, &Rational::zero()));
    }

    #[test]
    fn identities_hold_on_wide_intervals_and_at_any_size((a, x) in enclosed()) {
        prop_assert!(holds(&a.exp().log(), &x));
        prop_assert!(holds(&a.abs().log().exp(), &x.abs()));
        prop_assert!(holds(&(&a.sin().powi(2) + &a.cos().powi(2)), &Rational::one()));
    }
}
