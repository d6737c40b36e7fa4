//! Splits polynomials by content, by repeated factors and by the quadratic formula.
//!
//! That is complete for a polynomial of degree at most two in some atom, which is nearly every one
//! that a closed form gives.

use aircomp_kernel::algebra::{Atom, Kind, Poly, Ratio, Rational, rational};
use aircomp_kernel::fault::Checked;
use num_bigint::BigInt;
use num_traits::{Signed, ToPrimitive};

use super::{coefficients, ratio};

const MOST_TERMS: usize = 400;
const PRIME: u64 = (1 << 31) - 1;

/// The same value, in the smallest factors that can be found.
pub fn factored(value: &Ratio) -> Checked<Ratio> {
    let mut product = Ratio::number(value.scale().clone());
    for (factor, power) in value.factors() {
        let parts =
            split(factor).or_else(|| split(&without_radicands(factor).filter(|it| it != factor)?));
        let whole = match parts {
            // A radical's power can reduce to the polynomial that was split, so that is not split again.
            Some((a, b)) => part(&a, factor)?.times(&part(&b, factor)?)?,
            None => ratio(factor)?,
        };
        product = product.times(&whole.power(power)?)?;
    }
    Ok(product)
}

fn part(poly: &Poly, whole: &Poly) -> Checked<Ratio> {
    let value = ratio(poly)?;
    if value.factors().any(|(factor, _)| factor == whole) { Ok(value) } else { factored(&value) }
}

/// The polynomial with each atom written as a power of its radical, if that occurs too.
pub fn without_radicands(poly: &Poly) -> Option<Poly> {
    let mut poly = poly.clone();
    for radical in poly.atoms() {
        let Kind::Radical(radicand, degree) = radical.kind() else { continue };
        let Some(atom) = radicand.as_atom() else { continue };
        let worth = Poly::term(vec![(radical.clone(), *degree)], radicand.scale().recip());
        let mut list = coefficients(&poly, atom).into_iter().rev();
        poly = list.try_fold(Poly::default(), |sum, it| Some(sum.times(&worth).ok()?.plus(it)))?;
    }
    Some(poly)
}

fn is_constant(poly: &Poly) -> bool {
    poly.terms().all(|(monomial, _)| monomial.is_empty())
}

fn constant(value: i64) -> Poly {
    Poly::constant(rational(value, 1))
}

/// Two factors, neither of them constant.
fn split(poly: &Poly) -> Option<(Poly, Poly)> {
    if !(2..=MOST_TERMS).contains(&poly.terms().len()) {
        return None;
    }
    // A factor either lacks the atom, and divides the content, or has it.
    let atom = poly.atoms().into_iter().min_by_key(|atom| coefficients(poly, atom).len())?;
    let list = coefficients(poly, &atom);
    let divisor = match (content(&list)?, &list[..]) {
        (content, _) if !is_constant(&content) => content,
        (_, [_, _]) => return None,
        (_, [c, b, a]) => {
            let four_ac = a.times(c).ok()?.times(&constant(-4)).ok()?;
            let root = square_root(&b.times(b).ok()?.plus(four_ac))?;
            let lead = a.times(&Poly::atom(&atom)).ok()?.times(&constant(2)).ok()?;
            primitive(&lead.plus(b.clone()).plus(root), &atom)?
        }
        _ => gcd(poly, &derivative(&list, &atom)?)
            .filter(|repeated| !is_constant(repeated))
            .or_else(|| small_root(poly, &atom))?,
    };
    let rest = poly.divided_by(&divisor).filter(|rest| !is_constant(rest))?;
    Some((divisor, rest))
}

/// A factor of the form x ± 1 or x ± y.
fn small_root(poly: &Poly, atom: &Atom) -> Option<Poly> {
    let others = poly.atoms().into_iter().filter(|other| other != atom);
    let sizes = others.map(|other| Poly::atom(&other)).chain([constant(1)]);
    let roots = sizes.flat_map(|size| [size.times(&constant(-1)).ok(), Some(size)]).flatten();
    roots.map(|root| root.plus(Poly::atom(atom))).find(|it| poly.divided_by(it).is_some())
}

fn derivative(list: &[Poly], atom: &Atom) -> Option<Poly> {
    list.iter().enumerate().skip(1).rev().try_fold(Poly::default(), |sum, (power, coefficient)| {
        let term = coefficient.times(&constant(power as i64)).ok()?;
        Some(sum.times(&Poly::atom(atom)).ok()?.plus(term))
    })
}

