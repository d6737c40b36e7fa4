//! Each generator against its distribution. The seeds are fixed, and a sound generator fails a
//! check with a chance of about 1 in 10,000.

use std::collections::HashSet;
use std::f64::consts::{LN_10, PI};

use aircomp_channels::{Complex64, Fading, FadingError, PathLoss};
use statrs::distribution::{
    Binomial, ChiSquared, ContinuousCDF, Discrete, DiscreteCDF, Exp, Gamma, LogNormal, Poisson,
};

type Test = Result<(), FadingError>;
type Cdf = Box<dyn Fn(f64) -> f64>;

fn gains(fading: &Fading, seed: u64, sensors: usize, draws: usize) -> Vec<f64> {
    let mut out = vec![f64::NAN; sensors * draws];
    fading.power_gains(seed, 0, sensors, &mut out);
    out
}

/// Whether the sample passes the Kolmogorov–Smirnov test.
fn follows(mut sample: Vec<f64>, cdf: impl Fn(f64) -> f64) -> bool {
    sample.sort_by(f64::total_cmp);
    let n = sample.len() as f64;
    let gap = |(rank, &x): (usize, &f64)| (cdf(x) * n - rank as f64 - 0.5).abs() + 0.5;
    sample.iter().enumerate().map(gap).all(|gap| gap < 2.23 * n.sqrt())
}

fn is_likely(count: usize, trials: usize, chance: f64) -> bool {
    let (law, count) = (Binomial::new(chance, trials as u64).unwrap(), count as u64);
    law.cdf(count) > 5e-5 && law.sf(count) + law.pmf(count) > 5e-5
}

fn gamma(m: f64, mean: f64) -> Cdf {
    let law = Gamma::new(m, m / mean).unwrap();
    Box::new(move |x| law.cdf(x))
}

/// A noncentral χ² is a Poisson mixture of central ones.
fn rice(factor: f64, mean: f64) -> Cdf {
    let weights = Poisson::new(factor).unwrap();
    let part = |n| (weights.pmf(n), Gamma::new(1.0 + n as f64, (1.0 + factor) / mean).unwrap());
    let parts = Vec::from_iter((0..40).map(part));
    Box::new(move |x| parts.iter().map(|(weight, law)| weight * law.cdf(x)).sum())
}

fn multipaths() -> Result<Vec<(Fading, Cdf)>, FadingError> {
    let exponential = Exp::new(0.5).unwrap();
    Ok(vec![
        (Fading::rayleigh(2.0)?, Box::new(move |x| exponential.cdf(x))),
        (Fading::rician(0.0, 2.0)?, gamma(1.0, 2.0)),
        (Fading::rician(1.0, 0.5)?, rice(1.0, 0.5)),
        (Fading::rician(8.0, 3.0)?, rice(8.0, 3.0)),
        (Fading::nakagami(0.5, 2.0)?, gamma(0.5, 2.0)),
        (Fading::nakagami(0.8, 1.0)?, gamma(0.8, 1.0)),
        (Fading::nakagami(1.0, 1.0)?, gamma(1.0, 1.0)),
        (Fading::nakagami(2.5, 0.1)?, gamma(2.5, 0.1)),
        (Fading::nakagami(40.0, 1.0)?, gamma(40.0, 1.0)),
    ])
}

fn every_kind() -> Result<Vec<Fading>, FadingError> {
    let pool = Vec::from_iter((1..=300).map(f64::from));
    let steady = Fading::steady(1.0)?;
    let near_and_far = PathLoss::at_distances(&[1.0, 2.0, 3.0], 2.0, 0.0)?;
    let others = [
        Fading::resample(&pool)?,
        Fading::resample_instances(&pool, 3)?,
        steady.clone().with_shadowing(6.0)?,
        steady.with_path_loss(PathLoss::in_ring(1.0, 9.0, 3.0, 0.0)?)?,
        Fading::rician(2.0, 1.0)?.with_path_loss(near_and_far)?.with_shadowing(3.0)?,
    ];
    Ok(multipaths()?.into_iter().map(|it| it.0).chain(others).collect())
}

fn quantile(cdf: &Cdf, chance: f64) -> f64 {
    let (mut low, mut high) = (1e-30_f64, 1e3);
    for _ in 0..60 {
        let middle = (low * high).sqrt();
        *(if cdf(middle) < chance { &mut low } else { &mut high }) = middle;
    }
    low
}

#[test]
fn small_scale_gains_follow_their_distributions_and_no_other() -> Test {
    for (fading, cdf) in multipaths()? {
        let sample = gains(&fading, 1, 10, 10_000);
        assert!(follows(sample.clone(), &cdf), "{fading}");
        assert!(!follows(sample, |x| cdf(1.06 * x)), "{fading}");
    }
    Ok(())
}

