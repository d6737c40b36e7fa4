//! Turns a closed form into a [`Plan`], working out at once whatever does not depend on the draw.

use std::collections::HashMap;

use super::DrawFault;
use super::machine::{Machine, Operation, Slot, Step};
use super::plan::{Equation, Plan, Stage};
use super::trend::{Span, Trend};
use crate::Instance;
use crate::compile::free_indices;
use crate::graph::{Axis, Binary, Id, Lowering, Node, Reading, Source, Unary, list_of, size_of};
use crate::instance::closed_form::holds;
use crate::program::{address, count, next_place};
use crate::syntax::{Expr, Limit, Operator};

/// A node of the graph that has been given its place.
#[derive(Clone)]
struct Array {
    slot: Slot,
    axes: Vec<Axis>,
    /// Whether it changes from draw to draw.
    varies: bool,
    /// Whether it depends on the root that is being sought.
    trial: bool,
    trend: Trend,
}

pub(super) struct Planner<'a> {
    instance: &'a Instance,
    lowering: Lowering<'a>,
    drawn: usize,
    machine: Machine,
    /// The draw's values and squares, each with whether any step reads it.
    inputs: [(Array, bool); 2],
    arrays: HashMap<Id, Array>,
    roots: HashMap<usize, Array>,
    stages: Vec<Stage>,
    /// The steps since the last stage, and those that depend on the root being sought.
    steps: Vec<Step>,
    trial_steps: Vec<Step>,
    /// Where squares are put to have their roots taken, since a step reads only earlier slots.
    spare: Slot,
}

impl<'a> Planner<'a> {
    /// The plan for `value` as the parameter at `drawn` changes.
    ///
    /// There is none if an equation is not plainly monotone, or the arrays are too large.
    pub fn plan(instance: &'a Instance, drawn: usize, value: &Expr) -> Option<Plan> {
        let mut planner = Self::new(instance, drawn)?;
        for at in 0..planner.lowering.all.assumptions.len() {
            planner.assume(at)?;
        }
        let value = planner.lowering.lower(value, &[], Reading::ClosedForm, false).ok()?;
        planner.find_roots_of(value, DrawFault::Root)?;
        let value = planner.array(value)?.slot;
        planner.end_run();
        Some(planner.finish(value))
    }

    fn new(instance: &'a Instance, drawn: usize) -> Option<Self> {
        let model = &instance.model;
        let (parameter, axes) = (&model.parameters()[drawn], &model.compiled().param_axes[drawn]);
        let range = Trend::constant(Span(
            parameter.lower().map_or(f64::NEG_INFINITY, |end| end.value),
            parameter.upper().map_or(f64::INFINITY, |end| end.value),
        ));
        let mut machine = Machine::new();
        let mut allot = || machine.allot(count(axes, &instance.sizes));
        let (spare, values, squares) = (allot()?, allot()?, allot()?);
        let input = |slot, trend| {
            (Array { slot, axes: axes.clone(), varies: true, trial: false, trend }, false)
        };
        Some(Self {
            inputs: [input(values, range), input(squares, range.unary(Unary::Square))],
            lowering: Lowering::new(model.statements(), model.scope()),
            instance,
            drawn,
            machine,
            spare,
            arrays: HashMap::new(),
            roots: HashMap::new(),
            stages: Vec::new(),
            steps: Vec::new(),
            trial_steps: Vec::new(),
        })
    }

    fn finish(self, value: Slot) -> Plan {
        let [(values, reads_values), (squares, reads_squares)] = self.inputs;
        let (values, squares) = (values.slot, squares.slot);
        let step = |target, op, from| Step { target, operation: Operation::Unary(op, from) };
        let squaring = Vec::from_iter(reads_squares.then(|| step(squares, Unary::Square, values)));
        let from_squares = if reads_values {
            (self.spare, [vec![step(values, Unary::Sqrt, self.spare)], squaring.clone()].concat())
        } else {
            (squares, Vec::new())
        };
        let inputs = [(values, squaring), from_squares];
        Plan { machine: self.machine, inputs, stages: self.stages, value }
    }

    fn end_run(&mut self) {
        if !self.steps.is_empty() {
            self.stages.push(Stage::Run(std::mem::take(&mut self.steps)));
        }
    }

    fn add_stage(&mut self, stage: Stage) {
        self.end_run();
        self.stages.push(stage);
    }

