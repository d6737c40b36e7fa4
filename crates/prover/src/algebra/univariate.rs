//! A polynomial seen as one in a single atom.

use aircomp_kernel::algebra::{Atom, Poly, Ratio};
use aircomp_kernel::fault::Checked;

/// The coefficient of each power of the atom, from the constant up. The last is not zero.
pub fn coefficients(poly: &Poly, atom: &Atom) -> Vec<Poly> {
    let mut list = Vec::new();
    for (monomial, coefficient) in poly.collect(&|own| own == atom) {
        let power = monomial.first().map_or(0, |(_, power)| *power as usize);
        list.resize(list.len().max(power + 1), Poly::default());
        list[power] = coefficient;
    }
    list
}

/// The coefficient of each power of `atom - centre`, by Horner's scheme.
pub fn shifted(poly: &Poly, atom: &Atom, centre: &Ratio) -> Checked<Vec<Ratio>> {
    let mut list: Vec<Ratio> =
        coefficients(poly, atom).into_iter().map(Ratio::from_poly).collect::<Checked<_>>()?;
    for done in 1..list.len() {
        for at in (done..list.len()).rev() {
            list[at - 1] = list[at - 1].plus(&list[at].times(centre)?)?;
        }
    }
    Ok(list)
}
