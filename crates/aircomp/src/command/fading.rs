//! The flags that describe random channels.

use aircomp::channels::{Fading, PathLoss, parse_quantity};
use aircomp::simulation::channel_shape;
use aircomp::{CHANNEL, Channels, Data, Model};

use super::data::{DataFlags, Inputs};
use super::exit::Failure;
use super::load::takes;
use super::output::Output;
use super::setting::{Given, Notation, Setting, number};

const KINDS: &str = "rayleigh, rician:FACTOR, nakagami:M, none, resample or resample-rows";

#[derive(clap::Args)]
#[command(next_help_heading = "Random channels")]
#[command(group = clap::ArgGroup::new("sites").requires_all(["fading", "path_loss_exponent"]))]
pub struct FadingFlags {
    /// rayleigh, rician:3, rician:6dB, nakagami:2, none; or from --channels, resample (single gains)
    /// or resample-rows (whole instances)
    #[arg(long, value_name = "KIND", value_parser = kind)]
    fading: Option<Kind>,
    /// The mean of |h|², before path loss and shadowing: 0.5 or -100dB [default: 1]
    #[arg(long, value_name = "GAIN", requires = "fading", allow_hyphen_values = true)]
    #[arg(value_parser = number)]
    mean_gain: Option<f64>,
    /// Path loss over these distances, one for each sensor: 10,25,40
    #[arg(long, value_name = "LIST", group = "sites", value_delimiter = ',')]
    distances: Option<Vec<f64>>,
    /// Path loss of sensors dropped anew in each draw, in a disc or a ring: 100 or 10:100
    #[arg(long, value_name = "[INNER:]RADIUS", group = "sites", value_parser = radii)]
    disc: Option<[f64; 2]>,
    /// The power gain falls as this power of the distance
    #[arg(long, value_name = "ALPHA", requires = "sites")]
    path_loss_exponent: Option<f64>,
    /// The path loss at distance 1, in dB [default: 0]
    #[arg(long, value_name = "DB", requires = "sites", allow_hyphen_values = true)]
    #[arg(value_parser = decibels)]
    reference_loss: Option<f64>,
    /// The standard deviation of log-normal shadowing, in dB
    #[arg(long, value_name = "DB", requires = "fading", value_parser = decibels)]
    shadowing: Option<f64>,
}

/// The fading flags of the commands that take a single draw.
#[derive(clap::Args)]
pub struct DrawFlags {
    #[command(flatten)]
    fading: FadingFlags,
    /// Which of the draws of --seed fills h, as `simulate` counts them [default: 1]
    #[arg(long, value_name = "N", requires = "fading")]
    #[arg(value_parser = clap::value_parser!(u64).range(1..))]
    draw: Option<u64>,
}

#[derive(Clone, Copy)]
enum Kind {
    Rayleigh,
    Rician(f64),
    Nakagami(f64),
    Steady,
    Resample { whole_rows: bool },
}

fn kind(text: &str) -> Result<Kind, String> {
    let (name, shape) = text.split_once(':').map_or((text, None), |(name, it)| (name, Some(it)));
    Ok(match (name.to_lowercase().as_str(), shape) {
        ("rayleigh", None) => Kind::Rayleigh,
        ("rician", Some(factor)) => Kind::Rician(number(factor)?),
        ("nakagami", Some(m)) => Kind::Nakagami(number(m)?),
        ("none", None) => Kind::Steady,
        ("resample", None) => Kind::Resample { whole_rows: false },
        ("resample-rows", None) => Kind::Resample { whole_rows: true },
        ("rician", None) => return Err("give the K-factor too: rician:3 or rician:6dB".into()),
        ("nakagami", None) => return Err("give m too: nakagami:2".into()),
        _ => return Err(format!("write {KINDS}")),
    })
}

fn radii(text: &str) -> Result<[f64; 2], String> {
    let (inner, outer) = text.split_once(':').unwrap_or(("0", text));
    let radii = inner.parse().and_then(|inner| Ok([inner, outer.parse()?]));
    radii.map_err(|_| "write a radius, such as 100, or those of a ring, such as 10:100".to_owned())
}

/// Reads `8` or `8dB` as 8.
fn decibels(text: &str) -> Result<f64, String> {
    match parse_quantity(text.strip_suffix("dB").unwrap_or(text)) {
        Ok(Some(plain)) if !text.trim_end_matches("dB").ends_with(char::is_alphabetic) => {
            Ok(plain.value())
        }
        _ => Err("write a number of decibels, such as 8 or 8dB".to_owned()),
    }
}

