//! Complex values. A model that has them is rewritten once as a real one, in which `z` is the pair
//! `z_re` and `z_im`. Everything that computes or proves sees only that real model.

mod data;
mod domain;
mod parts;
mod poles;

use std::collections::HashSet;

use domain::Domains;
use parts::Splitter;
use poles::Poles;

use crate::Model;
use crate::check::{Meaning, Scope, definition_order};
use crate::error::Flaw;
use crate::syntax::{
    Assertion, Comparison, Complex, Definition, Expr, ExprKind, Function, Name, Operator, Param,
    Range, Statements, Symbol, Var,
};

/// A model as its author stated it.
pub(crate) struct Stated {
    pub statements: Statements,
    scope: Scope,
    forms: Forms,
}

/// What the form of its declaration tells of each name.
struct Forms {
    /// The parameters, variables and lets that are complex.
    complex: HashSet<String>,
    domains: Domains,
    poles: Poles,
}

impl Forms {
    fn is_complex(&self, expr: &Expr) -> bool {
        match &expr.kind {
            ExprKind::Symbol(symbol) => self.complex.contains(&symbol.name.text),
            ExprKind::Call(Function::Complex(Complex::Imaginary), _) => true,
            ExprKind::Call(Function::Complex(Complex::Conj) | Function::Exp, inner)
            | ExprKind::Binary(Operator::Pow, inner, _) => self.is_complex(inner),
            ExprKind::Call(..) | ExprKind::Binary(Operator::Min | Operator::Max, ..) => false,
            _ => expr.children().any(|it| self.is_complex(it)),
        }
    }

    /// Takes a `let`, after every one that it uses.
    fn add_let(&mut self, definition: &Definition, steps: &mut usize) -> Result<(), Flaw> {
        if self.is_complex(&definition.value) {
            self.complex.insert(definition.symbol.name.text.clone());
        }
        let parts = Splitter::new(self, steps).definitions(std::slice::from_ref(definition))?;
        self.domains.add_let(&parts);
        self.poles.add_let(definition);
        Ok(())
    }
}

impl Model {
    /// The validated declarations as they were written, complex values and all.
    #[doc(hidden)]
    pub fn stated_statements(&self) -> &Statements {
        &self.stated().statements
    }
}

/// The names of the real and the imaginary part of `name`.
pub(crate) fn part_names(name: &str) -> [String; 2] {
    [format!("{name}_re"), format!("{name}_im")]
}

fn part_symbols(symbol: &Symbol) -> [Symbol; 2] {
    part_names(&symbol.name.text).map(|text| Symbol {
        name: Name { text, span: symbol.name.span },
        indices: symbol.indices.clone(),
    })
}

impl Stated {
    /// `scope` is what checking `statements` gave.
    pub fn new(statements: Statements, scope: Scope) -> Result<Self, Flaw> {
        let params = statements.params.iter().filter(|it| it.is_complex).map(|it| &it.symbol);
        let vars = statements.vars.iter().filter(|it| it.is_complex).map(|it| &it.symbol);
        let mut names: Vec<&Name> = params.chain(vars).map(|symbol| &symbol.name).collect();
        let mut forms = Forms {
            complex: names.iter().map(|name| name.text.clone()).collect(),
            domains: Domains::new(&statements),
            poles: Poles::new(&statements),
        };
        let mut steps = 0;
        for name in definition_order(&statements, &scope)? {
            let Some(Meaning::Let(at)) = scope.meaning(name) else { continue };
            forms.add_let(&statements.lets[at], &mut steps)?;
            names.extend(forms.complex.contains(name).then_some(&statements.lets[at].symbol.name));
        }
        for name in names {
            if let Some(taken) =
                part_names(&name.text).iter().find(|it| scope.meaning(it).is_some())
            {
                let message = format!("`{taken}` is declared, but is also a part of `{name}`");
                return Err(Flaw::at(name.span, message, "rename one of the two"));
            }
        }
        Ok(Self { statements, scope, forms })
    }

    pub fn is_complex(&self, name: &str) -> bool {
        self.forms.complex.contains(name)
    }

