//! Random steps, most of them wrong. What the kernel accepts must be true at a point.

use std::collections::BTreeMap;

use aircomp_kernel::algebra::{Rational, Sign, rational};
use aircomp_kernel::laws::LAWS;
use aircomp_kernel::proof::Proof;
use aircomp_kernel::replay;
use aircomp_kernel::step::{Step, parse_comparison};
use aircomp_model::syntax::Expr;
use num_traits::Signed;

use crate::algebra::assert_same;
use crate::certificate;
use crate::exact::{NoValue, Point, has, two_to};
use crate::random::{Random, proof};

const COMPARATORS: [&str; 5] = ["<", "<=", "==", ">=", ">"];

fn after(proof: &Proof, steps: &str) -> Option<Proof> {
    steps
        .lines()
        .try_fold(proof.clone(), |proof, line| proof.after(&Step::parse(line).unwrap()).ok())
}

fn holds(point: &Point, fact: &str) -> Result<bool, NoValue> {
    let fact = parse_comparison(fact).unwrap();
    Ok(has(&point.expr(&fact.difference())?, Sign::stated_by(fact.comparator)))
}

/// A law with expressions for its letters.
fn instance(pattern: &str, letters: &[String; 3]) -> String {
    let words = pattern.split_inclusive(|c: char| !c.is_alphabetic());
    let filled = words.map(|word| match word.trim_end_matches(|c: char| !c.is_alphabetic()) {
        letter @ ("a" | "b" | "c") => {
            format!("({}){}", letters[usize::from(letter.as_bytes()[0] - b'a')], &word[1..])
        }
        _ => word.to_owned(),
    });
    filled.collect()
}

#[test]
fn each_law_holds_wherever_it_is_defined_and_its_guard_holds() {
    let values = ["-2", "-1", "-1/2", "0", "1/3", "1/2", "1", "2"];
    let point = Random::new(4).point();
    for law in LAWS {
        let mut instances = BTreeMap::new();
        for at in 0..values.len().pow(3) {
            let letters = [1, 8, 64].map(|stride| values[at / stride % 8].to_owned());
            instances.insert(
                instance(law.statement, &letters),
                law.guard.map(|it| instance(it, &letters)),
            );
        }
        let guarded = instances
            .iter()
            .filter(|(_, guard)| guard.iter().all(|it| holds(&point, it) == Ok(true)));
        let outcomes: Vec<_> =
            guarded.filter_map(|(fact, _)| Some((fact, holds(&point, fact).ok()?))).collect();
        assert!(outcomes.len() >= 3, "{}", law.name);
        assert_eq!(outcomes.iter().find(|(_, holds)| !holds), None, "{}", law.name);
    }
}

