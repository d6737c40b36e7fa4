//! What is known at one place in a proof.
//!
//! Everything here holds at every point that meets the hypotheses in force: for all data, for every
//! size, and for every value of the indices.
#![allow(missing_docs)]

mod atoms;
mod derivative;
mod evaluate;
mod signs;
mod switches;

use std::cell::RefCell;
use std::collections::{BTreeMap, BTreeSet};
use std::rc::Rc;

pub use evaluate::Value;

use crate::algebra::{Atom, Poly, Ratio, Sign};
use crate::fault::{Checked, Fault, invalid};
use crate::names::Names;
use crate::work;

/// A root that is taken so close to one end of its range that every leading term dominates.
#[derive(Clone)]
pub struct Approach {
    pub root: Atom,
    /// `None` is an infinite end.
    pub end: Option<Ratio>,
    pub upper: bool,
}

#[derive(Clone)]
pub struct Context {
    pub(crate) names: Rc<Names>,
    /// Each polynomial with its sign, and with its factors as they were stated.
    facts: Rc<BTreeMap<Poly, (Sign, Ratio)>>,
    /// Atoms that are known to equal something else, and are replaced by it.
    rewrites: Rc<BTreeMap<Atom, Ratio>>,
    /// The switches among those that were only brought up to date, and so are tied to their new forms.
    tied: Rc<BTreeSet<Atom>>,
    /// The switches that the open cases have fixed, with their values.
    pub(crate) chosen: Rc<BTreeMap<Atom, Ratio>>,
    /// A fact has been recorded that cannot hold together with the others.
    pub(crate) is_absurd: bool,
    /// For each root, its equation's left side less its right, as a function of the root.
    pub(crate) equations: Rc<BTreeMap<Atom, Ratio>>,
    pub(crate) approach: Option<Approach>,
    /// Present under a hypothesis about one particular index. That says nothing of the other terms
    /// of a sum, so sums are worked out in this earlier context.
    universal: Option<Rc<Context>>,
    memo: Rc<Memo>,
}

#[derive(Default)]
struct Memo {
    values: RefCell<BTreeMap<String, Value>>,
    signs: RefCell<BTreeMap<Atom, Sign>>,
    refreshed: RefCell<BTreeMap<Atom, Ratio>>,
}

impl Context {
    pub(crate) fn new(names: Names) -> Self {
        let (facts, rewrites, tied, chosen, equations, memo) = Default::default();
        Self {
            names: Rc::new(names),
            facts,
            rewrites,
            tied,
            chosen,
            is_absurd: false,
            equations,
            approach: None,
            universal: None,
            memo,
        }
    }

    pub fn names(&self) -> &Names {
        &self.names
    }

    pub fn approach(&self) -> Option<&Approach> {
        self.approach.as_ref()
    }

    pub fn facts(&self) -> impl Iterator<Item = (&Poly, Sign)> {
        self.facts.iter().map(|(poly, (sign, _))| (poly, *sign))
    }

    /// Each atom that is replaced, with what replaces it.
    pub(crate) fn rewrites(&self) -> impl Iterator<Item = (&Atom, &Ratio)> {
        self.rewrites.iter()
    }

    /// The context whose facts hold for every term of a sum.
    pub fn universal(&self) -> &Self {
        self.universal.as_deref().unwrap_or(self)
    }

    pub fn is_particular(&self) -> bool {
        self.universal.is_some()
    }

    /// Must be called before a hypothesis is added that is about one particular index.
    pub(crate) fn fix_indices(&mut self) -> Checked<()> {
        // The earlier context can tie no more switches, so it must leave none out of date.
        while self.universal.is_none() {
            let before = self.clone();
            work::spend(10)?;
            self.restate()?;
            if (&self.facts, &self.rewrites) == (&before.facts, &before.rewrites) {
                self.universal = Some(Rc::new(before));
            }
        }
        Ok(())
    }

    /// Must be called on any change of the facts or the names, since clones share the memo.
    pub(crate) fn forget_memo(&mut self) {
        self.memo = Rc::default();
    }

