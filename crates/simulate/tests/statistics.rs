//! The statistics against direct computation on the whole sample.

use std::ops::Range;

use aircomp_simulate::{Control, Draw, Miss, QUANTILE_ERROR, Sampler, Tally, Threshold, run};
use rand::{Rng, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;

/// Given values, in which an infinity is an infeasible draw and NaN an undecided one.
struct Listed<'a>(&'a [f64]);

impl Sampler for Listed<'_> {
    fn block(&self) -> usize {
        7
    }

    fn quick(&mut self, first: u64, values: &mut [f64]) {
        values.copy_from_slice(&self.0[first as usize..][..values.len()]);
    }

    fn careful(&mut self, draw: u64) -> Draw {
        match self.0[draw as usize] {
            f64::INFINITY => Err((Miss::Infeasible, format!("no point in {draw}"))),
            value => Ok(value),
        }
    }
}

const THRESHOLDS: [Threshold; 2] = [Threshold::Above(2.0), Threshold::Below(0.5)];

fn part(values: &[f64], draws: Range<u64>) -> Tally {
    run(draws, &THRESHOLDS, &Control::new(), || Listed(values))
}

fn tally(values: &[f64]) -> Tally {
    part(values, 0..values.len() as u64)
}

/// `shape` of uniform numbers in (0, 1].
fn sample(seed: u64, count: usize, shape: impl Fn(f64) -> f64) -> Vec<f64> {
    let mut random = Xoshiro256PlusPlus::seed_from_u64(seed);
    (0..count).map(|_| shape(1.0 - random.random::<f64>())).collect()
}

#[track_caller]
fn assert_near(found: f64, expected: f64, tolerance: f64) {
    assert!((found - expected).abs() <= tolerance * expected.abs(), "{found} is not {expected}");
}

#[test]
fn the_mean_and_its_error_hold_at_any_scale_and_offset() {
    // 1, …, n have the mean (n + 1)/2 and the variance n(n + 1)/12.
    let count = 9_999;
    let error = (f64::from(count + 1) / 12.0).sqrt();
    for (scale, offset) in [(1.0, 0.0), (1e-290, 0.0), (-1e300, 0.0), (1.0, 1e12)] {
        let values: Vec<_> = (1..=count).map(|x| offset + scale * f64::from(x)).collect();
        let tally = tally(&values);
        assert_near(tally.mean(), offset + scale * 5000.0, 1e-14);
        assert_near(tally.standard_error(), f64::abs(scale) * error, 1e-12);
    }
}

#[test]
fn the_interval_has_students_width() {
    for (count, confidence, t) in [
        (2, 0.95, 12.706204736),
        (11, 0.99, 3.169272673),
        (1001, 0.95, 1.962339081),
        (2001, 0.95, 1.961150826),
    ] {
        let tally = tally(&sample(1, count, |u| u));
        let [low, high] = tally.interval(confidence);
        assert_near((high - low) / 2.0, t * tally.standard_error(), 1e-8);
    }
}

#[test]
fn too_few_values_give_no_statistic() {
    assert!(tally(&[]).mean().is_nan() && tally(&[]).quantile(0.5).is_nan());
    assert_eq!(tally(&[3.0]).mean(), 3.0);
    assert!(tally(&[3.0]).standard_error().is_nan() && tally(&[3.0]).interval(0.95)[0].is_nan());
}

#[test]
fn quantiles_are_within_their_stated_error() {
    let shapes: [fn(f64) -> f64; 3] =
        [|u| u.powi(-20), |u| (3.0 * u).tan() * 1e-200, |u| (4.0 * u).floor() - 1.0];
    for shape in shapes {
        let mut values = sample(2, 10_000, shape);
        let tally = tally(&values);
        values.sort_by(f64::total_cmp);
        for percent in 1..100 {
            let found = tally.quantile(percent as f64 / 100.0);
            assert_near(found, values[100 * percent - 1], QUANTILE_ERROR);
        }
        assert_eq!([tally.quantile(0.0), tally.quantile(1.0)], [values[0], values[9_999]]);
    }
}