/// A kind of step and its lines. `known` are comparisons with zero that are likely to be facts.
fn attempt(random: &mut Random, known: &[(String, &str)]) -> (&'static str, String) {
    let [e, f, g] = [2, 1, 1].map(|depth| random.expr(depth));
    let [(u, sign), (v, _)] = [(); 2].map(|()| random.pick(known));
    let (is, part) = (random.pick(&COMPARATORS), random.pick(&["z[k]", "w[k]", "h[k]", &f, &u]));
    match random.below(10) {
        0 => (
            "have",
            format!("have {} {is} 0", random.pick(&[e, format!("{u}*{f}"), format!("{u}*{v}")])),
        ),
        1 => (
            "since",
            format!("have {u}*{f} + {v} {is} 0; since {v} + {f}*{}", random.pick(&[&u, &g])),
        ),
        2 => {
            let inside = random.pick(&[format!("{f}*{g} + {u}"), format!("{f}*{g}")]);
            (
                "termwise",
                format!("have sum(k, {inside}) == {f}*sum(k, {g}) + sum(k, {u}); termwise in k"),
            )
        }
        3 => {
            let law = &LAWS[random.below(LAWS.len())];
            (
                "law",
                format!(
                    "law {}: {}",
                    law.name,
                    instance(law.statement, &[random.pick(&[f, u]), g, v])
                ),
            )
        }
        4 => ("part", format!("part {part} <= sum(k, {part})")),
        5 => (
            "support",
            format!("support {}", random.pick(&[u.clone(), format!("sum(k, {part}*{g})")])),
        ),
        6 => {
            let zero = &known.iter().find(|(_, is)| *is == "==").unwrap_or(&known[0]).0;
            let mut quantities = vec![zero.clone()];
            quantities.extend(Expr::parse(zero).unwrap().symbols().iter().map(|it| it.to_string()));
            ("eliminate", format!("eliminate {}; using {zero} == 0", random.pick(&quantities)))
        }
        7 => {
            let fact = random.pick(&[
                format!("abs({f}) - {f}"),
                format!("max({f}, {u})"),
                format!("{f}*{g}"),
                format!("sum(k, {f})"),
            ]);
            ("cases", format!("cases {f}\nso {fact} {is} 0; otherwise\nqed"))
        }
        8 => {
            let name = format!("s{}[k, n]", random.below(1_000));
            let fact =
                random.pick(&[format!("{name}*{f}"), format!("{name} - 1"), format!("{name}*{u}")]);
            (
                "switch",
                format!(
                    "switch {name} = {f}\ncases {}\nso {fact} {is} 0; otherwise\nqed",
                    random.pick(&[&f, &u])
                ),
            )
        }
        _ => ("have", format!("have {u} {sign} {f}")),
    }
}

/// Comparisons with zero that hold at each of the points.
fn hypotheses(random: &mut Random, points: &[Point]) -> Vec<(String, &'static str)> {
    let mut found = Vec::new();
    while found.len() < 4 {
        let [e, f] = [(); 2].map(|()| random.expr(1));
        let value = random.pick(&[
            format!("({e} - {f})"),
            format!("({e}*{f})"),
            format!("sum(k, z[k]*{f})"),
            e,
        ]);
        let is = random.pick(&["<", "<=", "==", "==", ">=", ">"]);
        if points.iter().all(|point| holds(point, &format!("{value} {is} 0")) == Ok(true)) {
            found.push((value, is));
        }
    }
    found
}

#[test]
fn every_fact_holds_at_a_point_that_meets_the_hypotheses() {
    let (mut random, mut accepted) = (Random::new(5), BTreeMap::new());
    for round in 0..400 {
        let mut point = random.point();
        // Assumptions are about every index, and a claim's conditions about one.
        let particular = round % 2 == 1;
        let points: Vec<_> =
            if particular { vec![point.clone()] } else { point.entries().collect() };
        let known = hypotheses(&mut random, &points);
        let conditions =
            Vec::from_iter(known.iter().map(|(value, is)| format!("{value} {is} 0"))).join(" and ");
        let (statement, opening) = if particular {
            (format!("claim it[k, n]: 0 == 0 where {conditions}"), "show claim it")
        } else {
            (format!("assume {conditions}"), "given 1\ngiven 2\ngiven 3\ngiven 4")
        };
        let Some(mut proof) = after(&proof(&statement), opening) else { continue };
        let mut history = format!("{statement}\n{opening}");
        for _ in 0..40 {
            let (kind, steps) = attempt(&mut random, &known);
            if let Some(next) = after(&proof, &steps) {
                (proof, history) = (next, format!("{history}\n{steps}"));
                *accepted.entry(kind).or_insert(0) += 1;
            }
        }
        assert!(proof.require_consistent().is_ok(), "{history}\n{point:?}");
        for ties in 0..2 {
            point.ties += ties;
            for (fact, sign) in proof.context().facts() {
                let value = point.poly(fact);
                let is_true =
                    value.map_or_else(|it| it == NoValue::OutOfReach, |it| has(&it, sign));
                assert!(is_true, "{fact} {sign} after\n{history}\n{point:?}");
            }
        }
        // Whatever has been replaced shows in the values of expressions.
        for probe in [(); 10].map(|()| random.expr(2)) {
            if let Ok(value) = proof.context().value(&Expr::parse(&probe).unwrap()) {
                assert_same(
                    point.ratio(&value.ratio),
                    point.text(&probe),
                    &(&probe, &history, &point),
                );
            }
        }
    }
    assert!(accepted.len() == 9 && accepted.values().all(|count| *count >= 20), "{accepted:?}");
}