#[test]
fn deep_fades_and_peaks_come_at_the_right_rate() -> Test {
    for (fading, cdf) in multipaths()? {
        let sample = gains(&fading, 2, 100, 100_000);
        for chance in [1e-2, 1e-3, 1e-4, 1e-5, 1e-6] {
            let (fade, peak) = (quantile(&cdf, chance), quantile(&cdf, 1.0 - chance));
            let fades = sample.iter().filter(|&&gain| gain < fade).count();
            let peaks = sample.iter().filter(|&&gain| gain > peak).count();
            assert!(is_likely(fades, sample.len(), chance), "{fading}: {fades} fades at {chance}");
            assert!(is_likely(peaks, sample.len(), chance), "{fading}: {peaks} peaks at {chance}");
        }
        let deep = quantile(&cdf, 1e-3);
        let tail = sample.into_iter().filter(|&gain| gain < deep).collect();
        assert!(follows(tail, |x| cdf(x) / 1e-3), "{fading}");
    }
    Ok(())
}

#[test]
fn dropped_sensors_cover_the_area_evenly() -> Test {
    for inner in [0.0, 30.0] {
        let ring = PathLoss::in_ring(inner, 100.0, 3.5, 30.0)?;
        let sample = gains(&Fading::steady(2.0)?.with_path_loss(ring)?, 3, 10, 10_000);
        let distances = sample.iter().map(|gain| (gain / 2e-3).powf(-1.0 / 3.5)).collect();
        assert!(follows(distances, |d| (d * d - inner * inner) / (1e4 - inner * inner)));
    }
    Ok(())
}

#[test]
fn each_sensor_has_the_loss_of_its_distance() -> Test {
    let path_loss = PathLoss::at_distances(&[1.0, 10.0, 100.0], 2.0, 30.0)?;
    let fading = Fading::steady(1.0)?.with_path_loss(path_loss)?;
    assert_eq!(fading.sensors(), Some(3));
    for (gain, expected) in gains(&fading, 0, 3, 2).iter().zip([1e-3, 1e-5, 1e-7].repeat(2)) {
        assert!((gain / expected - 1.0).abs() < 1e-14);
    }
    Ok(())
}

#[test]
fn shadowing_is_normal_in_decibels_far_into_its_tail() -> Test {
    let sample = gains(&Fading::steady(1.0)?.with_shadowing(8.0)?, 4, 100, 50_000);
    let law = LogNormal::new(0.0, 0.8 * LN_10).unwrap();
    assert!(follows(sample[..200_000].to_vec(), |x| law.cdf(x)));
    let fades = sample.iter().filter(|&&gain| gain < 10f64.powf(-3.2)).count();
    assert!(is_likely(fades, sample.len(), law.cdf(10f64.powf(-3.2))));
    Ok(())
}

#[test]
fn resampling_takes_each_gain_or_instance_equally_often() -> Test {
    let pool = [0.0, 1.0, 2.0, 3.0, 4.0, 5.0];
    let sample = gains(&Fading::resample(&pool)?, 5, 4, 25_000);
    for gain in pool {
        assert!(is_likely(sample.iter().filter(|&&it| it == gain).count(), 100_000, 1.0 / 6.0));
    }
    let sample = gains(&Fading::resample_instances(&pool, 2)?, 5, 2, 50_000);
    let counts = pool.chunks(2).map(|row| sample.chunks(2).filter(|&draw| draw == row).count());
    assert_eq!(counts.clone().sum::<usize>(), 50_000);
    assert!(counts.into_iter().all(|count| is_likely(count, 50_000, 1.0 / 3.0)));
    Ok(())
}

/// Pearson's test on the table of the two samples' deciles.
fn are_independent(a: &[f64], b: &[f64]) -> bool {
    let deciles = |sample: &[f64]| {
        let mut sorted = sample.to_vec();
        sorted.sort_by(f64::total_cmp);
        let decile = |x: &f64| 10 * sorted.partition_point(|it| it < x) / sorted.len();
        Vec::from_iter(sample.iter().map(decile))
    };
    let mut table = [[0.0; 10]; 10];
    deciles(a).into_iter().zip(deciles(b)).for_each(|(row, column)| table[row][column] += 1.0);
    let term = |cell: usize| {
        let (row, column) = (table[cell / 10], table.map(|row| row[cell % 10]));
        let expected = row.iter().sum::<f64>() * column.iter().sum::<f64>() / a.len() as f64;
        (row[cell % 10] - expected).powi(2) / expected
    };
    ChiSquared::new(81.0).unwrap().sf((0..100).map(term).sum()) > 1e-4
}

#[test]
fn sensors_draws_and_seeds_are_independent() -> Test {
    for fading in every_kind()? {
        let sensor = |seed, k| {
            Vec::from_iter(gains(&fading, seed, 3, 30_000).into_iter().skip(k).step_by(3))
        };
        let first = sensor(0, 0);
        let keeps_instances = fading.to_string().contains("instances");
        assert_eq!(are_independent(&first, &sensor(0, 1)), !keeps_instances, "{fading}");
        assert!(are_independent(&first[1..], &first[..first.len() - 1]), "{fading}");
        assert!(are_independent(&first, &sensor(1, 0)), "{fading}");
        assert!(are_independent(&first, &sensor(1 << 63, 0)), "{fading}");
    }
    Ok(())
}

