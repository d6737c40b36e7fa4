//! Data that are aimed at the numbers which a model writes. A guard or a special case shows only
//! at such a number, or at scales beside which it is not negligible. A margin that a formula needs
//! and an assumption does not give shows only at the assumption's edge.

use aircomp_model::syntax::Symbol;
use rand::{Rng, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;

use super::plan::{Meaning, Plan, count};
use super::sample::{MOST_ENTRIES, Sample, rounded};
use crate::generate::{Draw, Line, Space};

/// The ways to make each parameter small, large or neither: all of them, for three parameters.
const PATTERNS: usize = 27;
/// The lines along which an edge of the assumptions is sought.
const LINES: u64 = 8;
/// How far inside an edge data are placed, relatively, and the digits that keep them there.
const DEPTHS: [(f64, usize); 3] = [(1e-6, 8), (1e-9, 11), (1e-13, 15)];

/// The numbers that a model writes, but for those which every formula has.
pub fn written(plan: &Plan) -> impl Iterator<Item = f64> {
    plan.literals.iter().copied().filter(|it| ![0.0, 1.0, 2.0].contains(it))
}

/// `base` at each size that the model writes, and the next, if its formulas mention a size.
pub fn at_written_sizes(plan: &Plan, base: &Sample, pinned: &[Option<usize>]) -> Vec<Sample> {
    let all = plan.all();
    let mentions = |at: usize| {
        let limits = plan.rows.iter().map(|row| &row.excess);
        let formulas = all.lets.iter().chain(&all.solutions).map(|it| &it.value);
        let mut everything = limits.chain(formulas).chain(all.objective.iter().map(|it| &it.value));
        all.claims.iter().any(|it| it.to_string().contains(&plan.model.sizes()[at]))
            || everything.any(|it| plan.reach(it).contains(&Meaning::Size(at)))
    };
    let resized = |at: usize, size: usize| {
        let mut sizes = base.sizes.clone();
        sizes[at] = size;
        let entries = |symbol: &Symbol| {
            Some(count(&plan.shape(&symbol.indices, &sizes))).filter(|&it| it <= MOST_ENTRIES)
        };
        all.vars.iter().try_for_each(|var| entries(&var.symbol).map(drop))?;
        let values = all.params.iter().zip(&base.values).map(|(param, values)| {
            Some(values.iter().copied().cycle().take(entries(&param.symbol)?).collect())
        });
        Some(Sample { values: values.collect::<Option<_>>()?, sizes })
    };
    let whole = written(plan).filter(|it| (2.0..MOST_ENTRIES as f64).contains(it));
    let sizes: Vec<usize> = whole.flat_map(|it| [it as usize, it as usize + 1]).collect();
    let free = (0..base.sizes.len()).filter(|&at| pinned[at].is_none() && mentions(at));
    free.flat_map(|at| sizes.iter().filter_map(move |&size| resized(at, size))).collect()
}

/// `base` with the first entry of one parameter at a number that the model writes, or at one that
/// a square, a root or a reciprocal takes there.
pub fn at_written_values(plan: &Plan, base: &Sample) -> Vec<Sample> {
    let forms: [fn(f64) -> f64; 5] = [|it| it, |it| -it, f64::sqrt, f64::recip, |it| it * it];
    let values =
        forms.into_iter().flat_map(|form| written(plan).map(move |it| rounded(form(it), 15)));
    let with = |at: usize, value: f64| {
        let mut sample = base.clone();
        sample.values[at][0] = value;
        sample
    };
    values.flat_map(|value| (0..base.values.len()).map(move |at| with(at, value))).collect()
}

/// `base` with one parameter moved until it only just meets the assumptions.
pub fn at_edges(plan: &Plan, base: &Sample, space: &Space) -> Vec<Sample> {
    let from = space.draw_of(&base.sizes, &base.values);
    let sample = |draw: &Draw| Sample::of(&space.instance(draw)?);
    // The plan's assumptions may include a claim's `where`, which those of the space do not.
    let is_assumed = |draw: &Draw| {
        Some(plan.model.instance(&sample(draw)?.data(plan)).ok()?.failed_assumption().is_none())
    };
    let along = |number: u64| {
        let random = &mut Xoshiro256PlusPlus::seed_from_u64(number);
        let line = Line::random(space, &from, None, random)?;
        let (inside, outside) = line.edge(is_assumed)?;
        Some(DEPTHS.map(|(depth, digits)| {
            let mut draw = line.at(inside - depth * outside.signum());
            draw.values.iter_mut().flatten().for_each(|it| *it = rounded(*it, digits));
            sample(&draw)
        }))
    };
    (0..LINES).filter_map(along).flatten().flatten().collect()
}

/// `base` with each parameter so many `decades` smaller, larger, or as it is.
pub fn at_scales(plan: &Plan, base: &Sample, decades: i32) -> Vec<Sample> {
    let mut random = Xoshiro256PlusPlus::seed_from_u64(decades as u64);
    let scaled = |pattern: usize| {
        let mut sample = base.clone();
        for (at, (parameter, values)) in
            plan.model.parameters().iter().zip(&mut sample.values).enumerate()
        {
            let way = if at < 3 {
                pattern / 3usize.pow(at as u32) % 3
            } else {
                random.random_range(0..3)
            };
            let factor = 10f64.powi([0, -decades, decades][way]);
            let moved = |value: f64| {
                let end = if factor < 1.0 { parameter.lower() } else { parameter.upper() };
                let near_end =
                    end.map(|end| end.value + (value - end.value) * factor.min(1.0 / factor));
                let mut choices =
                    [value * factor].into_iter().chain(near_end).map(|it| rounded(it, 15));
                choices.find(|&it| parameter.admits(it)).unwrap_or(value)
            };
            values.iter_mut().for_each(|it| *it = moved(*it));
        }
        sample
    };
    (0..PATTERNS).map(scaled).collect()
}
