//! Everything about a model that does not depend on its data, worked out once.

use crate::Parameter;
use crate::check::{Meaning, Scope, definition_order};
use crate::error::Flaw;
use crate::graph::{Axis, Lowering, Pattern, Reading, Row, Source, differentiate, term_size};
use crate::program::{Output, Program};
use crate::syntax::{Expr, Limit, Name, Operator, Root, Statements};

/// A set of roots, by their places in the statements.
pub(crate) type Roots = u64;

/// A program, and what must be known before it can run.
#[derive(Debug)]
pub(crate) struct Formula {
    pub program: Program,
    /// The roots that it reads itself.
    pub roots: Roots,
    /// Whether it reads variables or the optimal value from a given point.
    pub reads_point: bool,
}

pub(crate) struct RootCode {
    pub residual: Formula,
    pub lower: Option<Formula>,
    pub upper: Option<Formula>,
}

pub(crate) struct VarCode {
    pub lower: Option<Formula>,
    pub upper: Option<Formula>,
    pub start: Option<Formula>,
}

pub(crate) struct Compiled {
    pub parameters: Vec<Parameter>,
    pub param_axes: Vec<Vec<Axis>>,
    pub defaults: Vec<Option<Formula>>,
    /// The left side less the right of each assumption.
    pub assumptions: Vec<Formula>,
    pub vars: Vec<VarCode>,
    /// The axes of each variable, then of each intermediate.
    pub columns: Vec<Vec<Axis>>,
    /// The axes of the objective, each constraint and each intermediate.
    pub rows: Vec<Vec<Axis>>,
    pub objective: Program,
    pub constraints: Program,
    pub term_sizes: Program,
    pub jacobian: Pattern,
    pub hessian: Pattern,
    /// The roots that the problem itself needs. They depend on data alone.
    pub problem_roots: Roots,
    /// Indexed by [`Reading`].
    pub roots: [Vec<RootCode>; 2],
    /// Each root after those that it needs.
    pub root_order: Vec<usize>,
    /// Each variable, then the stated value if there is one.
    pub closed_form: Option<Formula>,
    /// The lets and solutions, each after those that it uses.
    pub definitions: Vec<String>,
}

impl Formula {
    pub fn of(
        lowering: &mut Lowering<'_>,
        expr: &Expr,
        indices: &[Name],
        reading: Reading,
    ) -> Result<Self, Flaw> {
        let output =
            Output::of(lowering.axes(indices)?, lowering.lower(expr, indices, reading, false)?);
        Self::new(lowering, vec![output])
    }

    /// As [`of`](Self::of), but a division by zero gives an infinity.
    pub fn clamped(
        lowering: &mut Lowering<'_>,
        expr: &Expr,
        indices: &[Name],
        reading: Reading,
    ) -> Result<Self, Flaw> {
        let output =
            Output::of(lowering.axes(indices)?, lowering.lower(expr, indices, reading, true)?);
        Self::new(lowering, vec![output])
    }

    fn new(lowering: &mut Lowering<'_>, outputs: Vec<Output>) -> Result<Self, Flaw> {
        let program = Program::compile(&mut lowering.graph, outputs)?;
        let (mut roots, mut reads_point) = (0, false);
        for source in program.sources() {
            match source {
                Source::Root(at) if at < lowering.all.roots.len() => roots |= 1 << at,
                Source::Root(_) | Source::Var(_) => reads_point = true,
                _ => {}
            }
        }
        Ok(Self { program, roots, reads_point })
    }
}

/// The free indices of `expr`, in the order of their declarations.
pub(crate) fn free_indices(all: &Statements, expr: &Expr) -> Vec<Name> {
    let free = expr.free_indices();
    all.indices
        .iter()
        .map(|index| &index.name)
        .filter(|name| free.contains(&name.text.as_str()))
        .cloned()
        .collect()
}

