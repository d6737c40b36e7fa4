//! What one choice of the binary variables of a linear problem is worth, in exact arithmetic.

use dashu_ratio::RBig;

use super::inside::Remainder;
use super::linear::{CONTINUOUS_ROUNDING, Linear, Row, data_rounding};
use super::number::Number;
use super::reading::Reading;
use super::simplex::{End, Program, Simplex};
use super::slopes::MOST_NOISE;
use super::{Clock, Point};
use crate::Problem;

pub(super) enum Worth {
    /// With the best values of the continuous variables.
    Feasible(Point),
    Infeasible,
    Unbounded,
    /// With the reason.
    Unknown(&'static str),
}

/// A basis with more entries than this is worth a try at doing without fractions.
const LARGE: usize = 500;

const SINGULAR: &str = "the answer rests on terms that cancel to within the rounding of the data";
pub(super) const OVERFLOW: &str = "a value is too large for a double";

pub(super) struct Choices<'a> {
    problem: &'a dyn Problem,
    pub linear: &'a Linear,
    /// For the continuous variables, if there are any. The first finds a basis for the second.
    pub methods: Option<(Simplex<f64>, Simplex<RBig>)>,
}

/// The problem at a choice, with every continuous variable at zero.
pub(super) struct Constants {
    cost: Reading,
    /// By how much each row exceeds its limit.
    pub excesses: Vec<RBig>,
    /// The violation of each row that rounding excuses.
    pub excused: Vec<f64>,
}

impl<'a> Choices<'a> {
    pub fn new(problem: &'a dyn Problem, linear: &'a Linear, units: &[f64]) -> Self {
        let methods = (!linear.is_all_binary())
            .then(|| (Simplex::new(linear, units), Simplex::new(linear, units)));
        Self { problem, linear, methods }
    }

    /// `choice` is 0 or 1 for each binary variable, and 0 for the others.
    pub fn worth(&mut self, choice: &[f64], clock: &Clock) -> Worth {
        let linear = self.linear;
        if linear.binaries().any(|j| !(linear.lower[j]..=linear.upper[j]).contains(&choice[j])) {
            return Worth::Infeasible;
        }
        let Some(constants) = self.constants(choice) else { return Worth::Unknown(OVERFLOW) };
        if self.methods.is_some() {
            return self.complete(choice, &constants, clock);
        }
        let holds = |(i, row): (usize, &Row)| {
            let (value, excused) = (&constants.excesses[i], RBig::of(constants.excused[i]));
            *value <= excused && (!row.is_equality || -value <= excused)
        };
        if !linear.rows.iter().enumerate().all(holds) {
            return Worth::Infeasible;
        }
        self.point(choice.to_vec(), constants.cost)
    }

    /// None if a function has no value there.
    pub fn constants(&self, choice: &[f64]) -> Option<Constants> {
        let linear = self.linear;
        let mut own = vec![self.problem.objective(choice); 1 + linear.rows.len()];
        self.problem.constraints(choice, &mut own[1..]);
        let errors = linear.rounding(self.problem, choice);
        if !own.iter().chain(&errors).all(|it| it.is_finite()) {
            return None;
        }
        let mut rests = vec![crate::Remainder::default(); own.len()];
        let is_refined = self.problem.remainders(choice, &mut rests);
        let is_taken = |term: &(usize, f64)| choice[term.0] == 1.0;
        let read = |i: usize, constant: f64, terms: &mut dyn Iterator<Item = (usize, f64)>| {
            let terms = terms.filter(is_taken).map(|it| it.1).chain([constant]);
            let (sign, rest) = (linear.signs[i], rests[i]);
            let reading = Reading::new(terms, sign * own[i], errors[i]);
            if is_refined { reading.refined(sign * rest.lost, rest.error) } else { reading }
        };
        let costs = [&linear.costs, &linear.remainders].map(|it| it.iter().copied().enumerate());
        let cost = read(0, linear.constant, &mut costs.into_iter().flatten());
        let (mut excesses, mut excused) = (Vec::new(), Vec::new());
        for (i, row) in linear.rows.iter().enumerate() {
            let remainders = row.terms.iter().zip(&row.remainders).map(|(term, &it)| (term.0, it));
            let mut terms = row.terms.iter().copied().chain(remainders.filter(|it| it.1 != 0.0));
            excesses.push(read(1 + i, -row.limit, &mut terms).value());
            let taken = row.terms.iter().copied().filter(is_taken).map(|it| it.1);
            let of_data = row.doubt + taken.clone().map(data_rounding).sum::<f64>();
            // A datum that the choice multiplies by zero excuses nothing.
            let mut amount = of_data.min(16.0 * errors[1 + i] + row.doubt.min(MOST_NOISE));
            if is_refined {
                // Nor do huge parts that cancel. A number too large for a fraction may be rounded.
                let huge = taken.chain([row.limit]).filter(|it| it.abs() >= 2.0 / f64::EPSILON);
                amount =
                    amount.min(2.0 * rests[1 + i].doubt + huge.map(data_rounding).sum::<f64>());
            }
            let mut continuous = row.terms.iter().filter(|it| !linear.is_binary[it.0]).peekable();
            if continuous.peek().is_some() {
                let forced: f64 =
                    continuous.map(|&(j, slope)| (slope * linear.nearest_to_zero(j)).abs()).sum();
                amount += CONTINUOUS_ROUNDING * (excesses[i].magnitude() + forced);
            }
            excused.push(amount.min(f64::MAX));
        }
        Some(Constants { cost, excesses, excused })
    }

