//! The work of one draw, in plain double precision.

use pulp::{Arch, Simd, WithSimd};

use super::DrawFault;
use super::machine::{Machine, Slot, Step};
use super::search::{self, End, Miss};
use crate::Parameter;
use crate::syntax::Comparator;

/// Sides of an assumption that are closer than this, relative to their size, are left undecided.
const MARGIN: f64 = 1e-9;

/// What the numbers of a draw are.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Given {
    Values,
    Squares,
}

#[derive(Clone, Debug)]
pub(super) struct Plan {
    pub machine: Machine,
    /// Indexed by [`Given`]: where the draw goes, and the steps that derive its other form.
    pub inputs: [(Slot, Vec<Step>); 2],
    pub stages: Vec<Stage>,
    pub value: Slot,
}

#[derive(Clone, Debug)]
pub(super) enum Stage {
    Run(Vec<Step>),
    /// An assumption: its left side less its right, and the sum of their magnitudes.
    Check {
        comparator: Comparator,
        difference: Slot,
        size: Slot,
    },
    Solve(Box<Equation>),
    /// The data is at fault, whatever the draw.
    Fail(DrawFault),
}

#[derive(Clone, Debug)]
pub(super) struct Equation {
    pub unknown: Slot,
    /// The steps that depend on the unknown.
    pub steps: Vec<Step>,
    pub residual: Slot,
    pub rises: bool,
    /// The lower and the upper end, and whether each is strict.
    pub ends: [(Slot, bool); 2],
    /// The same for every draw, so that no result depends on the draws before it.
    pub start: f64,
    pub fault: DrawFault,
}

impl Plan {
    /// The outcome for a draw within range, or `None` if only bounds on the rounding can decide it.
    pub fn run(&mut self, draw: &[f64], given: Given) -> Option<Result<f64, DrawFault>> {
        let (machine, (input, conversion)) = (&mut self.machine, &self.inputs[given as usize]);
        machine.write(*input).copy_from_slice(draw);
        if !conversion.is_empty() {
            machine.run(conversion);
        }
        for stage in &self.stages {
            match *stage {
                Stage::Run(ref steps) => machine.run(steps),
                Stage::Check { comparator, difference, size } => {
                    if !holds(comparator, machine.read(difference), machine.read(size))? {
                        return Some(Err(DrawFault::Assumption));
                    }
                }
                Stage::Solve(ref equation) => match equation.solve(machine) {
                    Ok(root) => machine.write(equation.unknown)[0] = root,
                    Err(Miss::NoRoot) => return Some(Err(equation.fault)),
                    Err(Miss::Unclear) => return None,
                },
                Stage::Fail(fault) => return Some(Err(fault)),
            }
        }
        let value = machine.read(self.value)[0];
        Some(if value.is_finite() { Ok(value) } else { Err(DrawFault::Undefined) })
    }
}

impl Equation {
    fn solve(&self, machine: &mut Machine) -> Result<f64, Miss> {
        let ends = self.ends.map(|(slot, strict)| End { value: machine.read(slot)[0], strict });
        let sign = if self.rises { 1.0 } else { -1.0 };
        let residual = |trial| {
            machine.write(self.unknown)[0] = trial;
            machine.run(&self.steps);
            sign * machine.read(self.residual)[0]
        };
        search::root(residual, self.start, ends)
    }
}

fn holds(comparator: Comparator, differences: &[f64], sizes: &[f64]) -> Option<bool> {
    let (mut all_clear, mut broken) = (true, false);
    for (&difference, &size) in differences.iter().zip(sizes) {
        let clear = difference.abs() > MARGIN * size;
        let met = match comparator {
            Comparator::Less | Comparator::AtMost => difference < 0.0,
            Comparator::Greater | Comparator::AtLeast => difference > 0.0,
            Comparator::Equal => false,
        };
        all_clear &= clear;
        broken |= clear & !met;
    }
    (broken || all_clear).then_some(!broken)
}

/// Asks whether all of some numbers are surely within a parameter's range.
pub(super) struct Within<'a> {
    numbers: &'a [f64],
    least: f64,
    most: f64,
}

impl<'a> Within<'a> {
    pub fn range(parameter: &Parameter, given: Given, numbers: &'a [f64]) -> bool {
        // A zero is excused, as it is in measured gains.
        let inward = |end: f64| if end == 0.0 { 0.0 } else { end.next_up() };
        let least = parameter.lower().map_or(-f64::MAX, |end| inward(end.value));
        let most = parameter.upper().map_or(f64::MAX, |end| end.value.next_down());
        let (least, most) = match given {
            Given::Values => (least, most),
            Given::Squares => (inward(least.max(0.0).powi(2)), (most * most.abs()).next_down()),
        };
        Arch::new().dispatch(Self { numbers, least, most })
    }
}

impl WithSimd for Within<'_> {
    type Output = bool;

    #[inline(always)]
    fn with_simd<S: Simd>(self, _: S) -> bool {
        let mut all = true;
        for &number in self.numbers {
            all &= (self.least <= number) & (number <= self.most);
        }
        all
    }
}
