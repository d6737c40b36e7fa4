//! Keeps track of the value that a switch takes where its argument is zero.
//!
//! A fact holds for every such choice, so a context may identify two switches whose arguments it
//! knows to be equal. What it then shows is about fewer choices, and must not be taken for all.

use std::collections::BTreeSet;

use aircomp_model::syntax::Expr;

use super::Context;
use crate::algebra::{Atom, Ratio};
use crate::fault::{Checked, invalid};
use crate::names::Meaning;

impl Context {
    /// Checks that each named switch in `exprs` is here what it is in `outer`, apart from the cases
    /// entered since. The switches of `min`, `max` and `abs` need no check: no value depends on them.
    pub(crate) fn require_same_switches<'a>(
        &self,
        outer: &'a Self,
        exprs: impl IntoIterator<Item = &'a Expr>,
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
                let name = crate::names::mention(symbol);
                let expected = Self::map(&outer.value(&name)?.ratio, &|atom| {
                    Ok(self.chosen.get(atom).cloned().unwrap_or_else(|| Ratio::atom(atom)))
                })?;
                if self.value(&name)?.ratio != expected && !self.value(argument)?.sign.is_strict() {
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
