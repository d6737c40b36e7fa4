//! Branch and bound. good_lp searches for the best choice, and a depth-first tree of our own shows
//! that none is better, or finds the one that is.
//!
//! A branch ends only on a witness: a row that cannot hold ([`Domain`]), a [`Bound`] of known
//! error, or a linear program solved in fractions. The simplex method in doubles only proposes.

use super::back_end::BackEnd;
use super::bound::Bound;
use super::branching::{Branch, Pseudocosts};
use super::choice::Choices;
use super::conflict::conflict;
use super::domain::Domain;
use super::gap::Gap;
use super::linear::{Linear, Row};
use super::locks::Locks;
use super::number::{Number, Sum};
use super::simplex::{End, Program, Simplex};
use super::units::units;
use super::{Outcome, Point, Search};
use crate::ProblemError;

/// How many branches may be spent on costs that are too small to show in the objective.
const MOST_REFINEMENTS: usize = 2000;
/// A second try at a relaxation is slow. This many more may fail than succeed, and one for each
/// hundred branches.
const SECOND_TRIES: f64 = 20.0;

struct Tree<'a, 'p> {
    search: &'a mut Search<'p>,
    linear: &'a Linear,
    domain: Domain,
    choices: Choices<'a>,
    program: Program<f64>,
    rough: Simplex<f64>,
    pseudocosts: Pseudocosts,
    locks: Locks,
    cutoff: Option<Row>,
    last_tried: Vec<f64>,
    refinements: usize,
    second_tries: f64,
}

/// What the relaxation of a branch shows.
enum Finding {
    /// It holds nothing better than the incumbent.
    Closed,
    /// Choices were fixed, or the incumbent has changed, so another look may show more.
    Changed,
    /// It holds nothing better, but for costs that are tiny beside its largest.
    Nearly,
    /// It seems to hold nothing better, but the multipliers do not show that.
    Unconfirmed,
    Open,
}

impl Search<'_> {
    pub(super) fn milp(&mut self) -> Result<Outcome, ProblemError> {
        if !self.problem.is_linear() {
            return Err(ProblemError::NotLinear);
        }
        let (problem, linear) = (self.problem, &self.linear()?);
        let mut domain = Domain::new(linear);
        if linear.has_crossed_bounds() {
            return Ok(Outcome::Exhausted);
        }
        let is_possible = domain.propagate(linear, None);
        let units = units(linear, &domain);
        let mut program = Program::new(linear, &linear.lower, &linear.upper);
        linear.binaries().filter(|&j| !domain.is_free(j)).for_each(|j| program.costs[j] = 0.0);
        let mut tree = Tree {
            choices: Choices::new(problem, linear, &units),
            rough: Simplex::new(linear, &units),
            pseudocosts: Pseudocosts::new(linear.costs.len()),
            locks: Locks::new(linear),
            cutoff: None,
            last_tried: Vec::new(),
            refinements: 0,
            second_tries: SECOND_TRIES,
            search: self,
            linear,
            domain,
            program,
        };
        let outcome = if is_possible { tree.explore() } else { Outcome::Exhausted };
        if matches!(outcome, Outcome::Exhausted) && tree.search.best.is_none() {
            tree.search.conflict = conflict(linear, &units, problem.layout(), &tree.search.clock);
        }
        Ok(outcome)
    }
}

impl Tree<'_, '_> {
    fn explore(&mut self) -> Outcome {
        let (mut waiting, mut entered) = (Vec::new(), None);
        loop {
            self.search.steps += 1;
            self.second_tries += 0.01;
            let next = self.visit(entered);
            if let Some(end) = self.search.early_end() {
                return end;
            }
            // The back end gets what the first bound leaves open, on a scale of its own.
            if self.search.steps == 1 && next.is_some() {
                let (linear, domain, units) = (self.linear, &self.domain, &self.rough.basis.units);
                if let Some(x) = (BackEnd { linear, domain, units }).propose(&self.search.clock) {
                    self.try_choice(&x);
                }
                continue;
            }
            let branch = if let Some(branch) = next {
                waiting.push((self.domain.mark(), Branch { value: 1.0 - branch.value, ..branch }));
                branch
            } else if let Some((mark, branch)) = waiting.pop() {
                self.domain.restore(mark);
                branch
            } else {
                return Outcome::Exhausted;
            };
            self.domain.fix(branch.variable, branch.value);
            entered = Some(branch);
        }
    }

