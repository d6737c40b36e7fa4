//! Formulas at the closed form or at a given point, with the roots that they need.

use aircomp_optim::{Candidate, NoCandidate, Problem};

use super::Instance;
use super::root::{End, Equation};
use crate::Model;
use crate::check::Meaning;
use crate::compile::{Formula, Roots, free_indices};
use crate::error::Flaw;
use crate::graph::{Lowering, Reading};
use crate::program::{Ball, Scalar};
use crate::syntax::{Expr, Limit, Name};

/// A given optimum, to stand for the variables and for `objective`.
pub(super) struct Point {
    x: Vec<Ball>,
    objective: Ball,
}

/// An expression compiled for one model, to be evaluated on many of its instances.
#[derive(Debug)]
pub struct Prepared {
    model: Model,
    subject: String,
    indices: Vec<String>,
    /// Indexed by [`Reading`].
    formulas: Result<[Formula; 2], String>,
}

impl Prepared {
    /// The indices that the values run over, the last fastest.
    pub fn indices(&self) -> &[String] {
        &self.indices
    }

    /// Whether it depends on the variables or on `objective`, and not on the data alone.
    pub fn needs_optimum(&self) -> bool {
        let Ok([formula, _]) = &self.formulas else { return false };
        let codes = &self.model.compiled().roots[Reading::Point as usize];
        let needed = self.model.with_needs(formula.roots, Reading::Point);
        let mut roots = codes.iter().enumerate().filter(|(at, _)| needed >> at & 1 == 1);
        formula.reads_point
            || roots.any(|(_, code)| code.formulas().any(|formula| formula.reads_point))
    }
}

impl Model {
    /// Compiles an expression over its free indices, in the order of their declarations.
    #[doc(hidden)]
    pub fn prepare(&self, expr: &Expr) -> Prepared {
        self.prepare_over(expr, &free_indices(self.statements(), expr))
    }

    /// Compiles an expression over the given indices, which must include its free ones.
    #[doc(hidden)]
    pub fn prepare_over(&self, expr: &Expr, indices: &[Name]) -> Prepared {
        let formulas = self.scope().check_all(indices, [expr]).and_then(|()| {
            let lowering = &mut Lowering::new(self.statements(), self.scope());
            let mut formula = |reading| Formula::of(lowering, expr, indices, reading);
            Ok::<_, Flaw>([formula(Reading::Point)?, formula(Reading::ClosedForm)?])
        });
        Prepared {
            model: self.clone(),
            subject: format!("`{expr}`"),
            indices: indices.iter().map(|index| index.text.clone()).collect(),
            formulas: formulas.map_err(|flaw| flaw.one_line()),
        }
    }

    pub(super) fn with_needs(&self, roots: Roots, reading: Reading) -> Roots {
        let compiled = self.compiled();
        let add = |roots: Roots, &at: &usize| {
            roots
                | if roots >> at & 1 == 1 {
                    compiled.roots[reading as usize][at].needs()
                } else {
                    0
                }
        };
        compiled.root_order.iter().rev().fold(roots, add)
    }
}

impl Instance {
    /// Prepares and evaluates an expression. See [`evaluate_prepared`](Self::evaluate_prepared).
    #[doc(hidden)]
    pub fn evaluate(
        &self,
        expr: &Expr,
        optimum: Option<&Candidate>,
    ) -> Result<Vec<(f64, f64)>, NoCandidate> {
        self.evaluate_prepared(&self.model.prepare(expr), optimum)
    }

    /// The value and the bound on its rounding at each place of [`Prepared::indices`], all finite.
    ///
    /// Variables and `objective` stand for `optimum` if it is given, and otherwise for the closed
    /// form, which then must apply. An expression that is not valid in the model is `NotApplicable`.
    #[doc(hidden)]
    pub fn evaluate_prepared(
        &self,
        prepared: &Prepared,
        optimum: Option<&Candidate>,
    ) -> Result<Vec<(f64, f64)>, NoCandidate> {
        let refuse = |cause: &str| {
            NoCandidate::NotApplicable(format!("cannot evaluate {}: {cause}", prepared.subject))
        };
        if !prepared.model.is(&self.model) {
            return Err(refuse("it was prepared for another model"));
        }
        if optimum.is_some_and(|optimum| optimum.x.len() != self.layout().variable_count()) {
            return Err(refuse("the point has the wrong number of variables"));
        }
        let point = optimum.map(|optimum| self.point(optimum)).transpose()?;
        let formula = &prepared.formulas.as_ref().map_err(|cause| refuse(cause))?
            [reading(point.as_ref()) as usize];
        formula
            .program
            .check_size(&self.sizes)
            .map_err(|excess| refuse(&format!("it needs {excess}")))?;
        if point.is_none() && self.model.has_closed_form() && prepared.needs_optimum() {
            self.check_assumptions()?;
        }
        let values = self.known_values(formula, point.as_ref(), &prepared.subject)?;
        Ok(values.into_iter().map(|value| (value.mid(), value.radius())).collect())
    }

