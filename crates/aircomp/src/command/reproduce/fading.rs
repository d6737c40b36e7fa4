//! Figures 4 and 5: means over Rayleigh fading, divided by the number of sensors K.

use aircomp::channels::Fading;
use aircomp::crosscheck::Axis as Values;
use aircomp::crosscheck::figures::{exact, significant};
use aircomp::model::Value;
use aircomp::simulation::{Estimate, Simulation};
use aircomp::{Data, find_model};

use super::Exhibit;
use super::finding::{Finding, all};
use super::paper::NOISE;
use super::trends::{Mean, falls, rises, summit};
use crate::command::exit::Failure;
use crate::command::figure::{Axis, Figure, Point, Scale, Series, Style};
use crate::command::plot::gap_note;

/// The mean power gains μ. The paper's text does not give its own.
const MEAN_GAINS: [f64; 3] = [0.5, 1.0, 2.0];
/// The place of μ = 1, for which the report gives numbers.
const QUOTED: usize = 1;
const ERROR_SIZES: [f64; 10] = [1.0, 2.0, 3.0, 5.0, 7.0, 10.0, 20.0, 30.0, 50.0, 100.0];
const POWER_SIZES: [f64; 11] = [1.0, 2.0, 3.0, 4.0, 5.0, 10.0, 15.0, 20.0, 30.0, 50.0, 100.0];

/// One model at one μ, along K.
struct Curve {
    model: &'static str,
    mean_gain: f64,
    sizes: &'static [f64],
    estimates: Vec<Estimate>,
}

/// The curves of one model for every μ. One seed gives all the same draws, but for the factor μ.
fn simulate(
    (model, limit, formula): (&'static str, &str, &str),
    sizes: &'static [f64],
    draws: u64,
    seed: u64,
) -> Result<Vec<Curve>, Failure> {
    let data = Data::new().with("sigma2", NOISE).with(limit, Value::formula(formula));
    let (models, over) = ([find_model(model)?], Values::list("K", sizes)?);
    let curve = |mean_gain| {
        let simulation = Simulation::new(Fading::rayleigh(mean_gain)?).draws(draws).seed(seed);
        let estimates = simulation.run_all(&models, &data, Some(&over))?;
        Ok(Curve { model, mean_gain, sizes, estimates })
    };
    MEAN_GAINS.into_iter().map(curve).collect()
}

impl Curve {
    /// A sample mean that comes with any warning is no estimate.
    fn mean(&self, at: usize) -> Mean {
        let estimate = &self.estimates[at];
        let size = if estimate.warnings().is_empty() { self.sizes[at] } else { f64::NAN };
        let [low, high] = estimate.interval().map(|end| end / size);
        Mean { value: estimate.mean() / size, low, high }
    }

    fn means(&self) -> impl DoubleEndedIterator<Item = Mean> {
        (0..self.sizes.len()).map(|at| self.mean(at))
    }

    fn median(&self, at: usize) -> f64 {
        self.estimates[at].quantile(0.5) / self.sizes[at]
    }

    fn series(&self, name: &str, style: Style) -> Series {
        let point =
            |(&x, Mean { value, low, high })| Point { x, y: value, interval: Some([low, high]) };
        let points = self.sizes.iter().zip(self.means()).map(point);
        Series::new(format!("{name}, μ = {}", self.mean_gain), style, points)
    }

    fn medians(&self, style: Style) -> Series {
        let points = self.sizes.iter().enumerate().map(|(at, &x)| Point::new(x, self.median(at)));
        Series::new(format!("median, μ = {}", self.mean_gain), style, points)
    }
}

fn csv<'a>(curves: impl Iterator<Item = &'a Curve>) -> String {
    let mut text = "model,mean_gain,K,mean_per_sensor,interval_low,interval_high,\
                    median_per_sensor,draws,failed,heavy_tail\n"
        .to_owned();
    let cell = |value: f64| if value.is_finite() { exact(value) } else { String::new() };
    for curve in curves {
        for (at, estimate) in curve.estimates.iter().enumerate() {
            let Mean { value, low, high } = curve.mean(at);
            let numbers = [curve.mean_gain, curve.sizes[at], value, low, high, curve.median(at)];
            let (draws, failed) = (estimate.draws(), estimate.failed());
            let (numbers, is_heavy) =
                (numbers.map(cell).join(","), estimate.heavy_tail().is_some());
            text += &format!("{},{numbers},{draws},{failed},{is_heavy}\n", curve.model);
        }
    }
    text
}

/// Where means are missing, and why.
fn gaps<'a>(curves: impl Iterator<Item = &'a Curve> + Clone) -> Vec<String> {
    let note = |(cause, is_heavy)| {
        let missing = curves.clone().flat_map(|curve| {
            let places = (0..curve.sizes.len()).filter(|&at| !curve.mean(at).exists());
            let places =
                places.filter(move |&at| curve.estimates[at].heavy_tail().is_some() == is_heavy);
            places.map(|at| curve.sizes[at])
        });
        gap_note(cause, "K", missing)
    };
    let causes = [
        ("the tail is too heavy to estimate the mean", true),
        ("too few draws, or failed ones, leave no mean", false),
    ];
    causes.into_iter().filter_map(note).collect()
}

fn figure(
    quantity: &str,
    series: Vec<Series>,
    setting: &str,
    draws: u64,
    gaps: &[String],
) -> Figure {
    let x = Axis::new("Number of sensors K", Scale::Log);
    let mut figure = Figure::new(x, Axis::new(quantity, Scale::Log), series);
    figure.notes.push(format!("{setting}; Rayleigh fading with mean power gain μ"));
    figure
        .notes
        .push(format!("{draws} draws for each point; 95% bands, where wider than the line"));
    figure.notes.extend(gaps.iter().map(|gap| format!("× {gap}")));
    figure
}

