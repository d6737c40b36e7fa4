//! Random points that meet the facts in force. They only steer the search away from what is false.

use std::cell::RefCell;
use std::collections::BTreeMap;
use std::rc::Rc;

use aircomp_kernel::algebra::{Atom, Dims, Kind, Poly, Ratio, Role, Sign};
use aircomp_kernel::context::Context;
use aircomp_model::syntax::{Size, Statements};
use num_traits::ToPrimitive;
use rand::{Rng, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;

use crate::algebra::{nested_atoms, varies};

const DRAWS: usize = 96;
/// What stands for a size such as K.
const SIZE: usize = 3;
const MOST_CELLS: usize = 40;
/// A sum this much smaller than its terms is taken for zero.
const ROUNDING: f64 = 1e-9;

/// A number for each draw and each combination of the indices.
type Lanes = Rc<Vec<f64>>;

#[derive(Clone, Default)]
pub struct Samples {
    sizes: Vec<usize>,
    /// The number of combinations of the indices, or 0 if there are too many to sample.
    cells: usize,
    /// Symbols whose values are not drawn.
    fixed: BTreeMap<String, Lanes>,
    /// What must vanish, although the context no longer has it among its facts.
    equations: Vec<Ratio>,
    atoms: RefCell<BTreeMap<Atom, Lanes>>,
    polys: RefCell<BTreeMap<Poly, Lanes>>,
}

impl Samples {
    pub fn new(model: &Statements) -> Self {
        let mut distinct: Vec<&Size> = Vec::new();
        for index in &model.indices {
            distinct.extend((!distinct.contains(&&index.size)).then_some(&index.size));
        }
        let count = |size: &&Size| if let Size::Fixed(count) = size { *count } else { SIZE };
        let sizes: Vec<usize> = distinct.iter().map(count).collect();
        let cells = sizes.iter().fold(1, |cells: usize, size| cells.saturating_mul(*size));
        let cells = if cells <= MOST_CELLS { cells } else { 0 };
        let lanes = Rc::new(vec![SIZE as f64; DRAWS * cells]);
        let fixed = distinct.iter().map(|size| (size.to_string(), lanes.clone())).collect();
        Self { sizes, cells, fixed, ..Self::default() }
    }

    /// The signs that the value is seen to take, or `None` if no point meets the facts.
    pub fn signs(&self, context: &Context, value: &Ratio) -> Option<Sign> {
        if context.approach().is_some() || self.cells == 0 {
            return None;
        }
        let everywhere = value.involves(&varies);
        let mut valid = self.meeting(context.universal(), everywhere);
        for draw in valid.chunks_mut(self.cells) {
            draw.fill(draw.iter().all(|cell| *cell));
        }
        if context.is_particular() {
            let here = self.meeting(context, everywhere);
            valid.iter_mut().zip(here).for_each(|(valid, here)| *valid &= here);
        }
        let lanes = self.ratio(context, value);
        lanes
            .iter()
            .zip(valid)
            .filter(|(_, valid)| *valid)
            .filter_map(|(x, _)| sign(*x))
            .reduce(Sign::or)
    }

    /// Whether some point shows that the value does not have the sign. A zero may be rounding.
    pub fn deny(&self, context: &Context, value: &Ratio, wanted: Sign) -> bool {
        self.signs(context, value).is_some_and(|seen| !seen.implies(wanted.or(Sign::ZERO)))
    }

    fn meeting(&self, context: &Context, everywhere: bool) -> Vec<bool> {
        let mut valid = vec![true; DRAWS * self.cells];
        let facts =
            context.facts().filter(|(fact, _)| everywhere || !fact.atoms().iter().any(varies));
        let facts = facts.map(|(fact, wanted)| (self.poly(context, fact), wanted));
        let equations =
            self.equations.iter().map(|it| (Rc::new(self.ratio(context, it)), Sign::ZERO));
        for (lanes, wanted) in facts.chain(equations) {
            for (valid, x) in valid.iter_mut().zip(lanes.iter()) {
                *valid &= sign(*x).is_some_and(|sign| sign.implies(wanted));
            }
        }
        valid
    }

    /// The same draws, with one positive scalar moved by bisection to where `equation` vanishes.
    pub fn solving(&self, context: &Context, equation: &Ratio) -> Self {
        let atoms = nested_atoms(equation, &|_| true);
        let is_free = |atom: &&Atom| {
            atom.inner().is_none()
                && atom.dims() == 0
                && !self.fixed.contains_key(&atom.to_string())
        };
        let unknown = atoms.iter().filter(is_free).max_by_key(|atom| atom.has_role(Role::Root));
        let at = |values: &[f64]| {
            let mut moved =
                Self { atoms: RefCell::default(), polys: RefCell::default(), ..self.clone() };
            moved.fixed.extend(unknown.map(|atom| (atom.to_string(), Rc::new(values.to_vec()))));
            moved
        };
        let mut ends = [1e-6, 1e6].map(|end| vec![end; DRAWS * self.cells]);
        let below = at(&ends[0]).ratio(context, equation);
        for _ in 0..45 {
            let middle: Vec<f64> =
                ends[0].iter().zip(&ends[1]).map(|(a, b)| (a * b).sqrt()).collect();
            for (lane, x) in at(&middle).ratio(context, equation).into_iter().enumerate() {
                ends[usize::from(x * below[lane] <= 0.0)][lane] = middle[lane];
            }
        }
        let mut solved = at(&ends[1]);
        solved.equations.push(equation.clone());
        solved
    }

    fn ratio(&self, context: &Context, value: &Ratio) -> Vec<f64> {
        let mut lanes = vec![value.scale().to_f64().unwrap_or(f64::NAN); DRAWS * self.cells];
        for (factor, power) in value.factors() {
            lanes
                .iter_mut()
                .zip(self.poly(context, factor).iter())
                .for_each(|(x, y)| *x *= y.powi(power));
        }
        lanes
    }

    fn poly(&self, context: &Context, poly: &Poly) -> Lanes {
        if let Some(known) = self.polys.borrow().get(poly) {
            return known.clone();
        }
        let mut sums = vec![(0.0, 0.0); DRAWS * self.cells];
        for (monomial, coefficient) in poly.terms() {
            let mut term = vec![coefficient.to_f64().unwrap_or(f64::NAN); sums.len()];
            for (atom, power) in monomial {
                let lanes = self.atom(context, atom);
                term.iter_mut().zip(lanes.iter()).for_each(|(x, y)| *x *= y.powi(*power as i32));
            }
            sums.iter_mut().zip(term).for_each(|(sum, x)| *sum = (sum.0 + x, sum.1 + x.abs()));
        }
        let lanes: Lanes = Rc::new(sums.into_iter().map(rounded).collect());
        self.polys.borrow_mut().insert(poly.clone(), lanes.clone());
        lanes
    }

    fn atom(&self, context: &Context, atom: &Atom) -> Lanes {
        if let Some(known) = self.atoms.borrow().get(atom) {
            return known.clone();
        }
        let inner = atom.inner().map(|inner| self.ratio(context, inner)).unwrap_or_default();
        let each =
            |function: &dyn Fn(f64) -> f64| Rc::new(inner.iter().map(|x| function(*x)).collect());
        let lanes: Lanes = match atom.kind() {
            Kind::Symbol(name, _) => {
                self.fixed.get(name).cloned().unwrap_or_else(|| self.draw(context, atom))
            }
            Kind::Radical(_, degree) => each(&|x| x.powf(1.0 / f64::from(*degree))),
            Kind::Log(_) => each(&f64::ln),
            Kind::Exp(_) => each(&f64::exp),
            Kind::Sin(_) => each(&f64::sin),
            Kind::Cos(_) => each(&f64::cos),
            Kind::Switch(_) => each(&|x| if x.is_nan() { x } else { f64::from(x > 0.0) }),
            Kind::Sum(dim, _) => {
                let mut sums = vec![(0.0, 0.0); inner.len()];
                for (lane, x) in inner.iter().enumerate() {
                    let sum = &mut sums[self.first_lane(lane, !dim)];
                    *sum = (sum.0 + x, sum.1 + x.abs());
                }
                Rc::new(
                    (0..inner.len())
                        .map(|lane| rounded(sums[self.first_lane(lane, !dim)]))
                        .collect(),
                )
            }
        };
        self.atoms.borrow_mut().insert(atom.clone(), lanes.clone());
        lanes
    }

    fn draw(&self, context: &Context, atom: &Atom) -> Lanes {
        let seed = atom
            .to_string()
            .bytes()
            .fold(0u64, |seed, byte| seed.wrapping_mul(257) ^ u64::from(byte));
        let mut random = Xoshiro256PlusPlus::seed_from_u64(seed);
        let known = context.universal().sign(&Ratio::atom(atom)).unwrap_or(Sign::ANY);
        let mut lanes = Vec::new();
        for _ in 0..DRAWS {
            let scale: f64 = random.random_range(-1.8..1.8);
            let share_below = if known.implies(Sign::NONNEGATIVE) {
                0.0
            } else {
                f64::from(random.random_range(0..3)) / 2.0
            };
            for _ in 0..self.cells {
                let size = (scale + random.random_range(-1.0..1.0)).exp();
                lanes.push(if random.random_bool(share_below) { -size } else { size });
            }
        }
        Rc::new((0..lanes.len()).map(|lane| lanes[self.first_lane(lane, atom.dims())]).collect())
    }

    /// The lane of the same draw in which every index but the kept ones is at its first value.
    fn first_lane(&self, lane: usize, kept: Dims) -> usize {
        let (mut first, mut stride) = (lane, 1);
        for (at, size) in self.sizes.iter().enumerate() {
            first -= if kept >> at & 1 == 0 { lane / stride % size * stride } else { 0 };
            stride *= size;
        }
        first
    }
}

fn rounded((sum, size): (f64, f64)) -> f64 {
    if sum.abs() <= ROUNDING * size && size.is_finite() { 0.0 } else { sum }
}

fn sign(x: f64) -> Option<Sign> {
    x.is_finite().then_some(if x > 0.0 {
        Sign::POSITIVE
    } else if x < 0.0 {
        Sign::NEGATIVE
    } else {
        Sign::ZERO
    })
}
