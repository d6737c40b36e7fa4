//! Writes a function of the arbitrary point as terms that are not negative and vanish at the closed
//! form, plus a rest.
//!
//! Logarithms and exponentials give up their distance from their tangents. Squares are then taken of
//! the monomials less their values at the closed form, the highest degree first. A sum is treated
//! term by term, and what is left of its terms, which is free of their own variables, is summed.

use std::collections::BTreeMap;

use aircomp_kernel::algebra::{Atom, Dims, Kind, Monomial, Poly, Ratio, Role, Sign};
use aircomp_kernel::names::mention;
use aircomp_model::syntax::Expr;

use crate::algebra::{
    factored, in_case, is_sum, nested_atoms, one, quotient, ratio, shifted, switches,
    total as ratio_total, varies, without_radicands, zero,
};
use crate::draft::{Draft, Found, Stuck};
use crate::exprs::{integer, minus, raised, size, sum, times, total};

const MOST_TERMS: usize = 64;
/// A coefficient with more nodes than this gets a name.
const LONGEST_UNNAMED: usize = 15;

/// A term that is evidently not negative.
type Term = Expr;

/// Whether the atom depends on a variable that has every one of these sizes.
fn is_local(atom: &Atom, scope: Dims) -> bool {
    atom.dims() & scope == scope
        && atom.involves(&|own| own.has_role(Role::Any) && own.dims() & scope == scope)
}

fn degree(monomial: &Monomial) -> u32 {
    monomial.iter().map(|(_, power)| power).sum()
}

/// The value as a polynomial in the atoms that vary, and one over its denominators that vary.
fn as_polynomial(value: &Ratio) -> Found<(BTreeMap<Monomial, Ratio>, Ratio)> {
    let is_moving = |factor: &Poly, _| factor.atoms().iter().any(varies);
    let (moving, fixed) = value.partition(is_moving);
    let (poly, below) = moving.expanded()?;
    let (poles, below) = below.partition(is_moving);
    let term = |(monomial, it): (Monomial, Poly)| {
        Ok((monomial, ratio(&it)?.times(&fixed)?.times(&below)?))
    };
    let terms = without_varying_radicands(&poly).collect(&varies).into_iter().map(term);
    Ok((terms.collect::<Found<_>>()?, poles))
}

fn without_varying_radicands(poly: &Poly) -> Poly {
    let has_radical =
        poly.atoms().iter().any(|atom| varies(atom) && matches!(atom.kind(), Kind::Radical(..)));
    without_radicands(poly).filter(|_| has_radical).unwrap_or_else(|| poly.clone())
}

impl Draft {
    /// The terms and the rest, which is free of the variables that have all the sizes of `scope`.
    pub(super) fn minorize(&mut self, value: &Ratio, scope: Dims) -> Found<(Vec<Term>, Ratio)> {
        let (mut terms, mut rest) = (Vec::new(), self.settle(value)?);
        while terms.len() < MOST_TERMS {
            let term = match self.tangent(&rest, scope)? {
                Some(term) => Some(term),
                None => match self.square(&rest, &|atom| is_sum(atom) && is_local(atom, scope))? {
                    Some(term) => Some(term),
                    None => self.termwise(&rest, scope)?,
                },
            };
            let term = match term {
                Some(term) => Some(term),
                None => self.square(&rest, &|atom| is_local(atom, scope))?,
            };
            let Some((term, left)) = term else { break };
            terms.push(term);
            rest = self.settle(&left)?;
        }
        if rest.atoms().iter().any(|atom| is_local(atom, scope)) {
            let least = self.at_closed_form(&rest, scope)?;
            let excess = self.context().refresh(&rest)?.minus(&least)?;
            terms.push(self.whatever_is_left(&excess, scope)?);
            rest = least;
        }
        Ok((terms, rest))
    }

    pub(super) fn at_closed_form(&mut self, value: &Ratio, scope: Dims) -> Found<Ratio> {
        let mut values = self.proof.closed_form_substitution()?;
        values.retain(|atom, _| is_local(atom, scope));
        let value = self.context().substitute(value, &|atom| values.get(atom).cloned())?;
        self.settle(&value)
    }