    fn assume(&mut self, at: usize) -> Option<()> {
        let (all, instance) = (self.lowering.all, self.instance);
        let (assumption, difference) = (&all.assumptions[at], all.assumptions[at].difference());
        let indices = free_indices(all, &difference);
        let difference = self.lowering.lower(&difference, &indices, Reading::Point, false).ok()?;
        self.find_roots_of(difference, DrawFault::Assumption)?;
        let graph = &mut self.lowering.graph;
        let Node::Binary(Binary::Sub, left, right) = *graph.node(difference) else { return None };
        let (left, right) = (graph.unary(Unary::Abs, left), graph.unary(Unary::Abs, right));
        let size = graph.binary(Binary::Add, left, right);
        let (difference, size) = (self.array(difference)?, self.array(size)?.slot);
        if difference.varies {
            let comparator = assumption.comparator;
            self.add_stage(Stage::Check { comparator, difference: difference.slot, size });
        } else {
            let differences = instance.values(&instance.model.compiled().assumptions[at], None);
            if !differences.is_ok_and(|all| all.into_iter().all(|it| holds(assumption, it))) {
                self.add_stage(Stage::Fail(DrawFault::Assumption));
            }
        }
        Some(())
    }

    /// Plans the roots that `top` needs. A draw that lacks one of them has this `fault`.
    fn find_roots_of(&mut self, top: Id, fault: DrawFault) -> Option<()> {
        let (graph, model) = (&mut self.lowering.graph, &self.instance.model);
        let read = graph.below(&[top], |_, _| true).ok()?.into_iter().fold(0, |roots, id| {
            match *graph.node(id) {
                Node::Load(Source::Root(at), _) => roots | 1 << at,
                _ => roots,
            }
        });
        let needed = model.with_needs(read, Reading::ClosedForm);
        for &at in &model.compiled().root_order {
            if needed >> at & 1 == 1 && !self.roots.contains_key(&at) {
                self.find_root(at, fault)?;
            }
        }
        Some(())
    }

    fn find_root(&mut self, at: usize, fault: DrawFault) -> Option<()> {
        let root = &self.lowering.all.roots[at];
        let (lower, lower_strict) = self.end(&root.range.lower, f64::NEG_INFINITY)?;
        let (upper, upper_strict) = self.end(&root.range.upper, f64::INFINITY)?;
        let range = Span(lower.trend.value.0, upper.trend.value.1);
        let unknown = self.machine.allot(1)?;
        let trend = Trend::unknown(range);
        let trial = Array { slot: unknown, axes: Vec::new(), varies: false, trial: true, trend };
        self.roots.insert(at, trial.clone());

        let difference = Expr::binary(Operator::Sub, root.left.clone(), root.right.clone());
        let residual = self.lowering.lower(&difference, &[], Reading::ClosedForm, false).ok()?;
        let residual = self.array(residual)?;
        let steps = std::mem::take(&mut self.trial_steps);
        // These hold the last trial's values, and not the root's.
        self.arrays.retain(|_, array| !array.trial);

        let known = self.instance.roots(1 << at, None).map(|roots| roots[at].mid());
        let varies = residual.varies || lower.varies || upper.varies;
        let range = if varies {
            self.add_stage(Stage::Solve(Box::new(Equation {
                unknown,
                steps,
                residual: residual.slot,
                rises: residual.trend.rises()?,
                ends: [(lower.slot, lower_strict), (upper.slot, upper_strict)],
                start: known.unwrap_or(1.0),
                fault,
            })));
            range
        } else {
            if known.is_err() {
                self.add_stage(Stage::Fail(fault));
            }
            self.machine.write(unknown)[0] = known.unwrap_or(f64::NAN);
            Span::of(self.machine.read(unknown))
        };
        let trend = Trend::constant(range);
        self.roots.insert(at, Array { varies, trial: false, trend, ..trial });
        Some(())
    }

    /// One end of a root's range, and whether it is strict.
    fn end(&mut self, limit: &Option<Limit>, none: f64) -> Option<(Array, bool)> {
        let Some(Limit { value, strict }) = limit else {
            return Some((self.constant(&[none], Vec::new())?, true));
        };
        let value = self.lowering.lower(value, &[], Reading::ClosedForm, false).ok()?;
        Some((self.array(value)?, *strict))
    }

    /// Plans a node, after whatever it needs that is not yet planned.
    fn array(&mut self, top: Id) -> Option<Array> {
        for id in self.lowering.graph.below(&[top], |_, _| true).ok()? {
            if !self.arrays.contains_key(&id) && !self.is_draw(id) {
                let array = self.node(id)?;
                self.arrays.insert(id, array);
            }
        }
        self.operand(top)
    }

