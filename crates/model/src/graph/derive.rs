//! Symbolic differentiation, in reverse so that one pass gives every partial derivative.

use std::collections::BTreeMap;

use super::{Binary, Graph, Id, Node, Unary};
use crate::error::Flaw;

impl Graph {
    pub(super) fn times(&mut self, a: Id, b: Id) -> Id {
        match (self.exact_value(a), self.exact_value(b)) {
            (Some(1.0), _) => b,
            (_, Some(1.0)) => a,
            (Some(0.0), _) | (_, Some(0.0)) => self.constant(0.0),
            (Some(a), Some(b)) => self.constant(a * b),
            _ => self.binary(Binary::Mul, a.min(b), a.max(b)),
        }
    }

    /// Adds `term` to the entry `key` of `sums`.
    pub(super) fn accumulate<K: Ord>(&mut self, sums: &mut BTreeMap<K, Id>, key: K, term: Id) {
        if self.exact_value(term) != Some(0.0) {
            sums.entry(key)
                .and_modify(|sum| *sum = self.binary(Binary::Add, *sum, term))
                .or_insert(term);
        }
    }

    /// The derivative of `top` with respect to each leaf: a variable, or a sum that holds one.
    pub(super) fn gradient(&mut self, top: Id) -> Result<Vec<(Id, Id)>, Flaw> {
        let mut adjoints = BTreeMap::from([(top, self.constant(1.0))]);
        let mut partials = Vec::new();
        while let Some((id, adjoint)) = adjoints.pop_last() {
            self.spend(1)?;
            match *self.node(id) {
                _ if !self.facts(id).varies => {}
                Node::Load(..) | Node::Sum(..) => partials.push((id, adjoint)),
                Node::Unary(op, a) => {
                    let share = self.through_unary(op, a, id, adjoint);
                    self.accumulate(&mut adjoints, a, share);
                }
                Node::Binary(op, a, b) => {
                    for (operand, is_left) in [(a, true), (b, false)] {
                        if self.facts(operand).varies {
                            let share = self.through_binary(op, (a, b), is_left, id, adjoint);
                            self.accumulate(&mut adjoints, operand, share);
                        }
                    }
                }
            }
        }
        partials.reverse();
        Ok(partials)
    }

    fn through_unary(&mut self, op: Unary, a: Id, result: Id, adjoint: Id) -> Id {
        let two = self.constant(2.0);
        let slope = match op {
            Unary::Neg => return self.unary(Unary::Neg, adjoint),
            Unary::Log => return self.binary(Binary::Ratio, adjoint, a),
            Unary::LogOnePlus => {
                let one = self.constant(1.0);
                let argument = self.binary(Binary::Add, one, a);
                return self.binary(Binary::Ratio, adjoint, argument);
            }
            Unary::Square => {
                let doubled = self.times(two, adjoint);
                return self.times(doubled, a);
            }
            Unary::Sqrt => {
                let doubled = self.times(two, result);
                return self.binary(Binary::Ratio, adjoint, doubled);
            }
            Unary::Exp => result,
            Unary::Sin => self.unary(Unary::Cos, a),
            Unary::Cos => {
                let sine = self.unary(Unary::Sin, a);
                self.unary(Unary::Neg, sine)
            }
            Unary::Abs => self.unary(Unary::Sign, a),
            Unary::Sign => self.constant(0.0),
        };
        self.times(adjoint, slope)
    }

    fn through_binary(
        &mut self,
        op: Binary,
        (a, b): (Id, Id),
        is_left: bool,
        result: Id,
        adjoint: Id,
    ) -> Id {
        let one = self.constant(1.0);
        match (op, is_left) {
            (Binary::Add, _) | (Binary::Sub, true) => adjoint,
            (Binary::Sub, false) => self.unary(Unary::Neg, adjoint),
            (Binary::Mul, _) => self.times(adjoint, if is_left { b } else { a }),
            (Binary::Div | Binary::Ratio, true) => self.binary(Binary::Ratio, adjoint, b),
            (Binary::Div | Binary::Ratio, false) => {
                let quotient = self.binary(Binary::Ratio, result, b);
                let negated = self.unary(Unary::Neg, adjoint);
                self.times(negated, quotient)
            }
            (Binary::Pow, true) => {
                let lowered = self.binary(Binary::Sub, b, one);
                let power = self.binary(Binary::Pow, a, lowered);
                let slope = self.times(b, power);
                // x^0 has slope 0 at x = 0 too, where x^−1 is undefined.
                let slope =
                    if self.facts(b).varies { slope } else { self.binary(Binary::Gate, b, slope) };
                self.times(adjoint, slope)
            }
            (Binary::Pow, false) => {
                let logarithm = self.unary(Unary::Log, a);
                let slope = self.times(result, logarithm);
                let slope = self.binary(Binary::Gate, a, slope);
                self.times(adjoint, slope)
            }
            // A gate and not a product, so that an infinite slope on the idle side does no harm.
            (Binary::Min | Binary::Max, _) => {
                let (low, high) = if op == Binary::Min { (a, b) } else { (b, a) };
                let left_wins = self.binary(Binary::AtMost, low, high);
                let wins =
                    if is_left { left_wins } else { self.binary(Binary::Sub, one, left_wins) };
                self.binary(Binary::Gate, wins, adjoint)
            }
            (Binary::Gate, false) => self.binary(Binary::Gate, a, adjoint),
            (Binary::Gate, true) | (Binary::AtMost, _) => self.constant(0.0),
        }
    }
}
