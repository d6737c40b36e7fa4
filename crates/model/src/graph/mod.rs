//! Expressions as a shared graph. A node stands for a whole array, one value for each setting of
//! its free axes, so the graph does not grow with the data.

mod derive;
mod lower;
mod rows;

pub(crate) use lower::{Lowering, Reading};
pub(crate) use rows::{Column, Pattern, Row, differentiate, term_size};

use std::collections::{BinaryHeap, HashMap};

use crate::error::Flaw;
use crate::limits;

/// Operands have smaller ids than their users, so passes are loops and need no recursion.
pub(crate) type Id = usize;

/// A running index: one of [`limits::RANK`] for each size.
pub(crate) type Axis = u8;

/// A set of axes.
pub(crate) type Axes = u128;

pub(crate) fn size_of(axis: Axis) -> usize {
    usize::from(axis) / limits::RANK
}

pub(crate) fn set_of(axes: &[Axis]) -> Axes {
    axes.iter().fold(0, |set, axis| set | 1 << axis)
}

pub(crate) fn list_of(set: Axes) -> Vec<Axis> {
    (0..(Axes::BITS - set.leading_zeros()) as Axis).filter(|axis| set >> axis & 1 == 1).collect()
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Unary {
    Neg,
    Square,
    Sqrt,
    Log,
    /// log(1 + a), which keeps the digits of a small `a`, such as a low SNR.
    LogOnePlus,
    Exp,
    Sin,
    Cos,
    Abs,
    Sign,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Binary {
    Add,
    Sub,
    Mul,
    /// Undefined at a zero divisor, so that no later step can turn it back into a number.
    Div,
    /// Infinite at a zero divisor, for a `min` or `max` to discard.
    Ratio,
    Pow,
    Min,
    Max,
    /// 1 if the left is at most the right, else 0.
    AtMost,
    /// 0 if the left is 0, else the right, whatever that is.
    Gate,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Source {
    Constant {
        bits: u64,
        exact: bool,
    },
    Size(usize),
    Param(usize),
    Var(usize),
    /// The roots in order, and after them the optimal value at a given point.
    Root(usize),
    /// The weights of a family of rows in the Hessian.
    Weight(usize),
    /// 1 where its two axes are at the same place, else 0.
    Diagonal,
    /// An array that an earlier loop of the same program filled.
    Partial(usize),
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Node {
    Load(Source, Vec<Axis>),
    Unary(Unary, Id),
    Binary(Binary, Id, Id),
    Sum(Axis, Id),
}

impl Node {
    fn operands(&self) -> impl Iterator<Item = Id> {
        let (first, second) = match *self {
            Self::Load(..) => (None, None),
            Self::Unary(_, a) | Self::Sum(_, a) => (Some(a), None),
            Self::Binary(_, a, b) => (Some(a), Some(b)),
        };
        first.into_iter().chain(second)
    }
}

#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Facts {
    pub free: Axes,
    /// Whether it depends on the variables.
    pub varies: bool,
    /// How deeply sums are nested in it.
    pub stage: usize,
}

#[derive(Default)]
pub(crate) struct Graph {
    nodes: Vec<(Node, Facts)>,
    ids: HashMap<Node, Id>,
    steps: usize,
}

impl Graph {
    pub fn node(&self, id: Id) -> &Node {
        &self.nodes[id].0
    }

    pub fn facts(&self, id: Id) -> Facts {
        self.nodes[id].1
    }

    /// Counts work, so that no model can keep the compiler busy for long.
    pub fn spend(&mut self, steps: usize) -> Result<(), Flaw> {
        self.steps += steps;
        if self.steps > limits::COMPILE_STEPS {
            let hint =
                "it is past the limit on operations; write repeated terms with an index and `sum`";
            return Err(Flaw::whole("the model is too large to compile", hint));
        }
        Ok(())
    }

    pub fn add(&mut self, node: Node) -> Id {
        self.steps += 1;
        if let Some(&id) = self.ids.get(&node) {
            return id;
        }
        let mut facts =
            node.operands().map(|id| self.facts(id)).fold(Facts::default(), |a, b| Facts {
                free: a.free | b.free,
                varies: a.varies || b.varies,
                stage: a.stage.max(b.stage),
            });
        match &node {
            Node::Load(source, axes) => {
                (facts.free, facts.varies) = (set_of(axes), matches!(source, Source::Var(_)))
            }
            Node::Sum(axis, _) => {
                (facts.free, facts.stage) = (facts.free & !(1 << axis), facts.stage + 1)
            }
            _ => {}
        }
        self.ids.insert(node.clone(), self.nodes.len());
        self.nodes.push((node, facts));
        self.nodes.len() - 1
    }

    pub fn constant(&mut self, value: f64) -> Id {
        self.add(Node::Load(Source::Constant { bits: value.to_bits(), exact: true }, Vec::new()))
    }

    /// The value of a constant that is known without rounding.
    pub fn exact_value(&self, id: Id) -> Option<f64> {
        match *self.node(id) {
            Node::Load(Source::Constant { bits, exact: true }, _) => Some(f64::from_bits(bits)),
            _ => None,
        }
    }

    pub fn unary(&mut self, op: Unary, a: Id) -> Id {
        match self.exact_value(a) {
            Some(value) if op == Unary::Neg => self.constant(0.0 - value),
            _ => self.add(Node::Unary(op, a)),
        }
    }

    pub fn logarithm(&mut self, argument: Id) -> Id {
        let is_one = |id| self.exact_value(id) == Some(1.0);
        let excess = match *self.node(argument) {
            Node::Binary(Binary::Add, a, b) if is_one(a) => b,
            Node::Binary(Binary::Add, a, b) if is_one(b) => a,
            Node::Binary(Binary::Sub, a, b) if is_one(a) => self.unary(Unary::Neg, b),
            _ => return self.unary(Unary::Log, argument),
        };
        self.unary(Unary::LogOnePlus, excess)
    }

    /// Simplifies nothing: `0 * log(-1)` must stay undefined.
    pub fn binary(&mut self, op: Binary, a: Id, b: Id) -> Id {
        self.add(Node::Binary(op, a, b))
    }

    /// The nodes that `tops` need, operands first, looking only below those that `enter` accepts.
    pub fn below(
        &mut self,
        tops: &[Id],
        enter: impl Fn(&Node, Facts) -> bool,
    ) -> Result<Vec<Id>, Flaw> {
        let mut pending: BinaryHeap<Id> = tops.iter().copied().collect();
        let mut found = Vec::new();
        while let Some(id) = pending.pop() {
            if found.last() != Some(&id) {
                found.push(id);
                if enter(self.node(id), self.facts(id)) {
                    pending.extend(self.node(id).operands());
                }
            }
        }
        found.reverse();
        self.spend(found.len())?;
        Ok(found)
    }
}
