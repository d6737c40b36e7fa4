//! What parses, what is refused and how, and the limits.

mod common;

use aircomp_model::syntax::Expr;
use aircomp_model::{Data, Model};
use aircomp_optim::{ClosedForm, Problem};
use common::*;
use proptest::prelude::*;

fn error(text: &str) -> String {
    Model::parse("mine.air", text).expect_err(text).to_string()
}

#[test]
fn an_error_shows_the_line_the_span_and_the_nearest_name() {
    let expected = "\
error: `sigma` is not declared
   ┌─ mine.air:10:40
10 │ minimize sum(k, (g*h[k]*b[k] - 1)^2) + sigma*g^2
   │                                        ^^^^^ did you mean `sigma2`?";
    let text = SUM_POWER.replace("+ sigma2*g^2", "+ sigma*g^2");
    assert_eq!(error(&text), expected);
    assert_eq!(error(&format!("\u{feff}{}", text.replace('\n', "\r\n"))), expected);
}

#[test]
fn each_mistake_is_named() {
    let base = "index k = 1..K\nindex n = 1..3\nparam h[k]\nvar g\nvar b[k]\n";
    for (lines, cause) in [
        ("", "no objective"),
        ("minimize g\nmaximize g", "two objectives"),
        ("minimise g", "did you mean `minimize`?"),
        ("minimize h", "`h` needs an index"),
        ("minimize h[k]", "the index `k` is not bound"),
        ("minimize sum(k, g[k])", "`g` takes no index"),
        ("minimize sum(n, h[n])", "`n` runs over 1..3, but this subscript of `h` over 1..K"),
        ("minimize sum(i, g)", "`i` is not an index"),
        ("minimize sum(k, k)", "not a number"),
        ("minimize 2 g", "A product needs `*`"),
        ("minimize g +\ng", "indent its next line"),
        ("minimize g\n  let t = 1", "continues the one before"),
        ("minimize ln(g)", "`log`"),
        ("minimize 1e999*g", "out of range"),
        ("minimize objective", "the objective cannot use `objective`"),
        ("minimize r\nroot r: r == g", "the objective cannot use `r`"),
    ] {
        assert_says(error(&format!("{base}{lines}")), cause);
    }
    for (lines, cause) in [
        ("let a = c\nlet c = a", "the cycle is a → c → a"),
        ("solution g = sum(k, b[k])\nsolution b[k] = g", "the cycle is g → b → g"),
        ("solution g = 1", "no solution for `b`"),
        ("solution h[k] = 1", "`h` is not a variable"),
        ("solution g = 1\nsolution g = 2", "stated twice"),
        ("param g", "declared twice"),
        ("param K", "size of an index"),
        ("param sum", "word of the language"),
        ("param q[k, k]", "repeated"),
        ("constraint c: g <= 1\nconstraint c: g >= 0", "stated twice"),
        ("constraint g <= 1", "a name and a colon"),
        ("constraint c: g < 1", "write `<=`"),
        ("constraint c: g = 1", "written with `==`"),
        ("constraint c: 0 <= g <= 1", "one comparison"),
        ("var y <= t\nlet t = 2*g", "a bound cannot use `t`, which depends on `g`"),
        ("assume g > 0", "an assumption cannot use `g`"),
        ("param p default g", "a default cannot use `g`"),
        ("param p > 1, < 1", "is empty"),
        ("param p < K", "numbers only"),
        ("index i = 1..L default 0.5", "cannot be a size"),
        ("index i = 1..L default 2\nindex j = 1..L default 3", "two defaults"),
        ("param z[k] > 0 complex", "a complex value has no range"),
        ("var n integer", "`integer` values are not supported"),
        ("var on[k] binary >= 0", "no bounds and no start"),
        ("var on[k] >= 0 binary", "no bounds and no start"),
        ("param on[k] binary", "`binary` is for a variable"),
        ("root r: r == s\nroot s: s == 2*r", "in terms of each other"),
        ("root r: K == 1", "does not involve `r`"),
        ("claim c: g increasing in g", "`g` is not a parameter"),
        ("index i = 0..K", "starts at 1"),
        ("index i = 1..1e12", "cannot be a size"),
    ] {
        assert_says(error(&format!("{base}minimize g\n{lines}")), cause);
    }
}

#[test]
fn text_pasted_from_a_paper_means_the_same() {
    let pasted = "\u{feff}param σ ≥ 0\r\nvar λ ≤ 1 # gain\r\nminimize σ²·λ**3\r\n\r\n  − 2×λ\r\n";
    assert_eq!(model(pasted).to_string(), "param σ >= 0\nvar λ <= 1\nminimize σ^2*λ^3 - 2*λ\n");
}

#[test]
fn operators_bind_as_in_mathematics() {
    for (text, value) in [
        ("-x^2", -9.0),
        ("2^x^2", 512.0),
        ("2^-x*8", 1.0),
        ("9/x/x", 1.0),
        ("1 - x - -x", 1.0),
        (".5e1*x²", 45.0),
    ] {
        assert_eq!(
            instance(&format!("var x\nminimize {text}"), Data::new()).objective(&[3.0]),
            value,
            "{text}"
        );
    }
}

#[test]
fn canonical_text_gives_the_same_statements() {
    let claims = "claim a[k]: b[k] increasing in h[k] where 0 < h[k] < 1 and P > 2\nvar z >= -1, <= P start 1\nsolution z = 0";
    for text in [SUM_POWER, MIN_POWER, PEAK_POWER, &format!("{SUM_POWER}{claims}")] {
        assert_eq!(model(&model(text).to_string()).statements(), model(text).statements());
    }
}

