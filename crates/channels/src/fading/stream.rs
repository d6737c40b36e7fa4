//! Random bits as a function of their position, so that any part of a run can be made on its own.
//!
//! The generator is SplitMix64 (Steele, Lea and Flood). A second key, applied between its two
//! rounds, keeps two streams from being shifted copies of each other.

/// 2⁶⁴ divided by the golden ratio.
const STEP: u64 = 0x9e37_79b9_7f4a_7c15;

/// What a stream is used for. A change to these numbers changes every seeded result.
#[derive(Clone, Copy)]
pub(super) enum Purpose {
    Magnitude = 1,
    Phase = 2,
    Acceptance = 3,
    Boost = 4,
    Position = 5,
    ShadowRadius = 6,
    ShadowAngle = 7,
    ScatterAngle = 8,
}

#[derive(Clone, Copy)]
pub(super) struct Stream {
    counter: u64,
    key: u64,
}

impl Stream {
    /// The next 64 bits.
    #[inline(always)]
    pub fn bits(&mut self) -> u64 {
        self.counter = self.counter.wrapping_add(STEP);
        mix(self.counter, self.key)
    }

    /// The next number of `0..count`, with a bias of at most `count` in 2⁶⁴.
    #[inline(always)]
    pub fn below(&mut self, count: usize) -> usize {
        ((u128::from(self.bits()) * count as u128) >> 64) as usize
    }
}

/// A place in the gains of a run, which are numbered on from one draw to the next.
#[derive(Clone, Copy)]
pub(super) struct Place {
    run: u64,
    position: u64,
}

impl Place {
    pub fn new(seed: u64, sensors: usize, position: u64) -> Self {
        Self { run: absorb(absorb(0, seed), sensors as u64), position }
    }

    /// The stream that starts here, with 64 bits for each gain.
    #[inline(always)]
    pub fn stream(self, purpose: Purpose) -> Stream {
        let origin = absorb(self.run, purpose as u64);
        let counter = origin.wrapping_add(self.position.wrapping_mul(STEP));
        Stream { counter, key: absorb(origin, 0) }
    }

    /// The place `offset` gains on, in streams that are independent of these.
    pub fn retry(self, offset: usize) -> Self {
        Self { run: absorb(self.run, 0), position: self.position.wrapping_add(offset as u64) }
    }
}

/// A fingerprint of a list of numbers.
pub(super) fn digest(numbers: &[f64]) -> u64 {
    numbers.iter().fold(0, |state, number| absorb(state, number.to_bits()))
}

#[inline(always)]
fn absorb(state: u64, word: u64) -> u64 {
    mix(state.wrapping_add(STEP) ^ word, 0)
}

#[inline(always)]
fn mix(z: u64, key: u64) -> u64 {
    let z = (z ^ (z >> 30)).wrapping_mul(0xbf58_476d_1ce4_e5b9);
    let z = (z ^ (z >> 27) ^ key).wrapping_mul(0x94d0_49bb_1331_11eb);
    z ^ (z >> 31)
}
