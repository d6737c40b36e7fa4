//! Terms in an e-graph, whose analysis gives each class its normal form and its sign.

mod laws;
mod shorten;

use std::collections::BTreeMap;

use aircomp_kernel::algebra::Ratio;
use aircomp_kernel::context::{Context, Value};
use aircomp_model::syntax::{Expr, ExprKind, Function, Operator};
use egg::{Analysis, DidMerge, EGraph, Id, Language, RecExpr, SymbolLang};

use crate::exprs::{call, size};

const OPERATORS: [(Operator, &str); 7] = [
    (Operator::Add, "+"),
    (Operator::Sub, "-"),
    (Operator::Mul, "*"),
    (Operator::Div, "/"),
    (Operator::Pow, "^"),
    (Operator::Min, "min"),
    (Operator::Max, "max"),
];

type Graph = EGraph<SymbolLang, NormalForm>;
type Term = RecExpr<SymbolLang>;

/// A leaf of a term is the text of an expression, which rules do not look into.
struct NormalForm {
    context: Context,
    /// If present, classes with the same normal form are merged.
    classes: Option<BTreeMap<Ratio, Id>>,
}

#[derive(Debug)]
struct Meaning {
    /// The shortest member that has been seen.
    written: Option<Expr>,
    /// Present only if the kernel knows that this member is defined.
    value: Option<Value>,
}

impl Analysis<SymbolLang> for NormalForm {
    type Data = Meaning;

    fn make(graph: &mut Graph, node: &SymbolLang, _: Id) -> Meaning {
        let written = join(node, |child| graph[child].data.written.clone());
        let value = written.as_ref().and_then(|expr| graph.analysis.context.value(expr).ok());
        Meaning { written, value }
    }

    fn merge(&mut self, kept: &mut Meaning, other: Meaning) -> DidMerge {
        let length = |it: &Meaning| (it.value.is_none(), it.written.as_ref().map(size));
        let (own, others) = (length(kept), length(&other));
        if others < own {
            *kept = other;
        }
        DidMerge(others < own, own < others)
    }

    fn modify(graph: &mut Graph, class: Id) {
        let normal = graph[class].data.value.as_ref().map(|value| value.ratio.clone());
        if let (Some(normal), Some(classes)) = (normal, &mut graph.analysis.classes) {
            let first = *classes.entry(normal).or_insert(class);
            graph.union(first, class);
        }
    }
}

/// The expression of a node, given those of its children.
fn join(node: &SymbolLang, mut child: impl FnMut(Id) -> Option<Expr>) -> Option<Expr> {
    let head = node.op.as_str();
    match *node.children() {
        [] => Expr::parse(head).ok(),
        [inner] => Some(match Function::ALL.into_iter().find(|it| it.name() == head) {
            Some(function) => call(function, child(inner)?),
            None => Expr::new(ExprKind::Neg(Box::new(child(inner)?))),
        }),
        [left, right] => {
            let (operator, _) = OPERATORS.into_iter().find(|(_, sign)| *sign == head)?;
            Some(Expr::binary(operator, child(left)?, child(right)?))
        }
        _ => None,
    }
}

fn expression(term: &Term) -> Option<Expr> {
    fn at(term: &Term, id: Id) -> Option<Expr> {
        join(&term[id], |child| at(term, child))
    }
    at(term, term.root())
}

/// Adds an expression to a term, node by node. A sum is a leaf.
fn spell(expr: &Expr, term: &mut Term) -> Id {
    let head = match &expr.kind {
        ExprKind::Neg(_) => "neg",
        ExprKind::Call(function, _) => function.name(),
        ExprKind::Binary(operator, ..) => {
            OPERATORS.iter().find(|it| it.0 == *operator).map_or("", |it| it.1)
        }
        _ => return term.add(SymbolLang::leaf(expr.to_string())),
    };
    let children = expr.children().map(|child| spell(child, term)).collect();
    term.add(SymbolLang::new(head, children))
}