    /// Fails, naming the value as `what`, unless it is known to have the sign.
    pub(crate) fn require(
        &self,
        value: &Value,
        sign: Sign,
        what: impl Fn() -> String,
    ) -> Checked<()> {
        if value.sign.implies(sign) {
            return Ok(());
        }
        Err(Fault::Needs { what: what(), value: value.ratio.clone(), sign, necessary: true })
    }

    /// Records a fact that the caller has checked or may suppose.
    pub(crate) fn learn(&mut self, value: &Ratio, sign: Sign) -> Checked<()> {
        self.record(value, sign)?;
        self.restate()
    }

    /// Replaces `atom` from now on, given that `zero`, which is linear in it, vanishes.
    pub(crate) fn eliminate(&mut self, atom: &Atom, zero: &Ratio) -> Checked<()> {
        let mut groups = zero.expanded()?.0.collect(&|own| own == atom);
        let (slope, rest) = (
            groups.remove(&vec![(atom.clone(), 1)]),
            groups.remove(&Vec::new()).unwrap_or_default(),
        );
        let Some(slope) = slope.filter(|_| groups.is_empty()) else {
            return invalid("the equation is not linear in what is to be eliminated");
        };
        let slope = self.signed(Ratio::from_poly(slope)?)?;
        self.require(&slope, Sign::NONZERO, || {
            "the coefficient of what is to be eliminated".to_owned()
        })?;
        self.replace(atom, Ratio::from_poly(rest)?.negated().over(&slope.ratio)?)
    }

    /// Replaces `atom` from now on by something that is known to equal it.
    pub(crate) fn replace(&mut self, atom: &Atom, value: Ratio) -> Checked<()> {
        if value.involves(&|own| own == atom) || value.dims() & !atom.dims() != 0 {
            return invalid(
                "a quantity cannot be replaced by one that contains it or has more indices",
            );
        }
        if atom.is_switch() && self.rewrites.contains_key(atom) {
            return invalid("this switch has already been replaced");
        }
        // What is evident of the atom must not be lost with it.
        self.record_factor(&Poly::atom(atom), self.sign(&Ratio::atom(atom))?);
        Rc::make_mut(&mut self.rewrites).insert(atom.clone(), value);
        self.restate()
    }

    /// Brings the rewrites and the facts up to date with each other. Each stays true in either form.
    fn restate(&mut self) -> Checked<()> {
        let respelt = self.refreshing(Self::restate_rewrites)?;
        for (atom, value) in respelt {
            Rc::make_mut(&mut self.rewrites).entry(atom).or_insert(value);
        }
        self.refreshing(Self::restate_facts)
    }

    /// Refreshes the values. Returns the atoms that are now spelt differently, and must still be
    /// recognised.
    fn restate_rewrites(&mut self, before: &Self) -> Checked<Vec<(Atom, Ratio)>> {
        let mut respelt = Vec::new();
        for (atom, value) in before.rewrites.iter() {
            let value = before.refresh(value)?;
            // To respell a tied switch would tie it a second time, perhaps the other way round.
            if !before.tied.contains(atom) {
                let rebuilt = before.rebuild(atom, &|inner| before.refresh_atom(inner))?;
                if let Some(renamed) = rebuilt.as_atom().filter(|renamed| {
                    !value.involves(&|own| own == *renamed) && value.dims() & !renamed.dims() == 0
                }) {
                    let scale = Ratio::number(rebuilt.scale().clone());
                    respelt.push((renamed.clone(), value.over(&scale)?));
                }
            }
            Rc::make_mut(&mut self.rewrites).insert(atom.clone(), value);
        }
        Ok(respelt)
    }

    fn restate_facts(&mut self, before: &Self) -> Checked<()> {
        for (poly, (sign, stated)) in before.facts.iter() {
            let fresh = before.refresh(stated)?;
            if fresh != *stated {
                Rc::make_mut(&mut self.facts).remove(poly);
            }
            if fresh != *stated || stated.factors().count() > 1 {
                self.record(&fresh, *sign)?;
            }
        }
        Ok(())
    }
}
