//! What the refuter looks up in a model, whatever the data.

use std::collections::{HashMap, HashSet};

use aircomp_kernel::proof::{Row, rows};
use aircomp_model::Model;
use aircomp_model::syntax::{Assertion, Expr, ExprKind, Name, Number, Size, Statements};

use super::sample::Sample;

/// Bits of precision for a model with no long numbers. They tell apart some 70 digits.
const PRECISION: usize = 256;
/// One logarithm at this precision takes some milliseconds, and cannot be interrupted.
const HIGHEST_PRECISION: usize = 8192;

/// Each holds its place among its kind.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Meaning {
    Size(usize),
    Param(usize),
    Var(usize),
    Let(usize),
    Root(usize),
    Objective,
}

pub struct Plan {
    pub model: Model,
    /// The bounds and the constraints, as the kernel states them.
    pub rows: Vec<Row>,
    /// The numbers that the model writes out, in rising order.
    pub literals: Vec<f64>,
    pub bits: usize,
    meanings: HashMap<String, Meaning>,
}

impl Plan {
    pub fn new(model: &Model) -> Self {
        let all = model.statements();
        let mut meanings = HashMap::from([("objective".to_owned(), Meaning::Objective)]);
        let mut declare = |names: Vec<&String>, meaning: fn(usize) -> Meaning| {
            meanings.extend(names.into_iter().cloned().zip((0..).map(meaning)));
        };
        declare(model.sizes().iter().collect(), Meaning::Size);
        declare(all.params.iter().map(|it| &it.symbol.name.text).collect(), Meaning::Param);
        declare(all.vars.iter().map(|it| &it.symbol.name.text).collect(), Meaning::Var);
        declare(all.lets.iter().map(|it| &it.symbol.name.text).collect(), Meaning::Let);
        declare(all.roots.iter().map(|it| &it.name.text).collect(), Meaning::Root);
        let numbers = numbers(all);
        let digits = |number: &&Number| {
            let exponent = number.text.split_once('e').and_then(|it| it.1.parse::<i16>().ok());
            number.text.len() + usize::from(exponent.unwrap_or(0).unsigned_abs())
        };
        let longest = numbers.iter().map(digits).max().unwrap_or(0);
        let bits = (128 + 4 * longest).clamp(PRECISION, HIGHEST_PRECISION);
        let mut literals: Vec<f64> = numbers.iter().map(|number| number.value).collect();
        literals.sort_by(f64::total_cmp);
        literals.dedup();
        Self { model: model.clone(), rows: rows(all), literals, bits, meanings }
    }

    pub fn all(&self) -> &Statements {
        self.model.statements()
    }

    /// So many times the usual precision, as far as one operation stays quick.
    pub fn sharpened(&self, sharpness: usize) -> usize {
        (sharpness * self.bits).min(HIGHEST_PRECISION)
    }

    /// A precision at which the smallest product of two data is not lost beside the largest.
    pub fn bits_for(&self, sample: &Sample) -> usize {
        let sizes =
            sample.values.iter().flatten().filter(|&&it| it != 0.0).map(|it| it.abs().log2());
        let (least, most) =
            sizes.fold((0.0, 0.0), |(least, most), it| (it.min(least), it.max(most)));
        (self.bits / 2 + 2 * (most - least) as usize).clamp(self.bits, HIGHEST_PRECISION)
    }

    pub fn meaning(&self, name: &str) -> Option<Meaning> {
        self.meanings.get(name).copied()
    }

    /// The closed form of a variable or of `objective`.
    pub fn solution(&self, name: &str) -> Option<&Expr> {
        self.all().solutions.iter().find(|it| it.symbol.name.text == name).map(|it| &it.value)
    }

    /// The size of each of `indices`, given the model's named sizes.
    pub fn shape(&self, indices: &[Name], sizes: &[usize]) -> Vec<usize> {
        indices.iter().map(|index| self.size(&index.text, sizes)).collect()
    }

