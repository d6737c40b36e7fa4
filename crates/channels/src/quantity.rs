//! Values with units, as they are typed on a command line.

use num_complex::Complex64;

use crate::{Channels, GainError, GainFault, ParseError, Unit, gains, number};

/// A finite number on a linear scale; in watts, if it was written as a power.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Quantity {
    value: f64,
    decibels: bool,
}

impl Quantity {
    /// The value. Decibels are taken as a ratio of powers, so `20dB` is 100.
    pub fn value(self) -> f64 {
        self.value
    }

    /// Whether it was written in dB, dBm or dBW.
    pub fn was_in_decibels(self) -> bool {
        self.decibels
    }
}

/// Each suffix with the power of ten of its reference. A suffix comes before any that it ends in.
const DECIBELS: [(&str, i32); 3] = [("dbm", -3), ("dbw", 0), ("db", 0)];
const WATTS: [(&str, i32); 8] =
    [("kw", 3), ("mw", -3), ("uw", -6), ("µw", -6), ("μw", -6), ("nw", -9), ("pw", -12), ("w", 0)];

/// Parses a plain number, or one in dB, dBm, dBW, kW, W, mW, uW, µW, nW or pW.
///
/// Any other text gives `Ok(None)`, so that the caller can try it as a formula.
///
/// ```
/// # use aircomp_channels::parse_quantity;
/// assert_eq!(parse_quantity("-80dBm")?.map(|q| q.value()), Some(1e-11));
/// assert_eq!(parse_quantity("10*K")?, None);
/// # Ok::<(), aircomp_channels::ParseError>(())
/// ```
pub fn parse_quantity(text: &str) -> Result<Option<Quantity>, ParseError> {
    let spelt = text.trim().to_lowercase().replace('−', "-");
    let before = |&(suffix, exponent): &(&str, i32)| {
        Some((spelt.strip_suffix(suffix)?.trim_end().parse::<f64>().ok()?, exponent))
    };
    let (value, decibels) = if let Some((level, exponent)) = DECIBELS.iter().find_map(before) {
        (10f64.powf(level / 10.0 + f64::from(exponent)), true)
    } else if let Some((x, exponent)) = WATTS.iter().chain(&[("", 0)]).find_map(before) {
        if text.contains("MW") {
            return Err(ParseError::new(text, "is in megawatts; write mW for milliwatts"));
        }
        // Only the positive powers of ten are exact, so dividing keeps 10 mW at 0.01.
        let scale = 10f64.powi(exponent.abs());
        (if exponent < 0 { x / scale } else { x * scale }, false)
    } else {
        return Ok(None);
    };
    if !value.is_finite() || (decibels && value == 0.0) {
        return Err(ParseError::new(text, "is not a finite number that double precision holds"));
    }
    Ok(Some(Quantity { value, decibels }))
}

/// Parses a list of gains such as `0.3,0.5-1i,-60dB`.
///
/// An entry is an amplitude, real or complex, or a power gain in dB: `-60dB` is h = 0.001.
pub fn parse_gains(text: &str) -> Result<Channels, ParseError> {
    let text = text.trim();
    let list = text.strip_prefix('[').and_then(|rest| rest.strip_suffix(']')).unwrap_or(text);
    let values = (list.split(',').enumerate())
        .map(|(index, entry)| match entry.trim() {
            "" => Err(ParseError::new(text, format!("lacks gain {}", index + 1))),
            entry => parse_gain(entry, index),
        })
        .collect::<Result<Vec<_>, _>>()?;
    Channels::from_complex(values)
        .map_err(|error: GainError| ParseError::new(text, format!("is no channel: {error}")))
}

fn parse_gain(entry: &str, index: usize) -> Result<Complex64, ParseError> {
    let refuse = |cause: &str| ParseError::new(entry, format!("(gain {}) {cause}", index + 1));
    let out_of_range = |fault: GainFault| refuse(&fault.to_string());
    let not_a_gain = || refuse("is not a gain; write 0.3, 0.5-1i or -60dB");
    let spelt = entry.to_lowercase();
    if let Some(level) = spelt.strip_suffix("db") {
        let level = number::real(level.trim_end()).ok_or_else(not_a_gain)?;
        return Ok(gains::amplitude(level.into(), Unit::Db).map_err(out_of_range)?.into());
    }
    let h = number::complex(&spelt).ok_or_else(not_a_gain)?;
    gains::amplitude(h, Unit::Amplitude).map_err(out_of_range)?;
    Ok(h)
}
