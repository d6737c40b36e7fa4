//! A graph compiled to loops over whole arrays, for any sizes.

mod ball;
mod compensated;
mod run;
mod scalar;

pub(crate) use ball::Ball;
pub(crate) use compensated::Compensated;
pub(crate) use run::{Inputs, address, next_place};
pub(crate) use scalar::Scalar;

use std::collections::{BTreeMap, HashMap};

use crate::error::Flaw;
use crate::graph::{Axes, Axis, Binary, Graph, Id, Node, Source, Unary, list_of, set_of, size_of};
use crate::limits;

/// An array to compute: the sum of each term over those axes of its domain that the array lacks.
pub(crate) struct Output {
    pub axes: Vec<Axis>,
    pub terms: Vec<(Axes, Id)>,
}

impl Output {
    pub fn of(axes: Vec<Axis>, value: Id) -> Self {
        Self { terms: vec![(set_of(&axes), value)], axes }
    }
}

/// A step writes the register that has its own place on the tape.
#[derive(Debug)]
enum Step {
    Load(Source, Vec<Axis>),
    Unary(Unary, usize),
    Binary(Binary, usize, usize),
}

/// Adds a register to an array; a reduction, if the array lacks an axis of the loop.
#[derive(Debug)]
struct Store {
    register: usize,
    array: usize,
}

#[derive(Debug)]
struct Loop {
    outer: Vec<Axis>,
    inner: Option<Axis>,
    /// The steps that do not change along the inner axis.
    scalars: Vec<Step>,
    /// The scalars that are spread over the first registers, before those of `vectors`.
    spread: Vec<usize>,
    vectors: Vec<Step>,
    stores: Vec<Store>,
}

#[derive(Debug)]
pub(crate) struct Program {
    /// The axes of each output, and then of each sum that is held for a later loop.
    arrays: Vec<Vec<Axis>>,
    outputs: usize,
    loops: Vec<Loop>,
}

/// The number of places in an array, or `usize::MAX` if there are more.
pub(crate) fn count(axes: &[Axis], sizes: &[usize]) -> usize {
    axes.iter().fold(1, |count: usize, &axis| count.saturating_mul(sizes[size_of(axis)]))
}

impl Program {
    pub fn compile(graph: &mut Graph, outputs: Vec<Output>) -> Result<Self, Flaw> {
        let mut arrays = Vec::new();
        let mut jobs: BTreeMap<(usize, Axes), Vec<(Id, usize)>> = BTreeMap::new();
        let tops: Vec<Id> =
            outputs.iter().flat_map(|output| &output.terms).map(|term| term.1).collect();
        for output in outputs {
            for (domain, term) in output.terms {
                jobs.entry((graph.facts(term).stage, domain))
                    .or_default()
                    .push((term, arrays.len()));
            }
            arrays.push(output.axes);
        }
        let outputs = arrays.len();
        let mut held = HashMap::new();
        for id in graph.below(&tops, |_, _| true)? {
            if let Node::Sum(axis, body) = *graph.node(id) {
                let free = graph.facts(id).free;
                jobs.entry((graph.facts(body).stage, free | 1 << axis))
                    .or_default()
                    .push((body, arrays.len()));
                held.insert(id, arrays.len());
                arrays.push(list_of(free));
            }
        }
        let loops =
            jobs.iter().map(|(&(_, domain), jobs)| Loop::compile(graph, domain, jobs, &held));
        Ok(Self { loops: loops.collect::<Result<_, _>>()?, arrays, outputs })
    }

    pub fn output_axes(&self) -> &[Vec<Axis>] {
        &self.arrays[..self.outputs]
    }

    pub fn output_count(&self, sizes: &[usize]) -> usize {
        self.output_axes()
            .iter()
            .fold(0, |total: usize, axes| total.saturating_add(count(axes, sizes)))
    }

    /// Whether it runs over no index at all.
    pub fn is_scalar(&self) -> bool {
        self.loops.iter().all(|it| it.inner.is_none())
    }

    /// Everything that the program reads, perhaps more than once.
    pub fn sources(&self) -> impl Iterator<Item = Source> {
        self.loops.iter().flat_map(|it| it.scalars.iter().chain(&it.vectors)).filter_map(|step| {
            match step {
                Step::Load(source, _) => Some(*source),
                _ => None,
            }
        })
    }

    /// Says which limit the program would pass at these sizes, if any.
    pub fn check_size(&self, sizes: &[usize]) -> Result<(), String> {
        let entries = self
            .arrays
            .iter()
            .fold(0, |total: usize, axes| total.saturating_add(count(axes, sizes)));
        if entries > limits::DERIVATIVES {
            return Err(format!("more than {} derivatives or partial sums", limits::DERIVATIVES));
        }
        let terms =
            |it: &Loop| count(&it.outer, sizes).saturating_mul(count(it.inner.as_slice(), sizes));
        if self.loops.iter().any(|it| terms(it) > limits::TERMS) {
            return Err(format!("sums of more than {} terms", limits::TERMS));
        }
        Ok(())
    }
}

impl Loop {
    fn compile(
        graph: &mut Graph,
        domain: Axes,
        jobs: &[(Id, usize)],
        held: &HashMap<Id, usize>,
    ) -> Result<Self, Flaw> {
        let tops: Vec<Id> = jobs.iter().map(|job| job.0).collect();
        let nodes = graph.below(&tops, |node, _| !matches!(node, Node::Sum(..)))?;
        let mut outer = list_of(domain);
        // The axis along which the widest arrays are contiguous goes innermost.
        let contiguity = |axis: &Axis| {
            let rank = |&id| match graph.node(id) {
                Node::Load(_, axes) if axes.last() == Some(axis) => axes.len(),
                _ => 0,
            };
            nodes.iter().map(rank).max()
        };
        let inner = outer.iter().copied().max_by_key(contiguity);
        outer.retain(|&axis| Some(axis) != inner);

        let is_vector = |id: &Id| graph.facts(*id).free & set_of(inner.as_slice()) != 0;
        let (vectors, scalars): (Vec<Id>, Vec<Id>) = nodes.iter().copied().partition(is_vector);
        let operands = vectors.iter().flat_map(|&id| match *graph.node(id) {
            Node::Binary(_, a, b) => vec![a, b],
            _ => vec![],
        });
        let mut spread: Vec<Id> =
            operands.chain(tops).filter(|id| inner.is_some() && !is_vector(id)).collect();
        spread.sort_unstable();
        spread.dedup();

        let scalar = |id: Id| scalars.partition_point(|&other| other < id);
        let register = |id: Id| match inner {
            None => scalar(id),
            Some(_) if is_vector(&id) => {
                spread.len() + vectors.partition_point(|&other| other < id)
            }
            Some(_) => spread.partition_point(|&other| other < id),
        };
        let step = |id: Id, place: &dyn Fn(Id) -> usize| match graph.node(id) {
            Node::Load(source, axes) => Step::Load(*source, axes.clone()),
            Node::Sum(..) => Step::Load(Source::Partial(held[&id]), list_of(graph.facts(id).free)),
            Node::Unary(op, a) => Step::Unary(*op, place(*a)),
            Node::Binary(op, a, b) => Step::Binary(*op, place(*a), place(*b)),
        };
        Ok(Self {
            scalars: scalars.iter().map(|&id| step(id, &scalar)).collect(),
            vectors: vectors.iter().map(|&id| step(id, &register)).collect(),
            stores: jobs
                .iter()
                .map(|&(id, array)| Store { register: register(id), array })
                .collect(),
            spread: spread.iter().map(|&id| scalar(id)).collect(),
            outer,
            inner,
        })
    }
}
