//! Writes out a model's expressions for one instance: every sum, every `let` and every datum.

use std::collections::HashMap;

use aircomp_model::Instance;
use aircomp_model::syntax::{Expr, ExprKind, Function, Name, Operator, Symbol};
use aircomp_optim::Problem;

use super::form::{Atom, Form};

/// The most nodes that are visited for one instance.
const MOST_STEPS: usize = 3_000_000;

/// The indices in scope, innermost last, each with its value.
type Bindings<'a> = Vec<(&'a str, usize)>;

pub(super) struct Expansion<'a> {
    instance: &'a Instance,
    steps: usize,
    /// The lets and roots that turned out to be numbers.
    numbers: HashMap<(&'a str, usize), f64>,
}

impl<'a> Expansion<'a> {
    pub fn new(instance: &'a Instance) -> Self {
        Self { instance, steps: 0, numbers: HashMap::new() }
    }

    /// None if the objective is too large, or holds something that the rules do not know.
    pub fn objective(&mut self) -> Option<Form> {
        let objective = self.instance.model().statements().objective.as_ref()?;
        self.form(&objective.value, &mut Vec::new())?.tidy()
    }

    /// The left side less the right of each scalar constraint, in the order of the layout.
    pub fn constraints(&mut self) -> Option<Vec<Form>> {
        let (instance, mut forms) = (self.instance, Vec::new());
        let stated = &instance.model().statements().constraints;
        for (constraint, block) in stated.iter().zip(instance.layout().constraints()) {
            for offset in 0..block.range().len() {
                let bound = &mut self.bindings(&constraint.symbol.indices, offset)?;
                let left = self.form(&constraint.comparison.left, bound)?;
                let right = self.form(&constraint.comparison.right, bound)?;
                forms.push(left.plus(right.scaled(-1.0)).tidy()?);
            }
        }
        Some(forms)
    }

    fn form(&mut self, expr: &'a Expr, bound: &mut Bindings<'a>) -> Option<Form> {
        self.spend(1)?;
        match &expr.kind {
            ExprKind::Number(number) => Some(Form::number(number.value)),
            ExprKind::Symbol(symbol) => self.symbol(symbol, expr, bound),
            ExprKind::Neg(inner) => Some(self.form(inner, bound)?.scaled(-1.0)),
            ExprKind::Binary(operator, left, right) => {
                let (left, right) = (self.form(left, bound)?, self.form(right, bound)?);
                self.binary(*operator, left, right)
            }
            ExprKind::Call(function, inner) => {
                let inner = self.form(inner, bound)?;
                match function {
                    Function::Sqrt => inner.power(0.5, self.instance.layout().lower()),
                    Function::Log => inner.apply(Atom::Log),
                    Function::Exp => inner.apply(Atom::Exp),
                    Function::Abs => inner.apply(Atom::Abs),
                    Function::Complex(_) => None,
                    Function::Sin => Some(Form::number(inner.as_number()?.sin())),
                    Function::Cos => Some(Form::number(inner.as_number()?.cos())),
                }
            }
            ExprKind::Sum(index, body) => {
                let mut sum = Form::default();
                for value in 0..self.instance.index_size(&index.text)? {
                    bound.push((&index.text, value));
                    sum = sum.plus(self.form(body, bound)?);
                    bound.pop();
                }
                Some(sum)
            }
        }
    }

    fn binary(&mut self, operator: Operator, left: Form, right: Form) -> Option<Form> {
        let lower = self.instance.layout().lower();
        let form = match operator {
            Operator::Add => return Some(left.plus(right)),
            Operator::Sub => return Some(left.plus(right.scaled(-1.0))),
            Operator::Mul => left.times(right, lower)?,
            Operator::Div => left.times(right.power(-1.0, lower)?, lower)?,
            Operator::Max => left.max(right)?,
            Operator::Min => left.scaled(-1.0).max(right.scaled(-1.0))?.scaled(-1.0),
            Operator::Pow => match right.as_number() {
                Some(exponent) => left.power(exponent, lower)?,
                None => right.scaled(left.as_number()?.ln()).apply(Atom::Exp)?,
            },
        };
        self.spend(form.terms.len())?;
        Some(form)
    }

    fn symbol(&mut self, symbol: &'a Symbol, expr: &Expr, bound: &Bindings<'a>) -> Option<Form> {
        let (instance, name) = (self.instance, symbol.name.text.as_str());
        let offset = symbol.indices.iter().try_fold(0, |offset, index| {
            let (_, value) = bound.iter().rfind(|(name, _)| *name == index.text)?;
            Some(offset * instance.index_size(&index.text)? + value)
        })?;
        if let Some(block) = instance.layout().variables().iter().find(|it| it.name() == name) {
            return Some(Form::variable(block.range().start + offset, 1.0));
        }
        if let Some(value) = instance.data().get(name) {
            return value.numbers().get(offset).copied().map(Form::number);
        }
        if let Some(&number) = self.numbers.get(&(name, offset)) {
            return Some(Form::number(number));
        }
        let lets = &instance.model().statements().lets;
        let form = match lets.iter().find(|it| it.symbol.name.text == name) {
            Some(definition) => {
                let bound = &mut self.bindings(&definition.symbol.indices, offset)?;
                self.form(&definition.value, bound)?
            }
            // A size, or a root, which in the problem itself depends on the data alone.
            None => Form::number(instance.evaluate(expr, None).ok()?.first()?.0),
        };
        self.numbers.extend(form.as_number().map(|number| ((name, offset), number)));
        Some(form)
    }

    /// The values of `indices` at `offset` places into an array over them.
    fn bindings(&self, indices: &'a [Name], mut offset: usize) -> Option<Bindings<'a>> {
        let bind = |index: &'a Name| {
            let size = self.instance.index_size(&index.text)?;
            let value = offset % size;
            offset /= size;
            Some((index.text.as_str(), value))
        };
        indices.iter().rev().map(bind).collect()
    }

    fn spend(&mut self, steps: usize) -> Option<()> {
        self.steps += steps;
        (self.steps <= MOST_STEPS).then_some(())
    }
}
