//! The time that the generators take on one thread, beside that of their random bits alone.
//!
//! It prints one JSON object, of seconds for 100 million gains, for `simulation.py`.

#[allow(dead_code, reason = "only the bits are timed")]
#[path = "../crates/channels/src/fading/stream.rs"]
mod stream;

use std::hint::black_box;
use std::time::Instant;

use aircomp_channels::{Fading, FadingError, PathLoss};
use pulp::{Arch, Simd, WithSimd};

use stream::{Place, Purpose};

const SENSORS: usize = 100;
const BLOCK: usize = 20;
const ROUNDS: u32 = 100;

struct Bits<'a>(Place, &'a mut [f64]);

impl WithSimd for Bits<'_> {
    type Output = ();

    #[inline(always)]
    fn with_simd<S: Simd>(self, _: S) {
        let mut stream = self.0.stream(Purpose::Magnitude);
        for value in self.1 {
            *value = f64::from_bits(stream.bits());
        }
    }
}

/// The time for a million draws, at the pace of the best of many short rounds.
fn seconds(fill: impl Fn(u64, &mut [f64])) -> f64 {
    let mut out = vec![0.0; BLOCK * SENSORS];
    let round = |_| {
        let began = Instant::now();
        for first in (0..1_000_000 / u64::from(ROUNDS)).step_by(BLOCK) {
            fill(first, black_box(&mut out));
        }
        began.elapsed().as_secs_f64()
    };
    (0..ROUNDS).map(round).fold(f64::INFINITY, f64::min) * f64::from(ROUNDS)
}

fn main() -> Result<(), FadingError> {
    let bits = seconds(|first, out| Arch::new().dispatch(Bits(Place::new(0, SENSORS, first), out)));
    print!(r#"{{"random bits": {bits}"#);
    let ring = PathLoss::in_ring(10.0, 100.0, 3.5, 30.0)?;
    let cell = Fading::rayleigh(1.0)?.with_path_loss(ring)?.with_shadowing(8.0)?;
    for (name, fading) in [
        ("Rayleigh", Fading::rayleigh(1.0)?),
        ("Rician", Fading::rician(4.0, 1.0)?),
        ("Nakagami", Fading::nakagami(2.0, 1.0)?),
        ("Rayleigh, ring, shadowing", cell),
    ] {
        print!(
            r#", "{name}": {}"#,
            seconds(|first, out| fading.power_gains(0, first, SENSORS, out))
        );
    }
    println!("}}");
    Ok(())
}