#[test]
fn a_file_that_cannot_be_read_is_named() {
    assert_says(Model::load("no-such.air").unwrap_err(), "cannot read no-such.air");
}

fn chain(count: usize, step: impl Fn(usize) -> String) -> String {
    (1..=count).map(|at| format!("let a{at} = {}\n", step(at - 1))).collect()
}

#[test]
fn nesting_is_refused_past_the_limit_and_works_below_it_on_a_small_stack() {
    let shapes: [fn(usize) -> String; 8] = [
        |depth| format!("minimize {}x{}", "(".repeat(depth), ")".repeat(depth)),
        |depth| format!("minimize {}x", "-".repeat(depth)),
        |depth| format!("minimize x{}", " + x".repeat(depth)),
        |depth| format!("minimize x{}", "^x".repeat(depth)),
        |depth| format!("minimize x{}", " ²".repeat(depth)),
        |depth| format!("minimize {}x{}", "sin(".repeat(depth), ")".repeat(depth)),
        |depth| {
            format!("index k = 1..1\nminimize {}x{}", "sum(k, ".repeat(depth), ")".repeat(depth))
        },
        |depth| format!("let a0 = x\n{}minimize a{depth}", chain(depth, |at| format!("a{at}"))),
    ];
    let run = move || {
        for shape in shapes {
            assert_says(error(&format!("var x\n{}", shape(30_000))), "nested too deeply");
            let deep = model(&format!("var x\n{}", shape(250)));
            assert!(
                model(&deep.to_string()).instance(&Data::new()).unwrap().objective(&[1.0]) > 0.0
            );
        }
    };
    std::thread::Builder::new().stack_size(2 << 20).spawn(run).unwrap().join().unwrap();
}

#[test]
fn definitions_that_double_do_not_blow_up() {
    let lets = chain(100, |at| format!("a{at} + a{at}"));
    let text = format!("index k = 1..2\nvar x[k]\nlet a0 = sum(k, x[k]^2)\n{lets}minimize a100");
    assert_eq!(instance(&text, Data::new()).objective(&[1.0, 1.0]), 2f64.powi(101));
}

#[test]
fn a_huge_text_or_hessian_is_refused() {
    assert_says(error(&"#".repeat(2 << 20)), "too long");
    let vars: String = (0..4000).map(|at| format!("var x{at}\n")).collect();
    let group = |at: usize| {
        format!("({})", (0..40).map(|i| format!("x{}", 40 * at + i)).collect::<Vec<_>>().join("+"))
    };
    let total = (0..100).map(group).collect::<Vec<_>>().join("+");
    assert_says(error(&format!("{vars}minimize ({total})^2")), "too large to compile");
}

fn expression() -> impl Strategy<Value = String> {
    let leaves = ["x", "h[k]", "q[k, n]", "0", "1.50", "2E+3", ".1e-7", "σ"];
    let forms = [
        "A+B", "A-B", "A*B", "A/B", "A^B", "-A", "(A)", "(A)²", "min(A,B)", "max(A,B)", "log(A)",
        "sum(k,A)",
    ];
    prop::sample::select(leaves.to_vec()).prop_map(String::from).prop_recursive(
        7,
        40,
        2,
        move |inner| {
            (prop::sample::select(forms.to_vec()), inner.clone(), inner)
                .prop_map(|(form, a, b)| form.replace('A', &a).replace('B', &b))
        },
    )
}

fn use_if_valid(text: &str) {
    let Ok(model) = Model::parse("fuzz", text) else { return };
    assert_eq!(Model::parse("fuzz", &model.to_string()).unwrap().statements(), model.statements());
    if let Ok(problem) = model.instance(&Data::new().with("h", [0.5, 1.0, 1.5, 2.0, 2.5, 3.0])) {
        problem.objective(&vec![1.0; problem.layout().variable_count()]);
        assert!(problem.candidate().iter().flat_map(|found| &found.x).all(|x| x.is_finite()));
    }
}

proptest! {
    #![proptest_config(seeded(3000))]

    #[test]
    fn printing_and_parsing_round_trip(text in expression()) {
        let expr = Expr::parse(&text).unwrap();
        prop_assert_eq!(Expr::parse(&expr.to_string()).unwrap(), expr);
    }

    #[test]
    fn no_text_panics(characters in prop::collection::vec(any::<char>(), 0..40)) {
        use_if_valid(&String::from_iter(characters));
    }

    #[test]
    fn no_edit_of_a_model_panics(
        text in prop::sample::select(vec![SUM_POWER, MIN_POWER, PEAK_POWER]),
        edits in prop::collection::vec((any::<prop::sample::Index>(), prop::sample::select(vec![
            "", " ", "\n", "\r", "k", "K", "g", "b", "h", "M", "r", "objective", "sigma2", "0", "1e300", "-", "/", "^",
            "(", ")", "[k]", "²", "≤", "#", ",", "sum", "let", "root", "param", "var", "é", "\u{a0}",
        ])), 1..3),
    ) {
        let pieces = text.split_inclusive(|c: char| !c.is_alphanumeric()).flat_map(|piece| {
            let (word, end) = piece.split_at(piece.len() - 1);
            [word, end]
        });
        let mut pieces: Vec<&str> = pieces.collect();
        for (at, replacement) in edits {
            *at.get_mut(&mut pieces) = replacement;
        }
        use_if_valid(&pieces.concat());
    }
}
