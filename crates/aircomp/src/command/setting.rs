//! One named value, as `--set` or a data file gives it.

use aircomp::CHANNEL;
use aircomp::channels::{Channels, Complex64, parse_gains, parse_quantity};
use aircomp::model::Value;

use super::exit::Failure;

#[derive(Clone, Debug)]
pub struct Setting {
    pub name: String,
    pub given: Given,
    /// Where it was read, for messages.
    pub origin: String,
}

#[derive(Clone, Debug)]
pub enum Given {
    Value(Value, Notation),
    /// Numbers for `h`, which may be complex, with their shape.
    Channels(Channels, Vec<usize>, Notation),
}

/// How numbers were written, before they were converted. Of several, the last here stands for all.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub enum Notation {
    #[default]
    Plain,
    /// With a unit such as `mW`.
    Watts,
    Decibels,
    /// In a channel file, as anything but amplitudes.
    File,
}

impl Notation {
    /// That of a number, or of a list or a range of them.
    pub fn of(text: &str) -> Self {
        let one = |entry: &str| match parse_quantity(entry) {
            Ok(Some(quantity)) if quantity.was_in_decibels() => Self::Decibels,
            Ok(Some(_)) if entry.trim().ends_with(['w', 'W']) => Self::Watts,
            _ => Self::Plain,
        };
        text.split([',', ':', '[', ']']).map(one).max().unwrap_or_default()
    }
}

impl Setting {
    /// Reads the `NAME=VALUE` of one `--set`.
    pub fn from_flag(text: &str) -> Result<Self, Failure> {
        let Some((name, value)) = text.split_once('=').filter(|(name, _)| !name.trim().is_empty())
        else {
            return Err(Failure::Input(format!("--set {text}: write NAME=VALUE, such as P=10")));
        };
        let name = name.trim();
        let given = Given::parse(name, value)
            .map_err(|cause| Failure::Input(format!("--set {name}: {cause}")))?;
        Ok(Self { name: name.to_owned(), given, origin: "--set".to_owned() })
    }

    /// A warning, if gains that can only be amplitudes here look like decibels.
    pub fn doubt(&self) -> Option<String> {
        let Given::Channels(channels, ..) = &self.given else { return None };
        // Those who try a model out type numbers such as -1 and 30.
        let is_far_below = |h: &Complex64| h.re <= -20.0;
        if self.origin == "--set" && !channels.coefficients().iter().all(is_far_below) {
            return None;
        }
        let (origin, doubt) = (&self.origin, channels.doubt()?);
        Some(format!("{origin}: in `h`, {doubt} with --channels, or write each gain as in -60dB"))
    }
}

impl Given {
    /// From numbers in row-major order, which must be finite.
    pub fn of(name: &str, shape: Vec<usize>, numbers: &[Complex64]) -> Result<Self, String> {
        if let Some(mut at) = numbers.iter().position(|number| !number.is_finite()) {
            let mut indices = Vec::new();
            for size in shape.iter().rev() {
                indices.insert(0, (at % size + 1).to_string());
                at /= size;
            }
            let place = if shape.is_empty() { "" } else { &format!("({})", indices.join(",")) };
            return Err(format!("`{name}{place}` is not a finite number"));
        }
        if name != CHANNEL {
            return Ok(Self::Value(array(shape, numbers), Notation::Plain));
        }
        let channels = Channels::from_complex(numbers).map_err(|error| error.to_string())?;
        Ok(Self::Channels(channels, shape, Notation::Plain))
    }

    pub fn notation(&self) -> Notation {
        let (Self::Value(_, notation) | Self::Channels(_, _, notation)) = self;
        *notation
    }

    /// The same numbers, as written in another notation.
    pub fn written(mut self, new: Notation) -> Self {
        let (Self::Value(_, notation) | Self::Channels(_, _, notation)) = &mut self;
        *notation = new;
        self
    }