    pub fn size(&self, index: &str, sizes: &[usize]) -> usize {
        let declared = self.all().indices.iter().find(|it| it.name.text == index);
        match &declared.expect("a checked model declares its indices").size {
            Size::Fixed(size) => *size,
            Size::Named(name) => match self.meaning(&name.text) {
                Some(Meaning::Size(at)) => sizes[at],
                _ => unreachable!("a named size is one of the model's sizes"),
            },
        }
    }

    /// Everything that `expr` depends on at the closed form.
    pub fn reach(&self, expr: &Expr) -> HashSet<Meaning> {
        let (all, mut reached, mut pending) = (self.all(), HashSet::new(), vec![expr]);
        while let Some(expr) = pending.pop() {
            for name in expr.symbols().into_iter().map(|symbol| &symbol.name.text) {
                match self.meaning(name).filter(|&meaning| reached.insert(meaning)) {
                    Some(Meaning::Let(at)) => pending.push(&all.lets[at].value),
                    Some(Meaning::Var(_)) => pending.extend(self.solution(name)),
                    Some(Meaning::Objective) => pending
                        .extend(self.solution(name).or(all.objective.as_ref().map(|it| &it.value))),
                    Some(Meaning::Root(at)) => {
                        let root = &all.roots[at];
                        pending.extend(root.range.limits().chain([&root.left, &root.right]));
                    }
                    _ => {}
                }
            }
        }
        reached
    }
}

fn numbers(all: &Statements) -> Vec<&Number> {
    let mut pending: Vec<&Expr> = all.objective.iter().map(|it| &it.value).collect();
    let mut comparisons: Vec<_> = all.constraints.iter().map(|it| &it.comparison).collect();
    comparisons.extend(&all.assumptions);
    for claim in &all.claims {
        comparisons.extend(&claim.conditions);
        match &claim.assertion {
            Assertion::Comparison(comparison) => comparisons.push(comparison),
            Assertion::Monotone { value, .. } => pending.push(value),
        }
    }
    pending.extend(comparisons.into_iter().flat_map(|it| [&it.left, &it.right]));
    pending.extend(all.lets.iter().chain(&all.solutions).map(|it| &it.value));
    pending.extend(all.vars.iter().flat_map(|it| it.range.limits()));
    pending.extend(all.roots.iter().flat_map(|it| it.range.limits().chain([&it.left, &it.right])));
    let mut numbers = Vec::new();
    while let Some(expr) = pending.pop() {
        if let ExprKind::Number(number) = &expr.kind {
            numbers.push(number);
        }
        pending.extend(expr.children());
    }
    numbers
}

/// The number of entries in an array of this shape.
pub fn count(shape: &[usize]) -> usize {
    shape.iter().fold(1, |count, &size| count.saturating_mul(size))
}

/// The subscripts of an entry, from zero, with the last index fastest.
pub fn subscripts(shape: &[usize], mut offset: usize) -> Vec<usize> {
    let mut subscripts = vec![0; shape.len()];
    for (subscript, size) in subscripts.iter_mut().zip(shape).rev() {
        (*subscript, offset) = (offset % size, offset / size);
    }
    subscripts
}

pub fn offset(shape: &[usize], subscripts: &[usize]) -> usize {
    shape.iter().zip(subscripts).fold(0, |offset, (size, subscript)| offset * size + subscript)
}

/// Such as `h[2]`, counted from one.
pub fn entry_name(name: &str, subscripts: &[usize]) -> String {
    let subscripts: Vec<String> = subscripts.iter().map(|it| (it + 1).to_string()).collect();
    if subscripts.is_empty() {
        name.to_owned()
    } else {
        format!("{name}[{}]", subscripts.join(", "))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn no_model_and_no_data_make_one_operation_long() {
        let text = format!(
            "param a\nvar x\nminimize (x - a)^2\nsolution x = a + 1.{}e-300",
            "3".repeat(390)
        );
        let plan = Plan::new(&Model::parse("long", &text).unwrap());
        let sample = Sample { sizes: Vec::new(), values: vec![vec![f64::MAX, f64::MIN_POSITIVE]] };
        assert!(plan.bits > 2000);
        assert!(plan.sharpened(16).max(plan.bits_for(&sample)) <= HIGHEST_PRECISION);
    }
}
