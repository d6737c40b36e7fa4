//! Ways to write a polynomial as a sum of terms that may each be non-negative.

use aircomp_kernel::algebra::{Atom, Kind, Poly, Ratio, Sign};
use aircomp_kernel::fault::Checked;
use num_traits::Signed;

use super::Expansion;
use crate::algebra::{coefficients, is_sum, one, ratio, shifted, varies, without_radicands, zero};
use crate::draft::{Draft, Found, Stuck};

impl Draft {
    pub(super) fn by_any_expansion(&mut self, poly: &Poly, sign: Sign) -> Found<()> {
        let (atoms, facts) = (poly.atoms(), self.facts_about(poly)?);
        let mut expansions = Vec::new();
        for atom in atoms.iter().rev() {
            expansions.extend(self.by_powers(poly, atom)?);
            for fact in &facts {
                expansions.extend(self.about_fact(poly, atom, fact)?);
            }
        }
        let plain = without_radicands(poly).ok_or(Stuck::NoWay)?;
        for atom in atoms.iter().rev() {
            expansions.extend(completed_square(&plain, atom)?);
            expansions.extend(self.by_conjugate(poly, atom)?);
            expansions.extend(self.between_facts(poly, atom, &facts)?);
        }
        expansions.extend(facts.iter().flat_map(|fact| cancellations(poly, fact)).flatten());
        self.by_first(poly, sign, expansions)
    }

    pub(super) fn by_first(
        &mut self,
        poly: &Poly,
        sign: Sign,
        expansions: Vec<Expansion>,
    ) -> Found<()> {
        let value = ratio(poly)?;
        for terms in expansions {
            if self.attempt(|draft| draft.by_expansion(&value, sign, terms))? {
                return Ok(());
            }
        }
        Err(Stuck::NoWay)
    }

    /// The polynomials that are known not to be negative, and share an atom with this one, or a
    /// function of one.
    pub(super) fn facts_about(&self, poly: &Poly) -> Checked<Vec<Poly>> {
        let atoms = poly.atoms();
        let is_about_data = !atoms.iter().any(varies);
        let mut facts = Vec::new();
        for (fact, sign) in self.context().facts().filter(|(fact, _)| fact.terms().len() > 1) {
            let own = fact.atoms();
            let is_mixed = fact.terms().any(|(_, it)| it.is_negative())
                || !sign.implies(Sign::NONNEGATIVE)
                || own.iter().any(|atom| {
                    !self.is_evident(&Ratio::atom(atom), Sign::NONNEGATIVE).unwrap_or(false)
                });
            let is_related = own.iter().any(|atom| {
                atoms.contains(atom)
                    || !is_sum(atom) && !atom.is_switch() && atom.involves(&|it| atoms.contains(it))
            });
            if !is_related || !is_mixed || is_about_data && own.iter().any(varies) {
                continue;
            }
            if sign.implies(Sign::NONNEGATIVE) {
                facts.push(fact.clone());
            } else if sign.implies(Sign::NONPOSITIVE) {
                facts.push(ratio(fact)?.negated().expanded()?.0);
            }
        }
        facts.sort_by_key(|fact| fact.terms().len());
        Ok(facts)
    }

    /// Groups the terms by the power of an atom whose sign is known.
    fn by_powers(&self, poly: &Poly, atom: &Atom) -> Found<Option<Expansion>> {
        let own = Ratio::atom(atom);
        let unit =
            if self.is_evident(&own, Sign::NONPOSITIVE)? { own.negated() } else { own.clone() };
        let (is_signed, mut terms) = (self.is_evident(&unit, Sign::NONNEGATIVE)?, Vec::new());
        for (power, coefficient) in (0..).zip(coefficients(poly, atom)) {
            if !is_signed && power % 2 != 0 && !coefficient.is_zero() {
                return Ok(None);
            }
            let flip = Ratio::number(unit.scale().pow(power));
            terms.push((ratio(&coefficient)?.times(&flip)?, unit.power(power)?));
        }
        Ok((terms.iter().filter(|(it, _)| *it != zero()).count() > 1).then_some(terms))
    }

    /// The atom's coefficient in a fact that is linear in it, and where the fact is zero.
    fn edge(&self, fact: &Poly, atom: &Atom) -> Found<Option<(Ratio, Ratio)>> {
        let [rest, slope] = &coefficients(fact, atom)[..] else { return Ok(None) };
        let slope = ratio(slope)?;
        if !self.is_evident(&slope, Sign::NONZERO)? {
            return Ok(None);
        }
        Ok(Some((ratio(rest)?.over(&slope)?.negated(), slope)).map(|(edge, slope)| (slope, edge)))
    }

    /// The Taylor expansion about the value of the atom at which the fact is tight.
    pub(super) fn about_fact(
        &self,
        poly: &Poly,
        atom: &Atom,
        fact: &Poly,
    ) -> Found<Option<Expansion>> {
        let Some((slope, edge)) = self.edge(fact, atom)? else { return Ok(None) };
        let term = |(power, coefficient): (i32, Ratio)| -> Checked<_> {
            Ok((coefficient.over(&slope.power(power)?)?, ratio(fact)?.power(power)?))
        };
        Ok(Some((0..).zip(shifted(poly, atom, &edge)?).map(term).collect::<Checked<_>>()?))
    }