    /// The shape of its numbers, which a formula lacks.
    pub fn shape(&self) -> Option<&[usize]> {
        match self {
            Self::Value(value, _) => value.as_formula().is_none().then(|| value.shape()),
            Self::Channels(_, shape, _) => Some(shape),
        }
    }

    /// The same numbers in another shape.
    pub fn reshape(&mut self, new: Vec<usize>) {
        match self {
            Self::Channels(_, shape, _) => *shape = new,
            Self::Value(value, _) => {
                let real = value.numbers().iter().copied();
                *value = match value.imaginary_parts() {
                    Some(imaginary) => Value::complex(new, real.zip(imaginary.iter().copied())),
                    None => Value::array(new, value.numbers()),
                }
            }
        }
    }
    /// Reads a number with or without a unit, a list of those, or a formula.
    pub fn parse(name: &str, text: &str) -> Result<Self, String> {
        let text = text.trim();
        let bracketed = text.strip_prefix('[').and_then(|rest| rest.strip_suffix(']'));
        let entries = entries(bracketed.unwrap_or(text));
        if entries == [""] {
            return Err("the value is missing".to_owned());
        }
        let shape =
            if bracketed.is_some() || entries.len() > 1 { vec![entries.len()] } else { vec![] };
        if name == CHANNEL {
            match parse_gains(text) {
                Ok(channels) => return Ok(Self::Channels(channels, shape, Notation::of(text))),
                Err(_) if shape.is_empty() && parse_quantity(text) == Ok(None) => {}
                Err(error) => return Err(error.to_string()),
            }
        }
        if shape.is_empty() && parse_quantity(text) == Ok(None) && complex(text).is_err() {
            return Ok(Self::Value(Value::formula(text), Notation::Plain));
        }
        let numbers = entries.into_iter().map(complex).collect::<Result<Vec<_>, _>>()?;
        Ok(Self::Value(array(shape, &numbers), Notation::of(text)))
    }
}

/// A value that is real unless one of its numbers is not.
pub fn array(shape: Vec<usize>, numbers: &[Complex64]) -> Value {
    if numbers.iter().any(|number| number.im != 0.0) {
        return Value::complex(shape, numbers.iter().map(|number| (number.re, number.im)));
    }
    Value::array(shape, numbers.iter().map(|number| number.re).collect::<Vec<_>>())
}

/// One entry of the list `name`. In `h`, an entry in dB is a power gain.
pub fn entry(name: &str, text: &str) -> Result<Complex64, String> {
    if name != CHANNEL {
        return complex(text);
    }
    match parse_gains(text).map_err(|error| error.to_string())?.coefficients()[..] {
        [h] => Ok(h),
        _ => Err(format!("`{text}` is more than one gain")),
    }
}

/// A [`number`], or a complex one such as `0.3-1.2j`.
pub fn complex(text: &str) -> Result<Complex64, String> {
    let before_unit = text.trim_end_matches(')').strip_suffix(['i', 'j']);
    if before_unit.is_some_and(|it| it.ends_with(|c: char| c.is_ascii_digit() || c == '.'))
        && let Ok([number]) = parse_gains(text).map(|it| it.coefficients()).as_deref()
    {
        return Ok(*number);
    }
    number(text).map(Complex64::from)
}

/// A number with or without a unit.
pub fn number(text: &str) -> Result<f64, String> {
    match parse_quantity(text) {
        Ok(Some(quantity)) => Ok(quantity.value()),
        Ok(None) if text.is_empty() => Err("an entry of the list is empty".to_owned()),
        Ok(None) => Err(format!("`{text}` is not a number, such as 0.5, 10mW or -80dBm")),
        Err(error) => Err(error.to_string()),
    }
}

/// Splits at each comma that is not inside a formula's brackets, as that of `min(P, 1)` is.
fn entries(text: &str) -> Vec<&str> {
    let mut depth = 0_isize;
    let separates = |c: char| {
        depth += isize::from(matches!(c, '(' | '[')) - isize::from(matches!(c, ')' | ']'));
        c == ',' && depth == 0
    };
    text.split(separates).map(str::trim).collect()
}
