//! Linear dependences among rational functions, over a field of coefficients.

use std::collections::BTreeMap;

use aircomp_kernel::algebra::{Atom, Monomial, Poly, Ratio};
use aircomp_kernel::fault::Checked;

use super::{factored, one, ratio, size, zero};

/// The values over one denominator: for each monomial in the chosen atoms, its coefficient in each.
pub fn numerators(values: &[Ratio], chosen: &dyn Fn(&Atom) -> bool) -> Checked<Vec<Vec<Ratio>>> {
    let has_chosen = |factor: &Poly| factor.atoms().iter().any(chosen);
    let mut cleared = values.to_vec();
    // Reducing the powers of a radical can bring in the denominator of its radicand.
    loop {
        let mut poles: BTreeMap<&Poly, i32> = BTreeMap::new();
        for (factor, power) in cleared.iter().flat_map(Ratio::factors) {
            if power < 0 && has_chosen(factor) {
                poles.entry(factor).and_modify(|most| *most = -power.min(-*most)).or_insert(-power);
            }
        }
        let common = poles
            .iter()
            .try_fold(one(), |all, (pole, power)| all.times(&ratio(pole)?.power(*power)?))?;
        let (mut rows, mut whole) = (BTreeMap::<Monomial, Vec<Ratio>>::new(), Vec::new());
        for (at, value) in cleared.iter().enumerate() {
            let (inside, outside) = value.times(&common)?.partition(|factor, _| has_chosen(factor));
            let (poly, below) = inside.expanded()?;
            let outside = outside.times(&below)?;
            whole.push(ratio(&poly)?.times(&outside)?);
            for (monomial, coefficient) in poly.collect(chosen) {
                rows.entry(monomial).or_insert_with(|| vec![zero(); values.len()])[at] =
                    ratio(&coefficient)?.times(&outside)?;
            }
        }
        let has_pole =
            |value: &Ratio| value.factors().any(|(it, power)| power < 0 && has_chosen(it));
        if whole == cleared || !whole.iter().any(has_pole) {
            return Ok(rows.into_values().collect());
        }
        cleared = whole;
    }
}

/// Coefficients, free of the chosen atoms, with which `basis` adds up to `target`. It prefers the
/// earlier members of the basis.
pub fn combination(
    target: &Ratio,
    basis: &[Ratio],
    chosen: &dyn Fn(&Atom) -> bool,
) -> Checked<Option<Vec<Ratio>>> {
    let Some(used) = candidates(target, basis, chosen) else { return Ok(None) };
    let columns: Vec<Ratio> = used.iter().map(|&at| &basis[at]).chain([target]).cloned().collect();
    let (mut rows, mut pivots) = (numerators(&columns, chosen)?, Vec::new());
    for column in 0..used.len() {
        let usable = (0..rows.len()).filter(|&at| rows[at][column] != zero());
        let weight = |row: &[Ratio]| (size(&row[column]), row.iter().map(size).sum::<usize>());
        let Some(at) = usable.min_by_key(|&at| weight(&rows[at])) else { continue };
        let row = rows.swap_remove(at);
        let lead = factored(&row[column])?;
        let pivot: Vec<Ratio> =
            row.iter().map(|it| factored(it)?.over(&lead)).collect::<Checked<_>>()?;
        for row in &mut rows {
            let multiple = std::mem::replace(&mut row[column], zero());
            for later in column + 1..row.len() {
                let entry = row[later].minus(&multiple.times(&pivot[later])?)?;
                row[later] = if entry.is_zero()? { zero() } else { entry };
            }
            if row[used.len()] != zero() && row[..used.len()].iter().all(|it| *it == zero()) {
                return Ok(None);
            }
        }
        pivots.push((column, pivot));
    }
    if rows.iter().any(|row| row[used.len()] != zero()) {
        return Ok(None);
    }
    let mut solution = vec![zero(); basis.len()];
    for (column, pivot) in pivots.into_iter().rev() {
        let mut value = pivot[used.len()].clone();
        for later in column + 1..used.len() {
            value = value.minus(&pivot[later].times(&solution[used[later]])?)?;
        }
        solution[used[column]] = factored(&value)?;
    }
    Ok(Some(solution))
}

/// The members that can take part: a symbol or a pole that only one function has cannot cancel.
fn candidates(
    target: &Ratio,
    basis: &[Ratio],
    chosen: &dyn Fn(&Atom) -> bool,
) -> Option<Vec<usize>> {
    // Switches and radicals obey relations, so nothing can be told of a function that has one.
    let is_plain =
        |value: &Ratio| value.atoms().iter().all(|it| !chosen(it) || it.inner().is_none());
    // Each pole with its order, and each symbol with 0.
    let marks = |value: &Ratio| -> Vec<(Poly, i32)> {
        let symbols = value.atoms().into_iter().filter(chosen).map(|atom| (Poly::atom(&atom), 0));
        let poles =
            value.factors().filter(|(it, power)| *power < 0 && it.atoms().iter().any(chosen));
        let poles = poles.map(|(factor, power)| (factor.clone(), -power));
        symbols.chain(poles).filter(|_| is_plain(value)).collect()
    };
    let covers = |value: &Ratio, (mark, order): &(Poly, i32)| match mark.as_atom() {
        Some(atom) if *order == 0 => value.involves(&|own| own == atom),
        _ => !is_plain(value) || value.factors().any(|(it, power)| it == mark && -power >= *order),
    };
    let mut used: Vec<usize> = (0..basis.len()).collect();
    loop {
        let is_matched = |own: Option<usize>, value: &Ratio| {
            let others = used.iter().filter(|at| Some(**at) != own).map(|&at| &basis[at]);
            let others: Vec<&Ratio> = others.chain(own.map(|_| target)).collect();
            marks(value).iter().all(|mark| others.iter().any(|other| covers(other, mark)))
        };
        is_matched(None, target).then_some(())?;
        let kept: Vec<usize> =
            used.iter().copied().filter(|&at| is_matched(Some(at), &basis[at])).collect();
        if kept.len() == used.len() {
            return Some(used);
        }
        used = kept;
    }
}
