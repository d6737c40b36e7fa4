//! What each name means, and whether an expression uses names and indices rightly.

use std::collections::HashMap;

use crate::error::{Flaw, suggestion};
use crate::limits;
use crate::syntax::{Expr, ExprKind, Function, Name, Size, Statements, Symbol};

/// An index or a size holds its place in [`Scope::sizes`]; the others, theirs in the statements.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Meaning {
    Index(usize),
    Size(usize),
    Param(usize),
    Var(usize),
    Let(usize),
    Root(usize),
    Objective,
}

#[derive(Debug, Default)]
pub(crate) struct Scope {
    /// The meaning of each name, and the indices that it was declared with.
    names: HashMap<String, (Meaning, Vec<Name>)>,
    solutions: HashMap<String, usize>,
    pub sizes: Vec<Size>,
}

impl Scope {
    pub fn new(all: &Statements) -> Result<Self, Flaw> {
        let mut scope = Self::default();
        scope.names.insert("objective".to_owned(), (Meaning::Objective, Vec::new()));
        for index in &all.indices {
            let place = scope
                .sizes
                .iter()
                .position(|size| *size == index.size)
                .unwrap_or(scope.sizes.len());
            if place == limits::SIZES {
                return Err(Flaw::at(
                    index.name.span,
                    "too many sizes",
                    format!("the limit is {}", limits::SIZES),
                ));
            }
            scope.declare(&index.name, Meaning::Index(place), &[])?;
            if place == scope.sizes.len() {
                scope.sizes.push(index.size.clone());
                if let Size::Named(name) = &index.size {
                    scope.declare(name, Meaning::Size(place), &[])?;
                }
            }
        }
        let params = all.params.iter().enumerate().map(|(at, it)| (&it.symbol, Meaning::Param(at)));
        let vars = all.vars.iter().enumerate().map(|(at, it)| (&it.symbol, Meaning::Var(at)));
        let lets = all.lets.iter().enumerate().map(|(at, it)| (&it.symbol, Meaning::Let(at)));
        for (symbol, meaning) in params.chain(vars).chain(lets) {
            scope.check_header(&symbol.indices)?;
            scope.declare(&symbol.name, meaning, &symbol.indices)?;
        }
        for (at, root) in all.roots.iter().enumerate() {
            scope.declare(&root.name, Meaning::Root(at), &[])?;
        }
        scope.solutions = all
            .solutions
            .iter()
            .enumerate()
            .map(|(at, it)| (it.symbol.name.text.clone(), at))
            .collect();
        Ok(scope)
    }

    fn declare(&mut self, name: &Name, meaning: Meaning, indices: &[Name]) -> Result<(), Flaw> {
        let is_function = Function::ALL.iter().any(|function| function.name() == name.text);
        if is_function || matches!(name.text.as_str(), "sum" | "min" | "max" | "objective") {
            return Err(Flaw::at(
                name.span,
                format!("`{name}` is a word of the language"),
                "choose another name",
            ));
        }
        let Some((earlier, _)) = self.names.insert(name.text.clone(), (meaning, indices.to_vec()))
        else {
            return Ok(());
        };
        let hint = match earlier {
            Meaning::Index(_) => "it is also an index",
            Meaning::Size(_) => "it is the size of an index, which needs no other declaration",
            Meaning::Param(_) => "it is also a parameter",
            Meaning::Var(_) => {
                "it is also a variable; a variable's closed form is given with `solution`"
            }
            _ => "rename or remove one",
        };
        Err(Flaw::at(name.span, format!("`{name}` is declared twice"), hint))
    }

    pub fn meaning(&self, name: &str) -> Option<Meaning> {
        self.names.get(name).map(|entry| entry.0)
    }

    /// The place of the `solution` statement for a variable or for `objective`.
    pub fn solution(&self, name: &str) -> Option<usize> {
        self.solutions.get(name).copied()
    }

    /// The place in `sizes` of the size that an index runs over.
    pub fn size_of(&self, index: &Name) -> Result<usize, Flaw> {
        if let Some(Meaning::Index(size)) = self.meaning(&index.text) {
            return Ok(size);
        }
        let indices = self.names.iter().filter(|(_, entry)| matches!(entry.0, Meaning::Index(_)));
        let hint = suggestion(&index.text, indices.map(|(name, _)| name.as_str()))
            .unwrap_or_else(|| format!("declare it, as in `index {index} = 1..K`"));
        Err(Flaw::at(index.span, format!("`{index}` is not an index"), hint))
    }