#[test]
fn an_equation_has_the_signs_shown_near_its_ends_and_crosses_zero_once() {
    let (mut random, mut ends, mut roots) = (Random::new(6), 0, 0);
    let (far, close) = (two_to(40), two_to(-40));
    for _ in 0..1_000 {
        let mut point = random.point();
        let p = point.text("p").unwrap();
        let (range, lowest, highest) = random.pick(&[
            ("", -&far, far.clone()),
            ("> 0", close.clone(), far.clone()),
            ("< 0", -&far, -&close),
            ("> p", &p + &close, far.clone()),
            (">= -1, < p", &close - rational(1, 1), &p - &close),
        ]);
        let leaves = ["M", "M", "M", "a", "p", "q", "1", "sum(k, w[k]*M)"];
        let equation =
            format!("{} - {}", random.expr_over(&leaves, 2), random.expr_over(&leaves, 1));
        if !equation.contains('M') {
            continue;
        }
        let mut sign_at = |root: &Rational| {
            point.data.insert(("M".to_owned(), [0, 0]), root.clone());
            point.text(&equation).map(|value| Sign::of(&value))
        };
        let mut proof =
            after(&proof(&format!("root M {range}: {equation} == 0")), "root M").unwrap();
        for (end, root) in [("lower", &lowest), ("upper", &highest)] {
            for (word, sign) in [("negative", Sign::NEGATIVE), ("positive", Sign::POSITIVE)] {
                let Some(next) = after(&proof, &format!("near {end} end {word}\nqed")) else {
                    continue;
                };
                let found = sign_at(root);
                assert!(
                    found == Ok(sign) || found == Err(NoValue::OutOfReach),
                    "{equation}, {range}, {end}"
                );
                (proof, ends) = (next, ends + 1);
            }
        }
        if after(&proof, "on root\nqed").is_some() {
            let inside =
                (-24..24).map(|n| rational(n, 4)).filter(|it| lowest < *it && *it < highest);
            let grid = [lowest.clone()].into_iter().chain(inside).chain([highest.clone()]);
            let signs: Vec<_> = grid.filter_map(|root| sign_at(&root).ok()).collect();
            assert!(signs.is_sorted() || signs.iter().rev().is_sorted(), "{equation}, {range}");
            assert!(
                signs.iter().filter(|sign| **sign == Sign::ZERO).count() <= 1,
                "{equation}, {range}"
            );
            roots += 1;
        }
    }
    assert!(ends > 400 && roots > 20, "{ends}, {roots}");
}

#[test]
fn a_monotone_claim_that_is_accepted_holds_between_two_points() {
    let (mut random, mut moved) = (Random::new(7), 0);
    for _ in 0..1_000 {
        let (name, subscripts, dims) = random.pick(&[("a", "", 0), ("p", "", 0), ("w", "[k]", 1)]);
        let parameter = format!("{name}{subscripts}");
        let [value, condition] =
            [2, 2].map(|depth| random.expr_over(&[&parameter, &parameter, "q", "1"], depth));
        // A pole, and a condition that keeps clear of it.
        let pole = (format!("1/({parameter} - 1)"), format!("({parameter} - 1)^2"));
        let (value, condition) = if random.below(20) == 0 { pole } else { (value, condition) };
        let (trend, direction) = random.pick(&[("increasing", 1), ("decreasing", -1)]);
        let claim = format!("claim it[k]: {value} {trend} in {parameter} where {condition} > 0");
        if after(&proof(&claim), "show claim it\nqed").is_none() {
            continue;
        }
        let mut point = random.point();
        let values: Vec<_> = (if name == "a" { -6 } else { 1 }..6)
            .filter_map(|halves| {
                point.data.insert((name.to_owned(), point.place(dims)), rational(halves, 2));
                let value = (holds(&point, &format!("{condition} > 0")) == Ok(true))
                    .then(|| point.text(&value))?;
                assert_ne!(value, Err(NoValue::Undefined), "{claim}");
                value.ok()
            })
            .collect();
        for pair in values.windows(2) {
            let rise = (&pair[1] - &pair[0]) * rational(direction, 1);
            assert!(rise > -two_to(-100), "{claim} at {point:?}");
            moved += usize::from(rise.is_positive());
        }
    }
    assert!(moved > 300, "{moved}");
}

