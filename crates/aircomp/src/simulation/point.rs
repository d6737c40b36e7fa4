//! One model with all of its data but the channel.

use aircomp_channels::Fading;
use aircomp_crosscheck::figures::significant;
use aircomp_model::{Data, DataError, DataErrorKind, Instance, Model, Value};
use serde_json::{Map, Value as Json};

use super::error::require;
use super::{Simulation, SimulationError};

/// A complex gain is two numbers, and a model's data may hold 20 million.
const MOST_GAINS: f64 = 1e7;
/// If no draw among so many gains is within the declared ranges, the fading does not suit the model.
const SEARCHED_GAINS: usize = 100_000;

pub(super) struct Point {
    /// The instance of the first draw that is valid data.
    pub first: Instance,
    pub data: Data,
    /// That of the channel.
    pub shape: Vec<usize>,
    pub swept: Option<(String, f64)>,
    /// The parameters whose formulas use the channel, and that therefore change with each draw.
    pub followers: Vec<String>,
}

impl Point {
    pub fn bind(
        simulation: &Simulation,
        model: &Model,
        data: Data,
        swept: Option<(&str, f64)>,
    ) -> Result<Self, SimulationError> {
        let Simulation { fading, channel, .. } = simulation;
        let shape = channel_shape(model, &data, channel, fading)?;
        let followers = followers(model, &data, channel);
        let is_random = |name: &str| name == channel || followers.iter().any(|it| it == name);
        let is_bad_luck = |cause: &DataError| {
            cause.kind() == DataErrorKind::Range && cause.name().is_some_and(is_random)
        };
        let attempt = |draw| instance(simulation, model, &data, &shape, draw);
        let first = attempt(0).or_else(|cause| {
            let tries = if is_bad_luck(&cause) { SEARCHED_GAINS / count(&shape) } else { 0 };
            (1..tries as u64).find_map(|draw| attempt(draw).ok()).ok_or(cause)
        });
        let first = first.map_err(|cause| {
            let at = swept.map(|(name, value)| format!(" at {name} = {}", significant(value, 6)));
            let place = model.name().to_owned() + &at.unwrap_or_default();
            SimulationError::Data { place, cause }
        })?;
        let swept = swept.map(|(name, value)| (name.to_owned(), value));
        Ok(Self { first, data, shape, swept, followers })
    }

    pub fn gains(&self) -> usize {
        count(&self.shape)
    }

    pub fn instance(&self, simulation: &Simulation, draw: u64) -> Result<Instance, DataError> {
        instance(simulation, self.first.model(), &self.data, &self.shape, draw)
    }

    /// The sizes, and the parameters but the channel. One that follows the channel is its formula.
    pub fn parameters(&self, channel: &str) -> Map<String, Json> {
        let model = self.first.model();
        let sizes = model.sizes().iter().map(|size| (size.clone(), self.first.size(size).into()));
        let values = self.first.data().iter().take(model.parameters().len());
        let drawn = drawn_names(model, channel);
        let values =
            values.filter(|&(name, _)| !drawn.iter().any(|it| it == name)).map(|(name, value)| {
                let value = if self.followers.iter().any(|follower| follower == name) {
                    formula(model, &self.data, name).into()
                } else {
                    nested(value.shape(), value.numbers())
                };
                (name.to_owned(), value)
            });
        sizes.chain(values).collect()
    }
}

fn count(shape: &[usize]) -> usize {
    shape.iter().product()
}

fn instance(
    simulation: &Simulation,
    model: &Model,
    data: &Data,
    shape: &[usize],
    draw: u64,
) -> Result<Instance, DataError> {
    let Simulation { seed, channel, .. } = simulation;
    let fading = simulation.fading.for_array(shape);
    let h = if model.parts_of(channel).is_some() {
        let h = fading.coefficients(*seed, draw, count(shape));
        Value::complex(shape, h.into_iter().map(|h| (h.re, h.im)))
    } else {
        let mut h = vec![0.0; count(shape)];
        fading.power_gains(*seed, draw, h.len(), &mut h);
        h.iter_mut().for_each(|gain| *gain = gain.sqrt());
        Value::array(shape, h).measured()
    };
    model.instance(&data.clone().with(channel, h.read_from(format!("draw {}", draw + 1))))
}

