//! That a root exists and is unique.
//!
//! The equation is defined, and so continuous, on the whole range, and has opposite signs near the
//! two ends. So a root lies strictly inside. Wherever the equation holds, its slope has the sign of
//! that crossing, and between two such crossings there would have to be one the other way.

use std::rc::Rc;

use aircomp_model::syntax::{Expr, Operator, Root};

use super::{Block, Goal, Proof, within};
use crate::algebra::{Atom, Ratio, Role, Sign};
use crate::context::Approach;
use crate::fault::{Checked, invalid};
use crate::names::{Meaning, mention, scalar};

#[derive(Clone)]
pub(super) struct Search {
    root: Root,
    atom: Atom,
    /// The lower and the upper end; `None` is infinite.
    ends: [Option<Ratio>; 2],
    /// Whether the equation is positive near each end, once that is shown.
    positive: [Option<bool>; 2],
    /// The left side less the right, as a function of the root.
    equation: Ratio,
    /// Its derivative, and the radicands that must not vanish.
    slope: (Ratio, Vec<Ratio>),
}

impl Proof {
    pub(super) fn open_root(&mut self, name: &str) -> Checked<()> {
        let root = self.model.statements().roots.iter().find(|root| root.name.text == name);
        let Some(root) =
            root.filter(|_| self.context.names.meaning(&scalar(name)).is_err()).cloned()
        else {
            return invalid(format!("the model has no root `{name}` that is still to be shown"));
        };
        let [lower, upper] = [&root.range.lower, &root.range.upper]
            .map(|end| end.as_ref().map(|end| self.context.value(&end.value)).transpose());
        let ends = [lower?, upper?].map(|end| end.map(|end| end.ratio));
        if let [Some(lower), Some(upper)] = &ends {
            let width = self.context.signed(upper.minus(lower)?)?;
            self.context.require(&width, Sign::POSITIVE, || {
                format!("the width of the range of `{name}`")
            })?;
        }
        let before = self.context.clone();
        self.context.forget_memo();
        let atom = Rc::make_mut(&mut self.context.names).declare_atom(&scalar(name), Role::Root)?;
        within(&mention(&scalar(name)), &root.range)
            .iter()
            .try_for_each(|limit| self.context.suppose(limit))?;
        let zero = Ratio::integer(0);
        let search = Search {
            root,
            atom,
            ends,
            positive: [None; 2],
            equation: zero.clone(),
            slope: (zero, Vec::new()),
        };
        self.blocks.push((Block::Root(Box::new(search)), before));
        Ok(())
    }

    /// Works out the equation while the root is still any number in its range.
    fn restate_equation(&mut self) -> Checked<Search> {
        let Some((Block::Root(search), _)) = self.blocks.last_mut() else {
            return invalid("no root is open");
        };
        let difference =
            Expr::binary(Operator::Sub, search.root.left.clone(), search.root.right.clone());
        search.equation = self.context.value(&difference)?.ratio;
        search.slope = self.context.derivative(&search.equation, &search.atom, false)?;
        Ok(Search::clone(search))
    }

    fn search(&self) -> Checked<&Search> {
        match self.blocks.first() {
            Some((Block::Root(search), _)) => Ok(search),
            _ => invalid("no root is open"),
        }
    }

    /// Puts the root strictly inside its range.
    fn keep_inside(&mut self, search: &Search) -> Checked<()> {
        for (end, sign) in search.ends.iter().zip([Sign::POSITIVE, Sign::NEGATIVE]) {
            if let Some(end) = end {
                let distance = self.context.refresh(&Ratio::atom(&search.atom).minus(end)?)?;
                self.context.learn(&distance, sign)?;
            }
        }
        Ok(())
    }

    pub(super) fn open_near(&mut self, upper: bool, positive: bool) -> Checked<()> {
        let search = self.restate_equation()?;
        self.blocks.push((Block::Near { upper, positive }, self.context.clone()));
        // The end stays as it was written down before the root had a name, so it is free of the root.
        let end = search.ends[usize::from(upper)].clone();
        self.context.approach = Some(Approach { root: search.atom.clone(), end, upper });
        self.context.forget_memo();
        self.keep_inside(&search)
    }

    /// The equation at the end that is being approached, if it is evidently defined there. It is
    /// continuous wherever it is defined, so a strict sign at the end is its sign near the end.
    pub fn at_end(&self) -> Option<Ratio> {
        let Some((Block::Root(search), before)) = self.blocks.first() else { return None };
        let Root { name, range, left, right } = &search.root;
        let end = if self.context.approach()?.upper { &range.upper } else { &range.lower };
        // Nothing that was learnt of the root within its range is known in this context.
        let mut there = before.clone();
        there.forget_memo();
        let value = Meaning::Formula(end.as_ref()?.value.clone());
        Rc::make_mut(&mut there.names).declare(&scalar(&name.text), value).ok()?;
        let value = there.value(&Expr::binary(Operator::Sub, left.clone(), right.clone())).ok()?;
        self.context.refresh(&value.ratio).ok()
    }

    pub(super) fn near_goals(&self, positive: bool) -> Checked<Vec<Goal>> {
        let sign = if positive { Sign::POSITIVE } else { Sign::NEGATIVE };
        if self.at_end().is_some_and(|end| self.context.sign(&end).is_ok_and(|it| it == sign)) {
            return Ok(Vec::new());
        }
        let search = self.search()?;
        let what = format!("near this end, the equation of `{}`", search.root.name);
        let value = self.context.signed(self.context.refresh(&search.equation)?)?;
        Ok(vec![Goal { what, value, sign }])
    }

    pub(super) fn close_near(&mut self, upper: bool, positive: bool) {
        if let Some((Block::Root(search), _)) = self.blocks.last_mut() {
            search.positive[usize::from(upper)] = Some(positive);
        }
    }

    pub(super) fn open_on_root(&mut self) -> Checked<()> {
        let search = self.restate_equation()?;
        if !matches!(search.positive, [Some(lower), Some(upper)] if lower != upper) {
            return invalid(
                "the equation must first be shown to have opposite signs near the two ends",
            );
        }
        self.blocks.push((Block::OnRoot, self.context.clone()));
        self.context.learn(&search.equation, Sign::ZERO)
    }

    pub(super) fn on_root_goals(&self) -> Checked<Vec<Goal>> {
        let (search, context) = (self.search()?, &self.context);
        context.require_smooth(&search.slope.1)?;
        // The slope on each side of a kink is that for some choice of the switches.
        context.require_switches_apart(&search.slope.0)?;
        let what = format!("the slope of the equation of `{}`", search.root.name);
        let value = context.signed(context.refresh(&search.slope.0)?)?;
        Ok(vec![Goal {
            what,
            value,
            sign: if search.positive[1] == Some(true) { Sign::POSITIVE } else { Sign::NEGATIVE },
        }])
    }

    /// What held for every number in the range, or for every solution, holds for the one solution.
    pub(super) fn close_root(&mut self) -> Checked<()> {
        let search = self.search()?.clone();
        self.blocks.clear();
        self.keep_inside(&search)?;
        Rc::make_mut(&mut self.context.equations).insert(search.atom, search.equation);
        Ok(())
    }
}
