//! The builder gives the same models as files do.

mod common;

use aircomp_model::{Builder, sum};
use common::*;

#[test]
fn the_builder_states_min_power_as_its_file_does() {
    let m = Builder::new("min-power");
    let k = m.index("k", "K");
    let h = m.param("h").over(k).above(0.0);
    let sigma2 = m.param("sigma2").above(0.0).default(1.0);
    let eps = m.param("eps").above(0.0).default(5.0);
    m.assume(eps.lt(k.size()));
    let (g, b) = (m.var("g").at_least(0.0), m.var("b").over(k));
    m.minimize(sum(k, |k| b.at(k).powi(2)));
    m.constraint(
        "error",
        (sum(k, |k| (g * h.at(k) * b.at(k) - 1.0).powi(2)) + sigma2 * g.powi(2)).le(eps),
    );
    let level = m.root("M").above(0.0);
    let share = 1.0 / (1.0 + level * h.at(k).powi(2));
    level.solves(sum(k, |_| share).equals(eps));
    let tau = m.define("tau", share).over(k);
    let slack = m.define("slack", eps - sum(k, |k| tau.at(k).powi(2)));
    m.solution(g, (slack / sigma2).sqrt());
    m.solution(b.at(k), level * h.at(k) * tau.at(k) / g);
    m.solution(m.objective(), sigma2 * level);
    let total = sum(k, |k| (1.0 - tau.at(k)).powi(2) / h.at(k).powi(2));
    m.claim("papers_fixed_point", level.equals(total / slack));
    m.claim("papers_power", m.objective().equals(sigma2 * total / slack));
    assert_eq!(m.build().unwrap().statements(), model(MIN_POWER).statements());
}

#[test]
fn the_other_statements_have_methods_too() {
    let m = Builder::new("rest");
    let (k, n) = (m.index("k", "K"), m.fixed_index("n", 3));
    let p = m.param("p").at_least(-1e-20).below(0.1);
    let x = m.var("x").over([k, n]).start(p).at_most(2.0);
    m.maximize(sum(k, |k| sum(n, |n| -x.at([k, n]).abs().ln().max(m.number(-2.0).pow(p)))));
    m.constraint("c", x.at([k, n]).sin().ge(p.cos().min(p.exp()))).over([n, k]);
    m.claim("up", m.objective().increasing_in(p)).provided(p.gt(0.0)).provided(k.size().ge(2.0));
    let expected = "index k = 1..K
index n = 1..3
param p >= -1e-20, < 0.1
var x[k, n] <= 2 start p
maximize sum(k, sum(n, -max(log(abs(x[k, n])), (-2)^p)))
constraint c[n, k]: sin(x[k, n]) >= min(cos(p), exp(p))
claim up: objective increasing in p where p > 0 and K >= 2
";
    assert_eq!(m.build().unwrap().text(), expected);
}

#[test]
fn mistakes_are_reported_when_the_model_is_built() {
    let failure = |state: fn(&Builder)| {
        let m = Builder::new("mine");
        state(&m);
        m.build().unwrap_err()
    };
    assert_says(failure(|m| m.minimize(m.var("x + y"))), "`x + y` is not a name");
    assert_says(failure(|m| m.minimize(m.var("x") * f64::NAN)), "NaN is not a finite number");
    assert_says(failure(|m| m.minimize(m.var("x").over(m.index("k", "K")))), "`x` needs an index");
    assert_says(
        failure(|m| m.minimize(m.var("x") + Builder::new("other").var("x"))),
        "the builder of other",
    );
    assert_says(
        failure(|m| m.minimize((0..100).fold(*m.var("x"), |term, _| term * term))),
        "too long",
    );
}
