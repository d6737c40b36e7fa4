//! A model bound to data.

mod closed_form;
mod derivatives;
mod draws;
mod evaluate;
mod root;
mod sizes;
mod values;

pub use draws::{DrawFault, Evaluator, EvaluatorError};
pub use evaluate::Prepared;

use std::any::Any;
use std::fmt;
use std::sync::OnceLock;

use aircomp_optim::{
    Derivatives, Layout, NoCandidate, Problem, Relation, Remainder, Sense, Sparsity,
};

use crate::check::Meaning;
use crate::compile::Formula;
use crate::graph::{Axis, size_of};
use crate::program::{Ball, Compensated, Inputs, Program, Scalar, count};
use crate::syntax::Comparator;
use crate::{Data, DataError, DataErrorKind, Model};

/// A model with its data: a [`Problem`] to solve, and a [`ClosedForm`](aircomp_optim::ClosedForm)
/// to judge. Its layout has one block for each `var` and each `constraint`, in order; a complex
/// `var` has two.
#[derive(Clone)]
pub struct Instance {
    model: Model,
    /// Its first entries are the parameters, in the model's order.
    data: Data,
    sizes: Vec<usize>,
    warnings: Vec<String>,
    layout: Layout,
    column_starts: Vec<usize>,
    row_starts: Vec<usize>,
    /// The values of the roots that the problem itself uses.
    problem_roots: Vec<f64>,
    closed_form_roots: Vec<OnceLock<Result<Ball, NoCandidate>>>,
    sparsity: OnceLock<Sparsity>,
}

impl Instance {
    pub(crate) fn new(model: &Model, data: &Data) -> Result<Self, DataError> {
        let sizes = sizes::find(model, data)?;
        let (data, warnings) = values::resolve(model, data, &sizes)?;
        let compiled = model.compiled();
        let mut instance = Self {
            model: model.clone(),
            data,
            warnings,
            layout: Layout::new(Sense::Minimize),
            column_starts: starts(&compiled.columns, &sizes),
            row_starts: starts(&compiled.rows, &sizes),
            sizes,
            problem_roots: Vec::new(),
            closed_form_roots: vec![OnceLock::new(); compiled.root_order.len()],
            sparsity: OnceLock::new(),
        };
        if compiled.problem_roots != 0 {
            let roots = instance.roots(compiled.problem_roots, None).map_err(|cause| {
                let message = format!(
                    "the problem needs a root that this data does not give: {}",
                    closed_form::reason(&cause)
                );
                DataError::new(DataErrorKind::Formula, None, message)
            })?;
            instance.problem_roots = roots.into_iter().map(Ball::mid).collect();
        }
        instance.layout = instance.lay_out()?;
        Ok(instance)
    }

    /// The model that it is an instance of.
    pub fn model(&self) -> &Model {
        &self.model
    }

    /// Every parameter in full, with defaults and formulas worked out, and each size that no array
    /// implies. It gives this instance again. A complex parameter stands in it as two real ones,
    /// which [`Model::declared_data`] joins.
    pub fn data(&self) -> &Data {
        &self.data
    }

    /// The value of a size, such as `K`.
    pub fn size(&self, name: &str) -> Option<usize> {
        match self.model.scope().meaning(name)? {
            Meaning::Size(at) => Some(self.sizes[at]),
            _ => None,
        }
    }

    /// One message for each measured parameter that holds zero gains.
    pub fn warnings(&self) -> &[String] {
        &self.warnings
    }

    fn shape(&self, axes: &[Axis]) -> Vec<usize> {
        axes.iter().map(|&axis| self.sizes[size_of(axis)]).collect()
    }

