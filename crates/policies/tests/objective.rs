//! The two fast ways to an optimal value, against the model files.

mod common;

use aircomp_model::{Data, Evaluator, Value};
use aircomp_optim::ClosedForm;
use aircomp_policies::{NoOptimum, Objective, catalogue};
use common::assert_close;

fn data(model: &str, h: &[f64], sigma2: f64) -> Data {
    let (name, value) = match model {
        "sum-power" => ("P", 10.0 * h.len() as f64),
        "min-power" => ("eps", 0.2 * h.len() as f64),
        _ => ("Pmax", 10.0),
    };
    Data::new().with("h", Value::from(h).measured()).with("sigma2", sigma2).with(name, value)
}

#[test]
fn both_give_the_value_of_the_model_file() {
    const DRAWS: usize = 20;
    let cases = [1, 2, 7, 8, 9, 100, 1100].into_iter().flat_map(|k| [(k, 1.0), (k, 1e-6)]);
    for ((sensors, scale), builtin) in
        cases.flat_map(|it| catalogue()[..3].iter().map(move |b| (it, b)))
    {
        let mut h = common::amplitudes(sensors * DRAWS, scale, sensors as u64);
        // The deepest fade that a simulation meets, and a sensor out of reach.
        if sensors > 5 {
            (h[0], h[sensors]) = (1e-10 * scale, 0.0);
        }
        let gains = Vec::from_iter(h.iter().map(|h| h * h));
        let (name, model) = (builtin.name(), builtin.model());
        let stand_in = data(name, &vec![1.0; sensors], scale * scale);
        let (mut tuned, mut general) = ([Ok(0.0); DRAWS], [Ok(0.0); DRAWS]);
        Objective::new(name, &stand_in).unwrap().evaluate(&gains, sensors, &mut tuned);
        Evaluator::new(&model, &stand_in, "h").unwrap().evaluate_squares(&gains, &mut general);
        for (n, h) in h.chunks(sensors).enumerate() {
            let instance = model.instance(&data(name, h, scale * scale)).unwrap();
            let expected = instance.candidate().unwrap().objective.unwrap();
            assert_close(tuned[n].unwrap(), expected, 1e-12);
            assert_close(general[n].unwrap(), expected, 1e-12);
        }
    }
}

#[test]
fn a_bad_gain_spoils_only_its_draw() {
    for builtin in &catalogue()[..3] {
        let stand_in = data(builtin.name(), &[1.0; 2], 1.0);
        let mut objective = Objective::new(builtin.name(), &stand_in).unwrap();
        let mut outcomes = [Ok(0.0); 4];
        let gains = [[1.0, -1.0], [f64::INFINITY, 1.0], [1e308, 1e308], [1.0, 2.0]];
        objective.evaluate(gains.as_flattened(), 2, &mut outcomes);
        assert_eq!(outcomes[..2], [1, 0].map(|index| Err(NoOptimum::BadAmplitude { index })));
        assert_eq!(outcomes[2], Err(NoOptimum::OutOfRange));
        assert!(outcomes[3].unwrap() > 0.0);
    }
}

#[test]
fn a_value_does_not_depend_on_the_other_draws_of_its_batch() {
    let mut gains = Vec::from_iter(common::amplitudes(5 * 43, 1.0, 3).iter().map(|h| h * h));
    // Too many sensors out of reach for `min-power`, and a fade that takes it many steps.
    (gains[0], gains[5]) = (0.0, 1e-40);
    for builtin in &catalogue()[..3] {
        let stand_in = data(builtin.name(), &[1.0; 5], 1.0);
        let mut objective = Objective::new(builtin.name(), &stand_in).unwrap();
        let (mut together, mut alone) = ([Ok(0.0); 43], [Ok(0.0); 43]);
        objective.evaluate(&gains, 5, &mut together);
        for (draw, outcome) in gains.chunks(5).zip(alone.chunks_mut(1)) {
            objective.evaluate(draw, 5, outcome);
        }
        assert_eq!(together, alone);
        let infeasible = matches!(alone[0], Err(NoOptimum::Infeasible { zero_gains: 1 }));
        assert_eq!(infeasible, builtin.name() == "min-power");
        assert!(alone[1..].iter().all(Result::is_ok));
    }
}
