//! What to simulate, and the run itself.

use std::slice;
use std::time::Instant;

use aircomp_channels::Fading;
use aircomp_crosscheck::Axis;
use aircomp_model::{Data, Model};
use aircomp_optim::interrupt::Interrupt;
use aircomp_optim::{Problem, Sense};

use super::error::require;
use super::estimate::Setup;
use super::point::{Point, channel_shape, takes};
use super::sampler::Route;
use super::shard::{Origin, fingerprint};
use super::{Control, Estimate, Shard, SimulationError, Threshold};
use crate::{CHANNEL, Method};

/// Counts up to this are exact in every reader of JSON.
const MOST_DRAWS: u64 = 1 << 53;
const MOST_THREADS: usize = 4096;
/// Each model and value keeps one draw throughout the run.
const MOST_HELD_GAINS: usize = 1_000_000_000;

/// The settings of a Monte Carlo run over random channels.
#[derive(Clone, Debug)]
#[must_use]
pub struct Simulation {
    pub(super) fading: Fading,
    pub(super) channel: String,
    pub(super) draws: u64,
    pub(super) seed: u64,
    pub(super) method: Method,
    pub(super) restarts: Option<usize>,
    pub(super) confidence: f64,
    pub(super) quantiles: Vec<f64>,
    pub(super) outages: Vec<f64>,
    pub(super) control: Option<Control>,
    shard: Option<Shard>,
    threads: Option<usize>,
}

impl Simulation {
    /// 100,000 draws of `h` from seed 0, with 95% intervals.
    pub fn new(fading: Fading) -> Self {
        Self {
            fading,
            channel: CHANNEL.to_owned(),
            draws: 100_000,
            seed: 0,
            method: Method::Automatic,
            restarts: None,
            confidence: 0.95,
            quantiles: vec![0.05, 0.5, 0.95, 0.99],
            outages: Vec::new(),
            control: None,
            shard: None,
            threads: None,
        }
    }

    /// The number of draws for each model and swept value, over all shards.
    pub fn draws(self, draws: u64) -> Self {
        Self { draws, ..self }
    }

    /// One seed gives the same draws, whatever the model, the threads or the shards.
    pub fn seed(self, seed: u64) -> Self {
        Self { seed, ..self }
    }

    /// The parameter that gets the amplitudes, in place of `h`.
    pub fn channel(self, name: &str) -> Self {
        Self { channel: name.to_owned(), ..self }
    }

    /// How each draw is solved.
    pub fn method(self, method: Method) -> Self {
        Self { method, ..self }
    }

    /// Random starts for every draw that a solver takes and cannot show to be a global optimum. By
    /// default there are none, unless they help on the first draws or a draw fails without them.
    pub fn restarts(self, restarts: usize) -> Self {
        Self { restarts: Some(restarts), ..self }
    }

    /// The confidence of every interval, between 0 and 1.
    pub fn confidence(self, confidence: f64) -> Self {
        Self { confidence, ..self }
    }

    /// The levels of the quantiles to report, from 0 to 1.
    pub fn quantiles(self, levels: impl Into<Vec<f64>>) -> Self {
        Self { quantiles: levels.into(), ..self }
    }

    /// Counts the draws that are infeasible or worse than each threshold: above it where the model
    /// minimizes, and below it where it maximizes.
    pub fn outages(self, thresholds: impl Into<Vec<f64>>) -> Self {
        Self { outages: thresholds.into(), ..self }
    }

    /// Makes only this part of the draws, for [`merge`](super::merge) to join with the others.
    pub fn shard(self, shard: Shard) -> Self {
        Self { shard: Some(shard), ..self }
    }

    /// Runs on so many threads of its own, in place of rayon's current pool.
    pub fn threads(self, threads: usize) -> Self {
        Self { threads: Some(threads), ..self }
    }

    /// Reports progress to `control`, which can stop the run early with [partial](Estimate::is_partial)
    /// estimates.
    pub fn control(self, control: &Control) -> Self {
        Self { control: Some(control.clone()), ..self }
    }

    /// The statistics of one model's optimal objective. `data` gives all but the channel, and its
    /// sizes, such as `K`, unless the fading fixes them.
    pub fn run(&self, model: &Model, data: &Data) -> Result<Estimate, SimulationError> {
        Ok(self.run_all(slice::from_ref(model), data, None)?.remove(0))
    }