    fn inputs<'a, T>(&'a self, roots: &'a [T], x: &'a [T]) -> Inputs<'a, T> {
        let (column_starts, row_starts) = (&self.column_starts, &self.row_starts);
        Inputs {
            roots,
            x,
            column_starts,
            row_starts,
            ..Inputs::data(&self.sizes, &self.data.entries)
        }
    }

    fn at<'a>(&'a self, x: &'a [f64]) -> Inputs<'a, f64> {
        self.inputs(&self.problem_roots, x)
    }

    /// The `count` results of `program` at `x`, or none if the problem's roots are lost.
    fn enclosures(&self, program: &Program, x: &[f64], count: usize) -> Vec<Ball> {
        let Ok(roots) = self.roots(self.model.compiled().problem_roots, None) else {
            return Vec::new();
        };
        let x: Vec<Ball> = x.iter().copied().map(Ball::exact).collect();
        let mut values = vec![Ball::exact(0.0); count];
        program.run(&self.inputs(&roots, &x), &mut values);
        values
    }

    fn bound_rounding(&self, program: &Program, x: &[f64], errors: &mut [f64]) {
        errors.fill(0.0);
        let values = self.enclosures(program, x, errors.len());
        // No bound can be had at the edge of a domain, where an optimum may well lie.
        for (error, value) in errors.iter_mut().zip(values).filter(|(_, value)| value.is_known()) {
            *error = value.radius();
        }
    }

    fn find_remainders(&self, program: &Program, x: &[f64], remainders: &mut [Remainder]) {
        let exact =
            |numbers: &[f64]| Vec::from_iter(numbers.iter().copied().map(Compensated::exact));
        let (roots, x) = (exact(&self.problem_roots), exact(x));
        let mut values = vec![Compensated::exact(0.0); remainders.len()];
        program.run(&self.inputs(&roots, &x), &mut values);
        remainders.iter_mut().zip(values).for_each(|(it, value)| *it = value.remainder());
    }

    fn lay_out(&self) -> Result<Layout, DataError> {
        let (all, compiled) = (self.model.statements(), self.model.compiled());
        let mut layout = Layout::new(
            all.objective.as_ref().map_or(Sense::Minimize, |objective| objective.sense),
        );
        let fill = |formula: &Option<Formula>, values: &mut [f64]| {
            formula.iter().for_each(|formula| formula.program.run(&self.at(&[]), values));
        };
        for ((var, code), axes) in all.vars.iter().zip(&compiled.vars).zip(&compiled.columns) {
            let range = layout.add_variables(&var.symbol.name.text, &self.shape(axes));
            if var.is_binary {
                layout.make_binary(range);
                continue;
            }
            fill(&code.lower, &mut layout.lower_mut()[range.clone()]);
            fill(&code.upper, &mut layout.upper_mut()[range.clone()]);
            let (lower, upper) = (layout.lower(), layout.upper());
            if let Some(at) = range
                .clone()
                .find(|&at| !(lower[at] < f64::INFINITY && upper[at] > f64::NEG_INFINITY))
            {
                let (name, symbol, range) = (layout.variable_name(at), &var.symbol, &var.range);
                let message = format!(
                    "a bound of {name} is undefined for this data: see `var {symbol}{range}`"
                );
                return Err(DataError::new(DataErrorKind::Formula, None, message));
            }
            if code.start.is_some() {
                let mut hints = vec![0.0; range.len()];
                fill(&code.start, &mut hints);
                for (start, hint) in layout.start_mut()[range].iter_mut().zip(hints) {
                    *start = hint.is_finite().then_some(hint);
                }
            }
        }
        for var in self.model.stated().statements.vars.iter().filter(|var| var.is_complex) {
            let name = &var.symbol.name.text;
            layout.join_complex(name, &crate::complex::part_names(name)[0]);
        }
        for (constraint, axes) in all.constraints.iter().zip(&compiled.rows[1..]) {
            let relation = match constraint.comparison.comparator {
                Comparator::Less | Comparator::AtMost => Relation::AtMost,
                Comparator::Equal => Relation::Equal,
                Comparator::Greater | Comparator::AtLeast => Relation::AtLeast,
            };
            layout.add_constraints(&constraint.symbol.name.text, &self.shape(axes), relation);
        }
        Ok(layout)
    }
}

/// Where each array starts when they are laid end to end, and where the last ends.
fn starts(arrays: &[Vec<Axis>], sizes: &[usize]) -> Vec<usize> {
    let ends = arrays.iter().scan(0, |end, axes| {
        *end += count(axes, sizes);
        Some(*end)
    });
    [0].into_iter().chain(ends).collect()
}

impl Problem for Instance {
    fn layout(&self) -> &Layout {
        &self.layout
    }

    fn objective(&self, x: &[f64]) -> f64 {
        let mut value = [0.0];
        self.model.compiled().objective.run(&self.at(x), &mut value);
        value[0]
    }

    fn constraints(&self, x: &[f64], values: &mut [f64]) {
        self.model.compiled().constraints.run(&self.at(x), values);
    }

    fn term_sizes(&self, x: &[f64], sizes: &mut [f64]) {
        self.model.compiled().term_sizes.run(&self.at(x), sizes);
    }

    fn constant_sizes(&self, sizes: &mut [f64]) {
        self.term_sizes(&vec![0.0; self.layout.variable_count()], sizes);
    }

    fn rounding(&self, x: &[f64], errors: &mut [f64]) {
        self.bound_rounding(&self.model.compiled().objective, x, &mut errors[..1]);
        self.constraint_rounding(x, &mut errors[1..]);
    }

    fn constraint_rounding(&self, x: &[f64], errors: &mut [f64]) {
        self.bound_rounding(&self.model.compiled().constraints, x, errors);
    }

    fn remainders(&self, x: &[f64], remainders: &mut [Remainder]) -> bool {
        self.find_remainders(&self.model.compiled().objective, x, &mut remainders[..1]);
        self.find_remainders(&self.model.compiled().constraints, x, &mut remainders[1..]);
        true
    }

    fn may_be_defined(&self, x: &[f64]) -> bool {
        let compiled = self.model.compiled();
        let is_defined = |program: &Program| {
            let count = program.output_count(&self.sizes);
            self.enclosures(program, x, count).iter().all(|value| value.fault().is_none())
        };
        is_defined(&compiled.objective) && is_defined(&compiled.constraints)
    }

    fn as_any(&self) -> Option<&dyn Any> {
        Some(self)
    }

    fn is_linear(&self) -> bool {
        crate::linearity::is_linear(self.model.statements())
    }

    fn derivatives(&self) -> Option<&dyn Derivatives> {
        Some(self)
    }
}

impl fmt::Debug for Instance {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Instance")
            .field("model", &self.model.name())
            .field("data", &self.data)
            .finish_non_exhaustive()
    }
}
