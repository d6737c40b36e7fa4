//! The statements of a model as rows of formulas.

use std::collections::BTreeSet;

use aircomp_optim::Sense;

use super::Setter;
use super::formula::{Formula, Joint, Rows};
use super::notation::{Notation, label};
use crate::syntax::{
    Assertion, Claim, Comparator, Comparison, Expr, Limit, Name, Range, Root, Size, Statements,
    Symbol,
};

/// The variables are listed under `minimize` and as arguments only up to this many ems.
const WIDEST_VARIABLES: f64 = 5.0;

/// Typesets the parts of one model.
#[derive(Clone, Copy)]
pub struct Sheet<'a> {
    model: &'a Statements,
    setter: Setter<'a>,
}

impl<'a> Sheet<'a> {
    /// The notation must be this model's.
    pub fn new(model: &'a Statements, notation: &'a Notation) -> Self {
        Self { model, setter: Setter::new(notation) }
    }

    /// For a line of text.
    pub fn inline(self) -> Self {
        Self { setter: self.setter.inline(), ..self }
    }

    /// Some of its parts, with commas between them.
    pub fn list(self, parts: Vec<Formula>) -> Formula {
        self.setter.list(parts)
    }

    /// The range of each index.
    pub fn indices(self) -> Vec<Formula> {
        let range = |name: &Name, size: &Size| {
            let last = match size {
                Size::Named(size) => self.setter.name(&size.text),
                Size::Fixed(size) => {
                    Formula::new(size.to_string(), 0.5 * size.to_string().len() as f64)
                }
            };
            self.setter
                .name(&name.text)
                .compared(Comparator::Equal, Formula::new(r"1, \dots, ", 2.8).then(last))
        };
        self.model.indices.iter().map(|it| range(&it.name, &it.size)).collect()
    }

    /// Each parameter in its range.
    pub fn data(self) -> Vec<Formula> {
        self.model
            .params
            .iter()
            .map(|it| declared(self.setter, &it.symbol, &it.range, it.is_complex))
            .collect()
    }

    /// The assumptions.
    pub fn assumptions(self) -> Vec<Formula> {
        self.model.assumptions.iter().map(|it| self.condition(it, &[])).collect()
    }

    /// The `let`s and roots that the assumptions use.
    pub fn assumed_abbreviations(self) -> Vec<Formula> {
        let sides = self.model.assumptions.iter().flat_map(|it| [&it.left, &it.right]);
        let used = self.used_by(sides.collect());
        self.definitions(|name| used.contains(name))
    }

