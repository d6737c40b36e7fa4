//! Runs a program, a chunk of the inner axis at a time.

use pulp::{Arch, Simd, WithSimd};

use super::{Loop, Program, Scalar, Step, count};
use crate::Value;
use crate::graph::{Axes, Axis, Binary, Source, Unary, size_of};

/// Long enough to hide the dispatch of a step, short enough for the registers to stay in cache.
const CHUNK: usize = 256;
const REGISTER_BUDGET: usize = 4096;
/// From this length on, a loop gains by the widest instructions that the processor has.
const WIDE_FROM: usize = 64;

/// Where each axis stands.
pub(crate) type Place = [usize; Axes::BITS as usize];

#[derive(Clone, Copy)]
pub(crate) struct Inputs<'a, T> {
    pub sizes: &'a [usize],
    pub params: &'a [(String, Value)],
    pub roots: &'a [T],
    pub x: &'a [T],
    pub column_starts: &'a [usize],
    pub weights: &'a [T],
    pub row_starts: &'a [usize],
}

impl<'a, T> Inputs<'a, T> {
    pub fn data(sizes: &'a [usize], params: &'a [(String, Value)]) -> Self {
        Self {
            sizes,
            params,
            roots: &[],
            x: &[],
            column_starts: &[],
            weights: &[],
            row_starts: &[],
        }
    }
}

pub(crate) struct Scratch<T> {
    starts: Vec<usize>,
    partials: Vec<T>,
    scalars: Vec<T>,
    registers: Vec<T>,
    /// All zero between loops.
    place: Place,
}

impl<T> Scratch<T> {
    pub const fn new() -> Self {
        Self {
            starts: Vec::new(),
            partials: Vec::new(),
            scalars: Vec::new(),
            registers: Vec::new(),
            place: [0; _],
        }
    }
}

/// The offset of `place` in an array over `axes`, and its stride along `inner`.
#[inline(always)]
pub(crate) fn address(
    axes: &[Axis],
    sizes: &[usize],
    place: &Place,
    inner: Option<Axis>,
) -> (usize, usize) {
    axes.iter().fold((0, 0), |(offset, stride), &axis| {
        let size = sizes[size_of(axis)];
        (offset * size + place[usize::from(axis)], stride * size + usize::from(Some(axis) == inner))
    })
}

/// Moves on, last axis fastest. After the last place it returns false, back at the first.
#[inline]
pub(crate) fn next_place(axes: &[Axis], sizes: &[usize], place: &mut Place) -> bool {
    axes.iter().rev().any(|&axis| {
        let at = &mut place[usize::from(axis)];
        *at = if *at + 1 == sizes[size_of(axis)] { 0 } else { *at + 1 };
        *at != 0
    })
}

/// One loop, to be compiled for each instruction set. No operation is fused or reordered, so all
/// give the same digits.
struct Pass<'a, T> {
    program: &'a Program,
    it: &'a Loop,
    inputs: &'a Inputs<'a, T>,
    scratch: &'a mut Scratch<T>,
    out: &'a mut [T],
}

impl<T: Scalar> WithSimd for Pass<'_, T> {
    type Output = ();

    #[inline(always)]
    fn with_simd<S: Simd>(self, _: S) {
        self.program.run_loop(self.it, self.inputs, self.scratch, self.out);
    }
}

impl Program {
    /// Writes the outputs one after another.
    pub fn run<T: Scalar>(&self, inputs: &Inputs<'_, T>, out: &mut [T]) {
        T::with_scratch(|scratch| {
            scratch.starts.clear();
            let mut ends = [0, 0];
            for (at, axes) in self.arrays.iter().enumerate() {
                let end = &mut ends[usize::from(at >= self.outputs)];
                scratch.starts.push(*end);
                *end += count(axes, inputs.sizes);
            }
            assert_eq!(out.len(), ends[0], "the slice for the results has the wrong length");
            out.fill(T::exact(0.0));
            scratch.partials.clear();
            scratch.partials.resize(ends[1], T::exact(0.0));
            for it in &self.loops {
                let pass = Pass { program: self, it, inputs, scratch, out };
                if T::IS_PLAIN && count(it.inner.as_slice(), inputs.sizes) >= WIDE_FROM {
                    Arch::new().dispatch(pass);
                } else {
                    pass.with_simd(pulp::Scalar::new());
                }
            }
        });
    }

