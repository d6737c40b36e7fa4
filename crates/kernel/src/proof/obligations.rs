//! The obligations, derived from the model's statements and from nothing else.

use aircomp_model::syntax::{Comparator, Comparison, Expr, ExprKind, Operator, Statements, Symbol};

use super::{Block, Goal, Proof, within};
use crate::algebra::{Atom, Ratio, Role, Sign};
use crate::context::Context;
use crate::fault::{Checked, invalid, unsupported};
use crate::names::{Meaning, mention, scalar};
use crate::step::{Limit, Obligation};

/// Each one adds a level to the Lagrangian, which is walked by recursion.
const MOST_MULTIPLIERS: usize = 200;

/// A constraint or a bound, as `excess <= 0` or `excess == 0`.
pub struct Row {
    pub limit: Limit,
    pub symbol: Symbol,
    pub comparison: Comparison,
    pub excess: Expr,
}

impl Row {
    pub fn is_equality(&self) -> bool {
        self.comparison.comparator == Comparator::Equal
    }
}

/// The bounds, then the constraints.
pub fn rows(model: &Statements) -> Vec<Row> {
    let row = |limit: Limit, symbol: &Symbol, comparison: Comparison| {
        let (left, right) = (comparison.left.clone(), comparison.right.clone());
        let above = matches!(comparison.comparator, Comparator::AtLeast | Comparator::Greater);
        let excess = if above {
            Expr::binary(Operator::Sub, right, left)
        } else {
            Expr::binary(Operator::Sub, left, right)
        };
        Row { limit, symbol: symbol.clone(), comparison, excess }
    };
    let bounds = model.vars.iter().flat_map(|var| {
        within(&mention(&var.symbol), &var.range).into_iter().map(|bound| {
            let side =
                if bound.comparator == Comparator::AtLeast { Limit::Lower } else { Limit::Upper };
            row(side(var.symbol.name.text.clone()), &var.symbol, bound)
        })
    });
    let constraints = model.constraints.iter().map(|it| {
        row(Limit::Constraint(it.symbol.name.text.clone()), &it.symbol, it.comparison.clone())
    });
    bounds.chain(constraints).collect()
}

/// The objective, negated if it is to be maximized.
pub fn cost(model: &Statements) -> Checked<Expr> {
    match &model.objective {
        Some(objective) if objective.sense.sign() > 0.0 => Ok(objective.value.clone()),
        Some(objective) => Ok(Expr::new(ExprKind::Neg(Box::new(objective.value.clone())))),
        None => invalid("the model has no objective"),
    }
}

impl Proof {
    pub(super) fn set_multiplier(&mut self, limit: &Limit, value: &Expr) -> Checked<()> {
        let Some(row) = rows(self.model.statements()).into_iter().find(|row| row.limit == *limit)
        else {
            return invalid("the model has no such constraint or bound");
        };
        if self.multipliers.len() == MOST_MULTIPLIERS {
            return unsupported(format!("a proof with more than {MOST_MULTIPLIERS} multipliers"));
        }
        self.context.names.check_indices(&row.symbol.indices, value)?;
        let varies = self.context.value(value)?.ratio.involves(&|atom| atom.has_role(Role::Any));
        if varies
            || self.shown.contains(&Obligation::Kkt)
            || self.multipliers.insert(limit.clone(), value.clone().into()).is_some()
        {
            return invalid("a multiplier is a constant, given once before `show kkt`");
        }
        Ok(())
    }

    pub(super) fn open_obligation(&mut self, obligation: &Obligation) -> Checked<()> {
        if !Self::obligations(&self.model).contains(obligation) {
            return invalid(format!("the model has no obligation `{}`", obligation.label()));
        }
        self.blocks.push((Block::Show(obligation.clone()), self.context.clone()));
        match obligation {
            Obligation::Global => self.suppose_feasible(),
            Obligation::Claim(name) => self.open_claim(name),
            _ => Ok(()),
        }
    }

    fn suppose_feasible(&mut self) -> Checked<()> {
        let (model, names) = (self.model.statements(), self.context.names.clone());
        for Row { limit, comparison: Comparison { left, comparator, right }, .. } in rows(model) {
            // An infinite bound is allowed, so that a bound has a value cannot be supposed.
            if !matches!(limit, Limit::Constraint(_)) {
                self.context.value(&right)?;
            }
            self.context.suppose(&Comparison {
                left: names.at_any(&left),
                comparator,
                right: names.at_any(&right),
            })?;
        }
        self.context.suppose_defined(&names.at_any(&cost(model)?)).map(drop)
    }

