//! Algebra that only guides the search. The kernel checks whatever comes of it.

mod factor;
mod linear;
mod univariate;

use std::collections::BTreeSet;

use aircomp_kernel::algebra::{Atom, Kind, Poly, Ratio, Role};
use aircomp_kernel::context::Context;
use aircomp_kernel::fault::Checked;

pub use factor::{factored, without_radicands};
pub use linear::{combination, numerators};
pub use univariate::{coefficients, shifted};

pub fn zero() -> Ratio {
    Ratio::integer(0)
}

pub fn one() -> Ratio {
    Ratio::integer(1)
}

pub fn ratio(poly: &Poly) -> Checked<Ratio> {
    Ratio::from_poly(poly.clone())
}

pub fn total(terms: impl IntoIterator<Item = Checked<Ratio>>) -> Checked<Ratio> {
    terms.into_iter().try_fold(zero(), |sum, term| sum.plus(&term?))
}

/// The number of terms in all the factors.
pub fn size(value: &Ratio) -> usize {
    value.factors().map(|(factor, _)| factor.terms().len()).sum()
}

/// Whether the atom depends on the arbitrary point.
pub fn varies(atom: &Atom) -> bool {
    atom.involves(&|own| own.has_role(Role::Any))
}

pub fn is_sum(atom: &Atom) -> bool {
    matches!(atom.kind(), Kind::Sum(..))
}

/// The atoms of a value, and those inside each atom that `enter` accepts. Inner atoms come first.
pub fn nested_atoms(value: &Ratio, enter: &dyn Fn(&Atom) -> bool) -> BTreeSet<Atom> {
    let (mut found, mut pending) = (BTreeSet::new(), Vec::from_iter(value.atoms()));
    while let Some(atom) = pending.pop() {
        if found.insert(atom.clone()) && enter(&atom) {
            pending.extend(atom.inner().iter().flat_map(|inner| inner.atoms()));
        }
    }
    found
}

/// The value with one atom replaced at the top level.
pub fn with_atom(value: &Ratio, atom: &Atom, by: &Ratio) -> Checked<Ratio> {
    Context::map(value, &|own| Ok(if own == atom { by.clone() } else { Ratio::atom(own) }))
}

/// The value with a switch on or off. A switch with an index is set for one index, so not in sums.
pub fn in_case(context: &Context, value: &Ratio, switch: &Atom, on: bool) -> Checked<Ratio> {
    context.substitute(value, &|atom| match atom.kind() {
        _ if atom == switch => Some(Ratio::integer(on.into())),
        Kind::Sum(dim, _) if dim & switch.dims() != 0 => Some(Ratio::atom(atom)),
        _ => (!atom.involves(&|own| own == switch)).then(|| Ratio::atom(atom)),
    })
}

/// The switches on which a value can be split into cases, best first. One inside another's
/// argument comes after it, and otherwise those with no index come first.
pub fn switches(value: &Ratio) -> Vec<Atom> {
    let outside_sums = nested_atoms(value, &|atom| !is_sum(atom));
    let is_open = |atom: &Atom| atom.dims() == 0 || outside_sums.contains(atom);
    let all = nested_atoms(value, &|_| true).into_iter();
    let open: Vec<Atom> = all.filter(|atom| atom.is_switch() && is_open(atom)).collect();
    let around = |atom: &Atom| open.iter().filter(|it| it.involves(&|own| own == atom)).count();
    let mut sorted = open.clone();
    sorted.sort_by_key(|atom| (around(atom), atom.dims() != 0));
    sorted
}

/// The value that is `on` where the switch is 1, and `off` elsewhere.
pub fn piecewise(switch: &Atom, on: &Ratio, off: &Ratio) -> Checked<Ratio> {
    off.plus(&Ratio::atom(switch).times(&on.minus(off)?)?)
}

/// A quotient that is worked out case by case, and is zero in a case where the divisor vanishes.
pub fn quotient(context: &Context, above: &Ratio, below: &Ratio) -> Checked<Ratio> {
    if below.is_zero()? {
        return Ok(zero());
    }
    let Some(switch) = below.atoms().into_iter().find(Atom::is_switch) else {
        return factored(above)?.over(&factored(below)?);
    };
    let case = |on: bool| {
        let [above, below] = [above, below].map(|side| in_case(context, side, &switch, on));
        quotient(context, &above?, &below?)
    };
    piecewise(&switch, &case(true)?, &case(false)?)
}