    /// Closes the branch in hand, or gives the first of its two parts.
    fn visit(&mut self, mut entered: Option<Branch>) -> Option<Branch> {
        let mut is_second_try = false;
        let finding = loop {
            if !self.domain.propagate(self.linear, self.cutoff.as_ref()) {
                return None;
            }
            let is_leaf = self.free().next().is_none();
            let finding = match is_leaf && self.linear.is_all_binary() {
                true => Finding::Open,
                false => self.relax(entered.take()),
            };
            match finding {
                Finding::Closed => {
                    self.second_tries += 2.0 * f64::from(is_second_try);
                    return None;
                }
                _ if is_leaf => {
                    self.try_choice(&self.domain.lower.clone());
                    return None;
                }
                Finding::Changed => {}
                // The bound has fixed every choice that was left.
                _ if self.free().next().is_none() => {}
                Finding::Unconfirmed if !is_second_try && self.second_tries >= 1.0 => {
                    (is_second_try, self.second_tries) = (true, self.second_tries - 1.0);
                    if !self.linear.is_all_binary() && self.is_closed_exactly() {
                        self.second_tries += 2.0;
                        return None;
                    }
                    // A basis from another branch may hold a fixed choice, and with it a huge cost.
                    self.rough.basis.reset();
                }
                _ => break finding,
            }
        };
        let is_nearly_closed = matches!(finding, Finding::Nearly);
        self.refinements += usize::from(is_nearly_closed);
        let variable =
            self.fractional().filter(|_| !is_nearly_closed).unwrap_or_else(|| self.dearest());
        let (relaxed, cost) = (self.rough.x[variable], self.relaxed_cost());
        Some(Branch { variable, value: f64::from(relaxed > 0.5), relaxed, cost })
    }

    /// The most promising choice that the relaxation leaves a fraction.
    fn fractional(&self) -> Option<usize> {
        let x = &self.rough.x;
        let score = |&j: &usize| self.pseudocosts.score(j, x[j]);
        let fractions = self.free().filter(|&j| x[j] > 0.0 && x[j].minus(&1.0) < 0.0);
        fractions.max_by(|a, b| score(a).total_cmp(&score(b)))
    }

    /// The free choice with the largest cost, or else the largest term in the bound. Once it is
    /// fixed, what is left is measured on its own scale.
    fn dearest(&self) -> usize {
        let mut sizes = vec![0.0; self.linear.costs.len()];
        for (row, y) in self.linear.rows.iter().zip(self.rough.multipliers()) {
            row.terms.iter().for_each(|&(j, slope)| sizes[j] += (y * slope).abs());
        }
        let rank = |j: usize| (self.linear.costs[j].abs(), sizes[j], self.rough.x[j]);
        let dearest = self.free().reduce(|a, b| if rank(b) > rank(a) { b } else { a });
        dearest.expect("a branch with no free choice has been closed")
    }

    /// Solves the relaxation in doubles, and checks what it claims.
    fn relax(&mut self, entered: Option<Branch>) -> Finding {
        let linear = self.linear;
        for j in linear.binaries() {
            self.program.lower[j] = Some(self.domain.lower[j]);
            self.program.upper[j] = Some(self.domain.upper[j]);
        }
        match self.rough.solve(&self.program, &self.search.clock) {
            End::Infeasible(weights) if Bound::shows_conflict(linear, &self.domain, &weights) => {
                return Finding::Closed;
            }
            End::Infeasible(_) | End::Stopped => return Finding::Unconfirmed,
            End::Unbounded(_) => {}
            End::Optimal => {
                let cost = self.relaxed_cost();
                entered.into_iter().for_each(|branch| self.pseudocosts.record(branch, cost));
                if let Some(finding) = self.compare() {
                    return finding;
                }
            }
        }
        let is_better = |x: &Vec<f64>| {
            self.search.best.as_ref().is_none_or(|best| change(linear, &best.x, x) < 0.0)
        };
        match self.locks.round(linear, &self.rough.x).filter(is_better) {
            Some(x) if self.try_choice(&x) => Finding::Changed,
            // A point with no fraction that is no gain owes its cost to rounding.
            _ if self.fractional().is_none() => Finding::Unconfirmed,
            _ => Finding::Open,
        }
    }

