//! Signs near one end of a root's range, where the dominant term decides.

use aircomp_kernel::algebra::{Atom, Dims, Kind, Poly, Ratio, Rational, Sign, rational};
use aircomp_kernel::context::Approach;

use crate::algebra::{one, ratio, with_atom, zero};
use crate::draft::{Draft, Found, Stuck};

/// The coefficient and the monomial of the term that dominates, with the root measured from its end.
fn dominant(poly: &Poly, approach: &Approach) -> Option<(Ratio, Ratio)> {
    let root = Ratio::atom(&approach.root);
    let towards = if approach.end.is_some() { -1 } else { 1 };
    let growth = |(atom, power): &(Atom, u32)| -> Option<(Rational, u32)> {
        let power_of = |degree: u32| rational(towards * i64::from(*power), degree.into());
        match atom.kind() {
            Kind::Symbol(..) => Some((power_of(1), 0)),
            Kind::Radical(inner, degree) if *inner == root => Some((power_of(*degree), 0)),
            Kind::Log(inner) if *inner == root => Some((rational(0, 1), *power)),
            _ => None,
        }
    };
    let mut terms = Vec::new();
    for (monomial, coefficient) in poly.collect(&|atom| atom.involves(&|own| *own == approach.root))
    {
        let parts = monomial.iter().map(growth).collect::<Option<Vec<_>>>()?;
        let whole = parts.into_iter().fold((rational(0, 1), 0), |a, b| (a.0 + b.0, a.1 + b.1));
        terms.push((whole, monomial, coefficient));
    }
    let (_, monomial, coefficient) = terms.into_iter().max()?;
    Some((ratio(&coefficient).ok()?, Ratio::monomial(&monomial).ok()?))
}

fn moved(value: &Ratio, approach: &Approach, direction: i64) -> Found<Ratio> {
    let shift = approach.end.clone().unwrap_or_else(zero).times(&Ratio::integer(direction))?;
    Ok(with_atom(value, &approach.root, &Ratio::atom(&approach.root).plus(&shift)?)?)
}

impl Draft {
    /// The kernel reads the sign off the dominant term, once the sign of its coefficient is known.
    pub(super) fn by_limit(&mut self, poly: &Poly, sign: Sign) -> Found<()> {
        let approach = self.context().approach().cloned().ok_or(Stuck::NoWay)?;
        let value = ratio(poly)?;
        let (coefficient, _) = dominant(&moved(&value, &approach, 1)?.expanded()?.0, &approach)
            .filter(|_| value.involves(&|atom| *atom == approach.root))
            .ok_or(Stuck::NoWay)?;
        self.one_of(&coefficient, &[Sign::POSITIVE, Sign::NEGATIVE])?;
        self.confirm(&value, sign)
    }

    /// A summand with the same sum, in which the dominant term is the mean of those of all indices.
    pub(super) fn evened_at_limit(
        &self,
        dim: Dims,
        summand: &Ratio,
        rest: &Ratio,
    ) -> Found<Option<Ratio>> {
        let (context, Some(approach)) = (self.context(), self.context().approach()) else {
            return Ok(None);
        };
        let size = context.refresh(&context.names().size(dim))?;
        let summand = summand.plus(&rest.over(&size)?)?;
        let near = moved(&summand, approach, 1)?;
        let (mut coefficient, mut monomial) = (Ratio::number(near.scale().clone()), one());
        for (factor, power) in near.factors() {
            let Some(lead) = dominant(factor, approach) else { return Ok(None) };
            coefficient = coefficient.times(&lead.0.power(power)?)?;
            monomial = monomial.times(&lead.1.power(power)?)?;
        }
        if coefficient.dims() & dim == 0
            || self.is_evident(&coefficient, Sign::POSITIVE)?
            || self.is_evident(&coefficient, Sign::NEGATIVE)?
        {
            return Ok(None);
        }
        let excess = context.sum(dim, &coefficient)?.over(&size)?.minus(&coefficient)?;
        Ok(Some(summand.plus(&excess.times(&moved(&monomial, approach, -1)?)?)?))
    }
}
