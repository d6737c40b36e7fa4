//! The optimal value alone, for draw after draw of the channels.

use aircomp_model::Data;
use pulp::Simd;

use crate::{
    MinPower, NoOptimum, PeakPower, SumPower, abreast,
    batch::Invalid,
    lanes::Lanes,
    pass::{self, Kernel},
    policy::Formula,
};

/// The optimal value of a built-in model, as a function of the power gains |h|².
///
/// Like [`MinPower`], it gives 0 for ε ≥ K, where the model file has no closed form.
/// It holds working memory, so each thread needs a clone of its own.
#[derive(Clone, Debug)]
pub struct Objective {
    form: Form,
    amplitudes: Vec<f64>,
    columns: Vec<f64>,
}

#[derive(Clone, Copy, Debug)]
enum Form {
    Sum(SumPower),
    Min(MinPower),
    Peak(PeakPower),
}

impl Objective {
    /// For the built-in of that name, with the numbers that an instance's `data()` holds.
    ///
    /// `None` if there is no such built-in, or a scalar of it is not a positive number in `data`.
    pub fn new(builtin: &str, data: &Data) -> Option<Self> {
        let scalar = |name| data.get(name)?.as_scalar();
        let noise_power = scalar("sigma2")?;
        let form = match builtin {
            "sum-power" => Form::Sum(SumPower::new(scalar("P")?, noise_power).ok()?),
            "min-power" => Form::Min(MinPower::new(scalar("eps")?, noise_power).ok()?),
            "peak-power" => Form::Peak(PeakPower::new(scalar("Pmax")?, noise_power).ok()?),
            _ => return None,
        };
        Some(Self { form, amplitudes: Vec::new(), columns: Vec::new() })
    }

    /// One outcome for each draw of `sensors` power gains. Nothing is allocated once the
    /// working memory has grown to their size.
    ///
    /// # Panics
    ///
    /// Unless `power_gains` holds one draw, of at least one sensor, for each outcome.
    pub fn evaluate(
        &mut self,
        power_gains: &[f64],
        sensors: usize,
        outcomes: &mut [Result<f64, NoOptimum>],
    ) {
        assert_eq!(power_gains.len(), sensors * outcomes.len(), "one draw for each outcome");
        // One scan of the whole batch is cheaper than one for each draw.
        let all_valid = pass::sum(power_gains, &Invalid) == [0.0];
        let (columns, is_small) = (&mut self.columns, sensors <= abreast::MOST_SENSORS);
        match &self.form {
            Form::Min(it) if is_small => abreast::objectives(it, power_gains, columns, outcomes),
            Form::Peak(it) if is_small => abreast::objectives(it, power_gains, columns, outcomes),
            _ => outcomes.fill(Err(NoOptimum::OutOfRange)),
        }
        for (gains, outcome) in power_gains.chunks_exact(sensors).zip(outcomes) {
            let bad = || gains.iter().position(|gain| !(0.0..f64::INFINITY).contains(gain));
            *outcome = match if all_valid { None } else { bad() } {
                Some(index) => Err(NoOptimum::BadAmplitude { index }),
                None if outcome.is_ok() => continue,
                None => self.of(gains),
            };
        }
    }

    /// One draw on its own, whatever its size and its gains.
    #[inline]
    fn of(&mut self, gains: &[f64]) -> Result<f64, NoOptimum> {
        let h = &mut self.amplitudes;
        match self.form {
            Form::Sum(policy) => policy.error(gains),
            Form::Min(policy) => policy.power(amplitudes(gains, h)),
            Form::Peak(policy) => Ok(policy.optimum(amplitudes(gains, h), None)?.objective),
        }
    }
}

fn amplitudes<'a>(gains: &[f64], buffer: &'a mut Vec<f64>) -> &'a [f64] {
    pass::set_length(buffer, gains.len());
    pass::write(gains, buffer, &SquareRoot);
    buffer
}

struct SquareRoot;

impl Kernel<1> for SquareRoot {
    #[inline(always)]
    fn terms<S: Simd>(&self, gain: Lanes<S>) -> [Lanes<S>; 1] {
        [gain.sqrt()]
    }
}