    /// One estimate for each value of `over` and, within it, for each model, all on the same draws.
    /// A model passes over the names that only other models take.
    pub fn run_all(
        &self,
        models: &[Model],
        data: &Data,
        over: Option<&Axis>,
    ) -> Result<Vec<Estimate>, SimulationError> {
        self.validate(models)?;
        let points = self.points(models, data, over)?;
        let fingerprint = fingerprint(self, &points);
        let draws = self.shard.map_or(0..self.draws, |shard| shard.draws(self.draws));
        let control = self.control.clone().unwrap_or_default();
        control.plan((draws.end - draws.start).saturating_mul(points.len() as u64));

        let estimate = |(at, point): (usize, &Point)| {
            let began = Instant::now();
            let (route, thresholds) = (Route::choose(self, point), self.thresholds(point));
            let tally =
                aircomp_simulate::run(draws.clone(), &thresholds, &control, || route.sampler());
            let origin = |shard| Origin::new(shard, &fingerprint, at, points.len());
            let sources = route.sources().clone();
            Estimate {
                sources,
                setup: self.setup(point, route),
                tally,
                seconds: began.elapsed().as_secs_f64(),
                origin: self.shard.map(origin),
            }
        };
        let all = || points.iter().enumerate().map(estimate).collect();
        let Some(threads) = self.threads else { return Ok(all()) };
        let interrupt = Interrupt::watched();
        let pool = rayon::ThreadPoolBuilder::new()
            .num_threads(threads)
            .start_handler(move |_| interrupt.iter().for_each(Interrupt::watch))
            .build();
        Ok(pool.map_err(|cause| SimulationError::Threads(cause.to_string()))?.install(all))
    }

    fn validate(&self, models: &[Model]) -> Result<(), SimulationError> {
        let Self { draws, confidence, .. } = *self;
        require(!models.is_empty(), || "a simulation needs a model".to_owned())?;
        require((1..=MOST_DRAWS).contains(&draws), || {
            format!("a simulation takes from 1 to 2^53 draws, not {draws}")
        })?;
        require(self.threads.is_none_or(|it| (1..=MOST_THREADS).contains(&it)), || {
            format!("a simulation takes from 1 to {MOST_THREADS} threads")
        })?;
        require(confidence > 0.0 && confidence < 1.0, || {
            format!("the confidence is above 0 and below 1, such as 0.95, not {confidence}")
        })?;
        for level in &self.quantiles {
            require((0.0..=1.0).contains(level), || {
                format!("the level of a quantile is from 0 to 1, such as 0.95, not {level}")
            })?;
        }
        require(self.outages.iter().all(|threshold| threshold.is_finite()), || {
            "the threshold of an outage is a finite number".to_owned()
        })?;
        models.iter().try_for_each(|model| {
            require(self.method != Method::ClosedForm || model.has_closed_form(), || {
                format!("{} states no `solution`, so it needs a solver", model.name())
            })
        })
    }

    /// Binds every model at every value, so that bad data is refused before any work.
    fn points(
        &self,
        models: &[Model],
        data: &Data,
        over: Option<&Axis>,
    ) -> Result<Vec<Point>, SimulationError> {
        let is_size = |name| models.iter().any(|model| model.sizes().iter().any(|it| it == name));
        let over = over.map(|axis| if is_size(axis.name()) { axis.whole() } else { axis.clone() });
        let values = match &over {
            Some(axis) => axis.values().iter().map(|&it| Some((axis.name(), it))).collect(),
            None => vec![None],
        };
        let own = |model: &Model, swept: Option<(&str, f64)>| {
            let mut own =
                swept.into_iter().fold(data.clone(), |all, (name, it)| all.with(name, it));
            for name in data.iter().map(|(name, _)| name).chain(swept.map(|(name, _)| name)) {
                if !takes(model, name) && models.iter().any(|other| takes(other, name)) {
                    own.remove(name);
                }
            }
            own
        };
        let pairs = || values.iter().flat_map(|&swept| models.iter().map(move |it| (it, swept)));
        let mut held = 0;
        for (model, swept) in pairs() {
            let shape = channel_shape(model, &own(model, swept), &self.channel, &self.fading)?;
            held += shape.iter().product::<usize>();
            require(held <= MOST_HELD_GAINS, || {
                format!(
                    "one draw for each model and value would hold more than {MOST_HELD_GAINS} \
                     gains; sweep fewer values"
                )
            })?;
        }
        pairs().map(|(model, swept)| Point::bind(self, model, own(model, swept), swept)).collect()
    }

    fn thresholds(&self, point: &Point) -> Vec<Threshold> {
        let minimizes = point.first.layout().sense() == Sense::Minimize;
        let side = if minimizes { Threshold::Above } else { Threshold::Below };
        self.outages.iter().copied().map(side).collect()
    }

    fn setup(&self, point: &Point, route: Route<'_>) -> Setup {
        Setup {
            model: point.first.model().name().to_owned(),
            parameters: point.parameters(&self.channel),
            over: point.swept.clone(),
            fading: self.fading.to_string(),
            seed: self.seed,
            draws: self.draws,
            confidence: self.confidence,
            quantiles: self.quantiles.clone(),
            solver: route.solver().to_owned(),
            doubts: route.doubts,
        }
    }
}
