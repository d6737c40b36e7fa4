//! Large-scale fading: the loss over a distance, and shadowing.

use std::f64::consts::LN_10;
use std::fmt;
use std::sync::Arc;

use pulp::Simd;

use super::error::{FadingError, not_negative, positive, setting};
use super::math::{exp, ln, normal, uniform};
use super::stream::{Place, Purpose, digest};

/// The natural logarithm of one decibel.
const DECIBEL: f64 = LN_10 / 10.0;

/// A loss of L + 10 α log₁₀ d decibels at distance d, with the exponent α and the reference loss L.
///
/// Distances are in multiples of the reference distance, which is usually 1 m. The law holds below
/// that distance too, so a sensor near the centre of a disc can have any gain.
#[derive(Clone, Debug, PartialEq)]
pub struct PathLoss {
    exponent: f64,
    reference_db: f64,
    sites: Sites,
}

#[derive(Clone, Debug, PartialEq)]
enum Sites {
    Fixed { distances: Arc<[f64]>, gains: Arc<[f64]> },
    Ring { inner: f64, outer: f64 },
}

impl PathLoss {
    /// One sensor at each distance, in every draw.
    pub fn at_distances(
        distances: &[f64],
        exponent: f64,
        reference_loss_db: f64,
    ) -> Result<Self, FadingError> {
        let (exponent, reference_db) = law(exponent, reference_loss_db)?;
        if distances.is_empty() {
            return Err(FadingError::Empty("distances"));
        }
        let gain = |&distance| gain_at(positive("a distance", distance)?, exponent, reference_db);
        let gains = distances.iter().map(gain).collect::<Result<_, _>>()?;
        let sites = Sites::Fixed { distances: distances.into(), gains };
        Ok(Self { exponent, reference_db, sites })
    }

    /// Sensors dropped anew in each draw, evenly over a ring about the receiver. An `inner` radius
    /// of 0 makes it a disc.
    pub fn in_ring(
        inner: f64,
        outer: f64,
        exponent: f64,
        reference_loss_db: f64,
    ) -> Result<Self, FadingError> {
        let (exponent, reference_db) = law(exponent, reference_loss_db)?;
        let outer = positive("the outer radius", outer)?;
        let within = (0.0..=outer).contains(&inner);
        let inner = setting("the inner radius", inner, within, "from 0 to the outer radius")?;
        for radius in [inner, outer].into_iter().filter(|&radius| radius > 0.0) {
            gain_at(radius, exponent, reference_db)?;
        }
        Ok(Self { exponent, reference_db, sites: Sites::Ring { inner, outer } })
    }

    pub(super) fn sensors(&self) -> Option<usize> {
        match &self.sites {
            Sites::Fixed { gains, .. } => Some(gains.len()),
            Sites::Ring { .. } => None,
        }
    }

    /// Scales whole draws, from `place` on.
    #[inline(always)]
    pub(super) fn apply<S: Simd>(&self, place: Place, out: &mut [f64]) {
        match self.sites {
            Sites::Fixed { ref gains, .. } => {
                for draw in out.chunks_exact_mut(gains.len()) {
                    for (gain, path) in draw.iter_mut().zip(&gains[..]) {
                        *gain *= path;
                    }
                }
            }
            Sites::Ring { inner, outer } => {
                let mut positions = place.stream(Purpose::Position);
                let at_edge = -DECIBEL * self.reference_db - self.exponent * outer.ln();
                let (hole, slope) = ((inner / outer).powi(2), -0.5 * self.exponent);
                for gain in out {
                    // (d / outer)² is uniform, as the area within d is.
                    let area = hole + (1.0 - hole) * uniform(positions.bits());
                    *gain *= exp::<S>(at_edge + slope * ln::<S>(area));
                }
            }
        }
    }
}

fn law(exponent: f64, reference_db: f64) -> Result<(f64, f64), FadingError> {
    let exponent = not_negative("the path-loss exponent", exponent)?;
    Ok((exponent, setting("the reference loss", reference_db, true, "finite")?))
}

fn gain_at(distance: f64, exponent: f64, reference_db: f64) -> Result<f64, FadingError> {
    let gain = 10f64.powf(-reference_db / 10.0) * distance.powf(-exponent);
    if gain.is_normal() { Ok(gain) } else { Err(FadingError::OutOfRange(distance)) }
}

/// Scales each gain by a normal number of decibels, of mean 0.
#[inline(always)]
pub(super) fn shadow<S: Simd>(deviation_db: f64, place: Place, out: &mut [f64]) {
    let mut radii = place.stream(Purpose::ShadowRadius);
    let mut angles = place.stream(Purpose::ShadowAngle);
    for gain in out {
        *gain *= exp::<S>(DECIBEL * deviation_db * normal::<S>(radii.bits(), angles.bits()));
    }
}

impl fmt::Display for PathLoss {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match &self.sites {
            Sites::Fixed { distances, .. } => {
                write!(f, "distances(count={}, digest={:016x}", distances.len(), digest(distances))?
            }
            Sites::Ring { inner, outer } => write!(f, "ring(inner={inner:?}, outer={outer:?}")?,
        }
        write!(f, ", exponent={:?}, reference={:?} dB)", self.exponent, self.reference_db)
    }
}
