//! Derivatives of normal forms, with respect to a scalar or to one entry of an array.
//!
//! A switch counts as constant, so at a kink the result covers the slope on each side.

use std::cell::RefCell;
use std::collections::BTreeSet;

use super::Context;
use crate::algebra::{Atom, Dims, Kind, Poly, Ratio, Role, Sign, rational};
use crate::fault::{Checked, Fault, unsupported};
use crate::work;

/// Levels of atoms, counted on through the equations of roots.
const DEEPEST: u32 = 128;

#[derive(Clone, Copy)]
struct Derivation<'a> {
    context: &'a Context,
    by: &'a Atom,
    /// Atoms that lack any of these sizes are held constant.
    local_to: Dims,
    /// Roots move with the data, as their equations demand.
    roots_move: bool,
    /// The root whose own equation is being differentiated.
    held: Option<&'a Atom>,
    radicands: &'a RefCell<Vec<Ratio>>,
    depth: u32,
}

impl Context {
    /// The derivative of `value`, and the radicands that must not vanish for it to exist. An index
    /// that `value` shares with `by` is the same index.
    pub fn derivative(
        &self,
        value: &Ratio,
        by: &Atom,
        roots_move: bool,
    ) -> Checked<(Ratio, Vec<Ratio>)> {
        let radicands = RefCell::default();
        let slope = Derivation {
            context: self,
            by,
            local_to: 0,
            roots_move,
            held: None,
            radicands: &radicands,
            depth: 0,
        }
        .of(value)?;
        Ok((slope, radicands.into_inner()))
    }

    /// A radicand may have come from inside a sum, so it must be positive for every index.
    pub(crate) fn require_smooth(&self, radicands: &[Ratio]) -> Checked<()> {
        let universal = self.universal();
        radicands.iter().try_for_each(|radicand| {
            let value = universal.signed(universal.refresh(radicand)?)?;
            universal
                .require(&value, Sign::NONZERO, || "a radicand that is differentiated".to_owned())
        })
    }
}

impl Derivation<'_> {
    fn moves(self, atom: &Atom) -> bool {
        atom.involves(&|own| own == self.by || (self.roots_move && own.has_role(Role::Root)))
    }

    fn of(self, value: &Ratio) -> Checked<Ratio> {
        let mut total = Ratio::integer(0);
        for (factor, power) in value.factors() {
            work::spend(10)?;
            let slope = self.of_poly(factor)?;
            if slope != Ratio::integer(0) {
                let others = value.partition(|own, _| own == factor).1;
                let lowered = Ratio::from_poly(factor.clone())?.power(power - 1)?;
                total = total.plus(
                    &Ratio::integer(power.into()).times(&lowered)?.times(&others)?.times(&slope)?,
                )?;
            }
        }
        Ok(total)
    }

    fn of_poly(self, poly: &Poly) -> Checked<Ratio> {
        let mut total = Ratio::integer(0);
        for atom in poly.atoms().iter().filter(|atom| self.moves(atom)) {
            let mut partial = Poly::default();
            for (monomial, coefficient) in poly.collect(&|own| own == atom) {
                if let [(_, power)] = monomial[..] {
                    let lowered = Poly::atom(atom)
                        .power(power - 1)?
                        .times(&Poly::constant(rational(power.into(), 1)))?;
                    partial = partial.plus(coefficient.times(&lowered)?);
                }
            }
            total = total.plus(&Ratio::from_poly(partial)?.times(&self.of_atom(atom)?)?)?;
        }
        Ok(total)
    }

    fn of_atom(mut self, atom: &Atom) -> Checked<Ratio> {
        self.depth += 1;
        if self.depth > DEEPEST {
            return Err(Fault::TooLarge);
        }
        let (context, own) = (self.context, Ratio::atom(atom));
        if atom == self.by {
            return Ok(Ratio::integer(1));
        }
        if atom.dims() & self.local_to != self.local_to || Some(atom) == self.held {
            return Ok(Ratio::integer(0));
        }
        match atom.kind() {
            Kind::Symbol(..) => self.of_root(atom),
            Kind::Switch(_) => Ok(Ratio::integer(0)),
            Kind::Radical(radicand, degree) => {
                let slope = self.of(radicand)?;
                if slope != Ratio::integer(0) {
                    self.radicands.borrow_mut().push(radicand.clone());
                }
                slope.times(&own)?.over(&radicand.times(&Ratio::integer((*degree).into()))?)
            }
            Kind::Log(argument) => self.of(argument)?.over(argument),
            Kind::Exp(argument) => self.of(argument)?.times(&own),
            Kind::Sin(argument) => {
                self.of(argument)?.times(&context.apply(Kind::Cos(argument.clone()))?)
            }
            Kind::Cos(argument) => {
                self.of(argument)?.times(&context.apply(Kind::Sin(argument.clone()))?.negated())
            }
            Kind::Sum(dim, summand) => {
                Self { context: context.universal(), ..self }.of_sum(*dim, summand)
            }
        }
    }

    /// The implicit function theorem. The equation's slope was shown not to vanish at the root.
    fn of_root(self, root: &Atom) -> Checked<Ratio> {
        let Some(equation) = self.context.equations.get(root) else {
            return unsupported("the derivative of a root that is not yet established");
        };
        // An equation holds only its own root and earlier ones, which move too.
        let by_data = Derivation { held: Some(root), ..self }.of(equation)?;
        let by_root =
            Derivation { by: root, local_to: 0, roots_move: false, ..self }.of(equation)?;
        by_data.over(&by_root).map(|slope| slope.negated())
    }

    fn of_sum(self, dim: Dims, summand: &Ratio) -> Checked<Ratio> {
        if self.by.dims() & dim == 0 {
            return self.context.sum(dim, &self.of(summand)?);
        }
        // The entry moves its own term directly, and every term through what they share.
        let mut total = Self { local_to: self.local_to | dim, ..self }.of(summand)?;
        let mut shared = BTreeSet::new();
        self.collect_shared(summand, dim, &mut shared);
        for atom in &shared {
            if atom.dims() != 0 || self.by.dims() != dim {
                return unsupported("a derivative through sums nested over several indices");
            }
            let partial =
                Derivation { by: atom, local_to: dim, roots_move: false, ..self }.of(summand)?;
            total = total.plus(&self.context.sum(dim, &partial)?.times(&self.of_atom(atom)?)?)?;
        }
        Ok(total)
    }

    fn collect_shared(self, value: &Ratio, dim: Dims, shared: &mut BTreeSet<Atom>) {
        for atom in value.atoms().into_iter().filter(|atom| self.moves(atom)) {
            match atom.inner() {
                _ if atom.dims() & dim == 0 => drop(shared.insert(atom)),
                Some(inner) => self.collect_shared(inner, dim, shared),
                None => {}
            }
        }
    }
}