impl RootCode {
    fn new(lowering: &mut Lowering<'_>, root: &Root, reading: Reading) -> Result<Self, Flaw> {
        let difference = Expr::binary(Operator::Sub, root.left.clone(), root.right.clone());
        let mut limit = |limit: &Option<Limit>| {
            limit
                .as_ref()
                .map(|limit| Formula::of(lowering, &limit.value, &[], reading))
                .transpose()
        };
        let (lower, upper) = (limit(&root.range.lower)?, limit(&root.range.upper)?);
        Ok(Self { residual: Formula::of(lowering, &difference, &[], reading)?, lower, upper })
    }

    pub fn formulas(&self) -> impl Iterator<Item = &Formula> {
        self.lower.iter().chain(&self.upper).chain([&self.residual])
    }

    /// The roots that it reads, itself among them.
    pub fn needs(&self) -> Roots {
        self.formulas().fold(0, |needs, formula| needs | formula.roots)
    }
}

impl VarCode {
    fn formulas(&self) -> impl Iterator<Item = &Formula> {
        self.lower.iter().chain(&self.upper).chain(&self.start)
    }
}

impl Compiled {
    pub fn new(all: &Statements, scope: &Scope) -> Result<Self, Flaw> {
        let lowering = &mut Lowering::new(all, scope);
        let parameters = each(&all.params, |param| Parameter::new(param, lowering))?;
        let defaults = each(&all.params, |param| {
            let formula =
                |default| Formula::of(lowering, default, &param.symbol.indices, Reading::Point);
            param.default.as_ref().map(formula).transpose()
        })?;
        let assumptions = each(&all.assumptions, |assumption| {
            let difference = assumption.difference();
            Formula::of(lowering, &difference, &free_indices(all, &difference), Reading::Point)
        })?;
        let vars = each(&all.vars, |var| {
            let mut formula = |expr: Option<&Expr>| {
                expr.map(|expr| {
                    Formula::clamped(lowering, expr, &var.symbol.indices, Reading::Point)
                })
                .transpose()
            };
            Ok(VarCode {
                lower: formula(var.range.lower.as_ref().map(|limit| &limit.value))?,
                upper: formula(var.range.upper.as_ref().map(|limit| &limit.value))?,
                start: formula(var.start.as_ref())?,
            })
        })?;

        let stated = stated_rows(lowering)?;
        let outputs =
            |rows: &[Row]| rows.iter().map(|row| Output::of(row.axes.clone(), row.value)).collect();
        let objective = Formula::new(lowering, outputs(&stated[..1]))?;
        let constraints = Formula::new(lowering, outputs(&stated[1..]))?;
        let sizes = each(&stated, |row| {
            Ok(Output::of(row.axes.clone(), term_size(&mut lowering.graph, row.value)?))
        })?;
        let (intermediates, jacobian, hessian) =
            differentiate(&mut lowering.graph, &stated, vars.len())?;
        let var_axes = each(&all.vars, |var| lowering.axes(&var.symbol.indices))?;
        let in_problem = vars.iter().flat_map(VarCode::formulas).chain([&objective, &constraints]);

        let roots = [
            each(&all.roots, |root| RootCode::new(lowering, root, Reading::Point))?,
            each(&all.roots, |root| RootCode::new(lowering, root, Reading::ClosedForm))?,
        ];
        let is_definition = |name: &&str| !matches!(scope.meaning(name), Some(Meaning::Param(_)));
        Ok(Self {
            parameters,
            param_axes: each(&all.params, |param| lowering.axes(&param.symbol.indices))?,
            defaults,
            assumptions,
            problem_roots: in_problem.fold(0, |roots, formula| roots | formula.roots),
            vars,
            columns: [var_axes, intermediates.clone()].concat(),
            rows: stated.into_iter().map(|row| row.axes).chain(intermediates).collect(),
            objective: objective.program,
            constraints: constraints.program,
            term_sizes: Program::compile(&mut lowering.graph, sizes)?,
            jacobian,
            hessian,
            root_order: root_order(&all.roots, &roots[Reading::ClosedForm as usize])?,
            roots,
            closed_form: closed_form(lowering)?,
            definitions: definition_order(all, scope)?
                .into_iter()
                .filter(is_definition)
                .map(str::to_owned)
                .collect(),
        })
    }