#[test]
fn failed_draws_are_counted_and_widen_the_outage() {
    let mut values = vec![1.0; 100];
    values[..7].fill(3.0);
    values[40..43].fill(f64::INFINITY);
    values[90..].fill(f64::NAN);
    let tally = tally(&values);
    assert_eq!([tally.draws(), tally.failed(), tally.missed(Miss::Undecided)], [100, 13, 10]);
    assert_eq!(tally.first_missed(Miss::Infeasible), Some((40, "no point in 40")));
    assert_near(tally.mean(), 101.0 / 87.0, 1e-15);

    let [above, below] = tally.outages(0.95).try_into().unwrap();
    assert_eq!((above.count, above.probability, below.count), (10, 10.0 / 90.0, 3));
    // Wilson's lower end for 10 of 100, and his upper end for 20.
    assert_near(above.interval[0], 0.055229, 1e-5);
    assert_near(above.interval[1], 0.288829, 1e-5);
}

#[test]
fn threads_do_not_change_a_bit() {
    let values = sample(3, 100_000, |u| if u > 0.999 { f64::INFINITY } else { u.recip() });
    let stored = |threads| {
        let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap();
        serde_json::to_string(&pool.install(|| tally(&values))).unwrap()
    };
    assert!([2, 3, 8].into_iter().all(|threads| stored(threads) == stored(1)));
}

#[test]
fn stored_parts_merge_into_the_whole() {
    let values = sample(4, 50_000, |u| if u > 0.999 { f64::INFINITY } else { u.recip() });
    let mut merged = part(&values, 0..0);
    for draws in [31_000..50_000, 0..1, 1..1, 1..31_000] {
        let text = serde_json::to_string(&part(&values, draws)).unwrap();
        let read: Tally = serde_json::from_str(&text).unwrap();
        assert!(read.is_consistent());
        merged.merge(&read);
    }
    let whole = tally(&values);
    assert_near(merged.mean(), whole.mean(), 1e-14);
    assert_near(merged.standard_error(), whole.standard_error(), 1e-14);
    assert_eq!(merged.heavy_tail().unwrap(), whole.heavy_tail().unwrap());
    assert_eq!(merged.quantile(0.9), whole.quantile(0.9));
    assert_eq!(merged.outages(0.9), whole.outages(0.9));
    assert_eq!(merged.first_missed(Miss::Infeasible), whole.first_missed(Miss::Infeasible));
}

#[test]
fn a_heavy_tail_is_found_on_either_side_and_at_any_offset() {
    let shapes: [fn(f64) -> f64; 4] =
        [|u| 1.0 / u, |u| -1e-12 / u, |u| 1e6 + 1.0 / u, |u| u.powf(-0.75) - 50.0];
    for (at, shape) in shapes.into_iter().enumerate() {
        for seed in 0..50 {
            assert!(tally(&sample(seed, 10_000, shape)).heavy_tail().is_some(), "{at}, {seed}");
        }
    }
    assert_near(tally(&sample(0, 300_000, |u| 1.0 / u)).heavy_tail().unwrap(), 1.0, 0.2);
}

#[test]
fn a_few_rare_events_count_as_a_heavy_tail() {
    let mut values = vec![0.0; 10_000];
    values[..3].fill(1.0);
    assert!(tally(&values).heavy_tail().is_some());
}

#[test]
fn light_tails_and_rounding_noise_are_not_heavy() {
    let shapes: [fn(f64) -> f64; 6] =
        [|u| u, |u| -u.ln(), |u| u.powf(-0.2), |u| u.round(), |_| 1.0, |u| 1.0 + 1e-15 / u];
    for (at, shape) in shapes.into_iter().enumerate() {
        for seed in 0..50 {
            assert_eq!(tally(&sample(seed, 10_000, shape)).heavy_tail(), None, "{at}, {seed}");
        }
    }
}

/// Leaves every third draw open, and stops the run at draw 300.
struct Stopping<'a>(&'a Control);

impl Sampler for Stopping<'_> {
    fn block(&self) -> usize {
        64
    }

    fn quick(&mut self, first: u64, values: &mut [f64]) {
        for (draw, value) in (first..).zip(values) {
            *value = if draw % 3 == 0 { f64::NAN } else { draw as f64 };
        }
    }

    fn careful(&mut self, draw: u64) -> Draw {
        if draw == 300 {
            self.0.stop();
        }
        Ok(draw as f64)
    }
}

#[test]
fn a_stop_keeps_the_draws_before_it_and_no_easy_ones_after() {
    let (control, pool) = (Control::new(), rayon::ThreadPoolBuilder::new().num_threads(1));
    let work = || run(0..1 << 40, &[], &control, || Stopping(&control));
    let tally = pool.build().unwrap().install(work);
    assert_eq!((tally.draws(), control.done(), tally.mean()), (303, 303, 151.0));
}
