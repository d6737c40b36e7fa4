//! Moves one variable at a time to an end of its range, or to where a constraint becomes active.
//! The constraints may be of any form.

use super::Search;

/// The distances along a line at which the constraints are looked at, in decades.
const DECADES: [i32; 13] = [-30, -20, -14, -9, -5, -2, 0, 2, 5, 9, 14, 20, 30];
/// Of the constraints that change sign between two such distances, so many are followed.
const MOST_CROSSINGS: usize = 3;

/// Makes the best move for as long as that gains: from the origin, from `x`, and from the far corner.
pub(super) fn search(search: &mut Search, x: &[f64]) {
    let (origin, layout) = (search.origin(), search.problem.layout());
    let far_end = |(i, &near): (usize, &f64)| {
        let ends = [layout.lower()[i], layout.upper()[i]].into_iter().filter(|it| it.is_finite());
        ends.max_by(|a, b| (a - near).abs().total_cmp(&(b - near).abs())).unwrap_or(near)
    };
    let mut bases = vec![origin.clone(), x.to_vec()];
    bases.extend(Some(origin.iter().enumerate().map(far_end).collect()).filter(|it| *it != origin));
    let share = search.work / bases.len();
    for mut base in bases {
        search.work = share;
        let mut cost = search.visit(&base, |_| 0.0).unwrap_or(f64::INFINITY);
        while let Some(next) = best_move(search, &base).filter(|it| it.0 + 1e-9 * it.0.abs() < cost)
        {
            (cost, base) = next;
        }
    }
}

fn best_move(search: &mut Search, base: &[f64]) -> Option<(f64, Vec<f64>)> {
    let (layout, mut x) = (search.problem.layout(), base.to_vec());
    let mut best: Option<(f64, Vec<f64>)> = None;
    for i in 0..x.len() {
        for end in [layout.lower()[i], layout.upper()[i]] {
            if search.work == 0 {
                return best;
            }
            for stop in stops(search, &mut x, i, end) {
                x[i] = stop;
                if let Some(cost) = search.visit(&x, |_| 0.0)
                    && best.as_ref().is_none_or(|best| cost < best.0)
                {
                    best = Some((cost, x.clone()));
                }
            }
            x[i] = base[i];
        }
    }
    best
}

/// The values of `x[i]` on the way to `end` between which a constraint changes sign, and the end.
fn stops(search: &mut Search, x: &mut [f64], i: usize, end: f64) -> Vec<f64> {
    let (start, length) = (x[i], (end - x[i]).abs());
    if length == 0.0 {
        return Vec::new();
    }
    let mut stops: Vec<f64> = Some(end).filter(|it| it.is_finite()).into_iter().collect();
    if search.constants.is_empty() {
        return stops;
    }
    let distances = DECADES.into_iter().map(|it| 10f64.powi(it)).filter(|&it| it < length);
    let marks = distances.map(|it| start + it.copysign(end - start)).chain(stops.clone());
    let mut rows_at = |value: f64| {
        x[i] = value;
        search.rows(x)
    };
    let mut before = (start, rows_at(start));
    for mark in marks.filter(|&it| it != start) {
        let rows = rows_at(mark);
        let crossed = (0..rows.len()).filter(|&j| rows[j] * before.1[j] < 0.0);
        for j in crossed.take(MOST_CROSSINGS) {
            let (mut near, mut far) = (before.0, mark);
            // A crossing next to the start is that of a limit which is active already.
            while (far - start).abs() > 1e-8 * start.abs()
                && (far - near).abs() > 1e-15 * far.abs().max(1e-40)
            {
                let (a, b) = (near - start, far - start);
                let middle = if a != 0.0 && b / a > 4.0 {
                    start + a * (b / a).sqrt()
                } else {
                    near.midpoint(far)
                };
                *(if rows_at(middle)[j] * rows[j] > 0.0 { &mut far } else { &mut near }) = middle;
            }
            stops.extend([near, far]);
        }
        before = (mark, rows);
    }
    stops
}
