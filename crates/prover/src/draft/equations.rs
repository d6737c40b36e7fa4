//! Puts each known equation to use, by solving it for one of its atoms.

use std::rc::Rc;

use aircomp_kernel::algebra::{Atom, Poly, Ratio, Role, Sign};
use aircomp_kernel::step::Step;
use aircomp_model::syntax::{Comparator, Size};

use super::{Draft, Found, Stuck};
use crate::algebra::{coefficients, ratio, varies};
use crate::exprs::{compare, integer};

impl Draft {
    pub fn use_equations(&mut self) -> Found<()> {
        let mut tried: Vec<Poly> = Vec::new();
        loop {
            let is_new =
                |(fact, sign): &(&Poly, Sign)| *sign == Sign::ZERO && !tried.contains(fact);
            let Some(equation) = self.context().facts().find(is_new).map(|it| it.0.clone()) else {
                return Ok(());
            };
            let mut atoms = Vec::from_iter(equation.atoms());
            atoms.retain(|atom| !atom.is_switch());
            atoms.sort_by_key(|atom| self.reluctance(atom));
            for atom in &atoms {
                if self.attempt(|draft| draft.solve_for(atom, &equation))? {
                    self.settle_facts()?;
                    break;
                }
            }
            tried.push(equation);
        }
    }

    /// A datum goes first: with it gone, the rest are free, and a sign can be read term by term.
    fn reluctance(&self, atom: &Atom) -> u8 {
        let is_size = |size: &Size| size.to_string() == atom.to_string();
        match atom.inner() {
            _ if varies(atom) => 0,
            _ if self.model.statements().indices.iter().any(|index| is_size(&index.size)) => 4,
            None if atom.has_role(Role::Data) => 1,
            Some(_) => 2,
            None => 3,
        }
    }

    pub fn solve_for(&mut self, atom: &Atom, equation: &Poly) -> Found<()> {
        let [rest, slope] = &coefficients(equation, atom)[..] else { return Err(Stuck::NoWay) };
        let is_apart =
            |other: &Atom| !other.involves(&|own| own == atom) && other.dims() & !atom.dims() == 0;
        if !rest.atoms().iter().chain(&slope.atoms()).all(is_apart) {
            return Err(Stuck::NoWay);
        }
        self.one_of(&ratio(slope)?, &[Sign::NONZERO])?;
        let zero: Ratio = ratio(equation)?;
        let stated = compare(self.write(&zero)?, Comparator::Equal, integer(0));
        let quantity = self.write_atom(atom)?;
        if crate::algebra::is_sum(atom) {
            self.notes.samples = Rc::new(self.notes.samples.solving(self.context(), &zero));
        }
        self.take(Step::Eliminate(quantity, stated))
    }
}