    /// The size that an index, such as `k`, runs over.
    #[doc(hidden)]
    pub fn index_size(&self, index: &str) -> Option<usize> {
        match self.model.scope().meaning(index)? {
            Meaning::Index(at) => Some(self.sizes[at]),
            _ => None,
        }
    }

    fn point(&self, optimum: &Candidate) -> Result<Point, NoCandidate> {
        let radii = optimum.x_rounding.iter().copied().chain(std::iter::repeat(0.0));
        let x: Vec<Ball> =
            optimum.x.iter().zip(radii).map(|(&mid, radius)| Ball::new(mid, radius)).collect();
        let mut objective =
            [Ball::new(optimum.objective.unwrap_or(f64::NAN), optimum.objective_rounding)];
        if optimum.objective.is_none() {
            let compiled = self.model.compiled();
            compiled
                .objective
                .run(&self.inputs(&self.roots(compiled.problem_roots, None)?, &x), &mut objective);
        }
        Ok(Point { x, objective: objective[0] })
    }

    /// Runs a formula. Only a failure of its roots is an error here.
    pub(super) fn values(
        &self,
        formula: &Formula,
        point: Option<&Point>,
    ) -> Result<Vec<Ball>, NoCandidate> {
        let roots = self.roots(formula.roots, point)?;
        let mut values = vec![Ball::exact(0.0); formula.program.output_count(&self.sizes)];
        formula.program.run(&self.inputs(&roots, variables(formula, point)?), &mut values);
        Ok(values)
    }

    /// A value for every root, of which only those `wanted` are found; then the point's objective.
    pub(super) fn roots(
        &self,
        wanted: Roots,
        point: Option<&Point>,
    ) -> Result<Vec<Ball>, NoCandidate> {
        let order = &self.model.compiled().root_order;
        let needed = self.model.with_needs(wanted, reading(point));
        let mut roots = vec![Ball::new(f64::NAN, 0.0); order.len()];
        roots.extend(point.map(|point| point.objective));
        for &at in order.iter().filter(|&at| needed >> at & 1 == 1) {
            roots[at] = match point {
                Some(_) => self.find_root(at, &roots, point)?,
                None => self.closed_form_roots[at]
                    .get_or_init(|| self.find_root(at, &roots, None))
                    .clone()?,
            };
        }
        Ok(roots)
    }

    fn find_root(
        &self,
        at: usize,
        known: &[Ball],
        point: Option<&Point>,
    ) -> Result<Ball, NoCandidate> {
        let root = &self.model.statements().roots[at];
        let code = &self.model.compiled().roots[reading(point) as usize][at];
        let end = |formula: &Option<Formula>, limit: &Option<Limit>| {
            let Some((formula, limit)) = formula.as_ref().zip(limit.as_ref()) else {
                return Ok(None);
            };
            let mut value = [Ball::exact(0.0)];
            formula.program.run(&self.inputs(known, variables(formula, point)?), &mut value);
            match value[0].fault() {
                None if value[0].is_known() => {
                    Ok(Some(End { value: value[0], strict: limit.strict }))
                }
                None => Err(NoCandidate::Rounding(format!(
                    "the range of the root `{}` is lost",
                    root.name
                ))),
                Some(fault) => Err(NoCandidate::Undefined(format!(
                    "the range of the root `{}` {fault}",
                    root.name
                ))),
            }
        };
        let (lower, upper) =
            (end(&code.lower, &root.range.lower)?, end(&code.upper, &root.range.upper)?);

        let x = variables(&code.residual, point)?;
        let mids = |balls: &[Ball]| balls.iter().map(|ball| ball.mid()).collect::<Vec<_>>();
        let (mut balls, mut plain, plain_x) = (known.to_vec(), mids(known), mids(x));
        let program = &code.residual.program;
        let mut equation = Equation {
            residual: &mut |trial| {
                let mut value = [0.0];
                plain[at] = trial;
                program.run(&self.inputs(&plain, &plain_x), &mut value);
                value[0]
            },
            enclosure: &mut |trial| {
                let mut value = [Ball::exact(0.0)];
                balls[at] = Ball::exact(trial);
                program.run(&self.inputs(&balls, x), &mut value);
                value[0]
            },
        };
        equation.solve(lower, upper).map_err(|failure| failure.explain(root))
    }
}

fn reading(point: Option<&Point>) -> Reading {
    if point.is_some() { Reading::Point } else { Reading::ClosedForm }
}

fn variables<'a>(formula: &Formula, point: Option<&'a Point>) -> Result<&'a [Ball], NoCandidate> {
    match point {
        Some(point) => Ok(&point.x),
        None if formula.reads_point => Err(NoCandidate::Absent),
        None => Ok(&[]),
    }
}
