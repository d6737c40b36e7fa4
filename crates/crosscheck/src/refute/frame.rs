//! Evaluates a model's expressions on one set of data, at the closed form or at a given point.

use std::cell::RefCell;
use std::cmp::Ordering;
use std::collections::HashMap;

use aircomp_model::syntax::{Comparison, Expr, ExprKind, Function, Name, Operator, Symbol};

use super::arithmetic::{Domain, Dual, Gap, Outcome, Real};
use super::meter::Meter;
use super::plan::{Meaning, Plan, count, entry_name, offset, subscripts};
use super::scene::Scene;

/// The value of each index that is in use, the innermost last.
pub type Place<'a> = Vec<(&'a str, usize)>;

/// What a logarithm or an exponential costs, in products.
const SERIES: usize = 150;

pub struct Frame<'a> {
    pub plan: &'a Plan,
    pub scene: &'a Scene,
    pub meter: &'a Meter,
    domain: Domain,
    /// The entries of each variable, in place of the closed form.
    point: Option<Vec<Vec<Dual>>>,
    /// A root, and a number to stand for it.
    trial: Option<(usize, Dual)>,
    memo: RefCell<HashMap<(Meaning, usize), Outcome<Dual>>>,
}

impl<'a> Frame<'a> {
    pub fn new(plan: &'a Plan, scene: &'a Scene, meter: &'a Meter) -> Self {
        let memo = RefCell::default();
        Self { plan, scene, meter, domain: Domain::Whole, point: None, trial: None, memo }
    }

    /// With these entries, laid end to end, for the variables.
    pub fn at_point(&self, point: Vec<Dual>) -> Self {
        let mut entries = point.into_iter();
        let vars = self.plan.all().vars.iter();
        let point = vars.map(|it| entries.by_ref().take(count(&self.shape(&it.symbol))).collect());
        Self { point: Some(point.collect()), ..Self::new(self.plan, self.scene, self.meter) }
    }

    pub fn trying(&self, root: usize, value: Dual, domain: Domain) -> Self {
        Self { trial: Some((root, value)), domain, ..Self::new(self.plan, self.scene, self.meter) }
    }

    pub fn shape(&self, symbol: &Symbol) -> Vec<usize> {
        self.plan.shape(&symbol.indices, &self.scene.sample.sizes)
    }

