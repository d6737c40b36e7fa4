//! LDLᵀ of a small symmetric indefinite matrix, in place, with Bunch–Kaufman pivots.
//!
//! nalgebra has no such factorization, and its eigenvalues lose the small ones of a graded matrix.
//! Matrices are column-major, and only the lower triangle is used.

/// (1 + √17)/8, which minimizes the bound on the growth of the entries.
const GROWTH: f64 = 0.640_388_203_202_207_6;

/// What was done at one column.
#[derive(Clone, Copy, Default)]
pub(super) struct Pivot {
    /// The row that was exchanged with this one.
    swap: u32,
    /// This column and the next form a 2 × 2 pivot.
    opens_pair: bool,
}

/// Factors `a`, and returns its number of negative eigenvalues, or `None` if it is singular.
#[inline(always)]
pub(super) fn factor(a: &mut [f64], pivots: &mut [Pivot]) -> Option<usize> {
    match (a, pivots) {
        ([a, b, _, c], [first, _]) => factor_two([a, b, c], first),
        (a, pivots) => factor_any(a, pivots),
    }
}

/// Overwrites `x` with the solution, given the factors.
#[inline(always)]
pub(super) fn solve(a: &[f64], pivots: &[Pivot], x: &mut [f64]) {
    match x {
        [u, v] => (*u, *v) = solve_two([a[0], a[1], a[3]], pivots[0], *u, *v),
        _ => solve_any(a, pivots, x),
    }
}

/// The same rule without loops, for the commonest block: a variable and a constraint of its own.
#[inline(always)]
fn factor_two([a, b, c]: [&mut f64; 3], pivot: &mut Pivot) -> Option<usize> {
    (a.abs() + b.abs()).is_normal().then_some(())?;
    let (first_serves, second_serves) = (a.abs() >= GROWTH * b.abs(), c.abs() >= GROWTH * b.abs());
    *pivot = Pivot { swap: u32::from(!first_serves), opens_pair: !first_serves && !second_serves };
    if pivot.opens_pair {
        return c.is_finite().then_some(1);
    }
    let (leading, other) = if first_serves { (*a, *c) } else { (*c, *a) };
    let factor = *b / leading;
    (*a, *c, *b) = (leading, other - factor * *b, factor);
    (c.is_normal() && a.is_finite()).then_some(usize::from(*a < 0.0) + usize::from(*c < 0.0))
}

#[inline(always)]
fn solve_two([a, b, c]: [f64; 3], pivot: Pivot, u: f64, v: f64) -> (f64, f64) {
    if pivot.opens_pair {
        return divide_by_pair([a, b, c], u, v);
    }
    let ordered = |u, v| if pivot.swap == 0 { (u, v) } else { (v, u) };
    let (u, v) = ordered(u, v);
    let second = (v - b * u) / c;
    ordered(u / a - b * second, second)
}

fn factor_any(a: &mut [f64], pivots: &mut [Pivot]) -> Option<usize> {
    let n = pivots.len();
    let (mut k, mut negative) = (0, 0);
    while k < n {
        let (swap, pair) = choose_pivot(a, n, k)?;
        let last = k + usize::from(pair);
        exchange(a, n, last, swap);
        pivots[k] = Pivot { swap: k as u32, opens_pair: pair };
        pivots[last].swap = swap as u32;
        if pair {
            pivots[last].opens_pair = false;
            eliminate_pair(a, n, k);
        } else {
            eliminate_single(a, n, k);
        }
        // The rule only picks pairs with one eigenvalue of each sign.
        negative += usize::from(pair || a[k * n + k] < 0.0);
        k = last + 1;
    }
    Some(negative)
}

fn choose_pivot(a: &[f64], n: usize, k: usize) -> Option<(usize, bool)> {
    let diagonal = a[k * n + k].abs();
    let (mut row, mut largest) = (k, 0.0);
    for i in k + 1..n {
        if a[k * n + i].abs() > largest {
            (row, largest) = (i, a[k * n + i].abs());
        }
    }
    if !(diagonal + largest).is_normal() {
        return None;
    }
    if diagonal >= GROWTH * largest {
        return Some((k, false));
    }
    let across = (k..row).map(|j| a[j * n + row]).chain((row + 1..n).map(|i| a[row * n + i]));
    let rival = across.fold(0.0_f64, |rival, value| rival.max(value.abs()));
    if diagonal >= GROWTH * largest * (largest / rival) && diagonal > 0.0 {
        return Some((k, false));
    }
    Some((row, a[row * n + row].abs() < GROWTH * rival))
}

/// Exchanges rows and columns `p` ≤ `q`.
fn exchange(a: &mut [f64], n: usize, p: usize, q: usize) {
    if p == q {
        return;
    }
    (0..p).for_each(|j| a.swap(j * n + p, j * n + q));
    (p + 1..q).for_each(|j| a.swap(p * n + j, j * n + q));
    (q + 1..n).for_each(|i| a.swap(p * n + i, q * n + i));
    a.swap(p * n + p, q * n + q);
}