    /// A formula for a value at the closed form, in the variables' own names.
    fn named_at_closed_form(&mut self, value: &Ratio) -> Found<Expr> {
        fn renamed(expr: &mut Expr, names: &[(String, String)]) {
            use aircomp_model::syntax::ExprKind::{Binary, Call, Neg, Number, Sum, Symbol};
            match &mut expr.kind {
                Symbol(symbol) => {
                    if let Some((_, own)) = names.iter().find(|(any, _)| *any == symbol.name.text) {
                        symbol.name.text.clone_from(own);
                    }
                }
                Neg(inner) | Call(_, inner) | Sum(_, inner) => renamed(inner, names),
                Binary(_, left, right) => {
                    [left, right].into_iter().for_each(|side| renamed(side, names))
                }
                Number(_) => {}
            }
        }
        let vars = self.model.statements().vars.iter();
        let pair = |symbol: &aircomp_model::syntax::Symbol| {
            (self.context().names().any_symbol(symbol).name.text, symbol.name.text.clone())
        };
        let names: Vec<_> = vars.map(|var| pair(&var.symbol)).collect();
        let there = self.at_closed_form(value, 0)?;
        let short = self.shorten(&there, &[])?;
        let mut named = self.write(value)?;
        renamed(&mut named, &names);
        let is_same = |named: &Expr| self.context().value(named)?.ratio.minus(&there)?.is_zero();
        Ok(if size(&named) <= size(&short) && is_same(&named).unwrap_or(false) {
            named
        } else {
            short
        })
    }

    /// A short expression for a value, which is shown not to be negative.
    fn weight(&mut self, value: &Ratio, what: &str) -> Found<Expr> {
        let names: Vec<_> = self.multiplier_names();
        let written = self.shorten(value, &names)?;
        let value = self.evaluate(&written)?;
        if !value.sign.implies(Sign::NONNEGATIVE) {
            self.establish(
                &format!("the weight `{written}` of {what}"),
                &value.ratio,
                Sign::NONNEGATIVE,
            )?;
        }
        if size(&written) <= LONGEST_UNNAMED || value.ratio.involves(&varies) {
            return Ok(written);
        }
        Ok(mention(&self.define("A", self.context().names().free_dims(&written)?, written)?))
    }

    fn taken_from(&mut self, value: &Ratio, term: Term) -> Found<Option<(Term, Ratio)>> {
        let taken = self.evaluate(&term)?.ratio;
        Ok(Some((term, self.context().refresh(value)?.minus(&taken)?)))
    }

    /// Takes out the distance of one logarithm or exponential from its tangent at the closed form.
    fn tangent(&mut self, value: &Ratio, scope: Dims) -> Found<Option<(Term, Ratio)>> {
        let is_curved = |atom: &Atom| {
            is_local(atom, scope) && matches!(atom.kind(), Kind::Log(_) | Kind::Exp(_))
        };
        let (monomials, others) =
            value.partition(|factor, _| factor.as_atom().is_some_and(is_curved));
        let (poly, below) = others.expanded()?;
        for (monomial, coefficient) in poly.collect(&is_curved).into_iter().rev() {
            let (curved, weight) = (
                Ratio::monomial(&monomial)?.times(&monomials)?,
                ratio(&coefficient)?.times(&below)?,
            );
            let exponents =
                curved.factors().map(|(factor, power)| match factor.as_atom().map(Atom::kind) {
                    Some(Kind::Exp(argument)) => {
                        Some(argument.times(&Ratio::integer(power.into())))
                    }
                    _ => None,
                });
            let (weight, law) =
                match (curved.as_atom().map(Atom::kind), exponents.collect::<Option<Vec<_>>>()) {
                    _ if curved == one() || weight.atoms().iter().any(is_curved) => continue,
                    (Some(Kind::Log(argument)), _) => {
                        let (here, there) =
                            (self.write(argument)?, self.named_at_closed_form(argument)?);
                        match self.one_of(&weight, &[Sign::NONPOSITIVE, Sign::NONNEGATIVE]) {
                            Ok(Sign::NONPOSITIVE) => (
                                weight.negated(),
                                self.log_tangent_at(crate::exprs::over(here, there))?,
                            ),
                            Ok(_) => {
                                (weight, self.log_tangent_at(crate::exprs::over(there, here))?)
                            }
                            Err(_) => continue,
                        }
                    }
                    (_, Some(exponents)) => {
                        let exponent = ratio_total(exponents)?;
                        let there = self.at_closed_form(&exponent, 0)?;
                        let law = self.exp_tangent(&exponent.minus(&there)?)?;
                        let flipped = crate::exprs::compare(law.right, law.comparator, law.left);
                        (weight.times(&self.at_closed_form(&curved, 0)?)?, flipped)
                    }
                    _ => continue,
                };
            let term = times(self.weight(&weight, "a tangent")?, minus(law.right, law.left));
            return self.taken_from(value, term);
        }
        Ok(None)
    }