    #[inline(always)]
    fn run_loop<T: Scalar>(
        &self,
        it: &Loop,
        inputs: &Inputs<'_, T>,
        scratch: &mut Scratch<T>,
        out: &mut [T],
    ) {
        let Scratch { starts, partials, scalars, registers, place } = scratch;
        let length = count(it.inner.as_slice(), inputs.sizes);
        let register_count = it.spread.len() + it.vectors.len();
        let width = if length <= 16 {
            length
        } else {
            (REGISTER_BUDGET / register_count).clamp(16, CHUNK).min(length).next_multiple_of(8)
        };
        grow(scalars, it.scalars.len());
        grow(registers, register_count * width + 8);
        // Wide loads and stores are slow across a cache line.
        let padding = registers.as_ptr().align_offset(64).min(8);
        let registers = &mut registers[padding..];
        loop {
            for (at, step) in it.scalars.iter().enumerate() {
                scalars[at] = match *step {
                    Step::Load(source, ref axes) => {
                        let mut value = [T::exact(0.0)];
                        Reader { inputs, partials, starts, place, inner: None }
                            .load(source, axes, &mut value);
                        value[0]
                    }
                    Step::Unary(op, a) => T::unary(op, scalars[a]),
                    Step::Binary(op, a, b) => T::binary(op, scalars[a], scalars[b]),
                };
            }
            for (at, &scalar) in it.spread.iter().enumerate() {
                registers[at * width..][..width].fill(scalars[scalar]);
            }
            let mut done = 0;
            while done < length {
                let chunk = width.min(length - done);
                let reader = Reader { inputs, partials, starts, place, inner: it.inner };
                for (at, step) in it.vectors.iter().enumerate() {
                    let (earlier, rest) = registers.split_at_mut((it.spread.len() + at) * width);
                    let (target, operand) =
                        (&mut rest[..chunk], |at: usize| &earlier[at * width..][..chunk]);
                    match *step {
                        Step::Load(source, ref axes) => reader.load(source, axes, target),
                        Step::Unary(op, a) => unary(op, operand(a), target),
                        Step::Binary(op, a, b) => binary(op, operand(a), operand(b), target),
                    }
                }
                let values = if it.inner.is_some() { &*registers } else { &scalars[..] };
                for store in &it.stores {
                    let (offset, stride) =
                        address(&self.arrays[store.array], inputs.sizes, place, it.inner);
                    let array =
                        if store.array < self.outputs { &mut *out } else { &mut partials[..] };
                    add_to(
                        &mut array[starts[store.array] + offset..],
                        stride,
                        &values[store.register * width..][..chunk],
                    );
                }
                done += chunk;
                if let Some(inner) = it.inner {
                    place[usize::from(inner)] = if done < length { done } else { 0 };
                }
            }
            if !next_place(&it.outer, inputs.sizes, place) {
                return;
            }
        }
    }
}

fn grow<T: Scalar>(buffer: &mut Vec<T>, length: usize) {
    if buffer.len() < length {
        buffer.resize(length, T::exact(0.0));
    }
}

struct Reader<'a, T> {
    inputs: &'a Inputs<'a, T>,
    partials: &'a [T],
    starts: &'a [usize],
    place: &'a Place,
    inner: Option<Axis>,
}