fn square_root(poly: &Poly) -> Option<Poly> {
    let Some((monomial, coefficient)) = poly.terms().next_back() else { return Some(constant(0)) };
    let whole = |number: &BigInt| Some(number.abs().sqrt()).filter(|root| root * root == *number);
    let halved =
        monomial.iter().map(|(atom, power)| (power % 2 == 0).then(|| (atom.clone(), power / 2)));
    let lead = Poly::term(
        halved.collect::<Option<_>>()?,
        Rational::new(whole(coefficient.numer())?, whole(coefficient.denom())?),
    );
    let mut root = lead.clone();
    for _ in 0..=poly.terms().len() {
        let excess = root.times(&root).ok()?.times(&constant(-1)).ok()?.plus(poly.clone());
        let Some((monomial, coefficient)) = excess.terms().next_back() else { return Some(root) };
        let term = Poly::term(monomial.clone(), coefficient / rational(2, 1));
        root = root.plus(term.divided_by(&lead)?);
    }
    None
}

fn content(list: &[Poly]) -> Option<Poly> {
    let mut list: Vec<&Poly> = list.iter().filter(|poly| !poly.is_zero()).collect();
    list.sort_by_key(|poly| poly.terms().len());
    list.into_iter().try_fold(Poly::default(), |common, poly| gcd(&common, poly))
}

fn primitive(poly: &Poly, atom: &Atom) -> Option<Poly> {
    let rest = poly.divided_by(&content(&coefficients(poly, atom))?)?;
    rest.times(&Poly::constant(rest.terms().next_back()?.1.recip())).ok()
}

/// `None` if the work grows too large.
fn gcd(a: &Poly, b: &Poly) -> Option<Poly> {
    if a.is_zero() || b.is_zero() {
        return Some(a.clone().plus(b.clone()));
    }
    if is_constant(a) || is_constant(b) {
        return Some(constant(1));
    }
    if b.divided_by(a).is_some() {
        return Some(a.clone());
    }
    let atom = a.atoms().into_iter().chain(b.atoms()).max()?;
    let (xs, ys) = (coefficients(a, &atom), coefficients(b, &atom));
    let common = content(&[&xs[..], &ys[..]].concat())?;
    if xs.len() == 1 || ys.len() == 1 || are_coprime_at_a_point(&xs, &ys) {
        return Some(common);
    }
    let (mut a, mut b) = (primitive(a, &atom)?, primitive(b, &atom)?);
    loop {
        let rest = pseudo_remainder(a, &b, &atom)?;
        if rest.is_zero() {
            return common.times(&b).ok();
        }
        (a, b) = (b, primitive(&rest, &atom)?);
    }
}

fn pseudo_remainder(mut a: Poly, b: &Poly, atom: &Atom) -> Option<Poly> {
    let divisor = coefficients(b, atom);
    loop {
        let list = coefficients(&a, atom);
        let Some(gap) = list.len().checked_sub(divisor.len()) else { return Some(a) };
        let multiple = Poly::atom(atom).power(gap as u32).ok()?.times(list.last()?).ok()?;
        let taken = b.times(&multiple.times(&constant(-1)).ok()?).ok()?;
        a = a.times(divisor.last()?).ok()?.plus(taken);
        (a.terms().len() <= MOST_TERMS).then_some(())?;
    }
}

/// Euclid's algorithm modulo a prime, with a number for every other atom. It is far cheaper than the
/// exact one, and most pairs have no common factor.
fn are_coprime_at_a_point(xs: &[Poly], ys: &[Poly]) -> bool {
    let [mut a, mut b] = [xs, ys].map(|list| list.iter().map(residue).collect::<Vec<u64>>());
    loop {
        while b.last() == Some(&0) {
            b.pop();
        }
        let Some(&lead) = b.last() else { return a.len() == 1 };
        while a.len() >= b.len() {
            let (gap, top) = (a.len() - b.len(), a[a.len() - 1]);
            a.iter_mut().for_each(|x| *x = *x * lead % PRIME);
            a[gap..].iter_mut().zip(&b).for_each(|(x, y)| *x = (*x + (PRIME - top) * y) % PRIME);
            a.pop();
        }
        (a, b) = (b, a);
    }
}

fn residue(poly: &Poly) -> u64 {
    let prime = BigInt::from(PRIME);
    let reduced = |number: &BigInt| ((number % &prime + &prime) % &prime).to_u64().unwrap_or(0);
    let mut sum = 0;
    for (monomial, coefficient) in poly.terms() {
        let inverse = coefficient.denom().modinv(&prime).unwrap_or_default();
        let mut term = reduced(&(coefficient.numer() * inverse));
        for (atom, power) in monomial {
            let point =
                atom.to_string().bytes().fold(7, |x, byte| (x * x + u64::from(byte)) % PRIME);
            term = (0..*power).fold(term, |term, _| term * point % PRIME);
        }
        sum = (sum + term) % PRIME;
    }
    sum
}
