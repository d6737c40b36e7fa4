//! What each name in a proof stands for.
//!
//! A variable's name stands for its closed form. The same name after a prefix, usually `any_`,
//! stands for the variable at an arbitrary point.
#![allow(missing_docs)]

use std::collections::{BTreeMap, BTreeSet};
use std::rc::Rc;

use aircomp_model::syntax::{Expr, ExprKind, Name, Size, Span, Statements, Symbol};

use crate::algebra::{Atom, Dims, Ratio, Role};
use crate::fault::{Checked, invalid, unsupported};
use crate::work;

const MOST_INDICES: usize = 64;
const LONGEST_NAME: usize = 200;

#[derive(Clone)]
pub enum Meaning {
    Atom(Atom),
    Formula(Expr),
    Switch(Expr),
}

#[derive(Clone)]
pub struct Names {
    /// Each name's meaning, with the size of each of its subscripts.
    entries: BTreeMap<String, Rc<(Vec<Dims>, Meaning)>>,
    indices: BTreeMap<String, Dims>,
    sizes: Vec<Size>,
    /// Every name of the model, so that a proof cannot give one another meaning.
    taken: BTreeSet<String>,
    /// The variables, and the `let`s that depend on them.
    varying: BTreeSet<String>,
    prefix: String,
}

impl Names {
    pub(crate) fn new(model: &Statements) -> Checked<Self> {
        let symbols = model
            .params
            .iter()
            .map(|it| &it.symbol)
            .chain(model.vars.iter().map(|it| &it.symbol))
            .chain(model.lets.iter().map(|it| &it.symbol));
        let others =
            model.roots.iter().map(|it| &it.name).chain(model.indices.iter().map(|it| &it.name));
        let mut taken: BTreeSet<String> = symbols
            .map(|symbol| &symbol.name)
            .chain(others)
            .map(|name| name.text.clone())
            .collect();
        taken.extend(
            model
                .indices
                .iter()
                .map(|index| index.size.to_string())
                .chain(["objective".to_owned()]),
        );
        if model.indices.len() > MOST_INDICES {
            return unsupported(format!("a model with more than {MOST_INDICES} indices"));
        }
        taken.iter().try_for_each(|name| check_length(name))?;
        let mut prefix = "any_".to_owned();
        while taken.iter().any(|name| name.starts_with(&prefix)) {
            prefix.push('_');
        }
        let (entries, indices, sizes) = Default::default();
        let mut names = Self { entries, indices, sizes, taken, varying: varying(model), prefix };
        names.declare_indices(model)?;
        for param in &model.params {
            names.declare_atom(&param.symbol, Role::Data)?;
        }
        for var in &model.vars {
            names.declare_atom(&names.any_symbol(&var.symbol), Role::Any)?;
        }
        if let Some(objective) = &model.objective {
            names.declare(&scalar("objective"), Meaning::Formula(objective.value.clone()))?;
        }
        for definition in model.lets.iter().chain(&model.solutions) {
            names.declare(&definition.symbol, Meaning::Formula(definition.value.clone()))?;
        }
        for definition in model.lets.iter() {
            names.declare(
                &names.any_symbol(&definition.symbol),
                Meaning::Formula(names.at_any(&definition.value)),
            )?;
        }
        Ok(names)
    }

    fn declare_indices(&mut self, model: &Statements) -> Checked<()> {
        for index in &model.indices {
            if !self.sizes.contains(&index.size) {
                self.sizes.push(index.size.clone());
            }
            let at = self.sizes.iter().position(|size| *size == index.size).unwrap_or(0);
            let Some(dim) = Dims::checked_shl(1, at as u32) else {
                return unsupported("a model with so many sizes");
            };
            self.indices.insert(index.name.text.clone(), dim);
            if let Size::Named(name) = &index.size {
                self.declare_atom(&scalar(&name.text), Role::Data)?;
            }
        }
        Ok(())
    }

    pub(crate) fn declare_atom(&mut self, symbol: &Symbol, role: Role) -> Checked<Atom> {
        let atom = Atom::symbol(
            &symbol.name.text,
            role,
            self.distinct_dims(symbol.indices.iter().map(|index| &*index.text))?,
        );
        self.declare(symbol, Meaning::Atom(atom.clone()))?;
        Ok(atom)
    }

    pub(crate) fn declare(&mut self, symbol: &Symbol, meaning: Meaning) -> Checked<()> {
        if let Meaning::Formula(formula) | Meaning::Switch(formula) = &meaning {
            self.check_indices(&symbol.indices, formula)?;
        }
        let entry = Rc::new((self.subscripts(symbol)?, meaning));
        self.entries.insert(symbol.name.text.clone(), entry);
        Ok(())
    }

    /// Gives a meaning to a name of the proof's own.
    pub(crate) fn define(&mut self, symbol: &Symbol, meaning: Meaning) -> Checked<()> {
        check_length(&symbol.name.text)?;
        // The caller has had to copy the table.
        work::spend(10 * self.entries.len() as u64)?;
        if !self.is_free(&symbol.name.text) {
            return invalid(format!("the name `{}` is taken", symbol.name));
        }
        self.declare(symbol, meaning)
    }

    pub fn is_free(&self, name: &str) -> bool {
        !self.taken.contains(name) && !self.entries.contains_key(name)
    }