#[test]
fn a_derivative_through_roots_is_that_of_their_explicit_form() {
    let roots = "root M: sum(k, w[k]*(M - h[k])) == a\nroot L: p*L == M^2 + sum(k, w[k]*M)";
    let found = "near lower end negative\nqed\nnear upper end positive\nqed\non root\nqed";
    let linear =
        "have sum(k, w[k]*(M - h[k])) == M*sum(k, w[k]) - sum(k, w[k]*h[k]); termwise in k";
    let proof =
        after(&proof(roots), &format!("root M\n{linear}\n{found}\nroot L\n{found}")).unwrap();
    let m = "((a + sum(k, w[k]*h[k])) / sum(k, w[k]))";
    let l = format!("(({m}^2 + sum(k, w[k]*{m})) / p)");
    let (mut random, context, mut compared) = (Random::new(9), proof.context(), 0);
    let ratio = |text: &str| context.value(&Expr::parse(text).unwrap()).map(|value| value.ratio);
    for _ in 0..60 {
        let forms =
            ["M", "L", "L*w[k] + M", "sum(k, (h[k] + M)^2*w[k])", "sum(k, w[k] / (w[k] + L^2))"];
        let (text, mut point) = (random.pick(&forms), random.point());
        for (name, value) in [("M", m), ("L", &l)] {
            point.data.insert((name.to_owned(), [0, 0]), point.text(value).unwrap());
        }
        let by = ratio(random.pick(&["a", "p", "h[k]", "w[k]"])).unwrap();
        let by = by.as_atom().unwrap();
        let (slope, _) = context.derivative(&ratio(text).unwrap(), by, true).unwrap();
        let (explicit, mut moved) = (text.replace('M', m).replace('L', &l), point.clone());
        *moved.data.get_mut(&(by.to_string(), point.place(by.dims()))).unwrap() += two_to(-140);
        let rise = moved.text(&explicit).unwrap() - point.text(&explicit).unwrap();
        compared += assert_same(point.ratio(&slope), Ok(rise * two_to(140)), &(text, by, &point));
    }
    assert_eq!(compared, 60);
}

#[test]
fn of_all_points_and_multipliers_only_the_optimum_replays() {
    // The nearest point to `target` that is at most 1. The squares are those of the Lagrangian.
    for (sense, sign) in [("minimize", ""), ("maximize", "-")] {
        for at in 0..5 * 4 * 5 {
            let (target, x, multiplier): (i32, i32, i32) =
                (at % 5 - 1, at / 5 % 4 - 1, at / 20 * 2 - 4);
            let model = format!(
                "var x\n{sense} {sign}(x - {target})^2\nconstraint cap: 1 >= x\nsolution x = {x}"
            );
            let kkt = format!(
                "show defined\nqed\nshow feasible\nqed\nmultiplier of cap = {multiplier}\nshow kkt\nqed"
            );
            let gap = format!("(any_x - {target})^2 - (x - {target})^2");
            let global = format!(
                "show global\nhave {gap} >= 0; since (any_x - x)^2 + {multiplier}*(1 - any_x)\nqed"
            );
            let right = x == target.min(1) && multiplier == 2 * (target - x);
            let text = certificate(&model, &format!("{kkt}\n{global}"));
            assert_eq!(replay(&text).is_ok(), right, "{text}");
            let local = Proof::new(&aircomp_model::Model::parse("cap", &model).unwrap()).unwrap();
            assert_eq!(after(&local, &kkt).is_some(), right, "{text}");
        }
    }
}