    /// Takes out the square of the highest monomial that has a chosen atom, with its cross terms.
    fn square(
        &mut self,
        value: &Ratio,
        chosen: &dyn Fn(&Atom) -> bool,
    ) -> Found<Option<(Term, Ratio)>> {
        let (terms, poles) = as_polynomial(value)?;
        if poles.atoms().iter().any(chosen) {
            return Ok(None);
        }
        let is_square = |monomial: &&Monomial| {
            monomial.iter().any(|(atom, _)| chosen(atom))
                && monomial.iter().all(|(_, power)| power % 2 == 0)
        };
        let Some(top) = terms.keys().filter(is_square).max_by_key(|monomial| degree(monomial))
        else {
            return Ok(None);
        };
        if self.is_denied(&terms[top], Sign::NONNEGATIVE) {
            return Ok(None);
        }
        let root: Monomial = top.iter().map(|(atom, power)| (atom.clone(), power / 2)).collect();
        let (divisor, twice) = (
            Poly::term(root.clone(), one().scale().clone()),
            terms[top].times(&Ratio::integer(2))?,
        );
        let mut base = Ratio::monomial(&root)?;
        for (monomial, coefficient) in
            terms.iter().filter(|(monomial, _)| *monomial != top && **monomial != root)
        {
            if let Some(other) =
                Poly::term(monomial.clone(), one().scale().clone()).divided_by(&divisor)
            {
                base = base.plus(
                    &quotient(self.context(), coefficient, &twice)?.times(&ratio(&other)?)?,
                )?;
            }
        }
        let shown = self.squared(value, &terms[top].times(&poles)?, &base)?;
        // A square of a higher degree may hide terms that no further square can take.
        let is_simple = |(_, left): &(Term, Ratio)| {
            degree(&root) == 1 || root.len() > 1 || left.atoms().iter().all(|it| !chosen(it))
        };
        Ok(shown.filter(is_simple))
    }

    /// Takes out the weighted square of the distance of `base` from its value at the closed form.
    fn squared(
        &mut self,
        value: &Ratio,
        weight: &Ratio,
        base: &Ratio,
    ) -> Found<Option<(Term, Ratio)>> {
        let mut base = self.settle(base)?;
        let mut there = self.at_closed_form(&base, 0)?;
        // The base does not matter where the weight vanishes, and is shorter without that case.
        let mut is_plain = true;
        for switch in weight.atoms().into_iter().filter(Atom::is_switch) {
            for on in [true, false] {
                let case = |value: &Ratio, on: bool| in_case(self.context(), value, &switch, on);
                if case(weight, !on)?.is_zero()? && case(&base, on)? != base {
                    (base, there, is_plain) = (case(&base, on)?, case(&there, on)?, false);
                }
            }
        }
        let names = self.multiplier_names();
        let there = if is_plain {
            self.named_at_closed_form(&base)?
        } else {
            self.shorten(&there, &names)?
        };
        let square = raised(minus(self.shorten(&base, &names)?, there), integer(2));
        let term = times(self.weight(weight, "a square")?, square);
        self.taken_from(value, term)
    }