    /// Every program that an instance may run.
    pub fn programs(&self) -> impl Iterator<Item = &Program> {
        let formulas = (self.defaults.iter().flatten())
            .chain(&self.assumptions)
            .chain(self.vars.iter().flat_map(VarCode::formulas))
            .chain(self.roots.iter().flatten().flat_map(RootCode::formulas))
            .chain(&self.closed_form);
        let problem = [
            &self.objective,
            &self.constraints,
            &self.term_sizes,
            &self.jacobian.program,
            &self.hessian.program,
        ];
        formulas.map(|formula| &formula.program).chain(problem)
    }
}

fn each<'a, A, B>(
    items: &'a [A],
    compile: impl FnMut(&'a A) -> Result<B, Flaw>,
) -> Result<Vec<B>, Flaw> {
    items.iter().map(compile).collect()
}

fn stated_rows(lowering: &mut Lowering<'_>) -> Result<Vec<Row>, Flaw> {
    let all = lowering.all;
    let objective = all.objective.iter().map(|objective| (&[][..], objective.value.clone()));
    let constraints =
        all.constraints.iter().map(|it| (&it.symbol.indices[..], it.comparison.difference()));
    let row = |(indices, expr): (&[Name], Expr)| {
        Ok(Row {
            axes: lowering.axes(indices)?,
            value: lowering.lower(&expr, indices, Reading::Point, false)?,
        })
    };
    objective.chain(constraints).map(row).collect()
}

fn closed_form(lowering: &mut Lowering<'_>) -> Result<Option<Formula>, Flaw> {
    let (all, scope) = (lowering.all, lowering.scope);
    if all.solutions.is_empty() {
        return Ok(None);
    }
    let names = all.vars.iter().map(|var| var.symbol.name.text.as_str()).chain(["objective"]);
    let solutions: Vec<_> =
        names.filter_map(|name| scope.solution(name)).map(|at| &all.solutions[at]).collect();
    let outputs = each(&solutions, |solution| {
        let indices = &solution.symbol.indices;
        Ok(Output::of(
            lowering.axes(indices)?,
            lowering.lower(&solution.value, indices, Reading::ClosedForm, false)?,
        ))
    })?;
    Formula::new(lowering, outputs).map(Some)
}

fn root_order(roots: &[Root], codes: &[RootCode]) -> Result<Vec<usize>, Flaw> {
    for (at, (Root { name, .. }, code)) in roots.iter().zip(codes).enumerate() {
        if code.residual.roots >> at & 1 == 0 {
            let hint = "a value that is given outright is a `let`";
            return Err(Flaw::at(
                name.span,
                format!("the equation for `{name}` does not involve `{name}`"),
                hint,
            ));
        }
        if code.lower.iter().chain(&code.upper).any(|limit| limit.roots >> at & 1 == 1) {
            return Err(Flaw::at(
                name.span,
                format!("the range of `{name}` depends on `{name}`"),
                "it cannot use itself",
            ));
        }
    }
    let (mut order, mut placed): (_, Roots) = (Vec::new(), 0);
    let unmet = |at: usize, placed: Roots| codes[at].needs() & !placed & !(1 << at);
    while let Some(waiting) = (0..roots.len()).find(|at| placed >> at & 1 == 0) {
        // Following unmet needs ends at a root that is ready, or else goes round a cycle.
        let follow = |at: usize| {
            Some(unmet(at, placed)).filter(|&set| set != 0).map(|set| set.trailing_zeros() as usize)
        };
        let last = (0..roots.len()).fold(waiting, |at, _| follow(at).unwrap_or(at));
        if let Some(other) = follow(last) {
            let (name, other) = (&roots[last].name, &roots[other].name);
            let message =
                format!("the roots `{name}` and `{other}` are defined in terms of each other");
            return Err(Flaw::at(
                name.span,
                message,
                "roots are found one at a time; eliminate one of them",
            ));
        }
        order.push(last);
        placed |= 1 << last;
    }
    Ok(order)
}
