//! Steps over whole arrays of fixed sizes, in SIMD, within one block of memory.

use std::ops::Range;

use pulp::{Arch, Simd, WithSimd};

use crate::graph::{Binary, Unary};
use crate::program::Scalar;

/// Arrays are aligned and padded to this many numbers, the widest register. The padding is junk.
const ROW: usize = 8;
/// 128 MB for each thread.
const MOST_NUMBERS: usize = 1 << 24;

/// Where an array lies.
#[derive(Clone, Copy, Debug)]
pub(super) struct Slot {
    start: usize,
    length: usize,
}

impl Slot {
    fn numbers(self) -> Range<usize> {
        self.start..self.start + self.length
    }

    fn rows(self) -> Range<usize> {
        self.start..self.start + self.length.next_multiple_of(ROW)
    }
}

/// Fills a slot from slots that were allotted before it.
#[derive(Clone, Debug)]
pub(super) struct Step {
    pub target: Slot,
    pub operation: Operation,
}

#[derive(Clone, Debug)]
pub(super) enum Operation {
    Unary(Unary, Slot),
    /// One of the operands may be a single number.
    Binary(Binary, Slot, Slot),
    /// The entries at these offsets.
    Gather(Slot, Box<[usize]>),
    /// The sum of each run of equal length.
    Sum(Slot),
}

#[derive(Debug)]
pub(super) struct Machine {
    arch: Arch,
    buffer: Vec<f64>,
    /// The part of `buffer` that is in use. It starts on a row's boundary.
    used: Range<usize>,
}

impl Clone for Machine {
    fn clone(&self) -> Self {
        Self::holding(&self.buffer[self.used.clone()], self.used.len())
    }
}

impl Machine {
    pub fn new() -> Self {
        Self::holding(&[], 0)
    }

    fn holding(numbers: &[f64], capacity: usize) -> Self {
        let mut buffer = vec![0.0; capacity + ROW];
        let start = buffer.as_ptr().align_offset(ROW * size_of::<f64>()).min(ROW);
        let used = start..start + numbers.len();
        buffer[used.clone()].copy_from_slice(numbers);
        Self { arch: Arch::new(), buffer, used }
    }

    pub fn has_room(&self, length: usize) -> bool {
        length <= MOST_NUMBERS - self.used.len()
    }

    /// Room for an array, unless that passes the limit on memory.
    pub fn allot(&mut self, length: usize) -> Option<Slot> {
        let slot = Slot { start: self.used.len(), length };
        if !self.has_room(length) {
            return None;
        }
        if slot.rows().end + ROW > self.buffer.len() {
            *self = Self::holding(&self.buffer[self.used.clone()], 2 * slot.rows().end);
        }
        self.used.end += slot.rows().len();
        Some(slot)
    }

    #[inline]
    pub fn read(&self, slot: Slot) -> &[f64] {
        &self.buffer[self.used.start..][slot.numbers()]
    }

    #[inline]
    pub fn write(&mut self, slot: Slot) -> &mut [f64] {
        &mut self.buffer[self.used.start..][slot.numbers()]
    }

    #[inline]
    pub fn run(&mut self, steps: &[Step]) {
        self.arch.dispatch(Run { steps, memory: &mut self.buffer[self.used.clone()] });
    }
}

struct Run<'a> {
    steps: &'a [Step],
    memory: &'a mut [f64],
}

impl WithSimd for Run<'_> {
    type Output = ();

    #[inline(always)]
    fn with_simd<S: Simd>(self, simd: S) {
        for Step { target, operation } in self.steps {
            let (known, out) = self.memory[..target.rows().end].split_at_mut(target.start);
            match (operation, target.length) {
                (&Operation::Unary(op, a), 1) => out[0] = f64::unary(op, known[a.start]),
                (&Operation::Binary(op, a, b), 1) => {
                    out[0] = f64::binary(op, known[a.start], known[b.start])
                }
                (&Operation::Sum(a), 1) => out[0] = sum(simd, &known[a.numbers()]),
                (&Operation::Unary(op, a), _) => unary(simd, op, &known[a.rows()], out),
                (&Operation::Binary(op, a, b), _) => binary(simd, op, known, (a, b), out),
                (&Operation::Sum(a), length) => {
                    let runs = known[a.numbers()].chunks_exact(a.length / length);
                    for (value, run) in out.iter_mut().zip(runs) {
                        *value = sum(simd, run);
                    }
                }
                (Operation::Gather(a, offsets), _) => {
                    for (value, offset) in out.iter_mut().zip(offsets) {
                        *value = known[a.start + offset];
                    }
                }
            }
        }
    }
}