    /// Holds the relaxation's bound against the incumbent, and fixes each choice whose other value
    /// would use up the difference. None if the branch may well hold a better point.
    fn compare(&mut self) -> Option<Finding> {
        let (linear, best) = (self.linear, self.search.best.as_ref()?);
        let gap = self.gap(best);
        let enough = self.enough(&gap);
        let bound = Bound::new(linear, &self.domain, self.rough.multipliers(), Some(&best.x));
        if bound.value >= -enough {
            return Some(Finding::Closed);
        }
        let mark = self.domain.mark();
        for j in linear.binaries() {
            let slope = bound.slopes[j];
            if self.domain.is_free(j) && bound.value + slope.abs() > -enough {
                self.domain.fix(j, f64::from(slope < 0.0));
            }
        }
        if bound.value.max(change(linear, &best.x, &self.rough.x)) < -gap.coarse {
            return None;
        }
        // With no multipliers, the bound is exact where the incumbent takes each cost at its least.
        Some(if Bound::new(linear, &self.domain, &[], Some(&best.x)).value >= -enough {
            Finding::Closed
        } else if self.domain.mark() > mark {
            Finding::Changed
        } else if bound.value >= -gap.coarse {
            Finding::Nearly
        } else {
            Finding::Unconfirmed
        })
    }

    fn is_closed_exactly(&mut self) -> bool {
        let (best, clock) = (self.search.best.as_ref(), &self.search.clock);
        let bound = self.choices.exact_bound(&self.domain, &self.rough.basis.places, best, clock);
        bound >= best.map_or(f64::INFINITY, |best| -self.enough(&self.gap(best)))
    }

    fn gap(&self, best: &Point) -> Gap {
        Gap::new(self.linear, &self.domain, best, self.rough.multipliers())
    }

    fn enough(&self, gap: &Gap) -> f64 {
        if self.refinements < MOST_REFINEMENTS { gap.fine } else { gap.coarse }
    }

    /// Judges the choice nearest to `x`, and tells whether it is the new incumbent.
    fn try_choice(&mut self, x: &[f64]) -> bool {
        let linear = self.linear;
        let mut choice = vec![0.0; linear.costs.len()];
        linear.binaries().for_each(|j| choice[j] = f64::from(x[j] > 0.5));
        let is_same =
            |other: &[f64]| !other.is_empty() && linear.binaries().all(|j| other[j] == choice[j]);
        if is_same(&self.last_tried) || self.search.best.as_ref().is_some_and(|it| is_same(&it.x)) {
            return false;
        }
        let worth = self.choices.worth(&choice, &self.search.clock);
        self.last_tried = choice;
        let Some(best) = self.search.consider(worth) else { return false };
        self.cutoff = Some(linear.cutoff(&best.x));
        true
    }

    fn free(&self) -> impl Iterator<Item = usize> {
        self.linear.binaries().filter(|&j| self.domain.is_free(j))
    }

    fn relaxed_cost(&self) -> f64 {
        self.program.costs.iter().zip(&self.rough.x).map(|(cost, x)| cost * x).sum()
    }
}

/// By how much the cost rises from one point to another, at most.
fn change(linear: &Linear, from: &[f64], to: &[f64]) -> f64 {
    let (mut sum, moves) = (Sum::default(), to.iter().zip(from).map(|(to, from)| to.minus(from)));
    moves.zip(&linear.costs).for_each(|(moved, cost)| sum.add(cost * moved));
    sum.value() + sum.error()
}
