//! Derives the multipliers, by solving the equations of stationarity at the closed form.
//!
//! Which constraints are active may depend on switches, so the equations are solved in each case of
//! those, and the answers are joined. Multipliers with the most indices are eliminated first.

use aircomp_kernel::algebra::{Atom, Dims, Ratio, Sign};
use aircomp_kernel::names::mention;
use aircomp_kernel::proof::{Row, cost, rows};
use aircomp_kernel::step::{Limit, Obligation, Step};
use aircomp_model::syntax::{Expr, Symbol};

use crate::algebra::{factored, in_case, numerators, piecewise, size, switches, zero};
use crate::draft::{Draft, Found, Stuck};

const MOST_SWITCHES: usize = 5;

/// A multiplier that is not always zero, by the name that the proof gives it.
#[derive(Clone)]
pub struct Multiplier {
    pub limit: Limit,
    pub symbol: Symbol,
}

/// A coefficient for each unknown, then a constant.
type Affine = Vec<Ratio>;

struct Unknown {
    row: Row,
    dims: Dims,
    slack: Ratio,
}

/// The equations under one setting of the switches, a bit for each.
struct Case {
    active: Vec<bool>,
    equations: Vec<Affine>,
}

fn substituted(form: &Affine, at: usize, value: &Affine) -> Found<Affine> {
    let entry = |(own, (old, new)): (usize, (&Ratio, &Ratio))| {
        let entry = if own == at { zero() } else { old.plus(&form[at].times(new)?)? };
        Ok(if entry.is_zero()? { zero() } else { entry })
    };
    form.iter().zip(value).enumerate().map(entry).collect()
}

impl Draft {
    pub(super) fn show_kkt(&mut self) -> Found<Vec<Multiplier>> {
        // Where active constraints are redundant, which of them is left at zero decides the signs.
        match self.tentatively(|draft| draft.show_kkt_preferring(false)) {
            Err(Stuck::At(first)) => {
                self.show_kkt_preferring(true).map_err(|second| match second {
                    Stuck::OutOfTime => second,
                    _ => Stuck::At(first),
                })
            }
            outcome => outcome,
        }
    }

    fn show_kkt_preferring(&mut self, last: bool) -> Found<Vec<Multiplier>> {
        let mut unknowns = self.unknowns()?;
        if last {
            unknowns.reverse();
        }
        unknowns.sort_by_key(|unknown| std::cmp::Reverse(unknown.dims.count_ones()));
        let values = self.solve_stationarity(&unknowns)?;
        let mut found: Vec<Multiplier> = Vec::new();
        for (unknown, value) in
            unknowns.iter().zip(values).rev().filter(|(_, value)| *value != zero())
        {
            let value = self.settle(&value)?;
            let earlier: Vec<Symbol> = found.iter().map(|it| it.symbol.clone()).collect();
            let written = self.shorten(&value, &earlier)?;
            let stem = if unknown.dims == 0 { "lambda" } else { "mu" };
            let symbol = self.define(stem, unknown.dims, written)?;
            let symbol = self.with_indices_of(symbol, &unknown.row.symbol)?;
            self.take(Step::Multiplier(unknown.row.limit.clone(), mention(&symbol)))?;
            found.push(Multiplier { limit: unknown.row.limit.clone(), symbol });
        }
        self.take(Step::Show(Obligation::Kkt))?;
        self.close().map(|()| found)
    }

    fn with_indices_of(&self, mut symbol: Symbol, other: &Symbol) -> Found<Symbol> {
        let dim =
            |index: &aircomp_model::syntax::Name| self.context().names().dim(&index.text).ok();
        for index in &mut symbol.indices {
            *index =
                other.indices.iter().find(|it| dim(it) == dim(index)).ok_or(Stuck::NoWay)?.clone();
        }
        Ok(symbol)
    }

    fn dims_of(&self, symbol: &Symbol) -> Found<Dims> {
        Ok(self.context().names().free_dims(&mention(symbol))?)
    }

    /// The constraints and bounds that are not always slack.
    fn unknowns(&mut self) -> Found<Vec<Unknown>> {
        let mut unknowns = Vec::new();
        for row in rows(self.model.statements()).into_iter().rev() {
            let slack = self.evaluate(&row.excess)?;
            if !slack.sign.is_strict() {
                let is_zero = self.seen(&slack.ratio).is_none_or(|seen| seen == Sign::ZERO)
                    && self.attempt(|draft| draft.prove(&slack.ratio, Sign::ZERO))?;
                let slack = if is_zero { zero() } else { slack.ratio };
                unknowns.push(Unknown { dims: self.dims_of(&row.symbol)?, row, slack });
            }
        }
        Ok(unknowns)
    }

    fn slope(&mut self, expr: &Expr, variable: &Symbol) -> Found<Ratio> {
        let expr = self.context().names().at_any(expr);
        let slope = self.meeting_needs(|proof| proof.slope_at_closed_form(&expr, variable))?;
        self.settle(&slope)
    }

