//! Proposes data to try: round numbers and small sizes first, with edges and large sizes among them.

use crate::figures;
use crate::generate::admissible_before;
use aircomp_model::syntax::Symbol;
use aircomp_model::{Data, Instance, Parameter, Value};
use rand::seq::IndexedRandom;
use rand::{Rng, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;

use super::meter::Meter;
use super::plan::{Plan, count};
use super::scene::Scene;

/// Numbers that can be worked with by hand, the easiest first.
pub const ROUND: [f64; 12] = [1.0, 2.0, -2.0, 0.0, 0.5, 3.0, -1.0, 4.0, 10.0, 0.1, -0.5, 5.0];
const LARGE_SIZES: [usize; 8] = [4, 7, 12, 5, 24, 64, 8, 130];
pub const MOST_ENTRIES: usize = 5000;
/// Steering data into assumptions is slow, so it is kept to this many entries.
const MOST_STEERED: usize = 140;
/// What drawing data costs on the meter, and what failing to meet the assumptions does.
const DRAW: usize = 300;
const FAILED_DRAW: usize = 25_000;

/// Data in doubles, not yet confirmed.
#[derive(Clone, Debug, PartialEq)]
pub struct Sample {
    /// One for each of the model's named sizes.
    pub sizes: Vec<usize>,
    /// The entries of each parameter.
    pub values: Vec<Vec<f64>>,
}

impl Sample {
    pub fn of(instance: &Instance) -> Option<Self> {
        let model = instance.model();
        let entries = |it: &Parameter| Some(instance.data().get(it.name())?.numbers().to_vec());
        Some(Self {
            sizes: model.sizes().iter().map(|name| instance.size(name)).collect::<Option<_>>()?,
            values: model.parameters().iter().map(entries).collect::<Option<_>>()?,
        })
    }

    pub fn data(&self, plan: &Plan) -> Data {
        let mut data = Data::new();
        plan.model.sizes().iter().zip(&self.sizes).for_each(|(name, &size)| data.set(name, size));
        for (param, values) in plan.all().params.iter().zip(&self.values) {
            let shape = plan.shape(&param.symbol.indices, &self.sizes);
            data.set(&param.symbol.name.text, Value::array(shape, values.clone()));
        }
        data
    }

    /// The proposal of this number, which is the same on every run. It keeps the `pinned` sizes.
    pub fn proposed(
        plan: &Plan,
        number: usize,
        pinned: &[Option<usize>],
        meter: &Meter,
    ) -> Option<Self> {
        meter.spend(10).ok()?;
        let random = &mut Xoshiro256PlusPlus::seed_from_u64(number as u64);
        let mut sizes = sizes(plan, number, random);
        sizes.iter_mut().zip(pinned).for_each(|(size, pin)| *size = pin.unwrap_or(*size));
        if !Scene::allows_sizes(plan, &sizes, meter) {
            return None;
        }
        let entries = |symbol: &Symbol| {
            Some(count(&plan.shape(&symbol.indices, &sizes))).filter(|&it| it <= MOST_ENTRIES)
        };
        plan.all().vars.iter().try_for_each(|var| entries(&var.symbol).map(drop))?;
        let counts = plan.all().params.iter().map(|param| entries(&param.symbol));
        let counts: Vec<usize> = counts.collect::<Option<_>>()?;
        let total: usize = counts.iter().sum();
        let most = if plan.all().assumptions.is_empty() { MOST_ENTRIES } else { MOST_STEERED };
        if is_random(number) && (1..=most).contains(&total) {
            return drawn(plan, sizes, total, number, meter);
        }
        let edge_share = if number < 4 { 0.0 } else { [0.0, 0.3, 0.7][random.random_range(0..3)] };
        let fill = |(parameter, count): (&Parameter, usize)| {
            let (round, edges) = (round(parameter), edges(parameter, &plan.literals));
            let is_even = random.random_bool(0.2);
            let mut entry = || {
                let choices = if random.random_bool(edge_share) { &edges } else { &round };
                if number == 0 { round.first() } else { choices.choose(random) }.copied()
            };
            if is_even {
                Some(vec![entry()?; count])
            } else {
                (0..count).map(|_| entry()).collect()
            }
        };
        let values = plan.model.parameters().iter().zip(counts).map(fill).collect::<Option<_>>()?;
        Some(Self { sizes, values })
    }
}

pub fn rounded(value: f64, digits: usize) -> f64 {
    figures::significant(value, digits).parse().unwrap_or(value)
}

/// Whether the proposal of this number is drawn at random, and steered into any assumptions.
pub fn is_random(number: usize) -> bool {
    number % 3 == 2
}

/// Whether the proposal of this number has a large size.
pub fn is_large(number: usize) -> bool {
    number % period(number) == 3
}

/// One proposal in so many has a large size.
fn period(number: usize) -> usize {
    if number < 64 { 4 } else { 8 }
}

/// Small sizes, but now and then one that is large, or that is at or just past a number in the model.
fn sizes(plan: &Plan, number: usize, random: &mut impl Rng) -> Vec<usize> {
    let small = |_| if number == 0 { 1 } else { random.random_range(1..=3) };
    let mut sizes: Vec<usize> = plan.model.sizes().iter().map(small).collect();
    if is_large(number) && !sizes.is_empty() {
        let written = plan.literals.iter().filter(|it| (3.0..MOST_ENTRIES as f64).contains(it));
        let written = written.flat_map(|&it| [it as usize + 1, it as usize]).take(16);
        let choices: Vec<usize> = written.chain(LARGE_SIZES).collect();
        let leading = random.random_range(0..sizes.len());
        sizes[leading] = choices[number / period(number) % choices.len()];
    }
    sizes
}

/// The round numbers within a parameter's range, or else some others.
pub fn round(parameter: &Parameter) -> Vec<f64> {
    let mut round: Vec<f64> = ROUND.into_iter().filter(|&it| parameter.admits(it)).collect();
    if round.len() < 4 {
        let more = match (parameter.lower(), parameter.upper()) {
            (Some(low), Some(high)) => {
                [0.5, 0.2, 0.8].map(|share| low.value + share * (high.value - low.value))
            }
            (Some(low), _) => [1.0, 2.0, 9.0].map(|it| low.value + it * low.value.abs()),
            (_, Some(high)) => [1.0, 2.0, 9.0].map(|it| high.value - it * high.value.abs()),
            (None, None) => return round,
        };
        round.extend(more.map(|it| rounded(it, 12)).into_iter().filter(|&it| parameter.admits(it)));
    }
    round
}

/// Zero, the ends of the range and the model's own numbers, and numbers close to each of them.
fn edges(parameter: &Parameter, literals: &[f64]) -> Vec<f64> {
    let ends = [parameter.lower(), parameter.upper()].into_iter().flatten().map(|end| end.value);
    let ends: Vec<f64> = ends.chain([0.0]).collect();
    let written = literals.iter().take(32).flat_map(|&it| [it, -it]);
    let near = |it: f64| {
        let scale = if it == 0.0 { 1.0 } else { it.abs() };
        [it, it, rounded(it + 1e-3 * scale, 12), rounded(it - 1e-3 * scale, 12)]
    };
    let nearest = ends.iter().flat_map(|&it| [it, it, it + 1e-9, it - 1e-9]);
    let all = ends.iter().copied().chain(written).flat_map(near).chain(nearest);
    all.chain([1e3, -1e3, 1e9, -1e9])
        .filter(|&it| parameter.admits(it))
        .map(|it| it + 0.0)
        .collect()
}

/// Random data over many decades, steered into the assumptions, and cut to few digits.
fn drawn(
    plan: &Plan,
    sizes: Vec<usize>,
    entries: usize,
    number: usize,
    meter: &Meter,
) -> Option<Sample> {
    let (model, mut fixed) = (&plan.model, Data::new());
    model.sizes().iter().zip(&sizes).for_each(|(name, &size)| fixed.set(name, size));
    meter.spend(DRAW).ok()?;
    let Some(instance) = admissible_before(model, &fixed, number as u64, meter.deadline()).ok()?
    else {
        return meter.spend(FAILED_DRAW * (1 + entries / 16)).ok().and(None);
    };
    let cut = |digits: usize| {
        let mut sample = Sample::of(&instance)?;
        sample.values.iter_mut().flatten().for_each(|it| *it = rounded(*it, digits));
        Some(sample)
    };
    let applies = |sample: &Sample| {
        model.instance(&sample.data(plan)).is_ok_and(|it| it.failed_assumption().is_none())
    };
    [2, 5].into_iter().filter_map(cut).find(applies).or_else(|| cut(15))
}