/// The channel's name, and those of its parts if it is complex.
fn drawn_names(model: &Model, channel: &str) -> Vec<String> {
    model.parts_of(channel).into_iter().flatten().chain([channel.to_owned()]).collect()
}

/// The shape of the parameter `channel`, from the sizes in `data` or else from the fading.
pub fn channel_shape(
    model: &Model,
    data: &Data,
    channel: &str,
    fading: &Fading,
) -> Result<Vec<usize>, SimulationError> {
    require(data.get(channel).is_none(), || {
        format!("the fading draws `{channel}`, so it cannot be given a value as well")
    })?;
    let (name, refuse) = (model.name(), SimulationError::Setting);
    let Some(parameter) = model.declared_parameters().iter().find(|it| it.name() == channel) else {
        let names: Vec<_> = model.declared_parameters().iter().map(|it| it.name()).collect();
        let has = if names.is_empty() { "none".to_owned() } else { names.join(", ") };
        return Err(refuse(format!(
            "{name} has no parameter `{channel}` for the fading to fill; it has {has}"
        )));
    };
    let from_arrays = |size: &String| {
        model.declared_parameters().iter().find_map(|other| {
            let at = other.sizes().iter().position(|it| it == size)?;
            data.get(other.name())?.shape().get(at).copied()
        })
    };
    let length = |size: &String| {
        if let Some(given) = data.get(size) {
            let whole = given.as_scalar().filter(|it| *it >= 1.0 && it.fract() == 0.0);
            return whole.map(|it| it as usize).ok_or_else(|| {
                refuse(format!("{name}: the size {size} is a whole number, 1 or more"))
            });
        }
        let from_fading = fading.sensors().filter(|_| parameter.sizes().first() == Some(size));
        size.parse()
            .ok()
            .or_else(|| from_arrays(size))
            .or(from_fading)
            .or(model.default_size(size))
            .ok_or_else(|| {
                refuse(format!("{name}: the size {size} is not known; set it, as in {size}=10"))
            })
    };
    let shape = parameter.sizes().iter().map(length).collect::<Result<Vec<usize>, _>>()?;
    let gains: f64 = shape.iter().map(|&length| length as f64).product();
    require((1.0..=MOST_GAINS).contains(&gains), || {
        format!("{name}: a draw holds from 1 to {MOST_GAINS} gains, not {}", significant(gains, 9))
    })?;
    let fixed = fading.for_array(&shape).sensors().unwrap_or(gains as usize);
    require(fixed == gains as usize, || {
        format!(
            "{name}: `{channel}` has {gains} entries, but the fading is of {} sensors",
            fading.sensors().unwrap_or(fixed)
        )
    })?;
    Ok(shape)
}

pub(super) fn takes(model: &Model, name: &str) -> bool {
    model.declared_parameters().iter().any(|parameter| parameter.name() == name)
        || model.sizes().iter().any(|size| size == name)
}

/// The formula that gives a parameter its value, from the data or as its default.
fn formula(model: &Model, data: &Data, name: &str) -> Option<String> {
    if let Some(given) = data.get(name) {
        return given.as_formula().map(str::to_owned);
    }
    let param = model.statements().params.iter().find(|param| param.symbol.name.text == name)?;
    param.default.as_ref().map(ToString::to_string)
}

fn followers(model: &Model, data: &Data, channel: &str) -> Vec<String> {
    let data = model.split_data(data).map_or_else(|_| data.clone(), |it| it.into_owned());
    let mut random = drawn_names(model, channel);
    let drawn = random.len();
    loop {
        let is_random = |name: &str| random.iter().any(|it| it == name);
        let follows = |name: &&str| {
            let text = formula(model, &data, name).unwrap_or_default();
            !is_random(name)
                && text.split(|c: char| !c.is_alphanumeric() && c != '_').any(is_random)
        };
        match model.parameters().iter().map(|parameter| parameter.name()).find(follows) {
            Some(name) => random.push(name.to_owned()),
            None => return random.split_off(drawn),
        }
    }
}

fn nested(shape: &[usize], numbers: &[f64]) -> Json {
    let Some((_, inner)) = shape.split_first() else { return numbers.first().copied().into() };
    numbers.chunks(count(inner)).map(|part| nested(inner, part)).collect()
}