impl FadingFlags {
    /// The fading, and the data of all `models` together, for a simulation.
    pub fn read(
        &self,
        data: &DataFlags,
        models: &[Model],
        out: &mut Output,
    ) -> Result<(Fading, Data), Failure> {
        let mut inputs = data.read(models, out)?;
        inputs.refuse_stack("a simulation")?;
        let missing = || Failure::Input(format!("--fading is needed: {KINDS}"));
        let fading = self.fading(&mut inputs, out)?.ok_or_else(missing)?;
        let mut all = Data::new();
        for model in models {
            inputs.data(model, 0)?.0.iter().for_each(|(name, value)| all.set(name, value.clone()));
        }
        Ok((fading, all))
    }

    /// The fading, if there is one. It takes over any channel file of `inputs`.
    pub fn fading(&self, inputs: &mut Inputs, out: &mut Output) -> Result<Option<Fading>, Failure> {
        let Some(kind) = self.fading else { return Ok(None) };
        let refuse = |cause: &str| Err(Failure::Input(cause.to_owned()));
        let mean = self.mean_gain.unwrap_or(1.0);
        let mut fading = match (kind, inputs.take_channels()) {
            (Kind::Resample { .. }, None) => return refuse("resampling needs --channels FILE"),
            (Kind::Resample { .. }, _) if self.mean_gain.is_some() => {
                return refuse("--mean-gain does not apply to resampling, which keeps the file's");
            }
            (Kind::Resample { whole_rows }, Some((rows, description))) => {
                out.inform(format_args!("resampling {description}"));
                resampled(&rows, whole_rows)?
            }
            (_, Some(_)) => {
                return refuse("--channels and this --fading both give h; try --fading resample");
            }
            (Kind::Rayleigh, None) => Fading::rayleigh(mean)?,
            (Kind::Rician(factor), None) => Fading::rician(factor, mean)?,
            (Kind::Nakagami(m), None) => Fading::nakagami(m, mean)?,
            (Kind::Steady, None) => Fading::steady(mean)?,
        };
        if let Some(exponent) = self.path_loss_exponent {
            let reference = self.reference_loss.unwrap_or(0.0);
            fading = fading.with_path_loss(match (self.disc, &self.distances) {
                (Some([inner, outer]), _) => PathLoss::in_ring(inner, outer, exponent, reference)?,
                (_, at) => {
                    PathLoss::at_distances(at.as_deref().unwrap_or(&[]), exponent, reference)?
                }
            })?;
        }
        Ok(Some(fading.with_shadowing(self.shadowing.unwrap_or(0.0))?))
    }
}

fn resampled(rows: &[Channels], whole_rows: bool) -> Result<Fading, Failure> {
    let gains: Vec<_> = rows.iter().flat_map(Channels::amplitudes).map(|h| h * h).collect();
    match rows {
        _ if !whole_rows => Ok(Fading::resample(&gains)?),
        [first, _, ..] if rows.iter().all(|row| row.sensors() == first.sensors()) => {
            Ok(Fading::resample_instances(&gains, first.sensors())?)
        }
        _ => Err(Failure::Input(
            "resample-rows needs several instances of one size; try --fading resample".to_owned(),
        )),
    }
}

impl DrawFlags {
    /// The data, in which one draw fills `h` if there is a fading.
    pub fn read(
        &self,
        data: &DataFlags,
        models: &[Model],
        seed: u64,
        out: &mut Output,
    ) -> Result<Inputs, Failure> {
        // Resampling needs every instance.
        let open = if self.fading.fading.is_some() { DataFlags::read } else { DataFlags::stream };
        let mut inputs = open(data, models, out)?;
        let Some(fading) = self.fading.fading(&mut inputs, out)? else { return Ok(inputs) };
        let model = models.iter().find(|model| takes(model, CHANNEL)).unwrap_or(&models[0]);
        let (given, _) = inputs.data(model, 0)?;
        let shape = channel_shape(model, &given, CHANNEL, &fading)?;
        let draw = self.draw.unwrap_or(1);
        let h = Channels::from_complex(fading.for_array(&shape).coefficients(
            seed,
            draw - 1,
            shape.iter().product(),
        ))?;
        let origin = format!("{fading}, seed {seed}, draw {draw}");
        let given = Given::Channels(h, shape, Notation::Plain);
        inputs.set(Setting { name: CHANNEL.to_owned(), given, origin });
        Ok(inputs)
    }
}
