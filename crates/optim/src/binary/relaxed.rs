//! The relaxation of a branch in fractions, for where a bound in doubles shows nothing: a continuous
//! variable can go arbitrarily far, and with it the rounding of its slope, or a row has a big M.

use dashu_ratio::RBig;

use super::basis::Place;
use super::choice::Choices;
use super::domain::Domain;
use super::number::Number;
use super::simplex::{End, Program};
use super::{Clock, Point};

impl Choices<'_> {
    /// No point of the branch costs less than the incumbent plus this. It is +∞ if there is no
    /// point, and −∞ if nothing is shown. The method begins at the basis of `places`.
    pub fn exact_bound(
        &mut self,
        domain: &Domain,
        places: &[Place],
        incumbent: Option<&Point>,
        clock: &Clock,
    ) -> f64 {
        let Some(program) = self.relaxation(domain) else { return f64::NEG_INFINITY };
        let Some((_, exact)) = &mut self.methods else { return f64::NEG_INFINITY };
        exact.basis.factor(places, clock);
        match (exact.solve(&program, clock), incumbent) {
            (End::Infeasible(_), _) => f64::INFINITY,
            (End::Optimal, Some(best)) => {
                let mut bound = RBig::ZERO;
                for ((cost, x), &best) in program.costs.iter().zip(&exact.x).zip(&best.x) {
                    let change = cost * (x - RBig::of(best));
                    let rounding = (f64::EPSILON * change.magnitude()).min(f64::MAX);
                    bound += change - RBig::of(rounding);
                }
                bound.to_f64().value()
            }
            _ => f64::NEG_INFINITY,
        }
    }

    /// Each row is loosened by all that rounding may excuse in the branch. If it has no free
    /// choice, that is what it excuses at any one of them, which may be far less than its terms.
    fn relaxation(&self, domain: &Domain) -> Option<Program<RBig>> {
        let linear = self.linear;
        let (mut lower, mut upper) = (linear.lower.clone(), linear.upper.clone());
        let mut choice = vec![0.0; lower.len()];
        for j in linear.binaries() {
            (lower[j], upper[j], choice[j]) = (domain.lower[j], domain.upper[j], domain.lower[j]);
        }
        let (mut program, constants) =
            (Program::new(linear, &lower, &upper), self.constants(&choice)?);
        let reach =
            |j: usize| if linear.is_binary[j] { upper[j] } else { linear.nearest_to_zero(j) };
        for (i, row) in linear.rows.iter().enumerate() {
            if row.terms.iter().any(|&(j, _)| linear.is_binary[j] && domain.is_free(j)) {
                let size: f64 = row.terms.iter().map(|&(j, slope)| (slope * reach(j)).abs()).sum();
                program.loosen(i, row.doubt + row.margin() * (size + row.limit.abs()));
            } else {
                let taken = row.whole_terms::<RBig>().filter(|it| choice[it.0] == 1.0);
                program.limits[i] = taken.fold(-&constants.excesses[i], |sum, it| sum + it.1);
                program.loosen(i, constants.excused[i]);
            }
        }
        Some(program)
    }
}