#[test]
fn multipath_distance_and_shadowing_are_independent_factors() -> Test {
    let (steady, disc) = (Fading::steady(1.0)?, PathLoss::in_ring(0.0, 9.0, 3.0, 0.0)?);
    let multipath = Fading::nakagami(0.7, 1.0)?;
    let [whole, a, b, c] = [
        multipath.clone().with_path_loss(disc.clone())?.with_shadowing(6.0)?,
        multipath,
        steady.clone().with_path_loss(disc)?,
        steady.with_shadowing(6.0)?,
    ]
    .map(|fading| gains(&fading, 6, 5, 10_000));
    assert!((0..whole.len()).all(|n| whole[n] == a[n] * b[n] * c[n]));
    assert!(are_independent(&a, &b) && are_independent(&a, &c) && are_independent(&b, &c));
    Ok(())
}

#[test]
fn draws_do_not_depend_on_their_batches() -> Test {
    for fading in every_kind()? {
        let whole = gains(&fading, 7, 3, 500);
        for draws in [1, 7, 64] {
            let mut pieces = vec![0.0; whole.len()];
            for (n, piece) in pieces.chunks_mut(3 * draws).enumerate().rev() {
                fading.power_gains(7, (n * draws) as u64, 3, piece);
            }
            assert_eq!(pieces, whole, "{fading}");
        }
    }
    Ok(())
}

#[test]
fn coefficients_have_the_gains_of_their_draw() -> Test {
    for fading in every_kind()? {
        for (h, gain) in fading.coefficients(8, 4, 3).iter().zip(&gains(&fading, 8, 3, 5)[12..]) {
            assert!((h.norm_sqr() / gain - 1.0).abs() < 1e-14, "{fading}");
        }
    }
    Ok(())
}

#[test]
fn coefficients_scatter_evenly_about_the_direct_path() -> Test {
    for (fading, direct) in [(Fading::rayleigh(1.0)?, 0.0), (Fading::rician(3.0, 4.0)?, 3f64)] {
        let h = fading.coefficients(9, 1, 50_000);
        let scattered = h.iter().map(|h| Complex64::to_polar(h - direct.sqrt()));
        let (radii, angles): (Vec<_>, Vec<_>) = scattered.unzip();
        assert!(are_independent(&radii, &angles), "{fading}");
        assert!(follows(radii, |r| 1.0 - (-r * r).exp()), "{fading}");
        assert!(follows(angles, |angle| 0.5 + angle / (2.0 * PI)), "{fading}");
    }
    Ok(())
}

#[test]
fn the_text_tells_distributions_apart() -> Test {
    let mut all = every_kind()?;
    all.extend([Fading::rayleigh(2f64.next_up())?, Fading::resample(&[1.0, 2.0])?]);
    all.push(Fading::resample(&[2.0, 1.0])?);
    assert_eq!(all.iter().map(Fading::to_string).collect::<HashSet<_>>().len(), all.len());
    let ring = PathLoss::in_ring(-0.0, 100.0, 3.0, 30.0)?;
    assert_eq!(
        Fading::rayleigh(1e-9)?.with_shadowing(8.0)?.with_path_loss(ring)?.to_string(),
        "rayleigh(mean=1e-9) * ring(inner=0.0, outer=100.0, exponent=3.0, reference=30.0 dB) \
         * shadowing(8.0 dB)"
    );
    Ok(())
}

#[test]
fn bad_settings_are_refused_by_name() -> Test {
    let one_distance = PathLoss::at_distances(&[1.0], 2.0, 0.0)?;
    let refusals = [
        (Fading::rayleigh(0.0).err(), "mean power gain must be positive and finite, but is 0"),
        (Fading::rician(f64::INFINITY, 1.0).err(), "K-factor"),
        (Fading::nakagami(0.4, 1.0).err(), "from 0.5"),
        (Fading::steady(1.0)?.with_shadowing(f64::NAN).err(), "shadowing"),
        (Fading::resample(&[]).err(), "no gains"),
        (Fading::resample(&[1.0, -3.0]).err(), "but is -3"),
        (Fading::resample_instances(&[1.0; 3], 2).err(), "whole instances"),
        (Fading::resample_instances(&[1.0; 3], 0).err(), "whole instances"),
        (Fading::resample_instances(&[1.0; 2], 2)?.with_path_loss(one_distance).err(), "have 2"),
        (PathLoss::at_distances(&[1.0, 0.0], 2.0, 0.0).err(), "a distance"),
        (PathLoss::at_distances(&[1e200], 2.0, 0.0).err(), "beyond the range"),
        (PathLoss::in_ring(5.0, 4.0, 2.0, 0.0).err(), "inner radius"),
        (PathLoss::in_ring(0.0, 4.0, -2.0, 0.0).err(), "exponent"),
    ];
    for (error, words) in refusals {
        assert!(error.is_some_and(|error| error.to_string().contains(words)), "{words}: {error:?}");
    }
    Ok(())
}