    pub(super) fn obligation_goals(&self, obligation: &Obligation) -> Checked<Vec<Goal>> {
        let (model, context) = (self.model.statements(), &self.context);
        let (cost, goal) = (cost(model)?, |what: &str, left: Expr, right: Expr, sign: Sign| {
            Ok(Goal {
                what: what.to_owned(),
                value: context.value(&Expr::binary(Operator::Sub, left, right))?,
                sign,
            })
        });
        match obligation {
            Obligation::Defined => {
                let roots = model.roots.iter().map(|root| scalar(&root.name.text));
                let symbols = model
                    .vars
                    .iter()
                    .map(|var| var.symbol.clone())
                    .chain(roots)
                    .chain([scalar("objective")]);
                symbols
                    .map(|symbol| context.value(&mention(&symbol)))
                    .collect::<Checked<Vec<_>>>()?;
                Ok(Vec::new())
            }
            Obligation::Feasible => {
                context.value(&cost)?;
                rows(model).iter().map(|row| context.goal(&row.comparison)).collect()
            }
            Obligation::Value => {
                let reached =
                    model.objective.as_ref().map_or(cost, |objective| objective.value.clone());
                Ok(vec![goal(
                    "the value reached less the value stated",
                    reached,
                    mention(&scalar("objective")),
                    Sign::ZERO,
                )?])
            }
            Obligation::Kkt => self.kkt_goals(),
            Obligation::Global => {
                let what = "how much worse any feasible point is than the closed form";
                Ok(vec![goal(what, context.names.at_any(&cost), cost.clone(), Sign::NONNEGATIVE)?])
            }
            Obligation::Claim(name) => self.claim_goals(name),
        }
    }

    /// The objective plus each excess times its multiplier, at an arbitrary point.
    pub fn lagrangian(&self) -> Checked<Expr> {
        let (model, names) = (self.model.statements(), &self.context.names);
        let term = |row: &Row| {
            let product = Expr::binary(
                Operator::Mul,
                Expr::clone(self.multipliers.get(&row.limit)?),
                names.at_any(&row.excess),
            );
            Some(row.symbol.indices.iter().rev().fold(product, |term, index| {
                Expr::new(ExprKind::Sum(index.clone(), Box::new(term)))
            }))
        };
        Ok(rows(model)
            .iter()
            .filter_map(term)
            .fold(names.at_any(&cost(model)?), |sum, term| Expr::binary(Operator::Add, sum, term)))
    }

    fn kkt_goals(&self) -> Checked<Vec<Goal>> {
        let (model, context, mut goals) = (self.model.statements(), &self.context, Vec::new());
        for row in rows(model).iter().filter(|row| !row.is_equality()) {
            let Some(multiplier) = self.multipliers.get(&row.limit) else { continue };
            let worth = context.value(&Expr::binary(
                Operator::Mul,
                Expr::clone(multiplier),
                row.excess.clone(),
            ))?;
            goals.push(Goal {
                what: format!("the multiplier of `{}`", row.comparison),
                value: context.value(multiplier)?,
                sign: Sign::NONNEGATIVE,
            });
            goals.push(Goal {
                what: format!("the slack of `{}` times its multiplier", row.comparison),
                value: worth,
                sign: Sign::ZERO,
            });
        }
        let lagrangian = self.lagrangian()?;
        for var in &model.vars {
            let value = context.signed(self.slope_at_closed_form(&lagrangian, &var.symbol)?)?;
            goals.push(Goal {
                what: format!("the slope of the Lagrangian along `{}`", var.symbol),
                value,
                sign: Sign::ZERO,
            });
        }
        Ok(goals)
    }

    /// The derivative of an expression in the arbitrary point, along one variable, at the closed form.
    pub fn slope_at_closed_form(&self, expr: &Expr, variable: &Symbol) -> Checked<Ratio> {
        let mut nearby = self.context.clone();
        let value = nearby.suppose_defined(expr)?.ratio;
        let (slope, radicands) = nearby.derivative(&value, &self.any_atom(variable)?, false)?;
        let at_closed_form = self.closed_form_substitution()?;
        let moved = |value: &Ratio| {
            self.context.substitute(value, &|atom| at_closed_form.get(atom).cloned())
        };
        self.context.require_smooth(&radicands.iter().map(moved).collect::<Checked<Vec<_>>>()?)?;
        moved(&slope)
    }

    pub fn any_atom(&self, variable: &Symbol) -> Checked<Atom> {
        atom_of(&self.context, &self.context.names.any_symbol(variable))
    }

    /// Each variable at an arbitrary point, with its closed form.
    pub fn closed_form_substitution(&self) -> Checked<std::collections::BTreeMap<Atom, Ratio>> {
        let pair = |symbol: &Symbol| {
            Ok((self.any_atom(symbol)?, self.context.universal().value(&mention(symbol))?.ratio))
        };
        self.model.statements().vars.iter().map(|var| pair(&var.symbol)).collect()
    }
}

pub(super) fn atom_of(context: &Context, symbol: &Symbol) -> Checked<Atom> {
    match context.names.meaning(symbol)? {
        Meaning::Atom(atom) => Ok(atom.clone()),
        _ => invalid(format!("`{symbol}` is neither a parameter nor a variable")),
    }
}
