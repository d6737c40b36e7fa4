//! Keeps track of the value that a switch takes where its argument is zero.
//!
//! A fact holds for every such choice, so a context may identify two switches whose arguments it
//! knows to be equal. What it then shows is about fewer choices, and must not be taken for all.
//!
//! The form of a switch depends on the order in which its argument was rewritten: s(b − a) becomes
//! 1 − s(0) if b vanishes first, and s(0) if both vanish at once. Either is a valid choice, but both
//! together are a contradiction. So a switch that is restated in a fact stays tied to that form.

use std::collections::BTreeSet;
use std::rc::Rc;

use aircomp_model::syntax::{Expr, Symbol};

use super::Context;
use crate::algebra::{Atom, Ratio};
use crate::fault::{Checked, invalid};
use crate::names::{Meaning, mention};
use crate::work;

impl Context {
    /// Runs `task` with a copy of this context, by which it may refresh values that are to be kept.
    /// Each switch that this restates is tied to its new form.
    pub(crate) fn refreshing<T>(
        &mut self,
        task: impl FnOnce(&mut Self, &Self) -> Checked<T>,
    ) -> Checked<T> {
        self.forget_memo();
        let before = self.clone();
        self.forget_memo();
        let outcome = task(self, &before)?;
        for (atom, form) in before.memo.refreshed.borrow().iter() {
            if atom.is_switch() && *form != Ratio::atom(atom) {
                self.tie(atom, form)?;
            }
        }
        self.forget_memo();
        Ok(outcome)
    }

    /// A choice can be made for the switch only if its form does not lead back to it.
    fn tie(&mut self, switch: &Atom, form: &Ratio) -> Checked<()> {
        let (mut seen, mut pending) = (BTreeSet::new(), Vec::from_iter(form.atoms()));
        while let Some(atom) = pending.pop() {
            work::spend(5)?;
            if atom == *switch {
                return invalid("a switch has come to be stated through itself");
            }
            if seen.insert(atom.clone()) {
                let tied = self.rewrites.get(&atom).filter(|_| atom.is_switch());
                pending.extend(atom.inner().into_iter().chain(tied).flat_map(Ratio::atoms));
            }
        }
        Rc::make_mut(&mut self.rewrites).insert(switch.clone(), form.clone());
        Rc::make_mut(&mut self.tied).insert(switch.clone());
        Ok(())
    }

    /// Checks that each named switch in the `exprs` of a fact is here what it is in `outer`, apart
    /// from the cases entered since, or that a strict sign leaves it no choice.
    pub(crate) fn require_same_switches<'a>(
        &self,
        outer: &'a Self,
        exprs: impl IntoIterator<Item = &'a Expr>,
    ) -> Checked<()> {
        self.require_unchanged(outer, exprs, |argument| Ok(self.value(argument)?.sign.is_strict()))
    }

    /// The same for the hypotheses of cases. A strict sign is no excuse there, since it may have
    /// been derived from the hypothesis after its switches were made one.
    pub(crate) fn require_same_hypotheses<'a>(
        &self,
        outer: &'a Self,
        hypotheses: impl IntoIterator<Item = &'a Expr>,
    ) -> Checked<()> {
        self.require_unchanged(outer, hypotheses, |_| Ok(false))
    }

    /// The switches of `min`, `max` and `abs` need no check: no value depends on them.
    fn require_unchanged<'a>(
        &self,
        outer: &'a Self,
        exprs: impl IntoIterator<Item = &'a Expr>,
        is_excused: impl Fn(&Expr) -> Checked<bool>,
    ) -> Checked<()> {
        let (mut seen, mut pending) = (BTreeSet::new(), Vec::from_iter(exprs));
        while let Some(expr) = pending.pop() {
            for symbol in expr.symbols().into_iter().filter(|it| seen.insert(&it.name.text)) {
                let argument = match outer.names.meaning(symbol)? {
                    Meaning::Atom(_) => continue,
                    Meaning::Formula(formula) => {
                        pending.push(formula);
                        continue;
                    }
                    Meaning::Switch(argument) => argument,
                };
                pending.push(argument);
                if !self.has_same_switch(outer, symbol)? && !is_excused(argument)? {
                    return invalid(format!(
                        "the switch `{}` has been restated in this block, so it may not mean the \
                         same outside it",
                        symbol.name
                    ));
                }
            }
        }
        Ok(())
    }

    fn has_same_switch(&self, outer: &Self, symbol: &Symbol) -> Checked<bool> {
        let name = mention(symbol);
        let in_these_cases = |value: &Ratio| {
            Self::map(value, &|atom| {
                Ok(self.chosen.get(atom).cloned().unwrap_or_else(|| Ratio::atom(atom)))
            })
        };
        if self.value(&name)?.ratio != in_these_cases(&outer.value(&name)?.ratio)? {
            return Ok(false);
        }
        if !self.is_particular() || self.universal().names.meaning(symbol).is_err() {
            return Ok(true);
        }
        // In a sum the switch has its earlier form, which it keeps when it is taken out as a factor.
        let in_sums = self.universal().value(&name)?.ratio;
        Ok(self.rewritten(&in_sums)? == in_these_cases(&outer.rewritten(&in_sums)?)?)
    }

    /// Checks that refreshing `value` leaves its switches free to be chosen one by one.
    pub(crate) fn require_switches_apart(&self, value: &Ratio) -> Checked<()> {
        let (mut seen, mut taken) = (BTreeSet::new(), BTreeSet::new());
        let mut pending = Vec::from_iter(value.atoms());
        while let Some(atom) = pending.pop() {
            if !seen.insert(atom.clone()) {
                continue;
            }
            pending.extend(atom.inner().into_iter().flat_map(Ratio::atoms));
            if !atom.is_switch() {
                continue;
            }
            for fresh in self.refresh_atom(&atom)?.atoms().into_iter().filter(Atom::is_switch) {
                if fresh.dims() != atom.dims() || !taken.insert(fresh) {
                    return invalid("kinks that are apart elsewhere have been made one here");
                }
            }
        }
        Ok(())
    }
}
