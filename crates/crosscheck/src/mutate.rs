//! Single slips, made mechanically in a model's closed form, for testing whatever judges it.

use aircomp_model::syntax::{Expr, ExprKind, Function, Number, Operator, Statements, Symbol};
use aircomp_model::{Instance, Model};
use aircomp_optim::{ClosedForm, NoCandidate};

use crate::survey::closed_form_expressions;

/// A model with one slip in its closed form, and no claims.
#[derive(Clone, Debug)]
pub struct Mutant {
    /// The expression before and after.
    pub slip: String,
    /// The model with the slip.
    pub model: Model,
}

impl Mutant {
    /// Whether its closed form differs from the original's on any of the original's `instances`.
    /// No solver has a say in this.
    pub fn differs_on(&self, instances: &[Instance]) -> bool {
        instances.iter().any(|original| {
            let (Ok(right), Ok(mutant)) =
                (original.candidate(), self.model.instance(original.data()))
            else {
                return false;
            };
            let differ = |a: f64, b: f64, error: f64| {
                (a - b).abs() > 1e-7 * a.abs().max(b.abs()) + 2.0 * error
            };
            match mutant.candidate() {
                Ok(it) => {
                    let error = it.objective_rounding + right.objective_rounding;
                    (0..it.x.len()).any(|i| {
                        differ(it.x[i], right.x[i], it.x_rounding[i] + right.x_rounding[i])
                    }) || it
                        .objective
                        .zip(right.objective)
                        .is_some_and(|(a, b)| differ(a, b, error))
                }
                Err(cause) => matches!(cause, NoCandidate::Undefined(_)),
            }
        })
    }
}

/// Every distinct single slip that still gives a valid model.
pub fn mutants(model: &Model) -> Vec<Mutant> {
    let mut all = model.statements().clone();
    all.claims.clear();
    let used = closed_form_expressions(&all);
    let params = all.params.iter().map(|it| &it.symbol);
    let names: Vec<Symbol> =
        params.chain(used.iter().flat_map(|expr| expr.symbols())).cloned().collect();
    let (mut seen, mut mutants) = (vec![all.to_string()], Vec::new());
    for site in 0..sites(&mut all.clone()).len() {
        let original = sites(&mut all.clone())[site].clone();
        for slipped in slips(&original, &names).into_iter().filter(|_| used.contains(&&original)) {
            let (mut changed, slip) = (all.clone(), format!("`{original}` as `{slipped}`"));
            *sites(&mut changed)[site] = slipped;
            let text = changed.to_string();
            if let (false, Ok(model)) = (seen.contains(&text), Model::parse(model.name(), &text)) {
                mutants.push(Mutant { slip, model });
            }
            seen.push(text);
        }
    }
    mutants
}

fn sites(all: &mut Statements) -> Vec<&mut Expr> {
    let definitions = all.lets.iter_mut().chain(&mut all.solutions).map(|it| &mut it.value);
    definitions.chain(all.roots.iter_mut().flat_map(|it| [&mut it.left, &mut it.right])).collect()
}

/// `expr` with one slip, at its top or anywhere below.
fn slips(expr: &Expr, names: &[Symbol]) -> Vec<Expr> {
    let number =
        |value: f64| Expr::new(ExprKind::Number(Number { text: value.to_string(), value }));
    let below = |inner: &Expr, wrap: &dyn Fn(Box<Expr>) -> ExprKind| -> Vec<Expr> {
        slips(inner, names).into_iter().map(|it| Expr::new(wrap(Box::new(it)))).collect()
    };
    match &expr.kind {
        ExprKind::Number(it) => vec![number(it.value + 1.0), number((it.value - 1.0).abs())],
        ExprKind::Symbol(symbol) => {
            let others = names.iter().filter(|it| it.indices == symbol.indices && *it != symbol);
            let powers = [
                Expr::binary(Operator::Pow, expr.clone(), number(2.0)),
                Expr::new(ExprKind::Call(Function::Sqrt, Box::new(expr.clone()))),
            ];
            others.map(|it| Expr::new(ExprKind::Symbol(it.clone()))).chain(powers).collect()
        }
        ExprKind::Neg(inner) => [vec![*inner.clone()], below(inner, &ExprKind::Neg)].concat(),
        ExprKind::Call(function, inner) => {
            let negated = Expr::new(ExprKind::Neg(Box::new(expr.clone())));
            [vec![*inner.clone(), negated], below(inner, &|it| ExprKind::Call(*function, it))]
                .concat()
        }
        ExprKind::Sum(index, body) => below(body, &|it| ExprKind::Sum(index.clone(), it)),
        ExprKind::Binary(operator, left, right) => {
            let other = match operator {
                Operator::Add => Operator::Sub,
                Operator::Sub => Operator::Add,
                Operator::Mul => Operator::Div,
                Operator::Div | Operator::Pow => Operator::Mul,
                Operator::Min => Operator::Max,
                Operator::Max => Operator::Min,
            };
            let (a, b) = (|| *left.clone(), || *right.clone());
            [
                vec![Expr::binary(other, a(), b()), Expr::binary(*operator, b(), a()), a(), b()],
                below(left, &|it| ExprKind::Binary(*operator, it, right.clone())),
                below(right, &|it| ExprKind::Binary(*operator, left.clone(), it)),
            ]
            .concat()
        }
    }
}
