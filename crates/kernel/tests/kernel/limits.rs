//! Certificates that are too large to check. Each gets an error at its line, on a test's 2 MiB stack.

use aircomp_kernel::algebra::{Poly, Ratio, Rational};
use aircomp_kernel::replay;
use num_bigint::BigInt;

use crate::{PLAIN, about_claims, assert_rejected, certificate};

const DATA: &str = "param a > 0\nparam b > 0\nparam c > 0";

fn lines(count: usize, line: impl Fn(usize) -> String) -> String {
    (1..=count).map(|at| line(at) + "\n").collect()
}

/// A sum whose tree is shallow, however many terms it has.
fn balanced(terms: &[String]) -> String {
    match terms.split_at(terms.len() / 2) {
        ([], [term]) => term.clone(),
        (left, right) => format!("({} + {})", balanced(left), balanced(right)),
    }
}

#[test]
fn an_expansion_that_would_not_end_is_cut_short() {
    for value in [
        "(a + b + c)^2000 + 1",
        "(a + 1.23456789e-300)^90 + 1",
        "(a + 1)^1999 + (b + 1)^1999",
        "((a^2000)^2000)^2000",
        "2^2^2^2^2",
        "a^2147483647",
        "a^-2147483648",
        "(sqrt(a + b + c) + 1)^1000 + 1",
    ] {
        assert_rejected(&about_claims(DATA, &format!("let u = {value}")), "let u", "too large");
    }
}

#[test]
fn many_costly_steps_are_cut_short_too() {
    // Each step is charged for the length of the model, which uses the allowance up in no time.
    let model = format!("{DATA} # {}", "long ".repeat(100_000));
    let text = |steps| about_claims(&model, &"have a > 0\n".repeat(steps));
    replay(&text(100)).unwrap();
    assert_rejected(&text(200), "have a", "too large");
}

#[test]
fn a_function_is_not_spelt_out_beyond_the_limit() {
    let doubling = lines(40, |at| format!("let u{at} = sin(u{0}) + cos(u{0})", at - 1));
    assert_rejected(&about_claims(DATA, &format!("let u0 = a\n{doubling}")), "let u", "too large");
    let nested = format!("let u = {}a{}", "exp(".repeat(100), ")".repeat(100));
    assert_rejected(&about_claims(DATA, &nested), "let u", "too large");
}

#[test]
fn long_numbers_that_are_close_can_be_compared() {
    // Quotients of Fibonacci numbers, whose continued fractions share 32,000 terms.
    let (f, g) =
        (0..32_000).fold((BigInt::from(1), BigInt::from(1)), |(f, g), _| (g.clone(), f + g));
    let [r, s] = [Rational::new_raw(&f + &g, g.clone()), Rational::new_raw(g, f)];
    assert!(Poly::constant(r.clone()) > Poly::constant(s.clone()));
    assert!(Ratio::number(r) != Ratio::number(s));
}

#[test]
fn the_deepest_expressions_fit_on_the_stack() {
    let nested = format!("let u0 = {}a{}", "log(1 + ".repeat(60), ")".repeat(60));
    let chain = lines(400, |at| format!("let u{at} = u{}", at - 1));
    assert_rejected(&about_claims(DATA, &format!("{nested}\n{chain}")), "let u", "too large");
    let brackets = format!("let u = {}a", "(".repeat(100_000));
    assert_rejected(&about_claims(DATA, &brackets), "let u", "nested too deeply");
    let model = lines(100, |at| format!("param a{at}"));
    assert_rejected(
        &about_claims(&model, &lines(100, |at| format!("cases a{at}"))),
        "cases",
        "too large",
    );
}

#[test]
fn a_derivative_through_many_roots_is_cut_short() {
    let nested = |inner: String| format!("{}{inner}{}", "exp(".repeat(20), ")".repeat(20));
    let roots = lines(40, |at| format!("root m{at}: m{at} == {}", nested(format!("m{}", at - 1))));
    let found = "near lower end negative\nqed\nnear upper end positive\nqed\non root\nqed";
    let steps = lines(40, |at| format!("root m{at}\n{found}"));
    let model = format!("param m0\n{roots}claim rises: m40 increasing in m0");
    assert_rejected(
        &about_claims(&model, &format!("{steps}show claim rises\nqed")),
        "qed",
        "too large",
    );
}

#[test]
fn the_lagrangian_has_a_bounded_depth() {
    let constraints = lines(300, |at| format!("constraint c{at}: x <= 1"));
    let steps = lines(300, |at| format!("multiplier of c{at} = 0"));
    assert_rejected(&about_claims(&constraints, &steps), "multiplier of c201", "200 multipliers");
}

#[test]
fn long_texts_and_names_are_refused_in_few_words() {
    assert_rejected(&about_claims(DATA, &"# a comment\n".repeat(400_000)), "# a", "at most");
    let name = format!("param any{}", "_".repeat(500_000));
    assert_rejected(&about_claims(&name, ""), "| param", "a name of more than");
    let terms: Vec<_> = (0..60_000).map(|at| format!("a[i{at}]")).collect();
    let text = about_claims(DATA, &format!("have {} > 0", balanced(&terms)));
    assert_rejected(&text, "have", "is not an index");
    let error =
        replay(&certificate("var x\nminimize x", &format!("{}\n{PLAIN}", "é".repeat(9_999))));
    assert!(error.unwrap_err().to_string().len() < 500);
}