    /// Checks that `formula` has no free index but these, and that no two of them share a size.
    pub(crate) fn check_indices(&self, indices: &[Name], formula: &Expr) -> Checked<()> {
        self.distinct_dims(indices.iter().map(|index| &*index.text))?;
        self.free_dims(formula)?;
        match formula
            .free_indices()
            .iter()
            .find(|free| indices.iter().all(|index| index.text != **free))
        {
            Some(free) => invalid(format!("the index `{free}` is not bound in `{formula}`")),
            None => Ok(()),
        }
    }

    pub fn meaning(&self, symbol: &Symbol) -> Checked<&Meaning> {
        match self.entries.get(&symbol.name.text).map(Rc::as_ref) {
            Some((dims, meaning)) if *dims == self.subscripts(symbol)? => Ok(meaning),
            Some(_) => invalid(format!("`{symbol}` has the wrong subscripts")),
            None => invalid(format!("`{}` has no value here", symbol.name)),
        }
    }

    fn subscripts(&self, symbol: &Symbol) -> Checked<Vec<Dims>> {
        let dims: Vec<Dims> =
            symbol.indices.iter().map(|index| self.dim(&index.text)).collect::<Checked<_>>()?;
        if dims.iter().fold(0, |all, dim| all | dim).count_ones() as usize != dims.len() {
            return unsupported(format!("`{symbol}`, with two subscripts of the same size,"));
        }
        Ok(dims)
    }

    pub fn dim(&self, index: &str) -> Checked<Dims> {
        self.indices
            .get(index)
            .copied()
            .map_or_else(|| invalid(format!("`{index}` is not an index")), Ok)
    }

    pub fn size(&self, dim: Dims) -> Ratio {
        match &self.sizes[dim.trailing_zeros() as usize] {
            Size::Named(name) => Ratio::atom(&Atom::symbol(&name.text, Role::Data, 0)),
            Size::Fixed(size) => Ratio::integer(*size as i64),
        }
    }

    /// The sizes of the free indices. Normal forms know an index by its size alone, so no part of
    /// an expression may have two different indices of one size in use.
    pub fn free_dims(&self, expr: &Expr) -> Checked<Dims> {
        // An unknown index is refused first, which keeps the lists of free indices short.
        for index in expr.symbols().iter().flat_map(|symbol| &symbol.indices) {
            self.dim(&index.text)?;
        }
        let mut pending = vec![expr];
        while let Some(part) = pending.pop() {
            work::spend(5)?;
            if let ExprKind::Sum(index, summand) = &part.kind {
                work::spend(5 * summand.symbols().len() as u64)?;
                self.distinct_dims(summand.free_indices().into_iter().chain([&*index.text]))?;
            }
            pending.extend(part.children());
        }
        self.distinct_dims(expr.free_indices().into_iter())
    }

    pub(crate) fn distinct_dims<'a>(
        &self,
        indices: impl Iterator<Item = &'a str>,
    ) -> Checked<Dims> {
        indices.collect::<BTreeSet<_>>().into_iter().try_fold(0, |dims, index| {
            match self.dim(index)? {
                dim if dims & dim != 0 => unsupported("a term with two indices of the same size"),
                dim => Ok(dims | dim),
            }
        })
    }

    pub fn any_symbol(&self, symbol: &Symbol) -> Symbol {
        let mut symbol = symbol.clone();
        if self.varying.contains(&symbol.name.text) {
            symbol.name.text.insert_str(0, &self.prefix);
        }
        symbol
    }

    /// An expression of the model, at an arbitrary point in place of the closed form.
    pub fn at_any(&self, expr: &Expr) -> Expr {
        let part = |expr: &Expr| Box::new(self.at_any(expr));
        Expr::new(match &expr.kind {
            ExprKind::Number(number) => ExprKind::Number(number.clone()),
            ExprKind::Symbol(symbol) => ExprKind::Symbol(self.any_symbol(symbol)),
            ExprKind::Neg(inner) => ExprKind::Neg(part(inner)),
            ExprKind::Binary(operator, left, right) => {
                ExprKind::Binary(*operator, part(left), part(right))
            }
            ExprKind::Call(function, argument) => ExprKind::Call(*function, part(argument)),
            ExprKind::Sum(index, summand) => ExprKind::Sum(index.clone(), part(summand)),
        })
    }
}

fn check_length(name: &str) -> Checked<()> {
    if name.len() > LONGEST_NAME {
        return unsupported(format!("a name of more than {LONGEST_NAME} bytes"));
    }
    Ok(())
}

fn varying(model: &Statements) -> BTreeSet<String> {
    let mut varying: BTreeSet<String> =
        model.vars.iter().map(|var| var.symbol.name.text.clone()).collect();
    loop {
        let uses =
            |value: &Expr| value.symbols().iter().any(|symbol| varying.contains(&symbol.name.text));
        let more: Vec<_> = model
            .lets
            .iter()
            .filter(|it| uses(&it.value) && !varying.contains(&it.symbol.name.text))
            .collect();
        if more.is_empty() {
            return varying;
        }
        varying.extend(more.iter().map(|it| it.symbol.name.text.clone()));
    }
}

pub fn scalar(name: &str) -> Symbol {
    Symbol { name: Name { text: name.to_owned(), span: Span::default() }, indices: Vec::new() }
}

pub fn mention(symbol: &Symbol) -> Expr {
    Expr::new(ExprKind::Symbol(symbol.clone()))
}
