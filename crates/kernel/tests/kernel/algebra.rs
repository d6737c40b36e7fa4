//! Normal forms, signs and derivatives against evaluation at random points.

use aircomp_kernel::algebra::{Atom, Ratio, Rational, Sign, rational};
use aircomp_kernel::context::{Context, Value};
use aircomp_model::syntax::Expr;
use num_traits::Zero;

use crate::exact::{NoValue, Number, agree, has, two_to};
use crate::random::{DATA, Random, proof};

/// An expression that the kernel takes to be defined.
fn defined(random: &mut Random, context: &Context, depth: usize) -> (String, Value) {
    loop {
        let text = random.expr(depth);
        if let Ok(value) = context.value(&Expr::parse(&text).unwrap()) {
            return (text, value);
        }
    }
}

/// Holds two values equal, and returns 1 if both were within reach.
#[track_caller]
pub fn assert_same(found: Number, expected: Number, what: &dyn std::fmt::Debug) -> usize {
    match (found, expected) {
        (Err(NoValue::OutOfReach), _) | (_, Err(NoValue::OutOfReach)) => 0,
        (Ok(found), Ok(expected)) if agree(&found, &expected, 100) => 1,
        (found, expected) => panic!("{what:?}: {found:?}, not {expected:?}"),
    }
}

#[test]
fn a_normal_form_is_defined_and_has_the_value_and_sign_of_its_expression() {
    let (mut random, proof, mut compared) = (Random::new(1), proof(""), 0);
    for _ in 0..2_000 {
        let (text, value) = defined(&mut random, proof.context(), 3);
        for point in [(); 3].map(|()| random.point()) {
            if let Ok(exact) = point.text(&text) {
                assert!(has(&exact, value.sign), "{text} {} at {point:?}", value.sign);
            }
            compared += assert_same(point.ratio(&value.ratio), point.text(&text), &(&text, &point));
        }
    }
    assert!(compared > 5_500, "{compared}");
}

#[test]
fn the_operations_on_normal_forms_keep_their_values() {
    let (mut random, proof, mut divided) = (Random::new(2), proof(""), 0);
    let context = proof.context();
    for _ in 0..600 {
        let [(s, x), (t, y)] = [(); 2].map(|()| defined(&mut random, context, 2));
        let (point, x, y, may_divide) = (random.point(), x.ratio, y.ratio, y.sign.is_strict());
        let check = |ratio: Ratio, text: String| {
            assert_same(point.ratio(&ratio), point.text(&text), &(&text, &point));
        };
        let cube = x.plus(&y).unwrap().power(3).unwrap();
        let (above, below) = cube.expanded().unwrap();
        check(
            Ratio::from_poly(above.clone()).unwrap().times(&below).unwrap(),
            format!("({s} + {t})^3"),
        );
        check(cube.minus(&x.times(&y).unwrap()).unwrap(), format!("({s} + {t})^3 - {s}*{t}"));
        assert!(
            x.plus(&y).unwrap().minus(&x).unwrap().minus(&y).unwrap().is_zero().unwrap(),
            "{s}, {t}"
        );
        if may_divide {
            check(
                x.over(&y).unwrap().plus(&y.power(-2).unwrap()).unwrap(),
                format!("{s}/{t} + {t}^-2"),
            );
        }
        for (factor, _) in cube.factors() {
            let whole = Ratio::from_poly(above.clone()).unwrap();
            assert_same(point.ratio(&whole.split_off(factor)), point.poly(&above), &(&s, &t));
            if let Some(quotient) = above.divided_by(factor) {
                assert_eq!(quotient.times(factor).unwrap(), above);
                divided += 1;
            }
        }
        // Only a value without indices may stand for a scalar.
        if y.dims() == 0 {
            let replaced =
                context.substitute(&x, &|atom| (atom.to_string() == "a").then(|| y.clone()));
            if let Ok(value) = point.text(&t) {
                let mut moved = point.clone();
                moved.data.insert(("a".to_owned(), [0, 0]), value);
                assert_same(point.ratio(&replaced.unwrap()), moved.text(&s), &(&s, &t, &point));
            }
        }
    }
    assert!(divided > 300, "{divided}");
}

#[test]
fn the_rules_of_signs_give_exactly_the_signs_that_can_occur() {
    use Sign as S;
    let signs =
        [S::NEGATIVE, S::ZERO, S::NONPOSITIVE, S::POSITIVE, S::NONZERO, S::NONNEGATIVE, S::ANY];
    let members = |sign| (-2..=2).map(|n| rational(n, 1)).filter(move |n| has(n, sign));
    let occurring = |a, b, rule: &dyn Fn(Rational, Rational) -> Rational| {
        let pairs = members(a).flat_map(|x| members(b).map(move |y| (x.clone(), y)));
        pairs.map(|(x, y)| Sign::of(&rule(x, y))).reduce(Sign::or)
    };
    for a in signs {
        for b in signs {
            assert_eq!(Some(a.plus(b)), occurring(a, b, &|x, y| x + y));
            assert_eq!(Some(a.times(b)), occurring(a, b, &|x, y| x * y));
            assert_eq!(Some(a.larger(b)), occurring(a, b, &|x, y| x.max(y)));
        }
        assert_eq!(Some(a.negated()), occurring(a, a, &|x, _| -x));
        for n in -3..=3 {
            let base = if n < 0 { a.and(S::NONZERO) } else { a };
            assert_eq!(a.power(n), occurring(base, base, &|x, _| x.pow(n)).unwrap_or(base));
        }
    }
}

#[test]
fn a_derivative_is_the_limit_of_difference_quotients() {
    let (mut random, proof, mut moving) = (Random::new(3), proof(""), 0);
    let (context, step) = (proof.context(), two_to(-70));
    for round in 0..1_500 {
        let [e, f] = [(); 2].map(|()| defined(&mut random, context, 2).0);
        let text = match round % 3 {
            0 => format!("sum(k, h[k]*({e} + sum(k, h[k]*{f}))^2)"),
            _ => defined(&mut random, context, 4).0,
        };
        let value = context.value(&Expr::parse(&text).unwrap()).unwrap();
        let present: Vec<_> = DATA
            .iter()
            .filter(|it| value.ratio.involves(&|atom| atom.to_string() == it.0))
            .collect();
        let (name, subscripts, _) =
            if present.is_empty() { &DATA[0] } else { random.pick(&present) };
        let by =
            context.value(&Expr::parse(&format!("{name}{subscripts}")).unwrap()).unwrap().ratio;
        let (by, point): (&Atom, _) = (by.as_atom().unwrap(), random.point());
        let Ok((slope, radicands)) = context.derivative(&value.ratio, by, false) else { continue };
        if point
            .entries()
            .any(|at| radicands.iter().any(|it| at.ratio(it).is_ok_and(|it| it.is_zero())))
        {
            continue;
        }
        // Both points are off any kink that the first lies on.
        let [near, far] = [1, 2].map(|steps| {
            let mut moved = point.clone();
            let entry = moved.data.get_mut(&((*name).to_owned(), point.place(by.dims()))).unwrap();
            *entry += &step * rational(steps, 1);
            moved
        });
        if let (Ok(low), Ok(high)) = (near.text(&text), far.text(&text)) {
            let (quotient, slope) = ((high - low) / &step, near.ratio(&slope));
            if slope != Err(NoValue::OutOfReach) {
                assert!(agree(&quotient, &slope.unwrap(), 30), "{text} in {by} at {point:?}");
                moving += usize::from(!quotient.is_zero());
            }
        }
    }
    assert!(moving > 600, "{moving}");
}
