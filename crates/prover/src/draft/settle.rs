//! Brings atoms to a form in which equal values look alike.

use aircomp_kernel::algebra::{Atom, Kind, Ratio, Sign};
use aircomp_kernel::step::Step;
use aircomp_model::syntax::Comparator;

use super::{Draft, Found, Stuck};
use crate::algebra::{in_case, is_sum, nested_atoms, piecewise, ratio};
use crate::exprs::compare;

/// Far more than any proof has. It stops two rewrites that undo each other.
const MOST_ATOMS: usize = 400;

impl Draft {
    /// The value, after each new atom in it has been simplified and compared with the others.
    pub fn settle(&mut self, value: &Ratio) -> Found<Ratio> {
        let mut value = self.context().refresh(value)?;
        for _ in 0..MOST_ATOMS {
            let particular = self.context().is_particular();
            let atoms = nested_atoms(&value, &|atom| !(particular && is_sum(atom)));
            let is_new = |atom: &Atom| atom.inner().is_some() && !self.notes.settled.contains(atom);
            let Some(atom) = atoms.into_iter().find(is_new) else { break };
            self.notes.settled.insert(atom.clone());
            self.attempt(|draft| draft.examine(&atom))?;
            value = self.context().refresh(&value)?;
        }
        Ok(value)
    }

    /// Settles the atoms in the facts, after new hypotheses.
    pub fn settle_facts(&mut self) -> Found<()> {
        let facts: Vec<_> = self.context().facts().map(|(fact, _)| ratio(fact)).collect();
        facts.into_iter().try_for_each(|fact| self.settle(&fact?).map(drop))
    }

    /// Under a new hypothesis, a switch may be decided and a radical may split.
    pub fn unsettle(&mut self) {
        self.notes.settled.retain(is_sum);
    }

    /// The settled atoms that are still in use.
    pub fn settled(&self) -> impl Iterator<Item = &Atom> {
        let is_live = |atom: &&Atom| {
            self.context().refresh(&Ratio::atom(atom)).is_ok_and(|it| it == Ratio::atom(atom))
        };
        self.notes.settled.iter().filter(is_live)
    }

    fn examine(&mut self, atom: &Atom) -> Found<()> {
        match atom.kind() {
            Kind::Sum(dim, summand) if self.attempt(|it| it.unite_switches(*dim, summand))? => {
                Ok(())
            }
            Kind::Sum(dim, summand) => self.relate(atom, *dim, summand),
            Kind::Switch(argument) => {
                let strict = [Sign::POSITIVE, Sign::NEGATIVE];
                self.one_of(argument, &strict).map(drop)
            }
            _ if self.attempt(|draft| draft.lift_switch(atom))? => Ok(()),
            _ => self.rewrite_by_laws(atom),
        }
    }

    /// Writes a function of a switch as one function where it is on and another where it is off.
    fn lift_switch(&mut self, atom: &Atom) -> Found<()> {
        let own = Ratio::atom(atom);
        let switch = atom.inner().and_then(|it| it.atoms().into_iter().rfind(Atom::is_switch));
        let switch = switch.ok_or(Stuck::NoWay)?;
        let [on, off] = [true, false].map(|on| in_case(self.context(), &own, &switch, on));
        let lifted = self.write(&piecewise(&switch, &on?, &off?)?)?;
        self.evaluate(&lifted)?;
        let written = self.write_atom(atom)?;
        self.evaluate(&written)?;
        let fact = compare(written.clone(), Comparator::Equal, lifted);
        self.in_each_case(&switch, fact.clone(), &|draft| {
            let gap = draft.evaluate(&fact.difference())?;
            draft.prove(&gap.ratio, Sign::ZERO)
        })?;
        self.take(Step::Eliminate(written, fact))
    }
}
