//! The instances of a benchmark: the given data, with whatever it leaves out drawn at random.

use aircomp::channels::Fading;
use aircomp::crosscheck::Axis;
use aircomp::crosscheck::figures::exact;
use aircomp::model::{Instance, Parameter, Value};
use aircomp::simulation::channel_shape;
use aircomp::{CHANNEL, Data, Model};

use crate::command::data::Inputs;
use crate::command::exit::Failure;
use crate::command::output::Output;
use crate::command::{over, report};

const DEFAULT_SIZES: [f64; 4] = [10.0, 100.0, 1e3, 1e4];
/// The work on binary variables may double with each one.
const BINARY_SIZES: [f64; 4] = [4.0, 8.0, 12.0, 16.0];
const DEFAULT_COUNT: usize = 10;

pub struct Instances<'a> {
    model: &'a Model,
    inputs: Inputs,
    /// That of the first instance.
    given: Data,
    /// For `h`, if the flags describe one.
    fading: Option<Fading>,
    seed: u64,
    axis: Option<Axis>,
}

impl<'a> Instances<'a> {
    pub fn new(
        model: &'a Model,
        inputs: Inputs,
        fading: Option<Fading>,
        seed: u64,
    ) -> Result<Self, Failure> {
        let (given, _) = inputs.data(model, 0)?;
        Ok(Self { model, inputs, given, fading, seed, axis: None })
    }

    /// Takes the axis from `--over`, or else from the first size that the data leaves open.
    pub fn vary(&mut self, over: Option<&str>, out: &mut Output) -> Result<(), Failure> {
        let sizes = self.model.sizes();
        let axis = match (over, sizes.iter().find(|size| self.is_open(size))) {
            (Some(text), _) => over::axis(text)?,
            (None, Some(size)) if self.model.has_binaries() => Axis::list(size, BINARY_SIZES)?,
            (None, Some(size)) => Axis::list(size, DEFAULT_SIZES)?,
            (None, None) => return Ok(()),
        };
        let name = axis.name();
        if self.given.remove(name).is_some() {
            out.warn(format_args!("--over {name} wins over the value given for {name}"));
        }
        self.axis = Some(if sizes.iter().any(|size| size == name) { axis.whole() } else { axis });
        Ok(())
    }

    fn is_open(&self, size: &String) -> bool {
        let fixes = |parameter: &Parameter| {
            let by_fading = self.fading.as_ref().and_then(Fading::sensors).is_some();
            let is_array =
                self.given.get(parameter.name()).is_some_and(|it| !it.shape().is_empty());
            parameter.sizes().contains(size)
                && (is_array || (by_fading && parameter.name() == CHANNEL))
        };
        self.given.get(size).is_none() && !self.model.declared_parameters().iter().any(fixes)
    }

    pub fn swept(&self) -> Option<&str> {
        self.axis.as_ref().map(Axis::name)
    }

    /// Without an axis there is one setting, which has no value.
    pub fn values(&self) -> Vec<Option<f64>> {
        self.axis.as_ref().map_or(vec![None], |it| it.values().iter().copied().map(Some).collect())
    }

    /// How many instances there are at each value.
    pub fn count(&self, asked: Option<u32>) -> Result<usize, Failure> {
        match (asked.map(|count| count as usize), self.inputs.count(self.model)) {
            (Some(asked), rows @ 2..) if asked > rows => Err(Failure::Input(format!(
                "--instances {asked}: the channel file holds {rows}; --fading resample makes more"
            ))),
            (None, rows @ 2..) => Ok(rows),
            (asked, _) => Ok(asked.unwrap_or(DEFAULT_COUNT)),
        }
    }

    pub fn make(&self, value: Option<f64>, index: usize) -> Result<Instance, Failure> {
        let setting = self.swept().zip(value);
        self.bind(setting, index).map_err(|failure| match (failure, setting) {
            (Failure::Input(cause), Some((name, value))) => {
                Failure::Input(format!("at {name} = {}: {cause}", exact(value)))
            }
            (failure, _) => failure,
        })
    }