#[inline(always)]
fn sum<S: Simd>(simd: S, terms: &[f64]) -> f64 {
    let (whole, rest) = S::as_simd_f64s(terms);
    let (pairs, odd) = whole.as_chunks();
    let mut sums = [odd.first().copied().unwrap_or(simd.splat_f64s(0.0)), simd.splat_f64s(0.0)];
    for &[first, second] in pairs {
        sums = [simd.add_f64s(sums[0], first), simd.add_f64s(sums[1], second)];
    }
    simd.reduce_sum_f64s(simd.add_f64s(sums[0], sums[1])) + rest.iter().sum::<f64>()
}

#[inline(always)]
fn unary<S: Simd>(simd: S, op: Unary, a: &[f64], out: &mut [f64]) {
    macro_rules! each {
        (|$a:ident| $value:expr) => {
            for (value, &$a) in S::as_mut_simd_f64s(out).0.iter_mut().zip(S::as_simd_f64s(a).0) {
                *value = $value;
            }
        };
    }
    match op {
        Unary::Neg => each!(|a| simd.neg_f64s(a)),
        Unary::Square => each!(|a| simd.mul_f64s(a, a)),
        Unary::Sqrt => each!(|a| simd.sqrt_f64s(a)),
        Unary::Abs => each!(|a| simd.abs_f64s(a)),
        _ => out.iter_mut().zip(a).for_each(|(value, &a)| *value = f64::unary(op, a)),
    }
}

/// Each operation treats zero divisors and NaN as [`Scalar::binary`] does.
#[inline(always)]
fn binary<S: Simd>(simd: S, op: Binary, known: &[f64], (a, b): (Slot, Slot), out: &mut [f64]) {
    macro_rules! each {
        (|$a:ident, $b:ident| $value:expr) => {{
            let out = S::as_mut_simd_f64s(out).0.iter_mut();
            let left = S::as_simd_f64s(&known[a.rows()]).0;
            let right = S::as_simd_f64s(&known[b.rows()]).0;
            if a.length == 1 {
                let $a = simd.splat_f64s(known[a.start]);
                for (value, &$b) in out.zip(right) {
                    *value = $value;
                }
            } else if b.length == 1 {
                let $b = simd.splat_f64s(known[b.start]);
                for (value, &$a) in out.zip(left) {
                    *value = $value;
                }
            } else {
                for ((value, &$a), &$b) in out.zip(left).zip(right) {
                    *value = $value;
                }
            }
        }};
    }
    let (zero, nan) = (simd.splat_f64s(0.0), simd.splat_f64s(f64::NAN));
    match op {
        Binary::Add => each!(|a, b| simd.add_f64s(a, b)),
        Binary::Sub => each!(|a, b| simd.sub_f64s(a, b)),
        Binary::Mul => each!(|a, b| simd.mul_f64s(a, b)),
        Binary::Div => {
            each!(|a, b| simd.div_f64s(a, simd.select_f64s(simd.equal_f64s(b, zero), nan, b)))
        }
        Binary::Ratio => each!(|a, b| simd.div_f64s(a, simd.add_f64s(b, zero))),
        Binary::Min => each!(|a, b| choose(simd, simd.less_than_or_equal_f64s(a, b), a, b)),
        Binary::Max => each!(|a, b| choose(simd, simd.less_than_or_equal_f64s(b, a), a, b)),
        _ => {
            let entry = |slot: Slot, at: usize| known[slot.start + at.min(slot.length - 1)];
            for (at, value) in out.iter_mut().enumerate() {
                *value = f64::binary(op, entry(a, at), entry(b, at));
            }
        }
    }
}

/// `a` where it is preferred or NaN, and else `b`.
#[inline(always)]
fn choose<S: Simd>(simd: S, preferred: S::m64s, a: S::f64s, b: S::f64s) -> S::f64s {
    simd.select_f64s(simd.equal_f64s(a, a), simd.select_f64s(preferred, a, b), a)
}