fn eliminate_single(a: &mut [f64], n: usize, k: usize) {
    let (column, rest) = a[k * n..].split_at_mut(n);
    for (j, target) in (k + 1..n).zip(rest.chunks_exact_mut(n)) {
        let factor = column[j] / column[k];
        target[j..]
            .iter_mut()
            .zip(&column[j..])
            .for_each(|(target, entry)| *target -= factor * entry);
        column[j] = factor;
    }
}

fn eliminate_pair(a: &mut [f64], n: usize, k: usize) {
    let pivot = [a[k * n + k], a[k * n + k + 1], a[(k + 1) * n + k + 1]];
    let (columns, rest) = a[k * n..].split_at_mut(2 * n);
    let (first, second) = columns.split_at_mut(n);
    for (j, target) in (k + 2..n).zip(rest.chunks_exact_mut(n)) {
        let (u, v) = divide_by_pair(pivot, first[j], second[j]);
        (j..n).for_each(|i| target[i] -= u * first[i] + v * second[i]);
        (first[j], second[j]) = (u, v);
    }
}

fn divide_by_pair([a, b, c]: [f64; 3], u: f64, v: f64) -> (f64, f64) {
    let (a, c, u, v) = (a / b, c / b, u / b, v / b);
    let determinant = a * c - 1.0;
    ((c * u - v) / determinant, (a * v - u) / determinant)
}

fn solve_any(a: &[f64], pivots: &[Pivot], x: &mut [f64]) {
    let n = pivots.len();
    let below = |k: usize| k + 1 + usize::from(pivots[k].opens_pair);
    (0..n).for_each(|k| x.swap(k, pivots[k].swap as usize));
    for k in 0..n {
        let known = x[k];
        (below(k)..n).for_each(|i| x[i] -= a[k * n + i] * known);
    }
    let mut k = 0;
    while k < n {
        if pivots[k].opens_pair {
            let pivot = [a[k * n + k], a[k * n + k + 1], a[(k + 1) * n + k + 1]];
            (x[k], x[k + 1]) = divide_by_pair(pivot, x[k], x[k + 1]);
        } else {
            x[k] /= a[k * n + k];
        }
        k = below(k);
    }
    for k in (0..n).rev() {
        x[k] -= (below(k)..n).map(|i| a[k * n + i] * x[i]).sum::<f64>();
    }
    (0..n).rev().for_each(|k| x.swap(k, pivots[k].swap as usize));
}

/// As [`solve`], for many right-hand sides at once: `x` has a row of `width` for each unknown.
#[inline(always)]
pub(super) fn solve_rows(a: &[f64], pivots: &[Pivot], x: &mut [f64], width: usize) {
    if let [pivot, _] = *pivots {
        // `factor_two` records its pivot in a way of its own.
        let (first, second) = two_rows(x, width, 0, 1);
        for (u, v) in first.iter_mut().zip(second) {
            (*u, *v) = solve_two([a[0], a[1], a[3]], pivot, *u, *v);
        }
        return;
    }
    let n = pivots.len();
    let below = |k: usize| k + 1 + usize::from(pivots[k].opens_pair);
    for (k, pivot) in pivots.iter().enumerate() {
        exchange_rows(x, width, k, pivot.swap as usize);
    }
    for k in 0..n {
        for i in below(k)..n {
            let (known, target) = two_rows(x, width, k, i);
            subtract(target, a[k * n + i], known);
        }
    }
    let mut k = 0;
    while k < n {
        if pivots[k].opens_pair {
            let pivot = [a[k * n + k], a[k * n + k + 1], a[(k + 1) * n + k + 1]];
            let (first, second) = two_rows(x, width, k, k + 1);
            for (u, v) in first.iter_mut().zip(second) {
                (*u, *v) = divide_by_pair(pivot, *u, *v);
            }
        } else {
            let pivot = a[k * n + k];
            x[k * width..][..width].iter_mut().for_each(|value| *value /= pivot);
        }
        k = below(k);
    }
    for k in (0..n).rev() {
        for i in below(k)..n {
            let (target, known) = two_rows(x, width, k, i);
            subtract(target, a[k * n + i], known);
        }
    }
    for (k, pivot) in pivots.iter().enumerate().rev() {
        exchange_rows(x, width, k, pivot.swap as usize);
    }
}

/// Takes `factor` times `row` from `target`.
#[inline(always)]
pub(super) fn subtract(target: &mut [f64], factor: f64, row: &[f64]) {
    if factor != 0.0 {
        target.iter_mut().zip(row).for_each(|(target, entry)| *target -= factor * entry);
    }
}

/// Rows `p` < `q`.
#[inline(always)]
fn two_rows(x: &mut [f64], width: usize, p: usize, q: usize) -> (&mut [f64], &mut [f64]) {
    let (earlier, later) = x.split_at_mut(q * width);
    (&mut earlier[p * width..][..width], &mut later[..width])
}

#[inline(always)]
fn exchange_rows(x: &mut [f64], width: usize, p: usize, q: usize) {
    if p != q {
        let (first, second) = two_rows(x, width, p, q);
        first.swap_with_slice(second);
    }
}