    fn bind(&self, setting: Option<(&str, f64)>, index: usize) -> Result<Instance, Failure> {
        let (mut data, _) = self.inputs.data(self.model, index % self.inputs.count(self.model))?;
        setting.into_iter().for_each(|(name, value)| data.set(name, value));
        if let Some(fading) = &self.fading {
            data.set(CHANNEL, self.draw(CHANNEL, &data, fading, self.seed, index, |h| h)?);
        }
        let (rayleigh, mut stream) = (Fading::rayleigh(1.0)?, 0);
        for parameter in self.model.declared_parameters() {
            let name = parameter.name();
            if data.get(name).is_none() && !parameter.has_default() {
                // h gets the draws that `--fading rayleigh` would give it.
                stream += u64::from(name != CHANNEL);
                let seed = self.seed ^ if name == CHANNEL { 0 } else { stream << 32 };
                let place = |size| within_range(parameter, size);
                data.set(name, self.draw(name, &data, &rayleigh, seed, index, place)?);
            }
        }
        Ok(self.model.instance(&data)?)
    }

    fn draw(
        &self,
        name: &str,
        data: &Data,
        fading: &Fading,
        seed: u64,
        index: usize,
        place: impl Fn(f64) -> f64,
    ) -> Result<Value, Failure> {
        let shape = channel_shape(self.model, data, name, fading)?;
        if self.model.declared_parameters().iter().any(|it| it.name() == name && it.is_complex()) {
            let numbers = fading.coefficients(seed, index as u64, shape.iter().product());
            return Ok(Value::complex(shape, numbers.into_iter().map(|it| (it.re, it.im))));
        }
        let mut numbers = vec![0.0; shape.iter().product()];
        fading.power_gains(seed, index as u64, numbers.len(), &mut numbers);
        numbers.iter_mut().for_each(|number| *number = place(number.sqrt()));
        Ok(Value::array(shape, numbers).measured())
    }

    /// Says where each parameter comes from. Data that is bad at the last value is refused here too.
    pub fn describe(&self, out: &mut Output) -> Result<String, Failure> {
        let values = self.values();
        let (first, last) = (self.make(values[0], 0)?, self.make(values[values.len() - 1], 0)?);
        first.warnings().iter().for_each(|warning| out.warn(warning));
        let rows = self.inputs.count(self.model);
        let [at_first, at_last] = [&first, &last].map(|it| self.model.declared_data(it.data()));
        let origin = |parameter: &Parameter| {
            let name = parameter.name();
            let (given, value) = (self.given.get(name), at_first.get(name)?);
            let is_fixed = at_last.get(name) == Some(value);
            Some(match (given, &self.fading) {
                _ if self.swept() == Some(name) => return None,
                (_, Some(fading)) if name == CHANNEL => format!("h from {fading}"),
                (Some(_), _) if name == CHANNEL && rows > 1 => format!("h from {rows} rows"),
                (Some(given), _) => match given.as_formula() {
                    Some(formula) => format!("{name} = {formula}"),
                    None => format!("{name} = {}", report::value(given, 6)),
                },
                _ if !parameter.has_default() => format!("{name} drawn"),
                _ if is_fixed => format!("{name} = {} (default)", report::value(value, 6)),
                _ => format!("{name} by default"),
            })
        };
        let fixed_sizes = self.model.sizes().iter().filter(|size| self.swept() != Some(size));
        let sizes = fixed_sizes.filter_map(|size| Some(format!("{size} = {}", first.size(size)?)));
        let parts: Vec<_> =
            sizes.chain(self.model.declared_parameters().iter().filter_map(origin)).collect();
        Ok(if parts.is_empty() { "none".to_owned() } else { parts.join(", ") })
    }
}

/// Moves a positive number of about 1 into a parameter's range.
fn within_range(parameter: &Parameter, size: f64) -> f64 {
    match (parameter.lower(), parameter.upper()) {
        (Some(lower), Some(upper)) => {
            lower.value + (upper.value - lower.value) * (size / (1.0 + size))
        }
        (Some(lower), None) => lower.value + size * lower.value.abs().max(1.0),
        (None, Some(upper)) => upper.value - size * upper.value.abs().max(1.0),
        (None, None) => size,
    }
}
