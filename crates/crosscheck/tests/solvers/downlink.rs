//! Downlink beamforming under SINR targets, against the optimum that uplink–downlink duality gives.

use aircomp_crosscheck::default_restarts;
use aircomp_model::{Data, Model, Value};
use aircomp_optim::{Options, Solver, Status};
use nalgebra::{Complex, DMatrix};
use rand::{Rng, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;
use rayon::prelude::*;

const COMMON: &str = "index k = 1..K
index j = 1..K
index n = 1..N
param h[k, n] complex
param s2 > 0
param gamma > 0
var w[k, n] complex
let rx[k, j] = abs2(sum(n, conj(h[k, n])*w[j, n]))
minimize sum(k, sum(n, abs2(w[k, n])))
";
const CONE: &str = "let own[k] = sum(n, conj(h[k, n])*w[k, n])
constraint q[k]: sqrt(1 + 1/gamma)*re(own[k]) >= sqrt(sum(j, rx[k, j]) + s2)
constraint z[k]: im(own[k]) == 0
";
const SQUARES: &str = "constraint q[k]: rx[k, k] >= gamma*(sum(j, rx[k, j]) - rx[k, k] + s2)\n";

/// The least power at unit noise: the sum of the powers of the dual uplink, which are a fixed point.
/// `h` has a column for each user.
fn least_power(h: &DMatrix<Complex<f64>>, gamma: f64) -> f64 {
    let mut powers = vec![0.0; h.ncols()];
    loop {
        let mut covariance = DMatrix::identity(h.nrows(), h.nrows());
        for (column, &power) in h.column_iter().zip(&powers) {
            covariance += column * column.adjoint() * Complex::from(power);
        }
        let gains = h.adjoint() * covariance.try_inverse().unwrap() * h;
        let before: f64 = powers.iter().sum();
        for (k, power) in powers.iter_mut().enumerate() {
            // The gain with the user's own signal taken out of the covariance.
            *power = gamma * (1.0 / gains[(k, k)].re - *power);
        }
        let total: f64 = powers.iter().sum();
        if total - before <= 1e-12 * total {
            return total;
        }
    }
}

/// Solves instances from 2 × 2 to 8 × 8, with gains of this amplitude and this noise. The first optimum
/// counts, and the restarts of `aircomp solve` are used only if there is none.
fn assert_optimum_is_reached(constraints: &str, amplitude: f64, noise: f64) {
    let model = Model::parse("downlink", &format!("{COMMON}{constraints}")).unwrap();
    let count = std::env::var("AIRCOMP_MODELS").map_or(14, |text| text.parse().unwrap());
    let miss = |seed: u64| {
        let mut rng = Xoshiro256PlusPlus::seed_from_u64(seed);
        let antennas = 2 + seed as usize % 7;
        let users = if seed % 3 == 2 { rng.random_range(2..=antennas) } else { antennas };
        let gamma = 10_f64.powf(rng.random_range(0.0..2.0));
        let h = DMatrix::from_fn(antennas, users, |_, _| {
            let magnitude = (-(1.0 - rng.random::<f64>()).ln()).sqrt();
            Complex::from_polar(magnitude, rng.random_range(0.0..std::f64::consts::TAU))
        });
        let optimum = least_power(&h, gamma) * noise / (amplitude * amplitude);
        let parts = h.iter().map(|it| (amplitude * it.re, amplitude * it.im));
        let gains = Value::complex([users, antennas], parts);
        let data = Data::new().with("h", gains).with("s2", noise).with("gamma", gamma);
        let instance = model.instance(&data).unwrap();
        let solve = |restarts| {
            Solver::Kkt.solve_with(&instance, &Options::default().restarts(restarts)).unwrap()
        };
        let mut found = solve(0);
        if found.status != Status::Optimal {
            println!("seed {seed} needs restarts");
            found = solve(default_restarts(&instance));
        }
        let is_right =
            found.status == Status::Optimal && (found.objective / optimum - 1.0).abs() < 1e-6;
        let (status, objective) = (found.status, found.objective);
        (!is_right).then(|| {
            format!("seed {seed}: {status} {objective}, not {optimum}: {:?}", found.reason)
        })
    };
    let misses: Vec<String> = (0..count).into_par_iter().filter_map(miss).collect();
    assert!(misses.is_empty(), "{} of {count}:\n{}", misses.len(), misses.join("\n"));
}

#[test]
fn the_cone_form_is_solved_at_unit_scale() {
    assert_optimum_is_reached(CONE, 1.0, 1.0);
}

#[test]
fn the_cone_form_is_solved_in_watts() {
    assert_optimum_is_reached(CONE, 1e-5, 1e-13);
}

#[test]
fn the_form_in_squares_is_solved_at_unit_scale() {
    assert_optimum_is_reached(SQUARES, 1.0, 1.0);
}

#[test]
fn the_form_in_squares_is_solved_in_watts() {
    assert_optimum_is_reached(SQUARES, 1e-5, 1e-13);
}
