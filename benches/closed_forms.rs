//! Times the tuned closed forms on one large Rayleigh instance, and prints a JSON line for each.
//!
//! `closed_forms.py` runs this with a folder as its argument. The channels and each b are left
//! there as little-endian doubles, so that NumPy can solve the same instance and compare.

use std::{error::Error, fs, hint::black_box, path::Path, time::Instant};

use aircomp_channels::Channels;
use aircomp_policies::{MinPower, NoOptimum, PeakPower, Policy, SumPower};
use rand::{Rng, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;

const SENSORS: usize = 1_000_000;
const NOISE_POWER: f64 = 1.0;
const REPEATS: usize = 100;

fn main() -> Result<(), Box<dyn Error>> {
    let folder = std::env::args().skip(1).find(|argument| Path::new(argument).is_dir());
    let save = |name: &str, values: &[f64]| {
        let bytes: Vec<_> = values.iter().flat_map(|value| value.to_le_bytes()).collect();
        folder.as_ref().map_or(Ok(()), |folder| fs::write(Path::new(folder).join(name), bytes))
    };
    let mut rng = Xoshiro256PlusPlus::seed_from_u64(1);
    let gains: Vec<_> = (0..SENSORS).map(|_| -(1.0 - rng.random::<f64>()).ln()).collect();
    let channels = Channels::from_power_gains(gains)?;
    save("h", channels.amplitudes())?;

    let (budget, eps, peak) = (10.0 * SENSORS as f64, 0.2 * SENSORS as f64, 10.0);
    let policies: [(&str, f64, &dyn Policy); 3] = [
        ("sum-power", budget, &SumPower::new(budget, NOISE_POWER)?),
        ("min-power", eps, &MinPower::new(eps, NOISE_POWER)?),
        ("peak-power", peak, &PeakPower::new(peak, NOISE_POWER)?),
    ];
    for (name, limit, policy) in policies {
        let mut solution = policy.solve(&channels)?;
        let allocating = best_seconds(|| policy.solve(black_box(&channels)))?;
        let reusing = best_seconds(|| policy.solve_into(black_box(&channels), &mut solution))?;
        save(name, solution.b())?;
        let record = serde_json::json!({
            "model": name, "limit": limit, "sigma2": NOISE_POWER,
            "g": solution.g(), "objective": solution.objective(),
            "allocating": allocating, "reusing": reusing, "threads": rayon::current_num_threads(),
        });
        println!("{record}");
    }
    Ok(())
}

fn best_seconds<T>(mut work: impl FnMut() -> Result<T, NoOptimum>) -> Result<f64, NoOptimum> {
    (0..REPEATS).try_fold(f64::INFINITY, |best, _| {
        let start = Instant::now();
        black_box(work()?);
        Ok(best.min(start.elapsed().as_secs_f64()))
    })
}
