//! An instance as rows to be kept low, and the change of variables that may make them convex.

use aircomp_optim::{Layout, Relation};

use super::form::{Atom, Form, Term};
use super::rules::Domain;

/// The most scalar variables that are tried as the pivot.
const MOST_PIVOTS: usize = 8;

/// Minimize `objective` within `domain`, with every row at most zero.
#[derive(Clone, Debug)]
pub(super) struct Program {
    pub objective: Form,
    pub rows: Vec<(Origin, Form)>,
    pub domain: Domain,
    pub change: Option<Change>,
}

/// What a row stands for.
#[derive(Clone, Copy, Debug)]
pub(super) enum Origin {
    /// A scalar constraint, whose multiplier times this sign is the row's.
    Constraint(usize, f64),
    /// A bound on a variable, in which the row has this slope.
    Bound(usize, f64),
}

/// s = g² in the place of a pivot g, and u = g·b in the place of each b that it multiplies.
///
/// This is one to one for g > 0. A bound that holds there holds at g = 0 too, since every function
/// that is let through is continuous up to it.
#[derive(Clone, Debug)]
pub(super) struct Change {
    pub pivot: usize,
    multiplied: Vec<bool>,
    /// The pivot may be negative, which is harmless if all is the same at (−g, −b).
    is_signed: bool,
}

impl Program {
    /// `objective` is already one to minimize. An equality becomes two rows, so it passes for convex
    /// only if it is affine.
    pub fn new(layout: &Layout, objective: Form, constraints: Vec<Form>) -> Self {
        let mut rows = Vec::new();
        for (at, (form, relation)) in constraints.into_iter().zip(layout.relations()).enumerate() {
            if *relation != Relation::AtMost {
                let sign = if *relation == Relation::AtLeast { 1.0 } else { -1.0 };
                rows.push((Origin::Constraint(at, sign), form.clone().scaled(-1.0)));
            }
            if *relation != Relation::AtLeast {
                rows.push((Origin::Constraint(at, 1.0), form));
            }
        }
        let domain = Domain { lower: layout.lower().to_vec(), upper: layout.upper().to_vec() };
        Self { objective, rows, domain, change: None }
    }

    pub fn is_convex(&self) -> bool {
        self.forms().all(|form| self.domain.shape(form).convex)
    }

    /// The same problem as a convex program, as it is or after a change of variables.
    pub fn convex(self, layout: &Layout) -> Option<Self> {
        if self.is_convex() {
            return Some(self);
        }
        let scalars = layout.variables().iter().filter(|block| block.range().len() == 1);
        let changes = scalars.filter_map(|block| self.change_about(block.range().start));
        changes.take(MOST_PIVOTS).filter_map(|change| self.changed(change)).find(Self::is_convex)
    }

    /// A point of the problem, in this program's variables.
    pub fn point(&self, x: &[f64]) -> Vec<f64> {
        let Some(Change { pivot, multiplied, .. }) = &self.change else { return x.to_vec() };
        let moved =
            |at: usize| if at == *pivot || multiplied[at] { x[at] * x[*pivot] } else { x[at] };
        (0..x.len()).map(moved).collect()
    }

    fn forms(&self) -> impl Iterator<Item = &Form> {
        [&self.objective].into_iter().chain(self.rows.iter().map(|(_, form)| form))
    }

    fn change_about(&self, pivot: usize) -> Option<Change> {
        let Domain { lower, upper } = &self.domain;
        let mut multiplied = vec![false; lower.len()];
        let mut mark = |factors: &[(usize, f64)]| {
            if factors.iter().any(|&(at, _)| at == pivot) {
                factors.iter().for_each(|&(at, _)| multiplied[at] = at != pivot);
            }
        };
        self.forms().for_each(|form| form.each_monomial(&mut mark));
        let is_signed = lower[pivot] < 0.0;
        let mut moved = (0..lower.len()).filter(|&at| at == pivot || multiplied[at]);
        let fits = !is_signed || moved.all(|at| lower[at] == -upper[at]);
        (fits && upper[pivot] > 0.0 && multiplied.contains(&true)).then_some(Change {
            pivot,
            multiplied,
            is_signed,
        })
    }

    fn changed(&self, change: Change) -> Option<Self> {
        let (pivot, mut domain, mut rows) = (change.pivot, self.domain.clone(), Vec::new());
        domain.lower[pivot] = domain.lower[pivot].max(0.0).powi(2);
        domain.upper[pivot] = domain.upper[pivot].powi(2);
        for at in (0..domain.lower.len()).filter(|&at| change.multiplied[at]) {
            for (limit, sign) in [(&mut domain.lower[at], -1.0), (&mut domain.upper[at], 1.0)] {
                if limit.is_finite() && *limit != 0.0 {
                    // b ≤ U is u ≤ U √s.
                    let row =
                        Form::variable(at, 1.0).plus(Form::variable(pivot, 0.5).scaled(-*limit));
                    rows.push((Origin::Bound(at, sign), row.scaled(sign)));
                    *limit = sign * f64::INFINITY;
                }
            }
        }
        let objective = change.apply(&self.objective, &domain)?;
        for (origin, form) in &self.rows {
            rows.push((*origin, change.apply(form, &domain)?));
        }
        Some(Self { objective, rows, domain, change: Some(change) })
    }
}

impl Change {
    /// The new variables in words, such as "g·b and g²".
    pub fn describe(&self, layout: &Layout) -> String {
        let pivot = layout.variable_name(self.pivot);
        let blocks =
            layout.variables().iter().filter(|it| self.multiplied[it.range()].contains(&true));
        let products: Vec<_> = blocks.map(|block| format!("{pivot}·{}", block.name())).collect();
        format!("{} and {pivot}²", products.join(", "))
    }

    fn apply(&self, form: &Form, domain: &Domain) -> Option<Form> {
        let mut changed = Form::number(form.constant);
        for (weight, term) in &form.terms {
            let term = match term {
                Term::Monomial(factors) => self.monomial(factors)?,
                Term::Max(pair) => {
                    self.apply(&pair[0], domain)?.max(self.apply(&pair[1], domain)?)?
                }
                Term::Apply(atom, inner) => {
                    let argument = self.apply(inner, domain)?;
                    let is_partial = match *atom {
                        Atom::Power(exponent) => exponent.fract() != 0.0,
                        atom => atom == Atom::Log,
                    };
                    // A point with g = 0 could be in its domain and yet no limit of points with g > 0.
                    if is_partial && self.moves(inner) && domain.shape(&argument).least < 0.0 {
                        return None;
                    }
                    argument.apply(*atom)?
                }
            };
            changed = changed.plus(term.scaled(*weight));
        }
        Some(changed)
    }

    fn moves(&self, form: &Form) -> bool {
        let mut moves = false;
        form.each_monomial(&mut |factors| {
            moves |= factors.iter().any(|&(at, _)| at == self.pivot || self.multiplied[at]);
        });
        moves
    }

    /// gᵃ bᶜ is uᶜ s^((a − c)/2).
    fn monomial(&self, factors: &[(usize, f64)]) -> Option<Form> {
        let share = |&(at, exponent): &(usize, f64)| match at {
            _ if at == self.pivot => exponent / 2.0,
            _ if self.multiplied[at] => -exponent / 2.0,
            _ => 0.0,
        };
        let exponent: f64 = factors.iter().map(share).sum();
        let others = factors.iter().copied().filter(|&(at, _)| at != self.pivot);
        (!self.is_signed || exponent.fract() == 0.0)
            .then(|| Form::monomial(others.chain([(self.pivot, exponent)])))
    }
}
