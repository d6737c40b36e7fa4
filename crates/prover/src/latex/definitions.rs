//! The names that a proof introduces.
//!
//! A certificate may use a name again once its block has ended. Here each meaning has one key for the
//! whole document, so a paragraph can leave steps out, and define a name where it first needs it.

use std::collections::BTreeMap;

use aircomp_kernel::names::{mention, scalar};
use aircomp_model::syntax::{Comparison, Expr, ExprKind, Symbol};

use crate::exprs::{compare, name};

/// Keys for the Lagrangian and the objective at an arbitrary point. No name can hold a `#`.
pub const LAGRANGIAN: &str = "#lagrangian";
pub const OBJECTIVE: &str = "#objective";

#[derive(Clone)]
pub struct Definition {
    /// Its name is the key.
    pub symbol: Symbol,
    /// Its name in the certificate, less any number.
    pub stem: String,
    pub value: Expr,
    pub is_switch: bool,
}

/// What stands for what, at one place in a certificate.
#[derive(Clone, Default)]
pub struct Renaming {
    keys: BTreeMap<String, String>,
    abbreviations: Vec<(Expr, Expr)>,
}

impl Renaming {
    /// From here on the name is written as its key in `all`, which gains it if its meaning is new.
    pub fn define(
        &mut self,
        all: &mut Vec<Definition>,
        symbol: &Symbol,
        value: &Expr,
        is_switch: bool,
    ) {
        let value = self.expr(value);
        let key = match &value.kind {
            ExprKind::Symbol(only) if only.name.text == LAGRANGIAN => LAGRANGIAN.to_owned(),
            _ => {
                let is_same = |it: &Definition| {
                    it.value == value
                        && it.is_switch == is_switch
                        && it.symbol.indices == symbol.indices
                };
                let at = all.iter().position(is_same).unwrap_or(all.len());
                let key = format!("#{at}");
                if at == all.len() {
                    let stem = symbol
                        .name
                        .text
                        .trim_end_matches(|it: char| it.is_ascii_digit())
                        .to_owned();
                    all.push(Definition {
                        symbol: Symbol { name: name(&key), ..symbol.clone() },
                        stem,
                        value,
                        is_switch,
                    });
                }
                key
            }
        };
        self.keys.insert(symbol.name.text.clone(), key);
    }

    /// From here on this expression is written as one name.
    pub fn abbreviate(&mut self, expr: &Expr, name: &str) {
        self.abbreviations.push((expr.clone(), mention(&scalar(name))));
    }

    /// From here on this symbol is written out.
    pub fn expand(&mut self, symbol: &Symbol, value: &Expr) {
        self.abbreviations.push((mention(symbol), self.expr(value)));
    }

    pub fn comparison(&self, fact: &Comparison) -> Comparison {
        compare(self.expr(&fact.left), fact.comparator, self.expr(&fact.right))
    }

    pub fn expr(&self, expr: &Expr) -> Expr {
        if let Some((_, short)) = self.abbreviations.iter().find(|(long, _)| long == expr) {
            return short.clone();
        }
        let part = |expr: &Expr| Box::new(self.expr(expr));
        Expr::new(match &expr.kind {
            ExprKind::Number(_) => return expr.clone(),
            ExprKind::Symbol(symbol) => {
                let key = self.keys.get(&symbol.name.text).unwrap_or(&symbol.name.text);
                ExprKind::Symbol(Symbol { name: name(key), ..symbol.clone() })
            }
            ExprKind::Neg(inner) => ExprKind::Neg(part(inner)),
            ExprKind::Binary(operator, left, right) => {
                ExprKind::Binary(*operator, part(left), part(right))
            }
            ExprKind::Call(function, argument) => ExprKind::Call(*function, part(argument)),
            ExprKind::Sum(index, summand) => ExprKind::Sum(index.clone(), part(summand)),
        })
    }
}
