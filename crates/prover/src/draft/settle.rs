//! Brings atoms to a form in which equal values look alike.

use aircomp_kernel::algebra::{Atom, Kind, Ratio, Sign};

use super::{Draft, Found};
use crate::algebra::{is_sum, nested_atoms, ratio};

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
            Kind::Sum(dim, summand) => self.relate(atom, *dim, summand),
            Kind::Switch(argument) => {
                let strict = [Sign::POSITIVE, Sign::NEGATIVE];
                self.one_of(argument, &strict).map(drop)
            }
            _ => self.rewrite_by_laws(atom),
        }
    }
}
