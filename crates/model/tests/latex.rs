//! Models as typeset mathematics.

use std::collections::BTreeSet;

use aircomp_model::Model;
use aircomp_model::latex::{Notation, Setter, text};
use aircomp_model::syntax::Expr;

fn model(declarations: &str) -> Model {
    Model::parse("test", &format!("index k = 1..K\nvar x\nminimize x^2\n{declarations}")).unwrap()
}

fn notation(names: &[&str]) -> Notation {
    let params: String = names.iter().map(|name| format!("param {name} > 0\n")).collect();
    Notation::new(model(&params).statements())
}

fn symbols(names: &[&str]) -> Vec<String> {
    let notation = notation(names);
    names
        .iter()
        .map(|name| Setter::new(&notation).expr(&Expr::parse(name).unwrap()).tex())
        .collect()
}

/// Displayed and inline, without the sizes of brackets.
fn set(expr: &str) -> [String; 2] {
    let (notation, expr) =
        (notation(&["a", "b", "c", "h[k]", "sigma2"]), Expr::parse(expr).unwrap());
    let sizes = [r"\biggl", r"\biggr", r"\bigl", r"\bigr", r"\Bigl", r"\Bigr"];
    [Setter::new(&notation), Setter::new(&notation).inline()].map(|setter| {
        sizes.iter().fold(setter.expr(&expr).tex(), |tex, size| tex.replace(size, ""))
    })
}

#[test]
fn brackets_and_signs_keep_the_meaning() {
    for (expr, tex) in [
        ("a - (b + c)", "a - (b + c)"),
        ("a - (b - c)", "a - (b - c)"),
        ("a - -b", "a + b"),
        ("-(a + b)", "-(a + b)"),
        ("-(-(a + b))*c", "(a + b) c"),
        ("a*(0 - b)", "-a b"),
        ("0 - (a - b)", "-(a - b)"),
        ("-1*(a + b)", "-(a + b)"),
        ("(-a)^2", "(-a)^{2}"),
        ("-a^2", "-a^{2}"),
        ("(a^b)^c", "(a^{b})^{c}"),
        ("a^b^c", "a^{b^{c}}"),
        ("(a*b)^2", "(a b)^{2}"),
        ("(a/b)^2", r"(\frac{a}{b})^{2}"),
        ("x^2", r"(x^{\star})^{2}"),
        ("sigma2^2", r"(\sigma^{2})^{2}"),
        ("2*3", r"2 \cdot 3"),
        ("2*(1/2)", r"2 \cdot \frac{1}{2}"),
        ("2e-3^2", r"(2 \cdot 10^{-3})^{2}"),
        ("log(a)^2", r"(\log(a))^{2}"),
        ("sum(k, h[k] + a)", r"\sum_{k} (h_{k} + a)"),
        ("sum(k, h[k])*a", r"(\sum_{k} h_{k}) a"),
        ("a*sum(k, h[k])*b", r"(a \sum_{k} h_{k}) b"),
        ("sum(k, h[k])^2", r"(\sum_{k} h_{k})^{2}"),
        ("a - sum(k, -h[k])", r"a + \sum_{k} h_{k}"),
    ] {
        assert_eq!(set(expr)[0], tex, "{expr}");
    }
}

#[test]
fn a_slash_takes_in_no_more_than_its_divisor() {
    for (expr, tex) in [
        ("a/(b*c)", "a/(b c)"),
        ("a/b*c", "(a/b) c"),
        ("a/(b/c)", "a/(b/c)"),
        ("(a + b)/-c", "-(a + b)/c"),
        ("sum(k, h[k])/a", r"(\sum_{k} h_{k})/a"),
    ] {
        assert_eq!(set(expr)[1], tex, "{expr}");
    }
}

#[test]
fn names_get_their_usual_symbols() {
    assert_eq!(
        symbols(&["eps", "τ[k]", "Pmax", "c1[k]", "P_in", "two_words", "ж"]),
        [
            r"\varepsilon",
            r"\tau_{k}",
            r"P_{\mathrm{max}}",
            "c_{1,k}",
            r"P_{\mathrm{in}}",
            r"\mathsf{two\_words}",
            r"\mathsf{[\mathrm{U{+}0436}]}"
        ]
    );
}

#[test]
fn sigma2_is_a_square_only_where_that_cannot_mislead() {
    assert_eq!(symbols(&["sigma2"]), [r"\sigma^{2}"]);
    assert_eq!(symbols(&["sigma2", "sigma1"]), [r"\sigma_{2}", r"\sigma_{1}"]);
    assert_eq!(symbols(&["sigma2", "σ"]), [r"\sigma_{2}", r"\sigma"]);
    assert!(!model("param sigma2").latex().contains(r"\sigma^"));
    assert!(!model("param sigma2 > -1").latex().contains(r"\sigma^"));
}

#[test]
fn no_two_names_share_a_symbol() {
    let long = ["a", "b", "c"].map(|end| "long".repeat(20) + end);
    let mut names = vec![
        "eps", "epsilon", "ε", "ϵ", "c1", "c_1", "h[k]", "h_k", "Pmax", "P_max", "f", "J", "V",
        "Phi",
    ];
    names.extend(long.iter().map(String::as_str));
    let mut all: BTreeSet<String> = symbols(&names).into_iter().collect();
    all.insert(Setter::new(&notation(&names)).unstarred().name("objective").tex());
    assert_eq!(all.len(), names.len() + 1, "{all:?}");
}

#[test]
fn a_variable_has_a_star_only_at_the_closed_form() {
    let tex =
        model("let twice = 2*x\nconstraint c: twice <= 1\nsolution x = 0\nclaim small: twice < 1")
            .latex();
    for part in
        [r"f = x^{2}", r"\mathsf{twice} = 2 x ", r"x^{\star} = 0", r"\mathsf{twice}^{\star} < 1"]
    {
        assert!(tex.contains(part), "{part} in {tex}");
    }
}

#[test]
fn long_formulas_break_into_lines_with_balanced_braces() {
    let terms: Vec<String> = (1..=60).map(|n| format!("{n}*x^{n}")).collect();
    for shape in ["@", "sqrt(@)", "1/(@)", "2^(@)", "abs(@)*log(@)"] {
        let tex = model(&format!("constraint c: {} <= 1", shape.replace('@', &terms.join(" + "))))
            .latex();
        for line in tex.lines() {
            assert!(line.matches("x^").count() <= 12, "{line}");
            assert_eq!(line.matches('{').count(), line.matches('}').count(), "{line}");
        }
        assert_eq!(tex.matches("60 x^{60}").count(), shape.matches('@').count());
    }
}

#[test]
fn text_cannot_act_as_markup() {
    assert_eq!(text("a_b 5% #1 & c"), r"a\_b 5\% \#1 \& c");
    assert_eq!(text(r"\x $"), r"\texttt{\char92}x \texttt{\char36}");
    assert_eq!(text("a\n\n--"), "a  {-}{-}");
    assert!(text("σ ≤ 功率\u{0}").is_ascii());
    assert!(text(&"a".repeat(40)).contains(r"\allowbreak"));
}

#[test]
fn a_binary_variable_is_shown_with_its_two_values() {
    assert!(model("var z[k] binary").latex().contains(r"z_{k} \in \{0, 1\}"));
}
