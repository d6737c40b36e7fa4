//! Giving channels to a model.

use std::f64::consts::PI;

use aircomp_channels::Channels;
use aircomp_model::{Data, Model, Value};

/// The parameter that channels fill.
pub const CHANNEL: &str = "h";

/// Channels were given to a model that declares no `h`.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{model} has no parameter `h` for the channels to fill")]
pub struct NoChannel {
    model: String,
}

/// Sets `h` to the magnitudes of `channels`, and returns the phase that each sensor must then use,
/// if any is not zero. `origin`, such as `gains.csv, row 3`, stands for the channels in messages.
///
/// A zero gain is no error: the instance [warns](aircomp_model::Instance::warnings) of it. Real
/// channels keep their signs where the model's range for `h` admits negative numbers. A `complex`
/// `h` takes the channels as they are, and leaves no phases.
///
/// ```
/// use aircomp::prelude::*;
///
/// let (model, mut data) = (find_model("sum-power")?, Data::new());
/// let phases = set_channels(&model, &mut data, &Channels::from_amplitudes([0.5, -2.0])?, "lab")?;
/// assert_eq!(data.get("h").unwrap().numbers(), [0.5, 2.0]);
/// assert_eq!(phases.unwrap(), [0.0, std::f64::consts::PI]);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub fn set_channels(
    model: &Model,
    data: &mut Data,
    channels: &Channels,
    origin: &str,
) -> Result<Option<Vec<f64>>, NoChannel> {
    let is_scalar =
        model.declared_parameters().iter().any(|p| p.name() == CHANNEL && p.sizes().is_empty());
    let shape = if is_scalar && channels.sensors() == 1 { &[][..] } else { &[channels.sensors()] };
    set_channel_array(model, data, channels, shape, origin)
}

/// As [`set_channels`], for channels that form an array of any shape.
pub fn set_channel_array(
    model: &Model,
    data: &mut Data,
    channels: &Channels,
    shape: &[usize],
    origin: &str,
) -> Result<Option<Vec<f64>>, NoChannel> {
    let Some(parameter) = model.declared_parameters().iter().find(|p| p.name() == CHANNEL) else {
        return Err(NoChannel { model: model.name().to_owned() });
    };
    if parameter.is_complex() {
        let h = channels.coefficients().into_iter().map(|h| (h.re, h.im));
        data.set(CHANNEL, Value::complex(shape, h).read_from(origin));
        return Ok(None);
    }
    let (mut h, mut phases) = (channels.amplitudes().to_vec(), channels.phases());
    let is_real = |phases: &mut &[f64]| phases.iter().all(|&phase| phase == 0.0 || phase == PI);
    if parameter.lower().is_none_or(|end| end.value < 0.0)
        && let Some(signs) = phases.take_if(is_real)
    {
        h.iter_mut().zip(signs).for_each(|(h, phase)| *h *= phase.cos());
    }
    data.set(CHANNEL, Value::array(shape, h).read_from(origin).measured());
    Ok(phases.map(<[f64]>::to_vec))
}