    fn is_draw(&self, id: Id) -> bool {
        matches!(*self.lowering.graph.node(id), Node::Load(Source::Param(at), _) if at == self.drawn)
    }

    /// The draw is loaded only on demand, since many a model needs only its squares.
    fn operand(&mut self, id: Id) -> Option<Array> {
        if self.is_draw(id) { self.input(0, id) } else { self.arrays.get(&id).cloned() }
    }

    /// One form of the draw, under the subscripts of the node `load`.
    fn input(&mut self, form: usize, load: Id) -> Option<Array> {
        let Node::Load(_, axes) = self.lowering.graph.node(load) else { return None };
        self.inputs[form].1 = true;
        Some(Array { axes: axes.clone(), ..self.inputs[form].0.clone() })
    }

    fn node(&mut self, id: Id) -> Option<Array> {
        let (graph, instance) = (&self.lowering.graph, self.instance);
        let axes = list_of(graph.facts(id).free);
        match graph.node(id).clone() {
            Node::Load(Source::Constant { bits, .. }, _) => {
                self.constant(&[f64::from_bits(bits)], axes)
            }
            Node::Load(Source::Size(at), _) => self.constant(&[instance.sizes[at] as f64], axes),
            Node::Load(Source::Param(at), axes) => {
                self.constant(&instance.data.entries[at].1.numbers, axes)
            }
            Node::Load(Source::Root(at), _) => self.roots.get(&at).cloned(),
            Node::Load(..) => None,
            Node::Unary(Unary::Square, a) if self.is_draw(a) => self.input(1, a),
            Node::Unary(op, a) => {
                let a = self.spread(a, &axes)?;
                self.step(Operation::Unary(op, a.slot), axes, a.trend.unary(op), &[a])
            }
            Node::Binary(op, a, b) => {
                let mut side = |id| match self.operand(id)? {
                    scalar if scalar.axes.is_empty() => Some(scalar),
                    _ => self.spread(id, &axes),
                };
                let (a, b) = (side(a)?, side(b)?);
                let trend = a.trend.binary(op, b.trend);
                self.step(Operation::Binary(op, a.slot, b.slot), axes, trend, &[a, b])
            }
            Node::Sum(axis, body) => {
                let body = self.spread(body, &[&axes[..], &[axis]].concat())?;
                let trend = body.trend.sum(instance.sizes[size_of(axis)]);
                self.step(Operation::Sum(body.slot), axes, trend, &[body])
            }
        }
    }

    /// A planned node, repeated and reordered to lie along `axes`.
    fn spread(&mut self, id: Id, axes: &[Axis]) -> Option<Array> {
        let (array, sizes) = (self.operand(id)?, &self.instance.sizes);
        if array.axes == axes {
            return Some(array);
        }
        let length = Some(count(axes, sizes)).filter(|&length| self.machine.has_room(length))?;
        let mut place = [0; _];
        let offsets = (0..length).map(|_| {
            let (offset, _) = address(&array.axes, sizes, &place, None);
            next_place(axes, sizes, &mut place);
            offset
        });
        let gather = Operation::Gather(array.slot, offsets.collect());
        self.step(gather, axes.to_vec(), array.trend, &[array])
    }

    fn constant(&mut self, numbers: &[f64], axes: Vec<Axis>) -> Option<Array> {
        let (slot, trend) =
            (self.machine.allot(numbers.len())?, Trend::constant(Span::of(numbers)));
        self.machine.write(slot).copy_from_slice(numbers);
        Some(Array { slot, axes, varies: false, trial: false, trend })
    }

    /// Schedules an operation as seldom as its operands allow.
    fn step(
        &mut self,
        operation: Operation,
        axes: Vec<Axis>,
        mut trend: Trend,
        operands: &[Array],
    ) -> Option<Array> {
        let slot = self.machine.allot(count(&axes, &self.instance.sizes))?;
        let step = Step { target: slot, operation };
        let varies = operands.iter().any(|it| it.varies);
        let trial = operands.iter().any(|it| it.trial);
        if trial {
            self.trial_steps.push(step);
        } else if varies {
            self.steps.push(step);
        } else {
            self.machine.run(&[step]);
            trend = Trend::constant(Span::of(self.machine.read(slot)));
        }
        Some(Array { slot, axes, varies, trial, trend })
    }
}
