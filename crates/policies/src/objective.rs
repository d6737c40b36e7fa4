//! The optimal value alone, for draw after draw of the channels.

use aircomp_model::Data;

use crate::{MinPower, NoOptimum, PeakPower, SumPower, policy::Formula};

/// The optimal value of a built-in model, as a function of the power gains |h|².
///
/// It holds working memory, so each thread needs a clone of its own.
#[derive(Clone, Debug)]
pub struct Objective {
    form: Form,
    amplitudes: Vec<f64>,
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
        Some(Self { form, amplitudes: Vec::new() })
    }

    /// One outcome for each draw of `sensors` power gains. Only the first call allocates.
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
        for (gains, outcome) in power_gains.chunks_exact(sensors).zip(outcomes) {
            *outcome = self.careful(gains);
        }
    }

    /// By the full closed form, which copes with gains of any magnitude.
    fn careful(&mut self, gains: &[f64]) -> Result<f64, NoOptimum> {
        if let Some(index) = gains.iter().position(|gain| !(0.0..f64::INFINITY).contains(gain)) {
            return Err(NoOptimum::BadAmplitude { index });
        }
        self.amplitudes.clear();
        self.amplitudes.extend(gains.iter().map(|gain| gain.sqrt()));
        let formula: &dyn Formula = match &self.form {
            Form::Sum(it) => it,
            Form::Min(it) => it,
            Form::Peak(it) => it,
        };
        Ok(formula.optimum(&self.amplitudes, None)?.objective)
    }
}
