//! From a value to its place along an axis.

/// Decibels are 10 log₁₀ of the value, which for dBm is in watts.
#[derive(Clone, Copy, Debug, PartialEq, Eq, clap::ValueEnum)]
pub enum Scale {
    Linear,
    Log,
    Db,
    Dbm,
}

impl Scale {
    /// Logarithmic if the values are positive, cover a wide range, and are spread more evenly so.
    pub fn suiting(values: impl IntoIterator<Item = f64>) -> Self {
        const WIDE: f64 = 20.0;
        let mut values: Vec<f64> = values.into_iter().filter(|it| it.is_finite()).collect();
        values.sort_by(f64::total_cmp);
        let [least, .., most] = values[..] else { return Self::Linear };
        if least <= 0.0 || most / least < WIDE {
            return Self::Linear;
        }
        let unevenness = |scale: Self| -> f64 {
            let (from, to) = (scale.apply(least), scale.apply(most));
            let even = |rank: usize| rank as f64 / (values.len() - 1) as f64;
            let places = values.iter().map(|&value| (scale.apply(value) - from) / (to - from));
            places.enumerate().map(|(rank, place)| (place - even(rank)).abs()).sum()
        };
        if unevenness(Self::Log) < unevenness(Self::Linear) { Self::Log } else { Self::Linear }
    }

    /// The coordinate in which the axis is even. It is not finite where the value has no place.
    pub(super) fn apply(self, value: f64) -> f64 {
        match self {
            Self::Linear => value,
            Self::Log => value.log10(),
            Self::Db => 10.0 * value.log10(),
            Self::Dbm => 10.0 * value.log10() + 30.0,
        }
    }

    pub(super) fn unit(self) -> Option<&'static str> {
        match self {
            Self::Linear | Self::Log => None,
            Self::Db => Some("dB"),
            Self::Dbm => Some("dBm"),
        }
    }
}

/// The coordinates at the two ends of an axis.
#[derive(Clone, Copy, Debug)]
pub struct Span {
    pub from: f64,
    pub to: f64,
    /// Every coordinate is a whole number, so no tick should fall between two.
    pub is_whole: bool,
}

impl Span {
    /// Holds the finite `coordinates` with a margin, if there are any.
    pub fn around(coordinates: impl Iterator<Item = f64> + Clone) -> Option<Self> {
        /// Differences below this share are rounding, which must not look like a trend.
        const FLAT: f64 = 1e-9;
        let finite = coordinates.filter(|it| it.is_finite());
        let (least, most) = (finite.clone().reduce(f64::min)?, finite.clone().reduce(f64::max)?);
        let (size, half) = (least.abs().max(most.abs()), most / 2.0 - least / 2.0);
        let margin = match size {
            ..1e-300 => 1.0,
            _ if half < FLAT * size => 0.1 * size,
            _ => 0.09 * half,
        };
        let (from, to) = ((least - margin).max(f64::MIN), (most + margin).min(f64::MAX));
        Some(Self { from, to, is_whole: half > 0.0 && finite.clone().all(|it| it.fract() == 0.0) })
    }

    /// Half the length, which cannot overflow.
    pub fn half(self) -> f64 {
        self.to / 2.0 - self.from / 2.0
    }

    /// 0 at the start and 1 at the end.
    pub fn share(self, coordinate: f64) -> f32 {
        ((coordinate / 2.0 - self.from / 2.0) / self.half()) as f32
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_scale_suits_the_spacing_and_not_only_the_range() {
        assert_eq!(Scale::suiting([1.0, 10.0, 100.0, f64::NAN]), Scale::Log);
        assert_eq!(Scale::suiting((1..=1000).map(f64::from)), Scale::Linear);
        assert_eq!(Scale::suiting([1.0, 2.0, 4.0]), Scale::Linear);
        assert_eq!(Scale::suiting([0.0, 1.0, 10.0, 100.0]), Scale::Linear);
    }

    #[test]
    fn rounding_noise_is_drawn_flat() {
        let span = Span::around([1.0, 1.0 + 1e-14].into_iter()).unwrap();
        assert_eq!(span.share(1.0), span.share(1.0 + 1e-14));
    }
}