    /// The same model in real numbers. One with no complex value comes back as it is.
    pub fn real_model(&self) -> Result<Statements, Flaw> {
        let (stated, mut steps) = (&self.statements, 0);
        let mut splitter = Splitter::new(&self.forms, &mut steps);
        let mut all = Statements { params: Vec::new(), vars: Vec::new(), ..stated.clone() };
        for param in &stated.params {
            let range = splitter.range(&param.range, "a limit")?;
            for (symbol, default) in splitter.each_part(&param.symbol, param.default.as_ref())? {
                all.params.push(Param { symbol, range: range.clone(), is_complex: false, default });
            }
        }
        for var in &stated.vars {
            let range = splitter.clamping(true).range(&var.range, "a bound")?;
            for (symbol, start) in splitter.each_part(&var.symbol, var.start.as_ref())? {
                let range = range.clone();
                all.vars.push(Var { symbol, range, is_complex: false, start, ..var.clone() });
            }
        }
        all.lets = splitter.definitions(&stated.lets)?;
        all.solutions = splitter.definitions(&stated.solutions)?;
        if let Some(objective) = &mut all.objective {
            objective.value = splitter.real(&objective.value, "the objective")?;
        }
        for constraint in &mut all.constraints {
            splitter.comparison(&mut constraint.comparison, "each side of a constraint")?;
        }
        for assumption in &mut all.assumptions {
            splitter.comparison(assumption, "each side of an assumption")?;
        }
        for root in &mut all.roots {
            root.range = splitter.range(&root.range, "a limit")?;
            for side in [&mut root.left, &mut root.right] {
                *side = splitter.real(side, "each side of a root's equation")?;
            }
        }
        for claim in &mut all.claims {
            splitter.assertion(&mut claim.assertion)?;
            for condition in &mut claim.conditions {
                splitter.comparison(condition, "each side of a condition")?;
            }
        }
        Ok(all)
    }
}

impl Splitter<'_> {
    /// The real quantities that `symbol` stands for, each with its share of `value`.
    fn each_part(
        &mut self,
        symbol: &Symbol,
        value: Option<&Expr>,
    ) -> Result<Vec<(Symbol, Option<Expr>)>, Flaw> {
        if !self.forms.complex.contains(&symbol.name.text) {
            let place = format!("the value of `{}`", symbol.name);
            return Ok(vec![(symbol.clone(), value.map(|it| self.real(it, &place)).transpose()?)]);
        }
        let values = value.map(|value| self.both(value)).transpose()?;
        let values = values.map_or([None, None], |parts| parts.map(Some));
        Ok(part_symbols(symbol).into_iter().zip(values).collect())
    }

    fn definitions(&mut self, stated: &[Definition]) -> Result<Vec<Definition>, Flaw> {
        let mut all = Vec::new();
        for Definition { symbol, value } in stated {
            let is_clamped = self.forms.poles.is_clamped(&symbol.name.text);
            for (symbol, value) in self.clamping(is_clamped).each_part(symbol, Some(value))? {
                all.extend(value.map(|value| Definition { symbol, value }));
            }
        }
        Ok(all)
    }

    fn range(&mut self, stated: &Range, place: &str) -> Result<Range, Flaw> {
        let mut range = stated.clone();
        for limit in range.lower.iter_mut().chain(&mut range.upper) {
            limit.value = self.real(&limit.value, place)?;
        }
        Ok(range)
    }

    fn comparison(&mut self, comparison: &mut Comparison, place: &str) -> Result<(), Flaw> {
        comparison.left = self.real(&comparison.left, place)?;
        comparison.right = self.real(&comparison.right, place)?;
        Ok(())
    }

    fn assertion(&mut self, assertion: &mut Assertion) -> Result<(), Flaw> {
        match assertion {
            Assertion::Comparison(it) => self.comparison(it, "each side of a claim"),
            Assertion::Monotone { parameter: Symbol { name, .. }, .. }
                if self.forms.complex.contains(&name.text) =>
            {
                let message = format!("nothing increases or decreases in the complex `{name}`");
                Err(Flaw::at(name.span, message, "name a real parameter"))
            }
            Assertion::Monotone { value, .. } => {
                *value = self.real(value, "what a claim is about")?;
                Ok(())
            }
        }
    }
}