pub fn errors(draws: u64, seed: u64) -> Result<Exhibit, Failure> {
    let shared = simulate(("sum-power", "P", "10*K"), &ERROR_SIZES, draws, seed)?;
    let capped = simulate(("peak-power", "Pmax", "10"), &ERROR_SIZES, draws, seed)?;
    let mut series = Vec::new();
    for (kind, curves) in [&shared, &capped].into_iter().enumerate() {
        let groups = curves.iter().enumerate();
        series.extend(groups.map(|(group, it)| it.series(it.model, Style::paired(group, kind))));
    }
    let curves = shared.iter().chain(&capped);
    let gaps = gaps(curves.clone());
    let with_gain = |curves: &[Curve]| {
        all((0..ERROR_SIZES.len()).map(|at| falls(curves.iter().map(|curve| curve.mean(at)))))
    };
    let mut findings = vec![
        Finding::remark(
            "Under both policies, E[MSE]/K falls as K rises.",
            all(curves.clone().map(|curve| falls(curve.means()))),
        )
        .with(gaps.clone()),
        Finding::remark(
            "Under both policies, it falls as the mean gain μ rises.",
            all([with_gain(&shared), with_gain(&capped)]),
        ),
    ];
    findings.extend(comparisons(&shared, &capped));
    Ok(Exhibit {
        title: format!("the mean error, {}", scope(&ERROR_SIZES)),
        figure: figure("Mean error E[MSE] / K", series, "P = 10K, Pmax = 10", draws, &gaps),
        csv: csv(curves),
        findings,
    })
}

/// The paper does not say how it measures the gap between the policies, so both ways are tried.
fn comparisons(shared: &[Curve], capped: &[Curve]) -> [Finding; 3] {
    let gap = |measure: fn(Mean, Mean) -> Mean| -> Vec<Vec<Mean>> {
        let along = |(shared, capped): (&Curve, &Curve)| {
            capped
                .means()
                .zip(shared.means())
                .map(|(capped, shared)| measure(capped, shared))
                .collect()
        };
        shared.iter().zip(capped).map(along).collect()
    };
    let (ratios, differences) = (gap(Mean::over), gap(Mean::minus));
    let grows = |gaps: &[Vec<Mean>]| all(gaps.iter().map(|gap| rises(gap.iter().copied())));
    let quote = |gaps: &[Vec<Mean>], places: Vec<usize>| {
        let places = places.into_iter().filter(|&at| gaps[QUOTED][at].exists());
        let at = |at: usize| {
            format!("{} at K = {}", significant(gaps[QUOTED][at].value, 3), ERROR_SIZES[at])
        };
        let values = places.map(at).collect::<Vec<_>>().join(", ");
        (!values.is_empty()).then(|| format!("for μ = {}: {values}", MEAN_GAINS[QUOTED]))
    };
    let peaks = differences.iter().zip(MEAN_GAINS).map(|(gap, mean_gain)| {
        let sizes: Vec<_> = summit(gap).map(|at| ERROR_SIZES[at].to_string()).collect();
        format!("{} for μ = {mean_gain}", sizes.join(" or "))
    });
    let peaks = format!("it is largest at K = {}", peaks.collect::<Vec<_>>().join("; "));
    let last = ERROR_SIZES.len() - 1;
    let quoted = vec![0, last.div_ceil(2), last];
    // With one sensor the two problems are the same.
    let pairs = shared.iter().zip(capped).flat_map(|(a, b)| a.means().zip(b.means()).skip(1));
    [
        Finding::remark(
            "With several sensors, `sum-power` has a smaller error than `peak-power`.",
            all(pairs.map(|(shared, capped)| shared.is_below(capped))),
        ),
        Finding::remark("The gap between them grows with K, as a ratio.", grows(&ratios))
            .with(quote(&ratios, quoted.clone())),
        Finding::remark("It grows with K as a difference of E[MSE]/K.", grows(&differences))
            .with(quote(&differences, quoted).into_iter().chain([peaks])),
    ]
}

pub fn powers(draws: u64, seed: u64) -> Result<Exhibit, Failure> {
    let curves = simulate(("min-power", "eps", "0.2*K"), &POWER_SIZES, draws, seed)?;
    let groups = curves.iter().enumerate();
    let means = groups.clone().map(|(group, it)| it.series("mean", Style::paired(group, 0)));
    let series = means.chain(groups.map(|(group, it)| it.medians(Style::paired(group, 1))));
    let gaps = gaps(curves.iter());
    let with_size = curves.iter().map(|curve| falls(curve.means().filter(Mean::exists)));
    let estimated =
        (0..POWER_SIZES.len()).filter(|&at| curves.iter().all(|it| it.mean(at).exists()));
    let with_gain = estimated.map(|at| falls(curves.iter().map(|curve| curve.mean(at))));
    let findings = vec![
        Finding::remark("Where it can be estimated, E[PW]/K falls as K rises.", all(with_size))
            .with(gaps.clone()),
        Finding::remark("There it falls as the mean gain μ rises.", all(with_gain)),
    ];
    Ok(Exhibit {
        title: format!("the mean power, {}", scope(&POWER_SIZES)),
        figure: figure("Power per sensor, PW / K", series.collect(), "ε = 0.2K", draws, &gaps),
        csv: csv(curves.iter()),
        findings,
    })
}

fn scope(sizes: &[f64]) -> String {
    let gains = MEAN_GAINS.map(|gain| gain.to_string()).join(", ");
    format!(
        "at {} values of K from {} to {}, and μ = {gains}",
        sizes.len(),
        sizes[0],
        sizes[sizes.len() - 1]
    )
}