    /// Every way to give values to `indices`, the last fastest.
    pub fn places<'b>(&self, indices: Vec<&'b str>) -> impl Iterator<Item = Place<'b>> + use<'b> {
        let sizes = &self.scene.sample.sizes;
        let shape: Vec<usize> = indices.iter().map(|it| self.plan.size(it, sizes)).collect();
        (0..count(&shape))
            .map(move |at| indices.iter().copied().zip(subscripts(&shape, at)).collect())
    }

    pub fn places_of<'b>(&self, symbol: &'b Symbol) -> impl Iterator<Item = Place<'b>> + use<'b> {
        self.places(symbol.indices.iter().map(|index| &*index.text).collect())
    }

    /// The left side less the right, for every value of the indices that `place` leaves free.
    pub fn differences(&self, comparison: &Comparison, place: &Place) -> Outcome<Vec<Dual>> {
        let difference = comparison.difference();
        let mut free = difference.free_indices();
        free.retain(|index| place.iter().all(|bound| bound.0 != *index));
        self.places(free)
            .map(|more| self.dual(&difference, &[&place[..], &more].concat()))
            .collect()
    }

    /// Whether a condition is certainly met.
    pub fn meets(&self, condition: &Comparison, place: &Place) -> bool {
        let holds = |it: &Dual| it.value.compares(condition.comparator) == Some(true);
        self.differences(condition, place).is_ok_and(|all| all.iter().all(holds))
    }

    pub fn value(&self, expr: &Expr, place: &Place) -> Outcome<Real> {
        self.dual(expr, place).map(|it| it.value)
    }

    pub fn dual(&self, expr: &Expr, place: &Place) -> Outcome<Dual> {
        let part = |expr: &Expr| self.dual(expr, place).map_err(Gap::passed_on);
        let blame = |gap: Gap| match gap {
            Gap::Undefined(cause) => Gap::Undefined(format!("`{expr}` {cause}")),
            Gap::Pole(cause, sign) => Gap::Pole(format!("`{expr}` {cause}"), sign),
            Gap::Unsure => Gap::Unsure,
        };
        let result = match &expr.kind {
            ExprKind::Number(number) => {
                Real::decimal(&number.text, self.scene.bits).ok_or(Gap::Unsure)?.into()
            }
            ExprKind::Symbol(symbol) => self.symbol(symbol, place)?,
            ExprKind::Neg(inner) => part(inner)?.negated(),
            ExprKind::Binary(operator @ (Operator::Min | Operator::Max), left, right) => {
                self.extreme(*operator, self.dual(left, place), self.dual(right, place))?
            }
            ExprKind::Binary(operator, left, right) => {
                let (left, right) = (part(left)?, part(right)?);
                let is_whole = right.value.exact().is_some_and(|it| it.denominator().is_one());
                self.charge(if *operator == Operator::Pow && !is_whole { 2 * SERIES } else { 1 })?;
                left.binary(*operator, right, self.domain).map_err(blame)?
            }
            ExprKind::Call(function, argument) => {
                let is_cheap = matches!(function, Function::Sqrt | Function::Abs);
                self.charge(if is_cheap { 4 } else { SERIES })?;
                part(argument)?.call(*function, self.domain).map_err(blame)?
            }
            ExprKind::Sum(index, summand) => return self.sum(index, summand, place),
        };
        self.charge(1 + result.slopes.len()).map(|()| result)
    }

    fn charge(&self, operations: usize) -> Outcome<()> {
        self.meter.spend(operations * (self.scene.bits / 256).max(1))
    }

    fn sum(&self, index: &Name, summand: &Expr, place: &Place) -> Outcome<Dual> {
        self.places(vec![&index.text]).try_fold(Real::integer(0).into(), |sum: Dual, own| {
            let term = self.dual(summand, &[&place[..], &own].concat());
            Ok(sum.plus(term.map_err(Gap::passed_on)?))
        })
    }

    /// An infinity that loses is dropped. What becomes of any other is left open.
    fn extreme(&self, operator: Operator, a: Outcome<Dual>, b: Outcome<Dual>) -> Outcome<Dual> {
        let losing = if operator == Operator::Min { Ordering::Greater } else { Ordering::Less };
        match (a, b) {
            (Ok(a), Ok(b)) => a.binary(operator, b, self.domain),
            (Err(gap @ Gap::Undefined(_)), _) | (_, Err(gap @ Gap::Undefined(_))) => Err(gap),
            (Ok(other), Err(Gap::Pole(_, sign))) | (Err(Gap::Pole(_, sign)), Ok(other))
                if sign == Some(losing) && other.slopes.is_empty() =>
            {
                Ok(other)
            }
            _ => Err(Gap::Unsure),
        }
    }

    pub fn symbol(&self, symbol: &Symbol, place: &Place) -> Outcome<Dual> {
        let (all, name) = (self.plan.all(), &symbol.name.text);
        let bound = |index: &Name| place.iter().rfind(|it| it.0 == index.text).map(|it| it.1);
        let entry: Vec<usize> =
            symbol.indices.iter().map(bound).collect::<Option<_>>().ok_or(Gap::Unsure)?;
        let offset = offset(&self.shape(symbol), &entry);
        let meaning = self.plan.meaning(name).ok_or(Gap::Unsure)?;
        let stated = || all.solutions.iter().find(|it| it.symbol.name.text == *name);
        let (indices, formula) = match (meaning, &self.point, &self.trial) {
            (Meaning::Size(at), ..) => {
                let size = self.scene.sample.sizes[at].into();
                return Ok(Real::rational(size, self.scene.bits).into());
            }
            (Meaning::Param(at), ..) => return Ok(self.scene.values[at][offset].clone()),
            (Meaning::Var(at), Some(point), _) => return Ok(point[at][offset].clone()),
            (Meaning::Root(at), _, Some((root, value))) if at == *root => return Ok(value.clone()),
            (Meaning::Root(at), ..) => return self.root(at).map(Dual::from),
            (Meaning::Let(at), ..) => (&all.lets[at].symbol.indices[..], &all.lets[at].value),
            (Meaning::Var(_) | Meaning::Objective, ..) => match (stated(), &all.objective) {
                (Some(solution), _) => (&solution.symbol.indices[..], &solution.value),
                (None, Some(objective)) if meaning == Meaning::Objective => {
                    (&[][..], &objective.value)
                }
                _ => return Err(Gap::Unsure),
            },
        };
        if let Some(known) = self.memo.borrow().get(&(meaning, offset)) {
            return known.clone();
        }
        let own = indices.iter().map(|index| &*index.text).zip(entry).collect();
        let value = self.dual(formula, &own);
        self.memo.borrow_mut().insert((meaning, offset), value.clone());
        value
    }
}

/// Such as `b[2]`, for a place of that symbol.
pub fn name_at(symbol: &Symbol, place: &Place) -> String {
    entry_name(&symbol.name.text, &place.iter().map(|it| it.1).collect::<Vec<_>>())
}

/// Such as " at k = 2", or nothing.
pub fn at_place(place: &Place) -> String {
    let parts: Vec<String> = place.iter().map(|(it, at)| format!("{it} = {}", at + 1)).collect();
    if parts.is_empty() { String::new() } else { format!(" at {}", parts.join(", ")) }
}
