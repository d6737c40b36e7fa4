//! Data that are confirmed to lie within the ranges and to meet the assumptions.

use std::cell::RefCell;

use aircomp_kernel::names::mention;
use aircomp_kernel::proof::within;
use aircomp_model::syntax::{Comparator, Comparison};

use super::arithmetic::{Dual, Gap, Real, enclose_solution};
use super::frame::Frame;
use super::meter::Meter;
use super::plan::{Meaning, Plan, entry_name, subscripts};
use super::roots::Census;
use super::sample::Sample;

pub struct Scene {
    /// The doubles nearest to `values`.
    pub sample: Sample,
    /// The entries of each parameter.
    pub values: Vec<Vec<Dual>>,
    pub bits: usize,
    /// The entries that solve an equality assumption, and that no short decimal gives exactly.
    pub inexact: Vec<String>,
    /// What is known so far of each root.
    pub roots: RefCell<Vec<Option<Census>>>,
}

impl Scene {
    /// Reads `sample`, and confirms its ranges and the assumptions.
    pub fn admit(plan: &Plan, sample: &Sample, bits: usize, meter: &Meter) -> Option<Self> {
        let scene = Self::read(plan, sample, bits, meter)?.assuming(plan, meter)?;
        scene.is_in_range(plan, meter).then_some(scene)
    }

    /// Takes `sample` as the decimals that it prints as, with nothing confirmed.
    pub fn read(plan: &Plan, sample: &Sample, bits: usize, meter: &Meter) -> Option<Self> {
        meter.spend(20 + 2 * sample.values.iter().map(Vec::len).sum::<usize>()).ok()?;
        let read = |entries: &Vec<f64>| {
            entries.iter().map(|&it| Real::printed(it, bits).map(Dual::from)).collect()
        };
        let values = sample.values.iter().map(read).collect::<Option<_>>()?;
        Some(Self::new(plan, sample.clone(), values, bits))
    }

    /// Confirms the assumptions, and moves entries to meet any equalities.
    pub fn assuming(mut self, plan: &Plan, meter: &Meter) -> Option<Self> {
        let (equalities, others): (Vec<_>, Vec<_>) =
            plan.all().assumptions.iter().partition(|it| it.comparator == Comparator::Equal);
        if !self.meets(plan, &equalities, meter) {
            self = self.solving(plan, &equalities, meter)?;
        }
        self.meets(plan, &others, meter).then_some(self)
    }

    /// Whether `sizes` meet the assumptions that are about nothing else.
    pub fn allows_sizes(plan: &Plan, sizes: &[usize], meter: &Meter) -> bool {
        let is_about_sizes = |assumption: &&Comparison| {
            plan.reach(&assumption.difference()).iter().all(|it| matches!(it, Meaning::Size(_)))
        };
        let assumptions: Vec<_> = plan.all().assumptions.iter().filter(is_about_sizes).collect();
        let sample = Sample { sizes: sizes.to_vec(), values: Vec::new() };
        Self::new(plan, sample, Vec::new(), plan.bits).meets(plan, &assumptions, meter)
    }

    fn new(plan: &Plan, sample: Sample, values: Vec<Vec<Dual>>, bits: usize) -> Self {
        let roots = RefCell::new(vec![None; plan.all().roots.len()]);
        Self { sample, values, bits, inexact: Vec::new(), roots }
    }

    /// The same with one entry replaced, and nothing confirmed.
    pub fn with_entry(&self, plan: &Plan, param: usize, entry: usize, value: Real) -> Self {
        let mut values = self.values.clone();
        values[param][entry] = value.into();
        Self::new(plan, self.sample.clone(), values, self.bits)
    }

    pub fn is_in_range(&self, plan: &Plan, meter: &Meter) -> bool {
        let frame = Frame::new(plan, self, meter);
        let mut limits =
            plan.all().params.iter().flat_map(|it| within(&mention(&it.symbol), &it.range));
        limits.all(|limit| frame.meets(&limit, &Vec::new()))
    }

    /// An assumption about a root means nothing unless that root is the only one.
    pub fn meets(&self, plan: &Plan, assumptions: &[&Comparison], meter: &Meter) -> bool {
        let frame = Frame::new(plan, self, meter);
        let is_settled = |meaning| match meaning {
            Meaning::Root(at) => frame.census(at, true).is_single(),
            _ => true,
        };
        assumptions.iter().all(|it| {
            frame.meets(it, &Vec::new())
                && (plan.all().roots.is_empty()
                    || plan.reach(&it.difference()).into_iter().all(is_settled))
        })
    }

    fn with_entries(&self, plan: &Plan, entries: impl IntoIterator<Item = Dual>) -> Self {
        let mut entries = entries.into_iter();
        let values = self.values.iter().map(|old| entries.by_ref().take(old.len()).collect());
        Self::new(plan, self.sample.clone(), values.collect(), self.bits)
    }

    fn solving(&self, plan: &Plan, equalities: &[&Comparison], meter: &Meter) -> Option<Self> {
        // A root carries no slopes in the data.
        let is_root = |meaning: &Meaning| matches!(meaning, Meaning::Root(_));
        if equalities.iter().any(|it| plan.reach(&it.difference()).iter().any(is_root)) {
            return None;
        }
        let equations = |entries: Vec<Dual>| {
            let scene = self.with_entries(plan, entries);
            let frame = Frame::new(plan, &scene, meter);
            let rows = equalities.iter().map(|it| frame.differences(it, &Vec::new()));
            Ok::<_, Gap>(rows.collect::<Result<Vec<_>, _>>()?.concat())
        };
        let start: Vec<Real> = self.values.iter().flatten().map(|it| it.value.clone()).collect();
        let solution = enclose_solution(&start, &equations, self.bits, meter).ok()?;
        let mut scene = self.with_entries(plan, solution.into_iter().map(Dual::from));
        for (at, param) in plan.all().params.iter().enumerate() {
            let shape = plan.shape(&param.symbol.indices, &self.sample.sizes);
            for (offset, entry) in scene.values[at].iter().enumerate() {
                let nearest = entry.value.approximate();
                scene.sample.values[at][offset] = nearest;
                if !(&Real::printed(nearest, self.bits)? - &entry.value).is_zero() {
                    let name = entry_name(&param.symbol.name.text, &subscripts(&shape, offset));
                    scene.inexact.push(name);
                }
            }
        }
        Some(scene)
    }
}
