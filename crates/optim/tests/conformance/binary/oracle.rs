//! The exact cost of each choice of a random model. Fourier–Motzkin elimination in fractions removes
//! the continuous variables, so nothing is shared with a simplex method or a bound.

use dashu_ratio::RBig;

use super::random::{Factor, RandomModel, Terms};

/// In the order from best to worst.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Cost {
    Unbounded,
    Finite(RBig),
    Infeasible,
}

/// A sum that is at most zero: a coefficient for each variable, then for 1, then for the cost.
#[derive(Clone)]
struct Inequality {
    coefficients: Vec<RBig>,
    /// A bit for each of the first inequalities that went into it.
    sources: u32,
}

pub struct Oracle {
    inequalities: Vec<Inequality>,
    binaries: usize,
}

pub fn exact(value: f64) -> RBig {
    RBig::try_from(value).unwrap()
}

impl Oracle {
    /// Each row may be broken by the share `loosening` of its constants and its binary terms.
    pub fn new(model: &RandomModel, loosening: f64) -> Self {
        let n = model.bounds.len();
        let written = |terms: &Terms, sign: f64, loosening: f64| {
            let mut sum = vec![RBig::ZERO; n + 2];
            for &(number, factor) in terms {
                let is_continuous = matches!(factor, Factor::Variable(j) if j >= model.binaries);
                // Parts that cancel excuse nothing.
                let is_undone = factor != Factor::One && terms.contains(&(-number, factor));
                let eased = if is_continuous || is_undone { 0.0 } else { loosening * number.abs() };
                let number = exact(sign * number) - exact(eased);
                match factor {
                    Factor::One => sum[n] += number,
                    Factor::Variable(j) => sum[j] += number,
                    Factor::Opposite(j) => (sum[n], sum[j]) = (&sum[n] + &number, &sum[j] - number),
                }
            }
            sum
        };
        let mut all =
            vec![written(&model.objective, if model.is_maximized { -1.0 } else { 1.0 }, 0.0)];
        all[0][n + 1] = RBig::NEG_ONE;
        for (terms, is_equality) in &model.rows {
            all.push(written(terms, 1.0, loosening));
            all.extend(is_equality.then(|| written(terms, -1.0, loosening)));
        }
        for (j, &(lower, upper)) in model.bounds.iter().enumerate().skip(model.binaries) {
            for (sign, end) in
                [(-1.0, lower), (1.0, upper)].into_iter().filter(|it| it.1.is_finite())
            {
                all.push(written(
                    &vec![(1.0, Factor::Variable(j)), (-end, Factor::One)],
                    sign,
                    0.0,
                ));
            }
        }
        let numbered = |(i, coefficients)| Inequality { coefficients, sources: 1_u32 << i };
        let mut inequalities: Vec<_> = all.into_iter().enumerate().map(numbered).collect();
        for (done, j) in (model.binaries..n).enumerate() {
            inequalities = eliminate(&inequalities, j, done as u32 + 2);
        }
        Self { inequalities, binaries: model.binaries }
    }

    /// The least cost, signed so that less is better, when these bits are the binary variables.
    pub fn cost(&self, choice: u32) -> Cost {
        let mut least = Cost::Unbounded;
        for Inequality { coefficients, .. } in &self.inequalities {
            let [.., constant, of_cost] = &coefficients[..] else { unreachable!() };
            let taken = (0..self.binaries).filter(|j| choice >> j & 1 == 1);
            let sum = taken.fold(constant.clone(), |sum, j| sum + &coefficients[j]);
            if !of_cost.is_zero() {
                least = least.max(Cost::Finite(-sum / of_cost));
            } else if sum > RBig::ZERO {
                return Cost::Infeasible;
            }
        }
        least
    }

    pub fn optimum(&self) -> Cost {
        (0..1 << self.binaries).map(|choice| self.cost(choice)).min().unwrap()
    }
}

/// By Chernikov's rule, an inequality with more than `most_sources` follows from the others.
fn eliminate(all: &[Inequality], j: usize, most_sources: u32) -> Vec<Inequality> {
    let with = |sign| all.iter().filter(move |it| it.coefficients[j].cmp(&RBig::ZERO) == sign);
    let mut left: Vec<_> = with(std::cmp::Ordering::Equal).cloned().collect();
    for above in with(std::cmp::Ordering::Greater) {
        for below in with(std::cmp::Ordering::Less) {
            let sources = above.sources | below.sources;
            if sources.count_ones() <= most_sources {
                let pairs = above.coefficients.iter().zip(&below.coefficients);
                let sum =
                    pairs.map(|(a, b)| b * &above.coefficients[j] - a * &below.coefficients[j]);
                left.push(Inequality { coefficients: sum.collect(), sources });
            }
        }
    }
    left
}