    fn solve_stationarity(&mut self, unknowns: &[Unknown]) -> Found<Vec<Ratio>> {
        let model = self.model.clone();
        let cost = cost(model.statements())?;
        // The equation of a variable sums over each index that a constraint has and the variable lacks.
        let mut waiting: Vec<(Dims, Affine)> = Vec::new();
        for var in &model.statements().vars {
            let parts = unknowns.iter().map(|unknown| &unknown.row.excess).chain([&cost]);
            let form = parts.map(|part| self.slope(part, &var.symbol)).collect::<Found<_>>()?;
            waiting.push((self.dims_of(&var.symbol)?, form));
        }
        let mut all: Vec<Atom> = Vec::new();
        for value in unknowns.iter().map(|it| &it.slack).chain(waiting.iter().flat_map(|it| &it.1))
        {
            let fresh = switches(&self.context().refresh(value)?);
            all.extend(fresh.into_iter().filter(|it| !all.contains(it)).collect::<Vec<_>>());
        }
        // A switch is set before those inside it, which would change its spelling.
        all.sort();
        if all.len() > MOST_SWITCHES {
            return Err(Stuck::At(
                "the closed form has too many branches to derive its multipliers".to_owned(),
            ));
        }
        let mut cases = Vec::new();
        for setting in 0..1 << all.len() {
            let is_active =
                |it: &Unknown| Ok(self.in_setting(&it.slack, &all, setting)?.is_zero()?);
            cases.push(Case {
                active: unknowns.iter().map(is_active).collect::<Found<_>>()?,
                equations: Vec::new(),
            });
        }
        let mut values: Vec<Affine> = Vec::new();
        for (at, unknown) in unknowns.iter().enumerate() {
            let is_summed = |(dims, form): &(Dims, Affine)| {
                unknowns
                    .iter()
                    .zip(form)
                    .any(|(it, entry)| it.dims & !dims != 0 && *entry != zero())
            };
            let ready: Vec<_> = waiting.extract_if(.., |it| !is_summed(it)).collect();
            for (setting, case) in cases.iter_mut().enumerate() {
                for (_, form) in &ready {
                    case.equations.push(
                        form.iter()
                            .map(|it| self.in_setting(it, &all, setting))
                            .collect::<Found<_>>()?,
                    );
                }
            }
            let solved = cases
                .iter_mut()
                .map(|case| self.eliminate(case, at, unknown.dims))
                .collect::<Found<Vec<_>>>()?;
            let value = joined(&solved, &all, unknown.dims, unknowns.len() + 1)?;
            for (dims, form) in &mut waiting {
                *form = self.summed(form, at, &value, unknown.dims & !*dims)?;
            }
            values.push(value);
        }
        for at in (0..unknowns.len()).rev() {
            for earlier in 0..at {
                values[earlier] = substituted(&values[earlier], at, &values[at])?;
            }
        }
        Ok(values.into_iter().filter_map(|mut form| form.pop()).collect())
    }

    fn in_setting(&mut self, value: &Ratio, switches: &[Atom], setting: usize) -> Found<Ratio> {
        let mut value = self.context().refresh(value)?;
        for (bit, switch) in switches.iter().enumerate().rev() {
            value = in_case(self.context(), &value, switch, setting >> bit & 1 == 1)?;
        }
        self.settle(&value)
    }

    /// Solves one of a case's equations for an unknown, if one has it, and removes it from the others.
    fn eliminate(&self, case: &mut Case, at: usize, dims: Dims) -> Found<Option<Affine>> {
        let mut equations = Vec::new();
        for form in case.equations.drain(..) {
            // What is left does not depend on the other indices, so each monomial in them is an equation.
            let is_split = case.active[at]
                && form[at] != zero()
                && form.iter().any(|it| it.dims() & !dims != 0);
            if is_split {
                equations.extend(numerators(&form, &|atom| atom.dims() & !dims != 0)?)
            } else {
                equations.push(form)
            }
        }
        let usable = equations.iter().filter(|form| case.active[at] && form[at] != zero());
        let pivot = usable.min_by_key(|form| {
            (
                !self.is_evident(&form[at], Sign::NONZERO).unwrap_or(false),
                form.iter().map(size).sum::<usize>(),
            )
        });
        let value: Option<Affine> = match pivot {
            Some(form) => {
                let lead = factored(&form[at])?.negated();
                let entry = |(own, it): (usize, &Ratio)| {
                    if own == at { Ok(zero()) } else { factored(it)?.over(&lead) }
                };
                Some(form.iter().enumerate().map(entry).collect::<Result<_, _>>()?)
            }
            None => (!case.active[at]).then(|| vec![zero(); case.active.len() + 1]),
        };
        for form in equations {
            case.equations.push(match &value {
                Some(value) => substituted(&form, at, value)?,
                None => form,
            });
        }
        Ok(value)
    }

    /// An equation with the value put in for an unknown, whose term is summed over `over`.
    fn summed(&mut self, form: &Affine, at: usize, value: &Affine, over: Dims) -> Found<Affine> {
        let mut summed = Vec::new();
        for (own, (old, new)) in form.iter().zip(value).enumerate() {
            let mut term = form[at].times(new)?;
            for dim in (0..Dims::BITS).map(|bit| 1 << bit).filter(|dim| over & dim != 0) {
                term = self.context().sum(dim, &term)?;
            }
            summed.push(if own == at { zero() } else { self.settle(&old.plus(&term)?)? });
        }
        Ok(summed)
    }
}

/// One formula from those of the cases. Where it cannot depend on a switch, or a case leaves it
/// open, the other case decides.
fn joined(
    solved: &[Option<Affine>],
    switches: &[Atom],
    dims: Dims,
    length: usize,
) -> Found<Affine> {
    fn join(solved: &[Option<Affine>], switches: &[Atom], dims: Dims) -> Found<Option<Affine>> {
        let Some((switch, others)) = switches.split_last() else { return Ok(solved[0].clone()) };
        let (off, on) = solved.split_at(solved.len() / 2);
        Ok(match (join(on, others, dims)?, join(off, others, dims)?) {
            (Some(on), Some(off)) if switch.dims() & !dims == 0 => Some(
                on.iter()
                    .zip(&off)
                    .map(|(on, off)| piecewise(switch, on, off))
                    .collect::<Result<_, _>>()?,
            ),
            (on, off) => on.or(off),
        })
    }
    Ok(join(solved, switches, dims)?.unwrap_or_else(|| vec![zero(); length]))
}
