//! The steps that add a name, a hypothesis or a fact.

use std::rc::Rc;

use aircomp_model::syntax::{Comparator, Comparison, Expr, ExprKind, Operator, Symbol};

use super::Goal;
use crate::algebra::Sign;
use crate::context::{Context, Value};
use crate::fault::{Checked, Fault, invalid};
use crate::laws;
use crate::names::Meaning;

impl Context {
    pub fn goal(&self, fact: &Comparison) -> Checked<Goal> {
        let difference = fact.difference();
        Ok(Goal {
            what: format!("`{difference}`"),
            value: self.value(&difference)?,
            sign: Sign::stated_by(fact.comparator),
        })
    }

    pub(super) fn define(
        &mut self,
        name: &Symbol,
        value: &Expr,
        meaning: fn(Expr) -> Meaning,
    ) -> Checked<()> {
        // It has a value before it has a name, so it cannot refer to itself.
        self.value(value)?;
        self.forget_memo();
        Rc::make_mut(&mut self.names).define(name, meaning(value.clone()))
    }

    /// Supposes that an expression has a value, for every index.
    pub(super) fn suppose_defined(&mut self, expr: &Expr) -> Checked<Value> {
        for _ in 0..200 {
            match self.value(expr) {
                Err(Fault::Needs { value, sign, necessary: true, .. }) if !self.is_particular() => {
                    self.learn(&value, sign)?
                }
                outcome => return outcome,
            }
        }
        self.value(expr)
    }

    pub(super) fn suppose(&mut self, hypothesis: &Comparison) -> Checked<()> {
        let (value, sign) = (
            self.suppose_defined(&hypothesis.difference())?,
            Sign::stated_by(hypothesis.comparator),
        );
        if value.sign.and(sign).is_absurd() {
            return invalid(format!("`{hypothesis}` contradicts what is assumed before it"));
        }
        self.learn(&value.ratio, sign)
    }

    pub(super) fn have(
        &mut self,
        fact: &Comparison,
        since: Option<&Expr>,
        over: Option<&str>,
    ) -> Checked<()> {
        let goal = self.goal(fact)?;
        if since.is_none() && over.is_none() {
            self.require(&goal.value, goal.sign, || goal.what.clone())?;
            return self.learn(&goal.value.ratio, goal.sign);
        }
        let mut error = fact.difference();
        if let Some(since) = since {
            self.require(&self.value(since)?, goal.sign, || format!("`{since}`"))?;
            error = Expr::binary(Operator::Sub, error, since.clone());
        } else if goal.sign != Sign::ZERO {
            return invalid("an inequality needs a reason after `since`");
        }
        let vanishes = match over {
            None => {
                let error = self.value(&error)?;
                error.sign.implies(Sign::ZERO) || error.ratio.is_zero()?
            }
            Some(index) => {
                let (universal, dim) = (self.universal(), self.names.dim(index)?);
                if self.names.free_dims(&error)? & dim != 0 {
                    return invalid(format!("the index `{index}` must not be free here"));
                }
                universal.value(&error)?;
                self.require_same_switches(universal, [&error])?;
                universal.sign(&universal.summand(&error, dim)?)? == Sign::ZERO
            }
        };
        if !vanishes {
            return invalid("the two expressions are not the same");
        }
        self.accept(fact)
    }

    /// Adds a fact that has been checked. An equation with one atom on its left replaces that atom.
    fn accept(&mut self, fact: &Comparison) -> Checked<()> {
        let (goal, left) = (self.goal(fact)?, self.value(&fact.left)?.ratio);
        let right = self.value(&fact.right)?.ratio;
        match left.as_atom() {
            Some(atom)
                if goal.sign == Sign::ZERO
                    && !right.involves(&|own| own == atom)
                    && right.dims() & !atom.dims() == 0 =>
            {
                self.replace(
                    atom,
                    right.over(&crate::algebra::Ratio::number(left.scale().clone()))?,
                )
            }
            _ => self.learn(&goal.value.ratio, goal.sign),
        }
    }

    pub(super) fn cite(&mut self, law: &str, instance: &Comparison) -> Checked<()> {
        if let Some(guard) = laws::guard_of(law, instance)? {
            let goal = self.goal(&guard)?;
            self.require(&goal.value, goal.sign, || goal.what.clone())?;
        }
        self.accept(instance)
    }

    pub(super) fn part(&mut self, fact: &Comparison) -> Checked<()> {
        match (&fact.right.kind, fact.comparator) {
            (ExprKind::Sum(_, term), Comparator::AtMost) if **term == fact.left => {
                self.require(&self.universal().value(term)?, Sign::NONNEGATIVE, || {
                    format!("every term `{term}`")
                })?;
                self.require_same_switches(self.universal(), [&**term])?;
                self.accept(fact)
            }
            _ => invalid("`part` takes a fact of the form x <= sum(k, x)"),
        }
    }

    pub(super) fn support(&mut self, sum: &Expr) -> Checked<()> {
        let ExprKind::Sum(index, product) = &sum.kind else {
            return invalid("`support` takes a sum");
        };
        let ExprKind::Binary(Operator::Mul, term, _) = &product.kind else {
            return invalid("`support` takes a sum of products");
        };
        self.require(&self.value(sum)?, Sign::NONZERO, || format!("`{sum}`"))?;
        self.require(&self.universal().value(term)?, Sign::NONNEGATIVE, || {
            format!("every term `{term}`")
        })?;
        let total = self.value(&Expr::new(ExprKind::Sum(index.clone(), term.clone())))?;
        self.learn(&total.ratio, Sign::POSITIVE)
    }

    pub(super) fn solve_for(&mut self, quantity: &Expr, equation: &Comparison) -> Checked<()> {
        let (zero, quantity) = (self.goal(equation)?, self.value(quantity)?.ratio);
        let (Some(atom), Comparator::Equal) = (quantity.as_atom(), equation.comparator) else {
            return invalid("`eliminate` takes one symbol, sum or function, and an equation");
        };
        self.require(&zero.value, Sign::ZERO, || zero.what.clone())?;
        self.eliminate(atom, &zero.value.ratio)
    }
}