    /// The Bernstein expansions between a lower and an upper limit on the atom.
    fn between_facts(&self, poly: &Poly, atom: &Atom, facts: &[Poly]) -> Found<Vec<Expansion>> {
        let own = Ratio::atom(atom);
        let (mut lower, mut upper) = (Vec::new(), Vec::new());
        lower.extend(self.is_evident(&own, Sign::NONNEGATIVE)?.then(zero));
        upper.extend(self.is_evident(&own, Sign::NONPOSITIVE)?.then(zero));
        for fact in facts {
            match self.edge(fact, atom)? {
                Some((slope, edge)) if self.is_evident(&slope, Sign::POSITIVE)? => lower.push(edge),
                Some((_, edge)) => upper.push(edge),
                None => {}
            }
        }
        let mut expansions = Vec::new();
        for (low, high) in lower.iter().flat_map(|low| upper.iter().map(move |high| (low, high))) {
            let width = high.minus(low)?;
            if !self.is_evident(&width, Sign::POSITIVE)? {
                continue;
            }
            let (above, below) = (own.minus(low)?.over(&width)?, high.minus(&own)?.over(&width)?);
            // With u + v = 1, each pass multiplies what there is by u + v and adds the next power of u.
            let mut list: Vec<Ratio> = Vec::new();
            for (power, coefficient) in (0..).zip(shifted(poly, atom, low)?) {
                list.push(zero());
                for at in (1..list.len()).rev() {
                    list[at] = list[at].plus(&list[at - 1])?;
                }
                let last = list.len() - 1;
                list[last] = list[last].plus(&coefficient.times(&width.power(power)?)?)?;
            }
            let degree = list.len() as i32 - 1;
            let term = |(power, it): (i32, Ratio)| {
                Ok((it, above.power(power)?.times(&below.power(degree - power)?)?))
            };
            expansions.push((0..).zip(list).map(term).collect::<Checked<_>>()?);
        }
        Ok(expansions)
    }

    /// a + b√x = (a² − b²x) / (a − b√x), with the sign chosen that makes the denominator positive.
    fn by_conjugate(&self, poly: &Poly, atom: &Atom) -> Found<Vec<Expansion>> {
        let (Kind::Radical(_, 2), [a, b]) = (atom.kind(), &coefficients(poly, atom)[..]) else {
            return Ok(Vec::new());
        };
        let conjugate = ratio(a)?.minus(&ratio(b)?.times(&Ratio::atom(atom))?)?;
        let (norm, below) = ratio(poly)?.times(&conjugate)?.expanded()?;
        let is_signed =
            [Sign::POSITIVE, Sign::NEGATIVE].iter().any(|it| !self.is_denied(&conjugate, *it));
        if a.is_zero() || norm.is_zero() || !is_signed {
            return Ok(Vec::new());
        }
        Ok(vec![vec![(ratio(&norm)?.times(&below)?.over(&conjugate)?, one())]])
    }
}

fn completed_square(poly: &Poly, atom: &Atom) -> Checked<Option<Expansion>> {
    let list = coefficients(poly, atom);
    let half = list.len() / 2;
    if list.len().is_multiple_of(2) || half == 0 {
        return Ok(None);
    }
    // The root of the leading terms, as in the long extraction of a square root.
    let lead = ratio(&list[2 * half])?;
    let mut root = vec![one()];
    for step in 1..=half {
        let cross = crate::algebra::total((1..step).map(|at| root[at].times(&root[step - at])))?;
        root.push(
            ratio(&list[2 * half - step])?.over(&lead)?.minus(&cross)?.over(&Ratio::integer(2))?,
        );
    }
    let powers =
        (0..).zip(root.iter().rev()).map(|(power, it)| it.times(&Ratio::atom(atom).power(power)?));
    let base = crate::algebra::total(powers)?;
    if base.as_atom().is_some() {
        return Ok(None);
    }
    let square = base.power(2)?;
    Ok(Some(vec![(ratio(poly)?.minus(&lead.times(&square)?)?, one()), (lead, square)]))
}

/// Takes away the multiples of a fact that cancel one of the polynomial's negative terms.
pub(super) fn cancellations(poly: &Poly, fact: &Poly) -> Checked<Vec<Expansion>> {
    let negatives = |poly: &Poly| -> Vec<Poly> {
        let terms = poly.terms().filter(|(_, coefficient)| coefficient.is_negative());
        terms.map(|(monomial, it)| Poly::term(monomial.clone(), it.clone())).take(4).collect()
    };
    let mut expansions = Vec::new();
    for (own, other) in
        negatives(poly).iter().flat_map(|own| negatives(fact).into_iter().map(move |it| (own, it)))
    {
        if let Some(multiple) = own.divided_by(&other) {
            let rest = ratio(poly)?.minus(&ratio(&multiple.times(fact)?)?)?;
            expansions.push(vec![(rest, one()), (ratio(&multiple)?, ratio(fact)?)]);
        }
    }
    Ok(expansions)
}