    /// Solves for the continuous variables: as the rows stand, and failing that, as rounding excuses.
    fn complete(&mut self, choice: &[f64], constants: &Constants, clock: &Clock) -> Worth {
        let (linear, n) = (self.linear, choice.len());
        let (mut lower, mut upper) = (linear.lower.clone(), linear.upper.clone());
        linear.binaries().for_each(|j| (lower[j], upper[j]) = (0.0, 0.0));
        let mut rough_program = Program::<f64>::new(linear, &lower, &upper);
        let mut program = Program::<RBig>::new(linear, &lower, &upper);
        program.limits = constants.excesses.iter().map(|it| -it).collect();
        rough_program.limits = program.limits.iter().map(|it| it.to_f64().value()).collect();
        let (rough, exact) = self.methods.as_mut().expect("there are continuous variables");
        let cost_of = |x: &[RBig]| {
            linear.whole_costs::<RBig>().zip(x).fold(RBig::ZERO, |sum, (cost, x)| sum + cost * x)
        };
        let is_solved = matches!(rough.solve(&rough_program, clock), End::Optimal);
        let remainder = Remainder { linear, choice, rough: rough_program, exact: program };
        if is_solved && rough.basis.inverse.size() > LARGE + 4 * linear.rows.len() {
            let cost: f64 = linear.costs.iter().zip(&rough.x).map(|(cost, x)| cost * x).sum();
            let objective = constants.cost.value().to_f64().value() + cost;
            if let Some(values) =
                remainder.point_inside(rough, &constants.excused, objective, clock)
            {
                let fractions: Vec<RBig> = values.iter().map(|&it| RBig::of(it)).collect();
                let x = (0..n).map(|j| choice[j] + values[j]).collect();
                return self.point(x, constants.cost.plus(&cost_of(&fractions)));
            }
        }
        let mut program = remainder.exact;
        exact.basis.factor(&rough.basis.places, clock);
        for is_loosened in [false, true] {
            if is_loosened {
                constants.excused.iter().enumerate().for_each(|(i, &it)| program.loosen(i, it));
            }
            let ray = match exact.solve(&program, clock) {
                End::Optimal => None,
                End::Unbounded(ray) => Some(ray),
                End::Infeasible(_) if is_loosened => return Worth::Infeasible,
                End::Infeasible(_) => continue,
                End::Stopped => return Worth::Unknown("time ran out"),
            };
            // Rows that are parallel but for their last digits meet at a point that nobody meant.
            if !rough.basis.factor(&exact.basis.places, clock) {
                continue;
            }
            if let Some(ray) = ray {
                let terms = ray.iter().zip(&linear.costs).map(|(x, it)| x.magnitude() * it.abs());
                let is_clear = cost_of(&ray).magnitude() > CONTINUOUS_ROUNDING * terms.sum::<f64>();
                return if is_clear { Worth::Unbounded } else { Worth::Unknown(SINGULAR) };
            }
            let x = (0..n).map(|j| choice[j] + exact.x[j].to_f64().value()).collect();
            let cost = constants.cost.plus(&cost_of(&exact.x));
            return self.point(x, cost);
        }
        Worth::Unknown(SINGULAR)
    }

    fn point(&self, x: Vec<f64>, cost: Reading) -> Worth {
        let exact = self.linear.signs[0] * cost.value().to_f64().value() + 0.0;
        if !x.iter().chain([&exact]).all(|it| it.is_finite()) {
            return Worth::Unknown(OVERFLOW);
        }
        // The problem's own value is the one to report, unless cancellation has spoilt it.
        let own = self.problem.objective(&x);
        let objective = if (own - exact).abs() <= 1e-12 * exact.abs() { own } else { exact };
        let rounding = self.linear.rounding(self.problem, &x);
        Worth::Feasible(Point { x, cost, objective, rounding })
    }
}