    fn check_header(&self, indices: &[Name]) -> Result<(), Flaw> {
        for (at, index) in indices.iter().enumerate() {
            let size = &self.sizes[self.size_of(index)?];
            if indices[..at].contains(index) {
                let hint = format!("declare a second index over 1..{size}, and use it here");
                return Err(Flaw::at(index.span, format!("the index `{index}` is repeated"), hint));
            }
        }
        Ok(())
    }

    /// Checks the expressions of a statement that holds for each of `indices`.
    pub fn check_all<'a>(
        &self,
        indices: &[Name],
        exprs: impl IntoIterator<Item = &'a Expr>,
    ) -> Result<(), Flaw> {
        self.check_header(indices)?;
        exprs.into_iter().try_for_each(|expr| self.check(expr, &mut indices.to_vec(), false))
    }

    /// Checks an expression in which any index may be free.
    pub fn check_open(&self, expr: &Expr) -> Result<(), Flaw> {
        self.check(expr, &mut Vec::new(), true)
    }

    fn check(&self, expr: &Expr, bound: &mut Vec<Name>, open: bool) -> Result<(), Flaw> {
        match &expr.kind {
            ExprKind::Symbol(symbol) => {
                self.check_symbol(symbol)?;
                symbol
                    .indices
                    .iter()
                    .find(|index| !open && !bound.contains(index))
                    .map_or(Ok(()), |it| Err(unbound(it)))
            }
            // A sum may reuse the statement's index, as papers do; inside it the name is the sum's.
            ExprKind::Sum(index, body) => {
                self.size_of(index)?;
                bound.push(index.clone());
                self.check(body, bound, open)?;
                bound.pop();
                Ok(())
            }
            _ => expr.children().try_for_each(|child| self.check(child, bound, open)),
        }
    }

    /// Checks that a name is a value, with subscripts of the right number and sizes.
    pub fn check_symbol(&self, symbol: &Symbol) -> Result<Meaning, Flaw> {
        let name = &symbol.name;
        let Some((meaning, declared)) = self.names.get(&name.text) else {
            let values =
                self.names.iter().filter(|(_, entry)| !matches!(entry.0, Meaning::Index(_)));
            let hint = suggestion(&name.text, values.map(|(name, _)| name.as_str()))
                .unwrap_or_else(|| "declare it with `param`, `var` or `let`".to_owned());
            return Err(Flaw::at(name.span, format!("`{name}` is not declared"), hint));
        };
        if matches!(meaning, Meaning::Index(_)) {
            let hint =
                format!("for a number that varies with it, declare `param position[{name}]`");
            return Err(Flaw::at(name.span, format!("the index `{name}` is not a number"), hint));
        }
        if symbol.indices.len() != declared.len() {
            let message = match declared.len() {
                0 => format!("`{name}` takes no index"),
                1 if symbol.indices.is_empty() => format!("`{name}` needs an index"),
                1 => format!("`{name}` takes one index"),
                count => format!("`{name}` needs {count} indices"),
            };
            let proper = Symbol { name: name.clone(), indices: declared.clone() };
            return Err(Flaw::at(name.span, message, format!("write `{proper}`")));
        }
        for (given, declared) in symbol.indices.iter().zip(declared) {
            let (found, wanted) =
                (&self.sizes[self.size_of(given)?], &self.sizes[self.size_of(declared)?]);
            if found != wanted {
                let message = format!(
                    "`{given}` runs over 1..{found}, but this subscript of `{name}` over 1..{wanted}"
                );
                return Err(Flaw::at(given.span, message, format!("did you mean `{declared}`?")));
            }
        }
        Ok(*meaning)
    }
}

fn unbound(index: &Name) -> Flaw {
    let hint = format!(
        "put it inside `sum({index}, …)`, or give the statement's name the subscript `[{index}]`"
    );
    Flaw::at(index.span, format!("the index `{index}` is not bound here"), hint)
}