impl<T: Scalar> Reader<'_, T> {
    #[inline(always)]
    fn load(&self, source: Source, axes: &[Axis], target: &mut [T]) {
        let inputs = self.inputs;
        let (offset, stride) = address(axes, inputs.sizes, self.place, self.inner);
        match source {
            Source::Constant { bits, exact: true } => target.fill(T::exact(f64::from_bits(bits))),
            Source::Constant { bits, exact: false } => {
                target.fill(T::rounded(f64::from_bits(bits)))
            }
            Source::Size(at) => target.fill(T::exact(inputs.sizes[at] as f64)),
            Source::Root(at) => target.fill(inputs.roots[at]),
            Source::Param(at) => {
                gather(&inputs.params[at].1.numbers[offset..], stride, target, T::exact)
            }
            Source::Var(at) => {
                gather(&inputs.x[inputs.column_starts[at] + offset..], stride, target, |x| x)
            }
            Source::Weight(at) => {
                gather(&inputs.weights[inputs.row_starts[at] + offset..], stride, target, |x| x)
            }
            Source::Partial(at) => {
                gather(&self.partials[self.starts[at] + offset..], stride, target, |x| x)
            }
            Source::Diagonal => {
                for (step, value) in target.iter_mut().enumerate() {
                    let at = |axis| {
                        self.place[usize::from(axis)]
                            + if Some(axis) == self.inner { step } else { 0 }
                    };
                    *value = T::exact(f64::from(at(axes[0]) == at(axes[1])));
                }
            }
        }
    }
}

#[inline(always)]
fn gather<S: Copy, T>(source: &[S], stride: usize, target: &mut [T], convert: impl Fn(S) -> T) {
    if stride == 1 {
        let source = &source[..target.len()];
        target.iter_mut().zip(source).for_each(|(value, &entry)| *value = convert(entry));
    } else {
        target.iter_mut().enumerate().for_each(|(at, value)| *value = convert(source[at * stride]));
    }
}

#[inline(always)]
fn add_to<T: Scalar>(array: &mut [T], stride: usize, values: &[T]) {
    let add = |a, b| T::binary(Binary::Add, a, b);
    match stride {
        0 => {
            // Separate lanes let the additions run side by side, and keep the partial sums short.
            let (groups, rest) = values.as_chunks::<4>();
            let lanes = groups.iter().fold([T::exact(0.0); 4], |sum, next| {
                std::array::from_fn(|i| add(sum[i], next[i]))
            });
            let sum = rest
                .iter()
                .copied()
                .fold(add(add(lanes[0], lanes[2]), add(lanes[1], lanes[3])), add);
            array[0] = add(array[0], sum);
        }
        1 => array[..values.len()]
            .iter_mut()
            .zip(values)
            .for_each(|(entry, &value)| *entry = add(*entry, value)),
        _ => array
            .iter_mut()
            .step_by(stride)
            .zip(values)
            .for_each(|(entry, &value)| *entry = add(*entry, value)),
    }
}

// Each operation gets a loop of its own, which the compiler can turn into SIMD.

#[inline(always)]
fn unary<T: Scalar>(op: Unary, a: &[T], target: &mut [T]) {
    macro_rules! each {
        ($($op:ident)*) => {
            match op {
                $(Unary::$op => target.iter_mut().zip(a).for_each(|(value, &a)| *value = T::unary(Unary::$op, a)),)*
            }
        };
    }
    each!(Neg Square Sqrt Log LogOnePlus Exp Sin Cos Abs Sign);
}

#[inline(always)]
fn binary<T: Scalar>(op: Binary, a: &[T], b: &[T], target: &mut [T]) {
    let triples = target.iter_mut().zip(a).zip(b);
    macro_rules! each {
        ($($op:ident)*) => {
            match op {
                $(Binary::$op => triples.for_each(|((value, &a), &b)| *value = T::binary(Binary::$op, a, b)),)*
            }
        };
    }
    each!(Add Sub Mul Div Ratio Pow Min Max AtMost Gate);
}
