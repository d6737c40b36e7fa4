//! Time and memory of each solver against K, on the built-in models under Rayleigh fading.
//!
//! Run with `cargo bench --bench solvers`.

use std::time::Instant;

use aircomp_crosscheck::figures::{duration, magnitude, significant, table};
use aircomp_model::{Data, Instance, Model};
use aircomp_optim::{ClosedForm, Solver, Status};
use peak_alloc::PeakAlloc;
use rand::{Rng, SeedableRng};

#[global_allocator]
static HEAP: PeakAlloc = PeakAlloc;

type Failure = Box<dyn std::error::Error>;

fn instance(model: &Model, sensors: usize) -> Result<Instance, Failure> {
    let mut rng = rand_xoshiro::Xoshiro256PlusPlus::seed_from_u64(1);
    let h: Vec<f64> = (0..sensors).map(|_| (-(1.0 - rng.random::<f64>()).ln()).sqrt()).collect();
    let mut data = Data::new().with("h", h);
    for (name, per_sensor) in [("P", 1.0), ("eps", 0.5)] {
        if model.parameters().iter().any(|parameter| parameter.name() == name) {
            data.set(name, per_sensor * sensors as f64);
        }
    }
    Ok(model.instance(&data)?)
}

/// The median time of as many runs as fit in a third of a second, and at least three.
fn median_seconds<T>(mut run: impl FnMut() -> T) -> f64 {
    let (mut times, began) = (Vec::new(), Instant::now());
    while times.len() < 3 || began.elapsed().as_secs_f64() < 0.3 {
        let start = Instant::now();
        std::hint::black_box(run());
        times.push(start.elapsed().as_secs_f64());
    }
    times.sort_by(f64::total_cmp);
    times[times.len() / 2]
}

fn main() -> Result<(), Failure> {
    let header = [
        "model",
        "K",
        "solver",
        "time",
        "× closed form",
        "µs a sensor",
        "bytes a sensor",
        "iterations",
        "error",
    ];
    let mut rows = vec![header.map(String::from).to_vec()];
    for name in ["sum-power", "min-power", "peak-power"] {
        let model = aircomp_policies::builtin(name).ok_or("no such model")?.model();
        for sensors in [10, 100, 1_000, 10_000, 100_000] {
            let problem = instance(&model, sensors)?;
            let exact = problem.candidate()?.objective.ok_or("no stated value")?;
            let formula = median_seconds(|| problem.candidate());
            for solver in [Solver::Kkt, Solver::Argmin] {
                let before = HEAP.current_usage();
                HEAP.reset_peak_usage();
                let solution = solver.solve(&problem)?;
                let bytes = HEAP.peak_usage() - before;
                let seconds = median_seconds(|| solver.solve(&problem));
                let error = match solution.status {
                    Status::Optimal => magnitude((solution.objective / exact - 1.0).abs()),
                    status => status.to_string(),
                };
                rows.push(vec![
                    name.to_owned(),
                    sensors.to_string(),
                    solver.name().to_owned(),
                    duration(seconds),
                    significant(seconds / formula, 2),
                    significant(1e6 * seconds / sensors as f64, 2),
                    (bytes / sensors).to_string(),
                    solution.iterations.to_string(),
                    error,
                ]);
            }
        }
    }
    print!("{}", table(&rows));
    Ok(())
}