    /// Treats the sums over one index that hold variables with that index.
    fn termwise(&mut self, value: &Ratio, scope: Dims) -> Found<Option<(Term, Ratio)>> {
        let inner_dim = |atom: &Atom| match atom.kind() {
            Kind::Sum(dim, summand) if dim & scope == 0 => {
                summand.atoms().iter().any(|it| is_local(it, scope | dim)).then_some(*dim)
            }
            _ => None,
        };
        let Some(dim) = value.atoms().iter().find_map(inner_dim) else { return Ok(None) };
        let is_own = |atom: &Atom| inner_dim(atom) == Some(dim);
        let (moving, fixed) = value.partition(|factor, _| factor.atoms().iter().any(is_own));
        let ((poly, below), mut summand, mut outside) = (moving.expanded()?, zero(), zero());
        for (monomial, coefficient) in poly.collect(&is_own) {
            let weight = ratio(&coefficient)?.times(&below)?.times(&fixed)?;
            match &monomial[..] {
                _ if weight.atoms().iter().any(is_own) => return Ok(None),
                [] => outside = weight,
                [(atom, 1)] => {
                    summand = summand.plus(&weight.times(atom.inner().ok_or(Stuck::NoWay)?)?)?
                }
                _ => return Ok(None),
            }
        }
        let (terms, rest) = self.minorize(&summand, scope | dim)?;
        let (mut parts, mut poles) = as_polynomial(&rest)?;
        if poles.dims() & dim != 0 || parts.keys().flatten().any(|(it, _)| it.dims() & dim != 0) {
            (parts, poles) = (BTreeMap::from([(Vec::new(), rest)]), one());
        }
        for (monomial, coefficient) in parts {
            let whole = self.settle(&self.context().sum(dim, &factored(&coefficient)?)?)?;
            let term = whole.times(&Ratio::monomial(&monomial)?)?.times(&poles)?;
            outside = self.context().refresh(&outside)?.plus(&term)?;
        }
        Ok(Some((sum(&self.index(dim)?, total(terms)), outside)))
    }

    /// A function with a stationary zero at the closed form: a square times something positive.
    fn whatever_is_left(&mut self, excess: &Ratio, scope: Dims) -> Found<Term> {
        let what = "what is left of the Lagrangian after its squares and tangents";
        let mut by_division = None;
        self.attempt(|draft| draft.deflated(excess, scope).map(|term| by_division = Some(term)))?;
        if let Some(term) = by_division {
            return Ok(term);
        }
        let written = self.write(excess)?;
        let value = self.evaluate(&written)?.ratio;
        self.establish(&format!("{what}, `{written}`,"), &value, Sign::NONNEGATIVE)
            .map(|()| written)
    }

    fn deflated(&mut self, excess: &Ratio, scope: Dims) -> Found<Term> {
        let (poly, below) = excess.expanded()?;
        let poly = without_varying_radicands(&poly);
        let locals: Vec<Atom> =
            poly.atoms().into_iter().filter(|atom| is_local(atom, scope)).collect();
        let is_plain = switches(excess).iter().all(|it| !varies(it))
            && nested_atoms(excess, &|_| true).iter().all(|it| !is_sum(it) || !varies(it));
        let ([atom], true) = (&locals[..], is_plain) else { return Err(Stuck::NoWay) };
        let own = Ratio::atom(atom);
        let centre = self.at_closed_form(&own, 0)?;
        let offset = own.minus(&centre)?;
        let higher = (0..).zip(shifted(&poly, atom, &centre)?.into_iter().skip(2));
        let weight = ratio_total(higher.map(|(power, it)| it.times(&offset.power(power)?)))?
            .times(&below)?;
        let weight = self.settle(&factored(&weight)?)?;
        self.prove(&weight, Sign::NONNEGATIVE)?;
        let square = raised(minus(self.write(&own)?, self.named_at_closed_form(&own)?), integer(2));
        let term = times(self.write(&weight)?, square);
        let gap = self.evaluate(&term)?.ratio.minus(&self.context().refresh(excess)?)?;
        if self.is_evident(&gap, Sign::ZERO)? { Ok(term) } else { Err(Stuck::NoWay) }
    }
}