    /// The variables without subscripts, if they are few enough to stand as arguments.
    pub fn variables(self, starred: bool) -> Option<Formula> {
        let list = |setter: Setter<'_>| {
            Formula::separated(
                self.model.vars.iter().map(|it| setter.name(&it.symbol.name.text)),
                Joint::THIN,
            )
        };
        let plain = list(self.setter.unstarred());
        (plain.width() <= WIDEST_VARIABLES).then(|| if starred { list(self.setter) } else { plain })
    }

    /// Adds the objective, after its name if it has one, and the constraints and what they use.
    pub fn problem(self, rows: Rows, name: Option<Formula>) -> Rows {
        let (model, plain) = (self.model, self.setter.unstarred());
        let Some(objective) = &model.objective else { return rows };
        let verb = Formula::words(if objective.sense == Sense::Minimize {
            "minimize"
        } else {
            "maximize"
        });
        let verb = match self.variables(false) {
            Some(list) => Formula::new(
                format!(r"\underset{{{}}}{{{}}}", list.tex(), verb.tex()),
                verb.width(),
            ),
            None => verb,
        };
        let value = plain.expr(&objective.value);
        let value = match name {
            Some(name) => name.compared(Comparator::Equal, value),
            None => value,
        };
        let constraints = model.constraints.iter().map(|it| {
            self.for_all(plain.comparison(&it.comparison), texts(&it.symbol.indices))
                .beside(label(&it.symbol.name.text))
        });
        let ranges = model.vars.iter().map(|it| {
            let symbol = plain.symbol(&it.symbol);
            if it.is_binary {
                return symbol.join(Joint::relation(r" \in "), Formula::new(r"\{0, 1\}", 2.5));
            }
            declared(plain, &it.symbol, &it.range, it.is_complex)
        });
        let used = self.used_by_problem();
        let roots =
            model.roots.iter().filter(|it| used.contains(&*it.name.text)).map(|it| self.root(it));
        let lets = model.lets.iter().filter(|it| used.contains(&*it.symbol.name.text));
        rows.with(verb, [value])
            .with(Formula::words("subject to"), constraints.chain([Formula::list(ranges)]))
            .with(
                Formula::words("where"),
                roots.chain(lets.map(|it| plain.definition(&it.symbol, &it.value))),
            )
    }

    /// The closed form of each variable.
    pub fn solutions(self) -> Vec<Formula> {
        let variables = self.model.solutions.iter().filter(|it| it.symbol.name.text != "objective");
        variables.map(|it| self.setter.definition(&it.symbol, &it.value)).collect()
    }

    /// The optimal value, if the model states it.
    pub fn value(self) -> Option<Formula> {
        let stated = self.model.solutions.iter().find(|it| it.symbol.name.text == "objective")?;
        Some(self.setter.definition(&stated.symbol, &stated.value))
    }

    /// The `let`s and roots that the problem itself does not use.
    pub fn abbreviations(self) -> Vec<Formula> {
        let used = self.used_by_problem();
        self.definitions(|name| !used.contains(name))
    }

    fn definitions(self, is_wanted: impl Fn(&str) -> bool) -> Vec<Formula> {
        let lets = self.model.lets.iter().filter(|it| is_wanted(&it.symbol.name.text));
        let roots = self.model.roots.iter().filter(|it| is_wanted(&it.name.text));
        lets.map(|it| self.setter.definition(&it.symbol, &it.value))
            .chain(roots.map(|it| self.root(it)))
            .collect()
    }

    /// A root in its range.
    pub fn range(self, root: &Root) -> Formula {
        within(self.setter, self.setter.name(&root.name.text), &root.range)
    }

    fn root(self, root: &Root) -> Formula {
        let equation =
            self.setter.expr(&root.left).compared(Comparator::Equal, self.setter.expr(&root.right));
        self.range(root).then(Formula::words(" solves ")).join(Joint::THIN, equation)
    }

    /// What a claim asserts, without its conditions.
    pub fn assertion(self, claim: &Claim) -> Formula {
        match &claim.assertion {
            Assertion::Comparison(comparison) => self.setter.comparison(comparison),
            Assertion::Monotone { value, increasing, parameter } => {
                let trend =
                    if *increasing { " is nondecreasing in " } else { " is nonincreasing in " };
                self.setter
                    .expr(value)
                    .join(Joint::THIN, Formula::words(trend))
                    .then(self.setter.symbol(parameter))
            }
        }
    }

    /// The conditions of a claim.
    pub fn conditions(self, claim: &Claim) -> Vec<Formula> {
        claim.conditions.iter().map(|it| self.condition(it, &claim.own_indices())).collect()
    }

    pub(super) fn claim(self, claim: &Claim) -> Formula {
        let mut formula = self.assertion(claim);
        if !claim.conditions.is_empty() {
            formula =
                formula.beside(Formula::words("if ").then(Formula::list(self.conditions(claim))));
        }
        formula.beside(label(claim.name()))
    }

    fn condition(self, comparison: &Comparison, own: &[&str]) -> Formula {
        let difference = comparison.difference();
        let free = difference.free_indices().into_iter().filter(|it| !own.contains(it));
        self.for_all(self.setter.comparison(comparison), free.collect())
    }

    fn for_all(self, formula: Formula, indices: Vec<&str>) -> Formula {
        if indices.is_empty() {
            return formula;
        }
        let indices =
            Formula::separated(indices.iter().map(|it| self.setter.name(it)), Joint::THIN);
        formula.join(Joint::THIN, Formula::words(" for all ").then(indices))
    }

    fn used_by_problem(self) -> BTreeSet<&'a str> {
        let model = self.model;
        let mut pending: Vec<&Expr> = model.objective.iter().map(|it| &it.value).collect();
        pending.extend(
            model.constraints.iter().flat_map(|it| [&it.comparison.left, &it.comparison.right]),
        );
        pending.extend(model.vars.iter().flat_map(|it| it.range.limits()));
        self.used_by(pending)
    }

    fn used_by(self, mut pending: Vec<&'a Expr>) -> BTreeSet<&'a str> {
        let (model, mut used) = (self.model, BTreeSet::new());
        while let Some(expr) = pending.pop() {
            for name in
                expr.symbols().into_iter().map(|it| &it.name).filter(|it| used.insert(&*it.text))
            {
                pending.extend(
                    model.lets.iter().filter(|it| it.symbol.name == *name).map(|it| &it.value),
                );
                for root in model.roots.iter().filter(|it| it.name == *name) {
                    pending.extend(root.range.limits().chain([&root.left, &root.right]));
                }
            }
        }
        used
    }
}

impl Claim {
    /// The indices for each value of which it is claimed: its own, and its parameter's.
    #[doc(hidden)]
    pub fn own_indices(&self) -> Vec<&str> {
        let mut own = texts(&self.symbol.indices);
        if let Assertion::Monotone { parameter, .. } = &self.assertion {
            own.extend(
                texts(&parameter.indices)
                    .into_iter()
                    .filter(|it| self.symbol.indices.iter().all(|index| index.text != *it)),
            );
        }
        own
    }
}

fn texts(names: &[Name]) -> Vec<&str> {
    names.iter().map(|it| &*it.text).collect()
}

fn declared(setter: Setter<'_>, symbol: &Symbol, range: &Range, is_complex: bool) -> Formula {
    let symbol = setter.symbol(symbol);
    if is_complex {
        return symbol.join(Joint::relation(r" \in "), Formula::new(r"\mathbb{C}", 0.8));
    }
    within(setter, symbol, range)
}

fn within(setter: Setter<'_>, symbol: Formula, range: &Range) -> Formula {
    let below = |limit: &Limit| if limit.strict { Comparator::Less } else { Comparator::AtMost };
    match (&range.lower, &range.upper) {
        (None, None) => symbol.join(Joint::relation(r" \in "), Formula::new(r"\mathbb{R}", 0.8)),
        (Some(lower), None) => {
            let above = if lower.strict { Comparator::Greater } else { Comparator::AtLeast };
            symbol.compared(above, setter.expr(&lower.value))
        }
        (None, Some(upper)) => symbol.compared(below(upper), setter.expr(&upper.value)),
        (Some(lower), Some(upper)) => setter
            .expr(&lower.value)
            .compared(below(lower), symbol)
            .compared(below(upper), setter.expr(&upper.value)),
    }
}
