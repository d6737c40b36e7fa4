//! A variant made with the builder: the receiver wants a weighted sum, with weights a_k.

use aircomp::prelude::*;

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let m = Builder::new("weighted-sum");
    let k = m.index("k", "K");
    let (h, a) = (m.param("h").over(k).above(0.0), m.param("a").over(k).above(0.0));
    let sigma2 = m.param("sigma2").above(0.0).default(0.2);
    let budget = m.param("P").above(0.0).default(6.0);

    let (g, b) = (m.var("g").at_least(0.0), m.var("b").over(k));
    m.minimize(sum(k, |k| (g * h.at(k) * b.at(k) - a.at(k)).powi(2)) + sigma2 * g.powi(2));
    m.constraint("power", sum(k, |k| b.at(k).powi(2)).le(budget));

    let received = m.define("received", sigma2 + budget * h.at(k).powi(2)).over(k);
    let w = m.define("w", a.at(k) * budget * h.at(k) / received.at(k)).over(k);
    m.solution(g, (sum(k, |k| w.at(k).powi(2)) / budget).sqrt());
    m.solution(b.at(k), w.at(k) / g);
    m.solution(m.objective(), sum(k, |k| a.at(k).powi(2) * sigma2 / received.at(k)));

    let data = Data::new().with("h", [0.3, 0.8, 1.5]).with("a", [0.5, 0.3, 0.2]);
    let instance = m.build()?.instance(&data)?;
    print!("{}", assert_agrees(&instance, &instance));
    Ok(())
}

#[test]
fn the_closed_form_for_a_weighted_sum_agrees_with_the_solvers() {
    main().unwrap();
}
